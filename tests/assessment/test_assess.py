"""From tests and a history to an answer, against closed forms."""

import math

import numpy as np
import pandas as pd
import pytest

import fatiguelib
from fatiguelib import Material, assess, rainflow
from fatiguelib.loading import Cycles
from fatiguelib.materials import one_mean
from fatiguelib.strength import AssumptionWarning, Knee, PowerLaw, StaticStrength

STEEL = Material("steel", [PowerLaw(1000, -0.2, scatter=0.2)], StaticStrength(900, 900))
BLOCKS = Cycles.from_amplitude([200, 100], 0, [1, 32])  # each does 1/3125 of the damage
EXACT = {"confidence": None}


def write(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


@pytest.fixture
def welds(tmp_path):
    rng = np.random.default_rng(0)
    ranges = np.repeat([300, 240, 180, 140, 100], 2)
    lives = np.round(2e12 / ranges**3.0 * 10 ** rng.normal(0, 0.15, 10))
    rows = [(span, life, -1) for span, life in zip(ranges, lives, strict=True)]
    path = write(tmp_path / "welds.csv", "Stress range (MPa),Cycles,R", rows)
    return fatiguelib.read_sn_tests(path), np.log10(lives * ranges**3.0)


def sine(tmp_path, header="Time (s),Stress (MPa)", step=0.25):
    values = np.tile([80, 0, -80, 0], 101)[:401]
    rows = zip(np.arange(401) * step, values, strict=True)
    return fatiguelib.read_history(write(tmp_path / "road.csv", header, rows))


def test_three_lines_give_the_closed_form(welds, tmp_path):
    tests, constants = welds
    material = Material.from_tests(tests, slope=3, samples=4000)
    answer = assess(material, rainflow(sine(tmp_path), residue="repeat"))
    median = 10 ** constants.mean() / 160**3 / 100
    assert answer.passes["Miner"] == pytest.approx(median)
    assert answer.hours["Miner"] == pytest.approx(median * 100 / 3600)
    # 2.911 is the tabulated 95/95 tolerance factor for ten values. The resamples add their error.
    design = median * 10 ** (-2.911 * constants.std(ddof=1))
    assert answer.design_passes["Miner"] == pytest.approx(design, rel=0.04)
    assert any("welds.csv" in line for line in answer.statement.read)
    assert any("close across the join" in line for line in answer.statement.assumed)


def test_a_saved_material_gives_the_same_answer(welds, tmp_path):
    material = Material.from_tests(welds[0], slope=3, samples=100)
    loaded = Material.load(material.save(tmp_path / "weld.json"))
    assert repr(assess(loaded, BLOCKS)) == repr(assess(material, BLOCKS))
    assert "held at 3" in repr(assess(loaded, BLOCKS))


def test_a_known_scatter_gives_the_normal_quantile():
    answer = assess(STEEL, BLOCKS, survival=0.9, **EXACT)
    assert answer.passes["Miner"] == pytest.approx(3125 / 2, rel=1e-3)
    assert answer.design_passes["Miner"] == pytest.approx(3125 / 2 * 10**-0.2563, rel=2e-3)
    assert answer.hours == {}
    halved = assess(STEEL, BLOCKS, damage_sum=0.5, **EXACT)
    assert halved.passes["Miner"] == pytest.approx(3125 / 4, rel=2e-3)


def test_without_resamples_there_is_no_design_life_and_it_says_so():
    answer = assess(STEEL, BLOCKS, required_passes=10)
    assert math.isnan(answer.design_passes["Miner"]) and math.isnan(answer.load_factor)
    assert answer.cautions[0].startswith("There is no design life")
    assert "design" not in answer.statement.answer


@pytest.mark.parametrize("seed", range(8))
def test_the_factor_on_load_follows_the_slope(seed):
    rng = np.random.default_rng(seed)
    cycles = Cycles.from_amplitude(rng.uniform(20, 100, 30), 0, 1)
    required = 10 ** rng.uniform(3, 7)
    answer = assess(STEEL, cycles, required_hours=2 * required, pass_hours=2, rule="Miner", **EXACT)
    median = 1 / np.sum((cycles.amplitude / 1000) ** 5)
    assert answer.median_load_factor == pytest.approx((median / required) ** 0.2, rel=1e-3)
    assert answer.load_factor / answer.median_load_factor == pytest.approx(10**-0.0658, rel=1e-3)
    assert ("falls short" in repr(answer)) == (answer.load_factor < 1)


def test_the_factor_stops_short_of_a_step_in_life():
    material = Material("steel", [Knee(200, 1e6, 5, "cut-off")], StaticStrength(900, 900))
    cycles = Cycles.from_amplitude(100, 0)
    factor = assess(material, cycles, required_passes=1e9).median_load_factor
    assert 1.9999 < factor < 2
    assert assess(STEEL, Cycles(0, 0, 1), required_passes=1).median_load_factor == math.inf


def test_a_force_is_refused_until_it_is_scaled(tmp_path):
    force = sine(tmp_path, "Time (s),Force (kN)")
    with pytest.raises(ValueError, match="is in kN"):
        assess(STEEL, rainflow(force, "repeat"))
    expected = (1000 / 160) ** 5 / 100
    for cycles in (rainflow(force, "repeat").scaled(2), rainflow(force * 2, "repeat")):
        assert assess(STEEL, cycles).passes["Miner"] == pytest.approx(expected, rel=1e-3)


@pytest.mark.filterwarnings("ignore::fatiguelib.ReadWarning")
def test_a_history_without_a_unit_is_a_caution(tmp_path):
    cautions = assess(STEEL, rainflow(sine(tmp_path, "Time (s),Stress"))).cautions
    assert len([text for text in cautions if "no unit" in text]) == 1


@pytest.mark.parametrize(("unit", "hours"), [("ms", 1 / 36e3), ("min", 100 / 60), ("h", 100)])
def test_the_clock_has_a_unit(tmp_path, unit, hours):
    answer = assess(STEEL, rainflow(sine(tmp_path, f"Time ({unit}),Stress (MPa)")))
    assert answer.hours["Miner"] == pytest.approx(answer.passes["Miner"] * hours)


@pytest.mark.parametrize("mean", [120, -60])
@pytest.mark.parametrize("column", ["Stress amplitude (MPa)", "Max stress (MPa)"])
def test_tests_at_one_mean_stress_get_their_lives_back(tmp_path, column, mean):
    amplitude = np.repeat([260.0, 220, 180, 150], 2)
    on_curve = (1000 / amplitude) ** 8
    stress = amplitude + (mean if "Max" in column else 0)
    rows = zip(stress, [mean] * 8, on_curve * np.tile([0.8, 1.25], 4), strict=True)
    path = write(tmp_path / "tests.csv", f"{column},Mean stress (MPa),Cycles", rows)
    tests = fatiguelib.read_sn_tests(path)
    cycle = Cycles.from_amplitude(200, mean)
    answer = assess(Material.from_tests(tests, (700, 700), samples=50), cycle)
    assert answer.passes["Miner"] == pytest.approx(5**8, rel=1e-4)
    assert f"one mean stress, {mean} MPa" in answer.cautions[0]
    # Smith, Watson and Topper's stress is not proportional to the amplitude, so the line bends.
    without = assess(Material.from_tests(tests, samples=50), cycle)
    assert without.passes["Miner"] == pytest.approx(5**8, rel=0.06)


@pytest.mark.filterwarnings("ignore::fatiguelib.ReadWarning")
@pytest.mark.parametrize("step", [4, 10])
def test_the_close_levels_of_a_staircase_keep_their_stated_mean(tmp_path, step):
    rows = [(270 + step * level, 100, 1e7 / 2**level) for level in range(7)]
    path = write(tmp_path / "tests.csv", "Stress amplitude (MPa),Mean stress (MPa),Cycles", rows)
    assert one_mean(fatiguelib.read_sn_tests(path), "amplitude") == 100


def test_what_a_table_leaves_open_becomes_a_caution():
    tests = pd.DataFrame({"stress": [300, 300, 200, 200], "cycles": [1e4, 2e4, 2e5, 3e5]})
    with pytest.warns(AssumptionWarning):
        material = Material.from_tests(tests, samples=50)
    assert len(material.cautions) == 2
    assert Material.from_tests(tests, measure="range", ratio=0, samples=50).cautions == []


def test_a_users_text_stays_text_in_jupyter():
    material = Material("<script>", STEEL.curves, source="Caution: <b>few</b>")
    page = assess(material, BLOCKS)._repr_html_()
    assert "<script>" not in page and "&lt;b&gt;few" in page


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"required_hours": 5}, "no clock"),
        ({"required_hours": 5, "required_passes": 5}, "not both"),
        ({"rule": "Minor"}, "rule"),
        ({"survival": 95}, "survival"),
        ({"survivl": 0.9}, "survivl"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        assess(STEEL, BLOCKS, **options)


@pytest.mark.filterwarnings("ignore:.*simulated series")
def test_tests_that_say_next_to_nothing_give_no_life_to_design_to():
    # Four tests of the laminate DD16, from the SNL/MSU/DOE database.
    stress, cycles = [379, 414, 379, 345], [802600, 95, 8180513, 1e6]
    fit = fatiguelib.fit_sn(stress, cycles, [0, 0, 0, 1], measure="peak", ratio=1.1)
    material = Material.from_fits("DD16", [fit], StaticStrength(600, 420), seed=2)
    answer = assess(material, Cycles.from_extremes(-330, -363))
    assert not answer.design_passes["Miner"] > answer.passes["Miner"] / 1000
    assert not any("coefficient" in text for text in answer.cautions)
