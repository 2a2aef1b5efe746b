"""The compiled core that builds a diagram.

A node is a row of (level, low, high, next in its hash chain), and is always younger than its
children. An edge is `2 * node + negated`; node 0 is false, and low edges are never negated.
"""

import numpy as np

from reliability.bdd.jit import Ints, inlined, kernel

LEVEL, LOW, HIGH, NEXT = range(4)
# The fields of a builder's state.
USED, STEP, DEPTH, WORK = range(4)


@inlined
def mix(a: int, b: int, c: int) -> int:
    return ((a * 0x1E3779B97F4A7C15 + b) * 0x3F58476D1CE4E5B9 + c * 0x14D049BB133111EB) >> 32


@inlined
def node_hash(low: int, high: int, level: int) -> int:
    """Near the younger child's number, so that new nodes stay in the processor's cache."""
    return (max(low, high) >> 1) + (mix(low, high, level) & 1023)


@inlined
def pair_hash(f: int, g: int) -> int:
    """Pairs of neighbouring nodes get neighbouring slots, for the same reason."""
    return mix(f >> 5, g >> 5, 0) + (f & 31) + 3 * (g & 31)


@kernel
def run(
    steps: Ints,
    registers: Ints,
    nodes: Ints,
    buckets: Ints,
    cache: Ints,
    stack: Ints,
    state: Ints,
    work: int,
) -> None:
    """Carry out steps until all are done, the work is spent or the table is full."""
    used, step, depth = np.int64(state[USED]), np.int64(state[STEP]), np.int64(state[DEPTH])
    first = len(registers) - len(steps)
    room = len(nodes) - len(stack)
    bucket_mask, cache_mask = len(buckets) - 1, len(cache) - 1
    spent = 0
    while step < len(steps):
        if depth:
            f, g = np.int64(stack[depth, 0]), np.int64(stack[depth, 1])
        else:
            a, b = steps[step, 0], steps[step, 1]
            f, g = registers[a >> 1] ^ (a & 1), registers[b >> 1] ^ (b & 1)
        while True:
            f, g = min(f, g), max(f, g)
            if f == 0 or f ^ g == 1:
                result = np.int64(0)
            elif f == 1 or f == g:
                result = g
            else:
                slot = pair_hash(f, g) & cache_mask
                if cache[slot, 0] == f and cache[slot, 1] == g:
                    result = cache[slot, 2]
                else:
                    stack[depth, 0], stack[depth, 1] = f, g
                    if used >= room or spent >= work:
                        state[USED], state[STEP] = used, step
                        state[DEPTH], state[WORK] = depth, spent
                        return
                    spent += 1
                    f_level, g_level = nodes[f >> 1, LEVEL], nodes[g >> 1, LEVEL]
                    f_high, g_high = f, g
                    if f_level <= g_level:
                        f_high, f = nodes[f >> 1, HIGH] ^ (f & 1), nodes[f >> 1, LOW] ^ (f & 1)
                    if g_level <= f_level:
                        g_high, g = nodes[g >> 1, HIGH] ^ (g & 1), nodes[g >> 1, LOW] ^ (g & 1)
                    stack[depth, 2], stack[depth, 3], stack[depth, 4] = f_high, g_high, -1
                    stack[depth, 5] = min(f_level, g_level)
                    depth += 1
                    continue
            while depth and stack[depth - 1, 4] >= 0:
                depth -= 1
                low, level = stack[depth, 4], stack[depth, 5]
                if low != result:
                    negated = low & 1
                    even, high = low ^ negated, result ^ negated
                    bucket = node_hash(even, high, level) & bucket_mask
                    node = np.int64(buckets[bucket])
                    # Chains run from young to old, so the search ends at the younger child.
                    child = max(even, high) >> 1
                    while node > child and not (
                        nodes[node, LOW] == even
                        and nodes[node, HIGH] == high
                        and nodes[node, LEVEL] == level
                    ):
                        node = nodes[node, NEXT]
                    if node <= child:
                        node = used
                        used += 1
                        nodes[node, LEVEL], nodes[node, LOW], nodes[node, HIGH] = level, even, high
                        nodes[node, NEXT] = buckets[bucket]
                        buckets[bucket] = node
                    result = 2 * node + negated
                f, g = stack[depth, 0], stack[depth, 1]
                slot = pair_hash(f, g) & cache_mask
                cache[slot, 0], cache[slot, 1], cache[slot, 2] = f, g, result
            if not depth:
                break
            stack[depth - 1, 4] = result
            f, g = stack[depth - 1, 2], stack[depth - 1, 3]
        registers[first + step] = result
        step += 1
    state[USED], state[STEP], state[DEPTH], state[WORK] = used, step, 0, spent


@kernel
def compact(nodes: Ints, used: int, edges: Ints) -> int:
    """Keep only the nodes below some edges, renumber the edges, and return the new count."""
    for node in range(used):
        nodes[node, NEXT] = 0
    for edge in edges:
        if edge > 1:
            nodes[edge >> 1, NEXT] = 1
    for node in range(used - 1, 0, -1):
        if nodes[node, NEXT]:
            nodes[nodes[node, LOW] >> 1, NEXT] = 1
            nodes[nodes[node, HIGH] >> 1, NEXT] = 1
    nodes[0, NEXT] = 0
    kept = 1
    for node in range(1, used):
        if nodes[node, NEXT]:
            low, high = nodes[node, LOW], nodes[node, HIGH]
            nodes[node, NEXT] = 2 * kept
            nodes[kept, LEVEL] = nodes[node, LEVEL]
            nodes[kept, LOW] = nodes[low >> 1, NEXT]
            nodes[kept, HIGH] = nodes[high >> 1, NEXT] | (high & 1)
            kept += 1
    for i in range(len(edges)):
        if edges[i] > 1:
            edges[i] = nodes[edges[i] >> 1, NEXT] | (edges[i] & 1)
    return kept


@kernel
def rehash(nodes: Ints, used: int, buckets: Ints) -> None:
    for node in range(1, used):
        bucket = node_hash(nodes[node, LOW], nodes[node, HIGH], nodes[node, LEVEL])
        bucket &= len(buckets) - 1
        nodes[node, NEXT] = buckets[bucket]
        buckets[bucket] = node
