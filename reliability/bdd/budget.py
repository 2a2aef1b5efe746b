"""How much time and memory an analysis may take."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from reliability.errors import TooLargeError

__all__ = ["Budget"]


@dataclass(frozen=True)
class Budget:
    """The clock starts at construction. `progress` is told the share of the work that is done."""

    seconds: float = 60.0
    memory_bytes: float = 1.8e9
    progress: Callable[[float], None] | None = None
    started: float = field(default_factory=time.monotonic, init=False, repr=False)

    def remaining(self) -> float:
        """The seconds that are left, never below zero."""
        return max(0.0, self.seconds - (time.monotonic() - self.started))

    def check(self) -> None:
        """Raise `TooLargeError` if the time is up."""
        if not self.remaining():
            raise TooLargeError(f"The analysis needs more than its limit of {self.seconds:.3g} s.")

    def part(self, share: float) -> "Budget":
        """A share of the time that is left."""
        seconds = share * self.remaining() if share else 0.0
        return Budget(seconds, self.memory_bytes, lambda _: self.tick())

    def tick(self) -> None:
        """Report the share of the time that is spent, for work whose size is not known."""
        self.report(min(1.0, (time.monotonic() - self.started) / max(self.seconds, 1e-9)))

    def report(self, share: float) -> None:
        if self.progress:
            self.progress(share)
