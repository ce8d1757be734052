"""Cycles in their two forms, which turn into each other: the table, and the rainflow matrix."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Floats, finite, non_negative, number, positive, require
from fatiguelib._base.frozen import columns, set_frozen, store
from fatiguelib._base.stress import stress_ratio
from fatiguelib._base.table_columns import join_rows, known_columns, select_rows
from fatiguelib._base.tabular import Tabular
from fatiguelib.loading._bins import bin_edges, centres, mean_span, range_span, rising_edges
from fatiguelib.loading._counted_from import CountedFrom, joined, mapped
from fatiguelib.loading._omitted import Omitted, omitted
from fatiguelib.loading._signals import Positions
from fatiguelib.loading._timeline import (
    BLOCK,
    Counted,
    OpenResidue,
    Timeline,
    in_turn,
    of_one_count,
)

if TYPE_CHECKING:
    import pandas as pd

_NOTHING_KNOWN = CountedFrom()


@dataclass(frozen=True, eq=False, init=False)
class Cycles(Tabular):
    """Hold load cycles as a table: rainflow-counted cycles, or a block programme.

    The arguments become read-only arrays of one length, with a row for each cycle or block. The
    rows of a block programme act in their order. `cycles[index]` selects rows by position, slice or
    mask.

    Parameters
    ----------
    range : array_like
        Maximum − minimum, in the unit of the signal (MPa for a stress).
    mean : array_like
        (Maximum + minimum)/2, in the same unit.
    count : array_like
        The number of such cycles; 0.5 for a half cycle.
    start, end : array_like of int, optional
        The positions of a counted cycle's two turning points among the samples.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles
    >>> blocks = Cycles.from_extremes(maximum=[300, 200], minimum=[30, 20], count=[10, 1000])
    >>> blocks.amplitude, blocks.ratio
    (array([135.,  90.]), array([0.1, 0.1]))
    """

    range: Floats
    mean: Floats
    count: Floats
    start: Positions | None
    end: Positions | None

    def __init__(
        self,
        range: ArrayLike,
        mean: ArrayLike,
        count: ArrayLike,
        start: ArrayLike | None = None,
        end: ArrayLike | None = None,
    ) -> None:
        if (start is None) != (end is None):
            raise ValueError("start and end go together: give both or neither")
        set_frozen(
            self,
            **columns(
                range=non_negative("range", range),
                mean=finite("mean", mean),
                count=non_negative("count", count),
                start=_positions("start", start),
                end=_positions("end", end),
            ),
        )

    @classmethod
    def from_extremes(cls, maximum: ArrayLike, minimum: ArrayLike, count: ArrayLike = 1) -> Cycles:
        """Make cycles from their maximum and minimum stress, both with their sign.

        Parameters
        ----------
        maximum, minimum : array_like
            The extremes in MPa, with compression negative.
        count : array_like, default 1
            The number of cycles in each row.

        Returns
        -------
        Cycles
            A row for each pair of extremes.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles.from_extremes(100, -20).range
        array([120.])
        """
        given = columns(maximum=finite("maximum", maximum), minimum=finite("minimum", minimum))
        top, bottom = given["maximum"], given["minimum"]
        require("maximum", top, top >= bottom, "at least the minimum (compression is negative)")
        return cls(top - bottom, (top + bottom) / 2, count)

    @classmethod
    def from_amplitude(cls, amplitude: ArrayLike, mean: ArrayLike, count: ArrayLike = 1) -> Cycles:
        """Make cycles from their stress amplitude and mean stress.

        Parameters
        ----------
        amplitude, mean : array_like
            Half the range, and the mean, in MPa.
        count : array_like, default 1
            The number of cycles in each row.

        Returns
        -------
        Cycles
            A row for each amplitude.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles.from_amplitude(60, mean=40).maximum
        array([100.])
        """
        return cls(2 * non_negative("amplitude", amplitude), mean, count)

    @classmethod
    def concatenate(cls, parts: Iterable[Cycles], weights: ArrayLike | None = None) -> Cycles:
        """Join the rows of several parts. Positions are kept if every part has them.

        Histories that were counted separately also have cycles that span their joints, and those
        can be the largest. `as_one_history` adds them, and `assess` does so itself.

        Parameters
        ----------
        parts : iterable of Cycles
            In the order in which they act.
        weights : array_like, optional
            For each part, the number that its counts and its duration are multiplied by, such as
            the times that a measured history occurs in the service life.

        Returns
        -------
        Cycles
            All their rows.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles.concatenate([Cycles(100, 0, 5), Cycles(60, 0, 20)]).count
        array([ 5., 20.])
        >>> Cycles.concatenate([Cycles(100, 0, 5), Cycles(60, 0, 20)], weights=[2, 0.5]).count
        array([10., 10.])
        """
        parts = list(parts)
        factors = np.ones(len(parts)) if weights is None else non_negative("weights", weights)
        if factors.shape != (len(parts),):
            raise ValueError(
                f"weights must have a number for each of {len(parts)} parts, but is {weights!r}"
            )
        if not parts:
            return cls([], [], [])
        parts, repeats = _with_counts_completed(parts, factors.tolist())
        parts = [part._repeated(times) for part, times in zip(parts, repeats, strict=True)]
        if len(parts) == 1:
            return parts[0]
        rows = unchecked_cycles(**join_rows([part._columns() for part in parts]))
        origins = [part.counted_from for part in parts]
        timeline = None
        if any(part._timeline or part.counted_from.seconds for part in parts):
            seconds = [each.seconds if n else 0.0 for each, n in zip(origins, repeats, strict=True)]
            timeline = in_turn([timeline_of(part) for part in parts], seconds)
        return remembering(rows, joined(origins, [float(n > 0) for n in repeats]), timeline)

    def _repeated(self, repeats: float, groups: int = 1) -> Cycles:
        """The rows written out `groups` times, with counts that add up to `repeats` times."""
        if repeats == groups == 1:
            return self
        rows = {
            name: np.tile(each, groups) for name, each in known_columns(self._columns()).items()
        }
        rows["count"] = rows["count"] * (repeats / groups)
        timeline = self._timeline
        if timeline and repeats:
            timeline = timeline.repeated(repeats, groups)
        return remembering(
            unchecked_cycles(**self._columns() | rows),
            joined([self.counted_from], [repeats]),
            timeline if repeats else None,
        )

    @property
    def _timeline(self) -> Timeline | None:
        """None for a table whose rows simply act in their order."""
        known = vars(self).get("_when")
        if isinstance(known, Counted):
            known = known.timeline(self)
            store(self, _when=known)
        return known

    @property
    def _open_residues(self) -> tuple[OpenResidue, ...]:
        return self._timeline.residues if self._timeline else ()

    @property
    def counted_from(self) -> CountedFrom:
        """What is known of the history: its duration, its residue, the gate and its file."""
        known = vars(self)
        if "attrs" in known:  # a table of cycles, straight from its reader
            return CountedFrom(echoes=(known["attrs"]["echo"],))
        return known.get("_counted_from", _NOTHING_KNOWN)

    @property
    def amplitude(self) -> Floats:
        """Half the range."""
        return self.range / 2

    @property
    def maximum(self) -> Floats:
        """Mean + amplitude."""
        return self.mean + self.amplitude

    @property
    def minimum(self) -> Floats:
        """Mean − amplitude."""
        return self.mean - self.amplitude

    @property
    def peak(self) -> Floats:
        """The magnitude of the extreme that is farther from zero."""
        return np.abs(self.mean) + self.amplitude

    @property
    def ratio(self) -> Floats:
        """R = minimum / maximum: −inf from compression to zero, and 1 for no range."""
        return stress_ratio(self.amplitude, self.mean)

    def with_origin(self, origin: CountedFrom) -> Cycles:
        """Copy the cycles with another description of their history, `counted_from`.

        Parameters
        ----------
        origin : CountedFrom
            What is known of their history.

        Returns
        -------
        Cycles
            Sharing their arrays with these.

        Examples
        --------
        >>> from fatiguelib.loading import CountedFrom, Cycles
        >>> Cycles(100, 0, 5).with_origin(CountedFrom(seconds=60)).counted_from.seconds
        60
        """
        return remembering(unchecked_cycles(**self._columns()), origin, vars(self).get("_when"))

    def __len__(self) -> int:
        return len(self.range)

    def __getitem__(self, index: Any) -> Cycles:
        """The rows that a position, slice, mask or list of positions selects."""
        rows = self._selected(index)
        timeline = rows._timeline
        if timeline is None or self._timeline is None:
            return rows
        is_mask = np.asarray(index).dtype == bool
        if not is_mask and (np.diff(np.atleast_1d(np.arange(len(self))[index])) <= 0).any():
            return remembering(rows, self.counted_from)  # the user has chosen another order
        if np.count_nonzero(timeline.open_share) < np.count_nonzero(self._timeline.open_share):
            # Counting the residue again would bring back rows that the user has left out.
            no_share = np.zeros(len(rows))
            timeline = replace(timeline, residues=(), open_share=no_share)
        return remembering(rows, self.counted_from, timeline)

    def _selected(self, index: Any) -> Cycles:
        rows = unchecked_cycles(**select_rows(self._columns(), index))
        timeline = self._timeline.selected(index) if self._timeline else None
        return remembering(rows, self.counted_from, timeline)

    def in_time_order(self) -> Cycles:
        """Sort the cycles by the time at which each reaches its peak.

        `rainflow` lists a cycle when it closes, so the largest cycles come last even if their
        peaks come first. The order matters when a part fails within a few passes.

        Returns
        -------
        Cycles
            A block programme keeps its order. Merged or binned cycles have lost their times, so
            the highest peak comes first.

        Examples
        --------
        >>> from fatiguelib.loading import rainflow
        >>> rainflow([0, 600, 0, 50, 10, 50, 10], "repeat").in_time_order().range
        array([600.,  40.,  50.])
        """
        if self._timeline is None:
            return self
        return self._selected(np.argsort(self._timeline.of_peaks(self.mean), kind="stable"))

    def time_of_cycle(self, number: float) -> float:
        """Find when a cycle acts, as a share of the duration of one pass.

        The time comes from the history's clock, or else from its samples. In a block programme,
        all cycles last equally long.

        Parameters
        ----------
        number : float
            How many cycles have acted, in the order of `in_time_order`. It may be a fraction.

        Returns
        -------
        float
            From 0 to 1.

        Examples
        --------
        >>> from fatiguelib.loading import rainflow
        >>> rainflow([0, 90, 0, 80, 0, 0, 0, 0, 0, 0, 0], "repeat").time_of_cycle(2)
        0.3
        """
        number = float(non_negative("number", number))
        ordered = self.in_time_order()
        timeline = timeline_of(ordered)
        if not len(self) or not timeline.length:
            return 0.0
        acted = np.cumsum(ordered.count)
        row = min(int(np.searchsorted(acted, number)), len(acted) - 1)
        time = float(timeline.of_peaks(ordered.mean)[row])
        if timeline.shape[row] == BLOCK and ordered.count[row]:
            still_to_act = max(acted[row] - number, 0) / ordered.count[row]
            time += float((1 - still_to_act) * (timeline.end[row] - timeline.start[row]))
        return min(time / timeline.length, 1.0)

    def time_to_reach(self, maximum: float, minimum: float) -> float:
        """Find when the load first reaches a limit, as a share of the duration of one pass.

        Only turning points are known. So the time is that of the first sample after the turning
        point before, which is never later than the true time.

        Parameters
        ----------
        maximum, minimum : float
            The upper and the lower limit with their signs, in the unit of the cycles. An example
            is the tensile strength, and minus the compressive strength.

        Returns
        -------
        float
            From 0 to 1, or inf if the load stays between the limits.

        Examples
        --------
        >>> from fatiguelib.loading import rainflow
        >>> rainflow([0, 600, 0, 50, 10], "repeat").time_to_reach(500, -400)
        0.25
        """
        timeline, acts = timeline_of(self), self.count > 0
        time = timeline.first_reaching(
            acts & (self.maximum >= maximum), acts & (self.minimum <= minimum), (maximum, minimum)
        )
        if time == np.inf:
            return time
        return min(time / timeline.length, 1.0) if timeline.length else 0.0

    def scaled(self, factor: ArrayLike) -> Cycles:
        """Multiply the load by a factor. A negative factor also changes the sign of the means.

        Scaling counts as a conversion to MPa, so `assess` accepts scaled cycles from a file of
        forces. The factor −1 alone is no conversion.

        Parameters
        ----------
        factor : array_like
            One number or one per row, such as the MPa for each unit of load.

        Returns
        -------
        Cycles
            With the same counts and positions.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles(100, 30, 1).scaled(-2).mean
        array([-60.])
        """
        factor = finite("factor", factor)
        size = np.abs(factor)
        scaled = Cycles(self.range * size, self.mean * factor, self.count, self.start, self.end)
        origin = self.counted_from
        if not (factor.size == 1 and factor == -1):  # a change of sign alone converts no unit
            origin = replace(origin, is_converted=True)
        return self._mapped(scaled, origin, factor, np.zeros(()))

    def _mapped(self, rows: Cycles, origin: CountedFrom, factor: Floats, offset: Floats) -> Cycles:
        """`rows` are these cycles times `factor` plus `offset`: give them what else is known."""
        timeline = self._timeline
        if timeline and len(rows) == len(self):
            return remembering(
                rows,
                mapped(origin, _largest(factor), _largest(offset)),
                timeline.mapped(factor, offset),
            )
        return remembering(rows, mapped(origin, _largest(factor), _largest(offset)))

    def gated(self, gate: float) -> Cycles:
        """Drop the cycles whose range is below a gate, as a hysteresis filter does.

        The result remembers the dropped cycles. `assess` gives a caution if they do over 5% of the
        damage.

        Parameters
        ----------
        gate : float
            A range, in the unit of the cycles.

        Returns
        -------
        Cycles
            In their order.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> cycles = Cycles([100, 2], 0, [1, 50]).gated(5)
        >>> cycles.range, cycles.counted_from.gated
        (array([100.]), 50.0)
        """
        gate = float(non_negative("gate", number("gate", gate)))
        if not gate:
            return self
        is_kept = self.range >= gate
        origin = replace(self.counted_from, gate=max(gate, self.counted_from.gate))
        dropped = np.flatnonzero(~is_kept & (self.count > 0))
        if len(dropped):
            lost = omitted("gate", self.range[dropped], self.mean[dropped], self.count[dropped])
            gated = origin.gated + float(self.count[dropped].sum())
            origin = replace(origin, gated=gated, omitted=(*origin.omitted, lost))
        return self._selected(np.flatnonzero(is_kept)).with_origin(origin)

    def shifted(self, offset: float) -> Cycles:
        """Add a steady offset to the load, which changes only the means.

        Parameters
        ----------
        offset : float
            In the unit of the signal, such as a residual stress in MPa.

        Returns
        -------
        Cycles
            With the same ranges, counts and positions.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles(100, 30, 1).shifted(20).mean
        array([50.])
        """
        added = finite("offset", offset)
        shifted = Cycles(self.range, self.mean + added, self.count, self.start, self.end)
        return self._mapped(shifted, self.counted_from, np.ones(()), added)

    def equivalent_range(self, slope: float, cycles: float) -> float:
        """Compute the damage-equivalent load (DEL), (Σ n·range^slope / cycles)^(1/slope).

        The given number of `cycles` at this range does the same damage as the table, by Miner's
        rule on an S-N curve with one slope. The mean stresses are ignored. For several histories
        with weights, first join them with `Cycles.concatenate(parts, weights)`.

        Parameters
        ----------
        slope : float
            k in N ∝ range^−k: about 3 to 5 for welded steel, and 10 for glass fibre.
        cycles : float
            The reference number of cycles, such as 1e7, or the history's seconds for 1 Hz.

        Returns
        -------
        float
            A range, not an amplitude, in the unit of the signal.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles(100, 0, 8).equivalent_range(slope=3, cycles=1)
        200.0
        """
        slope = float(positive("slope", number("slope", slope)))
        reference = float(positive("cycles", number("cycles", cycles)))
        acting = self.count > 0
        largest = float(self.range.max(initial=0, where=acting))
        if largest == 0:
            return 0.0
        # Relative to the largest range, so that a steep slope cannot overflow.
        total = self.count[acting] @ (self.range[acting] / largest) ** slope
        return largest * float(total / reference) ** (1 / slope)

    def merged(self) -> Cycles:
        """Add up the counts of identical cycles. The order of the cycles is lost.

        Returns
        -------
        Cycles
            A row for each pair of range and mean, without positions.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles([100, 60, 100], 0, 1).merged().count
        array([1., 2.])
        """
        # As complex numbers, pairs sort by their first part and then by their second.
        pairs, pair_of_row = np.unique(self.range + 1j * self.mean, return_inverse=True)
        counts = np.bincount(pair_of_row, self.count, len(pairs))
        return self._without_order(Cycles(pairs.real, pairs.imag, counts), self.counted_from)

    def _without_order(self, rows: Cycles, origin: CountedFrom) -> Cycles:
        return remembering(rows, origin, timeline_of(self).without_order(rows.count, rows.peak))

    def matrix(self, bins: int | tuple[ArrayLike, ArrayLike] = 32) -> RainflowMatrix:
        """Bin the cycles by range and mean into a rainflow matrix.

        Parameters
        ----------
        bins : int or pair, default 32
            A number of equal bins for both, or a pair for (range, mean), each of them a number of
            bins or their edges in MPa. Edges that leave a cycle out are refused.

        Returns
        -------
        RainflowMatrix
            The counts and the edges.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles([20, 90, 100], 0, 1).matrix(([0, 50, 100], 1)).counts.ravel()
        array([1., 2.])
        """
        pair: tuple[Any, ...] = (bins, bins)
        if np.iterable(bins):
            pair = tuple(bins)
        if len(pair) != 2:
            raise ValueError(f"bins must be a number or a pair for (range, mean), but is {bins!r}")
        range_edges = bin_edges("range", self.range, pair[0], range_span(self.range))
        mean_edges = bin_edges("mean", self.mean, pair[1], mean_span(self.mean, self.peak))
        counts, _, _ = np.histogram2d(
            self.range, self.mean, [range_edges, mean_edges], weights=self.count
        )
        matrix = RainflowMatrix(counts, range_edges, mean_edges)
        blocks, acts = matrix.to_cycles(), self.count > 0
        exact = omitted("bins", self.range[acts], self.mean[acts], self.count[acts])
        binned = Omitted("bins", blocks.range, blocks.mean, -blocks.count)
        origin = replace(self.counted_from, omitted=(*self.counted_from.omitted, exact, binned))
        store(matrix, _blocks=self._without_order(blocks, origin))
        return matrix

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the cycles.

        Returns
        -------
        pandas.DataFrame
            A row per entry: range, mean, count, and the positions if they are known.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> Cycles(100, 0, 5).to_frame().columns.tolist()
        ['range', 'mean', 'count']
        """
        import pandas as pd

        return pd.DataFrame(known_columns(self._columns()))

    def _columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("range", "mean", "count", "start", "end")}


@dataclass(frozen=True, eq=False)
class RainflowMatrix(Tabular):
    """Hold a rainflow matrix: the counts of cycles in bins of range and mean.

    `Cycles.matrix` makes one. A bin includes its lower edge. The last bin includes both edges.

    Parameters
    ----------
    counts : array_like
        `counts[i, j]` cycles lie in the i-th bin of range and the j-th bin of mean.
    range_edges, mean_edges : array_like
        Rising edges in the unit of the signal, one more than there are bins.

    Examples
    --------
    >>> from fatiguelib.loading import RainflowMatrix
    >>> RainflowMatrix([[8], [2]], range_edges=[0, 50, 100], mean_edges=[-10, 10]).counts.shape
    (2, 1)
    """

    counts: Floats
    range_edges: Floats
    mean_edges: Floats

    def __post_init__(self) -> None:
        set_frozen(
            self,
            counts=non_negative("counts", self.counts).copy(),
            range_edges=rising_edges("range_edges", self.range_edges),
            mean_edges=rising_edges("mean_edges", self.mean_edges),
        )
        shape = (len(self.range_edges) - 1, len(self.mean_edges) - 1)
        if self.counts.shape != shape:
            raise ValueError(f"counts must have shape {shape}, but has {self.counts.shape}")

    def to_cycles(self) -> Cycles:
        """Convert the matrix to cycles, with one block at the centre of each occupied bin.

        The blocks are sorted by range, and then by mean.

        Returns
        -------
        Cycles
            The blocks, with the unit, the duration and the warnings of the history. Its order is
            lost. `assess` gives a caution if the bins hide damage.

        Examples
        --------
        >>> from fatiguelib.loading import RainflowMatrix
        >>> RainflowMatrix([[8], [2]], [0, 50, 100], [-10, 10]).to_cycles().range
        array([25., 75.])
        """
        if "_blocks" in vars(self):
            return vars(self)["_blocks"]
        row, column = np.nonzero(self.counts)
        ranges, means = centres(self.range_edges), centres(self.mean_edges)
        blocks = Cycles(ranges[row], means[column], self.counts[row, column])
        return blocks._without_order(blocks, _NOTHING_KNOWN)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the counts.

        Returns
        -------
        pandas.DataFrame
            Ranges down and means across, with the bins' centres as labels.

        Examples
        --------
        >>> from fatiguelib.loading import RainflowMatrix
        >>> RainflowMatrix([[8], [2]], [0, 50, 100], [-10, 10]).to_frame().index.tolist()
        [25.0, 75.0]
        """
        import pandas as pd

        return pd.DataFrame(
            self.counts.copy(),
            index=pd.Index(centres(self.range_edges), name="range"),
            columns=pd.Index(centres(self.mean_edges), name="mean"),
        )


def unchecked_cycles(**arrays: NDArray[Any] | None) -> Cycles:
    """Cycles from five columns known to be valid, without checking or copying them."""
    cycles = object.__new__(Cycles)
    set_frozen(cycles, **arrays)
    return cycles


def remembering(
    cycles: Cycles, origin: CountedFrom, when: Timeline | Counted | None = None
) -> Cycles:
    """Tell new cycles where they come from, and when they act."""
    store(cycles, _counted_from=origin, _when=when)
    return cycles


def timeline_of(cycles: Cycles) -> Timeline:
    return cycles._timeline or Timeline.of_blocks(cycles.count)


def _with_counts_completed(
    parts: Sequence[Cycles], weights: Sequence[float]
) -> tuple[list[Cycles], list[float]]:
    """Make one part of the pieces that each RainflowCounter returned."""
    groups: list[list[Cycles]] = []
    repeats: list[float] = []
    before = ""
    for part, weight in zip(parts, weights, strict=True):
        piece = part._timeline.piece if part._timeline else ""
        if piece and before == "feed" and weight == repeats[-1]:
            groups[-1].append(part)
        else:
            groups.append([part])
            repeats.append(weight)
        before = piece
    return [group[0] if len(group) == 1 else _one_count(group) for group in groups], repeats


def _one_count(pieces: Sequence[Cycles]) -> Cycles:
    rows = unchecked_cycles(**join_rows([piece._columns() for piece in pieces]))
    last = pieces[-1].counted_from  # the last piece knows of all the chunks before it
    origin = joined([piece.counted_from for piece in pieces], [1.0] * len(pieces))
    origin = replace(origin, seconds=last.seconds, is_converted=last.is_converted)
    timelines = [timeline_of(piece) for piece in pieces]
    times = {}
    if all(when.start is piece.start for when, piece in zip(timelines, pieces, strict=True)):
        times = {"start": rows.start, "end": rows.end}  # without a clock, a position is a time
    return remembering(rows, origin, of_one_count(timelines, **times))


def _largest(values: Floats) -> float:
    """The value of the greatest magnitude, with its sign."""
    return float(values.flat[np.argmax(np.abs(values))]) if values.size else 0.0


def _positions(name: str, values: ArrayLike | None) -> Positions | None:
    if values is None:
        return None
    array = non_negative(name, values)
    require(name, array, array % 1 == 0, "a whole number")
    return array.astype(np.int64)
