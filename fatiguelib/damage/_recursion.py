"""The one recursion behind every rule, and its repetition to failure.

At level i the used share of life is D = exp(q_i·(w − c_i)). The state w passes unchanged from
level to level, and n cycles add n/N to D. With all limits c_i zero this is D ← D^(q₂/q₁) + n/N.
Working in w keeps a D of 1e-1000 from underflowing to zero, from where it could not come back.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._base.compiled import CompiledLoop

EXACT_PASSES = 24  # after these, a pass changes the rate of damage by 1/24 at most
_COUNTABLE_PASSES = 1e15  # beyond these, a float cannot tell one pass from the next
_FEWEST_TO_SKIP = 3  # with fewer passes left, all are applied
_LARGEST_LOG = 600  # exp of this, and sums of such, still fit a float
_LESS_ROUNDING = 1 - 4e-16  # keeps rounding from putting off a failure at the very end of a level
_PANEL_WIDTH = 4  # of the integral over ln D: ten nodes resolve a change of the rate by e⁴
_SERIES_GAP = 12.0  # beyond this, three terms give ln(1 + x) to rounding, and sooner than log1p
_TERMS_AT_ONCE = 50_000  # of the rate, which bounds its work arrays
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)


@CompiledLoop
def _apply(
    state: float, log_fraction: Any, exponent: Any, limit: Any, after: Any
) -> tuple[int, float]:
    """Apply one pass, writing each state to `after`.

    Returns the level that fails and the state before it, or −1 and the state after the pass.
    """
    for level in range(len(exponent)):
        q = exponent[level]
        gap = q * (state - limit[level]) - log_fraction[level]  # ln(D / (n/N))
        if gap > _SERIES_GAP:
            x = math.exp(-gap)
            new = state + x * (1 - x * (0.5 - x / 3)) / q
        elif gap > 0:
            new = state + math.log1p(math.exp(-gap)) / q
        else:
            new = limit[level] + (log_fraction[level] + math.log1p(math.exp(gap))) / q
        after[level] = new
        if new >= limit[level]:
            return level, state
        state = new
    return -1, state


@dataclass(frozen=True)
class Failure:
    """Whole passes survived, the level that fails, and the share of its life left on entry."""

    passes: float
    level: int
    share_left: float


class Recursion:
    """One pass of levels that all do damage: cycle ratios n/N, exponents q and limits c."""

    def __init__(self, fraction: Floats, exponent: Floats, limit: Floats) -> None:
        self._fraction = fraction
        self._log_fraction = np.log(fraction)
        self._exponent = exponent
        # Failure then comes just above w = 0, where floats resolve the step of even 1e12 passes.
        self._limit = limit - limit.min()
        self._after = np.empty(len(fraction))
        # With one exponent, damage is a weighted sum and needs no loop.
        has_one_exponent = bool((exponent == exponent[0]).all())
        self._is_linear = has_one_exponent and exponent[0] * self._limit.max() < _LARGEST_LOG

    def path(self) -> Floats:
        """D after each level of the first pass. From failure on, the cycle ratios just add up."""
        with np.errstate(over="ignore"):
            if self._is_linear:
                capacity = self._capacity()
                damage = np.cumsum(self._fraction * capacity) / capacity
                level = -1
                if (damage >= 1).any():
                    level = int(np.argmax(damage >= 1))
            else:
                self._after[:] = self._limit
                level, _ = self._run(-math.inf, _apply.for_job(len(self._fraction)))
                damage = np.exp(self._exponent * (self._after - self._limit))
        if level >= 0:
            damage[level + 1 :] = damage[level] + np.cumsum(self._fraction[level + 1 :])
        return damage

    def failure(self) -> Failure:
        """Where failure comes when the pass repeats."""
        if self._is_linear:
            return self._linear_failure()
        loop = _apply.for_job(len(self._fraction) * EXACT_PASSES)
        state, passes = -math.inf, 0.0
        for run in range(2 * EXACT_PASSES):
            if run == EXACT_PASSES:
                skipped, state = self._skip(state)
                passes += skipped
                if skipped > _COUNTABLE_PASSES:
                    return Failure(passes, 0, 0.0)
            level, state = self._run(state, loop)
            if level >= 0:
                log_used = self._exponent[level] * (state - self._limit[level])
                return Failure(passes, level, -math.expm1(min(log_used, 0)))
            passes += 1
        raise ArithmeticError("the damage recursion did not reach failure; check the exponents")

    def _run(self, state: float, loop: Any) -> tuple[int, float]:
        return loop(state, self._log_fraction, self._exponent, self._limit, self._after)

    def _capacity(self) -> Floats:
        return np.exp(self._exponent * self._limit)

    def _linear_failure(self) -> Failure:
        capacity = self._capacity()
        step = self._fraction * capacity
        used = np.cumsum(step)
        with np.errstate(over="ignore"):
            left_after_first_pass = np.maximum(capacity * _LESS_ROUNDING - used, 0)
            survived = np.ceil(left_after_first_pass / used[-1])
        level = int(np.argmin(survived))
        before = survived[level] * used[-1]
        if level > 0:
            before += used[level - 1]
        return Failure(float(survived[level]), level, max(1 - before / capacity[level], 0))

    def _skip(self, state: float) -> tuple[float, float]:
        """A whole number of passes that ends one or two short of failure, and the state then.

        Once a pass changes little, the passes left are the integral of dw / rate(w) up to w = 0.
        """
        if state >= 0:
            return 0.0, state
        panels = math.ceil(-state * self._exponent.max() / _PANEL_WIDTH)
        half_width = -state / panels / 2
        centres = state + half_width * (2 * np.arange(panels) + 1)
        with np.errstate(over="ignore", divide="ignore"):
            slowness = 1 / self._rate((centres[:, None] + half_width * _NODES).ravel())
            left = float(half_width * (slowness.reshape(panels, -1) @ _WEIGHTS).sum())
        if left < _FEWEST_TO_SKIP:
            return 0.0, state
        if left > _COUNTABLE_PASSES:
            return left + 1, 0.0
        skipped = math.floor(left) - 1
        return skipped, self._state_before_failure(left - skipped)

    def _state_before_failure(self, passes: float) -> float:
        """One Runge-Kutta step back from failure, which is at w = 0."""

        def rate_at(state: float) -> float:
            return float(self._rate(np.array([state]))[0])

        step = -passes
        first = rate_at(0.0)
        second = rate_at(0.5 * step * first)
        third = rate_at(0.5 * step * second)
        fourth = rate_at(step * third)
        return step * (first + 2 * second + 2 * third + fourth) / 6

    @cached_property
    def _log_rate(self) -> Floats:
        return self._log_fraction + self._exponent * self._limit - np.log(self._exponent)

    def _rate(self, states: Floats) -> Floats:
        """The change of w per pass, with the leading effect of the order of the levels.

        Level i alone moves w at the rate f_i = (n/N)/(q_i·D). In sequence the levels act like
        Σ f_j + ½ Σ_{i<j} (q_i − q_j)·f_i·f_j (the Baker-Campbell-Hausdorff series).
        """
        q, log_rate = self._exponent, self._log_rate
        rates, at_once = [], 1 + _TERMS_AT_ONCE // len(q)
        for begin in range(0, len(states), at_once):
            each = np.exp(log_rate - states[begin : begin + at_once, None] * q)
            so_far = each.cumsum(axis=1)
            total = so_far[:, -1]
            later_less_earlier = total[:, None] - 2 * so_far + each
            rates.append(total + np.einsum("ij,ij,j->i", each, later_less_earlier, q) / 2)
        return np.concatenate(rates)
