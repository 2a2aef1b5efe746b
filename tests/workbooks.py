"""Small workbooks in each format, made without the product's own writer."""

import io
import struct
import zipfile
from xml.sax.saxutils import escape

from openpyxl import Workbook

RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def grid(text):
    """Rows from lines of cells between bars. ¶ is a line break within a cell."""
    lines = text.strip("\n").rstrip().split("\n")
    return [[cell.strip().replace("¶", "\n") or None for cell in line.split("|")] for line in lines]


def xlsx(sheets, merged=(), hidden=()):
    """`sheets` is rows, a `grid` text, or those by sheet name. `merged` is for the last sheet."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in grid(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def zipped(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def patched(data, old, new):
    """A workbook with some of its XML replaced."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in parts.values())
    return zipped({name: content.replace(old, new) for name, content in parts.items()})


def ods(rows, merged=None):
    """`merged` is (row, column, rows spanned), from 0."""

    def cell(row, column, value):
        spans = merged and merged[:2] == (row, column)
        span = f' table:number-rows-spanned="{merged[2]}"' if spans else ""
        if isinstance(value, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        if value is None:
            return "<table:table-cell/>"
        text = f"<text:p>{escape(value)}</text:p>"
        return f'<table:table-cell office:value-type="string"{span}>{text}</table:table-cell>'

    body = "".join(
        f"<table:table-row>{''.join(cell(r, c, v) for c, v in enumerate(row))}</table:table-row>"
        for r, row in enumerate(rows)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {spaces}><office:body><office:spreadsheet>"
        f'<table:table table:name="Feed">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        {"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content}
    )


def xlsb(cells, merged=None):
    """`cells` maps (row, column) to a value; `merged` is (row, column, rows spanned)."""

    def number(value):
        return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + number(value >> 7)

    def record(kind, body=b""):
        return number(kind) + number(len(body)) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 3)) + record(145)
    for (row, column), value in sorted(cells.items()):
        sheet += record(0, struct.pack("<I", row) + bytes(13))
        kind, body = (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
        sheet += record(kind, struct.pack("<2I", column, 0) + body)
    sheet += record(146)
    if merged:
        row, column, rows = merged
        sheet += record(176, struct.pack("<4I", row, row + rows - 1, column, column))
    book = record(156, bytes(8) + text("rId1") + text("Feed")) + record(144) + record(132)
    link = f'<Relationship Id="rId1" Type="{RELATIONS}/worksheet" Target="worksheets/sheet1.bin"/>'
    return zipped(
        {
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": f"<Relationships>{link}</Relationships>",
            "xl/worksheets/sheet1.bin": sheet + record(130),
        }
    )
