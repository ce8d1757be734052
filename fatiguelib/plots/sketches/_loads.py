"""Sketches of loads: one cycle, the stress ratios, two blocks, and a loop within a loop."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from fatiguelib._base.arrays import Floats
from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import BLUE, PALE_ORANGE, RED, Sheet, schematic

_EXTREMES = {
    "R = 3": (-1.5, -0.5),
    "R = ±∞": (-1, 0),
    "R = −1": (-0.5, 0.5),
    "R = 0": (0, 1),
    "R = 0.5": (1, 2),
}


def cycle() -> Figure:
    """Draw a stress cycle with its extremes, mean, amplitude and range."""
    sheet = Sheet(6.4, 2.7)
    zero, mean, amplitude, period = 0.3, 1.45, 0.75, 1.8
    top, bottom = mean + amplitude, mean - amplitude
    sheet.arrow((0.9, zero), (6.2, zero), style.GREY)
    sheet.arrow((0.9, zero), (0.9, 2.6), style.GREY)
    sheet.text(6.0, 0.12, "time")
    sheet.text(0.55, 2.55, "stress")
    sheet.text(0.8, zero, "0", ha="right")
    for level, name in ((top, "max"), (mean, "m"), (bottom, "min")):
        sheet.line([0.9, 5.6], [level, level], color=style.GREY, linestyle=":")
        sheet.text(0.8, level, rf"$\sigma_\mathrm{{{name}}}$", ha="right", size=11)
    turns = np.linspace(0, 2, 200)
    wave = mean + amplitude * np.sin(2 * np.pi * turns)
    sheet.line(0.9 + period * turns, wave, color=BLUE, linewidth=2)
    sheet.span((1.35, top + 0.12), (1.35 + period, top + 0.12))
    sheet.text(1.35 + period / 2, top + 0.27, "one cycle")
    sheet.span((4.65, mean), (4.65, top))
    sheet.text(4.72, mean + amplitude / 2, "amplitude\n$\\sigma_a$", ha="left")
    sheet.span((5.55, bottom), (5.55, top))
    sheet.text(5.65, mean, "range\n$\\Delta\\sigma$", ha="left")
    return sheet.figure


def stress_ratios() -> Figure:
    """Draw five cycles of one amplitude, whose mean rises from compression to tension."""
    sheet = Sheet(7.2, 2.7)
    zero, scale = 1.3, 0.62
    sheet.line([0.2, 7.1], [zero, zero], color=style.GREY, linewidth=0.8)
    sheet.text(0.1, zero, "0")
    sheet.text(0.2, zero + 0.9, "tension", ha="left", color=style.GREY)
    sheet.text(7.1, zero - 0.6, "compression", ha="right", color=style.GREY)
    turns = np.linspace(0, 2, 120)
    for index, (name, (minimum, maximum)) in enumerate(_EXTREMES.items()):
        left, mean = 0.35 + 1.38 * index, zero + scale * (maximum + minimum) / 2
        wave = scale * (maximum - minimum) / 2 * np.sin(2 * np.pi * turns)
        sheet.line(left + 0.55 * turns, mean + wave, color=BLUE, linewidth=1.7)
        sheet.line([left, left + 1.1], [mean, mean], color=RED, linestyle="--")
        sheet.text(left + 0.55, 0.12, name)
    sheet.text(5.8, zero + 1.5 * scale, "mean", ha="right", color=RED)
    return sheet.figure


def two_blocks() -> Figure:
    """Draw the two orders of a two-block test, with the outcome that is usual for metals."""
    sheet = Sheet(7.2, 2.0)
    high, low = (0.5, RED), (0.22, BLUE)
    tests = {
        "High, then low: the sum of n/N is below 1": (0.2, [(high, 3), (low, 7)]),
        "Low, then high: it is above 1": (3.6, [(low, 10), (high, 6)]),
    }
    period, zero = 0.2, 1.0
    for words, (left, blocks) in tests.items():
        sheet.text(left, 1.8, words, ha="left")
        for number, ((amplitude, colour), count) in enumerate(blocks, start=1):
            turns = np.linspace(0, count, 30 * count)
            wave = zero + amplitude * np.sin(2 * np.pi * turns)
            sheet.line(left + period * turns, wave, color=colour, linewidth=1.4)
            right = left + period * count
            sheet.span((left, 0.36), (right, 0.36))
            sheet.text((left + right) / 2, 0.18, f"$n_{number}$", size=11)
            left = right
        sheet.line([left + 0.08], [zero], marker="X", markersize=9)
    sheet.text(2.45, zero, "failure", ha="left")
    return sheet.figure


def hysteresis() -> Figure:
    """Draw a hysteresis loop, and the four turning points A to D that close it."""
    a, b, c, d = -1.0, 0.75, -0.6, 1.0
    figure = schematic(7.4, 3.4)
    in_time, loops = figure.subplots(1, 2, sharey=True, gridspec_kw={"wspace": 0.08})
    closing = 2 + (b - c) / (d - c)
    in_time.plot([0, 1, np.nan, closing, 3, 4], [a, b, np.nan, b, d, a], color=BLUE)
    in_time.plot([1, 2, closing], [b, c, b], color=RED, linestyle="--")
    in_time.fill([1, 2, closing], [b, c, b], color=PALE_ORANGE)
    in_time.set(xlabel="Time", ylabel="Stress", xlim=(-0.4, 4.2), ylim=(-1.25, 1.3))
    in_time.set_title("B and C interrupt the rise from A to D")

    # The material remembers: past B it goes on along the branch that it began at A.
    rise = _branch(0, a, d)
    fall = _branch(rise[0, -1], d, a)
    at_b = _branch(0, a, b)[0, -1]
    down = _branch(at_b, b, c)
    small = np.hstack([down, _branch(down[0, -1], c, b)])
    loops.plot(*np.hstack([rise, fall]), color=BLUE)
    loops.fill(*small, color=PALE_ORANGE)
    loops.plot(*small, color=RED, linestyle="--")
    for branch in (rise, fall):
        head = {"arrowstyle": "-|>", "color": BLUE, "mutation_scale": 16}
        loops.annotate("", tuple(branch[:, 31]), tuple(branch[:, 29]), arrowprops=head)
    loops.set(xlabel="Strain", title="They close a small loop inside the large one")
    loops.margins(x=0.1)

    offsets = [(-9, -7), (-7, 9), (-10, -2), (7, 7)]  # points
    strains = [0, at_b, down[0, -1], rise[0, -1]]
    for ax, places in ((in_time, [0, 1, 2, 3]), (loops, strains)):
        ax.plot(places, [a, b, c, d], "o", color="black")
        ax.set(xticks=[], yticks=[])
        for name, x, y, offset in zip("ABCD", places, (a, b, c, d), offsets, strict=True):
            ax.annotate(name, (x, y), offset, textcoords="offset points", ha="center", va="center")
    return figure


def _branch(strain: float, start: float, end: float) -> Floats:
    """Strains and stresses from a turning point. Every branch has one shape (Masing's rule)."""
    change = np.linspace(0, end - start, 60)
    return np.array([strain + 0.35 * change + 0.4 * change**3, start + change])
