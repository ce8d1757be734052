"""The five papers, run as a user runs them."""

import csv
import html
import json
import re
from urllib.parse import unquote

import pytest

from fatiguelib._base.bundled import SHIPPED
from fatiguelib._presentation.figure_files import FigureIndex, current_figures
from fatiguelib._presentation.paper_summary import PaperSummary
from fatiguelib._running.catalogue import every_notebook, find
from fatiguelib._running.run import share_out
from fatiguelib.cli import main

PAPERS = [notebook for notebook in every_notebook() if notebook.paper]
each_paper = pytest.mark.parametrize("notebook", PAPERS, ids=lambda notebook: notebook.paper)


@pytest.fixture
def out(papers_run):
    return papers_run


def claims(folder):
    with (folder / "claims.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary_of(out, notebook):
    return PaperSummary.load(out / notebook.name, claims(out / notebook.name))


@each_paper
def test_the_committed_figures_are_those_that_the_notebook_makes(out, notebook):
    made = {path.name for path in current_figures(out / notebook.name)}
    assert made == {path.name for path in (SHIPPED / "figures" / notebook.paper).iterdir()}


@each_paper
def test_the_readme_the_docs_and_the_report_say_the_same(out, notebook):
    summary = summary_of(out, notebook)
    pages = [
        SHIPPED / "README.md",
        SHIPPED / f"docs/papers/{notebook.paper}.md",
        out / "index.html",
    ]
    main_figure = FigureIndex.load(out / notebook.name).main
    for page in pages:
        text = re.sub(r"</?(?:span|i)\b[^>]*>|[*:]", " ", page.read_text(encoding="utf-8"))
        words = " ".join(html.unescape(text).split())
        assert f"/{main_figure}.png" in words, page.name
        sentences = [f"{each.short} {summary.label(each)}" for each in summary.conclusions]
        for sentence in (summary.chiefly(), *sentences):
            assert sentence and sentence.replace(":", "") in words, page.name


@each_paper
def test_a_paper_has_its_conclusions_and_each_figure_a_caption(out, notebook):
    assert 3 <= len(summary_of(out, notebook).conclusions) <= 6
    folder = out / notebook.name
    captions = json.loads((folder / "captions.json").read_text(encoding="utf-8"))
    assert set(captions) == {path.stem for path in current_figures(folder)}


def test_a_laptops_first_screen_has_every_paper_and_a_phone_needs_no_side_scroll(out, open_browser):
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto((out / "index.html").as_uri())
        answers = page.locator(".paper").all()
        assert len(answers) == len(PAPERS) >= 5
        for answer in answers:
            assert answer.locator("img").evaluate("image => image.naturalWidth") > 0
            assert answer.locator(".label").count() >= 3
            box = answer.bounding_box()
            assert box["y"] + box["height"] <= 720
        page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
        for width in (1280, 390):
            page.set_viewport_size({"width": width, "height": 720})
            assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_notebooks_page_draws_equations_offline_and_folds_its_code(out, open_browser):
    name = PAPERS[0].name
    requested = []
    with open_browser() as browser:
        page = browser.new_page(viewport={"width": 390, "height": 844})
        page.on("request", lambda request: requested.append(request.url))
        page.goto((out / name / f"{name}.html").as_uri())
        assert page.locator("div.math math").first.bounding_box()["height"] > 0
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert page.locator("details.code[open]").count() > 0
        page.get_by_role("button", name="Hide the code").click()
        assert page.locator("details.code[open]").count() == 0
    assert [url for url in requested if not url.startswith(("file:", "data:"))] == []


def test_the_index_needs_no_network_and_its_links_hold(out):
    page = (out / "index.html").read_text(encoding="utf-8")
    targets = set(re.findall(r'(?:href|src)="([^"#]+)"', page)) - {"data:,"}
    assert len(targets) > 50
    assert [target for target in targets if not (out / unquote(target)).is_file()] == []


def test_a_second_run_is_identical_and_logs_no_progress_bar(out, tmp_path, capsys):
    assert main(["run", "duran", "--out", str(tmp_path)]) == 0
    assert "Running" not in capsys.readouterr().err
    files = [
        *tmp_path.glob("*/results.json"),
        *tmp_path.glob("*/tables/*"),
        *tmp_path.glob("*/claims.csv"),
    ]
    assert len(files) > 3
    for path in files:
        assert path.read_bytes() == (out / path.relative_to(tmp_path)).read_bytes()


def test_the_record_has_versions_seeds_and_hashes(out):
    record = json.loads((out / "run.json").read_text())["notebooks"]["duran2025_damage_rules"]
    assert {"python", "numpy", "fatiguelib"} <= set(record["versions"])
    assert record["seeds"] == {"seed": 0, "scenario_seed": 0}
    assert len(record["data_sha256"]["duran2025/table1_strengths.csv"]) == 64


def test_each_notebook_gets_its_own_parameters():
    shares = share_out([find("alalkawi"), find("duran")], {"first_stress": "300", "seed": "3"})
    assert shares == [{"first_stress": 300}, {"seed": 3}]


def test_another_parameter_unjudges_only_its_claims(out, tmp_path):
    assert main(["run", "duran", "-p", "scenario_order", "descending", "--out", str(tmp_path)]) == 0
    before = {row["id"]: row["verdict"] for row in claims(out / find("duran").name)}
    after = {row["id"]: row["verdict"] for row in claims(tmp_path)}
    assert after["fig3_zero"] == "not judged" != before["fig3_zero"]
    assert "agrees" in after.values()
    page = (tmp_path / "index.html").read_text(encoding="utf-8")
    first_screen = page[: page.index("What the labels mean")]
    assert "You changed scenario_order to descending" in first_screen
    assert 'title="ratio_one_pass"' in first_screen


def test_the_report_marks_our_own_limits_and_inputs(out):
    page = (out / "index.html").read_text(encoding="utf-8")
    assert "our limit: &lt; 0.05" in page
    assert re.search("Figure: [^<]*Synthetic", page)
