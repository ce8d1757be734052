"""Plane stress in a ply's own axes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Floats, finite, scalar_or_array

_ROUNDING = 1e-15  # of a sine or cosine that should be zero


def ply_stresses(
    sigma_x: ArrayLike, sigma_y: ArrayLike, tau_xy: ArrayLike, angle: ArrayLike
) -> tuple[Any, Any, Any]:
    """Transform a plane stress into a ply's own axes.

    With the cosine c and the sine s of the angle::

        σ1 = c²σx + s²σy + 2cs τxy
        σ2 = s²σx + c²σy − 2cs τxy
        τ12 = cs(σy − σx) + (c² − s²)τxy

    Parameters
    ----------
    sigma_x, sigma_y, tau_xy : array_like
        The stresses in the axes x and y, in MPa or any one unit.
    angle : array_like
        In degrees, anticlockwise from x to the fibres.

    Returns
    -------
    sigma_1, sigma_2, tau_12 : float or numpy.ndarray
        Along the fibres, across them and in shear, in the unit of the input.

    Examples
    --------
    >>> from fatiguelib.composites import ply_stresses
    >>> ply_stresses(100, 0, 0, 45)
    (50.0, 50.0, -50.0)
    """
    x, y, xy = finite("sigma_x", sigma_x), finite("sigma_y", sigma_y), finite("tau_xy", tau_xy)
    doubled = np.radians(2 * (finite("angle", angle) % 180))
    cosine, sine = _without_noise(np.cos(doubled)), _without_noise(np.sin(doubled))
    along, across = (1 + cosine) / 2, (1 - cosine) / 2
    return (
        scalar_or_array(along * x + across * y + sine * xy),
        scalar_or_array(across * x + along * y - sine * xy),
        scalar_or_array(sine * (y - x) / 2 + cosine * xy),
    )


def _without_noise(values: Floats) -> Floats:
    """At multiples of 45°, a stress that should vanish must be zero, or its noise gets counted."""
    return np.where(abs(values) < _ROUNDING, 0.0, values)
