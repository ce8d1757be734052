"""The factor on all stresses at which a required life is just reached."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

from fatiguelib.assessment._assessment import Assessment
from fatiguelib.assessment._bins import MOST_EXACT_ROWS
from fatiguelib.assessment._headline import credited_passes
from fatiguelib.damage import Levels, Rule

_WIDEST = math.log(1e9)  # a factor beyond this, or under its inverse, counts as infinite or zero
_TOLERANCE = 1e-7
_LONG_TABLE, _TOLERANCE_OF_LONG_TABLE = 20_000, 1e-4  # rows, for which each trial is slow
_MOST_LOG_RATIO = 50.0  # stands for an infinite life, or none
_USUAL_STEP = 0.25
_CLOSE = 1e-3  # in ln(life): a life this much over the required one ends a slow search
_MOST_SECANTS = 4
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
    slope = _slope(case.levels, scaled(-_PROBE).levels)
    step = _USUAL_STEP
    if slope and abs(reserve(0.0)) < _MOST_LOG_RATIO:
        is_slow = len(case.cycles) > (MOST_EXACT_ROWS if len(rules) > 1 else _LONG_TABLE)
        # Life falls in steps of up to a pass, which must be finer than the band that is sought.
        if is_slow and required * _CLOSE >= 1:
            close = _by_secants(reserve, slope)
            if close is not None and (close >= 0) == is_enough:
                return math.exp(close)
        step = min(1.1 * abs(reserve(0.0)) / slope + _PROBE, 1.0)  # a little on the far side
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


def _slope(levels: Levels, lighter: Levels) -> float:
    """Find how steeply ln(Miner's sum) grows with ln(factor), or 0 if it does not grow."""
    damage, less = float(levels.fraction.sum()), float(lighter.fraction.sum())
    return math.log(damage / less) / _PROBE if damage > less > 0 else 0.0


def _by_secants(reserve: Callable[[float], float], slope: float) -> float | None:
    """Find ln(factor) in few trials where life is smooth, and give None where it is not."""
    last = 0.0
    for _ in range(_MOST_SECANTS):
        trial = last + (reserve(last) - _CLOSE / 2) / slope
        if trial == last or abs(trial) > _WIDEST:
            break
        if 0 <= reserve(trial) <= _CLOSE:
            return trial
        slope = (reserve(last) - reserve(trial)) / (trial - last)
        if slope <= 0:
            break
        last = trial
    return None
