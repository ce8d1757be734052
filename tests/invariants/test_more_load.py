"""More load never lengthens a life, and a load that breaks the material has no life past it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatiguelib import Material, assess, rainflow, read_history, read_sn_tests
from fatiguelib.assessment import Assessment
from fatiguelib.loading import Cycles
from fatiguelib.materials import DIAGRAMS
from fatiguelib.strength import PowerLaw, StaticStrength
from tests.invariants.cases import (
    REQUIRED_CONSTANTS,
    STRENGTH,
    fitted,
    loadings,
    materials,
    rules_of,
    seeded,
)

STEEL = Material("steel", [PowerLaw(1000, -0.1, scatter=0.2)], StaticStrength(500, 500))
RULES = list(rules_of(STEEL))
MAY_BEND_BACK = ("harris", "cuntze-decay")
LOWER_LOAD = "gives a shorter life at a lower load"


def at_effort(cycles, effort):
    """The cycles, scaled so that their highest peak is this share of the static strength."""
    return cycles.scaled(effort / STRENGTH.effort(cycles.amplitude, cycles.mean).max())


@pytest.mark.parametrize("kind", DIAGRAMS)
@seeded
@given(materials, loadings, st.booleans())
def test_more_load_never_lengthens_a_life(kind, material, cycles, on_design_curves):
    constants, rules = REQUIRED_CONSTANTS.get(kind, {}), rules_of(material)
    curves = material.design() if on_design_curves else material
    lighter = None
    for effort in (0.45, 0.5, 0.9, 0.99, 1.01):
        load = at_effort(cycles, effort)
        case = Assessment(curves, load, kind, constants)
        passes = np.array([case._life(rule).passes for rule in rules.values()])
        # The other rules may gain a part of the last cycle.
        slack = np.array([name not in ("Miner", "Manson-Halford") for name in rules])
        if lighter is not None and (passes > lighter * 1.001 + slack / cycles.count.sum()).any():
            assert kind in MAY_BEND_BACK
            assert LOWER_LOAD in repr(assess(material, load, diagram=kind, **constants))
        lighter = passes


def test_a_diagram_that_bends_back_says_so():
    material, options = fitted(3, "power"), {"diagram": "cuntze-decay", "interaction": 2.6}
    cycles = Cycles.from_amplitude(48.2, 34)
    lighter, heavier = (assess(material, cycles.scaled(by), **options) for by in (1, 1.03))
    assert heavier.median_life > 2 * lighter.median_life
    assert f"On the median curves, this diagram {LOWER_LOAD}" in repr(heavier)
    assert LOWER_LOAD not in repr(assess(material, cycles.scaled(4), **options))


@pytest.mark.parametrize("kind", DIAGRAMS)
@settings(seeded, max_examples=seeded.max_examples // 2)  # the factors take many trials
@given(materials, loadings, st.sampled_from(RULES), st.sampled_from([1e-3, 0.9]))
def test_a_load_that_breaks_meets_no_requirement(kind, material, cycles, rule, required):
    options = {"diagram": kind, "rule": rule, **REQUIRED_CONSTANTS.get(kind, {})}
    rules = {rule: rules_of(material)[rule]}
    load = at_effort(cycles, 1.05)
    answer = assess(material, load, rules=rules, required_passes=required, **options)
    assert max(answer.passes.values()) <= 1
    assert answer.load_factor <= answer.median_load_factor <= 1 / 1.05
    assert answer.statement.verdict is False
    assert answer.cautions[0].severity == "fatal"


HIDING = {
    "dropped residue": lambda history: rainflow(history, "drop"),
    "matrix": lambda history: rainflow(history, "repeat").matrix(4).to_cycles(),
    "matrix of blocks": lambda history: (
        Cycles(*rainflow(history, "repeat").to_frame().to_numpy().T[:3]).matrix(4).to_cycles()
    ),
    "gate": lambda history: rainflow(history, "repeat").gated(900),
    "dropped in two files": lambda history: Cycles.concatenate(
        [rainflow(history[:2], "drop"), rainflow(history[2:], "drop")]
    ),
}


@pytest.mark.parametrize("step", HIDING)
@seeded
@given(st.integers(501, 700), st.sampled_from([1, -1]), st.integers(0, 300), st.sampled_from(RULES))
def test_no_step_hides_a_peak_that_breaks(step, peak, sign, small_cycles, rule):
    cycles = HIDING[step](sign * np.array([0, peak, 0] + [50, 10] * small_cycles))
    options = {"confidence": None, "required_passes": 0.5, "rule": rule, "rules": rules_of(STEEL)}
    answer = assess(STEEL, cycles, **options)
    assert max(answer.passes.values()) <= 1
    assert answer.statement.verdict is False
    assert answer.load_factor <= answer.median_load_factor <= 500 / peak
    assert any("breaks" in text and text.severity == "fatal" for text in answer.cautions)
    assert assess(STEEL, cycles.scaled(0.5), **options).load_factor <= 1000 / peak


def test_a_narrow_miss_shows_by_how_much():
    cycles = Cycles.from_amplitude(400, 0)
    answer = assess(STEEL, cycles, survival=0.5, confidence=None, required_passes=2.5**10 / 0.9999)
    assert "falls short of the required 9,540 passes by 0.01%" in answer.statement.answer


@seeded
@given(materials, loadings, st.sampled_from([None, *RULES]), st.sampled_from([0.9, 2.5, 1e4]))
def test_the_load_times_its_factor_just_meets_the_requirement(material, cycles, rule, required):
    options = {"rule": rule, "rules": rules_of(material), "required_passes": required}
    factor = assess(material, cycles, **options).load_factor
    allowed = assess(material, cycles.scaled(factor), **options)
    assert allowed.statement.verdict is True
    assert allowed.design_life >= required
    assert allowed.load_factor < 1.001


@pytest.mark.parametrize("required", [2e3, 1e7])
def test_the_quick_search_on_a_long_history_meets_the_requirement_too(required):
    cycles = rainflow(np.random.default_rng(0).normal(30, 45, 1500), "repeat")
    options = {"confidence": None, "rules": {}, "required_passes": required}
    factor = assess(STEEL, cycles, **options).load_factor
    assert 1 <= assess(STEEL, cycles.scaled(factor), **options).design_life / required <= 1.001


def test_a_peak_at_the_start_ends_the_life_there():
    cycles = rainflow([0, 600, 0] + [50, 10] * 1000, "repeat")
    answer = assess(STEEL, cycles, confidence=None, pass_hours=1000)
    second_sample = 1000 / 2002
    assert list(answer.hours.values()) == pytest.approx([second_sample] * 5)


def test_a_failure_as_a_cycle_begins_has_the_time_of_that_cycle():
    # The first cycle takes 1/19 × 0.6 of the strength, and the second has a margin of 0.01.
    weak = Material("weak", [PowerLaw(500, -0.55)], StaticStrength(500, 500))
    cycles = rainflow([0, 200, 0, 400, 400, 400, 495, 480, 0], "repeat")
    answer = assess(weak, cycles, diagram="none")
    assert answer.passes["Broutman-Sahu"] == 0.5  # half of the cycles, which comes before the peak


def test_a_part_of_a_pass_is_not_met_by_putting_the_damage_last():
    late = Cycles.from_amplitude([10, 450], 0, [1e6, 1.81 * (1000 / 450) ** 10])
    answer = assess(STEEL, late, survival=0.5, confidence=None, required_passes=0.9)
    assert answer.passes["Miner"] > 0.99
    assert answer.statement.verdict is False
    assert "Miner's sum is 1.81 for each pass" in repr(answer)
    assert answer.load_factor == pytest.approx((0.9 * 1.81) ** -0.1, rel=1e-4)


@pytest.mark.filterwarnings("ignore::fatiguelib.files.ReadWarning")
def test_real_tests_under_wisperx(outside):
    tests = read_sn_tests(outside / "user-files/ccfatigue_AGG_sample_2022-09.csv")
    material = Material.from_tests(tests, (244.84, 216.68))
    levels = read_history(outside / "snl/wisperx_levels.csv").to_numpy()
    unit_peak = rainflow((levels - 25) / 39, "repeat")
    for rule in (None, "Miner"):
        answer = assess(material, unit_peak.scaled(220), rule=rule, required_passes=0.9)
        assert answer.statement.verdict is False
    compared = "593 passes here, but 3,280 passes with Harris's diagram and 4,680 passes with Kawai"
    assert compared in repr(assess(material, unit_peak.scaled(150)))
