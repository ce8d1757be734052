"""From a load history to cycles: turning points, rainflow counting and block programmes."""

from fatiguelib.loading._counted_from import CountedFrom
from fatiguelib.loading._cycles import Cycles, RainflowMatrix
from fatiguelib.loading._joining import as_one_history, repeated_in_turn
from fatiguelib.loading._rainflow import RainflowCounter, rainflow
from fatiguelib.loading._signals import discretise, gaussian_history, turning_points

__all__ = [
    "CountedFrom",
    "Cycles",
    "RainflowCounter",
    "RainflowMatrix",
    "as_one_history",
    "discretise",
    "gaussian_history",
    "rainflow",
    "repeated_in_turn",
    "turning_points",
]
