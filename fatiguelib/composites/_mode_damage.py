"""Mode-wise counting and damage of the stress history in one ply."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite
from fatiguelib._base.history_record import require_unit
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites._cuntze_criterion import MODES, CuntzeCriterion
from fatiguelib.composites._lamina import MEANINGS, Lamina
from fatiguelib.composites._mode_cycles import Residue, count_by_mode, own_part
from fatiguelib.loading import Cycles

if TYPE_CHECKING:
    import pandas as pd

_CHUNK = 16_384  # samples whose efforts are found together, which bounds the work arrays
_FAR_BEYOND_FAILURE = 1e6  # stands in for the infinite effort past the Coulomb form's pole


@dataclass(frozen=True, eq=False)
class ModeDamage(Tabular):
    """Hold the damage of one pass in a ply, by failure mode, as `mode_damage` gives it.

    Parameters
    ----------
    cycles : mapping of str to Cycles
        Each mode's cycles, in MPa; see `split` in `mode_damage`.
    lives : mapping of str to numpy.ndarray
        The life of each of those in cycles, under the other stresses that act with it.
    damage : mapping of str to float
        Each mode's Miner sum.
    extrapolated : float
        Another name for `extrapolated_damage`. It is a damage, not a share.

    Examples
    --------
    >>> from fatiguelib.composites import mode_damage
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> counted = mode_damage(lamina, sigma_2=[0, 50])
    >>> counted.mode, counted.total == counted.damage["IFF1"]
    ('IFF1', True)
    """

    cycles: Mapping[str, Cycles]
    lives: Mapping[str, Floats]
    damage: Mapping[str, float]
    extrapolated: float

    @property
    def extrapolated_damage(self) -> float:
        """The part of the total that comes from lives outside the curves' tested ranges."""
        return self.extrapolated

    @property
    def total(self) -> float:
        """D = Σ D_mode."""
        return sum(self.damage.values())

    @property
    def mode(self) -> str:
        """The mode with the most damage; empty if there is none."""
        if not self.total:
            return ""
        return max(MODES, key=self.damage.__getitem__)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the damage by failure mode.

        Returns
        -------
        pandas.DataFrame
            A row per mode: its stress, number of cycles, largest range in MPa and damage.

        Examples
        --------
        >>> from fatiguelib.composites import mode_damage
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> mode_damage(lamina, sigma_2=[-50, 50]).to_frame()["cycles"].tolist()
        [0.0, 0.0, 1.0, 1.0, 0.0]
        """
        import pandas as pd

        rows = []
        for mode in MODES:
            cycles = self.cycles[mode]
            largest = cycles.range.max(initial=0)
            rows.append((MEANINGS[mode], cycles.count.sum(), largest, self.damage[mode]))
        columns = ["stress", "cycles", "largest range (MPa)", "damage"]
        return pd.DataFrame(rows, index=pd.Index(MODES, name="mode"), columns=columns)


def mode_stresses(
    criterion: CuntzeCriterion, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike
) -> dict[str, Floats]:
    """Split a ply's stress history into the equivalent stress of each failure mode.

    The equivalent stress is the mode's effort times its strength. It is zero while the mode is not
    loaded.

    Parameters
    ----------
    criterion : CuntzeCriterion
        Gives the efforts and the strengths.
    sigma_1, sigma_2, tau_12 : array_like
        Stresses in MPa along the fibres, across them and in shear. They broadcast.

    Returns
    -------
    dict of str to numpy.ndarray
        In MPa, by mode. The compressive modes are negative, and IFF3 has the sign of the shear
        stress.

    Examples
    --------
    >>> from fatiguelib.composites import mode_stresses
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> parts = mode_stresses(lamina.criterion, 0, [40, -60], 0)
    >>> parts["IFF1"], parts["IFF2"]
    (array([40.,  0.]), array([  0., -60.]))
    """
    efforts = np.minimum(criterion.efforts(sigma_1, sigma_2, tau_12).values, _FAR_BEYOND_FAILURE)
    signs = (1, -1, 1, -1, np.sign(finite("tau_12", tau_12)))
    parts = zip(MODES, efforts, astuple(criterion.strength), signs, strict=True)
    stresses = {}
    for mode, effort, strength, sign in parts:
        stresses[mode] = effort * strength * sign + 0.0  # adding zero turns −0.0 into 0.0
    return stresses


def mode_damage(
    lamina: Lamina,
    sigma_1: ArrayLike = 0.0,
    sigma_2: ArrayLike = 0.0,
    tau_12: ArrayLike = 0.0,
    *,
    split: bool | None = None,
    residue: Residue = "repeat",
) -> ModeDamage:
    """Compute the fatigue damage of one pass of a ply's stress history, by failure mode.

    Each stress is rainflow-counted, and each cycle gets its life from `Lamina.diagram`. The other
    two stresses use up some of the strength. If their static efforts are E, the cycle counts as
    1/(1 − ΣE^m)^(1/m) times as large. The damage adds up by Miner's rule.

    Parameters
    ----------
    lamina : Lamina
        With a curve for each mode that the history cycles.
    sigma_1, sigma_2, tau_12 : array_like, default 0
        Histories in MPa along the fibres, across them and in shear, sampled together.
    split : bool, optional
        How to count a cycle that has both tension and compression.

        - True: Cuntze's method. The two parts are counted apart, on the master curves, and the
          other stresses are ignored. This overrates the life under reversed load.
        - False: the cycle stays whole and damages one mode. It is listed under that mode.
        - None (default): the same damage as with False, but each mode lists its own part of the
          cycle. That part has an infinite life if the other mode takes the damage.
    residue : {"repeat", "half", "drop"}, default "repeat"
        How to count the rainflow residue; see `rainflow`.

    Returns
    -------
    ModeDamage
        The cycles, lives and damage of each mode.

    Notes
    -----
    The failure modes are those of Cuntze (2019).

    Examples
    --------
    >>> from fatiguelib.composites import mode_damage
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> counted = mode_damage(lamina, sigma_2=[-60, 40])
    >>> counted.cycles["IFF1"].range, counted.cycles["IFF2"].range
    (array([40.]), array([60.]))
    """
    for name, stress in {"sigma_1": sigma_1, "sigma_2": sigma_2, "tau_12": tau_12}.items():
        require_unit(name, stress, ["MPa"], "multiply it by the MPa for one unit of the file")
    history = np.broadcast_arrays(
        finite("sigma_1", sigma_1), finite("sigma_2", sigma_2), finite("tau_12", tau_12)
    )
    if history[0].ndim != 1:
        raise ValueError(
            f"the stresses must be histories along one axis, but have shape {history[0].shape}"
        )

    stresses = stresses_by_mode(lamina.criterion, history)
    cycles, lives = count_by_mode(lamina, stresses, bool(split), residue)
    if split is None:
        cycles, lives = own_part(cycles, lives)
    damage, extrapolated = {}, 0.0
    for mode in MODES:
        fractions = cycles[mode].count / lives[mode]
        damage[mode] = float(fractions.sum())
        if mode in lamina.curves:
            untested = lamina.curves[mode].extrapolated(lives[mode])
            extrapolated += float(fractions[untested].sum())
    return ModeDamage(cycles, lives, damage, extrapolated)


def stresses_by_mode(criterion: CuntzeCriterion, history: Iterable[Floats]) -> dict[str, Floats]:
    """`mode_stresses` for a history of any length."""

    def by_mode(*piece: Floats) -> list[Floats]:
        return list(mode_stresses(criterion, *piece).values())

    return dict(zip(MODES, in_chunks(by_mode, history), strict=True))


def in_chunks(function: Callable[..., ArrayLike], history: Iterable[Floats]) -> Floats:
    """`function(*history)` for a long history, piece by piece along its last axis."""
    rows = list(history)
    results = []
    for start in range(0, len(rows[0]) or 1, _CHUNK):
        piece = [row[start : start + _CHUNK] for row in rows]
        results.append(function(*piece))
    return np.concatenate(results, axis=-1)
