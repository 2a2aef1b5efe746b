"""Questions about a family of sets, answered from its ZDD without listing it."""

import heapq
import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reliability.bdd.budget import Budget
from reliability.bdd.jit import Floats, Ints, kernel
from reliability.errors import TooLargeError

MEMBER, WITHOUT, WITH = range(3)

_MOST_BITS = 13_000  # Python refuses to print a much longer number.
_LOG_OF_ZERO = -1e9  # finite, so that a set that cannot occur still ranks above no set
_COUNTS_AT_A_TIME = 50_000_000

# A linked list, which the branches of a search can share.
Chain = tuple[int, Any] | None


@dataclass(frozen=True, eq=False)
class Family:
    """The rows and root that `minimal_sets` gives."""

    rows: Ints
    root: int
    variables: int

    def total(self, weights: Floats) -> float:
        """The sum, over all sets, of the product of their members' weights."""
        sums = self._start(0.0, 1.0, weights)
        _add_up(self.rows, self.variables + 2, sums)
        return float(sums[self.root])

    def singles(self) -> list[int]:
        """The variables that are a set by themselves."""
        found, waiting = [], [self.root]
        while waiting:
            node = waiting.pop()
            if node >= self.variables + 2:
                member, without, rest = self.rows[node].tolist()
                waiting += [without, member] if rest == 1 else [without]
            elif node > 1:
                found.append(node - 2)
        return found

    def count_by_size(self, budget: Budget) -> dict[int, int]:
        """Counted modulo a few large numbers, which the Chinese remainder theorem then joins."""
        first = self.variables + 2
        bits = self._start(-math.inf, 0.0, np.zeros(self.variables))
        sizes = np.ones((len(self.rows), 2), np.int64)  # the smallest, and how many there are
        sizes[:2, 0], sizes[0, 1] = 0, 0
        work = np.zeros(len(self.rows), np.int64)
        _measure(self.rows, first, bits, sizes, work)
        starts = np.concatenate([[0], np.cumsum(sizes[:, 1])])
        if bits[self.root] > _MOST_BITS or 4 * starts[-1] > budget.memory_bytes / 2:
            raise TooLargeError("There are too many minimal cut sets to count.")
        spent = np.cumsum(work[first:]) // _COUNTS_AT_A_TIME
        stops = [first, *(first + 1 + np.flatnonzero(np.diff(spent))).tolist(), len(self.rows)]
        counts = [0] * int(sizes[self.root, 1])
        product, modulus = 1, 2**31
        while math.log2(product) < bits[self.root] + 1:
            modulus = next(m for m in range(modulus - 1, 0, -1) if math.gcd(m, product) == 1)
            table = np.zeros(starts[-1], np.int32)
            table[: first - 1] = 1
            for start, stop in itertools.pairwise(stops):
                _count(self.rows, start, stop, sizes, starts, modulus, table)
                budget.check()
            inverse = pow(product, -1, modulus)
            rests = table[starts[self.root] : starts[self.root + 1]].tolist()
            counts = [
                count + (rest - count) * inverse % modulus * product
                for count, rest in zip(counts, rests, strict=True)
            ]
            product *= modulus
        return {size: n for size, n in enumerate(counts, int(sizes[self.root, 0])) if n}

    def most_probable(self, p: Floats, n: int, budget: Budget) -> list[list[int]]:
        """Follow the best branch to its end, and queue each branch that was passed over."""
        with np.errstate(divide="ignore"):
            scores = self._start(-math.inf, 0.0, np.maximum(np.log(p), _LOG_OF_ZERO))
        _best(self.rows, self.variables + 2, scores)
        best, row, ticket = scores.item, self.rows.item, itertools.count()
        queue: list[tuple[float, int, Chain, Chain]] = []
        if best(self.root) > -math.inf:
            queue.append((0.0, next(ticket), (self.root, None), None))
        found: list[list[int]] = []
        while queue and len(found) < n:
            budget.check()
            loss, _, pending, chosen = heapq.heappop(queue)
            while pending:
                node, pending = pending
                if node >= self.variables + 2:
                    member, without, rest = (row(node, column) for column in range(3))
                    gain = best(member) + best(rest) - best(without)
                    taken, other = (member, (rest, pending)), (without, pending)
                    if gain < 0:
                        taken, other = other, taken
                    if math.isfinite(gain):
                        heapq.heappush(queue, (loss + abs(gain), next(ticket), other, chosen))
                    pending = taken
                elif node > 1:
                    chosen = node - 2, chosen
            found.append([])
            while chosen:
                variable, chosen = chosen
                found[-1].append(variable)
            if len(queue) > 4 * n:
                queue = heapq.nsmallest(n, queue)
        return found

    def _start(self, no_set: float, empty_set: float, variables: Floats) -> Floats:
        values = np.empty(len(self.rows))
        values[:2], values[2 : self.variables + 2] = (no_set, empty_set), variables
        return values


@kernel
def _add_up(rows: Ints, first: int, sums: Floats) -> None:
    for node in range(first, len(rows)):
        a, b = sums[rows[node, MEMBER]], sums[rows[node, WITH]]
        sums[node] = sums[rows[node, WITHOUT]] + (a * b if a and b else 0.0)


@kernel
def _best(rows: Ints, first: int, scores: Floats) -> None:
    for node in range(first, len(rows)):
        taken = scores[rows[node, MEMBER]] + scores[rows[node, WITH]]
        scores[node] = max(scores[rows[node, WITHOUT]], taken)


@kernel
def _measure(
    rows: Ints, first: int, bits: Floats, sizes: NDArray[np.int64], work: NDArray[np.int64]
) -> None:
    for node in range(first, len(rows)):
        member, without, rest = rows[node, MEMBER], rows[node, WITHOUT], rows[node, WITH]
        least, span = sizes[without, 0], sizes[without, 1]
        bits[node] = bits[without]
        if sizes[member, 1] and sizes[rest, 1]:
            bits[node] = np.logaddexp2(bits[without], bits[member] + bits[rest])
            start = sizes[member, 0] + sizes[rest, 0]
            end = start + sizes[member, 1] + sizes[rest, 1] - 1
            if span:
                start, end = min(start, least), max(end, least + span)
            least, span = start, end - start
        sizes[node, 0], sizes[node, 1] = least, span
        work[node] = span + sizes[member, 1] * sizes[rest, 1]


@kernel
def _count(
    rows: Ints,
    start: int,
    stop: int,
    sizes: NDArray[np.int64],
    starts: NDArray[np.int64],
    modulus: int,
    table: Ints,
) -> None:
    for node in range(start, stop):
        member, without, rest = rows[node, MEMBER], rows[node, WITHOUT], rows[node, WITH]
        origin = starts[node] - sizes[node, 0]
        for i in range(sizes[without, 1]):
            table[origin + sizes[without, 0] + i] = table[starts[without] + i]
        origin += sizes[member, 0] + sizes[rest, 0]
        for i in range(sizes[member, 1]):
            ways = np.int64(table[starts[member] + i])
            for j in range(sizes[rest, 1]):
                at = origin + i + j
                table[at] = (table[at] + ways * table[starts[rest] + j]) % modulus
