"""Sure bounds on a module whose diagram is too large to build.

The variables are decided one by one. Cases that leave the same logic behind are merged, as in a
diagram, but only the most uncertain few go on. The rest are closed with gate-by-gate bounds.
"""

import numpy as np
from numpy.typing import NDArray

from reliability.bdd.budget import Budget
from reliability.bdd.jit import Floats, Ints, kernel
from reliability.bdd.program import Program

LOWER, UPPER = range(2)

_LANES = 16
_MOST_BITS = 1_000_000_000
_STEPS_AT_A_TIME = 20_000_000
_NEARLY_ONE = 1 - 1e-9  # keeps a difference on the safe side of rounding


class Sweep:
    """Bounds come as [[lower, upper] of P(true), [lower, upper] of P(false)]."""

    def __init__(self, program: Program, leaves: Floats) -> None:
        """`leaves` holds such bounds for each leaf of the program's graph."""
        self._program = program
        self._leaves = np.ascontiguousarray(leaves[np.array(program.order) - 1])
        self._ties = _ties(program)
        size = len(program.order) + 1 + len(program.steps)
        self._keys = np.random.default_rng(0).integers(-(2**63), 2**63, (size, 2))
        self._figures = np.zeros((2 * size, 2, max(1, min(_LANES, 2_000_000 // size))))
        self._masks = np.zeros((2, 2 * size), np.int64)

    def gate_by_gate(self) -> Floats:
        """Bounds on every output, with no variable decided."""
        self._judge(np.zeros((1, len(self._leaves)), np.uint8), 0, 0)
        outputs = self._program.outputs
        return np.stack([self._figures[outputs, :, 0], self._figures[outputs ^ 1, :, 0]], axis=1)

    def run(self, output: int, width: int, budget: Budget) -> Floats:
        """Bounds on one output, keeping this many cases. It can stop at any level."""
        root = int(self._program.outputs[output])
        cases, mass = np.zeros((1, len(self._leaves)), np.uint8), np.ones((1, 2))
        bounds, _ = self._judge(cases, 0, root)
        closed = np.zeros((2, 2))
        batch = max(_LANES, _STEPS_AT_A_TIME // len(self._keys))
        for level, leaf in enumerate(self._leaves):
            if not len(cases):
                break
            budget.tick()
            both = np.concatenate([cases, cases])
            both[: len(cases), level] = 1
            parts = []
            for start in range(0, len(both), batch):
                if not budget.remaining():
                    return closed + (mass[:, None] * bounds).sum(axis=0)
                parts.append(self._judge(both[start : start + batch], level + 1, root))
            bounds, keys = map(np.concatenate, zip(*parts, strict=True))
            order = keys[:, 0].argsort()
            changes = (keys[order[1:]] != keys[order[:-1]]).any(axis=1)
            firsts = np.flatnonzero(np.concatenate([[True], changes]))
            mass = np.add.reduceat(np.concatenate([mass * leaf[0], mass * leaf[1]])[order], firsts)
            bounds = bounds[order[firsts]]
            # Near 1 a width is lost to rounding, so take it from the other side.
            doubt = mass[:, UPPER] * (bounds[:, :, UPPER] - bounds[:, :, LOWER]).max(axis=1)
            keep = doubt > 0
            keep[np.argsort(-doubt)[width:]] = False
            closed += (mass[~keep, None] * bounds[~keep]).sum(axis=0)
            cases, mass, bounds = both[order[firsts[keep]]], mass[keep], bounds[keep]
        return closed + (mass[:, None] * bounds).sum(axis=0)

    def _judge(
        self, cases: NDArray[np.uint8], decided: int, root: int
    ) -> tuple[Floats, NDArray[np.int64]]:
        """The bounds of each case, and a key that is equal where the same logic is left."""
        bounds, keys = np.zeros((len(cases), 2, 2)), np.zeros((len(cases), 2), np.int64)
        tables = self._program.steps, self._ties, self._leaves, self._figures
        _bound(*tables, cases, decided, root, bounds)
        _name(self._program.steps, self._keys, self._masks, cases, decided, root, keys)
        return bounds, keys


def _ties(program: Program) -> Ints:
    """For each step, how many variables must be decided before none is left that moves its two
    inputs the same way; and before none is left that moves them opposite ways.
    """
    levels = len(program.order)
    # In a huge module neighbouring levels share a bit, which only loosens the bounds.
    stride = 1 + levels * (levels + len(program.steps)) // _MOST_BITS
    bits = [1 << bit for bit in range(levels // stride + 1)]
    rises = [0, 0]  # for each literal, the variables that it may rise with
    for level in range(levels):
        rises += [bits[level // stride], 0]
    ties = []
    for a, b in program.steps.tolist():
        same = rises[a] & rises[b] | rises[a ^ 1] & rises[b ^ 1]
        opposite = rises[a] & rises[b ^ 1] | rises[a ^ 1] & rises[b]
        ties.append((same.bit_length() * stride, opposite.bit_length() * stride))
        rises += [rises[a] | rises[b], rises[a ^ 1] | rises[b ^ 1]]
    return np.array(ties, np.int32).reshape(-1, 2)


@kernel
def _bound(
    steps: Ints,
    ties: Ints,
    leaves: Floats,
    figures: Floats,
    cases: NDArray[np.uint8],
    decided: int,
    root: int,
    out: Floats,
) -> None:
    """Inputs that never move opposite ways occur together at least as often as independent ones
    (Harris's inequality), and the reverse. Otherwise only Fréchet's bounds hold.
    """
    lanes, first = figures.shape[2], len(leaves) + 1
    for start in range(0, len(cases), lanes):
        count = min(lanes, len(cases) - start)
        for level in range(len(leaves)):
            for side in range(2):
                for end in range(2):
                    row = figures[2 * level + 2 + side, end]
                    for j in range(count):
                        known = cases[start + j, level] ^ side
                        row[j] = known if level < decided else leaves[level, side, end]
        for step in range(len(steps)):
            a, b, r = steps[step, 0], steps[step, 1], 2 * (first + step)
            la, lb, na, nb = figures[a, 0], figures[b, 0], figures[a ^ 1, 1], figures[b ^ 1, 1]
            true, false = figures[r, LOWER], figures[r + 1, UPPER]
            if ties[step, 1] <= decided:
                for j in range(count):
                    true[j], false[j] = la[j] * lb[j], na[j] + (1 - na[j]) * nb[j]
            else:
                for j in range(count):
                    true[j] = max(0.0, la[j] * _NEARLY_ONE - nb[j], lb[j] * _NEARLY_ONE - na[j])
                    if not (na[j] and nb[j]):
                        true[j] = la[j] * lb[j]
                    false[j] = min(1.0, na[j] + nb[j])
            la, lb, na, nb = figures[a, 1], figures[b, 1], figures[a ^ 1, 0], figures[b ^ 1, 0]
            true, false = figures[r, UPPER], figures[r + 1, LOWER]
            if ties[step, 0] <= decided:
                for j in range(count):
                    true[j], false[j] = la[j] * lb[j], na[j] + (1 - na[j]) * nb[j]
            else:
                for j in range(count):
                    true[j], false[j] = min(la[j], lb[j]), max(na[j], nb[j])
        for j in range(count):
            for side in range(2):
                for end in range(2):
                    out[start + j, side, end] = figures[root ^ side, end, j]


@kernel
def _name(
    steps: Ints,
    keys: NDArray[np.int64],
    masks: NDArray[np.int64],
    cases: NDArray[np.uint8],
    decided: int,
    root: int,
    out: NDArray[np.int64],
) -> None:
    """The logic that is left is the set of open steps that the root reaches by open steps.

    Its key is the sum of their random 128-bit keys. Each bit of a mask is one case.
    """
    first = cases.shape[1] + 1
    sure, reached = masks[0], masks[1]
    for start in range(0, len(cases), 62):
        count = min(62, len(cases) - start)
        everyone = (1 << count) - 1
        for i in range(len(sure)):
            sure[i] = reached[i] = 0
        for j in range(count):
            for level in range(decided):
                sure[2 * level + 3 - cases[start + j, level]] |= 1 << j
        for step in range(len(steps)):
            a, b, r = steps[step, 0], steps[step, 1], 2 * (first + step)
            sure[r], sure[r + 1] = sure[a] & sure[b], sure[a ^ 1] | sure[b ^ 1]
        reached[root >> 1] = everyone
        for node in range(root >> 1, 0, -1):
            mask = reached[node] & ~(sure[2 * node] | sure[2 * node + 1])
            if mask:
                if node >= first:
                    reached[steps[node - first, 0] >> 1] |= mask
                    reached[steps[node - first, 1] >> 1] |= mask
                for j in range(count):
                    out[start + j, 0] += keys[node, 0] * (mask >> j & 1)
                    out[start + j, 1] += keys[node, 1] * (mask >> j & 1)
        for j in range(count):
            out[start + j, 0] += sure[root] >> j & 1
