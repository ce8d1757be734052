"""`fatiguelib run` and plain papermill, on a small notebook of a user's own."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from fatiguelib.cli import main

SET_UP = "from fatiguelib.workbook import Workbook\nbook = Workbook()"
PARAMETERS = """\
cycles: float = 10.0  # Cycles; in (0, 1e9]
label: str = "steel"  # A name
output_dir: str = ""
"""
WORK = """\
import matplotlib.pyplot as plt, pandas as pd
book.record(double=2 * cycles)
book.table(pd.DataFrame({"label": [label], "cycles": [cycles]}), "summary")
book.figure(plt.subplots()[0], "fig01_empty")
"""


def write_notebook(folder, *work):
    parameters = new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]})
    cells = [new_code_cell(SET_UP), parameters, *map(new_code_cell, ["book.begin()", *work])]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path = folder / "mine.ipynb"
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
    return str(path)


def test_exit_handlers_run_after_the_kernels_control_thread_has_ended(tmp_path):
    """While that thread lives, ipykernel can hang at exit, and the run waits for it."""
    seen = tmp_path / "threads.txt"
    work = f"""
import atexit, pathlib, threading
names = lambda: " ".join(thread.name for thread in threading.enumerate())
assert "Control" in names()
atexit.register(lambda: pathlib.Path({str(seen)!r}).write_text(names()))
"""
    assert main(["run", write_notebook(tmp_path, work), "--out", str(tmp_path / "out")]) == 0
    assert "Control" not in seen.read_text()


def test_a_run_writes_its_folder_and_keeps_text_as_text(tmp_path, capsys):
    out, label = tmp_path / "out {1} $HOME", '=1+1<script>"x"</script>'
    command = ["run", write_notebook(tmp_path, WORK), "--out", str(out)]
    assert (
        main(
            [
                *command,
                "-p",
                "cycles",
                "1e3",
                "-p",
                "label",
                label,
                "--figures",
                "pdf",
                "--figures",
                "svg",
            ]
        )
        == 0
    )
    assert capsys.readouterr().out.splitlines()[-1] == f"Report: {out / 'index.html'}"
    assert json.loads((out / "mine/results.json").read_text()) == {"double": 2000}
    assert (out / "mine/figures/fig01_empty.pdf").read_bytes().startswith(b"%PDF")
    assert "<svg" in (out / "mine/figures/fig01_empty.svg").read_text()
    assert (out / "mine/tables/summary.csv").read_text().splitlines()[1].startswith("\"'=1+1")
    for page in ("index.html", "mine/mine.html"):
        assert '<script>"x"' not in (out / page).read_text(encoding="utf-8")
    record = json.loads((out / "run.json").read_text())
    assert record["format"] == 1
    assert record["notebooks"]["mine"]["parameters"] == {"cycles": 1000, "label": label}

    # A second run replaces its own files, and only those.
    (out / "mine/notes.txt").write_text("mine")
    assert main(command) == 0
    assert not (out / "mine/figures/fig01_empty.pdf").exists()
    assert (out / "mine/notes.txt").read_text() == "mine"
    (out / "mine/tables/summary.csv").write_text("edited")
    assert main(command) == 2
    assert "summary.csv was changed" in capsys.readouterr().err
    assert (out / "mine/tables/summary.csv").read_text() == "edited"


def test_a_version_1_folder_keeps_opening_and_a_newer_one_is_refused(tmp_path, capsys):
    out = shutil.copytree(Path(__file__).with_name("run_folder_v1"), tmp_path / "out")
    command = ["run", write_notebook(tmp_path), "--out", str(out)]
    assert main(command) == 0
    assert "ratio_to_failure" in (out / "index.html").read_text(encoding="utf-8")
    assert (out / "claims.csv").read_text(encoding="utf-8").count("\nduran2025,") == 24
    (out / "run.json").write_text('{"format": 2}')
    assert main([*command, "--overwrite"]) == 2
    assert "newer fatiguelib" in capsys.readouterr().err


def test_a_folder_with_a_users_page_is_refused(tmp_path, capsys):
    (tmp_path / "index.html").write_text("my page")
    assert main(["run", "alalkawi", "--out", str(tmp_path)]) == 2
    assert "--overwrite" in capsys.readouterr().err
    assert (tmp_path / "index.html").read_text() == "my page"


@pytest.mark.parametrize(
    ("cell", "options", "cause"),
    [
        ("1 / 0", [], "`1 / 0`: ZeroDivisionError"),
        ("import os; os._exit(1)", [], "the kernel died"),
        ("import time; time.sleep(600)", ["--timeout", "5"], "still running after 5 s"),
    ],
)
def test_a_failure_names_its_cell_and_leaves_no_results(tmp_path, capsys, cell, options, cause):
    notebook = write_notebook(tmp_path, "book.record(early=1)", cell)
    assert main(["run", notebook, "--out", str(tmp_path / "out"), *options]) == 1
    error = capsys.readouterr().err
    assert "cell In [6]" in error
    assert cause in error
    assert not (tmp_path / "out/mine/results.json").exists()
    assert "cell In [6]" in (tmp_path / "out/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["alalkawi", "-p", "frist_stress", "200"], "Did you mean 'first_stress'?"),
        (["alalkawi", "-p", "first_stress", "-1e3"], "first_stress must be in [1, 660)"),
        (["alalkawi", "-p", "block_cycles", "many"], "block_cycles must be a number"),
        (["alalkawi", "--update", "-p", "block_cycles", "5"], "leave out -p"),
        (["duram2025"], "Did you mean 'duran2025'?"),
        (["l"], "could mean several"),
    ],
)
def test_bad_input_stops_before_anything_is_written(tmp_path, capsys, words, message):
    assert main(["run", *words, "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert message in error
    assert len(error.splitlines()) == 1
    assert not (tmp_path / "out").exists()


def papermill(folder, *options):
    notebook = write_notebook(folder, "book.record(double=2 * cycles)")
    command = [sys.executable, "-m", "papermill", notebook, "done.ipynb", *options]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)


def test_plain_papermill_stops_at_a_misspelt_name(tmp_path):
    result = papermill(tmp_path, "-p", "cylces", "5")
    assert result.returncode != 0
    assert "Did you mean 'cycles'?" in result.stderr


def test_plain_papermill_reads_yaml_text_as_a_number(tmp_path):
    assert papermill(tmp_path, "-y", "{cycles: 1e7, output_dir: out}").returncode == 0
    assert json.loads((tmp_path / "out/results.json").read_text()) == {"double": 2e7}


def test_running_an_executed_notebook_names_the_parameters_that_it_leaves_out(tmp_path, capsys):
    first = ["-p", "cycles", "593", "-p", "label", "glass", "--out", str(tmp_path / "first")]
    assert main(["run", write_notebook(tmp_path), *first]) == 0
    assert "not used" not in capsys.readouterr().err
    executed = str(tmp_path / "first/mine/mine.ipynb")
    assert main(["run", executed, "-p", "label", "oak", "--out", str(tmp_path / "run")]) == 0
    assert "are not used: cycles = 593.0. " in capsys.readouterr().err
    main(["sweep", executed, "--grid", "cycles=1", "--out", str(tmp_path / "sweep")])
    assert "are not used: label = 'glass'. " in capsys.readouterr().err
