"""The random fatigue limit model."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from statistics import NormalDist
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, fraction, number, positive, scalar_or_array
from fatiguelib._base.frozen import store, store_positive
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._lognormal_sum import LognormalSum

_LONGEST_LIFE = 1e300  # stands for an infinite one
_LEAST_EXCESS = 1e-300  # keeps its logarithm finite
_LOG_MEDIAN_EXCESS = np.linspace(-10, 12, 441)  # the rows of the table


@dataclass(frozen=True)
class RandomFatigueLimit(SNCurve):
    """An S-N curve by the random fatigue-limit model of Pascual and Meeker (1999).

    The life is ln N = intercept − slope·ln(stress − γ) + life_scatter·Z.

    Each specimen has its own log-normal fatigue limit γ, and never fails below it. Z is standard
    normal, and all logarithms are natural.

    Parameters
    ----------
    intercept, slope : float
        Of ln N against the logarithm of the stress above the limit, in MPa. The slope is positive.
    life_scatter : float
        The standard deviation of ln N at a given limit.
    limit : float
        The median of γ, in MPa.
    limit_scatter : float
        The standard deviation of ln γ.
    measure : {"amplitude", "range", "maximum", "peak"}
        The measure of the stresses:

        - "amplitude": half of the range.
        - "range": the maximum minus the minimum.
        - "maximum": the maximum stress.
        - "peak": the magnitude of the extreme that is farther from zero.
    ratio : float
        Minimum over maximum stress, ±inf for compression to zero.
    probability : float
        The curve is the life by which this share has failed: by default the median.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. A life outside this range gives an
        `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.strength import RandomFatigueLimit
    >>> curve = RandomFatigueLimit(37.18, 5.1, 0.29, 214.0, 0.031)
    >>> round(curve.life(340), -4), curve.life(200)
    (270000.0, inf)
    """

    intercept: float
    slope: float
    life_scatter: float
    limit: float
    limit_scatter: float
    measure: str = "amplitude"
    ratio: float = -1.0
    probability: float = 0.5
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        store_positive(self, "slope", "life_scatter", "limit", "limit_scatter")
        store(self, intercept=float(finite("intercept", number("intercept", self.intercept))))
        store(self, probability=fraction("probability", self.probability))

    def _strength(self, life: Floats) -> LognormalSum:
        """The stress that breaks a specimen at `life` is its limit plus a log-normal excess."""
        log_excess = (self.intercept - np.log(life)) / self.slope
        spread = np.array(self.life_scatter / self.slope)
        return LognormalSum(np.log(self.limit), np.array(self.limit_scatter), log_excess, spread)

    def failure_probability(self, stress: ArrayLike, life: ArrayLike) -> Any:
        """Compute the probability of failure within `life` cycles at `stress`.

        Parameters
        ----------
        stress : array_like
            In MPa, in the curve's measure.
        life : array_like
            In cycles, and may be infinite.

        Returns
        -------
        float or numpy.ndarray
            Between 0 and 1.

        Examples
        --------
        >>> from fatiguelib.strength import RandomFatigueLimit
        >>> curve = RandomFatigueLimit(37.18, 5.1, 0.29, 214.0, 0.031)
        >>> round(curve.failure_probability(340, curve.life(340)), 3)
        0.5
        """
        from scipy.special import ndtr

        log_stress = np.log(positive("stress", stress))
        lives = np.minimum(positive("life", life, infinite=True), _LONGEST_LIFE)
        return scalar_or_array(ndtr(self._strength(lives).score(log_stress)))

    @property
    def _table(self) -> tuple[float, Floats, Floats]:
        return _table(self.limit_scatter, self.life_scatter / self.slope, self.probability)

    def compute_stress(self, life: Floats) -> Floats:
        floor, median, shift = self._table
        x = (self.intercept - np.log(life)) / self.slope - np.log(self.limit)
        return self.limit * (floor + np.exp(x + np.interp(x, median, shift)))

    def compute_life(self, stress: Floats) -> Floats:
        floor, median, shift = self._table
        y = np.log(np.maximum(stress / self.limit - floor, 0))
        x = y - np.interp(y, median + shift, shift)
        return np.exp(self.intercept - self.slope * (x + np.log(self.limit)))

    def quantile(self, probability: float) -> SNCurve:
        """Make the S-N curve for a probability of failure. It has its own fatigue limit.

        Parameters
        ----------
        probability : float
            The share failed, between 0 and 1.

        Returns
        -------
        RandomFatigueLimit
            The same model, at that `probability`.
        """
        return self._with_range(replace(self, probability=probability))


@lru_cache(maxsize=1024)
def _table(limit_scatter: float, spread: float, probability: float) -> tuple[float, Floats, Floats]:
    """The quantile's own limit, and ln of its excess over that, against the median excess.

    All are in units of the median limit. The two logarithms differ by a constant at either end,
    so a table of the difference serves for every life.
    """
    z = NormalDist().inv_cdf(probability)
    floor = float(np.exp(z * limit_scatter))
    median = _LOG_MEDIAN_EXCESS
    total = LognormalSum(np.array(0.0), np.array(limit_scatter), median, np.array(spread))
    excess = np.maximum(np.exp(total.log_quantile(z)) - floor, _LEAST_EXCESS)
    return floor, median, np.log(excess) - median
