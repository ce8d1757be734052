"""Cuntze's life prediction for a laminate under load along one axis, for many tests at once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, one_of, positive, scalar_or_array
from fatiguelib._base.roots import crossing
from fatiguelib.composites import MODES, CuntzeDiagram, Lamina, Laminate, mode_stresses
from fatiguelib.loading import Cycles
from fatiguelib.strength import allow_extrapolation

# For each mode: the stress whose diagram holds its master curve, and the signs that it counts.
_COUNTED: dict[str, tuple[Any, tuple[int, ...]]] = {
    "FF1": ("fibre", (1,)),
    "FF2": ("fibre", (-1,)),
    "IFF1": ("transverse", (1,)),
    "IFF2": ("transverse", (-1,)),
    "IFF3": ("shear", (1, -1)),
}
_SEARCHED = np.log([0.1, 1e4])  # peak stresses of a laminate, MPa


@dataclass(frozen=True, eq=False)
class ModeWiseLife:
    """Predict a laminate's fatigue life by Cuntze's method, under a stress along its x axis.

    Laminate theory gives the stresses in each intact ply. Each cycle is split into its tensile and
    its compressive part. Kawai's ratio gives the life of each part from the master curve of its
    mode. The laminate fails when the damages in one ply add up to 1.

    Parameters
    ----------
    laminate : Laminate
        The lay-up.
    lamina : Lamina
        The material of its plies. Only the master curves are used, also beyond their tests.
    modes : sequence of str, default ("FF1", "FF2")
        The modes whose damage counts. The two fibre modes give the fracture of the laminate. All
        five modes give its first crack.

    See Also
    --------
    fatiguelib.composites.laminate_life : With `split=True`, all five modes under any history.

    Examples
    --------
    >>> from fatiguelib.composites import Laminate
    >>> from fatiguelib.papers.cuntze2019 import ModeWiseLife
    >>> from fatiguelib.laminae import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> method = ModeWiseLife(Laminate("[0/90]s", lamina.elasticity, 0.25), lamina)
    >>> round(method.fatigue_strength(ratio=0, life=1e6))
    709
    """

    laminate: Laminate
    lamina: Lamina
    modes: Sequence[str] = ("FF1", "FF2")

    def __post_init__(self) -> None:
        if len(self.modes) == 0:
            raise ValueError(f"modes is empty: give one or more of {', '.join(MODES)}")
        for mode in self.modes:
            one_of("each of modes", mode, MODES)

    def fatigue_strength(self, ratio: ArrayLike, life: ArrayLike) -> Any:
        """Compute the peak stress at which the laminate lasts a given number of equal cycles.

        Parameters
        ----------
        ratio : array_like
            The stress ratio R, minimum over maximum. It must be finite.
        life : array_like
            Cycles to failure.

        Returns
        -------
        float or numpy.ndarray
            The size of the laminate's peak stress, MPa. It is at most the static strength.

        Examples
        --------
        >>> from fatiguelib.composites import Laminate
        >>> from fatiguelib.papers.cuntze2019 import ModeWiseLife
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> method = ModeWiseLife(Laminate([0], lamina.elasticity, 1.0), lamina)
        >>> method.fatigue_strength(ratio=0, life=[1e3, 1e6]).round().tolist()
        [1888.0, 1334.0]
        """

        def log_damage(log_peak: Floats, ratio: Floats, life: Floats) -> Floats:
            is_compressive = np.abs(ratio) > 1
            peak = np.where(is_compressive, -1, 1) * np.exp(log_peak)
            other_end = peak * np.where(is_compressive, 1 / ratio, ratio)
            return np.log(life * self._damage(peak, other_end).max(axis=0))

        given = finite("ratio", ratio), positive("life", life)
        return scalar_or_array(np.exp(crossing(log_damage, *_SEARCHED, *given)))

    def spectrum_life(self, spectrum: Cycles, scale: ArrayLike) -> Any:
        """Compute the life under a repeated load spectrum, by Miner's rule.

        Parameters
        ----------
        spectrum : Cycles
            The rainflow count of one pass.
        scale : array_like
            The factor that turns the spectrum into the laminate's stress in MPa.

        Returns
        -------
        float or numpy.ndarray
            The life in cycles, not in passes. It is 1 if a cycle breaks a ply at once.

        Examples
        --------
        >>> from fatiguelib.composites import Laminate
        >>> from fatiguelib.loading import Cycles
        >>> from fatiguelib.papers.cuntze2019 import ModeWiseLife
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> method = ModeWiseLife(Laminate([0], lamina.elasticity, 1.0), lamina)
        >>> print(f"{method.spectrum_life(Cycles([1], [0.5], [1]), scale=1334):.1e}")
        1.0e+06
        """
        factor = positive("scale", scale)[..., None]
        high, low = spectrum.mean + spectrum.amplitude, spectrum.mean - spectrum.amplitude
        damage = self._damage(factor * high, factor * low)
        with np.errstate(divide="ignore"):
            life = spectrum.count.sum() / (damage @ spectrum.count).max(axis=0)
        breaks_at_once = (damage >= 1).any(axis=(0, -1))
        return scalar_or_array(np.where(breaks_at_once, 1.0, life))

    @cached_property
    def _unit_stresses(self) -> Floats:
        """σ1, σ2 and τ12 at each distinct face of a ply, for 1 MPa on the laminate."""
        stresses = self.laminate.stresses(n_x=self.laminate.thickness).reshape(-1, 3)
        return np.unique(stresses.round(12), axis=0).T

    @cached_property
    def _diagrams(self) -> dict[str, CuntzeDiagram]:
        # A split cycle keeps its sign, so only the Kawai lines of these diagrams are used.
        return {
            mode: self.lamina.diagram(_COUNTED[mode][0], transition="interaction")
            for mode in self.modes
        }

    def _damage(self, one_end: Floats, other_end: Floats) -> Floats:
        """The damage of each cycle between two stresses. The first axis is the face of a ply."""
        ends = np.stack([one_end, other_end], axis=-1)
        stresses = mode_stresses(
            self.lamina.criterion, *np.multiply.outer(self._unit_stresses, ends)
        )
        damage = np.zeros(stresses["FF1"].shape[:-1])
        for mode, diagram in self._diagrams.items():
            for sign in _COUNTED[mode][1]:
                part = sign * np.maximum(sign * stresses[mode], 0)
                with allow_extrapolation():
                    damage += 1 / diagram.life(np.ptp(part, axis=-1) / 2, part.mean(axis=-1))
        return damage
