"""Check a study that people wrote against the draft of its plant."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache

from reliability.formats.codes import equipment
from reliability.logic.model import Formula, Model, Op, names_in
from reliability.logic.names import name_key
from reliability.plant.draft import DEVIATION, Draft, Proposal

__all__ = ["Audit", "audit"]


@dataclass(frozen=True)
class Audit:
    unmentioned: tuple[str, ...]  # the tags of items that no equation names
    unstudied: tuple[str, ...]  # drafted deviations that have no equation
    lacking: tuple[Proposal, ...]  # suggested causes of the deviations that have one
    lone_safeguards: tuple[tuple[str, str], ...]  # an event, and a failed safeguard that causes it


def key_of(name: str) -> str:
    """The rules know no components, so L2(143) is taken as L2(14)."""
    key = name_key(name)
    return f"{found[1]}({found[2]})" if (found := DEVIATION.fullmatch(key)) else key


def near(inputs: Mapping[str, Iterable[str]], stops: Callable[[str], object]) -> Callable[..., set]:
    """A function for an event's causes, looking through those at which it need not stop."""

    @cache
    def causes(event: str) -> set[str]:
        found: set[str] = set()
        queue = [event]
        for name in queue:
            new = set(inputs.get(name, ())) - found
            found |= new
            queue += [each for each in new if not stops(each)]
        return found

    return causes


def audit(found: Draft, model: Model) -> Audit:
    written: dict[str, list[str]] = defaultdict(list)
    for event, formula in model.causes.items():
        written[key_of(event)] += map(key_of, names_in(formula))
    tags = {name_key(name).partition("(")[0] for name in (*model.causes, *model.primary)}
    drafted = {found.owners[e] for each in found.proposals for e in (each.event, *each.causes)}
    events = dict.fromkeys(each.event for each in found.proposals)
    deviations = {key_of(event): event for event in events if DEVIATION.fullmatch(event)}
    return Audit(
        tuple(
            item.name
            for item in found.plant.items
            if item in drafted and "boundary" not in item.traits and name_key(item.name) not in tags
        ),
        tuple(event for key, event in deviations.items() if key not in written),
        tuple(_lacking(found, written, near(written, deviations.__contains__))),
        tuple(_lone_safeguards(found, model)),
    )


def _lacking(found: Draft, written: Mapping[str, list[str]], causes: Callable) -> list[Proposal]:
    """People group causes in their own way, so the draft's groups are opened where they differ."""
    terms = defaultdict(list)
    for each in found.proposals:
        terms[each.event].append(each)
    lacking = []
    for event in (event for event in terms if key_of(event) in written):
        if not DEVIATION.fullmatch(event) and event not in found.guard_rules:
            continue
        had, queue, seen = causes(key_of(event)), list(terms[event]), {event}
        for each in queue:
            first = each.causes[0]
            if len(each.causes) == 1 and first in terms and not DEVIATION.fullmatch(first):
                queue += [] if first in seen else terms[first]
                seen.add(first)
            elif not had.issuperset(map(key_of, each.causes)):
                lacking.append(each._replace(event=event, guards=terms[event][0].guards))
    return list({(each.event, each.causes): each for each in lacking}.values())


def _lone_safeguards(found: Draft, model: Model) -> list[tuple[str, str]]:
    """A safeguard that has failed does no harm until there is a demand on it."""
    failures = {name_key(name) for name in found.guard_rules}
    for each in found.proposals:
        if each.event in found.guard_rules:
            own = (name for name in each.causes if found.owners[name] is found.owners[each.event])
            failures.update(map(name_key, own))

    def is_failure(name: str) -> bool:
        tag, _, code = name_key(name).rstrip(")").partition("(")
        words = equipment(tag.rstrip("0123456789-."))
        is_passive = code == "0" and words.endswith(("alarm", "relief valve", "safety valve"))
        return name_key(name) in failures or code in ("fd", "ig") or is_passive

    return [
        (event, cause)
        for event, formula in model.causes.items()
        if DEVIATION.fullmatch(name_key(event))
        for cause in _alone(formula)
        if is_failure(cause)
    ]


def _alone(formula: Formula) -> list[str]:
    found, queue = [], [formula]
    for part in queue:
        if isinstance(part, str):
            found.append(part)
        elif part.op is Op.OR:
            queue += part.inputs
    return found
