"""Sketches of things that break: a bar, an axle, a specimen and a chain."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, RED, Sheet, arc


def fatigue_failure() -> Figure:
    """Draw the start, growth and final fracture of a crack, and its fracture surface."""
    sheet = Sheet(7.6, 2.8)
    stages = {"1. A crack\nstarts": 0.07, "2. It grows with\neach cycle": 0.42}
    for left, (words, depth) in zip((0.25, 1.55), stages.items(), strict=True):
        x = left + np.array([0, 0.7, 0.7, 0, 0, depth, 0])
        sheet.shape(x, [0.95, 0.95, 2.35, 2.35, 1.685, 1.65, 1.615])
        sheet.line([left, left + depth], [1.65, 1.65], color=RED, linewidth=2.2, zorder=3)
        sheet.text(left + 0.35, 0.3, words)
    broken_x = 2.85 + np.array([0, 0.46, 0.52, 0.57, 0.63, 0.7])
    broken_y = np.array([0, 0, 0.06, -0.04, 0.06, 0])
    for face, end in ((1.72, 2.35), (1.58, 0.95)):
        sheet.shape([*broken_x, 3.55, 2.85], [*(face + broken_y), end, end])
        sheet.line(broken_x[:2], [face, face], color=RED, linewidth=2.2)
    sheet.text(3.2, 0.3, "3. The rest\nbreaks at once")
    for middle in (0.6, 1.9, 3.2):
        sheet.arrow((middle, 2.35), (middle, 2.68))
        sheet.arrow((middle, 0.95), (middle, 0.62))
    _fracture_surface(sheet, (5.75, 1.6), 0.8)
    return sheet.figure


def _fracture_surface(sheet: Sheet, centre: tuple[float, float], radius: float) -> None:
    x, y = centre
    origin = (x - radius, y)
    face = sheet.disc(centre, radius, "#BBBBBB", hatch="....", edgecolor=style.GREY)
    sheet.disc(origin, 1.1, PALE_BLUE, edgecolor=BLUE).set_clip_path(face)
    for reach in (0.12, 0.22, 0.35, 0.53, 0.78):
        sheet.line(*arc(origin, reach), within=face, color=BLUE, linewidth=0.8)
    sheet.line(*arc(centre, radius))
    sheet.disc(origin, 0.045, RED, edgecolor=RED, zorder=3)
    sheet.label("1. origin", (x - 1.35, y - 0.4), origin)
    sheet.label("2. smooth, with\nbeach marks", (x - 1.05, y + 0.97), (x - 0.3, y + 0.35))
    sheet.label("3. rough", (x + 1.3, y + 0.55), (x + 0.55, y + 0.2))
    sheet.text(x, 0.3, "The broken face\ntells the story")


def axle() -> Figure:
    """Draw a railway axle with outside bearings. Bending puts its top in tension."""
    sheet = Sheet(7.6, 2.8)
    middle, bow = 2.6, 0.045

    def height(x: Any) -> Any:
        return 1.6 - bow * (x - middle) ** 2

    x = np.linspace(0.6, 4.6, 60)
    sheet.shape([*x, *x[::-1]], [*(height(x) + 0.12), *(height(x[::-1]) - 0.12)])
    between = np.linspace(1.3, 3.9, 40)
    sheet.line(between, height(between) + 0.12, color=RED, linewidth=2.5)
    sheet.line(between, height(between) - 0.12, color=BLUE, linewidth=2.5)
    sheet.text(middle, 1.92, "stretched", color=RED)
    sheet.text(middle, 1.28, "squeezed", color=BLUE)
    for side in (-1, 1):
        wheel, bearing = middle + 1.35 * side, middle + 1.95 * side
        up = np.array([-0.72, -0.72, 0.72, 0.72])
        lean = 2 * bow * (wheel - middle)  # a wheel stays square to the bent axle
        across = np.array([-0.08, 0.08, 0.08, -0.08])
        sheet.shape(wheel + across + lean * up, height(wheel) + up, "#999999", zorder=3)
        rail = wheel - 0.72 * lean
        sheet.arrow((rail, 0.35), (rail, 0.78))
        sheet.text(rail, 0.2, "rail")
        sheet.box((bearing - 0.13, 1.22), (0.26, 0.4), "white")
        sheet.arrow((bearing, 2.3), (bearing, 1.63))
        sheet.text(bearing, 2.55, "wagon, on\nthe bearing")

    turn = np.linspace(0, 1, 80)
    sheet.line([5.55, 7.35], [1.5, 1.5], color=style.GREY, linewidth=0.8)
    sheet.line(5.65 + 1.6 * turn, 1.5 + 0.55 * np.cos(2 * np.pi * turn), linewidth=1.7)
    sheet.text(5.42, 1.5, "0", color=style.GREY)
    for at, level, colour in ((5.65, 2.05, RED), (6.45, 0.95, BLUE), (7.25, 2.05, RED)):
        sheet.disc((at, level), 0.04, colour, edgecolor=colour, zorder=3)
        is_top = colour == RED
        sheet.text(at, 2.22 if is_top else 0.78, "top" if is_top else "bottom", color=colour)
    sheet.text(6.45, 0.3, "The stress at one point\nduring one turn")
    return sheet.figure


def specimen() -> Figure:
    """Draw a waisted specimen in a rotating-bending machine."""
    sheet = Sheet(6.4, 2.3)
    axis = 1.3
    x = np.linspace(1.2, 5.2, 200)
    radius = np.minimum(0.1 + 0.25 * (x - 2.9) ** 2, 0.22)
    sheet.shape([*x, *x[::-1]], [*(axis + radius), *(axis - radius[::-1])], PALE_BLUE)
    sheet.box((0.2, axis - 0.5), (1.0, 1.0))
    sheet.text(0.7, axis, "motor and\ncounter")
    sheet.box((1.2, axis - 0.34), (0.5, 0.68), "#999999")
    sheet.label("chuck", (1.45, 0.5), (1.45, axis - 0.34))
    sheet.box((4.75, axis - 0.32), (0.3, 0.64), "white")
    sheet.label("bearing", (5.55, 1.95), (5.0, axis + 0.32))
    sheet.arrow((4.9, axis - 0.32), (4.9, 0.35))
    sheet.text(4.9, 0.2, "weight")
    sheet.line([2.9, 2.9], [axis + 0.1, axis + 0.02], color=RED, linewidth=2.2)
    sheet.label("polished waist, where it breaks", (2.9, 2.05), (2.9, axis + 0.11))
    around = np.radians(np.linspace(100, -100, 40))
    turn_x, turn_y = 4.1 + 0.12 * np.cos(around), axis + 0.36 * np.sin(around)
    sheet.line(turn_x, turn_y)
    sheet.arrow((turn_x[-1], turn_y[-1]), (turn_x[-1] - 0.08, turn_y[-1] + 0.06))
    sheet.text(3.6, 0.7, "one turn is one cycle")
    return sheet.figure


def chain() -> Figure:
    """Draw a bar with flaws of many sizes, above the chain that stands for it."""
    sheet = Sheet(6.4, 2.0)
    flaws = [(0.02, 0.1), (0.035, -0.08), (0.015, 0.02), (0.03, 0.11), (0.08, -0.02)]
    flaws += [(0.02, -0.12), (0.04, 0.06), (0.025, -0.05)]
    worst = max(size for size, _ in flaws)
    sheet.box((0.8, 1.1), (4.8, 0.5))
    for index, (size, offset) in enumerate(flaws):
        left = 0.8 + 0.6 * index
        colour = RED if size == worst else style.GREY
        sheet.disc((left + 0.3, 1.35 + offset), size, colour, edgecolor=colour)
        if index:
            sheet.line([left, left], [1.1, 1.6], color=style.GREY, linestyle=":")
            sheet.line([left - 0.13, left + 0.13], [0.6, 0.6], color=style.GREY, linewidth=3.5)
        link = FancyBboxPatch((left + 0.18, 0.59), 0.24, 0.02, "round,pad=0.13", fill=False)
        link.set(edgecolor=colour, linewidth=4 - 35 * size)
        sheet.ax.add_patch(link)
    sheet.pull(0.8, 5.6, 1.35, 0.45)
    sheet.pull(0.84, 5.56, 0.6, 0.49)
    sheet.text(3.5, 1.8, "the worst flaw", color=RED)
    sheet.text(3.5, 0.22, "the weakest link", color=RED)
    return sheet.figure
