"""An argument is used, or the user is told that it was not."""

import inspect

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatiguelib import Material, assess
from fatiguelib.damage import MansonHalford, Miner, calibrate
from fatiguelib.loading import Cycles
from fatiguelib.materials import DIAGRAMS
from fatiguelib.materials._diagrams import _RECIPES
from fatiguelib.metals import WeldClass
from fatiguelib.strength import Goodman, PowerLaw
from tests.invariants.cases import REQUIRED_CONSTANTS, STRENGTH, fitted, rules_of, seeded

# Tension, reversed loading and compression, so that every constant has cycles to act on.
CYCLES = Cycles.from_amplitude([90, 150, 120, 100], [150, 20, -60, -160], [50, 5, 20, 50])
CONSTANTS = {
    "gamma": 0.3,
    "yield_strength": 400,
    "fracture_strength": 1000,
    "compressive_mean": "harmful",
    "interaction": 2.0,
    "tail": 0.1,
    "lives": (1e2, 1e4),
    "ratio": 0.1,
}
ARGUMENTS = {
    "survival": 0.99,
    "confidence": 0.8,
    "required_passes": 1e3,
    "required_hours": 1e3,
    "pass_hours": 3,
    "damage_sum": 0.5,
    "rules": {"Mine": MansonHalford(0.6)},
}
power_laws = st.builds(fitted, st.integers(0, 5), st.just("power"))


def numbers(answer):
    return answer.passes, answer.design_passes, answer.hours, answer.load_factor


def is_told(answer):
    return "not used" in repr(answer)


def test_these_tests_know_every_argument():
    named = set(inspect.signature(assess).parameters)
    assert named - {"material", "cycles", "rule", "diagram", "constants"} == set(ARGUMENTS)
    constants = {name for recipe in _RECIPES.values() for name in recipe.constants}
    assert constants | {"ratio"} == set(CONSTANTS)


@pytest.mark.parametrize("kind", ["auto", *DIAGRAMS])
def test_a_constant_changes_the_life_or_is_named_as_unused(kind):
    material = fitted(0, "power")
    usual = {"diagram": kind, "rules": {}, **REQUIRED_CONSTANTS.get(kind, {})}
    before = assess(material, CYCLES, **usual)
    assert not is_told(before)
    for name, value in CONSTANTS.items():
        if (kind, name) == ("goodman", "compressive_mean"):
            value = "ignored"  # "harmful" is its default
        after = assess(material, CYCLES, **usual | {name: value})
        assert is_told(after) == (after.passes == before.passes), name


@pytest.mark.parametrize("name", ARGUMENTS)
@seeded
@given(power_laws | st.just(Material("weld", [WeldClass(90)])), st.data())
def test_an_argument_changes_the_numbers_or_is_named_as_unused(name, material, data):
    rule = data.draw(st.sampled_from([None, "Miner", "Manson-Halford", "Batsoulas"]))
    usual = {"rule": rule, "pass_hours": 2, "rules": rules_of(material)}
    given_too = {name: ARGUMENTS[name]}
    if name == "rules":
        given_too = {"rules": usual["rules"] | ARGUMENTS["rules"]}
    before, after = (assess(material, CYCLES, **usual | more) for more in ({}, given_too))
    assert is_told(after) == (numbers(after) == numbers(before))


@pytest.mark.parametrize("rule", [None, *rules_of(fitted(0, "power"))])
def test_a_damage_sum_reaches_the_headline_or_says_why_not(rule):
    material = fitted(0, "power")
    options = {"rule": rule, "rules": rules_of(material)}
    before, after = (assess(material, CYCLES, damage_sum=each, **options) for each in (1, 0.99))
    is_unchanged = after.median_life == before.median_life
    assert ("applies only to Miner's rule" in repr(after)) == is_unchanged


def test_a_rule_without_its_brackets_is_not_dropped_in_silence():
    material = fitted(0, "power")
    assert is_told(assess(material, CYCLES, rules={"Mine": MansonHalford}))
    with pytest.raises(TypeError, match="with its brackets"):
        assess(material, CYCLES, rules={"Miner": Miner})


def test_calibrate_says_that_a_scatter_needs_survivors_only():
    programmes = [Cycles.from_extremes([360, 240], [36, 24], [10, low]) for low in (100, 1000)]
    diagram = Goodman(PowerLaw(500, -0.1), STRENGTH)
    with pytest.warns(UserWarning, match="scatter is not used"):
        calibrate(MansonHalford, programmes, [15_000, 70_000], diagram, scatter=0.2)


def test_a_misspelt_constant_is_refused():
    with pytest.raises(ValueError, match="gamma"):
        assess(fitted(0, "power"), CYCLES, gama=0.2)
