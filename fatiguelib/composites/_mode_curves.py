"""Kawai's modified fatigue strength ratio Ψ of one failure mode."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats
from fatiguelib._moved import state_setter
from fatiguelib.strength import SNCurve

# A cycle stored as amplitude and mean gives back its peak only to rounding.
AT_STRENGTH = 1 - 1e-14


@dataclass(frozen=True)
class ModeCurves:
    """Every S-N curve of a mode, from its master curve: Ψ = σa/(strength − σm) depends on N alone.

    Means are taken in the mode's own direction, so they are positive in compression for a
    compressive mode. `mean_per_amplitude` is the master curve's, in that sense.
    """

    curve: SNCurve
    strength: float
    mean_per_amplitude: float

    __setstate__ = state_setter(slope="mean_per_amplitude")

    @classmethod
    def of(cls, name: str, curve: SNCurve, strength: float, sign: int) -> ModeCurves:
        """`sign` is 1 for a tensile mode, −1 for a compressive one, and 0 for shear."""
        if not isinstance(curve, SNCurve):
            raise ValueError(f"{name} must be an S-N curve, but is a {type(curve).__name__}")
        if sign == 0:
            return cls(curve, strength, abs(curve.mean_per_amplitude))
        mean_per_amplitude = sign * curve.mean_per_amplitude
        if mean_per_amplitude <= -1:
            direction = "tension" if sign > 0 else "compression"
            raise ValueError(f"{name} must reach {direction}, but its ratio is {curve.ratio:g}")
        return cls(curve, strength, mean_per_amplitude)

    def psi(self, life: ArrayLike) -> Floats:
        """Ψ is 1 at one cycle, and is held there where the master curve overshoots the strength."""
        amplitude = np.asarray(self.curve.amplitude(life))
        with np.errstate(divide="ignore"):
            inverse = self.strength / amplitude - self.mean_per_amplitude
        return np.where(np.less_equal(life, 1), 1.0, 1 / np.maximum(inverse, 1))

    def life(self, amplitude: Floats, mean: Floats) -> Any:
        """One cycle if the peak reaches the strength."""
        survives = amplitude + mean < self.strength * AT_STRENGTH
        extra_mean = mean - self.mean_per_amplitude * amplitude
        on_master_curve = amplitude / np.where(survives, 1 - extra_mean / self.strength, 1)
        life = np.maximum(self.curve.life_at_amplitude(on_master_curve), 1)
        return np.where(survives, life, 1.0)
