"""The warning for lives outside the tested range."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import floats
from fatiguelib._base.errors import callers_level

_ALLOWED = ContextVar("extrapolation_allowed", default=False)
_ROUNDING = 1e-9  # a tested life comes back from its stress only to this share


class ExtrapolationWarning(UserWarning):
    """A warning that a life lies outside the tested range. See `allow_extrapolation`."""


@contextmanager
def allow_extrapolation() -> Iterator[None]:
    """Silence `ExtrapolationWarning`, for code that reports `extrapolated(life)` by itself.

    Returns
    -------
    context manager
        The warning is silent inside its `with` block.

    Examples
    --------
    >>> from fatiguelib.strength import PowerLaw, allow_extrapolation
    >>> curve = PowerLaw(1000, -0.1, tested=(1e4, 1e6))
    >>> with allow_extrapolation():
    ...     life = curve.life(500)
    >>> curve.extrapolated(life)
    True
    """
    token = _ALLOWED.set(True)
    try:
        yield
    finally:
        _ALLOWED.reset(token)


def outside(life: ArrayLike, tested: tuple[float, float] | None) -> NDArray[np.bool_]:
    lives = floats("life", life)
    if tested is None:
        return np.zeros(lives.shape, dtype=bool)
    return (lives < tested[0] * (1 - _ROUNDING)) | (lives > tested[1] * (1 + _ROUNDING))


def warn_outside(life: ArrayLike, tested: tuple[float, float] | None) -> None:
    if tested is None or _ALLOWED.get():
        return
    beyond = outside(life, tested)
    if beyond.any():
        which = f"{beyond.sum()} of {beyond.size} lives lie" if beyond.ndim else "The life lies"
        warnings.warn(
            f"{which} outside the tested {tested[0]:.3g} to {tested[1]:.3g} cycles. "
            "Use `with fatiguelib.strength.allow_extrapolation():` to accept that.",
            ExtrapolationWarning,
            stacklevel=callers_level(),
        )
