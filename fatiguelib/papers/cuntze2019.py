"""Cuntze (2019): the formulas of the slides, and a test of his life prediction on laminates.

The concept itself is general, and lives in `fatiguelib.composites`. Stresses are in MPa and carry
their sign; strengths are positive.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import finite, positive, scalar_or_array
from fatiguelib.composites import (
    CuntzeCriterion,
    Lamina,
    LaminaStrength,
    mode_damage,
    ply_stresses,
)
from fatiguelib.papers._cuntze_life import ModeWiseLife
from fatiguelib.papers._cuntze_tests import (
    predict_spectrum_lives,
    predict_strengths,
    snl_laminate,
    stress_errors,
    summary_points,
)
from fatiguelib.strength import allow_extrapolation

__all__ = [
    "ModeWiseLife",
    "fit_off_axis",
    "kawai_peak",
    "mapping_as_printed",
    "maximum_from_psi",
    "minimum_from_psi",
    "minimum_from_psi_as_printed",
    "predict_spectrum_lives",
    "predict_strengths",
    "psi_compression_as_printed",
    "psi_compression_master",
    "psi_tension",
    "snl_laminate",
    "strength_by_damage",
    "strength_by_interaction",
    "stress_errors",
    "summary_points",
]


def mapping_as_printed(life: ArrayLike, strength: float, c1: float, c2: float, c3: float) -> Any:
    """Evaluate the S-N curve as our copy prints it: σmax = c1 + (R̄ − c1)/(log N/c3)^c2.

    It is infinite at N = 1, so an exponential was probably lost in copying.
    `fatiguelib.composites.CuntzeCurve` has it.

    Parameters
    ----------
    life : array_like
        Cycles to failure.
    strength : float
        Static strength R̄, MPa.
    c1 : float
        The limit at long lives, MPa.
    c2, c3 : float
        The shape, and the scale in decades of life.

    Returns
    -------
    float or ndarray
        The maximum stress, MPa.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import mapping_as_printed
    >>> mapping_as_printed([1, 1e8], 100, 20, 2, 4).tolist()
    [inf, 40.0]
    """
    with np.errstate(divide="ignore"):
        return scalar_or_array(c1 + (strength - c1) / (np.log10(positive("life", life)) / c3) ** c2)


def psi_tension(maximum: Any, ratio: float, strength: float) -> Any:
    """Compute Kawai's ratio in tension: Ψt = ½(1 − R)σmax / [R̄t − ½(1 + R)σmax].

    Parameters
    ----------
    maximum : float or ndarray
        The cycle's maximum stress, MPa.
    ratio : float
        The stress ratio R, minimum over maximum.
    strength : float
        Static tensile strength, MPa.

    Returns
    -------
    float or ndarray
        Ψt, which is 1 where the maximum is the strength.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import psi_tension
    >>> psi_tension(40, 0, 100)
    0.25
    """
    return 0.5 * (1 - ratio) * maximum / (strength - 0.5 * (1 + ratio) * maximum)


def psi_compression_as_printed(minimum: Any, ratio: float, strength: float) -> Any:
    """Evaluate Kawai's ratio as our copy prints it: Ψc = ½(1 − R)σmin / [R̄c − ½(1 + R)σmin].

    It equals σa/(R̄c + σm) only for the magnitude of σmin and the inverse of R.

    Parameters
    ----------
    minimum : float or ndarray
        The cycle's minimum stress, MPa; negative.
    ratio : float
        The stress ratio R, minimum over maximum.
    strength : float
        Static compressive strength, MPa; positive.

    Returns
    -------
    float or ndarray
        The formula's value.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import psi_compression_as_printed
    >>> psi_compression_as_printed(-50, 5, 100)
    0.4
    >>> round(psi_compression_as_printed(50, 1 / 5, 100), 4)  # the true Ψc, 20/70
    0.2857
    """
    return 0.5 * (1 - ratio) * minimum / (strength - 0.5 * (1 + ratio) * minimum)


def psi_compression_master(minimum: Any, ratio: float, strength: float) -> Any:
    """Compute Kawai's ratio in compression: Ψc = (1 − R)/(1 + R + 2 R̄c R/σmin).

    R may be infinite.

    Parameters
    ----------
    minimum : float or ndarray
        The cycle's minimum stress, MPa; negative.
    ratio : float
        The stress ratio R, minimum over maximum.
    strength : float
        Static compressive strength, MPa; positive.

    Returns
    -------
    float or ndarray
        Ψc, which is 1 where the minimum reaches the strength.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import psi_compression_master
    >>> round(psi_compression_master(-50, 5, 100), 4)
    0.2857
    """
    return (1 / ratio - 1) / (1 / ratio + 1 + 2 * strength / minimum)


def maximum_from_psi(psi: Any, ratio: float, strength: float) -> Any:
    """Predict the maximum stress in tension: σmax = 2 R̄t Ψ/(Ψ − R + RΨ + 1).

    Parameters
    ----------
    psi : float or ndarray
        Kawai's ratio Ψ, from 0 to 1.
    ratio : float
        The stress ratio R, minimum over maximum.
    strength : float
        Static tensile strength, MPa.

    Returns
    -------
    float or ndarray
        The maximum stress, MPa.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import maximum_from_psi
    >>> maximum_from_psi(0.25, 0, 100)
    40.0
    """
    return 2 * strength * psi / (psi - ratio + ratio * psi + 1)


def minimum_from_psi_as_printed(psi: Any, ratio: float, strength: float) -> Any:
    """Evaluate σmin = −2 R̄c Ψ/(Ψ + R + RΨ − 1) as our copy prints it, without a factor R.

    Parameters
    ----------
    psi : float or ndarray
        Kawai's ratio Ψ, from 0 to 1.
    ratio : float
        The stress ratio R, minimum over maximum.
    strength : float
        Static compressive strength, MPa; positive.

    Returns
    -------
    float or ndarray
        The formula's value in MPa, which is the cycle's maximum.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import minimum_from_psi_as_printed
    >>> minimum_from_psi_as_printed(1, 10, 100)
    -10.0
    """
    return -2 * strength * psi / (psi + ratio + ratio * psi - 1)


def minimum_from_psi(psi: Any, ratio: float, strength: float) -> Any:
    """Predict the minimum stress in compression: σmin = −2 R̄c Ψ R/(Ψ + R + RΨ − 1).

    It follows from Ψc = σa/(R̄c + σm). R may be infinite.

    Parameters
    ----------
    psi : float or ndarray
        Kawai's ratio Ψ, from 0 to 1.
    ratio : float
        The stress ratio R, minimum over maximum.
    strength : float
        Static compressive strength, MPa; positive.

    Returns
    -------
    float or ndarray
        The minimum stress, MPa; negative.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import minimum_from_psi
    >>> minimum_from_psi(1, 10, 100)
    -100.0
    """
    return -2 * strength * psi / (psi + 1 + (psi - 1) / ratio)


def kawai_peak(master_peak: Any, master_ratio: float, ratio: float, strength: float) -> Any:
    """Predict the peak stress at another stress ratio and the same life, by Kawai's ratio Ψ.

    Parameters
    ----------
    master_peak : float or ndarray
        Magnitude of the master curve's peak stress, MPa.
    master_ratio, ratio : float
        R of the master curve, and of the curve wanted. Both are below 1 for a tensile mode.
        For a compressive one they are above 1, or infinite with either sign.
    strength : float
        The mode's static strength, MPa; positive.

    Returns
    -------
    float or ndarray
        Magnitude of the peak stress at `ratio`, MPa.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import kawai_peak
    >>> kawai_peak(40, 0, -1, 100)
    25.0
    """
    if _is_compressive(master_ratio) != _is_compressive(ratio):
        raise ValueError(
            f"master_ratio {master_ratio:g} and ratio {ratio:g} belong to different modes: "
            "give a master curve in tension for R < 1, and one in compression for R > 1"
        )
    if _is_compressive(ratio):
        psi = psi_compression_master(-master_peak, master_ratio, strength)
        return -minimum_from_psi(psi, ratio, strength)
    psi = psi_tension(master_peak, master_ratio, strength)
    return maximum_from_psi(psi, ratio, strength)


def _is_compressive(ratio: float) -> bool:
    return ratio > 1 or ratio == -np.inf


def fit_off_axis(
    criterion: CuntzeCriterion, angle: ArrayLike, strength: ArrayLike, *, fit_shear: bool = False
) -> CuntzeCriterion:
    """Fit μ⊥∥ and m to static off-axis strengths, by least squares in logarithms.

    Parameters
    ----------
    criterion : CuntzeCriterion
        It gives the five strengths and the forms of the modes.
    angle : array_like
        Between each coupon's load and its fibres, degrees.
    strength : array_like
        Each coupon's strength, MPa; negative in compression.
    fit_shear : bool, default False
        Whether to fit the shear strength too. The fitted m depends strongly on that strength.

    Returns
    -------
    CuntzeCriterion
        A copy with the fitted constants.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import fit_off_axis
    >>> from fatiguelib.laminae import read_lamina
    >>> criterion = read_lamina("as4_peek").criterion
    >>> fitted = fit_off_axis(criterion, [30, 45, 30, 45], [221, 151, -275, -228])
    >>> round(fitted.interaction, 1)
    1.9
    """
    from scipy.optimize import least_squares

    stresses = ply_stresses(finite("strength", strength), 0, 0, angle)

    def fitted(constants: Any) -> CuntzeCriterion:
        shear = constants[2] if fit_shear else criterion.strength.shear
        return replace(
            criterion,
            strength=replace(criterion.strength, shear=shear),
            friction_parallel=constants[0],
            interaction=constants[1],
        )

    free = 3 if fit_shear else 2
    found = least_squares(
        lambda constants: np.log(fitted(constants).reserve_factor(*stresses)),
        [0.2, 2.5, criterion.strength.shear][:free],
        bounds=([0, 1, 0][:free], [0.99, 20, np.inf][:free]),
        diff_step=1e-5,  # well above the noise of the root search inside
    )
    return fitted(found.x.tolist())


def strength_by_damage(lamina: Lamina, angle: float, cycle: ArrayLike, life: float) -> float:
    """Predict the fatigue strength of an off-axis coupon from the sum of the modes' damages.

    Parameters
    ----------
    lamina : Lamina
        The ply, with its master curves.
    angle : float
        Between the load and the fibres, degrees.
    cycle : array_like
        The two extremes for a unit strength: [0, 1] for R = 0, or [1, −1] for R = −1.
    life : float
        Cycles to failure.

    Returns
    -------
    float
        The factor on `cycle`, MPa; at most the static strength.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import strength_by_damage
    >>> from fatiguelib.laminae import read_lamina
    >>> print(f"{strength_by_damage(read_lamina('as4_peek'), 90, [0, 1], 1e6):.1f}")
    38.0
    """
    from scipy.optimize import brentq

    unit = np.array(ply_stresses(cycle, 0, 0, angle))

    static = lamina.criterion.reserve_factor(*unit).min()

    @cache
    def excess(log_share: float) -> float:
        peak = static * np.exp(log_share)
        return np.log(life * mode_damage(lamina, *peak * unit, split=True).total)

    if excess(0.0) < 0:
        return static
    return float(static * np.exp(brentq(excess, np.log(0.01), 0.0, xtol=1e-8)))


def strength_by_interaction(lamina: Lamina, angle: float, cycle: ArrayLike, life: float) -> float:
    """Predict the fatigue strength of an off-axis coupon by the static criterion.

    Each mode's static strength is replaced by its pulsating strength at `life`.

    Parameters
    ----------
    lamina : Lamina
        The ply, with its master curves.
    angle : float
        Between the load and the fibres, degrees.
    cycle : array_like
        The two extremes for a unit strength: [0, 1] for R = 0, or [0, −1] for R = ∞.
    life : float
        Cycles to failure.

    Returns
    -------
    float
        The factor on `cycle`, MPa.

    Examples
    --------
    >>> from fatiguelib.papers.cuntze2019 import strength_by_interaction
    >>> from fatiguelib.laminae import read_lamina
    >>> print(f"{strength_by_interaction(read_lamina('as4_peek'), 90, [0, 1], 1e6):.1f}")
    38.0
    """
    fibre, across = lamina.diagram("fibre"), lamina.diagram("transverse")
    shear = lamina.diagram("shear")
    modes = [(fibre, 0), (fibre, np.inf), (across, 0), (across, np.inf), (shear, 0)]
    with allow_extrapolation():
        strength = LaminaStrength(*(2 * haigh.amplitude_at_ratio(r, life) for haigh, r in modes))
    criterion = replace(lamina.criterion, strength=strength)
    return criterion.reserve_factor(*ply_stresses(cycle, 0, 0, angle)).min()
