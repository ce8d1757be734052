"""What a file said about its tests, carried from the reader to the fit in pandas' `attrs`.

pandas hands `attrs` on through filtering, sorting, grouping and renumbering, but through
arithmetic too: half of a stress range still claims to be a range. So the tests themselves are
kept there, and a column is recognised by its values, never by its index or its name.
"""

from __future__ import annotations

import base64
import math
import warnings
from collections import defaultdict
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fatiguelib._base.arrays import Floats, floats, number, one_of
from fatiguelib._base.errors import callers_level
from fatiguelib._base.stress import MEASURES, mean_per_amplitude, measure_per_amplitude

if TYPE_CHECKING:
    import pandas as pd

NEVER_POOL = "Each stress ratio needs its own S-N curve, so never pool the tests as they are."
_KEY = "tests"
# A ratio that a reader works out from two stresses is rounded to about this share.
_RATIO_ROUNDING = 0.005


class _DefaultText(str):
    """A default that can be told from the same text given on purpose."""


class _DefaultNumber(float):
    """A default that can be told from the same number given on purpose."""


DEFAULT_MEASURE: str = _DefaultText("amplitude")
DEFAULT_RATIO: float = _DefaultNumber(-1.0)


class ConflictError(ValueError):
    """An argument contradicts what the data say about themselves."""


class AssumptionWarning(UserWarning):
    """A fit takes something for granted that its tests leave open, or that their file denies.

    Examples
    --------
    >>> from fatiguelib.strength import AssumptionWarning
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", AssumptionWarning)  # refuse such fits
    """


@dataclass(frozen=True)
class Origin:
    """What the file said about some of its tests. `ratios` is empty if it gave none.

    `pooled` tests are at all of `ratios`; otherwise they share one, which is among them.
    `converted` stresses are no longer the file's, so its measure and ratio may not hold.
    """

    measure: str | None = None
    ratios: tuple[float, ...] = ()
    pooled: bool = False
    converted: bool = False
    runouts: int = 0


def record_tests(tests: pd.DataFrame, measure: str | None, mean: float | None = None) -> None:
    """Let the table of a reader, and every part of it, remember the file's tests."""
    rows = tests.reindex(columns=["stress", "cycles", "ratio", "runout"]).to_numpy(dtype="<f8")
    # As one text, since pandas copies and compares `attrs` at every step, and saves them as JSON.
    text = base64.b64encode(rows.tobytes()).decode()
    tests.attrs[_KEY] = {"measure": measure, "mean": mean, "rows": text}


def stated_mean(tests: pd.DataFrame) -> float | None:
    """The one mean stress that the file gave all its tests, if it did."""
    return tests.attrs.get(_KEY, {}).get("mean")


def origin_of(stress: Any, cycles: Any) -> Origin:
    """What is known of these columns. Nothing is, unless `stress` comes from a reader's table."""
    record = getattr(stress, "attrs", {}).get(_KEY)
    if not isinstance(record, dict) or "rows" not in record:
        return Origin()
    rows = np.frombuffer(base64.b64decode(record["rows"]), dtype="<f8").reshape(-1, 4)
    stresses, lives = floats("stress", stress).ravel(), floats("cycles", cycles).ravel()
    matches = _matching_rows(rows, stresses, lives)
    ratios = rows[:, 2]
    # A corrected slip leaves most tests as they were, and a conversion does not.
    if 2 * len(matches) <= len(stresses):
        return Origin(record["measure"], _distinct(ratios), converted=len(stresses) > 0)

    runouts = sum(bool(rows[match, 3].all()) for match in matches)
    possible = [set(_distinct(ratios[match])) for match in matches]
    shared = set.intersection(*possible)
    found = shared or set.union(*possible)
    return Origin(record["measure"], tuple(sorted(found)), found != shared, runouts=runouts)


def _matching_rows(rows: Floats, stresses: Floats, lives: Floats) -> list[list[int]]:
    """For each test that is recognised, the rows of the file that it may be."""
    by_test, by_stress = defaultdict(list), defaultdict(list)
    for place, (stress, life) in enumerate(rows[:, :2].tolist()):
        by_test[stress, life].append(place)
        by_stress[stress].append(place)
    lives_in_file = set(rows[:, 1].tolist())
    matches = []
    for stress, life in zip(stresses.tolist(), lives.tolist(), strict=False):
        if (stress, life) in by_test:
            matches.append(by_test[stress, life])
        elif stress in by_stress and life not in lives_in_file:  # only the life was changed
            matches.append(by_stress[stress])
    return matches


def _distinct(ratios: Floats) -> tuple[float, ...]:
    return tuple(np.unique(ratios[~np.isnan(ratios)]).tolist())


def is_given(value: object) -> bool:
    return value is not None and not isinstance(value, _DefaultText | _DefaultNumber)


def warn_of_assumption(text: str) -> None:
    warnings.warn(text, AssumptionWarning, stacklevel=callers_level())


def settle_ratio(origin: Origin, ratio: float) -> float:
    """The one stress ratio of the tests: the argument, the file's, or else the default."""
    if origin.converted and not is_given(ratio) and origin.ratios not in ((), (DEFAULT_RATIO,)):
        warn_of_assumption(
            f"The stresses were changed after reading, so their file's R = {_listed(origin)} is "
            "not used, and R = -1 is taken. Give ratio=."
        )
    if origin.converted or not origin.ratios:
        return number("ratio", ratio if is_given(ratio) else DEFAULT_RATIO)
    if origin.pooled:
        example = min(origin.ratios, key=abs)
        raise ConflictError(
            f"the tests are at {len(origin.ratios)} stress ratios ({_listed(origin)}), and a curve "
            f"holds for one: choose one first, with tests[tests.ratio == {example!r}], or fit "
            "them all with Material.from_tests(tests), which also takes tests at one mean stress"
        )
    if not is_given(ratio):
        if len(origin.ratios) > 1:
            raise ConflictError(f"the file has these tests at R = {_listed(origin)}: give ratio=")
        return origin.ratios[0]
    ratio = number("ratio", ratio)
    if not any(_same_ratio(ratio, stated) for stated in origin.ratios):
        raise ConflictError(
            f"ratio is {ratio:g}, but the tests are at R = {_listed(origin)}: give that ratio, or "
            "leave the argument out. If the file is wrong, pass the stress with .to_numpy()"
        )
    return ratio


def settle_measure(origin: Origin, measure: str, ratios: tuple[float, ...]) -> str:
    """The measure of tests at `ratios`: the argument, the file's, or else the default."""
    stated = origin.measure
    if is_given(measure):
        one_of("measure", measure, MEASURES)
        if stated and not origin.converted and not _same_measure(measure, stated, ratios):
            raise ConflictError(
                f"measure is {measure!r}, but the file gives the {stated} of each cycle: leave "
                f"measure out. If the file is wrong, read it with measure={measure!r}"
            )
        return measure
    if origin.converted and stated not in (None, DEFAULT_MEASURE):
        warn_of_assumption(
            f"The stresses were changed after reading, so they may no longer be the {stated} of "
            "each cycle, and are taken as amplitudes. Give measure=."
        )
    if origin.converted or stated is None:
        return str(DEFAULT_MEASURE)
    return _as_read(stated, ratios[0]) if ratios else stated


def check_peaks(stress: Any, cycles: Any, ratio: float) -> None:
    """For a fit that takes only the peak stresses of failures: refuse what a file says is not."""
    origin = origin_of(stress, cycles)
    ratio = settle_ratio(origin, ratio)
    stated = origin.measure
    if stated and not origin.converted and not _same_measure("peak", stated, (ratio,)):
        factor = measure_per_amplitude("peak", ratio) / measure_per_amplitude(stated, ratio)
        raise ConflictError(
            f"stress must be the peak of each cycle, but the file gives the {stated}: "
            f"at R = {ratio:g}, multiply it by {factor:.6g}"
        )
    if origin.runouts:
        warn_of_assumption(
            f"The file marks {origin.runouts} of these tests as run-outs, but they are fitted as "
            "failures. Leave them out with tests[~tests.runout]."
        )


def _same_measure(given: str, stated: str, ratios: tuple[float, ...]) -> bool:
    """Whether both name the same number, as the maximum and the peak do in tension."""
    if given == stated:
        return True
    if not ratios:
        return {given, stated} == {"maximum", "peak"}
    for ratio in ratios:
        first = measure_per_amplitude(_as_read(given, ratio), ratio)
        second = measure_per_amplitude(_as_read(stated, ratio), ratio)
        if not math.isclose(first, second):
            return False
    return True


def _as_read(measure: str, ratio: float) -> str:
    """A positive "maximum" of a cycle wholly in compression can only be its peak."""
    return "peak" if measure == "maximum" and mean_per_amplitude(ratio) <= -1 else measure


def _same_ratio(first: float, second: float) -> bool:
    if math.isinf(first) and math.isinf(second):
        return True
    return math.isclose(first, second, rel_tol=_RATIO_ROUNDING, abs_tol=_RATIO_ROUNDING)


def _listed(origin: Origin) -> str:
    return ", ".join(f"{ratio:g}" for ratio in origin.ratios)
