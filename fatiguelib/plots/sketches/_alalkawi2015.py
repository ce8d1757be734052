"""The specimen and the load of Al-Alkawi et al. (2015)."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, RED, Sheet


def rotating_cantilever() -> Figure:
    """Draw the rotating cantilever of Al-Alkawi et al. (2015), and its two alternating blocks.

    Returns
    -------
    matplotlib.figure.Figure
        The sketch. The lengths in mm are the paper's, but the drawing is not to scale.

    Examples
    --------
    >>> from fatiguelib.plots.sketches import rotating_cantilever
    >>> rotating_cantilever().get_supxlabel()
    'Schematic'
    """
    sheet = Sheet(7.2, 3.5)
    _bar(sheet)
    _blocks(sheet)
    return sheet.figure


def _bar(sheet: Sheet) -> None:
    axis, support, waist, end = 2.6, 1.3, 1.95, 6.1
    x = np.linspace(support, end, 300)
    radius = np.minimum(0.07 + 0.4 * (x - waist) ** 2, 0.15)
    sheet.shape([*x, *x[::-1]], [*(axis + radius), *(axis - radius[::-1])], PALE_BLUE)
    sheet.box((support - 0.9, axis - 0.4), (0.9, 0.8))
    sheet.text(support - 0.45, axis, "rotating\nchuck")
    sheet.label("waist, d = 6.2 mm", (waist + 0.1, 3.25), (waist, axis + 0.07))

    middle = (support + end) / 2
    sheet.line([middle, middle], [axis + 0.15, axis + 0.45])
    sheet.disc((middle, axis + 0.6), 0.16, "white")
    sheet.line([middle, middle + 0.08], [axis + 0.6, axis + 0.69])
    sheet.text(
        middle + 0.25, axis + 0.6, "dial gauge at mid-span\nreads the deflection δ", ha="left"
    )
    sheet.arrow((end, axis + 0.75), (end, axis + 0.15))
    sheet.text(end + 0.1, axis + 0.5, "load P", ha="left")

    for start, y, words in ((waist, 2.15, "l = 135.7 mm"), (support, 1.85, "L = 156.7 mm")):
        sheet.span((start, y), (end, y))
        sheet.text(middle, y + 0.11, words)


def _blocks(sheet: Sheet) -> None:
    left, zero, width = 1.3, 0.85, 1.2
    turns = np.linspace(0, 6, 180)
    for index, (amplitude, colour) in enumerate([(0.2, BLUE), (0.36, RED)] * 2):
        wave = zero + amplitude * np.sin(2 * np.pi * turns)
        sheet.line(left + width * (index + turns / 6), wave, color=colour, linewidth=1.4)
    sheet.text(left - 0.5, zero, "stress at\nthe waist")
    sheet.text(left + 0.5 * width, zero + 0.5, "low block", color=BLUE)
    sheet.text(left + 1.5 * width, zero + 0.5, "high block", color=RED)
    sheet.text(left + 4 * width + 0.12, zero, "and so on,\nto failure", ha="left")
    sheet.span((left, 0.35), (left + 2 * width, 0.35))
    sheet.text(left + width, 0.18, "one programme: 2 × 5000 cycles")
