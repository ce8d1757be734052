"""Spreadsheets (.xlsx, .xlsm, .xls, .xlsb and .ods), through python-calamine."""

import zipfile
from collections.abc import Callable
from typing import Any

from fatiguelib.files._echo import Log, NoNumbersError, ReadError, listed
from fatiguelib.files._layout.table import Table
from fatiguelib.files._layout.written_table import Form, ListTable, Reshape
from fatiguelib.files._numbers import Cell
from fatiguelib.files._sniffing.rows import Row

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
MAX_UNPACKED_BYTES = 1_000_000_000
_MOST_CELLS_IN_MARGIN = 3


def open_sheet(
    log: Log, form: Form, suits: Callable[[Table], bool], reshape: Reshape | None
) -> Table:
    """The sheet asked for, or else the only one whose table `suits` the reader."""
    tables: dict[str, Table] = {}
    refusals: dict[str, ReadError] = {}
    for name, grid in read_grids(log, form.sheet).items():
        own_log = Log(log.path, f"spreadsheet, sheet {name!r}")
        rows = [row for row in _rows(grid, form.skip_rows) if row[0] not in form.leave_out_rows]
        try:
            reshaped = reshape(rows, own_log) if reshape else None
            tables[name] = ListTable(own_log, reshaped or rows, form, None)
        except NoNumbersError:
            continue
        except ReadError as refusal:
            refusals[name] = refusal
    suited = [name for name, table in tables.items() if suits(table)]
    if refusals and not suited:
        name, first = next(iter(refusals.items()))
        raise type(first)(f"{first} (Sheet {name!r}; choose another with sheet=.)")
    if not tables:
        raise log.no_numbers()
    chosen, *rivals = suited or tables
    if rivals:
        names = _quoted([chosen, *rivals])
        raise log.error(f"several sheets hold a table: {names}. Choose one with sheet=.")
    table = tables.pop(chosen)
    if tables:
        others = _quoted(list(tables))
        table.log.note(f"Numbers on other sheets are not read ({others}); see sheet=.")
    if refusals:
        table.log.warn(
            f"The sheet {chosen!r} is read, and {_quoted(list(refusals))} could not be. To settle "
            "which one holds the data, give sheet=."
        )
    return table


def _quoted(names: list[str]) -> str:
    return listed([repr(name) for name in names])


def _rows(grid: list[list[Any]], skip_rows: int) -> list[Row]:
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
        raise log.error(f"it has no sheet {sheet!r}. Give sheet= as one of {_quoted(names)}.")
    return by_key[key]
