"""A script that reads a workbook from its input, and pickles each sheet's values to its output.

calamine trusts the sizes in a file, copies a shared text into each cell, and ends the process when
memory runs out. So it runs here, in a process of its own whose memory is capped.
"""

import io
import pickle
import sys
from contextlib import suppress
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def read(data: bytes, most_cells: int) -> list[tuple[Any, ...]]:
    """Each sheet's name, whether it is hidden, its last cell, its values and its merged cells."""
    sheets, cells = [], 0
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        for about in workbook.sheets_metadata:
            if about.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            end = sheet.end or (0, 0)
            cells += (end[0] + 1) * (end[1] + 1)
            values = sheet.to_python(skip_empty_area=False) if cells <= most_cells else []
            hidden = about.visible != SheetVisibleEnum.Visible
            sheets.append((about.name, hidden, end, values, sheet.merged_cell_ranges or ()))
            if cells > most_cells:
                break
    return sheets


def main(most_bytes: int, most_cells: int) -> None:
    with suppress(ImportError, OSError, ValueError):  # not every system has such a cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (most_bytes, most_bytes))
    try:
        answer: object = read(sys.stdin.buffer.read(), most_cells)
    except PasswordError:
        answer = "encrypted"
    pickle.dump(answer, sys.stdout.buffer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
