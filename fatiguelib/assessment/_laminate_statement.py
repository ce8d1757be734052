"""The answer of the template laminate_life: both lives, and what they rest on."""

import math

from fatiguelib._presentation.statement import Statement, fatal, serious
from fatiguelib._presentation.verdict import ONLY_WITH_CRACKS
from fatiguelib.assessment import _sentences as say
from fatiguelib.assessment import _units
from fatiguelib.assessment._assessment import NOTABLE_SHARE
from fatiguelib.composites import FinalLife, Lamina, Laminate, LaminateLife
from fatiguelib.files import Echo

_MODES = {
    "FF1": "fibre failure in tension",
    "FF2": "fibre failure in compression",
    "IFF1": "a crack between the fibres in tension",
    "IFF2": "a crack between the fibres in compression",
    "IFF3": "a crack between the fibres in shear",
}
_MEAN_STRESS = {
    False: "Mean stress, tensile or compressive: straight lines through the lamina's curves.",
    True: "Mean stress: tension and compression count apart, each on its master curve.",
}
_FEWEST_DIRECTIONS = 3  # of fibres, with which they can carry any load in the plane


def laminate_statement(
    laminate: Laminate,
    lamina: Lamina,
    read: Echo,
    first: LaminateLife,
    final: FinalLife | None,
    *,
    required_passes: float,
    pass_hours: float | None = None,
    failure_probability: float = 0.5,
    feasible_damage: float = 1.0,
    split: bool = False,
) -> Statement:
    """Put a laminate's lives to first-ply failure and to final failure into words.

    Parameters
    ----------
    laminate, lamina : Laminate, Lamina
        What `laminate_life` was given.
    read : Echo
        How the loads were read.
    first, final : LaminateLife, FinalLife or None
        What it gave until the first ply and until final failure, if that is known.
    required_passes : float
        The life that is needed, with its safety factor.
    pass_hours : float, optional
        How long one pass lasts.
    failure_probability : float
        The share of specimens that fail by the lamina's curves.
    feasible_damage, split
        As `laminate_life` was given them.

    Returns
    -------
    Statement
        With each failure mode by its name and in words.

    Examples
    --------
    >>> from fatiguelib.assessment import laminate_statement
    >>> from fatiguelib.composites import Laminate, laminate_life
    >>> from fatiguelib.files import Echo
    >>> from fatiguelib.materials import read_lamina
    >>> ply = read_lamina("optimat_ud")
    >>> laminate = Laminate("[0/90]s", ply.elasticity, 0.25)
    >>> life = laminate_life(laminate, ply, [5, 50])
    >>> read = Echo("made up", "text", "2 samples", {})
    >>> "IFF1" in laminate_statement(laminate, ply, read, life, None, required_passes=1).answer
    True
    """
    lives = say.Lives(first.passes, math.nan, pass_hours)
    sentences = [_first_ply(first, lives)]
    if final is not None and final.failure:
        how = f"{final.failure} at {final.angle:g}°, in mode {final.mode}"
        sentences.append(f"The laminate breaks {_when(final.passes, lives)}, by {how}.")
    sentences.append(_verdict(first, final, required_passes, lives))
    if first.mode:
        sentences.append(_basis(failure_probability))

    angles = "/".join(f"{angle:g}" for angle in laminate.angles)
    inputs = [
        f"Lay-up: {angles}, {laminate.thickness:.4g} mm in all.",
        f"Lamina: {lamina.name}. {lamina.source}".strip(),
        say.reading(vars(read)),
    ]
    assumed = [
        f"The S-N curves are those by which {100 * failure_probability:g}% of specimens fail.",
        _MEAN_STRESS[split],
        say.RESIDUES["repeat"],
        f"Damage adds up by Miner's rule, and a ply fails at a sum of {feasible_damage:g}.",
        "There are no curing stresses, free edges, delamination or buckling.",
    ]
    if laminate.is_coupled:
        assumed.append("The lay-up is unsymmetric, and bends under load unless it is held flat.")
    cautions = [*map(serious, read.warnings), *_cautions(laminate, lamina, first, final, split)]
    if pass_hours is not None:
        cautions = [*_units.of_the_clock([vars(read)]), *cautions]
    is_met = _is_met(first, final, required_passes)
    return Statement(" ".join(sentences), cautions, inputs, assumed, is_met)


def _basis(failure_probability: float) -> str:
    if failure_probability == 0.5:
        return "These are median lives: half of all specimens would fail sooner."
    return f"These lives are on the curves for {100 * (1 - failure_probability):g}% survival."


def _when(passes: float, lives: say.Lives) -> str:
    return f"after {lives.in_words(passes)}" if passes else "statically, in the first pass"


def _first_ply(first: LaminateLife, lives: say.Lives) -> str:
    if not first.mode:
        return "These loads damage no ply."
    return (
        f"Ply {first.ply}, at {first.angle:g}°, fails first, {_when(first.passes, lives)}, in mode "
        f"{first.mode}: {_MODES[first.mode]}."
    )


def _is_met(first: LaminateLife, final: FinalLife | None, required: float) -> bool | None:
    """None if the verdict depends on whether cracks are allowed."""
    if first.passes >= required:
        return True
    if final is not None and final.passes >= required:
        return None
    return False


def _verdict(
    first: LaminateLife, final: FinalLife | None, required: float, lives: say.Lives
) -> str:
    needed = f"The required life, {lives.in_words(required)} with its safety factor,"
    if first.passes >= required:
        return f"{needed} is met without a crack."
    if final is None:
        return f"{needed} is not met without a crack."
    if final.passes >= required:
        return f"{needed} {ONLY_WITH_CRACKS}."
    return f"{needed} is not met."


def _cautions(
    laminate: Laminate, lamina: Lamina, first: LaminateLife, final: FinalLife | None, split: bool
) -> list[str]:
    found: list[str] = list(map(serious, first.cautions))
    check = "If that is not expected, check the unit and the scale of the load."
    if final is not None and not final.passes:
        found.append(fatal(f"The load breaks the laminate at once. {check}"))
    elif not first.passes:
        found.append(serious(f"The load breaks ply {first.ply} at once. {check}"))
    shares = {"the first ply's": first.extrapolated}
    if final is not None:
        shares["the final failure's"] = final.extrapolated_share
    for whose, share in sorted(shares.items(), key=lambda item: -item[1]):
        if share >= NOTABLE_SHARE:
            found.append(f"{share:.0%} of {whose} damage is from lives outside the tested range.")
    has_few_directions = len({angle % 180 for angle in laminate.angles}) < _FEWEST_DIRECTIONS
    if has_few_directions and not first.cautions:
        found.append(
            "Tests support the final life only where fibres run along the load. Angle plies within "
            "30° of a tensile load broke before even their predicted first crack."
        )
    if split:
        found.append(serious("Split cycles overrate the life where a stress changes sign."))
    if first.mode in lamina.curves and lamina.curves[first.mode].tested is None:
        found.append(f"The lives tested in {first.mode} are unknown, so it may be extrapolated.")
    return found
