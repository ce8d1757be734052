"""The caution that a diagram gives a shorter life at a lower load.

The lines of Harris's diagram and of Cuntze's decay form can bend back across a ray of constant
stress ratio. They are kept as published, so the answer must say when the load is in such a bend.
"""

from __future__ import annotations

import math

import numpy as np

from fatiguelib._presentation.statement import about, serious
from fatiguelib.assessment._assessment import Assessment
from fatiguelib.assessment._bins import MOST_EXACT_ROWS, condensed
from fatiguelib.strength import Harris, allow_extrapolation

_FACTORS = np.geomspace(1, 0.4, 48)  # on the load; the first is the load as it is
_NOTABLE = 1.01  # as a factor on damage


def of_a_lower_load(case: Assessment, curves: str) -> list[str]:
    """`curves` is "median" or "design"."""
    diagram, cycles = case.diagram, case.cycles
    may_bend = isinstance(diagram, Harris) or getattr(diagram, "transition", "") == "decay"
    if not may_bend or case._breaking_peak:
        return []
    if len(cycles) > MOST_EXACT_ROWS:
        cycles = condensed(cycles, case.levels.fails_at_once)
    with allow_extrapolation():
        lives = diagram.life(np.outer(_FACTORS, cycles.amplitude), np.outer(_FACTORS, cycles.mean))
    damage = (1 / lives) @ cycles.count
    worst = int(np.argmax(damage))
    if damage[worst] <= _NOTABLE * damage[0]:
        return []
    life = about(1 / damage[0] if damage[0] else math.inf)
    return [
        serious(
            f"On the {curves} curves, this diagram gives a shorter life at a lower load. By "
            f"Miner's sum, the life is {life} passes at this load, but {about(1 / damage[worst])} "
            f"at {_FACTORS[worst]:.0%} of it. Take the shorter life, or choose another diagram."
        )
    ]
