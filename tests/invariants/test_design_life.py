"""A design life is never above the median life."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatiguelib import Material, assess, rainflow, read_history
from fatiguelib.files import bundled_path
from fatiguelib.loading import Cycles
from fatiguelib.materials import DIAGRAMS
from fatiguelib.strength import allow_extrapolation
from tests.invariants.cases import REQUIRED_CONSTANTS, fitted, loadings, materials, rules_of, seeded

AMPLITUDES, MEANS = np.meshgrid(np.geomspace(2, 500, 15), np.linspace(-470, 610, 19))


@pytest.fixture(scope="module")
def example():
    return Material.load(bundled_path("examples/synthetic_material.json"))


def lives(material, kind):
    with allow_extrapolation():
        return material.diagram(kind, **REQUIRED_CONSTANTS.get(kind, {})).life(AMPLITUDES, MEANS)


@pytest.mark.parametrize("kind", DIAGRAMS)
@seeded
@given(materials, st.sampled_from([0.5, 0.95]), st.sampled_from([None, 0.5, 0.95]))
def test_no_cycle_lasts_longer_on_the_design_curves(kind, material, survival, confidence):
    design = material.design(survival=survival, confidence=confidence)
    # A tolerance curve is a table that ends at 1e20 cycles. Beyond it, only `assess` checks.
    assert (np.minimum(lives(design, kind), 1e20) <= lives(material, kind) * (1 + 1e-6)).all()


@pytest.mark.parametrize("kind", DIAGRAMS)
@seeded
@given(materials, loadings)
def test_no_rule_gives_a_design_life_above_its_median(kind, material, cycles):
    rules, constants = rules_of(material), REQUIRED_CONSTANTS.get(kind, {})
    answer = assess(material, cycles, diagram=kind, rules=rules, pass_hours=2, **constants)
    for name in rules:
        assert answer.design_passes[name] <= answer.passes[name]
        assert answer.design_hours[name] <= answer.hours[name]
    for headline, by_rule in (
        (answer.median_life, answer.passes),
        (answer.design_life, answer.design_passes),
    ):
        assert headline == min(by_rule["Miner"], by_rule["Manson-Halford"])


@seeded
@given(materials, loadings, st.sampled_from([0.2, 0.5, 0.9]), st.sampled_from([0.9, 1e4]))
def test_the_headline_and_its_factor_hold_at_any_survival(material, cycles, survival, required):
    answer = assess(material, cycles, survival=survival, required_passes=required)
    assert answer.design_life <= answer.median_life
    assert answer.load_factor <= answer.median_load_factor


def test_harris_far_from_the_tested_ratios(example):
    answer = assess(example, Cycles.from_amplitude(30, -290), diagram="harris")
    assert answer.median_life == pytest.approx(66_500, rel=1e-3)
    assert answer.design_life < 0.7 * answer.median_life


def test_cuntzes_decay_form_where_its_lines_cross():
    material = fitted(2, "semi-log")
    design = material.design(confidence=None)
    assert (lives(design, "cuntze-decay") <= lives(material, "cuntze-decay")).all()


@pytest.mark.parametrize("scale", [3, 3.5])
def test_broutman_and_sahu_near_the_static_strength(example, scale):
    history = read_history(bundled_path("examples/synthetic_history.csv"))
    answer = assess(example, rainflow(history * scale, "repeat"), rule="Broutman-Sahu")
    assert answer.design_life <= answer.median_life
