"""Cautions about what the files of a loading leave open: the units of its load and its clock."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from fatiguelib._base.history_record import MAY_BE_MILLISECONDS, TAKEN_AS_SECONDS
from fatiguelib._presentation.statement import serious
from fatiguelib.assessment._assessment import Assessment

_NO_STRESS = re.compile(r"force|kraft|strain|dehnung|torque|moment", re.IGNORECASE)
_STRESS = re.compile(r"stress|spannung|sigma", re.IGNORECASE)
_HARMLESS_LIFE = 1e8  # cycles; a load whose worst cycle lasts longer is hardly worth assessing


def of_the_load(case: Assessment) -> list[str]:
    """A factor may be a conversion to MPa or only a load factor. The stresses give a hint."""
    origin = case.cycles.counted_from
    found: list[str] = []
    for echo in origin.echoes:
        file, unit = echo["file"], echo["unit"]
        if unit == "MPa":
            continue
        if unit is None and not origin.is_converted:
            text = f"{file} states no unit, so its values are taken as MPa."
        elif unit is not None or _named_quantity(echo):
            held = f"is in {unit}" if unit else "does not hold stresses"
            changed = "Its values were changed after reading, and are taken to be MPa now."
            text = f"{file} {held}. {changed}"
        else:
            continue
        remedy = "Check that they were multiplied by the MPa for one unit of the file."
        if not origin.is_converted and (quantity := _named_quantity(echo)):
            text = serious(f'{text} But its heading says "{quantity}". {remedy}')
        elif len(case.cycles) and case.levels.life.min() > _HARMLESS_LIFE:
            text = serious(f"{text} As stresses they do almost no damage. {remedy}")
        found.append(text)
    return found


def _named_quantity(echo: Mapping[str, Any]) -> str:
    """The word in the headings that names something other than a stress, if there is one."""
    headings = " ".join(echo["columns"].values())
    named = _NO_STRESS.search(headings)
    return named[0] if named and not _STRESS.search(headings) else ""


def of_the_clock(echoes: Iterable[Mapping[str, Any]]) -> list[str]:
    """For an answer whose hours come from the clocks of these files."""
    found: list[str] = []
    for echo in echoes:
        for note in echo["notes"]:
            text = f"{echo['file']}: {note} State the unit in the heading, as in 'time [s]'."
            if note == MAY_BE_MILLISECONDS:
                found.append(serious(text))
            elif note == TAKEN_AS_SECONDS:
                found.append(text)
    return found


def may_be_in_milliseconds(echoes: Iterable[Mapping[str, Any]]) -> bool:
    return any(MAY_BE_MILLISECONDS in echo["notes"] for echo in echoes)
