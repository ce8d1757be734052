"""A fitted S-N curve, and what can be said about it."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, field
from functools import partial
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Flags,
    Floats,
    confidence_of,
    fraction,
    positive,
    scalar_or_array,
)
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._estimators.estimate import Estimate
from fatiguelib.strength._estimators.intervals import Bootstrap, Interval, tails
from fatiguelib.strength._estimators.outliers import find_outliers

if TYPE_CHECKING:
    import pandas as pd

# The shares of simulated series without a curve, above which a bootstrap warns and refuses.
_FEW_DISCARDED, _MOST_DISCARDED = 1 / 40, 1 / 2


@dataclass(frozen=True, eq=False)
class SNFit(Tabular):
    """A median S-N curve with its statistics, as `fit_sn` returns it.

    Parameters
    ----------
    model : str
        The name of the model.
    curve : SNCurve
        The median curve.
    log_likelihood : float
        The log-likelihood of ln N, for every model.
    aic : float
        Akaike's criterion, which compares models of the same tests: the lower, the better.
    notes : tuple of str
        What the tests could not determine.
    stress, cycles, runout : numpy.ndarray
        The tests: stress in MPa, cycles, and true for a run-out.

    Examples
    --------
    >>> from fatiguelib import fit_sn
    >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
    >>> fit.summary, round(fit.curve.slope, 1)
    ('5 failures, 0 run-outs', 7.3)
    """

    model: str
    curve: SNCurve
    log_likelihood: float
    aic: float
    notes: tuple[str, ...]
    stress: Floats = field(repr=False)
    cycles: Floats = field(repr=False)
    runout: Flags = field(repr=False)
    _estimate: Estimate = field(repr=False)

    @property
    def summary(self) -> str:
        """What was fitted, such as "22 failures, 8 run-outs"."""
        runouts = int(self.runout.sum())
        return f"{_counted(self.runout.size - runouts, 'failure')}, {_counted(runouts, 'run-out')}"

    def life(self, stress: ArrayLike) -> Any:
        """Compute the median life at each stress.

        Parameters
        ----------
        stress : array_like
            In MPa, in the curve's measure.

        Returns
        -------
        float or numpy.ndarray
            Cycles to failure.
        """
        return self.curve.life(stress)

    def confidence(
        self, stress: ArrayLike, *, confidence: float = 0.95, level: float = 0.95
    ) -> Interval:
        """Compute the confidence interval of the median life at each stress.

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

        Examples
        --------
        >>> from fatiguelib import fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> median = fit.confidence(250, confidence=0.9)
        >>> median.lower < fit.life(250) < median.upper
        True
        """
        confidence = confidence_of(confidence, level)
        s = positive("stress", stress)
        estimate = self._with_scatter()
        below, above = tails(confidence)
        lower = scalar_or_array(estimate.bound(s, 0.0, below))
        upper = scalar_or_array(estimate.bound(s, 0.0, above))
        return Interval(lower, self.life(s), upper, confidence)

    def prediction(
        self, stress: ArrayLike, *, confidence: float = 0.95, level: float = 0.95
    ) -> Interval:
        """Compute the prediction interval for the life of one more specimen at each stress.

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

        Examples
        --------
        >>> from fatiguelib import fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> fit.prediction(250).lower < fit.confidence(250).lower
        True
        """
        confidence = confidence_of(confidence, level)
        s = positive("stress", stress)
        estimate = self._with_scatter()
        below, above = tails(confidence)
        lower = scalar_or_array(estimate.predict(s, below))
        upper = scalar_or_array(estimate.predict(s, above))
        return Interval(lower, self.life(s), upper, confidence)

    def design_curve(self, *, survival: float = 0.95, confidence: float = 0.95) -> SNCurve:
        """Compute the design curve, which is a one-sided lower tolerance bound on life.

        With the probability `confidence`, at least the share `survival` of specimens outlives it.

        Parameters
        ----------
        survival : float
            The share of specimens that outlive the curve, between 0 and 1.
        confidence : float
            The confidence level of that share, between 0 and 1.

        Returns
        -------
        SNCurve
            In the measure of the fit, and usable in any diagram.

        Examples
        --------
        >>> from fatiguelib import fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> fit.design_curve(survival=0.95, confidence=0.95).life(250) < fit.life(250)
        True
        """
        z = NormalDist().inv_cdf(1 - fraction("survival", survival))
        chance = 1 - fraction("confidence", confidence)
        return self.curve._with_range(self._with_scatter().bound_curve(z, chance))

    def outliers(self, *, significance: float = 0.05) -> Flags:
        """Flag the outliers: the tests that do not fit the other tests. They stay in the fit.

        Parameters
        ----------
        significance : float
            The probability of one or more false flags in a series that follows the model.

        Returns
        -------
        numpy.ndarray of bool
            A flag for each test.

        Examples
        --------
        >>> from fatiguelib import fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> int(fit.outliers().sum())
        0
        """
        return find_outliers(self._estimate, fraction("significance", significance))

    def bootstrap(self, samples: int | None = None, *, seed: int = 0) -> Bootstrap:
        """Estimate the uncertainty of the fit by bootstrap resampling.

        Parameters
        ----------
        samples : int, optional
            How many. By default 2,000 for a straight line and 400 for the slower, curved models.
        seed : int
            The seed of the random numbers.

        Returns
        -------
        Bootstrap
            The curves, which give the interval of anything computed from one.

        Examples
        --------
        >>> from fatiguelib import fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> len(fit.bootstrap(100).curves)
        100
        """
        estimate = self._with_scatter()
        samples = estimate.resamples if samples is None else samples
        if not isinstance(samples, int | np.integer) or samples < 2:
            raise ValueError(f"samples must be a whole number above 1, but is {samples!r}")
        curves = estimate.plausible(samples, seed)
        discarded = samples - len(curves)
        problem = f"{discarded} of {samples} simulated series gave no curve"
        if discarded > samples * _MOST_DISCARDED:
            raise ValueError(f"{problem}: these tests are too few or too scattered to bootstrap")
        notes = []
        if discarded > samples * _FEW_DISCARDED:
            notes.append(f"{problem}, so the intervals are too narrow.")
            warnings.warn(notes[0], stacklevel=2)
        refit = partial(estimate.refits, samples, seed)
        return Bootstrap(self.curve, tuple(curves), discarded, refit, tuple(notes))

    def _with_scatter(self) -> Estimate:
        estimate = self._estimate
        if estimate.tests.failures < estimate.parameters:
            raise ValueError(
                f"an interval of the {self.model} model needs at least {estimate.parameters} "
                f"failures to judge the scatter, but there are {estimate.tests.failures}"
            )
        return estimate

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the fit.

        Returns
        -------
        pandas.DataFrame
            One row: the curve's constants, the numbers of tests, the AIC and any notes.
        """
        extra = {"tests": self.summary, "AIC": self.aic}
        if self.notes:
            extra["notes"] = " ".join(self.notes)
        return self.curve.to_frame().assign(**extra)


def _counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count} {noun}s"
