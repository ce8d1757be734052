"""The factor on all stresses at which a required life is just reached."""

import math
from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from fatiguelib.assessment._assessment import Assessment
from fatiguelib.assessment._headline import credited_passes
from fatiguelib.damage import Levels, Rule

_WIDEST = math.log(1e9)  # a factor beyond this, or under its inverse, counts as infinite or zero
_TOLERANCE = 1e-7
_LONG_TABLE, _TOLERANCE_OF_LONG_TABLE = 20_000, 1e-4  # rows, for which each trial is slow
_MOST_LOG_RATIO = 50.0  # stands for an infinite life, or none
_USUAL_STEP = 0.25
_PROBE = 0.01  # a change of ln(factor) that shows how steeply damage grows with load


def load_factor(case: Assessment, rules: Mapping[str, Rule], required: float, life: float) -> float:
    """Find the factor for the shortest life by `rules`, which is `life` at the load as it is.

    The factor is 1 or more exactly if the required life is met.
    """
    from scipy.optimize import brentq

    def scaled(log_factor: float) -> Assessment:
        return replace(case, cycles=case.cycles.scaled(math.exp(log_factor)))

    @cache
    def reserve(log_factor: float) -> float:
        trial, passes = case, life
        if log_factor:
            trial = scaled(log_factor)
            passes = min(trial._life(rule).passes for rule in rules.values())
        ratio = credited_passes(trial, rules.values(), passes, required) / required
        return min(math.log(ratio), _MOST_LOG_RATIO) if ratio else -_MOST_LOG_RATIO

    is_enough = reserve(0.0) >= 0
    step = _first_step(abs(reserve(0.0)), case.levels, scaled(-_PROBE).levels)
    near, far = 0.0, step if is_enough else -step
    while (reserve(far) >= 0) == is_enough:
        if abs(far) >= _WIDEST:
            return math.inf if is_enough else 0.0
        near, far = far, max(-_WIDEST, min(2 * far, _WIDEST))
    tolerance = _TOLERANCE if len(case.cycles) < _LONG_TABLE else _TOLERANCE_OF_LONG_TABLE
    found = brentq(reserve, near, far, xtol=tolerance)
    # Life drops in a step at a static strength or a fatigue limit: stay on its safe side.
    factor = math.exp(found - 2 * tolerance)
    return max(factor, 1.0) if is_enough else factor


def _first_step(distance: float, levels: Levels, lighter: Levels) -> float:
    """Guess the size of ln(factor) from the slope of Miner's sum, a little on the far side."""
    damage, less = float(levels.fraction.sum()), float(lighter.fraction.sum())
    if distance >= _MOST_LOG_RATIO or not damage > less > 0:
        return _USUAL_STEP
    slope = math.log(damage / less) / _PROBE
    return min(1.1 * distance / slope + _PROBE, 1.0)
