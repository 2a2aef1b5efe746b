"""How long open pages wait between looks, so that a crowd leaves the server time to save."""

import statistics
import threading
import time
from collections.abc import Hashable

# What one web process spares for open pages, while it answers them promptly.
LOOKS_A_SECOND = 50
PROMPT_SECONDS, SLOW_SECONDS = 0.006, 0.010
STEP, MOST_STRETCH = 1.3, 3.0
LONGEST_PACE, COUNT_SECONDS = 4000, 4


class Pace:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._visitors: set[Hashable] = set()
        self._looks: list[float] = []
        self._crowd, self._stretch, self._counted = 0, 1.0, time.monotonic()

    def after(self, visitor: Hashable, seconds: float) -> int:
        """The milliseconds to wait after a look that took the server `seconds`."""
        with self._lock:
            self._visitors.add(visitor)
            self._looks.append(seconds)
            crowd = max(self._crowd, len(self._visitors))
            if (now := time.monotonic()) - self._counted > COUNT_SECONDS:
                usual = statistics.median(self._looks)
                step = STEP ** ((usual > SLOW_SECONDS) - (usual < PROMPT_SECONDS))
                self._stretch = min(max(1, self._stretch * step), MOST_STRETCH)
                self._crowd, self._counted = len(self._visitors), now
                self._visitors, self._looks = set(), []
            return min(LONGEST_PACE, round(1000 * self._stretch * crowd / LOOKS_A_SECOND))


PACE = Pace()
