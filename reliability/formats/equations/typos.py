"""Names that are probably mistyped.

Near words are found once, in the study's vocabulary, and near names then by looking them up.
Digits are never swapped for digits, nor one known prefix for another: LT1 and PT2 are both meant.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

from reliability.formats.codes import equipment
from reliability.logic.names import name_key

_WORD = re.compile(r"[^\W\d_]{2,30}+")
_TAG = re.compile(r"([a-z]++)-?(\d[\w.-]*+)?(\(.+\))")
_BARE_CODE = re.compile(r"[1-7]{2}\d?|-?1|0|fd|fs|ig|bv|rv")
_LOOK_ALIKE = str.maketrans("oli", "011", "-_.+")
_MOST = 8


def find_typos(
    keys: Mapping[str, str], defined: Collection[str], uses: Mapping[str, int]
) -> Iterator[tuple[str, list[str]]]:
    """Each doubtful name, with the names that it may stand for.

    `keys` gives each name's `name_key`.
    `defined` holds the names with an equation or a value of their own. `uses` counts how often
    each stands as a cause. A name that is both defined and used is taken as meant.
    """
    doubtful = [name for name in keys if name not in defined or name not in uses]
    index = _Index(keys, lambda name: (name in defined, uses.get(name, 0)))
    for name in doubtful:
        key = keys[name]
        meant = (
            index.doubled(name, key)
            or index.without_brackets(key)
            or index.without_number(key)
            or index.look_alike(name, key)
            or index.misspelt(name)
        )
        if meant:
            yield name, meant[:3]


class _Index:
    def __init__(
        self, keys: Mapping[str, str], standing: Callable[[str], tuple[bool, int]]
    ) -> None:
        self.standing = standing
        self.names = {key: name for name, key in keys.items()}
        self.tags: dict[str, str] = {}
        self.numbered: dict[tuple[str, str], list[str]] = {}
        self.shapes: dict[str, list[str]] = {}
        shapes = "\n".join(keys.values()).translate(_LOOK_ALIKE).split("\n")
        for (name, key), shape in zip(keys.items(), shapes, strict=False):
            self.shapes.setdefault(shape, []).append(name)
            if key[-1] == ")" and (tag := _TAG.fullmatch(key)) and tag[2]:
                self.tags.setdefault(key[: tag.start(3)], name.partition("(")[0].strip())
                self.numbered.setdefault((tag[1], tag[3]), []).append(name)
                self.numbered.setdefault((tag[1], ""), []).append(name)
        words = dict.fromkeys(_WORD.findall("\n".join(keys).casefold()))
        self.near = _near_words(words)

    def doubled(self, name: str, key: str) -> list[str]:
        """N3N3(532)"""
        tag, bracket, code = key.partition("(")
        half = tag[: len(tag) // 2]
        if half * 2 != tag or not (half[:1].isalpha() and half[-1].isdigit()):
            return []
        single = half + bracket + code
        return [self.names.get(single) or half.upper() + "".join(name.partition("(")[1:])]

    def without_brackets(self, key: str) -> list[str]:
        """L123, beside L1(11)"""
        if not self.tags or "(" in key:
            return []
        return [
            f"{self.tags[key[:-size]]}({key[-size:].upper()})"
            for size in (3, 2, 1)
            if key[:-size] in self.tags and _BARE_CODE.fullmatch(key[-size:])
        ]

    def without_number(self, key: str) -> list[str]:
        """LCV(0) beside LCV2(0), and LVV(1) beside LCV1(1)"""
        if key[-1] != ")" or not (tag := _TAG.fullmatch(key)) or tag[2]:
            return []
        letters, code = tag[1], tag[3]
        if (letters, code) in self.numbered:
            return self.numbered[letters, code][:3]
        if equipment(letters):
            others = self.numbered.get((letters, ""), [])[:_MOST]
            return list(dict.fromkeys(each.partition("(")[0] + code.upper() for each in others))
        near = (word for word in self.near.get(letters, ()) if equipment(word))
        return [name for word in near for name in self.numbered.get((word, code), [])[:3]]

    def look_alike(self, name: str, key: str) -> list[str]:
        """V1(O) beside V1(0), and LT101(1) beside LT-101(1)"""
        shape = self.shapes[key.translate(_LOOK_ALIKE)]
        return [
            other
            for other in shape[:_MOST]
            if other != name and self._yields_to(name, other) and _confusable(key, name_key(other))
        ]

    def misspelt(self, name: str) -> list[str]:
        """PLC3(-1) beside PIC3(-1), and Pump (Tirp) beside Pump (Trip)"""
        folded = name.casefold()
        found = []
        for match in _WORD.finditer(folded) if self.near else ():
            word, before, after = match[0], folded[: match.start()], folded[match.end() :]
            is_prefix = not before and after.lstrip(" -")[:1].isdigit() and "(" in after
            for near in self.near.get(word, ()):
                other = self.names.get(name_key(before + near + after))
                if other is None:
                    continue
                if is_prefix and (equipment(word) or equipment(near)):
                    if not equipment(word):
                        found.append(other)
                elif _slip(word, near) and self._yields_to(name, other):
                    found.append(other)
        return found

    def _yields_to(self, name: str, other: str) -> bool:
        """Of two near names, doubt the one with less behind it. Two tops are both meant."""
        mine, theirs = self.standing(name), self.standing(other)
        return mine < theirs or (mine == theirs and not mine[0] and name > other)


def _confusable(key: str, other: str) -> bool:
    """Not V1(1) and V1(-1), nor V1-11 and V11-1, nor two known prefixes."""
    if ("(-" in key) != ("(-" in other):
        return False
    one, two = _TAG.fullmatch(key), _TAG.fullmatch(other)
    if one and two and one[1] != two[1] and equipment(one[1]) and equipment(two[1]):
        return False
    digits, other_digits = re.findall(r"\d+", key), re.findall(r"\d+", other)
    if "".join(digits) == "".join(other_digits):
        return digits == other_digits
    return len(key) > 2


def _slip(word: str, near: str) -> bool:
    """Whether two near words differ by more than a last letter, which often names a train."""
    if max(len(word), len(near)) < 4:
        return False
    if near in (f"{word}s", word.removesuffix("s")):
        return True
    return word[:-1] not in (near, near[:-1]) and near[:-1] != word


def _near_words(words: Collection[str]) -> dict[str, list[str]]:
    """For each word, those with one letter changed, added or dropped, or two swapped."""
    near: dict[str, list[str]] = {}
    gapped: dict[tuple[str, str], list[str]] = {}

    def link(one: str, other: str) -> None:
        for word, neighbour in ((one, other), (other, one)):
            known = near.setdefault(word, [])
            if neighbour not in known and len(known) < 4 * _MOST:
                known.append(neighbour)

    for word in words:
        for i in range(len(word)):
            head, tail = word[:i], word[i + 1 :]
            alike = gapped.setdefault((head, tail), [])
            swapped = head + tail[:1] + word[i] + tail[1:]
            for other in (*alike[:_MOST], head + tail, swapped):
                if other != word and other in words:
                    link(word, other)
            alike.append(word)
    return near
