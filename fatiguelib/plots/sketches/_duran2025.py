"""The laminate and the three loads that Duran et al. (2025) simulate."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import PALE_BLUE, Sheet, arc


def misaligned_laminate() -> Figure:
    """Draw a laminate under a slightly misaligned stress, and three random stress signals.

    Returns
    -------
    matplotlib.figure.Figure
        The sketch of the load cases of Duran et al. (2025). The angle is exaggerated.

    Examples
    --------
    >>> from fatiguelib.plots.sketches import misaligned_laminate
    >>> misaligned_laminate().get_supxlabel()
    'Schematic'
    """
    sheet = Sheet(8, 2.3)
    _laminate(sheet)
    _signals(sheet)
    return sheet.figure


def _laminate(sheet: Sheet) -> None:
    left, right, axis, degrees = 0.6, 3.4, 1.15, 14
    plate = sheet.box((left, axis - 0.6), (right - left, 1.2), PALE_BLUE)
    rise = (right - left) * np.tan(np.radians(degrees))
    for start in axis + 0.15 * np.arange(-9, 5):
        sheet.line([left, right], [start, start + rise], within=plate, color="white")
    sheet.line([left, right], [axis, axis], linestyle="--")
    sheet.line([left, right], [axis, axis + rise], within=plate)
    sheet.line(*arc((left, axis), 1.6, 0, degrees))
    sheet.text(left + 1.75, axis + 0.2, "θ", size=12)
    sheet.label("0° fibres", (1.3, 1.9), (1.8, axis + 0.3))
    sheet.pull(left, right, axis, 0.5)
    sheet.text(right + 0.28, axis + 0.2, "σ(t)")
    sheet.text(2, 2.18, "Glass/polyester laminate, [0/(±45)₂/0]")
    sheet.text(2, 0.27, "misalignment k = tan θ, from 0 to 0.1")


def _signals(sheet: Sheet) -> None:
    zero, width = 1.15, 0.75
    noise = np.random.default_rng(0).uniform(-0.3, 0.3, (3, 24))
    for index, (name, mean) in enumerate({"−30": -0.35, "0": 0, "+30": 0.35}.items()):
        left, colour = 4.5 + 1.23 * index, style.COLOURS[index]
        sheet.arrow((left, zero), (left + width + 0.22, zero), style.GREY)
        sheet.arrow((left, 0.45), (left, 1.95), style.GREY)
        sheet.text(left - 0.09, zero, "0")
        time = left + 0.05 + np.linspace(0, width, noise.shape[1])
        sheet.line(time, zero + mean + noise[index], color=colour)
        sheet.text(left + 0.05 + width / 2, 0.22, f"mean\n{name} MPa", color=colour)
    sheet.text(6.2, 2.18, "Three separate signals σ(t), each repeated")
