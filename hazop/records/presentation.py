"""Differences between records, put into words."""

import re
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from typing import Any

from hazop.records.history import Difference
from hazop.records.registry import KINDS
from hazop.records.serializers import Data

LONGEST = 600

# Stretches of text, each with whether the other side lacks it.
Marked = list[tuple[str, bool]]


@dataclass
class Wording:
    verb: str
    title: str
    summary: str
    # The name of a field, and its text before and after.
    fields: list[tuple[str, Marked, Marked]] = field(default_factory=list)


def word(difference: Difference) -> Wording:
    kind = KINDS.get(difference.kind)
    record: Data = difference.after or difference.before or {}
    title = kind.title if kind else difference.kind
    summary = _text(kind.describe(record) if kind else record.get("name"))
    if not (difference.before and difference.after):
        return Wording("added" if difference.after else "deleted", title, summary)
    fields = [
        (name.replace("_", " "), *_marked(difference.before[name], difference.after[name]))
        for name in difference.fields
        if name != "position"
    ]
    if difference.fields == ["text"] and summary == _text(record["text"]):
        return Wording("changed", title, "", [("", *fields[0][1:])])
    return Wording(
        "moved" if difference.fields == ["position"] else "changed", title, summary, fields
    )


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        value = ", ".join(map(_text, value))
    if isinstance(value, dict):
        value = "; ".join(f"{name}: {_text(part)}" for name, part in value.items())
    text = "(empty)" if value in (None, "") else str(value)
    return text if len(text) <= LONGEST else text[:LONGEST] + "…"


def _marked(before: Any, after: Any) -> tuple[Marked, Marked]:
    if isinstance(before, str) and isinstance(after, str) and before.count("\n") > 3:
        # Of a long text, only the lines that differ.
        sides = [text.split("\n") for text in (before, after)]
        before, after = (
            " ¶ ".join(line.strip() for line in side if line not in other)
            for side, other in zip(sides, map(set, sides[::-1]), strict=True)
        )
    old, new = (re.findall(r"[\w.]+|.", _text(value), re.DOTALL) for value in (before, after))
    runs = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return (
        [("".join(old[a:b]), tag != "equal") for tag, a, b, _, _ in runs if a < b],
        [("".join(new[a:b]), tag != "equal") for tag, _, _, a, b in runs if a < b],
    )
