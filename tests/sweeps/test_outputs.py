"""results.csv, the page and its charts, and rows run again in full."""

import csv
import io
import itertools
import json

import nbformat
import numpy as np
import pytest
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from fatiguelib import sweep
from fatiguelib._presentation.display import png_of
from fatiguelib.cli import main
from fatiguelib.sweeps._charts import chart
from fatiguelib.sweeps._scales import Factor, Response, mark_scattered

TEXTS = ["=1+1", "<script>alert(1)</script>", '"\nimport os; {x}\\', "$\\frac$ 疲労", "-5", "@a,b"]


def test_text_stays_text_everywhere(here, notebook):
    path = notebook(
        'label = ""',
        "results = {'size': len(label), 'code': sum(map(ord, label)), '=<b>': len(label)}",
        "if label.startswith('@'): raise ValueError('<img src=x>')",
    )
    with pytest.warns(RuntimeWarning):
        table = sweep(path, {"label": TEXTS}, out="out", progress=False)
    assert list(table.label) == TEXTS
    assert list(table.code[:-1]) == [sum(map(ord, text)) for text in TEXTS[:-1]]
    with (here / "out" / "results.csv").open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["label"] for row in rows] == ["'=1+1", *TEXTS[1:-1], "'@a,b"]
    assert "'=<b>" in rows[0]
    page = (here / "out" / "index.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;alert(1)" in page and "&lt;img src=x&gt;" in page
    assert not any(markup in page for markup in ("<script", "<img src=x", "=<b>", "http"))
    assert page.count('src="data:image/png') == 3


def test_clashing_names_lose_no_column(notebook):
    path = notebook("case = 1\nstatus = 2", "results = {'case': 3, 'reason': 4, 'status': 5}")
    (row,) = sweep(path, {"case": [7]}, progress=False).to_dict("records")
    assert row == {
        **{"sweep_case": 1, "case": 7, "parameter_status": 2},
        **{"result_case": 3, "reason": 4, "result_status": 5, "status": "ok", "sweep_reason": ""},
        "cautions": "",
    }


def test_skipped_cells_run_only_on_request(here, notebook, capsys):
    (here / "mine").mkdir()
    (here / "mine" / "helper.py").write_text("factor = 2")
    path = notebook(
        "x = 1",
        "import helper; results = {'y': helper.factor * x}",
        skipped="pathlib.Path(output_dir, 'figure.txt').write_text('drawn'); assert x != 3",
        name="mine/toy.ipynb",
    )
    assert main(["sweep", str(path), "--grid", "x=3,4"]) == 0
    assert main(["sweep", "--rerun", "3"]) == main(["sweep", "--rerun", "2", "-p", "x", "5"]) == 2
    assert main(["sweep", "--rerun", "2"]) == 0
    assert "Case 2 gives the same numbers" in capsys.readouterr().out
    assert (here / "sweep/case-2/toy/figure.txt").exists()
    assert json.loads((here / "sweep/case-2/toy/results.json").read_text()) == {"y": 8}
    (here / "mine" / "helper.py").write_text("factor = 10")
    assert main(["sweep", "--rerun", "2"]) == 1
    assert "y is 40 now, and was 8 in the sweep" in capsys.readouterr().err

    with pytest.warns(RuntimeWarning, match="AssertionError"):
        table = sweep(path, {"x": [3, 4]}, out="sweep", full=True, progress=False)
    assert list(table.status) == ["failed", "ok"]
    assert (here / "sweep" / table.folder[1] / "figure.txt").read_text() == "drawn"
    for folder, x in zip(table.folder, (3, 4), strict=True):
        executed = nbformat.read(here / "sweep" / folder / "toy.ipynb", as_version=4)
        assert executed.metadata.papermill.parameters == {"x": x}


def test_the_function_works_inside_a_kernel(notebook):
    inner = notebook("x = 1", "results = {'y': x * x}", name="inner.ipynb")
    outer = notebook(
        "n = 1",
        f"""
        import fatiguelib
        results = {{"total": int(fatiguelib.sweep({str(inner)!r}, {{"x": range(n)}}).y.sum())}}
        """,
    )
    assert list(sweep(outer, {"n": [4]}, progress=False).total) == [14]


def drawn(result, **columns):
    factors = [Factor(name, list(values)) for name, values in columns.items()]
    mark_scattered(factors)
    figure, caption = chart(Response("result", list(result)), factors)
    png_of(figure, dpi=20)
    return figure.axes, caption


def test_one_parameter_gives_a_line_with_the_spread_over_seeds():
    x, seed = np.array(list(itertools.product([1, 10, 100], [0, 1, 5]))).T
    (ax,), caption = drawn(x**2 * (1 + seed), x=x.tolist(), seed=seed.tolist())
    assert (ax.get_xscale(), ax.get_yscale()) == ("log", "log")
    assert ax.lines[0].get_xydata().tolist() == [[1, 2], [10, 200], [100, 20000]]
    (band,) = (each for each in ax.collections if isinstance(each, PolyCollection))
    assert set(band.get_paths()[0].vertices[:, 1]) == {1, 6, 100, 600, 10000, 60000}
    assert "the seeds" in caption


def test_two_parameters_give_a_heat_map():
    x, y = np.array(list(itertools.product([1, 50, 100], [-1, 1]))).T
    axes, _ = drawn(x * y, x=x.tolist(), y=y.tolist())
    assert (axes[0].get_xscale(), axes[0].get_yscale()) == ("linear", "linear")
    assert axes[2].images[0].get_array().tolist() == [[-1, -50, -100], [1, 50, 100]]
    assert (axes[2].get_xlabel(), axes[2].get_ylabel()) == ("x", "y")


def test_of_more_parameters_the_map_shows_the_two_that_matter():
    a, b, c = np.array(list(itertools.product([1, 2], repeat=3))).T
    axes, _ = drawn(10 * a + 0.01 * b + c, a=a.tolist(), b=b.tolist(), c=c.tolist())
    assert (axes[3].get_xlabel(), axes[3].get_ylabel()) == ("a", "c")


def test_a_hypercube_gives_points_and_no_lines():
    x, y = np.random.default_rng(0).random((2, 20))
    axes, caption = drawn(x + y, x=x, y=y)
    assert axes[0].lines[0].get_linestyle() == "None"
    assert len(axes[2].collections[0].get_offsets()) == 20
    assert caption == "Each point is a case."


def test_values_that_no_axis_can_show_are_counted():
    result = [0, 1e-9, 1e3, np.inf, np.nan, 1e308]
    _, caption = drawn(result, x=[1, 2, np.inf] * 2, y=[None] * 3 + [[0, 90]] * 3)
    assert "(zero, infinite or not a number): 4" in caption


@pytest.mark.parametrize("layout", ["constrained", "tight", None])
def test_a_figure_drawn_once_is_the_one_that_savefig_gives(layout):
    def figure():
        made = Figure(figsize=(3, 2), layout=layout)
        ax = made.subplots()
        made.colorbar(ax.imshow([[1, 2], [3, 4]]), label="damage")
        return made

    expected, ours = io.BytesIO(), figure()
    figure().savefig(expected, format="png", metadata={"Software": None}, dpi=70)
    engine, dpi = ours.get_layout_engine(), ours.dpi
    assert png_of(ours, dpi=70) == expected.getvalue()
    assert (ours.get_layout_engine(), ours.dpi) == (engine, dpi)
