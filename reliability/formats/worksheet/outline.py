"""Grow the tree of nodes, deviations, causes and consequences from a sheet's entries."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from reliability.errors import Problem
from reliability.formats.dates import read_date
from reliability.formats.worksheet import cells as cell
from reliability.formats.worksheet.links import triple
from reliability.formats.worksheet.model import (
    Cause,
    Consequence,
    Deviation,
    Node,
    Ranking,
    Recommendation,
    Safeguard,
)
from reliability.formats.worksheet.rows import Entry
from reliability.formats.worksheet.vocabulary import (
    FIELDS,
    NO_CAUSE,
    NOTHING,
    STAGES,
    split_deviation,
)
from reliability.logic.names import name_key

LEVELS = ("Node", "Deviation", "Cause", "Consequence")
AND = "\nAND "
_RANKINGS = tuple(f"{kind}_{stage}" for stage in STAGES for kind in ("severity", "likelihood"))
_DETAILS = ("safeguards", "safeguard_pfd", "recommendations", "owner", "due_date", "status")
_WORDS = ("guide_word", "parameter", "deviation")
_CAUSE = ("cause", "cause_event", "cause_node", "cause_guide_word", "cause_parameter")
_CONSEQUENCE = tuple(name.replace("cause", "consequence") for name in _CAUSE)
_OWN = (
    ("node", "design_intent"),
    (*_WORDS, "deviation_event"),
    (*_CAUSE, "frequency_per_year"),
    (*_CONSEQUENCE, *_RANKINGS),
)

T = TypeVar("T")


@dataclass(slots=True, eq=False)
class _Draft:
    """A record that later rows may still add to."""

    cells: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    extra: dict[str, str] = field(default_factory=dict)
    children: list["_Draft"] = field(default_factory=list)
    known: dict[Hashable, "_Draft"] = field(default_factory=dict)
    safeguards: list[Safeguard] = field(default_factory=list)
    recommendations: list[Recommendation] = field(default_factory=list)

    def child(self, key: Hashable, cells: dict[str, str], fixed: Iterable[str] = ()) -> "_Draft":
        """The child of this key, or a new one where the row contradicts a `fixed` field."""
        draft = self.known.get(key)
        if draft is None or not draft.agrees(cells, fixed):
            draft = self.known[key] = _Draft()
            self.children.append(draft)
        draft.cells = cells | draft.cells
        return draft

    def agrees(self, cells: dict[str, str], names: Iterable[str]) -> bool:
        return all(cells[n] == self.cells[n] for n in names if n in cells and n in self.cells)

    def keep(self, heading: str, text: str) -> None:
        self.extra[heading] = _joined(self.extra.get(heading, ""), text)


class Outline:
    """Takes the entries of one sheet after another, and gives the nodes."""

    def __init__(self) -> None:
        self.notes: list[Problem] = []
        self._root = _Draft()
        self._namesakes: dict[str, list[_Draft]] = {}

    def add_sheet(self, entries: Iterable[Entry], fields: Sequence[str]) -> None:
        self._fields = fields
        self._node: _Draft | None = None
        self._enter(None)
        for entry in entries:
            if entry.outline:
                self._add_outlined(entry)
            else:
                self._add(entry)

    def nodes(self) -> tuple[Node, ...]:
        return tuple(map(_node, self._root.children))

    def _enter(self, deviation: _Draft | None) -> None:
        self._deviation = deviation
        self._causes: list[_Draft] = []
        self._consequence: dict[str, str] = {}
        self._leaves: list[_Draft] = []

    def _add_outlined(self, entry: Entry) -> None:
        cells, depth = dict(entry.cells), len(entry.outline)
        no_cause = depth == 2 and bool(NO_CAUSE.fullmatch(cells.get("cause", "")))
        if no_cause:
            del cells["cause"]
        # What was typed into the exported row may reach deeper than its number.
        own = (*_OWN[:3], _OWN[3] + _DETAILS)
        depth = max(depth, *(n for n, names in enumerate(own, 1) if _pick(cells, names)), 0)
        path = [self._root]
        for level, number in enumerate((*entry.outline, 0, 0, 0)[:depth]):
            path.append(path[-1].child(number, _pick(cells, _OWN[level]), _OWN[level]))
        for heading, text in entry.extra.items():
            owner, own_heading = level_of(heading)
            if owner in LEVELS[:depth]:
                path[LEVELS.index(owner) + 1].keep(own_heading, text)
            else:
                path[-1].keep(heading, text)
        if path[1] is not self._node:
            self._node = path[1]
            self._namesakes.setdefault(name_key(path[1].cells.get("node", "")), []).append(path[1])
        self._enter(path[2] if depth > 1 else None)
        self._causes, self._leaves = path[3:4], path[-1:]
        if no_cause:
            path[2].values["no_credible_cause"] = True
        if depth > 2:
            self._add_frequency(path[3], entry)
        if depth > 3:
            self._add_details(path[4], entry)

    def _add(self, entry: Entry) -> None:
        cells = dict(entry.cells)
        node = self._find_node(cells)
        if _pick(cells, [name for names in (*_OWN[1:], _DETAILS) for name in names]):
            deviation = self._find_deviation(node, cells)
            self._find_causes(deviation, cells)
            for cause in self._causes:
                self._add_frequency(cause, entry)
            consequences = self._find_consequences(deviation, cells)
            for consequence in consequences:
                self._add_details(consequence, entry)
            self._leaves = consequences or self._causes or [deviation]
        for leaf in self._leaves or [node]:
            for heading, text in entry.extra.items():
                leaf.keep(heading, text)

    def _find_node(self, cells: dict[str, str]) -> _Draft:
        given = _pick(cells, ("node", "node_description"))
        if self._node:
            given = _pick(self._node.cells, ["node"]) | given

        def fits(node: _Draft) -> bool:
            stated = {"node": ""} | node.cells
            return all(name_key(stated.get(n, text)) == name_key(text) for n, text in given.items())

        namesakes = self._namesakes.setdefault(name_key(given.get("node", "")), [])
        node = next(filter(fits, filter(None, (self._node, *namesakes))), None)
        if node is None:
            namesakes.append(node := self._root.child(object(), {}))
        if node is not self._node:
            self._node = node
            self._enter(None)
        intent = _joined(node.cells.get("design_intent", ""), cells.get("design_intent", ""))
        node.cells = given | node.cells | {"design_intent": intent}
        return node

    def _find_deviation(self, node: _Draft, cells: dict[str, str]) -> _Draft:
        given, above = _pick(cells, _OWN[1]), self._deviation
        if above and given.items() <= above.cells.items():
            return above
        # A blank means "as above" until the first column that the row fills.
        for name in self._fields:
            if name in given:
                break
            if above and name in _WORDS[:2] and name in above.cells:
                given[name] = above.cells[name]
        guide_word, parameter, text = (given.get(name, "") for name in _WORDS)
        # Where causes refer to deviations by guide word and parameter, those alone identify one.
        by_words = "cause_guide_word" in self._fields and guide_word and parameter
        key = (name_key(guide_word), name_key(parameter), "" if by_words else name_key(text))
        deviation = node.child(key, given, ["deviation_event"])
        if deviation is not above:
            self._enter(deviation)
        if text and name_key(text) != name_key(deviation.cells["deviation"]):
            deviation.keep("Also worded as", text)
        if not {"guide_word", "parameter"} & {*self._fields, *given}:
            deviation.values["words"] = split_deviation(text)
        return deviation

    def _find_causes(self, deviation: _Draft, cells: dict[str, str]) -> None:
        text = cells.get("cause", "")
        if (answer := NO_CAUSE.fullmatch(text)) or NOTHING.fullmatch(text):
            del cells["cause"]
            self._causes = []
            if answer:
                deviation.values["no_credible_cause"] = True
                if answer["reason"]:
                    deviation.keep("Why no cause", text)
            for name in ("consequence", "safeguards", "recommendations"):
                if NOTHING.fullmatch(cells.get(name, "")):
                    del cells[name]
        given = _pick(cells, _OWN[2])
        if not given:
            return
        texts = cell.bullets(given.get("cause", "")) or [""]
        if list(given) == ["frequency_per_year"] and self._causes:
            texts = [cause.cells.get("cause", "") for cause in self._causes]
        self._causes = []
        for text in texts:
            own = given | {"cause": text}
            key = tuple(name_key(own.get(name, "")) for name in _CAUSE)
            self._causes.append(deviation.child(key, own, ["frequency_per_year"]))

    def _find_consequences(self, deviation: _Draft, cells: dict[str, str]) -> list[_Draft]:
        given, order = (
            _pick(cells, _OWN[3]),
            [n for n in self._fields if n in _CAUSE + _CONSEQUENCE],
        )
        if _pick(given, _CONSEQUENCE):
            self._consequence = given
        elif order[:1] == ["consequence"]:
            # The sheet lists causes under their consequence, so a blank is as above.
            ranked = [name for name in _RANKINGS if name.startswith("severity")]
            given = _pick(self._consequence, (*_CONSEQUENCE, *ranked)) | given
        if not given and not _pick(cells, _DETAILS):
            return []
        self._causes = self._causes or [deviation.child(None, {})]
        text = given.get("consequence", "")
        # One ranking for a list of consequences is for the worst of them, so the list stays whole.
        texts = [text] if _pick(given, _RANKINGS) else cell.bullets(text) or [""]
        found = []
        for cause in self._causes:
            if _pick(given, _CONSEQUENCE) or not cause.children:
                owns = [given | {"consequence": text} for text in texts]
            else:
                latest = [one for one in cause.children if one in self._leaves]
                owns = [
                    _pick(one.cells, _CONSEQUENCE) | given for one in latest or cause.children[-1:]
                ]
            for own in owns:
                key = tuple(name_key(own.get(name, "")) for name in _CONSEQUENCE)
                found.append(cause.child(key, own, _RANKINGS))
        return found

    def _add_frequency(self, cause: _Draft, entry: Entry) -> None:
        name = "frequency_per_year"
        if text := entry.cells.get(name):
            value = self._read(cause, entry, name, cell.read_frequency, text, entry.decimal)
            cause.values["frequency"] = value

    def _add_details(self, consequence: _Draft, entry: Entry) -> None:
        safeguards = []
        for text, pfd in _table(consequence, entry, _DETAILS[:2]):
            value = self._read(
                consequence, entry, "safeguard_pfd", cell.read_pfd, pfd, entry.decimal
            )
            safeguards.append(Safeguard(text, value))
        recommendations = []
        for text, owner, due, status in _table(consequence, entry, _DETAILS[2:]):
            date = self._read(consequence, entry, "due_date", read_date, due, entry.day_first)
            recommendations.append(Recommendation(text, owner, date, status))
        consequence.safeguards += [one for one in safeguards if one not in consequence.safeguards]
        consequence.recommendations += [
            one for one in recommendations if one not in consequence.recommendations
        ]

    def _read(
        self, draft: _Draft, entry: Entry, name: str, read: Callable[..., T], text: str, how: object
    ) -> T | None:
        """A value that cannot be read is kept as text, with a warning."""
        if not text or NOTHING.fullmatch(text):
            return None
        try:
            return read(text, how)
        except ValueError as error:
            draft.keep(f"{FIELDS[name]} as written", text)
            message, hint = f"{FIELDS[name]}: {error}", "It is kept as text."
            problem = Problem("value", message, entry.place, hint, "warning")
            if problem not in self.notes[-10:]:
                self.notes.append(problem)
            return None


def level_of(heading: str) -> tuple[str, str]:
    """The level that an exported heading names, as "Cause type" and "Cause: Ref" do."""
    first, _, rest = heading.partition(" ")
    if first.removesuffix(":") not in LEVELS or not rest:
        return "", heading
    return (first[:-1], rest) if first.endswith(":") else (first, heading)


def _pick(cells: dict[str, str], names: Iterable[str]) -> dict[str, str]:
    return {name: cells[name] for name in names if name in cells}


def _joined(kept: str, text: str) -> str:
    return kept if not text or f"\n{text}\n" in f"\n{kept}\n" else f"{kept}\n{text}".lstrip("\n")


def _table(draft: _Draft, entry: Entry, names: Sequence[str]) -> list[tuple[str, ...]]:
    """The items of the first field, each with its share of the cells beside it."""
    first, *others = (entry.cells.get(name, "") for name in names)
    texts = cell.numbered(first)
    if not entry.outline:
        listed = cell.items(first)
        numbers = texts if len(texts) == len(listed) else range(1, len(listed) + 1)
        pairs = zip(numbers, listed, strict=True)
        texts = {number: text for number, text in pairs if not NOTHING.fullmatch(text)}
    columns = [texts]
    for name, text in zip(names[1:], others, strict=True):
        shares = cell.numbered(text) if entry.outline else _shares(name, text, list(texts))
        if text and not (shares and shares.keys() <= texts.keys()) and not NOTHING.fullmatch(text):
            draft.keep(f"{FIELDS[name]} as written", text)
        columns.append(shares)
    return [tuple(column.get(number, "") for column in columns) for number in texts]


def _shares(name: str, text: str, numbers: list[int]) -> dict[int, str]:
    shares, lines = cell.numbered(text), cell.items(text)
    if len(numbers) > 1 and shares != {1: text} and shares.keys() <= set(numbers):
        return shares
    if len(lines) == len(numbers):
        return dict(zip(numbers, lines, strict=True))
    # One owner serves every action, but one PFD must not be credited twice.
    return {} if name == "safeguard_pfd" else dict.fromkeys(numbers, text)


def _node(draft: _Draft) -> Node:
    get = draft.cells.get
    name = f"{get('node', '')} {get('node_description', '')}".strip()
    deviations = tuple(map(_deviation, draft.children))
    return Node(name, get("design_intent", ""), deviations, draft.extra)


def _deviation(draft: _Draft) -> Deviation:
    guide_word, parameter, text, event = (draft.cells.get(name, "") for name in _OWN[1])
    guide_word, parameter = draft.values.get("words", (guide_word, parameter))
    causes, answered = tuple(map(_cause, draft.children)), "no_credible_cause" in draft.values
    return Deviation(guide_word, parameter, text, causes, answered, event, draft.extra)


def _cause(draft: _Draft) -> Cause:
    events = tuple(filter(None, map(str.strip, draft.cells.get("cause_event", "").split(AND))))
    consequences = tuple(map(_consequence, draft.children))
    text, extra = _with_triple(draft, "cause")
    return Cause(text, events, draft.values.get("frequency"), consequences, extra)


def _consequence(draft: _Draft) -> Consequence:
    get = draft.cells.get
    before, after, final = (
        Ranking(get(f"severity_{stage}", ""), get(f"likelihood_{stage}", "")) for stage in STAGES
    )
    text, extra = _with_triple(draft, "consequence")
    details = tuple(draft.safeguards), tuple(draft.recommendations)
    return Consequence(text, before, after, final, *details, get("consequence_event", ""), extra)


def _with_triple(draft: _Draft, level: str) -> tuple[str, dict[str, str]]:
    """The node, guide word and parameter that a row gives wait in `extra` for `links`."""
    given = {FIELDS[name]: draft.cells[name] for name in triple(level) if name in draft.cells}
    return draft.cells.get(level) or " ".join(given.values()), draft.extra | given
