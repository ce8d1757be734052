"""Reads the samples of some channels with their time, and checks that they are a history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._checks import continuity
from fatiguelib.files._columns import Column
from fatiguelib.files._histories.channels import time_column
from fatiguelib.files._histories.spikes import spikes_to_skip
from fatiguelib.files._layout.table import Flags, Table, no_number
from fatiguelib.files._numbers import NO_VALUE, is_missing
from fatiguelib.files._units import seconds_in

_MOST_CELLS_INSPECTED = 200_000
_SAMPLES_FOR_SHAPE = 1000
_NEARLY_ALL = 0.9
_LATEST_SECOND = 1e10  # 300 years, which is past any date in seconds since 1900 or 1970
_LONGEST_STEP = 86_400  # seconds between the samples of a load
_TICKS = r"\b(ticks?|counts?|samples|frames?|ps)$"


@dataclass(frozen=True)
class Samples:
    channels: list[Floats]
    time: Floats | None
    seconds_per_time: float | None = 1.0

    def at(self, rows: Flags) -> "Samples":
        if rows.all():
            return self
        time = None if self.time is None else self.time[rows]
        return Samples([values[rows] for values in self.channels], time, self.seconds_per_time)


def read_samples(table: Table, loads: list[Column], as_stored: bool, spikes: str) -> Samples:
    is_flawed = False
    for column in loads:
        if not is_flawed:
            is_flawed = _object(table, continuity.why_not_samples(table, column), as_stored)
    counters = [c for c in continuity.counter_columns(table, loads[0]) if c not in loads][:1]
    clock = time_column(table, loads)
    helpers = list(counters)
    if clock is not None and (clock in table.numeric or clock == table.stamps):
        helpers = list(dict.fromkeys([*counters, clock]))
    # A fault in the counter or the clock is judged later, and need not block the loads.
    lenient = [*loads, *helpers] if table.skips_missing else helpers
    wanted = [*loads, *helpers]
    read = dict(zip(wanted, table.numbers(wanted, lenient=lenient), strict=True))

    if counters and not is_flawed:
        reason = continuity.why_not_every_cycle(counters[0], read[counters[0]])
        is_flawed = _object(table, reason, as_stored)
    if clock is not None and not is_flawed:
        seconds = read[clock] if clock in read else table.seconds(clock)
        if seconds is not None:
            _check_clock(table, clock, seconds, counters, as_stored)

    time = None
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
    if clock.unit or clock.says(_TICKS) or are_too_large:
        table.log.warn(
            f"The unit of the clock {clock} is not known, and does not seem to be seconds, so "
            "there is no life in hours. State the unit in the heading, as in 'time [ms]'."
        )
        return None
    table.log.assume("The time has no unit, so a life in hours takes it as seconds.")
    return 1.0


def _object(table: Table, reason: str | None, as_stored: bool) -> bool:
    """Refuse the rows for a `reason`, or only warn if the user wants them as they are."""
    if reason is None:
        return False
    if not as_stored:
        raise continuity.not_a_history(table, reason)
    table.log.warn(f"{reason[0].upper()}{reason[1:]}.")
    return True


def _check_clock(
    table: Table, clock: Column, seconds: Floats, counters: Sequence[Column], as_stored: bool
) -> None:
    reason = continuity.why_not_all_the_time(table, clock, seconds)
    if reason and counters:  # no cycle is missing, so the machine only paused
        table.log.note(f"{clock} has gaps, but {counters[0]} skips no cycle.")
    elif reason and not as_stored:
        raise table.log.error(f"{reason}. Give as_stored=True to get the rows as they are.")
    else:
        _object(table, reason, as_stored)


def _is_usable(table: Table, clock: Column, time: Floats) -> bool:
    """A clock with empty cells is done without. Text in it shows a row that may be no sample."""
    lacking = np.flatnonzero(np.isnan(time))
    if not len(lacking):
        return True
    cells = table.cells(clock) if len(time) <= _MOST_CELLS_INSPECTED else table.sampled(clock)
    written = [cells[row] for row in lacking[lacking < len(cells)]]
    is_blank = [cell in NO_VALUE or is_missing(str(cell)) for cell in written]
    if (written and all(is_blank)) or len(lacking) == len(time):
        table.log.warn(
            f"{clock} has no time in {table.places(lacking)}, so the samples are numbered instead."
        )
        return False
    if table.skips_missing:
        return True
    if not written:
        raise table.bad_cell(int(lacking[0]), clock, no_number("the time"))
    first = is_blank.index(False)
    raise table.bad_cell(int(lacking[first]), clock, no_number(written[first]))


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
    skipped = []
    for column, values in zip(loads, samples.channels, strict=True):
        skipped += spikes_to_skip(table, str(column), values, choice).tolist()
    if not skipped:
        return samples
    kept = np.ones(len(samples.channels[0]), dtype=bool)
    kept[skipped] = False
    return samples.at(kept)
