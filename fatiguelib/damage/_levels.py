"""Load levels: all that a damage rule needs to know of a load sequence."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import Floats, non_negative, positive
from fatiguelib._base.frozen import columns, set_frozen
from fatiguelib._base.provenance import warn_of_assumption
from fatiguelib._base.table_columns import join_rows, known_columns, select_rows
from fatiguelib._base.tabular import Tabular

if TYPE_CHECKING:
    import pandas as pd

    from fatiguelib.loading import Cycles
    from fatiguelib.strength import Diagram

_NAMES = ("count", "life", "peak", "strength")


@dataclass(frozen=True, eq=False, init=False)
class Levels(Tabular):
    """Load levels in the order in which they act, as the input of a damage rule.

    The arguments become read-only arrays of one length. `levels[index]` selects some of them.

    Parameters
    ----------
    count : array_like
        The cycles n applied at each level.
    life : array_like
        Their constant-amplitude life N in cycles; inf if they do no harm.
    peak : array_like, optional
        The magnitude of the peak stress, in MPa. Only some rules need it.
    strength : array_like, optional
        The static strength in the direction of that peak, in MPa and positive.

    Examples
    --------
    >>> from fatiguelib.damage import Levels
    >>> Levels(count=[500, 1e4], life=[1e3, 1e5]).fraction
    array([0.5, 0.1])
    """

    count: Floats
    life: Floats
    peak: Floats | None
    strength: Floats | None

    def __init__(
        self,
        count: ArrayLike,
        life: ArrayLike,
        peak: ArrayLike | None = None,
        strength: ArrayLike | None = None,
    ) -> None:
        given: dict[str, Floats | None] = dict.fromkeys(_NAMES)
        given["count"] = non_negative("count", count)
        given["life"] = positive("life", life, infinite=True)
        if peak is not None:
            given["peak"] = non_negative("peak", peak)
        if strength is not None:
            given["strength"] = positive("strength", strength)
        set_frozen(self, **columns(**given))

    @classmethod
    def from_cycles(cls, cycles: Cycles, diagram: Diagram) -> Levels:
        """Make a level from each row of `cycles`, with its life from a constant-life diagram.

        A cycle's peak is its maximum or its minimum, whichever is the larger share of the static
        strength in its direction.

        Parameters
        ----------
        cycles : Cycles
            Counted cycles or a block programme, in MPa.
        diagram : Diagram
            Gives each cycle's life, and the static strengths.

        Returns
        -------
        Levels
            With peaks and strengths, so that every rule can take them.

        Warns
        -----
        AssumptionWarning
            If the cycles come from a file of forces or strains, and were not scaled to MPa.

        Examples
        --------
        >>> from fatiguelib.damage import Levels
        >>> from fatiguelib.loading import Cycles
        >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
        >>> diagram = Goodman(PowerLaw(500, -0.1), StaticStrength(600, 400))
        >>> Levels.from_cycles(Cycles.from_amplitude(250, mean=0), diagram).life.round()
        array([1024.])
        """
        try:
            cycles.counted_from.require_stress()
        except ValueError as refusal:  # not refused, since the curves may be in that unit too
            warn_of_assumption(f"{refusal}. The values are taken as they are.")
        tension, compression = diagram.strength.tension, diagram.strength.compression
        maximum, minimum = cycles.maximum, cycles.minimum
        tensile = maximum / tension >= -minimum / compression
        return cls(
            cycles.count,
            diagram.life(cycles.amplitude, cycles.mean),
            np.abs(np.where(tensile, maximum, minimum)),
            np.where(tensile, tension, compression),
        )

    @classmethod
    def concatenate(cls, parts: Iterable[Levels]) -> Levels:
        """Join levels in order. Peaks and strengths are kept if every part has them.

        Parameters
        ----------
        parts : iterable of Levels
            In the order in which they act.

        Returns
        -------
        Levels
            All their levels.

        Examples
        --------
        >>> from fatiguelib.damage import Levels
        >>> Levels.concatenate([Levels(100, 1e3), Levels(500, 1e4)]).fraction
        array([0.1 , 0.05])
        """
        tables = [part._columns() for part in parts if len(part)]
        if not tables:
            return cls([], [])
        return cls(*join_rows(tables).values())

    @property
    def fails_at_once(self) -> NDArray[np.bool_]:
        """Which levels have a life of one cycle or less, or a peak that reaches the strength."""
        if self.peak is None or self.strength is None:
            return self.life <= 1
        return (self.life <= 1) | (self.peak >= self.strength)

    @property
    def fraction(self) -> Floats:
        """The cycle ratio n/N of each level; at least 1 where even a half cycle fails at once."""
        broken = self.fails_at_once & (self.count > 0)
        return np.where(broken, np.maximum(self.count, 1), self.count / np.maximum(self.life, 1))

    @property
    def relative_peak(self) -> Floats:
        """Peak over static strength."""
        if self.peak is None or self.strength is None:
            raise ValueError(
                "this rule needs each level's peak stress and static strength: give "
                "Levels(count, life, peak, strength), or use Levels.from_cycles"
            )
        return self.peak / self.strength

    def __len__(self) -> int:
        return len(self.count)

    def __getitem__(self, index: Any) -> Levels:
        """The levels that a position, slice, mask or list of positions selects."""
        return Levels(**select_rows(self._columns(), index))

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the levels.

        Returns
        -------
        pandas.DataFrame
            A row per level, with its cycle ratio n/N as `fraction`.

        Examples
        --------
        >>> from fatiguelib.damage import Levels
        >>> Levels(100, 1e3).to_frame().columns.tolist()
        ['count', 'life', 'fraction']
        """
        import pandas as pd

        return pd.DataFrame(known_columns(self._columns()) | {"fraction": self.fraction})

    def _columns(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _NAMES}
