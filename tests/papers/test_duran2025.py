from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
import pytest
import rainflow as reference
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import kstest

from fatiguelib import sweep
from fatiguelib._running.catalogue import find
from fatiguelib.damage import Batsoulas, Levels
from fatiguelib.files import read_bundled
from fatiguelib.loading import Cycles, discretise, gaussian_history
from fatiguelib.papers import duran2025 as paper

CURVES = read_bundled("materials/eglass_polyester_curves.csv")
LAMINATE = paper.diagrams(CURVES, read_bundled("duran2025/table1_strengths.csv"), 2.2)


def test_a_tested_ratio_gets_its_own_curve_back():
    coefficient, exponent = paper.refit(LAMINATE["X"], [0.1, 10])
    assert coefficient == pytest.approx([613.82 * 0.45, 304.52 * 0.45])
    assert exponent == pytest.approx([-0.10474, -0.05307])


def test_life_solves_equation_2():
    def excess(log_life):
        n = np.exp(log_life)
        x, y, s = (
            60 / (164.31 * n**-0.05167),
            0.6 / (108 * n**-0.0893),
            6 / (124.95 / 2.2 * n**-0.0685),
        )
        return x * x + y * y - x * y + s * s - 1

    life = paper.assess(Cycles.from_amplitude(60, 0), LAMINATE, 0.1).levels.life
    assert life == pytest.approx(np.exp(brentq(excess, 0, 40)), rel=1e-8)


def test_both_ratios_are_equation_5_written_out():
    amplitudes, counts = np.array([90.0, 120, 105]), np.array([300, 3, 20])
    lives, q = (amplitudes / 164.31) ** (-1 / 0.05167), np.log(164.31 / amplitudes)
    damage, passes, linear = 0.0, 0, np.sum(counts / lives)
    while damage < 1:
        for level in range(3):
            damage = damage ** (q[level] / q[level - 1]) + counts[level] / lives[level]
            if damage >= 1:
                break
        passes += 1
        if passes == 1:
            one_pass = linear / damage
    case = paper.assess(Cycles.from_amplitude(amplitudes, 0, counts), LAMINATE, 0)
    assert case.ratio_one_pass == pytest.approx(one_pass)
    assert case.ratio_to_failure == pytest.approx(passes * linear, abs=1.5 * linear)


@given(st.integers(0, 10**6), st.sampled_from(paper.ORDERS))
def test_every_order_holds_the_same_cycles(seed, order):
    signal = gaussian_history(200, 30, 20, seed)
    bins = paper.bins(signal, 16, order, seed)
    expected = sum(n * size**3 for size, n in reference.count_cycles(discretise(signal, 16)))
    assert np.sum(bins.count * bins.range**3) == pytest.approx(expected)
    if order != "sequence":
        assert not pd.Series(bins.range + 1j * bins.mean).duplicated().any()


def test_orders_sort_as_named():
    signal = gaussian_history(500, 0, 20, 1)
    assert (np.diff(paper.bins(signal, 16, "descending", 0).range) <= 0).all()
    assert (np.diff(paper.bins(signal, 16, "mean_ascending", 0).mean) >= 0).all()
    with pytest.raises(ValueError, match="order must be one of"):
        paper.bins(signal, 16, "upwards", 0)


@pytest.mark.parametrize(("amplitude", "mean", "k"), [(100, 146, 0), (5, 125, 0.5)])
def test_a_peak_above_any_static_strength_fails_at_once(amplitude, mean, k):
    assert paper.assess(Cycles.from_amplitude(amplitude, mean), LAMINATE, k).levels.life == [1]


def test_no_two_signals_share_a_seed():
    seeds = [seed for draw in range(10) for seed in paper.signal_seeds(draw).values()]
    assert len(set(seeds)) == 30
    with pytest.raises(ValueError, match="draw"):
        paper.signal_seeds(-1)


def test_all_orders_at_once_are_each_order_by_itself():
    signal = gaussian_history(400, -30, 20, 3)
    cases = paper.assess_orders(signal, 16, LAMINATE, 0.1, 3)
    assert tuple(cases) == paper.ORDERS
    for order, case in cases.items():
        alone = paper.assess(paper.bins(signal, 16, order, 3), LAMINATE, 0.1)
        assert case.ratio_one_pass == pytest.approx(alone.ratio_one_pass)


def test_the_worked_example_has_two_values_of_one_over_d_and_one_life():
    levels = Levels([10, 100], [1e4, 1e6])
    high_first = paper.RuleComparison(levels, Batsoulas())
    low_first = paper.RuleComparison(levels[::-1], Batsoulas())
    assert high_first.ratio_one_pass == pytest.approx(0.0011 / (0.001**1.5 + 0.0001))
    assert low_first.ratio_one_pass == pytest.approx(0.0011 / (0.0001 ** (2 / 3) + 0.001))
    assert high_first.ratio_to_failure == pytest.approx(low_first.ratio_to_failure, abs=0.0022)


@given(st.lists(st.tuples(st.floats(0.01, 1), st.floats(2, 12)), min_size=2, max_size=6))
def test_over_many_passes_batsoulas_never_outlasts_miner(blocks):
    weights, log_lives = np.transpose(blocks)
    shares, lives, passes = weights / weights.sum(), 10**log_lives, 1e6
    case = paper.RuleComparison(Levels(shares * lives / passes, lives), Batsoulas())
    q = log_lives / log_lives.max()
    integral, _ = quad(lambda w: 1 / np.sum(shares * np.exp(-q * w) / q), -60, 0)
    assert case.ratio_to_failure == pytest.approx(integral, rel=1e-4)
    assert case.ratio_to_failure <= 1 + 1 / passes


def test_a_stretched_pass_of_two_levels_solves_a_quadratic():
    # Equal cycle ratios x and an exponent of 2: x² + x = 1 one way, and √x + x = 1 the other.
    levels = Levels([1, 1000], [1e3, 1e6])
    high_first = paper.RuleComparison(levels, Batsoulas())
    low_first = paper.RuleComparison(levels[::-1], Batsoulas())
    assert high_first.ratio_stretched == pytest.approx(np.sqrt(5) - 1)
    assert low_first.ratio_stretched == pytest.approx(3 - np.sqrt(5))


@pytest.mark.parametrize(("amplitude", "mean"), [(100, 146), (0.01, 30)])
def test_a_pass_that_breaks_the_laminate_or_does_no_damage_cannot_be_stretched(amplitude, mean):
    case = paper.assess(Cycles.from_amplitude(amplitude, mean), LAMINATE, 0)
    assert np.isnan(case.ratio_stretched)


@cache
def corners_along_the_fibres(life):
    """The (mean, amplitude) corners of a line of constant life in Figure 1, from left to right."""
    corners = [(-217, 0), (245, 0)]
    for row in CURVES[CURVES.angle == 0].itertuples():
        peak = row.coefficient * life**row.exponent
        low, high = (-peak, -peak / row.ratio) if row.ratio > 1 else (row.ratio * peak, peak)
        corners.append(((high + low) / 2, (high - low) / 2))
    return np.array(sorted(corners))


def power_law_by_geometry(amplitude, mean):
    """Figure 2: σf and b, from where the cycle's ray meets each line of constant life."""
    met = []
    for life in paper.FIT_LIVES:
        means, amplitudes = corners_along_the_fibres(life).T
        height = amplitudes * mean - means * amplitude  # changes sign at the ray
        i = np.flatnonzero(height > 0)[-1]
        met.append(np.interp(0, height[[i + 1, i]], amplitudes[[i + 1, i]]))
    exponent, intercept = np.polyfit(np.log(paper.FIT_LIVES), np.log(met), 1)
    return np.exp(intercept), exponent


def bins_by_hand(signal):
    """Amplitude, mean, cycle ratio and q of each bin, by another counter and plain geometry."""
    matrix = Counter()
    for size, middle, count, _, _ in reference.extract_cycles(discretise(signal, 32)):
        matrix[round(size / 2, 7), round(middle, 7)] += count
    rows = []
    for (amplitude, middle), count in sorted(matrix.items()):
        coefficient, exponent = power_law_by_geometry(amplitude, middle)
        fraction = count / (amplitude / coefficient) ** (1 / exponent)
        rows.append((amplitude, middle, float(fraction), float(np.log(coefficient / amplitude))))
    return rows


def equation_5(rows, damage=0):
    last_q = rows[-1][3]
    for _, _, fraction, q in rows:
        damage = damage ** (q / last_q) + fraction
        last_q = q
    return damage


@pytest.mark.parametrize("mean", paper.MEANS)
def test_figure_3_comes_back_from_another_counter_and_plain_geometry(mean):
    signal = gaussian_history(5000, mean, 20, paper.signal_seeds(0)[mean])
    rows = bins_by_hand(signal)
    case = paper.assess(paper.bins(signal, 32, "ascending", 0), LAMINATE, 0)
    linear = sum(row[2] for row in rows)
    assert case.ratio_one_pass == pytest.approx(linear / equation_5(rows), rel=1e-5)


def look_alike(**changes):
    return paper.scenarios(LAMINATE, **paper.LOOK_ALIKE | changes, misalignments=[0])


@pytest.mark.parametrize(("seed", "mean"), list(enumerate(paper.MEANS)))
def test_the_look_alike_and_its_two_changes_come_back_by_hand(seed, mean):
    rows = bins_by_hand(mean + np.random.default_rng(seed).uniform(-90, 90, 5000))
    rising = sorted(rows, key=lambda row: (row[1], row[0]))
    falling = rising[::-1]
    linear = sum(row[2] for row in rows)
    case, reverse = look_alike()[mean, 0], look_alike(order="mean_ascending")[mean, 0]
    assert case.ratio_one_pass == pytest.approx(linear / equation_5(falling), rel=1e-5)
    assert reverse.ratio_one_pass == pytest.approx(linear / equation_5(rising), rel=1e-5)
    # The paper's pattern, and the signal that breaks it in reverse order.
    assert (case.ratio_one_pass < 1) == (mean == -30)
    assert (reverse.ratio_one_pass < 1) == (mean == 30)

    damage, passes = 0, 0
    while damage < 1:
        damage, passes = equation_5(falling, damage), passes + 1
    assert case.ratio_to_failure == pytest.approx(passes * linear, abs=1.5 * linear)
    assert passes * linear < 1


def test_the_share_of_sets_with_the_pattern_is_as_the_notebook_and_its_page_say():
    sets = [look_alike(draw=draw).values() for draw in range(110)]
    ratios = np.array([[case.ratio_one_pass for case in cases] for cases in sets])
    has_pattern = (ratios[:, 0] < 1) & (ratios[:, 1:] > 1).all(axis=1)
    assert (has_pattern[:10].sum(), has_pattern[10:].sum()) == (9, 79)
    medians = np.median(ratios[10:], axis=0)
    assert [f"{median:.2g}" for median in medians] == ["0.74", "2.7", "28"]


@pytest.mark.parametrize(
    ("distribution", "law", "location_and_scale"),
    [("gaussian", "norm", (30, 20)), ("uniform", "uniform", (30 - 20 * 3**0.5, 40 * 3**0.5))],
)
def test_a_signal_has_its_distribution(distribution, law, location_and_scale):
    signal = paper.synthetic_signal(20_000, 30, 20, 0, distribution)
    assert kstest(signal, law, location_and_scale).pvalue > 0.01


def test_an_unknown_distribution_is_refused():
    with pytest.raises(ValueError, match="distribution must be one of"):
        paper.synthetic_signal(100, 0, 20, 0, "normal")


def test_table_1_is_the_same_as_data_as_claims_and_as_parameters():
    table = read_bundled("duran2025/table1_strengths.csv", index="angle")
    printed = read_bundled("duran2025/claims.csv", index="id", as_printed=True).printed
    declared = find("duran").parameters()
    for (angle, kind), strength in table.stack().items():
        assert abs(float(printed[f"t1_{kind}_{angle}"])) == strength
        assert declared[f"{kind}_{angle}"].default == strength


def test_a_sweep_reaches_the_distribution_and_the_laminates_constants():
    # At k = 0 only the strengths along the fibres act.
    uniform = {"distribution": "uniform", "deviation": 90 / 3**0.5, "order": "mean_descending"}
    base = uniform | {"k": 0.0, "seed": 2, "tension_0": 245.0, "compression_0": 217.0}
    base |= {"sn_coefficient_factor": 1.0, "sn_exponent_factor": 1.0}
    doubled = {"mean_stress": 60.0, "deviation": 180 / 3**0.5, "sn_coefficient_factor": 2.0}
    doubled |= {"tension_0": 490.0, "compression_0": 434.0}
    changes = [{}, doubled, {"tension_0": 110.0}, {"sn_exponent_factor": 1.1}]
    cases = [{"mean_stress": 30.0} | base | change for change in changes]
    plain, scaled, weak, steep = sweep("duran", cases=cases, jobs=1, progress=False).itertuples()
    assert plain.ratio_one_pass == pytest.approx(look_alike()[30, 0].ratio_one_pass)
    assert scaled.ldr_passes == pytest.approx(plain.ldr_passes, rel=1e-4)
    assert weak.ldr_passes <= 1  # the signal's peak is 120 MPa
    assert steep.ldr_passes < plain.ldr_passes / 2


def test_figure_4_has_power_curves_and_no_jump_at_the_change_of_stress():
    life = np.repeat([1e4, 1e2], 50)
    converted = Batsoulas().path(Levels(life / 100, life)) ** (6 / np.log10(life))
    used = np.arange(1, 51) / 100
    assert converted == pytest.approx(np.r_[used**1.5, (np.sqrt(0.5) + used) ** 3])
