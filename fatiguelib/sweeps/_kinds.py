"""Joins the cautions or warnings of several cases that differ only in their numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

# Digits in a name, such as IFF2 or run1.csv, are not a number.
_NUMBER = re.compile(r"(?<![\w./\\-])(-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?)(?!\.?\w)")


@dataclass
class Kind:
    """Texts with the same words, and the numbers of the cases that gave one of them."""

    texts: list[str] = field(default_factory=list)
    cases: set[int] = field(default_factory=set)

    @property
    def text(self) -> str:
        """The words, with a range such as [2 to 35] for each number that differs."""
        parts = []
        for variants in zip(*map(_NUMBER.split, self.texts), strict=True):
            if len(set(variants)) == 1:
                parts.append(variants[0])
            else:
                ordered = sorted(variants, key=lambda number: float(number.replace(",", "")))
                parts.append(f"[{ordered[0]} to {ordered[-1]}]")
        return "".join(parts)


def kinds_of(cases_by_text: Mapping[str, Sequence[int]]) -> list[Kind]:
    """Two texts of one case are about different things, so they are never joined."""
    by_words: dict[tuple[str, ...], list[Kind]] = {}
    for text, cases in cases_by_text.items():
        alike = by_words.setdefault(tuple(_NUMBER.split(text)[::2]), [])
        kind = next((kind for kind in alike if kind.cases.isdisjoint(cases)), None)
        if kind is None:
            alike.append(kind := Kind())
        kind.texts.append(text)
        kind.cases.update(cases)
    return [kind for alike in by_words.values() for kind in alike]
