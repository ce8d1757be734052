"""Cycles that a machine stored as stretches of a sampled signal, beside its cycle counter."""

import numpy as np

from fatiguelib._base.wording import counted
from fatiguelib.files._checks.continuity import counter_columns, in_cycles
from fatiguelib.files._columns import Column
from fatiguelib.files._conversion import to_megapascals
from fatiguelib.files._histories.spikes import spikes_to_skip
from fatiguelib.files._layout.table import Table
from fatiguelib.files._read.counts import counter_steps
from fatiguelib.loading import Cycles

_LEAST_SAMPLES = 8
_WITHIN_A_CYCLE = 0.45  # of the rows; a peak and a valley for each cycle give a half
_MOST_RESTARTS = 0.05
_WHOLE_CYCLE = 0.6  # of the usual samples


def is_stored_signal(table: Table, load: Column) -> bool:
    counters = counter_columns(table, load)
    if not counters:
        return False
    numbers = table.preview(counters[0])
    steps = np.diff(numbers[~np.isnan(numbers)])
    if len(steps) + 1 < _LEAST_SAMPLES or (steps < 0).mean() > _MOST_RESTARTS:
        return False
    return bool((steps < 1).mean() > _WITHIN_A_CYCLE)


def stored_cycles(
    table: Table, load: Column, counter: Column | None, unit: str | None, spikes: str
) -> tuple[Cycles, str | None]:
    """Each stored cycle by its extremes, and their unit."""
    counter = counter or counter_columns(table, load)[0]
    wanted = [load, counter]
    signal, numbers = table.numbers(wanted, lenient=wanted if table.skips_missing else [])
    table, kept = table.without_missing({load: np.isnan(signal), counter: np.isnan(numbers)})
    signal, numbers = signal[kept], numbers[kept]
    rows = np.delete(np.arange(len(signal)), spikes_to_skip(table, str(load), signal, spikes))
    signal, unit = to_megapascals(table, load, signal[rows], unit)
    numbers = np.floor(in_cycles(counter, numbers[rows]))
    table.use("load", load)
    table.use("counter", counter)

    starts = np.flatnonzero(np.diff(numbers, prepend=-np.inf))
    sizes = np.diff(starts, append=len(numbers))
    # A stored stretch may run a few samples into the next cycle, which shows no extremes.
    is_whole = sizes > _WHOLE_CYCLE * np.quantile(sizes, 0.75)
    if not is_whole.all():
        table.log.note(f"Left out the samples of {counted((~is_whole).sum(), 'incomplete cycle')}.")
    table.log.note("Each stored cycle is reduced to its maximum and minimum.")
    top = np.maximum.reduceat(signal, starts)[is_whole]
    bottom = np.minimum.reduceat(signal, starts)[is_whole]
    starts = starts[is_whole]
    counts = counter_steps(table.narrowed(rows[starts]), counter, numbers[starts], top - bottom)
    return Cycles.from_extremes(top, bottom, counts), unit
