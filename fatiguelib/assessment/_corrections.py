"""Mean-stress corrections, written as formulas for a checker."""

from __future__ import annotations

from fatiguelib._base.stress import mean_per_amplitude
from fatiguelib._presentation.calculation import CalculationStep
from fatiguelib.composites import CuntzeDiagram
from fatiguelib.materials import described
from fatiguelib.strength import (
    Diagram,
    Gerber,
    Goodman,
    Harris,
    Kawai,
    Morrow,
    PiecewiseLinear,
    Soderberg,
    StaticStrength,
    Walker,
)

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


def mean_stress_formulas(
    diagram: Diagram, strength: StaticStrength | None, kind: str
) -> CalculationStep:
    """Write out a diagram. `kind` is "median" or "design", after the curves that it is built on."""
    text = [" ".join(described(diagram)).removeprefix("Mean stress: ")]
    text[0] = text[0][0].upper() + text[0][1:]
    text += _correction(diagram)
    if (life_ratio := getattr(diagram, "life_ratio", None)) is not None:
        text.append(
            "Far from the tested ratios, this diagram can give a longer life on the design curves "
            "than on the median curves. So solve it on both. N is the smaller of the life on the "
            f"design curves and {life_ratio:.6g} times the life on the median curves. This factor "
            "is the largest ratio of design to median life on any curve, over its tested range."
        )
    if strength is not None:
        text.append(
            f"The static strengths are T = {strength.tension:g} MPa in tension and "
            f"C = {strength.compression:g} MPa in compression. A cycle that reaches one of them "
            "has a life of one cycle."
        )
    table = _harris_constants(diagram, kind) if isinstance(diagram, Harris) else []
    return CalculationStep("The mean-stress correction", text, table)


def _harris_constants(diagram: Harris, kind: str) -> list[list[str]]:
    table = [["Fitted to the", "log₁₀ f", "u", "v"]]
    for name, bell in ((kind, diagram), ("median", getattr(diagram, "median", None))):
        if bell is not None:
            pairs = (bell.log_f, bell.u, bell.v)
            lines = [f"{a:.6g} {'−' if b < 0 else '+'} {abs(b):.6g} × L" for a, b in pairs]
            table.append([f"{name} curves", *lines])
    return table


def _cuntze(diagram: CuntzeDiagram) -> list[str]:
    power = f"{diagram.interaction:g}"
    modes = (
        "The tensile curve has the amplitude σa₁(N) and the value r₁, and the compressive curve "
        "has σa₂(N) and r₂. Let Ψt = 1/(T/σa₁(N) − r₁) and Ψc = 1/(C/σa₂(N) + r₂), each at most 1. "
        "Tension alone allows the amplitude At = Ψt × (T − σm), and compression alone allows "
        "Ac = Ψc × (C + σm)."
    )
    static = (
        f"A cycle that changes sign has a life of one cycle if ((σa + σm)/T)^{power} + "
        f"((σa − σm)/C)^{power} reaches 1."
    )
    if diagram.transition == "interaction":
        both = (
            "If σm ≥ σa, the life N solves σa = At. If σm ≤ −σa, it solves σa = Ac. Otherwise it "
            f"solves ((σa + σm)/σt)^{power} + ((σa − σm)/σc)^{power} = 1, where "
            "σt = 2 × T × Ψt/(1 + Ψt) and σc = 2 × C × Ψc/(1 + Ψc)."
        )
        return [modes, both, static]
    end = f"{mean_per_amplitude(diagram.decay_end):g}"
    both = (
        f"The life is the shortest N that solves σa^{power} = (f × Ac)^{power} + "
        f"((1 − f) × At)^{power}. Here f = 1/(1 + {1 / diagram.tail - 1:.6g}^x), with "
        "x = (2 × σm − m₁ − m₂)/(m₁ − m₂), m₂ = −C × Ψc/(1 + Ψc) and "
        f"m₁ = T × Ψt × s/(1 + Ψt × s), where s = {end}."
    )
    return [modes, both, static]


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
        bell = "σa/T = f × (1 − σm/T)^u × (C/T + σm/T)^v"
        return [f"The life N solves {bell}. The table gives f, u and v, with L = log₁₀ N."]
    if isinstance(diagram, CuntzeDiagram) and diagram.transition != "straight":
        return _cuntze(diagram)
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
