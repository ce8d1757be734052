"""A unit, a clock or a caution travels with the numbers to every place where they are shown."""

import html
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatiguelib import Material, assess, fit_sn, rainflow, read_history
from fatiguelib._presentation import statement
from fatiguelib.assessment import Assessment
from fatiguelib.loading import Cycles
from fatiguelib.materials import DIAGRAMS
from tests.invariants.cases import REQUIRED_CONSTANTS, fitted, loadings, materials, rules_of, seeded

OWN_WORDS = "Plate <b>7</b> cost $5 & was cured at $80."
ORDER = ["fatal", "serious", "routine"]


def graded(cautions):
    return [(str(caution), caution.severity) for caution in cautions]


@pytest.mark.parametrize("kind", DIAGRAMS)
@seeded
@given(materials, loadings, st.data())
def test_each_caution_reaches_each_form(tmp_path_factory, kind, material, cycles, data):
    material = replace(material, source=f"Caution: {OWN_WORDS}")
    rules, constants = rules_of(material), REQUIRED_CONSTANTS.get(kind, {})
    rule = data.draw(st.sampled_from([None, *rules]))
    answer = assess(material, cycles, diagram=kind, rule=rule, rules=rules, **constants)

    assert OWN_WORDS in answer.cautions
    assert OWN_WORDS in answer.case.cautions()
    for caution in answer.cautions:
        assert caution in str(answer)
        assert html.escape(caution) in answer._repr_html_()
    severities = [caution.severity for caution in answer.cautions]
    assert severities == sorted(severities, key=ORDER.index)

    folder = tmp_path_factory.mktemp("answer")
    statement.save(answer.statement, folder)
    for copy in (statement.load(folder), pickle.loads(pickle.dumps(answer.statement))):
        assert graded(copy.cautions) == graded(answer.cautions)


@seeded
@given(materials, loadings)
def test_another_diagram_with_under_half_the_life_is_named(material, cycles):
    def damage(kind):
        return Assessment(material, cycles, kind).levels.fraction.sum()

    for kind in ("piecewise-linear", "swt"):
        answer = assess(material, cycles, diagram=kind)
        worst = max(map(damage, ("piecewise-linear", "harris", "kawai")))
        is_unsafe = worst > 2 * damage(kind) and not answer.case.levels.fails_at_once.any()
        assert ("gives under half the life" in repr(answer)) == is_unsafe


def test_a_fits_notes_and_outliers_reach_the_answer_through_a_saved_material(tmp_path):
    stress = np.repeat([400.0, 340, 290, 250], 3)
    lives = 1e4 * (400 / stress) ** 8 * np.tile([0.9, 1, 1.1], 4)
    lives[4] /= 30
    fit = fit_sn(stress, lives, slope=3)
    free = fit_sn(stress, lives)
    tests = pd.DataFrame({"stress": stress, "cycles": lives, "ratio": -1.0})
    routes = [
        (Material.from_fits("steel", [fit], samples=20), fit.notes[0]),
        (Material.from_tests(tests, measure="amplitude", samples=20, slope=3), fit.notes[0]),
        (Material.from_fits("steel", [free], samples=20), "is an outlier"),
        (Material.from_tests(tests, measure="amplitude", samples=20), "is an outlier"),
    ]
    for material, words in routes:
        loaded = Material.load(material.save_new(tmp_path / "steel.json"))
        assert repr(assess(loaded, Cycles.from_amplitude(300, 0))).count(words) == 1


@pytest.mark.parametrize(("heading", "hours"), [("time (s)", 1 / 3600), ("time (h)", 1)])
def test_the_clock_reaches_the_hours_of_every_rule(tmp_path, heading, hours):
    path = tmp_path / "road.csv"
    rows = [f"{time},{200 * (-1) ** time}" for time in range(100)]
    path.write_text("\n".join([f"{heading},stress (MPa)", *rows]))
    answer = assess(fitted(0, "power"), rainflow(read_history(path), "repeat"))
    table = answer.to_frame()
    for which in ("design", "median"):
        per_pass = table[f"{which} hours"] / table[f"{which} passes"]
        assert per_pass.to_numpy() == pytest.approx(100 * hours, rel=0.011)
    assert "hours" in answer.statement.answer


def test_a_force_is_never_taken_for_a_stress_in_silence(tmp_path):
    path = tmp_path / "rig.csv"
    path.write_text("force (kN)\n" + "2\n-2\n" * 20)
    cycles, material = rainflow(read_history(path), "repeat"), fitted(0, "power")
    with pytest.raises(ValueError, match="kN"):
        assess(material, cycles)
    case = Assessment(material, cycles)
    with pytest.warns(UserWarning, match="is in kN"):
        case.lives(rules_of(material), confidence=None)
    assert case.cautions()[0].severity == "fatal"
    assert "is in kN" in case.cautions()[0]


def test_an_assessment_says_that_it_misses_the_cycles_between_histories():
    parts = [rainflow([0, 10, 0], "repeat"), rainflow([200, 210, 200], "repeat")]
    material, joined = fitted(0, "power"), Cycles.concatenate(parts)
    assert "between the joined histories" in Assessment(material, joined).cautions()[0]
    assert "between the joined" not in str(assess(material, joined).case.cautions())


@pytest.mark.parametrize("rule", ["Miner", "Manson-Halford", "Broutman-Sahu"])
def test_a_rule_may_be_named_in_any_case(rule):
    answer = assess(fitted(0, "power"), Cycles(300, 0, 1), rule=rule.lower())
    assert answer.design_rule == answer.median_rule == rule
