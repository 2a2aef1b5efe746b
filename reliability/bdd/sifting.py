"""Improve the order of a half-built diagram by trying each variable at every level.

Rudell, "Dynamic variable ordering for ordered binary decision diagrams", 1993.

While sifting, a node's LEVEL names its variable by the level that it started at, and NEXT links
the nodes of one variable.
"""

from collections.abc import Iterator

import numpy as np

from reliability.bdd.jit import Ints, kernel
from reliability.bdd.kernel import HIGH, LEVEL, LOW, NEXT, mix

BYTES_PER_NODE = 200

_GROWTH = 1.1  # A variable turns back once the diagram is this much larger than its best.
_USED, _FREE, _SIZE = range(3)
_HEAD, _COUNT = range(2)


class Sifting:
    """Takes compacted nodes and the edges into them."""

    def __init__(self, nodes: Ints, edges: Ints) -> None:
        used, levels = len(nodes), int(nodes[0, LEVEL])
        self.edges = edges
        # One exchange of two levels at most triples the nodes.
        self.nodes = np.zeros((4 * used, 4), np.int32)
        self.nodes[:used] = nodes
        parents = np.concatenate([nodes[1:, LOW], nodes[1:, HIGH], edges]) >> 1
        self.uses = np.bincount(parents, minlength=4 * used).astype(np.int32)
        self.order = np.arange(levels, dtype=np.int32)
        self.lists = np.zeros((levels, 2), np.int32)
        self.state = np.array([used, 0, used], np.int32)
        _link(self.nodes, used, self.lists)

    def run(self) -> Iterator[int]:
        """Sift the fullest variables first, and yield the work that each took."""
        scratch = np.zeros(len(self.nodes), np.int32), np.zeros(4 * len(self.nodes), np.int32)
        tables = self.nodes, self.uses, self.lists, *scratch, self.state
        for variable in np.argsort(-self.lists[:, _COUNT], kind="stable").tolist():
            if self.lists[variable, _COUNT] > 1:
                yield _sift(int(np.argmax(self.order == variable)), self.order, *tables)

    def finish(self) -> Ints:
        """The nodes in the new order, children first again. The edges are renumbered in place."""
        out = np.zeros((self.state[_SIZE], 4), np.int32)
        out[0, LEVEL] = len(self.order)
        _unlink(self.nodes, self.order, self.lists, self.uses, out)
        self.edges[:] = self.uses[self.edges >> 1] | (self.edges & 1)
        return out


@kernel
def _link(nodes: Ints, used: int, lists: Ints) -> None:
    for node in range(1, used):
        variable = nodes[node, LEVEL]
        nodes[node, NEXT], lists[variable, _HEAD] = lists[variable, _HEAD], node
        lists[variable, _COUNT] += 1


@kernel
def _unlink(nodes: Ints, order: Ints, lists: Ints, new: Ints, out: Ints) -> None:
    new[0], count = 0, 1
    for level in range(len(order) - 1, -1, -1):
        node = lists[order[level], _HEAD]
        while node:
            low, high = nodes[node, LOW], nodes[node, HIGH]
            out[count, LEVEL], out[count, LOW] = level, new[low >> 1]
            out[count, HIGH] = new[high >> 1] | (high & 1)
            new[node] = 2 * count
            node, count = nodes[node, NEXT], count + 1


@kernel
def _sift(
    start: int,
    order: Ints,
    nodes: Ints,
    uses: Ints,
    lists: Ints,
    moved: Ints,
    table: Ints,
    state: Ints,
) -> int:
    """Move one variable to the nearer end, to the other end, and then to its best level."""
    used, free, size = np.int64(state[_USED]), np.int64(state[_FREE]), np.int64(state[_SIZE])
    level = best_level = start
    best, step, turns, work = size, 1 if 2 * start > len(order) else -1, 0, 0
    while turns < 2 or level != best_level:
        if turns == 2:
            step = 1 if best_level > level else -1
        elif not 0 <= level + step < len(order) or (
            size > _GROWTH * best and (level - start) * step > 0
        ):
            turns, step = turns + 1, -step
            continue
        upper = min(level, level + step)
        x, y = order[upper], order[upper + 1]
        order[upper], order[upper + 1] = y, x
        level += step

        # Nodes of x that do not look at y stay as they are.
        node, stay, count = lists[x, _HEAD], np.int32(0), 0
        while node:
            following = nodes[node, NEXT]
            low, high = nodes[node, LOW] >> 1, nodes[node, HIGH] >> 1
            if nodes[low, LEVEL] == y or nodes[high, LEVEL] == y:
                moved[count] = node
                count += 1
            else:
                nodes[node, NEXT], stay = stay, node
            node = following
        work += lists[x, _COUNT] + 1
        if not count:
            lists[x, _HEAD] = stay
            continue
        work += lists[y, _COUNT] + 2 * count
        size -= lists[x, _COUNT] + lists[y, _COUNT]
        mask = 3
        while mask < 2 * (lists[x, _COUNT] + count):
            mask = 2 * mask + 1
        for slot in range(mask + 1):
            table[slot] = 0
        node = stay
        while node:
            slot = mix(nodes[node, LOW], nodes[node, HIGH], 0) & mask
            while table[slot]:
                slot = (slot + 1) & mask
            table[slot], node = node, nodes[node, NEXT]

        # The others become nodes of y in place, over new nodes of x.
        lists[x, _COUNT] -= count
        for i in range(count):
            parent = moved[i]
            low, high = nodes[parent, LOW], nodes[parent, HIGH]
            uses[low >> 1] -= 1
            uses[high >> 1] -= 1
            for side in range(LOW, HIGH + 1):
                a = nodes[low >> 1, side] if nodes[low >> 1, LEVEL] == y else low
                b = nodes[high >> 1, side] ^ (high & 1) if nodes[high >> 1, LEVEL] == y else high
                if a != b:
                    negated = a & 1
                    a, b = a ^ negated, b ^ negated
                    slot = mix(a, b, 0) & mask
                    node = table[slot]
                    while node and not (nodes[node, LOW] == a and nodes[node, HIGH] == b):
                        slot = (slot + 1) & mask
                        node = table[slot]
                    if not node:
                        if free:
                            node, free = np.int32(free), nodes[free, NEXT]
                        else:
                            node, used = np.int32(used), used + 1
                        nodes[node, LEVEL], nodes[node, LOW], nodes[node, HIGH] = x, a, b
                        nodes[node, NEXT], stay, table[slot] = stay, node, node
                        lists[x, _COUNT] += 1
                        uses[a >> 1] += 1
                        uses[b >> 1] += 1
                    a = 2 * node + negated
                nodes[parent, side] = a
                uses[a >> 1] += 1
        lists[x, _HEAD] = stay

        # Old nodes of y that lost their last parent are freed.
        node, stay = lists[y, _HEAD], np.int32(0)
        while node:
            following = nodes[node, NEXT]
            if uses[node]:
                nodes[node, NEXT], stay = stay, node
            else:
                uses[nodes[node, LOW] >> 1] -= 1
                uses[nodes[node, HIGH] >> 1] -= 1
                nodes[node, NEXT], free = free, node
                lists[y, _COUNT] -= 1
            node = following
        for i in range(count):
            nodes[moved[i], LEVEL], nodes[moved[i], NEXT], stay = y, stay, moved[i]
        lists[y, _HEAD] = stay
        lists[y, _COUNT] += count
        size += lists[x, _COUNT] + lists[y, _COUNT]
        if size < best:
            best, best_level = size, level
    state[_USED], state[_FREE], state[_SIZE] = used, free, size
    return work
