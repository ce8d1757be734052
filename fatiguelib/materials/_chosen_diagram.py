"""The constant-life diagram that a template's parameters ask for."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from fatiguelib.materials._diagrams import constants_used, diagrams_that_take
from fatiguelib.materials._master_curve import master_curve
from fatiguelib.materials._material import Material
from fatiguelib.metals import WeldClass
from fatiguelib.strength import Diagram


def chosen_diagram(material: Material, kind: str = "auto", **constants: Any) -> Diagram:
    """Build a constant-life diagram by name, with only the constants that it takes.

    A sweep can then vary the diagram and keep one set of constants.

    Parameters
    ----------
    material : Material
        The curves and strengths.
    kind : str
        A name that `Material.diagram` takes, or "auto", which chooses:

        - "piecewise-linear" for a material with static strengths.
        - "swt" for a material without them.
        - "none" for a weld class.
    **constants
        Constants of any diagram, and `ratio`. Those that are None, or that belong to another
        diagram, are left out; `constants_left_out` names the latter.

    Returns
    -------
    Diagram
        Life against amplitude and mean.

    Examples
    --------
    >>> from fatiguelib.materials import Material, chosen_diagram
    >>> from fatiguelib.strength import PowerLaw
    >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
    >>> type(chosen_diagram(steel, gamma=0.7)).__name__
    'SmithWatsonTopper'
    """
    if kind == "auto":
        kind = _automatic_kind(material)
    return material.diagram(kind, **constants_used(kind, constants))


def constants_left_out(
    material: Material, kind: str, constants: Mapping[str, Any]
) -> dict[str, list[str]]:
    """Name the constants that `chosen_diagram` does not use, so that the user can be told.

    Parameters
    ----------
    material, kind, constants
        As for `chosen_diagram`.

    Returns
    -------
    dict of str to list of str
        For each such constant, the diagrams that would use it.

    Examples
    --------
    >>> from fatiguelib.materials import Material, constants_left_out
    >>> from fatiguelib.strength import PowerLaw
    >>> constants_left_out(Material("steel", [PowerLaw(1000, -0.1)]), "auto", {"gamma": 0.7})
    {'gamma': ['walker']}
    """
    used = constants_used(_automatic_kind(material) if kind == "auto" else kind, dict(constants))
    given = [name for name, value in constants.items() if value is not None]
    return {name: diagrams_that_take(name) for name in given if name not in used}


def _automatic_kind(material: Material) -> str:
    if all(isinstance(curve, WeldClass) for curve in material.curves):
        return "none"  # a low mean earns no credit beside the residual stress
    if material.strength is not None:
        return "piecewise-linear"
    if master_curve(material.curves, "tension") is None:
        raise ValueError(
            "Curves in compression alone need the static strengths for a diagram. Give them, "
            "or choose the diagram none."
        )
    return "swt"
