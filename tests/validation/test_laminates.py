"""The study of laminates, on a synthetic sheet whose coupons follow strength · N^−0.1."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

from fatiguelib.composites import Laminate
from fatiguelib.files import read_bundled
from fatiguelib.validation._snl_plies import d155_lamina, read_coupons
from fatiguelib.validation.laminates import LaminateStudy, laminate_study

HEADINGS = ["Material", "Lay-up", "Vf, %", "Coupon", "Max. Stress, MPa", "Min. Stress, MPa"]
HEADINGS += ["R-value", "E, GPa", "Cycles", "Runout", "Notes"]
PLIES = {  # fibre volume, modulus, tensile and compressive strength
    "UNI-D155B-UP2": (40, 32, 800, 600),
    "UNI-(0)2-UP2": (50, 40, 1000, 750),
    "UNI-(90)4-UP2": (40, 9, 20, 120),
    "MD-45D155-UP2": (40, 10, 100, 140),
}


def ply_rows(material, volume, modulus, tension, compression):
    tests = [(tension, None, "*", 1), (None, -compression, "*", 1)]
    for life in (1e3, 1e5):
        high, low = tension * life**-0.1, -compression * life**-0.1
        for cycles in (life / 2, life * 2):
            tests += [(high, high / 10, 0.1, cycles), (low / 10, low, 10, cycles)]
            tests.append((0.7 * high, -0.7 * high, -1, cycles))
    for coupon, (high, low, ratio, cycles) in enumerate(tests):
        yield [material, "", volume, coupon, high, low, ratio, modulus, cycles]


def written(path, factor=1, plies=PLIES):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Early Materials")
    sheet.append(HEADINGS)
    for material, constants in plies.items():
        for row in ply_rows(material, *constants):
            sheet.append(row)
    laminate = ["MD-80D155-UP2", "[±80]3", 40]
    sheet.append([*laminate, "a", 25 * factor, None, "*", 9, 1])
    sheet.append([*laminate, "b", 12 * factor, 1.2 * factor, 0.1, 9, 1024])
    sheet.append([*laminate, "c", 5 * factor, 0.5 * factor, 0.1, 9, 1e7, "Runout"])
    book.save(path)
    return path


def test_the_ply_comes_from_its_coupons(tmp_path):
    coupons = read_coupons(written(tmp_path / "synthetic.xlsx"))
    lamina = d155_lamina(coupons, 30)
    assert lamina.curves["FF1"].stress(1024) == pytest.approx(0.75 * 400, rel=1e-4)
    assert lamina.further_curves["fibre"][0].stress(1024) == pytest.approx(0.6 * 350, rel=1e-4)
    assert (lamina.strength.transverse_tension, lamina.strength.shear) == (20, 50)
    sheared = Laminate("[±45]s", lamina.elasticity, 0.25)
    assert 1 / sheared.strains(n_x=1)[0] == pytest.approx(10_000)


def test_a_laminates_own_stresses_do_not_enter_its_prediction(tmp_path):
    plain, doubled = (
        laminate_study(written(tmp_path / f"{factor}.xlsx", factor), ["[±80]3"]).predictions
        for factor in (1, 2)
    )
    assert doubled["stress"].tolist() == [24, 50]
    assert doubled["final"].tolist() == plain["final"].tolist()
    # At 80°, nearly all of the stress is across the fibres.
    assert plain["final"].tolist() == pytest.approx([10, 20], rel=0.05)


def test_errors_are_shares_of_the_measured_stress():
    tests = {"ratio": [10, 10, 0.1, np.nan], "stress": [-100, -100, 100, 100]}
    tests |= {"final": [-130, -90, 80, 150], "first ply": [-50, -50, 50, 50]}
    study = LaminateStudy(pd.DataFrame(tests).assign(group="g", laminate="l"))
    assert study.to_frame()["final, mean"].tolist() == pytest.approx([10, -20, 50])
    fatigue = study.summary().loc["g", "fatigue"]
    assert fatigue["final, RMS"] == pytest.approx((1400 / 3) ** 0.5)
    assert (fatigue["tests"], fatigue["most unsafe series"]) == (3, pytest.approx(10))


def test_the_sets_of_the_manual_part_the_fatigue_tests_by_their_sign():
    tests = {"ratio": [10, -2, 0.1, np.nan], "stress": [-100, -100, 100, 100]}
    tests |= {"final": [-130, -60, 80, 150], "first ply": [-50, -50, 50, 50]}
    study = LaminateStudy(pd.DataFrame(tests).assign(group="fibre-dominated", laminate="DD5P"))
    sets = study.by_loading()
    assert sets["tests"].tolist() == [3, 3, 2, 1]
    assert sets["final, mean"].tolist() == pytest.approx([-10, -10, 5, -40])
    assert sets["most unsafe coupon"].tolist() == pytest.approx([30, 30, 30, -40])


def test_a_missing_ply_or_laminate_is_named(tmp_path):
    path = written(tmp_path / "synthetic.xlsx")
    with pytest.raises(ValueError, match="no tests of MD-30D155-UP2"):
        laminate_study(path, ["[±30]3"])
    with pytest.raises(ValueError, match="DD99"):
        laminate_study(path, ["DD99"])
    with pytest.raises(ValueError, match="no tests of UNI-D155B-UP2"):
        laminate_study(written(path, plies={}), ["[±80]3"])


def test_the_early_tests_of_dd16_are_predicted_on_the_safe_side(outside):
    errors = laminate_study(next((outside / "snl").glob("*.xlsx")), ["DD16, early"]).to_frame()
    assert errors["final, mean"].between(-20, 10).all()
    assert (errors["final, mean"] < errors["uncracked, mean"] + 0.1).all()
    assert (errors["first ply, mean"] < -30).all()
    stored = read_bundled("cuntze2019/snl_softening_scores.csv", index="cycles").loc["whole"]
    for row in stored.query("batch == 'DD16, early'").itertuples():
        found = errors["final, mean"].xs(f"R = {row.ratio:g}", level="loading").item()
        assert found == pytest.approx(row.mean_error, abs=0.02)
