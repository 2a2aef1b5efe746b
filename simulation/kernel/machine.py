"""All that a history reads and writes, as one record of fixed size: nothing is allocated."""

from collections.abc import Callable
from enum import IntEnum
from typing import Any

import numba
import numpy as np

from simulation.model import (
    MOST_COMPONENTS,
    MOST_DATA,
    MOST_OUTPUTS,
    MOST_STATES,
    MOST_TRANSITIONS,
    MOST_VARIABLES,
)
from simulation.terms import VARIABLES

Machine = Any

SLOTS = VARIABLES + MOST_VARIABLES + 1
SURVIVED = -1
# A component's mark is its state, plus this times the number of the transition that led there.
MARK = MOST_STATES


class Fault(IntEnum):
    NONE = 0
    FLOW = 1  # a derivative or a rate is negative or no number
    CONDITION = 2
    DELAY = 3
    CHANCES = 4
    ASSIGNMENT = 5
    SWITCHING = 6
    COLLAPSE = 7
    STEPS = 8


def _fields(kind: type, names: str, *shape: int) -> list[tuple]:
    return [(name, kind, shape) for name in names.split()]


MACHINE = np.dtype(
    [
        # The model. `meaning` is the state or the slot that belongs to each of its `values`.
        *_fields(np.int64, "flow conditions values margins"),
        *_fields(np.int64, "slots components transitions guards delays tops watched"),
        *_fields(np.float64, "mission tolerance fixed_step"),
        *_fields(np.float64, "initial_y", SLOTS),
        *_fields(np.int64, "initial_state timed", MOST_COMPONENTS),
        *_fields(np.int64, "owner trigger start targets assignments delay", MOST_TRANSITIONS),
        *_fields(np.int64, "meaning", MOST_OUTPUTS),
        *_fields(np.float64, "data", MOST_DATA),
        # The history. `side` is where each comparison's margin stood at the last stop.
        *_fields(np.uint64, "random"),
        *_fields(np.int64, "fault culprit jumps last steps forced switches"),
        *_fields(np.float64, "step anchor"),
        *_fields(np.float64, "y largest", SLOTS),
        *_fields(np.int64, "state mark", MOST_COMPONENTS),
        *_fields(np.float64, "due", MOST_TRANSITIONS),
        *_fields(np.int64, "side", MOST_OUTPUTS),
        # The step: its stages, its end, and the polynomial that runs through it.
        *_fields(np.float64, "k1 k2 k3 k4 k5 k6 k7 end c1 c2 c3 c4 point high", SLOTS),
        *_fields(np.float64, "out left right", MOST_OUTPUTS),
        # A replay: the rows that are written, and the time of the next sample and between two.
        *_fields(np.int64, "rows"),
        *_fields(np.float64, "sample spacing"),
    ],
    align=True,
)


def inner(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that only compiled code calls. It is cached as a part of its caller.

    It allocates nothing, so it goes without Numba's counting of references.
    """
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    options |= {"error_model": "numpy", "_nrt": False}
    return numba.njit(**options)(function)
