from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from fatiguelib import sweep
from fatiguelib._running.catalogue import find
from fatiguelib.damage import Levels, Miner
from fatiguelib.files import read_bundled
from fatiguelib.papers.alalkawi2015 import (
    Cantilever,
    DeflectionModel,
    even_miner_life,
    programme_damage,
)
from fatiguelib.strength import fit_power_law

MODEL = DeflectionModel(32, 1026, -0.082, 21, 653, -0.129)
BEAM = Cantilever(arm=135.7, length=156.7, diameter=6.2, modulus=200e3)


@pytest.mark.parametrize(
    ("stresses", "lives", "printed"),
    [
        ([200, 250], [76556, 19682], 35831),
        ([250, 200], [19682, 76556], 32757),
        ([175, 300], [193655, 6116], 12795),
        ([300, 175], [6116, 193655], 11684),
    ],
)
def test_the_worked_calculation_comes_back_to_its_three_digits(stresses, lives, printed):
    assert MODEL.life(stresses, lives, 5000) == pytest.approx(printed, rel=1e-3)


def test_table_4_and_the_second_moment():
    assert BEAM.load([400, 300, 200]) == pytest.approx([69, 51.7, 34.5], abs=0.05)
    assert BEAM.second_moment == pytest.approx(72.5, abs=0.05)


@given(st.floats(0, 156))
def test_deflection_is_the_unit_load_integral(x):
    integral, _ = quad(lambda s: s * (s - x), x, BEAM.length)
    assert BEAM.compliance(x) == pytest.approx(integral / (200e3 * BEAM.second_moment))


@given(st.floats(1e5, 1e8), st.floats(1e5, 1e8))
def test_the_even_spread_is_miner_with_short_blocks(first, second):
    by_block = Miner().life(Levels(1, [first, second])).cycles
    assert even_miner_life([first, second]) == pytest.approx(by_block, abs=2)


def test_equal_stresses_add_up_linearly():
    assert programme_damage([200, 200], [1e4, 1e4], 1000) == pytest.approx(0.2)


def test_three_blocks_are_refused():
    with pytest.raises(ValueError, match="stresses must be two numbers"):
        MODEL.life([200, 250, 300], [1e5, 2e4], 5000)


def test_one_changed_digit_in_the_arm_explains_eq_6():
    assert BEAM.compliance(135.7) < 0.5 * 4.83e-3
    assert BEAM.compliance(125.75) < 4.84e-3 < BEAM.compliance(125.7) < 4.86e-3


def test_eq_15_is_the_fit_with_one_deflection_mended():
    fit = fit_power_law([190666, 90333, 6000, 3833], [0.155, 0.19, 0.20, 0.24])
    assert (round(fit.coefficient, 3), round(fit.exponent, 3)) == (0.443, -0.082)


def test_miner_block_by_block_as_counted_by_hand():
    # Low-high: three blocks, then what is left of the second high one.
    used = 2 * 5000 / 193655 + 5000 / 6116
    life = Miner().life(Levels(5000, [193655, 6116])).cycles
    assert life == pytest.approx(15000 + (1 - used) * 6116)


def test_the_one_line_form_gives_table_a2():
    stress = np.array([200, 250, 175, 300])
    one_line = MODEL.damage_factor * (stress + 32) / (stress + 21)
    # The paper cuts off the digits that it does not print.
    scale = 10 ** np.array([2, 3, 3, 3])
    assert list(np.floor(one_line * scale) / scale) == [1.05, 1.041, 1.057, 1.035]
    assert one_line == pytest.approx(MODEL.deflection_ratio(stress))


@given(st.floats(100, 300), st.floats(1, 300), st.floats(-50, 100))
def test_equal_offsets_leave_almost_no_sequence_effect(low, step, offset):
    model = replace(MODEL, static_offset=offset, dynamic_offset=offset)
    low_high = model.life([low, low + step], [1e5, 2e4], 5000)
    high_low = model.life([low + step, low], [2e4, 1e5], 5000)
    assert low_high / high_low == pytest.approx((653 * 0.129 / 1026 / 0.082) ** 2)


@pytest.mark.parametrize("name", ["static_offset", "dynamic_offset"])
def test_a_line_without_a_positive_deflection_is_refused(name):
    with pytest.raises(ValueError, match=f"{name} = -32 MPa gives no positive deflection"):
        replace(MODEL, **{name: -32}).life([30, 250], [1e9, 2e4], 5000)


def table(name, index):
    return read_bundled(f"alalkawi2015/{name}.csv", index=index, as_printed=True)


def test_a_value_that_is_an_input_and_a_claim_is_the_same_in_both_files():
    constants = table("constants", "name").value
    names = {"t3_a": "sn_coefficient", "t3_b": "sn_exponent", "calc_life_200": "life_at_200"}
    names |= {"eq6_compliance": "compliance"}
    for kind, equation in {"dynamic": "eq14", "static": "eq15"}.items():
        names[f"{equation}_coefficient"] = f"{kind}_coefficient"
        names[f"{equation}_exponent"] = f"{kind}_slope"
        names |= {f"eq2a_{kind}_{part}": f"{kind}_{part}" for part in ("offset", "stiffness")}
    inputs = {claim: constants[name] for claim, name in names.items()}
    table5, a1 = table("table5_deflections", "stress"), table("tableA1_deflections", "stress")
    steps = table("worked_calculation", "sequence").rename(lambda name: name.replace("-", "_"))
    columns = {
        "t3_mean_": table5.cycles,
        "t5_static_": table5.static,
        "t4_load_": table("table4_static", "stress").load,
        "a1_static_": a1.static,
        "a1_dynamic_": a1.dynamic,
        "t6_model_damage_": steps.critical_damage,
        "calc_damage_": steps.programme_damage[::2],
        "calc_life_": steps.first_life.rename(lambda name: name[:3]),
    }
    printed = table("claims", "id").printed
    assert printed[list(inputs)].to_dict() == inputs
    for prefix, column in columns.items():
        assert list(printed[column.add_prefix(prefix).index]) == list(column), prefix


def by_hand(constants):
    """The model's and Miner's lives in the four block tests, written out from the paper."""
    a, b, static_offset, static_stiffness, ss, dynamic_offset, dynamic_stiffness, sd = constants
    first, second = np.array([[200, 250, 175, 300], [250, 200, 300, 175]])
    n1, n2 = (first / a) ** (1 / b), (second / a) ** (1 / b)
    d = (first + static_offset) / static_stiffness * dynamic_stiffness / (first + dynamic_offset)
    d = (d * sd / ss) ** np.sign(second - first)
    model = 1e4 * d / ((5000 / n1) ** (first / second) + (5000 / n2) ** (second / first))
    return model, 2 / (1 / n1 + 1 / n2)


def test_each_of_the_eight_constants_reaches_the_results_of_a_sweep():
    names = ["sn_coefficient", "sn_exponent", *vars(MODEL)]
    printed = table("constants", "name").value[names].astype(float).to_dict()
    declared = find("alalkawi").parameters()
    assert {name: declared[name].default for name in names} == printed

    cases = [printed, *(printed | {name: 1.05 * printed[name]} for name in names)]
    results = sweep("alalkawi", cases=cases, jobs=1, progress=False)
    for case, row in zip(cases, results.itertuples(), strict=True):
        model, miner = by_hand(case.values())
        misses = np.abs(np.log10(np.array([model, miner]) / [39000, 34667, 15334, 14334]))
        errors = np.sqrt(np.mean(misses**2, axis=1))
        assert [row.model_life, row.miner_life] == pytest.approx([model[0], miner[0]])
        assert [row.model_error, row.miner_error] == pytest.approx(errors)
        assert row.model_advantage == pytest.approx(errors[1] - errors[0])
        assert row.model_wins == np.sum(misses[0] < misses[1])
