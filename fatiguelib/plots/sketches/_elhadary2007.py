"""The specimen of Elhadary et al. (2007). The paper's text gives no dimensions."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib._base.arrays import Floats
from fatiguelib.plots.sketches._sheet import BLUE, PALE_ORANGE, RED, Sheet, arc

_RADIUS, _AXIS = 0.36, 1.25
_FLATTENING = 0.3  # a circle round the tube, seen almost from the side


def woven_tube() -> Figure:
    """Sketch a woven tube in bending and torsion, with the two lay-ups of Elhadary et al. (2007).

    Returns
    -------
    matplotlib.figure.Figure
        The tube with its loads, and a piece of its wall for each lay-up.

    Examples
    --------
    >>> from fatiguelib.plots.sketches import woven_tube
    >>> woven_tube().get_supxlabel()
    'Schematic'
    """
    sheet = Sheet(8.0, 2.3)
    _tube(sheet, left=0.95, right=3.45)
    sheet.text(2.2, 2.1, "Thin glass/polyester tube")
    sheet.text(2.2, 0.42, "Bending moment M gives the stress σx (A)", color=BLUE)
    sheet.text(2.2, 0.18, "Torque T gives the shear stress τxy (B)", color=RED)
    _wall(sheet, 5.25, 0)
    sheet.text(5.25, 2.1, "Wall of a [0,90] tube")
    sheet.text(5.25, 0.3, "Fibres along and\naround the tube")
    _wall(sheet, 7.1, 45)
    sheet.text(7.1, 2.1, "Wall of a [±45] tube")
    sheet.text(7.1, 0.3, "Fibres at 45°\nto the tube")
    return sheet.figure


def _tube(sheet: Sheet, left: float, right: float) -> None:
    near_x, near_y = _ring(left, _RADIUS, 90, 270)
    far_x, far_y = _ring(right, _RADIUS, -90, 90)
    sheet.shape([*near_x, *far_x], [*near_y, *far_y], PALE_ORANGE)
    sheet.shape(*_ring(right, _RADIUS), PALE_ORANGE)
    sheet.shape(*_ring(right, 0.82 * _RADIUS), "white")
    _curved_arrow(sheet, *arc((left, _AXIS), 0.6, 220, 140), BLUE)
    _curved_arrow(sheet, *arc((right, _AXIS), 0.6, -40, 40), BLUE)
    _curved_arrow(sheet, *_ring(left + 0.55, 0.55, 70, 290), RED)
    _curved_arrow(sheet, *_ring(right - 0.45, 0.55, 290, 70), RED)
    for x in (left - 0.75, right + 0.75):
        sheet.text(x, _AXIS, "M", color=BLUE)
    for x in (left + 0.52, right - 0.48):
        sheet.text(x, _AXIS, "T", color=RED)


def _ring(x: float, radius: float, start: float = 0, end: float = 360) -> tuple[Floats, Floats]:
    across, up = arc((0, _AXIS), radius, start, end)
    return x + _FLATTENING * across, up


def _curved_arrow(sheet: Sheet, x: Floats, y: Floats, colour: str) -> None:
    sheet.line(x[:-5], y[:-5], color=colour, linewidth=1.4)
    sheet.arrow((x[-10], y[-10]), (x[-1], y[-1]), colour)


def _wall(sheet: Sheet, x: float, angle: float) -> None:
    half = 0.42
    piece = sheet.box((x - half, _AXIS - half), (2 * half, 2 * half), PALE_ORANGE)
    along = np.array([-1, 1])
    for turn in np.radians([angle, angle + 90]):
        for offset in np.linspace(-0.56, 0.56, 9):
            fibre_x = x + along * np.cos(turn) - offset * np.sin(turn)
            fibre_y = _AXIS + along * np.sin(turn) + offset * np.cos(turn)
            sheet.line(fibre_x, fibre_y, within=piece, color="#8A7A55", linewidth=0.8)
    edge = half + 0.08
    for side in (-1, 1):
        sheet.arrow((x + side * half, _AXIS), (x + side * (half + 0.38), _AXIS), BLUE)
        sheet.arrow(
            (x - side * 0.3, _AXIS + side * edge), (x + side * 0.3, _AXIS + side * edge), RED
        )
        sheet.arrow(
            (x + side * edge, _AXIS - side * 0.3), (x + side * edge, _AXIS + side * 0.3), RED
        )
    sheet.text(x + 0.72, _AXIS + 0.15, "σx", color=BLUE)
    sheet.text(x + 0.48, _AXIS + edge + 0.07, "τxy", color=RED)
