"""Sketches of a notch, a weld, a hysteresis loop and a crack, and the loop of a given metal."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fatiguelib.metals import CyclicCurve, Loop
from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, PALE_ORANGE, RED, Sheet, arc

__all__ = ["crack_sketch", "loop", "loop_sketch", "notch_sketch", "weld_sketch"]


def _branches(curve: CyclicCurve, tips: Loop) -> tuple[np.ndarray, np.ndarray]:
    """The strains and stresses once around a loop, from its lower tip."""
    rise = np.linspace(0, tips.max_stress - tips.min_stress, 100)
    stretch = 2 * curve.strain(rise / 2)
    strain = np.concatenate([tips.min_strain + stretch, tips.max_strain - stretch])
    return strain, np.concatenate([tips.min_stress + rise, tips.max_stress - rise])


def loop(ax: Axes, curve: CyclicCurve, tips: Loop, **options: Any) -> None:
    """Draw one hysteresis loop, with strain in per cent.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Where to draw.
    curve : CyclicCurve
        The metal, which gives the branches their shape.
    tips : Loop
        One loop, from the curve's `loop` or `notch_loop`.
    **options
        Go to `Axes.plot`.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from fatiguelib.metals import CyclicCurve
    >>> from fatiguelib.plots.metals import loop
    >>> steel = CyclicCurve(200_000, 1200, 0.2)
    >>> loop(Figure().subplots(), steel, steel.loop(0.01, -0.01))
    """
    strain, stress = _branches(curve, tips)
    ax.plot(100 * strain, stress, **options)
    ax.set(xlabel="Strain (%)", ylabel="Stress (MPa)")


def _pull_up_and_down(sheet: Sheet, left: float, right: float, bottom: float, top: float) -> None:
    for x in np.linspace(left + 0.2, right - 0.2, 4):
        sheet.arrow((x, top), (x, top + 0.28))
        sheet.arrow((x, bottom), (x, bottom - 0.28))
    sheet.text((left + right) / 2, top + 0.18, "$S$", size=11)


def notch_sketch() -> Figure:
    """Draw the flow of force around a hole, and the stress beside it by Kirsch's solution."""
    sheet = Sheet(7.2, 3.3)
    bottom, top, middle, radius = 0.4, 2.9, 1.65, 0.3
    for left, width in ((0.2, 2.3), (3.0, 2.9)):
        sheet.box((left, bottom), (width, top - bottom))
        sheet.disc((left + width / 2, middle), radius, "white")
        _pull_up_and_down(sheet, left, left + width, bottom, top)

    y = np.linspace(bottom, top, 120)
    for start in np.linspace(0.08, 1.04, 7):
        bulge = 0.28 * (1 - start / 1.15) * np.exp(-(((y - middle) / 0.5) ** 2))
        for side in (-1, 1):
            sheet.line(1.35 + side * (start + bulge), y, color=BLUE, linewidth=0.8)

    centre, nominal = 4.45, 0.33
    distance = np.linspace(radius, 1.45, 80)
    stress = nominal * (1 + (radius / distance) ** 2 / 2 + 1.5 * (radius / distance) ** 4)
    for side in (-1, 1):
        x = centre + side * np.r_[radius, distance, distance[-1]]
        sheet.shape(x, middle + np.r_[0, stress, 0], PALE_BLUE, edgecolor=BLUE)
        crack = centre + side * (radius + np.array([0, 0.14]))
        sheet.line(crack, [middle, middle], color=RED, linewidth=2.6)
    sheet.label("peak, $K_t S$", (6.55, 2.64), (centre + radius, middle + 3 * nominal))
    sheet.label("nominal, $S$", (6.55, 2.1), (5.85, middle + nominal))
    sheet.label("a crack\nstarts here", (6.55, 1.05), (centre + radius + 0.08, middle - 0.02))
    sheet.span((centre, middle), (centre - 0.21, middle - 0.21))
    sheet.text(centre + 0.02, middle - 0.15, "$r$", size=11)
    return sheet.figure


def weld_sketch() -> Figure:
    """Draw sections through a butt weld and a welded stiffener, with a crack at a toe of each."""
    sheet = Sheet(7.4, 2.5)
    low, high = 0.75, 1.25
    for left in (0.45, 4.25):
        sheet.box((left, low), (2.7, high - low))
        sheet.pull(left, left + 2.7, 1.0)

    across = np.linspace(-1, 1, 30)
    x = 1.8 + np.r_[0.4 * across, 0.1, -0.3 * across, -0.1]
    y = np.r_[high + 0.14 * (1 - across**2), 0.97, low - 0.1 * (1 - across**2), 0.97]
    sheet.shape(x, y, PALE_ORANGE)
    sheet.label("weld metal", (1.0, 1.85), (1.7, 1.25))
    sheet.label("crack at the toe", (2.7, 1.85), (2.21, high))
    sheet.text(1.8, 0.25, "Butt weld")

    sheet.box((5.45, high), (0.3, 1.1))
    for face, side in ((5.45, -1), (5.75, 1)):
        sheet.shape([face, face + side * 0.35, face], [high, high, high + 0.35], PALE_ORANGE)
    sheet.label("stiffener: it\ncarries no load", (4.55, 2.05), (5.55, 2.0))
    sheet.label("crack at the toe", (6.7, 1.85), (6.11, high))
    sheet.text(5.6, 0.25, "Attachment with fillet welds")
    for toe in (2.2, 6.1):
        x = toe + np.array([0, 0.02, -0.01, 0.01])
        sheet.line(x, np.linspace(high, high - 0.24, 4), color=RED, linewidth=2.4)
    return sheet.figure


def loop_sketch() -> Figure:
    """Draw a stable hysteresis loop, with its ranges of stress, elastic and plastic strain."""
    sheet = Sheet(6.4, 3.9)
    x0, y0, half_width, half_height = 3.0, 2.35, 1.7, 1.25
    curve = CyclicCurve(200_000, 1200, 0.2)
    tips = curve.loop(0.008, -0.008)
    strain, stress = _branches(curve, tips)
    per_strain = half_width / tips.max_strain
    sheet.shape(x0 + per_strain * strain, y0 + half_height * stress / tips.max_stress, PALE_BLUE)
    sheet.arrow((0.7, y0), (5.1, y0), style.GREY)
    sheet.arrow((x0, 1.0), (x0, 3.85), style.GREY)
    sheet.text(4.95, y0 - 0.17, "strain")
    sheet.text(x0 - 0.08, 3.75, "stress", ha="right")

    left, right = x0 - half_width, x0 + half_width
    bottom, top = y0 - half_height, y0 + half_height
    elastic_end = right - 2 * per_strain * tips.max_stress / curve.modulus
    guide: dict[str, Any] = {"color": style.GREY, "linestyle": ":", "linewidth": 0.9}
    sheet.line([right, elastic_end], [top, bottom], color=RED, linestyle="--")
    sheet.label("slope $E$", (4.25, 1.35), (elastic_end + 0.17, bottom + 0.5))
    sheet.line([left, left], [bottom, 0.2], **guide)
    sheet.line([right, right], [top, 0.2], **guide)
    sheet.line([elastic_end, elastic_end], [bottom, 0.65], **guide)
    for start, end, y, words in (
        (left, elastic_end, 0.7, r"plastic, $\Delta\varepsilon_p$"),
        (elastic_end, right, 0.7, r"$\Delta\sigma/E$"),
        (left, right, 0.25, r"strain range, $\Delta\varepsilon = 2\varepsilon_a$"),
    ):
        sheet.span((start, y), (end, y))
        sheet.text((start + end) / 2, y + 0.14, words)
    sheet.line([right, 5.4], [top, top], **guide)
    sheet.line([left, 5.4], [bottom, bottom], **guide)
    sheet.span((5.35, bottom), (5.35, top))
    sheet.text(5.45, y0, "stress range,\n" r"$\Delta\sigma = 2\sigma_a$", ha="left")
    sheet.arrow((1.55, 2.5), (1.9, 3.0))
    return sheet.figure


def crack_sketch() -> Figure:
    """Draw a centre crack and an edge crack with their sizes, and the stress ahead of a tip."""
    sheet = Sheet(7.6, 3.1)
    bottom, top, middle = 0.7, 2.7, 1.7
    for left in (0.15, 2.15):
        sheet.box((left, bottom), (1.6, top - bottom))
        _pull_up_and_down(sheet, left, left + 1.6, bottom, top)
        sheet.span((left, 0.9), (left + 1.6, 0.9))
        sheet.text(left + 0.8, 1.03, "$W$", size=11)
    opening = np.array([0, 0.04, 0, -0.04])
    sheet.shape([0.6, 0.95, 1.3, 0.95], middle + opening, "white", edgecolor=RED)
    sheet.shape([2.7, 2.15, 2.15], middle + np.array([0, 0.05, -0.05]), "white", edgecolor=RED)
    for start, end, words in ((0.6, 1.3, "$2a$"), (2.15, 2.7, "$a$")):
        sheet.span((start, 1.88), (end, 1.88))
        sheet.text((start + end) / 2, 2.03, words, size=11)
    sheet.text(0.95, 0.18, "Centre crack")
    sheet.text(2.95, 0.18, "Edge crack")

    tip, level = 5.2, 1.0
    sheet.box((4.2, 0.55), (3.2, 2.4), edgecolor="none")
    sheet.disc((tip + 0.12, level), 0.12, PALE_ORANGE, linewidth=0.6)
    x, y = arc((0, 0), 1, -90, 90)
    sheet.shape(4.2 + x, level + 0.11 * y, "white", edgecolor=RED)
    ahead = np.geomspace(0.03, 2.0, 80)
    sheet.line(tip + ahead, level + 0.32 / np.sqrt(ahead), color=BLUE, linewidth=2)
    sheet.line([tip, tip], [level, 2.9], color=style.GREY, linestyle=":")
    sheet.arrow((tip, level), (7.3, level), style.GREY)
    sheet.text(7.2, level - 0.15, "$x$", size=11)
    sheet.label(r"stress $= K/\sqrt{2\pi x}$", (6.45, 2.2), (tip + 0.3, level + 0.585))
    sheet.label("yielded zone", (6.2, 0.7), (tip + 0.15, level - 0.07))
    sheet.text(5.8, 0.18, "The tip, enlarged")
    return sheet.figure
