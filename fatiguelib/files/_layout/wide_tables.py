"""Turns tables with several records to a row into tables with one record to a row."""

import re
from collections.abc import Iterable
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_unit, megapascals
from fatiguelib.files._echo import Log
from fatiguelib.files._layout.table import IN_HEADINGS, Table
from fatiguelib.files._numbers import (
    Cell,
    Row,
    is_commented,
    is_missing,
    is_value,
    split_mark,
    text_of,
    tidied,
    trimmed,
)

_MOST_TURNED_ROWS = 30
_DECIMAL = r"\d*\.\d+(?:[eE][-+]\d+)?"
_RUN_TOGETHER = re.compile(rf"-?{_DECIMAL}(?:-{_DECIMAL})+")
_MOST_VALUES = 5_000_000  # they are all held as text


def are_replicates(lives: list[Column]) -> bool:
    """Whether the headings are alike or count up, as N1 and N2 do, and N10 and N50 do not."""
    if len(lives) < 2 or len({(column.stem, column.unit) for column in lives}) > 1:
        return False
    ends = [column.words.removeprefix(column.stem).rpartition(" ")[2] for column in lives]
    numbers = [str(number) for number in range(1, len(lives) + 1)]
    from_pandas = ["", *numbers[:-1]]
    return not any(ends) or ends in (numbers, from_pandas, list("abcdefgh")[: len(lives)])


def stacked(table: Table, loads: list[Column], lives: list[Column]) -> tuple[Table, Column, Column]:
    """A row for each life. Other columns that there is one of for each life go with it."""
    if len(loads) not in (1, len(lives)) or not table.is_written:
        raise table.log.error(
            "several columns are read as one only from text or a sheet, and with one stress for "
            "all the lives or one for each. Correct stress_column= and cycles_column=."
        )
    _require_one_unit(table, loads, lives)
    by_stem: dict[str, list[Column]] = {}
    for column in table.columns:
        if column not in loads + lives:
            by_stem.setdefault(column.stem, []).append(column)
    families = [family for family in [loads, *by_stem.values()] if len(family) == len(lives)]

    long, origins = _one_life_to_a_row(table, lives)
    for family in families:
        long = long.with_column(family[0], _gathered(table, family, origins), family)
    life = lives[0]
    if life.unit and not is_unit(life.unit):  # it names a series, as in "Cycles (peened)"
        life = Column(life.position, life.heading, life.name)
    long = long.with_column(life, _gathered(table, lives, origins), lives)
    if not are_replicates(lives):
        names: list[Cell] = [lives[which].heading or str(which) for which, _ in origins]
        long = long.with_column(Column(IN_HEADINGS, "column", "column"), names, ())
    return long, loads[0], life


class _Level(NamedTuple):
    name: str
    value: Cell
    unit: str


def _level(column: Column) -> _Level:
    """The parts of a heading such as "Sa = 300 MPa"."""
    name, _, stress = column.heading.rpartition("=")
    name = name.strip() or "stress"
    named = Column(column.position, name=name)
    if not (named.measure or named.holds("stress")):
        return _Level(name, "", "")
    return _Level(name, *split_mark(stress.strip()))


def level_columns(table: Table) -> list[Column]:
    """The columns under headings such as "300 MPa", if there are several."""
    found = [column for column in table.columns if megapascals(_level(column).unit)]
    return found if len(found) > 1 and table.is_written else []


def stacked_by_level(table: Table) -> tuple[Table, Column, Column]:
    lives = level_columns(table)
    levels = [_level(column) for column in lives]
    if len({(level.name, level.unit) for level in levels}) > 1:
        raise table.log.error("the stresses in its headings differ in unit or measure. Use one.")
    long, origins = _one_life_to_a_row(table, lives)
    stress = Column(IN_HEADINGS, levels[0].name, levels[0].name, levels[0].unit)
    life = Column(lives[0].position, "lives", "lives")
    long = long.with_column(life, _gathered(table, lives, origins), table.columns)
    stresses = [levels[which].value for which, _ in origins]
    return long.with_column(stress, stresses, ()), stress, life


def _require_one_unit(table: Table, loads: list[Column], lives: list[Column]) -> None:
    stress_units = {(column.measure, megapascals(column.unit) or column.unit) for column in loads}
    life_units = {
        (c.cycle_multiple, c.logarithm_base, c.counts_half_cycles) for c in lives if c.heading
    }
    if len(stress_units) > 1 or len(life_units) > 1:
        raise table.log.error(
            f"{table.menu(loads + lives)} differ in their units or measures. Read one stress and "
            "one life at a time, with stress_column=, cycles_column= and skip_missing=True."
        )


def _one_life_to_a_row(table: Table, lives: list[Column]) -> tuple[Table, list[tuple[int, int]]]:
    """Each row once for each of its lives, and which of the `lives` and which row each one is."""
    origins = []
    for which, column in enumerate(lives):
        for row, cell in enumerate(table.cells(column)):
            if cell not in vocab.NO_VALUE and not is_missing(cell):
                origins.append((which, row))
    if not origins:
        raise table.log.error(f"there are no lives in {table.menu(lives)}.")
    table.log.note(f"Each filled cell of {table.menu(lives)} is read as the life of one test.")
    return table.narrowed(np.array([row for _, row in origins])), origins


def _gathered(table: Table, family: list[Column], origins: list[tuple[int, int]]) -> list[Cell]:
    cells = [table.cells(column) for column in family]
    return [cells[which][row] for which, row in origins]


def one_test_to_a_row(rows: Iterable[Row], log: Log) -> list[Row] | None:
    """A table that has a row of stresses and a row of lives, turned. None for any other."""
    top = list(islice(rows, _MOST_TURNED_ROWS + 1))
    if len(top) > _MOST_TURNED_ROWS:
        return None
    tidy = [(number, trimmed([tidied(cell) for cell in cells])) for number, cells in top]
    wide = [(number, cells) for number, cells in tidy if len(cells) > 2]
    named = [Column.from_heading(0, text_of(cells[:1])) for _, cells in wide if _is_series(cells)]
    has_stress = any(column.holds("stress") or column.measure for column in named)
    if not has_stress or not any(column.holds("cycles", "life") for column in named):
        return None
    log.note("Each test is a column, so the table is turned.")
    first = wide[0][0]
    titles: list[Row] = [(number, cells) for number, cells in tidy if number < first]
    turned = zip_longest(*(cells for _, cells in wide), fillvalue="")
    return [*titles, *((first, list(cells)) for cells in turned)]


def _is_series(cells: list[Cell]) -> bool:
    """Whether a name is followed by values."""
    return not is_value(cells[0]) and sum(map(is_value, cells[1:])) > len(cells) / 2


def one_value_to_a_row(rows: Iterable[Row], log: Log) -> list[Row]:
    """The values in the order of reading. Each keeps the number of its line."""
    column: list[Row] = []
    for number, written in rows:
        cells = trimmed(_parted(written))
        if not cells:
            continue
        if _is_data(cells):
            column += [(number, [cell]) for cell in cells if cell != ""]
        else:
            column.append((number, [text_of(cells)]))
        if len(column) > _MOST_VALUES:
            raise log.error(f"row_by_row reads up to {_MOST_VALUES:,} values. Put one on each row.")
    log.note("The values are read row by row, as one sequence.")
    return column


def _parted(written: list[Cell]) -> list[Cell]:
    """In columns of fixed width, a minus sign may take the place of the space: "7.5-11.2"."""
    cells: list[Cell] = []
    for cell in map(tidied, written):
        if isinstance(cell, str) and _RUN_TOGETHER.fullmatch(cell):
            cells += re.split(r"(?<=\d)(?=-)", cell)
        else:
            cells.append(cell)
    return cells


def _is_data(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    values = sum(is_value(cell) or is_missing(cell) for cell in filled)
    return not is_commented(cells) and values > len(filled) / 2
