"""A file's unit, clock and warnings reach the life by every route, and wrong units are noticed."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fatiguelib import Material, assess, metals, rainflow, read_history, read_sn_tests
from fatiguelib.assessment import in_service, read_loading
from fatiguelib.composites import Laminate, laminate_life, laminate_strength, mode_damage
from fatiguelib.damage import Levels
from fatiguelib.loading import Cycles, RainflowCounter, turning_points
from fatiguelib.materials import read_lamina
from fatiguelib.strength import PowerLaw, StaticStrength
from tests.invariants.cases import seeded

STEEL = Material("steel", [PowerLaw(1000, -0.1)], StaticStrength(600, 600))
GROWTH = metals.CrackGrowth(metals.Paris(1e-11, 3), metals.SmallCrack(1.12), 60)
MAN_TEN = (203_000, 915, -0.095, 0.26, -0.47)


def in_chunks(history):
    counter = RainflowCounter()
    parts = [counter.feed(history.iloc[:7]), counter.feed(history.iloc[7:])]
    return Cycles.concatenate([*parts, counter.finish()])


ON_HISTORIES = {
    "new zero": lambda history: history - history.iloc[0],
    "new sign": lambda history: -history,
    "new index": lambda history: history.reset_index(drop=True),
    "rounded": lambda history: history.round(1),
    "turning points": lambda history: history.iloc[turning_points(history)],
}
ON_CYCLES = {
    "matrix": lambda cycles: cycles.matrix().to_cycles(),
    "merged": Cycles.merged,
    "in time order": Cycles.in_time_order,
    "gated": lambda cycles: cycles.gated(0.5),
    "shifted": lambda cycles: cycles.shifted(-2),
    "mirrored": lambda cycles: cycles.scaled(-1),
    "selected": lambda cycles: cycles[1:],
    "joined": lambda cycles: Cycles.concatenate([cycles]),
    "in service": lambda cycles: in_service([cycles, cycles], [0.5, 0.5]),
    "pickled": lambda cycles: pickle.loads(pickle.dumps(cycles)),
}
COUNTERS = st.sampled_from([rainflow, in_chunks])
ROUTES = st.lists(st.sampled_from(list(ON_CYCLES)), max_size=4)


@pytest.fixture(scope="module")
def force(tmp_path_factory):
    path = tmp_path_factory.mktemp("units") / "force.csv"
    values = np.random.default_rng(0).normal(5, 3, 200)
    pd.DataFrame({"time [ms]": 10 * np.arange(200), "force [kN]": values}).to_csv(path, index=False)
    return read_history(path)


def after(route, cycles):
    for step in route:
        cycles = ON_CYCLES[step](cycles)
    return cycles


@given(step=st.sampled_from(list(ON_HISTORIES)), zero=st.booleans(), count=COUNTERS, route=ROUTES)
def test_forces_are_refused_on_every_route(force, step, zero, count, route):
    cycles = after(route, count(ON_HISTORIES[step](force - zero)))
    with pytest.raises(ValueError, match=r"force\.csv is in kN"):
        assess(STEEL, cycles)
    with pytest.raises(ValueError, match=r"force\.csv is in kN"):
        GROWTH.passes(1, cycles)
    with pytest.warns(UserWarning, match=r"force\.csv is in kN"):
        Levels.from_cycles(cycles, STEEL.diagram("goodman"))


@given(count=COUNTERS, route=ROUTES, scales_first=st.booleans())
def test_scaled_forces_keep_their_file_and_their_clock(force, count, route, scales_first):
    cycles = after(route, count(10 * force if scales_first else force))
    origin = (cycles if scales_first else cycles.scaled(10)).counted_from
    origin.require_stress()
    assert [echo["file"] for echo in origin.echoes] == ["force.csv"]
    assert origin.seconds == pytest.approx(1.99)


def written(folder, headings, time, load=None):
    load = 200.0 * (-1) ** np.arange(len(time)) if load is None else load
    path = folder / "road.csv"
    np.savetxt(path, np.c_[time, load], "%.4f", ",", header=headings, comments="")
    with warnings.catch_warnings(action="ignore"):
        return read_history(path)


@pytest.mark.parametrize("heading", ["time", "timestamp", "Zeit", "time [s]"])
@seeded
@given(st.sampled_from([0.01, 1, 10]), COUNTERS, ROUTES)
def test_hours_on_an_assumed_clock_say_so(tmp_path_factory, heading, step, count, route):
    time = step * np.arange(101)
    history = written(tmp_path_factory.mktemp("clock"), f"{heading},stress [MPa]", time)
    cycles = after(route, count(history))
    answer = assess(STEEL, cycles, required_hours=1)
    assert answer.hours["Miner"] == pytest.approx(answer.passes["Miner"] * time[-1] / 3600)
    said = [text.severity for text in answer.cautions if "takes it as seconds" in text]
    expected = [] if "[s]" in heading else ["serious" if step >= 1 else "routine"]
    assert said == expected
    assert answer.statement.verdict is (None if expected == ["serious"] else True)
    assert "seconds" not in str(assess(STEEL, cycles, required_hours=1, pass_hours=1))


@given(st.integers(5, 95), st.sampled_from([20, 86_400]), COUNTERS, ROUTES, st.booleans())
def test_a_pause_of_the_logger_adds_no_hours(tmp_path_factory, row, pause, count, route, new_zero):
    time = 1000 + np.arange(101) + pause * (np.arange(101) >= row)
    history = written(tmp_path_factory.mktemp("pause"), "time [s],stress [MPa]", time)
    assert rainflow(history.iloc[row:]).counted_from.seconds == pytest.approx(100 - row)
    if new_zero:
        history, count = history.set_axis(history.index - 1000), rainflow
    cycles = after(route, count(history))
    assert cycles.counted_from.seconds == pytest.approx(100)
    assert "neither is its time" in str(assess(STEEL, cycles))


@pytest.mark.parametrize(
    ("heading", "factor", "severity"),
    [
        ("Force", 1, "serious"),
        ("strain", 1, "serious"),
        ("Force [kN]", 1.5, "serious"),
        ("Force", 1.5, "serious"),
        ("Force [kN]", 15, "routine"),
    ],
)
def test_forces_that_may_be_no_stresses_lead_the_cautions(tmp_path, heading, factor, severity):
    history = written(tmp_path, f"time [s],{heading}", np.arange(40), [20, -20] * 20)
    cautions = assess(STEEL, rainflow(factor * history), survival=0.5, confidence=None).cautions
    [about_file] = [text for text in cautions if "road.csv" in text]
    assert about_file.severity == severity
    assert about_file == next(text for text in cautions if text.severity == severity)


def test_a_factor_on_a_stress_is_called_a_factor(tmp_path):
    written(tmp_path, "time [s],stress [MPa]", np.arange(40))
    notes = read_loading(tmp_path / "road.csv", scale=1.5).echo.notes
    assert notes[-1] == "Every stress is multiplied by 1.5."


def test_a_caution_about_the_tests_unit_names_their_file(tmp_path):
    path = tmp_path / "coupons.csv"
    path.write_text("amplitude,R,cycles\n300,-1,912\n300,-1,1873\n200,-1,9104\n200,-1,17391\n")
    material = Material.from_tests(read_sn_tests(path), samples=20)
    said = "The S-N tests in coupons.csv: The file states no stress unit"
    assert said in str(assess(material, Cycles(500, 0, 1)))


def test_a_short_piece_tells_a_new_zero_from_a_factor(force):
    rainflow(10 * force.iloc[:8]).counted_from.require_stress()
    with pytest.raises(ValueError, match="in kN"):
        rainflow(force.iloc[:8] - 5).counted_from.require_stress()


def test_a_laminate_refuses_forces_in_kilonewtons(force):
    ply = read_lamina("optimat_ud")
    laminate = Laminate("[0]4", ply.elasticity, 0.5)
    for call in (
        lambda load: laminate_life(laminate, ply, load),
        lambda load: laminate_strength(laminate, ply, n_y=load, passes=0),
        lambda load: laminate.stresses(n_xy=load),
        lambda load: mode_damage(ply, load),
    ):
        with pytest.raises(ValueError, match=r"force\.csv is in kN"):
            call(force - 1)
        call(force * 1000 / 25)


WRONG_UNITS = {
    "E in Pa": (lambda: metals.StrainLife(203e9, *MAN_TEN[1:]), "divide Pa"),
    "E in psi": (lambda: metals.StrainLife(29.4e6, *MAN_TEN[1:]), "in MPa like"),
    "all in Pa": (lambda: metals.StrainLife(203e9, 915e6, *MAN_TEN[2:]), "no metal has"),
    "all in GPa": (lambda: metals.StrainLife(203, 0.915, *MAN_TEN[2:]), "no metal has"),
    "ductility in per cent": (lambda: metals.StrainLife(*MAN_TEN[:3], 26, -0.47), "per cent"),
    "cyclic E in Pa": (lambda: metals.CyclicCurve(203e9, 1200, 0.2), "divide Pa"),
    "C for N/mm^1.5": (lambda: metals.Paris(6.9e-9 / 1000**1.5, 3), r"31\.6\^m"),
    "C of a weld for N/mm^1.5": (lambda: metals.Paris(5.21e-13, 3), r"31\.6\^m"),
    "C in mm": (lambda: metals.Paris(6.9e-9, 3), "by 1000"),
    "threshold in N/mm^1.5": (lambda: metals.Paris(1e-11, 3, 63), "threshold"),
    "toughness in N/mm^1.5": (lambda: metals.CrackGrowth(GROWTH.law, GROWTH.crack, 1900), "31.6"),
    "size in metres": (lambda: GROWTH.life(0.002, 100, 0), "metres"),
    "size in metres, spectrum": (lambda: GROWTH.passes(0.002, Cycles(100, 50, 1)), "metres"),
    "size in metres, curve": (lambda: metals.CrackCurve(GROWTH, 0.002, 0), "metres"),
    "category in Pa": (lambda: metals.WeldClass(80e6), "highest is 160"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("case", WRONG_UNITS)
def test_a_constant_in_a_wrong_unit_is_refused_or_warned_of(case):
    make, message = WRONG_UNITS[case]
    with pytest.raises((ValueError, UserWarning), match=message):
        make()


@pytest.mark.filterwarnings("error")
def test_usual_constants_give_no_warning():
    barsom = [(6.9e-12, 3), (1.35e-10, 2.25), (5.6e-12, 3.25)]  # three families of steel
    assert all(metals.Paris(*law, threshold=6).rate(30) > 1e-7 for law in barsom)
    assert metals.StrainLife(*MAN_TEN).life(0.002) > 1e4


def test_a_warning_on_a_unit_travels_with_the_curve():
    with warnings.catch_warnings(action="ignore"):
        growth = metals.CrackGrowth(metals.Paris(3e-13, 3), GROWTH.crack, 60)
        notch = metals.NotchCurve(metals.StrainLife(*MAN_TEN[:3], 26, -0.47), 2)
    cracked = Material("tie", [metals.CrackCurve(growth, 1, 0)])
    assert "N/mm^1.5" in str(assess(cracked, Cycles(100, 50, 1)))
    assert "per cent" in str(assess(Material("bracket", [notch]), Cycles(100, 50, 1)))
