"""Combines a grid, a table and a hypercube into cases, and checks every one of them."""

import math
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from fatiguelib._base.errors import ParameterError
from fatiguelib._base.parameters import OUTPUT_DIR, Parameter, unknown_parameter
from fatiguelib.sweeps._axes import MAX_CASES, Values, grid_values, hypercube


@dataclass(frozen=True)
class Design:
    """What to vary. The cases are every row of `table` × every sample × every point of `grid`."""

    grid: Mapping[str, Any] = field(default_factory=dict)
    table: Any = None
    ranges: Mapping[str, Any] = field(default_factory=dict)
    samples: int | None = None
    sample_seed: int = 0
    fixed: Mapping[str, Any] = field(default_factory=dict)

    def cases(self, declared: Mapping[str, Parameter]) -> list[dict[str, Any]]:
        """The parameters that each case sets, in their declared types."""
        declared = {name: each for name, each in declared.items() if name != OUTPUT_DIR}
        if not self.grid and self.table is None and not self.ranges:
            raise ParameterError("Nothing is swept. Give a grid, a table of cases or a sample.")
        if bool(self.ranges) != (self.samples is not None):
            raise ParameterError("A Latin hypercube needs both its ranges and a number of samples.")
        table: list[tuple[str, dict[str, Any]]] = [("", {})]
        if self.table is not None:
            from fatiguelib.sweeps._table import read_cases  # the readers are slow to import

            table = read_cases(self.table, declared)
        columns: dict[str, Any] = {}
        for _, values in table:
            columns.update(values)
        sources = {"the grid": self.grid, "the table of cases": columns, "the sample": self.ranges}
        _check_names({**sources, "the fixed parameters": self.fixed}, declared)
        runs, sizes = {}, {}
        for name, given in self.grid.items():
            runs[name] = grid_values(declared[name], given)
            sizes[name] = sum(run.size for run in runs[name])
        _check_size({"the table": len(table), "the sample": self.samples or 1, **sizes})

        points: list[dict[str, Any]] = [{}]
        if self.samples is not None:
            points = hypercube(self.ranges, declared, self.samples, self.sample_seed)
        factors = [
            [_checked(declared, self.fixed)],
            [_checked(declared, values, place) for place, values in table],
            [_checked(declared, point, "A point of the sample") for point in points],
        ]
        for name, own in runs.items():
            factors.append(_axis(declared[name], own))
        cases = []
        for parts in product(*factors):
            case: dict[str, Any] = {}
            for part in parts:
                case.update(part)
            cases.append(case)
        return cases


def _check_names(sources: Mapping[str, Iterable[str]], declared: Mapping[str, Parameter]) -> None:
    seen: dict[str, str] = {}
    for source, names in sources.items():
        for name in names:
            if name == OUTPUT_DIR:
                raise ParameterError(f"{OUTPUT_DIR} is set by the sweep: use --out.")
            if name not in declared:
                raise unknown_parameter(name, declared)
            if seen.setdefault(name, source) != source:
                raise ParameterError(f"{name} is both in {seen[name]} and in {source}.")


def _check_size(sizes: Mapping[str, int]) -> None:
    total = math.prod(sizes.values())
    if total > MAX_CASES:
        factors = " × ".join(f"{size:,} of {name}" for name, size in sizes.items() if size > 1)
        raise ParameterError(
            f"The sweep has {total:,} cases ({factors}), and the limit is {MAX_CASES:,}. "
            "Thin the grid, or take a Latin hypercube with --sample."
        )


def _axis(parameter: Parameter, runs: Iterable[Values]) -> list[dict[str, Any]]:
    """A value that the grid gives twice counts once."""
    distinct = {}
    for run in runs:
        for item in run.items:
            value = _convert(parameter, item)
            distinct[repr(value)] = {parameter.name: value}
    return list(distinct.values())


def _checked(
    declared: Mapping[str, Parameter], values: Mapping[str, Any], place: str = ""
) -> dict[str, Any]:
    try:
        return {name: _convert(declared[name], value) for name, value in values.items()}
    except ParameterError as error:
        raise ParameterError(f"{place}: {error}" if place else str(error)) from None


def _convert(parameter: Parameter, value: Any) -> Any:
    converted = parameter.plain(value)
    # `stress = 200` declares no type, but a word in its place is surely a slip.
    is_number = not parameter.kind and type(parameter.default) is int
    if is_number and not isinstance(converted, numbers.Real):
        return Parameter(parameter.name, "float", None).convert(value)
    return converted
