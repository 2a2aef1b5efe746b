"""What can be found, and how well it answers a query. No database here, so all of them agree."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from reliability.logic.names import name_key, plain

# In the order in which equally good hits are listed: one of them, and many.
KINDS = {
    "study": ("Study", "Studies"),
    "event": ("Event", "Events"),
    "action": ("Action", "Actions"),
    "deviation": ("Deviation", "Deviations"),
    "consequence": ("Consequence", "Consequences"),
    "model": ("Model", "Models"),
    "databank": ("Databank", "Databanks"),
    "set": ("Generic set", "Generic sets"),
    "help": ("Manual", "Manual"),
}
# From the best to the worst.
NAME, START_OF_NAME, PHRASE, IN_NAME, WORDS, IN_BODY, WITH_PLACE = range(7)
SHORT = 2  # a word of no more letters than this must start a word
EXCERPT = 160

_ACCENTS = re.compile("[\u0300-\u036f]")


def fold(text: str) -> str:
    """Without case, accents or typography, and with one space before each word."""
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", plain(text)))
    return " " + " ".join(text.casefold().split())


class Entry(NamedTuple):
    kind: str
    title: str
    words: str
    # Its address; or, if it ends in "=", the start of one that its title completes.
    url: str
    body: str
    key: str
    shown: str
    whole: str


def entry(kind: str, title: str, words: str, url: str, body: str = "") -> Entry:
    """`body` is searched but not shown, unless there are no `words`."""
    shown = fold(f"{title} {words}")
    whole = shown + fold(body) if body else shown
    return Entry(kind, title, words, url, body, name_key(fold(title)), shown, whole)


@dataclass(frozen=True)
class Query:
    key: str
    phrase: str
    words: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> "Query":
        phrase = fold(text)
        words = (word if len(word) > SHORT else f" {word}" for word in phrase.split())
        return cls(name_key(phrase), phrase, tuple(dict.fromkeys(words)))

    def ranks(self, entries: Iterable[Entry], place: str = "") -> Iterator[tuple[int, Entry]]:
        """Those that match. Some of the words may be in the name of their `place` instead."""
        place = fold(place)
        needed = [word for word in self.words if word not in place] or self.words
        longest = max(needed, key=len)
        for found in entries:
            if self.key in found.key or (
                longest in found.whole and all(word in found.whole for word in needed)
            ):
                yield self._rank(found), found

    def _rank(self, found: Entry) -> int:
        if found.key.startswith(self.key):
            return NAME if found.key == self.key else START_OF_NAME
        if self.phrase in found.shown:
            return PHRASE
        if self.key in found.key:
            return IN_NAME
        if all(word in found.shown for word in self.words):
            return WORDS
        return IN_BODY if all(word in found.whole for word in self.words) else WITH_PLACE

    def excerpt(self, body: str) -> str:
        """The part of a long text where the query's words are."""
        text = " ".join(body.split())
        folded = fold(text)
        places = (folded.find(sought) for sought in (self.phrase, *self.words))
        first = next((place for place in places if place >= 0), 0)
        start = text.rfind(" ", 0, max(0, first - EXCERPT // 4)) + 1
        rest = text[start:]
        cut = rest if len(rest) <= EXCERPT else rest[:EXCERPT].rsplit(" ", 1)[0] + " …"
        return f"… {cut}" if start else cut
