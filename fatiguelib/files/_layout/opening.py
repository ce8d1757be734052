"""Opens any readable file as a table. Its content tells the format, not its extension."""

import copy
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Integral
from pathlib import Path
from typing import Any, TypedDict

from fatiguelib._base.errors import ReadError
from fatiguelib.files._echo import Guess, Log, NoNumbersError, listed, quoted
from fatiguelib.files._formats.binary import binary_channels, binary_kind, how_to_convert
from fatiguelib.files._formats.spreadsheet import SIGNATURES, read_grids, sheet_rows, side_by_side
from fatiguelib.files._formats.text import Form, TextFile
from fatiguelib.files._layout.long_text import TextTable
from fatiguelib.files._layout.table import ChannelTable, Table
from fatiguelib.files._layout.written_table import Reshape, WrittenTable
from fatiguelib.files._numbers import Row
from fatiguelib.files._questions import as_list

MAX_BYTES = 20_000_000_000
_HEAD_BYTES = 4096


class FileOptions(TypedDict, total=False):
    """The arguments that every reader takes, for what it cannot tell from the file."""

    sheet: str | int | None
    separator: str | None
    decimal: str | None
    encoding: str | None
    skip_rows: int
    skip_missing: bool
    leave_out_rows: Sequence[int] | str


def open_table(
    path: str | Path,
    options: FileOptions,
    suits: Callable[[Table], bool],
    *,
    least_columns: int = 1,
    reshape: Reshape | None = None,
    names: object = "",
) -> Table:
    """`suits` says which sheets of a workbook are candidates.

    `reshape` may put other rows in place of the file's. `names` are the columns and values that
    the user asked for, which show the code page.
    """
    form = _checked(options)
    log = Log(Path(path).expanduser())
    head = _head(log)
    kind = binary_kind(log.path, head)
    table: Table
    if kind is not None and form.leave_out_rows:
        raise log.error(f"{kind} files have no rows to leave out. Slice the result instead.")
    if kind is not None:
        table = ChannelTable(log, binary_channels(log, kind), form.skip_missing)
    elif head.startswith(SIGNATURES) and log.path.suffix.lower() != ".npz":
        table = open_sheet(log, form, suits, reshape)
    elif advice := how_to_convert(log.path, head):
        raise log.error(advice)
    else:
        file = TextFile(log, form, least_columns, str(names))
        rows = reshape(file, log) if reshape else None
        table = (
            TextTable(file, form) if rows is None else WrittenTable(log, rows, form, file.separator)
        )
    table.log.overview = copy.copy(table).overview
    if form.leave_out_rows:
        table.log.note(f"Left out on request: row {listed(sorted(form.leave_out_rows))}.")
    return table


def _checked(options: FileOptions) -> Form:
    for name in options.keys() - FileOptions.__annotations__.keys():
        known = ", ".join(FileOptions.__annotations__)
        raise TypeError(f"There is no argument {name!r}. Those for a file's form are {known}.")
    given: dict[str, Any] = dict(options)
    given["leave_out_rows"] = _row_numbers(options.get("leave_out_rows"))
    form = Form(**given)
    if form.decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', but is {form.decimal!r}.")
    if not isinstance(form.skip_rows, Integral) or form.skip_rows < 0:
        raise ValueError(f"skip_rows must be a whole number from 0, but is {form.skip_rows!r}.")
    if form.skip_missing not in (True, False):
        raise ValueError(f"skip_missing must be True or False, but is {form.skip_missing!r}.")
    return form


def _row_numbers(given: object) -> frozenset[int]:
    items = as_list(given) if given else []
    if not all(str(item).isdecimal() and int(item) > 0 for item in items):
        raise ValueError(f"leave_out_rows must be numbers of rows, from 1, but is {given!r}.")
    return frozenset(map(int, items))


def _head(log: Log) -> bytes:
    if log.path.is_dir():
        raise log.error("this is a folder. Give the path of one file.")
    if not log.path.is_file():
        raise FileNotFoundError(f"There is no file {log.path.absolute()}.")
    size = log.path.stat().st_size
    if size == 0:
        raise log.error("the file is empty.")
    if size > MAX_BYTES:
        raise log.error(f"its {size / 1e9:.0f} GB are past the limit of 20 GB. Split it.")
    with log.path.open("rb") as file:
        return file.read(_HEAD_BYTES)


def open_sheet(
    log: Log, form: Form, suits: Callable[[Table], bool], reshape: Reshape | None
) -> Table:
    """The sheet asked for, or else the only one whose table `suits` the reader."""
    tables: dict[str, Table] = {}
    refusals: dict[str, ReadError] = {}
    for name, grid in read_grids(log, form.sheet).items():
        own_log = Log(log.path, f"spreadsheet, sheet {name!r}")
        rows = sheet_rows(grid, form, own_log)
        try:
            tables[name] = _sheet_table(own_log, rows, form, suits, reshape)
        except NoNumbersError:
            continue
        except ReadError as refusal:
            refusals[name] = refusal
    suited = [name for name, table in tables.items() if suits(table)]
    if refusals and not suited:
        name, first = next(iter(refusals.items()))
        first.args = (f"{first} (Sheet {name!r}; choose another with sheet=.)",)
        raise first
    if not tables:
        raise log.no_numbers()
    chosen, *rivals = suited or tables
    if rivals:
        names = quoted([chosen, *rivals])
        log.overview = tables[chosen].overview
        text = f"several sheets hold a table: {names}. Choose one with sheet=."
        raise log.question(text, sheet=Guess(chosen))
    table = tables.pop(chosen)
    if tables:
        others = quoted(list(tables))
        table.log.note(f"Numbers on other sheets are not read ({others}); see sheet=.")
    if refusals:
        table.log.warn(
            f"The sheet {chosen!r} is read, and {quoted(list(refusals))} could not be. To settle "
            "which one holds the data, give sheet=."
        )
    return table


def _sheet_table(
    log: Log, rows: list[Row], form: Form, suits: Callable[[Table], bool], reshape: Reshape | None
) -> Table:
    """The sheet as one table, unless notes beside the table would hide its headings or its end."""
    parts = []
    for block in side_by_side(rows):
        with suppress(ReadError):
            notes = [*log.notes, "Cells beside the table, past an empty column, are not read."]
            parts.append(WrittenTable(Log(log.path, log.format, notes=notes), block, form))
    parts = list(filter(suits, parts))
    try:
        reshaped = reshape(rows, log) if reshape else None
        whole = WrittenTable(log, reshaped or rows, form)
    except ReadError:
        if len(parts) != 1:
            raise
        return parts[0]
    if len(parts) != 1 or reshaped:
        return whole
    is_undisturbed = suits(whole) and len(whole.sample) == len(parts[0].sample)
    return whole if is_undisturbed else parts[0]
