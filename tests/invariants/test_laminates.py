"""What must always be true of a life, on the routes for laminates."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatiguelib.assessment import laminate_statement
from fatiguelib.composites import Laminate, laminate_life, laminate_strength
from fatiguelib.files import Echo
from fatiguelib.materials import read_lamina

pytestmark = pytest.mark.filterwarnings("ignore:The laminate has angle plies")

PLY = read_lamina("optimat_ud")
CODES = ["[0]4", "[0/90]s", "[±45]s", "[±20]s", "[0/±45/90]s", "[0/30]", "[90/±60]s"]
LAMINATES = st.sampled_from(CODES).map(lambda code: Laminate(code, PLY.elasticity, 0.25))
UNTIL = st.sampled_from(["first ply", "final"])
few = settings(max_examples=10)


@st.composite
def loads(draw):
    """Rows of n_x, n_y and n_xy."""
    samples = np.random.default_rng(draw(st.integers(0, 999))).uniform(-1, 1, (3, 4))
    shares = draw(st.sampled_from([(1, 0, 0), (1, 0, 0.2), (1, 0.5, 0.3), (0, 0, 1)]))
    mean, size = draw(st.sampled_from([-1, 0, 1])), draw(st.sampled_from([10, 25, 60, 150]))
    return (samples + mean) * size * np.array(shares)[:, None]


def passes(laminate, forces, until, lamina=PLY):
    return laminate_life(laminate, lamina, *forces, until=until).passes


@few
@given(LAMINATES, loads(), UNTIL, st.sampled_from([0.05, 0.4]))
def test_a_design_life_is_never_above_the_median(laminate, forces, until, probability):
    design = passes(laminate, forces, until, PLY.quantile(probability))
    assert design <= passes(laminate, forces, until) * (1 + 1e-9)


@few
@given(LAMINATES, loads(), UNTIL, st.sampled_from([1.01, 1.1, 2]))
def test_more_load_never_lengthens_a_life(laminate, forces, until, factor):
    assert passes(laminate, factor * forces, until) <= passes(laminate, forces, until)


@few
@given(LAMINATES, loads())
def test_a_load_that_breaks_a_ply_has_no_life_and_no_factor_above_1(laminate, forces):
    forces = 1.01 * forces * laminate_life(laminate, PLY, *forces).static_reserve_factor
    assert passes(laminate, forces, "first ply") == 0
    assert np.all(laminate_strength(laminate, PLY, *forces, passes=[0, 0.5, 1e3]) < 1)


@settings(max_examples=4)
@given(LAMINATES, loads(), UNTIL, st.sampled_from([0.5, 1e3, 1e7]))
def test_the_load_for_a_life_lasts_that_life(laminate, forces, until, wanted):
    factor = laminate_strength(laminate, PLY, *forces, passes=wanted, until=until)
    assert passes(laminate, 0.999 * factor * forces, until) >= wanted
    assert passes(laminate, 1.001 * factor * forces, until) < wanted


@few
@given(LAMINATES, loads(), UNTIL, st.integers(1, 3))
def test_a_life_does_not_depend_on_where_the_record_is_cut(laminate, forces, until, cut):
    twice = np.tile(np.roll(forces, cut, axis=1), 2)
    assert 2 * passes(laminate, twice, until) == pytest.approx(passes(laminate, forces, until))


@pytest.mark.parametrize(
    ("layup", "forces", "is_shallow"),
    [
        ("[±20]2s", {"n_x": [5, 50]}, True),
        ("[±30]s", {"n_x": [-50, 50]}, True),
        ("[±70]s", {"n_y": [5, 50]}, True),
        ("[±25/90]s", {"n_x": [5, 50]}, True),
        ("[±10/±25]s", {"n_x": [5, 50]}, True),
        ("[±20]2s", {"n_x": [-5, -50]}, False),
        ("[0/±20]s", {"n_x": [5, 50]}, False),
        ("[±45]s", {"n_x": [5, 50]}, False),
        ("[±20]2s", {"n_x": [50, 50], "n_xy": [0, 21]}, True),
        ("[0/±45/90]s", {"n_x": [50, 50], "n_xy": [0, 21]}, False),
    ],
)
def test_shallow_plies_give_one_warning_wherever_a_life_is_shown(layup, forces, is_shallow):
    laminate = Laminate(layup, PLY.elasticity, 0.25)
    with warnings.catch_warnings(record=True, action="always") as said:
        laminate_strength(laminate, PLY, **forces, passes=0)
        final = laminate_life(laminate, PLY, **forces, until="final")
    assert [str(each.message) for each in said] == 2 * list(final.cautions)
    assert any("30°" in text for text in final.cautions) == is_shallow
    read = Echo("made up", "text", "", {})
    statement = laminate_statement(laminate, PLY, read, final.first_ply, final, required_passes=1)
    assert set(final.cautions) <= set(statement.cautions)


@pytest.mark.parametrize(("peak", "verdict"), [(20, True), (150, None), (400, False)])
def test_the_verdict_follows_both_lives(peak, verdict):
    laminate = Laminate("[0/90]s", PLY.elasticity, 0.25)
    final = laminate_life(laminate, PLY, [0, peak], until="final")
    read = Echo("made up", "text", "", {})
    statement = laminate_statement(laminate, PLY, read, final.first_ply, final, required_passes=1e3)
    assert statement.verdict is verdict


def test_an_argument_that_has_no_effect_or_hides_damage_gives_a_warning():
    laminate = Laminate("[0/90]s", PLY.elasticity, 0.25)
    with pytest.warns(UserWarning, match="collapse_stiffness was not used"):
        laminate_life(laminate, PLY, [0, 20], collapse_stiffness=0.9)
    with pytest.warns(UserWarning, match="residue was dropped"):
        laminate_strength(laminate, PLY, [0, 20], passes=1e6, residue="drop")


@pytest.mark.parametrize("code", ["[0/±22,5]s", "[±22,5]s", "[±11,25]s", "0/54,74", "[0,±67,5]"])
def test_a_decimal_comma_is_not_taken_for_two_plies(code):
    with pytest.raises(ValueError, match="may be one angle or two"):
        Laminate(code, PLY.elasticity, 0.25)


@pytest.mark.parametrize(
    "code", ["[0,45,-45,90]", "[0,5,+/-15]", "[22, 5, 0, 0]", "[0/45,90/0]", "[0,25,50,75]"]
)
def test_a_comma_still_separates_plies(code):
    assert len(Laminate(code, PLY.elasticity, 0.25).angles) == 4


def test_the_larger_extrapolated_share_comes_first():
    laminate = Laminate("[0/90]s", PLY.elasticity, 0.25)
    first = replace(laminate_life(laminate, PLY, [5, 50]), extrapolated=0.02)
    final = laminate_life(laminate, PLY, [5, 50], until="final")
    read = Echo("made up", "text", "2 samples", {})
    said = laminate_statement(laminate, PLY, read, first, final, required_passes=1).cautions
    assert [text.split("%")[0] for text in said[:2]] == ["100", "2"]
