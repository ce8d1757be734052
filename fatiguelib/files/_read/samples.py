"""Finds the loads and the clock of a history, and reads their samples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.history_record import MAY_BE_MILLISECONDS, TAKEN_AS_SECONDS
from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._checks.continuity import (
    not_a_history,
    why_not_all_the_time,
    why_not_every_cycle,
    why_not_samples,
)
from fatiguelib.files._checks.spikes import report_spikes
from fatiguelib.files._columns import Column, is_count_unit, is_unit, seconds_in
from fatiguelib.files._layout.table import Table
from fatiguelib.files._numbers import Flags, is_missing

_MOST_CELLS_INSPECTED = 200_000
_SAMPLES_FOR_SHAPE = 1000
_NEARLY_ALL = 0.9
_LATEST_SECOND = 1e10  # 300 years, which is past any date in seconds since 1900 or 1970
_LONGEST_STEP = 86_400  # seconds between the samples of a load
_EVEN_STEPS = 1.01  # the longest over the shortest
_LEAST_SAMPLES = 8
_WITHIN_A_CYCLE = 0.45  # of the rows; a peak and a valley for each cycle give a half
_MOST_RESTARTS = 0.05


@dataclass(frozen=True)
class Samples:
    channels: list[Floats]
    time: Floats | None
    seconds_per_time: float | None = 1.0

    def index(self) -> Any:
        import pandas as pd

        return None if self.time is None else pd.Index(self.time, name="time", copy=False)

    def at(self, rows: Flags) -> "Samples":
        if rows.all():
            return self
        time = None if self.time is None else self.time[rows]
        return Samples([values[rows] for values in self.channels], time, self.seconds_per_time)


def read_samples(table: Table, loads: list[Column], as_stored: bool, spikes: str) -> Samples:
    is_flawed = any(_object(table, why_not_samples(table, load), as_stored) for load in loads)
    counters = [c for c in counter_columns(table, loads[0]) if c not in loads][:1]
    clock = time_column(table, loads)
    helpers = list(counters)
    if clock is not None and (clock in table.numeric or clock == table.stamps):
        helpers = list(dict.fromkeys([*counters, clock]))
    # A fault in the counter or the clock is judged later, and need not block the loads.
    lenient = [*loads, *helpers] if table.skips_missing else helpers
    wanted = [*loads, *helpers]
    read = dict(zip(wanted, table.numbers(wanted, lenient=lenient), strict=True))

    if counters and not is_flawed:
        reason = why_not_every_cycle(counters[0], read[counters[0]])
        is_flawed = _object(table, reason, as_stored)
    # A column that only rises may be a clock too. It is checked, but can only give a warning.
    clocks = [clock] if clock else [c for c in table.numeric if _may_be_clock(table, c, wanted)]
    if clocks and not is_flawed:
        seconds = read[clocks[0]] if clocks[0] in read else table.seconds(clocks[0])
        _check_clock(table, clocks[0], seconds, counters, as_stored or clock is None)

    time: Floats | None
    seconds_per_time: float | None = 1.0
    checked = list(loads)
    if clock is not None and clock in read and _is_usable(table, clock, read[clock]):
        table.use("time", clock)
        time = read[clock]
        seconds_per_time = _seconds_per_time(table, clock, time)
        checked.append(clock)
    else:
        time = _even_time(table, loads[0], len(read[loads[0]]))
    if time is None and clock is not None and clock not in read:
        table.log.note(f"{clock} is not in numbers, so it gives no life in hours.")
    samples = Samples([read[column] for column in loads], time, seconds_per_time)
    if table.skips_missing:
        table, kept = table.without_missing({column: np.isnan(read[column]) for column in checked})
        samples = samples.at(kept)
    for column, values in zip(loads, samples.channels, strict=True):
        _warn_of_measure(table, column, values)
    return _without_spikes(table, loads, samples, spikes)


def _seconds_per_time(table: Table, clock: Column, time: Floats) -> float | None:
    """The stated unit of the clock. Without one, seconds, but only if they are believable."""
    if clock == table.stamps:
        return 1.0
    for word in [clock.unit] if clock.unit else clock.words.split():  # as in "time_ms"
        if seconds := seconds_in(word):
            return seconds
    start = time[:_SAMPLES_FOR_SHAPE]
    long_steps = np.count_nonzero(np.diff(start) > _LONGEST_STEP)
    are_too_large = (start > _LATEST_SECOND).any() or long_steps >= len(start) / 2
    if clock.unit or clock.says(vocab.TICKS) or are_too_large:
        table.log.warn(
            f"The unit of the clock {clock} is not known, and does not seem to be seconds, so "
            "there is no life in hours. State the unit in the heading, as in 'time [ms]'."
        )
        return None
    is_slow = np.count_nonzero(np.diff(start) >= 1) >= (len(start) - 1) / 2
    table.log.assume(MAY_BE_MILLISECONDS if is_slow else TAKEN_AS_SECONDS)
    return 1.0


def _object(table: Table, reason: str | None, as_stored: bool) -> bool:
    """Refuse the rows for a `reason`, or only warn if the user wants them as they are."""
    if reason is None:
        return False
    if not as_stored:
        raise not_a_history(table.log, reason)
    table.log.warn(f"{reason[0].upper()}{reason[1:]}.")
    return True


def _check_clock(
    table: Table, clock: Column, seconds: Floats | None, counters: Sequence[Column], as_stored: bool
) -> None:
    reason = None if seconds is None else why_not_all_the_time(table, clock, seconds)
    if reason and counters:  # no cycle is missing, so the machine only paused
        table.log.note(f"{clock} has gaps, but {counters[0]} skips no cycle.")
        table.log.note("A life in hours leaves out the time in the gaps.")
    elif reason and not as_stored:
        text = f"{reason}. Give as_stored=True to get the rows as they are."
        raise table.log.question(text, as_stored=True)
    else:
        _object(table, reason, as_stored)


def _is_usable(table: Table, clock: Column, time: Floats) -> bool:
    """A clock with empty cells is done without. Text in it shows a row that may be no sample."""
    lacking = np.flatnonzero(np.isnan(time))
    if not len(lacking):
        return True
    cells = table.cells(clock) if len(time) <= _MOST_CELLS_INSPECTED else table.sampled(clock)
    written = [cells[row] for row in lacking[lacking < len(cells)]]
    is_blank = [cell in vocab.NO_VALUE or is_missing(str(cell)) for cell in written]
    if (written and all(is_blank)) or len(lacking) == len(time):
        table.log.warn(
            f"{clock} has no time in {table.places(lacking)}, so the samples are numbered instead."
        )
        return False
    if table.skips_missing:
        return True
    first = is_blank.index(False) if written else 0
    raise table.no_number(int(lacking[first]), clock, [*written, "the time"][first])


def _even_time(table: Table, column: Column, count: int) -> Floats | None:
    clock = table.even_clock(column)
    if clock is None:
        return None
    start, interval = clock
    table.log.note(f"Samples are {interval:g} s apart.")
    return start + np.arange(count) * interval


def _warn_of_measure(table: Table, column: Column, values: Floats) -> None:
    if column.measure not in ("maximum", "minimum", "range") or table.log.warnings:
        return
    rising = np.diff(values[:_SAMPLES_FOR_SHAPE]) > 0
    turns = (rising[1:] != rising[:-1]).sum()
    if turns <= _NEARLY_ALL * (len(rising) - 1):
        table.log.warn(
            f"{column} is read as samples of a signal. If each row is a cycle, use read_cycles."
        )


def _without_spikes(table: Table, loads: list[Column], samples: Samples, choice: str) -> Samples:
    kept = np.ones(len(samples.channels[0]), dtype=bool)
    for column, values in zip(loads, samples.channels, strict=True):
        kept[report_spikes(table, str(column), values, choice)] = False
    return samples.at(kept)


def _is_clock(table: Table, column: Column) -> bool:
    """Whether a column that has no telling name only ever rises, as time or a row number does."""
    if column.unit or column.holds("stress", "load") or len(table.numeric) < 2:
        return False
    steps = np.diff(table.preview(column))
    if len(steps) < 2 or (steps <= 0).any():
        return False
    return column == table.numeric[0] or steps.max() < _EVEN_STEPS * steps.min()


def _may_be_clock(table: Table, column: Column, used: list[Column]) -> bool:
    if column in used or not _is_clock(table, column):
        return False
    start = table.preview(column)
    return bool(start[0] > 1 or (np.diff(start) != 1).any())  # or else it numbers the rows


def _may_be_load(column: Column) -> bool:
    is_named = column.holds("stress", "load") and not column.says(r"^(\w+ )?time$")
    return is_named or not column.holds("time", "index", "cycles", "ambient", "ratio")


def load_columns(table: Table) -> list[Column]:
    """The columns that could be a load: not time, a counter or the surroundings."""
    named = [column for column in table.numeric if _may_be_load(column)]
    if len(named) > 1:
        named = [column for column in named if column.unit or not column.holds("count")]
    loads = [column for column in named if not _is_clock(table, column)]
    if loads or named:
        return loads or named[-1:]
    if len(table.columns) == 1 and not table.columns[0].holds("time"):
        return table.numeric
    return []


def time_column(table: Table, loads: list[Column]) -> Column | None:
    """The clock of the `loads`: one in numbers if there is one, or else one in dates."""
    if table.stamps is not None:
        return table.stamps
    others = [column for column in table.beside(loads[0]) if column not in loads]
    timed = [column for column in others if column.holds("time")]
    if timed and timed[0].heading == "X_Value":  # LabVIEW may put one before each channel
        timed = [column for column in timed if column.position < loads[0].position][::-1]
    # Dates such as 20240131 or "31.01" look like numbers, but do not tell samples apart.
    in_numbers = [c for c in timed if c in table.numeric and not c.says(r"\bdat(e|um)\b")]
    if not table.has_headings:
        in_numbers += [c for c in others if c in table.numeric and _is_clock(table, c)]
    in_dates = timed or [column for column in others if _holds_dates(table, column)]
    return next(iter(in_numbers + in_dates[::-1]), None)


def _holds_dates(table: Table, column: Column) -> bool:
    is_text = table.is_written and column not in table.numeric
    return is_text and all(vocab.TIME_STAMP.search(str(cell)) for cell in table.sampled(column)[:3])


def cycle_columns(table: Table, beside: Column) -> list[Column]:
    """The columns that count cycles. "Total cycles" goes before one that restarts at each step."""
    found = [c for c in table.beside(beside) if c in table.numeric and c.holds("cycles")]
    found = [column for column in found if not column.holds("time", "ambient")]
    return sorted(found, key=lambda column: not column.says("total|gesamt"))


def counter_columns(table: Table, beside: Column) -> list[Column]:
    """Those that may be a machine's counter, as a duty cycle or an energy per cycle may not."""
    found = []
    for column in cycle_columns(table, beside):
        is_quantity = column.unit and is_unit(column.unit) and not is_count_unit(column.unit)
        describes_a_cycle = is_quantity or column.says(r"duty|\b(per|pro|je) (cyc|zyk)")
        if column.cycle_multiple or not describes_a_cycle:
            found.append(column)
    return found


def is_stored_signal(table: Table, load: Column) -> bool:
    counters = counter_columns(table, load)
    if not counters:
        return False
    numbers = table.preview(counters[0])
    steps = np.diff(numbers[~np.isnan(numbers)])
    runs_on = len(steps) + 1 >= _LEAST_SAMPLES and (steps < 0).mean() <= _MOST_RESTARTS
    return bool(runs_on and (steps < 1).mean() > _WITHIN_A_CYCLE)
