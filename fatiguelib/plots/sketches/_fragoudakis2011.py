"""The leaf spring of Fragoudakis and Saigal (2011), and its load."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, RED, Sheet


def leaf_spring() -> Figure:
    """Draw a single leaf under a repeated load at its centre, and the resulting stress."""
    sheet = Sheet(7.6, 2.1)
    along = np.linspace(-1, 1, 60)
    x, underside = 1.9 + 1.6 * along, 1.0 - 0.35 * along**2
    top = underside + 0.13 - 0.06 * along**2
    sheet.shape([*x, *x[::-1]], [*underside, *top[::-1]], PALE_BLUE)
    for end in (x[0] + 0.05, x[-1] - 0.05):
        sheet.disc((end, 0.56), 0.1)
        sheet.box((end - 0.22, 0.38), (0.44, 0.08))
    sheet.arrow((1.9, 1.75), (1.9, 1.14), RED)
    sheet.text(1.9, 1.92, "Repeated load at the centre", color=RED)
    sheet.label("One leaf, of steel\nor of glass/epoxy", (1.9, 0.42), (1.9, 1.0))

    left, right, zero, lowest, highest = 4.2, 6.1, 0.38, 0.45, 1.65
    sheet.arrow((left, zero), (left, 1.95))
    sheet.arrow((left, zero), (right + 0.1, zero))
    sheet.text(left + 0.08, 1.95, "Bending stress", ha="left")
    sheet.text((left + right) / 2, 0.2, "Time")
    mean, share = (lowest + highest) / 2, np.linspace(0, 1, 200)
    wave = mean - (highest - mean) * np.cos(5 * np.pi * share)
    sheet.line(left + (right - left) * share, wave, color=BLUE, linewidth=1.7)
    sheet.line([left, right], [mean, mean], color=style.GREY, linestyle="--")
    levels = {
        highest: "Maximum:\n500 to 1100 MPa",
        mean: "Mean:\n256 to 560 MPa",
        lowest: "Minimum:\nnear zero",
    }
    for height, words in levels.items():
        sheet.text(right + 0.17, height, words, ha="left")
    return sheet.figure
