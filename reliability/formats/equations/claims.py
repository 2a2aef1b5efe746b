"""Which generic set a primary event belongs to."""

from collections.abc import Iterable, Sequence

from reliability.logic.names import name_key
from reliability.logic.sets import GenericSet


class Claims:
    """Finds the claims of the highest rank on an event.

    The ranks: the study's names, the databank's names, the study's patterns, the databank's.
    """

    def __init__(self, sets: Sequence[GenericSet], own: Sequence[tuple[str, str]]) -> None:
        by_name = {name_key(each.name): each for each in reversed(sets)}
        self.known = set(by_name)
        # A set that the databank lacks still holds its claim: no lower rank steps in unseen.
        study = [(text, by_name.get(name_key(name)) or GenericSet(name)) for text, name in own]
        databank = [(text, each) for each in sets for text in each.events]
        self._ranks = [
            _Rank(claim for claim in claims if ("*" in name_key(claim[0])) == patterns)
            for patterns in (False, True)
            for claims in (study, databank)
        ]

    def on(self, event: str) -> list[tuple[str, GenericSet]]:
        """The name or pattern, and the set, for each different set that claims the event."""
        key = name_key(event)
        for rank in self._ranks:
            if found := rank.matches(key):
                return list({id(each): (text, each) for text, each in found}.values())
        return []


class _Rank:
    """Patterns are indexed by their two ends, so a large databank does not slow a large study."""

    def __init__(self, claims: Iterable[tuple[str, GenericSet]]) -> None:
        self._names: dict[str, list[tuple[str, GenericSet]]] = {}
        self._patterns: dict[tuple[str, str], list[tuple[list[str], str, GenericSet]]] = {}
        for text, each in claims:
            first, *rest = name_key(text).split("*")
            if rest:
                self._patterns.setdefault((first, rest[-1]), []).append((rest[:-1], text, each))
            else:
                self._names.setdefault(first, []).append((text, each))
        self._shapes = sorted({(len(first), len(last)) for first, last in self._patterns})

    def matches(self, key: str) -> list[tuple[str, GenericSet]]:
        if not self._shapes:
            return self._names.get(key, [])
        size = len(key)
        return [
            (text, each)
            for head, tail in self._shapes
            if head + tail <= size
            for middle, text, each in self._patterns.get((key[:head], key[size - tail :]), ())
            if _holds_in_order(key[head : size - tail], middle)
        ]


def _holds_in_order(text: str, parts: list[str]) -> bool:
    for part in parts:
        if part not in text:
            return False
        text = text[text.index(part) + len(part) :]
    return True
