"""Fatigue of metals and fibre composites: history, cycles, life of each cycle, damage, life.

The names below are the everyday ones. The rest are in the subpackages, chiefly `loading`,
`strength`, `metals`, `composites`, `damage` and `files`.
"""

import typing as _typing
from importlib import import_module as _import_module

from fatiguelib import _moved

if _typing.TYPE_CHECKING:
    from fatiguelib.assessment import assess
    from fatiguelib.files import ReadWarning, read_history, read_sn_tests
    from fatiguelib.loading import rainflow
    from fatiguelib.materials import Material
    from fatiguelib.strength import fit_sn, fit_weibull
    from fatiguelib.sweeps import sweep

__version__ = "0.2.0"
__all__ = [
    "Material",
    "ReadWarning",
    "assess",
    "fit_sn",
    "fit_weibull",
    "rainflow",
    "read_history",
    "read_sn_tests",
    "sweep",
]

_HOMES = {
    "Material": "materials",
    "ReadWarning": "files",
    "assess": "assessment",
    "fit_sn": "strength",
    "fit_weibull": "strength",
    "rainflow": "loading",
    "read_history": "files",
    "read_sn_tests": "files",
    "sweep": "sweeps",
}
_SUBPACKAGES = {
    *("loading", "strength", "composites", "damage", "files", "plots", "papers", "laminae"),
    *("materials", "assessment", "own_data", "workbook", "sweeps", "course", "validation"),
    "metals",
}

_moved.install()


def __getattr__(name: str) -> _typing.Any:
    # Loaded on first use, so that importing the package does not wait for scipy and pandas.
    if name in _HOMES:
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in _SUBPACKAGES:
        return _import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *_SUBPACKAGES, "__version__"})
