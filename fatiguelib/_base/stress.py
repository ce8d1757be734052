"""The measures of a cycle's stress, and how they follow from its ratio R = minimum/maximum."""

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, floats, number, one_of, require

# "peak" is the magnitude of the extreme that is farther from zero.
MEASURES = ("amplitude", "range", "maximum", "peak")


def mean_per_amplitude(ratio: ArrayLike) -> Floats:
    """σm/σa = (1 + R)/(1 − R): −1 at R = ±∞, and infinite at R = 1."""
    r = floats("ratio", ratio)
    require("ratio", r, ~np.isnan(r), "a number, minimum over maximum stress")
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.isinf(r), -1.0, (1 + r) / (1 - r))


def stress_ratio(amplitude: ArrayLike, mean: ArrayLike) -> Floats:
    """R = (σm − σa)/(σm + σa): −∞ from compression to zero, and 1 without amplitude.

    At an amplitude of 1, this is the inverse of `mean_per_amplitude`.
    """
    a, m = floats("amplitude", amplitude), floats("mean", mean)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(a == 0, 1.0, (m - a) / (m + a))


def ratio_in_words(ratio: float) -> str:
    """Write a stress ratio, which is infinite for a cycle from compression to zero."""
    return f"{ratio:g}".replace("inf", "∞")


def measure_per_amplitude(measure: str, ratio: float) -> float:
    """The stress in `measure` of a cycle of unit amplitude."""
    one_of("measure", measure, MEASURES)
    mean = float(mean_per_amplitude(number("ratio", ratio)))
    if np.isinf(mean):
        raise ValueError("ratio is 1, which is a constant load: an S-N curve needs another ratio")
    if measure == "maximum" and mean <= -1:
        raise ValueError(
            f"measure is 'maximum', but at ratio {ratio:g} the maximum stress is not tensile: "
            "use measure='peak' for the magnitude of the minimum"
        )
    return {"amplitude": 1.0, "range": 2.0, "maximum": 1 + mean, "peak": 1 + abs(mean)}[measure]
