"""What a constant-life diagram assumes, in sentences for a report."""

from fatiguelib._base.stress import ratio_in_words
from fatiguelib.composites import CuntzeDiagram
from fatiguelib.materials._diagrams import NoMeanEffect
from fatiguelib.strength import Diagram, Harris, Kawai, PiecewiseLinear, SmithWatsonTopper, Walker

_COMPRESSIVE_MEANS = {
    "harmful": "A compressive mean shortens the life, towards the compressive strength.",
    "ignored": "A compressive mean counts as none.",
    "helpful": "A compressive mean lengthens the life.",
}


def described(diagram: Diagram) -> list[str]:
    """Describe how a diagram treats the mean stress, and a compressive one in particular.

    Parameters
    ----------
    diagram : Diagram
        As from `Material.diagram`.

    Returns
    -------
    list of str
        One or two sentences.

    Examples
    --------
    >>> from fatiguelib.materials import described
    >>> from fatiguelib.strength import Gerber, PowerLaw, StaticStrength
    >>> described(Gerber(PowerLaw(1000, -0.1), StaticStrength(800, 800)))
    ["Mean stress: Gerber's rule, from the curve at R = -1.", 'A compressive mean counts as none.']
    """
    if isinstance(diagram, PiecewiseLinear):
        return _piecewise_linear(diagram)
    if isinstance(diagram, NoMeanEffect):
        return ["Mean stress, tensile or compressive, is taken to have no effect."]
    if isinstance(diagram, Harris):
        return ["Mean stress: Harris's bell, fitted to every curve and both static strengths."]
    if isinstance(diagram, Kawai):
        tension = ratio_in_words(diagram.tension_curve.ratio)
        compression = ratio_in_words(diagram.compression_curve.ratio)
        return [
            f"Mean stress: Kawai's rule, from the curve at R = {tension}.",
            f"Compression is judged by the curve at R = {compression}.",
        ]
    if isinstance(diagram, CuntzeDiagram):
        return ["Mean stress: Cuntze's diagram, from one curve in tension and one in compression."]
    name = type(diagram).__name__
    curve = getattr(diagram, "curve", None)
    if curve is None:
        return [f"Mean stress, tensile or compressive: the diagram {name}."]
    rule = f"{name}'s rule"
    if isinstance(diagram, SmithWatsonTopper):
        rule = "Smith, Watson and Topper's rule, which is for metals"
    elif isinstance(diagram, Walker):
        rule += f" with gamma = {diagram.gamma:g}"
    first = f"Mean stress: {rule}, from the curve at R = {ratio_in_words(curve.ratio)}."
    if isinstance(diagram, Walker):
        return [
            first,
            "A compressive mean lengthens the life, and without tension there is no damage.",
        ]
    compressive = _COMPRESSIVE_MEANS.get(getattr(diagram, "compressive_mean", ""))
    return [first, compressive] if compressive else [first]


def _piecewise_linear(diagram: PiecewiseLinear) -> list[str]:
    ratios = ", ".join(ratio_in_words(curve.ratio) for curve in diagram.curves)
    curves = "curve" if len(diagram.curves) == 1 else "curves"
    first = f"Mean stress: straight lines through the {curves} at R = {ratios} to the strengths."
    most_compressive = diagram.curves[0]
    if most_compressive.mean_per_amplitude < 0:
        ratio = ratio_in_words(most_compressive.ratio)
        return [first, f"A compressive mean follows the tests at R = {ratio}."]
    return [first, "No compressive mean was tested. " + _COMPRESSIVE_MEANS["harmful"]]
