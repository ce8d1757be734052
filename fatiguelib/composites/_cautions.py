"""What a user must be told about the life of a laminate, whichever function gives it."""

from __future__ import annotations

import numpy as np

from fatiguelib._base.arrays import Floats
from fatiguelib.composites._load_case import LoadCase

# In degrees from the load. Tests at ±10° to ±30° broke too early, and those at ±40° did not.
_ALONG, _SHALLOW = 5, 35
_WIDE = 40  # degrees between two directions of fibres
_NOTABLE = 0.5  # of the largest principal load


def cautions_of(case: LoadCase) -> tuple[str, ...]:
    """The reasons why the life of this case may be much too long."""
    found = []
    if _has_shallow_plies(case.laminate.angles, _directions_of_tension(case.loads)):
        found.append(
            "The laminate has angle plies within about 30° of a tensile load, and no fibres along "
            "that load. In tests, such laminates broke before even their predicted first crack, so "
            "the predicted life and strength may be much too high."
        )
    if case.residue == "drop":
        found.append(
            'The residue was dropped, and it holds the largest cycles. Use residue="repeat".'
        )
    return tuple(found)


def _directions_of_tension(loads: Floats) -> Floats:
    """The angles from x, in whole degrees, of the loads that pull hard in one main direction."""
    n_x, n_y, n_xy = loads
    centre, radius = (n_x + n_y) / 2, np.hypot((n_x - n_y) / 2, n_xy)
    major, minor = centre + radius, centre - radius
    largest = max(major.max(initial=0), -minor.min(initial=0))
    # Under reversed load the tension may be the smaller part, and still split the edges.
    is_pulled = (major > _NOTABLE**2 * largest) & (minor <= _NOTABLE * major)
    is_pulled &= major >= _NOTABLE * major.max(initial=0)
    doubled = np.arctan2(2 * n_xy[is_pulled], (n_x - n_y)[is_pulled])
    return np.unique(np.rint(np.degrees(doubled) / 2))


def _has_shallow_plies(angles: Floats, directions: Floats) -> bool:
    fibres = np.unique(angles % 180)
    offsets = _angles_between(directions, fibres)
    is_shallow = ((offsets < _SHALLOW).sum(axis=1) >= 2) & (offsets.min(axis=1) >= _ALONG)
    is_apart = (_angles_between(fibres, fibres) >= _WIDE).astype(float)
    if (is_apart @ is_apart * is_apart).any():
        # Three directions well apart are meant for a load that turns, and so passes between them.
        return bool(is_shallow.any() and is_shallow.all())
    return bool(is_shallow.any())


def _angles_between(rows: Floats, columns: Floats) -> Floats:
    return np.abs((columns - rows[:, None] + 90) % 180 - 90)
