"""What these jobs share. No Django here."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING

from hazop.equations.compute import Data
from reliability.errors import InputError, ReliabilityError
from reliability.logic.names import name_key

if TYPE_CHECKING:
    from hazop.jobs.child import Bench

Job = Callable[[Data, Data, "Bench"], Data]


def job(analysis: Job) -> Job:
    """Name the databanks in the result, and give errors without a line and a column."""

    @wraps(analysis)
    def run(inputs: Data, options: Data, bench: "Bench") -> Data:
        try:
            return analysis(inputs, options, bench) | {"databanks": inputs.get("databanks", [])}
        except InputError as error:
            raise ReliabilityError(reasons(error)) from error

    return run


def reasons(error: InputError) -> str:
    return "\n".join(f"{each.message} {each.hint}".rstrip() for each in error.problems)


def target_of(inputs: Data, event: str) -> float | None:
    targets = {name_key(name): limit for name, limit in inputs.get("target_figures", [])}
    return targets.get(name_key(event))


def quantity_of(generic_set: Data) -> str:
    return "rate per hour" if generic_set["probability"] is None else "probability"
