"""Build one module's diagram in one variable order, a little at a time."""

import numpy as np

from reliability.bdd import kernel
from reliability.bdd.jit import Ints
from reliability.bdd.kernel import DEPTH, HIGH, LEVEL, STEP, USED, WORK
from reliability.bdd.program import Program

BYTES_PER_NODE = 32  # the node, its share of the tables, and the old table while it grows


class Builder:
    def __init__(self, program: Program) -> None:
        self.program = program
        levels = len(program.order)
        self.work = 0
        self.state = np.array([levels + 1, 0, 0, 0], np.int32)
        self.stack = np.zeros((levels + 2, 6), np.int32)
        self.registers = np.zeros(levels + 1 + len(program.steps), np.int32)
        self.registers[: levels + 1] = np.arange(0, 2 * levels + 2, 2)
        self.nodes = np.zeros((levels + 1, 4), np.int32)
        self.nodes[:, LEVEL] = np.arange(-1, levels)
        self.nodes[1:, HIGH] = 1
        self.nodes[0, LEVEL] = levels
        self._resize(1 << (32 * len(self.registers)).bit_length())

    @property
    def done(self) -> bool:
        return bool(self.state[STEP] == len(self.program.steps))

    @property
    def share(self) -> float:
        return int(self.state[STEP]) / len(self.program.steps)

    def advance(self, work: int, most_nodes: int) -> bool:
        """Do some more work. Return False if the diagram does not fit."""
        goal = self.work + work
        while self.work < goal and not self.done:
            if self.state[USED] >= len(self.nodes) - len(self.stack):
                if len(self.nodes) * 2 > most_nodes:
                    return False
                self._resize(min(most_nodes, 4 * len(self.nodes)))
            tables = self.nodes, self.buckets, self.cache, self.stack
            kernel.run(self.program.steps, self.registers, *tables, self.state, goal - self.work)
            self.work += int(self.state[WORK])
        return True

    def finish(self) -> tuple[Ints, Ints]:
        """The nodes, and an edge for each output, or -1 where it was not reached."""
        outputs = self.program.outputs
        edges = self.registers[outputs >> 1] ^ (outputs & 1)
        edges[outputs >> 1 > len(self.program.order) + self.state[STEP]] = -1
        self.state[DEPTH] = 0
        return self.nodes[: kernel.compact(self.nodes, int(self.state[USED]), edges)], edges

    def _resize(self, size: int) -> None:
        used = int(self.state[USED])
        nodes = np.empty((size, 4), np.int32)
        nodes[:used] = self.nodes[:used]
        self.nodes = nodes
        slots = 1 << (size.bit_length() - 1)
        self.buckets = np.zeros(slots, np.int32)
        self.cache = np.zeros((slots // 4, 3), np.int32)
        kernel.rehash(nodes, used, self.buckets)
