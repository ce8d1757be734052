from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from fatiguelib.composites import CuntzeCurve, CuntzeDiagram
from fatiguelib.strength import Knee, PowerLaw, SemiLog, StaticStrength

TENSION, COMPRESSION = PowerLaw(95, -0.1046, "peak", 0.1), PowerLaw(202.9, -0.0441, "peak", 10)
GLASS = CuntzeDiagram(TENSION, COMPRESSION, StaticStrength(54.1, 163.5), interaction=2.7)
DECAY = replace(GLASS, transition="decay")
both = pytest.mark.parametrize("diagram", [GLASS, DECAY], ids=["interaction", "decay"])


def psis(life):
    high, low = 95 * life**-0.1046, 202.9 * life**-0.0441
    return 0.45 * high / (54.1 - 0.55 * high), 0.45 * low / (163.5 - 0.55 * low)


@both
def test_one_cycle_is_the_static_interaction(diagram):
    mean = np.linspace(-160, 50, 43)
    amplitude = diagram.amplitude(mean, 1)
    high, low = mean + amplitude, mean - amplitude
    total = ((high + abs(high)) / 108.2) ** 2.7 + ((abs(low) - low) / 327) ** 2.7
    assert total == pytest.approx(1)
    assert (diagram.life(amplitude * 1.001, mean) == 1).all()
    assert (diagram.life(amplitude * 0.6, mean) > 1).all()


@pytest.mark.parametrize(("diagram", "gap"), [(GLASS, 1e-12), (DECAY, 0.01)])
@pytest.mark.parametrize("curve", [TENSION, COMPRESSION])
def test_the_master_curves_come_back(diagram, gap, curve):
    lives = np.array([1e3, 1e5, 1e7])
    assert diagram.amplitude_at_ratio(curve.ratio, lives) == pytest.approx(
        curve.amplitude(lives), rel=gap
    )


def test_reversed_load_by_the_interaction_of_the_pulsating_strengths():
    psi_t, psi_c = psis(1e5)
    high, low = 2 * 54.1 * psi_t / (1 + psi_t), 2 * 163.5 * psi_c / (1 + psi_c)
    expected = (high**-2.7 + low**-2.7) ** (-1 / 2.7)
    assert GLASS.amplitude(0, 1e5) == pytest.approx(expected)
    assert GLASS.life(expected, 0) == pytest.approx(1e5)


def test_the_decay_meets_its_end_conditions_and_its_formula():
    psi_t, psi_c = psis(1e5)
    c1, c2 = DECAY.decay_constants(1e5)
    ends = np.array([-163.5 * psi_c / (1 + psi_c), 54.1 * psi_t / (1 + psi_t)])
    assert 1 / (1 + np.exp((c1 + ends) / c2)) == pytest.approx([0.99, 0.01])
    shear = psi_c * (163.5 - 30) / (1 + np.exp((c1 - 30) / c2))
    normal = psi_t * (54.1 + 30) / (1 + np.exp((c1 - 30) / -c2))
    assert DECAY.amplitude(-30, 1e5) == pytest.approx((shear**2.7 + normal**2.7) ** (1 / 2.7))


@given(st.floats(-160, 53), st.floats(3, 30))
def test_life_inverts_amplitude(mean, decades):
    life = 10**decades
    assert GLASS.life(GLASS.amplitude(mean, life), mean) == pytest.approx(life, rel=1e-6)


@given(decades=st.floats(3, 6), tail=st.floats(1e-4, 0.05))
def test_a_decay_that_ends_at_reversed_load_passes_both_check_points(decades, tail):
    life = 10**decades
    psi_t, psi_c = psis(life)
    compressive = 163.5 * psi_c / (1 + psi_c)  # the amplitude at R = ∞
    diagram = replace(DECAY, decay_end=-1, tail=tail)
    expected = compressive / 2, compressive / 2 / np.log(1 / tail - 1)
    assert diagram.decay_constants(life) == pytest.approx(expected)
    found = diagram.amplitude([-compressive, 0], life)
    assert found == pytest.approx([compressive, 54.1 * psi_t], rel=1.001 * tail)


@pytest.mark.parametrize("end", [-2, 0.1, np.nan])
def test_a_decay_ends_between_reversed_and_pulsating_load(end):
    with pytest.raises(ValueError, match="decay_end"):
        replace(DECAY, decay_end=end)


def test_a_decayed_line_has_no_gap_where_it_meets_a_ratio_three_times():
    mean, amplitude = DECAY.line(1e5)
    assert np.interp(-30, mean, amplitude) == pytest.approx(DECAY.amplitude(-30, 1e5), rel=1e-3)
    assert np.diff(mean).max() < 1


def test_a_decay_that_rewards_a_larger_load_says_so():
    amplitudes = np.linspace(10, 80, 71)
    lives = DECAY.life(amplitudes, -2 / 3 * amplitudes)  # all at R = −5
    assert (lives[1:] > 1.1 * lives[:-1]).any()
    assert any("longer life" in flaw for flaw in DECAY.flaws())
    shear = CuntzeDiagram(TENSION, None, StaticStrength(54.1, 54.1), interaction=2.7)
    for sound in (GLASS, replace(shear, transition="decay")):
        assert not any("longer life" in flaw for flaw in sound.flaws())


@both
@given(mean=st.floats(-160, 53))
def test_life_never_rises_with_amplitude(diagram, mean):
    lives = diagram.life(np.linspace(0, 110, 200), mean)
    assert (lives[1:] <= lives[:-1]).all()


def test_where_decayed_lines_cross_the_shortest_life_counts():
    assert any("cross" in flaw for flaw in DECAY.flaws([1e7, 1e9, 1e12]))
    assert not any("cross" in flaw for flaw in GLASS.flaws([1e7, 1e9, 1e12]))
    decades = np.linspace(3, 20, 1701)
    line = DECAY.amplitude(-12, 10**decades)
    dip = np.flatnonzero(np.diff(line) > 0)[0]
    amplitude = (line[dip] + line[dip:].max()) / 2
    assert np.count_nonzero(np.diff(line <= amplitude)) == 3
    first = decades[np.argmax(line <= amplitude)]
    assert np.log10(DECAY.life(amplitude, -12)) == pytest.approx(first, abs=0.01)


@pytest.mark.parametrize("transition", ["interaction", "decay"])
@pytest.mark.parametrize(
    ("curve", "endless"),
    [
        (CuntzeCurve(100, 30, 2, 4, ratio=0), True),
        (Knee(60, 1e5, 10, "cut-off", "peak", 0), True),
        (SemiLog(100, 10, "peak", 0), False),
    ],
)
def test_curves_that_level_off_or_reach_zero(curve, endless, transition):
    strength = StaticStrength(100, 100)
    diagram = CuntzeDiagram(curve, None, strength, interaction=3, transition=transition)
    lives = diagram.life([1, 1, 50, 50], [0, 20, 10, -10])
    assert np.isinf(lives[:2]).tolist() == [endless] * 2
    assert 1 < lives[2] == pytest.approx(lives[3])
    assert np.isfinite(diagram.amplitude([-50, 0, 50], 1e15)).all()


def test_bad_diagrams_are_refused():
    with pytest.raises(ValueError, match="tension_curve must reach tension"):
        replace(GLASS, tension_curve=COMPRESSION)
    with pytest.raises(ValueError, match="only for shear"):
        replace(GLASS, compression_curve=None)
    with pytest.raises(ValueError, match="transition must be"):
        replace(GLASS, transition="smooth")


def mapping(life):
    return 30 + 70 / np.exp((np.log10(life) / 4.5) ** 1.8)


def test_the_mapping_and_its_inverse():
    curve = CuntzeCurve(100, 30, 1.8, 4.5, ratio=10)
    assert curve.stress([1, 1e4]) == pytest.approx([100, mapping(1e4)])
    assert curve.life(50) == pytest.approx(brentq(lambda n: mapping(n) - 50, 1, 1e9))
    assert curve.life([120, 30]).tolist() == [1, np.inf]


def test_the_fit_recovers_the_mapping_and_the_scatter():
    lives = np.geomspace(1e2, 1e7, 400)
    exact = CuntzeCurve.fit(mapping(lives), lives, strength=100, ratio=0.1)
    assert (exact.limit, exact.shape, exact.scale) == pytest.approx((30, 1.8, 4.5), rel=1e-4)
    scattered = lives * 10 ** np.random.default_rng(0).normal(0, 0.15, lives.size)
    fitted = CuntzeCurve.fit(mapping(lives), scattered, strength=100, ratio=0.1)
    assert fitted.scatter == pytest.approx(0.15, rel=0.1)


@pytest.mark.parametrize(
    ("stress", "message"),
    [([80, 80, 60], "2 levels"), ([120, 80, 60], "at most the static"), ([40, 60, 80], "not fall")],
)
def test_the_fit_refuses_what_it_cannot_fit(stress, message):
    with pytest.raises(ValueError, match=message):
        CuntzeCurve.fit(stress, [1e3, 1e4, 1e5], strength=100, ratio=0.1)
