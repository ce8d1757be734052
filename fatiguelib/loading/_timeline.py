"""When each cycle of a table acts, and which turning points of its history are still open."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fatiguelib._base.arrays import Floats
from fatiguelib._base.table_columns import join_rows, select_rows

RISES, FALLS, BLOCK = 0, 1, 2  # what a row does from its start to its end
_ROW_COLUMNS = ("start", "end", "shape", "open_share")


class OpenResidue(NamedTuple):
    """The turning points of one history that close no cycle inside that history."""

    values: Floats
    times: NDArray[Any]
    counted_as: str  # "half", "repeat" or "drop"
    repeats: float = 1.0  # in one pass
    is_replaceable: bool = True  # whether `open_share` still marks the rows that it gave
    is_chain: bool = False  # of the residues of several histories, which repeat together
    inner_repeats: float = 0.0  # for a link of such a chain: how often it follows itself

    @property
    def is_closed_on_itself(self) -> bool:
        """Whether the rows hold the cycles that close when the history follows itself."""
        return self.counted_as == "repeat" and not self.is_chain

    @property
    def uncounted_repeats(self) -> float:
        if self.is_closed_on_itself:
            return 0.0
        return self.inner_repeats + max(self.repeats - 1, 0)


def chained(residues: Sequence[OpenResidue]) -> OpenResidue:
    """The points of several residues in turn, counted in the most damaging of their ways."""
    return OpenResidue(
        np.concatenate([each.values for each in residues]),
        np.concatenate([each.times for each in residues]),
        max((each.counted_as for each in residues), key=("drop", "half", "repeat").index),
    )


class Lump(NamedTuple):
    """A period whose rows stand for several repeats, so each load first comes earlier."""

    begin: float
    end: float
    repeats: float


@dataclass(frozen=True, eq=False)
class Timeline:
    """The times of a table's rows, in any unit, from 0 to `length`."""

    start: NDArray[Any]
    end: NDArray[Any]
    shape: NDArray[Any]
    open_share: NDArray[Any]  # of each row's count, the share that comes from an open residue
    length: float
    samples: float  # the length, for joining with a history that has no clock
    step: float  # the shortest time between two samples
    residues: tuple[OpenResidue, ...] = ()
    lumps: tuple[Lump, ...] = ()
    piece: str = ""  # "feed" or "finish", for what a RainflowCounter returned

    @classmethod
    def of_blocks(cls, count: Floats, order: Any = slice(None)) -> Timeline:
        """Rows that act one after another, where a cycle lasts two samples."""
        end = np.empty(len(count))
        end[order] = 2 * np.cumsum(count[order])
        length = float(end.max(initial=0))
        shape = np.full(len(count), BLOCK, np.uint8)
        return cls(end - 2 * count, end, shape, np.zeros(len(count)), length, length, 1.0)

    def rows(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _ROW_COLUMNS}

    def selected(self, index: Any) -> Timeline:
        return replace(self, **select_rows(self.rows(), index))

    def without_order(self, count: Floats, peak: Floats) -> Timeline:
        """For rows that were merged or binned. The safe guess is that the highest come first."""
        blocks = Timeline.of_blocks(count, np.argsort(-peak))
        blocks = blocks.stretched(self.length / (blocks.length or 1))
        return replace(
            self,
            **blocks.rows(),
            residues=tuple(each._replace(is_replaceable=False) for each in self.residues),
            lumps=(Lump(0, self.length, np.inf),),
        )

    def mapped(self, factor: Floats, offset: Floats) -> Timeline:
        """For the signal times `factor` plus `offset`."""
        shape = self.shape
        if (factor < 0).any():
            shape = np.where((factor < 0) & (shape != BLOCK), shape ^ 1, shape)
        if factor.size != 1 or offset.size != 1:  # the rows are no longer of one signal
            return replace(self, shape=shape, residues=())
        residues = [each._replace(values=each.values * factor + offset) for each in self.residues]
        return replace(self, shape=shape, residues=tuple(residues))

    def stretched(self, factor: float, delay: float = 0.0) -> Timeline:
        """With every time multiplied by `factor`, and then `delay` added."""

        def moved(time: Any) -> Any:
            return time * factor + delay

        return replace(
            self,
            start=moved(self.start),
            end=moved(self.end),
            length=self.length * factor,
            step=self.step * factor,
            residues=tuple(each._replace(times=moved(each.times)) for each in self.residues),
            lumps=tuple(Lump(moved(begin), moved(end), n) for begin, end, n in self.lumps),
        )

    def repeated(self, repeats: float, groups: int = 1) -> Timeline:
        """For the rows written out `groups` times, with counts that add up to `repeats` times."""
        one = self.stretched(repeats / groups)
        delays = np.repeat(one.length * np.arange(groups), len(self.start))
        rows: dict[str, Any] = {name: np.tile(each, groups) for name, each in one.rows().items()}
        rows["start"], rows["end"] = rows["start"] + delays, rows["end"] + delays
        residues = list(one.residues)
        if len(residues) > 1:
            chain = chained([each for each in residues if each.repeats])._replace(is_chain=True)
            links = [
                each._replace(repeats=0, inner_repeats=each.uncounted_repeats) for each in residues
            ]
            residues = [*links, chain]
        elif residues and residues[0].is_closed_on_itself:
            # Each repeat but one is followed by itself, as its count has assumed.
            before = residues[0].repeats
            rows["open_share"] = rows["open_share"] * max(before, 1) / max(before * repeats, 1)
        residues = [
            each._replace(
                repeats=each.repeats * repeats, inner_repeats=each.inner_repeats * repeats
            )
            for each in residues
        ]
        lumps = one.lumps
        if repeats > groups:
            lumps += (Lump(0, one.length, repeats / groups),)
        return Timeline(
            **rows,
            length=self.length * repeats,
            samples=self.samples * repeats,
            step=min(self.step, one.step),
            residues=tuple(residues),
            lumps=lumps,
        )

    def of_peaks(self, mean: Floats) -> NDArray[Any]:
        """When each row reaches the extreme that is farther from zero. A block's is its start."""
        is_at_end = np.where(mean >= 0, self.shape == RISES, self.shape == FALLS)
        return np.where(is_at_end, self.end, self.start)

    def first_reaching(
        self, by_maximum: NDArray[Any], by_minimum: NDArray[Any], limits: tuple[float, float]
    ) -> float:
        """The earliest time at which the load can be at a limit, given the rows that reach one."""
        rises, falls = self.shape == RISES, self.shape == FALLS
        reached = [
            self.start[(by_maximum & ~rises) | (by_minimum & ~falls)],
            self.end[(by_maximum & rises) | (by_minimum & falls)],
        ]
        for each in self.residues:
            reached.append(each.times[(each.values >= limits[0]) | (each.values <= limits[1])])
        first = float(np.concatenate(reached, dtype=float).min(initial=np.inf))
        if first == np.inf:
            return first
        # A slow rise or a flat peak may pass the limit long before its turning point.
        turns = np.concatenate([self.start, self.end])
        before = float(turns.max(initial=0, where=turns < first))
        if (self.end[self.shape == BLOCK] == first).any():
            before = first
        earliest = before
        for begin, end, repeats in self.lumps:
            if begin <= first <= end:
                earliest = min(earliest, begin + max(before - begin, 0) / repeats)
        return earliest + self.step


def in_turn(parts: Sequence[Timeline], seconds: Sequence[float | None]) -> Timeline:
    """One after another: by their clocks if all have one, or else by their samples."""
    lengths = [part.samples for part in parts]
    if None not in seconds:
        lengths = [each or 0.0 for each in seconds]
    delays = np.cumsum([0, *lengths])
    moved = [
        part.stretched(length / (part.length or 1), delay)
        for part, length, delay in zip(parts, lengths, delays, strict=False)
    ]
    return Timeline(
        **join_rows([part.rows() for part in moved]),
        length=float(delays[-1]),
        samples=sum(part.samples for part in parts),
        step=min((part.step for part in moved if part.step), default=0.0),
        residues=tuple(each for part in moved for each in part.residues),
        lumps=tuple(each for part in moved for each in part.lumps),
    )


def of_one_count(pieces: Sequence[Timeline], **joined: Any) -> Timeline:
    """The pieces that one RainflowCounter returned. Their times are already of one history.

    `joined` holds the columns that exist already, so that they take no more memory.
    """
    for name in _ROW_COLUMNS:
        if name not in joined:
            joined[name] = np.concatenate([getattr(piece, name) for piece in pieces])
    residues = [each for piece in pieces for each in piece.residues]
    if residues:
        is_replaceable = all(each.is_replaceable for each in residues)
        residues = [chained(residues)._replace(is_replaceable=is_replaceable)]
    return replace(
        pieces[-1],
        **joined,
        residues=tuple(residues),
        lumps=tuple(each for piece in pieces for each in piece.lumps),
    )


class Counted(NamedTuple):
    """What a count leaves behind. The timeline is made from it on demand, to keep counting fast."""

    shape: NDArray[Any]
    closed_rows: int  # the rows after these come from the residue
    open_values: Floats
    open_positions: NDArray[Any]
    counted_as: str
    samples: int
    piece: str = ""
    clock: Any = None  # the time of each sample, or of those in `clock_positions`
    clock_positions: Any = None

    def timeline(self, cycles: Any) -> Timeline:
        is_open = cycles.count < 1
        # The three-point rule has already written the residue's first points as half cycles.
        early = np.flatnonzero(is_open[: self.closed_rows])
        is_open[self.closed_rows :] = True
        away = np.where(self.shape[early] == FALLS, 0.5, -0.5) * cycles.range[early]
        values = np.concatenate([cycles.mean[early] + away, self.open_values])
        positions = np.concatenate([cycles.start[early], self.open_positions])

        last = max(self.samples - 1, 0)
        times: list[Any] = [cycles.start, cycles.end, positions, last]
        step = 1.0
        if self.clock is not None:
            clock = np.asarray(self.clock - self.clock[0])
            if clock.dtype.kind == "m":
                clock = clock / np.timedelta64(1, "s")
            if self.clock_positions is not None:
                times = [np.searchsorted(self.clock_positions, each) for each in times]
            times = [clock[each].astype(float) for each in times]
            step = float(np.diff(clock).min(initial=clock[-1]))
        start, end, open_times, length = times
        residue = OpenResidue(values, open_times, self.counted_as)
        return Timeline(
            start, end, self.shape, is_open, float(length), last, step, (residue,), (), self.piece
        )
