"""All that a life prediction needs to know of a ply's material."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, astuple, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from fatiguelib._base.arrays import one_of
from fatiguelib._base.tabular import Tabular
from fatiguelib._moved import state_setter
from fatiguelib.composites._criteria import LaminaStrength
from fatiguelib.composites._cuntze_criterion import MODES, CuntzeCriterion
from fatiguelib.composites._cuntze_diagram import CuntzeDiagram, Transition
from fatiguelib.composites._laminate import Elasticity
from fatiguelib.composites._mode_curves import ModeCurves
from fatiguelib.composites._straight_lines import SAME_RAY, StraightLines
from fatiguelib.strength import SNCurve, StaticStrength, allow_extrapolation

if TYPE_CHECKING:
    import pandas as pd

MEANINGS = {
    "FF1": "fibre tension",
    "FF2": "fibre compression",
    "IFF1": "transverse tension",
    "IFF2": "transverse compression",
    "IFF3": "shear",
}
PAIRS = {"fibre": ("FF1", "FF2"), "transverse": ("IFF1", "IFF2"), "shear": ("IFF3", "IFF3")}
_SIGNS = dict(zip(MODES, (1, -1, 1, -1, 0), strict=True))


@dataclass(frozen=True)
class Lamina(Tabular):
    """Describe a unidirectional ply by its static failure criterion and its S-N curves.

    Each of Cuntze's five failure modes has one master S-N curve.

    Parameters
    ----------
    name : str
        What tables and messages call it.
    criterion : CuntzeCriterion
        Its static strengths, friction values and interaction exponent.
    curves : mapping of str to SNCurve
        For "FF1", "FF2", "IFF1", "IFF2" and "IFF3", a curve at any ratio that reaches the mode's
        sign of stress. A mode that is never cycled needs none.
    elasticity : Elasticity, optional
        Its moduli, for a `Laminate`.
    source : str, optional
        Where the constants come from.
    further_curves : mapping of str to sequence of SNCurve, optional
        For "fibre", "transverse" and "shear", curves at other ratios than the masters'. Whole
        cycles follow them; Cuntze's split and his two diagrams know only the masters. One at
        a master's own ratio gives way to that master.

    Examples
    --------
    >>> from fatiguelib.materials import read_lamina
    >>> lamina = read_lamina("as4_peek")
    >>> lamina.strength.transverse_tension, sorted(lamina.curves)
    (93.0, ['FF1', 'FF2', 'IFF1', 'IFF2', 'IFF3'])
    """

    name: str
    criterion: CuntzeCriterion
    curves: Mapping[str, SNCurve]
    _: KW_ONLY
    elasticity: Elasticity | None = None
    source: str = ""
    further_curves: Mapping[str, Sequence[SNCurve]] = field(default_factory=dict)

    __setstate__ = state_setter()

    def __post_init__(self) -> None:
        object.__setattr__(self, "curves", dict(self.curves))
        for mode in self.curves:
            if mode not in MODES:
                raise ValueError(f"curves has the key {mode!r}, but the modes are {MODES}")
            self._mode(mode)
        further = {}
        for stress, curves in self.further_curves.items():
            one_of("each key of further_curves", stress, PAIRS)
            is_list = isinstance(curves, Sequence)
            if not is_list or not all(isinstance(curve, SNCurve) for curve in curves):
                raise ValueError(f"further_curves[{stress!r}] must be a list of S-N curves")
            further[stress] = tuple(curves)
        object.__setattr__(self, "further_curves", further)
        for stress in further:
            if self._further(stress) and self._lines(stress).shares_a_ray:
                raise ValueError(
                    f"the {stress} stress has two curves at one ratio (in shear, R and 1/R are "
                    "one): keep one, or fit their tests together"
                )

    @property
    def strength(self) -> LaminaStrength:
        """The criterion's five static strengths, in MPa."""
        return self.criterion.strength

    def diagram(
        self,
        stress: Literal["fibre", "transverse", "shear"],
        *,
        transition: Transition = "straight",
        tail: float = 0.01,
    ) -> CuntzeDiagram:
        """Build the constant-life (Haigh) diagram of one ply stress from the S-N curves.

        Parameters
        ----------
        stress : {"fibre", "transverse", "shear"}
            For the modes FF1 and FF2, IFF1 and IFF2, or IFF3.
        transition : {"straight", "interaction", "decay"}, default "straight"
            The form of the lines between R = ∞ and R = 0; see `CuntzeDiagram`.

            - "straight": straight lines through every curve of the lamina, as in `laminate_life`.
            - "interaction": Cuntze's interaction of the two modes.
            - "decay": Cuntze's decay functions.
        tail : float, default 0.01
            For "decay", what is left of a mode at the far end of that zone.

        Returns
        -------
        CuntzeDiagram
            In MPa.

        Examples
        --------
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> round(lamina.diagram("transverse").transition_ratio, 2)
        -2.22
        """
        one_of("stress", stress, PAIRS)
        first, second = map(self._mode, PAIRS[stress])
        compression_curve = None
        if stress != "shear":
            compression_curve = second.curve
        further_curves: Sequence[SNCurve] = ()
        if transition == "straight":
            further_curves = self._further(stress)
        return CuntzeDiagram(
            first.curve,
            compression_curve,
            StaticStrength(first.strength, second.strength),
            interaction=self.criterion.interaction,
            transition=transition,
            tail=tail,
            further_curves=further_curves,
        )

    def quantile(self, probability: float) -> Lamina:
        """Move each S-N curve to a probability of failure. The static strengths do not change.

        Parameters
        ----------
        probability : float
            Of failure, between 0 and 1. Other than at 0.5, every curve needs a scatter.

        Returns
        -------
        Lamina
            With shorter lives below 0.5.

        Examples
        --------
        >>> from fatiguelib.materials import read_lamina
        >>> median = read_lamina("optimat_ud")
        >>> median.quantile(0.05).curves["FF1"].stress(1e5) < median.curves["FF1"].stress(1e5)
        True
        """
        if probability == 0.5:
            return self
        curves = {mode: curve.quantile(probability) for mode, curve in self.curves.items()}
        further = {}
        for stress, given in self.further_curves.items():
            further[stress] = [curve.quantile(probability) for curve in given]
        return replace(self, curves=curves, further_curves=further)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the strengths and the master curves.

        Returns
        -------
        pandas.DataFrame
            A row per mode: its strength, and its master curve's ratio and peak stresses in MPa.

        Examples
        --------
        >>> from fatiguelib.materials import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> float(lamina.to_frame().loc["IFF1", "strength (MPa)"])
        93.0
        """
        import pandas as pd

        rows = []
        for mode, strength in self._strengths.items():
            row = {"stress": MEANINGS[mode], "strength (MPa)": strength}
            if mode in self.curves:
                master = self._mode(mode)
                row["master curve's R"] = master.curve.ratio
                with allow_extrapolation():
                    peaks = master.curve.amplitude([1e3, 1e6]) * (1 + master.mean_per_amplitude)
                row["peak at 1e3 (MPa)"], row["peak at 1e6 (MPa)"] = peaks
            rows.append(row)
        return pd.DataFrame(rows, index=pd.Index(MODES, name="mode"))

    def _lines(self, stress: str) -> StraightLines:
        """Through all the curves that one stress has, which may leave a mode without any."""
        modes = PAIRS[stress]
        curves = [self.curves[mode] for mode in dict.fromkeys(modes) if mode in self.curves]
        curves += self._further(stress)
        strength = StaticStrength(*(self._strengths[mode] for mode in modes))
        return StraightLines(curves, strength, symmetric=stress == "shear")

    def _further(self, stress: str) -> tuple[SNCurve, ...]:
        """The further curves of a stress that are at none of its masters' ratios."""
        masters = [self.curves[mode] for mode in PAIRS[stress] if mode in self.curves]
        kept = []
        for curve in self.further_curves.get(stress, ()):
            gaps = [abs(curve.mean_per_amplitude - each.mean_per_amplitude) for each in masters]
            if min(gaps, default=1) >= SAME_RAY:
                kept.append(curve)
        return tuple(kept)

    @cached_property
    def _strengths(self) -> dict[str, float]:
        return dict(zip(MODES, astuple(self.strength), strict=True))

    def _mode(self, mode: str) -> ModeCurves:
        if mode not in self.curves:
            raise ValueError(
                f"the lamina {self.name!r} has no S-N curve for {mode} ({MEANINGS[mode]}), "
                "which is needed here: add one, at any ratio that reaches that stress"
            )
        strength = self._strengths[mode]
        return ModeCurves.of(f"the {mode} curve", self.curves[mode], strength, _SIGNS[mode])
