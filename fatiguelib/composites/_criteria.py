"""Static failure criteria of a unidirectional ply in plane stress."""

from __future__ import annotations

from dataclasses import astuple, dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, positive, require, scalar_or_array
from fatiguelib._base.frozen import store
from fatiguelib._base.roots import crossing
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites._quadratic import Plane, plane_directions

if TYPE_CHECKING:
    import pandas as pd

_LOG_REACH = 20.0  # failure is sought within e^±20 of the load at which a stress meets its strength


@dataclass(frozen=True)
class LaminaStrength(Tabular):
    """Hold the five static strengths of a unidirectional ply, in MPa and all positive.

    Parameters
    ----------
    fibre_tension, fibre_compression : float
        Xt and Xc, along the fibres.
    transverse_tension, transverse_compression : float
        Yt and Yc, across the fibres.
    shear : float
        S, in the plane of the ply.

    Examples
    --------
    >>> from fatiguelib.composites import LaminaStrength
    >>> LaminaStrength(2000, 1000, 80, 200, 100).transverse_tension
    80.0
    """

    fibre_tension: float
    fibre_compression: float
    transverse_tension: float
    transverse_compression: float
    shear: float

    def __post_init__(self) -> None:
        for field in fields(self):
            value = positive(field.name, getattr(self, field.name))
            object.__setattr__(self, field.name, float(value))

    def fractions(
        self, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike
    ) -> tuple[Floats, Floats, Floats]:
        """Divide each stress by its strength in tension or in compression. The sign is kept.

        Parameters
        ----------
        sigma_1, sigma_2, tau_12 : array_like
            Stresses in MPa along the fibres, across them and in shear. They broadcast.

        Returns
        -------
        tuple of numpy.ndarray
            σ1/X, σ2/Y and τ12/S.

        Examples
        --------
        >>> import numpy as np
        >>> from fatiguelib.composites import LaminaStrength
        >>> strength = LaminaStrength(2000, 1000, 80, 200, 100)
        >>> np.array(strength.fractions(-500, 20, 10))
        array([-0.5 ,  0.25,  0.1 ])
        """
        s1, s2 = finite("sigma_1", sigma_1), finite("sigma_2", sigma_2)
        return (
            s1 / np.where(s1 > 0, self.fibre_tension, self.fibre_compression),
            s2 / np.where(s2 > 0, self.transverse_tension, self.transverse_compression),
            finite("tau_12", tau_12) / self.shear,
        )

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the strengths.

        Returns
        -------
        pandas.DataFrame
            A row for each, in MPa.

        Examples
        --------
        >>> from fatiguelib.composites import LaminaStrength
        >>> LaminaStrength(2000, 1000, 80, 200, 100).to_frame().shape
        (5, 1)
        """
        import pandas as pd

        names = [field.name.replace("_", " ") for field in fields(self)]
        return pd.DataFrame({"strength (MPa)": astuple(self)}, index=names)


@dataclass(frozen=True)
class Criterion:
    """Define a static failure criterion of a ply. This is the base class of all criteria.

    A subclass defines `effort`, and may set `name`. It then has a reserve factor and an envelope.

    Parameters
    ----------
    strength : LaminaStrength
        The ply's five static strengths.

    Examples
    --------
    >>> from fatiguelib.composites import Criterion, LaminaStrength
    >>> class FibresOnly(Criterion):
    ...     def effort(self, sigma_1, sigma_2, tau_12):
    ...         return abs(self.strength.fractions(sigma_1, sigma_2, tau_12)[0])
    >>> round(FibresOnly(LaminaStrength(2000, 1000, 80, 200, 100)).reserve_factor(-400, 0, 0), 6)
    2.5
    """

    strength: LaminaStrength

    @property
    def name(self) -> str:
        """What tables and legends call the criterion."""
        return type(self).__name__

    def effort(self, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike) -> Any:
        """Compute the stress effort, which is 1 at failure. Every criterion defines this method.

        Parameters
        ----------
        sigma_1, sigma_2, tau_12 : array_like
            Stresses in MPa along the fibres, across them and in shear. They broadcast.

        Returns
        -------
        float or numpy.ndarray
            Below 1 inside the envelope, and 1 or more outside it.

        Examples
        --------
        >>> from fatiguelib.composites import LaminaStrength, MaximumStress
        >>> strength = LaminaStrength(2000, 1000, 80, 200, 100)
        >>> MaximumStress(strength).effort(500, 40, 10)
        0.5
        """
        raise NotImplementedError(f"{self.name} must define effort(sigma_1, sigma_2, tau_12)")

    def reserve_factor(self, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike) -> Any:
        """Find the reserve factor: the factor on all stresses at which the ply fails.

        A root search finds it, because an effort need not be proportional to the load. It is
        infinite if the effort never reaches 1.

        Parameters
        ----------
        sigma_1, sigma_2, tau_12 : array_like
            Stresses in MPa along the fibres, across them and in shear. They broadcast.

        Returns
        -------
        float or numpy.ndarray
            A factor on the load, not on the life. The ply holds above 1.

        Examples
        --------
        >>> from fatiguelib.composites import LaminaStrength, MaximumStress
        >>> strength = LaminaStrength(2000, 1000, 80, 200, 100)
        >>> round(MaximumStress(strength).reserve_factor(500, 40, 10), 6)
        2.0
        """
        return self._search(sigma_1=sigma_1, sigma_2=sigma_2, tau_12=tau_12)

    def envelope(self, *, plane: Plane = (2, 6), points: int = 721) -> tuple[Floats, Floats]:
        """Compute the failure envelope in a plane of stress through the origin.

        Parameters
        ----------
        plane : pair, default (2, 6)
            Each axis is 1 (σ1), 2 (σ2), 6 (τ12) or a direction (σ1, σ2, τ12).
        points : int, default 721
            The number of points round the curve.

        Returns
        -------
        x, y : numpy.ndarray
            Coordinates in MPa; NaN where the curve is open.

        Examples
        --------
        >>> from fatiguelib.composites import LaminaStrength, TsaiHill
        >>> strength = LaminaStrength(2000, 1000, 80, 200, 100)
        >>> x, y = TsaiHill(strength).envelope()
        >>> round(x.min()), round(x.max()), round(y.max())
        (-200, 80, 100)
        """
        directions = plane_directions(plane)
        # Rays are spread evenly in stress over strength, or a slender envelope would show corners.
        units = 1 / np.linalg.norm(self.strength.fractions(*directions.T), axis=0)
        turn = np.linspace(0, 2 * np.pi, points)
        rays = units[:, None] * np.array([np.cos(turn), np.sin(turn)])
        reach = self.reserve_factor(*(directions.T @ rays))
        x, y = rays * np.where(np.isfinite(reach), reach, np.nan)
        return x, y

    def _search(self, **stresses: ArrayLike) -> Any:
        """The reserve factor by a search, for the stresses in the order that `effort` takes."""
        arrays = np.broadcast_arrays(*(finite(name, value) for name, value in stresses.items()))
        size = np.abs(arrays).max(axis=0) / min(astuple(self.strength))
        units = [array / np.where(size > 0, size, 1) for array in arrays]
        shape = np.broadcast_shapes(size.shape, np.shape(self.effort(*units)))
        trial = np.zeros(shape)

        # An effort is near a power of the load, so in logarithms a few steps find the root.
        # `effort` always gets the whole shape, which a criterion's own constants may have too.
        def log_effort(log_factor: Floats, unsolved: Floats) -> Any:
            places = unsolved.astype(int)
            trial.flat[places] = log_factor
            factor = np.exp(trial)
            effort = self.effort(*(unit * factor for unit in units))
            return np.log(np.fmax(np.ravel(effort)[places], 0))

        every_place = np.arange(trial.size).reshape(shape)
        log_factor = crossing(log_effort, -_LOG_REACH, _LOG_REACH, every_place)
        with np.errstate(divide="ignore", over="ignore"):
            return scalar_or_array(np.exp(log_factor) / size)


class MaximumStress(Criterion):
    """Judge a ply by the maximum stress criterion.

    The effort is the largest size of σ1/X, σ2/Y and τ12/S. X and Y are the strengths in tension or
    in compression, by the sign of the stress.

    Parameters
    ----------
    strength : LaminaStrength
        The ply's five static strengths.

    Examples
    --------
    >>> from fatiguelib.composites import LaminaStrength, MaximumStress
    >>> MaximumStress(LaminaStrength(2000, 1000, 80, 200, 100)).effort(-600, 40, 10)
    0.6
    """

    name = "Maximum stress"

    def effort(self, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike) -> Any:
        s1, s2, s6 = self.strength.fractions(sigma_1, sigma_2, tau_12)
        return scalar_or_array(np.maximum(np.maximum(abs(s1), abs(s2)), abs(s6)))


class TsaiHill(Criterion):
    """Judge a ply by the Tsai-Hill criterion.

    Effort² = (σ1/X)² − σ1σ2/X² + (σ2/Y)² + (τ12/S)². X and Y are the strengths in tension or in
    compression, by the sign of the stress.

    Parameters
    ----------
    strength : LaminaStrength
        The ply's five static strengths.

    Examples
    --------
    >>> from fatiguelib.composites import LaminaStrength, TsaiHill
    >>> TsaiHill(LaminaStrength(2000, 1000, 80, 200, 100)).effort(0, 48, 80)
    1.0
    """

    name = "Tsai-Hill"

    def effort(self, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike) -> Any:
        s1, s2, s6 = self.strength.fractions(sigma_1, sigma_2, tau_12)
        along = np.where(s1 > 0, self.strength.fibre_tension, self.strength.fibre_compression)
        index = s1**2 - s1 * finite("sigma_2", sigma_2) / along + s2**2 + s6**2
        return scalar_or_array(np.sqrt(np.maximum(index, 0)))


@dataclass(frozen=True, init=False)
class TsaiWu(Criterion):
    """Judge a ply by the Tsai-Wu criterion.

    The ply fails when F1σ1 + F2σ2 + F11σ1² + F22σ2² + F66τ12² + 2 F12 σ1σ2 = 1. Here F1 = 1/Xt −
    1/Xc and F11 = 1/(Xt Xc), likewise across the fibres, and F66 = 1/S². The effort is the load
    divided by the failure load. It is not the value of the polynomial.

    Parameters
    ----------
    strength : LaminaStrength
        The ply's five static strengths.
    interaction : float, default -0.5
        Another name for `cross_term`, used if that is not given. It is not Cuntze's exponent.
    cross_term : float, optional
        F12/√(F11 F22), between −1 and 1.

    Notes
    -----
    The criterion is due to Tsai and Wu (1971).

    Examples
    --------
    >>> from fatiguelib.composites import LaminaStrength, TsaiWu
    >>> strength = LaminaStrength(2000, 1000, 80, 200, 100)
    >>> round(TsaiWu(strength, cross_term=0).effort(0, -100, 0), 6)
    0.5
    """

    interaction: float = -0.5
    name = "Tsai-Wu"

    def __init__(
        self,
        strength: LaminaStrength,
        interaction: float = -0.5,
        *,
        cross_term: float | None = None,
    ) -> None:
        if cross_term is None:
            cross_term = interaction
        store(self, strength=strength, interaction=cross_term)
        self.__post_init__()

    def __post_init__(self) -> None:
        name = "cross_term (or interaction)"
        value = finite(name, self.interaction)
        require(name, value, abs(value) < 1, "between -1 and 1, for a closed envelope")

    @property
    def cross_term(self) -> float:
        """F12/√(F11 F22)."""
        return self.interaction

    def effort(self, sigma_1: ArrayLike, sigma_2: ArrayLike, tau_12: ArrayLike) -> Any:
        xt, xc, yt, yc, shear = astuple(self.strength)
        s1, s2 = finite("sigma_1", sigma_1), finite("sigma_2", sigma_2)
        along = s1 / np.sqrt(xt * xc)
        across = s2 / np.sqrt(yt * yc)
        sheared = finite("tau_12", tau_12) / shear
        linear = s1 * (1 / xt - 1 / xc) + s2 * (1 / yt - 1 / yc)
        square = along**2 + across**2 + sheared**2 + 2 * self.cross_term * along * across
        # The root of linear/effort + square/effort² = 1.
        return scalar_or_array((linear + np.sqrt(linear**2 + 4 * square)) / 2)
