"""S-N curves in closed form."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from fatiguelib._base.arrays import Floats, finite, number, positive, require
from fatiguelib._base.frozen import store, store_positive
from fatiguelib.strength._curve import SNCurve

SecondSlope = float | Literal["cut-off", "haibach", "elementary"]


@dataclass(frozen=True)
class PowerLaw(SNCurve):
    """An S-N curve by Basquin's law: stress = coefficient·N^exponent.

    Parameters
    ----------
    coefficient : float
        The stress at one cycle, in MPa.
    exponent : float
        Negative: −1/k for a slope k.
    measure : {"amplitude", "range", "maximum", "peak"}
        The measure of the stresses:

        - "amplitude": half of the range.
        - "range": the maximum minus the minimum.
        - "maximum": the maximum stress.
        - "peak": the magnitude of the extreme that is farther from zero.
    ratio : float
        Minimum over maximum stress, ±inf for compression to zero.
    scatter : float, optional
        The standard deviation of log10 N.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. A life outside this range gives an
        `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.strength import PowerLaw
    >>> curve = PowerLaw(1000.0, -0.1)
    >>> round(curve.life(500)), round(curve.stress(1e5), 1)
    (1024, 316.2)
    """

    coefficient: float
    exponent: float
    measure: str = "amplitude"
    ratio: float = -1.0
    scatter: float | None = None
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        store_positive(self, "coefficient")
        exponent = float(finite("exponent", number("exponent", self.exponent)))
        require("exponent", exponent, exponent < 0, "negative, as in stress = A·N^exponent")
        store(self, exponent=exponent)

    @property
    def slope(self) -> float:
        """k in N ∝ stress^−k."""
        return -1 / self.exponent

    def compute_stress(self, life: Floats) -> Floats:
        return self.coefficient * life**self.exponent

    def compute_life(self, stress: Floats) -> Floats:
        return (stress / self.coefficient) ** -self.slope

    def _times_life(self, factor: float) -> PowerLaw:
        return replace(self, coefficient=self.coefficient * factor**-self.exponent, scatter=None)


@dataclass(frozen=True)
class SemiLog(SNCurve):
    """A semi-logarithmic S-N curve: stress = intercept − drop·log10 N.

    Parameters
    ----------
    intercept : float
        The stress at one cycle, in MPa.
    drop : float
        The stress lost per decade of life, in MPa.
    measure : {"amplitude", "range", "maximum", "peak"}
        The measure of the stresses:

        - "amplitude": half of the range.
        - "range": the maximum minus the minimum.
        - "maximum": the maximum stress.
        - "peak": the magnitude of the extreme that is farther from zero.
    ratio : float
        Minimum over maximum stress, ±inf for compression to zero.
    scatter : float, optional
        The standard deviation of log10 N.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. A life outside this range gives an
        `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.strength import SemiLog
    >>> SemiLog(600.0, 60.0).life(300)
    100000.0
    """

    intercept: float
    drop: float
    measure: str = "amplitude"
    ratio: float = -1.0
    scatter: float | None = None
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        store_positive(self, "intercept", "drop")

    def compute_stress(self, life: Floats) -> Floats:
        return self.intercept - self.drop * np.log10(life)

    def compute_life(self, stress: Floats) -> Floats:
        return 10 ** ((self.intercept - stress) / self.drop)

    def _times_life(self, factor: float) -> SemiLog:
        return replace(self, intercept=self.intercept + self.drop * np.log10(factor), scatter=None)


def slope_below_knee(second_slope: SecondSlope, slope: float) -> float:
    if not isinstance(second_slope, str):
        return float(positive("second_slope", number("second_slope", second_slope), infinite=True))
    named = {"cut-off": np.inf, "haibach": 2 * slope - 1, "elementary": slope}
    if second_slope not in named:
        raise ValueError(
            f"second_slope must be a number or one of {', '.join(named)}, but is {second_slope!r}"
        )
    return named[second_slope]


@dataclass(frozen=True)
class Knee(SNCurve):
    """A bilinear S-N curve, whose slope k changes at a knee point.

    The life is N = knee_life·(stress/knee_stress)^−k.

    Parameters
    ----------
    knee_stress : float
        The stress at the knee, in MPa.
    knee_life : float
        The life at the knee, in cycles.
    slope : float
        k from the knee upwards.
    second_slope : float or {"cut-off", "haibach", "elementary"}
        The slope below the knee, as a number or a name:

        - "cut-off": no damage below the knee (the original Miner rule).
        - "haibach": the slope 2k − 1.
        - "elementary": the slope k goes on.
    measure : {"amplitude", "range", "maximum", "peak"}
        The measure of the stresses:

        - "amplitude": half of the range.
        - "range": the maximum minus the minimum.
        - "maximum": the maximum stress.
        - "peak": the magnitude of the extreme that is farther from zero.
    ratio : float
        Minimum over maximum stress, ±inf for compression to zero.
    scatter : float, optional
        The standard deviation of log10 N.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. A life outside this range gives an
        `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.strength import Knee
    >>> Knee(100.0, 1e6, 5.0, "haibach").life([200, 50]).tolist()
    [31250.0, 512000000.0]
    """

    knee_stress: float
    knee_life: float
    slope: float
    second_slope: SecondSlope
    measure: str = "amplitude"
    ratio: float = -1.0
    scatter: float | None = None
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        store_positive(self, "knee_stress", "knee_life", "slope")
        lower = self._lower_slope
        require("the slope below the knee", lower, lower > 0, "positive")
        if not isinstance(self.second_slope, str):
            store(self, second_slope=lower)

    @property
    def _lower_slope(self) -> float:
        return slope_below_knee(self.second_slope, self.slope)

    def compute_stress(self, life: Floats) -> Floats:
        slope = np.where(life <= self.knee_life, self.slope, self._lower_slope)
        return self.knee_stress * (life / self.knee_life) ** (-1 / slope)

    def compute_life(self, stress: Floats) -> Floats:
        slope = np.where(stress >= self.knee_stress, self.slope, self._lower_slope)
        return self.knee_life * (stress / self.knee_stress) ** -slope

    def _times_life(self, factor: float) -> Knee:
        return replace(self, knee_life=self.knee_life * factor, scatter=None)
