"""Readers for a user's own histories, tests and cycles, and for the bundled data."""

from fatiguelib._base.errors import ReadError, ReadWarning
from fatiguelib.files._bundled import bundled_path, read_bundled
from fatiguelib.files._cells import Sheet, read_cells
from fatiguelib.files._echo import Echo, NotAHistoryError, echo
from fatiguelib.files._read.cycles import read_cycles
from fatiguelib.files._read.history import read_channels, read_history, read_loads
from fatiguelib.files._read.sn_tests import read_sn_tests
from fatiguelib.materials import Material

__all__ = [
    "Echo",
    "Material",
    "NotAHistoryError",
    "ReadError",
    "ReadWarning",
    "Sheet",
    "bundled_path",
    "echo",
    "read_bundled",
    "read_cells",
    "read_channels",
    "read_cycles",
    "read_history",
    "read_loads",
    "read_sn_tests",
]
