"""The one registry of constant-life diagrams by name."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from fatiguelib._base.arrays import Floats
from fatiguelib._base.errors import suggestion
from fatiguelib._base.provenance import warn_of_assumption
from fatiguelib.composites import CuntzeDiagram
from fatiguelib.materials._master_curve import curve_at, master_curve, nearest_curve
from fatiguelib.strength import (
    Diagram,
    Gerber,
    Goodman,
    Harris,
    Kawai,
    Morrow,
    PiecewiseLinear,
    SmithWatsonTopper,
    SNCurve,
    Soderberg,
    StaticStrength,
    Walker,
)

# For a diagram that works without static strengths: no cycle comes near these.
OUT_OF_REACH = StaticStrength(1e15, 1e15)


class NoMeanEffect(Diagram):
    """Life depends on the amplitude alone."""

    def __init__(self, curve: SNCurve, strength: StaticStrength) -> None:
        self.curve, self.strength = curve, strength

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        return self.curve.life_at_amplitude(amplitude)

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        return self.curve.amplitude(life)


@dataclass(frozen=True)
class _Recipe:
    """`build` takes what `curves` names, then the static strength, then the constants by name."""

    build: Callable[..., Diagram]
    curves: str  # "all", "masters" (of tension and of compression) or "one"
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    needs_strength: bool = True

    @property
    def constants(self) -> tuple[str, ...]:
        return self.required + self.optional

    def takes(self, constant: str) -> bool:
        return constant in self.constants or (constant == "ratio" and self.curves == "one")


_IN_COMPRESSION = ("compressive_mean",)
_RECIPES = {
    "piecewise-linear": _Recipe(PiecewiseLinear, "all"),
    "harris": _Recipe(Harris.fit, "all", optional=("lives",)),
    "kawai": _Recipe(Kawai, "masters"),
    "cuntze": _Recipe(CuntzeDiagram, "masters", ("interaction",)),
    "cuntze-decay": _Recipe(
        partial(CuntzeDiagram, transition="decay"), "masters", ("interaction",), ("tail",)
    ),
    "goodman": _Recipe(Goodman, "one", optional=_IN_COMPRESSION),
    "gerber": _Recipe(Gerber, "one", optional=_IN_COMPRESSION),
    "soderberg": _Recipe(Soderberg, "one", ("yield_strength",), _IN_COMPRESSION),
    "morrow": _Recipe(Morrow, "one", ("fracture_strength",), _IN_COMPRESSION),
    "walker": _Recipe(Walker, "one", ("gamma",), needs_strength=False),
    "swt": _Recipe(SmithWatsonTopper, "one", needs_strength=False),
    "none": _Recipe(NoMeanEffect, "one", needs_strength=False),
}
_OTHER_NAMES = {"smith-watson-topper": "swt", "cuntze-interaction": "cuntze"}
DIAGRAMS = tuple(_RECIPES)


def diagram_kind(name: str) -> str:
    """Find the standard name of a diagram. Case and punctuation do not matter.

    Parameters
    ----------
    name : str
        The name of a constant-life diagram.

    Returns
    -------
    str
        One of `DIAGRAMS`.

    Examples
    --------
    >>> from fatiguelib.materials import diagram_kind
    >>> diagram_kind("Piecewise linear"), diagram_kind("Smith-Watson-Topper")
    ('piecewise-linear', 'swt')
    """
    kind = re.sub(r"[\W_]+", "-", str(name).strip().lower())
    kind = _OTHER_NAMES.get(kind, kind)
    if kind not in _RECIPES or not isinstance(name, str):
        raise ValueError(f"The diagram must be one of {', '.join(DIAGRAMS)}, but is {name!r}")
    return kind


def constants_used(kind: str, constants: dict[str, Any]) -> dict[str, Any]:
    """Those that `kind` takes. One that no diagram takes is misspelt, and is refused."""
    given = {name: value for name, value in constants.items() if value is not None}
    known = {"ratio"}
    for recipe in _RECIPES.values():
        known.update(recipe.constants)
    _refuse_unknown(given, sorted(known), "No diagram has the constant")
    recipe = _RECIPES[diagram_kind(kind)]
    return {name: value for name, value in given.items() if recipe.takes(name)}


def diagrams_that_take(constant: str) -> list[str]:
    return [kind for kind, recipe in _RECIPES.items() if recipe.takes(constant)]


def build_diagram(
    name: str,
    curves: Sequence[SNCurve],
    strength: StaticStrength | None,
    ratio: float | None,
    constants: dict[str, Any],
) -> Diagram:
    kind = diagram_kind(name)
    recipe = _RECIPES[kind]
    if strength is None and recipe.needs_strength:
        others = [other for other, each in _RECIPES.items() if not each.needs_strength]
        raise ValueError(
            f"The {kind} diagram needs the static strengths, which this material lacks: give "
            f"them, or choose one of {', '.join(others)}"
        )
    _refuse_unknown(constants, recipe.constants, f"The {kind} diagram has no constant")
    for constant in recipe.required:
        if constants.get(constant) is None:
            raise ValueError(f"The {kind} diagram needs {constant}")
    if ratio is not None and not recipe.takes("ratio"):
        warn_of_assumption(f"ratio is not used, since the {kind} diagram takes several curves.")

    used: list[Any]
    if recipe.curves == "all":
        used = [curves]
    elif recipe.curves == "masters":
        used = [_master(curves, "tension"), _master(curves, "compression")]
    elif ratio is None:
        used = [nearest_curve(curves, -1)]
    else:
        used = [curve_at(curves, ratio)]
    return recipe.build(*used, strength or OUT_OF_REACH, **constants)


def _master(curves: Sequence[SNCurve], loading: str) -> SNCurve:
    curve = master_curve(curves, loading)
    if curve is None:
        raise ValueError(f"there is no S-N curve in {loading}, which this diagram needs")
    return curve


def _refuse_unknown(names: Iterable[str], known: Sequence[str], problem: str) -> None:
    for name in names:
        if name not in known:
            remedy = suggestion(name, known) if known else "Leave it out."
            raise ValueError(f"{problem} {name!r}. {remedy}")
