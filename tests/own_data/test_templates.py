"""The templates, through the command line, on files whose answers are known in closed form."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

from fatiguelib._base.bundled import SHIPPED
from fatiguelib._base.parameters import declared_in
from fatiguelib.files import Material, read_sn_tests
from fatiguelib.workbook import ParameterError
from fatiguelib.workbook._user_files import with_files_found


def fatiguelib(folder, *words, **parameters):
    options = [word for name, value in parameters.items() for word in ("-p", name, str(value))]
    command = [sys.executable, "-m", "fatiguelib", *words, *options]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
    return done.returncode, done.stdout + done.stderr


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Tests at half and twice N = 1e6·(σa/100)^−5, written as ranges, and their fit."""
    folder = tmp_path_factory.mktemp("own")
    rows = [f"{2 * s};{f * 1e6 * (s / 100) ** -5}" for s in (100, 200, 400) for f in (0.5, 2)]
    (folder / "tests.csv").write_text(
        "\n".join(["Schwingbreite;Lastspiele", *rows]).replace(".", ",")
    )
    code, said = fatiguelib(
        folder, "run", "fit_tests", "--out", "fit", tests_file="tests.csv", ratio=-1
    )
    assert code == 0, said
    return folder


def test_the_fit_is_of_the_users_tests_alone(folder):
    material = Material.load(folder / "fit/fit_tests/material.json")
    assert material.strength is None  # not the example's
    assert material.curve(-1).life_at_amplitude(200) == pytest.approx(31250)
    results = json.loads((folder / "fit/fit_tests/results.json").read_text())
    assert results["median_stress_R-1"] == pytest.approx(200)
    assert results["design_stress_R-1"] < 200


@pytest.mark.filterwarnings("ignore::fatiguelib.ReadWarning")
def test_the_template_and_the_three_lines_give_one_design_life(folder):
    saved = Material.load(folder / "fit/fit_tests/material.json")
    fitted = Material.from_tests(read_sn_tests(folder / "tests.csv"), ratio=-1)
    assert saved.design().curves[0].life(200) == pytest.approx(fitted.design().curves[0].life(200))


def test_a_sweep_of_the_life_under_weighted_files(folder):
    (folder / "history.csv").write_text("t [s],stress [GPa]\n0,-0.1\n1,0.1\n2,-0.1\n")
    (folder / "blocks.csv").write_text("amplitude,mean,count\n200,0,1\n")
    code, said = fatiguelib(
        folder,
        *("sweep", "life_under_history", "--grid", "scale=1,2", "--jobs", "1", "--out", "life"),
        history_files="history.csv,blocks.csv",
        repeats="68,1",
        material_file="fit/fit_tests/material.json",
    )
    assert code == 0, said
    results = pd.read_csv(folder / "life/results.csv").sort_values("scale")
    # A pass is worth 68 + 2⁵ cycles at 100 MPa.
    assert results.miner_damage_per_pass.tolist() == pytest.approx([1e-4, 32e-4])
    assert results.miner_passes.tolist() == pytest.approx([1e4, 1e4 / 32], abs=1)
    assert (results.miner_passes_lower < results.miner_passes).all()
    assert (results.miner_passes_upper > results.miner_passes).all()
    assert "residual_strength_passes" not in results  # the example's exponent is not applied


def test_a_users_history_is_not_given_the_examples_material(tmp_path):
    (tmp_path / "history.csv").write_text("0\n100\n0\n")
    code, said = fatiguelib(tmp_path, "run", "life_under_history", history_files="history.csv")
    assert code != 0
    assert "needs material_file" in said


def test_the_report_opens_with_the_answer_and_stands_alone(folder, open_browser, tmp_path):
    (folder / "<i>road.csv").write_text("t [h],stress [MPa]\n0,-100\n1,100\n2,-100\n")
    code, said = fatiguelib(
        folder,
        *("run", "life_under_history", "--out", "report"),
        history_files="<i>road.csv",
        material_file="fit/fit_tests/material.json",
        damage_sum=0.5,
        required_hours=1e6 / 32,
    )
    assert code == 0, said
    assert "the median life is 1,000,000 hours (500,000 passes)" in said
    assert "Caution: Without static strengths" in said
    results = json.loads((folder / "report/life_under_history/results.json").read_text())
    assert results["median_load_factor"] == pytest.approx(2, rel=1e-3)
    assert results["equivalent_range"] == pytest.approx(200 / 1e6**0.2)

    alone = shutil.copy(folder / "report/index.html", tmp_path)
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844})
        page.goto(Path(alone).as_uri())
        assert page.locator(".answer").bounding_box()["y"] < 200
        assert "<i>road.csv" in page.locator(".read").inner_text()
        assert page.title() == "Life under your own load history"
        assert page.locator("td.number").first.evaluate("e => getComputedStyle(e).whiteSpace") == (
            "nowrap"
        )
        widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
        assert len(widths) == 4 and min(widths) > 800
        assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_in_jupyter_a_path_is_found_and_the_material_is_kept(folder, tmp_path, monkeypatch):
    notebook = nbformat.read(SHIPPED / "notebooks/own_data/fit_tests.ipynb", 4)
    kept = [cell for cell in notebook.cells if "sweep-skip" not in cell.metadata.get("tags", ())]
    notebook.cells = [*kept, notebook.cells[-1]]
    parameters = next(cell for cell in kept if "parameters" in cell.metadata.get("tags", ()))
    parameters.source = parameters.source.replace('""  # Table of', '"tests.csv"  # Table of')
    parameters.source = parameters.source.replace("None  # Stress ratio R", "-1  # Stress ratio R")
    (tmp_path / "tests_material.json").write_text("my own notes")
    monkeypatch.setenv("FATIGUELIB_STARTED_IN", str(folder))
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    assert (tmp_path / "tests_material.json").read_text() == "my own notes"
    material = Material.load(tmp_path / "tests_material_2.json")
    assert material.curve(-1).life_at_amplitude(200) == pytest.approx(31250)


def test_a_wrong_path_says_where_we_looked(tmp_path, monkeypatch):
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "fatiguelib.json").write_text("{}")
    monkeypatch.chdir(tmp_path / "notebooks")
    declared = declared_in("files: list[str] = []  # Histories; file")
    with pytest.raises(ParameterError) as refusal:
        with_files_found(declared, {"files": ["road.csv"]})
    assert str(tmp_path / "road.csv") in str(refusal.value)
    assert str(tmp_path / "notebooks/road.csv") in str(refusal.value)
