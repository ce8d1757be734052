"""The reader of constant-amplitude fatigue tests."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fatiguelib._base.arrays import Floats, one_of, positive
from fatiguelib._base.provenance import NEVER_POOL, record_tests
from fatiguelib._base.stress import MEASURES
from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._checks.pooling import warn_of_pooling, warn_of_unused_mean
from fatiguelib.files._checks.runouts import check_runouts
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Guess, listed
from fatiguelib.files._layout.opening import FileOptions, open_table
from fatiguelib.files._layout.series import ALL, choose_series
from fatiguelib.files._layout.table import ABSENT, SKIP_REMEDY, ColumnKey, Table
from fatiguelib.files._layout.wide_tables import one_test_to_a_row
from fatiguelib.files._numbers import Cell, split_mark
from fatiguelib.files._outcomes import Tests, says_runout
from fatiguelib.files._questions import in_one_round
from fatiguelib.files._read.quantities import (
    as_written,
    cycles_in_a_unit,
    find_ratios,
    from_logarithms,
    in_megapascals,
    lacks_ratio,
    ratio_source,
    read_lives,
    with_logarithms,
)
from fatiguelib.files._read.runouts import find_runouts
from fatiguelib.files._read.sn_columns import holds_tests, stress_and_life

if TYPE_CHECKING:
    import pandas as pd

_MAX_BYTES = 50_000_000


@in_one_round
def read_sn_tests(
    path: str | Path,
    *,
    stress_column: ColumnKey | Sequence[ColumnKey] | None = None,
    cycles_column: ColumnKey | Sequence[ColumnKey] | None = None,
    ratio_column: ColumnKey | None = None,
    runout_column: ColumnKey | None = None,
    runout_value: str | float | Sequence[str | float] | None = None,
    runout_at: float | None = None,
    series: str | float | Mapping[Any, Any] | None = None,
    measure: str | None = None,
    unit: str | None = None,
    scale: float | None = None,
    cycles_scale: float | str | None = None,
    **options: Unpack[FileOptions],
) -> pd.DataFrame:
    """Read the results of constant-amplitude fatigue tests (S-N data) from a file.

    Start with `path` alone. An error or a warning names any other argument that is needed.

    Parameters
    ----------
    path : str or Path
        A text file, a spreadsheet or a binary file. The format is found from the content.
    stress_column, cycles_column : str, int or a list of them, optional
        The column's name, or its position from 0. A list reads columns that stand side by side.
    ratio_column : str or int, optional
        The column of the stress ratio R, or of a mean or minimum that gives R, or "absent".
        A stress whose heading does not say what it is counts as the mean, with a warning.
    runout_column : str or int, optional
        The column that marks the run-outs (tests that were stopped before failure), or "absent".
    runout_value : str, float or a list of them, optional
        The mark of a run-out in that column. "empty" stands for an empty cell.
    runout_at : float, optional
        Tests that reached this many cycles are run-outs. Use ``inf`` if the file has no unmarked
        run-outs.
    series : str, float or mapping, optional
        The tests to read: a label such as "peened", or a label for each column, such as
        ``{"Surface": "peened", "Temperature": 20}``. "all" pools them without a warning.
    measure : {"amplitude", "range", "maximum", "peak"}, optional
        What the stress column holds. This overrides the heading.
    unit : str, optional
        The unit of the stress. This overrides the file's unit.
    scale : float, optional
        The stress in MPa for one unit of the column, if the column holds a force.
    cycles_scale : float, "log10" or "ln", optional
        The number of cycles in one unit of life, or the logarithm in which lives are written.
    **options
        The options of `read_history`, such as `sheet`, `decimal` or `skip_missing`.

    Returns
    -------
    pandas.DataFrame
        The columns `stress` (MPa, in the file's own measure), `cycles`, `runout`, and `ratio` if
        the file gives R. Pass the table to `fit_sn`, and to `echo` to see how it was read.

    Raises
    ------
    ReadError
        If the file is ambiguous. The message lists the questions and suggests a call.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, echo, read_sn_tests
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests_one_ratio.csv"))
    >>> list(tests), echo(tests).measure
    (['stress', 'cycles', 'runout', 'ratio'], 'amplitude')
    """
    import pandas as pd

    if measure is not None:
        one_of("measure", measure, MEASURES)
    names = (stress_column, cycles_column, ratio_column, runout_column, runout_value, series)
    table = open_table(
        path, options, holds_tests, least_columns=2, reshape=one_test_to_a_row, names=names
    )
    if table.log.path.stat().st_size > _MAX_BYTES:
        raise table.log.error(
            "it is past the limit of 50 MB for a table of tests. Is it a history?"
        )
    table, load, life = stress_and_life(table, stress_column, cycles_column)
    table.columns = table.beside(life)  # a binary file's other channels may differ in length
    table, life = with_logarithms(table, load, life, cycles_scale)
    table.use("stress", load)
    table.use("cycles", life)
    measure = measure or load.measure
    source = ratio_source(table, load, measure, ratio_column)
    table = with_merged_stresses(table, load, life)
    table = choose_series(table, series)
    table = without_empty_rows(table, load, life)
    multiple = cycles_in_a_unit(table, life, cycles_scale)
    if multiple is None and life.logarithm_base is None:
        table.whole.add(life)
    table = with_stop_count(table, life, runout_at, multiple)
    if table.skips_missing:
        table = _complete_tests(table, load, life, source)

    written = from_logarithms(table, load, table.numbers([load])[0])
    cycles, marks = read_lives(table, life, multiple)
    stress, ratio, measure, mean = find_ratios(table, load, written, measure, source)
    tests = Tests(in_megapascals(table, load, stress, unit, scale), cycles)
    outcomes = find_runouts(table, tests, life, marks, runout_column, runout_value)
    runout = outcomes.runout
    if runout_at is not None:
        runout = runout | (cycles >= positive("runout_at", runout_at, infinite=True))
        table.log.note(f"Tests that reached runout_at={runout_at:g} cycles are run-outs.")
    frame = pd.DataFrame({"stress": tests.stress, "cycles": cycles, "runout": runout})

    # The frame has its own copy of the values, so no check can change them.
    doubted = check_runouts(table, tests, outcomes, runout, runout_at)
    if series != ALL:
        warn_of_pooling(table, tests, ratio, runout, doubted)
    if ratio is None and ratio_column != ABSENT:
        warn_of_unused_mean(table, load)

    summary = f"{counted((~runout).sum(), 'failure')}, {counted(runout.sum(), 'run-out')}"
    summary += f" at {counted(len(set(tests.stress)), 'stress level')}"
    if ratio is not None:
        frame["ratio"] = ratio
        summary += f", R = {_report_ratios(table, ratio)}"
    table.note_unused()
    table.log.note(_measure_note(measure))
    frame.attrs.update(table.log.close(summary, "MPa", measure))
    if mean is not None:
        mean *= float(tests.stress[0] / stress[0])  # to MPa
    record_tests(frame, measure, mean)
    return frame


def _complete_tests(
    table: Table, load: Column, life: Column, source: tuple[Column | None, Column | None]
) -> Table:
    ratios, partner = source
    lives = [split_mark(cell)[0] for cell in table.cells(life)]
    missing = {life: np.isnan(table.parse(life, lives, lenient=True))}
    for column in filter(None, [load, partner]):
        missing[column] = np.isnan(table.numbers([column], lenient=[column])[0])
    if ratios:
        missing[ratios] = lacks_ratio(table, ratios)
    return table.without_missing(missing)[0]


def _report_ratios(table: Table, ratio: Floats) -> str:
    distinct = np.unique(ratio)
    ratios = listed([f"{value:g}" for value in distinct])
    if len(distinct) > 1:
        table.log.warn(f"The tests are at {len(distinct)} stress ratios ({ratios}). {NEVER_POOL}")
    return ratios


def _measure_note(measure: str | None) -> str:
    if measure is None:
        return (
            "The file does not say if the stress is an amplitude, range or maximum; see measure=."
        )
    name = "absolute peak" if measure == "peak" else measure
    return f"The stress is the {name} of each cycle."


def without_empty_rows(table: Table, load: Column, life: Column) -> Table:
    """A row may have its specimen's number, and no test yet."""
    is_empty = np.ones(len(table.cells(life)), dtype=bool)
    for column in (load, life):
        is_empty &= [cell in vocab.NO_VALUE for cell in table.cells(column)]
    if is_empty.any() and not is_empty.all():
        table.log.note(
            f"Left out {counted(is_empty.sum(), 'row')} with neither a stress nor a life: "
            f"{table.places(np.flatnonzero(is_empty))}."
        )
        table = table.narrowed(np.flatnonzero(~is_empty))
    return table


def with_merged_stresses(table: Table, load: Column, life: Column) -> Table:
    """Each stress may be written once, in the first row of its tests."""
    cells = list(table.cells(load))
    levels = [cell for cell in cells if cell != ""]
    has_life = [cell not in vocab.NO_VALUE for cell in table.cells(life)]
    empty = [row for row, cell in enumerate(cells) if cell == "" and has_life[row]]
    shared_levels = sum(cells[row - 1] != "" for row in empty)
    are_merged = cells[0] != "" and len(set(levels)) == len(levels) < 2 * shared_levels
    if table.skips_missing or shared_levels < 2 or not are_merged:
        return table
    for row in empty:
        cells[row] = cells[row - 1]
    table.log.warn(
        f"{load} is empty in {table.places(np.array(empty))}, and is read as the stress above, as "
        f"in a merged cell. If those stresses are unknown, {SKIP_REMEDY}."
    )
    return table.with_column(load, cells, [load])


def with_stop_count(
    table: Table, life: Column, runout_at: float | None, multiple: float | None
) -> Table:
    """A word may stand in place of a run-out's life. To skip such tests would bias the fit."""
    lives = list(table.cells(life))
    rows = [row for row, cell in enumerate(lives) if _is_only_a_word(cell)]
    is_unknown = runout_at is None or np.isinf(runout_at)
    if not rows or (is_unknown and table.skips_missing):
        return table
    if is_unknown:
        problem = (
            f"{lives[rows[0]]!r} does not say how long the test ran. Give the cycles at which "
            f"tests were stopped, as in runout_at=10000000, or {SKIP_REMEDY}."
        )
        raise table.bad_cell(rows[0], life, problem, runout_at=Guess(1e7))
    written = as_written(life, float(positive("runout_at", runout_at or 0)), multiple)
    for row in rows:
        lives[row] = written
    return table.with_column(life, lives, [life])


def _is_only_a_word(cell: Cell) -> bool:
    return not any(map(str.isdigit, str(cell))) and bool(says_runout(str(cell)))
