"""Harris's diagram on design curves, which must stay below the diagram on the median curves."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.strength import Harris, SNCurve

_USUAL_LIVES = (1e3, 1e7)  # for a curve without a tested range
_POINTS_PER_CURVE = 9


@dataclass(frozen=True)
class DesignHarris(Harris):
    """The fit to the design curves, cut off at `life_ratio` times the life on the `median` fit.

    Harris's diagram does not pass through its curves. So a fit to lower curves can lie higher,
    most of all far from the tested ratios.
    """

    median: Harris = field(kw_only=True)
    life_ratio: float = field(kw_only=True)

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        ceiling = self.life_ratio * self.median.compute_life(amplitude, mean)
        return np.minimum(super().compute_life(amplitude, mean), ceiling)

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        ceiling = self.median.compute_amplitude(mean, life / self.life_ratio)
        return np.minimum(super().compute_amplitude(mean, life), ceiling)


def largest_life_ratio(design: Sequence[SNCurve], median: Sequence[SNCurve]) -> float:
    """Find the least margin of the design curves over the tested lives, as design/median life."""
    largest = float(np.finfo(float).tiny)
    for lower, middle in zip(design, median, strict=True):
        shortest, longest = middle.tested or _USUAL_LIVES
        lives = np.geomspace(shortest, longest, _POINTS_PER_CURVE)
        ratios = lower.unchecked_life(middle.unchecked_stress(lives)) / lives
        largest = float(np.max(ratios[np.isfinite(ratios)], initial=largest))
    return largest
