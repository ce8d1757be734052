"""S-N curves, written as formulas for a checker."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._presentation.calculation import CalculationStep
from fatiguelib._presentation.statement import about
from fatiguelib.assessment import _sentences as say
from fatiguelib.metals import WeldClass
from fatiguelib.strength import PowerLaw, SemiLog, SNCurve

_USUAL_LIVES = (1e3, 1e7)
_POINTS_PER_DECADE = 10
_LIFE_ERROR = 0.02  # of the power laws that stand for a curve without a closed form
_FLAT = 1e-6  # an exponent below which a curve is a fatigue limit


def curve_formulas(
    medians: Mapping[str, SNCurve],
    designs: Mapping[str, SNCurve] | None = None,
    lives: Sequence[float] = (),
) -> list[CalculationStep]:
    """Write median and design S-N curves as formulas, with their tested ranges.

    A curve without a simple closed form, such as a tolerance curve, is written as a few power
    laws that follow it within about 2% in life.

    Parameters
    ----------
    medians : mapping of str to SNCurve
        Each median curve under its name, such as "R = 0.1".
    designs : mapping of str to SNCurve, optional
        The design curves, under the same names. A curve that is its own design curve, as a weld
        class is, is written once.
    lives : sequence of float, optional
        Lives in cycles that the formulas must cover, besides the tested range.

    Returns
    -------
    list of CalculationStep
        A step for the tested ranges, and a step for the formulas. Stresses are in MPa.

    Examples
    --------
    >>> from fatiguelib.assessment import curve_formulas
    >>> from fatiguelib.strength import PowerLaw
    >>> curve_formulas({"R = -1": PowerLaw(1000, -0.1)})[1].table[1]
    ['R = -1', 'median', 'all', 'S = 1000 × N^-0.1']
    """
    covered = [*lives]
    for median in medians.values():
        covered += median.tested or _USUAL_LIVES
    ranges = [["Curve", "S is the", "S/σa", "r = σm/σa", "Tested N (cycles)", "S there (MPa)"]]
    formulas = [["Curve", "Kind", "For N (cycles)", "Formula"]]
    for name, median in medians.items():
        factors = [f"{median.stress_per_amplitude:.5g}", f"{median.mean_per_amplitude + 0:.5g}"]
        ranges.append([name, say.measure(median.measure), *factors, *_tested_range(median)])
        design = (designs or {}).get(name)
        for kind, curve in (("median", median), ("design", design)):
            if curve is not None and not (kind == "median" and design is median):
                formulas += [[name, kind, *piece] for piece in _pieces(curve, covered)]

    symbols = (
        "N is a life in cycles, σa a stress amplitude and σm a mean stress. S is the stress in "
        "which a curve is written. All stresses are in MPa. A life outside the tested range is "
        "extrapolated."
    )
    meaning = []
    if any(row[1] == "median" for row in formulas):
        meaning.append("Half of all specimens fail before the median curve.")
    meaning += [_weld_class(curve) for curve in medians.values() if isinstance(curve, WeldClass)]
    written = [*medians.values(), *(designs or {}).values()]
    if not all(type(curve) in (PowerLaw, SemiLog, WeldClass) for curve in written):
        meaning.append(
            "A curve without a simple closed form is written as power laws, which follow it "
            "within about 2% in life."
        )
    return [
        CalculationStep("The tested range", [symbols], ranges),
        CalculationStep("The S-N curves as formulas", meaning, formulas),
    ]


def _weld_class(weld: WeldClass) -> str:
    category = f"{weld.category:g}"
    text = (
        f"The curve is that of EN 1993-1-9 (Eurocode 3) for the detail category Δσc = {category} "
        "MPa, which is the stress range at 2,000,000 cycles. Its knee is the fatigue limit "
        f"Δσd = (2/5)^(1/3) × Δσc = {weld.fatigue_limit:.5g} MPa, at 5,000,000 cycles."
    )
    if weld.loading == "constant":
        return f"{text} This is the curve for constant amplitudes, which ends at the knee."
    return (
        f"{text} Its cut-off limit is Δσl = (5/100)^(1/5) × Δσd = {weld.cut_off:.5g} MPa, at "
        "100,000,000 cycles."
    )


def _weld_pieces(weld: WeldClass) -> list[tuple[str, str]]:
    knee, cut_off = f"{weld.fatigue_limit:.5g}", f"{weld.cut_off:.5g}"
    pieces = [("up to 5,000,000", f"N = 2,000,000 × ({weld.category:g}/S)^3, for S ≥ {knee}")]
    if weld.loading == "variable":
        pieces.append(("up to 100,000,000", f"N = 5,000,000 × ({knee}/S)^5, for S ≥ {cut_off}"))
    return [*pieces, ("infinite", f"no damage, for S < {cut_off}")]


def _tested_range(curve: SNCurve) -> list[str]:
    if isinstance(curve, WeldClass):
        return ["does not apply", "does not apply"]
    if curve.tested is None:
        return ["not known", "not known"]
    stresses = curve.unchecked_stress(np.array(curve.tested))
    return [" to ".join(map(about, ends)) for ends in (curve.tested, stresses)]


def _pieces(curve: SNCurve, covered: Sequence[float]) -> list[tuple[str, str]]:
    """Give each range of lives with its formula."""
    if type(curve) is PowerLaw:
        return [("all", _power_law(curve.coefficient, curve.exponent))]
    if type(curve) is WeldClass:
        return _weld_pieces(curve)
    if type(curve) is SemiLog:
        return [("all", f"S = {curve.intercept:.6g} − {curve.drop:.6g} × log₁₀ N")]

    first, last = math.floor(math.log10(min(covered))), math.ceil(math.log10(max(covered)))
    lives = np.logspace(first, last, 1 + _POINTS_PER_DECADE * (last - first))
    stresses = curve.unchecked_stress(lives)
    is_usable = np.isfinite(stresses) & (stresses > 0)
    lives, stresses = lives[is_usable], stresses[is_usable]
    x, y = np.log(lives), np.log(stresses)
    pieces, start = [], 0
    while start < len(lives) - 1:
        ends = range(start + 1, len(lives))
        end = max(end for end in ends if _is_straight(x[start : end + 1], y[start : end + 1]))
        exponent = (y[end] - y[start]) / (x[end] - x[start])
        formula = _power_law(math.exp(y[start] - exponent * x[start]), exponent)
        pieces.append((f"{about(lives[start])} to {about(lives[end])}", formula))
        start = end
    return pieces


def _is_straight(x: Floats, y: Floats) -> bool:
    if len(x) == 2:
        return True
    slope = (y[-1] - y[0]) / (x[-1] - x[0])
    gaps = np.abs(y[0] + slope * (x - x[0]) - y)
    return bool(gaps.max() <= _LIFE_ERROR * max(abs(slope), _FLAT))


def _power_law(coefficient: float, exponent: float) -> str:
    if abs(exponent) < _FLAT:
        return f"S = {coefficient:.6g}, a fatigue limit"
    return f"S = {coefficient:.6g} × N^{exponent:.6g}"
