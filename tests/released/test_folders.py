"""Folders that a release's own commands write open whole, and take more work."""

import json

import pandas as pd

from fatiguelib.cli import main
from tests.validation.conftest import workbook  # noqa: F401


def contents(folder, pattern):
    return {path: path.read_bytes() for path in folder.glob(pattern) if path.is_file()}


def test_a_run_folder_keeps_its_paper_beside_a_new_one(release, tmp_path):
    release.command("run", "alalkawi", "--out", str(tmp_path))
    (paper,) = tmp_path.glob("alalkawi*")
    files, claims = contents(paper, "**/*"), pd.read_csv(tmp_path / "claims.csv", dtype=str)
    (record,) = json.loads((tmp_path / "run.json").read_text())["notebooks"].values()

    assert main(["run", "start_here", "--out", str(tmp_path)]) == 0
    assert contents(paper, "**/*") == files
    assert json.loads((tmp_path / "run.json").read_text())["notebooks"][paper.name] == record
    now = pd.read_csv(tmp_path / "claims.csv", dtype=str)
    pd.testing.assert_frame_equal(now[claims.columns], claims)
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    shown = [path.name for path in files if path.parent.name in ("figures", "tables")]
    shown += json.loads((paper / "results.json").read_text())
    assert len(shown) > 10
    assert [name for name in shown if name not in page] == []

    # Its files count as a run's own, so they are replaced without --overwrite.
    assert main(["run", "alalkawi", "--out", str(tmp_path)]) == 0
    assert set(files) <= set(contents(paper, "**/*"))


def test_a_sweep_folder_runs_a_row_again_and_takes_a_wider_grid(release, tmp_path):
    words = ["sweep", "alalkawi", "--out", str(tmp_path), "--grid"]
    release.command(*words, "first_stress=300", "--full")
    table, journal = pd.read_csv(tmp_path / "results.csv"), (tmp_path / "cases.jsonl").read_text()
    cases = contents(tmp_path, "cases/**/*")
    assert len(cases) > 10
    files = contents(tmp_path, "[!.]*")

    assert main(["sweep", "--rerun", "1", "--out", str(tmp_path)]) == 0
    assert main([*words, "first_stress=300,310"]) == 0
    wider, table = pd.read_csv(tmp_path / "results.csv"), table.drop(columns="folder")
    pd.testing.assert_frame_equal(wider[table.columns][:1], table)
    assert list(wider.status) == ["ok", "ok"]
    assert (tmp_path / "cases.jsonl").read_text().startswith(journal)
    assert contents(tmp_path, "cases/**/*") == cases

    # A new folder has every file and column that the release wrote.
    new = tmp_path / "new"
    assert main(["sweep", "alalkawi", "--out", str(new), "--grid", "first_stress=300"]) == 0
    assert [path.name for path in files if not (new / path.name).exists()] == []
    assert set(table) <= set(pd.read_csv(new / "results.csv"))


def test_a_workbook_copy_keeps_its_files_and_can_be_swept(release, tmp_path):
    release.command("init", str(tmp_path))
    files = contents(tmp_path, "**/*")
    assert main(["init", str(tmp_path)]) == 0
    assert {path: path.read_bytes() for path in files} == files

    (notebook,) = tmp_path.glob("notebooks/alalkawi*.ipynb")
    words = ["--grid", "first_stress=300", "-p", "second_stress", "175"]
    assert main(["sweep", str(notebook), *words, "--out", str(tmp_path / "sweep")]) == 0
    (life,) = pd.read_csv(tmp_path / "sweep/results.csv").miner_life
    assert round(life) == 11858  # Table A3 of Al-Alkawi et al. (2015)


def test_a_study_folder_is_written_again_under_the_same_names(release, workbook, tmp_path):  # noqa: F811
    words = ["validate", str(workbook), "--laminate", "XX1", "--diagram", "Piecewise linear"]
    release.command(*words, "--out", tmp_path)
    written = {path: path.stat().st_mtime_ns for path in contents(tmp_path, "[!.]*")}
    columns = {path: set(pd.read_csv(path)) for path in tmp_path.glob("*.csv")}
    assert len(written) >= 5

    if release.version == "0.1":  # it kept no record of its files, and asked for this too
        words.append("--overwrite")
    assert main([*words, "--out", str(tmp_path)]) == 0
    assert [path.name for path, time in written.items() if path.stat().st_mtime_ns == time] == []
    for path, released in columns.items():
        assert released <= set(pd.read_csv(path)), path.name
