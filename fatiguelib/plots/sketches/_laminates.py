"""Sketches of a cross-ply laminate, seen from its edge, as its damage grows."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from matplotlib.figure import Figure

from fatiguelib.plots import style
from fatiguelib.plots.sketches._sheet import BLUE, PALE_BLUE, PALE_ORANGE, RED, Point, Sheet

_FIBRE_ENDS = "#C9A24D"
_PITCH = 0.11  # between fibres


class _CrossPly:
    """Two outer 0° layers, each a sixth of the thickness, around the 90° plies."""

    def __init__(self, sheet: Sheet, corner: Point, size: Point) -> None:
        self.sheet = sheet
        (self.left, self.bottom), (self.length, thickness) = corner, size
        self.right, self.top = self.left + self.length, self.bottom + thickness
        self.middle, outer = self.bottom + thickness / 2, thickness / 6
        self.interfaces = (self.bottom + outer, self.top - outer)

        sheet.box(corner, size, PALE_ORANGE)
        columns = np.linspace(self.left, self.right, round(self.length / _PITCH) + 1)
        rows = np.linspace(*self.interfaces, round(4 * outer / _PITCH) + 1)
        x, y = np.meshgrid((columns[1:] + columns[:-1]) / 2, (rows[1:] + rows[:-1]) / 2)
        sheet.line(x.ravel(), y.ravel(), color=_FIBRE_ENDS, linestyle="none", marker=".", ms=3.5)
        for start in (self.bottom, self.top - outer):
            sheet.box((self.left, start), (self.length, outer), PALE_BLUE)
            for level in (start + outer / 3, start + 2 * outer / 3):
                sheet.line([self.left, self.right], [level, level], color=BLUE, linewidth=0.7)

    def place(self, share: float) -> float:
        return self.left + share * self.length

    def crack(self, shares: Iterable[float], delaminated: float = 0) -> None:
        """Cracks at these shares of the length, which run `delaminated` along each interface."""
        for x in map(self.place, shares):
            self.sheet.line([x, x], self.interfaces, color=RED, linewidth=2)
            if delaminated:
                for y in self.interfaces:
                    ends = [x - delaminated, x + delaminated]
                    self.sheet.line(ends, [y, y], color=RED, linewidth=2.6)

    def pull(self, length: float = 0.4) -> None:
        self.sheet.pull(self.left, self.right, self.middle, length)


def laminate_damage() -> Figure:
    """Draw four stages of a cross-ply's life, above the stiffness that it has left."""
    sheet = Sheet(7.6, 3.9)
    stages = ("1. First cracks", "2. Cracks saturate", "3. Delamination", "4. Fibres break")
    pieces = []
    for index, words in enumerate(stages):
        pieces.append(_CrossPly(sheet, (0.3 + 1.82 * index, 2.65), (1.5, 0.85)))
        sheet.text(pieces[-1].place(0.5), 3.7, words)
    evenly = (0.125, 0.375, 0.625, 0.875)
    pieces[0].crack([0.375])
    pieces[1].crack(evenly)
    pieces[2].crack(evenly, delaminated=0.09)
    last = pieces[3]
    last.crack(evenly, delaminated=0.14)
    for share, inner, outer in zip((0.42, 0.58), last.interfaces, (2.6, 3.55), strict=True):
        jagged = last.place(share) + np.array([0, 0.04, -0.03, 0.02])
        sheet.line(jagged, np.linspace(inner, outer, 4), color="black", linewidth=2.6)

    def stiffness(share: np.ndarray) -> np.ndarray:
        return 2.2 - 0.6 * (1 - np.exp(-share / 0.05)) - 0.3 * share - 0.6 * share**30

    sheet.arrow((0.6, 0.35), (7.4, 0.35), style.GREY)
    sheet.arrow((0.6, 0.35), (0.6, 2.45), style.GREY)
    sheet.text(0.35, 1.4, "stiffness", rotation=90)
    sheet.text(3.9, 0.15, "cycles, on a linear scale")
    life = np.linspace(0, 1, 400)
    sheet.line(0.6 + 6.4 * life, stiffness(life), color=BLUE, linewidth=2)
    for number, share in enumerate((0.015, 0.17, 0.6, 0.985), start=1):
        x, y = 0.6 + 6.4 * share, float(stiffness(np.array(share)))
        sheet.disc((x, y), 0.04, RED, edgecolor=RED, zorder=3)
        sheet.text(x + 0.12, y + 0.14, str(number))
    sheet.line([7.0], stiffness(np.ones(1)), marker="X", markersize=9)
    sheet.text(6.85, 0.68, "fracture", ha="right")
    return sheet.figure


def cross_ply() -> Figure:
    """Draw a cross-ply under tension, with the strain and the stress through its thickness."""
    sheet = Sheet(7.4, 2.4)
    piece = _CrossPly(sheet, (0.6, 0.55), (2.6, 1.3))
    piece.pull()
    sheet.text(0.35, 1.38, r"$\sigma$", size=11)
    sheet.text(3.45, 1.38, r"$\sigma$", size=11)
    sheet.label("0°: fibres along the load", (1.9, 2.2), (2.4, 1.76))
    sheet.label("90°: fibres across it, seen end-on", (1.9, 0.2), (2.7, 0.92))
    sheet.span((3.85, piece.bottom), (3.85, piece.top))
    sheet.text(3.97, piece.middle, "$t$", size=11)

    sheet.box((4.5, piece.bottom), (0.6, 1.3))
    sheet.text(4.8, piece.middle, r"$\varepsilon$", size=11)
    sheet.text(4.8, 2.2, "one strain")
    low, high = piece.interfaces
    sheet.box((5.7, low), (0.45, high - low), PALE_ORANGE)
    sheet.text(6.35, piece.middle, r"$\sigma_{90}$", size=11)
    for start in (piece.bottom, high):
        sheet.box((5.7, start), (1.25, low - piece.bottom), PALE_BLUE)
        sheet.text(7.12, start + 0.11, r"$\sigma_0$", size=11)
    sheet.text(6.3, 2.2, "two stresses")
    return sheet.figure


def matrix_cracks() -> Figure:
    """Draw cracks in the 90° plies, above the stress that those plies carry between them."""
    sheet = Sheet(7.2, 3.2)
    piece = _CrossPly(sheet, (0.9, 2.15), (5.7, 0.9))
    cracks = (0.12, 0.68, 0.8, 0.92)
    piece.crack(cracks)
    piece.pull()
    zero, intact, recovery = 0.5, 1.55, 0.055
    edges = (-1, *cracks, 2)  # the outer two lie far beyond the picture
    for start, end in pairwise(edges):
        shares = np.linspace(max(start, 0), min(end, 1), 100)
        half = (end - start) / 2
        # Shear lag: the interfaces feed the load back in from both cracks.
        carried = 1 - np.cosh((shares - start - half) / recovery) / np.cosh(half / recovery)
        x = piece.left + piece.length * shares
        sheet.line(x, zero + (intact - zero) * carried, color=BLUE, linewidth=2)
    for at in map(piece.place, cracks):
        sheet.line([at, at], [zero, piece.bottom], color=RED, linestyle=":", linewidth=0.8)
    sheet.line([piece.left, piece.right], [intact, intact], color=style.GREY, linestyle="--")
    sheet.line([piece.left, piece.left, piece.right], [1.9, zero, zero], color=style.GREY)
    sheet.text(0.82, intact, "uncracked", ha="right")
    sheet.text(0.82, zero, "0", ha="right")
    sheet.text(0.82, 1.03, r"$\sigma_{90}$", ha="right", size=11)
    sheet.text(piece.place(0.4), 0.25, "far apart: the next crack comes here")
    sheet.text(piece.place(0.81), 0.25, "close: too little stress")
    sheet.arrow((piece.place(0.4), 0.6), (piece.place(0.4), 1.45), style.GREY)
    return sheet.figure


def delamination() -> Figure:
    """Draw a delamination that starts from a matrix crack in the 90° plies."""
    sheet = Sheet(6.6, 2.4)
    piece = _CrossPly(sheet, (0.6, 0.7), (5.2, 1.1))
    reach, centre = 1.0, piece.place(0.5)
    low, high = piece.interfaces
    sheet.box((centre - reach, low), (2 * reach, high - low), "white", alpha=0.7, lw=0, zorder=2)
    piece.crack([0.5], delaminated=reach)
    piece.pull()
    sheet.text(0.35, 1.43, r"$\sigma$", size=11)
    sheet.text(6.05, 1.43, r"$\sigma$", size=11)
    sheet.label("matrix crack", (2.2, 2.15), (centre, 1.35))
    sheet.label("delamination", (4.4, 2.15), (centre + 0.7, high))
    sheet.span((centre - reach, 0.55), (centre + reach, 0.55))
    sheet.text(centre, 0.25, "only the 0° plies carry:\nmodulus $f E_1$")
    for share in (0.15, 0.85):
        sheet.text(piece.place(share), 0.25, "all plies carry:\nmodulus $E$")
    return sheet.figure
