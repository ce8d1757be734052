"""Constant-life diagrams built from several S-N curves, as is usual for composites."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.frozen import store
from fatiguelib._base.roots import LONGEST, crossing
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._diagram import Diagram, check_curve
from fatiguelib.strength._static_strength import StaticStrength

# A cycle from zero stays on its own side, however its amplitude and mean were rounded.
_REACHES = 1 - 1e-12
_SAME_RAY = 1e-9  # in mean over amplitude
_MARGIN = 1e-6  # in ln N, so that rounding cannot put a root outside its bracket


@dataclass(frozen=True)
class Kawai(Diagram):
    """A constant-life diagram from Kawai's modified fatigue strength ratio Ψ.

    It needs one master curve in tension and one in compression.

    Ψt = σa/(tension − σm) and Ψc = σa/(compression + σm) are each a function of life alone, read
    from a curve at any ratio. A cycle that reaches both signs gets the shorter of its two lives.
    After Cuntze (2019).

    Parameters
    ----------
    tension_curve, compression_curve : SNCurve
        The master curves. The first must reach tension, and the second compression.
    strength : StaticStrength
        The ultimate strengths in MPa.

    References
    ----------
    Kawai (2004), "A phenomenological model for off-axis fatigue behaviour of unidirectional polymer
    matrix composites under different stress ratios", Composites Part A 35, 955-963.

    Examples
    --------
    >>> import numpy as np
    >>> from fatiguelib.strength import Kawai, PowerLaw, StaticStrength
    >>> curves = PowerLaw(500, -0.1, "peak", 0), PowerLaw(400, -0.1, "peak", np.inf)
    >>> round(Kawai(*curves, StaticStrength(500, 400)).life(amplitude=125, mean=125))
    1024
    """

    tension_curve: SNCurve
    compression_curve: SNCurve
    strength: StaticStrength

    def __post_init__(self) -> None:
        super().__post_init__()
        check_curve("tension_curve", self.tension_curve)
        check_curve("compression_curve", self.compression_curve)
        reaches_tension = self.tension_curve.mean_per_amplitude > -1
        reaches_compression = self.compression_curve.mean_per_amplitude < 1
        if not (reaches_tension and reaches_compression):
            raise ValueError(
                "tension_curve must reach tension and compression_curve compression, but their "
                f"ratios are {self.tension_curve.ratio:g} and {self.compression_curve.ratio:g}"
            )

    @property
    def _sides(self) -> list[tuple[SNCurve, float, int]]:
        """The master curve, static strength and sign of tension, then of compression."""
        return [
            (self.tension_curve, self.strength.tension, 1),
            (self.compression_curve, self.strength.compression, -1),
        ]

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        lives = []
        for curve, static, sign in self._sides:
            rest = 1 - sign * (mean - curve.mean_per_amplitude * amplitude) / static
            life = curve.life_at_amplitude(amplitude / np.maximum(rest, 0))
            lives.append(np.where(sign * mean > -_REACHES * amplitude, life, np.inf))
        return np.minimum(*lives)

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        lines = []
        for curve, static, sign in self._sides:
            on_line = (static - sign * mean) / _inverse_psi(curve, static, sign, life)
            # A cycle that does not reach this sign is not limited by it.
            lines.append(np.maximum(on_line, -sign * mean))
        return np.minimum(*lines)

    def compute_amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats:
        inverses = []
        for curve, static, sign in self._sides:
            inverse_amplitude = (_inverse_psi(curve, static, sign, life) + sign * slope) / static
            inverses.append(np.where(sign * slope > -_REACHES, inverse_amplitude, 0))
        return 1 / np.maximum(*inverses)


def _inverse_psi(curve: SNCurve, static: float, sign: int, life: Floats) -> Floats:
    return np.maximum(static / curve.amplitude(life) - sign * curve.mean_per_amplitude, 0)


@dataclass(frozen=True)
class PiecewiseLinear(Diagram):
    """The piecewise-linear constant-life diagram, from S-N curves at any stress ratios.

    Straight lines join the curves' points of equal life, and go on to the static strengths. A cycle
    between two tested ratios is the sum of two cycles at those ratios, with amplitudes α and β. Its
    life solves α/σa₁(N) + β/σa₂(N) = 1. That life is unique even where the curves cross or exceed
    the static strength (see `flaws`).

    Parameters
    ----------
    curves : sequence of SNCurve
        One or more, each at its own stress ratio.
    strength : StaticStrength
        The ultimate strengths in MPa.

    References
    ----------
    Philippidis and Vassilopoulos (2004), "Life prediction methodology for GFRP laminates under
    spectrum loading", Composites Part A 35, 657-666.

    Examples
    --------
    >>> from fatiguelib.strength import PiecewiseLinear, PowerLaw, StaticStrength
    >>> curves = [PowerLaw(400, -0.1, ratio=-1), PowerLaw(250, -0.1, ratio=0)]
    >>> round(PiecewiseLinear(curves, StaticStrength(500, 400)).life(amplitude=125, mean=125))
    1024
    """

    curves: Sequence[SNCurve]
    strength: StaticStrength

    def __post_init__(self) -> None:
        super().__post_init__()
        curves = [self.curves] if isinstance(self.curves, SNCurve) else list(self.curves)
        if not curves:
            raise ValueError("curves is empty: give at least one S-N curve")
        for curve in curves:
            check_curve("each of curves", curve)
        curves.sort(key=lambda curve: curve.mean_per_amplitude)
        for left, right in pairwise(curves):
            if right.mean_per_amplitude - left.mean_per_amplitude < _SAME_RAY:
                raise ValueError(
                    f"curves has two at ratio {left.ratio:g}: keep one, or fit their tests together"
                )
        store(self, curves=tuple(curves))

    @property
    def _slopes(self) -> Floats:
        return np.array([curve.mean_per_amplitude for curve in self.curves])

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        slopes, life = self._slopes, np.empty(amplitude.shape)
        sectors = np.searchsorted(slopes, mean / amplitude)
        for sector in np.flatnonzero(np.bincount(sectors)).tolist():
            chosen = np.flatnonzero(sectors == sector)
            a, m = amplitude[chosen], mean[chosen]
            if 0 < sector < len(slopes):
                share = (m / a - slopes[sector - 1]) / (slopes[sector] - slopes[sector - 1])
                life[chosen] = _life_between(self.curves[sector - 1], self.curves[sector], a, share)
            elif sector == 0:
                life[chosen] = _life_beyond(self.curves[0], -self.strength.compression, a, m)
            else:
                life[chosen] = _life_beyond(self.curves[-1], self.strength.tension, a, m)
        return life

    def compute_amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats:
        # 1/amplitude is linear in mean/amplitude along any straight line.
        slopes = self._slopes
        inverse = 1 / np.array([curve.amplitude(life) for curve in self.curves])
        inside = np.clip(slope, slopes[0], slopes[-1])
        place = np.interp(inside, slopes, np.arange(len(slopes)))
        left, right = np.floor(place).astype(int), np.ceil(place).astype(int)
        columns = np.arange(len(life))
        between = _blend(inverse[left, columns], inverse[right, columns], place - left)
        static = np.where(slope > inside, self.strength.tension, -self.strength.compression)
        return 1 / (between + (slope - inside) / static)

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        corners = [(-self.strength.compression, 0.0)]
        corners += [(curve.mean(life), curve.amplitude(life)) for curve in self.curves]
        corners += [(self.strength.tension, 0.0)]
        # A line that folds back passes a mean more than once; its lowest amplitude counts.
        lowest = np.full(mean.shape, np.inf)
        for (m0, a0), (m1, a1) in pairwise(corners):
            with np.errstate(invalid="ignore"):
                share = (mean - m0) / np.subtract(m1, m0)
                found = a0 + share * (a1 - a0)
            lowest = np.where((share >= 0) & (share <= 1), np.minimum(lowest, found), lowest)
        return lowest


def _blend(left: Floats, right: Floats, share: Floats) -> Floats:
    """(1 − share)·left + share·right, where an infinite value with no weight is ignored."""
    return (1 - share) * np.where(share < 1, left, 0) + share * np.where(share > 0, right, 0)


def _excess(left: SNCurve, right: SNCurve, x: Floats, amplitude: Floats, share: Floats) -> Floats:
    """ln(α/σa₁ + β/σa₂) at ln N = `x`, which is zero at the cycle's life."""
    life = np.exp(x)
    on_left = left.stress_per_amplitude / left.unchecked_stress(life)
    on_right = right.stress_per_amplitude / right.unchecked_stress(life)
    return np.log(amplitude * _blend(on_left, on_right, share))


def _life_beyond(curve: SNCurve, static: float, amplitude: Floats, mean: Floats) -> Floats:
    """On the line from the outermost curve to the `static` strength, which has its sign."""
    rest = np.maximum(1 - (mean - curve.mean_per_amplitude * amplitude) / static, 0)
    return curve.life_at_amplitude(amplitude / rest)


def _life_between(left: SNCurve, right: SNCurve, amplitude: Floats, share: Floats) -> Floats:
    # The two curves' own lives at this amplitude bracket the answer.
    ends = np.log([left.life_at_amplitude(amplitude), right.life_at_amplitude(amplitude)])
    low = np.clip(ends.min(axis=0) - _MARGIN, 0, LONGEST)
    high = np.clip(ends.max(axis=0) + _MARGIN, 0, LONGEST)
    found = crossing(partial(_excess, left, right), low, high, amplitude, np.clip(share, 0, 1))
    # A curve may jump to infinite life at its limit, so the bracket's end can be the answer.
    return np.exp(np.minimum(found, np.maximum(ends.max(axis=0), 0)))
