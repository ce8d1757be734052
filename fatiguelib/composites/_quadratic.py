"""Failure criteria that are a quadratic form in the normalised stresses."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, positive, scalar_or_array
from fatiguelib._base.tabular import Tabular

if TYPE_CHECKING:
    import pandas as pd

Plane = Sequence[int | Sequence[float]]

_AXES = {1: (1.0, 0.0, 0.0), 2: (0.0, 1.0, 0.0), 6: (0.0, 0.0, 1.0)}
_OPEN_REACH = 20  # an open envelope is followed to this many times the strengths
_FLAT = 1e-12  # an eigenvalue this small beside the largest is zero but for rounding


def plane_directions(plane: Plane) -> Floats:
    """Two rows: the stresses (σ1, σ2, τ12) for one unit along each axis of a stress plane."""
    advice = (
        "plane must be two different axes, each 1, 2, 6 or a direction (σ1, σ2, τ12), "
        f"but is {plane!r}"
    )
    try:
        rows: list[Sequence[float]] = []
        for axis in plane:
            if isinstance(axis, int | np.integer):
                rows.append(_AXES[axis])
            else:
                rows.append(axis)
        directions = finite("plane", rows)
    except (KeyError, TypeError, ValueError):
        raise ValueError(advice) from None
    if directions.shape != (2, 3) or np.linalg.matrix_rank(directions) < 2:
        raise ValueError(advice)
    return directions


@dataclass(frozen=True)
class QuadraticCriterion(Tabular):
    """Define a quadratic failure criterion with any cross terms.

    The failure index is s1² + s2² + s6² + k12 s1 s2 + k16 s1 s6 + k26 s2 s6, where each s is a
    stress over its strength F. The ply fails at an index of 1. The strengths are arguments of the
    methods, because in fatigue they depend on the life. Large cross terms leave the envelope open.
    Some stress states then never fail, however large they are.

    Parameters
    ----------
    name : str
        What tables and legends call it.
    k12, k16, k26 : float, default 0
        The cross terms. The digits 1, 2 and 6 stand for σ1, σ2 and τ12.

    Examples
    --------
    >>> from fatiguelib.composites import QuadraticCriterion
    >>> QuadraticCriterion("Tsai-Hahn", k12=-1).index(50, 50, 0, 100, 100, 40)
    0.25
    >>> QuadraticCriterion("steep", k12=-2.5).is_open
    True
    """

    name: str
    k12: float = 0.0
    k16: float = 0.0
    k26: float = 0.0

    def __post_init__(self) -> None:
        for term in ("k12", "k16", "k26"):
            value = finite(term, getattr(self, term))
            if value.ndim:
                raise ValueError(f"{term} must be one number, but has {value.size}")
            object.__setattr__(self, term, float(value))

    @property
    def _matrix(self) -> Floats:
        upper = np.array([[1, self.k12, self.k16], [0, 1, self.k26], [0, 0, 1]])
        return (upper + upper.T) / 2

    @property
    def eigenvalues(self) -> Floats:
        """Of the form in normalised stresses, ascending. All are positive if it is closed."""
        return np.linalg.eigvalsh(self._matrix).astype(float)

    @property
    def is_open(self) -> bool:
        """Whether some stress states never fail: an eigenvalue is negative or zero."""
        values = self.eigenvalues
        return bool(values[0] <= _FLAT * values[-1])

    def index(
        self,
        sigma_1: ArrayLike,
        sigma_2: ArrayLike,
        sigma_6: ArrayLike | None = None,
        f1: ArrayLike | None = None,
        f2: ArrayLike | None = None,
        f6: ArrayLike | None = None,
        *,
        tau_12: ArrayLike | None = None,
    ) -> Any:
        """Compute the failure index. It grows with the square of the load.

        Parameters
        ----------
        sigma_1, sigma_2 : array_like
            Stresses in MPa along the fibres and across them.
        sigma_6 : array_like
            The shear stress, if it is given by position. Its keyword is `tau_12`.
        f1, f2, f6 : array_like
            The strengths in MPa for σ1, σ2 and τ12. All three are needed, and may be inf.
        tau_12 : array_like
            The shear stress in MPa.

        Returns
        -------
        float or numpy.ndarray
            1 at failure.

        Examples
        --------
        >>> from fatiguelib.composites import QuadraticCriterion
        >>> QuadraticCriterion("no cross terms").index(0, 0, tau_12=20, f1=100, f2=100, f6=40)
        0.25
        """
        if tau_12 is None:
            shear_name, shear = "sigma_6", sigma_6
        elif sigma_6 is None:
            shear_name, shear = "tau_12", tau_12
        else:
            raise TypeError("tau_12 and sigma_6 are the same shear stress: give only one")
        if shear is None or f1 is None or f2 is None or f6 is None:
            raise TypeError("index needs sigma_1, sigma_2, tau_12 and the strengths f1, f2 and f6")
        s1 = finite("sigma_1", sigma_1) / positive("f1", f1, infinite=True)
        s2 = finite("sigma_2", sigma_2) / positive("f2", f2, infinite=True)
        s6 = finite(shear_name, shear) / positive("f6", f6, infinite=True)
        cross = self.k12 * s1 * s2 + self.k16 * s1 * s6 + self.k26 * s2 * s6
        return scalar_or_array(s1**2 + s2**2 + s6**2 + cross)

    def envelope(
        self,
        f1: float = 1.0,
        f2: float = 1.0,
        f6: float = 1.0,
        *,
        plane: Plane = (1, 2),
        points: int = 361,
    ) -> tuple[Floats, Floats]:
        """Compute the failure envelope in a plane of stress through the origin.

        Parameters
        ----------
        f1, f2, f6 : float, default 1
            The strengths in MPa for σ1, σ2 and τ12. Without them, stresses are normalised.
        plane : pair, default (1, 2)
            Each axis is 1 (σ1), 2 (σ2), 6 (τ12) or a direction (σ1, σ2, τ12). So a 45° tube's plane
            of bending and torsion is `(ply_stresses(1, 0, 0, 45), ply_stresses(0, 0, 1, 45))`.
        points : int, default 361
            The number of points along the curve.

        Returns
        -------
        x, y : numpy.ndarray
            Coordinates in the unit of the strengths. An open curve has two branches with a NaN
            between them, and reaches 20 times the strengths.

        Examples
        --------
        >>> from fatiguelib.composites import QuadraticCriterion
        >>> x, y = QuadraticCriterion("no cross terms").envelope(100, 50, 40)
        >>> round(x.max()), round(y.max())
        (100, 50)
        """
        strengths = np.array([positive("f1", f1), positive("f2", f2), positive("f6", f6)])
        directions = plane_directions(plane) / strengths
        lengths = np.linalg.norm(directions, axis=1, keepdims=True)
        unit = directions / lengths
        (low, high), axes = np.linalg.eigh(unit @ self._matrix @ unit.T)
        if high <= _FLAT:
            return np.empty(0), np.empty(0)  # nothing in this plane ever fails
        if low > _FLAT * high:  # an ellipse
            turn = np.linspace(0, 2 * np.pi, points)
            curve = np.array([np.cos(turn) / np.sqrt(low), np.sin(turn) / np.sqrt(high)])
        else:  # a hyperbola, or two parallel lines
            along = np.sinh(np.linspace(-1, 1, points // 2) * np.arcsinh(_OPEN_REACH))
            branch = np.array([along, np.sqrt((1 - low * along**2) / high)])
            curve = np.hstack([branch, np.full((2, 1), np.nan), -branch])
        x, y = axes @ curve / lengths
        return x, y

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the criterion.

        Returns
        -------
        pandas.DataFrame
            One row: the cross terms, the least eigenvalue, and whether the envelope is open.

        Examples
        --------
        >>> from fatiguelib.composites import QuadraticCriterion
        >>> QuadraticCriterion("steep", k12=-2.5).to_frame()["open"].tolist()
        [True]
        """
        import pandas as pd

        row = {"k12": self.k12, "k16": self.k16, "k26": self.k26}
        row["least eigenvalue"] = self.eigenvalues[0]
        return pd.DataFrame({**row, "open": self.is_open}, index=[self.name])
