"""The course's textbook sketches. Each function gives a finished figure, marked as schematic.

Examples
--------
>>> from fatiguelib.plots.sketches import specimen
>>> specimen().get_supxlabel()
'Schematic'
"""

from fatiguelib.plots.sketches._alalkawi2015 import rotating_cantilever
from fatiguelib.plots.sketches._cuntze2019 import split_load
from fatiguelib.plots.sketches._duran2025 import misaligned_laminate
from fatiguelib.plots.sketches._elhadary2007 import woven_tube
from fatiguelib.plots.sketches._fragoudakis2011 import leaf_spring
from fatiguelib.plots.sketches._laminates import (
    cross_ply,
    delamination,
    laminate_damage,
    matrix_cracks,
)
from fatiguelib.plots.sketches._loads import cycle, hysteresis, stress_ratios, two_blocks
from fatiguelib.plots.sketches._parts import axle, chain, fatigue_failure, specimen
from fatiguelib.plots.sketches._plies import failure_modes, ply_axes

__all__ = [
    "axle",
    "chain",
    "cross_ply",
    "cycle",
    "delamination",
    "failure_modes",
    "fatigue_failure",
    "hysteresis",
    "laminate_damage",
    "leaf_spring",
    "matrix_cracks",
    "misaligned_laminate",
    "ply_axes",
    "rotating_cantilever",
    "specimen",
    "split_load",
    "stress_ratios",
    "two_blocks",
    "woven_tube",
]
