"""Spreadsheets (.xlsx, .xlsm, .xls, .xlsb and .ods), through python-calamine."""

import zipfile
from typing import Any

from fatiguelib.files._echo import Log, quoted
from fatiguelib.files._numbers import Cell, Row

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS_IN_MARGIN = 3


def sheet_rows(grid: list[list[Any]], skip_rows: int) -> list[Row]:
    margin = _margin(grid[skip_rows:])
    rows = []
    for number, values in enumerate(grid[skip_rows:], skip_rows + 1):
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
