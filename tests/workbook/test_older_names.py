"""Figures are also written under the names that earlier releases gave them."""

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from fatiguelib._presentation import display
from fatiguelib._presentation.figure_files import FigureIndex, current_figures
from fatiguelib.plots import style


def pixels_of(path, colour):
    return np.all(np.asarray(Image.open(path).convert("RGB")) == colour, axis=-1).sum()


def test_a_panel_is_cut_out_whole_with_the_foot_note(tmp_path, monkeypatch):
    monkeypatch.setenv(display.FORMATS_VARIABLE, "svg")
    figure = Figure(figsize=(6, 2), layout="constrained")
    left, right = figure.subplots(1, 2)
    left.set_facecolor("#ff0000")
    right.set_facecolor("#0000ff")
    style.mark(figure, "Synthetic")
    figure.texts[0].set_backgroundcolor("#00ff00")
    display.show_figure(figure, "both", tmp_path, {"copy": None, "left": left})
    both, panel = tmp_path / "both.png", tmp_path / "left.png"
    assert (tmp_path / "copy.png").read_bytes() == both.read_bytes()
    assert pixels_of(panel, (255, 0, 0)) == pixels_of(both, (255, 0, 0)) > 0
    assert pixels_of(panel, (0, 0, 255)) == 0
    assert pixels_of(panel, (0, 255, 0)) > 0
    assert {path.stem for path in tmp_path.glob("*.svg")} == {"both", "copy", "left"}


def test_the_copies_are_not_among_the_current_figures(tmp_path):
    (tmp_path / "figures").mkdir()
    for name in ("new", "old"):
        (tmp_path / "figures" / f"{name}.png").touch()
    assert len(current_figures(tmp_path)) == 2
    FigureIndex(older_names={"old": "new"}).save(tmp_path)
    assert [path.stem for path in current_figures(tmp_path)] == ["new"]
