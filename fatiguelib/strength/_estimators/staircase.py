"""The fatigue strength at one life, from tests that either failed or ran out."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Flags, Floats, fraction, one_of, require
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._estimators.probit import Probit
from fatiguelib.strength._specimens import column, runout_flags

if TYPE_CHECKING:
    import pandas as pd

_STEP_ROUNDING = 0.05  # of a step, by which a printed stress may miss its level
_LEAST_SPREAD = 0.3  # the variance of the levels, in steps², from which Dixon and Mood's holds
_FEW_TESTS = 15  # what ISO 12107 asks for an exploratory series


@dataclass(frozen=True, eq=False)
class Staircase(Tabular):
    """The result of `fit_staircase`: a normal distribution of the fatigue strength.

    Parameters
    ----------
    mean, deviation : float
        The mean strength and its standard deviation in MPa, in the measure of the tests.
    method : str
        "dixon-mood" or "likelihood".
    notes : tuple of str
        What the tests could not determine.
    stress, runout : numpy.ndarray
        The tests: stress in MPa, and true for a run-out.

    Examples
    --------
    >>> from fatiguelib.strength import fit_staircase
    >>> fit_staircase([100, 110, 100, 110], [1, 0, 1, 0]).mean
    105.0
    """

    mean: float
    deviation: float
    method: str
    notes: tuple[str, ...]
    stress: Floats = field(repr=False)
    runout: Flags = field(repr=False)

    def design_strength(self, *, survival: float = 0.95, confidence: float = 0.95) -> float:
        """Compute the design fatigue strength, which is a lower tolerance bound.

        With the probability `confidence`, at least the share `survival` of specimens withstands
        this stress. It is the likelihood-ratio bound for a normal distribution, with Student's t
        for the number of tests. The method of the fit does not change it.

        Parameters
        ----------
        survival, confidence : float
            Between 0.5 and 1.

        Returns
        -------
        float
            In MPa. Zero if the tests are too few to rule out a very wide scatter.

        Examples
        --------
        >>> from fatiguelib.strength import fit_staircase
        >>> fit_staircase([100, 110, 100, 110], [1, 0, 1, 0]).design_strength()
        0.0
        """
        from scipy.special import stdtrit

        z = NormalDist().inv_cdf(fraction("survival", survival))
        require("confidence", confidence, fraction("confidence", confidence) >= 0.5, "at least 0.5")
        score = stdtrit(max(self.stress.size - 2, 1), confidence)
        return Probit(self.stress, self.runout).lower_bound(z, score)

    def iso_limit(self, *, survival: float = 0.95, confidence: float = 0.95) -> float:
        """Compute the lower limit of ISO 12107: the mean minus a factor times the deviation.

        The factor is that of a normal sample as large as the number of the rarer outcome. A
        staircase judges the deviation much worse than that, so the true confidence can be far
        lower than the nominal one. Prefer `design_strength`.

        Parameters
        ----------
        survival : float
            The share of specimens that are to be stronger, between 0 and 1.
        confidence : float
            The nominal chance that this is so, between 0 and 1.

        Returns
        -------
        float
            In MPa, and not below zero.

        Examples
        --------
        >>> from fatiguelib.strength import fit_staircase
        >>> round(fit_staircase([100, 110] * 4, [1, 0] * 4).iso_limit())
        78
        """
        from scipy.stats import nct

        z = NormalDist().inv_cdf(fraction("survival", survival))
        fraction("confidence", confidence)
        events = int(min(self.runout.sum(), (~self.runout).sum()))
        if events < 2:
            raise ValueError("this limit needs at least two failures and two run-outs")
        root = math.sqrt(events)
        factor = nct.ppf(confidence, events - 1, z * root) / root
        return max(float(self.mean - factor * self.deviation), 0.0)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the result.

        Returns
        -------
        pandas.DataFrame
            One row.
        """
        import pandas as pd

        row = {"mean": self.mean, "deviation": self.deviation, "notes": " ".join(self.notes)}
        return pd.DataFrame([row], index=[self.method])


def fit_staircase(
    stress: ArrayLike | pd.DataFrame, runout: ArrayLike | None = None, *, method: str = "dixon-mood"
) -> Staircase:
    """Estimate the fatigue strength by the staircase (up-and-down) method.

    The strength is for the life at which the tests were stopped.

    Leave out the first tests. Start with the test just before the first change between failure and
    run-out.

    Parameters
    ----------
    stress : array_like or pandas.DataFrame
        The stress of each test in MPa, or a table with the columns `stress` and `runout`.
    runout : array_like of bool, optional
        True for a test that was stopped unbroken. Left out if `stress` is a table.
    method : {"dixon-mood", "likelihood"}
        The estimator:

        - "dixon-mood": Dixon and Mood's (1948) formulas, as in ISO 12107. They need equal steps of
          stress.
        - "likelihood": maximum likelihood (probit). It takes any stresses, but needs a run-out
          above a failure.

    Returns
    -------
    Staircase
        The mean strength, its deviation and its design value.

    Examples
    --------
    >>> from fatiguelib.strength import fit_staircase
    >>> stress = [500, 520, 500, 480, 500, 520, 540, 520, 540, 520, 500, 480, 500, 520]
    >>> runout = [1, 0, 0, 1, 1, 1, 0, 1, 0, 0, 0, 1, 1, 0]
    >>> strength = fit_staircase(stress, runout)
    >>> round(strength.mean), round(strength.deviation, 1)
    (510, 19.5)
    """
    one_of("method", method, ("dixon-mood", "likelihood"))
    if hasattr(stress, "columns"):
        stress, runout = _columns(stress, runout)
    stresses = column("stress", stress)
    survived = runout_flags(runout, stresses.size)
    runouts = int(survived.sum())
    if runouts in (0, survived.size):
        raise ValueError(
            f"a staircase needs both failures and run-outs, but {runouts} of its "
            f"{survived.size} tests are run-outs"
        )
    notes = []
    if survived.size < _FEW_TESTS:
        notes.append(f"With under {_FEW_TESTS} tests, the deviation is little more than a guess.")
    if method == "likelihood":
        mean, deviation = _probit(stresses, survived)
    else:
        mean, deviation = _dixon_mood(stresses, survived, notes)
    return Staircase(mean, deviation, method, tuple(notes), stresses.copy(), survived.copy())


def _columns(table: Any, runout: object) -> tuple[Any, Any]:
    if runout is not None or "stress" not in table or "runout" not in table:
        raise ValueError("give stress and runout, or just one table with those two columns")
    if "ratio" in table and table["ratio"].nunique() > 1:
        raise ValueError(
            "the tests are at several stress ratios: choose one, or pass the two columns if they "
            "are one series at one mean stress"
        )
    return table["stress"], table["runout"]


def _dixon_mood(stress: Floats, survived: Flags, notes: list[str]) -> tuple[float, float]:
    levels = np.unique(stress)
    step = float(np.ptp(levels)) / max(levels.size - 1, 1)
    if not step or np.abs(np.diff(levels) - step).max() > _STEP_ROUNDING * step:
        raise ValueError(
            "Dixon and Mood's method needs equal steps, but the stresses are "
            f"{', '.join(f'{level:g}' for level in levels)}: give only the staircase's tests, or "
            "choose the method likelihood"
        )
    # Each failure leads one step down, and each run-out one up, so their numbers keep pace.
    level = np.searchsorted(levels, stress)
    down = np.bincount(level[~survived], minlength=levels.size + 1)[1:]
    up = np.bincount(level[survived], minlength=levels.size)
    if np.abs(down - up).max() > 1:
        raise ValueError(
            "these tests did not go down after each failure and up after each run-out, as Dixon "
            "and Mood's method needs: give only the staircase's tests, or choose the method "
            "likelihood"
        )
    if survived.sum() < (~survived).sum():
        rarer, shift = stress[survived], step / 2
    else:
        rarer, shift = stress[~survived], -step / 2
    spread = float(rarer.var()) / step**2
    if spread < _LEAST_SPREAD:
        notes.append("The steps are too wide to show the deviation, so 0.53 of a step is taken.")
    deviation = 1.62 * step * (max(spread, _LEAST_SPREAD) + 0.029)
    return float(rarer.mean()) + shift, deviation


def _probit(stress: Floats, survived: Flags) -> tuple[float, float]:
    if stress[survived].mean() >= stress[~survived].mean():
        raise ValueError("the run-outs are not at lower stresses than the failures: check runout")
    if stress[survived].max() <= stress[~survived].min():
        raise ValueError(
            f"no run-out lies above a failure, so the likelihood gives no deviation. The strength "
            f"is from {stress[survived].max():g} to {stress[~survived].min():g} MPa"
        )
    fit = Probit(stress, survived)
    return fit.mean, fit.deviation
