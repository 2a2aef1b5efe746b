"""Variable orders. The order decides a diagram's size, and no one rule wins on every tree."""

from collections.abc import Iterator, Sequence

from reliability.bdd.modules import Module


def orders(module: Module) -> Iterator[list[int]]:
    """Lists of the module's leaves, from the top of the diagram down."""
    weight = [1.0] * len(module.inputs)
    for node in range(module.leaves + 1, len(weight)):
        weight[node] = min(1e300, sum([weight[x >> 1] for x in module.inputs[node]]))
    yield _depth_first(module, weight)
    yield _depth_first(module, [-w for w in weight])


def _depth_first(module: Module, key: Sequence[float]) -> list[int]:
    """At each gate, take the input with the smallest key first."""
    used = {x >> 1 for below in module.inputs for x in below}
    stack = [node for node in reversed(module.outputs) if node not in used]
    seen = set()
    order = []
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            if node <= module.leaves:
                order.append(node)
            else:
                below = [x >> 1 for x in module.inputs[node]]
                stack += sorted(below, key=key.__getitem__, reverse=True)
    return order
