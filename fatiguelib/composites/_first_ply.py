"""First-ply failure of a laminate under histories of in-plane load."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.arrays import Floats, positive
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites._cautions import cautions_of
from fatiguelib.composites._cuntze_criterion import MODES, CuntzeCriterion
from fatiguelib.composites._load_case import LoadCase
from fatiguelib.composites._mode_damage import in_chunks, mode_damage

if TYPE_CHECKING:
    import pandas as pd

_BREAKS = 1 + 1e-12  # a reserve factor up to this is 1, to the root search's accuracy
_TIE = 1e-9  # mirrored plies differ by rounding; the lowest one is named


@dataclass(frozen=True, eq=False)
class LaminateLife(Tabular):
    """Hold the life of a laminate to first-ply failure, with the critical ply and mode.

    The arrays have a row for each ply, from the bottom up. Each row is for the worse of the ply's
    two faces.

    Parameters
    ----------
    angles : numpy.ndarray
        Of the plies, in degrees.
    damage : numpy.ndarray
        Of one pass, with a column for each of `MODES`.
    static_reserve_factors : numpy.ndarray
        The factor on the whole history at which each ply breaks statically.
    ply : int
        The critical ply, counted from 1 at the bottom.
    mode : str
        Its leading mode: the static one if it breaks at once, and empty if nothing is damaged.
    passes : float
        Until the critical ply's damage is the feasible one; 0 if a ply breaks in the first pass.
    extrapolated : float
        Another name for `extrapolated_share`.
    stresses : numpy.ndarray
        The critical ply's history of (σ1, σ2, τ12) in MPa, for `mode_damage`.
    cautions : tuple of str
        The reasons why this life may be much too long. `laminate_life` also gives them as warnings.

    Examples
    --------
    >>> from fatiguelib.composites import Laminate, laminate_life
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
    >>> life = laminate_life(laminate, lamina, n_x=[0, 400])
    >>> life.ply, life.angle, life.mode
    (2, 90.0, 'IFF1')
    """

    angles: Floats
    damage: Floats
    static_reserve_factors: Floats
    ply: int
    mode: str
    passes: float
    extrapolated: float
    stresses: Floats
    cautions: tuple[str, ...] = ()

    @property
    def extrapolated_share(self) -> float:
        """The share of the critical ply's damage from lives outside the tested ranges."""
        return self.extrapolated

    @property
    def angle(self) -> float:
        """Of the critical ply, in degrees."""
        return float(self.angles[self.ply - 1])

    @property
    def static_reserve_factor(self) -> float:
        """The factor on the whole history at which the first ply breaks statically."""
        return float(self.static_reserve_factors.min())

    def life_reserve_factor(self, design_passes: float, *, safety_factor: float) -> float:
        """Compute the reserve factor on life: predicted life / (safety factor · design life).

        The design holds if the factor is above 1.

        Parameters
        ----------
        design_passes : float
            The repeats of the history that the design must last.
        safety_factor : float
            The factor on that life.

        Returns
        -------
        float
            A factor on the life, not on the load.

        Examples
        --------
        >>> from fatiguelib.composites import Laminate, laminate_life
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
        >>> life = laminate_life(laminate, lamina, n_x=[0, 400])
        >>> life.life_reserve_factor(life.passes / 8, safety_factor=4)
        2.0
        """
        demand = positive("design_passes", design_passes) * positive("safety_factor", safety_factor)
        return float(self.passes / demand)

    def reserve_factor(self, design_passes: float, *, safety_factor: float) -> float:
        """Compute `life_reserve_factor`, under another name.

        The factor on load is `static_reserve_factor`.

        Parameters
        ----------
        design_passes : float
            The repeats of the history that the design must last.
        safety_factor : float
            The factor on that life.

        Returns
        -------
        float
            A factor on the life, not on the load.
        """
        return self.life_reserve_factor(design_passes, safety_factor=safety_factor)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the damage of each ply.

        Returns
        -------
        pandas.DataFrame
            A row per ply: each mode's damage in one pass, their sum, and the static reserve factor.

        Examples
        --------
        >>> from fatiguelib.composites import Laminate, laminate_life
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
        >>> life = laminate_life(laminate, lamina, n_x=[0, 400])
        >>> life.to_frame()["angle (°)"].tolist()
        [0.0, 90.0, 90.0, 0.0]
        """
        import pandas as pd

        index = pd.RangeIndex(1, len(self.angles) + 1, name="ply")
        frame = pd.DataFrame(self.damage, index=index, columns=list(MODES))
        frame.insert(0, "angle (°)", self.angles)
        frame["damage"] = self.damage.sum(axis=1)
        frame["static reserve factor"] = self.static_reserve_factors
        return frame


def first_ply_life(case: LoadCase) -> LaminateLife:
    """The life of the intact laminate, until the damage of one ply is the feasible one."""
    laminate = case.laminate
    distinct, faces = case.faces(laminate)
    damage = np.empty((len(distinct), len(MODES)))
    extrapolated, reserves = np.empty((2, len(distinct)))
    static_modes = []
    for kind, (lamina, influence) in enumerate(distinct):
        stresses = influence @ case.loads
        counted = mode_damage(lamina, *stresses, split=case.split, residue=case.residue)
        damage[kind] = list(counted.damage.values())
        extrapolated[kind] = counted.extrapolated_damage
        del counted  # a long history's cycles take more memory than the history
        reserves[kind], static_mode = _least_reserve(lamina.criterion, stresses)
        static_modes.append(static_mode)

    totals = damage.sum(axis=1)
    breaks = reserves.min() <= _BREAKS
    danger = totals[faces]
    if breaks or not totals.any():
        danger = 1 / reserves[faces]
    ply, face = np.argwhere(danger >= danger.max() * (1 - _TIE))[0]
    critical = faces[ply, face]

    mode, passes, extrapolated_share = "", math.inf, 0.0
    total = float(totals[critical])
    if total:
        mode = MODES[damage[critical].argmax()]
        passes = case.feasible_damage / total
        extrapolated_share = float(extrapolated[critical]) / total
    if breaks:
        mode, passes = static_modes[critical], 0.0
    worse_faces = faces[np.arange(len(faces)), totals[faces].argmax(axis=1)]
    return LaminateLife(
        angles=laminate.angles,
        damage=damage[worse_faces],
        static_reserve_factors=reserves[faces].min(axis=1),
        ply=int(ply) + 1,
        mode=mode,
        passes=passes,
        extrapolated=extrapolated_share,
        stresses=distinct[critical].influence @ case.loads,
        cautions=cautions_of(case),
    )


def fatigue_passes(case: LoadCase) -> float:
    """The life of `first_ply_life` alone and without its static check, for a search."""
    worst = 0.0
    for lamina, influence in case.faces(case.laminate)[0]:
        stresses = influence @ case.loads
        counted = mode_damage(lamina, *stresses, split=case.split, residue=case.residue)
        worst = max(worst, counted.total)
    return case.feasible_damage / worst if worst else math.inf


def _least_reserve(criterion: CuntzeCriterion, stresses: Floats) -> tuple[float, str]:
    """The least static reserve factor over a history, and the mode that leads at that failure."""
    if not stresses.any():
        return math.inf, ""
    # Only the samples that fail at the reserve of the most stressed one can have a smaller one.
    most_stressed = in_chunks(criterion.effort, stresses).argmax()
    bound = criterion.reserve_factor(*stresses[:, most_stressed])
    efforts = in_chunks(criterion.effort, stresses * bound)
    is_rival = efforts > 1 + _TIE
    is_rival[efforts.argmax()] = True
    rivals = stresses[:, is_rival]
    reserves = in_chunks(criterion.reserve_factor, rivals)
    worst = np.argmin(reserves)
    at_failure = rivals[:, worst] * reserves[worst]
    return float(reserves[worst]), criterion.efforts(*at_failure).mode
