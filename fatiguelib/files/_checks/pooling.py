"""Warns where several series, several stress ratios or several gauges are read as one."""

import re
from collections import Counter

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_count_unit
from fatiguelib.files._echo import listed
from fatiguelib.files._layout.series import (
    SECTION,
    choice_of_series,
    divisions_of,
    has_groups,
    key_of,
)
from fatiguelib.files._layout.table import ABSENT, Table
from fatiguelib.files._numbers import Flags, text_of
from fatiguelib.files._outcomes import Tests

_SIGNIFICANCE = 0.01
_ABSURD_FACTOR = 1000
_LEAST_SERIES = 3  # tests
_SOURCES_NAMED = 8
_USUAL_RATIOS = [*np.arange(-20, 20) / 20, -2, -2.5, -3]


def warn_of_pooling(
    table: Table, tests: Tests, ratio: Floats | None, runout: Flags, marks: list[Column]
) -> None:
    """Warn of each division that has a telling name, or whose groups differ in life.

    The columns in `marks` were warned of already, since they may mark run-outs.
    """
    ratios = np.zeros(len(runout)) if ratio is None else ratio
    largest_factor = min(tests.cycles.max() / tests.cycles.min(), _ABSURD_FACTOR)
    seen: list[np.ndarray] = []
    columns = []
    for column in table.unused():
        smallest = min(Counter(table.cells(column)).values())
        if not column.says(vocab.STRESS_LEVEL) and (
            column not in marks or smallest >= _LEAST_SERIES
        ):
            columns.append(column)
    divisions = divisions_of(table, len(runout), columns)
    for division in sorted(divisions, key=lambda division: not division.is_telling):
        labels = division.labels
        is_sure = division.key == SECTION or division.is_condition
        # A force or a level's name goes with the stress, and a remark may go with the outcome.
        is_level = _is_another_name(labels, tests.stress) and not division.is_condition
        is_known = is_level or any(_follows(labels, values) for values in (ratios, runout, *seen))
        if is_known or not (is_sure or has_groups(labels)):
            continue
        factor = _life_factor(labels, tests, ratios, ~runout) if has_groups(labels) else None
        if factor is None and not division.is_telling:
            continue
        seen.append(np.array(labels))
        text = f"{division.name[0].upper()}{division.name[1:]} has "
        text += f"{counted(len(set(labels)), 'value')}, {division.menu()}, "
        # Lines that are extended far beyond their tests can differ more than any two lives do.
        if factor is not None and factor <= largest_factor:
            text += f"whose lives differ by a factor of {float(f'{factor:.2g}'):,.12g}, "
        choice = choice_of_series(division.key, labels[0])
        text += f"but the tests are read as one series. {choice}"
        table.log.warn_about("The tests differ", division.name, text)


def warn_of_unused_mean(table: Table, load: Column) -> None:
    """For tests without a stress ratio: an unused column may hold what gives it."""
    for column in table.unused():
        if column not in table.numeric:
            continue
        if may_give_ratio(column, load) or _may_be_ratios(table, column):
            table.log.warn_about(
                "R or a part of the cycle may stand",
                column,
                f"{column} is not used, so the tests have no stress ratio and may be at several. "
                f"If it is R, or a part of each cycle such as the mean, give "
                f"ratio_column={column.position}. If not, give ratio_column={ABSENT!r}.",
            )


def _may_be_ratios(table: Table, column: Column) -> bool:
    """Whether a column of unknown meaning has only the round values at which people test."""
    is_unknown = (
        not column.holds(*vocab.KINDS) and not column.measure and is_count_unit(column.unit)
    )
    is_an_element = re.fullmatch("[A-QS-Z][a-z]?", column.name)  # an alloy's content, such as C
    return (
        is_unknown
        and not is_an_element
        and bool(np.isin(table.preview(column), _USUAL_RATIOS).all())
    )


def may_give_ratio(column: Column, load: Column) -> bool:
    """Whether a column may be another part of the cycle than `load`, such as its mean."""
    sizes = ("amplitude", "range")
    is_same = column.measure == load.measure or (column.measure in sizes and load.measure in sizes)
    is_part = column.measure not in (None, "from", "to") and not is_same
    is_load = column.holds("stress", "load") or column.is_bare_measure
    is_other = column.holds("property", "ratio", "cycles", "life", "time", "ambient")
    is_like_load = is_load or column.quantity == load.quantity
    is_unexplained = (
        column.measure is None and column.holds("stress") and not column.says(vocab.STRESS_LEVEL)
    )
    may_be_mean = is_unexplained or column.says(vocab.MAY_BE_A_MEAN)
    return not is_other and ((is_part and is_like_load) or may_be_mean)


def _follows(labels: list[str], values: np.ndarray) -> bool:
    """Whether the label can be told from the value."""
    return len(set(zip(labels, values.tolist(), strict=True))) == len(set(values.tolist()))


def _is_another_name(labels: list[str], stress: Floats) -> bool:
    return _follows(labels, stress) and len(set(labels)) == len(set(stress))


def _life_factor(labels: list[str], tests: Tests, ratios: Floats, failed: Flags) -> float | None:
    """The longest life over the shortest among parallel lines, if an F test tells them apart."""
    from scipy.special import fdtrc

    def indicators(values: np.ndarray) -> Floats:
        return (values[:, None] == np.unique(values)).astype(float)

    if failed.sum() < 2:
        return None
    life, stress = np.log(tests.cycles[failed]), np.log(tests.stress[failed])
    by_ratio, by_label = indicators(ratios[failed]), indicators(np.array(labels)[failed])
    pooled = np.c_[by_ratio, by_ratio * stress[:, None]]
    squares, ranks = [], []
    for design in (pooled, np.c_[pooled, by_label]):
        solution, _, rank, _ = np.linalg.lstsq(design, life)
        squares.append(float(np.sum((life - design @ solution) ** 2)))
        ranks.append(rank)
    added, left = ranks[1] - ranks[0], len(life) - ranks[1]
    if added < 1 or left < 1 or np.isclose(squares[0], 0):
        return None
    statistic = (squares[0] - squares[1]) / added / max(squares[1] / left, 1e-300)
    if not fdtrc(added, left, statistic) < _SIGNIFICANCE:
        return None
    return float(np.exp(np.ptp(solution[pooled.shape[1] :])))


def warn_of_mixed_sources(table: Table) -> None:
    """Loads of several gauges may share a column, with the gauge's name in another."""
    for column in table.unused():
        if column in table.numeric and not column.says(vocab.SOURCE):
            continue
        labels = [text_of([cell]) for cell in table.sampled(column)]
        names = list(dict.fromkeys(labels))
        is_code = all(label.isdecimal() for label in names) and column.unit is None
        if not has_groups(labels) or "" in names or (column in table.numeric and not is_code):
            continue
        if column.says(vocab.SOURCE) or _share_times(table, labels):
            table.log.warn_about(
                "The rows differ",
                column,
                f"{column} has {listed([repr(name) for name in names], _SOURCES_NAMED)}, but the "
                f"rows are read as one load. {choice_of_series(key_of(table, column), names[0])}",
            )


def _share_times(table: Table, labels: list[str]) -> bool:
    """Whether each time stands once under each label."""
    clocks = [column for column in table.columns if column.holds("time")]
    if not clocks:
        return False
    times = table.sampled(clocks[-1])
    are_distinct = len(set(zip(times, labels, strict=True))) == len(times)
    return are_distinct and len(set(times)) <= len(times) / 2 + 1
