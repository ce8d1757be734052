"""A laminate under cyclic load, and the split of that load by failure mode (Cuntze 2019)."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, PALE_ORANGE, RED, Sheet


def split_load() -> Figure:
    """Sketch a laminate under reversed load, and how Cuntze splits that load by failure mode.

    Returns
    -------
    matplotlib.figure.Figure
        A schematic without dimensions.

    Examples
    --------
    >>> from fatiguelib.plots.sketches import split_load
    >>> split_load().get_supxlabel()
    'Schematic'
    """
    sheet = Sheet(8, 2.1)
    _laminate(sheet)
    _load(sheet)
    return sheet.figure


def _laminate(sheet: Sheet) -> None:
    """A flat specimen, cut open to show one ply at each angle."""
    left, bottom, width, height = 0.55, 0.65, 0.75, 0.8
    for place, angle in enumerate((90, 45, -45, 0)):
        start = left + place * width
        ply = sheet.box((start, bottom), (width, height), PALE_BLUE if angle == 0 else "white")
        along = np.exp(1j * np.radians(angle))
        centre = complex(start + width / 2, bottom + height / 2)
        for offset in np.arange(-0.55, 0.6, 0.1):
            ends = centre + along * (np.array([-0.6, 0.6]) + 1j * offset)
            sheet.line(ends.real, ends.imag, within=ply, color=style.GREY, linewidth=0.7)
        sheet.text(centre.real, bottom - 0.15, f"{angle}°".replace("-", "−"))
    right = left + 4 * width
    sheet.pull(left, right, bottom + 0.55, 0.4)
    sheet.push(left, right, bottom + 0.25, 0.4)
    sheet.text(2.05, 1.85, "A laminate, cut open to show its plies")
    sheet.text(2.05, 0.2, "The 0° plies carry most of the load")


def _load(sheet: Sheet) -> None:
    time = np.linspace(0, 2, 201)
    x, level = 4.7 + 0.9 * time, 0.95
    stress = 0.6 * np.sin(2 * np.pi * time)
    sheet.shape(x, level + np.maximum(stress, 0), PALE_BLUE, edgecolor=BLUE)
    sheet.shape(x, level + np.minimum(stress, 0), PALE_ORANGE, edgecolor=RED)
    sheet.arrow((x[0], level), (x[-1] + 0.25, level))
    sheet.arrow((x[0], 0.25), (x[0], 1.65))
    sheet.text(x[-1] + 0.5, level, "Time")
    sheet.text(x[0] - 0.17, level, "Stress", rotation=90)
    sheet.text(6.2, 1.85, "The stress in a 0° ply, split by failure mode")
    sheet.text(6.55, 1.35, "Fibre tension (FF1)", color=BLUE, ha="left")
    sheet.text(6.55, 0.5, "Fibre compression\n(FF2)", color=RED, ha="left")
