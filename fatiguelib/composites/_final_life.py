"""The course of a laminate's life, from its first crack to final failure."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from fatiguelib._base.tabular import Tabular
from fatiguelib.composites._first_ply import LaminateLife

if TYPE_CHECKING:
    import pandas as pd

CRACK, FIBRE_FAILURE, COLLAPSE = "crack", "fibre failure", "collapse"


@dataclass(frozen=True)
class PlyEvent:
    """Describe one event in a laminate's life: like plies crack, or the laminate fails.

    Parameters
    ----------
    passes : float
        Of the history until then; 0 for a static overload in the first pass.
    kind : {"crack", "fibre failure", "collapse"}
        The last two are final.
    plies : tuple of int
        Counted from 1 at the bottom.
    angle : float
        Of those plies, in degrees.
    mode : str
        The leading one of `MODES`.
    ply_stiffness : float
        The share of E2 and G12 that those plies have left.
    stiffness : float
        The share of its stiffness that the laminate has left, under the history's largest load.
    moduli : tuple of float
        The laminate's Ex, Ey and Gxy from then on, in MPa.
    """

    passes: float
    kind: str
    plies: tuple[int, ...]
    angle: float
    mode: str
    ply_stiffness: float
    stiffness: float
    moduli: tuple[float, float, float]


@dataclass(frozen=True, eq=False, repr=False)
class FinalLife(Tabular):
    """Hold the life of a laminate to final failure, and the ply cracks on the way.

    `laminate_life` gives it for `until="final"`.

    Parameters
    ----------
    first_ply : LaminateLife
        What `until="first ply"` gives.
    events : tuple of PlyEvent
        In their order. The last is the final failure, unless the life is infinite.
    passes : float
        Until fibres fail or the laminate collapses; 0 if that happens statically in the first pass.
    extrapolated_share : float
        The share of the fatal damage from lives outside the tested ranges.

    Examples
    --------
    >>> from fatiguelib.composites import Laminate, laminate_life
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("optimat_ud")
    >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
    >>> life = laminate_life(laminate, lamina, n_x=[15, 150], until="final")
    >>> life.first_crack, life.failure, life.angle, life.mode
    (0.0, 'fibre failure', 0.0, 'FF1')
    """

    first_ply: LaminateLife
    events: tuple[PlyEvent, ...]
    passes: float
    extrapolated_share: float

    def __repr__(self) -> str:
        if not self.failure:
            return "<FinalLife: no failure>"
        how = f"{self.failure} at {self.angle:g}° ({self.mode})"
        return f"<FinalLife: {how} after {self.passes:.4g} passes, in {len(self.events)} events>"

    @property
    def cautions(self) -> tuple[str, ...]:
        """The reasons why this life may be much too long."""
        return self.first_ply.cautions

    @property
    def first_crack(self) -> float:
        """The passes until the first crack between fibres; inf if none comes before the end."""
        for event in self.events:
            if event.kind == CRACK:
                return event.passes
        return math.inf

    @property
    def failure(self) -> str:
        """How the life ends: "fibre failure", "collapse", or empty if it never does."""
        return self.events[-1].kind if math.isfinite(self.passes) else ""

    @property
    def ply(self) -> int:
        """The lowest ply of the final failure, from 1 at the bottom; 0 if there is none."""
        return self._fatal.plies[0] if self.failure else 0

    @property
    def angle(self) -> float:
        """Of that ply, in degrees; NaN if there is none."""
        return self._fatal.angle if self.failure else math.nan

    @property
    def mode(self) -> str:
        """Of the final failure; empty if there is none."""
        return self._fatal.mode if self.failure else ""

    @property
    def _fatal(self) -> PlyEvent:
        return next(event for event in self.events if event.kind != CRACK)

    def life_reserve_factor(self, design_passes: float, *, safety_factor: float) -> float:
        """Compute the reserve factor on life: final life / (safety factor · design life).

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
            A factor on the life. For one on the load, see `laminate_strength`.

        Examples
        --------
        >>> from fatiguelib.composites import Laminate, laminate_life
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("optimat_ud")
        >>> laminate = Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
        >>> life = laminate_life(laminate, lamina, n_x=[15, 150], until="final")
        >>> life.life_reserve_factor(life.passes / 8, safety_factor=4)
        2.0
        """
        lasting = replace(self.first_ply, passes=self.passes)
        return lasting.life_reserve_factor(design_passes, safety_factor=safety_factor)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the events in their order, with the stiffness after each.

        Returns
        -------
        pandas.DataFrame
            A row per event, with the fields of `PlyEvent`.

        Examples
        --------
        >>> from fatiguelib.composites import Laminate, laminate_life
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("optimat_ud")
        >>> laminate = Laminate("[90]4", lamina.elasticity, ply_thickness=0.25)
        >>> laminate_life(laminate, lamina, n_x=[3, 30], until="final").to_frame().event.tolist()
        ['crack', 'collapse']
        """
        import pandas as pd

        rows = []
        for event in self.events:
            where = ", ".join(map(str, event.plies)), event.angle, event.mode
            left = event.ply_stiffness, event.stiffness, *event.moduli
            rows.append((event.passes, event.kind, *where, *left))
        columns = ["passes", "event", "plies", "angle (°)", "mode", "ply stiffness", "stiffness"]
        columns += ["Ex (MPa)", "Ey (MPa)", "Gxy (MPa)"]
        return pd.DataFrame(rows, pd.RangeIndex(1, len(rows) + 1), columns)
