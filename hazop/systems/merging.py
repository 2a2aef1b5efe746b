"""Two people's edits of one text, joined line by line."""

from difflib import Match, SequenceMatcher
from typing import NamedTuple


class Clash(NamedTuple):
    line: int  # in my text, from 1
    mine: str
    theirs: str


class _Hunk(NamedTuple):
    start: int
    end: int
    lines: tuple[str, ...]
    is_mine: bool


class _Matcher(SequenceMatcher):
    """Matching can take the square of a text's length. Past some work, the rest is one change."""

    work = 2_000_000

    def find_longest_match(
        self, alo: int = 0, ahi: int | None = None, blo: int = 0, bhi: int | None = None
    ) -> Match:
        lines, places = self.a[alo:ahi], self.b2j  # type: ignore[attr-defined]
        if self.work > 0:
            self.work -= sum(1 + len(places.get(line, ())) for line in lines)
        return (
            super().find_longest_match(alo, ahi, blo, bhi) if self.work > 0 else Match(alo, blo, 0)
        )


def merge(base: str, mine: str, theirs: str, prefer: str = "mine") -> tuple[str, list[Clash]]:
    """The joined text, and the places that both changed, where it holds what `prefer` names.

    >>> merge("a\\nb\\n", "A\\nb\\n", "a\\nB\\n")
    ('A\\nB\\n', [])
    """
    if theirs in (base, mine) or mine == base:
        return theirs if mine == base else mine, []
    old = base.split("\n")
    hunks = sorted([*_hunks(old, mine, True), *_hunks(old, theirs, False)], key=_order)
    lines: list[str] = []
    clashes = []
    at = shift = 0
    for group in _overlapping(hunks):
        start, end = group[0].start, max(hunk.end for hunk in group)
        own, other = (_side(old, start, end, group, is_mine) for is_mine in (True, False))
        if len({hunk.is_mine for hunk in group}) == 1 or own == other:
            chosen = own if group[0].is_mine else other
        elif start == end:
            chosen = other + own
        else:
            clashes.append(Clash(start + shift + 1, "\n".join(own), "\n".join(other)))
            chosen = own if prefer == "mine" else other
        lines += old[at:start] + chosen
        at, shift = end, shift + len(own) - (end - start)
    return "\n".join(lines + old[at:]), clashes


def _order(hunk: _Hunk) -> tuple[int, int]:
    return hunk.start, hunk.end


def _hunks(old: list[str], text: str, is_mine: bool) -> list[_Hunk]:
    new = text.split("\n")
    # The ends that are alike are cut off first: the matcher is slow on long texts.
    most = min(len(old), len(new))
    head = next((i for i in range(most) if old[i] != new[i]), most)
    tail = next((i for i in range(most - head) if old[~i] != new[~i]), most - head)
    was, now = old[head : len(old) - tail], new[head : len(new) - tail]
    hunks = []
    for tag, a, b, c, d in _Matcher(None, was, now).get_opcodes():
        if tag == "replace" and b - a == d - c:
            hunks += [
                _Hunk(head + a + i, head + a + i + 1, (now[c + i],), is_mine) for i in range(b - a)
            ]
        elif tag != "equal":
            hunks.append(_Hunk(head + a, head + b, tuple(now[c:d]), is_mine))
    return hunks


def _overlapping(hunks: list[_Hunk]) -> list[list[_Hunk]]:
    groups: list[list[_Hunk]] = []
    end = -1
    for hunk in hunks:
        if groups and (hunk.start < end or _order(hunk) == _order(groups[-1][-1])):
            groups[-1].append(hunk)
        else:
            groups.append([hunk])
        end = max(end, hunk.end)
    return groups


def _side(old: list[str], start: int, end: int, group: list[_Hunk], is_mine: bool) -> list[str]:
    lines: list[str] = []
    for hunk in group:
        if hunk.is_mine == is_mine:
            lines += [*old[start : hunk.start], *hunk.lines]
            start = hunk.end
    return lines + old[start:end]
