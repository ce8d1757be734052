"""The stress at a notch, and the share of it that counts in fatigue."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import non_negative, one_of, positive, require, scalar_or_array
from fatiguelib.metals._constants import concentration, steel_strength


def ellipse_kt(depth: ArrayLike, radius: ArrayLike) -> Any:
    """Compute the stress concentration factor Kt of an elliptical hole in a wide plate.

    Parameters
    ----------
    depth : array_like
        The ellipse's half-axis across the load, in mm.
    radius : array_like
        The radius at the end of that axis, in mm.

    Returns
    -------
    float or numpy.ndarray
        The peak stress over the stress far from the hole.

    Notes
    -----
    The plate is under tension, and Kt = 1 + 2·√(depth/radius), after Inglis (1913).

    Examples
    --------
    >>> from fatiguelib.metals import ellipse_kt
    >>> ellipse_kt(depth=5, radius=[5, 0.2]).tolist()
    [3.0, 11.0]
    """
    slenderness = non_negative("depth", depth) / positive("radius", radius)
    return scalar_or_array(1 + 2 * np.sqrt(slenderness))


def hole_kt(diameter: ArrayLike, width: ArrayLike) -> Any:
    """Compute the stress concentration factor Kt of a central hole in a strip.

    Parameters
    ----------
    diameter, width : array_like
        Of the hole and of the strip, in mm.

    Returns
    -------
    float or numpy.ndarray
        The peak stress over the nominal stress in the net section, beside the hole.

    Notes
    -----
    The strip is under tension, and Kt = 2 + (1 − diameter/width)³, which is Heywood's formula.

    Examples
    --------
    >>> from fatiguelib.metals import hole_kt
    >>> hole_kt(diameter=10, width=50)
    2.512
    """
    hole, strip = positive("diameter", diameter), positive("width", width, infinite=True)
    require("diameter", hole, hole < strip, "less than the width")
    return scalar_or_array(2 + (1 - hole / strip) ** 3)


def notch_factor(
    kt: ArrayLike, radius: ArrayLike, length: ArrayLike, rule: str = "peterson"
) -> Any:
    """Estimate the fatigue notch factor, Kf = 1 + q·(Kt − 1).

    Kf is the fatigue limit without the notch, divided by the limit with the notch. q is the notch
    sensitivity.

    Parameters
    ----------
    kt : array_like
        The elastic stress concentration factor.
    radius : array_like
        At the notch's root, in mm.
    length : array_like
        The material's constant for the rule, in mm. For steel, see `peterson_length`.
    rule : {"peterson", "neuber"}
        The formula for the notch sensitivity q.

        - "peterson": q = 1/(1 + length/radius).
        - "neuber": q = 1/(1 + √(length/radius)).

    Returns
    -------
    float or numpy.ndarray
        Between 1 and `kt`.

    Examples
    --------
    >>> from fatiguelib.metals import notch_factor
    >>> notch_factor(3, radius=1, length=0.25)
    2.6
    """
    relative = non_negative("length", length) / positive("radius", radius)
    if one_of("rule", rule, ("peterson", "neuber")) == "neuber":
        relative = np.sqrt(relative)
    return scalar_or_array(1 + (concentration("kt", kt) - 1) / (1 + relative))


def peterson_length(strength: ArrayLike) -> Any:
    """Estimate Peterson's material length for a wrought steel: 0.0254·(2070/strength)^1.8.

    Parameters
    ----------
    strength : array_like
        The tensile strength in MPa.

    Returns
    -------
    float or numpy.ndarray
        In mm.

    Examples
    --------
    >>> from fatiguelib.metals import peterson_length
    >>> round(peterson_length(600), 3)
    0.236
    """
    return scalar_or_array(0.0254 * (2070 / steel_strength(strength)) ** 1.8)
