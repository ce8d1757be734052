"""Finds groups among the cells of a column: equal labels, alike names or close numbers."""

import re
from collections import Counter

import numpy as np

from fatiguelib.files._numbers import parse_either

_MOST_SERIES = 200
_LEAST_CLUSTER = 3  # rows
_WIDE_GAP = 0.8  # of the span of all the values


def has_groups(labels: list[str]) -> bool:
    return 1 < len(set(labels)) <= min(len(labels) / 2, _MOST_SERIES)


def name_stems(names: list[str]) -> list[str]:
    """What names such as A-1 and B-1, or 1-L and 1-T, have beside their numbers."""
    for number in (r"[\W_]*\d+$", r"[-_ ]?\d+[-_ ]?"):
        stems = [re.sub(number, "", name) for name in names]
        if has_groups(stems):
            return stems
    return names


def two_clusters(labels: list[str]) -> list[str]:
    """Measured values, such as thicknesses near 8 and near 25, by the size that they stand for."""
    values = list(_numbers(labels).values())
    if len(values) < 2 * _LEAST_CLUSTER:
        return labels
    nominal = nominal_values(labels, _WIDE_GAP * float(np.ptp(values)))
    sizes = Counter(nominal).values()
    return nominal if len(sizes) > 1 and min(sizes) >= _LEAST_CLUSTER else labels


def _numbers(labels: list[str]) -> dict[str, float]:
    numbers = {}
    for label in labels:
        value = parse_either(label)
        if value is not None:
            numbers[label] = value
    return numbers


def nominal_values(labels: list[str], gap: float) -> list[str]:
    """Numbers that no `gap` parts all get the label of the middle one."""
    values = _numbers(labels)
    groups: list[list[str]] = []
    for label in sorted(values, key=lambda label: values[label]):
        if not groups or values[label] - values[groups[-1][-1]] >= gap:
            groups.append([])
        groups[-1].append(label)
    nominal: dict[str, str] = {}
    for group in groups:
        nominal |= dict.fromkeys(group, group[len(group) // 2])
    return [nominal.get(label, label) for label in labels]


def are_merged_cells(labels: list[str]) -> bool:
    """Whether each label stands only in the first of its rows."""
    filled = [label for label in labels if label]
    are_distinct = len(set(filled)) == len(filled)
    return labels[0] != "" and are_distinct and len(filled) <= len(labels) / 2
