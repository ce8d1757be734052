"""What must always be true of a life, on the routes for metals."""

import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatiguelib import Material, assess, metals, rainflow
from fatiguelib.loading import Cycles, RainflowCounter
from fatiguelib.strength import Goodman, StaticStrength

STRENGTH = StaticStrength(600, 500)
PART = Material("part", [metals.part_curve(450, 200)], STRENGTH)
DIAGRAMS = {
    "compression ignored": Goodman(PART.curves[0], STRENGTH, compressive_mean="ignored"),
    "soderberg": PART.diagram("soderberg", yield_strength=400),
    "morrow": PART.diagram("morrow", fracture_strength=900),
    "walker": PART.diagram("walker", gamma=0.6),
} | {kind: PART.diagram(kind) for kind in ("goodman", "gerber", "swt", "piecewise-linear", "none")}
STEEL = metals.StrainLife(203_000, 915, -0.095, 0.26, -0.47)
RAISES = st.floats(1.01, 3)
GROWTHS = st.builds(
    metals.CrackGrowth,
    st.builds(metals.Paris, st.just(1e-11), st.sampled_from([2.5, 3, 4]), st.sampled_from([0, 5])),
    st.sampled_from([metals.SmallCrack(1.12), metals.CentreCrack(80), metals.EdgeCrack(50)]),
    st.sampled_from([30, 90]),
    compression=st.sampled_from(["counts", "ignored"]),
)
SIZES = st.sampled_from([0.1, 2, 20])
HISTORIES = st.lists(st.integers(-150, 250), min_size=2, max_size=30)
CYCLES = st.tuples(st.integers(-300, 300), st.integers(1, 300)).map(lambda c: (sum(c), c[0]))
few_passes_allowed = pytest.mark.filterwarnings("ignore:The life is only")


def test_a_safety_factor_stops_at_the_static_strength():
    curve = metals.part_curve(540, 200)
    diagram = Goodman(curve, StaticStrength(600, 600), compressive_mean="ignored")
    assert metals.safety_factor(diagram, 50, -590, 1e6, grows="amplitude") == pytest.approx(0.2)
    assert metals.safety_factor(diagram, 100, -520, 1e6) == pytest.approx(600 / 620)


@settings(max_examples=100)
@given(
    st.sampled_from(list(DIAGRAMS)),
    st.integers(1, 600),
    st.integers(-700, 700),
    st.sampled_from([10, 1e4, 1e7]),
    st.sampled_from(["both", "amplitude"]),
)
def test_a_cycle_lasts_just_up_to_its_safety_factor(kind, amplitude, mean, life, grows):
    diagram = DIAGRAMS[kind]
    factor = metals.safety_factor(diagram, amplitude, mean, life, grows=grows)

    def life_at(times):
        return diagram.life(times * amplitude, times * mean if grows == "both" else mean)

    assert factor == 0 or life_at(0.999 * factor) >= life
    assert life_at(1.001 * factor + 1e-6) < life


@given(CYCLES, RAISES, st.sampled_from([1, 3]), st.sampled_from(["swt", "morrow", "none"]))
def test_more_load_never_lengthens_the_life_of_a_notch(cycle, factor, kt, rule):
    loop = STEEL.cyclic_curve().notch_loop(*np.outer(cycle, [1, factor]), kt)
    with warnings.catch_warnings(action="ignore"):  # of strains beyond 10%
        lighter, heavier = STEEL.loop_life(loop, rule)
    assert heavier <= lighter * (1 + 1e-6)


@given(GROWTHS, SIZES, CYCLES, RAISES)
def test_more_load_never_lengthens_the_life_of_a_crack(growth, size, cycle, factor):
    lighter, heavier = growth.life(size, *np.outer(cycle, [1, factor]))
    assert heavier <= lighter * (1 + 1e-6)
    if growth.crack.intensity(cycle[0], size) >= growth.toughness:
        assert lighter == 0


@given(GROWTHS, SIZES, CYCLES)
def test_a_spectrum_of_one_cycle_has_the_life_of_that_cycle(growth, size, cycle):
    passes = growth.passes(size, Cycles.from_extremes(*cycle))
    assert passes == pytest.approx(growth.life(size, *cycle), rel=5e-3)


@few_passes_allowed
@given(GROWTHS, SIZES, HISTORIES, RAISES)
def test_more_load_never_lengthens_a_life_under_a_spectrum(growth, size, history, factor):
    cycles = rainflow(history, "repeat")
    assert growth.passes(size, cycles.scaled(factor)) <= growth.passes(size, cycles) * (1 + 1e-6)


@few_passes_allowed
@given(GROWTHS, SIZES, HISTORIES, HISTORIES)
def test_files_and_chunks_keep_the_life_of_a_crack(growth, size, first, second):
    whole = growth.passes(size, rainflow(first + second, "repeat"))
    counter = RainflowCounter("repeat")
    for parts in (
        [rainflow(first, "repeat"), rainflow(second, "repeat")],
        [counter.feed(first), counter.feed(second), counter.finish()],
    ):
        assert growth.passes(size, Cycles.concatenate(parts)) == pytest.approx(whole)


@given(GROWTHS, SIZES, HISTORIES, st.integers(1, 12), st.booleans())
def test_a_gate_or_a_matrix_adds_little_to_a_cracks_life_or_warns(growth, size, history, n, gates):
    cycles = rainflow(history, "repeat")
    reduced = cycles.gated(25 * n) if gates else cycles.matrix(n).to_cycles()
    with warnings.catch_warnings(record=True, action="always") as said:
        exact, found = growth.passes(size, cycles), growth.passes(size, reduced)
    is_told = any(("gate" if gates else "bins") in str(each.message) for each in said)
    assert is_told == (found * 0.95 > exact)


def test_a_cracks_life_warns_of_what_it_leaves_out():
    growth = metals.CrackGrowth(metals.Paris(1e-11, 3), metals.SmallCrack(1.12), 60)
    with pytest.warns(UserWarning, match="residue was dropped"):
        growth.passes(1, rainflow([0, 100, 40, 60, 0], "drop"))
    with pytest.warns(UserWarning, match="order of the cycles"):
        growth.passes(1, Cycles.from_extremes([150, 10], 0, [4e5, 1e9]))


def test_the_points_of_a_cracks_curve_keep_its_corner():
    law = metals.Paris(6.9e-12, 3, threshold=5)
    curve = metals.CrackCurve(metals.CrackGrowth(law, metals.EdgeCrack(120), 60), 2, ratio=0)
    assert curve.tabulated().life([57, 50]) == pytest.approx([3.0e6, np.inf], rel=0.02)


@settings(max_examples=25)
@given(GROWTHS, SIZES, st.sampled_from([-1, 0, 0.5]))
def test_the_points_of_a_cracks_curve_are_never_too_long(growth, size, ratio):
    curve = metals.CrackCurve(growth, size, ratio)
    stresses = np.geomspace(5, 3000, 300)
    exact, found = curve.life(stresses), curve.tabulated().life(stresses)
    is_covered = (exact > 1) & (exact < 1e12)
    assert np.all(found[is_covered] <= exact[is_covered] * (1 + 1e-6))
    assert np.all(found[is_covered] >= exact[is_covered] * 0.99)
    assert np.all(found[exact <= 1] <= 1)


@settings(max_examples=10)
@given(GROWTHS, HISTORIES, st.booleans(), RAISES)
def test_the_answer_for_a_metal_keeps_its_lives_in_order(growth, history, is_cracked, factor):
    curve = metals.NotchCurve(STEEL, 3, scatter=0.2)
    if is_cracked:
        curve = metals.CrackCurve(growth, 2, 0, scatter=0.2)
    part, cycles = Material("part", [curve]), rainflow(history, "repeat")
    lighter, heavier = (assess(part, cycles.scaled(f), confidence=None) for f in (1, factor))
    assert lighter.design_life <= lighter.median_life
    assert heavier.median_life <= lighter.median_life * (1 + 1e-6)
    assert heavier.design_life <= lighter.design_life * (1 + 1e-6)


@settings(max_examples=20)
@given(st.integers(20, 1600), st.integers(-400, 400), st.sampled_from([1, 1e3]))
def test_a_weld_meets_nothing_beyond_the_strongest_steel(span, mean, required):
    weld, cycles = Material("weld", [metals.WeldClass(80)]), Cycles(span, mean, 1)
    answer = assess(weld, cycles, required_passes=required)
    most = min(700 / (abs(mean) + span / 2), 1.5 * 700 / span)
    by_fatigue = 80 * (2e6 / required) ** (1 / 3) / span
    assert answer.load_factor == pytest.approx(min(most, by_fatigue), rel=2e-3)
    assert answer.statement.verdict is (answer.load_factor >= 1)
    assert (assess(weld, cycles).cautions[0].severity == "fatal") == (most < 1)


def test_an_ordinary_weld_has_no_caution_about_yield():
    answer = assess(Material("weld", [metals.WeldClass(80)]), Cycles(100, 60, 1))
    assert "yield" not in str(answer)
    assert "detail category 80 of EN 1993-1-9" in answer.statement.read[0]
