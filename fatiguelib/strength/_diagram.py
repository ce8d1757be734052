"""What every constant-life diagram offers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, non_negative, positive, scalar_or_array
from fatiguelib._base.roots import LONGEST, crossing
from fatiguelib._base.stress import mean_per_amplitude
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._extrapolation import allow_extrapolation, outside, warn_outside
from fatiguelib.strength._flaws import flaws_of
from fatiguelib.strength._hooks import TRIAL_LIVES, TRIAL_STRESSES, TRIAL_ZEROS, Hook, share_hooks
from fatiguelib.strength._static_strength import StaticStrength

if TYPE_CHECKING:
    import pandas as pd

# Amplitudes are searched between these multiples of the static strength.
_SEARCHED = np.log([1e-60, 1e6])
# A cycle stored as amplitude and mean gives back its peak only to rounding.
_AT_STRENGTH = 1 - 4 * np.finfo(float).eps

_HOOKS = {
    "compute_amplitude": Hook("_amplitude", {"mean": TRIAL_ZEROS, "life": TRIAL_LIVES}),
    "compute_life": Hook("_life", {"amplitude": TRIAL_STRESSES, "mean": TRIAL_ZEROS}),
    "compute_amplitude_on_ray": Hook(
        "_amplitude_on_ray", {"slope": TRIAL_ZEROS, "life": TRIAL_LIVES}
    ),
}

_USUAL_LONGEST = 40.0  # ln N; most lives are shorter, and a narrow bracket takes fewer steps
_RAYS = 241  # along a line of constant life


class Diagram(Tabular):
    """The base class of constant-life (Haigh) diagrams: life against amplitude and mean, in MPa.

    A subclass has a `strength` and defines `compute_amplitude`, `compute_life` or both, and the
    missing one is found by a root search. Amplitude must not rise with life. The hooks may also be
    named `_amplitude` and `_life`.

    Attributes
    ----------
    strength : StaticStrength
        The ultimate strengths in MPa.

    Examples
    --------
    >>> import numpy as np
    >>> from fatiguelib.strength import Diagram, StaticStrength
    >>> class Ellipse(Diagram):
    ...     strength = StaticStrength(500, 500)
    ...     def compute_amplitude(self, mean, life):
    ...         return 500 * life**-0.1 * np.sqrt(1 - (mean / 500) ** 2)
    >>> round(Ellipse().life(amplitude=100, mean=300))
    1048576
    """

    if TYPE_CHECKING:
        strength: StaticStrength

        def _amplitude(self, mean: Floats, life: Floats) -> Floats: ...
        def _life(self, amplitude: Floats, mean: Floats) -> Floats: ...
        def _amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats: ...

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        share_hooks(cls, _HOOKS)

    def __post_init__(self) -> None:
        if not isinstance(self.strength, StaticStrength):
            raise ValueError(
                f"strength must be StaticStrength(tension, compression), but is {self.strength!r}"
            )

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        """Give the formula for amplitude. This is a hook for subclasses: users call `amplitude`.

        Parameters
        ----------
        mean, life : numpy.ndarray
            Flat arrays of one length: means in MPa, inside the static strengths, and lives in
            cycles.

        Returns
        -------
        numpy.ndarray
            Amplitudes in MPa.
        """
        if type(self)._life is Diagram.compute_life:
            raise NotImplementedError(
                f"{type(self).__name__} must define compute_amplitude or compute_life"
            )

        def excess(amplitude: Floats, m: Floats, wanted: Floats) -> Floats:
            return np.log(wanted / self._life(amplitude, m))

        return self._search(excess, mean, life)

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        """Give the formula for life. This is a hook for subclasses: users call `life`.

        Parameters
        ----------
        amplitude, mean : numpy.ndarray
            Flat arrays of one length, in MPa, with means inside the static strengths.

        Returns
        -------
        numpy.ndarray
            Lives in cycles.
        """

        def excess(log_life: Floats, a: Floats, m: Floats) -> Floats:
            return np.log(a / np.maximum(self._amplitude(m, np.exp(log_life)), 0))

        found = crossing(excess, 0.0, _USUAL_LONGEST, amplitude, mean)
        far = np.isinf(found)
        if far.any():
            found[far] = crossing(excess, _USUAL_LONGEST, LONGEST, amplitude[far], mean[far])
        return np.exp(found)

    def compute_amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats:
        """Give the amplitude at a life and a stress ratio. This hook saves a root search.

        Parameters
        ----------
        slope, life : numpy.ndarray
            Flat arrays of one length: the mean over the amplitude on each ray, and lives in cycles.

        Returns
        -------
        numpy.ndarray
            Amplitudes in MPa.
        """

        def excess(amplitude: Floats, k: Floats, wanted: Floats) -> Floats:
            return np.log(amplitude / self._amplitudes(k * amplitude, wanted))

        return self._search(excess, slope, life)

    def _search(self, rising: Any, *arguments: Floats) -> Floats:
        """The amplitude at which `rising(amplitude, *arguments)` reaches zero."""
        low, high = _SEARCHED + np.log(max(self.strength.tension, self.strength.compression))
        found = crossing(lambda x, *rest: rising(np.exp(x), *rest), low, high, *arguments)
        return np.where(found <= low, 0.0, np.exp(found))

    def _amplitudes(self, mean: Floats, life: Floats) -> Floats:
        inside = (mean < self.strength.tension) & (mean > -self.strength.compression)
        amplitude = np.zeros(mean.shape)
        amplitude[inside] = np.maximum(self._amplitude(mean[inside], life[inside]), 0)
        return amplitude

    @property
    def _curves(self) -> list[SNCurve]:
        """The S-N curves among the diagram's fields."""
        curves = []
        for value in vars(self).values():
            items = value if isinstance(value, tuple | list) else [value]
            curves += [item for item in items if isinstance(item, SNCurve)]
        return curves

    @property
    def _tested(self) -> tuple[float, float] | None:
        ranges = [curve.tested for curve in self._curves if curve.tested]
        if not ranges:
            return None
        shortest, longest = zip(*ranges, strict=True)
        return min(shortest), max(longest)

    def life(self, amplitude: ArrayLike, mean: ArrayLike) -> Any:
        """Compute the fatigue life of each cycle.

        Parameters
        ----------
        amplitude, mean : array_like
            The stress amplitude and mean stress of each cycle, in MPa.

        Returns
        -------
        float or numpy.ndarray
            Cycles to failure: 1 if a peak reaches the static strength, else inf at no amplitude.

        Examples
        --------
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
        >>> diagram.life(amplitude=[250, 500, 0], mean=400).round().tolist()
        [1024.0, 1.0, inf]
        """
        a, m = np.broadcast_arrays(non_negative("amplitude", amplitude), finite("mean", mean))
        broken = np.asarray(self.strength.effort(a, m)) >= _AT_STRENGTH
        cyclic = (a > 0) & ~broken
        life = np.where(broken, 1.0, np.inf)
        with allow_extrapolation(), np.errstate(divide="ignore", over="ignore"):
            life[cyclic] = np.maximum(self._life(a[cyclic], m[cyclic]), 1.0)
        warn_outside(life[cyclic], self._tested)
        return scalar_or_array(life)

    def amplitude(self, mean: ArrayLike, life: ArrayLike) -> Any:
        """Compute the stress amplitude that gives a life at a mean stress.

        The result is not cut off at the static strength: see `overshoot`.

        Parameters
        ----------
        mean : array_like
            The mean stress in MPa.
        life : array_like
            Cycles to failure.

        Returns
        -------
        float or numpy.ndarray
            The amplitude in MPa, and zero at a mean beyond the static strengths.

        Examples
        --------
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
        >>> round(diagram.amplitude(mean=400, life=1024))
        250
        """
        m, n = np.broadcast_arrays(finite("mean", mean), positive("life", life, infinite=True))
        with allow_extrapolation(), np.errstate(divide="ignore", over="ignore"):
            amplitude = self._amplitudes(m, n)
        warn_outside(np.asarray(life), self._tested)
        return scalar_or_array(amplitude)

    def amplitude_at_ratio(self, ratio: ArrayLike, life: ArrayLike) -> Any:
        """Predict the S-N curve at a stress ratio.

        Parameters
        ----------
        ratio : array_like
            Minimum over maximum stress.
        life : array_like
            Cycles to failure.

        Returns
        -------
        float or numpy.ndarray
            The amplitude in MPa, and zero at R = 1.

        Examples
        --------
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
        >>> round(diagram.amplitude_at_ratio(0, 1024), 1)
        307.7
        """
        lives = positive("life", life, infinite=True)
        slope, n = np.broadcast_arrays(mean_per_amplitude(ratio), lives)
        cyclic = np.isfinite(slope)
        amplitude = np.zeros(slope.shape)
        with allow_extrapolation(), np.errstate(divide="ignore", over="ignore"):
            amplitude[cyclic] = self._amplitude_on_ray(slope[cyclic], n[cyclic])
        warn_outside(lives, self._tested)
        return scalar_or_array(amplitude)

    def line(self, life: float) -> tuple[Floats, Floats]:
        """Compute points along a line of constant life, from compression to tension.

        Parameters
        ----------
        life : float
            Cycles to failure.

        Returns
        -------
        mean, amplitude : numpy.ndarray
            In MPa.

        Examples
        --------
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
        >>> mean, amplitude = diagram.line(1024)
        >>> round(amplitude.max())
        500
        """
        corners = [curve.mean_per_amplitude for curve in self._curves]
        angles = np.linspace(-np.pi / 2, np.pi / 2, _RAYS)[1:-1]
        slopes = np.unique([*np.tan(angles), *corners])
        lives = np.full(slopes.shape, positive("life", life, infinite=True))
        with allow_extrapolation(), np.errstate(divide="ignore", over="ignore"):
            amplitude = self._amplitude_on_ray(slopes, lives)
        bounded = np.isfinite(amplitude)
        return slopes[bounded] * amplitude[bounded], amplitude[bounded]

    def overshoot(self, life: float) -> float:
        """Compute the highest peak stress on a line of constant life, over the static strength.

        Above 1, the line claims that life for cycles that break the material at once.

        Parameters
        ----------
        life : float
            Cycles to failure.

        Returns
        -------
        float
            At least 1.

        Examples
        --------
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
        >>> round(diagram.overshoot(1), 2)
        1.25
        """
        mean, amplitude = self.line(life)
        return float(np.max(self.strength.effort(amplitude, mean), initial=1.0))

    def flaws(self, lives: ArrayLike = (1e3, 1e4, 1e5, 1e6, 1e7)) -> list[str]:
        """List where the S-N curves exceed the static strength, or cross each other.

        Two curves cross when, at the same peak stress, the curve with the smaller amplitude gives
        the shorter life. Each cycle still gets one life.

        Parameters
        ----------
        lives : array_like
            The lives to look at, in cycles.

        Returns
        -------
        list of str
            A sentence for each flaw.

        Examples
        --------
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(1000, -0.1), StaticStrength(800, 800))
        >>> diagram.flaws([1, 1e3])
        ['The R = -1 curve overshoots the static strength at 1 cycles, by up to 25%.']
        """
        return flaws_of(self._curves, self.strength, np.sort(positive("lives", lives).ravel()))

    def extrapolated(self, life: ArrayLike) -> Any:
        """Flag each life that lies outside the tested range of the diagram's curves.

        Parameters
        ----------
        life : array_like
            Cycles to failure.

        Returns
        -------
        bool or numpy.ndarray
            False everywhere if that range is unknown.
        """
        return scalar_or_array(outside(life, self._tested))

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the amplitudes at several lives and stress ratios.

        Returns
        -------
        pandas.DataFrame
            Amplitudes in MPa, with a row for each of five lives and a column for each of four
            ratios.
        """
        import pandas as pd

        ratios, lives = np.array([10, -1, 0.1, 0.5]), 10.0 ** np.arange(3, 8)
        with allow_extrapolation():
            table = self.amplitude_at_ratio(ratios, lives[:, None])
        rows = pd.Index([f"1e{power}" for power in range(3, 8)], name="life")
        title = f"{type(self).__name__}, amplitude (MPa)"
        return pd.DataFrame(table, rows, pd.Index([f"R = {r:g}" for r in ratios], name=title))


share_hooks(Diagram, _HOOKS)


def check_curve(name: str, curve: object) -> None:
    if not isinstance(curve, SNCurve):
        hint = ": pass its `.curve`" if hasattr(curve, "curve") else ""
        raise ValueError(f"{name} must be an S-N curve, but is a {type(curve).__name__}{hint}")
