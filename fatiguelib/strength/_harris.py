"""Harris's bell-shaped constant-life diagram."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, positive
from fatiguelib._base.frozen import store
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._diagram import Diagram, check_curve
from fatiguelib.strength._extrapolation import allow_extrapolation
from fatiguelib.strength._static_strength import StaticStrength

_CONSTANTS = 6  # log f, u and v at one cycle, then the change of each per decade
_LOWER_BOUNDS = np.array([-np.inf, 0, 0, -np.inf, 0, 0])
_LEAST_FALL = 1e-3  # of log10 amplitude per decade of life
_USUAL_LIVES = (1e3, 1e7)  # for a curve without a tested range
_POINTS_PER_CURVE = 9
_TINY = 1e-12  # keeps a share defined where neither u nor v changes with life


@dataclass(frozen=True)
class Harris(Diagram):
    """Harris's bell-shaped constant-life diagram, for fibre composites.

    A line of constant life is a = f·(1 − m)^u·(c + m)^v.

    a, m and c are the amplitude, mean and compressive strength over the tensile strength. Since
    log10 f, u and v are linear in log N, so is log a, and life has a closed form. Constants that
    would make lines of constant life cross are refused.

    Parameters
    ----------
    log_f, u, v : tuple of float
        Each is its value at N = 1, and its change per decade of life. `log_f` is log10 f.
    strength : StaticStrength
        The ultimate strengths in MPa.
    tested : tuple of float, optional
        The shortest and longest life tested, in cycles. A life outside this range gives an
        `ExtrapolationWarning`.

    References
    ----------
    Harris (2003), "A parametric constant-life model for prediction of the fatigue lives of
    fibre-reinforced plastics", in Fatigue in Composites, Woodhead, 546-568.

    Examples
    --------
    >>> from fatiguelib.strength import Harris, StaticStrength
    >>> diagram = Harris((0, -0.1), (1, 0), (1, 0), StaticStrength(500, 500))
    >>> round(diagram.life(amplitude=250, mean=0))
    1024
    """

    log_f: tuple[float, float]
    u: tuple[float, float]
    v: tuple[float, float]
    strength: StaticStrength
    tested: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        pairs = ["log_f", "u", "v"]
        if self.tested is not None:
            pairs.append("tested")
        for name in pairs:
            pair = finite(name, getattr(self, name))
            if pair.shape != (2,):
                raise ValueError(f"{name} must be a pair of numbers, but is {getattr(self, name)}")
            store(self, **{name: tuple(pair.tolist())})
        if min(*self.u, *self.v) < 0:
            raise ValueError(
                f"u and v must not be negative nor fall with life, or lines of constant life "
                f"cross near the static strengths, but are {self.u} and {self.v}"
            )
        # The fall of log a per decade is least where this weighted sum of logarithms peaks.
        share = (self.v[1] + _TINY) / (self.u[1] + self.v[1] + 2 * _TINY)
        mean = share * self.strength.tension - (1 - share) * self.strength.compression
        if self._line(np.array([mean]))[1] >= 0:
            raise ValueError(
                f"log_f changes by {self.log_f[1]:g} per decade, so amplitude does not fall with "
                f"life at a mean of {mean:.4g} MPa: make that change more negative"
            )

    @classmethod
    def fit(
        cls, curves: Sequence[SNCurve], strength: StaticStrength, *, lives: ArrayLike | None = None
    ) -> Harris:
        """Fit the diagram to S-N curves, by least squares of log amplitude.

        Points beyond the static limit are left out.

        Parameters
        ----------
        curves : sequence of SNCurve
            At three stress ratios or more.
        strength : StaticStrength
            The ultimate strengths in MPa.
        lives : array_like, optional
            Where each curve is read, in cycles: by default over its tested range, or else from 1e3
            to 1e7.

        Returns
        -------
        Harris
            A diagram whose lines do not cross.

        Examples
        --------
        >>> from fatiguelib.strength import Harris, PowerLaw, StaticStrength
        >>> curves = [PowerLaw(400, -0.1, "peak", ratio) for ratio in (10, -1, 0.1)]
        >>> diagram = Harris.fit(curves, StaticStrength(500, 500))
        >>> bool(diagram.amplitude(0, 1e3) > diagram.amplitude(0, 1e6))
        True
        """
        for curve in curves:
            check_curve("each of curves", curve)
        ratios = len({curve.mean_per_amplitude for curve in curves})
        if ratios < 3:
            raise ValueError(f"curves must be at three stress ratios or more, but are at {ratios}")
        life, amplitude, mean = _points(curves, strength, lives)
        terms, decades = _terms(mean, strength), np.log10(life)[:, None]
        design = np.hstack([terms, terms * decades])
        if len(design) < _CONSTANTS or np.linalg.matrix_rank(design) < _CONSTANTS:
            raise ValueError(
                "too few points of these curves lie inside the static limit to fit Harris's "
                "diagram: check strength, and give two lives or more"
            )
        target = np.log10(amplitude / strength.tension)
        tested = None
        if any(curve.tested for curve in curves):
            tested = (life.min(), life.max())

        def diagram(constants: Floats) -> Harris:
            log_f, u, v = zip(constants[:3], constants[3:], strict=True)
            return cls(log_f, u, v, strength, tested)

        constants = _bounded_fit(design, target, np.inf)
        try:
            return diagram(constants)
        except ValueError:
            # The lines cross. Neither logarithm exceeds `peak`, so a bound on the change at that
            # value makes amplitude fall with life at every mean.
            peak = np.log10(1 + strength.compression / strength.tension)
            design[:, 4:] -= peak * decades
            upper = np.array([np.inf, np.inf, np.inf, -_LEAST_FALL, np.inf, np.inf])
            constants = _bounded_fit(design, target, upper)
            constants[3] -= peak * (constants[4] + constants[5])
            return diagram(constants)

    @property
    def _tested(self) -> tuple[float, float] | None:
        return self.tested

    def _line(self, mean: Floats) -> Floats:
        """log10 a at N = 1, and its change per decade."""
        return (_terms(mean, self.strength) @ np.array([self.log_f, self.u, self.v])).T

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        start, change = self._line(mean)
        return self.strength.tension * 10 ** (start + change * np.log10(life))

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        start, change = self._line(mean)
        return 10 ** ((np.log10(amplitude / self.strength.tension) - start) / change)


def _terms(mean: Floats, strength: StaticStrength) -> Floats:
    m, c = mean / strength.tension, strength.compression / strength.tension
    return np.stack([np.ones_like(m), np.log10(1 - m), np.log10(c + m)], axis=-1)


def _points(curves: Sequence[SNCurve], strength: StaticStrength, lives: ArrayLike | None) -> Floats:
    """Rows of life, amplitude and mean: the curves' points that are inside the static limit."""
    points = []
    for curve in curves:
        if lives is None:
            shortest, longest = curve.tested or _USUAL_LIVES
            life = np.geomspace(shortest, longest, _POINTS_PER_CURVE)
        else:
            life = positive("lives", lives).ravel()
        with allow_extrapolation():
            points.append([life, curve.amplitude(life), curve.mean(life)])
    rows = np.concatenate(points, axis=1)
    _, amplitude, mean = rows
    return rows[:, (strength.effort(amplitude, mean) < 1) & (amplitude > 0)]


def _bounded_fit(design: Floats, target: Floats, upper: Floats | float) -> Floats:
    from scipy.optimize import lsq_linear

    found = lsq_linear(design, target, (_LOWER_BOUNDS, upper), method="bvls")
    return np.maximum(found.x, _LOWER_BOUNDS)  # the solver may miss a bound by a rounding error
