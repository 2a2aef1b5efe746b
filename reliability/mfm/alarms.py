"""Alarm analysis: which alarms are primary, and which others explain."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from reliability.mfm.model import FlowModel, components
from reliability.mfm.propagation import lost_through

__all__ = ["RULES", "Alarm", "Verdict", "analyse_alarms"]

FAILED, OUT = "failed", "out_of_service"
_LOST = "lost"

_CARRIER, _BALANCE = ("transport", "barrier"), ("balance",)
_GIVER, _TAKER = ("source", "storage"), ("storage", "sink")


class Rule(NamedTuple):
    """An alarm at one of `types` explains the alarm `effect` at a neighbour that lies `way`."""

    types: tuple[str, ...]
    word: str
    way: str
    neighbours: tuple[str, ...]
    effect: str


# Each follows from conservation. docs/flow-models.md has the same table in words.
RULES = (
    Rule(("transport",), "low", "upstream", _GIVER, "high"),
    Rule(("transport",), "low", "downstream", _TAKER, "low"),
    Rule(("transport",), "low", "upstream", _BALANCE, "low"),
    Rule(("transport",), "low", "downstream", _BALANCE, "low"),
    Rule(("transport",), "low", "beside", ("transport",), "high"),
    Rule(_CARRIER, "high", "upstream", _GIVER, "low"),
    Rule(_CARRIER, "high", "downstream", _TAKER, "high"),
    Rule(_CARRIER, "high", "upstream", _BALANCE, "high"),
    Rule(_CARRIER, "high", "downstream", _BALANCE, "high"),
    Rule(_CARRIER, "high", "beside", ("transport",), "low"),
    Rule(_GIVER, "low", "downstream", ("transport",), "low"),
    Rule(_TAKER, "high", "upstream", ("transport",), "low"),
    Rule(_BALANCE, "low", "upstream", ("transport",), "low"),
    Rule(_BALANCE, "low", "downstream", ("transport",), "low"),
    Rule(_BALANCE, "high", "upstream", ("transport",), "high"),
    Rule(_BALANCE, "high", "downstream", ("transport",), "high"),
    Rule(_BALANCE, "leak", "upstream", ("transport",), "high"),
    Rule(_BALANCE, "leak", "downstream", ("transport",), "low"),
)


def failure_alarm(kind: str) -> str:
    """How a function of some type shows that it has stopped."""
    return "high" if kind in ("barrier", "sink") else "low"


class Alarm(NamedTuple):
    """`word` is low, high or leak; or the state failed or out_of_service."""

    function: str
    word: str


class _Sign(NamedTuple):
    """An alarm, or what is inferred where none could show. An inference keeps going one way."""

    function: str
    word: str
    way: str = ""


@dataclass(frozen=True)
class Verdict:
    """For a consequence, `path` leads from the function of its `primary` alarm to its own."""

    primary: Alarm
    path: list[str]


@dataclass(frozen=True)
class Analysis:
    verdicts: dict[Alarm, Verdict]
    # The functions at which a fault would now pass for a consequence.
    masked: frozenset[str]

    @property
    def primary(self) -> list[Alarm]:
        return [alarm for alarm, verdict in self.verdicts.items() if verdict.primary == alarm]

    @property
    def down(self) -> frozenset[str]:
        """The functions that are stated to be down, or have a primary alarm."""
        stated = (alarm for alarm in self.verdicts if alarm.word in (FAILED, OUT))
        return frozenset(alarm.function for alarm in (*stated, *self.primary))


def analyse_alarms(
    model: FlowModel, since: Mapping[Alarm, float], measured: Collection[str]
) -> Analysis:
    """Takes the time at which each present alarm began, and the functions that can raise one.

    An explanation passes through balances and through functions that are not `measured`.
    """
    graph = _Graph(model, since, measured)
    signs = graph.signs
    causes: dict[str, list[str]] = {str(i): [] for i in range(len(signs))}
    for i, effects in enumerate(graph.effects):
        for effect in effects:
            causes[str(effect)].append(str(i))
    first = []
    for group in components(causes):
        members = set(group)
        if all(cause in members for member in group for cause in causes[member]):
            # Alarms are numbered by time, and before all that is inferred.
            first.append(min(map(int, group)))
    came_from: dict[int, int | None] = dict.fromkeys(queue := sorted(first))
    for i in queue:
        for effect in graph.effects[i]:
            if effect not in came_from:
                came_from[effect] = i
                queue.append(effect)
    verdicts = {}
    for i, alarm in enumerate(graph.alarms):
        path = [i]
        while (before := came_from[path[-1]]) is not None:
            path.append(before)
        names = list(dict.fromkeys(signs[j].function for j in reversed(path)))
        verdicts[alarm] = Verdict(graph.alarms[path[-1]], names)
    return Analysis(verdicts, frozenset(graph.masked))


class _Graph:
    """All that the alarms explain, as the numbers of each sign's `effects`."""

    def __init__(
        self, model: FlowModel, since: Mapping[Alarm, float], measured: Collection[str]
    ) -> None:
        self.model, self.measured = model, measured
        self.alarms = sorted(since, key=lambda a: (since[a], model.level[a.function], a.word))
        self.words: dict[str, list[str]] = {}
        for function, word in self.alarms:
            self.words.setdefault(function, []).append(word)
        self.masked = set(self.words)
        self.lost = lost_through(model, self.words)
        self.signs = [_Sign(*alarm) for alarm in self.alarms]
        self.effects: list[list[int]] = []
        number = {sign: i for i, sign in enumerate(self.signs)}
        for sign in self.signs:
            found = list(dict.fromkeys(self._effects(sign)))
            for effect in found:
                if effect not in number:
                    number[effect] = len(self.signs)
                    self.signs.append(effect)
            self.effects.append([number[effect] for effect in found])

    def _effects(self, sign: _Sign) -> Iterator[_Sign]:
        name, word, way = sign
        if word == _LOST:
            yield from self._upward(name)
            return
        kind = self.model.items[name].type
        if not way:
            yield _Sign(name, _LOST)
        if word in (FAILED, OUT):
            yield from self._own_alarms(name, word)
            word = failure_alarm(kind)
        elif word == "leak" and kind != "balance":
            word = "high" if kind == "barrier" else "low"
        for rule in RULES:
            if kind in rule.types and word == rule.word and way in ("", "both", rule.way):
                for other in self._neighbours(name, rule.way):
                    if self.model.items[other].type in rule.neighbours:
                        yield from self._at(other, rule.effect, rule.way)

    def _neighbours(self, name: str, way: str) -> list[str]:
        items = self.model.items
        if way != "beside":
            return getattr(items[name], way)
        forks = (items[fork] for fork in items[name].upstream if items[fork].type == "balance")
        return [other for fork in forks for other in fork.downstream if other != name]

    def _at(self, name: str, word: str, way: str) -> Iterator[_Sign]:
        kind = self.model.items[name].type
        if word == failure_alarm(kind):
            self.masked.add(name)
        if word in self.words.get(name, ()):
            yield _Sign(name, word)
        elif kind == "balance" or name not in self.measured:
            yield _Sign(name, word, "downstream" if way == "beside" else way)

    def _upward(self, name: str) -> Iterator[_Sign]:
        for user in filter(self.lost.__contains__, self.model.users[name]):
            yield _Sign(user, _LOST)
            if (item := self.model.items[user]).kind == "function":
                yield from self._own_alarms(user, "")
                yield from self._at(user, failure_alarm(item.type), "both")

    def _own_alarms(self, name: str, but: str) -> Iterator[_Sign]:
        """Nothing explains that a function was taken out of service."""
        return (_Sign(name, word) for word in self.words.get(name, ()) if word not in (OUT, but))
