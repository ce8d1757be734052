"""The design curves of welded steel details, after EN 1993-1-9."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

import numpy as np

from fatiguelib._base.arrays import Floats, one_of
from fatiguelib._base.frozen import store_positive
from fatiguelib.metals._constants import warn_of
from fatiguelib.strength import Knee, SNCurve

_CATEGORY_LIFE, _KNEE_LIFE, _CUT_OFF_LIFE = 2e6, 5e6, 1e8
_SLOPE, _SECOND_SLOPE = 3, 5
_HIGHEST_LIKELY_CATEGORY = 500  # MPa; the standard's highest is 160


@dataclass(frozen=True)
class WeldClass(SNCurve):
    """Give the design S-N curve of a welded steel detail (detail category, or FAT class).

    The curve is in nominal ranges of direct stress, and holds at any mean stress. Its slope is 3
    down to the fatigue limit at 5·10⁶ cycles. For a spectrum it goes on with a slope of 5, to the
    cut-off limit at 10⁸ cycles.

    Parameters
    ----------
    category : float
        The stress range at 2·10⁶ cycles, in MPa. Apply the standard's factors for thickness and
        safety to it first.
    loading : {"variable", "constant"}
        Which of the standard's two curves to use.

        - "variable": for a spectrum. Every range above the cut-off limit does damage.
        - "constant": ranges below the fatigue limit do no damage. This is right only if no range
          exceeds that limit.
    measure : {"range"}
        What the stresses are.
    ratio : float
        Only a label, for the high mean stress that welding leaves behind.

    Notes
    -----
    The curve is that of Eurocode 3, EN 1993-1-9.

    Examples
    --------
    >>> from fatiguelib.metals import WeldClass
    >>> weld = WeldClass(80)
    >>> round(weld.life(160)), round(weld.fatigue_limit, 1), round(weld.cut_off, 1)
    (250000, 58.9, 32.4)
    """

    category: float
    loading: str = "variable"
    _: KW_ONLY
    measure: str = "range"
    ratio: float = 0.5

    def __post_init__(self) -> None:
        one_of("measure", self.measure, ["range"])
        super().__post_init__()
        store_positive(self, "category")
        one_of("loading", self.loading, ("variable", "constant"))
        if self.category > _HIGHEST_LIKELY_CATEGORY:
            warn_of(
                f"The category is {self.category:g} MPa, but the standard's highest is 160 MPa."
            )

    @property
    def caution(self) -> str:
        """What `assess` says about this curve."""
        always = (
            "A weld class is a design curve already, so it gives no median life, and its survival "
            "is the standard's whatever you ask for."
        )
        if self.loading == "variable":
            return always
        return (
            f'{always} With loading="constant", ranges below {self.fatigue_limit:.3g} MPa do no '
            'damage. If any range is larger, that makes the life too long: use loading="variable".'
        )

    @property
    def fatigue_limit(self) -> float:
        """The range in MPa below which a constant amplitude does no damage."""
        return float(self.category * (_CATEGORY_LIFE / _KNEE_LIFE) ** (1 / _SLOPE))

    @property
    def cut_off(self) -> float:
        """The range in MPa below which this curve does no damage."""
        if self.loading == "constant":
            return self.fatigue_limit
        return float(self.fatigue_limit * (_KNEE_LIFE / _CUT_OFF_LIFE) ** (1 / _SECOND_SLOPE))

    @property
    def _two_slopes(self) -> Knee:
        return Knee(self.fatigue_limit, _KNEE_LIFE, _SLOPE, _SECOND_SLOPE)

    def compute_stress(self, life: Floats) -> Floats:
        return np.maximum(self._two_slopes.compute_stress(life), self.cut_off)

    def compute_life(self, stress: Floats) -> Floats:
        return np.where(stress < self.cut_off, np.inf, self._two_slopes.compute_life(stress))
