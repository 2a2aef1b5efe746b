"""What an analysis that splits into chunks says each time that some of them have ended."""

from typing import Any, NamedTuple


class Plan(NamedTuple):
    notes: dict[str, Any]  # JSON that it is given again next time
    chunks: list[dict[str, Any]]  # more to run; each reaches the function as the option `chunk`
    result: dict[str, Any] | None  # so far; it is final once no chunk is left
    progress: float
