"""Metal parts: notches and design, weld classes, strain-life, and the growth of cracks.

Stress is in MPa, lengths are in mm, and strain is a plain number: 0.01 for 1%.
"""

from fatiguelib.metals._crack_growth import CrackCurve, CrackGrowth
from fatiguelib.metals._cracks import CentreCrack, Crack, EdgeCrack, SmallCrack
from fatiguelib.metals._cyclic_curve import CyclicCurve, Loop
from fatiguelib.metals._design import part_curve, safety_factor, size_factor, surface_factor
from fatiguelib.metals._notches import ellipse_kt, hole_kt, notch_factor, peterson_length
from fatiguelib.metals._paris import Paris
from fatiguelib.metals._strain_life import NotchCurve, StrainLife
from fatiguelib.metals._welds import WeldClass

__all__ = [
    "CentreCrack",
    "Crack",
    "CrackCurve",
    "CrackGrowth",
    "CyclicCurve",
    "EdgeCrack",
    "Loop",
    "NotchCurve",
    "Paris",
    "SmallCrack",
    "StrainLife",
    "WeldClass",
    "ellipse_kt",
    "hole_kt",
    "notch_factor",
    "part_curve",
    "peterson_length",
    "safety_factor",
    "size_factor",
    "surface_factor",
]
