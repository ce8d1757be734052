"""Every explorer, as a reader meets it: run all cells in JupyterLab, and move a control.

Set FATIGUELIB_SCREENSHOTS to a folder to keep a picture of each.
"""

import contextlib
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NOTEBOOKS = {
    path.stem: path.relative_to(ROOT).as_posix()
    for path in sorted(ROOT.glob("notebooks/**/*.ipynb"))
    if ".ipynb_checkpoints" not in path.parts and "Explorer(" in path.read_text(encoding="utf-8")
}
# The first slider of these has an end at which nothing can be computed.
IMPOSSIBLE_AT = {
    "lesson1_sn_curves": "End",
    "lesson2_scatter_weibull": "Home",
    "lesson3_mean_stress": "End",
    "lesson5_damage_sequence": "End",
    "lesson8_strain_life": "End",
    "lesson9_crack_growth": "End",
}

OPEN = """async path => {
    window.panel = await jupyterapp.commands.execute("docmanager:open", {path});
    await panel.context.ready;
    await panel.sessionContext.ready;
}"""
CLOSE = """async () => {
    await panel.sessionContext.shutdown();
    panel.dispose();
}"""
# Notes the picture's place and state at every frame, and any change to the elements around it.
WATCH = """box => {
    const image = box.querySelector("img");
    window.seen = {frames: new Set(), removed: 0, image};
    const note = () => {
        const {top, height} = image.getBoundingClientRect();
        const offset = Math.round(top - box.getBoundingClientRect().top);
        const state = [image.isConnected, getComputedStyle(image).visibility];
        seen.frames.add([...state, offset, Math.round(height)].join(" "));
        if (seen.image === image && image.isConnected) requestAnimationFrame(note);
    };
    note();
    new MutationObserver(changes => {
        for (const change of changes)
            for (const node of change.removedNodes) seen.removed += node.contains(image);
    }).observe(box.closest(".jp-Cell"), {childList: true, subtree: true});
}"""
STILL_SENTENCE = """() => [panel.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
    .find(output => String(output.data?.["text/html"]).includes("fatiguelib-still"))
    .data["text/plain"]].flat().join("")"""
PIXELS = """image => {
    const canvas = new OffscreenCanvas(image.naturalWidth, image.naturalHeight).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const {data} = canvas.getImageData(0, 0, image.naturalWidth, image.naturalHeight);
    return data.reduce((hash, value) => (hash * 31 + value) | 0, 0);
}"""


class LiveExplorer:
    def __init__(self, page, box):
        self.page, self.box = page, box
        self.image = box.locator("img")
        self.result = box.locator(".fatiguelib-result p")
        box.scroll_into_view_if_needed()
        self.wait_for_picture(other_than="")

    def wait_for_picture(self, other_than):
        self.page.wait_for_function(
            "([image, old]) => image.src !== old && image.complete && image.naturalWidth > 0",
            arg=[self.image.element_handle(), other_than],
        )

    def wait_for_sentence(self, other_than):
        self.page.wait_for_function(
            "([box, old]) => box.querySelector('.fatiguelib-result p').textContent !== old",
            arg=[self.box.element_handle(), other_than],
        )
        return self.result.text_content()

    def move_first_control(self):
        control = self.box.locator(".noUi-handle, select").first
        if control.evaluate("element => element.tagName") == "SELECT":
            control.select_option(index=control.evaluate("s => (s.selectedIndex + 1) % s.length"))
            return
        now, top = (float(control.get_attribute(f"aria-value{x}")) for x in ("now", "max"))
        control.press("ArrowRight" if now < top else "ArrowLeft")

    def screenshot(self, name):
        if folder := os.environ.get("FATIGUELIB_SCREENSHOTS"):
            self.box.screenshot(path=Path(folder) / f"{name}.png")


@contextlib.contextmanager
def running(page, path):
    page.evaluate(OPEN, path)
    try:
        page.wait_for_function("panel.sessionContext.session?.kernel?.status === 'idle'")
        # Waiting on a flag, not on the promise, puts the page's time limit on a hung kernel.
        page.evaluate(
            """() => {
                window.finished = false;
                jupyterapp.commands.execute("notebook:run-all-cells")
                    .finally(() => { window.finished = true; });
            }"""
        )
        page.wait_for_function("window.finished")
        assert_no_traceback(page)
        yield LiveExplorer(page, page.locator(".jp-NotebookPanel .fatiguelib-explorer").first)
        assert_no_traceback(page)
    finally:
        page.evaluate(CLOSE)


def assert_no_traceback(page):
    errors = page.evaluate(
        """() => panel.model.toJSON().cells.flatMap(cell => cell.outputs ?? [])
            .filter(output => output.output_type === "error").map(output => output.evalue)"""
    )
    assert errors == []


def assert_a_move_redraws_in_place(explorer):
    sentence, source = explorer.result.text_content(), explorer.image.get_attribute("src")
    still = explorer.page.evaluate(STILL_SENTENCE)
    assert sentence == still, "the browser moved a control by itself"
    pixels = explorer.image.evaluate(PIXELS)
    explorer.box.evaluate(WATCH)
    explorer.move_first_control()
    assert "This setting" not in explorer.wait_for_sentence(other_than=sentence)
    explorer.wait_for_picture(other_than=source)
    assert explorer.image.evaluate(PIXELS) != pixels
    frames, removed = explorer.page.evaluate("[[...seen.frames], seen.removed]")
    assert removed == 0
    assert len(frames) == 1 and frames[0].startswith("true visible"), f"it flickered: {frames}"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_control_changes_the_result_without_flicker(page, name):
    with running(page, NOTEBOOKS[name]) as explorer:
        assert_a_move_redraws_in_place(explorer)
        explorer.screenshot(name)
        if name not in IMPOSSIBLE_AT:
            return
        handle, sentence = (
            explorer.box.locator(".noUi-handle").first,
            explorer.result.text_content(),
        )
        handle.press(IMPOSSIBLE_AT[name])
        refusal = explorer.wait_for_sentence(other_than=sentence)
        assert refusal.startswith("This setting is impossible: ")
        explorer.image.wait_for(state="hidden")
        explorer.screenshot(f"{name}_impossible")
        handle.press("Home" if IMPOSSIBLE_AT[name] == "End" else "End")
        assert "This setting" not in explorer.wait_for_sentence(other_than=refusal)
        explorer.image.wait_for(state="visible")


def test_a_saved_notebook_shows_a_still_picture_in_place_of_its_explorer(page):
    path = NOTEBOOKS["lesson4_rainflow"]
    still = page.locator(".jp-NotebookPanel .fatiguelib-still img").first
    with running(page, path):
        still.wait_for(state="attached")
        assert not still.is_visible()
        page.evaluate("() => panel.context.save()")
    page.evaluate(OPEN, path)
    try:
        error = page.get_by_text("Error displaying widget").first
        error.wait_for(state="attached")
        assert still.is_visible()
        assert not error.is_visible()
    finally:
        page.evaluate(CLOSE)


def test_a_students_fresh_copy_runs_to_its_end_and_explores(page, workbook):
    from fatiguelib.cli import main

    assert main(["course", "--out", str(workbook / "class")]) == 0
    with running(page, "class/students/student01/lesson4/lesson4_rainflow.ipynb") as explorer:
        assert_a_move_redraws_in_place(explorer)
        page.get_by_text("Exercise 5: not answered yet.").wait_for(state="attached")
