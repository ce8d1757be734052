"""What a counter remembers of the chunks that it was fed: their files and their clock."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatiguelib._base.arrays import Floats
from fatiguelib._base.history_record import (
    checked_samples,
    clock_in_seconds,
    echoes_of,
    is_scaled,
)
from fatiguelib.loading._counted_from import CountedFrom, as_series


@dataclass(frozen=True, eq=False)
class ChunkRecord:
    """The clock is kept only for the last chunk, and for the turning points that are still open."""

    files: tuple[tuple[dict[str, Any], list[Any]], ...] = ()  # each echo, with its checked samples
    has_clock: bool = True
    positions: NDArray[Any] = field(default_factory=lambda: np.empty(0, np.int64))
    seconds: Floats = field(default_factory=lambda: np.empty(0))  # since the first sample
    last_reading: float = np.inf  # of the chunks' own clock

    def after(self, chunk: Any, first: int, length: int, still_open: NDArray[Any]) -> ChunkRecord:
        """With one more chunk, which has `length` samples from the position `first`."""
        if not length:
            return self
        series = as_series(chunk)
        if series is None:
            return replace(self, has_clock=False) if self.has_clock else self
        files = self._files_with(series)
        readings = clock_in_seconds(series) if self.has_clock else None
        if readings is None:
            return ChunkRecord(files, has_clock=False)
        # A clock that starts again, as in the next file, adds no time at the joint.
        joint = max(readings[0] - self.last_reading, 0)
        seconds = readings - readings[0] + joint + self.seconds[-1:].sum()
        is_kept = np.isin(self.positions, np.r_[0, still_open, first - 1])
        positions = np.r_[self.positions[is_kept], first : first + length]
        return ChunkRecord(
            files, True, positions, np.r_[self.seconds[is_kept], seconds], readings[-1]
        )

    def _files_with(self, series: Any) -> tuple[tuple[dict[str, Any], list[Any]], ...]:
        files = list(self.files)
        for echo in echoes_of(series):
            known = [each for each, _ in files]
            if echo in known:
                place = known.index(echo)
                files[place] = (echo, files[place][1] + checked_samples(series))
            else:
                files.append((echo, checked_samples(series)))
        return tuple(files)

    def clock(self) -> tuple[Any, Any]:
        """The seconds and the positions of the samples whose time is known."""
        if self.has_clock and len(self.seconds):
            return self.seconds, self.positions
        return None, None

    def origin(self) -> CountedFrom:
        seconds = float(self.seconds[-1:].sum()) if self.has_clock else 0.0
        scaled = [is_scaled(samples) for echo, samples in self.files if echo["unit"] != "MPa"]
        echoes = tuple(echo for echo, _ in self.files)
        return CountedFrom(
            seconds or None, echoes=echoes, is_converted=bool(scaled) and all(scaled)
        )
