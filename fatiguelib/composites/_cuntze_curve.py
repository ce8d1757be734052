"""Cuntze's S-N mapping, which runs from the static strength down to a fatigue limit."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, non_negative, positive, require
from fatiguelib._base.provenance import check_peaks
from fatiguelib.strength import SNCurve

_CONSTANTS = 3  # the fit finds the limit, as a share of the lowest stress, the shape and the scale
_LOWER_BOUNDS, _UPPER_BOUNDS = (0, 0.1, 0.1), (0.999, 20, 1000)


@dataclass(frozen=True)
class CuntzeCurve(SNCurve):
    """peak = limit + (strength − limit)·exp(−(log10 N/scale)^shape), in MPa (Cuntze 2019).

    Stresses are magnitudes, in compression too.

    Parameters
    ----------
    strength : float
        The static strength in MPa, which is the peak stress at one cycle.
    limit : float
        His c1: the fatigue limit in MPa, from zero to below the strength.
    shape, scale : float
        His c2 and c3, both positive. The scale is in decades of life.
    ratio : float
        R = minimum/maximum of the tests.
    scatter : float, optional
        The standard deviation of log10 N.
    tested : (float, float), optional
        The least and greatest tested life, in cycles.

    Examples
    --------
    >>> from fatiguelib.composites import CuntzeCurve
    >>> curve = CuntzeCurve(strength=100, limit=20, shape=2, scale=5, ratio=0.1)
    >>> curve.stress(1), round(curve.stress(1e5), 2), curve.life(19)
    (100.0, 49.43, inf)
    """

    strength: float
    limit: float
    shape: float
    scale: float
    ratio: float
    scatter: float | None = None
    tested: tuple[float, float] | None = None
    measure = "peak"

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("strength", "shape", "scale"):
            positive(name, getattr(self, name))
        limit = non_negative("limit", self.limit)
        require("limit", limit, limit < self.strength, f"below the strength, {self.strength:g}")

    @classmethod
    def fit(
        cls, stress: ArrayLike, cycles: ArrayLike, *, strength: float, ratio: float
    ) -> CuntzeCurve:
        """Least squares of the peak stresses of failed specimens; the static strength is given.

        Run-outs have no place here: `fatiguelib.strength.fit_sn` takes them.

        Parameters
        ----------
        stress : array_like
            Peak stresses in MPa, as magnitudes, at three or more levels below the strength.
        cycles : array_like
            The cycles to failure of each.
        strength : float
            The static strength in MPa.
        ratio : float
            R = minimum/maximum of the tests.

        Returns
        -------
        CuntzeCurve
            Its limit is kept between zero and the lowest stress. Its `scatter` comes from the
            residuals of log10 N.

        Examples
        --------
        >>> from fatiguelib.composites import CuntzeCurve
        >>> lives = [1e2, 1e3, 1e5, 1e7]
        >>> peaks = CuntzeCurve(100, limit=20, shape=2, scale=5, ratio=0.1).stress(lives)
        >>> round(CuntzeCurve.fit(peaks, lives, strength=100, ratio=0.1).limit, 2)
        20.0
        """
        from scipy.optimize import least_squares

        peaks, lives = positive("stress", stress), positive("cycles", cycles)
        if peaks.ndim != 1 or peaks.shape != lives.shape:
            raise ValueError(
                f"stress and cycles must be equally long lists, but have shapes {peaks.shape} "
                f"and {lives.shape}"
            )
        check_peaks(stress, cycles, ratio)
        static = float(positive("strength", strength))
        require("stress", peaks, peaks <= static, f"at most the static strength, {static:g}")
        require("cycles", lives, lives >= 1, "at least 1")
        telling = (peaks < static) & (lives > 1)
        levels = np.unique(peaks[telling]).size
        if levels < _CONSTANTS:
            raise ValueError(
                f"the mapping has three constants, but stress has {levels} levels below the static "
                "strength: test more levels, or fit a power law"
            )
        if np.cov(peaks, np.log(lives))[0, 1] >= 0:
            raise ValueError("life does not fall as stress rises: check stress and cycles")

        def residuals(constants: Floats) -> Floats:
            share, shape, scale = constants
            trial = cls(static, share * peaks.min(), shape, scale, ratio)
            return trial._stress(lives) - peaks

        start = [0.5, 1.5, np.clip(np.log10(lives).mean(), 0.2, 100)]
        best = least_squares(residuals, start, bounds=(_LOWER_BOUNDS, _UPPER_BOUNDS), xtol=1e-12)
        share, shape, scale = best.x.tolist()
        curve = cls(static, float(share * peaks.min()), shape, scale, ratio)
        errors = np.log10(lives / curve._life(peaks))[telling]
        return replace(curve, scatter=_scatter(errors), tested=(lives.min(), lives.max()))

    def compute_stress(self, life: Floats) -> Floats:
        decades = np.log10(np.maximum(life, 1))
        left = np.exp(-((decades / self.scale) ** self.shape))
        return self.limit + (self.strength - self.limit) * left

    def compute_life(self, stress: Floats) -> Floats:
        left = np.clip((stress - self.limit) / (self.strength - self.limit), 0, 1)
        with np.errstate(divide="ignore", over="ignore"):
            return 10 ** (self.scale * np.abs(np.log(left)) ** (1 / self.shape))


def _scatter(errors: Floats) -> float | None:
    """The standard deviation of the errors in log10 N, if they are enough and all finite."""
    freedom = errors.size - _CONSTANTS
    if freedom < 1 or not np.isfinite(errors).all():
        return None
    return float(np.sqrt(errors @ errors / freedom))
