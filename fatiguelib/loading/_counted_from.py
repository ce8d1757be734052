"""What counted cycles remember of their history, so that a life can say what it rests on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fatiguelib._base.history_record import echoes_of, is_converted, seconds_of
from fatiguelib.loading._omitted import Omitted


@dataclass(frozen=True)
class CountedFrom:
    """Describe the history that cycles were counted from. `Cycles.counted_from` holds this.

    Parameters
    ----------
    seconds : float or None
        How long the history lasts, if it has a clock. Pauses of a file's logger are left out.
    residues : tuple of str
        How the residue of each history was counted; see `rainflow`.
    gate : float
        The range under which cycles were dropped, in the unit of the cycles.
    echoes : tuple of mapping
        What a reader said of each file, as the fields of an `Echo`.
    is_converted : bool
        Whether the values were scaled after reading, so that a file's unit no longer holds.
    gated : float
        How many cycles the gate dropped.
    omitted : tuple
        The cycles that a gate, a matrix or a join has left out, so that `assess` can report their
        damage. Each entry has a `cause` and the arrays `range`, `mean` and `count`. A negative
        count marks cycles of the table that the omitted ones would replace.

    Examples
    --------
    >>> from fatiguelib.loading import rainflow
    >>> rainflow([0, 100, 40, 60, 0], "repeat").counted_from.residues
    ('repeat',)
    """

    seconds: float | None = None
    residues: tuple[str, ...] = ()
    gate: float = 0.0
    echoes: tuple[Mapping[str, Any], ...] = ()
    is_converted: bool = False
    gated: float = 0.0
    omitted: tuple[Omitted, ...] = field(default=(), compare=False, repr=False)

    def require_stress(self) -> None:
        """Check that the cycles are stresses, as far as their files tell.

        Raises
        ------
        ValueError
            If a file holds forces or strains, and its values were not scaled after reading.

        Examples
        --------
        >>> from fatiguelib.loading import CountedFrom
        >>> CountedFrom(echoes=({"file": "road.csv", "unit": "MPa"},)).require_stress()
        """
        for echo in self.echoes:
            if echo["unit"] not in (None, "MPa") and not self.is_converted:
                raise ValueError(
                    f"{echo['file']} is in {echo['unit']}, but a life needs stress: pass "
                    f"cycles.scaled(factor), where the factor is the MPa for one {echo['unit']}"
                )


def of_signal(signal: Any, residue: str) -> CountedFrom:
    """Only a pandas Series knows more than its samples."""
    series = as_series(signal)
    if series is None:
        return CountedFrom(residues=(residue,))
    return CountedFrom(
        seconds_of(series), (residue,), echoes=echoes_of(series), is_converted=is_converted(series)
    )


def as_series(signal: Any) -> Any:
    """The signal if it is a pandas Series, the column of a DataFrame, or else None."""
    if not isinstance(getattr(signal, "attrs", None), dict) or not hasattr(signal, "iloc"):
        return None
    return signal if signal.ndim == 1 else signal.iloc[:, 0]


def mapped(origin: CountedFrom, factor: float, offset: float) -> CountedFrom:
    """For the signal times `factor` plus `offset`."""
    omitted = tuple(each.mapped(factor, offset) for each in origin.omitted)
    return replace(origin, gate=origin.gate * abs(factor), omitted=omitted)


def joined(origins: Sequence[CountedFrom], weights: Sequence[float]) -> CountedFrom:
    seconds: float | None = 0.0
    gated = 0.0
    residues: list[str] = []
    echoes: list[Mapping[str, Any]] = []
    omitted: list[Omitted] = []
    for origin, weight in zip(origins, weights, strict=True):
        omitted += [each._replace(count=each.count * weight) for each in origin.omitted]
        if seconds is not None and origin.seconds is not None:
            seconds += weight * origin.seconds
        elif weight:
            seconds = None
        gated += weight * origin.gated
        residues += [residue for residue in origin.residues if residue not in residues]
        echoes += [echo for echo in origin.echoes if echo not in echoes]
    gate = max(origin.gate for origin in origins)
    is_all_converted = all(origin.is_converted for origin in origins if _is_no_stress(origin))
    is_all_converted &= any(origin.is_converted for origin in origins)
    return CountedFrom(
        seconds or None,
        tuple(residues),
        gate,
        tuple(echoes),
        is_all_converted,
        gated,
        tuple(omitted),
    )


def _is_no_stress(origin: CountedFrom) -> bool:
    return any(echo["unit"] != "MPa" for echo in origin.echoes)
