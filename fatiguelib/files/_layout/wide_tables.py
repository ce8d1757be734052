"""Tests whose lives stand side by side: several to a stress, or a column to each stress."""

from collections.abc import Iterable
from itertools import islice, zip_longest
from typing import NamedTuple

import numpy as np

from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Log
from fatiguelib.files._layout.table import IN_HEADINGS, Table
from fatiguelib.files._numbers import NO_VALUE, Cell, is_missing, split_mark
from fatiguelib.files._sniffing.rows import Row, is_value, text_of, tidied, trimmed
from fatiguelib.files._units import is_unit, megapascals

_MOST_TURNED_ROWS = 30


def are_replicates(lives: list[Column]) -> bool:
    """Whether the headings are alike or count up, as N1 and N2 do, and N10 and N50 do not."""
    if len(lives) < 2 or len({(column.stem, column.unit) for column in lives}) > 1:
        return False
    ends = [_ending(column) for column in lives]
    numbers = [str(number) for number in range(1, len(lives) + 1)]
    from_pandas = ["", *numbers[:-1]]
    return not any(ends) or ends in (numbers, from_pandas, list("abcdefgh")[: len(lives)])


def _ending(column: Column) -> str:
    if column.words == column.stem:
        return ""
    return column.words.split()[-1]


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
        raise table.log.error(
            "the stresses in its headings are in several units or measures. Use one."
        )
    long, origins = _one_life_to_a_row(table, lives)
    stress = Column(IN_HEADINGS, levels[0].name, levels[0].name, levels[0].unit)
    life = Column(lives[0].position, "lives", "lives")
    long = long.with_column(life, _gathered(table, lives, origins), table.columns)
    stresses = [levels[which].value for which, _ in origins]
    return long.with_column(stress, stresses, ()), stress, life


def _require_one_unit(table: Table, loads: list[Column], lives: list[Column]) -> None:
    stress_units = {(column.measure, megapascals(column.unit) or column.unit) for column in loads}
    life_units = set()
    for column in lives:
        if column.heading:
            life_units.add(
                (column.cycle_multiple, column.logarithm_base, column.counts_half_cycles)
            )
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
            if cell not in NO_VALUE and not is_missing(cell):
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
