"""The inner loops of rainflow counting. None checks bounds: the callers make room.

`close_cycles` is tuned for speed. This is the algorithm that it carries out, with `halves`:

>>> def count_plainly(turning_points):
...     stack, cycles = [], []
...     for point in turning_points:
...         stack.append(point)
...         while len(stack) >= 3:
...             earlier, latest = abs(stack[-2] - stack[-3]), abs(stack[-1] - stack[-2])
...             if latest < earlier:
...                 break
...             if len(stack) == 3:  # the earlier range holds the starting point
...                 cycles.append((earlier, 0.5))
...                 del stack[0]
...             else:
...                 cycles.append((earlier, 1.0))
...                 del stack[-3:-1]
...     for first, second in zip(stack, stack[1:]):  # the residue
...         cycles.append((abs(second - first), 0.5))
...     return cycles
>>> from fatiguelib.loading import gaussian_history, rainflow, turning_points
>>> signal = gaussian_history(500, mean=0, deviation=1, seed=0)
>>> tuned = rainflow(signal)
>>> count_plainly(signal[turning_points(signal)]) == list(zip(tuned.range, tuned.count))
True
"""

from __future__ import annotations

import math
from typing import Any

from fatiguelib._base.compiled import CompiledLoop

# `index & _WHOLE` is the index. It shows numba that no negative one needs wrapping round.
_WHOLE = 2**63 - 1
BOTTOM = 4  # unused places under the stack, so that looking four deep is always safe


@CompiledLoop
def find_reversals(
    samples: Any, offset: int, last: float, rising: bool, values: Any, positions: Any
) -> tuple[int, bool]:
    """Write each sample after which the signal turns, given the one before and the direction.

    Returns their number, or −1 if a sample is not finite, and the last direction.
    """
    found, before = 0, last
    for index in range(len(samples)):
        sample = samples[index]
        if abs(sample - last) > 0:
            rises = sample > last
            # Always write, and keep the entry only at a turn: noise would defeat a branch here.
            positions[found & _WHOLE] = index
            found += rises != rising
            rising, last = rises, sample
        elif sample != last:
            return -1, rising
    # An infinite sample is a turning point or the last one, so only those need checking.
    finite = abs(last) < math.inf
    for turn in range(found):
        index = positions[turn]
        value = samples[index - 1] if index > 0 else before
        finite &= abs(value) < math.inf
        values[turn] = value
        positions[turn] = offset + index - 1
    if not finite:
        return -1, rising
    return found, rising


@CompiledLoop
def to_heights(bits: Any, first_is_peak: bool, heights: Any) -> None:
    """Turn the bits of floats into integers that rank peaks upwards and valleys downwards."""
    for index in range(len(bits)):
        is_valley = (index & 1) == int(first_is_peak)
        magnitude = bits[index] & _WHOLE
        heights[index] = magnitude if (bits[index] < 0) == is_valley else -magnitude


@CompiledLoop
def close_cycles(
    values: Any,
    heights: Any,
    positions: Any,
    stack_values: Any,
    stack_heights: Any,
    stack_positions: Any,
    top: int,
    halves: bool,
    ranges: Any,
    means: Any,
    counts: Any,
    starts: Any,
    ends: Any,
    falls: Any,
    found: int,
) -> tuple[int, int, int]:
    """Push turning points on the stack, and write the cycles that they close.

    The top two points are a cycle if the new one reaches as far as the first of them. With
    `halves` this is ASTM E1049's three-point rule, which counts a range that holds the starting
    point as a half cycle. Without, it is the four-point rule, which leaves such ranges on the
    stack. It stops early if the output is full, and returns the points taken, the new top and the
    number of cycles.

    Whether a point closes a cycle is close to a coin toss, and a branch on it doubles the time.
    So each step writes both outcomes, and an integer mask picks the one that stays. The heights
    need one spare place for that.
    """
    # Under the three-point rule the ranges on the stack shrink upwards, so it needs no fourth.
    index, careful_up_to = 0, BOTTOM + 2 if halves else _WHOLE
    first, second, new = stack_heights[top - 2], stack_heights[top - 1], heights[0]
    while index < len(values) and found < len(ranges) and top >= BOTTOM:
        row, here = found & _WHOLE, index & _WHOLE
        rise = stack_values[top - 1] - stack_values[top - 2]
        ranges[row], falls[row] = abs(rise), rise < 0
        means[row] = 0.5 * (stack_values[top - 1] + stack_values[top - 2])
        counts[row] = 1.0
        starts[row], ends[row] = stack_positions[top - 2], stack_positions[top - 1]
        below_first, two_below_first = stack_heights[top - 3], stack_heights[top - 4]
        following = heights[here + 1]

        closes = -int(new >= first)  # all bits set, or none
        if top <= careful_up_to:
            if top <= BOTTOM + 2:
                if closes and halves and top == BOTTOM + 2:
                    counts[row] = 0.5
                    found += 1
                    top = BOTTOM + 1
                    stack_values[BOTTOM] = stack_values[top]
                    stack_heights[BOTTOM] = stack_heights[top]
                    stack_positions[BOTTOM] = stack_positions[top]
                closes = 0
            closes &= -int(below_first >= second)

        stack_values[top], stack_heights[top] = values[here], new
        stack_positions[top] = positions[here]
        first = second ^ ((second ^ two_below_first) & closes)
        second = new ^ ((new ^ below_first) & closes)
        new = following ^ ((following ^ new) & closes)
        found -= closes
        index += 1 + closes
        top += 1 + 3 * closes
    return index, top, found
