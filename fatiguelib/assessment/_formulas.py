"""S-N curves and mean-stress corrections, written as formulas for a checker."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib._presentation.calculation import CalculationStep
from fatiguelib._presentation.statement import about
from fatiguelib.assessment import _sentences as say
from fatiguelib.materials import described
from fatiguelib.strength import (
    Diagram,
    Gerber,
    Goodman,
    Harris,
    Kawai,
    Morrow,
    PiecewiseLinear,
    PowerLaw,
    SemiLog,
    SNCurve,
    Soderberg,
    StaticStrength,
    Walker,
)

_USUAL_LIVES = (1e3, 1e7)
_POINTS_PER_DECADE = 10
_LIFE_ERROR = 0.02  # of the power laws that stand for a curve without a closed form
_FLAT = 1e-6  # an exponent below which a curve is a fatigue limit
BETWEEN_CURVES = (
    "Find r = σm/σa for the cycle. If r lies between the values r₁ and r₂ of two neighbouring "
    "curves, let t = (r − r₁)/(r₂ − r₁). The life N then solves (1 − t)/σa₁(N) + t/σa₂(N) = 1/σa, "
    "where σa₁(N) and σa₂(N) are the amplitudes of the two curves."
)
BEYOND_CURVES = (
    "If r lies beyond the outermost curve, whose value is r₁, read the life from that curve at the "
    "amplitude σa/(1 − (σm − r₁ × σa)/σs). Here σs is the static strength on that side, with its "
    "sign"
)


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
    if any(row[2] != "all" for row in formulas[1:]):
        meaning.append(
            "A curve without a simple closed form is written as power laws, which follow it "
            "within about 2% in life."
        )
    return [
        CalculationStep("The tested range", [symbols], ranges),
        CalculationStep("The S-N curves as formulas", meaning, formulas),
    ]


def _tested_range(curve: SNCurve) -> list[str]:
    if curve.tested is None:
        return ["not known", "not known"]
    stresses = curve.unchecked_stress(np.array(curve.tested))
    return [" to ".join(map(about, ends)) for ends in (curve.tested, stresses)]


def _pieces(curve: SNCurve, covered: Sequence[float]) -> list[tuple[str, str]]:
    """Give each range of lives with its formula."""
    if type(curve) is PowerLaw:
        return [("all", _power_law(curve.coefficient, curve.exponent))]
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


def mean_stress_formulas(diagram: Diagram, strength: StaticStrength | None) -> CalculationStep:
    text = [" ".join(described(diagram)).removeprefix("Mean stress: ")]
    text[0] = text[0][0].upper() + text[0][1:]
    text += _correction(diagram)
    if strength is not None:
        text.append(
            f"The static strengths are T = {strength.tension:g} MPa in tension and "
            f"C = {strength.compression:g} MPa in compression. A cycle that reaches one of them "
            "has a life of one cycle."
        )
    return CalculationStep("The mean-stress correction", text)


def _correction(diagram: Diagram) -> list[str]:
    if isinstance(diagram, PiecewiseLinear):
        beyond = f"{BEYOND_CURVES}: T for a larger r, and −C for a smaller r."
        return [BETWEEN_CURVES, beyond] if len(diagram.curves) > 1 else [beyond]
    if isinstance(diagram, Kawai):
        return [
            "A cycle that reaches tension is read from the tensile curve, whose r is r₁, at the "
            "amplitude σa/(1 − (σm − r₁ × σa)/T). A cycle that reaches compression is read from "
            "the compressive curve in the same way, with −C for T. The shorter life counts."
        ]
    if isinstance(diagram, Harris):
        constants = {"log₁₀ f": diagram.log_f, "u": diagram.u, "v": diagram.v}
        lines = [f"{name} = {a:.6g} + ({b:.6g}) × log₁₀ N" for name, (a, b) in constants.items()]
        bell = "σa/T = f × (1 − σm/T)^u × (C/T + σm/T)^v"
        return [f"The life N solves {bell}, with {'; '.join(lines)}."]
    if isinstance(diagram, Walker):
        equivalent = f"(σm + σa)^{1 - diagram.gamma:g} × σa^{diagram.gamma:g}."
    elif isinstance(diagram, Goodman | Gerber | Soderberg | Morrow):
        equivalent = _intercept_formula(diagram)
    else:
        return []
    reading = "Read the life from the curve at this amplitude."
    if diagram.curve.mean_per_amplitude:
        reading = (
            "Convert the curve's own cycles, whose mean is r × σa, by the same formula. The life "
            "is that of the curve's cycle with the same equivalent amplitude."
        )
    return [f"The equivalent amplitude at zero mean stress is {equivalent} {reading}"]


def _intercept_formula(diagram: Goodman | Gerber | Soderberg | Morrow) -> str:
    limit = diagram.strength.tension
    if isinstance(diagram, Soderberg):
        limit = diagram.yield_strength
    elif isinstance(diagram, Morrow):
        limit = diagram.fracture_strength
    in_compression = {"harmful": "−σm/C", "ignored": "0", "helpful": "the same"}
    share = "x²" if isinstance(diagram, Gerber) else "x"
    return (
        f"σa/(1 − {share}). For a tensile mean, x is σm/{limit:g}. For a compressive mean, x is "
        f"{in_compression[diagram.compressive_mean]}."
    )


def ply_mean_stress_formulas(interaction: float, split: bool) -> CalculationStep:
    text = [
        "Tension and compression are counted apart. Each cycle is read from the curve of its own "
        "mode, whose r is r₁, at the amplitude σa/(1 − (σm − r₁ × σa)/σs). Here σs is the mode's "
        "static strength, with its sign. The factor f is 1."
    ]
    if not split:
        text = [
            "Each stress of the ply has its own curves: FF1 and FF2 along the fibres, IFF1 and "
            "IFF2 across them, and IFF3 in shear, where the sign of σm is ignored.",
            BETWEEN_CURVES,
            f"{BEYOND_CURVES}. If no curve of a stress has r between −1 and 1, a cycle between the "
            "tensile and the compressive curve is read from both by this formula, and the shorter "
            "life counts.",
            "The other stresses of the ply use up strength. They raise a cycle by the factor "
            f"f = (1 − Σ E^{interaction:g})^(−1/{interaction:g}), where E is each other mode's "
            "stress over its static strength, at the cycle's worse turning point.",
        ]
    return CalculationStep("The mean-stress correction", text)
