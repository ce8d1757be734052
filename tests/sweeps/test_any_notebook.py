"""A notebook with a parameters cell and nothing of ours, under `run` and under `sweep`."""

import ast
import json
import math
import sys
import tempfile
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatiguelib import sweep
from fatiguelib._base.parameters import declared_in
from fatiguelib._running.injection import injected_source
from fatiguelib.cli import main
from fatiguelib.sweeps._design import Design

# What scrapbook 0.5 displays for glue(name, data).
GLUE = """
from IPython.display import display
def glue(name, data):
    encoder = "text" if isinstance(data, str) else "json"
    scrap = {"name": name, "data": data, "encoder": encoder, "version": 1}
    about = {"scrapbook": {"name": name, "data": True, "display": False}}
    display({f"application/scrapbook.scrap.{encoder}+json": scrap}, metadata=about, raw=True)
"""


def results_of_run(here, name="plain"):
    return json.loads((here / "results" / name / "results.json").read_text())


def test_run_and_sweep_give_a_notebook_the_same(here, plain, put):
    """Once a module beside it imported only in a sweep, and a tuple reached a run as text."""
    put({"study/helper.py": "factor = 10", "other/load.txt": "7"})
    path = plain(
        """
        from pathlib import Path
        import math
        folder = Path("data")
        file = folder / "load.txt"
        pair = (1, 2)
        peak = 200
        amplitude = peak / 2
        limit = math.inf
        """,
        "import helper, numpy as np",
        "kinds = ' '.join(type(each).__name__ for each in (pair, limit))",
        "total = np.float64(helper.factor * sum(pair) + int(file.read_text()) + amplitude)",
        name="study/plain.ipynb",
    )
    words = ["-p", "pair", "(3, 4)", "-p", "folder", "other", "-p", "limit", "-inf"]
    words += ["--result", "total", "--result", "kinds"]
    expected = {"total": 10 * 7 + 7 + 150, "kinds": "tuple float"}
    assert main(["run", path, *words, "-p", "peak", "300"]) == 0
    assert results_of_run(here) == expected
    assert main(["sweep", path, *words, "--grid", "peak=300"]) == 0
    (row,) = pd.read_csv(here / "sweep/results.csv").to_dict("records")
    assert {name: row[name] for name in expected} == expected
    assert main(["sweep", "--rerun", "1"]) == 0


def test_results_come_in_three_ways_and_pages_show_their_labels(here, plain):
    path = plain(
        "x = 1",
        GLUE,
        """
        import json
        glue("square", x * x)
        glue("mode", "fibre" if x > 2 else "matrix")
        glue("table", [1, 2])
        json.dump({"stress": {"value": 5 * x, "label": "Peak <stress>", "unit": "MPa"}},
                  open("results.json", "w"))
        life = {"value": 100 / x, "label": "Life", "unit": "cycles"}
        """,
    )
    table = sweep(path, {"x": [2, 4]}, results="life", out="sweep", progress=False)
    found = table.drop(columns=["case", "x", "status", "reason", "cautions"]).to_dict("list")
    assert found == {
        **{"stress": [10, 20], "square": [4, 16]},
        **{"mode": ["matrix", "fibre"], "life": [50, 25]},
    }
    assert main(["run", path, "--result", "life"]) == 0
    assert results_of_run(here)["mode"] == "matrix"
    for folder in ("sweep", "results"):
        page = (here / folder / "index.html").read_text(encoding="utf-8")
        assert "Peak &lt;stress&gt; (MPa)" in page
        assert "Life (cycles)" in page


def test_a_results_file_may_be_nested_hold_lists_and_come_from_a_module(here, plain, put, capsys):
    put({"saver.py": "import json\ndef save(it): json.dump(it, open('results.json', 'w'))"})
    content = "{'fit': {'slope': 3 * x}, 'history': [1, 2], 'note': 'half \\ud800'}"
    path = plain("x = 1\noutput_dir = ''", f"import saver; saver.save({content})")
    table = sweep(path, {"x": [2]}, progress=False)
    assert (table["fit.slope"][0], "history" in table) == (6, False)
    assert "results.json has a list for 'history'" in capsys.readouterr().err
    assert main(["run", path]) == 0
    assert results_of_run(here)["fit"] == {"slope": 3}
    assert "fit.slope" in (here / "results/index.html").read_text(encoding="utf-8")


def test_a_variable_that_is_no_result_is_named(plain):
    path = plain("x = 1", "if x == 1: damage = [1, 2]\nif x == 2: damages = 1")
    with pytest.warns(RuntimeWarning):
        table = sweep(path, {"x": [1, 2]}, results=["damage"], progress=False)
    assert "damage must be one number or text, but is [1, 2]" in table.reason[0]
    assert "no variable 'damage' for --result. Did you mean 'damages'?" in table.reason[1]


def test_a_notebook_in_another_language_is_refused(here, plain, capsys):
    notebook = nbformat.read(path := plain("x <- 1"), 4)
    notebook.metadata.kernelspec = {"name": "ir", "display_name": "R", "language": "R"}
    nbformat.write(notebook, path)
    assert main(["run", path]) == 2
    assert "is written in R" in capsys.readouterr().err


def test_a_results_file_that_is_broken_or_a_list_fails_only_its_notebook(here, plain, capsys):
    write = "_ = open(output_dir + '/results.json', 'w').write(text)"
    for name, text in {"broken": '{"a": ', "listed": "[1]", "good": '{"a": 1}'}.items():
        plain(f"text = {text!r}\noutput_dir = ''", write, name=f"{name}.ipynb")
    assert main(["run", "broken.ipynb", "listed.ipynb"]) == 1
    error = capsys.readouterr().err
    assert "broken: failed: results.json is not JSON" in error
    assert "listed: failed: results.json must map names to values" in error
    assert main(["run", "good.ipynb"]) == 0
    assert results_of_run(here, "good") == {"a": 1}
    with pytest.warns(RuntimeWarning):
        table = sweep("good.ipynb", {"text": ["{", "[1]", "{}"]}, progress=False)
    assert list(table.status) == ["failed", "failed", "ok"]
    assert all("results.json" in reason for reason in table.reason[:2])


def test_the_saved_notebook_is_python_whatever_black_and_the_temporary_path(
    here, plain, monkeypatch
):
    """papermill lets black wrap a long line of its cell. The path is too long for a socket, too."""
    (scratch := here / ("long" * 30)).mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))

    class Black:
        FileMode = dict

        @staticmethod
        def format_str(source, mode):
            return source.replace(' = "', ' = (\n    "').replace('"\n', '"\n)\n')

    monkeypatch.setitem(sys.modules, "black", Black)
    path = plain("label = ''\noutput_dir = ''", "size = len(label)")
    words = ["-p", "label", "x" * 200, "--result", "size"]
    assert main(["run", path, *words]) == 0
    assert main(["sweep", path, "--grid", f"label={'x' * 200}", "--result", "size", "--full"]) == 0
    for saved in (here / "results/plain/plain.ipynb", *here.glob("sweep/cases/*/plain.ipynb")):
        names = {}
        for cell in nbformat.read(saved, 4).cells:
            exec(cell.source, names)
        assert (names["size"], names["output_dir"]) == (200, "")
    assert not list(scratch.iterdir())


def containers_of(inner):
    return st.lists(inner, max_size=3) | st.tuples(inner) | st.dictionaries(TEXT, inner, max_size=3)


TEXT = st.text("a '\"\\\n\0{σ\ud800", max_size=5)
VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | TEXT,
    containers_of,
    max_leaves=5,
)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(VALUES)
def test_any_plain_value_arrives_as_it_was_given(value):
    names = {}
    exec(injected_source("x = 0", {"x": value}), names)
    assert repr(names["x"]) == repr(value)


def test_values_that_follow_from_a_parameter_follow_it():
    cell = "import math\nfrom pathlib import Path\na, b = 1, 2\nc = math.hypot(a, b)\np = Path('x')"
    names = {}
    exec(ast.unparse(ast.parse(injected_source(cell, {"a": 5, "p": "y"}))), names)
    assert (names["b"], names["c"], names["p"]) == (2, math.sqrt(29), Path("y"))


def test_a_count_stays_whole_in_an_evenly_spaced_grid():
    cases = Design(grid={"n": "lin:2:3:3"}).cases(declared_in("n = 10"))
    assert [repr(case["n"]) for case in cases] == ["2", "2.5", "3"]
