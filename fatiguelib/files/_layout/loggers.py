"""The headers of LabVIEW's .lvm and Campbell's TOA5, which say where names and units stand."""

import re
from dataclasses import dataclass, field

from fatiguelib.files import _vocabulary as vocab
from fatiguelib.files._columns import Column, is_unit
from fatiguelib.files._numbers import Cell, Row, parse_either, text_of, trimmed

LABVIEW = "LabVIEW .lvm"
_X_HEADING = "X_Value"
_TOA5_HEADER_ROWS = 4  # the station, the names, the units and the processing


@dataclass(frozen=True)
class Logger:
    """What a logger's header says."""

    name: str
    last_row: int  # of the header
    columns: list[Column]
    headings: list[list[Cell]]  # the rows that may recur below
    decimal: str | None = None
    clocks: dict[int, tuple[float, float]] = field(default_factory=dict)  # start and interval
    has_timestamps: bool = False  # in the first column

    def is_header_row(self, cells: list[Cell]) -> bool:
        """LabVIEW repeats its rows of names and values, such as "Samples 20", for each segment."""
        return self.name == LABVIEW and re.match(r"(?!NaN|Inf)[A-Za-z*]", str(cells[0])) is not None


def find_logger(sample: list[Row]) -> Logger | None:
    start = text_of(sample[0][1][:1]) if sample else ""
    if start == "TOA5" and len(sample) > _TOA5_HEADER_ROWS:
        return _toa5(sample[:_TOA5_HEADER_ROWS])
    if start == vocab.LABVIEW_START:
        return _labview(sample)
    return None


def _cell(cells: list[Cell], position: int) -> str:
    return text_of(cells[position : position + 1])


def _channel(position: int, heading: str, unit: str) -> Column:
    """Brackets in a channel's name, as in "Force (Trigger)", hold only a known or stated unit."""
    column = Column.from_heading(position, heading)
    is_stated = column.unit == unit
    if column.unit and not is_stated and (column.unit.isdecimal() or not is_unit(column.unit)):
        column = Column(position, column.heading, column.heading)
    return Column(position, column.heading, column.name, unit or column.unit)


def _toa5(header: list[Row]) -> Logger:
    station, names, units, processing = (trimmed(cells) for _, cells in header)
    columns = []
    for position in range(len(names)):
        unit = _cell(units, position)
        if unit in ("TS", "RN"):  # for the timestamp and the record's number
            unit = ""
        columns.append(_channel(position, _cell(names, position), unit))
    return Logger(
        "Campbell TOA5",
        last_row=header[-1][0],
        columns=columns,
        headings=[station, names, units, processing],
        has_timestamps=_cell(names, 0).upper() == "TIMESTAMP",
    )


def _labview(sample: list[Row]) -> Logger | None:
    fields: dict[str, list[Cell]] = {}
    for number, cells in sample:
        fields[_cell(cells, 0)] = cells
        if _X_HEADING in fields:
            return _labview_header(fields, number)
    return None


def _labview_header(fields: dict[str, list[Cell]], last_row: int) -> Logger:
    def stated(key: str, position: int = 1) -> str:
        return _cell(fields.get(key, []), position)

    names = trimmed(fields[_X_HEADING])
    has_x_values = stated("X_Columns") != "No"
    is_timed = (stated("X_Dimension") or "Time") == "Time"
    columns, clocks = [], {}
    for position in range(len(names)):
        heading = _cell(names, position)
        if heading != _X_HEADING:
            columns.append(_channel(position, heading, stated("Y_Unit_Label", position)))
        elif has_x_values and is_timed:
            columns.append(Column(position, heading, "Time", "s"))
        else:
            columns.append(Column(position, heading, "Index"))
        interval = parse_either(stated("Delta_X", position))
        if interval and is_timed:
            clocks[position] = (parse_either(stated("X0", position)) or 0.0, interval)
    decimal = stated("Decimal_Separator")
    return Logger(
        LABVIEW, last_row, columns, [names], decimal if decimal in (".", ",") else None, clocks
    )
