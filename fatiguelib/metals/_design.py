"""From a polished specimen to a part: its fatigue limit, its curve and its safety factor."""

from __future__ import annotations

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import finite, number, one_of, positive, require, scalar_or_array
from fatiguelib._base.stress import stress_ratio
from fatiguelib.metals._constants import steel_strength
from fatiguelib.strength import Diagram, Knee

# a and b of a·strength^b, from Shigley's Mechanical Engineering Design before its 11th edition.
_FINISHES = {
    "polished": (1.0, 0.0),
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}
_THINNEST, _THICK, _THICKEST = 2.79, 51, 254  # mm; the ends of Shigley's two fits


def surface_factor(strength: ArrayLike, finish: str) -> Any:
    """Estimate the surface factor of a steel: its fatigue limit over that when polished.

    Parameters
    ----------
    strength : array_like
        The tensile strength in MPa.
    finish : {"polished", "ground", "machined", "hot-rolled", "forged"}
        Cold-drawn steel counts as machined.

    Returns
    -------
    float or numpy.ndarray
        At most 1.

    Notes
    -----
    The fits are from Shigley's Mechanical Engineering Design, before its 11th edition.

    Examples
    --------
    >>> from fatiguelib.metals import surface_factor
    >>> round(surface_factor(600, "machined"), 3)
    0.828
    """
    coefficient, exponent = _FINISHES[one_of("finish", finish, _FINISHES)]
    factor = coefficient * steel_strength(strength) ** exponent
    return scalar_or_array(np.minimum(factor, 1))


def size_factor(diameter: ArrayLike) -> Any:
    """Estimate the size factor of a steel shaft: its fatigue limit over a 7.5 mm specimen's.

    The factor holds for rotating bending and torsion. Under axial load, take 1.

    Parameters
    ----------
    diameter : array_like
        From 2.79 to 254 mm.

    Returns
    -------
    float or numpy.ndarray
        Below 1 for a shaft that is thicker than the specimen.

    Notes
    -----
    The fits are from Shigley's Mechanical Engineering Design.

    Examples
    --------
    >>> from fatiguelib.metals import size_factor
    >>> round(size_factor(30), 3)
    0.862
    """
    d = finite("diameter", diameter)
    is_covered = (d >= _THINNEST) & (d <= _THICKEST)
    require("diameter", d, is_covered, f"from {_THINNEST} to {_THICKEST} mm, where the fits hold")
    return scalar_or_array(np.where(d <= _THICK, 1.24 * d**-0.107, 1.51 * d**-0.157))


def part_curve(
    short_strength: float,
    fatigue_limit: float,
    second_slope: float | Literal["cut-off", "haibach", "elementary"] = "elementary",
    *,
    short_life: float = 1e3,
    knee_life: float = 1e6,
) -> Knee:
    """Estimate a part's S-N curve at R = −1 from a short-life strength and a fatigue limit.

    Parameters
    ----------
    short_strength, fatigue_limit : float
        Nominal amplitudes in MPa, after the factors for notch, surface and size.
    second_slope : float or {"cut-off", "haibach", "elementary"}
        How the curve goes on below the fatigue limit. A number is the slope there; see `Knee`.

        - "elementary": with the same slope. This is the safest choice for a spectrum.
        - "haibach": with Haibach's slope, 2k − 1.
        - "cut-off": smaller cycles do no damage. This suits a constant amplitude.
    short_life, knee_life : float
        The cycles at which the two amplitudes hold.

    Returns
    -------
    Knee
        In amplitudes.

    Examples
    --------
    >>> from fatiguelib.metals import part_curve
    >>> part_curve(500, 125, "cut-off").life([250, 100]).round().tolist()
    [31623.0, inf]
    """
    high, low = (
        _positive("short_strength", short_strength),
        _positive("fatigue_limit", fatigue_limit),
    )
    short, long = _positive("short_life", short_life), _positive("knee_life", knee_life)
    require("fatigue_limit", low, low < high, f"below short_strength, {high:g} MPa")
    require("knee_life", long, long > short, f"above short_life, {short:g}")
    return Knee(low, long, math.log(long / short) / math.log(high / low), second_slope)


def _positive(name: str, value: float) -> float:
    return float(positive(name, number(name, value)))


def safety_factor(
    diagram: Diagram, amplitude: ArrayLike, mean: ArrayLike, life: ArrayLike, *, grows: str = "both"
) -> Any:
    """Compute the fatigue safety factor on stress, from a constant-life (Haigh) diagram.

    The stresses times this factor reach the constant-life line for `life`, or the static strength
    if that comes first. Yielding needs a check of its own.

    Parameters
    ----------
    diagram : Diagram
        Any constant-life diagram of the part.
    amplitude, mean : array_like
        In MPa.
    life : array_like
        The cycles required.
    grows : {"both", "amplitude"}
        What an overload multiplies.

        - "both": the amplitude and the mean. This gives the smaller factor, if the factor is above
          1 and the mean does harm.
        - "amplitude": only the amplitude. The mean stays as it is.

    Returns
    -------
    float or numpy.ndarray
        Below 1 if the part does not last.

    Examples
    --------
    >>> from fatiguelib.metals import part_curve, safety_factor
    >>> from fatiguelib.strength import Goodman, StaticStrength
    >>> diagram = Goodman(part_curve(540, 200), StaticStrength(600, 600))
    >>> round(safety_factor(diagram, 50, 150, 1e6), 2)
    2.0
    >>> round(safety_factor(diagram, 50, 150, 1e6, grows="amplitude"), 2)
    3.0
    """
    if not isinstance(diagram, Diagram):
        raise TypeError(
            f"diagram must be a constant-life diagram, but is a {type(diagram).__name__}: "
            "make one from a curve, as with Goodman(curve, strength)"
        )
    applied, steady = positive("amplitude", amplitude), finite("mean", mean)
    if one_of("grows", grows, ("both", "amplitude")) == "both":
        allowed = diagram.amplitude_at_ratio(stress_ratio(applied, steady), life)
        static = applied / diagram.strength.effort(applied, steady)
    else:
        allowed = diagram.amplitude(steady, life)
        room = np.minimum(diagram.strength.tension - steady, diagram.strength.compression + steady)
        static = np.maximum(room, 0)
    # A line of constant life may lie beyond the static strength, where the part breaks at once.
    return scalar_or_array(np.minimum(allowed, static) / applied)
