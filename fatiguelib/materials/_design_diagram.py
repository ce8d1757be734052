"""Keeping a diagram on the design curves below the same diagram on the median curves.

Harris's diagram does not pass through its curves, and the transition zone of Cuntze's decay form
moves with them. So with lower curves, either can give a longer life, most of all far from the
tested ratios. Every other diagram falls with its curves.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.composites import CuntzeDiagram
from fatiguelib.strength import Diagram, Harris, SNCurve

_USUAL_LIVES = (1e3, 1e7)  # for a curve without a tested range
_POINTS_PER_CURVE = 9


@dataclass(frozen=True)
class _BelowMedian(Diagram):
    """Cuts a diagram off at `life_ratio` times the life on the `median` diagram."""

    median: Diagram = field(kw_only=True)
    life_ratio: float = field(kw_only=True)

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        ceiling = self.life_ratio * self.median.compute_life(amplitude, mean)
        return np.minimum(super().compute_life(amplitude, mean), ceiling)

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        ceiling = self.median.compute_amplitude(mean, life / self.life_ratio)
        return np.minimum(super().compute_amplitude(mean, life), ceiling)

    def compute_amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats:
        ceiling = self.median.compute_amplitude_on_ray(slope, life / self.life_ratio)
        return np.minimum(super().compute_amplitude_on_ray(slope, life), ceiling)


@dataclass(frozen=True)
class DesignHarris(_BelowMedian, Harris):
    pass


@dataclass(frozen=True)
class DesignCuntze(_BelowMedian, CuntzeDiagram):
    pass


def design_diagram(
    build: Callable[[Sequence[SNCurve]], Diagram],
    design: Sequence[SNCurve],
    median: Sequence[SNCurve],
) -> Diagram:
    """Build a diagram from the `design` curves, with at least their least margin on every cycle."""
    diagram = build(design)
    cut_off: type[_BelowMedian]
    if isinstance(diagram, Harris):
        cut_off = DesignHarris
    elif isinstance(diagram, CuntzeDiagram) and diagram.transition == "decay":
        cut_off = DesignCuntze
    else:
        return diagram
    own = {each.name: getattr(diagram, each.name) for each in fields(diagram)}
    return cut_off(**own, median=build(median), life_ratio=_largest_life_ratio(design, median))


def _largest_life_ratio(design: Sequence[SNCurve], median: Sequence[SNCurve]) -> float:
    """Find the least margin of the design curves over the tested lives, as design/median life."""
    largest = float(np.finfo(float).tiny)
    for lower, middle in zip(design, median, strict=True):
        shortest, longest = middle.tested or _USUAL_LIVES
        lives = np.geomspace(shortest, longest, _POINTS_PER_CURVE)
        ratios = lower.unchecked_life(middle.unchecked_stress(lives)) / lives
        largest = float(np.max(ratios[np.isfinite(ratios)], initial=largest))
    return largest
