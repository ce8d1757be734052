"""A template as an engineer meets it in JupyterLab: upload, run, make a mistake, and reopen."""

import os
from pathlib import Path

import pytest

from fatiguelib.files import Material
from tests.browser.test_explorers_in_lab import CLOSE, OPEN

PATH = "notebooks/own_data/fit_tests.ipynb"
ROWS = [f"{s},{f * 1e6 * (s / 100) ** -5},-1" for s in (100, 200, 400) for f in (0.5, 2)]
TESTS = "\n".join(["amplitude [MPa],cycles,R", *ROWS]).encode()
RUN = """([command, cell]) => {
    window.finished = false;
    panel.content.activeCellIndex = cell < 0 ? panel.content.widgets.length + cell : cell;
    jupyterapp.commands.execute(`notebook:${command}`).finally(() => { window.finished = true; });
}"""
SET_FILE = """path => {
    const cell = [...panel.model.cells].find(c => c.getMetadata("tags")?.includes("parameters"));
    const source = cell.sharedModel.getSource();
    cell.sharedModel.setSource(source.replace(/^(tests_file: str = )".*?"/m, `$1"${path}"`));
}"""
TRACEBACKS = """() => panel.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
    .filter(output => output.output_type === "error").map(output => output.traceback)"""


def run(page, command, cell=0):
    page.evaluate(RUN, [command, cell])
    page.wait_for_function("window.finished")
    return page.evaluate(TRACEBACKS)


def upload(page, name, content):
    with page.expect_file_chooser() as chooser:
        page.locator(".upload-button button").click()
    chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content})


def screenshot(page, name):
    if folder := os.environ.get("FATIGUELIB_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def test_an_uploaded_file_is_fitted_and_a_refused_one_saves_nothing(page, workbook):
    folder = workbook / "notebooks/own_data"
    note = page.locator(".upload-note")
    page.evaluate(OPEN, PATH)
    try:
        page.wait_for_function("panel.sessionContext.session?.kernel?.status === 'idle'")
        assert run(page, "run-all-above", 4) == []
        upload(page, "my tests.csv", TESTS)
        page.get_by_text('write "uploads/my_tests.csv"').wait_for()
        upload(page, "my tests.csv", b"colour,weather\nred,rain\n")
        page.get_by_text('write "uploads/my_tests_2.csv"').wait_for()
        assert not note.is_visible()
        screenshot(page, "upload")

        page.evaluate(SET_FILE, "uploads/my_tests.csv")
        assert run(page, "run-all-cells") == []
        curve = Material.load(folder / "my_tests_material.json").curve(-1)
        assert curve.life_at_amplitude(200) == pytest.approx(31250)

        page.evaluate(SET_FILE, "uploads/my_tests_2.csv")
        assert {len(lines) for lines in run(page, "run-all-cells")} == {1}
        assert "An earlier step has failed" in run(page, "run-cell", -1)[-1][0]
        assert [path.name for path in folder.glob("*.json")] == ["my_tests_material.json"]
        screenshot(page, "refused")
        page.evaluate("() => panel.context.save()")
    finally:
        page.evaluate(CLOSE)

    page.evaluate(OPEN, PATH)
    try:
        error = page.get_by_text("Error displaying widget").first
        error.wait_for(state="attached")
        assert note.is_visible() and not error.is_visible()
    finally:
        page.evaluate(CLOSE)
