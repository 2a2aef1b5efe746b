"""Shared supports, and the verification of redundancy and of safety classes."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from reliability.errors import Problem
from reliability.mfm.model import FlowModel

__all__ = ["Finding", "verify"]

MOST_FINDINGS = 100  # of each check
_NAMED = 5


@dataclass(frozen=True)
class Finding:
    """Each of the `paths` leads from the `subject` down to the offending `support`."""

    check: str
    subject: str
    support: str
    message: str
    paths: list[list[str]]

    def problem(self, model: FlowModel) -> Problem:
        hint = "; ".join(" → ".join(path) for path in self.paths) + "."
        return Problem(self.check, self.message, model.place(self.subject), hint, "warning")


class Sharing:
    """Which supports each object reaches in two ways. A set of them is the bits of an int."""

    def __init__(self, model: FlowModel) -> None:
        self._forks: list[str] = []
        self._below: dict[str, int] = {}
        self._twice: dict[str, int] = {}
        for group in model.groups:
            supports = [s for name in group for s in model.items[name].supports if s in self._below]
            below, twice = self._overlap(supports)
            twice = self._highest(twice)
            for support in supports:
                twice |= self._twice[support]
            for name in group:
                if len(model.users[name]) > 1:
                    below |= 1 << len(self._forks)
                    self._forks.append(name)
            for name in group:
                self._below[name], self._twice[name] = below, twice

    def counted_twice(self, name: str) -> Iterator[str]:
        """The supports that the product rules count more than once, nearest first."""
        return self._names(self._twice[name])

    def common_to(self, names: tuple[str, ...]) -> Iterator[str]:
        """The nearest supports of two or more of some objects."""
        return self._names(self._highest(self._overlap(list(names))[1]))

    def _overlap(self, names: list[str]) -> tuple[int, int]:
        once = twice = 0
        for name in names:
            twice |= once & self._below[name]
            once |= self._below[name]
        return once, twice

    def _highest(self, bits: int) -> int:
        kept = 0
        while bits:
            kept |= 1 << (top := bits.bit_length() - 1)
            bits &= ~self._below[self._forks[top]]
        return kept

    def _names(self, bits: int) -> Iterator[str]:
        while bits:
            yield self._forks[top := bits.bit_length() - 1]
            bits ^= 1 << top


def shared_supports(sharing: Sharing, name: str, losses: Mapping[str, float]) -> list[str]:
    """A support that never fails makes no difference, and is left out."""
    return list(islice((each for each in sharing.counted_twice(name) if losses[each]), _NAMED))


def verify(model: FlowModel) -> list[Finding]:
    """Redundant networks that rest on a common support, and classes that rest on lower ones."""
    return [*islice(_redundancy(model), MOST_FINDINGS), *islice(_classes(model), MOST_FINDINGS)]


def _redundancy(model: FlowModel) -> Iterator[Finding]:
    sharing = Sharing(model)
    for goal in model.goals:
        item = model.items[goal]
        for support in sharing.common_to(item.options):
            reached = walk([support], model.users.__getitem__, goal.__eq__)
            networks = [network for network in item.options if network in reached]
            if len(networks) < 2:
                continue
            root = model.items[support]
            # A goal is only a purpose: the equipment to look at is its network.
            means = [each for each in root.rests_on if model.items[each].kind == "network"]
            tail = means if len(means) == 1 else []
            defeats = len(item.options) - len(networks) < item.needs
            message = (
                f"The redundancy of {goal} is compromised: {' and '.join(networks)} rest on "
                f"{support}{f' (network {tail[0]})' if tail else ''}, whose loss "
                f"{'alone defeats the goal' if defeats else 'takes them together'}."
            )
            paths = [[goal, *path_back(reached, network), *tail] for network in networks]
            yield Finding("redundancy", goal, support, message, paths)


def _classes(model: FlowModel) -> Iterator[Finding]:
    def own(name: str) -> int | None:
        item = model.items[name]
        return None if item.kind == "manager" else item.entry.safety_class

    def stops(name: str) -> bool:
        """A function without a class has its network's, and a goal without one is passed over."""
        return own(name) is not None or model.items[name].kind == "network"

    for subject in model.items:
        if (held := own(subject)) is None:
            continue
        reached = walk([subject], lambda name: model.items[name].supports, stops)
        for support in filter(stops, reached):
            if (found := own(support)) is None or found > held:
                lower = f"is of class {found}" if found else "has no class"
                message = f"{subject}, of safety class {held}, rests on {support}, which {lower}."
                path = path_back(reached, support)[::-1]
                yield Finding("safety-class", subject, support, message, [path])


def walk(
    starts: Iterable[str], onward: Callable[[str], Sequence[str]], stops: Callable[[str], bool]
) -> dict[str, str | None]:
    """All that can be reached, each with the object before it on a shortest path."""
    came_from: dict[str, str | None] = dict.fromkeys(starts)
    queue = list(came_from)
    for name in queue:
        for other in onward(name):
            if other not in came_from:
                came_from[other] = name
                queue += [] if stops(other) else [other]
    return came_from


def path_back(came_from: Mapping[str, str | None], name: str) -> list[str]:
    path = [name]
    while (before := came_from[path[-1]]) is not None:
        path.append(before)
    return path
