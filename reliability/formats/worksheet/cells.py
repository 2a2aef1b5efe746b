"""Lists, dates and frequencies within one cell."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Sequence

from reliability.formats.numbers import read_number

_SIGN = r"[•·▪■◦○●‣➢➤►✓\uf0a7\uf0b7]\s*|[-–—*]\s+"
_BULLET = re.compile(rf"\s*(?:{_SIGN}|\(?(?:\d{{1,3}}(?:\.\d+)*|[a-z])(?:\)\s*|\.\s+))")
_NUMBERED = re.compile(r"^(\d+)\. ", re.MULTILINE)
_INDENT = "\n    "
_MONTHS = "jan feb mar|mär apr may|mai jun jul aug sep oct|okt nov dec|dez"
_ISO = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ].*)?")
_NUMERIC = re.compile(r"(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)(?: [\d:]+)?")
_DAY_MONTH = re.compile(r"(?P<day>\d\d?)(?:st|nd|rd|th)?\W*(?P<month>[^\W\d]+)\W*(?P<year>\d\d+)")
_MONTH_DAY = re.compile(r"(?P<month>[^\W\d]+)\W*(?P<day>\d\d?)(?:st|nd|rd|th)?\W+(?P<year>\d{4})")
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


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """What dates such as 25/03/2025 show of those that could be read either way."""
    dates = [(int(d[1]), int(d[3])) for cell in cells for d in _NUMERIC.finditer(cell)]
    shown = {first > 12 for first, second in dates if max(first, second) > 12}
    return shown.pop() if len(shown) == 1 else None


def read_date(text: str, day_first: bool | None) -> datetime.date:
    """A date, or a ValueError that says why there is none."""
    year = month = day = 0
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"[3-6]\d{4}", text):  # Excel's count of days, in a cell that lost its format
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(text))
    if found := _ISO.fullmatch(text):
        year, month, day = map(int, found.groups())
    elif found := _NUMERIC.fullmatch(text):
        day, month, year = int(found[1]), int(found[3]), int(found[4])
        either = found[2] != "." and day != month and max(day, month) <= 12
        if either and day_first is None:
            raise ValueError(f'"{text}" could have the day or the month first.')
        if month > 12 or (either and not day_first):
            day, month = month, day
    elif found := _DAY_MONTH.fullmatch(text) or _MONTH_DAY.fullmatch(text):
        names = enumerate(_MONTHS.split(), 1)
        month = next((n for n, name in names if re.match(name, found["month"].lower())), 0)
        day, year = int(found["day"]), int(found["year"])
    try:
        return datetime.date(year + 2000 * (year < 100), month, day)
    except (ValueError, OverflowError):
        raise ValueError(f'"{text}" is not a date.') from None
