"""Elhadary, Abouelwafa, Hamdy and Awad (2007): woven tubes in bending and torsion.

A/B is the bending stress over the torsional stress. The weave has the same strength F1 along
both fibre directions, and F6 in shear. Stresses are in MPa, lengths in mm and moments in N mm.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Floats,
    finite,
    floats,
    non_negative,
    one_of,
    positive,
    require,
    scalar_or_array,
)
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites import QuadraticCriterion, ply_stresses

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "CLASSICAL",
    "GoodmanFit",
    "KFit",
    "KLaw",
    "Reading",
    "classical",
    "fit_goodman",
    "fit_strengths",
    "local_stresses",
    "relative_damage",
    "tube_stresses",
]

# The paper's own reductions. Its Hill and Tsai-Wu are not the textbook criteria of those names.
_CROSS_TERMS = {"Hill": -2, "Tsai-Hahn": -1, "Tsai-Wu": 2, "Norris-McKinnon": 0}
CLASSICAL = (*_CROSS_TERMS, "Cowin")
_TESTED = {"A/B": (0.5, 2.0), "R": (-1.0, 0.0)}
_FEATURES = ("constant", "a_over_b", "a_over_b_squared", "ratio")


def tube_stresses(
    moment: ArrayLike, torque: ArrayLike, outer: float, inner: float
) -> tuple[Any, Any]:
    """Compute the stresses σx = M r/I and τxy = T r/J at the surface of a tube (section 2.3).

    Parameters
    ----------
    moment, torque : array_like
        Bending moment and torque, N mm.
    outer, inner : float
        Diameters, mm.

    Returns
    -------
    bending, torsion : float or ndarray
        σx and τxy, MPa.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import tube_stresses
    >>> [round(stress, 1) for stress in tube_stresses(20e3, 40e3, outer=22, inner=20)]
    [60.4, 60.4]
    """
    require("inner", inner, non_negative("inner", inner) < positive("outer", outer), "below outer")
    section = math.pi * (outer**4 - inner**4) / 64 / (outer / 2)
    bending, torsion = finite("moment", moment) / section, finite("torque", torque) / (2 * section)
    return scalar_or_array(bending), scalar_or_array(torsion)


def local_stresses(bending: ArrayLike, a_over_b: ArrayLike, angle: ArrayLike) -> Floats:
    """Transform a tube's stresses to the axes of the weave, with the signs of section 2.3.

    Parameters
    ----------
    bending : array_like
        Bending stress, MPa.
    a_over_b : array_like
        Bending over torsional stress. It is infinite in pure bending.
    angle : array_like
        Angle between the weave and the axis of the tube, degrees.

    Returns
    -------
    ndarray
        The rows σ1, σ2 and σ6, MPa.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import local_stresses
    >>> local_stresses(20, a_over_b=1, angle=45).round(6).tolist()
    [30.0, -10.0, -10.0]
    """
    torsion = finite("bending", bending) / positive("a_over_b", a_over_b, infinite=True)
    return np.array(ply_stresses(bending, 0, torsion, angle))


@dataclass(frozen=True)
class Reading:
    """Choose which stresses of a load cycle enter a failure criterion.

    The paper does not state this choice. ``Reading("goodman", "positive")`` fits its numbers
    best. We selected that reading after we had compared the fits of all six.

    Parameters
    ----------
    measure : {"amplitude", "maximum", "goodman"}
        Which stress of a cycle is used:

        - "amplitude": the stress amplitude σa. The mean stress σm is ignored.
        - "maximum": the maximum stress.
        - "goodman": the equivalent fully reversed amplitude σa/(1 − σm/Su), by Goodman's
          mean stress correction. The methods then need the static strength Su.
    shear_sign : {"positive", "printed"}
        Whether σ6 enters as an absolute value, or with the sign of section 2.3, which is negative
        for a [±45] tube. The sign matters only in the K criterion.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import Reading
    >>> Reading("maximum", "printed").stresses(20, 20, ratio=0, angle=45).round(6).tolist()
    [30.0, -10.0, -10.0]
    """

    measure: str
    shear_sign: str

    def __post_init__(self) -> None:
        one_of("measure", self.measure, ("amplitude", "maximum", "goodman"))
        one_of("shear_sign", self.shear_sign, ("positive", "printed"))

    def stresses(
        self,
        bending: ArrayLike,
        torsion: ArrayLike,
        ratio: ArrayLike,
        angle: ArrayLike,
        *,
        static_strength: ArrayLike | None = None,
    ) -> Floats:
        """Compute the stresses that enter a criterion, in the axes of the weave.

        Parameters
        ----------
        bending, torsion : array_like
            Maximum stresses of a cycle in which both act in phase, MPa.
        ratio : array_like
            Stress ratio R, below 1.
        angle : array_like
            Angle between the weave and the axis of the tube, degrees.
        static_strength : array_like, optional
            Su, for the measure "goodman" only: the bending stress at which the tube breaks under
            a static load with the same A/B, MPa.

        Returns
        -------
        ndarray
            The rows σ1, σ2 and σ6, MPa.

        Notes
        -----
        Bending and torsion are in phase, so Goodman's correction scales both by one factor. The
        factor comes from the absolute mean bending stress, as in the paper's Figures 14 and 15.
        Pure torsion with a mean stress therefore cannot be corrected, and is refused.

        Examples
        --------
        >>> from fatiguelib.papers.elhadary2007 import Reading
        >>> Reading("amplitude", "positive").stresses(20, 20, 0, 45).round(6).tolist()
        [15.0, -5.0, 5.0]
        >>> goodman = Reading("goodman", "positive")
        >>> goodman.stresses(20, 20, 0, 45, static_strength=20).round(6).tolist()
        [30.0, -10.0, 10.0]
        """
        share, mean_per_mpa = self._shares(ratio, static_strength)
        sigma_x, tau_xy = finite("bending", bending), finite("torsion", torsion)
        if np.any((mean_per_mpa > 0) & (sigma_x == 0) & (tau_xy != 0)):
            raise ValueError(
                "Goodman's correction uses the mean bending stress, so it cannot correct pure "
                'torsion. Use ratio=-1, or the measure "amplitude".'
            )
        mean_share = mean_per_mpa * np.abs(sigma_x)
        if np.any(mean_share >= 1):
            raise ValueError(
                "static_strength must be above the mean bending stress, but a mean stress is "
                f"{np.max(mean_share):.3g} times the static strength."
            )
        factor = share / (1 - mean_share)
        sigma_1, sigma_2, tau_12 = ply_stresses(factor * sigma_x, 0, factor * tau_xy, angle)
        if self.shear_sign == "positive":
            tau_12 = np.abs(tau_12)
        return np.array([sigma_1, sigma_2, tau_12])

    def maximum_stress(
        self, stress: ArrayLike, ratio: ArrayLike, *, static_strength: ArrayLike | None = None
    ) -> Any:
        """Convert a bending stress in this reading's measure back to the maximum of the cycle.

        Parameters
        ----------
        stress : array_like
            Bending stress as it enters a criterion, MPa. It may be infinite.
        ratio : array_like
            Stress ratio R, below 1.
        static_strength : array_like, optional
            Su, MPa, for the measure "goodman" only: see `stresses`.

        Returns
        -------
        float or ndarray
            The maximum bending stress, MPa. Goodman's line limits the mean stress to Su, so the
            maximum can be above Su.

        Examples
        --------
        >>> from fatiguelib.papers.elhadary2007 import Reading
        >>> Reading("goodman", "positive").maximum_stress(25, ratio=0, static_strength=100)
        40.0
        """
        share, mean_per_mpa = self._shares(ratio, static_strength)
        inverse = share / positive("stress", stress, infinite=True) + mean_per_mpa
        with np.errstate(divide="ignore"):
            return scalar_or_array(1 / inverse)

    def _shares(self, ratio: ArrayLike, static_strength: ArrayLike | None) -> tuple[Floats, Floats]:
        """The stress before any correction, and σm/Su, both for a maximum stress of 1 MPa."""
        r = finite("ratio", ratio)
        require("ratio", r, r < 1, "below 1")
        share = np.ones_like(r) if self.measure == "maximum" else (1 - r) / 2
        if self.measure != "goodman":
            if static_strength is not None:
                raise ValueError(
                    f'static_strength is used only by the measure "goodman", not "{self.measure}".'
                )
            return share, np.zeros_like(r)
        if static_strength is None:
            raise ValueError('The measure "goodman" needs static_strength, in MPa.')
        strength = positive("static_strength", static_strength, infinite=True)
        return share, np.abs(1 + r) / 2 / strength


def classical(name: str, f1: float, f6: float) -> QuadraticCriterion:
    """Build a classical quadratic failure criterion, in the form that section 4.3 gives.

    Parameters
    ----------
    name : str
        One of `CLASSICAL`. "Hill" and "Tsai-Wu" are the paper's own forms, and differ from the
        textbook criteria with those names.
    f1, f6 : float
        Strengths along the fibres and in shear, MPa. Only Cowin's cross term depends on them.

    Returns
    -------
    QuadraticCriterion
        With the one cross term `k12`.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import classical
    >>> classical("Cowin", f1=200, f6=100).k12
    -2.0
    """
    return QuadraticCriterion(name, k12=float(_classical_term(name, f1, f6)))


def _classical_term(name: str, f1: ArrayLike, f6: ArrayLike) -> float | Floats:
    one_of("name", name, CLASSICAL)
    cowin = 2 - (positive("f1", f1) / positive("f6", f6)) ** 2
    return _CROSS_TERMS.get(name, cowin)


@dataclass(frozen=True, eq=False)
class KLaw(Tabular):
    """Describe how the interaction coefficients K1, K2 and K3 depend on A/B and R.

    They weigh the cross terms of s1² + s2² + s6² + K1 s1 s2 + K2 s1 s6 + K3 s2 s6, with s = σ/F.
    The last two terms change sign with the shear stress. The coefficients therefore hold only for
    the `Reading` with which they were fitted.

    Parameters
    ----------
    coefficients : array_like
        A row for each of K1, K2 and K3, with its factors of 1, A/B, (A/B)² and R.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import KLaw
    >>> from fatiguelib.files import read_bundled
    >>> law = KLaw(read_bundled("elhadary2007/k_laws.csv").set_index("term"))
    >>> round(law.criterion(a_over_b=1, ratio=-0.75).k12, 3)
    0.622
    """

    coefficients: ArrayLike

    def __post_init__(self) -> None:
        if (shape := finite("coefficients", self.coefficients).shape) != (3, 4):
            raise ValueError(f"coefficients must have 3 rows and 4 columns, but has shape {shape}")

    def criterion(self, a_over_b: float, ratio: float, *, warn: bool = True) -> QuadraticCriterion:
        """Build the K criterion for one A/B and one stress ratio.

        Parameters
        ----------
        a_over_b : float
            Bending over torsional stress.
        ratio : float
            Stress ratio R.
        warn : bool, optional
            Whether to warn of each of the `flags`.

        Returns
        -------
        QuadraticCriterion
            With K1, K2 and K3 as `k12`, `k16` and `k26`.

        Examples
        --------
        >>> from fatiguelib.papers.elhadary2007 import KLaw
        >>> law = KLaw([[1, 0, 0, 4], [0, 0, 0, 0], [0, 0, 0, 0]])  # K1 = 1 + 4 R
        >>> law.criterion(a_over_b=1, ratio=-0.5).k12
        -1.0
        """
        for flag in self.flags(a_over_b, ratio) if warn else ():
            warnings.warn(flag, stacklevel=2)
        return QuadraticCriterion("K criterion", *_k_terms(self, a_over_b, ratio))

    def flags(self, a_over_b: float, ratio: float) -> list[str]:
        """List cautions: an A/B or R outside the tested range, or an open failure envelope.

        Parameters
        ----------
        a_over_b : float
            Bending over torsional stress.
        ratio : float
            Stress ratio R.

        Returns
        -------
        list of str
            A sentence for each caution.

        Examples
        --------
        >>> from fatiguelib.papers.elhadary2007 import KLaw
        >>> law = KLaw([[1, 0, 0, 4], [0, 0, 0, 0], [0, 0, 0, 0]])  # K1 = 1 + 4 R
        >>> law.flags(a_over_b=1, ratio=-1)
        ['The envelope is open: some stress states never fail.']
        """
        found = []
        for name, value in (("A/B", a_over_b), ("R", ratio)):
            low, high = _TESTED[name]
            if not low <= value <= high:
                found.append(f"{name} = {value:g} is outside the tested {low:g} to {high:g}.")
        if self.criterion(a_over_b, ratio, warn=False).is_open:
            found.append("The envelope is open: some stress states never fail.")
        return found

    @classmethod
    def fit(cls, normalised: ArrayLike, a_over_b: ArrayLike, ratio: ArrayLike) -> KFit:
        """Fit the ten constants by least squares, so that failures have a relative damage near 1.

        Where the failures leave constants undetermined, the least-squares solution of least norm
        is taken.

        Parameters
        ----------
        normalised : array_like
            The rows σ1/F1, σ2/F2 and σ6/F6, with a column for each failure.
        a_over_b, ratio : array_like
            Bending over torsional stress, and the stress ratio R, of each failure.

        Returns
        -------
        KFit
            The law, and how many of its constants the failures determine.

        Examples
        --------
        >>> from fatiguelib.papers.elhadary2007 import KLaw
        >>> KLaw.fit([[0.5, 0.6], [0, 0], [0.5, 0.4]], a_over_b=2, ratio=[-1, 0]).determined
        2
        """
        s1, s2, s6 = finite("normalised", normalised)
        a_over_b, ratio = floats("a_over_b", a_over_b), floats("ratio", ratio)
        features = _features(*np.broadcast_arrays(a_over_b, ratio, s1)[:2])
        used = np.ones((3, 4), dtype=bool)
        used[[0, 2], 2] = False  # only K2 has a term in (A/B)²
        design = (np.array([s1 * s2, s1 * s6, s2 * s6])[:, None] * features)[used].T
        solution, _, rank, _ = np.linalg.lstsq(design, 1 - s1**2 - s2**2 - s6**2, rcond=1e-9)
        coefficients = np.zeros((3, 4))
        coefficients[used] = solution
        return KFit(cls(coefficients), int(rank), int(used.sum()))

    def to_frame(self) -> pd.DataFrame:
        """Return the coefficients as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each of K1, K2 and K3.

        Examples
        --------
        >>> from fatiguelib.papers.elhadary2007 import KLaw
        >>> law = KLaw([[1, 0, 0, 4], [0, 0, 0, 0], [0, 0, 0, 0]])  # K1 = 1 + 4 R
        >>> law.to_frame().loc["K1"].tolist()
        [1, 0, 0, 4]
        """
        import pandas as pd

        return pd.DataFrame(np.asarray(self.coefficients), ["K1", "K2", "K3"], _FEATURES)


class KFit(NamedTuple):
    """Hold the result of `KLaw.fit`.

    Parameters
    ----------
    law : KLaw
        The refitted law.
    determined : int
        How many independent combinations of the constants the data fix.
    constants : int
        How many constants the law has.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import KLaw
    >>> fit = KLaw.fit([[0.5], [0], [0.5]], a_over_b=2, ratio=-1)
    >>> fit.determined, fit.constants
    (1, 10)
    """

    law: KLaw
    determined: int
    constants: int


def _features(a_over_b: ArrayLike, ratio: ArrayLike) -> Floats:
    load, r = non_negative("a_over_b", a_over_b), finite("ratio", ratio)
    require("ratio", r, r != 1, "other than 1, which is a static load")
    return np.array([np.ones_like(load), load, load**2, r])


def _k_terms(law: KLaw, a_over_b: ArrayLike, ratio: ArrayLike) -> Floats:
    features = _features(*np.broadcast_arrays(a_over_b, ratio))
    return np.tensordot(np.asarray(law.coefficients, dtype=float), features, axes=1)


def relative_damage(
    criterion: str | KLaw,
    stresses: ArrayLike,
    f1: ArrayLike,
    f6: ArrayLike,
    *,
    a_over_b: ArrayLike,
    ratio: ArrayLike,
) -> Any:
    """Compute the relative damage (the failure index) of many load cases at once.

    The relative damage is the left-hand side of the criterion, which predicts failure at 1. This
    function gives no warnings. `KLaw.flags` says whether a case is outside the tested range.

    Parameters
    ----------
    criterion : str or KLaw
        One of `CLASSICAL`, or a law for K1, K2 and K3.
    stresses : array_like
        The rows σ1, σ2 and σ6, MPa, as `Reading.stresses` gives them.
    f1, f6 : array_like
        Fatigue strengths along the fibres and in shear, at the life of each case, MPa.
    a_over_b, ratio : array_like
        Bending over torsional stress, and the stress ratio R. Only a `KLaw` uses them.

    Returns
    -------
    float or ndarray
        The relative damage of each case.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import relative_damage
    >>> relative_damage("Hill", [100, 0, 25], f1=200, f6=50, a_over_b=4, ratio=-1)
    0.5
    """
    rows = finite("stresses", stresses)
    if rows.shape[:1] != (3,):
        raise ValueError(f"stresses must have the rows σ1, σ2 and σ6, but has shape {rows.shape}")
    along, shear = positive("f1", f1), positive("f6", f6)
    s1, s2, s6 = rows[0] / along, rows[1] / along, rows[2] / shear
    if isinstance(criterion, KLaw):
        k1, k2, k3 = _k_terms(criterion, a_over_b, ratio)
        cross = k1 * s1 * s2 + k2 * s1 * s6 + k3 * s2 * s6
    else:
        one_of("criterion", criterion, CLASSICAL)
        cross = _classical_term(criterion, along, shear) * s1 * s2
    return scalar_or_array(s1**2 + s2**2 + s6**2 + cross)


def fit_strengths(damage: Callable[[float, float], ArrayLike]) -> tuple[float, float]:
    """Fit the strengths F1 and F6, so that failures have a relative damage near 1.

    Parameters
    ----------
    damage : callable
        `damage(f1, f6)` gives the relative damage of each failure.

    Returns
    -------
    f1, f6 : float
        By least squares, MPa. A strength runs off towards infinity if the failures are fitted
        best without its terms. If the damages depend on one combination of the two alone, this is
        one of many pairs that fit equally well.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import fit_strengths
    >>> f1, f6 = fit_strengths(lambda f1, f6: [(200 / f1) ** 2, (60 / f6) ** 2])
    >>> round(f1), round(f6)
    (200, 60)
    """
    from scipy.optimize import least_squares

    fit = least_squares(
        lambda logs: floats("damage", damage(*np.exp(logs))) - 1,
        np.log([100, 100]),
        xtol=1e-14,
        ftol=1e-14,
        gtol=1e-14,
    )
    f1, f6 = np.exp(fit.x)
    return float(f1), float(f6)


class GoodmanFit(NamedTuple):
    """Hold the result of `fit_goodman`.

    Parameters
    ----------
    strength : float
        The static strength Su at which all lines end, MPa.
    reversed_strengths : ndarray
        The amplitude Sf at zero mean, for each life, MPa.
    errors : ndarray
        The relative error in stress of the line at each point, at that point's stress ratio.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import fit_goodman
    >>> fit_goodman([[0, 50]], [[40, 30]]).reversed_strengths.round(6).tolist()
    [40.0]
    """

    strength: float
    reversed_strengths: Floats
    errors: Floats


def fit_goodman(mean: ArrayLike, amplitude: ArrayLike, strength: float | None = None) -> GoodmanFit:
    """Fit Goodman's lines σm/Su + σa/Sf = 1 for several lives, through one static strength Su.

    The equation is linear in 1/Su and in each life's 1/Sf, so least squares solves it directly.

    Parameters
    ----------
    mean, amplitude : array_like
        Stresses at failure, MPa, with a row for each life and a column for each stress ratio.
    strength : float, optional
        Su, MPa, if it is known. Infinity stands for no effect of the mean. By default it is fitted.

    Returns
    -------
    GoodmanFit
        The lines, and how far each misses its points.

    Examples
    --------
    >>> from fatiguelib.papers.elhadary2007 import fit_goodman
    >>> round(fit_goodman([[0, 50], [0, 100]], [[40, 30], [20, 10]]).strength)
    200
    """
    means, amplitudes = non_negative("mean", mean), positive("amplitude", amplitude)
    if means.ndim != 2 or means.shape != amplitudes.shape or not means.size:
        raise ValueError(
            "mean and amplitude must be tables of one shape, with a row for each life, "
            f"but have shapes {means.shape} and {amplitudes.shape}"
        )
    if strength is None:
        strength = _common_strength(means, amplitudes)
    mean_share = means / positive("strength", strength, infinite=True)
    require("strength", np.asarray(strength), mean_share.max() < 1, "above every mean stress")
    reversed_strengths = (amplitudes**2).sum(axis=1) / (amplitudes * (1 - mean_share)).sum(axis=1)
    left_side = mean_share + amplitudes / reversed_strengths[:, None]
    return GoodmanFit(float(strength), reversed_strengths, 1 / left_side - 1)


def _common_strength(means: Floats, amplitudes: Floats) -> float:
    from scipy.linalg import block_diag

    design = np.column_stack([means.ravel(), block_diag(*amplitudes).T])
    inverses, _, rank, _ = np.linalg.lstsq(design, np.ones(means.size), rcond=None)
    if rank < design.shape[1] or inverses[0] <= 0:
        raise ValueError(
            "These points fix no static strength: that needs an amplitude that falls with the "
            "mean, over two stress ratios or more. Give strength yourself."
        )
    return float(1 / inverses[0])
