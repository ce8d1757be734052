"""Finds the stress, the life and the stress ratio among the columns of a table of tests."""

from collections.abc import Sequence

import numpy as np

from fatiguelib._base.stress import MEASURES
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, cycle_multiple, is_count_unit, preferring
from fatiguelib.files._layout.table import ColumnKey, Table
from fatiguelib.files._layout.wide_tables import (
    are_replicates,
    level_columns,
    stacked,
    stacked_by_level,
)
from fatiguelib.files._numbers import has_value, split_mark, text_of
from fatiguelib.files._outcomes import says_runout
from fatiguelib.files._questions import as_list

Keys = ColumnKey | Sequence[ColumnKey] | None

_LEAST_LIFE = 10  # cycles, which some test of a series outlasts
_SMALL_SHARE = 0.01  # of the longest life in another column
_CLEAR_TREND = 0.3  # a coefficient of correlation
_LEAST_SPREAD = 1.5  # the longest life over the shortest
_LEAST_STRESS = 1.5  # an element's content in per cent, such as that of S, is less
_LEAST_LOG_ROWS = 10
_MOSTLY = 0.8


def holds_tests(table: Table) -> bool:
    return bool(level_columns(table) or (_stress_columns(table) and _life_columns(table)))


def stress_and_life(
    table: Table, stress_key: Keys, cycles_key: Keys
) -> tuple[Table, Column, Column]:
    """The table with one test to a row, and its stress and its life."""
    if stress_key is None and cycles_key is None and level_columns(table):
        return stacked_by_level(table)
    given_loads = _named(table, stress_key, "stress_column")
    given_lives = _named(table, cycles_key, "cycles_column")
    loads = given_loads or [c for c in _stress_columns(table) if c not in given_lives]
    lives = given_lives or [c for c in _life_columns(table) if c not in loads]
    if not table.has_headings and not (loads and lives):
        loads, lives = _by_magnitude(table, loads, lives)
    if len(lives) == 1 and lives[0] in table.numeric:
        _refuse_a_test_log(table, lives[0], loads or table.numeric)
    if not given_lives and len(loads) == 1 and table.has_headings and are_replicates(lives):
        given_lives = lives

    by_size = [c for c in table.numeric if not c.holds("index", "time", "ambient", "ratio")]
    by_size.sort(key=lambda column: _largest(table, column), reverse=True)
    if len(given_loads) < 2:
        guesses = [column for column in by_size if column not in (lives or by_size[:1])]
        advice = _pairs_advice(loads, lives)
        loads = [
            table.only(loads, "the stress", "stress_column", advice, guesses, _are_alike(loads))
        ]
    if len(given_lives) > 1 or len(loads) > 1:
        return stacked(table, loads, lives)
    alike = _like_lives(table, loads[0], lives)
    if len(lives) == 1 and not given_lives and lives[0].is_plain_count:
        lives, others = _with_rivals(table, loads[0], lives[0])
        alike = list(dict.fromkeys([*alike, *others]))
    guesses = [*alike, *(column for column in by_size if column not in loads)]
    is_sure = not lives and len(alike) == 1 and _behaves_as_lives(table, loads[0], alike[0])
    advice = _stack_advice(alike)
    life = table.only(lives, "the life in cycles", "cycles_column", advice, guesses, is_sure)
    if len(alike) > 1 and not given_lives:
        others = [column for column in alike if column != life]
        advice = _stack_advice(others if life.says(vocab.AVERAGE) else alike)
        table.log.warn(f"Only {life} is read as lives, and not {table.menu(others)}. {advice}")
    elif life.says(vocab.AVERAGE) and not given_lives:
        table.log.warn(
            f"{life} is an average, whose scatter is less than that of single tests. To read it "
            f"all the same, give cycles_column={life.position}."
        )
    return with_runouts_column(table, life), loads[0], life


def _named(table: Table, key: Keys, argument: str) -> list[Column]:
    if key is None:
        return []
    if isinstance(key, str) and (table.matching(key) or "," not in key):
        return [table.find(key, argument)]
    return [table.find(item, argument) for item in as_list(key)]


def _largest(table: Table, column: Column) -> float:
    values = table.preview(column) if column in table.numeric else np.empty(0)
    return float(np.nanmax(np.abs(values), initial=0))


def _numbers_the_rows(table: Table, column: Column) -> bool:
    return column in table.numeric and bool((np.diff(table.preview(column)) == 1).all())


def _stress_columns(table: Table) -> list[Column]:
    usable = [c for c in table.columns if c.measure in (None, *MEASURES)]
    usable = [c for c in usable if not c.holds("cycles", "property", "ratio", "index", "time")]
    found = _stresses_among([c for c in usable if c in table.numeric]) or _stresses_among(usable)
    found = preferring(
        found,
        lambda column: column.logarithm_base is None,
        lambda column: column.unit != "%",
        lambda column: column.words != "delta",  # statisticians' flag for a failure
        lambda column: column.unit or column.measure or _largest(table, column) > _LEAST_STRESS,
    )
    # Beside "Stress amplitude", a "Stress level" is a share, and fewer values are a constant.
    levels = {column: len(set(table.sampled(column))) for column in found}
    least = min((levels[column] for column in found if column.measure), default=0)
    rivals = [c for c in found if levels[c] >= least and not (least and c.says("level|niveau"))]
    return [column for column in found if column.measure or column in rivals]


def _stresses_among(columns: list[Column]) -> list[Column]:
    stresses = [c for c in columns if c.holds("stress") or c.is_bare_measure]
    return stresses or [c for c in columns if c.holds("load") or c.unit in ("N", "kN")]


def _life_columns(table: Table) -> list[Column]:
    found = [c for c in table.columns if c.holds("cycles", "life") or cycle_multiple(c.heading)]
    found = [c for c in found if not c.holds("stress", "ambient") and not c.says("limit|grenz")]

    def reaches(column: Column, least: float) -> bool:
        """N and Nb are also elements of an alloy, so such a symbol needs a life's values too."""
        is_symbol = not column.holds("cycles") and len(column.name) <= 2
        return not is_symbol or _largest(table, column) > least

    found = preferring(
        found,
        lambda column: column.unit not in ("%", "ppm", "wt%", "wt.%"),
        lambda column: reaches(column, _LEAST_LIFE),
        lambda column: column in table.numeric,
        lambda column: not _numbers_the_rows(table, column),
        lambda column: column.name != "n" and column.logarithm_base is None,
        lambda column: not column.counts_half_cycles and not column.holds("time"),
        lambda column: not column.says(vocab.NOT_THE_LIFE),
    )
    longest = max((_largest(table, column) for column in found), default=0)
    return preferring(found, lambda c: c.words == "nf" or reaches(c, longest * _SMALL_SHARE))


def _are_alike(loads: list[Column]) -> bool:
    """Whether the headings name one stress in several measures or units, so that any will do."""
    forms = {(column.measure, column.unit) for column in loads if column.measure}
    quantities = {column.quantity for column in loads} - {"", "stress"}
    return len(forms) == len(loads) > 1 and not quantities


def _falls_with(table: Table, load: Column, column: Column) -> bool:
    stress, values = np.abs(table.preview(load)), table.preview(column)
    is_test = (stress > 0) & (values > 0)
    logarithms = np.log([stress[is_test], values[is_test]])
    varies = is_test.any() and np.ptp(logarithms, axis=1).all()
    return bool(varies and np.corrcoef(logarithms)[0, 1] < -_CLEAR_TREND)


def _behaves_as_lives(table: Table, load: Column, column: Column) -> bool:
    """Lives are whole numbers that differ widely, and fall as the stress rises."""
    if load not in table.numeric or not _falls_with(table, load, column):
        return False
    values = table.preview(column)
    is_wide = np.nanmax(values) > _LEAST_SPREAD * np.nanmin(values)
    return bool(is_wide and np.nansum(values % 1) == 0)


def _with_rivals(table: Table, load: Column, life: Column) -> tuple[list[Column], list[Column]]:
    """The candidates for the life, and the columns of unknown meaning that the user should see."""
    size = _largest(table, life)
    rivals = []
    for column in table.numeric:
        is_known = column.holds(*vocab.KINDS.keys() - {"index"}) or column.says(vocab.NOT_THE_LIFE)
        is_large = is_count_unit(column.unit) and _largest(table, column) > size * _SMALL_SHARE
        if is_large and not is_known and _behaves_as_lives(table, load, column):
            rivals.append(column)
    if life.says(vocab.NOT_THE_LIFE):  # an average is read, but a prediction is not
        return [life] if life.says(vocab.AVERAGE) else [*rivals, life], rivals
    longer = [column for column in rivals if _largest(table, column) > size]
    if Column(0, name=life.name).holds("cycles", "life"):
        return [life], longer
    return [*longer, life], rivals  # a unit alone is no better than their values


def _by_magnitude(
    table: Table, loads: list[Column], lives: list[Column]
) -> tuple[list[Column], list[Column]]:
    """Without headings, lives are the column that is by far the largest and the widest spread."""
    sizes = {}
    for column in table.numeric:
        values = np.abs(table.preview(column))
        is_row_number = values[0] == 1 and _numbers_the_rows(table, column)
        if column not in loads + lives and _largest(table, column) > 1 and not is_row_number:
            sizes[column] = values[values > 0]
    rest = list(sizes)
    if loads:
        least = 10 * _largest(table, loads[0])
        return loads, preferring(rest, lambda column: sizes[column].max() > least)
    if lives:
        return rest, lives
    if len(rest) == 2:
        load, life = sorted(rest, key=lambda column: sizes[column].max())
        wider = np.ptp(np.log(sizes[life])) > np.ptp(np.log(sizes[load]))
        if wider and sizes[life].max() > 10 * sizes[load].max():
            table.log.note("There are no headings. The column of larger numbers is read as cycles.")
            return [load], [life]
    return rest, rest


def _like_lives(table: Table, load: Column, lives: list[Column]) -> list[Column]:
    """The candidates for the life, and the columns that may hold further lives."""
    least = max(10 * _largest(table, load), 1000)
    large = [c for c in table.columns if c != load and _largest(table, c) > least]
    if not lives:
        return large
    further = [c for c in large if not c.heading or c.stem == lives[0].stem]
    return sorted({*lives, *further}, key=lambda column: column.position)


def _positions(columns: list[Column]) -> list[int]:
    return [column.position for column in columns]


def _stack_advice(lives: list[Column]) -> str:
    if len(lives) < 2:
        return ""
    return f"If each holds other tests, give cycles_column={_positions(lives)}."


def _pairs_advice(loads: list[Column], lives: list[Column]) -> str:
    if len(loads) < 2 or len(loads) != len(lives) or loads == lives:
        return ""
    return (
        f"If tables of tests stand side by side, give stress_column={_positions(loads)} and "
        f"cycles_column={_positions(lives)}."
    )


def _refuse_a_test_log(table: Table, column: Column, loads: list[Column]) -> None:
    cycles = table.preview(column)
    steps = np.diff(cycles)
    rises = len(cycles) >= _LEAST_LOG_ROWS and cycles[-1] > cycles[0] and (steps >= 0).all()
    if not rises or (steps <= 1).mean() <= _MOSTLY:
        return
    # Sorted lives in logarithms or in millions rise by small steps too, but not by even ones.
    is_even = (np.isclose(steps, np.median(steps)) | (steps % 0.5 == 0)).mean() > _MOSTLY
    if is_even or not any(
        _falls_with(table, load, column) for load in loads if load in table.numeric
    ):
        raise table.log.error(
            f"{column} counts up row by row, so this is the log of one test, not a table of "
            "tests. Read it with read_cycles."
        )


def with_runouts_column(table: Table, life: Column) -> Table:
    """The lives of run-outs may have a column of their own. They join the others, after ">"."""
    for column in table.numeric:
        if column == life or not says_runout(column.name) or not table.is_written:
            continue
        lives, stops = list(table.cells(life)), table.cells(column)
        rows = [row for row, cell in enumerate(stops) if has_value(cell)]
        fills_gaps = bool(rows) and all(lives[row] in vocab.NO_VALUE for row in rows)
        are_flags = np.nanmax(table.preview(column), initial=0) <= 1
        if not fills_gaps or are_flags or column.cycle_multiple != life.cycle_multiple:
            continue
        for row in rows:
            number, _ = split_mark(stops[row])
            lives[row] = f">{text_of([number])}"
        table.use("cycles of run-outs", column)
        return table.with_column(life, lives, [life, column])
    return table
