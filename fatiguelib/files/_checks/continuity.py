"""Recognises exports whose rows are not a continuous history, and would count to a wrong life."""

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.clock_steps import odd_steps
from fatiguelib._base.errors import ReadError
from fatiguelib._base.wording import counted
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Log, NotAHistoryError
from fatiguelib.files._layout.table import Table

_NEARLY_ALL = 0.9
_FALLING_SHARE = 0.2  # of the steps; a counter that falls so often is a count
_MOST_BLOCKS = 1000
_EXCERPT_SHARE = 0.3  # of the time, in gaps
_PARTNERS = {
    "maximum": {"minimum", "amplitude", "range"},
    "peak": {"minimum"},
    "minimum": {"maximum", "peak"},
    "amplitude": {"mean", "maximum"},
    "range": {"mean", "maximum"},
    "mean": {"amplitude", "range"},
    "from": {"to"},
    "to": {"from"},
}


def not_a_history(log: Log, reason: str, advice: str = "") -> ReadError:
    remedy = "Read it with read_cycles, or give as_stored=True to get the rows as they are."
    return log.error(f"{reason}. {remedy} {advice}".strip(), NotAHistoryError)


def in_cycles(column: Column, counter: Floats) -> Floats:
    return counter / 2 if column.counts_half_cycles else counter


def why_not_samples(table: Table, column: Column) -> str | None:
    """The reason, from the headings alone, why `column` describes whole cycles."""
    if not column.measure:
        return None
    others = [other for other in table.beside(column) if other != column and other in table.numeric]
    measures = {other.measure for other in others if other.quantity == column.quantity}
    has_partner = not measures.isdisjoint(_PARTNERS[column.measure])
    counts = [other for other in others if other.holds("count") and not other.holds("cycles")]
    has_count = not all(_rises(table, count) for count in counts)
    if has_partner or has_count:
        return (
            f"it holds one row per cycle or block ({column} is the {column.measure} of each). "
            "That is a table of cycles, not a history"
        )
    return None


def _rises(table: Table, column: Column) -> bool:
    steps = np.diff(table.preview(column))
    return len(steps) > 0 and not (steps <= 0).any()


def why_not_every_cycle(column: Column, counter: Floats) -> str | None:
    """The reason, from the machine's cycle counter, why the rows are not the whole signal."""
    if np.isnan(counter).any():
        counter = counter[~np.isnan(counter)]
    counter = in_cycles(column, counter)
    steps = np.diff(counter)
    if not len(steps):
        return None
    steps_at_each_row = (np.abs(steps) >= 1).mean() > _NEARLY_ALL
    is_count = len(steps) < _MOST_BLOCKS and (steps < 0).mean() > _FALLING_SHARE
    if steps_at_each_row or is_count:
        return (
            f"{column} shows one row per cycle or block. That is a table of cycles, not a history"
        )
    jumps = steps[steps > 1]
    if not len(jumps):
        return None
    stored = len(np.unique(np.floor(counter)))
    spacing = 0.0
    if len(jumps) > 1:
        after_jumps = counter[1:][steps > 1]
        spacing = float(np.median(np.diff(after_jumps)))
    if not spacing:
        which = "not every cycle"
    elif stored == len(jumps) + 1:
        which = f"only one cycle in every {spacing:g}"
    else:
        which = f"only one stretch in every {spacing:g} cycles"
    return (
        f"{which} is stored: {column} skips cycles {counted(len(jumps), 'time')}, and the "
        f"{len(counter):,} rows hold {stored:,} of the cycles up to {counter.max():g}. "
        "Counting the rows would understate the test"
    )


def why_not_all_the_time(table: Table, column: Column, time: Floats) -> str | None:
    """The reason, from the clock, why the rows are excerpts. Lesser faults become warnings."""
    places, steps, is_gap, _ = odd_steps(time)
    if (steps < 0).any():
        table.log.warn(
            f"{column} runs backwards {counted((steps < 0).sum(), 'time')}, first at "
            f"{table.place(int(places[steps < 0][0]))}. The rows are kept in the file's order."
        )
    gaps = steps[is_gap]
    if not len(gaps):
        return None
    duration = np.nan_to_num(time[-1] - time[0], nan=np.nanmax(time) - np.nanmin(time))
    share = gaps.sum() / (duration - steps[steps < 0].sum())
    found = f"{column} has {counted(len(gaps), 'gap')}, covering {share:.0%} of the time"
    if len(gaps) > 1 and share > _EXCERPT_SHARE:
        return (
            f"{found}, as when only some cycles are stored. Counting the rows would understate "
            "the loading"
        )
    table.log.warn(f"{found}. Any cycles in a gap are not counted, and neither is its time.")
    return None
