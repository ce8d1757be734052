"""Which life leads the answer, and whether it meets a required life."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from fatiguelib.assessment._assessment import Assessment
from fatiguelib.damage import MansonHalford, Miner, Rule

DEFAULT_RULES = (Miner.name, MansonHalford.name)
_FEW_PASSES = 100  # from here on, the last pass is under 1% of the life
_ROUNDING = 1e-12


def leading_rules(named: str | None, is_weld_class: bool, known: Iterable[str]) -> Sequence[str]:
    """Name the rules whose shortest life is the headline. `named` may be in any case."""
    if named is None:
        return [Miner.name] if is_weld_class else DEFAULT_RULES
    alike = [name for name in (*known, Miner.name) if str(name).lower() == str(named).lower()]
    return [named] if named in alike or not alike else alike[:1]


def not_above_median(design: Mapping[str, float], median: Mapping[str, float]) -> dict[str, float]:
    """Keep each design life at or below the median life by the same rule.

    The design curves are lower, but a non-linear rule need not give a shorter life on them.
    """
    return {name: min(life, median[name]) for name, life in design.items()}


def credited_passes(case: Assessment, rules: Iterable[Rule], life: float, required: float) -> float:
    """Find how much of `life`, the shortest by `rules`, counts towards the `required` passes.

    None of it counts if the load breaks the material at once. A life ends within a pass, and that
    part of a pass is too large if the damaging cycles happen to come last. So in a short life, it
    counts for no more than its share of Miner's sum.
    """
    levels = case.levels
    if case._breaking_peak:
        return 0.0
    if required >= _FEW_PASSES or life >= required + 1:
        return life
    cycles = np.concatenate([[0], np.cumsum(levels.count)])
    damage = np.concatenate([[0], np.cumsum(levels.fraction)])
    share_of_cycles, whole = math.modf(min(rule.life(levels).passes for rule in rules))
    share_of_damage = np.interp(share_of_cycles * cycles[-1], cycles, damage) / damage[-1]
    return min(life, (whole + float(share_of_damage)) * (1 + _ROUNDING))
