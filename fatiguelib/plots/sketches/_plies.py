"""Sketches of one ply: its axes, and the five ways in which it breaks."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib.plots.envelopes import MODE_COLOURS
from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, RED, Sheet, arc

_ANGLE = 30  # degrees
_SIDE, _BOTTOM = 0.9, 1.05  # of the square that stands for a ply in each mode
_MIDDLE = _BOTTOM + _SIDE / 2
_FIBRES = _BOTTOM + _SIDE * np.arange(0.5, 6) / 6


def ply_axes() -> Figure:
    """Draw a ply's stresses in the part's axes x and y, and in its own axes 1 and 2."""
    sheet = Sheet(7.6, 3.0)
    _element(sheet, (1.3, 1.65), 0, ("x", "y", "xy"), "black")
    sheet.text(1.3, 0.15, "In the part's axes")
    _element(sheet, (6.1, 1.65), _ANGLE, ("1", "2", "12"), BLUE)
    sheet.text(6.1, 0.15, "The same, in the ply's axes")

    origin = np.array([3.6, 1.15])
    axes = {"x": 0, "y": 90, "1": _ANGLE, "2": _ANGLE + 90}
    for name, angle in axes.items():
        colour = BLUE if name.isdigit() else "black"
        sheet.arrow(tuple(origin), tuple(origin + _unit(angle)), colour)
        x, y = origin + 1.13 * _unit(angle)
        sheet.text(x, y, f"${name}$", color=colour, size=11)
    sheet.line(*arc(tuple(origin), 0.5, 0, _ANGLE), color=RED)
    sheet.text(4.23, 1.32, r"$\theta$", color=RED, size=11)
    return sheet.figure


def _unit(angle: float) -> np.ndarray:
    return np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle))])


def _element(
    sheet: Sheet, at: tuple[float, float], angle: float, names: tuple[str, str, str], colour: str
) -> None:
    """A square of the ply, turned by `angle`, with positive stresses on its faces."""
    centre, first, second = np.array(at), _unit(angle), _unit(angle + 90)
    corners = centre + 0.55 * np.array([first + second, second - first])
    corners = np.vstack([corners, 2 * centre - corners])
    square = sheet.shape(corners[:, 0], corners[:, 1], PALE_BLUE)
    for offset in np.linspace(-0.77, 0.77, 12):
        ends = centre + offset * _unit(_ANGLE + 90) + np.outer([-1, 1], _unit(_ANGLE))
        sheet.line(ends[:, 0], ends[:, 1], within=square, color=BLUE, linewidth=0.7)
    for normal, along, name in ((first, second, names[0]), (second, first, names[1])):
        for sign in (1, -1):
            face = centre + sign * 0.65 * normal
            sheet.arrow(tuple(face), tuple(face + sign * 0.38 * normal), colour)
            sheet.arrow(tuple(face - sign * 0.4 * along), tuple(face + sign * 0.45 * along), colour)
        x, y = centre + 1.19 * normal
        sheet.text(x, y, rf"$\sigma_{name}$", color=colour, size=11)
    x, y = centre + 0.76 * (first + second)
    sheet.text(x, y, rf"$\tau_{{{names[2]}}}$", color=colour, size=11)


def failure_modes() -> Figure:
    """Draw Cuntze's five failure modes of a ply, each with the stress that causes it."""
    sheet = Sheet(7.8, 2.4)
    modes = {
        "FF1": (_snapped, "fibres snap"),
        "FF2": (_kinked, "fibres kink"),
        "IFF1": (_opened, "a crack opens"),
        "IFF2": (_wedged, "a wedge shears off\n(fibres seen end-on)"),
        "IFF3": (_sheared, "the matrix shears"),
    }
    lefts = (0.35, 2.05, 3.55, 5.1, 6.65)
    for left, (mode, (draw, words)) in zip(lefts, modes.items(), strict=True):
        draw(sheet, left)
        middle = left + _SIDE / 2
        sheet.text(middle, 0.55, mode, color=MODE_COLOURS[mode], weight="bold", size=11)
        sheet.text(middle, 0.4, words, va="top", size=9)
    return sheet.figure


def _strip(sheet: Sheet, left: float, bottom: float, fibres: int) -> None:
    pitch = _SIDE / len(_FIBRES)
    sheet.box((left, bottom), (_SIDE, fibres * pitch), PALE_BLUE)
    for y in bottom + pitch * np.arange(0.5, fibres):
        sheet.line([left + 0.01, left + _SIDE - 0.01], [y, y], color=BLUE, linewidth=1.6)


def _snapped(sheet: Sheet, left: float) -> None:
    _strip(sheet, left, _BOTTOM, 6)
    x = left + np.array([0.42, 0.36, 0.48, 0.38, 0.5, 0.4, 0.46, 0.42])
    y = np.array([_BOTTOM - 0.01, *_FIBRES, _BOTTOM + _SIDE + 0.01])
    sheet.shape([*x, *(x[::-1] + 0.08)], [*y, *y[::-1]], "white", linewidth=0, zorder=3)
    for face in (x, x + 0.08):
        sheet.line(face, y, color=RED, linewidth=1.4, zorder=4)
    sheet.pull(left, left + _SIDE, _MIDDLE)


def _kinked(sheet: Sheet, left: float) -> None:
    def path(y: float) -> tuple[np.ndarray, np.ndarray]:
        band = 0.36 - 0.25 * (y - _MIDDLE)
        return left + np.array([0, band, band + 0.16, _SIDE]), y + 0.07 * np.array([-1, -1, 1, 1])

    (low_x, low_y), (high_x, high_y) = path(_BOTTOM), path(_BOTTOM + _SIDE)
    sheet.shape([*low_x, *high_x[::-1]], [*low_y, *high_y[::-1]], PALE_BLUE)
    for fibre in _FIBRES:
        x, y = path(fibre)
        sheet.line(x, y, color=BLUE, linewidth=1.6, solid_capstyle="butt")
        sheet.line(x[1:3], y[1:3], color=RED, linewidth=1.8)
    sheet.push(left, left + _SIDE, _MIDDLE)


def _parted(sheet: Sheet, left: float, gap: float, slip: float) -> None:
    """Two halves of a ply, with the crack between its fibres."""
    _strip(sheet, left - slip, _BOTTOM - gap, 3)
    _strip(sheet, left + slip, _MIDDLE + gap, 3)
    for sign in (-1, 1):
        start, y = left + sign * slip, _MIDDLE + sign * gap
        sheet.line([start, start + _SIDE], [y, y], color=RED, linewidth=1.6)


def _opened(sheet: Sheet, left: float) -> None:
    _parted(sheet, left, gap=0.04, slip=0)
    for sign in (-1, 1):
        x = left + _SIDE / 2
        sheet.arrow((x, _MIDDLE + sign * 0.49), (x, _MIDDLE + sign * 0.79))


def _wedged(sheet: Sheet, left: float) -> None:
    low, high = _MIDDLE - 0.27, _MIDDLE + 0.27
    foot, head = 0.09, 0.81  # the crack's plane is turned by about 53° from the cross-section
    halves = (([0, foot, head, 0], 0.04, 0.055), ([foot, _SIDE, _SIDE, head], -0.04, -0.055))
    for corners, right, up in halves:
        x, y = left + right + np.array(corners), up + np.array([low, low, high, high])
        half = sheet.shape(x, y, PALE_BLUE)
        across, through = np.meshgrid(np.arange(0.075, _SIDE, 0.15), np.arange(0.07, 0.54, 0.135))
        ends = (left + right + across).ravel(), (low + up + through).ravel()
        sheet.line(*ends, within=half, color=BLUE, linestyle="none", marker="o", markersize=3.5)
        crack = left + right + np.array([foot, head]), up + np.array([low, high])
        sheet.line(*crack, color=RED, linewidth=1.6)
    sheet.push(left + 0.04, left + _SIDE - 0.04, _MIDDLE)


def _sheared(sheet: Sheet, left: float) -> None:
    _parted(sheet, left, gap=0.012, slip=0.07)
    middle = left + _SIDE / 2
    for sign in (-1, 1):
        y, x = _MIDDLE + sign * 0.57, middle + sign * 0.63
        sheet.arrow((middle - sign * 0.3, y), (middle + sign * 0.35, y))
        sheet.arrow((x, _MIDDLE - sign * 0.3), (x, _MIDDLE + sign * 0.35))
