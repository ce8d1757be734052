"""The models in which log life is a straight line: power law and semi-log."""

from contextlib import suppress
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Flags, Floats
from fatiguelib.strength._closed_form_curves import PowerLaw, SemiLog
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._estimators.censored_regression import Regression, regress
from fatiguelib.strength._estimators.estimate import Estimate, of_natural_logs
from fatiguelib.strength._specimens import Specimens
from fatiguelib.strength._tabulated import Tabulated

_LEAST_FALL = 1e-9  # of log10 N over the tested stresses
_SHORTEST_BOUND, _LONGEST_BOUND = 1e-30, 1e100  # cycles


class PowerEstimate(Estimate):
    """log10 N = a + b·log10 stress + scatter·noise.

    Bounds use the non-central t distribution, and are exact without run-outs. Run-outs make the
    estimates of median and scatter correlated, and cost degrees of freedom. So the median is
    split into a multiple of the scatter and a part independent of it, and the degrees of freedom
    are those of a complete sample whose scatter is equally uncertain.
    """

    parameters = 3
    resamples = 2000

    @property
    def _terms(self) -> int:
        return self.parameters - 1

    def __init__(self, tests: Specimens) -> None:
        tests.require_levels(self._terms, "an S-N fit")
        self.tests = tests
        x = self._abscissa(tests.stress[~tests.runout])
        self._centre, self._width = x.mean(), np.ptp(x)
        fit = self._regress(tests.cycles, tests.runout)
        if not fit.solved[0]:
            raise ValueError("the S-N fit did not converge: check stress and cycles for slips")
        self._line, self._scatter = fit.coefficients[0], float(fit.scatter[0])
        self._covariance = fit.covariance[0]
        self.log_likelihood = of_natural_logs(fit.log_likelihood[0], tests)
        # Any two points lie on a line, which says nothing about the scatter.
        known = tests.failures > self._terms or self._scatter > 0
        self.curve = self._make(self._line, self._scatter if known else None)

    def _abscissa(self, stress: Floats) -> Floats:
        return np.log10(stress)

    def _known_part(self, stress: Floats) -> Floats | float:
        """The part of log10 N that is not fitted."""
        return 0.0

    def _regress(self, cycles: Floats, runout: Flags) -> Regression:
        stress = self.tests.stress
        return regress(self._design(stress), np.log10(cycles) - self._known_part(stress), runout)

    def _curve(self, intercept: float, slope: float, **fields: Any) -> SNCurve:
        return PowerLaw(10 ** (-intercept / slope), 1 / slope, **fields)

    def _make(self, line: Floats, scatter: float | None) -> SNCurve:
        slope = float(line[1] / self._width)
        if line[1] < -_LEAST_FALL:
            with suppress(OverflowError):
                intercept = float(line[0] - slope * self._centre)
                return self._curve(intercept, slope, scatter=scatter, **self.tests.curve_fields)
        raise ValueError(
            "life does not fall as stress rises in these tests, so they give no S-N curve: "
            "check the columns, and fit each stress ratio by itself"
        )

    def _design(self, stress: Floats) -> Floats:
        x = (self._abscissa(stress) - self._centre) / self._width
        return np.stack([np.ones_like(x), x], axis=-1)

    def refit(self, tests: Specimens) -> Estimate:
        return type(self)(tests)

    def _split(self, stress: Floats) -> tuple[Floats, Floats]:
        """The median's regression on the scatter, and its remaining variance over scatter²."""
        x, covariance = self._design(stress), self._covariance
        link = x @ covariance[:-1, -1] / covariance[-1, -1]
        variance = ((x @ covariance[:-1, :-1]) * x).sum(axis=-1)
        return link, variance - link**2 * covariance[-1, -1]

    def _pivot(self, stress: Floats, z: float, own: float) -> tuple[Floats, Floats, float, Floats]:
        """Centre, scale, degrees of freedom and non-centrality of the bound on log10 N.

        `own` is the variance that one more specimen adds, over scatter²: 1 for a prediction.
        """
        link, variance = self._split(stress)
        size = 0.5 / self._covariance[-1, -1]  # of a complete sample with an equally sure scatter
        freedom = max(size - self._terms, 1.0)
        root = np.sqrt(variance + own)
        median = self._design(stress) @ self._line + self._known_part(stress)
        centre = median - link * self._scatter
        scale = root * self._scatter * np.sqrt(1 + self._terms / freedom)
        return centre, scale, freedom, (z + link) / root

    def _bound(self, stress: Floats, z: float, chance: float, own: float) -> Floats:
        from scipy.stats import nct

        centre, scale, freedom, shift = self._pivot(stress, z, own)
        with np.errstate(over="ignore"):
            return 10 ** (centre + scale * nct.ppf(chance, freedom, shift))

    def bound(self, stress: Floats, z: float, chance: float) -> Floats:
        return self._bound(stress, z, chance, 0.0)

    def predict(self, stress: Floats, chance: float) -> Floats:
        return self._bound(stress, 0.0, chance, 1.0)

    def leverage(self, tests: Specimens) -> Floats:
        return self._split(tests.stress)[1]

    def tail(self, tests: Specimens) -> Floats:
        from scipy.stats import nct

        if not self._scatter:
            return super().tail(tests)
        centre, scale, freedom, shift = self._pivot(tests.stress, 0.0, 1.0)
        return nct.cdf((np.log10(tests.cycles) - centre) / scale, freedom, shift)

    def bound_curve(self, z: float, chance: float) -> SNCurve:
        low, high = self.tests.levels[[0, -1]]
        tested = np.geomspace(low, high, 60)
        wide = np.geomspace(low / 1000, high * 4, 200)
        stress = np.union1d(tested, wide)[::-1]
        lives = self.bound(stress, z, chance)
        # Far from few tests a bound can bend back. The true curve cannot, so those points go.
        keep = (lives > _SHORTEST_BOUND) & (lives < _LONGEST_BOUND)
        keep[1:] &= lives[1:] > np.maximum.accumulate(lives)[:-1]
        if keep.sum() < 2:
            raise ValueError("these tests are too few or too scattered to give a design curve")
        return Tabulated(stress[keep], lives[keep], self.tests.measure, self.tests.ratio)

    def _refitted(self, samples: int, seed: int) -> tuple[Floats, Floats]:
        fits = [self._regress(cycles, runout) for cycles, runout in self.repeats(samples, seed)]
        lines, scatters, _, _, solved = (np.concatenate(part) for part in zip(*fits, strict=True))
        return lines[solved], scatters[solved]

    def refits(self, samples: int, seed: int) -> list[SNCurve]:
        return self._curves(*self._refitted(samples, seed))

    def plausible(self, samples: int, seed: int) -> list[SNCurve]:
        if not self._scatter:
            return [self.curve] * samples
        lines, scatters = self._refitted(samples, seed)
        # The truth is to the fit as the fit is to a refit, in units of the estimated scatter.
        ratios = self._scatter / scatters[scatters > 0]
        mirrored = self._line + (self._line - lines[scatters > 0]) * ratios[:, None]
        return self._curves(mirrored, self._scatter * ratios)

    def _curves(self, lines: Floats, scatters: Floats) -> list[SNCurve]:
        curves = []
        for line, scatter in zip(lines, scatters.tolist(), strict=True):
            with suppress(ValueError):  # counted by the caller
                curves.append(self._make(line, scatter))
        return curves


class FixedSlopeEstimate(PowerEstimate):
    """log10 N = a − slope·log10 stress + scatter·noise, where the slope is given."""

    parameters = 2

    def __init__(self, tests: Specimens, slope: float) -> None:
        self._slope = slope
        super().__init__(tests)

    def _known_part(self, stress: Floats) -> Floats:
        return -self._slope * np.log10(stress)

    def _design(self, stress: Floats) -> Floats:
        return np.ones((*np.shape(stress), 1))

    def _make(self, line: Floats, scatter: float | None) -> SNCurve:
        return self._curve(float(line[0]), -self._slope, scatter=scatter, **self.tests.curve_fields)

    def refit(self, tests: Specimens) -> Estimate:
        return FixedSlopeEstimate(tests, self._slope)


class SemiLogEstimate(PowerEstimate):
    """log10 N = a + b·stress + scatter·noise."""

    def _abscissa(self, stress: Floats) -> Floats:
        return stress

    def _curve(self, intercept: float, slope: float, **fields: Any) -> SNCurve:
        return SemiLog(-intercept / slope, -1 / slope, **fields)
