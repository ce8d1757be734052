"""Weibull bounds, the fixed slope, the finite-life zone and the staircase."""

import numpy as np
import pytest
from scipy import optimize, stats

from fatiguelib import fit_sn, fit_weibull
from fatiguelib.strength import Weibull, fit_staircase

pytestmark = pytest.mark.filterwarnings("ignore::fatiguelib.strength.ExtrapolationWarning")


def test_two_specimens_have_bounds_on_the_shape_in_closed_form():
    # shape·|ln(x₁/x₂)| is the magnitude of a logistic variable, with the distribution tanh(z/2).
    shape = fit_weibull([100, 250]).confidence(0.9).loc["shape"]
    expected = 2 * np.arctanh([0.05, 0.95]) / np.log(2.5)
    assert [shape.lower, shape.upper] == pytest.approx(expected, rel=1e-4)


def test_weibull_bounds_hold_in_simulated_tests_with_runouts():
    rng, truth = np.random.default_rng(0), Weibull(2, 1e5)
    true = np.array([2, 1e5, 1e5 * (-np.log(0.9)) ** 0.5])
    held = []
    for _ in range(150):
        lives = np.sort(truth.scale * rng.weibull(truth.shape, 8))
        table = fit_weibull(np.minimum(lives, lives[4]), lives > lives[4]).confidence(0.6)
        held.append((table.lower < true) & (true < table.upper))
    assert np.mean(held, axis=0) == pytest.approx(0.6, abs=0.12)  # three standard errors


def test_many_specimens_give_the_bounds_of_large_sample_theory():
    fit = fit_weibull(np.random.default_rng(1).weibull(3, 3000))
    table = fit.confidence()
    half_widths = np.log(table.upper / table.lower) / 2 / stats.norm.ppf(0.975) * np.sqrt(3000)
    assert half_widths["shape"] == pytest.approx(np.sqrt(6) / np.pi, rel=0.04)
    assert half_widths["scale"] == pytest.approx(1.053 / fit.shape, rel=0.04)


def test_weibull_bounds_need_specimens_and_two_failures():
    with pytest.raises(ValueError, match="fit_weibull"):
        Weibull(2, 1).confidence()
    with pytest.raises(ValueError, match="two failures"):
        fit_weibull([1, 2, 3], [0, 1, 1]).confidence()
    with pytest.raises(ValueError, match="percentage"):
        fit_weibull([1, 2, 3]).confidence(b=[100])


def welds(seed, size=10):
    rng = np.random.default_rng(seed)
    stress = rng.uniform(80, 250, size)
    return stress, 2e12 / stress**3.3 * 10 ** rng.normal(0, 0.2, size)


@pytest.mark.parametrize("seed", range(10))
def test_a_fixed_slope_is_a_sample_of_one_constant(seed):
    stress, cycles = welds(seed)
    constants = np.log10(cycles * stress**3)
    fit = fit_sn(stress, cycles, slope=3)
    assert fit.curve.slope == pytest.approx(3)
    assert fit.life(100) == pytest.approx(10 ** constants.mean() / 100**3)
    # 2.911 is the tabulated one-sided 95/95 tolerance factor for ten values.
    design = 10 ** (constants.mean() - 2.911 * constants.std(ddof=1)) / 100**3
    assert fit.design_curve().life(100) == pytest.approx(design, rel=1e-3)
    lower, _ = stats.t.interval(0.95, 9, constants.mean(), stats.sem(constants))
    assert fit.confidence(100).lower == pytest.approx(10**lower / 100**3)


def test_a_fixed_slope_with_runouts_agrees_with_scipy():
    stress, cycles = welds(3, 20)
    runout, cycles = cycles > 2e5, np.minimum(cycles, 2e5)
    sample = stats.CensoredData.right_censored(np.log10(cycles * stress**3), runout)
    constant, scatter = stats.norm.fit(sample)
    fit = fit_sn(stress, cycles, runout, slope=3)
    assert runout.any()
    assert fit.life(100) == pytest.approx(10**constant / 100**3, rel=1e-3)
    assert fit.curve.scatter == pytest.approx(scatter, rel=1e-3)
    assert [curve.slope for curve in fit.bootstrap(20).curves] == pytest.approx([3] * 20)


def test_a_fixed_slope_needs_only_one_stress_and_says_what_the_tests_give():
    assert fit_sn([100] * 3, [1e5, 2e5, 4e5], slope=3).life(200) == pytest.approx(2.5e4)
    assert "themselves give 5." in fit_sn([100, 200], [32e4, 1e4], slope=3).notes[0]
    with pytest.raises(ValueError, match="slope applies only"):
        fit_sn(*welds(0), slope=3, model="semi-log")


def test_the_finite_life_zone_lies_above_every_runout():
    stress = np.array([300, 300, 250, 250, 200, 200, 180])
    cycles = np.array([1e4, 2e4, 5e4, 9e4, 8e6, 1e7, 9e6])
    runout = cycles == 1e7
    expected = -np.polyfit(np.log(stress[:4]), np.log(cycles[:4]), 1)[0]
    assert fit_sn(stress, cycles, runout, zone="finite-life").curve.slope == pytest.approx(expected)
    with pytest.raises(ValueError, match="no finite-life zone"):
        fit_sn(stress, cycles, stress == 300, zone="finite-life")


STAIRS = np.array([500, 520, 500, 480, 500, 520, 540, 520, 540, 520, 500, 480, 500, 520, 500])
SURVIVED = np.append(np.diff(STAIRS) > 0, True)


def test_dixon_and_mood_by_hand():
    # The seven failures are 2 at 500, 3 at 520 and 2 at 540: A = 7, B = 11 and C = 7.
    strength = fit_staircase(STAIRS, SURVIVED)
    deviation = 1.62 * 20 * ((11 * 7 - 7**2) / 7**2 + 0.029)
    assert (strength.mean, strength.deviation) == pytest.approx((510, deviation))
    # 2.755 is the tabulated factor for 90% survival with 95% confidence, from seven values.
    limit = strength.iso_limit(survival=0.9)
    assert limit == pytest.approx(510 - 2.755 * deviation, abs=0.02)
    mirrored = fit_staircase(1000 - STAIRS, ~SURVIVED)
    assert (mirrored.mean, mirrored.deviation) == pytest.approx((490, deviation))


def test_two_levels_give_the_likelihood_in_closed_form():
    stress = [100] * 4 + [120] * 5
    strength = fit_staircase(stress, [0, 1, 1, 1, 0, 0, 0, 0, 1], method="likelihood")
    low, high = stats.norm.ppf([1 / 4, 4 / 5])
    assert strength.deviation == pytest.approx(20 / (high - low), rel=1e-6)
    assert strength.mean == pytest.approx(100 - low * strength.deviation, rel=1e-6)


def test_the_likelihood_agrees_with_a_plain_search():
    def misfit(constants):
        failed = stats.norm.cdf(STAIRS, *constants)
        return -np.log(np.where(SURVIVED, 1 - failed, failed)).sum()

    expected = optimize.minimize(misfit, [500, 30], method="Nelder-Mead").x
    strength = fit_staircase(STAIRS, SURVIVED, method="likelihood")
    assert [strength.mean, strength.deviation] == pytest.approx(expected, rel=1e-4)


def lowest_plausible_strength(stress, survived, degrees_of_freedom):
    """The 5% quantile at the edge of the likelihood region, by a constrained search."""

    def misfit(constants):
        scores = (stress - constants[0]) / constants[1]
        return -stats.norm.logcdf(np.where(survived, -scores, scores)).sum()

    best = optimize.minimize(misfit, [510, 20], method="Nelder-Mead", tol=1e-9)
    allowed = best.fun + stats.t.ppf(0.95, degrees_of_freedom) ** 2 / 2
    edge = optimize.minimize(
        lambda constants: stats.norm.ppf(0.05) * constants[1] + constants[0],
        best.x,
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda constants: allowed - misfit(constants)},
        tol=1e-9,
    )
    return edge.fun


@pytest.mark.parametrize("repeats", [1, 2])
def test_the_design_strength_is_the_likelihood_bound_with_two_constants_fitted(repeats):
    stress, survived = np.tile(STAIRS, repeats), np.tile(SURVIVED, repeats)
    found = fit_staircase(stress, survived, method="likelihood").design_strength()
    fewer, right, more = (
        lowest_plausible_strength(stress, survived, stress.size - fitted) for fitted in (3, 2, 1)
    )
    assert found == pytest.approx(right, abs=0.002)
    assert fewer + 0.02 < found < more - 0.02


@pytest.mark.parametrize(
    ("stress", "runout", "method", "message"),
    [
        ([100, 110, 130], [1, 0, 0], "dixon-mood", "equal steps"),
        ([100, 110, 120, 120, 120], [1, 0, 0, 0, 0], "dixon-mood", "did not go down"),
        ([100, 110], [0, 0], "dixon-mood", "both failures and run-outs"),
        ([100, 110, 100], [1, 0, 1], "likelihood", "from 100 to 110"),
        (STAIRS, ~SURVIVED, "likelihood", "check runout"),
    ],
)
def test_what_is_no_staircase_is_refused(stress, runout, method, message):
    with pytest.raises(ValueError, match=message):
        fit_staircase(stress, runout, method=method)
