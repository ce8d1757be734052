"""Where S-N curves contradict the static strength or each other."""

from collections.abc import Sequence
from itertools import pairwise

from fatiguelib._base.arrays import Floats
from fatiguelib.strength._curve import SNCurve
from fatiguelib.strength._extrapolation import allow_extrapolation
from fatiguelib.strength._static_strength import StaticStrength

_ROUNDING = 1e-9


def flaws_of(curves: Sequence[SNCurve], strength: StaticStrength, lives: Floats) -> list[str]:
    """A sentence for each flaw that shows at `lives`, which are ascending."""
    ordered = sorted(curves, key=lambda curve: curve.mean_per_amplitude)
    found = []
    with allow_extrapolation():
        for curve in ordered:
            found += _overshoot(curve, strength, lives)
        for left, right in pairwise(ordered):
            found += _crossing(left, right, lives)
    return found


def _overshoot(curve: SNCurve, strength: StaticStrength, lives: Floats) -> list[str]:
    effort = strength.effort(curve.amplitude(lives), curve.mean(lives))
    over = effort > 1 + _ROUNDING
    if not over.any():
        return []
    excess = f"up to {effort.max() - 1:.0%}" if effort.max() >= 1.01 else "less than 1%"
    return [
        f"The R = {curve.ratio:g} curve overshoots the static strength at "
        f"{_span(lives[over])} cycles, by {excess}."
    ]


def _crossing(left: SNCurve, right: SNCurve, lives: Floats) -> list[str]:
    """Of two neighbours on one side of R = −1, the outer has the smaller cycles at a given peak."""
    on_opposite_sides = left.mean_per_amplitude * right.mean_per_amplitude < 0
    if on_opposite_sides or left.mean_per_amplitude == right.mean_per_amplitude:
        return []
    inner, outer = (left, right) if left.mean_per_amplitude >= 0 else (right, left)
    weaker = _peak(outer, lives) < _peak(inner, lives) * (1 - _ROUNDING)
    if not weaker.any():
        return []
    return [
        f"The R = {outer.ratio:g} curve lies below the R = {inner.ratio:g} curve in peak stress "
        f"at {_span(lives[weaker])} cycles, although its cycles are smaller."
    ]


def _peak(curve: SNCurve, lives: Floats) -> Floats:
    return curve.amplitude(lives) * (1 + abs(curve.mean_per_amplitude))


def _span(lives: Floats) -> str:
    return f"{lives[0]:.3g}" if len(lives) == 1 else f"{lives[0]:.3g} to {lives[-1]:.3g}"
