"""A table's cells as they are written, for lists whose meaning the caller knows."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fatiguelib.files._echo import Log
from fatiguelib.files._formats.spreadsheet import SIGNATURES, read_grids
from fatiguelib.files._formats.text import (
    STRAY_BYTES,
    declared_separator,
    find_encoding,
    plain_lines,
    stated_separator,
    without_lone_quote,
)

_SEPARATORS = "\t;,"  # commas lose a tie, since they also stand in "Curie, Marie" and "1,5"
_QUOTED = re.compile(r'"[^"]*"')
_LARGEST_EXACT_INTEGER = 2**53

Rows = dict[int, list[Any]]


@dataclass(frozen=True)
class Sheet:
    """The cells of one sheet of a workbook, or of a text file.

    Parameters
    ----------
    name : str
        The sheet's name. It is empty for a text file.
    rows : dict of int to list
        The cells of each row that has any, by the row's number from 1.
    comments : dict of int to list
        The same for the rows that are comments.
    separator : str or None
        What separates the cells of a text file.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_cells
    >>> (sheet,) = read_cells(bundled_path("examples/synthetic_blocks.csv"))
    >>> sheet.separator, min(sheet.comments)
    (',', 1)
    """

    name: str
    rows: Rows
    comments: Rows
    separator: str | None = None


def read_cells(
    path: str | Path,
    *,
    sheet: str | int | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> list[Sheet]:
    """Read the cells of delimited text or of a workbook, without interpreting them.

    Text stays text, so that ``007`` keeps its zeros. A workbook's whole numbers become `int`.
    Cells lose their padding, and Excel's ``sep=;`` line is obeyed. A row that starts with ``#`` is
    a comment if it stands above the table, if a space follows the ``#``, or if it has one cell
    where the table has more. So ``#ff0000`` can be a value.

    Parameters
    ----------
    path : str or Path
        A text file or a spreadsheet. The format is found from the content.
    sheet : str or int, optional
        The one sheet to read, by name or position from 0. By default, all are read.
    separator : str, optional
        The character between cells. By default, the tab, semicolon or comma that most rows have.
    encoding : str, optional
        The encoding of a text file, if it is detected wrongly.

    Returns
    -------
    list of Sheet
        The sheets in their order. A text file is one sheet.

    Raises
    ------
    ReadError
        If the file is damaged, or is neither text nor a workbook.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, read_cells
    >>> (sheet,) = read_cells(bundled_path("examples/synthetic_blocks.csv"))
    >>> headings, *blocks = sheet.rows.values()
    >>> len(blocks)
    4
    """
    log = Log(Path(path).expanduser())
    content = log.path.read_bytes()
    if content.startswith(SIGNATURES):
        grids = read_grids(log, sheet)
        return [_sorted(name, dict(enumerate(grid, 1))) for name, grid in grids.items()]

    text = content.decode(find_encoding(content, encoding, log), STRAY_BYTES)
    lines = plain_lines(text)
    declared = declared_separator(lines[0]) if lines else None
    if declared:
        lines[0] = "\n"
    if separator is not None:
        separator = stated_separator(separator)
    separator = separator or declared or _commonest_separator(lines)
    return [_sorted("", _split(lines, separator, log), separator)]


def _commonest_separator(lines: list[str]) -> str:
    unquoted = _QUOTED.sub("", "".join(line for line in lines if not line.startswith("#")))
    rows = unquoted.splitlines()
    lines_with = {mark: sum(mark in row for row in rows) for mark in _SEPARATORS}
    commonest = max(_SEPARATORS, key=lambda mark: lines_with[mark])
    return commonest if lines_with[commonest] else ","


def _split(lines: list[str], separator: str, log: Log) -> Rows:
    closed = [without_lone_quote(line) for line in lines]
    spans_lines = any(line.count('"') % 2 for line in closed)
    reader = csv.reader(closed, delimiter=separator, skipinitialspace=True, strict=spans_lines)
    rows, number = {}, 1
    try:
        for cells in reader:
            rows[number] = cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise log.error(f"row {number}: {error}. Check its quotes.") from None
    return rows


def _sorted(name: str, written: Rows, separator: str | None = None) -> Sheet:
    rows: Rows = {}
    comments: Rows = {}
    width = 0  # the filled cells of the table's first row
    for number, raw in written.items():
        cells = [_plain(cell) for cell in raw]
        filled = len(cells) - cells.count("")
        if not filled:
            continue
        if _is_comment(str(cells[0]), filled, width):
            comments[number] = cells
        else:
            rows[number] = cells
            width = width or filled
    return Sheet(name, rows, comments, separator)


def _is_comment(first: str, filled: int, width: int) -> bool:
    if first == "#":
        return filled == 1  # otherwise it heads a column of row numbers
    is_above_table = width == 0
    return first.startswith("#") and (is_above_table or first[1].isspace() or filled == 1 < width)


def _plain(cell: Any) -> Any:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < _LARGEST_EXACT_INTEGER:
        return int(cell)  # a workbook keeps every number as a float
    return cell
