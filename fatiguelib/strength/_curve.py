"""What every S-N curve offers."""

from __future__ import annotations

import dataclasses
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Floats,
    fraction,
    non_negative,
    number,
    positive,
    refuse_masked,
    scalar_or_array,
)
from fatiguelib._base.frozen import store
from fatiguelib._base.roots import LONGEST, crossing
from fatiguelib._base.stress import mean_per_amplitude, measure_per_amplitude
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._extrapolation import outside, warn_outside
from fatiguelib.strength._hooks import TRIAL_LIVES, TRIAL_STRESSES, Hook, share_hooks

if TYPE_CHECKING:
    import pandas as pd

_HOOKS = {
    "compute_stress": Hook("_stress", {"life": TRIAL_LIVES}),
    "compute_life": Hook("_life", {"stress": TRIAL_STRESSES}),
}
_DEFAULTS = {"measure": "amplitude", "ratio": -1.0, "scatter": None, "tested": None}
# Stresses are searched between these natural logarithms of MPa. The lower one stands for zero.
_LOWEST, _HIGHEST = -200.0, 30.0


class SNCurve(Tabular):
    """The base class of S-N (Wöhler) curves: stress in MPa against life, at one stress ratio.

    A subclass defines `compute_stress`, `compute_life` or both, and the missing one is found by a
    root search. Stress must not rise with life. It may set the attributes below, as fields or on
    the class. The hooks may also be named `_stress` and `_life`.

    Attributes
    ----------
    measure : {"amplitude", "range", "maximum", "peak"}
        What the curve's stress is, by default the amplitude. The peak is the magnitude of the
        extreme that is farther from zero.
    ratio : float
        Minimum over maximum stress, by default −1, and ±inf for compression to zero.
    scatter : float or None
        The standard deviation of log10 N, if known.
    tested : tuple of float, or None
        The shortest and longest life tested. Outside them, `ExtrapolationWarning`.

    Examples
    --------
    >>> from fatiguelib.strength import SNCurve
    >>> class Stromeyer(SNCurve):
    ...     def compute_stress(self, life):
    ...         return 100 + 1000 * life**-0.25
    >>> round(Stromeyer().life(200))
    10000
    """

    if TYPE_CHECKING:
        measure: str
        ratio: float
        scatter: float | None
        tested: tuple[float, float] | None

        def _stress(self, life: Floats) -> Floats: ...
        def _life(self, stress: Floats) -> Floats: ...

    def __getattr__(self, name: str) -> Any:
        # Not class attributes: a dataclass would take those as the defaults of its own fields.
        if name in _DEFAULTS:
            return _DEFAULTS[name]
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        share_hooks(cls, _HOOKS)

    def __post_init__(self) -> None:
        measure_per_amplitude(self.measure, self.ratio)
        fields = vars(self)
        if "ratio" in fields:
            store(self, ratio=float(self.ratio))
        if fields.get("scatter") is not None:
            scatter = number("scatter", fields["scatter"])
            non_negative("scatter", scatter)
            store(self, scatter=scatter)
        if fields.get("tested") is not None:
            lives = positive("tested", fields["tested"])
            if lives.shape != (2,) or lives[0] > lives[1]:
                raise ValueError(f"tested must be (shortest, longest) life, but is {self.tested}")
            store(self, tested=tuple(lives.tolist()))

    def compute_stress(self, life: Floats) -> Floats:
        """The curve's formula for stress: a hook for subclasses. To use a curve, call `stress`.

        Parameters
        ----------
        life : numpy.ndarray
            Positive lives in cycles, which may be infinite.

        Returns
        -------
        numpy.ndarray
            Stresses in MPa, in the curve's measure.
        """
        if type(self)._life is SNCurve.compute_life:
            raise NotImplementedError(
                f"{type(self).__name__} must define compute_stress or compute_life"
            )

        def excess(log_stress: Floats, wanted: Floats) -> Floats:
            return np.log(wanted / self._life(np.exp(log_stress)))

        found = crossing(excess, _LOWEST, _HIGHEST, life)
        return np.where(found <= _LOWEST, 0.0, np.exp(found))

    def compute_life(self, stress: Floats) -> Floats:
        """Give the formula for life. This is a hook for subclasses: users call `life`.

        Parameters
        ----------
        stress : numpy.ndarray
            Stresses in MPa, in the curve's measure.

        Returns
        -------
        numpy.ndarray
            Lives in cycles.
        """

        def excess(log_life: Floats, applied: Floats) -> Floats:
            return np.log(applied / np.maximum(self._stress(np.exp(log_life)), 0))

        return np.exp(crossing(excess, 0.0, LONGEST, stress))

    def unchecked_life(self, stress: Floats) -> Floats:
        """Compute `life` without checks or warnings, for use inside a curve or diagram.

        Parameters
        ----------
        stress : numpy.ndarray
            Stresses in MPa, in the curve's measure.

        Returns
        -------
        numpy.ndarray
            Lives in cycles, infinite where there is no stress.
        """
        refuse_masked("stress", stress)
        with np.errstate(divide="ignore", over="ignore"):
            return np.where(stress > 0, self._life(stress), np.inf)

    def unchecked_stress(self, life: Floats) -> Floats:
        """Compute `stress` without checks or warnings, for use inside a curve or diagram.

        Parameters
        ----------
        life : numpy.ndarray
            Positive lives in cycles.

        Returns
        -------
        numpy.ndarray
            Stresses in MPa, in the curve's measure, and never negative.
        """
        refuse_masked("life", life)
        with np.errstate(divide="ignore", over="ignore"):
            return np.maximum(self._stress(life), 0.0)

    @property
    def stress_per_amplitude(self) -> float:
        """The curve's stress over the amplitude of the same cycle: 2 for a curve of ranges."""
        return measure_per_amplitude(self.measure, self.ratio)

    @property
    def mean_per_amplitude(self) -> float:
        """The mean over the amplitude of the curve's cycles, (1 + R)/(1 − R)."""
        return float(mean_per_amplitude(self.ratio))

    def life(self, stress: ArrayLike) -> Any:
        """Compute the fatigue life at a stress, which is in the curve's measure.

        Parameters
        ----------
        stress : array_like
            In MPa.

        Returns
        -------
        float or numpy.ndarray
            Cycles to failure.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> curve = PowerLaw(1000, -0.1, "range", ratio=0)
        >>> round(curve.life(500))
        1024
        """
        life = self.unchecked_life(non_negative("stress", stress))
        warn_outside(life, self.tested)
        return scalar_or_array(life)

    def life_at_amplitude(self, amplitude: ArrayLike) -> Any:
        """Compute the fatigue life at a stress amplitude and the curve's stress ratio.

        Parameters
        ----------
        amplitude : array_like
            In MPa.

        Returns
        -------
        float or numpy.ndarray
            Cycles to failure.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> curve = PowerLaw(1000, -0.1, "range", ratio=0)
        >>> round(curve.life_at_amplitude(250))
        1024
        """
        stress = non_negative("amplitude", amplitude, infinite=True) * self.stress_per_amplitude
        life = self.unchecked_life(stress)
        warn_outside(life, self.tested)
        return scalar_or_array(life)

    def stress(self, life: ArrayLike) -> Any:
        """Compute the fatigue strength at a life, in the curve's measure.

        Parameters
        ----------
        life : array_like
            Cycles to failure.

        Returns
        -------
        float or numpy.ndarray
            In MPa.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> curve = PowerLaw(1000, -0.1, "range", ratio=0)
        >>> round(curve.stress(1024))
        500
        """
        lives = positive("life", life, infinite=True)
        warn_outside(lives, self.tested)
        return scalar_or_array(self.unchecked_stress(lives))

    def amplitude(self, life: ArrayLike) -> Any:
        """Compute the stress amplitude that gives a life.

        Parameters
        ----------
        life : array_like
            Cycles to failure.

        Returns
        -------
        float or numpy.ndarray
            In MPa.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> curve = PowerLaw(1000, -0.1, "range", ratio=0)
        >>> round(curve.amplitude(1024))
        250
        """
        return self.stress(life) / self.stress_per_amplitude

    def mean(self, life: ArrayLike) -> Any:
        """Compute the mean stress of the cycle that gives a life.

        Parameters
        ----------
        life : array_like
            Cycles to failure.

        Returns
        -------
        float or numpy.ndarray
            In MPa.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> curve = PowerLaw(1000, -0.1, "range", ratio=0)
        >>> round(curve.mean(1024))
        250
        """
        return self.amplitude(life) * self.mean_per_amplitude

    def extrapolated(self, life: ArrayLike) -> Any:
        """Flag each life that lies outside the tested range.

        Parameters
        ----------
        life : array_like
            Cycles to failure.

        Returns
        -------
        bool or numpy.ndarray
            False everywhere if that range is unknown.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> PowerLaw(1000, -0.1, tested=(1e3, 1e6)).extrapolated([1e4, 1e7]).tolist()
        [False, True]
        """
        return scalar_or_array(outside(life, self.tested))

    def quantile(self, probability: float) -> SNCurve:
        """Make the S-N curve for a probability of failure (the P-S-N curve).

        Lives are log-normal: N_p = N_50·10^(z_p·scatter). This curve leaves out the uncertainty of
        the fit, which `SNFit.design_curve` includes.

        Parameters
        ----------
        probability : float
            The share failed, between 0 and 1.

        Returns
        -------
        SNCurve
            In the same measure and at the same ratio.

        Examples
        --------
        >>> from fatiguelib.strength import PowerLaw
        >>> round(PowerLaw(1000, -0.1, scatter=0.2).quantile(0.1).life(500))
        568
        """
        z = NormalDist().inv_cdf(fraction("probability", probability))
        if self.scatter is None and probability != 0.5:
            raise ValueError(
                f"a {100 * probability:g}% failure curve needs the scatter of log10 N, which this "
                "curve lacks: give it `scatter`, or fit it to tests with fit_sn"
            )
        factor = 10 ** (z * (self.scatter or 0.0))
        return self._with_range(self._times_life(factor))

    def _with_range(self, derived: Any) -> SNCurve:
        """A quantile or bound of this curve, which counts as tested over the same stresses."""
        if self.tested is None:
            return derived
        lives = derived.unchecked_life(self.unchecked_stress(np.array(self.tested)))
        lives = np.append(lives[np.isfinite(lives) & (lives > 0)], self.tested)
        return dataclasses.replace(derived, tested=(lives.min(), lives.max()))

    def _times_life(self, factor: float) -> SNCurve:
        return _Shifted(self, factor)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the constants of the curve.

        Returns
        -------
        pandas.DataFrame
            One row.
        """
        import pandas as pd

        names = [field.name for field in getattr(self, "__dataclass_fields__", {}).values()]
        row = {name: getattr(self, name) for name in [*names, "measure", "ratio"]}
        if row.get("tested"):
            row["tested"] = "{:.3g} to {:.3g}".format(*row["tested"])
        shown = {name: value for name, value in row.items() if value is not None}
        return pd.DataFrame([shown], index=[type(self).__name__])


share_hooks(SNCurve, _HOOKS)


@dataclasses.dataclass(frozen=True)
class _Shifted(SNCurve):
    curve: SNCurve
    factor: float
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        store(self, measure=self.curve.measure, ratio=self.curve.ratio)

    def compute_life(self, stress: Floats) -> Floats:
        return self.curve.unchecked_life(stress) * self.factor

    def compute_stress(self, life: Floats) -> Floats:
        return self.curve.unchecked_stress(life / self.factor)
