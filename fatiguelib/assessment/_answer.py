"""The median and the design life of a material under cycles, as an answer to hand over."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from fatiguelib._base.arrays import fraction, number, one_of, positive
from fatiguelib._presentation.statement import NO_MATHS, Statement, about
from fatiguelib.assessment import _cautions as warn
from fatiguelib.assessment import _sentences as say
from fatiguelib.assessment import _units, _unused
from fatiguelib.assessment._assessment import Assessment, every_rule
from fatiguelib.assessment._headline import (
    DEFAULT_RULES,
    leading_rules,
    not_above_median,
)
from fatiguelib.assessment._load_factor import load_factor
from fatiguelib.assessment._weld_limit import WeldLimit
from fatiguelib.damage import MansonHalford, Miner, Rule
from fatiguelib.loading import Cycles, as_one_history
from fatiguelib.materials import Material
from fatiguelib.metals import WeldClass

if TYPE_CHECKING:
    import pandas as pd

_SECONDS_PER_HOUR = 3600


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """The lives and the cautions that `assess` returns.

    Jupyter shows an answer as a short report, and `print` shows its sentences. The headline is in
    `design_life` and `median_life`.

    Parameters
    ----------
    passes, design_passes : dict of str to float
        The median life and the design life by each rule, in passes of the cycles. The design
        lives are NaN for a material that cannot give them, and a caution then says why. A weld
        class has a design curve alone, so both are its design life.
    hours, design_hours : dict of str to float
        The same in hours. Empty unless the history has a clock.
    load_factor, median_load_factor : float or None
        The safety factors on load. With all stresses multiplied by its factor, the headline's
        design life or median life just reaches the required life. None if no life is required.
        For a long history, that life may be up to 0.1% over the required one.
    statement : Statement
        The answer in words, with the cautions, what was read and what was assumed.
    case : Assessment
        The diagram and the life of each cycle, for plots and intervals.
    median_rule, design_rule : str
        The rules that gave `median_life` and `design_life`, as keys of `passes`.
    design_case : Assessment or None
        The same as `case`, on the design curves. None if there is no design life.

    Examples
    --------
    >>> from fatiguelib.assessment import assess
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.strength import PowerLaw
    >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
    >>> round(assess(steel, Cycles.from_amplitude(500, 0, count=4)).passes["Miner"])
    256
    """

    passes: dict[str, float]
    design_passes: dict[str, float]
    hours: dict[str, float]
    design_hours: dict[str, float]
    load_factor: float | None
    median_load_factor: float | None
    statement: Statement
    case: Assessment = field(repr=False)
    median_rule: str = "Miner"
    design_rule: str = "Miner"
    design_case: Assessment | None = field(default=None, repr=False)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of release 0.2 names the headline's rule only in its sentence.
        sentence = state["statement"].answer
        named = [name for name in state["passes"] if sentence.startswith(f"By the {name} rule")]
        rule = named[0] if named else "Miner"
        vars(self).update({"median_rule": rule, "design_rule": rule} | state)

    @property
    def median_life(self) -> float:
        """The headline's median life in passes, by `median_rule`."""
        return self.passes[self.median_rule]

    @property
    def design_life(self) -> float:
        """The headline's design life in passes, by `design_rule`. NaN if there is none."""
        return min(self.design_passes[self.design_rule], self.median_life)

    @property
    def cautions(self) -> list[str]:
        """What to know before trusting the life, in sentences."""
        return list(self.statement.cautions)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the lives by each rule.

        Returns
        -------
        pandas.DataFrame
            A row for each rule, with the design and the median life in passes, and in hours.
        """
        import pandas as pd

        columns = {"design passes": self.design_passes, "median passes": self.passes}
        if self.hours:
            columns |= {"design hours": self.design_hours, "median hours": self.hours}
        lives = pd.DataFrame(columns).rename_axis("rule")
        if _is_weld_class(self.case.material):
            return lives.filter(like="design")
        return lives

    def __repr__(self) -> str:
        return str(self.statement)

    def _repr_html_(self) -> str:
        lives = self.to_frame().dropna(axis="columns", how="all")
        words = lives.apply(lambda column: column.map(about)).replace(about(math.inf), "infinite")
        table = words.reset_index().to_html(border=0, index=False, classes=NO_MATHS)
        return self.statement._repr_html_() + table


def assess(
    material: Material,
    cycles: Cycles,
    *,
    survival: float = 0.95,
    confidence: float | None = 0.95,
    required_passes: float | None = None,
    required_hours: float | None = None,
    pass_hours: float | None = None,
    rule: str | None = None,
    damage_sum: float = 1.0,
    rules: Mapping[str, Rule | str] | None = None,
    diagram: str = "auto",
    **constants: Any,
) -> Answer:
    """Compute the median life and the design life under cycles that repeat until failure.

    The design life is the life on the material's tolerance curves. It allows for the scatter of
    the tests and for their small number, but not for the error of the diagram or the damage rule.

    Parameters
    ----------
    material : Material
        As from `Material.from_tests` or `Material.load`.
    cycles : Cycles
        One pass of the loading, in MPa, as from `rainflow` or `read_cycles`.
    survival, confidence : float
        With `confidence`, at least the share `survival` of specimens outlives the tolerance
        curves. A confidence of None takes the curves and their scatter as exactly known.
    required_passes, required_hours : float, optional
        The life that is needed, as one or the other. It gives the factors on load.
    pass_hours : float, optional
        How long one pass lasts, in place of the history's own clock.
    rule : str, optional
        The rule of the headline, the verdict and the factors on load, in upper or lower case. By
        default they use the shorter of Miner's and Manson-Halford's lives, and Miner's for a weld
        class.
    damage_sum : float
        The Σ n/N at which Miner's rule takes the part to fail.
    rules : mapping of str to Rule, optional
        The rules to run, besides Miner's and those of the headline. By default all that need no
        constant of their own; see `every_rule`.
    diagram : str
        A name that `Material.diagram` takes, or "auto", which chooses:

        - "piecewise-linear" for a material with static strengths.
        - "swt" for a material without them.
        - "none" for a weld class.
    **constants
        Those of the diagram, such as `gamma` or `compressive_mean`. One that the chosen diagram
        does not take gives a caution.

    Returns
    -------
    Answer
        The headline as `design_life` and `median_life`, the lives by each rule, and the cautions.

    Raises
    ------
    ValueError
        If the cycles come from a file of forces or strains, and were not scaled to MPa.

    See Also
    --------
    Assessment.lives : Compute the confidence interval of the median life.
    fatiguelib.materials.Material.design : Make the tolerance curves of the design life.

    Examples
    --------
    >>> from fatiguelib import Material, assess, rainflow, read_history, read_sn_tests
    >>> from fatiguelib.files import bundled_path
    >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests.csv"))
    >>> history = read_history(bundled_path("examples/synthetic_history.csv"))
    >>> answer = assess(Material.from_tests(tests, (620, 480)), rainflow(history, "repeat"))
    >>> answer.design_life < answer.median_life <= answer.passes["Miner"]
    True
    """
    _check(material, cycles)
    cycles = as_one_history(cycles)
    fraction("survival", survival)
    if confidence is not None:
        fraction("confidence", confidence)
    clocked = (
        cycles.counted_from.echoes if pass_hours is None and cycles.counted_from.seconds else ()
    )
    pass_hours = _hours_of_a_pass(cycles, pass_hours)
    required = _required_passes(required_passes, required_hours, pass_hours)
    is_weld_class = _is_weld_class(material)
    known = every_rule(material) if rules is None else rules
    names = leading_rules(rule, is_weld_class, known)
    usable = _usable_rules(known, damage_sum, names)
    leading = {name: usable[name] for name in names}

    case = Assessment(material, cycles, diagram, constants)
    passes = _passes(case, usable)
    cautions = [*_units.of_the_load(case), *_units.of_the_clock(clocked)]
    design: Assessment | None
    try:
        design = case if is_weld_class else _on_design_curves(case, survival, confidence)
        design_passes = dict(passes) if is_weld_class else _passes(design, usable)
    except ValueError as refusal:
        design, design_passes = None, dict.fromkeys(usable, math.nan)
        cautions.append(warn.of_no_design_life(material, confidence, refusal))
    if survival >= 0.5:
        design_passes = not_above_median(design_passes, passes)
    median_rule = min(leading, key=passes.__getitem__)
    design_rule = median_rule if design is None else min(leading, key=design_passes.__getitem__)
    median_life = passes[median_rule]
    lives = say.Lives(median_life, min(design_passes[design_rule], median_life), pass_hours)

    cautions += warn.of_the_case(case)
    cautions += [*say.cautions_on_cycles(cycles), *case._cautions_on_the_life()]
    cautions += warn.of_the_damage_sum(usable["Miner"])
    cautions += _unused.of_rules(rules)
    cautions += _unused.of_the_damage_sum(
        damage_sum, rules, usable["Miner"], [design_rule, median_rule]
    )
    assumed = [*say.diagram(case), *say.counting(cycles), *say.damage_rules(leading)]
    if is_weld_class:
        cautions += _unused.of_a_weld_class(survival, confidence)
    else:
        cautions += say.disagreement(passes, median_rule, DEFAULT_RULES)
    if design is not None and not is_weld_class:
        cautions += warn.of_the_design_life(case, design, lives.median, lives.design, survival)
        assumed.append(say.DESIGN_LIFE)

    by_rules = [say.rule_in_words(name, usable[name]) for name in (design_rule, median_rule)]
    if case._breaking_peak:
        sentence = say.BREAKS_AT_ONCE
    elif is_weld_class:
        sentence = say.life_of_a_weld(lives, by_rules[0])
    else:
        sentence = say.life(lives, by_rules[0], by_rules[1], survival, confidence)
    factor = median_factor = verdict = None
    limit = WeldLimit.of(case) if is_weld_class else None
    if required is not None:
        factor, median_factor = _load_factors(case, design, leading, required, lives)
        if limit:
            factor = median_factor = min(factor, limit.factor)
        judged = median_factor if design is None else factor
        verdict = None if math.isinf(judged) else judged >= 1
        if limit and limit.factor < 1 and not case._breaking_peak:
            sentence += " " + say.beyond_the_weld_class(lives, required, judged)
        else:
            sentence += " " + say.requirement(lives, required, judged, design or case)
        if verdict and required_hours is not None and _units.may_be_in_milliseconds(clocked):
            sentence, verdict = f"{sentence} {say.IF_IN_SECONDS}", None
        cautions += warn.of_a_raised_load(case, judged)
    if limit and not case._breaking_peak:
        cautions += limit.cautions(factor)
    if design is not None and not is_weld_class and not case._breaking_peak:
        cautions.append(say.SHARE_THAT_OUTLASTED)

    read = say.inputs(material, cycles, pass_hours)
    return Answer(
        passes,
        design_passes,
        _in_hours(passes, pass_hours),
        _in_hours(design_passes, pass_hours),
        factor,
        median_factor,
        Statement(sentence, cautions, read, assumed, verdict),
        case,
        median_rule,
        design_rule,
        design,
    )


def _load_factors(
    case: Assessment,
    design: Assessment | None,
    rules: Mapping[str, Rule],
    required: float,
    lives: say.Lives,
) -> tuple[float, float]:
    """The factors on load for the design life, which is never the larger, and the median life."""
    median_factor = load_factor(case, rules, required, lives.median)
    if design is None:
        return math.nan, median_factor
    if design is case:
        return median_factor, median_factor
    return min(load_factor(design, rules, required, lives.design), median_factor), median_factor


def _check(material: object, cycles: object) -> None:
    if not isinstance(material, Material):
        raise TypeError(
            f"material must be a Material, but is a {type(material).__name__}: make one with "
            "Material.from_tests or Material.load"
        )
    if not isinstance(cycles, Cycles):
        raise TypeError(
            f"cycles must be Cycles, but is a {type(cycles).__name__}: count a history with "
            'rainflow(history, residue="repeat")'
        )
    cycles.counted_from.require_stress()


def _is_weld_class(material: Material) -> bool:
    return all(isinstance(curve, WeldClass) for curve in material.curves)


def _on_design_curves(case: Assessment, survival: float, confidence: float | None) -> Assessment:
    return replace(case, material=case.material.design(survival=survival, confidence=confidence))


def _hours_of_a_pass(cycles: Cycles, given: float | None) -> float | None:
    if given is not None:
        return float(positive("pass_hours", number("pass_hours", given)))
    seconds = cycles.counted_from.seconds
    return None if seconds is None else seconds / _SECONDS_PER_HOUR


def _required_passes(
    passes: float | None, hours: float | None, pass_hours: float | None
) -> float | None:
    if passes is not None and hours is not None:
        raise ValueError("give required_passes or required_hours, not both")
    if passes is not None:
        return float(positive("required_passes", number("required_passes", passes)))
    if hours is None:
        return None
    if pass_hours is None:
        raise ValueError(
            "required_hours needs to know how long a pass lasts, but the loading has no clock: "
            "give pass_hours, or required_passes"
        )
    return float(positive("required_hours", number("required_hours", hours))) / pass_hours


def _usable_rules(
    rules: Mapping[str, Rule | str], damage_sum: float, leading: Sequence[str]
) -> dict[str, Rule]:
    named = dict(rules)
    if damage_sum != 1 or "Miner" not in named:
        named["Miner"] = Miner(damage_sum)
    if len(leading) > 1 and not isinstance(named.get("Manson-Halford"), Rule):
        named["Manson-Halford"] = MansonHalford()
    for chosen in leading:
        one_of("rule", chosen, list(named))
        if isinstance(named[chosen], str):
            raise ValueError(f"rule is {chosen!r}, which {named[chosen]}")
        if not isinstance(named[chosen], Rule):
            raise TypeError(f"rules[{chosen!r}] must be a rule such as Miner(), with its brackets")
    return {name: rule for name, rule in named.items() if isinstance(rule, Rule)}


def _passes(case: Assessment, rules: Mapping[str, Rule]) -> dict[str, float]:
    return {name: case._life(rule).passes for name, rule in rules.items()}


def _in_hours(passes: Mapping[str, float], pass_hours: float | None) -> dict[str, float]:
    if pass_hours is None:
        return {}
    return {name: life * pass_hours for name, life in passes.items()}
