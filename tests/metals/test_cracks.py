"""Crack growth, against closed forms, quadrature, reliability 0.9.0 and py-fatigue 2.1.1."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

from fatiguelib import rainflow, read_history
from fatiguelib.loading import Cycles
from fatiguelib.metals import CentreCrack, CrackCurve, CrackGrowth, EdgeCrack, Paris, SmallCrack

LAW = Paris(1e-11, 3, threshold=5)
WIDE = CrackGrowth(LAW, SmallCrack(1), toughness=60)
CRACKS = [SmallCrack(1.12), CentreCrack(100), EdgeCrack(40)]


def closed_form(start, end, swing, exponent=3):
    power = 1 - exponent / 2
    integral = math.log(end / start)
    if power:
        integral = ((end / 1000) ** power - (start / 1000) ** power) / power
    return integral / (1e-11 * (swing * math.sqrt(math.pi)) ** exponent)


@given(st.sampled_from([1.5, 2, 2.5, 3, 4, 6]), st.floats(0.001, 5), st.floats(20, 400))
@pytest.mark.filterwarnings("ignore:At ΔK", "ignore:The crack's size")
def test_a_constant_factor_gives_the_closed_form(exponent, size, maximum):
    growth = CrackGrowth(Paris(1e-11, exponent), SmallCrack(1), 60)
    critical = 1000 / math.pi * (60 / maximum) ** 2
    assert growth.critical_size(maximum) == pytest.approx(critical)
    life = closed_form(size, critical, 0.8 * maximum, exponent)
    assert growth.life(size, maximum, 0.2 * maximum) == pytest.approx(life)


def test_a_life_as_reliability():
    # fracture_mechanics_crack_growth(Kc=66, C=3.81e-12, m=3, P=0.103, W=100, t=5,
    # crack_type="center"): final_crack_length_simplified and Nf_total_simplified
    growth = CrackGrowth(Paris(3.81e-12, 3), SmallCrack(1), 66)
    assert growth.critical_size(206) == pytest.approx(32.674094)
    assert growth.life(1, 206, 0) == pytest.approx(281359.869)
    assert growth.inspection_interval(1, 206, 0, inspections=3) == pytest.approx(281359.869 / 3)


@pytest.mark.parametrize("share", [0.001, 0.1, 0.3, 0.5, 0.6])
def test_the_factors_are_near_the_handbooks_polynomials(share):
    # All four are fits. The two for an edge crack are 1.01% apart at a tenth of the width.
    unit = math.sqrt(math.pi * share / 10)
    edge = np.polyval([30.39, -21.72, 10.55, -0.231, 1.12], share)
    assert EdgeCrack(100).intensity(1, 100 * share) / unit == pytest.approx(edge, rel=0.015)
    centre = (1 - 0.5 * share + 0.326 * share**2) / math.sqrt(1 - share)
    assert CentreCrack(200).intensity(1, 100 * share) / unit == pytest.approx(centre, rel=0.015)


@pytest.mark.parametrize("crack", CRACKS[1:])
@pytest.mark.parametrize("maximum", [5, 120])
def test_a_growing_factor_gives_scipys_integral(crack, maximum):
    growth = CrackGrowth(Paris(1e-11, 3), crack, 60)
    end = growth.critical_size(maximum)
    assert crack.intensity(maximum, end) == pytest.approx(60)
    life, _ = quad(lambda size: 1e-3 / (1e-11 * crack.intensity(maximum, size) ** 3), 0.5, end)
    assert growth.life(0.5, maximum, 0) == pytest.approx(life, rel=1e-5)


def test_threshold_compression_and_a_crack_that_is_critical_already():
    assert WIDE.life([1, 200, 1], [89, 100, 0], 0).tolist() == [np.inf, 0, np.inf]
    assert WIDE.life(1, 100, -100, until=10) == pytest.approx(closed_form(1, 10, 200))
    closing = CrackGrowth(LAW, SmallCrack(1), 60, compression="ignored")
    assert closing.life(1, 100, -100, until=10) == pytest.approx(closed_form(1, 10, 100))
    assert closing.life(1, -10, -300) == np.inf


def test_small_cycles_join_in_as_the_crack_grows():
    cycles = Cycles.from_extremes([60, 200, 900], 0, count=[20, 1, 0])
    wakes, critical = (1000 / math.pi * ratio**2 for ratio in (5 / 60, 60 / 200))
    together = (200**3 + 20 * 60**3) ** (1 / 3)
    passes = closed_form(1, wakes, 200) + closed_form(wakes, critical, together)
    assert WIDE.passes(1, cycles) == pytest.approx(passes, rel=1e-5)
    assert WIDE.passes(0.1, cycles) == np.inf
    assert WIDE.passes(30, cycles) == 0


def test_a_spectrum_as_py_fatigue():
    # get_crack_growth(counts, ParisCurve(slope=3, intercept=1e-8 / 1000**1.5, threshold=5 *
    # 1000**0.5), InfiniteSurface(initial_depth=1)), with these blocks 90,000 times: 24.8536 mm
    cycles = Cycles.from_extremes([200, 60], 0, count=[1, 20])
    assert WIDE.passes(1, cycles) - WIDE.passes(24.8536, cycles) == pytest.approx(90_000, rel=1e-4)


@settings(max_examples=20)
@given(st.sampled_from(CRACKS), st.floats(-2, 0.8), st.floats(100, 1e5), st.booleans())
def test_a_cracked_parts_curve_reads_both_ways(crack, ratio, life, closes):
    compression = "ignored" if closes else "counts"
    curve = CrackCurve(CrackGrowth(LAW, crack, 60, compression=compression), 1, ratio)
    assert curve.life(curve.stress(life)) == pytest.approx(life, rel=1e-6)
    limit = 5 / crack.intensity(1, 1) * (1 - min(ratio, 0) if closes else 1)
    assert curve.stress([1e12, np.inf]) == pytest.approx([limit, limit])


def test_forces_are_not_taken_for_stresses(tmp_path):
    (tmp_path / "load.csv").write_text("force (kN)\n0\n200\n0\n200\n0\n")
    cycles = rainflow(read_history(tmp_path / "load.csv"))
    with pytest.raises(ValueError, match="a life needs stress"):
        WIDE.passes(1, cycles)
    assert WIDE.passes(1, cycles.scaled(0.5)) == pytest.approx(WIDE.life(1, 100, 0) / 2, rel=1e-5)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (CentreCrack(100).intensity, (100, 50), "below 50 mm"),
        (WIDE.life, (0, 100, 0), "size must be positive"),
        (WIDE.life, (1, 0, 100), "at most the maximum"),
        (Paris, (3, 1e-11), "C comes first"),
        (CrackGrowth, (LAW, 1.12, 60), "SmallCrack"),
        (CrackCurve, (WIDE, 1, 10), "ratio must be below 1"),
        (WIDE.passes, (1, [0, 100, 0]), "use rainflow"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        function(*arguments)
