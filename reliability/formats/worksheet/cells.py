"""Lists and frequencies within one cell."""

import re
from collections.abc import Sequence

from reliability.formats.numbers import read_number

_SIGN = r"[•·▪■◦○●‣➢➤►✓\uf0a7\uf0b7]\s*|[-–—*]\s+"
_BULLET = re.compile(rf"\s*(?:{_SIGN}|\(?(?:\d{{1,3}}(?:\.\d+)*|[a-z])(?:\)\s*|\.\s+))")
_NUMBERED = re.compile(r"^(\d+)\. ", re.MULTILINE)
_INDENT = "\n    "
_PER_YEAR = re.compile(r"\s*(/|per|pro)?\s*(a|y|yrs?|years?|jahre?n?)\.?$", re.IGNORECASE)


def bullets(cell: str) -> list[str]:
    """The items of a bulleted or numbered list. Any other text is one item."""
    lines = re.sub(r"(?<=\S) +(?=[•▪●\uf0b7])", "\n", cell).split("\n")
    if not _BULLET.match(lines[0]) or sum(bool(_BULLET.match(line)) for line in lines) < 2:
        return [re.sub(rf"^(?:{_SIGN})(?=\w)", "", cell)] if cell else []
    items: list[str] = []
    for line in lines:
        if bullet := _BULLET.match(line):
            items.append(line[bullet.end() :])
        else:
            items[-1] += "\n" + line
    return [item.strip() for item in items if item.strip()]


def items(cell: str) -> list[str]:
    """The items of a cell that is a list in any case: bullets, or else a line each."""
    if len(found := bullets(cell)) != 1:
        return found
    lines = re.split(r"(?<![,:])\n+(?![a-z]+\b)", cell)
    return [item for line in lines for item in bullets(line.strip())]


def numbered(cell: str) -> dict[int, str]:
    """Read what `numbering` wrote."""
    if not _NUMBERED.match(cell):
        return {1: cell} if cell else {}
    parts = _NUMBERED.split(cell)[1:]
    found: dict[int, str] = {}
    for number, text in zip(map(int, parts[::2]), parts[1::2], strict=True):
        found[max(found) + 1 if number in found else number] = text.replace(_INDENT, "\n").strip()
    return found


def numbering(texts: Sequence[str]) -> str:
    """Several texts in one cell. The numbers tie an owner or a date to its recommendation."""
    if len(texts) == 1 and not _NUMBERED.match(texts[0]):
        return texts[0]
    lines = (f"{n}. " + text.replace("\n", _INDENT) for n, text in enumerate(texts, 1) if text)
    return "\n".join(lines)


def read_frequency(text: str, decimal: str | None) -> float:
    value = read_number(_PER_YEAR.sub("", text), decimal)
    if value < 0:
        raise ValueError(f'"{text}" is less than zero.')
    return value


def read_pfd(text: str, decimal: str | None) -> float:
    value = read_number(text, decimal)
    if not 0 <= value <= 1:
        raise ValueError(f'"{text}" is not between 0 and 1.')
    return value
