"""Generic sets as a table: a row for each set."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from reliability.errors import InputError, Place, Problem, errors_in
from reliability.formats.tables import Sheet, heading_key, read_tables
from reliability.formats.workbook import Column, Table, Value, write_csv, write_xlsx
from reliability.logic.names import plain
from reliability.logic.sets import GenericSet

__all__ = ["DatabankFile", "has_databank", "read_databank", "write_databank"]

# The best heading for a field comes first. Each is followed by the units it may carry.
_HEADINGS = {
    "name": "set|generic set|set name|generic set name|name|bezeichnung|failure mode|description"
    "|component|item|equipment|event",
    "probability": "probability|failure probability|probability of failure|prob|pfd"
    "|probability of failure on demand|probability per demand|probability on demand"
    "|mean probability|unavailability|wahrscheinlichkeit|ausfallwahrscheinlichkeit|q|p|value",
    "rate_per_hour": "rate|failure rate|mean failure rate|lambda|λ|failure rate λ|ausfallrate",
    "repair_hours": "repair|repair time|mean repair time|mean time to repair|mttr|reparaturzeit",
    "test_interval_hours": "test interval|proof test interval|test period|ti|prüfintervall",
    "error_factor": "error factor|ef|lognormal error factor|fehlerfaktor",
    "low": "low|low value|lower bound|low probability",
    "high": "high|high value|upper bound|high probability",
    "events": "events|primary events|basic events|members|patterns|event patterns|pattern"
    "|assigned events|applies to|ereignisse|event",
    "source": "source|sources|data source|reference|references|quelle",
}
_RANKS = {
    name: {heading_key(words): rank for rank, words in enumerate(headings.split("|"))}
    for name, headings in _HEADINGS.items()
}
_TIMED = ("rate_per_hour", "repair_hours", "test_interval_hours")
_USUAL = ("probability", *_TIMED, "error_factor")
_RANGE = ("low", "high")
_NUMBERS = (*_USUAL, *_RANGE)
_EXPORTED = [["set", *numbers, "events", "source"] for numbers in (_USUAL, _NUMBERS)]
_HOURS = {
    heading_key(unit): hours
    for units, hours in {
        "h|hr|hrs|hour|hours|stunde|stunden": 1,
        "min|minutes": 1 / 60,
        "d|day|days|tage": 24,
        "week|weeks": 168,
        "month|months|monate": 730,
        "a|y|yr|yrs|year|years|jahr|jahre": 8760,
        "million hours|10^6 h|10^6 hours|1e6 h|1e6 hours|fpmh": 10**6,
        "fit|10^9 h|10^9 hours": 10**9,
    }.items()
    for unit in units.split("|")
}
_NO_VALUE = {"", "-", "--", "n/a", "na", "n.a.", "none", "null", "tbd"}
# A HAZOP worksheet too can have the columns "Description" and "Probability".
_WORKSHEET_WORDS = ("deviation", "guideword", "abweichung", "leitwort")
_HEADER_WITHIN = 50
_EVENTS_IN_A_CELL = 30_000

Columns = dict[str, tuple[int, float]]  # field -> its column, and the size of its unit


@dataclass(slots=True)
class DatabankFile:
    """`lines` holds the row of each set, and `notes` all that was left out."""

    sets: list[GenericSet] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)


def has_databank(sheets: Iterable[Sheet]) -> bool:
    """Whether any sheet has the headings of a databank."""
    return any(_header(sheet) is not None for sheet in sheets)


def read_databank(data: bytes, file: str = "") -> DatabankFile:
    """The generic sets of a CSV file or a workbook. InputError lists every problem.

    >>> read_databank(b"Name;PFD\\nPump;0,02").sets[0].probability
    0.02
    """
    sheets = read_tables(data, file)
    if not has_databank(sheets):
        message = "No row has the headings of a databank."
        hint = 'It needs a column "set", and "probability" or "rate_per_hour".'
        raise InputError(Problem("header", message, Place(file), hint))
    found = DatabankFile()
    for sheet in sheets:
        first, header = len(found.notes), _header(sheet)
        if header is not None and not (sheet.hidden and has_databank(_shown(sheets))):
            _read_sheet(sheet, header, found)
        elif sheet.rows:
            why = "it has no headings of a databank" if header is None else "it is hidden"
            found.notes.append(_note(f"The sheet is left out: {why}.", Place(file)))
        if len(sheets) > 1:
            found.notes[first:] = map(sheet.named, found.notes[first:])
    if errors := errors_in(found.notes):
        raise InputError(errors)
    return found


def write_databank(sets: Iterable[GenericSet], kind: Literal["csv", "xlsx"]) -> bytes:
    """A file that `read_databank` reads back the same."""
    sets = list(sets)
    numbers = _NUMBERS if any(one.low is not None for one in sets) else _USUAL
    columns = [Column("set")]
    columns += [Column(name, len(name) + 4, "0.00E+00") for name in _NUMBERS[:2]]
    columns += [Column(name, len(name) + 4) for name in numbers[2:]]
    rows: list[list[Value]] = []
    for one in sets:
        first, *more = _event_cells(one.events)
        rows.append([one.name, *(getattr(one, name) for name in numbers), first, one.source])
        rows += [[*[None] * len(columns), cell, None] for cell in more]
    table = Table("Generic sets", [*columns, "events", "source"], rows)
    return write_csv(table) if kind == "csv" else write_xlsx([table])


def _event_cells(events: Iterable[str]) -> list[str]:
    """A list too long for one cell runs on in the rows below."""
    cells = [""]
    for event in events:
        if len(cells[-1]) + len(event) > _EVENTS_IN_A_CELL:
            cells.append("")
        cells[-1] += "|" * bool(cells[-1]) + event
    # A bar tells the reader that the commas and semicolons are part of the names.
    return [
        cell + "|" if _events(cell) != tuple(cell.split("|")) and cell else cell for cell in cells
    ]


def _events(cell: str) -> tuple[str, ...]:
    separator = r"[|\n]" if "|" in cell else r"\n|[,;](?![^()]*\))"
    return tuple(filter(None, map(str.strip, re.split(separator, cell))))


def _shown(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if not sheet.hidden]


def _note(message: str, place: Place, severity: Literal["note", "warning"] = "note") -> Problem:
    return Problem("skipped", message, place, severity=severity)


def _meanings(heading: str) -> Iterator[tuple[str, int, float]]:
    """Each field that a heading could name: with its rank, and the size of its unit."""
    key = heading_key(heading.replace("%", "percent")) if len(heading) < 80 else ""
    for cut in range(len(key), 0, -1):
        stem, unit = key[:cut], key[cut:]
        for name, ranks in _RANKS.items():
            if stem not in ranks:
                continue
            hours = _HOURS.get(
                re.sub("^(in|(failures)?per|pro|1(?=[a-df-z]))|(?<=[a-z])1$", "", unit)
            )
            if unit in ("", "optional") or (name == "probability" and unit == "perdemand"):
                yield name, ranks[stem], 1
            elif name in _TIMED and hours:
                yield name, ranks[stem], hours
            elif name == "probability" and unit in ("percent", "inpercent"):
                yield name, ranks[stem], 100


def _stem(heading: str) -> str:
    return re.split(r"[(\[/]| per | in ", heading)[0]


def _columns(headings: Iterable[str]) -> Columns:
    claims = sorted(
        (rank, column, name, unit)
        for column, heading in enumerate(headings)
        for name, rank, unit in _meanings(heading)
    )
    columns: Columns = {}
    for _, column, name, unit in claims:
        if all(column != taken for taken, _ in columns.values()):
            columns.setdefault(name, (column, unit))
    if not columns.keys() >= set(_RANGE):
        return {name: column for name, column in columns.items() if name not in _RANGE}
    return columns


def _headings(sheet: Sheet, row: int) -> list[str]:
    """A heading that is merged down from the row above counts in this row."""
    return [
        sheet.cell(row, column) if sheet.merged.get((row, column), (0, column))[1] == column else ""
        for column in range(sheet.width)
    ]


def _header(sheet: Sheet) -> int | None:
    filled = (row for row, cells in enumerate(sheet.rows) if any(cells))
    for row, _ in zip(filled, range(_HEADER_WITHIN), strict=False):
        headings = _headings(sheet, row)
        if any(heading_key(heading).startswith(_WORKSHEET_WORDS) for heading in headings):
            continue
        columns = _columns(headings)
        if "name" in columns and {"probability", "rate_per_hour"} & columns.keys():
            return row
    return None


def _with_units(headings: list[str], below: Sequence[str], columns: Columns) -> Columns | None:
    """The columns anew, if the row below the headings holds their units."""
    if not any(heading_key(below[columns[name][0]]) for name in _TIMED if name in columns):
        return None
    # "rate_per_hour" over "1/h" says its unit twice.
    pairs = zip(headings, below, strict=True)
    joined = _columns(
        re.sub("(?i)[ _](per[ _])?hours?$", "", top) + f" {unit}" for top, unit in pairs
    )
    return joined if joined.keys() == columns.keys() else None


def _read_sheet(sheet: Sheet, header: int, found: DatabankFile) -> None:
    headings = _headings(sheet, header)
    columns = _columns(headings)
    body = range(header + 1, len(sheet.rows))
    if body and (with_units := _with_units(headings, sheet.rows[body[0]], columns)):
        columns, body = with_units, body[1:]
    decimal = sheet.decimal(body, [columns[name][0] for name in _NUMBERS if name in columns])
    found.notes += [
        _note("The row is left out: it stands above the headings.", sheet.place(row))
        for row in range(header)
        if "".join(sheet.rows[row]).strip()
    ]
    found.notes += _unused_columns(sheet, header, columns)
    taken = dict(zip((one.name.casefold() for one in found.sets), found.lines, strict=True))
    last_read = None
    for row in body:
        own = {name: sheet.rows[row][column].strip() for name, (column, _) in columns.items()}
        filled = {name for name, text in own.items() if text}
        if filled == {"events"} and last_read == row - 1:
            events = found.sets[-1].events + _events(own["events"])
            found.sets[-1], last_read = replace(found.sets[-1], events=events), row
        elif why := _why_skipped(sheet, row, headings, columns):
            found.notes.append(_note(f"The row is left out: {why}.", sheet.place(row)))
        elif row == header + 1 and "name" not in filled and not _has_figures(sheet, row, columns):
            message = "The row below the headings has no name and no figure."
            hint = "If it holds units, they are not known: give them in the headings, or delete it."
            found.notes += [Problem("header", message, sheet.place(row), hint)] * bool(filled)
        elif filled:
            if why := _why_no_set(sheet, row, columns):
                message = f"The row is taken as a set, though it looks as if {why}."
                found.notes.append(Problem("doubt", message, sheet.place(row), severity="warning"))
            one = _read_set(sheet, row, columns, decimal, found.notes)
            line = taken.get(one.name.casefold())
            if one.name and line:
                message = f'The set "{one.name}" is already given in row {line}.'
                place = sheet.place(row, columns["name"][0])
                found.notes.append(Problem("duplicate", message, place, "Rename or delete one."))
            taken.setdefault(one.name.casefold(), sheet.lines[row])
            found.sets.append(one)
            found.lines.append(sheet.lines[row])
            last_read = row


def _unused_columns(sheet: Sheet, header: int, columns: Columns) -> Iterator[Problem]:
    used = {column for column, _ in columns.values()}
    headings = _headings(sheet, header)
    body = range(header + 1, len(sheet.rows))
    for column, heading in enumerate(headings):
        row = next((row for row in body if sheet.rows[row][column].strip()), None)
        if column in used or row is None:
            continue
        place, label = sheet.place(header, column), " ".join(heading.split())
        twin = next((one for one in used if heading_key(headings[one]) == heading_key(label)), None)
        if twin is not None:
            message = f'Columns {twin + 1} and {column + 1} are both headed "{label}".'
            yield Problem("header", message, place, "Rename or delete one.")
        elif any(name in _TIMED and name not in columns for name, _, _ in _meanings(_stem(label))):
            message = f'The unit of the column "{label}" is not known.'
            yield Problem("header", message, place, "Give it in hours, days, months or years.")
        elif label:
            yield _note(f'The column "{label}" is ignored.', place, "warning")
        elif not sheet.name and not any(headings[column:]):
            # An unquoted decimal comma would otherwise turn 0,02 into 0.
            message = "The row has more cells than there are headings."
            hint = "Put quotation marks around a cell that holds a comma, or add a heading."
            for row in (row for row in body if sheet.rows[row][column].strip()):
                if not sheet.rows[row][0].startswith("#"):
                    yield Problem("syntax", message, sheet.place(row, column), hint)
        else:
            yield _note(f"Column {column + 1} has no heading, and is ignored.", place, "warning")


def _why_skipped(sheet: Sheet, row: int, headings: list[str], columns: Columns) -> str:
    cells = [cell.strip() for cell in sheet.rows[row]]
    filled = [column for column, cell in enumerate(cells) if cell]
    if not filled:
        return ""
    if all(heading_key(cells[at]) == heading_key(headings[at]) for at, _ in columns.values()):
        return "it repeats the headings"
    if len(filled) == 1 and sheet.merged.get((row, filled[0] + 1)) == (row, filled[0]):
        return "it is a banner"
    # An export has nothing but sets, whatever their names.
    is_exported = headings in _EXPORTED and cells[0]
    return "" if is_exported else _why_no_set(sheet, row, columns)


def _has_figures(sheet: Sheet, row: int, columns: Columns) -> bool:
    cells = (sheet.rows[row][columns[name][0]] for name in _NUMBERS if name in columns)
    return any(re.search(r"^\W*\d", cell) for cell in cells)


def _why_no_set(sheet: Sheet, row: int, columns: Columns) -> str:
    cells = [cell.strip() for cell in sheet.rows[row]]
    filled = [column for column, cell in enumerate(cells) if cell]
    if all(re.fullmatch(r"[-–—_=:]+|```\w*", cells[at]) for at in filled):
        return "it holds nothing but a rule"
    if heading_key(cells[filled[0]]) in ("total", "totals", "grandtotal", "sum", "summe"):
        return "it is a total"
    has_figures = _has_figures(sheet, row, columns)
    if cells[0].startswith("# ") and not has_figures:
        return "it is a comment"
    if not any(cells[column] for column, _ in columns.values()):
        return "it has text in ignored columns alone"
    if len(filled) == 1 and not has_figures and columns["name"][0] != filled[0] == 0:
        return "it is a remark"
    return ""


def _read_set(
    sheet: Sheet, row: int, columns: Columns, decimal: str | None, notes: list[Problem]
) -> GenericSet:
    texts = {name: sheet.cell(row, column).strip() for name, (column, _) in columns.items()}
    numbers: dict[str, Any] = {}
    faults = {}
    for name in _NUMBERS:
        if plain(texts.get(name, "")).strip().lower() in _NO_VALUE:
            continue
        column, unit = columns[name]
        if name in _RANGE:
            # They are in the unit of the value that they stand beside.
            unit = next((columns[value][1] for value in _USUAL[:2] if value in numbers), 1)
        try:
            value = sheet.number(row, column, decimal)
        except ValueError as error:
            faults[name] = str(error)
            continue
        if unit == 100 and "%" not in texts[name] and sheet.name and 0 < value <= 1:
            faults[name] = (
                f"Under a heading in per cent, {value:g} may be {value:g}% or {value:.0%}."
            )
        elif name in ("probability", "rate_per_hour", *_RANGE):
            numbers[name] = value if "%" in texts[name] and unit == 100 else value / unit
        else:
            numbers[name] = value * unit
    events = _events(texts.get("events", ""))
    title, source = (re.sub("[\u00a0\u202f]", " ", texts.get(n, "")) for n in ("name", "source"))
    one = GenericSet(title, source=source, events=events, **numbers)
    for name, message in (one.faults() or ({} if faults else one.range_faults())).items():
        # A rate that could not be read is not also missing.
        if not ("rate_per_hour" in faults and "needs a rate" in message):
            faults.setdefault(name, message)
    for name in sorted(faults, key=columns.__getitem__):
        notes.append(Problem("value", faults[name], sheet.place(row, columns[name][0])))
    if not one.has_value:
        message = f'The set "{one.name}" has no probability and no rate.'
        notes.append(Problem("no-value", message, sheet.place(row), severity="warning"))
    return one
