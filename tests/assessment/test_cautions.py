"""Each choice that can make a life too long is said, with its size from a closed form."""

import math

import numpy as np
import pandas as pd
import pytest

from fatiguelib import Material, assess, rainflow
from fatiguelib.assessment import (
    Statement,
    in_service,
    laminate_statement,
    staircase_tests,
    with_staircase,
)
from fatiguelib.composites import Laminate, laminate_life
from fatiguelib.files import Echo
from fatiguelib.loading import Cycles, RainflowCounter
from fatiguelib.materials import read_lamina
from fatiguelib.strength import Knee, PowerLaw, StaticStrength, fit_staircase

WELD = Material("weld", [PowerLaw(1e4, -1 / 3, "range", 0, scatter=0.2)])
STEEL = Material("steel", [PowerLaw(1000, -0.2, scatter=0.2)], StaticStrength(900, 900))
REVERSED = Cycles.from_amplitude(100, 0)


def said(material, cycles, **options):
    return repr(assess(material, cycles, confidence=None, **options))


def test_credit_for_an_untested_mean_is_given_as_a_factor():
    # From R = 0 to R = -1, Smith, Watson and Topper's stress falls by √2, and (√2)³ is 2.83.
    assert "makes the life 2.83 times as long" in said(WELD, REVERSED)
    assert "makes the life infinite" in said(WELD, REVERSED.shifted(-150))
    assert "credit" not in said(WELD, REVERSED, diagram="none")
    assert "credit" not in said(WELD, REVERSED.shifted(100))
    assert "credit" not in said(STEEL, REVERSED.shifted(-150))


def test_a_diagram_that_contradicts_other_tests_says_so():
    def material(ratio, coefficient):
        other = PowerLaw(coefficient, -0.2, ratio=ratio, tested=(1e4, 1e6))
        return Material("made up", [STEEL.curves[0], other])

    assert "a test at R = 0 32 times its life" in said(material(0, 500 / 2**0.5), REVERSED)
    assert "a test at R = 10 no damage" in said(material(10, 500), REVERSED)
    assert "uses only" not in said(material(0, 1000 / 2**0.5), REVERSED)


def test_a_gate_that_may_drop_damage_is_a_caution():
    history = [-100, 100, *[-49.9, 49.9] * 96, -100]  # 96 small cycles do 3 times the large one's
    gated = rainflow(history, "repeat", gate=100)
    assert "dropped 96 cycles of a pass, which may do up to 75%" in said(STEEL, gated)
    assert "dropped 288 cycles" in said(STEEL, in_service([gated], [3]))
    assert "dropped every cycle" in said(STEEL, gated.gated(500))
    noisy = rainflow([-100, 100, *[-1, 1] * 96, -100], "repeat", gate=5)
    assert "gate" not in said(STEEL, noisy)


@pytest.mark.parametrize("seed", range(5))
def test_the_gate_accounts_for_every_cycle(seed):
    history = np.random.default_rng(seed).normal(0, 10, 300)
    counter = RainflowCounter(gate=12)
    parts = [counter.feed(chunk) for chunk in np.array_split(history, 4)]
    for cycles in (rainflow(history, gate=12), Cycles.concatenate([*parts, counter.finish()])):
        assert cycles.count.sum() + cycles.counted_from.gated == rainflow(history).count.sum()


def test_a_damage_sum_is_never_silent():
    assert said(STEEL, REVERSED, damage_sum=0.3).startswith(
        "By the Miner rule with a damage sum of 0.3,"
    )
    assert "above 1" in said(STEEL, REVERSED, damage_sum=3, rule="Miner")
    assert "not in this life" in said(STEEL, REVERSED, damage_sum=0.3, rule="Manson-Halford")


def test_a_raised_load_has_its_own_cautions():
    text = said(STEEL, REVERSED, survival=0.5, required_passes=1e5 / 32)
    assert "the peak is 200 MPa." in text and "no margin for the damage rule" in text
    assert "half of the specimens or more" in text
    assert "raised" not in said(STEEL, REVERSED, required_passes=1e9)


def test_no_damage_at_any_load_meets_no_requirement():
    answer = assess(WELD, Cycles.from_extremes(-100, -700), required_passes=10, confidence=None)
    assert answer.load_factor == math.inf
    assert "cannot judge" in answer.statement.answer


def test_cycles_under_a_fatigue_limit_among_larger_ones_are_a_caution():
    def material(second_slope):
        return Material("steel", [Knee(200, 1e6, 5, second_slope)], STEEL.strength)

    spectrum = Cycles.from_amplitude([250, 150], 0)
    assert "under the fatigue limit" in said(material("cut-off"), spectrum)
    assert "under the fatigue limit" not in said(material("haibach"), spectrum)
    assert "under the fatigue limit" not in said(material("cut-off"), spectrum[1:])


def test_tests_that_hardly_fix_a_curve_say_so_with_every_life():
    tests = pd.DataFrame({"stress": [310, 310, 300, 300, 290], "cycles": [1, 4, 2, 5, 3]})
    tests["cycles"] *= 1e6
    with pytest.warns(UserWarning, match="too narrow"):
        material = Material.from_tests(tests, measure="amplitude", ratio=-1, samples=100)
    assert "too narrow" in repr(assess(material, REVERSED))


def test_a_laminates_answer_says_that_its_lives_are_medians():
    ply = read_lamina("optimat_ud")
    laminate = Laminate("[0/90]s", ply.elasticity, 0.25)
    case = (
        laminate,
        ply,
        Echo("made up", "text", "", {}),
        laminate_life(laminate, ply, [5, 50]),
        None,
    )
    assert "median lives" in laminate_statement(*case, required_passes=1).answer
    safer = laminate_statement(*case, required_passes=1, failure_probability=0.05)
    assert "95% survival" in safer.answer


def test_a_staircase_names_its_measure_life_and_ratio():
    series = pd.DataFrame({"stress": [100, 110] * 8, "runout": [True, False] * 8, "ratio": 0.1})
    series["cycles"] = [2e6, 9e5] * 8
    answer = with_staircase(Statement(""), fit_staircase(series), series, "range").answer
    assert "stress range that is borne for 2,000,000 cycles at R = 0.1 is 105 MPa" in answer
    with pytest.raises(ValueError, match="one stress ratio"):
        staircase_tests(series.assign(ratio=[0.1] * 8 + [-1] * 8), "range")
    with pytest.raises(ValueError, match="every test is at a higher stress"):
        staircase_tests(series, "range", top=50)
