"""Sort the rows of a sheet into entries, headings and what is skipped."""

import re
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from typing import Literal

from reliability.errors import Place
from reliability.formats.dates import day_comes_first
from reliability.formats.spreadsheets import Numeral
from reliability.formats.tables import Sheet, heading_key
from reliability.formats.worksheet.cells import items, numbering
from reliability.formats.worksheet.layout import (
    Layout,
    header_at,
    is_export,
    layout_at,
    row_indices,
)
from reliability.formats.worksheet.model import RowAccount
from reliability.formats.worksheet.vocabulary import (
    AS_ABOVE,
    PARAMETER,
    field_of,
    split_deviation,
    standard_guide_word,
)

_OUTLINE = re.compile(r"\d{1,9}(\.\d{1,9}){0,3}")
_LABELLED = ("node", "node_description", "design_intent", "guide_word", "parameter", "deviation")
_NUMBERED_NODE = re.compile(r"(node|knoten)\s*(no\.?|nr\.?|#)?\s*[a-z]?-?\d", re.IGNORECASE)
_CONTINUED = re.compile(r"[\s,–-]*\(?\b(continued|cont'?d|cont|fortsetzung)\.?\)?$", re.IGNORECASE)
_REMARK = re.compile(
    r"[*†‡¹²³]|# |```|\[\d\]|(foot)?notes?\b\s*\d*\s*[:.)-]|n\.?b\b|(page|seite|session|day) \d"
    r"|(key|legend|source|date|team|rev(ision)?|drawings?|p&ids?|project|datum|hinweis|anmerkung)\b.{0,8}:"
    r"|end of (the )?(work|node|study|table|report|sheet)|(total|summe|continued|confidential)\W*$",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"(prepared|approved|checked|reviewed|recorded|signed|printed|exported|generated|erstellt"
    r"|geprüft)( (by|on|at|von|am)\b|:|$)",
    re.IGNORECASE,
)
_DANGLING = re.compile(r"(,|\b(to|of|and|or|the|in|by|with|from|und|oder|der|die|von|zu|durch))$")
_NO_NAME = re.compile(r"(sheet|tabelle|feuil|table|hazop|pha|worksheet|data)*\d*")

Outcome = Literal["imported", "heading", "skipped"]


@dataclass(slots=True)
class Entry:
    """The cells of one row by field, with "as above" written out."""

    cells: dict[str, str]
    place: Place
    extra: dict[str, str] = field(default_factory=dict)
    outline: tuple[int, ...] = ()
    decimal: str | None = None
    day_first: bool | None = None


class SheetRows:
    """Goes down one sheet. Leaves its `entries`, an `account` of each row, and its `title`."""

    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self.sheet = sheet
        self.entries: list[Entry] = []
        self.account: list[RowAccount] = []
        self.references: set[str] = set()
        self.title = ""
        self._header = row_indices(sheet, layout.header_rows)
        self._texts = [[_tidy(cell) for cell in row] for row in sheet.rows]
        self._filled = [[at for at, text in enumerate(row) if text] for row in self._texts]
        self._start = self._header[-1] + 1 if self._header else 0
        self._banner: dict[str, str] = {}
        self._full_names: dict[str, str] = {}
        self._labels_nodes = False
        self._is_heading = cache(lambda text: bool(field_of(text)))
        self._adopt(layout)

    def read(self) -> None:
        body = [row for row in range(self._start, len(self._texts)) if self._filled[row]]
        self._last_full = max((row for row in body if len(self._filled[row]) > 1), default=-1)
        gaps = {below: below - above for above, below in pairwise(body)}
        usual = min((gap for row, gap in gaps.items() if row <= self._last_full), default=1)
        apart = (row for row, gap in gaps.items() if row > self._last_full and gap > usual)
        self._footer = next(apart, len(self._texts))
        for row, filled in enumerate(self._filled):
            outcome, reason = self._take(row)
            text = " | ".join(self._texts[row][at] for at in filled)[:300]
            self.account.append(
                RowAccount(self.sheet.name, self.sheet.lines[row], outcome, reason, text)
            )
        if self.entries and not self.entries[0].outline:
            self.entries[0].cells.setdefault("node", self._sheet_node())

    def _adopt(self, layout: Layout) -> None:
        self.fields = (*layout.fields, *[""] * self.sheet.width)[: self.sheet.width]
        self._headings = layout_at(self.sheet, layout.header_rows).headings
        self._header_keys = [self._keys(row) for row in row_indices(self.sheet, layout.header_rows)]
        self._above: dict[int, str] = {}
        self._edge = next((at for at, name in enumerate(self.fields) if name), 0)
        self.references |= {self._headings[at] for at in self._columns("reference")}
        rows = range(self._start, len(self._texts))
        self._decimal = self.sheet.decimal(rows, self._columns("frequency_per_year"))
        dates = (self._texts[row][at] for at in self._columns("due_date") for row in rows)
        self._day_first = day_comes_first(dates)

    def _columns(self, name: str) -> list[int]:
        return [at for at, given in enumerate(self.fields) if given == name]

    def _keys(self, row: int) -> list[str]:
        return [heading_key(text[:80]) for text in self._texts[row]]

    def _take(self, row: int) -> tuple[Outcome, str]:
        if not self._filled[row]:
            return "skipped", "The row is empty."
        if row in self._header:
            return "heading", "It is the header."
        if row < self._start:
            return "heading", self._take_title(row)
        if self._take_outlined(row):
            return "imported", ""
        if self._is_header(row):
            return "heading", "It is another header."
        if self._stands_out(row):
            if reason := self._take_labels(row) or self._take_banner(row):
                return "heading", reason
            return "skipped", "It is a banner or a footnote."
        if reason := self._why_stray(row):
            return "skipped", reason
        self._take_entry(row)
        return "imported", ""

    def _take_title(self, row: int) -> str:
        if not is_export(self._headings) and (reason := self._take_labels(row)):
            return reason
        self.title = self.title or self.sheet.rows[row][self._filled[row][0]].strip()
        return "It is a title row."

    def _take_outlined(self, row: int) -> bool:
        """A row that still has the outline number of its export means just what it says."""
        cells = [cell.strip() for cell in self.sheet.rows[row]]
        outline = next((cells[at] for at in self._columns("outline")), "")
        if not _OUTLINE.fullmatch(outline):
            return False
        entry = Entry({}, self.sheet.place(row), decimal=".", day_first=self._day_first)
        entry.outline = tuple(map(int, outline.split(".")))
        for name, heading, cell in zip(self.fields, self._headings, cells, strict=True):
            if cell:
                (entry.cells if name else entry.extra)[name or heading] = cell
        self.entries.append(entry)
        return True

    def _is_header(self, row: int) -> bool:
        # Most rows are ruled out by their first cells, which saves most of the time.
        first = [self._texts[row][at] for at in self._filled[row][:4]]
        if sum(map(self._is_heading, first)) < min(2, len(first)):
            return False
        if self._keys(row) in self._header_keys:
            return True
        known = [field_of(self._texts[row][at]) for at in self._filled[row]]
        if 2 * known.count("") > len(known) or not (header := header_at(self.sheet, row)):
            return False
        self._adopt(layout_at(self.sheet, header))
        return True

    def _stands_out(self, row: int) -> bool:
        """Whether the row runs across the columns in place of filling them."""
        filled = self._filled[row]
        at, text = filled[0], self._texts[row][filled[0]]
        name, alone = self.fields[at], len(filled) == 1
        wide = self.sheet.merged.get((row, at + 1)) == (row, at)
        if wide and alone and at + 1 < self.sheet.width and self.fields[at + 1]:
            before_causes = name not in ("cause", "consequence", "safeguards", "recommendations")
            if before_causes or at <= self._edge:
                return not split_deviation(text)[0]
        if at > self._edge:
            marked = _NUMBERED_NODE.match(text) or _REMARK.match(text)
            return alone and name in _LABELLED[3:] and bool(marked)
        has_case = {"cause", "consequence"} <= {self.fields[at] for at in filled}
        label, colon, value = text.partition(":")
        is_label = colon and not value and (alone or len(label.split()) < 4)
        if _SIGNATURE.match(text) or (is_label and not standard_guide_word(text.split()[0])):
            return True
        if not has_case and _REMARK.match(text):
            return name != "cause" or text[0] != "*"
        if field_of(label) in _LABELLED and not has_case and (colon or len(filled) == 2):
            return True
        if not alone:
            return name != "node" and not has_case and bool(_NUMBERED_NODE.match(text))
        if name in ("guide_word", "parameter"):
            return len(text.split()) > 2 and not standard_guide_word(text)
        if name in ("", "reference", "outline"):
            return bool(re.search(r"[^\W\d]{3}", text))
        if name == "node":
            # A node's name may stand alone above its rows, but then they do not name another.
            below = next((texts for texts in self._texts[row + 1 : row + 4] if any(texts)), None)
            return below is None or row > self._last_full or below[at] not in ("", text)
        return bool(_NUMBERED_NODE.match(text)) or (row > self._last_full and text.endswith("."))

    def _take_labels(self, row: int) -> str:
        """Read "Node: Feed line", in one cell or two, and its like."""
        texts = [self._texts[row][at] for at in self._filled[row]]
        texts = [part for text in texts for part in re.split(r"\n(?=[\w ]{4,20}:)", text)]
        cells: dict[str, str] = {}
        for text, following in zip(texts, [*texts[1:], ""], strict=True):
            label, _, value = (part.strip() for part in text.partition(":"))
            name = field_of(label)
            if field_of(following.partition(":")[0]) or following.endswith(":"):
                following = ""
            if name in _LABELLED and (value or following) and not _NUMBERED_NODE.match(text):
                # "Node no." is often followed by "Node name".
                second = name == "node" and name in cells
                cells.setdefault("node_description" if second else name, value or following)
            elif found := _NUMBERED_NODE.search(text):
                named = f"{text} {following}" if len(text.split()) <= 2 else text[found.start() :]
                if found.start() == 0 or row < self._start:
                    cells.setdefault("node", named.strip())
        self._labels_nodes |= "node" in cells
        return self._announce(row, cells) if cells else ""

    def _take_banner(self, row: int) -> str:
        """An unlabelled banner names the node, or the parameter, that no column gives."""
        text = self._texts[row][self._filled[row][0]]
        if len(self._filled[row]) > 1 or row > self._last_full or _REMARK.match(text):
            return ""
        name = "parameter" if PARAMETER.fullmatch(text) else "node"
        sentence = len(text) > 100 or text.endswith((".", ":", "!"))
        if name in self.fields or sentence or (name == "node" and self._labels_nodes):
            return ""
        self._announce(row, {name: text})
        return f"It is taken to name the {name}."

    def _announce(self, row: int, cells: dict[str, str]) -> str:
        if "node" in cells:
            cells["node"] = _CONTINUED.sub("", cells["node"])
            self._banner = {}
            # The node column may then give just the number, or just the words.
            parts = re.fullmatch(r"(\w+\W*([\w.]*\d))\W*(.*)", cells["node"])
            for part in filter(None, parts.groups() if parts else ()):
                self._full_names[heading_key(part)] = cells["node"]
        reason = "It gives the " + " and the ".join(name.replace("_", " ") for name in cells) + "."
        # A banner's parameter or guide word waits for the rows that complete the deviation.
        for name in ("parameter", "guide_word"):
            if name in cells and "deviation" not in cells:
                self._banner[name] = cells.pop(name)
        previous = self.entries[-1].cells if self.entries else {"deviation": ""}
        if set(previous) | set(cells) <= set(_LABELLED[:3]) and not set(previous) & set(cells):
            previous |= cells
        elif cells:
            self.entries.append(Entry(cells, self.sheet.place(row)))
        return reason

    def _why_stray(self, row: int) -> str:
        filled = self._filled[row]
        names = {self.fields[at] for at in filled}
        if all(re.fullmatch(r"[-–—_=: ]+", self._texts[row][at]) for at in filled):
            return "It holds nothing but dashes."
        if row >= self._footer:
            text = self._texts[row][filled[0]]
            if not (standard_guide_word(text) or split_deviation(text)[0]):
                return "It is a stray cell below the table."
        if names <= {"reference", "outline"} and not self._is_covered(row):
            return "It holds nothing but a reference."
        if names == {""} and not self.entries:
            return "It has text in unknown columns alone, and no row above to belong to."
        return ""

    def _is_covered(self, row: int) -> bool:
        return any((row, at) in self.sheet.merged for at in range(self.sheet.width))

    def _take_entry(self, row: int) -> None:
        entry = Entry({}, self.sheet.place(row), {}, (), self._decimal, self._day_first)
        for at, name in enumerate(self.fields):
            top, left = self.sheet.merged.get((row, at), (row, at))
            text = self._texts[top][at] if left == at and top >= self._start else ""
            if not text:
                continue
            text = self._above[at] = self._above.get(at, text) if AS_ABOVE.fullmatch(text) else text
            if name in ("", "reference", "outline"):
                entry.extra[self._headings[at]] = text
            elif name in entry.cells:
                entry.cells[name] = numbering(items(entry.cells[name]) + items(text))
            else:
                entry.cells[name] = text
            if name == "frequency_per_year" and isinstance(self.sheet.rows[top][at], Numeral):
                entry.decimal = "."
        if node := entry.cells.get("node"):
            entry.cells["node"] = self._full_names.get(heading_key(node), node)
        self._join_broken_sentences(entry)
        if set(entry.cells) & set(_LABELLED[3:]) or not set(self.fields) & set(_LABELLED[3:]):
            entry.cells = self._banner | entry.cells
        self.entries.append(entry)

    def _join_broken_sentences(self, entry: Entry) -> None:
        if not self.entries or set(entry.cells) & set(_LABELLED):
            return
        above = self.entries[-1].cells
        for name in ("cause", "consequence", "safeguards", "recommendations"):
            if entry.cells.get(name, "")[:1].islower() and _DANGLING.search(above.get(name, "")):
                above[name] += " " + entry.cells.pop(name)

    def _sheet_node(self) -> str:
        if not _NO_NAME.fullmatch(heading_key(self.sheet.name)):
            return self.sheet.name
        return self.title or self.sheet.name or "Node 1"


def _tidy(cell: str) -> str:
    if not cell.isascii():
        cell = re.sub("[\u00ad\u200b\ufeff]", "", re.sub("[\u00a0\u202f]", " ", cell))
    return cell.replace("\r\n", "\n").replace("\r", "\n").strip()
