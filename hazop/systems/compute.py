"""Stored models in a job: their results, and the events that they offer. No Django here."""

import hashlib
import json
import logging
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from hazop.equations.compute import Data, job, read, sets_of
from hazop.systems import notations
from hazop.systems.notations import Given
from reliability.errors import InputError, ReliabilityError, TooLargeError
from reliability.formats.documents import Source
from reliability.formats.equations.offers import prefixed
from reliability.logic.events import MISSION_HOURS
from reliability.logic.model import Model
from reliability.logic.names import name_key
from reliability.logic.study import Study

if TYPE_CHECKING:
    from hazop.jobs.child import Bench

logger = logging.getLogger(__name__)

# The most that one model may add to the job that follows an edit.
SECONDS = 15.0
REMEMBERED = 64

_results: dict[str, Data] = {}


def row_of(inputs: Data, key: object) -> Data:
    for row in inputs.get("models", ()):
        if row["id"] == str(key):
            return row
    raise ReliabilityError("The model does not exist, or has been deleted.")


def given_of(inputs: Data, row: Data, mission_hours: float = MISSION_HOURS) -> Given:
    """What a notation's functions take. `row` is one of the inputs' `models`."""
    own = {key: inputs[key] for key in notations.find(row["kind"]).reads if key in inputs}
    return Given(row["id"], row["name"], row["text"], tuple(sets_of(inputs)), mission_hours, own)


def results(study: Study, inputs: Data, bench: "Bench") -> Data:
    """By each model's id: what its notation computes, or an `error`."""
    found = {}
    for row in inputs["models"]:
        given = given_of(inputs, row, study.mission_hours)
        key = _digest(row["kind"], given)
        result = _results.pop(key, None)
        share = min(0.8, SECONDS / max(bench.budget.remaining(), 1e-9))
        if result is None:
            result = _result(row["kind"], given, replace(bench, budget=bench.budget.part(share)))
        # What a short budget gave is not the last word.
        if share < 0.8:
            _results[key] = result
        found[row["id"]] = result
    for key in list(_results)[:-REMEMBERED]:
        del _results[key]
    return found


@job
def one_model(inputs: Data, options: Data, bench: "Bench") -> Data:
    """One model's results with all of a job's time, and at any mission time."""
    row = row_of(inputs, options["model"])
    hours = read(inputs, options.get("mission_time")).mission_hours
    return notations.find(row["kind"]).compute(given_of(inputs, row, hours), bench)


def _result(kind: str, given: Given, bench: "Bench") -> Data:
    try:
        return notations.find(kind).compute(given, bench)
    except InputError:
        return {"error": "There are no figures until the model's errors are mended."}
    except ReliabilityError as error:
        return {"error": str(error), "too_large": isinstance(error, TooLargeError)}
    except Exception:
        # One model must not cost the study all its other figures.
        logger.exception("The model %s could not be worked out.", given.id)
        return {"error": "This model met a fault in Guideword itself. The server's log has more."}


def _digest(kind: str, given: Given) -> str:
    return hashlib.sha256(
        repr((kind, replace(given, text=_content(given.text)))).encode()
    ).hexdigest()


@lru_cache(maxsize=REMEMBERED)
def _content(text: str) -> str:
    """A digest that leaves out comments and the layout, which change no figure."""
    with suppress(InputError):
        if isinstance(data := Source(text).data, dict):
            layout = data.get("layout")
            # A faulty layout is an error like any other.
            if not layout or _is_layout(layout):
                text = json.dumps({key: part for key, part in data.items() if key != "layout"})
    return hashlib.sha256(text.encode()).hexdigest()


def _is_layout(layout: object) -> bool:
    return isinstance(layout, dict) and all(
        isinstance(at, list)
        and len(at) == 2
        and all(str(x).removeprefix("-").isdecimal() for x in at)
        for at in layout.values()
    )


class Offers:
    """Called with an event's name, it gives the study of the model that the name starts with."""

    def __init__(self, inputs: Data) -> None:
        self._inputs = inputs
        self._studies: dict[str, Study | None] = {}

    @cached_property
    def _rows(self) -> dict[str, Data]:
        return {name_key(row["name"]): row for row in self._inputs["models"]}

    def __call__(self, event: str) -> Study | None:
        model, dot, _ = event.partition(".")
        row = self._rows.get(name_key(model)) if dot else None
        if row and row["id"] not in self._studies:
            self._studies[row["id"]] = offered(self._inputs, row)
        return self._studies[row["id"]] if row else None


def offered(inputs: Data, row: Data) -> Study | None:
    """A model's events as equations name them. A faulty model has its problems and no events."""
    offer = notations.find(row["kind"]).offer
    try:
        return prefixed(offer(given_of(inputs, row)), row["name"]) if offer else None
    except InputError as error:
        return Study(Model({}), {}, problems=error.problems)
