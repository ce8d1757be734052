"""Tests at one mean stress, whose ratio changes from level to level."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.arrays import Floats, one_of
from fatiguelib._base.provenance import stated_mean
from fatiguelib._base.stress import MEASURES, mean_per_amplitude
from fatiguelib.materials._diagrams import OUT_OF_REACH
from fatiguelib.strength import Goodman, PowerLaw, SmithWatsonTopper, StaticStrength

if TYPE_CHECKING:
    import pandas as pd

# How far a printed ratio, or one that a reader works out, may be off: as a share of itself, but at
# least of 1. From a magnitude of 2 on, it may have only one decimal.
_RATIO_ROUNDING, _ONE_DECIMAL = 0.015, 0.05
_GROUPING = 2  # times as far, where a reader has also given neighbouring levels one ratio
_ANY_CURVE = PowerLaw(1.0, -1.0)  # an equivalent amplitude does not depend on the curve


def one_mean(tests: pd.DataFrame, measure: str) -> float | None:
    """Find the common mean stress of tests whose stress ratio changes from level to level.

    Parameters
    ----------
    tests : pandas.DataFrame
        With the columns `stress` (MPa) and `ratio`.
    measure : {"amplitude", "range", "maximum", "peak"}
        What `stress` is.

    Returns
    -------
    float or None
        In MPa, as the file states it or else as the ratios give it. None if the tests are at one
        ratio, or at several means.

    Examples
    --------
    >>> import pandas as pd
    >>> from fatiguelib.materials import one_mean
    >>> one_mean(pd.DataFrame({"stress": [300, 100], "ratio": [-0.5, 0]}), "amplitude")
    100.0
    """
    one_of("measure", measure, MEASURES)
    if "ratio" not in tests:
        return None
    ratios = tests["ratio"].nunique()
    levels = len(tests[["stress", "ratio"]].drop_duplicates())
    if ratios < 2:
        return None
    stress, ratio = tests["stress"].to_numpy(float), tests["ratio"].to_numpy(float)
    size = np.where(np.isinf(ratio), 0, np.abs(ratio))
    slack = _RATIO_ROUNDING * np.maximum(size, 1) + _ONE_DECIMAL * (size >= 2)
    stated = stated_mean(tests)
    lowest, highest = _shared_means(stress, ratio, _GROUPING * slack, measure)
    if stated is not None and lowest <= stated <= highest:
        return stated
    if levels >= 2 * ratios:  # each ratio has a curve of its own
        return None
    lowest, highest = _shared_means(stress, ratio, slack, measure)
    if not lowest <= highest:
        return None
    middle = np.clip(np.median(_means(stress, ratio, measure)), lowest, highest)
    return float(f"{middle:.4g}")


def _shared_means(
    stress: Floats, ratio: Floats, slack: Floats, measure: str
) -> tuple[float, float]:
    """The lowest and the highest mean that every test may have, if its ratio is off by `slack`."""
    ends = np.array([_means(stress, ratio + side * slack, measure) for side in (-1, 1)])
    return ends.min(axis=0).max(), ends.max(axis=0).min()


def _means(stress: Floats, ratio: Floats, measure: str) -> Floats:
    slope = mean_per_amplitude(ratio)
    per_amplitude = {"amplitude": 1.0, "range": 2.0}.get(measure, 1 + np.abs(slope))
    if measure == "maximum":
        per_amplitude = np.where(slope > -1, 1 + slope, per_amplitude)
    return slope * stress / per_amplitude


def fully_reversed(
    tests: pd.DataFrame, measure: str, strength: StaticStrength | None = None
) -> tuple[pd.DataFrame, str]:
    """Tests at one mean stress, as the tests at R = −1 that would have given the same lives.

    The rule is the one that the diagram "auto" takes for a single curve, so that this diagram
    gives the tested lives back: Goodman's with static strengths, and else Smith, Watson and
    Topper's.

    Parameters
    ----------
    tests : pandas.DataFrame
        With the columns `stress` (MPa), `cycles` and `ratio`.
    measure : {"amplitude", "range", "maximum", "peak"}
        What `stress` is.
    strength : StaticStrength, optional
        The ultimate strengths in MPa.

    Returns
    -------
    tests : pandas.DataFrame
        A copy, whose `stress` is the equivalent amplitude and whose `ratio` is −1.
    caution : str
        A sentence that says so, for whoever uses the curve.

    Examples
    --------
    >>> from fatiguelib.materials._one_mean import fully_reversed
    >>> import pandas as pd
    >>> from fatiguelib.strength import StaticStrength
    >>> tests = pd.DataFrame({"stress": [300, 100], "ratio": [-0.5, 0], "cycles": [1e4, 1e6]})
    >>> fully_reversed(tests, "amplitude", StaticStrength(500, 500))[0].stress.tolist()
    [375.0, 125.0]
    """
    mean = one_mean(tests, measure)
    if mean is None:
        raise ValueError("these tests do not share one mean stress at several stress ratios")
    amplitude = _amplitudes(tests, measure, mean)
    if strength is None:
        name = "Smith, Watson and Topper's"
        rule: Goodman | SmithWatsonTopper = SmithWatsonTopper(_ANY_CURVE, OUT_OF_REACH)
    else:
        name, rule = "Goodman's", Goodman(_ANY_CURVE, strength)
    equivalent = rule.equivalent_amplitude(amplitude, mean)
    if not np.all(np.isfinite(equivalent) & (equivalent > 0)):
        raise ValueError(
            f"{name} rule cannot take the tests at a mean of {mean:g} MPa: give static strengths "
            "that lie beyond that mean"
        )
    converted = tests.assign(stress=equivalent, ratio=-1.0)
    converted.attrs = {}  # what the file said of its stresses no longer holds
    caution = (
        f"The tests are at one mean stress, {mean:g} MPa, and the curve at R = -1 comes from them "
        f"by {name} rule. Other means are untested, and only the diagram auto, with the same "
        "static strengths, gives the tested lives back."
    )
    return converted, caution


def _amplitudes(tests: pd.DataFrame, measure: str, mean: float) -> Floats:
    stress = tests["stress"].to_numpy(float)
    if measure == "amplitude":
        return stress
    if measure == "range":
        return stress / 2
    is_maximum = (measure == "maximum") & (mean_per_amplitude(tests["ratio"]) > -1)
    return stress - np.where(is_maximum, mean, abs(mean))
