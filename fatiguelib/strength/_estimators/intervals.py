"""Intervals, and the bootstrap that gives one for anything computed from a curve."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    confidence_of,
    floats,
    fraction,
    non_negative,
    plain,
    scalar_or_array,
)
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._extrapolation import allow_extrapolation

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Interval(Tabular):
    """A two-sided interval around an estimate, with equal probability in each tail.

    Parameters
    ----------
    lower, estimate, upper : float or numpy.ndarray
        In the unit of what was estimated: cycles, for a life.
    level : float
        The `confidence`, under its other name.

    Examples
    --------
    >>> from fatiguelib.strength import Interval
    >>> Interval(800, 1000, 1250, 0.9).confidence
    0.9
    """

    lower: Any
    estimate: Any
    upper: Any
    level: float

    @property
    def confidence(self) -> float:
        """The chance that the interval holds the true value, such as 0.95."""
        return self.level

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the interval.

        Returns
        -------
        pandas.DataFrame
            The columns `lower`, `estimate` and `upper`.
        """
        import pandas as pd

        names = ("lower", "estimate", "upper")
        frame = pd.DataFrame({name: np.ravel(getattr(self, name)) for name in names})
        return frame.rename_axis(columns=f"{100 * self.level:g}% interval")


def tails(confidence: float) -> tuple[float, float]:
    """The chances that the true value lies under the lower end, and under the upper end."""
    confidence = fraction("confidence", confidence)
    return (1 - confidence) / 2, (1 + confidence) / 2


@dataclass(frozen=True, eq=False)
class Bootstrap(Tabular):
    """Bootstrap resamples of an S-N curve, as `SNFit.bootstrap` returns them.

    With few tests, percentiles of the plain `refits` are too narrow. So the intervals come from
    `curves`, which are made in one of two ways:

    - For a straight line, the refits are mirrored about the fit and scaled by the ratio of the
      scatters (the bootstrap-t method).
    - For a knee or a random fatigue limit, curves are drawn in proportion to their likelihood.

    Parameters
    ----------
    curve : SNCurve
        The fitted median curve.
    curves : tuple of SNCurve
        The resampled curves, from which the intervals come.
    discarded : int
        How many simulated series gave no curve.
    notes : tuple of str
        A caution, if so many series were discarded that the intervals may be affected.

    Examples
    --------
    >>> from fatiguelib import fit_sn
    >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
    >>> slope = fit.bootstrap(200).interval(lambda curve: curve.slope)
    >>> slope.lower < fit.curve.slope < slope.upper
    True
    """

    curve: SNCurve
    curves: tuple[SNCurve, ...] = field(repr=False)
    discarded: int
    _refit: Callable[[], list[SNCurve]] = field(repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def refits(self) -> tuple[SNCurve, ...]:
        """The fits of simulated repeats of the series, with its stresses and stopping lives."""
        return tuple(self._refit())

    def interval(
        self,
        function: Callable[[SNCurve], ArrayLike],
        *,
        confidence: float = 0.95,
        level: float = 0.95,
    ) -> Interval:
        """Compute the confidence interval of any function of the curve, such as a life.

        Parameters
        ----------
        function : callable
            From an `SNCurve` to a number or an array.
        confidence : float
            The confidence level, between 0 and 1.
        level : float
            Another name for `confidence`.

        Returns
        -------
        Interval
            In the unit of the function's result.
        """
        confidence = confidence_of(confidence, level)
        below, above = tails(confidence)
        estimate = scalar_or_array(plain("the result of function", function(self.curve)))
        with allow_extrapolation():
            values = floats("the result of function", [function(curve) for curve in self.curves])
        # Order statistics, since interpolation between infinite lives gives NaN.
        lower = np.quantile(values, below, axis=0, method="lower")
        upper = np.quantile(values, above, axis=0, method="higher")
        return Interval(scalar_or_array(lower), estimate, scalar_or_array(upper), confidence)

    def life(self, stress: ArrayLike, *, confidence: float = 0.95, level: float = 0.95) -> Interval:
        """Compute the confidence interval of the median life at a stress.

        Parameters
        ----------
        stress : array_like
            In MPa, in the curve's measure.
        confidence : float
            The confidence level, between 0 and 1.
        level : float
            Another name for `confidence`.

        Returns
        -------
        Interval
            In cycles.
        """
        stresses = non_negative("stress", stress)
        confidence = confidence_of(confidence, level)
        return self.interval(lambda curve: curve.life(stresses), confidence=confidence)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the 95% confidence interval of each constant of the curve.

        Returns
        -------
        pandas.DataFrame
            A row for each constant.
        """
        fields = {name: v for name, v in vars(self.curve).items() if isinstance(v, float)}
        names = [name for name in fields if name not in ("ratio", "probability")]
        found = self.interval(lambda curve: [getattr(curve, name) for name in names])
        return found.to_frame().set_axis(names)
