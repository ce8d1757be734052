"""A table whose columns are the channels of a binary file."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import Log
from fatiguelib.files._layout.table import MAX_ROWS, SAMPLE_ROWS, Table, no_number
from fatiguelib.files._numbers import Cell


@dataclass(frozen=True)
class Channel:
    name: str
    data: Any  # anything with a length, a dtype and slices
    unit: str = ""
    interval: float | None = None
    group: str = ""


class ChannelTable(Table):
    def __init__(self, log: Log, channels: list[Channel], skips_missing: bool) -> None:
        self.log, self.skips_missing = log, skips_missing
        self.channels = [channel for channel in channels if len(channel.data)]
        if not self.channels:
            raise log.error("there are no arrays of numbers in it.")
        if max(len(channel.data) for channel in channels) > MAX_ROWS:
            raise log.error(f"it has more samples than the limit of {MAX_ROWS:,}. Split it.")
        self.columns = []
        for position, channel in enumerate(self.channels):
            own = Column.from_heading(position, channel.name, channel.unit)
            heading = f"{channel.group}/{own.heading}" if channel.group else own.heading
            self.columns.append(Column(position, heading, own.name, own.unit))
        self.numeric = [column for column in self.columns if self._data(column).dtype.kind in "iuf"]

    def _data(self, column: Column) -> Any:
        return self.channels[column.position].data

    def all_numbers(
        self, columns: Sequence[Column], whole: Collection[Column], lenient: Collection[Column]
    ) -> list[Floats]:
        arrays = [self._numbers(column, column in lenient) for column in columns]
        if len({len(values) for values in arrays}) > 1:
            sizes = ", ".join(f"{column}: {len(self._data(column))}" for column in columns)
            raise self.log.error(f"the channels differ in length ({sizes}). Read them one by one.")
        return arrays

    def _numbers(self, column: Column, is_lenient: bool) -> Floats:
        if column not in self.numeric:
            raise self.log.error(f"{column} holds {self._data(column).dtype}, not real numbers.")
        values = np.array(self._data(column)[:], dtype=np.float64)
        missing = ~np.isfinite(values)
        if missing.any() and not is_lenient:
            index = int(np.argmax(missing))
            raise self.bad_cell(index, column, no_number(values[index]))
        values[missing] = np.nan
        return values

    def _as_cells(self, column: Column, values: Any) -> list[Cell]:
        if column in self.numeric:
            return [float(value) for value in values]
        return [str(value) for value in values]

    def all_cells(self, column: Column) -> list[Cell]:
        return self._as_cells(column, self._data(column)[:])

    def sampled(self, column: Column) -> list[Cell]:
        return self._as_cells(column, self._data(column)[:SAMPLE_ROWS])

    def preview(self, column: Column) -> Floats:
        return np.array(self._data(column)[:SAMPLE_ROWS], dtype=np.float64)

    def beside(self, column: Column) -> list[Column]:
        def family(member: Column) -> tuple[str, int]:
            return self.channels[member.position].group, len(self._data(member))

        return [other for other in self.columns if family(other) == family(column)]

    def even_clock(self, column: Column) -> tuple[float, float] | None:
        interval = self.channels[column.position].interval
        return (0.0, interval) if interval else None
