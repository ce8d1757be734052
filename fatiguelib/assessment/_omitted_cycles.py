"""Cautions about the damage of cycles that a gate, a matrix or a join has left out."""

from dataclasses import replace

import numpy as np

from fatiguelib._presentation.statement import fatal, serious
from fatiguelib.assessment._assessment import Assessment
from fatiguelib.loading import Cycles

_NOTABLE_SHARE = 0.05  # of the damage


def of_omitted_cycles(case: Assessment) -> list[str]:
    origin = case.cycles.counted_from
    gate = f"The gate of {origin.gate:.4g} MPa"
    if origin.gated and not len(case.cycles):
        return [fatal(f"{gate} dropped every cycle, so this is no life: lower the gate.")]
    sentences = {
        "gate": f"{gate} dropped {origin.gated:,.0f} cycles of a pass, which may do up to "
        "{share} of the damage. Lower the gate to see.",
        "bins": "The bins of the rainflow matrix hide about {share} of the damage. Use more bins, "
        "or the cycles without a matrix.",
        "alternation": "Each file is taken to finish all its repeats before the next file begins. "
        "If the files alternate in service, or are tables of cycles from one record, the changes "
        "between them add large cycles. Those cycles would do about {share} of the damage. To "
        "count them, give the histories in the order in which they act.",
    }
    found: list[str] = []
    for cause, sentence in sentences.items():
        omitted = _omitted(case.cycles, cause)
        if omitted is None:
            continue
        cycles, signs = omitted
        levels = replace(case, cycles=cycles).levels
        kept, lost = case.levels.fraction.sum(), levels.fraction @ signs
        if lost > _NOTABLE_SHARE * kept:
            found.append(serious(sentence.format(share=f"{lost / (lost + kept):.0%}")))
    return found


def _omitted(cycles: Cycles, cause: str) -> tuple[Cycles, np.ndarray] | None:
    """The omitted cycles with the sign 1, and those that they would replace with the sign −1."""
    origin = cycles.counted_from
    parts = [each for each in origin.omitted if each.cause == cause]
    if not parts and cause == "gate" and origin.gated:
        # Only their number is known: take each as large as the gate, at the highest mean.
        return Cycles(origin.gate, cycles.mean.max(), origin.gated), np.ones(1)
    if not parts:
        return None
    ranges, means, counts = np.concatenate([each[1:] for each in parts], axis=1)
    return Cycles(ranges, means, np.abs(counts)), np.sign(counts)
