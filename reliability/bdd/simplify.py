"""Rewrite a graph into a smaller one whose roots mean the same."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from reliability.bdd.budget import Budget
from reliability.bdd.clusters import clusters
from reliability.bdd.graph import AND, Graph
from reliability.logic.circuit import ALWAYS, NEVER

# These keep each pass linear in the size of the graph.
_MOST_FACTS = 200
_WIDEST_SHARED_TERM = 200
_DEEPEST_FACTORING = 20
_MOST_BITS = 1_000_000_000


def tidy(graph: Graph) -> Graph:
    """The two cheap passes, which are enough for most trees."""
    return _group(_merge(graph))


def simplify(graph: Graph, budget: Budget) -> Graph:
    """Every pass, for a module that has proved hard."""
    graph = _absorb(graph)
    for _ in range(3):
        if not budget.remaining():
            break
        before, graph = graph, _merge(_factor(_assume(graph)))
        if graph is before:
            break
    return _cluster(_group(graph))


def _rewrite(
    graph: Graph, gates: Iterable[int], rule: Callable[[Graph, int, list[int]], int]
) -> Graph:
    """The rule gets the new graph, an old gate, and the new literal of each earlier old one."""
    result, new = Graph(graph.leaves), list(range(2 * len(graph.kinds)))
    for node in gates:
        made = new[2 * node] = rule(result, node, new)
        new[2 * node + 1] = made ^ 1
    result.roots = [new[root] for root in graph.roots]
    return result


def _merge(graph: Graph) -> Graph:
    """Dissolve each AND that is used by one AND alone."""
    kinds, inputs, (gates, uses) = graph.kinds, graph.inputs, graph.survey()
    dissolved = {
        x
        for node in gates
        if kinds[node] == AND
        for x in inputs[node]
        if not x & 1 and kinds[x >> 1] == AND and uses[x >> 1] == 1
    } - {root & ~1 for root in graph.roots}

    def rule(result: Graph, node: int, new: list[int]) -> int:
        found = list(inputs[node])
        for x in found:
            if x in dissolved:
                found += inputs[x >> 1]
        return result.gate(kinds[node], [new[x] for x in found if x not in dissolved])

    if not dissolved:
        return graph
    return _rewrite(graph, [node for node in gates if 2 * node not in dissolved], rule)


def _group(graph: Graph) -> Graph:
    """Give variables that always occur together a gate of their own, which is a module."""
    kinds, inputs, (gates, uses) = graph.kinds, graph.inputs, graph.survey()
    plain = [not below for below in inputs]
    parents = defaultdict(list)
    for node in gates:
        plain[node] = all(plain[x >> 1] and uses[x >> 1] == 1 for x in inputs[node])
        if kinds[node] == AND and not (plain[node] and len(inputs[node]) == 2):
            for x in inputs[node]:
                if plain[x >> 1]:
                    parents[x].append(node)
    together = defaultdict(list)
    for x, above in parents.items():
        if len(above) == uses[x >> 1]:
            together[tuple(above)].append(x)
    groups = defaultdict(list)
    for shared, members in together.items():
        if len(members) > 1:
            groups[shared[0]].append(members)
    grouped: dict[int, int] = {}

    def rule(result: Graph, node: int, new: list[int]) -> int:
        for members in groups.get(node, ()):
            grouped.update(dict.fromkeys(members, result.all_of([new[x] for x in members])))
        return result.gate(kinds[node], [grouped.get(x, new[x]) for x in inputs[node]])

    return _rewrite(graph, gates, rule) if groups else graph


def _cluster(graph: Graph) -> Graph:
    found = clusters(graph)

    def rule(result: Graph, node: int, new: list[int]) -> int:
        grouped: dict[int, int] = {}
        for members in found.get(node, ()):
            grouped |= dict.fromkeys(members, result.all_of([new[x] for x in members]))
        return result.gate(graph.kinds[node], [grouped.get(x, new[x]) for x in graph.inputs[node]])

    return _rewrite(graph, graph.survey()[0], rule) if found else graph


def _absorb(graph: Graph) -> Graph:
    """Drop an input of an AND that another input already demands, however far down."""
    kinds, inputs, (gates, uses) = graph.kinds, graph.inputs, graph.survey()
    most = _MOST_BITS // len(inputs)
    bits: dict[int, int] = {}  # for literals that are used more than once
    demands = [0] * (2 * len(inputs))
    shorter = {}
    for node in gates:
        if kinds[node] == AND:
            below = own = 0
            for x in inputs[node]:
                below |= demands[x]
                if uses[x >> 1] > 1 and (x in bits or len(bits) < most):
                    own |= 1 << bits.setdefault(x, len(bits))
            if own & below:
                shorter[node] = [x for x in inputs[node] if not below >> bits.get(x, most) & 1]
            demands[2 * node] = own | below

    def rule(result: Graph, node: int, new: list[int]) -> int:
        return result.gate(kinds[node], [new[x] for x in shorter.get(node, inputs[node])])

    return _rewrite(graph, gates, rule) if shorter else graph


def _assume(graph: Graph) -> Graph:
    """In `a AND f(a)`, f matters only while a is true. Use what holds on every way to a gate."""
    kinds, inputs, (gates, uses) = graph.kinds, graph.inputs, graph.survey()
    known = dict.fromkeys((root >> 1 for root in graph.roots), frozenset[int]())
    kept = {}
    changed = False
    for node in reversed(gates):
        if node not in known:
            continue
        facts = known.pop(node)
        below = [ALWAYS if x in facts else NEVER if x ^ 1 in facts else x for x in inputs[node]]
        changed = changed or min(below) <= ALWAYS
        if kinds[node] == AND and NEVER in below:
            below = [NEVER]
        elif kinds[node] == AND and len(facts) < _MOST_FACTS:
            facts = facts.union([x for x in below if uses[x >> 1] > 1][:_MOST_FACTS])
        kept[node] = below
        for x in below:
            if inputs[x >> 1]:
                known[x >> 1] = known[x >> 1] & facts if x >> 1 in known else facts

    def rule(result: Graph, node: int, new: list[int]) -> int:
        return result.gate(kinds[node], [new[x] for x in kept[node]])

    return _rewrite(graph, reversed(kept), rule) if changed else graph


def _factor(graph: Graph) -> Graph:
    """Turn ab + ac into a(b + c), and a + ab into a."""
    kinds, inputs, (gates, uses) = graph.kinds, graph.inputs, graph.survey()

    def is_term(x: int) -> bool:
        cheap = uses[x >> 1] == 1 or len(inputs[x >> 1]) <= _WIDEST_SHARED_TERM
        return kinds[x >> 1] == AND and cheap

    overlapping = {}
    for node in gates:
        if kinds[node] == AND:
            terms = [x for x in inputs[node] if x & 1 and is_term(x)]
            members = [y for x in terms for y in inputs[x >> 1]]
            if len(set(members)) < len(members):
                overlapping[node] = set(terms)

    def rule(result: Graph, node: int, new: list[int]) -> int:
        if node not in overlapping:
            return result.gate(kinds[node], [new[x] for x in inputs[node]])
        others, terms = [], []
        for x in inputs[node]:
            if x in overlapping[node] and new[x] & 1 and result.kinds[new[x] >> 1] == AND:
                terms.append(set(result.inputs[new[x] >> 1]))
            else:
                others.append(new[x])
        return result.all_of(others + _none_of(result, terms, _DEEPEST_FACTORING))

    return _rewrite(graph, gates, rule) if overlapping else graph


def _none_of(graph: Graph, terms: list[set[int]], depth: int) -> list[int]:
    """Literals that are all true just when no term has all its members true."""
    holders = defaultdict(list)
    for i, term in enumerate(terms if depth else ()):
        for x in term:
            holders[x].append(i)
    left = dict(enumerate(terms))
    found = []
    for _, x in sorted([(len(at), x) for x, at in holders.items() if len(at) > 1], reverse=True):
        if len(sharing := [i for i in holders[x] if i in left]) > 1:
            taken = [left.pop(i) for i in sharing]
            common = set.intersection(*taken)
            rest = _none_of(graph, [term - common for term in taken], depth - 1)
            found.append(graph.all_of([*common, graph.all_of(rest) ^ 1]) ^ 1)
    return found + [graph.all_of(term) ^ 1 for term in left.values()]
