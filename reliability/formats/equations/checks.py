"""What can only be seen in the whole study: values and loops."""

import re
from collections.abc import Collection

from reliability.errors import Problem
from reliability.formats.equations.claims import Claims
from reliability.formats.equations.draft import Draft, line_of
from reliability.formats.equations.writer import write_name
from reliability.logic.loops import negated_member
from reliability.logic.model import Model, names_in
from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet

_WORDED = re.compile(r"\b(?:and|or)\b|^not\b|&", re.IGNORECASE)
_MODEL = re.compile(r"(?:rate|exponential) *\(", re.IGNORECASE)


def check_own_values(draft: Draft, used: Collection[str]) -> None:
    for event, place in draft.value_places.items():
        if event in draft.causes:
            where = line_of(draft.causes[event][0][1], place)
            hint = (
                f"Its causes are on {where}. Give the value to a new event, and add that to them."
            )
            message = f"{event} has both a value and causes."
            draft.block("second-definition", event, message, place, hint)
        elif event not in used:
            message = f"{event} has a value, but no equation uses it."
            draft.warn("unused", event, message, place, "Check its spelling.")


def assign_sets(draft: Draft, events: list[str], claims: Claims) -> dict[str, GenericSet]:
    """Give each primary event without a value of its own that of its set, or else a fault."""
    chosen = {}
    faults: dict[int, dict[str, str]] = {}
    for event in events:
        if event in draft.values or event in draft.faults:
            continue
        place, found = draft.places[event], claims.on(event)
        if not found:
            hint = f"Write {write_name(event)} = 0.01 or the like, or assign it to a generic set."
            if _WORDED.search(event):
                hint += " For logic, write + for OR, * for AND, and not(…)."
            if _MODEL.match(event):
                hint += " For an event model, start the line with @value."
            draft.block("no-value", event, f"{event} has no value.", place, hint)
            continue
        if len(found) > 1:
            rivals = " and ".join(f"“{each.name}” ({text})" for text, each in found[:4])
            hint = "Assign it to one set by name, or narrow a pattern."
            draft.block("two-sets", event, f"{event} is claimed by {rivals}.", place, hint)
            continue
        each = found[0][1]
        if id(each) not in faults:
            faults[id(each)] = each.faults()
        if each.has_value and not faults[id(each)]:
            chosen[event], draft.values[event] = each, each.model()
            continue
        why = "has none" if name_key(each.name) in claims.known else "is not in the databank"
        hint = " ".join(faults[id(each)].values())
        message = f"{event} has no value: its set “{each.name}” {'is faulty' if hint else why}."
        draft.block("no-value", event, message, place, hint or "Mend the set, or choose another.")
    return chosen


def check_loops(draft: Draft, model: Model) -> frozenset[str]:
    """Report every loop, and return the events whose loop has a declared reading."""
    loops = [group for group in model.groups if model.is_loop(group)]
    loop_of = {name: i for i, loop in enumerate(loops) for name in loop}
    readings: dict[int, set[str]] = {}
    for event, reading, place in draft.readings:
        if event in loop_of:
            readings.setdefault(loop_of[event], set()).add(reading)
        elif event in draft.places:
            draft.warn("directive", event, f"{event} is not part of a loop.", place)
        else:
            message = f"@{reading} names {event}, which no equation holds."
            draft.problems.append(Problem("directive", message, place, "Check its spelling."))
    for i, loop in enumerate(loops):
        _report_loop(draft, model, loop, readings.get(i, set()))
    return frozenset(name for i in readings for name in loops[i])


def _report_loop(draft: Draft, model: Model, loop: list[str], readings: set[str]) -> None:
    members = set(loop)
    links = sorted(
        (place, name)
        for name in loop
        for formula, place in draft.causes[name]
        if not members.isdisjoint(names_in(formula))
    )
    place, event = links[0]
    names = _listed(list(dict.fromkeys(name for _, name in links)))
    numbers = list(dict.fromkeys(str(each.line) for each, _ in links))
    lines = f"line{'s' * (len(numbers) > 1)} {_listed(numbers)}"
    loop_words = f"The loop through {names} ({lines})"
    if negated_member(model, loop):
        message = f"{loop_words} passes through not or xor."
        draft.block("loop", event, message, place, "It has no single meaning: break it.")
    elif len(readings) > 1:
        message = f"{loop_words} is declared both @cause and @supply."
        draft.block("loop", event, message, place, "Keep one of them.")
    elif readings:
        message = f"{loop_words} is read as a {min(readings)} loop, as declared."
        draft.problems.append(Problem("loop", message, place, "", "note", event))
    else:
        message = f"{loop_words} is read as a cause loop: no event causes itself."
        name = write_name(event)
        hint = f"If the loop is meant, write @cause {name} or @supply {name}."
        draft.warn("loop", event, message, place, hint)


def _listed(items: list[str]) -> str:
    if len(items) > 6:
        items = [*items[:5], f"{len(items) - 5:,} more"]
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"
