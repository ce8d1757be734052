"""Classical laminate theory: the stress in each ply from the loads on the laminate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, positive, require
from fatiguelib._base.history_record import require_unit
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites._layup import for_each_ply, parse_layup
from fatiguelib.composites._ply_stresses import ply_stresses

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-13  # a term this small beside the largest is zero but for rounding
_LOAD_NAMES = ("n_x", "n_y", "n_xy", "m_x", "m_y", "m_xy")


@dataclass(frozen=True)
class Elasticity(Tabular):
    """Hold the elastic constants of an orthotropic ply.

    Parameters
    ----------
    e1, e2, g12 : float
        The moduli in MPa: along the fibres, across them and in shear.
    nu12 : float
        The major Poisson's ratio, −ε2/ε1 under σ1 alone.

    Examples
    --------
    >>> from fatiguelib.composites import Elasticity
    >>> Elasticity(100_000, 10_000, 5_000, nu12=0).stiffness.diagonal()
    array([100000.,  10000.,   5000.])
    """

    e1: float
    e2: float
    g12: float
    nu12: float

    def __post_init__(self) -> None:
        for name in ("e1", "e2", "g12"):
            positive(name, getattr(self, name))
        limit, ratio = (self.e1 / self.e2) ** 0.5, finite("nu12", self.nu12)
        require("nu12", ratio, abs(ratio) < limit, f"smaller than √(e1/e2) = {limit:.3g}")

    @property
    def stiffness(self) -> Floats:
        """Q, which turns (ε1, ε2, γ12) into (σ1, σ2, τ12) in MPa."""
        coupling = -self.nu12 / self.e1
        compliance = [[1 / self.e1, coupling, 0], [coupling, 1 / self.e2, 0], [0, 0, 1 / self.g12]]
        return np.linalg.inv(compliance).astype(float)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the constants.

        Returns
        -------
        pandas.DataFrame
            A row for each.

        Examples
        --------
        >>> from fatiguelib.composites import Elasticity
        >>> Elasticity(100_000, 10_000, 5_000, 0.3).to_frame().index.tolist()
        ['E1 (MPa)', 'E2 (MPa)', 'G12 (MPa)', 'ν12']
        """
        import pandas as pd

        names = ["E1 (MPa)", "E2 (MPa)", "G12 (MPa)", "ν12"]
        return pd.DataFrame({"value": [self.e1, self.e2, self.g12, self.nu12]}, index=names)


@dataclass(frozen=True, eq=False)
class Laminate(Tabular):
    """Model a stack of plies by classical laminate theory (CLT).

    The plies are linear elastic, in plane stress, and perfectly bonded.

    Parameters
    ----------
    layup : str or sequence of float
        A code such as "[0/±45/90]s", or the angles in degrees from the bottom ply up.
    elasticity : Elasticity or sequence of Elasticity
        One for all plies, or one for each.
    ply_thickness : float or sequence of float
        In mm: one number, or one for each ply.
    flat : bool, default False
        An unsymmetric laminate bends under in-plane load, unless it is held flat, as the wall of a
        tube nearly is.

    Examples
    --------
    >>> from fatiguelib.composites import Elasticity, Laminate
    >>> laminate = Laminate("[0/90]s", Elasticity(138_000, 8_700, 5_000, 0.28), 0.125)
    >>> laminate.stresses(n_x=100)[1, 0].round(1)  # the first 90° ply, at its bottom
    array([-5.9, 23.5,  0. ])
    """

    layup: str | Sequence[float]
    elasticity: Elasticity | Sequence[Elasticity]
    ply_thickness: float | Sequence[float]
    _: KW_ONLY
    flat: bool = False

    def __post_init__(self) -> None:
        if self.angles.ndim != 1 or not self.angles.size:
            raise ValueError(f"layup must be a code or a list of angles, but is {self.layup!r}")
        shape = positive("ply_thickness", self.ply_thickness).shape
        if shape not in ((), self.angles.shape):
            raise ValueError(
                f"ply_thickness must be one number or {self.angles.size}, one for each ply, "
                f"but is {self.ply_thickness!r}"
            )
        for_each_ply("elasticity", self.elasticity, Elasticity, self.angles.size)

    @cached_property
    def angles(self) -> Floats:
        """Of the plies in degrees, from the bottom up."""
        if isinstance(self.layup, str):
            return finite("layup", parse_layup(self.layup))
        return finite("layup", self.layup)

    @cached_property
    def heights(self) -> Floats:
        """The plies' faces in mm above the mid-plane, from the bottom up."""
        tops = np.cumsum(np.broadcast_to(self.ply_thickness, self.angles.shape), dtype=float)
        return np.concatenate([[0], tops]) - tops[-1] / 2

    @property
    def thickness(self) -> float:
        """Of the whole laminate, in mm."""
        return float(2 * self.heights[-1])

    @cached_property
    def abd(self) -> Floats:
        """The 6×6 stiffness [[A, B], [B, D]], in N/mm, N and N·mm."""
        back = self._rotations(-self.angles)
        rotated = back @ self._stiffnesses @ back.transpose(0, 2, 1)
        a = np.tensordot(np.diff(self.heights), rotated, 1)
        b = np.tensordot(np.diff(self.heights**2) / 2, rotated, 1)
        d = np.tensordot(np.diff(self.heights**3) / 3, rotated, 1)
        noise = _ROUNDING * np.abs(a).max() * self.thickness
        b = np.where(np.abs(b) < noise, 0.0, b)  # so that a symmetric laminate stays exactly flat
        return np.block([[a, b], [b, d]])

    @property
    def is_coupled(self) -> bool:
        """Whether stretching and bending are coupled (B ≠ 0), as in most unsymmetric lay-ups."""
        return bool(self.abd[:3, 3:].any())

    def strains(
        self,
        n_x: ArrayLike = 0.0,
        n_y: ArrayLike = 0.0,
        n_xy: ArrayLike = 0.0,
        m_x: ArrayLike = 0.0,
        m_y: ArrayLike = 0.0,
        m_xy: ArrayLike = 0.0,
    ) -> Floats:
        """Compute the strains and the curvatures of the mid-plane.

        Parameters
        ----------
        n_x, n_y, n_xy : array_like, default 0
            Forces per width, in N/mm. All six loads broadcast.
        m_x, m_y, m_xy : array_like, default 0
            Moments per width, in N.

        Returns
        -------
        numpy.ndarray
            Along the first axis εx, εy, γxy and the three curvatures in 1/mm. The other axes are
            those of the loads.

        Examples
        --------
        >>> from fatiguelib.composites import Elasticity, Laminate
        >>> laminate = Laminate("[0]4", Elasticity(100_000, 10_000, 5_000, 0.3), 0.25)
        >>> laminate.strains(n_x=100)[:2]
        array([ 0.001 , -0.0003])
        """
        return np.tensordot(self._compliance, self._loads(n_x, n_y, n_xy, m_x, m_y, m_xy), 1)

    def stresses(
        self,
        n_x: ArrayLike = 0.0,
        n_y: ArrayLike = 0.0,
        n_xy: ArrayLike = 0.0,
        m_x: ArrayLike = 0.0,
        m_y: ArrayLike = 0.0,
        m_xy: ArrayLike = 0.0,
    ) -> Floats:
        """Compute the stresses in each ply, in the ply's own axes.

        Parameters
        ----------
        n_x, n_y, n_xy : array_like, default 0
            Forces per width, in N/mm. All six loads broadcast.
        m_x, m_y, m_xy : array_like, default 0
            Moments per width, in N.

        Returns
        -------
        numpy.ndarray
            In MPa. The axes are the ply, its face (bottom, top), the component (σ1, σ2, τ12), and
            then those of the loads.

        Examples
        --------
        >>> from fatiguelib.composites import Elasticity, Laminate
        >>> laminate = Laminate("[0]4", Elasticity(100_000, 10_000, 5_000, 0.3), 0.25)
        >>> laminate.stresses(n_x=100)[0, 0]
        array([100.,   0.,   0.])
        """
        return np.tensordot(self._influence, self._loads(n_x, n_y, n_xy, m_x, m_y, m_xy), 1)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the plies.

        Returns
        -------
        pandas.DataFrame
            A row per ply, from 1 at the bottom: its angle, and the heights of its faces in mm.

        Examples
        --------
        >>> from fatiguelib.composites import Elasticity, Laminate
        >>> laminate = Laminate("[0]4", Elasticity(100_000, 10_000, 5_000, 0.3), 0.25)
        >>> laminate.to_frame()["top (mm)"].tolist()
        [-0.25, 0.0, 0.25, 0.5]
        """
        import pandas as pd

        columns = {"angle (°)": self.angles, "bottom (mm)": self.heights[:-1]}
        columns["top (mm)"] = self.heights[1:]
        return pd.DataFrame(columns, index=pd.RangeIndex(1, self.angles.size + 1, name="ply"))

    @cached_property
    def _elasticities(self) -> list[Elasticity]:
        return for_each_ply("elasticity", self.elasticity, Elasticity, self.angles.size)

    @cached_property
    def _stiffnesses(self) -> Floats:
        return np.array([elasticity.stiffness for elasticity in self._elasticities])

    @cached_property
    def _compliance(self) -> Floats:
        if not self.flat:
            return np.linalg.inv(self.abd).astype(float)
        compliance = np.zeros((6, 6))
        compliance[:3, :3] = np.linalg.inv(self.abd[:3, :3])
        return compliance

    @cached_property
    def _influence(self) -> Floats:
        """Ply stresses for a unit of each of the six loads: axes ply, face, component, load."""
        faces = np.column_stack([self.heights[:-1], self.heights[1:]])
        strains = self._compliance[:3] + faces[..., None, None] * self._compliance[3:]
        # Engineering strains turn with the transpose of the stresses' inverse rotation.
        to_ply = self._rotations(-self.angles).transpose(0, 2, 1)
        influence = (self._stiffnesses @ to_ply)[:, None] @ strains
        noise = _ROUNDING * np.abs(influence).max(axis=(0, 1, 2))
        return np.where(np.abs(influence) <= noise, 0.0, influence)

    @staticmethod
    def _rotations(angles: Floats) -> Floats:
        """For each angle, the matrix that turns stresses into axes at that angle."""
        x, y, xy = np.eye(3)
        return np.stack(ply_stresses(x, y, xy, angles[:, None]), axis=1)

    def _loads(self, *loads: ArrayLike) -> Floats:
        units = ["N/mm", "kN/m"]
        if np.isclose(self.thickness, 1):
            units.append("MPa")
        for name, force in zip(_LOAD_NAMES[:3], loads, strict=False):
            require_unit(name, force, units, "read the file with read_loads, which converts it")
        arrays = {name: finite(name, load) for name, load in zip(_LOAD_NAMES, loads, strict=False)}
        try:
            stacked = np.array(np.broadcast_arrays(*arrays.values()))
        except ValueError:
            shapes = [f"{name} {array.shape}" for name, array in arrays.items() if array.ndim]
            raise ValueError(f"loads must be equally long, but are {', '.join(shapes)}") from None
        if self.flat and stacked[3:].any():
            raise ValueError("a laminate that is held flat takes no moments: use flat=False")
        return stacked
