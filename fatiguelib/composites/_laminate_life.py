"""The life of a laminate under histories of in-plane load, and the load for a given life."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import non_negative, number, one_of, positive, require, scalar_or_array
from fatiguelib._base.errors import callers_level
from fatiguelib.composites._cracking import final_life, final_passes
from fatiguelib.composites._final_life import FinalLife
from fatiguelib.composites._first_ply import LaminateLife, fatigue_passes, first_ply_life
from fatiguelib.composites._lamina import Lamina
from fatiguelib.composites._laminate import Laminate
from fatiguelib.composites._layup import for_each_ply
from fatiguelib.composites._load_case import LoadCase
from fatiguelib.composites._mode_cycles import Residue

Until = Literal["first ply", "final"]

_LIVES: dict[str, Callable[[LoadCase], Any]] = {"first ply": first_ply_life, "final": final_life}
_STRIDE = math.log(2)  # in ln(load factor), while looking for a bracket
_MOST_STRIDES = 60
_TOLERANCE = 1e-5  # in ln(load factor)
_FARTHEST = 1e12  # a life this many times too long or short stands in for inf and 0
_USUAL_COLLAPSE = 0.5


@overload
def laminate_life(
    laminate: Laminate,
    lamina: Lamina | Sequence[Lamina],
    *loads: ArrayLike,
    until: Literal["final"],
    **options: Any,
) -> FinalLife: ...


@overload
def laminate_life(
    laminate: Laminate,
    lamina: Lamina | Sequence[Lamina],
    *loads: ArrayLike,
    until: Literal["first ply"] = ...,
    **options: Any,
) -> LaminateLife: ...


def laminate_life(  # type: ignore[misc]  # the overloads abridge the loads and options
    laminate: Laminate,
    lamina: Lamina | Sequence[Lamina],
    n_x: ArrayLike = 0.0,
    n_y: ArrayLike = 0.0,
    n_xy: ArrayLike = 0.0,
    *,
    until: Until = "first ply",
    feasible_damage: float = 1.0,
    split: bool = False,
    residue: Residue = "repeat",
    collapse_stiffness: float = 0.5,
) -> LaminateLife | FinalLife:
    """Predict the fatigue life of a laminate under a repeated history of in-plane forces.

    Classical laminate theory gives the stresses in each ply, and `mode_damage` gives their damage.
    Curing stresses, free edges, delamination and buckling are not modelled.

    Parameters
    ----------
    laminate : Laminate
        The lay-up, its thicknesses and its moduli.
    lamina : Lamina or sequence of Lamina
        Strengths and S-N curves: one for all plies, or one for each, from the bottom up.
    n_x, n_y, n_xy : array_like, default 0
        Histories of force per width in N/mm. They are sampled together, and need not be in phase.
    until : {"first ply", "final"}, default "first ply"
        Where the life ends.

        - "first ply": at the first failure of any ply. This is usually a crack between its fibres.
        - "final": when fibres fail or the laminate collapses. Until then, cracked plies lose
          transverse and shear stiffness, and other plies take over their load.
    feasible_damage : float, default 1
        The damage sum at which a ply cracks, or its fibres fail.
    split : bool, default False
        Count the tensile and the compressive part of each stress apart, as Cuntze (2019) does. That
        overrates the life under reversed load; see `mode_damage`.
    residue : {"repeat", "half", "drop"}, default "repeat"
        How to count the rainflow residue; see `rainflow`.
    collapse_stiffness : float, default 0.5
        For "final": the laminate has collapsed once it has less than this share of its stiffness.
        Lower values are unsafe where no fibres run along the load.

    Returns
    -------
    LaminateLife or FinalLife
        Both have `passes`, `ply` and `mode`. The first has every ply's damage. The second, for
        "final", has the order of events and the stiffness over life.

    Warns
    -----
    UserWarning
        For each of the result's `cautions`, such as shallow angle plies under tension.

    See Also
    --------
    laminate_strength : Find the load for a given life.

    Notes
    -----
    The failure modes are those of Cuntze (2019).

    Examples
    --------
    >>> from fatiguelib.composites import CuntzeCriterion, Elasticity, Lamina, LaminaStrength
    >>> from fatiguelib.composites import Laminate, laminate_life
    >>> from fatiguelib.strength import PowerLaw
    >>> constants = {"friction_parallel": 0.2, "friction_transverse": 0.15, "interaction": 2.7}
    >>> criterion = CuntzeCriterion(LaminaStrength(2000, 1000, 90, 200, 130), **constants)
    >>> lamina = Lamina("demo", criterion, {"IFF1": PowerLaw(100, -0.1, "peak", ratio=0)})
    >>> laminate = Laminate("[90]4", Elasticity(138_000, 8_700, 5_000, 0.28), 0.25)
    >>> life = laminate_life(laminate, lamina, n_x=[0, 50])
    >>> life.mode, round(life.passes), round(life.static_reserve_factor, 2)
    ('IFF1', 1024, 1.8)
    >>> laminate_life(laminate, lamina, n_x=[0, 50], until="final").failure
    'collapse'
    """
    one_of("until", until, _LIVES)
    forces = n_x, n_y, n_xy
    case = _case(laminate, lamina, forces, feasible_damage, split, residue, collapse_stiffness)
    life = _LIVES[until](case)
    _warn(life, case, until)
    return life


def laminate_strength(
    laminate: Laminate,
    lamina: Lamina | Sequence[Lamina],
    n_x: ArrayLike = 0.0,
    n_y: ArrayLike = 0.0,
    n_xy: ArrayLike = 0.0,
    *,
    passes: ArrayLike,
    until: Until = "first ply",
    feasible_damage: float = 1.0,
    split: bool = False,
    residue: Residue = "repeat",
    collapse_stiffness: float = 0.5,
) -> Any:
    """Find the fatigue strength of a laminate: the factor on the loads for a given life.

    To get a stress in MPa, give a cycle whose peak is `laminate.thickness`. To see whether the life
    lies outside the tested range, run `laminate_life` on the scaled loads and read its
    `extrapolated_share`.

    Parameters
    ----------
    laminate, lamina, n_x, n_y, n_xy
        As for `laminate_life`.
    passes : array_like
        The lives wanted, in repeats of the history. 0 gives the static strength.
    until, feasible_damage, split, residue, collapse_stiffness
        As for `laminate_life`.

    Returns
    -------
    float or numpy.ndarray
        A factor for each life, never above the static one; inf if there is no load.

    Warns
    -----
    UserWarning
        As `laminate_life` does, such as for shallow angle plies under tension.

    Examples
    --------
    >>> from fatiguelib.composites import Laminate, laminate_strength
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("optimat_ud")
    >>> laminate = Laminate("[0]4", lamina.elasticity, ply_thickness=0.25)
    >>> laminate_strength(laminate, lamina, n_x=[0.1, 1], passes=[0, 1e6], until="final").round()
    array([803., 251.])
    """
    one_of("until", until, _LIVES)
    forces = n_x, n_y, n_xy
    case = _case(laminate, lamina, forces, feasible_damage, split, residue, collapse_stiffness)
    wanted = non_negative("passes", passes)
    as_given = first_ply_life(case)
    _warn(as_given, case, until)
    first_break = as_given.static_reserve_factor
    if math.isinf(first_break):
        return scalar_or_array(np.full(wanted.shape, math.inf))

    life = final_passes if until == "final" else fatigue_passes

    @cache
    def passes_at(log_factor: float) -> float:
        return life(replace(case, loads=case.loads * math.exp(log_factor)))

    start, factors = math.log(first_break), []
    for each in wanted.flat:
        if until == "first ply" and passes_at(start) >= each:
            factors.append(first_break)
        else:
            factors.append(_factor_for(passes_at, each, start))
    return scalar_or_array(np.reshape(factors, wanted.shape))


def _warn(life: LaminateLife | FinalLife, case: LoadCase, until: Until) -> None:
    texts = list(life.cautions)
    if until != "final" and case.collapse_stiffness != _USUAL_COLLAPSE:
        texts.append('collapse_stiffness was not used, because it applies only to until="final".')
    for text in texts:
        warnings.warn(text, stacklevel=callers_level())


def _factor_for(passes_at: Callable[[float], float], wanted: float, start: float) -> float:
    from scipy.optimize import brentq

    def spare(log_factor: float) -> float:
        found = passes_at(log_factor)
        if not wanted:
            return 1 if found else -1
        return math.log(min(max(found / wanted, 1 / _FARTHEST), _FARTHEST))

    holds = spare(start) > 0
    stride = _STRIDE if holds else -_STRIDE
    for count in range(_MOST_STRIDES):
        near, far = start + count * stride, start + (count + 1) * stride
        if (spare(far) > 0) != holds:
            return math.exp(brentq(spare, near, far, xtol=_TOLERANCE))
    return math.inf if holds else 0.0


def _case(
    laminate: Laminate,
    lamina: Lamina | Sequence[Lamina],
    forces: tuple[ArrayLike, ...],
    feasible_damage: float,
    split: bool,
    residue: Residue,
    collapse_stiffness: float,
) -> LoadCase:
    least = number("collapse_stiffness", collapse_stiffness)
    require("collapse_stiffness", least, 0 <= least <= 1, "a share from 0 to 1")
    feasible = number("feasible_damage", positive("feasible_damage", feasible_damage))
    laminae = for_each_ply("lamina", lamina, Lamina, laminate.angles.size)
    loads = laminate._loads(*forces)
    if loads.ndim != 2:
        raise ValueError(
            f"n_x, n_y and n_xy must be histories along one axis, but have shape {loads.shape[1:]}"
        )
    return LoadCase(laminate, laminae, loads, feasible, bool(split), residue, least)
