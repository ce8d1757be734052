"""The lamina file: strengths, moduli and a master curve for each mode, in TOML."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fatiguelib._base.bundled import DATA
from fatiguelib._base.errors import ReadError
from fatiguelib.composites import CuntzeCriterion, Elasticity, Lamina, LaminaStrength
from fatiguelib.materials._codec import as_table, check_keys, curve_from_table, from_table
from fatiguelib.strength import SNCurve

BUNDLED = ("as4_peek", "optimat_ud")
_VERSIONS = (1, 2)  # the second adds [further_curves]
_LARGEST = 1_000_000  # bytes; a lamina file has about a thousand


def read_lamina(source: str | Path, **criterion: Any) -> Lamina:
    """Read a lamina from a TOML file, or a bundled one by its name.

    Each mode's curve is stored as in a material file. It is a power law unless it names its
    `model`. A file of version 2 may list curves at other ratios under `[further_curves]`.

    Parameters
    ----------
    source : str or pathlib.Path
        A file, or one of `BUNDLED`: "as4_peek" or "optimat_ud".
    **criterion
        Options of `CuntzeCriterion` that replace the file's, such as `interaction=3`.

    Returns
    -------
    Lamina
        Strengths, moduli and master curves, in MPa.

    Examples
    --------
    >>> from fatiguelib.materials import read_lamina
    >>> read_lamina("as4_peek").strength.shear
    133.0
    """
    path = DATA / "materials" / f"{source}.toml" if source in BUNDLED else Path(source)
    if not path.is_file():
        raise FileNotFoundError(
            f"There is no lamina file {str(source)!r}. Bundled ones: {', '.join(BUNDLED)}."
        )
    try:
        if path.stat().st_size > _LARGEST:
            raise ValueError("it is far too large")
        content = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except ValueError as error:
        example = DATA / "materials" / f"{BUNDLED[0]}.toml"
        raise ReadError(
            f"{path.name} is not a lamina file in TOML and UTF-8: {error}. See {example}"
        ) from None
    try:
        return _lamina(content, path.stem, criterion)
    except ValueError as error:
        raise ReadError(f"{path.name}: {error}") from None


def _lamina(content: dict[str, Any], name: str, overrides: Mapping[str, Any]) -> Lamina:
    version = content.get("version")
    if version not in _VERSIONS:
        raise ValueError(f"version must be 1 or 2 for this fatiguelib, but is {version!r}")
    if version == 1 and "further_curves" in content:
        raise ValueError("[further_curves] needs version = 2")
    needed = ["version", "strength", "criterion", "curves"]
    check_keys("the file", content, needed, ["name", "source", "elasticity", "further_curves"])
    strength = from_table(LaminaStrength, "strength", content["strength"])
    options = {**as_table("criterion", content["criterion"]), **overrides}
    curves = {}
    for mode, table in as_table("curves", content["curves"]).items():
        curves[mode] = curve_from_table(f"curves.{mode}", table)
    elasticity = None
    if "elasticity" in content:
        elasticity = from_table(Elasticity, "elasticity", content["elasticity"])
    return Lamina(
        str(content.get("name", name)),
        from_table(CuntzeCriterion, "criterion", options, strength=strength),
        curves,
        elasticity=elasticity,
        source=str(content.get("source", "")),
        further_curves=_further_curves(content.get("further_curves", {})),
    )


def _further_curves(section: Any) -> dict[str, list[SNCurve]]:
    curves = {}
    for stress, tables in as_table("further_curves", section).items():
        place = f"further_curves.{stress}"
        if not isinstance(tables, list):
            raise ValueError(f"[{place}] must be a list of curves, in square brackets")
        curves[stress] = [curve_from_table(place, table) for table in tables]
    return curves
