"""The life of a material under cycles, by every rule, with an interval from the fit."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from fatiguelib._base.arrays import Floats, confidence_of, fraction
from fatiguelib._presentation.statement import about, by_severity, fatal, serious
from fatiguelib.assessment import _unused
from fatiguelib.assessment._bins import MOST_EXACT_ROWS, condensed
from fatiguelib.assessment._hidden_extremes import hidden_extremes
from fatiguelib.damage import (
    Batsoulas,
    BroutmanSahu,
    HashinRotem,
    Levels,
    Life,
    MansonHalford,
    MarcoStarkey,
    Miner,
    ResidualStrength,
    Rule,
)
from fatiguelib.loading import Cycles, as_one_history
from fatiguelib.materials import Material, chosen_diagram
from fatiguelib.metals import WeldClass
from fatiguelib.strength import Diagram, Walker, allow_extrapolation

if TYPE_CHECKING:
    import pandas as pd

_LEAST_BINNED_PASSES = 200
_MOST_TIMED_PASSES = 10  # beyond these, the time within the last pass is under 10% of the life
_INTO_A_CYCLE = 1e-6
NOTABLE_SHARE = 0.005  # of the damage; anything less would print as 0%


def every_rule(
    material: Material,
    *,
    manson_exponent: float = 0.4,
    residual_exponent: float | None = None,
    starkey_exponent: float | None = None,
) -> dict[str, Rule | str]:
    """List every damage rule by name. A rule that lacks a constant is listed as a note.

    Parameters
    ----------
    material : Material
        Without static strengths, it rules out the rules that need them.
    manson_exponent : float
        The exponent of `MansonHalford`.
    residual_exponent : float, optional
        ν of `ResidualStrength`.
    starkey_exponent : float, optional
        For `MarcoStarkey`, a level's x is (strength/peak) to this power.

    Returns
    -------
    dict of str to Rule or str
        As `Assessment.lives` takes it.

    Examples
    --------
    >>> from fatiguelib.assessment import every_rule
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.strength import PowerLaw
    >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
    >>> every_rule(steel)["Hashin-Rotem"]
    'needs the static strengths'
    """
    rules: dict[str, Rule | str] = {}
    for rule in (Miner(), MansonHalford(manson_exponent), Batsoulas()):
        rules[rule.name] = rule
    by_strength: dict[str, Rule | str] = {
        BroutmanSahu.name: BroutmanSahu(),
        HashinRotem.name: HashinRotem(),
        ResidualStrength.name: "needs residual_exponent",
        MarcoStarkey.name: "needs starkey_exponent",
    }
    if residual_exponent is not None:
        by_strength[ResidualStrength.name] = ResidualStrength(residual_exponent)
    if starkey_exponent is not None:
        by_strength[MarcoStarkey.name] = MarcoStarkey(
            lambda levels: levels.relative_peak**-starkey_exponent
        )
    if material.strength is None:
        return rules | dict.fromkeys(by_strength, "needs the static strengths")
    return rules | by_strength


@dataclass(frozen=True, eq=False)
class Assessment:
    """Pair a material with the cycles of one pass, to compute lives and their intervals.

    Parameters
    ----------
    material : Material
        The S-N curves, and the static strengths if they are known.
    cycles : Cycles
        One pass, in MPa.
    kind : str
        The name of a constant-life diagram, or "auto", as for `diagram` in `assess`.
    constants : mapping
        The diagram's own constants. Those that are None, or belong to another diagram, are left
        out, and `cautions` names the latter.

    Examples
    --------
    >>> from fatiguelib.assessment import Assessment, every_rule
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.strength import PowerLaw
    >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
    >>> case = Assessment(steel, Cycles.from_amplitude(500, 0, count=4))
    >>> round(case.lives(every_rule(steel)).passes["Miner"])
    256
    >>> case.cautions()[0]
    'Without static strengths, the peaks are not checked against them.'
    """

    material: Material
    cycles: Cycles
    kind: str = "auto"
    constants: Mapping[str, Any] = field(default_factory=dict)

    @cached_property
    def diagram(self) -> Diagram:
        """The constant-life diagram that gives each cycle its life."""
        return self._diagram_of(self.material)

    @cached_property
    def levels(self) -> Levels:
        """The cycles with their lives, as the damage rules take them."""
        with allow_extrapolation():  # `cautions` reports it
            return Levels.from_cycles(self.cycles, self.diagram)

    @cached_property
    def _in_time_order(self) -> Assessment:
        ordered = self.cycles.in_time_order()
        return self if ordered is self.cycles else replace(self, cycles=ordered)

    @cached_property
    def _hidden_extremes(self) -> Cycles | None:
        return hidden_extremes(self.cycles)

    @property
    def _highest_peak(self) -> float:
        """Of the load in MPa, whether or not the cycles still show it."""
        shown = self.cycles.peak.max(initial=0, where=self.cycles.count > 0)
        hidden = self._hidden_extremes
        return float(shown if hidden is None else max(shown, hidden.peak.max()))

    @cached_property
    def _hidden_breaking_peak(self) -> float:
        hidden = self._hidden_extremes
        if hidden is None:
            return 0.0
        with allow_extrapolation():
            breaks = Levels.from_cycles(hidden, self.diagram).fails_at_once
        return float(hidden.peak.max(initial=0, where=breaks))

    @cached_property
    def _breaking_peak(self) -> float:
        """The highest peak that breaks the material at once, in MPa, or 0 if none does."""
        broken = self.levels.fails_at_once & (self.cycles.count > 0)
        return float(self.cycles.peak[broken].max()) if broken.any() else self._hidden_breaking_peak

    def _life(self, rule: Rule) -> Life:
        """The life by a rule, which ends at a breaking peak even if the cycles hide that peak."""
        life = self._life_of_the_rows(rule)
        if not self._hidden_breaking_peak:
            return life
        strength, total = self.diagram.strength, float(self.cycles.count.sum())
        passes = self.cycles.time_to_reach(strength.tension, -strength.compression)
        if math.isinf(passes):  # its time is lost, and the safe guess is the first cycle
            passes = 1 / max(total, 1)
        return Life(min(life.passes, passes), min(life.cycles, max(passes * total, 1)))

    def _life_of_the_rows(self, rule: Rule) -> Life:
        """The life by a rule. One of a few passes ends no later than it does on the clock.

        A rule takes the cycles as they are listed, and `rainflow` lists the largest ones last.
        """
        listed = rule.life(self.levels)
        if listed.passes > _MOST_TIMED_PASSES or self._in_time_order is self:
            return listed
        ordered, strength = self._in_time_order, self.diagram.strength
        in_order = rule.life(ordered.levels)
        share_of_cycles, whole = math.modf(in_order.passes)
        failing = _failing_cycle(ordered.levels, share_of_cycles)
        share_of_time = ordered.cycles.time_of_cycle(failing)
        breaks = self.cycles.time_to_reach(strength.tension, -strength.compression)
        passes = min(listed.passes, in_order.passes, whole + share_of_time, breaks)
        return Life(passes, min(listed.cycles, in_order.cycles))

    def _diagram_of(self, material: Material) -> Diagram:
        return chosen_diagram(material, self.kind, **self.constants)

    @property
    def extrapolated_share(self) -> float:
        """The share of Miner's sum from cycles whose lives lie outside the tested range."""
        damage = self.levels.fraction
        return float(damage @ self.diagram.extrapolated(self.levels.life) / (damage.sum() or 1))

    def cautions(self) -> list[str]:
        """List the cautions about the life. `assess` makes further checks.

        Returns
        -------
        list of str
            Each is a `Caution`, with the fatal ones first.
        """
        found = self._cautions_on_the_life()
        # `assess` refuses the first of these, and mends the second.
        try:
            self.cycles.counted_from.require_stress()
        except ValueError as refusal:
            found.append(fatal(f"{refusal}."))
        if as_one_history(self.cycles) is not self.cycles:
            lost = "The cycles between the joined histories are not counted."
            found.append(serious(f"{lost} To count them, pass as_one_history(cycles)."))
        if not self.material.resamples:
            found.append("The material holds no resampled curves, so the life has no interval.")
        return by_severity(found)

    def _cautions_on_the_life(self) -> list[str]:
        found: list[str] = [*map(serious, self.material.cautions)]
        found += _unused.of_constants(self.material, self.kind, self.constants)
        if self._breaking_peak:
            text = f"A peak of {self._breaking_peak:.4g} MPa breaks the material at once."
            if not self.levels.fails_at_once.any():
                text += " The counted cycles hide that peak, but the load has it."
            remedy = "If that is not expected, check the unit and the scale of the load."
            found.append(fatal(f"{text} {remedy}"))
        elif self.extrapolated_share >= NOTABLE_SHARE:
            found.append(f"{self._extrapolation_in_words()}.")
        is_harmless = not self._breaking_peak and not self.levels.fraction.any()
        if is_harmless and len(self.cycles) == 0:
            found.append(serious("The loading has no cycles, so the life is infinite."))
        elif is_harmless:
            text = "No cycle does any damage by this diagram, so the life is infinite."
            found.append(serious(text))
        if isinstance(self.diagram, Walker) and (self.cycles.maximum <= 0).any():
            found.append(
                "The mean stress correction assumes that fully compressive cycles do no damage."
            )
        if self.material.strength is None:
            found.append("Without static strengths, the peaks are not checked against them.")
        else:
            found += map(_with_plain_numbers, self.diagram.flaws())
        for curve in self.material.curves:
            caution = getattr(curve, "caution", "")
            if caution and caution not in found:
                is_routine = isinstance(curve, WeldClass) and curve.loading == "variable"
                found.append(caution if is_routine else serious(caution))
        return found

    def _extrapolation_in_words(self) -> str:
        shortest, longest = map(about, self.diagram._tested or ())
        return (
            f"{self.extrapolated_share:.0%} of the damage is from lives outside the tested range "
            f"of {shortest} to {longest} cycles"
        )

    def lives(
        self,
        rules: Mapping[str, Rule | str],
        *,
        confidence: float | None = 0.95,
        level: float | None = 0.95,
    ) -> pd.DataFrame:
        """Compute the life by each rule, with the confidence interval of the median life.

        The interval comes from the material's resampled curves. It leaves out the scatter between
        specimens and the errors of the rule and the diagram. For over 400 rows, its ratio to the
        life is found from the cycles in bins.

        Parameters
        ----------
        rules : mapping of str to Rule or str
            The rules by name, as from `every_rule`. A text in a rule's place becomes its `note`.
        confidence : float or None
            The chance that the interval holds, or None for no interval.
        level : float or None
            Another name for `confidence`.

        Returns
        -------
        pandas.DataFrame
            A row for each rule: `passes` and `cycles` to failure, and `lower` and `upper` in passes
            if the material has resamples.
        """
        import pandas as pd

        confidence = confidence_of(confidence, level)
        usable = {name: rule for name, rule in rules.items() if isinstance(rule, Rule)}
        lives = [self._life(rule) for rule in usable.values()]
        table = pd.DataFrame(map(vars, lives), index=list(usable), columns=["passes", "cycles"])
        if confidence is not None and self.material.resamples:
            fraction("confidence", confidence)
            draws = self._resampled_passes(list(usable.values()), table["passes"].to_numpy())
            # Order statistics, since interpolating between infinite lives gives NaN.
            table["lower"] = np.quantile(draws, (1 - confidence) / 2, axis=0, method="lower")
            table["upper"] = np.quantile(draws, (1 + confidence) / 2, axis=0, method="higher")
        table = table.reindex(list(rules)).rename_axis("rule")
        if len(usable) < len(rules):
            table["note"] = ["" if name in usable else rule for name, rule in rules.items()]
        return table

    def _resampled_passes(self, rules: list[Rule], fitted: Floats) -> Floats:
        cycles, broken = self.cycles, self.levels.fails_at_once
        if len(cycles) > MOST_EXACT_ROWS:
            # Bins lose the sequence, which shows in a life of few passes: make the passes short.
            damage = 0 if broken.any() else self.levels.fraction.sum()
            binned = condensed(cycles, broken)
            cycles = Cycles(
                binned.range, binned.mean, binned.count / max(1, _LEAST_BINNED_PASSES * damage)
            )

        def passes(material: Material) -> list[float]:
            levels = Levels.from_cycles(cycles, self._diagram_of(material))
            return [rule.life(levels).passes for rule in rules]

        with allow_extrapolation(), np.errstate(invalid="ignore", divide="ignore"):
            correction = fitted / np.array(passes(self.material))
            draws = np.array([passes(material) for material in self.material.resampled()])
        return draws * np.where(np.isfinite(correction) & (correction > 0), correction, 1)


def _failing_cycle(levels: Levels, share_of_cycles: float) -> float:
    """Count the cycles of the last pass, up to a point inside the cycle that fails.

    A rule of residual strength can fail as a cycle begins, which is not the time of the one before.
    """
    acted = np.cumsum(levels.count)
    at_first_break = acted[levels.fails_at_once & (levels.count > 0)].min(initial=acted[-1])
    return float(min(share_of_cycles * acted[-1] + _INTO_A_CYCLE, at_first_break))


def _with_plain_numbers(flaw: str) -> str:
    """Write the lives and ratios of a diagram's flaw as the rest of the answer does."""
    flaw = re.sub(r"[\d.]+e\+\d+", lambda life: about(float(life[0])), flaw)
    return re.sub(r"\binf\b", "∞", flaw)
