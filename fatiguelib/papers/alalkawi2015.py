"""Al-Alkawi, Abdul-Razaq and Juhi (2015): two-block life from static and dynamic deflection.

Stresses are fully reversed amplitudes in MPa, lengths are in mm and loads in N.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import finite, positive, scalar_or_array
from fatiguelib._base.tabular import Tabular

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Cantilever", "DeflectionModel", "even_miner_life", "programme_damage"]


@dataclass(frozen=True)
class Cantilever:
    """Calculate the load and the deflection of a round cantilever with a load at its free end.

    Parameters
    ----------
    arm : float
        The distance from the load to the waist of the bar, in mm.
    length : float
        The distance from the load to the support, in mm.
    diameter : float
        The diameter of the waist, in mm.
    modulus : float
        Young's modulus in MPa.

    Examples
    --------
    >>> from fatiguelib.papers.alalkawi2015 import Cantilever
    >>> bar = Cantilever(arm=135.7, length=156.7, diameter=6.2, modulus=200e3)
    >>> round(bar.load(200), 1)
    34.5
    """

    arm: float
    length: float
    diameter: float
    modulus: float

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            positive(name, value)

    @property
    def second_moment(self) -> float:
        """The second moment of area of the waist, I = π d⁴/64, in mm⁴."""
        return math.pi * self.diameter**4 / 64

    def load(self, stress: ArrayLike) -> Any:
        """Calculate the load in N from the bending stress at the waist, σ = 32 P l/(π d³) (eq. 1).

        Parameters
        ----------
        stress : array_like
            The bending stress amplitude in MPa.
        """
        return scalar_or_array(
            finite("stress", stress) * math.pi * self.diameter**3 / 32 / self.arm
        )

    def compliance(self, distance: ArrayLike) -> Any:
        """Calculate the deflection per unit load in mm/N, (x³/6 − L²x/2 + L³/3)/EI (eq. 5).

        Parameters
        ----------
        distance : array_like
            The distance x from the load, in mm.
        """
        x, span = finite("distance", distance), self.length
        shape = x**3 / 6 - span**2 * x / 2 + span**3 / 3
        return scalar_or_array(shape / (self.modulus * self.second_moment))


def programme_damage(stresses: ArrayLike, lives: ArrayLike, block_cycles: float) -> float:
    """Calculate the non-linear damage of one programme, which is one block at each stress.

    The damage is (n/N₁)^(σ₁/σ₂) + (n/N₂)^(σ₂/σ₁), as in the paper's worked calculation.

    Parameters
    ----------
    stresses : array_like
        The amplitudes of the first and the second block, in MPa.
    lives : array_like
        The constant-amplitude life of each of the two blocks, in cycles.
    block_cycles : float
        The cycles in one block.

    Examples
    --------
    >>> from fatiguelib.papers.alalkawi2015 import programme_damage
    >>> round(programme_damage([200, 250], [76556, 19682], 5000), 3)
    0.293
    """
    stress, life = _pair("stresses", stresses), _pair("lives", lives)
    return float(np.sum((positive("block_cycles", block_cycles) / life) ** (stress / stress[::-1])))


def even_miner_life(lives: ArrayLike) -> float:
    """Calculate the life in cycles by Miner's rule, for two alternating blocks of equal length.

    The life is 2/(1/N₁ + 1/N₂). As in the paper, the damage is spread evenly over the two blocks,
    so their order has no effect. `fatiguelib.damage.Miner` applies the rule block by block.

    Parameters
    ----------
    lives : array_like
        The constant-amplitude life of each of the two blocks, in cycles.

    Examples
    --------
    >>> from fatiguelib.papers.alalkawi2015 import even_miner_life
    >>> round(even_miner_life([1000, 3000]))
    1500
    """
    return float(2 / np.sum(1 / _pair("lives", lives)))


@dataclass(frozen=True)
class DeflectionModel(Tabular):
    """Predict the fatigue life under two alternating blocks from the deflection of the specimen.

    "Static" means the specimen at rest, and "dynamic" means the rotating specimen. Each of the two
    deflections is a straight line in stress, δ = (σ + offset)/stiffness (eq. 2A).

    Parameters
    ----------
    static_offset, dynamic_offset : float
        The offsets of the two lines, in MPa.
    static_stiffness, dynamic_stiffness : float
        The stiffnesses of the two lines, in MPa per mm.
    static_slope, dynamic_slope : float
        The slopes Ss and Sd of log deflection against log life (eqs. 15 and 14).

    Examples
    --------
    >>> from fatiguelib.papers.alalkawi2015 import DeflectionModel
    >>> model = DeflectionModel(32, 1026, -0.082, 21, 653, -0.129)
    >>> round(model.life([200, 250], [76556, 19682], block_cycles=5000), -3)
    36000.0
    """

    static_offset: float
    static_stiffness: float
    static_slope: float
    dynamic_offset: float
    dynamic_stiffness: float
    dynamic_slope: float

    @property
    def damage_factor(self) -> float:
        """The factor k in eq. 13, written as D = k (σ + static offset)/(σ + dynamic offset).

        Examples
        --------
        >>> from fatiguelib.papers.alalkawi2015 import DeflectionModel
        >>> round(DeflectionModel(32, 1026, -0.082, 21, 653, -0.129).damage_factor, 3)
        1.001
        """
        stiffness_ratio = self.dynamic_stiffness / self.static_stiffness
        return stiffness_ratio * self.dynamic_slope / self.static_slope

    def static(self, stress: ArrayLike) -> Any:
        """Calculate the deflection of the specimen at rest, in mm.

        Parameters
        ----------
        stress : array_like
            The bending stress amplitude in MPa.
        """
        return (positive("stress", stress) + self.static_offset) / self.static_stiffness

    def dynamic(self, stress: ArrayLike) -> Any:
        """Calculate the deflection of the rotating specimen, in mm.

        Parameters
        ----------
        stress : array_like
            The bending stress amplitude in MPa.
        """
        return (positive("stress", stress) + self.dynamic_offset) / self.dynamic_stiffness

    def deflection_ratio(self, stress: ArrayLike) -> Any:
        """Calculate the critical damage for low-high loading, (δs/δd)·(Sd/Ss) (eq. 13).

        Parameters
        ----------
        stress : array_like
            The bending stress amplitude in MPa.
        """
        return self.static(stress) / self.dynamic(stress) * self.dynamic_slope / self.static_slope

    def critical_damage(self, stresses: ArrayLike) -> float:
        """Calculate the damage at failure for two alternating blocks.

        Eq. 13 is taken at the first stress, and is inverted for high-low loading (eq. 18).

        Parameters
        ----------
        stresses : array_like
            The amplitudes of the first and the second block, in MPa.
        """
        first, second = _pair("stresses", stresses)
        for name in ("static_offset", "dynamic_offset"):
            if first + getattr(self, name) <= 0:
                raise ValueError(
                    f"{name} = {getattr(self, name):g} MPa gives no positive deflection at the "
                    f"first stress of {first:g} MPa. Raise the offset or the stress."
                )
        ratio = float(self.deflection_ratio(first))
        return 1 / ratio if first > second else ratio

    def life(self, stresses: ArrayLike, lives: ArrayLike, block_cycles: float) -> float:
        """Calculate the cycles to failure when two blocks alternate (eqs. 17 and 19).

        Parameters
        ----------
        stresses : array_like
            The amplitudes of the first and the second block, in MPa.
        lives : array_like
            The constant-amplitude life of each of the two blocks, in cycles.
        block_cycles : float
            The cycles in one block.
        """
        damage = programme_damage(stresses, lives, block_cycles)
        return 2 * block_cycles * self.critical_damage(stresses) / damage

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame([vars(self)], index=["deflection model"])


def _pair(name: str, values: ArrayLike) -> Any:
    pair = positive(name, values)
    if pair.shape != (2,):
        raise ValueError(f"{name} must be two numbers, one for each block, but is {values!r}")
    return pair
