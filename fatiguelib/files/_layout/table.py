"""What every kind of file becomes: columns that can be looked at, chosen and read."""

import copy
from collections.abc import Collection, Mapping, Sequence
from numbers import Integral
from types import MappingProxyType
from typing import Any, Self

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.errors import ReadError
from fatiguelib._base.wording import counted
from fatiguelib.files._columns import Column, words_of
from fatiguelib.files._echo import Guess, Log, and_more, listed
from fatiguelib.files._formats.binary import Channel
from fatiguelib.files._formats.text import MAX_ROWS, SAMPLE_ROWS
from fatiguelib.files._numbers import Cell, Flags, Indices, has_value, text_of

ColumnKey = str | int
Titles = Sequence[tuple[int, str]]  # text, after the index of the data row that follows it

ABSENT = "absent"  # in place of a column: there is none, whatever the headings suggest
IN_HEADINGS = -1  # the position of a column that is made from the others' headings
SKIP_REMEDY = "give skip_missing=True to leave out such rows"
_ROWS_NAMED = 5
_COLUMNS_NAMED = 40
_VALUES_SHOWN = 4


class Table:
    """Base of the tables. Only the columns that are asked for are held in memory."""

    log: Log
    columns: list[Column]
    numeric: list[Column]  # the columns that hold numbers
    is_written = False  # as text or in a sheet, where its rows can be reshaped
    skips_missing = False
    stamps: Column | None = None  # a logger's dates, which `numbers` gives as seconds
    kept: Indices | None = None  # the file's data rows that are in use; None for all
    whole: set[Column]  # the columns of cycles, in which 12.340 can only be 12,340
    derived: Mapping[Column, list[Cell]] = MappingProxyType({})  # cells that are not the file's

    def all_numbers(self, columns: Sequence[Column], lenient: Collection[Column]) -> list[Floats]:
        raise NotImplementedError

    def hold(self, columns: Sequence[Column]) -> None:
        """Say that the numbers of these columns will be asked for, so that one pass gets all."""

    def all_cells(self, column: Column) -> list[Cell]:
        raise NotImplementedError

    def sampled(self, column: Column) -> list[Cell]:
        """The first cells of a column, good for judging what it is and nothing more."""
        raise NotImplementedError

    def preview(self, column: Column) -> Floats:
        """The numbers in the `sampled` cells, and NaN where there is none."""
        raise NotImplementedError

    def parse(self, column: Column, cells: Sequence[Cell], lenient: bool = False) -> Floats:
        """Numbers from the `cells` of a column, after the caller has taken marks off them."""
        return self.numbers([column], lenient=[column] if lenient else [])[0]

    def place_in_file(self, row: int) -> str:
        return f"sample {row}"

    @property
    def titles(self) -> Titles:
        """The text above each section of the file."""
        return ()

    @property
    def footnotes(self) -> Titles:
        """The text below the last row."""
        return ()

    @property
    def breaks(self) -> Sequence[int]:
        """The data rows that follow an empty row, repeated headings or the like."""
        return ()

    def beside(self, column: Column) -> list[Column]:
        """The columns that share their rows with `column`."""
        return self.columns

    def even_clock(self, column: Column) -> tuple[float, float] | None:
        """The first sample's time and the time between samples, if the file states them."""
        return None

    def seconds(self, column: Column) -> Floats | None:
        """The times in a column that is not read as the clock, where they can be had."""
        return None

    def numbers(self, columns: Sequence[Column], lenient: Collection[Column] = ()) -> list[Floats]:
        """Finite values of each column.

        A cell without a number is an error, except in the `lenient` columns, where it is NaN.
        """
        if any(column in self.derived for column in columns):
            return [self.parse(c, self.cells(c), c in lenient) for c in columns]
        if self.kept is None:
            return self.all_numbers(columns, lenient)
        arrays = [values[self.kept] for values in self.all_numbers(columns, columns)]
        for column, values in zip(columns, arrays, strict=True):
            if column not in lenient and np.isnan(values).any():
                index = int(np.argmax(np.isnan(values)))
                raise self.no_number(index, column, self.cells(column)[index])
        return arrays

    def cells(self, column: Column) -> list[Cell]:
        if column in self.derived:
            return self.derived[column]
        cells = self.all_cells(column)
        return cells if self.kept is None else [cells[row] for row in self.kept]

    def rows_in_file(self, count: int) -> Indices:
        """Which of the file's data rows the table's `count` rows are."""
        return np.arange(count) if self.kept is None else self.kept

    def narrowed(self, rows: Indices) -> Self:
        """The same table with these of its rows. Messages still give the rows of the file."""
        part = copy.copy(self)
        part.kept = rows if self.kept is None else self.kept[rows]
        part.derived = {c: [cells[row] for row in rows] for c, cells in self.derived.items()}
        return part

    def with_column(self, column: Column, cells: list[Cell], replaces: Collection[Column]) -> Self:
        """A written table with these cells in place of some of its columns."""
        changed = copy.copy(self)
        changed.derived = {**self.derived, column: cells}
        others = [other for other in self.columns if other not in replaces]
        changed.columns = sorted([*others, column], key=lambda other: other.position)
        numeric = {*self.numeric} - {column}
        if any(map(has_value, cells)):
            numeric.add(column)
        changed.numeric = [other for other in changed.columns if other in numeric]
        return changed

    def complete(self, columns: Sequence[Column]) -> tuple[Self, Flags | slice]:
        """The table without the rows that `skip_missing` leaves out, and the rows that stay."""
        if not self.skips_missing or not columns:
            return self, slice(None)
        missing = map(np.isnan, self.numbers(columns, lenient=columns))
        return self.without_missing(dict(zip(columns, missing, strict=True)))

    def without_missing(self, missing: dict[Column, Flags]) -> tuple[Self, Flags]:
        """The table without the rows that lack a value, which are reported, and which stay."""
        lacking = np.logical_or.reduce(list(missing.values()))
        if not lacking.any():
            return self, ~lacking
        names = " or ".join(str(column) for column, flags in missing.items() if flags.any())
        if lacking.all():
            raise self.log.error(f"every row lacks a number in {names}.")
        self.log.warn(
            f"Left out {lacking.sum():,} of {counted(len(lacking), 'row')}, with no number in "
            f"{names}: {self.places(np.flatnonzero(lacking))}."
        )
        return self.narrowed(np.flatnonzero(~lacking)), ~lacking

    def row_in_file(self, index: int) -> int:
        return int(index if self.kept is None else self.kept[index])

    def place(self, index: int) -> str:
        """Where the user finds the data row `index`."""
        return self.place_in_file(self.row_in_file(index))

    def places(self, indices: Indices) -> str:
        named = ", ".join(dict.fromkeys(self.place(index) for index in indices[:_ROWS_NAMED]))
        return named + and_more(len(indices) - _ROWS_NAMED)

    def bad_cell(self, index: int, column: Column, problem: str, **answer: Any) -> ReadError:
        return self.log.question(f"{self.place(index)}, {column}: {problem}", **answer)

    def no_number(self, index: int, column: Column, cell: Cell) -> ReadError:
        return self.bad_cell(index, column, why_no_number(cell), skip_missing=True)

    def bad_rows(self, rows: Sequence[int] | Indices, column: Column, problem: str) -> ReadError:
        """A refusal of rows that the user may correct or leave out."""
        remedy, answer = self.way_past(rows)
        return self.bad_cell(rows[0], column, f"{problem} Or {remedy}.", **answer)

    def way_past(self, indices: Sequence[int] | Indices) -> tuple[str, dict[str, Any]]:
        """How to read the file without these data rows: in words, and as arguments."""
        return "save the data without it", {}

    def require(self, column: Column, values: Floats, valid: np.ndarray, rule: str) -> None:
        if not valid.all():
            rows = np.flatnonzero(~valid)
            raise self.bad_rows(rows, column, f"{values[rows[0]]:g} is not {rule}. Correct it.")

    def overview(self) -> list[str]:
        """The columns by their position, each with its first values."""
        lines = [f"It has {counted(len(self.columns), 'column')}, by position and first values:"]
        for column in self.columns[:_COLUMNS_NAMED]:
            cells = [text_of([cell])[:20] for cell in self.sampled(column)[:_VALUES_SHOWN]]
            lines.append(f"    {self.menu([column])}{column.unit_below}: {' | '.join(cells)}")
        return lines

    def menu(self, columns: Sequence[Column] | None = None) -> str:
        shown = self.columns if columns is None else columns
        entries = [f"{column.position}: {column.heading or 'unnamed'!r}" for column in shown]
        return listed(entries, most=_COLUMNS_NAMED)

    @property
    def has_headings(self) -> bool:
        return any(column.heading for column in self.columns)

    def matching(self, key: ColumnKey) -> list[Column]:
        """The columns that best match a position from 0, a name, or some words of a name."""
        if isinstance(key, Integral) and not isinstance(key, bool):
            return [column for column in self.columns if column.position == key]
        if not isinstance(key, str):
            raise ValueError(f"A column is a name or a position from 0, not {key!r}.")
        words = words_of(key)
        from_strict_to_loose = (
            lambda column: key in (column.heading, column.name),
            lambda column: key.strip() == str(column.position),
            lambda column: key.strip().casefold() == column.name.casefold(),
            lambda column: words and words in (column.words, words_of(column.heading)),
            lambda column: words and words == words_of(f"{column.name} {column.unit}"),
            lambda column: words and not key.isdigit() and f" {words} " in f" {column.words} ",
        )
        for matches in from_strict_to_loose:
            found = [column for column in self.columns if matches(column)]
            if found:
                return found
        return []

    def find(self, key: ColumnKey, argument: str) -> Column:
        found = self.matching(key)
        if len(found) == 1:
            return found[0]
        # An argument such as `roles` holds more than a column, so no answer is offered for it.
        answer = (
            {argument: Guess(found[0].position)} if found and argument.endswith("column") else {}
        )
        cause = f"could be {self.menu(found)}" if found else f"is none of the columns {self.menu()}"
        remedy = f"Give the position of one.{self._garbled()}"
        raise self.log.question(f"{argument}={key!r} {cause}. {remedy}", **answer)

    def only(
        self,
        candidates: Sequence[Column],
        what: str,
        argument: str,
        advice: str = "",
        guesses: Sequence[Column] = (),
        is_sure: bool = False,
    ) -> Column:
        """The one candidate for `what`, or a question. It offers the first only if `is_sure`."""
        if len(candidates) == 1:
            return candidates[0]
        cause = f"several columns could be {what}: {self.menu(candidates)}"
        if not candidates:
            cause = f"no column is recognised as {what}"
        remedy = f"Choose one with {argument}=, by name or position. {advice}".strip()
        first = [*candidates, *guesses, *self.columns][0].position
        answer = {argument: first if is_sure else Guess(first)}
        raise self.log.question(f"{cause}. {remedy}{self._garbled()}", **answer)

    def _garbled(self) -> str:
        if self.log.guessed_encoding and not self.menu().isascii():
            return (
                " If the names look wrong, give the file's code page, such as encoding='cp1250' "
                "(Central Europe), 'cp1251' (Cyrillic) or 'cp1254' (Turkish)."
            )
        return ""

    def unused(self) -> list[Column]:
        return [column for column in self.columns if column.position not in self.log.used]

    def note_unused(self) -> None:
        filled = [c for c in self.unused() if c.heading or any(self.sampled(c))]
        if filled:
            self.log.note(f"Columns not used: {self.menu(filled)}.")

    def use(self, role: str, column: Column) -> None:
        """Record in the echo that `column` was read as `role`."""
        described = f"column {column.position}"
        if column.position == IN_HEADINGS:
            described = "the headings"
        if column.heading:
            described += f", {column}"
        self.log.used.add(column.position)
        self.log.columns[role] = described + column.unit_below


def why_no_number(cell: Cell) -> str:
    """The fault of a cell without a number, and its remedies."""
    if cell == "":
        return f"the cell is empty. Fill it in, or {SKIP_REMEDY}."
    return f"{str(cell)[:60]!r} is not a finite number. Correct the cell, or {SKIP_REMEDY}."


class ChannelTable(Table):
    def __init__(self, log: Log, channels: list[Channel], skips_missing: bool) -> None:
        self.log, self.skips_missing, self.whole = log, skips_missing, set()
        self.channels = [channel for channel in channels if len(channel.data)]
        if not self.channels:
            raise log.error("there are no arrays of numbers in it.")
        if max(len(channel.data) for channel in channels) > MAX_ROWS:
            raise log.error(f"it has more samples than the limit of {MAX_ROWS:,}. Split it.")
        self.columns = []
        for position, channel in enumerate(self.channels):
            own = Column.from_heading(position, channel.name, channel.unit)
            heading = f"{channel.group}/{own.heading}" if channel.group else own.heading
            self.columns.append(Column(position, heading, own.name, own.unit))
        self.numeric = [column for column in self.columns if self._data(column).dtype.kind in "iuf"]

    def _data(self, column: Column) -> Any:
        return self.channels[column.position].data

    def all_numbers(self, columns: Sequence[Column], lenient: Collection[Column]) -> list[Floats]:
        arrays = [self._numbers(column, column in lenient) for column in columns]
        if len({len(values) for values in arrays}) > 1:
            sizes = ", ".join(f"{column}: {len(self._data(column))}" for column in columns)
            raise self.log.error(f"the channels differ in length ({sizes}). Read them one by one.")
        return arrays

    def _numbers(self, column: Column, is_lenient: bool) -> Floats:
        if column not in self.numeric:
            raise self.log.error(f"{column} holds {self._data(column).dtype}, not real numbers.")
        values = np.array(self._data(column)[:], dtype=np.float64)
        missing = ~np.isfinite(values)
        if missing.any() and not is_lenient:
            index = int(np.argmax(missing))
            raise self.no_number(index, column, values[index])
        values[missing] = np.nan
        return values

    def _as_cells(self, column: Column, rows: slice) -> list[Cell]:
        kind = float if column in self.numeric else str
        return [kind(value) for value in self._data(column)[rows]]

    def all_cells(self, column: Column) -> list[Cell]:
        return self._as_cells(column, slice(None))

    def sampled(self, column: Column) -> list[Cell]:
        return self._as_cells(column, slice(SAMPLE_ROWS))

    def preview(self, column: Column) -> Floats:
        return np.array(self._data(column)[:SAMPLE_ROWS], dtype=np.float64)

    def beside(self, column: Column) -> list[Column]:
        def family(member: Column) -> tuple[str, int]:
            return self.channels[member.position].group, len(self._data(member))

        return [other for other in self.columns if family(other) == family(column)]

    def even_clock(self, column: Column) -> tuple[float, float] | None:
        interval = self.channels[column.position].interval
        return (0.0, interval) if interval else None
