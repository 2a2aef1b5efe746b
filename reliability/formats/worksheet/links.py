"""Link the causes and consequences that are themselves deviations."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import replace

from reliability.errors import Place, Problem
from reliability.formats.tables import heading_key
from reliability.formats.worksheet.model import Cause, Consequence, Deviation, Node, Worksheet
from reliability.formats.worksheet.vocabulary import FIELDS, standard_guide_word
from reliability.logic.names import name_key, plain

_SEE = re.compile(
    r"\b(?:see|refer to|ref|deviation|siehe|vgl|wie)\b[.:]?\s*(?:deviation|item|ref|no|nr)?[.:]?\s*"
    r"#?([a-z]{0,3}-?\d+(?:[.-]\d+)*)(?=\s*(?:\)|\.?$))",
    re.IGNORECASE,
)
_AND = re.compile(r"\s+(?:and|und|&)\s+", re.IGNORECASE)

Position = tuple[int, int]  # of a node, and of a deviation within it


def triple(level: str) -> tuple[str, ...]:
    """The fields in which a cause or a consequence names a deviation."""
    return tuple(f"{level}_{part}" for part in ("node", "guide_word", "parameter"))


def event_name(node: str, words: str, taken: Callable[[str], bool]) -> str:
    """A name such as `Tank (High level)`, with a number if that is taken."""
    place, state = _plain_words(node, 40) or "Node", _plain_words(words, 60) or "event"
    place = place if place[0].isalpha() else f"Node {place}"
    name, count = f"{place} ({state})", 1
    while taken(name):
        count += 1
        name = f"{place} ({state} {count})"
    return name


class EventNames:
    """Makes names that the equation language can read, and that no other event has."""

    def __init__(self, worksheet: Worksheet) -> None:
        deviations = [deviation for _, deviation in worksheet.deviations()]
        given = [deviation.event for deviation in deviations]
        causes = [cause for one in deviations for cause in one.causes]
        given += [one.event for cause in causes for one in cause.consequences]
        given += [event for cause in causes for event in cause.events]
        self._taken = set(map(name_key, given))

    def new(self, node: str, words: str) -> str:
        name = event_name(node, words, lambda name: name_key(name) in self._taken)
        self._taken.add(name_key(name))
        return name

    def of(self, node: Node, deviation: Deviation) -> str:
        both = deviation.guide_word and deviation.parameter
        words = f"{deviation.guide_word} {deviation.parameter}" if both else deviation.words
        return deviation.event or self.new(node.name, words)


def link(
    worksheet: Worksheet, references: Collection[str], file: str
) -> tuple[Worksheet, list[Problem]]:
    """Link by node, guide word and parameter; by "see 2.10"; or by a deviation's own words.

    `references` are the headings under which `extra` holds the rows' references.
    """
    linker = _Linker(worksheet, references, file)
    causes = {
        (n, d): tuple(linker.cause(cause, (n, d)) for cause in deviation.causes)
        for n, node in enumerate(worksheet.nodes)
        for d, deviation in enumerate(node.deviations)
    }
    nodes = []
    for n, node in enumerate(worksheet.nodes):
        deviations = (
            replace(one, causes=causes[n, d], event=linker.events.get((n, d), one.event))
            for d, one in enumerate(node.deviations)
        )
        nodes.append(replace(node, deviations=tuple(deviations)))
    return replace(worksheet, nodes=tuple(nodes)), linker.notes


def _plain_words(text: str, length: int) -> str:
    text = unicodedata.normalize("NFC", plain(text))
    # The vowel signs of Hindi or Thai belong to their words, though they are no letters.
    marks = "".join(sorted(each for each in set(text) if unicodedata.category(each)[0] == "M"))
    words = re.findall(rf"\w[\w{marks}]*(?:[-.]\w[\w{marks}]*)*", text)
    kept = " ".join(words)[: length + 1]
    return kept if len(kept) <= length else kept.rpartition(" ")[0] or kept[:length].rstrip("-.")


def _words_key(node: str, guide_word: str, parameter: str) -> Hashable:
    return (
        name_key(node),
        standard_guide_word(guide_word) or name_key(guide_word),
        name_key(parameter),
    )


def _text_key(text: str) -> str:
    """Keeps signs, unlike the key of a heading: "T > 80" is not "T < 80"."""
    return name_key(re.sub(r"\b(in|at|im|am)\b|[:,()]|\s[-–]\s|\.$", " ", text.casefold()))


class _Linker:
    def __init__(self, worksheet: Worksheet, references: Collection[str], file: str) -> None:
        self.events: dict[Hashable, str] = {}
        self.notes: list[Problem] = []
        self._nodes, self._names, self._file = worksheet.nodes, EventNames(worksheet), file
        self._index: dict[Hashable, set[Position]] = defaultdict(set)
        for n, node in enumerate(worksheet.nodes):
            for d, deviation in enumerate(node.deviations):
                for key in _keys(n, node, deviation, references):
                    self._index[key].add((n, d))

    def cause(self, cause: Cause, own: Position) -> Cause:
        events = cause.events
        if not events and (event := self._by_triple(cause, "cause", own)):
            events = (event,)
        if not events and (events := self._by_text(cause.text, own)):
            message = f'The cause "{cause.text}" is linked to {" and ".join(events)}.'
            self.notes.append(Problem("link", message, Place(self._file), severity="note"))
        consequences = tuple(
            replace(one, event=one.event or self._by_triple(one, "consequence", own))
            for one in cause.consequences
        )
        return replace(cause, events=events, consequences=consequences)

    def _event(self, position: Position) -> str:
        if position not in self.events:
            node = self._nodes[position[0]]
            self.events[position] = self._names.of(node, node.deviations[position[1]])
        return self.events[position]

    def _by_triple(self, record: Cause | Consequence, level: str, own: Position) -> str:
        node, guide_word, parameter = (record.extra.get(FIELDS[n], "") for n in triple(level))
        if not (guide_word and parameter):
            return ""
        node = node or self._nodes[own[0]].name
        key = _words_key(node, guide_word, parameter)
        if found := self._index.get(key):
            return self._event(min(found)) if len(found) == 1 and own not in found else ""
        # A deviation that has no row of its own is still one event, wherever it is named.
        if key not in self.events:
            self.events[key] = self._names.new(node, f"{guide_word} {parameter}")
        return self.events[key]

    def _by_text(self, text: str, own: Position) -> tuple[str, ...]:
        for parts in (_AND.split(text), [text]):
            found = [position for part in parts if (position := self._find(part, own))]
            if len(found) == len(parts):
                return tuple(dict.fromkeys(map(self._event, found)))
        return ()

    def _find(self, text: str, own: Position) -> Position | None:
        keys: list[Hashable] = [(own[0], _text_key(text)), _text_key(text)]
        # In "A and B (see 2.1)" the reference may cover B alone.
        if len(seen := _SEE.findall(text)) == 1 and not _AND.search(text):
            keys.append(("reference", seen[0].casefold()))
        found = next(filter(None, map(self._index.get, keys)), set())
        return min(found) if len(found) == 1 and own not in found else None


def _keys(
    index: int, node: Node, deviation: Deviation, references: Collection[str]
) -> Iterator[Hashable]:
    both = f"{deviation.guide_word} {deviation.parameter}"
    if deviation.guide_word and deviation.parameter:
        yield _words_key(node.name, deviation.guide_word, deviation.parameter)
    for words in filter(heading_key, {deviation.text, both if deviation.parameter else ""}):
        yield index, _text_key(words)
        yield _text_key(f"{words} {node.name}")
        yield _text_key(f"{node.name} {words}")
    # "High level" could be anywhere; "High level in T-101" names its place.
    if re.search(r"[A-Za-z]-?\d", deviation.text):
        yield _text_key(deviation.text)
    extras = [deviation.extra, *(cause.extra for cause in deviation.causes)]
    extras += [one.extra for cause in deviation.causes for one in cause.consequences]
    for extra in extras:
        for heading in references:
            for reference in extra.get(heading, "").splitlines():
                yield "reference", reference.casefold().rstrip(".")
