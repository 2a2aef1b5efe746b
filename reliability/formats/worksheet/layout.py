"""Find the header of each sheet, and what its columns are."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any

from reliability.errors import InputError, Problem
from reliability.formats.tables import Sheet, heading_key
from reliability.formats.worksheet.vocabulary import EXPORTED, FIELDS, STAGES, field_of, stage_of

LISTS = ("safeguards", "recommendations")  # These alone may have several columns.
_HEADER_WITHIN = 60
_RANKED = ("severity", "likelihood")
_GROUPS = ("node", "deviation", "cause", "consequence", "effect", "safeguards", "recommendations")
_LIST_NAME = re.compile(
    "(hazop|pha)?(action|recommendation|guideword|prompt|check|example|template|summary|instruction"
    "|massnahme|leitwort|beispiel|vorlage)(s|e|n)?(list|liste|register|log|items|tracker|sheet)?"
)
_OWN = {heading_key(name): name for name in EXPORTED}


@dataclass(frozen=True, slots=True)
class Layout:
    """How to read one sheet. A user may change `use`, `header_rows` and `fields`.

    `header_rows` are row numbers as the sheet shows them. `fields` has a key of FIELDS for each
    column, or "" to keep the column as `extra`. The rest is for showing.
    """

    sheet: str
    use: bool = False
    header_rows: tuple[int, ...] = ()
    fields: tuple[str, ...] = ()
    headings: tuple[str, ...] = ()
    samples: tuple[str, ...] = ()
    reason: str = ""

    def as_json(self) -> dict[str, Any]:
        return {k: list(v) if isinstance(v, tuple) else v for k, v in asdict(self).items()}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> "Layout":
        try:
            return cls(
                str(data["sheet"]),
                bool(data["use"]),
                tuple(map(int, data["header_rows"])),
                tuple(map(str, data["fields"])),
                tuple(map(str, data.get("headings", ()))),
                tuple(map(str, data.get("samples", ()))),
                str(data.get("reason", "")),
            )
        except (KeyError, TypeError, ValueError):
            message = 'A layout needs "sheet", "use", and the lists "header_rows" and "fields".'
            raise InputError(Problem("layout", message)) from None


def find_layouts(sheets: Sequence[Sheet]) -> list[Layout]:
    """A layout for each sheet, for the user to confirm or change."""
    layouts = [_find(sheet) for sheet in sheets]
    best = max((_standing(*pair) for pair in zip(sheets, layouts, strict=True)), default=())
    for index, (sheet, layout) in enumerate(zip(sheets, layouts, strict=True)):
        if layout.use and _standing(sheet, layout) < best:
            reason = "It is hidden." if sheet.hidden else "It looks like a list, not a worksheet."
            layouts[index] = replace(layout, use=False, reason=reason)
    return layouts


def layout_at(sheet: Sheet, header_rows: Sequence[int]) -> Layout:
    """The layout of a sheet whose header is in these rows."""
    rows = row_indices(sheet, header_rows)
    labels = _labels(sheet, rows)
    body = range(rows[-1] + 1 if rows else 0, len(sheet.rows))
    values = [
        list(islice(filter(None, (sheet.rows[row][column].strip() for row in body)), 20))
        for column in range(sheet.width)
    ]
    fields = _fields(labels, values)
    samples = tuple(str(column[0][:80]) if column else "" for column in values)
    return Layout(sheet.name, True, tuple(header_rows), fields, _headings(labels), samples)


def row_indices(sheet: Sheet, numbers: Sequence[int]) -> list[int]:
    if missing := [number for number in numbers if number not in sheet.lines]:
        raise InputError(Problem("layout", f'The sheet "{sheet.name}" has no row {missing[0]}.'))
    return sorted(sheet.lines.index(number) for number in numbers)


def header_at(sheet: Sheet, row: int) -> tuple[int, ...]:
    """The numbers of the one or two rows from this index that make a header, if they do."""
    single = _score(sheet, [row])
    if row + 1 < len(sheet.rows) and _has_groups(sheet, row):
        pair = _score(sheet, [row, row + 1])
        if pair and pair >= max(single, _score(sheet, [row + 1])):
            return sheet.lines[row], sheet.lines[row + 1]
    return (sheet.lines[row],) if single else ()


def is_export(headings: Sequence[str]) -> bool:
    return {"outline", "causeevent"} <= set(map(heading_key, headings))


def _find(sheet: Sheet) -> Layout:
    filled = list(islice((r for r, cells in enumerate(sheet.rows) if any(cells)), _HEADER_WITHIN))
    if not filled:
        return Layout(sheet.name, reason="It is empty.")
    for row in filled:
        if header := header_at(sheet, row):
            return layout_at(sheet, header)
    # The fullest row is the likeliest header of a sheet in words that are not known here.
    fullest = max(filled, key=lambda row: sum(map(bool, sheet.rows[row])))
    reason = "No row has the headings of a worksheet."
    return replace(layout_at(sheet, [sheet.lines[fullest]]), use=False, reason=reason)


def _standing(sheet: Sheet, layout: Layout) -> tuple[bool, ...]:
    """Beside a worksheet, a table with like headings may be a list of actions or of prompts."""
    is_list = _LIST_NAME.fullmatch(heading_key(sheet.name)) or "cause" not in layout.fields
    return layout.use, not sheet.hidden, not is_list


def _score(sheet: Sheet, rows: list[int]) -> int:
    fields = set(_fields(_labels(sheet, rows), [[]] * sheet.width)) - {""}
    deviation = bool(fields & {"deviation", "guide_word", "parameter"})
    return len(fields) if deviation + len(fields & {"cause", "consequence"}) >= 2 else 0


def _has_groups(sheet: Sheet, row: int) -> bool:
    upper = [cell.strip() for cell in sheet.rows[row] if cell.strip()]
    lower = [cell for cell in sheet.rows[row + 1] if cell.strip()]
    known = [cell for cell in lower if field_of(cell) or field_of(stage_of(cell)[1])]
    if not upper or len(known) < 2 or 2 * len(known) < len(lower):
        return False
    if any(cell.endswith(":") for cell in upper) or (len(upper) == 1 and sheet.rows[row][0]):
        return False
    return any(
        field_of(cell) in (*_GROUPS[1:], "risk") or stage_of(cell)[0] is not None for cell in upper
    )


def _labels(sheet: Sheet, rows: list[int]) -> list[tuple[str, str]]:
    """For each column, the heading of its group and its own."""
    if not rows:
        return [("", "")] * sheet.width
    labels, group = [], ""
    for column in range(sheet.width):
        label = sheet.rows[rows[-1]][column].strip()
        above = sheet.cell(rows[-2], column).strip() if len(rows) > 1 else ""
        if not label:
            own = len(rows) > 1 and sheet.rows[rows[-2]][column]
            label, group = above if own else "", ""
        elif above:
            group = above
        elif len(rows) > 1 and (rows[-2], column - 1) in sheet.merged:
            group = ""
        labels.append((group, label))
    return labels


def _headings(labels: list[tuple[str, str]]) -> tuple[str, ...]:
    """A name of its own for each column."""
    own = [label for _, label in labels]
    headings: dict[str, None] = {}
    for column, (group, label) in enumerate(labels, 1):
        stem = f"{group} {label}".strip() if own.count(label) > 1 else label
        heading = stem = " ".join(stem.split()) or f"Column {column}"
        count = 1
        while heading in headings:
            count += 1
            heading = f"{stem} {count}"
        headings[heading] = None
    return tuple(headings)


def _fields(labels: list[tuple[str, str]], values: list[list[str]]) -> tuple[str, ...]:
    if is_export([label for _, label in labels]):
        fields = [_OWN.get(heading_key(label), "") for _, label in labels]
    else:
        fields = [_field(group, label) for group, label in labels]
        _settle_words(fields, values)
        _settle_rankings(fields, labels)
    return tuple(
        name if name in FIELDS and (name in LISTS or name not in fields[:column]) else ""
        for column, name in enumerate(fields)
    )


def _field(group: str, label: str) -> str:
    name, owner = field_of(label), field_of(stage_of(group)[1])
    staged = field_of(stage_of(label)[1])
    if not name and staged in (*_RANKED, "frequency"):
        return staged
    if name == "description" and owner in _GROUPS:
        return "node_description" if owner == "node" else owner
    if name in ("node", "guide_word", "parameter") and owner in _GROUPS[2:]:
        return f"{'consequence' if owner == 'effect' else owner}_{name}"
    return name


def _settle_words(fields: list[str], values: list[list[str]]) -> None:
    """Some headings mean one thing or another by their neighbours and their cells."""

    def at(name: str) -> int:
        return fields.index(name) if name in fields else len(fields)

    has_deviation = bool({"deviation", "guide_word"} & set(fields))
    for column, name in enumerate(fields):
        cells = values[column]
        short = bool(cells) and all(len(cell) <= 3 for cell in cells)
        if name in ("consequence", "effect") and short and at("consequence") < column:
            fields[column] = "severity"
        elif name == "effect" and "consequence" in fields:
            first = "deviation" not in fields and column < at("consequence")
            fields[column] = "deviation" if first else ""
        elif name == "effect":
            first = "deviation" not in fields and column < at("cause") < len(fields)
            fields[column] = "deviation" if first else "consequence"
        elif name == "frequency":
            rates = any(
                re.search(r"(?i)\d([.,/]\d|e[-+]| ?[x×] ?10| in \d| ?/| per )", c) for c in cells
            )
            rates = rates and all(cell[0].isdigit() for cell in cells)
            fields[column] = "frequency_per_year" if rates else "likelihood"
        elif name == "description" and column == at("node") + 1 and has_deviation:
            fields[column] = "node_description"
        elif name == "description" and "deviation" not in fields and column < at("cause"):
            fields[column] = "deviation"
        elif name == "node_description" and "node" not in fields:
            fields[column] = "node"
        elif name == "node" and at("node") < column:
            fields[column] = "node_description"
    for column, name in enumerate(fields):
        if name in ("owner", "due_date", "status") and "recommendations" not in fields:
            fields[column] = ""


def _settle_rankings(fields: list[str], labels: list[tuple[str, str]]) -> None:
    """A ranking's stage is the one that it states, or else follows from where it stands."""
    safeguards = fields.index("safeguards") if "safeguards" in fields else -1
    for kind in _RANKED:
        columns = [column for column, name in enumerate(fields) if name == kind]
        for column in columns:
            group, label = labels[column]
            stated = [stage for text in (label, group) if (stage := stage_of(text)[0]) is not None]
            if not stated and column - 1 in columns:
                continue
            many = len(columns) > (2 if safeguards >= 0 else 1)
            first = stated[0] if stated else int(column > safeguards and not many)
            free = [name for stage in STAGES[first:] if (name := f"{kind}_{stage}") not in fields]
            fields[column] = free[0] if free else ""
