"""The notations in which models are written. No Django here: jobs import these modules too.

Each module of this package is named after a `kind`, and holds its `NOTATION`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any

from reliability.errors import Problem, ReliabilityError
from reliability.logic.events import MISSION_HOURS
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study

if TYPE_CHECKING:
    from hazop.jobs.child import Bench
    from hazop.systems.diagram import Drawing

Data = dict[str, Any]


@dataclass(frozen=True)
class Given:
    """A stored model, with what it may use of its study."""

    id: str
    name: str
    text: str
    sets: Sequence[GenericSet] = ()
    mission_hours: float = MISSION_HOURS
    inputs: Data = field(default_factory=dict)  # the keys that the notation `reads`


@dataclass(frozen=True)
class Notation:
    """Each function may raise `InputError`."""

    title: str
    summary: str  # one sentence on what it is for
    starter: str  # the text of a new model
    # Quick, since the web server runs it as people type.
    check: Callable[[Given], Sequence[Problem]]
    # Runs in the job that follows every edit, unless nothing that it is given has changed.
    # `marks` maps a shape's id to {"lines": [text], "tone": "" | "ok" | "warn" | "danger"}.
    # `events` and `parts`, as `summarise` gives them for `offer`, go on the fault tree.
    compute: Callable[[Given, "Bench"], Data]
    # Shows `result` beside the editor. It also gets `model` and `job`.
    template: str
    # Its logic. Equations may use any of its events, as `Name of the model.event`. A problem
    # of the kind "perfect" is shown beside those equations.
    offer: Callable[[Given], Study] | None = None
    has_tree: bool = True  # whether that logic has gates to show
    drawing: "Drawing | None" = None
    # Given a text: the ids of the shapes that are the study's own events, and follow their renames.
    borrowed: Callable[[str], Sequence[str]] | None = None
    # The keys of a job's inputs that it needs beside its own text and the generic sets.
    reads: tuple[str, ...] = ()
    # Its own pages, as (title, name of a URL that takes the study's pk and the model's key).
    pages: tuple[tuple[str, str], ...] = ()
    # Static files for the model's page. A script can import `page` from js/systems/model_page.js.
    scripts: tuple[str, ...] = ()
    styles: tuple[str, ...] = ()
    # A template on how to write the text.
    help: str = ""


@cache
def kinds() -> list[str]:
    return sorted((m.name for m in iter_modules(__path__)), key=lambda kind: kind != "network")


def find(kind: str) -> Notation:
    if kind not in kinds():
        raise ReliabilityError(f"There is no kind of model called {kind}.")
    return import_module(f"{__name__}.{kind}").NOTATION
