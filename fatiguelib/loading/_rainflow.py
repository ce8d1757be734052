"""Exact rainflow counting, in one piece or in chunks."""

from __future__ import annotations

import copy
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Floats, non_negative, number
from fatiguelib._base.history_record import clock_in_seconds, has_pauses
from fatiguelib.loading._chunks import ChunkRecord
from fatiguelib.loading._counted_from import CountedFrom, as_series, of_signal
from fatiguelib.loading._counting_loops import BOTTOM, close_cycles, to_heights
from fatiguelib.loading._cycles import Cycles, remembering, unchecked_cycles
from fatiguelib.loading._signals import (
    Positions,
    Reversals,
    Turns,
    as_samples,
    require_finite,
    turning_points,
)
from fatiguelib.loading._timeline import Counted

Residue = Literal["half", "repeat", "drop"]


def rainflow(signal: ArrayLike, residue: Residue = "half", *, gate: float = 0) -> Cycles:
    """Count the cycles of a load history by the rainflow method.

    The count is exact: no value is binned. The cycles are listed in the order in which they close.

    Parameters
    ----------
    signal : array_like
        One flat series of finite samples, in any unit.
    residue : {"half", "repeat", "drop"}, default "half"
        How to count the residue, which is the part of the history that closes no cycle.

        - "half": as half cycles, as in ASTM E1049. Use it for a history that acts once.
        - "repeat": as the full cycles that close when the history repeats. Use it for a life in
          passes. A cycle that spans the joint has its `end` before its `start`.
        - "drop": not at all. This leaves out the largest ranges.
    gate : float, default 0
        Cycles whose range is smaller are dropped, such as those of noise. The others are just as
        without a gate. In the unit of the signal.

    Returns
    -------
    Cycles
        In the unit of the signal. `start` and `end` are positions from 0, whatever index the signal
        has. `Cycles.in_time_order` sorts the cycles by the time of their peaks.

    Raises
    ------
    ValueError
        If a sample is NaN, infinite or masked. The message gives its position.

    See Also
    --------
    RainflowCounter : Count a history that comes in chunks.

    Notes
    -----
    The method is the rainflow counting of ASTM E1049.

    Examples
    --------
    >>> from fatiguelib.loading import rainflow
    >>> cycles = rainflow([0, 100, 40, 60, 0])
    >>> cycles.range, cycles.mean, cycles.count
    (array([ 20., 100., 100.]), array([50., 50., 50.]), array([1. , 0.5, 0.5]))
    >>> rainflow([0, 100, 40, 60, 0], gate=25).range
    array([100., 100.])
    """
    counter = RainflowCounter(residue, gate=gate)
    samples = as_samples(signal)
    table = _Table(len(samples))
    counter._count(samples, table)
    closed_rows = counter._finish(table)
    origin = of_signal(signal, residue)
    clock = None
    if origin.seconds:
        series = as_series(signal)
        clock = clock_in_seconds(series) if has_pauses(series) else series.index
    return counter._result(table, closed_rows, origin, "", clock).gated(counter._gate)


class RainflowCounter:
    """Count a history in chunks by the rainflow method, with the same result as `rainflow`.

    `feed` returns the cycles that each chunk closes, and `finish` returns the rest. The counter
    keeps only the turning points that are still open, so its memory does not grow with a usual
    history. A chunk that is a pandas Series hands on its clock, and the unit and the warnings of
    its file.

    Parameters
    ----------
    residue : {"half", "repeat", "drop"}, default "half"
        How to count the rainflow residue; see `rainflow`.
    gate : float, default 0
        Cycles whose range is smaller are dropped. In the unit of the signal.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles, RainflowCounter
    >>> counter = RainflowCounter()
    >>> parts = [counter.feed(chunk) for chunk in ([0, 100, 40], [60, 0, 10])]
    >>> Cycles.concatenate([*parts, counter.finish()]).range
    array([ 20., 100., 100.,  10.])
    """

    _chunks = ChunkRecord()
    _gate = 0.0  # a pickle of release 0.1 has none

    def __init__(self, residue: Residue = "half", *, gate: float = 0) -> None:
        if residue not in ("half", "repeat", "drop"):
            raise ValueError(f'residue must be "half", "repeat" or "drop", but is {residue!r}')
        self._residue = residue
        if not isinstance(gate, int) or gate:  # the check would slow a short count
            self._gate = float(non_negative("gate", number("gate", gate)))
        self._reversals = Reversals()
        self._stack = _Stack(halves=residue == "half")

    def feed(self, chunk: ArrayLike) -> Cycles:
        """Count the next samples. A chunk that is refused leaves the counter as it was.

        Parameters
        ----------
        chunk : array_like
            The next samples, in the unit of the earlier ones.

        Returns
        -------
        Cycles
            Those that the chunk closes, with positions from the start of the whole history.

        Examples
        --------
        >>> from fatiguelib.loading import RainflowCounter
        >>> RainflowCounter().feed([0, 100, 40, 60, 0, 10]).range
        array([ 20., 100.])
        """
        samples = as_samples(chunk)
        require_finite(samples, self._reversals.samples)
        table = _Table(len(samples))
        _, still_open = self._stack.open_points()
        self._chunks = self._chunks.after(chunk, self._reversals.samples, len(samples), still_open)
        self._count(samples, table)
        origin = replace(self._chunks.origin(), seconds=None)
        return self._result(table, table.rows, origin, "feed", *self._chunks.clock()).gated(
            self._gate
        )

    def finish(self) -> Cycles:
        """Count the cycles that remain if the history ends here. You may feed more afterwards.

        Returns
        -------
        Cycles
            Those that the last sample closes, and the residue.

        Examples
        --------
        >>> from fatiguelib.loading import RainflowCounter
        >>> counter = RainflowCounter()
        >>> closed = counter.feed([0, 100, 40])
        >>> counter.finish().range
        array([100.,  60.])
        """
        ending = RainflowCounter(self._residue)
        ending._reversals, ending._stack = self._reversals, self._stack.copy()
        table = _Table(self._stack.depth)
        closed_rows = ending._finish(table)
        origin = replace(self._chunks.origin(), residues=(self._residue,))
        cycles = ending._result(table, closed_rows, origin, "finish", *self._chunks.clock())
        return cycles.gated(self._gate)

    def _result(
        self, table: _Table, closed_rows: int, origin: CountedFrom, piece: str, *clock: Any
    ) -> Cycles:
        values, positions = self._stack.open_points()
        if piece == "feed":  # the open points are given once, by `finish`
            values, positions = np.empty(0), np.empty(0, np.int64)
        elif 2 * len(values) < len(values.base):  # type: ignore[arg-type]
            values, positions = values.copy(), positions.copy()  # frees the stack's spare room
        cycles, falls = table.cycles()
        samples = self._reversals.samples
        counted = Counted(
            falls, closed_rows, values, positions, self._residue, samples, piece, *clock
        )
        return remembering(cycles, origin, counted)

    def _count(self, samples: NDArray[Any], table: _Table) -> None:
        job = self._reversals.samples + len(samples)
        self._stack.push(self._reversals.scan(samples, job), len(samples), table, job)

    def _finish(self, table: _Table) -> int:
        """Write the last cycles, and return how many rows come before those of the residue."""
        self._stack.push([self._reversals.last()], 1, table, self._stack.depth)
        values, positions = self._stack.open_points()
        closed_rows = table.rows
        if self._residue == "half":
            table.add_halves(values, positions)
        elif self._residue == "repeat" and len(values) > 1:
            # The residue followed by itself closes just the cycles that each repeat adds.
            values, positions = np.tile(values, 2), np.tile(positions, 2)
            kept = turning_points(values)
            twice = Turns(values[kept], positions[kept], bool(values[0] > values[1]))
            _Stack(halves=False).push([twice], len(kept), table, len(kept))
        return closed_rows


class _Table:
    """Columns that cycles are written to. Rows that stay unused never take up real memory."""

    def __init__(self, rows: int) -> None:
        kinds = (float, float, float, np.int64, np.int64, np.uint8)
        self.columns = [np.empty(rows, kind) for kind in kinds]
        self.rows = 0

    def reserve(self, rows: int) -> None:
        self.columns = [_with_room(column, self.rows, rows) for column in self.columns]

    def add_halves(self, values: Floats, positions: Positions) -> None:
        new = max(len(values) - 1, 0)
        self.reserve(new)
        rows = slice(self.rows, self.rows + new)
        ranges, means, counts, starts, ends, falls = (column[rows] for column in self.columns)
        # In place, since the residue of a shrinking signal is as long as the signal.
        np.subtract(values[1:], values[:-1], out=ranges)
        np.less(ranges, 0, out=falls.view(bool))
        np.abs(ranges, out=ranges)
        np.add(values[1:], values[:-1], out=means)
        means *= 0.5
        counts[:] = 0.5
        starts[:], ends[:] = positions[:-1], positions[1:]
        self.rows += new

    def cycles(self) -> tuple[Cycles, NDArray[Any]]:
        """The cycles, and which of them start at their maximum."""
        for column in self.columns:
            column.resize(self.rows, refcheck=False)  # in place; no view of it is alive
        ranges, means, counts, starts, ends, falls = self.columns
        cycles = unchecked_cycles(range=ranges, mean=means, count=counts, start=starts, end=ends)
        return cycles, falls


class _Stack:
    """The turning points that have not closed a cycle yet: their values, heights and positions."""

    def __init__(self, *, halves: bool) -> None:
        self._halves = halves
        self._columns = [np.zeros(BOTTOM, kind) for kind in (float, np.int64, np.int64)]
        self._top = BOTTOM

    @property
    def depth(self) -> int:
        return self._top - BOTTOM

    def open_points(self) -> tuple[Floats, Positions]:
        values, _, positions = self._columns
        return values[BOTTOM : self._top], positions[BOTTOM : self._top]

    def copy(self) -> _Stack:
        twin = copy.copy(self)
        twin._columns = [_with_room(each[: self._top], self._top, 1) for each in self._columns]
        return twin

    def push(self, blocks: Iterable[Turns], at_most: int, table: _Table, job: int) -> None:
        """Take in `at_most` turning points, and write the cycles that they close to `table`."""
        rank, close = to_heights.for_job(job), close_cycles.for_job(job)
        for values, positions, first_is_peak in blocks:
            room = len(values)
            if self.depth > len(values):
                # A deep stack means a shrinking signal: make room for all of it at once.
                room = at_most
            self._columns = [_with_room(each, self._top, room) for each in self._columns]
            at_most -= len(values)
            heights = np.empty(len(values) + 1, np.int64)
            rank(values.view(np.int64), first_is_peak, heights)
            while len(values):
                table.reserve(1)
                taken, self._top, table.rows = close(
                    values,
                    heights,
                    positions,
                    *self._columns,
                    self._top,
                    self._halves,
                    *table.columns,
                    table.rows,
                )
                values, heights, positions = values[taken:], heights[taken:], positions[taken:]


def _with_room(array: NDArray[Any], used: int, more: int) -> NDArray[Any]:
    """`array`, or a longer copy of its `used` part. Doubling keeps the total time linear."""
    if used + more <= len(array):
        return array
    longer = np.empty(max(used + more, 2 * used), array.dtype)
    longer[:used] = array[:used]
    return longer
