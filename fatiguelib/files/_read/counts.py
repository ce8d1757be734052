"""How many cycles each row of a table stands for: by a count, or by a machine's cycle counter."""

import re

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.wording import counted
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._checks.continuity import in_cycles
from fatiguelib.files._columns import Column, cycle_multiple, is_count_unit, preferring, words_of
from fatiguelib.files._echo import Guess, listed
from fatiguelib.files._layout.matrix import MATRIX_ADVICE
from fatiguelib.files._layout.table import ABSENT, Table
from fatiguelib.files._numbers import Flags, normal_form
from fatiguelib.files._read.quantities import from_logarithms, unit_in_titles
from fatiguelib.files._read.samples import cycle_columns

COUNT = "count"  # the cycles of each row
HALVES = "halves"  # the half cycles of each row
COUNTER = "counter"  # a machine's running number
CUMULATIVE = "cumulative"  # the cycles of this row and all before it
KINDS = (COUNT, HALVES, COUNTER, CUMULATIVE)

_ALIKE, _SAME = 0.1, 0.02  # of the usual range
_MOST_ROWS = 0.75
_MOST_RESTARTS = 0.25  # of the rows
_LONG_RECORD = 20  # rows
_ROWS_JUDGED = 50_000


def find_counts(
    table: Table,
    columns: list[Column],
    kind: str | None,
    is_used: Flags | slice,
    ranges: Floats,
    means: Floats,
) -> Floats:
    """The count of each row that `is_used`. The others still move a counter on."""
    if not columns:
        counts = _halved(table, is_used, np.ones(len(ranges)))
        if kind is None:
            _warn_of_no_count(table)
        return counts
    if len(columns) == 2:
        table.use("count", columns[0])
        table.use("half cycles", columns[1])
        return (_in_cycles(table, columns[0]) + _in_cycles(table, columns[1]))[is_used]
    (column,) = columns
    values = _in_cycles(table, column)
    if kind == COUNT:
        warn_if_no_count(table, column, values, ranges)
    if kind is None:
        values = _scaled_by_titles(table, column, values)
        kind = kind_of(table, column, values[is_used], ranges, means)
        if kind == COUNT:
            warn_of_titles(table, column, values)
    table.use(kind, column)
    if kind == CUMULATIVE:
        return _differences(table, column, values)[is_used]
    if kind == COUNTER:
        sizes = np.zeros(len(values))
        sizes[is_used] = ranges
        return counter_steps(table, column, values, sizes)[is_used]
    if column.counts_half_cycles:
        return values[is_used]
    if kind == HALVES:
        return values[is_used] / 2
    return _halved(table, is_used, values[is_used])


def _warn_of_no_count(table: Table) -> None:
    for column in table.unused():
        if not _may_count(table, column):
            continue
        text = f"Each row is read as one cycle. If {column} counts cycles, give "
        text += remedy(COUNT, column)
        if may_be_cumulative(table.preview(column)):
            text += f", or {remedy(CUMULATIVE, column)} if each row includes those before it"
        text += f". If not, give roles={{'count': {ABSENT!r}}}."
        if sum(other in table.numeric for other in table.unused()) > 1:
            text += f" {MATRIX_ADVICE}"
        table.log.warn(text)
        return
    table.log.note("There is no count, so each row is one cycle.")


def _may_count(table: Table, column: Column) -> bool:
    if column not in table.numeric:
        return column.holds("count", "cycles") and not column.measure
    if column.holds("count") or column.says("^freq|^h$|^peaks$"):
        return True
    if column.says("^(no|nr|num)$"):  # unless it numbers the rows
        return bool(np.median(np.diff(table.preview(column), prepend=0)) != 1)
    return not (column.measure or column.holds("time", "index", "ratio", "stress", "ambient"))


def _scaled_by_titles(table: Table, column: Column, values: Floats) -> Floats:
    if column.unit or column.cycle_multiple:
        return values
    way_back = f"To read it as it stands, give {remedy(COUNT, column)}."
    unit = unit_in_titles(table, column, cycle_multiple, way_back)
    return values * (cycle_multiple(unit or "") or 1)


def _in_cycles(table: Table, column: Column) -> Floats:
    values = from_logarithms(table, column, table.numbers([column])[0])
    multiple = column.cycle_multiple
    table.require(column, values, values >= 0, "a possible number of cycles")
    if multiple:
        table.log.note(f"{column} is multiplied by {multiple:,.12g} to give cycles.")
        values = values * multiple
    if column.counts_half_cycles:
        table.log.note(f"{column} counts half cycles, so two of them make a cycle.")
    return in_cycles(column, values)


def _halved(table: Table, is_used: Flags | slice, counts: Floats) -> Floats:
    """Rows that another column calls half cycles count half, unless their counts say so too."""
    for column in table.unused():
        is_half = _half_rows(table, column)
        if is_half is None or (counts % 1).any():
            continue
        table.use("half cycles", column)
        return np.where(is_half[is_used], counts / 2, counts)
    return counts


def _half_rows(table: Table, column: Column) -> Flags | None:
    if column in table.numeric and not column.says(vocab.HALF_FLAG):
        return None
    seen = {words_of(normal_form(cell)) for cell in set(table.sampled(column))}
    if column.says(vocab.HALF_FLAG) and seen <= {"true", "false", "yes", "no", "x", ""}:
        marks = {"true", "yes", "x"}
    elif column in table.numeric and is_half_flag(table, column):
        marks = {"1"}
    elif seen <= vocab.HALF_MARKS | vocab.FULL_MARKS | {""} and seen != {""}:
        marks = vocab.HALF_MARKS
    else:
        return None
    return np.array([words_of(normal_form(cell)) in marks for cell in table.cells(column)])


def _differences(table: Table, column: Column, totals: Floats) -> Floats:
    """A spectrum's counts, from their sum down the table or up it."""
    table.log.note(f"{column} is cumulative, so each row has its difference from its neighbour.")
    steps = np.diff(totals)
    if (steps >= 0).all():
        return np.diff(totals, prepend=0)
    if (steps <= 0).all():
        return np.diff(totals[::-1], prepend=0)[::-1]
    turn = int(np.argmax(steps < 0 if totals[-1] >= totals[0] else steps > 0)) + 1
    problem = (
        "a cumulative count must only rise or only fall. Correct the row. If the column holds the "
        f"cycles of each row, give {remedy(COUNT, column)}."
    )
    raise table.bad_rows([turn], column, problem)


def counter_steps(table: Table, column: Column, counter: Floats, ranges: Floats) -> Floats:
    """Cycles per row from a running counter: each stored cycle stands for those since the last."""
    steps = np.diff(counter)
    counts = np.r_[_first_step(table, counter[0], steps[steps > 0]), steps]
    restarts = np.flatnonzero(counts < 0)
    if len(restarts):
        counts[restarts] = np.maximum(counter[restarts], 1)
        table.log.warn(
            f"{column} falls in {table.places(restarts)}, and is taken to start again from 0 there."
        )
    repeats = np.flatnonzero(counts == 0)
    if len(repeats):
        counts = _to_the_largest(counts, ranges)
        table.log.warn(
            f"{column} repeats a value in {table.places(repeats)}, as at a new step. Of the rows "
            "with one value, only the largest cycle is counted."
        )
    if (counts > 1).any():
        table.log.warn(
            f"Only {(counts > 0).sum():,} of {counted(counts.sum(), 'cycle')} are stored. Each "
            "also stands for the unstored ones before it, which is right if the loading was steady."
        )
    return counts


def _first_step(table: Table, first: float, rises: Floats) -> float:
    if len(rises) and first + 1 == rises[0]:  # the counter starts from 0
        return float(rises[0])
    if len(rises) and first > rises.max():
        table.log.warn(f"The record starts at cycle {first:g}. Earlier cycles are not counted.")
        return float(rises[0])
    return max(first, 1)


def _to_the_largest(counts: Floats, ranges: Floats) -> Floats:
    """Each count moves to the largest range among its own row and the rows of 0 after it."""
    starts = np.flatnonzero(counts)
    by_group_and_size = np.lexsort((-ranges, np.cumsum(counts > 0)))
    moved = np.zeros(len(counts))
    moved[by_group_and_size[starts]] = counts[starts]
    return moved


def count_columns(table: Table, loads: list[Column]) -> list[Column]:
    """None, one, or a column of full cycles and one of half cycles."""
    found = [*cycle_columns(table, loads[0]), *(c for c in table.numeric if c.holds("count"))]
    found = [c for c in dict.fromkeys(found) if c not in loads and not c.measure]
    found = [column for column in found if not is_half_flag(table, column)]
    derived = [column for column in found if _is_derived(table, column, found)]
    found = preferring(
        found,
        lambda column: not column.says(vocab.ALLOWED_CYCLES),
        lambda column: not _is_share(column) and column.logarithm_base is None,
        lambda column: not column.is_cumulative and column not in derived,
        lambda column: not _is_named_counter(column),
    )
    is_pair = sorted(column.counts_half_cycles for column in found) == [False, True]
    if is_pair and not any(column.says(vocab.COUNTER + "|segment") for column in found):
        full, half = sorted(found, key=lambda column: column.counts_half_cycles)
        if not full.says("full|whole|closed|voll|ganz"):
            table.log.warn(
                f"{half} is added to {full}. If that includes them, give {remedy(COUNT, full)}."
            )
        return [full, half]
    found = preferring(found, lambda column: column.name != "N")
    counts = [column for column in found if not _is_named_counter(column)]
    if len(counts) > 1:
        raise table.log.question(
            f"several columns could be the count: {table.menu(counts)}. Choose one, as in "
            f"{remedy(COUNT, counts[0])}.",
            roles={COUNT: Guess(counts[0].position)},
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
    return column.says(vocab.HALF_FLAG) and bool(np.isin(table.preview(column), [0, 1]).all())


def _is_share(column: Column) -> bool:
    return column.unit == "%" or "%" in column.heading or column.says(r"\brel|share|percent|anteil")


def _is_derived(table: Table, column: Column, others: list[Column]) -> bool:
    """Whether a column is the running sum of another, or the same count in half cycles."""
    values = table.preview(column)
    for counts in map(table.preview, others):
        sums = (np.cumsum(counts), np.cumsum(counts[::-1])[::-1])
        is_sum = any(np.allclose(values, summed) for summed in sums)
        is_twice = column.counts_half_cycles and np.allclose(values, 2 * counts)
        if (is_sum or is_twice) and not np.array_equal(values, counts):
            return True
    return False


def kind_of(table: Table, column: Column, values: Floats, ranges: Floats, means: Floats) -> str:
    """The kind by the heading, checked against the values and the loads beside them."""
    steps = np.diff(values)
    is_steady = _is_steady(ranges[:_ROWS_JUDGED], means[:_ROWS_JUDGED])
    is_steady = is_steady and not _is_close_blocks(values, ranges)
    if column.is_cumulative:
        return COUNTER if is_steady and _runs_on(values) else CUMULATIVE
    is_named_counter = _is_named_counter(column)
    if is_named_counter and (steps > 0).all() and (len(steps) > 0 or values[0] <= 1):
        return _as_counter(
            table, column, _is_spectrum(ranges) and not is_steady and (steps > 1).all()
        )
    if len(steps) < 2 or not _runs_on(values):
        _warn_of_heading(table, column)
        return COUNT

    counts_up = (steps == 1).mean() > _MOST_ROWS
    if column.says(vocab.COUNT):
        if len(steps) < 3 or not (is_steady or (counts_up and len(steps) > _LONG_RECORD)):
            _warn_of_heading(table, column)
            return COUNT
        return _as_counter(table, column, is_doubtful=True)
    is_sure = counts_up or (is_named_counter and (is_steady or values[0] <= 1))
    if is_sure or is_steady:
        return _as_counter(table, column, not is_sure and values[0] > 1)
    is_even = np.ptp(steps[1:] if len(steps) > 2 else steps) == 0  # as in 1, 100, 200, 300
    is_timed = any(other.holds("time") for other in table.columns)
    is_long = len(steps) > _LONG_RECORD and (np.diff(ranges) > 0).any()
    question = (
        f"{column} rises row by row, so it may be the cycles in each block or a running counter. "
        f"Give {remedy(COUNT, column)} or {remedy(COUNTER, column)}."
    )
    if (steps > 0).all() and (is_even or is_timed or is_long):
        raise table.log.question(question, roles={COUNT: Guess(column.position)})
    if is_named_counter or is_timed or is_long:
        table.log.warn(f"{question} The first is taken.")
    else:
        _warn_of_heading(table, column)
    return COUNT


def _as_counter(table: Table, column: Column, is_doubtful: object) -> str:
    if is_doubtful:
        table.log.warn(
            f"{column} rises row by row as a machine's counter does, and is read as one. If it "
            f"holds the cycles of each block, give {remedy(COUNT, column)}."
        )
    return COUNTER


def _is_close_blocks(values: Floats, ranges: Floats) -> bool:
    """A few blocks from high to low, whose loads may differ as little as those of one test."""
    falls = len(ranges) <= _LONG_RECORD and (np.diff(ranges) <= 0).all()
    return bool(falls and values[0] > 1 and ranges[-1] < (1 - _SAME) * ranges[0])


def warn_if_no_count(table: Table, column: Column, values: Floats, ranges: Floats) -> None:
    """For a column that the user named as the count."""
    is_counter = _is_named_counter(column) and not _is_spectrum(ranges)
    if len(values) > 2 and (column.is_cumulative or is_counter) and _runs_on(values):
        kind = CUMULATIVE if column.is_cumulative else COUNTER
        table.log.warn(
            f"{column} is summed as asked, but by its name and its values it runs on from row to "
            f"row. If so, give {remedy(kind, column)}."
        )


def _is_named_counter(column: Column) -> bool:
    return column.says(vocab.COUNTER) and not column.says(vocab.COUNT)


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
        if title.says(vocab.SPECTRUM_IS_CUMULATIVE) and may_be_cumulative(values):
            other = f"{remedy(CUMULATIVE, column)} if each row includes those before it"
        elif title.says(vocab.HALVES_IN_PROSE) and not (
            column.counts_half_cycles or (values % 1).any()
        ):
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


def _warn_of_heading(table: Table, column: Column) -> None:
    """A word that is not understood may change what the count means."""
    rate = re.search(r"\b(?:per|pro|je) (\w+)", column.words)  # as "cycles per hour" beside "hours"
    others = [other for other in table.unused() if other != column and other in table.numeric]
    durations = [other for other in others if rate and other.says(rf"\b{rate[1]}(s|n|e)\b")]
    words = column.words.split()
    if column.unit and not (is_count_unit(column.unit) or cycle_multiple(column.unit)):
        words += words_of(column.unit).split()
    unknown = [repr(word) for word in words if not vocab.COUNT_WORD.fullmatch(word)]

    confirm = f"It is read as the cycles of each row. Confirm that with {remedy(COUNT, column)}"
    if _is_share(column):
        table.log.warn(f"{column} seems to hold shares, and not cycles. {confirm}.")
    elif _is_named_counter(column) and not column.says("total|gesamt|^cycle$"):
        table.log.warn(
            f"{column} is named as a counter, but does not rise. {confirm}, or give "
            f"{remedy(COUNTER, column)} if it starts again at each step, or "
            f"roles={{'count': {ABSENT!r}}} if each row is one cycle."
        )
    elif durations:
        table.log.warn(f"{column} is a rate, but is not multiplied by {durations[0]}. {confirm}.")
    elif unknown and column.logarithm_base is None:
        table.log.warn(
            f"In {column}, {listed(unknown)} is not understood. {confirm}, or give "
            f"{remedy(CUMULATIVE, column)} if each row includes those before it."
        )
