"""The extremes of a load that its cycles no longer show."""

import numpy as np

from fatiguelib.loading import Cycles


def hidden_extremes(cycles: Cycles) -> Cycles | None:
    """Find what a dropped residue, a gate or a matrix took away, if it exceeds the rows."""
    rows = []  # each a maximum and a minimum
    for residue in cycles._open_residues:
        if residue.counted_as == "drop" and residue.repeats and len(residue.values):
            rows.append((residue.values.max(), residue.values.min()))
    for each in cycles.counted_from.omitted:
        acts = each.count > 0
        if each.cause == "alternation" or not acts.any():  # the parts need not alternate
            continue
        span, mean = each.range[acts], each.mean[acts]
        top, bottom = mean + span / 2, mean - span / 2
        rows += [(top[row], bottom[row]) for row in {top.argmax(), bottom.argmin(), span.argmax()}]
    if not rows:
        return None
    top, bottom = np.transpose(rows)
    acts = cycles.count > 0
    exceeds = top > cycles.maximum.max(initial=-np.inf, where=acts)
    exceeds |= bottom < cycles.minimum.min(initial=np.inf, where=acts)
    exceeds |= top - bottom > cycles.range.max(initial=0, where=acts)
    return Cycles.from_extremes(top[exceeds], bottom[exceeds]) if exceeds.any() else None
