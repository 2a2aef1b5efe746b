"""Rewrite a graph into a smaller one whose roots mean the same."""

from collections import defaultdict

from reliability.bdd.graph import AND, Graph


def simplify(graph: Graph) -> Graph:
    return _group(_merge(graph))


def _start(graph: Graph) -> tuple[Graph, list[int]]:
    """An empty copy, and a table from each old literal to its new one."""
    return Graph(graph.leaves), list(range(2 * len(graph.kinds)))


def _merge(graph: Graph) -> Graph:
    """Dissolve each AND that is used by one AND alone."""
    kinds, inputs, uses, gates = graph.kinds, graph.inputs, graph.uses(), graph.gates()
    dissolved = {
        literal
        for node in gates
        if kinds[node] == AND
        for literal in inputs[node]
        if not literal & 1 and kinds[literal >> 1] == AND and uses[literal >> 1] == 1
    } - {root & ~1 for root in graph.roots}
    result, new = _start(graph)
    for node in gates:
        if 2 * node not in dissolved:
            found = list(inputs[node])
            for literal in found:
                if literal in dissolved:
                    found += inputs[literal >> 1]
            made = result.gate(kinds[node], [new[x] for x in found if x not in dissolved])
            new[2 * node], new[2 * node + 1] = made, made ^ 1
    result.roots = [new[root] for root in graph.roots]
    return result


def _group(graph: Graph) -> Graph:
    """Give variables that always occur together a gate of their own, which is a module."""
    kinds, inputs, uses, gates = graph.kinds, graph.inputs, graph.uses(), graph.gates()
    plain = [not below for below in inputs]
    parents = defaultdict(list)
    for node in gates:
        plain[node] = all(plain[x >> 1] and uses[x >> 1] == 1 for x in inputs[node])
        if kinds[node] == AND:
            for literal in inputs[node]:
                if plain[literal >> 1]:
                    parents[literal].append(node)
    together = defaultdict(list)
    for literal, above in parents.items():
        if len(above) == uses[literal >> 1]:
            together[tuple(above)].append(literal)
    groups = defaultdict(list)
    for shared, members in together.items():
        if len(members) > 1:
            groups[shared[0]].append(members)
    result, new = _start(graph)
    grouped: dict[int, int] = {}
    for node in gates:
        for members in groups.get(node, ()):
            grouped.update(dict.fromkeys(members, result.all_of([new[x] for x in members])))
        made = result.gate(kinds[node], [grouped.get(x, new[x]) for x in inputs[node]])
        new[2 * node], new[2 * node + 1] = made, made ^ 1
    result.roots = [new[root] for root in graph.roots]
    return result
