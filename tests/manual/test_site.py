"""The site builds without a warning, and works from the disk with no network."""

import json
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from manual.__main__ import remove_stale_pages
from manual.pages import ROOT, markdown_pages

pytestmark = pytest.mark.timeout(900)


def build(out):
    command = [sys.executable, "-m", "manual", "--out", out]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    done = build(folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture
def page(open_browser):
    with open_browser() as browser:
        yield browser.new_page(viewport={"width": 390, "height": 844})


def test_every_page_and_notebook_is_there(site):
    notebooks = [*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("notebooks/[!.]*/*.ipynb")]
    notebooks = [path for path in notebooks if path.parent.name != "course"]
    notebooks += ROOT.glob("practice/*.ipynb")
    for source in {*markdown_pages(), *notebooks} - {ROOT / "README.md"}:
        assert (site / source.relative_to(ROOT)).with_suffix(".html").is_file()


def test_no_page_loads_anything_from_a_network(site):
    remote = re.compile(r'(?:src|<link[^>]*href)="(?:https?:)?//[^"]*')
    for path in site.glob("**/*.html"):
        assert remote.findall(path.read_text(encoding="utf-8")) == [], path.name


def test_a_notebook_shows_its_equations_and_figures_on_a_phone(site, page):
    page.goto((site / "notebooks/alalkawi2015_deflection_model.html").as_uri())
    assert page.locator(".equation math").first.bounding_box()["height"] > 0
    assert page.locator(".cell_output img").first.evaluate("image => image.naturalWidth") > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_page_fits_a_laptop(site, page):
    page.goto((site / "docs/strength.html").as_uri())
    for width in (1200, 1366, 1440):
        page.set_viewport_size({"width": width, "height": 768})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_search_leads_to_a_functions_parameters(site, page):
    page.goto((site / "search.html").as_uri() + "?q=rainflow")
    page.get_by_role("link", name="fatiguelib.loading.rainflow", exact=True).click()
    entry = page.locator('[id="fatiguelib.loading.rainflow"] + dd')
    assert "residue" in entry.locator(".field-list").first.inner_text()
    assert entry.locator('.field-list a[href$="fatiguelib.loading.Cycles"]').count() > 0


def test_the_search_puts_a_heading_that_is_the_query_first(site, page):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((site / "search.html").as_uri() + "?q=run-out")
    assert page.locator("ul.search a").first.inner_text().endswith("> Run-outs")
    assert errors == []


def test_a_lesson_gives_no_solution_away(site):
    solutions = 0
    for path in ROOT.glob("notebooks/course/*.ipynb"):
        solutions += sum("BEGIN SOLUTION" in cell.source for cell in nbformat.read(path, 4).cells)
        text = (site / f"practice/{path.stem}.html").read_text(encoding="utf-8")
        assert "BEGIN SOLUTION" not in text
    assert solutions > 0
    # The navigation and the search reach only what is in the site.
    for path in site.glob("**/*"):
        if path.suffix in (".html", ".js", ".ipynb", ".txt"):
            assert b"the swing is a range" not in path.read_bytes(), path
    assert not (site / "notebooks/course").exists() and not list(site.glob("**/lesson*.ipynb"))


def test_a_stray_page_is_not_published_and_a_removed_one_goes(site, tmp_path):
    (tmp_path / "notes.md").write_text("Private.")
    assert tmp_path / "notes.md" not in markdown_pages(tmp_path)
    for name in ("index.html", "removed.html"):
        shutil.copy(site / "index.html", tmp_path / name)
    (tmp_path / "mine.html").write_text("My own page.")
    remove_stale_pages(tmp_path, site)
    assert {path.name for path in tmp_path.glob("*.html")} == {"index.html", "mine.html"}


def test_a_folder_of_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    assert "holds something other than a site" in build(tmp_path).stderr
    assert (tmp_path / "index.html").read_text() == "mine"


COPY_EVERY_EXAMPLE = """() => {
    const copied = [];
    document.addEventListener("copy", () => copied.push(document.activeElement.value));
    for (const button of document.querySelectorAll(".doctest .copybtn")) button.click();
    return copied;
}"""
RUN_EACH_ALONE = """
import json, sys, warnings
warnings.simplefilter("ignore")
for code in json.load(sys.stdin):
    try:
        exec(code, {"__name__": "__main__"})
    except ValueError:
        pass  # Some examples show a refusal. The doctests check which ones.
    except Exception as error:
        print(f"{code}\\n{error!r}\\n", file=sys.stderr)
"""


def test_every_example_of_the_reference_runs_as_it_is_copied(site, page):
    examples = []
    for path in sorted(site.glob("reference/**/*.html")):
        if 'class="doctest' in path.read_text(encoding="utf-8"):
            page.goto(path.as_uri())
            page.wait_for_selector(".doctest .copybtn", state="attached")
            examples += page.evaluate(COPY_EVERY_EXAMPLE)
    assert len(examples) > 250
    examples = [code for code in examples if "database.xlsx" not in code]  # the reader's own file
    assert all("import " in code and ">>>" not in code for code in examples)
    done = subprocess.run(
        [sys.executable, "-c", RUN_EACH_ALONE],
        input=json.dumps(examples),
        cwd=ROOT,
        env=os.environ | {"MPLBACKEND": "Agg", "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert (done.returncode, done.stderr) == (0, "")
