"""What must always be true of a life, on the route through a sweep of a template."""

import html

import numpy as np
import pandas as pd
import pytest

from fatiguelib.files import bundled_path
from tests.own_data.test_templates import fatiguelib

BREAKS = "breaks the material at once"


def sweep(folder, *words, **parameters):
    """Give the table, the page and what the terminal showed."""
    code, said = fatiguelib(folder, "sweep", *words, "--jobs", "1", "--out", "out", **parameters)
    assert code == 0, said
    page = html.unescape((folder / "out/index.html").read_text(encoding="utf-8"))
    return pd.read_csv(folder / "out/results.csv"), page, said


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    """A random record, whole and in two files. Its peak breaks it at a scale of 3."""
    folder = tmp_path_factory.mktemp("sweep")
    record = np.random.default_rng(0).uniform(-150, 250, 40)
    record[25] = 250
    for name, part in {"whole": record, "start": record[:17], "end": record[17:]}.items():
        (folder / f"{name}.csv").write_text("\n".join(["stress [MPa]", *map(str, part)]))
    cases = {
        "history_files": [*3 * ["whole.csv"], "start.csv,end.csv"],
        "scale": [0.6, 1.4, 3, 1.4],
    }
    pd.DataFrame(cases).to_csv(folder / "cases.csv", index=False)
    material = bundled_path("examples/synthetic_material.json")
    fixed = {"material_file": material, "confidence": "none", "gamma": 0.2, "pass_hours": 2}
    return sweep(folder, "life_under_history", "--cases", "cases.csv", required_hours=4, **fixed)


def test_no_design_life_is_above_its_median(swept):
    table, _, _ = swept
    assert (table.design_life <= table.median_life).all()


@pytest.mark.parametrize("result", ["design_life", "median_life", "load_factor"])
def test_a_larger_scale_gives_less(swept, result):
    values = swept[0][result][:3]
    assert (np.diff(values) < 0).all()
    assert values[2] < 1


def test_a_record_in_two_files_has_the_life_of_the_whole(swept):
    _, whole, _, parts = swept[0].miner_damage_per_pass
    assert parts == pytest.approx(whole)


def test_the_hours_and_a_fatal_caution_reach_the_table_the_page_and_the_terminal(swept):
    table, page, said = swept
    assert table.design_life_hours.tolist() == pytest.approx(2 * table.design_life)
    assert "Design life (h)" in page
    assert table.cautions.str.contains(BREAKS).tolist() == (table.scale == 3).tolist()
    assert BREAKS in page
    assert any("fatal" in line and BREAKS in line for line in said.splitlines())


def test_every_case_says_that_a_setting_was_not_used(swept):
    table, page, said = swept
    assert table.cautions.str.contains("gamma").all()
    assert "gamma, 0.2, was not used" in page and "gamma, 0.2, was not used" in said


def test_shallow_angle_plies_do_not_win_a_sweep_without_their_caution(tmp_path):
    (tmp_path / "loads.csv").write_text("Sx [MPa]\n10\n60\n10\n")
    layups = "layup=[±20]2s,[0/±45/90]s"
    table, page, said = sweep(tmp_path, "laminate_life", "--grid", layups, loads_file="loads.csv")
    assert table.median_life[0] > table.median_life[1]
    assert table.cautions.str.contains("30°").tolist() == [True, False]
    assert "30°" in page and "30°" in said
