"""Finds the column that counts, and tells what kind of number it holds."""

import re

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._checks.continuity import cycle_columns
from fatiguelib.files._columns import Column, preferring, words_of
from fatiguelib.files._echo import listed
from fatiguelib.files._layout.table import ABSENT, Table
from fatiguelib.files._units import cycle_multiple, is_count_unit

COUNT = "count"  # the cycles of each row
HALVES = "halves"  # the half cycles of each row
COUNTER = "counter"  # a machine's running number
CUMULATIVE = "cumulative"  # the cycles of this row and all before it
KINDS = (COUNT, HALVES, COUNTER, CUMULATIVE)

_SAYS_COUNTER = (
    r"\b(total|elapsed|index|counter|no|nr|id|current|completed|running)\b"
    r"|^(cycle|zyklus)( number)?$|nummer|zahler|gesamt|verstrichen|laufend"
)
_SAYS_COUNT = (
    r"number of|no of|\bblock\b|\bapplied\b|^n\b|anzahl|haufigkeit|repe[at]|occurr|^counts?$"
)
HALF_FLAG = r"^(is )?half( cycle)?$"
_SAYS_LIFE = "failure|allowable|bruch|ertragbar"
_UNDERSTOOD = re.compile(
    r"\d+|\w|\w*(cyc|zykl|ciclo|spiel|wechsel|count|zahl|haufigkeit|repe|occurr|segment)\w*"
    r"|number|nombre|num|nb|ni|no|nr|of|in|per|pro|je|the|each|der|von|de|numero|full|whole|voll\w*|half"
    r"|reversals?|halves|total|gesamt\w*|block|bin|class|klasse|stufe|level|step|load|stress|axial|rainflow"
    r"|applied|actual|design|measured|fatigue|lw|ssp|wiederholungen|kilo|thousands?|millions?|mio"
    r"|year|jahr|annual|day|tag|hour|flight|pass|lap|mission|life|lifetime|absolute?|freq\w*"
)
_SPECTRUM_IS_CUMULATIVE = (
    r"[ck]umul\w*\b(?! (fatigue )?(damage|schad))|exceedance|summenhauf|uberschreit"
)
_HALVES_IN_PROSE = r"\bhalf ?cyc|\bhalb(zykl|schwing|wechsel)|\b(in|are|of) reversals"
_ALIKE, _SAME = 0.1, 0.02  # of the usual range
_MOST_ROWS = 0.75
_MOST_RESTARTS = 0.25  # of the rows
_LONG_RECORD = 20  # rows
_ROWS_JUDGED = 50_000


def count_columns(table: Table, loads: list[Column]) -> list[Column]:
    """None, one, or a column of full cycles and one of half cycles."""
    found = [*cycle_columns(table, loads[0]), *(c for c in table.numeric if c.holds("count"))]
    found = [c for c in dict.fromkeys(found) if c not in loads and not c.measure]
    found = [column for column in found if not is_half_flag(table, column)]
    derived = [column for column in found if _is_derived(table, column, found)]
    found = preferring(
        found,
        lambda column: not column.says(_SAYS_LIFE),
        lambda column: not _is_share(column) and column.logarithm_base is None,
        lambda column: not column.is_cumulative and column not in derived,
        lambda column: not _is_named_counter(column),
    )
    is_pair = sorted(column.counts_half_cycles for column in found) == [False, True]
    if is_pair and not any(column.says(_SAYS_COUNTER + "|segment") for column in found):
        full, half = sorted(found, key=lambda column: column.counts_half_cycles)
        if not full.says("full|whole|closed|voll|ganz"):
            table.log.warn(
                f"{half} is added to {full}. If that includes them, give {remedy(COUNT, full)}."
            )
        return [full, half]
    found = preferring(found, lambda column: column.name != "N")
    counts = [column for column in found if not _is_named_counter(column)]
    if len(counts) > 1:
        raise table.log.error(
            f"several columns could be the count: {table.menu(counts)}. Choose one, as in "
            f"{remedy(COUNT, counts[0])}."
        )
    if found and found[0].says("failure|bruch"):
        raise table.log.error(
            f"{found[0]} holds lives, so this is a table of tests for read_sn_tests. To apply "
            f"them as blocks, give {remedy(COUNT, found[0])}."
        )
    return found[:1]


def remedy(kind: str, column: Column) -> str:
    return f"roles={{{kind!r}: {column.position}}}"


def is_half_flag(table: Table, column: Column) -> bool:
    """Whether a column such as "is half" says yes or no."""
    if not column.says(HALF_FLAG):
        return False
    return bool(np.isin(table.preview(column), [0, 1]).all())


def _is_share(column: Column) -> bool:
    return column.unit == "%" or "%" in column.heading or column.says(r"\brel|share|percent|anteil")


def _is_derived(table: Table, column: Column, others: list[Column]) -> bool:
    """Whether a column is the running sum of another, or the same count in half cycles."""
    values = table.preview(column)
    for other in others:
        counts = table.preview(other)
        if np.array_equal(values, counts):
            continue
        for derived in (np.cumsum(counts), np.cumsum(counts[::-1])[::-1]):
            if np.allclose(values, derived):
                return True
        if column.counts_half_cycles and np.allclose(values, 2 * counts):
            return True
    return False


def kind_of(table: Table, column: Column, values: Floats, ranges: Floats, means: Floats) -> str:
    """The kind by the heading, checked against the values and the loads beside them."""
    steps = np.diff(values)
    is_steady = _is_steady(ranges[:_ROWS_JUDGED], means[:_ROWS_JUDGED])
    if _is_close_blocks(values, ranges):
        is_steady = False
    if column.is_cumulative:
        return COUNTER if is_steady and _runs_on(values) else CUMULATIVE
    is_named_counter = _is_named_counter(column)
    if is_named_counter and (steps > 0).all() and (len(steps) > 0 or values[0] <= 1):
        if _is_spectrum(ranges) and not is_steady and (steps > 1).all():
            _warn_of_counter(table, column)
        return COUNTER
    if len(steps) < 2 or not _runs_on(values):
        _warn_of_heading(table, column)
        return COUNT

    counts_up = (steps == 1).mean() > _MOST_ROWS
    if column.says(_SAYS_COUNT):
        if len(steps) < 3 or not (is_steady or (counts_up and len(steps) > _LONG_RECORD)):
            _warn_of_heading(table, column)
            return COUNT
        _warn_of_counter(table, column)
        return COUNTER
    if counts_up or (is_named_counter and (is_steady or values[0] <= 1)):
        return COUNTER
    if is_steady:
        if values[0] > 1:
            _warn_of_counter(table, column)
        return COUNTER
    regular_steps = steps
    if len(steps) > 2:
        regular_steps = steps[1:]  # as in 1, 100, 200, 300
    is_even = np.ptp(regular_steps) == 0
    is_timed = any(other.holds("time") for other in table.columns)
    is_long = len(steps) > _LONG_RECORD and (np.diff(ranges) > 0).any()
    question = (
        f"{column} rises row by row, so it may be the cycles in each block or a running counter. "
        f"Give {remedy(COUNT, column)} or {remedy(COUNTER, column)}."
    )
    if (steps > 0).all() and (is_even or is_timed or is_long):
        raise table.log.error(question)
    if is_named_counter or is_timed or is_long:
        table.log.warn(f"{question} The first is taken.")
    else:
        _warn_of_heading(table, column)
    return COUNT


def _warn_of_counter(table: Table, column: Column) -> None:
    table.log.warn(
        f"{column} rises row by row as a machine's counter does, and is read as one. If it holds "
        f"the cycles of each block, give {remedy(COUNT, column)}."
    )


def _is_close_blocks(values: Floats, ranges: Floats) -> bool:
    """A few blocks from high to low, whose loads may differ as little as those of one test."""
    if len(ranges) > _LONG_RECORD or values[0] <= 1:
        return False
    return bool((np.diff(ranges) <= 0).all() and ranges[-1] < (1 - _SAME) * ranges[0])


def warn_if_no_count(table: Table, column: Column, values: Floats, ranges: Floats) -> None:
    """For a column that the user named as the count."""
    if len(values) < 3 or not _runs_on(values):
        return
    if column.is_cumulative or (_is_named_counter(column) and not _is_spectrum(ranges)):
        kind = CUMULATIVE if column.is_cumulative else COUNTER
        table.log.warn(
            f"{column} is summed as asked, but by its name and its values it runs on from row to "
            f"row. If so, give {remedy(kind, column)}."
        )


def _is_named_counter(column: Column) -> bool:
    return column.says(_SAYS_COUNTER) and not column.says(_SAYS_COUNT)


def _is_spectrum(ranges: Floats) -> bool:
    """Whether the rows are sorted by size, so that their own counts would rise too."""
    return len(ranges) > 1 and bool((ranges[1:] < ranges[:-1]).all())


def may_be_cumulative(values: Floats) -> bool:
    steps = np.diff(values)
    return len(steps) > 0 and bool((steps >= 0).all() or (steps <= 0).all())


def warn_of_titles(table: Table, column: Column, values: Floats) -> None:
    """The text above a table may say what its count is, or may be about something else."""
    for _, text in table.titles:
        title = Column(0, name=text)
        if title.says(_SPECTRUM_IS_CUMULATIVE) and may_be_cumulative(values):
            other = f"{remedy(CUMULATIVE, column)} if each row includes those before it"
        elif title.says(_HALVES_IN_PROSE) and not column.counts_half_cycles:
            if (values % 1).any():  # so they are counted as 0.5
                continue
            other = f"{remedy(HALVES, column)} if it counts half cycles"
        else:
            continue
        table.log.warn(
            f"The text {text[:60]!r} may be about {column}, which is read as the cycles of each "
            f"row. Confirm that with {remedy(COUNT, column)}, or give {other}."
        )


def _is_steady(ranges: Floats, means: Floats) -> bool:
    """Whether rows repeat a cycle, as the record of a test does and a spectrum does not."""
    usual = np.median(ranges)
    from_usual = np.maximum(np.abs(ranges - usual), np.abs(means - np.median(means)))
    if (from_usual <= _ALIKE * usual).mean() >= _MOST_ROWS:
        return True
    steps = np.diff(ranges)
    if (steps < 0).all() or (steps > 0).all():
        return False
    from_last = np.maximum(np.abs(steps), np.abs(np.diff(means)))
    return bool((from_last <= _SAME * ranges[1:]).mean() > 0.5)


def _runs_on(values: Floats) -> bool:
    """Whether the values rise, but for some repeats, and some restarts from near their start."""
    steps = np.diff(values)
    restarts = values[1:][steps < 0]
    if not len(restarts):
        return bool((steps > 0).sum() > 1)
    is_few = len(restarts) <= _MOST_RESTARTS * len(steps) and (steps > 0).mean() > 0.5
    return bool(is_few and (restarts <= max(values[0], 1)).all())


def _duration_beside(table: Table, column: Column) -> Column | None:
    """A column such as "hours" beside "cycles per hour"."""
    rate = re.search(r"\b(?:per|pro|je) (\w+)", column.words)
    if rate is None:
        return None
    for other in table.unused():
        if other != column and other in table.numeric and other.says(rf"\b{rate[1]}(s|n|e)\b"):
            return other
    return None


def _warn_of_heading(table: Table, column: Column) -> None:
    """A word that is not understood may change what the count means."""
    confirm = f"It is read as the cycles of each row. Confirm that with {remedy(COUNT, column)}"
    if _is_share(column):
        table.log.warn(f"{column} seems to hold shares, and not cycles. {confirm}.")
        return
    if _is_named_counter(column) and not column.says("total|gesamt|^cycle$"):
        table.log.warn(
            f"{column} is named as a counter, but does not rise. {confirm}, or give "
            f"{remedy(COUNTER, column)} if it starts again at each step, or "
            f"roles={{'count': {ABSENT!r}}} if each row is one cycle."
        )
        return
    duration = _duration_beside(table, column)
    if duration is not None:
        table.log.warn(f"{column} is a rate, but is not multiplied by {duration}. {confirm}.")
        return
    words = column.words.split()
    if column.unit and not (is_count_unit(column.unit) or cycle_multiple(column.unit)):
        words += words_of(column.unit).split()
    unknown = [repr(word) for word in words if not _UNDERSTOOD.fullmatch(word)]
    if unknown and column.logarithm_base is None:
        table.log.warn(
            f"In {column}, {listed(unknown)} is not understood. {confirm}, or give "
            f"{remedy(CUMULATIVE, column)} if each row includes those before it."
        )
