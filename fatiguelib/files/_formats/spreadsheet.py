"""Spreadsheets (.xlsx, .xlsm, .xls, .xlsb and .ods), through python-calamine."""

import zipfile
from itertools import groupby
from typing import Any

from fatiguelib._base.wording import counted
from fatiguelib.files._echo import Log, quoted
from fatiguelib.files._formats.text import Form
from fatiguelib.files._numbers import Cell, Row

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS_IN_MARGIN = 3
_MOST_BLOCKS = 5


def sheet_rows(grid: list[list[Any]], form: Form, log: Log) -> list[Row]:
    margin = _margin(grid[form.skip_rows :])
    if margin:
        log.note(f"Position 0 is the table's first column, past {counted(margin, 'other column')}.")
    rows = []
    for number, values in enumerate(grid[form.skip_rows :], form.skip_rows + 1):
        if number not in form.leave_out_rows:
            rows.append((number, [_cell(value) for value in values[margin:]]))
    return rows


def _margin(grid: list[list[Any]]) -> int:
    """The columns left of the table. Positions count from its first, wherever it stands."""
    lower_half = grid[len(grid) // 2 :]
    last = len(grid[0]) - 1 if grid else 0
    for position in range(last):
        filled = sum(row[position] != "" for row in grid)
        if filled > _MOST_CELLS_IN_MARGIN or any(row[position] != "" for row in lower_half):
            return position
    return max(last, 0)


def side_by_side(rows: list[Row]) -> list[list[Row]]:
    """The blocks that empty columns part, if there are several. Each keeps its positions."""
    width = max((len(cells) for _, cells in rows), default=0)
    runs = groupby(range(width), key=lambda at: any(cells[at] != "" for _, cells in rows))
    spans = [list(positions) for is_filled, positions in runs if is_filled]
    if not 1 < len(spans) <= _MOST_BLOCKS:
        return []
    blocks = []
    for span in spans:
        start, end = span[0], span[-1] + 1
        margin: list[Cell] = [""] * start
        blocks.append([(number, margin + cells[start:end]) for number, cells in rows])
    return blocks


def _cell(value: Any) -> Cell:
    return float(value) if type(value) in (int, float) else str(value)


def read_grids(log: Log, sheet: str | int | None) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        size = log.path.stat().st_size
        if zipfile.is_zipfile(log.path):
            with zipfile.ZipFile(log.path) as archive:
                size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise log.error("it unpacks to more than the limit of 1 GB. Save the sheet as CSV.")
        with log.path.open("rb") as file:  # by content, since the extension may be wrong
            workbook = CalamineWorkbook.from_filelike(file)
        names = workbook.sheet_names
        if sheet is not None:
            names = [_sheet_name(names, sheet, log)]
        return {
            name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in names
        }
    except (CalamineError, zipfile.BadZipFile) as error:
        raise log.error(
            f"it cannot be opened as a spreadsheet ({error}). If it is an archive, unpack it; "
            "if it has a password, save a copy without one."
        ) from None


def _sheet_name(names: list[str], sheet: str | int, log: Log) -> str:
    by_key = {str(position): name for position, name in enumerate(names)}
    if isinstance(sheet, str):
        by_key |= {name.strip().casefold(): name for name in names}
    key = str(sheet).strip().casefold()
    if key not in by_key:
        raise log.error(f"it has no sheet {sheet!r}. Give sheet= as one of {quoted(names)}.")
    return by_key[key]
