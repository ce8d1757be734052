"""Tells the user of a template about parameters that have no effect."""

from __future__ import annotations

from typing import Any


def unused(reason: str, **parameters: Any) -> list[str]:
    """Make a caution for the parameters that were given but have no effect.

    Parameters
    ----------
    reason : str
        Why the parameters have no effect. It follows the word "because".
    **parameters
        The value of each parameter. None and False mean that the parameter was not given.

    Returns
    -------
    list of str
        One caution, or none if no parameter was given.

    Examples
    --------
    >>> from fatiguelib.assessment import unused
    >>> unused("the model has no knee", knee_life=1e6, knee_stress=None)
    ['The setting “knee life” is not used, because the model has no knee.']
    """
    names = []
    for name, value in parameters.items():
        if value is not None and value is not False:
            names.append(f"“{name.replace('_', ' ')}”")
    if len(names) > 1:
        return [f"The settings {' and '.join(names)} are not used, because {reason}."]
    return [f"The setting {name} is not used, because {reason}." for name in names]
