"""The compiled walks over a finished diagram.

Each node carries both P(true) and P(false), so edge e has the probability `chance[e]`, and no
figure is ever found as one minus another.
"""

import numpy as np
from numpy.typing import NDArray

from reliability.bdd.jit import Floats, Ints, kernel

# A node of a finished diagram. TEST is the edge of a variable, or of a module's own diagram.
TEST, LOW, HIGH, LEVEL = range(4)


@kernel
def fill(nodes: Ints, first: int, chance: Floats) -> None:
    """Given the chances of the variables, find those of all other edges."""
    for node in range(first, len(nodes)):
        test, low, high = nodes[node, TEST], nodes[node, LOW], nodes[node, HIGH]
        p, q = chance[test], chance[test ^ 1]
        chance[2 * node] = p * chance[high] + q * chance[low]
        chance[2 * node + 1] = p * chance[high ^ 1] + q * chance[low ^ 1]


@kernel
def assign_rows(nodes: Ints, first: int, rows: Ints, count: int, free: Ints) -> int:
    """Give a row of scratch to each edge that the roots need, and return how many there are.

    The variables and the roots have theirs already. A row is used again after its last reading.
    """
    spare = 0
    for edge in range(len(rows) - 1, 2 * first - 1, -1):
        if rows[edge] >= 0:
            node, side = edge >> 1, edge & 1
            test, low, high = nodes[node, TEST], nodes[node, LOW], nodes[node, HIGH]
            for needed in (np.int64(test), test ^ 1, low ^ side, high ^ side):
                if rows[needed] < 0 and spare:
                    spare -= 1
                    rows[needed] = free[spare]
                elif rows[needed] < 0:
                    rows[needed] = count
                    count += 1
            free[spare] = rows[edge]
            spare += 1
    return count


@kernel
def fill_many(
    nodes: Ints, roots: Ints, rows: Ints, samples: Floats, chance: Floats, out: Floats
) -> None:
    """As `fill`, but for a row of samples at a time, so that the inner loop is vectorised."""
    lanes, variables = chance.shape[1], samples.shape[1]
    for start in range(0, len(samples), lanes):
        count = min(lanes, len(samples) - start)
        for j in range(count):
            chance[0, j], chance[1, j] = 0.0, 1.0
            for i in range(variables):
                chance[2 * i + 2, j] = samples[start + j, i]
                chance[2 * i + 3, j] = 1.0 - samples[start + j, i]
        for edge in range(2 * variables + 2, len(rows)):
            if rows[edge] >= 0:
                node, side = edge >> 1, edge & 1
                test, low, high = nodes[node, TEST], nodes[node, LOW], nodes[node, HIGH]
                p, q = chance[rows[test]], chance[rows[test ^ 1]]
                a, b = chance[rows[high ^ side]], chance[rows[low ^ side]]
                result = chance[rows[edge]]
                for j in range(count):
                    result[j] = p[j] * a[j] + q[j] * b[j]
        for j in range(count):
            for i in range(len(roots)):
                out[start + j, i] = min(1.0, chance[rows[roots[i]], j])


@kernel
def fill_bounds(
    nodes: Ints, start: int, stop: int, ends: Floats, unsure: NDArray[np.bool_]
) -> None:
    """The same where each edge has a lower and an upper figure."""
    for node in range(start, stop):
        test, low, high = nodes[node, TEST], nodes[node, LOW], nodes[node, HIGH]
        unsure[node] = unsure[test >> 1] or unsure[low >> 1] or unsure[high >> 1]
        for side in range(2):
            for end in range(2):
                a, b = ends[high ^ side, end], ends[low ^ side, end]
                ends[2 * node + side, end] = min(a, b) + abs(a - b) * ends[test ^ (a < b), end]


@kernel
def condition(nodes: Ints, first: int, root: int, chance: Floats, out: Floats) -> None:
    """Fill `out[variable]` with P(root | it), P(root | not it) and their difference.

    Paths that pass a variable's level without testing it count towards both figures. They are
    summed in a segment tree, since a running sum would need subtraction.
    """
    levels = np.int64(1)
    for node in range(first, len(nodes)):
        levels = max(levels, nodes[node, LEVEL] + 1)
    reach = np.zeros(len(chance))
    # For each level: P(module), P(not module), each given its test true and false; the slope.
    given = np.zeros((levels, 5))
    skipped = np.zeros((2 * levels, 2))
    seen = np.zeros(len(nodes), np.int32)
    tests = np.zeros(levels, np.int32)
    members = np.zeros(len(nodes), np.int32)
    heads = np.zeros(len(nodes), np.int32)
    top = np.zeros((len(nodes), 3))
    heads[0], waiting = root >> 1, 1
    top[root >> 1, root & 1], top[root >> 1, 2] = 1.0, 1.0 - 2.0 * (root & 1)
    while waiting:
        waiting -= 1
        head = heads[waiting]
        if head < first:
            for i in range(3):
                out[head, i] = top[head, i]
            continue
        # Count the parents of each node, so that it is visited after the last of them.
        members[0], count = head, 1
        start = end = np.int64(nodes[head, LEVEL])
        i = 0
        while i < count:
            node = members[i]
            i += 1
            end = max(end, nodes[node, LEVEL] + 1)
            for side in range(LOW, HIGH + 1):
                child = nodes[node, side] >> 1
                if child:
                    seen[child] += 1
                    if seen[child] == 1:
                        members[count] = child
                        count += 1
        reach[2 * head] = 1.0
        count, i = 1, 0
        while i < count:
            node = members[i]
            i += 1
            test, level = nodes[node, TEST], nodes[node, LEVEL]
            tests[level] = test
            even, odd = reach[2 * node], reach[2 * node + 1]
            low, high = nodes[node, LOW], nodes[node, HIGH]
            if chance[high] + chance[low] < 1.0:
                given[level, 4] += (even - odd) * (chance[high] - chance[low])
            else:
                given[level, 4] += (even - odd) * (chance[low ^ 1] - chance[high ^ 1])
            for side in range(2):
                edge, weight = nodes[node, HIGH - side], chance[test ^ side]
                true = even * chance[edge] + odd * chance[edge ^ 1]
                false = even * chance[edge ^ 1] + odd * chance[edge]
                given[level, side] += true
                given[level, 2 + side] += false
                child = edge >> 1
                a, b = levels + level + 1, levels + end
                if child:
                    b = levels + nodes[child, LEVEL]
                    reach[edge] += weight * even
                    reach[edge ^ 1] += weight * odd
                    seen[child] -= 1
                    if not seen[child]:
                        members[count] = child
                        count += 1
                while a < b:
                    if a & 1:
                        skipped[a, 0] += weight * true
                        skipped[a, 1] += weight * false
                    if b & 1:
                        skipped[b - 1, 0] += weight * true
                        skipped[b - 1, 1] += weight * false
                    a, b = (a + 1) >> 1, b >> 1
        for level in range(start, end):
            if tests[level]:
                true = false = 0.0
                a = levels + level
                while a:
                    true, false = true + skipped[a, 0], false + skipped[a, 1]
                    a >>= 1
                node = tests[level] >> 1
                for side in range(2):
                    top[node, side] = (given[level, side] + true) * top[head, 0] + (
                        given[level, 2 + side] + false
                    ) * top[head, 1]
                top[node, 2] = given[level, 4] * top[head, 2]
                heads[waiting] = node
                waiting += 1
