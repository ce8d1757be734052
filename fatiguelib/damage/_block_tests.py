"""The tests that `calibrate` is given, checked and sorted into programmes and groups."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Flags, Floats, Indices, non_negative, plain, positive
from fatiguelib._base.provenance import warn_of_assumption
from fatiguelib.damage._programme import Programme, with_endless_last_block
from fatiguelib.damage._rule import Rule
from fatiguelib.loading import Cycles

if TYPE_CHECKING:
    from fatiguelib.strength import Diagram


@dataclass(frozen=True)
class BlockTests:
    """The distinct `programmes`, and for each test its life, its programme and its group."""

    programmes: list[Programme]
    measured: Floats
    programme: Indices
    group: Indices
    labels: list[Any]  # of each test's group

    @property
    def kinds(self) -> NDArray[np.str_]:
        return np.array([each.kind for each in self.programmes])[self.programme]

    def expected_cycles(self, rule: Rule) -> Floats:
        return np.array([each.expected_cycles(rule) for each in self.programmes])[self.programme]


def block_tests(
    programmes: Sequence[Cycles],
    lives: ArrayLike,
    diagram: Diagram,
    groups: Sequence[Hashable] | ArrayLike | None,
    until_failure: ArrayLike,
    survivors_only: ArrayLike,
    scatter: ArrayLike | None,
) -> BlockTests:
    measured = positive("lives", lives)
    given = _one_programme_a_test(programmes, measured)
    endless = _flags("until_failure", until_failure, len(given))
    survivors = _flags("survivors_only", survivors_only, len(given))
    scatters = _scatters(scatter, survivors)
    if scatter is not None and survivors_only is False:
        warn_of_assumption("scatter is not used, since it applies only with survivors_only=True.")

    distinct: dict[Hashable, Programme] = {}
    keys, loads = [], []
    for test, cycles in enumerate(given):
        if endless[test]:
            cycles = with_endless_last_block(cycles)
        if survivors[test] and measured[test] < cycles.count[0]:
            raise ValueError(
                f"the test at position {test} failed in its first block, so it is no survivor, "
                "and says nothing about the rule: leave it out. A life counts every block's cycles"
            )
        load = np.r_[cycles.range, cycles.mean, cycles.count].tobytes()
        key = load, endless[test], scatters[test]
        if key not in distinct:
            distinct[key] = Programme.of(cycles, diagram, endless[test], scatters[test])
        loads.append(load)
        keys.append(key)

    labels = _places(loads).tolist() if groups is None else _labels(groups, len(given))
    return BlockTests(list(distinct.values()), measured, _places(keys), _places(labels), labels)


def _one_programme_a_test(programmes: Sequence[Cycles], measured: Floats) -> list[Cycles]:
    if isinstance(programmes, Cycles) or measured.shape != (len(programmes),) or not measured.size:
        raise ValueError(
            "programmes must be a list of one Cycles for each test, and lives as long, but lives "
            f"has shape {measured.shape} and programmes is a {type(programmes).__name__} of "
            f"length {len(programmes)}"
        )
    for position, cycles in enumerate(programmes):
        if not isinstance(cycles, Cycles) or not len(cycles):
            raise ValueError(
                f"the programme at position {position} must be a Cycles of one block or more, "
                f"but is {cycles!r}: make it with Cycles.from_extremes"
            )
    return list(programmes)


def _per_test(name: str, values: NDArray[Any], tests: int) -> NDArray[Any]:
    if values.shape not in ((), (tests,)):
        raise ValueError(
            f"{name} must be one value or one for each of the {tests} tests, "
            f"but has shape {values.shape}"
        )
    return np.broadcast_to(values, tests)


def _flags(name: str, values: ArrayLike, tests: int) -> Flags:
    flags = plain(name, values)
    if not np.isin(flags, (False, True)).all():
        raise ValueError(f"{name} must be True or False, but is {values!r}")
    return _per_test(name, flags.astype(bool), tests)


def _scatters(scatter: ArrayLike | None, survivors: Flags) -> Floats:
    """The scatter of each test that is listed only because it survived, and 0 for the others."""
    if scatter is None:
        if survivors.any():
            raise ValueError(
                "survivors_only needs scatter, the standard deviation of log10 N at constant "
                "amplitude: a fitted curve has it as curve.scatter"
            )
        return np.zeros(len(survivors))
    return _per_test("scatter", non_negative("scatter", scatter), len(survivors)) * survivors


def _labels(groups: Any, tests: int) -> list[Any]:
    labels = list(groups) if np.iterable(groups) and not isinstance(groups, str) else []
    if len(labels) != tests:
        raise ValueError(f"groups must list a label for each of the {tests} tests: got {groups!r}")
    for position, label in enumerate(labels):
        is_nan = isinstance(label, float | np.floating) and np.isnan(label)
        if label is None or is_nan or not isinstance(label, Hashable):
            raise ValueError(
                f"groups must hold numbers, names or tuples, but has {label!r} at position "
                f"{position}: give that test a group"
            )
    return labels


def _places(labels: Sequence[Hashable]) -> Indices:
    """The labels numbered from 0, in the order in which they first come."""
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=np.intp)
