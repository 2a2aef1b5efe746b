"""Condition readings as a table: time, equipment, indicator and value."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from operator import itemgetter
from typing import NamedTuple

from reliability import limits
from reliability.errors import InputError, Place, Problem
from reliability.formats.dates import day_comes_first, is_date, read_moment
from reliability.formats.tables import Sheet, heading_key, read_tables
from reliability.logic.names import name_key, plain

_HEADINGS = {
    "time": "time|date|timestamp|date time|date and time|hours|time h|time hours|running hours"
    "|operating hours|zeit|datum",
    "equipment": "equipment|item|asset|machine|tag|unit|anlage",
    "indicator": "indicator|condition indicator|parameter|measurement|indikator",
    "value": "value|reading|result|wert|messwert",
}
_KEYS = [[heading_key(word) for word in words.split("|")] for words in _HEADINGS.values()]
# The years 2000 to 2099, as a spreadsheet counts days.
_SERIALS = 36_526, 73_051
_NO_VALUE = ("", "-", "n/a", "na", "nan")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_HEADER_WITHIN, _MOST_PROBLEMS, _LONGEST_NAME = 50, 200, 200


class Reading(NamedTuple):
    """`time` is an ISO date and time in UTC, or a number of hours."""

    time: str | float
    equipment: str
    indicator: str
    value: float


def hours_of(time: str | float) -> float:
    if not isinstance(time, str):
        return time
    moment = datetime.fromisoformat(time)
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _EPOCH) / timedelta(hours=1)


def time_of(hours: float, dated: bool) -> str | float:
    if not dated:
        return round(hours, 3)
    moment = _EPOCH + timedelta(seconds=round(hours * 3600))
    return moment.replace(tzinfo=None).isoformat(" ").removesuffix(" 00:00:00")


def has_readings(sheets: Iterable[Sheet]) -> bool:
    return any(map(_header, sheets))


def _check_count(count: int, file: str) -> None:
    if count > limits.READINGS:
        message = f"There would be {count:,} readings. The limit is {limits.READINGS:,}."
        raise InputError(Problem("too-large", message, Place(file), "Keep one a day, or fewer."))


def check_together(readings: Sequence[Reading], file: str = "") -> None:
    """Raise `InputError` if some readings cannot be used side by side."""
    _check_count(len(readings), file)
    if len({isinstance(reading.time, str) for reading in readings}) > 1:
        message = "Some readings have a date, and others a number of hours."
        raise InputError(Problem("value", message, Place(file), "Give all times in one way."))


def read_readings(data: bytes, file: str = "") -> tuple[list[Reading], list[Problem]]:
    """The readings of a CSV file or a workbook, and what was left out. Raises `InputError`.

    >>> read_readings(b"time;equipment;indicator;value\\n24.12.2025;M1;Vibration;2,5")[0]
    [Reading(time='2025-12-24', equipment='M1', indicator='Vibration', value=2.5)]
    """
    sheets = read_tables(data, file)
    found: dict[tuple[str | float, str, str], Reading] = {}
    problems: list[Problem] = []
    for sheet in sheets:
        first, header = len(problems), _header(sheet)
        if header and not sheet.hidden:
            _read_sheet(sheet, *header, found, problems)
        elif sheet.rows:
            why = "it is hidden" if header else "it has no headings of readings"
            problems.append(_skipped(f"The sheet is left out: {why}.", Place(file)))
        if len(sheets) > 1:
            problems[first:] = map(sheet.named, problems[first:])
    if errors := [problem for problem in problems if problem.severity == "error"]:
        raise InputError(errors[:_MOST_PROBLEMS])
    if not found:
        hint = "It needs the columns time, equipment, indicator and value, and a row for each."
        raise InputError(Problem("header", "The file holds no readings.", Place(file), hint))
    check_together(readings := list(found.values()), file)
    return readings, problems[:_MOST_PROBLEMS]


def _skipped(message: str, place: Place) -> Problem:
    return Problem("skipped", message, place, severity="warning")


def _header(sheet: Sheet) -> tuple[int, list[int]] | None:
    for row, cells in enumerate(sheet.rows[:_HEADER_WITHIN]):
        keys = [heading_key(cell) for cell in cells]
        columns = [next((keys.index(key) for key in known if key in keys), -1) for known in _KEYS]
        if min(columns) >= 0:
            return row, columns
    return None


def _read_sheet(
    sheet: Sheet,
    header: int,
    columns: list[int],
    found: dict[tuple[str | float, str, str], Reading],
    problems: list[Problem],
) -> None:
    body, headings = range(header + 1, len(sheet.rows)), sheet.rows[header]
    when, _, _, amount = columns
    if len(body) > limits.READINGS:
        # Before the slow work. A repeated row is one reading, and a row without a value is none.
        named = itemgetter(*columns[:3])
        valued = (row for row in sheet.rows[header + 1 :] if any(map(str.isdigit, row[amount])))
        _check_count(len(set(map(named, valued))), sheet.file)
    times = [sheet.cell(row, when).strip() for row in body]
    day_first, dated = day_comes_first(times), any(map(is_date, times))
    decimal = sheet.decimal(body, [amount] if dated else [when, amount])
    keys = [heading_key(heading) for heading in headings]
    for column, key in enumerate(keys):
        if column not in columns and (key in _KEYS[0] or key in (keys[at] for at in columns)):
            message = f"The column “{headings[column]}” could be meant as well as another."
            hint = "Keep one column for each of time, equipment, indicator and value."
            problems.append(Problem("header", message, sheet.place(header, column), hint))
    in_hours = keys[when].endswith(("h", "hours"))
    width = max(column for column, key in enumerate(keys) if key) + 1
    for row, written in zip(body, times, strict=True):
        cells = [" ".join(plain(sheet.cell(row, column)).split()) for column in columns]
        if not any(cells) or cells == [headings[column].strip() for column in columns]:
            continue
        if (
            sum(bool(cell.strip()) for cell in sheet.rows[row]) == 1
            or cells[3].lower() in _NO_VALUE
        ):
            problems.append(_skipped("The row is left out: it has no value.", sheet.place(row)))
            continue
        column = width
        try:
            # An unquoted decimal comma would otherwise turn 2,5 into 2.
            if not sheet.name and any(sheet.rows[row][width:]):
                raise ValueError("The row has more cells than there are headings.")
            for field, column, cell in zip(_HEADINGS, columns, cells, strict=True):  # noqa: B007
                if not 0 < len(cell) <= _LONGEST_NAME or not cell.isprintable():
                    raise ValueError(f"The {field} is {'not a name' if cell else 'missing'}.")
            column = when
            time = _moment(written, day_first) if dated else sheet.number(row, when, decimal)
            if not isinstance(time, str) and not in_hours and _SERIALS[0] <= time < _SERIALS[1]:
                raise ValueError(
                    f"{written} may be a date that has lost its format. If it is not, "
                    "head the column “hours”."
                )
            column = amount
            reading = Reading(time, cells[1], cells[2], sheet.number(row, amount, decimal))
            earlier = found.setdefault((time, name_key(cells[1]), name_key(cells[2])), reading)
            if earlier.value != reading.value:
                raise ValueError(f"An earlier row gives {earlier.value:g} for the same reading.")
        except ValueError as error:
            problems.append(Problem("value", str(error), sheet.place(row, column)))


def _moment(text: str, day_first: bool | None) -> str | float:
    moment = read_moment(text, day_first)
    try:
        return time_of(hours_of(moment.isoformat()), True)
    except OverflowError:
        raise ValueError(f"The year {moment.year} is out of range.") from None
