"""Finds the unit of a table's column, and converts stresses to MPa."""

from collections.abc import Callable

from fatiguelib._base.arrays import Floats
from fatiguelib.files._columns import Column
from fatiguelib.files._echo import listed
from fatiguelib.files._layout.table import Table
from fatiguelib.files._units import megapascals, units_in_prose


def unit_in_titles(
    table: Table, column: Column, factor: Callable[[str], float | None], remedy: str = ""
) -> str | None:
    """The unit that the text above the table gives, for a column that has none."""
    text = " ; ".join(title for _, title in table.titles)
    by_size = {factor(unit): unit for unit in sorted(units_in_prose(text)) if factor(unit)}
    if not by_size:
        return None
    if len(by_size) > 1:
        remedy = remedy or "State the right one with unit=."
        raise table.log.error(
            f"{column} has no unit, and the text above mentions "
            f"{listed(list(by_size.values()))}. {remedy}"
        )
    size, unit = by_size.popitem()
    text = f"{column} has no unit, and is taken to be in {unit} from the text above it."
    if size == 1:
        table.log.note(text)
    else:
        table.log.warn(f"{text} {remedy}".strip())
    return unit


def to_megapascals(
    table: Table, column: Column, values: Floats, stated: str | None = None
) -> tuple[Floats, str | None]:
    """Values and unit: stresses are converted to MPa, and anything else stays as it is."""
    unit = stated or column.unit
    is_the_only_load = len(table.numeric) <= 2
    if unit is None and (column.holds("stress") or is_the_only_load):
        unit = unit_in_titles(table, column, megapascals)
    if stated and column.unit and stated != column.unit:
        table.log.note(f"{column} is taken to be in {stated}, though the file says {column.unit}.")
    factor = megapascals(unit)
    if factor is None:
        return values, unit
    if factor == 1:
        return values, "MPa"
    table.log.note(f"{column} is converted from {unit} to MPa (× {factor:.7g}).")
    if factor in (1e-3, 1e-6):
        # Dividing by 1e6 is exact for round values, where multiplying by 1e-6 is not.
        return values / round(1 / factor), "MPa"
    return values * factor, "MPa"
