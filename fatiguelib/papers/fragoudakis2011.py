"""Fragoudakis and Saigal (2011): three damage models applied to a single cycle.

The paper states neither its procedure nor its S-N curves. `one_cycle_damage` is our reading of the
procedure. `LifeFit` and `LifeCurve` are two ways to recover the S-N curves from the printed
numbers. The damage rules as their authors define them are in `fatiguelib.damage`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import finite, require, scalar_or_array
from fatiguelib.papers._fragoudakis2011_cycle import (
    HIGHEST,
    LOWEST,
    RULES,
    damage_at_minimum,
    failure_percent,
    implied_minimum_life,
    in_range,
    one_cycle_damage,
    reserve_ratio,
)
from fatiguelib.papers._fragoudakis2011_fit import LifeFit
from fatiguelib.strength import Weibull, fit_weibull_ranks

__all__ = [
    "RULES",
    "LifeCurve",
    "LifeFit",
    "failure_percent",
    "implied_minimum_life",
    "one_cycle_damage",
    "reserve_ratio",
]


@dataclass(frozen=True)
class LifeCurve:
    """Describe a smooth S-N curve between the paper's mean stresses of 256 and 560 MPa.

    The paper prints no S-N curve, so this curve is ours. `LifeFit` follows the text more closely.

    log N runs from `longest` to `shortest` as 1 − (1 − x^start)^end, where x is the share of the
    way in log stress. Life never rises with stress, and start = end = 1 is a power law.

    Parameters
    ----------
    longest, shortest : float
        The lives at 256 and at 560 MPa, cycles.
    start, end : float, optional
        Exponents. Above 1, each flattens its end of the curve.

    Examples
    --------
    >>> from fatiguelib.papers.fragoudakis2011 import LifeCurve
    >>> LifeCurve(1e6, 1e2)([256, 560]).tolist()
    [1000000.0, 100.0]
    """

    longest: float
    shortest: float
    start: float = 1.0
    end: float = 1.0

    def __call__(self, mean: ArrayLike) -> Any:
        """Return the cycles to failure at each mean stress, which is in MPa."""
        x = np.minimum(np.log(in_range(mean) / LOWEST) / np.log(HIGHEST / LOWEST), 1)
        left = (1 - x**self.start) ** self.end
        return scalar_or_array(self.shortest * (self.longest / self.shortest) ** left)

    def between(self, mean: ArrayLike, knots: ArrayLike) -> Any:
        """Interpolate the life by power laws between chosen points of the curve and its two ends.

        A calibration fixes the curve only at the stresses of its sample. Between those stresses
        the curve may have a plateau that nothing in the paper asks for.

        Parameters
        ----------
        mean : array_like
            Mean stress, MPa.
        knots : array_like
            The mean stresses at which the curve is kept, MPa.

        Returns
        -------
        float or numpy.ndarray
            Cycles to failure.

        Examples
        --------
        >>> from fatiguelib.papers.fragoudakis2011 import LifeCurve
        >>> round(LifeCurve(1e6, 1e2, start=3).between((256 * 560) ** 0.5, knots=[]))
        10000
        """
        stresses = np.union1d(finite("knots", knots), [LOWEST, HIGHEST])
        log_life = np.interp(np.log(in_range(mean)), np.log(stresses), np.log(self(stresses)))
        return scalar_or_array(np.exp(log_life))

    def calibrated(
        self,
        miner: Weibull,
        means: ArrayLike,
        *,
        minimum_life: float = math.inf,
        count: float = 1.0,
    ) -> LifeCurve:
        """Bend the curve between its ends until its Palmgren-Miner damages fit a distribution.

        Parameters
        ----------
        miner : Weibull
            The distribution that n/N + n/N₀ is to have, by median ranks.
        means : array_like
            The mean stresses of the sample, MPa. At least four must differ.
        minimum_life : float, optional
            Life N₀ at the cycle's minimum stress, cycles.
        count : float, optional
            The cycles n that are counted at each of the two levels.

        Returns
        -------
        LifeCurve
            The curve with the same ends that comes nearest.

        Examples
        --------
        >>> from fatiguelib.papers.fragoudakis2011 import LifeCurve
        >>> from fatiguelib.strength import Weibull, fit_weibull_ranks
        >>> means = [256, 280, 350, 360, 460, 485, 560]
        >>> curve = LifeCurve(7.5e5, 6.7e4).calibrated(Weibull(1.18, 6.21e-6), means)
        >>> round(fit_weibull_ranks(1 / curve(means)).shape, 2)
        1.18
        """
        from scipy.optimize import least_squares

        levels = np.unique(finite("means", means)).size
        require("the number of different mean stresses", levels, levels >= 4, "at least 4")
        at_minimum = damage_at_minimum(minimum_life, count)

        def bent(logs: np.ndarray) -> LifeCurve:
            return replace(self, start=float(np.exp(logs[0])), end=float(np.exp(logs[1])))

        def misfit(logs: np.ndarray) -> np.ndarray:
            fit = fit_weibull_ranks(count / bent(logs)(means) + at_minimum)
            return np.log([fit.shape / miner.shape, (fit.scale / miner.scale) ** miner.shape])

        return bent(least_squares(misfit, [0.0, 0.0], bounds=(-3, 3), xtol=1e-12, gtol=1e-12).x)
