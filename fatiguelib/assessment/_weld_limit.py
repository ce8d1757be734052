"""The highest stresses for which a weld class holds: those at which the steel does not yield."""

import math
from typing import NamedTuple

from fatiguelib._presentation.statement import about, fatal, serious
from fatiguelib.assessment._assessment import Assessment

_RANGE_PER_YIELD = 1.5  # EN 1993-1-9 allows no larger range of direct stress
_MILDEST_STEEL, _USUAL_STEEL, _STRONGEST_STEEL = 235, 355, 700  # yield strengths in MPa
_ROUNDING = 1e-12


class WeldLimit(NamedTuple):
    """The yield strength that a load needs, and the most that the steel can have, in MPa."""

    needed: float
    highest: float

    @classmethod
    def of(cls, case: Assessment) -> "WeldLimit":
        acts = case.cycles.count > 0
        by_range = case.cycles.range.max(initial=0, where=acts) / _RANGE_PER_YIELD
        hidden = case._hidden_extremes
        if hidden is not None:
            by_range = max(by_range, hidden.range.max() / _RANGE_PER_YIELD)
        strength = case.material.strength
        highest = _STRONGEST_STEEL if strength is None else strength.tension
        return cls(float(max(case._highest_peak, by_range)), highest)

    @property
    def factor(self) -> float:
        """The largest factor on load within the limit."""
        factor = self.highest / self.needed if self.needed else math.inf
        inside = factor * (1 - _ROUNDING)  # so that the load times the factor is within it too
        return max(inside, 1.0) if factor >= 1 else inside

    def cautions(self, load_factor: float | None) -> list[str]:
        found: list[str] = []
        needs = (
            "The weld class holds only if no peak exceeds the yield strength, and no range exceeds "
            f"1.5 times that. This load needs a yield strength of {about(self.needed)} MPa"
        )
        if self.factor < 1:
            most = f"the steel is taken to have at most {about(self.highest)} MPa"
            return [fatal(f"{needs}, but {most}. Check the unit and the scale of the load.")]
        if self.needed > _MILDEST_STEEL:
            found.append(serious(f"{needs}.") if self.needed > _USUAL_STEEL else f"{needs}.")
        raised = self.needed * (load_factor or 0)
        if raised > max(self.needed, _MILDEST_STEEL):
            found.append(
                f"The factor on load needs a yield strength of {about(raised)} MPa or more."
            )
        return found
