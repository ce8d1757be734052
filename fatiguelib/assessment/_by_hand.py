"""A life written out as a short table of cycles, from which a checker can compute it again."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Floats
from fatiguelib._presentation.calculation import CalculationStep
from fatiguelib._presentation.statement import about
from fatiguelib.assessment import _corrections, _formulas
from fatiguelib.assessment._answer import Answer
from fatiguelib.composites import MODES, Lamina, LaminateLife, ModeDamage
from fatiguelib.damage import Levels, MansonHalford, Miner, Rule
from fatiguelib.loading import Cycles
from fatiguelib.materials import Material
from fatiguelib.metals import WeldClass
from fatiguelib.strength import Diagram, Harris, SNCurve, allow_extrapolation

_MOST_ROWS = 20
_LEFT_OUT = 0.002  # the share of the damage in the longest-lived cycles, which get no row
_OWN_ROW = 0.1  # the share of the damage from which a cycle is never grouped
_FEWEST_STEPS = 50
_AGREES = 1.05
_CYCLE_HEADINGS = ["σa (MPa)", "σm (MPa)", "Cycles in the group", "n", "N (cycles)", "n/N"]
_GROUPS = (
    "Cycles of similar life form a group, and one of its cycles, with the amplitude σa and the "
    "mean σm, stands for the group. n is the number of these cycles that has the same Σ n/N as the "
    "whole group in one pass. Cycles that together do under 0.2% of the damage are left out."
)
_EXPONENTS = {
    "Batsoulas": "q = ln N and m = 1",
    "Hashin-Rotem": "q = 1 − peak/strength and m = 1",
    "Broutman-Sahu": "q = 1 and m = 1 − peak/strength",
}
_CURVES_OF_A_DIAGRAM = ("curve", "tension_curve", "compression_curve")
_STRESS_OF_MODE = dict(zip(MODES, 2 * ["fibre"] + 2 * ["transverse"] + ["shear"], strict=True))


class _Groups(NamedTuple):
    rows: NDArray[np.intp]  # the cycle that stands for each group
    counted: Floats
    equivalent: Floats


def life_by_hand(
    answer: Answer, rules: Mapping[str, Rule | str], one_pass: str = ""
) -> list[CalculationStep]:
    """Write out the design life of an answer, so that a checker can compute it again.

    The steps define a pass, and give the S-N curves, the mean-stress correction, the counted
    cycles in at most 20 groups, and the damage rule of the headline. If the material has no design
    curves, the median life is written out.

    Parameters
    ----------
    answer : Answer
        The result of `assess`.
    rules : mapping of str to Rule or str
        The rules that `assess` ran, as from `every_rule`.
    one_pass : str, optional
        A sentence that says what one pass consists of.

    Returns
    -------
    list of CalculationStep
        Formulas and tables in plain text, with stresses in MPa.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.assessment import assess, every_rule, life_by_hand
    >>> from fatiguelib.strength import PowerLaw
    >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
    >>> answer = assess(steel, Cycles.from_amplitude(500, 0, count=4), rule="Miner")
    >>> life_by_hand(answer, every_rule(steel))[-1].table[1]
    ['1', '500', '0', '4', '4', '1024', '0.003906']
    """
    case, kind, name, passes = answer.case, "median", answer.median_rule, answer.median_life
    designs = None
    if answer.design_case is not None:
        case, kind, name = answer.design_case, "design", answer.design_rule
        passes, designs = answer.design_life, curves_by_name(case.material, case.diagram)
    rule, levels = rules[name], case.levels
    if not isinstance(rule, Rule):
        raise ValueError(f"rules must hold the rule {name}, but says that it {rule}")

    title, lives = f"The {kind} life by the {name} rule", []
    broken = np.flatnonzero(levels.fails_at_once & (levels.count > 0))
    if len(broken):
        cycle = f"σa = {case.cycles.amplitude[broken[0]]:.5g} MPa and "
        cycle += f"σm = {case.cycles.mean[broken[0]]:.5g} MPa"
        text = f"The cycle with {cycle} breaks the material at once. The part fails in pass 1."
        damage = CalculationStep(title, [text])
    elif case._breaking_peak:
        text = (
            f"The loading has a peak of {case._breaking_peak:.5g} MPa, which the counted cycles "
            "hide. It breaks the material at once. The part fails in pass 1."
        )
        damage = CalculationStep(title, [text])
    elif math.isinf(passes):
        damage = CalculationStep(title, ["No cycle does any damage, so the life is infinite."])
    else:
        groups = _grouped(levels.count, levels.life, _weights(rule, levels))
        chosen = levels[groups.rows]
        short = Levels(groups.equivalent, chosen.life, chosen.peak, chosen.strength)
        lives = short.life.tolist()
        cells = _cycle_cells(case.cycles, levels.life, groups)
        table = [["Row", *_CYCLE_HEADINGS]]
        table += [[str(number), *row] for number, row in enumerate(cells, 1)]
        source = f"N is the life on the {kind} curves, with the mean-stress correction above."
        damage = CalculationStep(title, [f"{_GROUPS} {source}"], table)
        add_up = _add_up_linearly if isinstance(rule, Miner) else _add_up_in_order
        damage = add_up(damage, rule, short, passes)

    if life_ratio := getattr(case.diagram, "life_ratio", None):  # the median curves are read too
        lives += [life / life_ratio for life in lives]
    medians = curves_by_name(answer.case.material, answer.case.diagram)
    tested, formulas = _formulas.curve_formulas(medians, designs, lives)
    # Harris's constants take the place of the curves that they were fitted to.
    curves = [tested] if isinstance(case.diagram, Harris) else [tested, formulas]
    return [
        _pass_step(one_pass, case.cycles),
        *curves,
        _corrections.mean_stress_formulas(case.diagram, case.material.strength, kind),
        damage,
    ]


def curves_by_name(
    material: Material | Lamina, diagram: Diagram | None = None
) -> dict[str, SNCurve]:
    """Name each S-N curve of a material or a lamina, for a table or a plot.

    Parameters
    ----------
    material : Material or Lamina
        The owner of the curves.
    diagram : Diagram, optional
        A diagram of the material. Curves that it does not use are left out.

    Returns
    -------
    dict of str to SNCurve
        The name has the stress ratio, and for a lamina the failure mode or the stress. A weld
        class is named by its standard and its detail category.

    Examples
    --------
    >>> from fatiguelib.assessment import curves_by_name
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.strength import PowerLaw
    >>> list(curves_by_name(Material("steel", [PowerLaw(1000, -0.1)])))
    ['R = -1']
    """
    if isinstance(material, Material):
        named = [("", curve) for curve in material.curves]
    else:
        named = [(f"{mode}, ", curve) for mode, curve in material.curves.items()]
        for stress, curves in material.further_curves.items():
            named += [(f"{stress}, ", curve) for curve in curves]
    if used := _ratios_used(diagram):
        named = [(start, curve) for start, curve in named if curve.ratio in used]
    if len(named) == 1 and isinstance(weld := named[0][1], WeldClass):
        return {f"EN 1993-1-9, category {weld.category:g}": weld}
    return {f"{start}R = {curve.ratio:g}".replace("inf", "∞"): curve for start, curve in named}


def _ratios_used(diagram: Diagram | None) -> set[float]:
    """The ratios of a diagram's one curve, or two master curves. Empty if it uses every curve."""
    curves = [getattr(diagram, name, None) for name in _CURVES_OF_A_DIAGRAM]
    return {curve.ratio for curve in curves if curve is not None}


def _pass_step(one_pass: str, cycles: Cycles | None = None) -> CalculationStep:
    text = f"A pass is the unit of loading that repeats until the part fails. {one_pass}".strip()
    if cycles is not None:
        text += f" One pass has {cycles.count.sum():,.10g} cycles."
    return CalculationStep("The definition of a pass", [text])


def _weights(rule: Rule, levels: Levels) -> Floats:
    """Weigh each cycle by n/N over the rule's exponent: a small cycle can count for much."""
    with np.errstate(all="ignore"):
        exponents = np.asarray(rule.exponents(levels), dtype=float)
        return np.where(levels.fraction > 0, levels.fraction / exponents, 0)


def _grouped(count: Floats, life: Floats, weights: Floats, kinds: ArrayLike = 0) -> _Groups:
    """Group cycles of one kind by bands of life, in the order in which they act on average."""
    damage = count / life
    share = np.maximum(damage / damage.sum(), weights / weights.sum())
    longest_first = np.argsort(-life, kind="stable")
    kept = np.sort(longest_first[np.cumsum(share[longest_first]) > _LEFT_OUT])
    kept = kept[damage[kept] > 0]

    labels, decades = np.arange(len(kept)), 0.25
    own_row = np.where(share > _OWN_ROW, np.arange(len(life)), -1)
    while labels.max() >= _MOST_ROWS and decades < 1000:
        keys = np.broadcast_arrays(np.floor(np.log10(life) / decades), own_row, kinds)
        labels = np.unique(np.array(keys)[:, kept], axis=1, return_inverse=True)[1].ravel()
        decades *= math.sqrt(2)

    found = []
    for label in range(labels.max() + 1):
        members = kept[labels == label]
        log_life = np.log(life[members])
        middle = np.average(log_life, weights=damage[members])
        row = members[np.argmin(np.abs(log_life - middle))]
        place = np.average(members, weights=damage[members])
        found.append((place, row, count[members].sum(), damage[members].sum() * life[row]))
    _, rows, counted, equivalent = np.array(sorted(found)).T
    return _Groups(rows.astype(np.intp), counted, equivalent)


def _cycle_cells(cycles: Cycles, life: Floats, groups: _Groups) -> list[list[str]]:
    cells = []
    for row, counted, equivalent in zip(*groups, strict=True):
        numbers = (cycles.amplitude[row], cycles.mean[row] + 0, counted, equivalent, life[row])
        cells.append([*map(_digits, numbers), _digits(equivalent / life[row], 4)])
    return cells


def _digits(number: float, digits: int = 5) -> str:
    return f"{number:.{digits}g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def _add_up_linearly(
    step: CalculationStep, rule: Rule, short: Levels, passes: float
) -> CalculationStep:
    at_failure, total = getattr(rule, "damage_sum", 1), short.fraction.sum()
    found = at_failure / total
    result = (
        f"One pass does the damage D = Σ n/N = {_digits(total, 4)}. The part fails at a sum of "
        f"{at_failure:g}, so the life from this table is {at_failure:g}/D = {about(found)} passes."
    )
    return replace(step, result=result + _comparison(math.floor(found), math.ceil(found), passes))


def _add_up_in_order(
    step: CalculationStep, rule: Rule, short: Levels, passes: float
) -> CalculationStep:
    """Take several passes in each run through the table, so that about 100 runs reach failure."""
    most = max(passes / _FEWEST_STEPS, 1)
    power = 10.0 ** math.floor(math.log10(most))
    at_once = max(power * digit for digit in (1, 2, 5) if digit == 1 or power * digit <= most)
    run = Levels(short.count * at_once, short.life, short.peak, short.strength)
    survived = max(math.ceil(rule.life(run).passes) - 1, 0)

    columns = {}
    if isinstance(rule, MansonHalford):
        carried = f"D^((N₁/N₂)^{rule.exponent:g})"
    else:
        exponents = _EXPONENTS.get(rule.name, "the exponent q and the margin m of the table")
        carried = f"(D^(1/q₁) × m₁/m₂)^q₂, with {exponents}"
        columns = {"q": rule.exponents(run), "m": rule.margins(run)}
    columns["D in run 1"] = rule.path(run)
    if 1 < survived < 10 * _FEWEST_STEPS:
        columns[f"D in run {survived}"] = rule.path(Levels.concatenate([run] * survived))[
            -len(run) :
        ]
    table = [[*step.table[0], *columns]]
    values = np.broadcast_arrays(*columns.values())
    for row, *numbers in zip(step.table[1:], *values, strict=True):
        table.append([*row, *(_digits(number, 7) for number in numbers)])

    method = (
        "This rule depends on the order of the cycles. Start with the damage D = 0, and run "
        f"through the rows in order, again and again. One run stands for k = {about(at_once)} "
        f"{'pass' if at_once == 1 else 'passes'}. When you go from a row (1) to the next row (2), "
        f"first replace D by {carried}. Then add k × n/N of the new row. The part fails when D "
        "reaches 1. The last columns give D after each row."
    )
    shortest, longest = survived * at_once, (survived + 1) * at_once
    result = (
        f"D reaches 1 in run {survived + 1}, so the life from this table is between "
        f"{about(shortest)} and {about(longest)} passes.{_comparison(shortest, longest, passes)}"
    )
    return CalculationStep(step.title, [*step.text, method], table, result)


def _comparison(shortest: float, longest: float, passes: float) -> str:
    text = f" The answer, which uses every counted cycle, is {about(passes)} passes."
    if not shortest / _AGREES <= passes <= longest * _AGREES:
        text += (
            " The table is too short to come closer, because its groups lose the order of the "
            "cycles. Check the answer with the full list of counted cycles."
        )
    return text


def first_ply_by_hand(
    lamina: Lamina,
    life: LaminateLife,
    counted: ModeDamage,
    *,
    design: Lamina | None = None,
    feasible_damage: float = 1.0,
    split: bool = False,
    one_pass: str = "",
) -> list[CalculationStep]:
    """Write out the life to first-ply failure, so that a checker can compute it again.

    Parameters
    ----------
    lamina : Lamina
        The ply's material, with its median curves.
    life : LaminateLife
        The result of `laminate_life`.
    counted : ModeDamage
        The result of `mode_damage` for `life.stresses`.
    design : Lamina, optional
        The lamina that the life was computed with, if that is a quantile of `lamina`.
    feasible_damage : float
        The damage sum at which a ply fails.
    split : bool
        Whether tension and compression were counted apart.
    one_pass : str, optional
        A sentence that says what one pass consists of.

    Returns
    -------
    list of CalculationStep
        Formulas and tables in plain text, with stresses in MPa.

    Examples
    --------
    >>> from fatiguelib.assessment import first_ply_by_hand
    >>> from fatiguelib.composites import Laminate, laminate_life, mode_damage
    >>> from fatiguelib.materials import read_lamina
    >>> ply = read_lamina("optimat_ud")
    >>> life = laminate_life(Laminate("[0/90]s", ply.elasticity, 0.25), ply, [0, 50, 0])
    >>> first_ply_by_hand(ply, life, mode_damage(ply, *life.stresses, split=False))[-1].title
    'The life of the first ply'
    """
    title, lives = "The life of the first ply", []
    if life.passes == 0:
        text = f"The static reserve factor is {life.static_reserve_factor:.3g}, so ply {life.ply}"
        damage = CalculationStep(title, [f"{text} breaks at once."])
    elif not counted.total:
        damage = CalculationStep(title, ["No cycle does any damage, so the life is infinite."])
    else:
        cycles = Cycles.concatenate([counted.cycles[mode] for mode in MODES])
        each_life = np.concatenate([counted.lives[mode] for mode in MODES])
        modes = np.repeat(np.arange(len(MODES)), [len(counted.cycles[mode]) for mode in MODES])
        groups = _grouped(cycles.count, each_life, cycles.count / each_life, modes)
        table = [["Mode", "f", *_CYCLE_HEADINGS]]
        for row, cells in zip(groups.rows, _cycle_cells(cycles, each_life, groups), strict=True):
            mode, cycle = MODES[modes[row]], (cycles.amplitude[row], cycles.mean[row])
            raised = "1" if split else _raised_by(design or lamina, mode, *cycle, each_life[row])
            table.append([mode, raised, *cells])
        lives = each_life[groups.rows].tolist()
        source = (
            f"These are the cycles of ply {life.ply}, at {life.angle:g}°, from classical laminate "
            "theory and rainflow counting. N is the life of the cycle (f × σa, f × σm) on the "
            f"{'median' if design is None else 'design'} curves."
        )
        damage = CalculationStep(title, [f"{source} {_GROUPS}"], table)
        short = Levels(groups.equivalent, each_life[groups.rows])
        damage = _add_up_linearly(damage, Miner(feasible_damage), short, life.passes)

    designs = None if design is None else curves_by_name(design)
    return [
        _pass_step(one_pass),
        *_formulas.curve_formulas(curves_by_name(lamina), designs, lives),
        _corrections.ply_mean_stress_formulas(lamina.criterion.interaction, split),
        damage,
    ]


def _raised_by(lamina: Lamina, mode: str, amplitude: float, mean: float, life: float) -> str:
    """Find the factor by which the ply's other stresses have raised a cycle."""
    try:
        diagram = lamina.diagram(_STRESS_OF_MODE[mode])  # type: ignore[arg-type]
    except ValueError:  # the stress has a curve for one sign only
        return "not known"
    with allow_extrapolation():
        allowed = diagram.compute_amplitude_on_ray(np.array([mean / amplitude]), np.array([life]))
    return _digits(allowed[0] / amplitude)
