"""Cuntze's five failure modes of a unidirectional ply, and their interaction."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, require, scalar_or_array
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites._criteria import Criterion

if TYPE_CHECKING:
    import pandas as pd

MODES = ("FF1", "FF2", "IFF1", "IFF2", "IFF3")
"""Fibre failure in tension and compression; inter-fibre failure in tension, compression, shear."""


def checked_interaction(value: float) -> float:
    exponent = finite("interaction", value)
    require("interaction", exponent, exponent >= 1, "at least 1 (Cuntze gives 2.5 to 3)")
    return float(exponent)


@dataclass(frozen=True, eq=False)
class ModeEfforts(Tabular):
    """The effort of each mode, as `efforts["IFF1"]`, with their `total` and the leading `mode`.

    Parameters
    ----------
    values : numpy.ndarray
        The efforts, with one entry along the first axis for each of `MODES`.
    interaction : float
        The exponent m with which they add up.

    Examples
    --------
    >>> import numpy as np
    >>> from fatiguelib.composites import ModeEfforts
    >>> efforts = ModeEfforts(np.array([0.3, 0, 0.4, 0, 0]), interaction=2)
    >>> efforts["FF1"], efforts.mode, round(efforts.total, 6)
    (0.3, 'IFF1', 0.5)
    """

    values: Floats
    interaction: float

    def __getitem__(self, mode: str) -> Any:
        if mode not in MODES:
            raise KeyError(f"mode must be one of {', '.join(MODES)}, but is {mode!r}")
        return scalar_or_array(self.values[MODES.index(mode)])

    @property
    def total(self) -> Any:
        """Eff = (Σ Eff_mode^m)^(1/m)."""
        largest = self.values.max(axis=0)
        unit = np.where((largest > 0) & np.isfinite(largest), largest, 1)  # keeps powers in range
        powers = ((self.values / unit) ** self.interaction).sum(axis=0)
        return scalar_or_array(unit * powers ** (1 / self.interaction))

    @property
    def mode(self) -> Any:
        """The name of the mode with the largest effort; empty without load."""
        names = np.array(MODES)[self.values.argmax(axis=0)]
        return scalar_or_array(np.where(self.values.any(axis=0), names, ""))

    def to_frame(self) -> pd.DataFrame:
        """The efforts as a table.

        Returns
        -------
        pandas.DataFrame
            A row per stress state: each mode's effort, the total and the leading mode.

        Examples
        --------
        >>> import numpy as np
        >>> from fatiguelib.composites import ModeEfforts
        >>> ModeEfforts(np.array([0.3, 0, 0.4, 0, 0]), 2).to_frame().columns.tolist()
        ['FF1', 'FF2', 'IFF1', 'IFF2', 'IFF3', 'total', 'mode']
        """
        import pandas as pd

        frame = pd.DataFrame(self.values.reshape(len(MODES), -1).T, columns=list(MODES))
        return frame.assign(total=np.ravel(self.total), mode=np.ravel(self.mode))


@dataclass(frozen=True)
class CuntzeCriterion(Criterion):
    """The failure mode concept for a unidirectional ply in 3D (Cuntze 2019). Stresses in MPa.

    With the transverse principal stresses σI ≥ σII, the shear along the fibres
    τ = √(τ12² + τ13²), and σn, the normal stress on the plane where that shear acts::

        FF1 = σ1/R∥t        FF2 = −σ1/R∥c        IFF1 = σI/R⊥t
        IFF2 = [μ⊥⊥(σI + σII) + σI − σII] / [(1 − μ⊥⊥) R⊥c]
        IFF3 = τ/R⊥∥ · √(x + √(x² + 1)),  x = μ⊥∥ σn/R⊥∥

    A negative effort counts as zero, and Eff^m = Σ Eff_mode^m.

    Parameters
    ----------
    strength : LaminaStrength
        The ply's five static strengths.
    friction_parallel : float
        μ⊥∥, at least 0 and below 1.
    friction_transverse : float
        μ⊥⊥, likewise. It only acts in 3D or with `iff2="invariant"`.
    interaction : float
        The exponent m, at least 1. Cuntze gives 2.5 to 3.
    iff2 : {"compressive", "invariant"}, default "compressive"
        "compressive" lets only compressive principal stresses into IFF2, which makes it −σ2/R⊥c in
        plane stress. "invariant" is the formula as it stands. That is active in transverse tension
        too, so the ply then fails below R⊥t.
    iff3 : {"invariant", "coulomb"}, default "invariant"
        "invariant" is the form above, whose envelope has the slope −μ⊥∥/2 at σ2 = 0. "coulomb" is
        the common τ/(R⊥∥ − μ⊥∥ σn), with the slope −μ⊥∥.
    poisson : float, default 0
        With ν12 here, the fibres see E∥ε1 = σ1 − ν12(σ2 + σ3) for σ1.

    Examples
    --------
    >>> from fatiguelib.composites import CuntzeCriterion, LaminaStrength
    >>> strength = LaminaStrength(2128, 955, 93, 206, 133)
    >>> ply = CuntzeCriterion(
    ...     strength, friction_parallel=0.2, friction_transverse=0.15, interaction=2.7
    ... )
    >>> efforts = ply.efforts(600, 46.5, 30)
    >>> efforts.mode, efforts["IFF1"], round(efforts.total, 3)
    ('IFF1', 0.5, 0.557)
    """

    _: KW_ONLY
    friction_parallel: float
    friction_transverse: float
    interaction: float
    iff2: Literal["compressive", "invariant"] = "compressive"
    iff3: Literal["invariant", "coulomb"] = "invariant"
    poisson: float = 0.0
    name = "Cuntze"

    def __post_init__(self) -> None:
        checked_interaction(self.interaction)
        for name in ("friction_parallel", "friction_transverse", "poisson"):
            value = finite(name, getattr(self, name))
            require(name, value, (value >= 0) & (value < 1), "at least 0 and below 1")
        for name, other in (("iff2", "compressive"), ("iff3", "coulomb")):
            form = getattr(self, name)
            if form not in ("invariant", other):
                raise ValueError(f"{name} must be 'invariant' or {other!r}, but is {form!r}")

    def efforts(
        self,
        sigma_1: ArrayLike,
        sigma_2: ArrayLike,
        tau_12: ArrayLike,
        sigma_3: ArrayLike = 0.0,
        tau_13: ArrayLike = 0.0,
        tau_23: ArrayLike = 0.0,
    ) -> ModeEfforts:
        """The effort of each of the five modes.

        Parameters
        ----------
        sigma_1, sigma_2, tau_12 : array_like
            Stresses in MPa along the fibres, across them and in shear. They broadcast.
        sigma_3, tau_13, tau_23 : array_like, default 0
            The other three, in MPa. Direction 3 is through the thickness.

        Returns
        -------
        ModeEfforts
            By mode, with their total and the leading mode.

        Examples
        --------
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> lamina.criterion.efforts(0, -103, 0)["IFF2"]
        0.5
        """
        s1, s2, s3 = (
            finite("sigma_1", sigma_1),
            finite("sigma_2", sigma_2),
            finite("sigma_3", sigma_3),
        )
        t12, t13, t23 = finite("tau_12", tau_12), finite("tau_13", tau_13), finite("tau_23", tau_23)
        strength, friction = self.strength, self.friction_transverse
        fibre = s1 - self.poisson * (s2 + s3)
        # Mohr's circle gives the principal stresses across the fibres.
        centre, radius = (s2 + s3) / 2, np.hypot((s2 - s3) / 2, t23)
        high, low = centre + radius, centre - radius
        opening = high / strength.transverse_tension
        if self.iff2 == "compressive":
            high, low = np.minimum(high, 0), np.minimum(low, 0)
        wedge = (friction * (high + low) + high - low) / (1 - friction)
        modes = np.broadcast_arrays(
            fibre / strength.fibre_tension,
            -fibre / strength.fibre_compression,
            opening,
            wedge / strength.transverse_compression,
            self._shear_effort(s2, s3, t12, t13, t23),
        )
        return ModeEfforts(np.maximum(modes, 0.0), self.interaction)

    def effort(
        self,
        sigma_1: ArrayLike,
        sigma_2: ArrayLike,
        tau_12: ArrayLike,
        sigma_3: ArrayLike = 0.0,
        tau_13: ArrayLike = 0.0,
        tau_23: ArrayLike = 0.0,
    ) -> Any:
        """The total effort. IFF3 is not proportional to the load, so 1/Eff is no reserve factor.

        Parameters
        ----------
        sigma_1, sigma_2, tau_12 : array_like
            Stresses in MPa along the fibres, across them and in shear. They broadcast.
        sigma_3, tau_13, tau_23 : array_like, default 0
            The other three, in MPa. Direction 3 is through the thickness.

        Returns
        -------
        float or numpy.ndarray
            Eff, which is 1 at failure.

        Examples
        --------
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> lamina.criterion.effort(0, 46.5, 0)
        0.5
        """
        return self.efforts(sigma_1, sigma_2, tau_12, sigma_3, tau_13, tau_23).total

    def reserve_factor(
        self,
        sigma_1: ArrayLike,
        sigma_2: ArrayLike,
        tau_12: ArrayLike,
        sigma_3: ArrayLike = 0.0,
        tau_13: ArrayLike = 0.0,
        tau_23: ArrayLike = 0.0,
    ) -> Any:
        """The factor on all stresses at which the total effort reaches 1, by a root search.

        Parameters
        ----------
        sigma_1, sigma_2, tau_12 : array_like
            Stresses in MPa along the fibres, across them and in shear. They broadcast.
        sigma_3, tau_13, tau_23 : array_like, default 0
            The other three, in MPa. Direction 3 is through the thickness.

        Returns
        -------
        float or numpy.ndarray
            A factor on the load, not on the life; inf if the ply never fails.

        Examples
        --------
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> round(lamina.criterion.reserve_factor(0, 46.5, 0), 6)
        2.0
        """
        plane = {"sigma_1": sigma_1, "sigma_2": sigma_2, "tau_12": tau_12}
        return self._search(**plane, sigma_3=sigma_3, tau_13=tau_13, tau_23=tau_23)

    def _shear_effort(self, s2: Floats, s3: Floats, t12: Floats, t13: Floats, t23: Floats) -> Any:
        shear = np.hypot(t12, t13)
        length = np.where(shear > 0, shear, 1)
        cosine, sine = t12 / length, t13 / length
        normal = s2 * cosine**2 + s3 * sine**2 + 2 * t23 * sine * cosine
        x = self.friction_parallel * normal / self.strength.shear
        if self.iff3 == "invariant":
            # This is √(x + √(x² + 1)), which as written loses its digits in compression.
            return shear / self.strength.shear * np.exp(np.arcsinh(x) / 2)
        with np.errstate(divide="ignore"):
            return shear / (self.strength.shear * np.maximum(1 - x, 0))
