"""Build one module's diagram from one variable order, a little at a time."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reliability.bdd import kernel, sifting
from reliability.bdd.jit import Ints
from reliability.bdd.kernel import DEPTH, HIGH, LEVEL, STEP, USED, WORK
from reliability.bdd.program import Program

_BYTES_PER_NODE = 32  # the node, its share of the tables, and the old table while it grows
_MOST_NODES = 1 << 29
_FIRST_SIFT = 4000
_SIFT_STEPS_PER_WORK = 3


class Built(NamedTuple):
    order: list[int]
    nodes: Ints
    edges: Ints  # one for each root, or -1 where it was not reached


class Builder:
    """Work is counted in nodes visited, not in seconds, so that a result can be repeated."""

    def __init__(self, program: Program, sifts: bool = False) -> None:
        self.program, self.order = program, program.order
        self.work = 0
        levels = len(program.order)
        self._state = np.array([levels + 1, 0, 0, 0], np.int32)
        self._stack = np.zeros((levels + 2, 6), np.int32)
        self._registers = np.zeros(levels + 1 + len(program.steps), np.int32)
        self._registers[: levels + 1] = np.arange(0, 2 * levels + 2, 2)
        self._nodes = np.zeros((levels + 1, 4), np.int32)
        self._nodes[:, LEVEL] = np.arange(-1, levels)
        self._nodes[1:, HIGH] = 1
        self._nodes[0, LEVEL] = levels
        self._sift_at = max(_FIRST_SIFT, 4 * levels) if sifts else _MOST_NODES
        self._sifting: Iterator[int] = iter(())
        self._borrowed = 0  # bytes, while sifting
        self._collected_at = -1
        self._repeats = 0  # work that made no node since the cache last grew
        self._cache = np.zeros((0, 3), np.int32)
        self._resize(_power_of_two(max(4 * len(self._registers), min(1 << 14, levels**3))))

    @property
    def done(self) -> bool:
        return bool(self._state[STEP] == len(self.program.steps))

    @property
    def share(self) -> float:
        return int(self._state[STEP]) / len(self.program.steps)

    @property
    def memory(self) -> int:
        return self._nodes.nbytes + self._buckets.nbytes + self._cache.nbytes + self._borrowed

    def advance(self, work: int, memory: float) -> bool:
        """Do some more work. Return False if it needs more bytes than these."""
        goal, state = self.work + work, self._state
        while self.work < goal and not self.done:
            if spent := next(self._sifting, 0):
                self.work += spent
            elif state[USED] >= len(self._nodes) - len(self._stack):
                if not self._make_room(min(_MOST_NODES, int(memory / _BYTES_PER_NODE)), memory):
                    return False
            else:
                tables, used = (self._nodes, self._buckets, self._cache, self._stack), state[USED]
                stride = min(goal - self.work, len(self._nodes))
                kernel.run(self.program.steps, self._registers, *tables, state, stride)
                self.work += int(state[WORK])
                self._repeats += int(state[WORK] - state[USED] + used)
                # A cache that is too small makes the work grow exponentially.
                if self._repeats > 4 * len(self._cache) and 8 * self._cache.nbytes < memory / 4:
                    self._cache, self._repeats = np.zeros((4 * len(self._cache), 3), np.int32), 0
        return True

    def finish(self) -> Built:
        outputs = self.program.outputs
        edges = self._registers[outputs >> 1] ^ (outputs & 1)
        edges[outputs >> 1 > len(self.order) + self._state[STEP]] = -1
        kept = kernel.compact(self._nodes, int(self._state[USED]), edges)
        return Built(self.order, self._nodes[:kept].copy(), edges)

    def _make_room(self, most: int, memory: float) -> bool:
        size, sifts = len(self._nodes), self._sift_at < _MOST_NODES
        if not sifts and 8 * size <= most:
            self._resize(4 * size)
            return True
        # Collecting throws away the step in hand, so a step that fills the table twice needs more.
        stuck = self._state[STEP] == self._collected_at
        if stuck and size * 1.2 > most:
            return False
        live = self._collect()
        size = min(most, max(4 * live, 2 * size if stuck else size))
        if size < live + 2 * len(self._stack):
            size = len(self._nodes)
        if sifts and (stuck or live > self._sift_at) and live * sifting.BYTES_PER_NODE < memory:
            self._sifting = self._sift(size)
        else:
            self._resize(size)
        return True

    def _collect(self) -> int:
        """Drop the nodes that no later step and no output needs, and count the rest."""
        step = self._collected_at = int(self._state[STEP])
        needed = np.zeros(len(self._registers), np.int32)
        needed[self.program.steps[step:] >> 1] = needed[self.program.outputs >> 1] = 1
        self._registers *= needed
        live = int(kernel.compact(self._nodes, int(self._state[USED]), self._registers))
        self._state[USED], self._state[DEPTH] = live, 0
        self._cache[:] = 0
        self.work += len(self._nodes) // 8
        return live

    def _sift(self, size: int) -> Iterator[int]:
        """Works on a copy, so that the builder can be finished at any moment."""
        job = sifting.Sifting(self._nodes[: self._state[USED]], self._registers)
        self._borrowed = int(self._state[USED]) * sifting.BYTES_PER_NODE
        for steps in job.run():
            yield 1 + steps // _SIFT_STEPS_PER_WORK
        self._nodes, self._borrowed = job.finish(), 0
        self.order = [self.order[level] for level in job.order.tolist()]
        self._state[USED] = len(self._nodes)
        self._sift_at = max(2 * len(self._nodes), int(1.3 * self._sift_at))
        self._resize(size)

    def _resize(self, size: int) -> None:
        used, slots = int(self._state[USED]), _power_of_two(size // 2 + 1)
        nodes = np.empty((size, 4), np.int32)
        nodes[:used] = self._nodes[:used]
        self._nodes = nodes
        self._buckets = np.zeros(slots, np.int32)
        kernel.rehash(nodes, used, self._buckets)
        if len(self._cache) < (wanted := max(slots // 16, min(slots, 1 << 13))):
            self._cache, self._repeats = np.zeros((wanted, 3), np.int32), 0


def _power_of_two(at_least: int) -> int:
    return 1 << (at_least - 1).bit_length()
