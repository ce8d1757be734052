"""Finished cases are reused, stale ones never, and no file of the user's is lost."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

from fatiguelib import sweep
from fatiguelib._running.catalogue import Notebook
from fatiguelib.sweeps import _library
from fatiguelib.sweeps._design import Design
from fatiguelib.sweeps._folder import SweepFolder
from fatiguelib.sweeps._messages import Outcome
from fatiguelib.sweeps._plan import Options, Plan

FORMAT_1 = Path(__file__).parent / "format1"
INVERSE = "x: float = 1", "results = {'inverse': 1 / x}"


def plan_of(path, grid, **options):
    return Plan(Notebook(path), Design(grid=grid), Path("out"), Options(**options))


def test_a_wider_grid_runs_only_new_and_failed_cases(here, notebook, journal):
    body = f"open({str(here / 'log')!r}, 'a').write('.'); results = {{'z': y / x}}"
    path = notebook("x: float = 1\ny: float = 6", body)
    with pytest.warns(RuntimeWarning, match="ZeroDivisionError"):
        sweep(path, {"x": [0, 2, 3]}, out="out", progress=False)
    with (here / "out" / "cases.jsonl").open("a") as file:
        file.write('{"key": "cut sho')
    with pytest.warns(RuntimeWarning, match="2 reused"):
        table = sweep(path, {"y": "6,12", "x": "3,2.0,0"}, out="out", progress=False)
    assert len((here / "log").read_text()) == 3 + 4
    assert list(table.z.dropna()) == [2, 3, 4, 6]
    saved = pd.read_csv(here / "out" / "results.csv")
    assert list(saved.columns) == ["case", "x", "y", "z", "status", "reason", "cautions"]
    pd.testing.assert_frame_equal(saved.iloc[:, :5], table.iloc[:, :5])
    # The line after the torn one is whole.
    sweep(path, cases=[{"y": 12, "x": 2}, {"y": 12, "x": 3}] * 2, out="out", progress=False)
    assert len((here / "log").read_text()) == 7


SOURCES = {
    "work/notebooks/helper.py": "from deeper import factor",
    "work/notebooks/deeper/__init__.py": "factor = 1",
    "work/data/mine/constant.txt": "2",
    "declared.txt": "3",
    "work/named.txt": "4",
    "spelt.txt": "5",
    "work/more/1.txt": "6",
    "computed.txt": "7",
}


@pytest.fixture
def reader(here, notebook, monkeypatch):
    """A notebook in a user's workbook that reads a file in each possible way."""
    for name, text in {**SOURCES, "work/fatiguelib.json": "{}"}.items():
        (here / name).parent.mkdir(parents=True, exist_ok=True)
        (here / name).write_text(text)
    monkeypatch.chdir(here / "work")
    return notebook(
        f'x = 1\nnamed = "named.txt"\ndeclared = {str(here / "declared.txt")!r}  # Input; file',
        f"""
        %xmode Plain
        from pathlib import Path
        import helper
        from fatiguelib.files import bundled_path
        files = [bundled_path("mine/constant.txt"), declared, named, "../spelt.txt"]
        files += [f"more/{{x}}.txt", Path({str(here)!r}, "computed" + ".txt")]
        digits = [str(helper.factor), *(Path(file).read_text() for file in files)]
        results = {{"digits": int("".join(digits))}}
        """,
        name="work/notebooks/reader.ipynb",
    )


def test_files_reach_a_case_and_a_change_to_any_is_noticed(here, reader):
    def digits():
        return sweep(reader, {"x": [1]}, include=["more"], out="out", progress=False).digits[0]

    def is_reusable():
        plan = plan_of(reader, {"x": [1]}, include=["more"])
        entries = SweepFolder(Path("out")).entries({plan.cases[0].key})
        return any(plan.still_holds(plan.cases[0], outcome) for _, _, outcome in entries)

    assert digits() == 1234567
    for name, text in SOURCES.items():
        (here / name).write_text(text + " ")
        assert not is_reusable(), name
        (here / name).write_text(text)
        assert is_reusable(), name
    (here / "computed.txt").write_text("9")
    assert digits() == 1234569


def test_a_file_with_a_computed_name_is_fetched_and_tracked(here, reader):
    assert sweep(reader, {"x": [1]}, out="out", progress=False).digits[0] == 1234567
    (here / "work/more/1.txt").write_text("0")
    assert sweep(reader, {"x": [1]}, out="out", progress=False).digits[0] == 1234507


def test_the_key_follows_the_notebook_and_the_library(here, notebook, monkeypatch):
    def key(code="results = {}", **options):
        return plan_of(notebook("x = 1", code), {"x": [2]}, **options).cases[0].key

    package = here / "library"
    shutil.copytree(_library.PACKAGE, package, ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(_library, "PACKAGE", package)
    first = key()
    assert key(timeout=99) == first
    others = [key("results = {'a': 1}"), key(full=True)]
    with (package / "damage" / "_rules.py").open("a") as file:
        file.write("# edited\n")
    others.append(key())
    monkeypatch.setattr(_library.metadata, "version", lambda name: "0.0")
    assert len({first, *others, key()}) == 5


def test_an_input_that_changes_in_mid_sweep_stops_it(here, notebook):
    (here / "load.txt").write_text("1")
    spoil = f"open({str(here)!r} + '/load.txt', 'w').write('2'); results = {{}}"
    with pytest.raises(ValueError, match=r"load\.txt changed during the sweep"):
        sweep(notebook('x = 0\nload = "load.txt"', spoil), {"x": [1, 2]}, jobs=1, progress=False)


@pytest.mark.parametrize("name", ["results.csv", "index.html", "sweep.json", "cases.jsonl"])
def test_a_strangers_file_is_never_replaced(here, notebook, name):
    (here / "out").mkdir()
    (here / "out" / name).write_text("mine")
    with pytest.raises(ValueError, match=f"{name} is not a sweep's.*--overwrite"):
        sweep(notebook("x = 1", "results = {}"), {"x": [1]}, out="out")
    assert {path.name: path.read_text() for path in (here / "out").iterdir()} == {name: "mine"}


def test_an_edited_table_is_replaced_only_on_request(here, notebook):
    def run(**options):
        sweep(
            notebook("x = 1", "results = {'y': x}"), {"x": [1]}, out=".", progress=False, **options
        )

    (here / "notes.txt").write_text("mine")
    run()
    table = (here / "results.csv").read_text()
    (here / "results.csv").write_text(table + "my remark")
    with pytest.raises(ValueError, match="was changed after the last sweep"):
        run()
    assert (here / "results.csv").read_text().endswith("my remark")
    run(overwrite=True)
    assert (here / "results.csv").read_text() == table
    assert (here / "notes.txt").read_text() == "mine"


def test_a_folder_of_format_1_still_opens(here, notebook, journal):
    out = shutil.copytree(FORMAT_1, here / "out")
    folder = SweepFolder(out)
    folder.read_record()
    stored = {each["x"]: outcome for _, each, outcome in folder.entries(folder.record["rows"])}
    assert stored[4.0] == Outcome({"inverse": 0.25})
    assert "ZeroDivisionError" in stored[0.0].reason
    table = sweep(notebook(*INVERSE), {"x": [8]}, out=out, progress=False)
    assert list(table.inverse) == [0.125]
    assert journal(out)[:2] == journal(FORMAT_1)


def test_a_newer_format_is_left_alone(here, notebook):
    out = shutil.copytree(FORMAT_1, here / "out")
    (out / "sweep.json").write_text(json.dumps({"kind": "fatiguelib sweep", "format": 2}))
    with pytest.raises(ValueError, match="newer fatiguelib"):
        sweep(notebook(*INVERSE), {"x": [8]}, out=out, overwrite=True)
    assert (out / "cases.jsonl").read_bytes() == (FORMAT_1 / "cases.jsonl").read_bytes()
