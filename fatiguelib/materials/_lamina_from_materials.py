"""A lamina from the material files of three series of tests."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fatiguelib._base.arrays import Floats
from fatiguelib._base.frozen import store
from fatiguelib.composites import CuntzeCriterion, Elasticity, Lamina, LaminaStrength
from fatiguelib.materials._master_curve import master_curve
from fatiguelib.materials._material import Material
from fatiguelib.strength import SNCurve, StaticStrength, allow_extrapolation

# The material that each failure mode is tested with, and under which loading.
_TESTED_BY = {
    "FF1": ("fibre", "tension"),
    "FF2": ("fibre", "compression"),
    "IFF1": ("transverse", "tension"),
    "IFF2": ("transverse", "compression"),
    "IFF3": ("shear", "shear"),
}
_COMPARED_AT = 1e5  # cycles, in the middle of most series of tests
_NEEDED_CONSTANTS = {"friction_parallel", "friction_transverse", "interaction"}


def lamina_from_materials(
    fibre: Material | str | Path,
    transverse: Material | str | Path,
    shear: Material | str | Path,
    *,
    shear_from_45: bool = False,
    elasticity: Elasticity | None = None,
    **criterion: Any,
) -> Lamina:
    """Build a lamina from materials tested along the fibres, across them and in shear.

    Each mode's master is the curve nearest to pulsating load in its direction; one that changes
    sign is taken only if there is no other. All other curves become `further_curves`. Shear has no
    sign: its strength is the smaller of that material's two, and of curves at R and 1/R the weaker
    is kept.

    Parameters
    ----------
    fibre, transverse, shear : Material, str or pathlib.Path
        The three materials, or their files. Each needs its static strengths.
    shear_from_45 : bool
        Whether `shear` holds the axial stress of ±45° coupons, which is twice the shear stress.
    elasticity : Elasticity, optional
        The ply's moduli in MPa.
    **criterion
        Options of `CuntzeCriterion`. It needs `friction_parallel`, `friction_transverse` and
        `interaction`.

    Returns
    -------
    Lamina
        With a master curve for each mode that the tests reach.

    Examples
    --------
    >>> from fatiguelib.materials import Material, lamina_from_materials
    >>> from fatiguelib.strength import PowerLaw, StaticStrength
    >>> def made_up(strength):
    ...     curve = PowerLaw(strength, -0.1, "peak", 0.1)
    ...     return Material("made up", [curve], StaticStrength(strength, strength))
    >>> constants = {"friction_parallel": 0.2, "friction_transverse": 0.1, "interaction": 2.7}
    >>> list(lamina_from_materials(made_up(900), made_up(50), made_up(70), **constants).curves)
    ['FF1', 'IFF1', 'IFF3']
    """
    given = {"fibre": fibre, "transverse": transverse, "shear": shear}
    materials = {role: _loaded(material) for role, material in given.items()}
    along, across, sheared = (_strength(role, material) for role, material in materials.items())
    missing = _NEEDED_CONSTANTS - criterion.keys()
    if missing:
        raise ValueError(
            f"material files do not hold {', '.join(sorted(missing))}: give each. Cuntze's ranges "
            "are 0.05 to 0.3 (friction_parallel), 0.05 to 0.2 (friction_transverse) and 2.5 to 3 "
            "(interaction)"
        )
    tested = {role: list(material.curves) for role, material in materials.items()}
    tested["shear"] = _without_mirror_images(tested["shear"])
    limit = min(sheared.tension, sheared.compression)
    if shear_from_45:
        tested["shear"] = [_Halved(curve) for curve in tested["shear"]]
        limit /= 2
    curves = {}
    for mode, (role, loading) in _TESTED_BY.items():
        master = master_curve(tested[role], loading)
        if master is not None:
            curves[mode] = master
    further = {}
    for role, all_curves in tested.items():
        masters = [curves[mode] for mode in curves if _TESTED_BY[mode][0] == role]
        further[role] = [curve for curve in all_curves if curve not in masters]
    strength = LaminaStrength(
        along.tension, along.compression, across.tension, across.compression, limit
    )
    return Lamina(
        ", ".join(dict.fromkeys(material.name for material in materials.values())),
        CuntzeCriterion(strength, **criterion),
        curves,
        elasticity=elasticity,
        source=" ".join(dict.fromkeys(material.source for material in materials.values())).strip(),
        further_curves=further,
    )


def _without_mirror_images(curves: list[SNCurve]) -> list[SNCurve]:
    """Of two curves of shear that differ only in its sign, the weaker."""
    with allow_extrapolation():
        weakest_first = sorted(curves, key=lambda curve: curve.amplitude(_COMPARED_AT))
    kept: list[SNCurve] = []
    for curve in weakest_first:
        size = abs(curve.mean_per_amplitude)
        if not any(math.isclose(size, abs(other.mean_per_amplitude)) for other in kept):
            kept.append(curve)
    return kept


def _loaded(material: Material | str | Path) -> Material:
    return material if isinstance(material, Material) else Material.load(material)


def _strength(role: str, material: Material) -> StaticStrength:
    if material.strength is None:
        raise ValueError(
            f"the {role} material {material.name!r} has no static strengths, which every mode "
            "needs: fit its tests again, and give the tensile and the compressive strength"
        )
    return material.strength


@dataclass(frozen=True)
class _Halved(SNCurve):
    curve: SNCurve

    def __post_init__(self) -> None:
        for name in ("measure", "ratio", "scatter", "tested"):
            store(self, **{name: getattr(self.curve, name)})

    def compute_stress(self, life: Floats) -> Floats:
        return self.curve.unchecked_stress(life) / 2

    def compute_life(self, stress: Floats) -> Floats:
        return self.curve.unchecked_life(2 * stress)
