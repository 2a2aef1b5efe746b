"""Gather the lines of some files into one study."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from reliability import limits
from reliability.errors import InputError, Place
from reliability.formats.equations.checks import assign_sets, check_loops, check_own_values
from reliability.formats.equations.claims import Claims
from reliability.formats.equations.completion import check_events, complete, doubt
from reliability.formats.equations.directives import DIRECTIVES
from reliability.formats.equations.draft import Draft, line_of
from reliability.formats.equations.lines import Line, Mention, parse_line
from reliability.formats.equations.offers import Graft, Offers
from reliability.formats.equations.sizes import check_sizes, too_many
from reliability.formats.equations.tokens import brief
from reliability.formats.equations.typos import find_typos
from reliability.logic.events import MISSION_HOURS, Fixed
from reliability.logic.model import Model, any_of, renamed
from reliability.logic.names import name_key, plain
from reliability.logic.sets import GenericSet
from reliability.logic.study import Study

_DEFINING = ("cause", "value", "broken")


class _Row(NamedTuple):
    file: str
    number: int
    line: Line
    heading: str
    continues: bool  # it starts with + or *, and so was probably meant as part of the line above

    def place(self, mention: Mention) -> Place:
        return Place(self.file, self.number, mention.column, mention.length)


def read_equations(
    sources: Sequence[tuple[str, str]],
    sets: Sequence[GenericSet] = (),
    claims: Sequence[tuple[str, str]] = (),
    mission_hours: float | None = None,
    offers: Offers | None = None,
) -> Study:
    """Read (file name, text) pairs as one study. Faulty text never raises: see `Study.problems`.

    `claims` are the study's own assignments, as (name or pattern, name of a set).
    `mission_hours` outranks a `@mission` line. `offers` finds the events of other models.

    >>> read_equations([("plant.eq", "Top = A * B\\nA = 0.1")]).faults
    {'B': 'B has no value.'}
    """
    hours = MISSION_HOURS if mission_hours is None else mission_hours
    try:
        rows, keys = _parse(sources)
    except InputError as error:
        return Study(Model({}), {}, problems=error.problems, mission_hours=hours)
    draft = Draft()
    places = _name_events(draft, rows, keys)
    defined, uses = _gather(draft, rows, places)
    graft = Graft(draft, offers)
    defined |= graft.events
    model = Model(
        {
            name: found[0][0] if len(found) == 1 else any_of(formula for formula, _ in found)
            for name, found in draft.causes.items()
        },
        frozenset(name for name, reading, _ in draft.readings if reading == "supply"),
    )
    check_own_values(draft, uses)
    chosen = graft.sets | assign_sets(draft, check_events(draft, model), Claims(sets, claims))
    declared_loops = check_loops(draft, model)
    for name, meant in find_typos({name: keys[name] for name in places}, defined, uses):
        hint = f"Did you mean {' or '.join(meant)}?"
        draft.warn("typo", name, f"{name} may be mistyped.", places[name], hint)
    if mission_hours is None and draft.mission:
        hours = draft.mission[0]
    study = Study(
        model,
        {name: value for name, value in draft.values.items() if name not in draft.causes},
        places=draft.places,
        sets={name: each.name for name, each in chosen.items()},
        faults=draft.faults,
        declared_loops=declared_loops,
        generic_sets={each.name: each for each in chosen.values()},
        mission_hours=hours,
        sections=draft.sections,
    )
    study = complete(draft, study, uses_own_mission=mission_hours is None)
    order = {file: i for i, (file, _) in enumerate(sources)}
    problems = sorted(study.problems, key=lambda p: (order.get(p.place.file, 0), p.place))
    return graft.finish(replace(study, problems=tuple(problems)))


def _parse(sources: Sequence[tuple[str, str]]) -> tuple[list[_Row], dict[str, str]]:
    """The lines that say something, and the key of every spelling. Raises past a limit."""
    rows = []
    keys: dict[str, str] = {}
    distinct: set[str] = set()
    broken = 0
    check_sizes(sources)
    for file, text in sources:
        heading = ""
        for number, written in enumerate(text.split("\n"), 1):
            if not written or (line := parse_line(written)).kind in ("blank", "comment"):
                continue
            if line.kind == "heading":
                heading = line.name
                continue
            for name, _, _ in line.mentions:
                if name not in keys:
                    keys[name] = name_key(name)
                    distinct.add(keys[name])
            broken += line.kind == "broken"
            if max(len(distinct), broken) > limits.EVENTS:
                what = "events" if broken <= limits.EVENTS else "unreadable lines"
                raise too_many(what, Place(file, number))
            if line.problems and line.problems[0].kind == "too-large":
                raise InputError(replace(line.problems[0], place=Place(file, number)))
            continues = line.kind == "broken" and plain(written).lstrip()[:1] in ("+", "*")
            rows.append(_Row(file, number, line, heading, continues))
    return rows, keys


def _name_events(draft: Draft, rows: list[_Row], keys: dict[str, str]) -> dict[str, Place]:
    """Settle each name's spelling and place: those of its definition, else of its first mention."""
    spelling: dict[str, str] = {}
    places: dict[str, Place] = {}
    defining = [row for row in rows if row.line.name and row.line.kind in _DEFINING]
    equations = [row for row in rows if row.line.kind != "directive"]
    directives = [row for row in rows if row.line.kind == "directive"]
    defining += [row for row in directives if DIRECTIVES[row.line.name].role == "defines"]
    for group, most in ((defining, 1), (equations + directives, None)):
        for row in group:
            for mention in row.line.mentions[:most]:
                if keys[mention.name] not in spelling:
                    spelling[keys[mention.name]] = mention.name
                    places[mention.name] = row.place(mention)
    draft.spelling = {written: spelling[key] for written, key in keys.items()}
    return places


def _gather(
    draft: Draft, rows: list[_Row], places: dict[str, Place]
) -> tuple[set[str], Counter[str]]:
    """Fill the draft. Returns the names that a line defines, and how often each is a cause."""
    defined: set[str] = set()
    used: list[str] = []
    equations: dict[str, Place] = {}
    above: list[str] = []
    unreadable: list[tuple[str, str]] = []
    for row in rows:
        line = row.line
        names = [draft.spelling[mention.name] for mention in line.mentions]
        place = places[names[0]] if names else Place(row.file, row.number)
        if place.line != row.number or place.file != row.file:
            place = row.place(line.mentions[0])
        for problem in line.problems:
            at = replace(problem.place, file=row.file, line=row.number)
            event = names[0] if line.name and line.kind != "directive" else ""
            draft.problems.append(replace(problem, place=at, event=event))
        if line.kind == "directive":
            directive = DIRECTIVES[line.name]
            directive.apply(draft, line.arguments, place)
            events = names if directive.role else []
            defined.update(names if directive.role == "defines" else ())
            used += names if directive.role == "uses" else ()
        elif line.kind == "broken" and line.arguments:
            events = []
            unreadable.append(line.arguments)
        elif line.kind == "symptom":
            events, above = names, names[1:]
            used.append(names[0])
            for effect in above:
                draft.causes.setdefault(effect, []).append((names[0], place))
        elif line.name:
            events, above = names[:1] if line.kind == "broken" else names, names[:1]
            defined.add(names[0])
            if row.heading:
                draft.sections.setdefault(names[0], row.heading)
            used += names[1:]
            _define(draft, line, names, place, equations)
        else:
            events = above = names + above * row.continues
            used += names
            for name in events:
                reason = f"{brief(name)} rests on a line that cannot be read."
                draft.faults.setdefault(name, reason)
            above = names
        for name in events:
            draft.places[name] = places[name]
    for word, text in unreadable:
        doubt(draft, word, text)
    return defined, Counter(used)


def _define(
    draft: Draft, line: Line, names: list[str], place: Place, equations: dict[str, Place]
) -> None:
    event = names[0]
    if line.value is not None:
        draft.set_value(event, Fixed(line.value), place)
    elif line.formula is None:
        draft.faults.setdefault(event, f"The equation of {brief(event)} cannot be read.")
    else:
        formula = line.formula
        if names != [mention.name for mention in line.mentions]:
            formula = renamed(formula, draft.spelling)
        draft.causes.setdefault(event, []).append((formula, place))
        if (earlier := equations.setdefault(event, place)) is not place:
            message = f"{event} already has a cause equation, on {line_of(earlier, place)}."
            hint = "The two are joined by OR. Check the name, or write them as one."
            draft.warn("second-definition", event, message, place, hint)
