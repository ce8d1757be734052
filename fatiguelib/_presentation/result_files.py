"""The files in which a notebook leaves its results, and how a page names a result."""

from collections.abc import Mapping

RESULTS = "results.json"  # {"life": 1.2e6}
LABELS = "result_labels.json"  # {"life": {"label": "Life by Miner's rule", "unit": "cycles"}}


def result_title(name: str, labels: Mapping[str, Mapping[str, str]]) -> str:
    """Such as "Life by Miner's rule (cycles)", or the bare name of a result with no label."""
    known = labels.get(name, {})
    label = known.get("label") or name
    return f"{label} ({known['unit']})" if known.get("unit") else label
