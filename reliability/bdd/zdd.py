"""The minimal cut sets of a diagram, as a zero-suppressed diagram (ZDD).

Node 0 is the family of no sets, and node 1 the family of the empty set alone.
Rauzy, "New algorithms for fault trees analysis", 1993.
"""

import math

import numpy as np

from reliability.bdd import evaluate
from reliability.bdd.budget import Budget
from reliability.bdd.diagram import Diagram
from reliability.bdd.jit import Ints, kernel
from reliability.bdd.kernel import HIGH, LEVEL, LOW, NEXT, node_hash, pair_hash, rehash
from reliability.errors import TooLargeError

_BYTES_PER_NODE = 40
_USED, _EDGE, _DEPTH = range(3)
# What a frame of the stack does next.
_ENTER, _HIGH_SIDE, _AGAIN, _JOIN = range(4)


def minimal_sets(diagram: Diagram, budget: Budget) -> tuple[Ints, int]:
    """Rows of (member, without it, with it), and the row of the first root.

    A member is a ZDD node too: row i + 2 stands for variable i, and any later row for a module.
    """
    first = len(diagram.variables) + 1
    levels = int(diagram.nodes[:, evaluate.LEVEL].max()) + 1
    family = np.full(2 * len(diagram.nodes), -1, np.int32)
    _mark(diagram.nodes, first, int(diagram.roots[0]), family)
    family[:2] = 0, 1
    family[2 : 2 * first : 2], family[3 : 2 * first : 2] = np.arange(2, first + 1), 1
    sets = np.zeros((first + 1, 4), np.int32)
    sets[:, LEVEL] = levels
    members = np.zeros(levels + 1, np.int32)
    stack = np.zeros((levels + 3, 4), np.int32)
    state = np.array([first + 1, 2 * first, 0], np.int32)
    size = 1 << len(diagram.nodes).bit_length()
    while True:
        size *= 2
        if size * _BYTES_PER_NODE > budget.memory_bytes:
            raise TooLargeError("The minimal cut sets pass the limit on memory.")
        sets = np.concatenate([sets, np.empty((size - len(sets), 4), np.int32)])
        buckets, cache = np.zeros(size, np.int32), np.zeros((size // 2, 3), np.int32)
        rehash(sets, int(state[_USED]), buckets)
        # Much work on a small table means that the cache is too small, so that too makes it grow.
        patience = 32 * size if 2 * size * _BYTES_PER_NODE < budget.memory_bytes else math.inf
        while state[_USED] < size and patience > 0:
            work = min(32 * size, 1 << 23)
            patience -= work
            tables = sets, buckets, cache, stack
            _run(diagram.nodes, diagram.coherent, family, members, *tables, state, work)
            if state[_EDGE] == len(family):
                rows = sets[: state[_USED]]
                rows[:, LEVEL] = members[rows[:, LEVEL]]
                return np.ascontiguousarray(rows[:, :NEXT]), int(family[diagram.roots[0]])
            budget.check()


@kernel
def _mark(nodes: Ints, first: int, root: int, family: Ints) -> None:
    family[root] = 0
    for edge in range(root, 2 * first - 1, -1):
        if family[edge] == 0:
            family[nodes[edge >> 1, evaluate.TEST]] = 0
            family[nodes[edge >> 1, LOW] ^ (edge & 1)] = 0
            family[nodes[edge >> 1, HIGH] ^ (edge & 1)] = 0


@kernel
def _run(
    nodes: Ints,
    coherent: bool,
    family: Ints,
    members: Ints,
    sets: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    work: int,
) -> None:
    """The sets of an edge are those of its low side, and those of its high side that hold none.

    A frame (p, q) finds the sets of p that hold no set of q. Without negation, a set of the high
    side can hold one of the low side only by being equal to it, which is quicker to find.
    """
    used, edge, depth = np.int64(state[_USED]), np.int64(state[_EDGE]), np.int64(state[_DEPTH])
    result = np.int64(stack[-1, 0])
    for _ in range(work):
        if edge == len(family) or used == len(sets):
            break
        if not depth:
            if family[edge] < 0:
                edge += 1
                continue
            low = family[nodes[edge >> 1, LOW] ^ (edge & 1)]
            stack[0, 2], stack[0, 3] = _JOIN, low
            stack[1, 0] = family[nodes[edge >> 1, HIGH] ^ (edge & 1)]
            stack[1, 1], stack[1, 2] = low, _ENTER
            depth = np.int64(2)
        frame = depth - 1
        p, q, phase = stack[frame, 0], stack[frame, 1], stack[frame, 2]
        if phase == _JOIN:
            low = stack[frame, 3]
            level = sets[p, LEVEL] if frame else nodes[edge >> 1, evaluate.LEVEL]
            if result:
                bucket = node_hash(low, result, level) & (len(buckets) - 1)
                node = np.int64(buckets[bucket])
                while node and not (
                    sets[node, LOW] == low
                    and sets[node, HIGH] == result
                    and sets[node, LEVEL] == level
                ):
                    node = sets[node, NEXT]
                if not node:
                    node = used
                    used += 1
                    sets[node, LEVEL], sets[node, LOW], sets[node, HIGH] = level, low, result
                    sets[node, NEXT] = buckets[bucket]
                    buckets[bucket] = node
                result = node
            else:
                result = low
            if frame:
                slot = pair_hash(p, q) & (len(cache) - 1)
                cache[slot, 0], cache[slot, 1], cache[slot, 2] = p, q, result
            else:
                members[level] = family[nodes[edge >> 1, evaluate.TEST]]
                family[edge] = result
                edge += 1
            depth -= 1
            continue
        if phase == _ENTER:
            while p > 1 and sets[q, LEVEL] < sets[p, LEVEL]:
                q = sets[q, LOW]
            if p <= 1 or q <= 1 or p == q:
                result = np.int64(0 if q == 1 or p == q else p)
                depth -= 1
                continue
            slot = pair_hash(p, q) & (len(cache) - 1)
            if cache[slot, 0] == p and cache[slot, 1] == q:
                result = cache[slot, 2]
                depth -= 1
                continue
            stack[frame, 1], stack[frame, 2] = q, _HIGH_SIDE
            p, q = sets[p, LOW], sets[q, LOW] if sets[p, LEVEL] == sets[q, LEVEL] else q
        elif phase == _HIGH_SIDE:
            stack[frame, 2], stack[frame, 3] = _JOIN, result
            if sets[p, LEVEL] == sets[q, LEVEL]:
                q = sets[q, HIGH]
                if not coherent:
                    stack[frame, 2] = _AGAIN
            elif coherent:
                q = 0
            p = sets[p, HIGH]
        else:
            stack[frame, 2] = _JOIN
            p, q = result, sets[q, LOW]
        stack[depth, 0], stack[depth, 1], stack[depth, 2] = p, q, _ENTER
        depth += 1
    stack[-1, 0] = result
    state[_USED], state[_EDGE], state[_DEPTH] = used, edge, depth
