"""An answer in words, with what it rests on. Jupyter, the report and the terminal all show it."""

import html
import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from fatiguelib._base.atomic import write_text

FILE = "answer.json"
FORMAT = 1
NO_MATHS = "tex2jax_ignore mathjax_ignore"  # keeps Jupyter from reading a user's $ as an equation
_LONGEST_IN_FULL = 1e7


@dataclass(frozen=True)
class Statement:
    """What a calculation found, in sentences of plain text.

    Parameters
    ----------
    answer : str
        The result, with its units.
    cautions : sequence of str
        What to know before trusting it.
    read : sequence of str
        What the input was.
    assumed : sequence of str
        The choices that it rests on.

    Examples
    --------
    >>> print(Statement("It lasts 10 hours.", ["The tests are few."]))
    It lasts 10 hours.
    Caution: The tests are few.
    """

    answer: str
    cautions: Sequence[str] = ()
    read: Sequence[str] = ()
    assumed: Sequence[str] = ()

    def cautioning(self, *sentences: str) -> "Statement":
        """The same statement, with further cautions in front.

        Parameters
        ----------
        *sentences : str
            The cautions.

        Returns
        -------
        Statement
            A copy.

        Examples
        --------
        >>> Statement("It lasts 10 hours.").cautioning("The tests are few.").cautions
        ['The tests are few.']
        """
        return replace(self, cautions=[*sentences, *self.cautions])

    def __str__(self) -> str:
        return "\n".join([self.answer, *(f"Caution: {text}" for text in self.cautions)])

    def _repr_html_(self) -> str:
        parts = [f'<p class="answer"><b>{html.escape(self.answer)}</b></p>']
        lists = {
            "Cautions": self.cautions,
            "What was read": self.read,
            "What was assumed": self.assumed,
        }
        for title, sentences in lists.items():
            if sentences:
                items = "".join(f"<li>{html.escape(text)}</li>" for text in sentences)
                kind = title.split()[-1].lower()
                parts.append(f'<div class="{kind}"><h4>{title}</h4><ul>{items}</ul></div>')
        return f'<div class="statement {NO_MATHS}">{"".join(parts)}</div>'


def save(statement: Statement, folder: Path) -> None:
    content = {"format": FORMAT, **asdict(statement)}
    write_text(folder / FILE, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def load(folder: Path) -> Statement | None:
    """None unless the folder has such a file: another notebook may use the same name."""
    try:
        content = json.loads((folder / FILE).read_text(encoding="utf-8"))
        return Statement(**content) if content.pop("format") == FORMAT else None
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return None


def about(number: float) -> str:
    """A life or a stress to three digits, which is more than fatigue can promise."""
    rounded = float(f"{number:.3g}")
    if math.isinf(rounded):
        return "infinitely many"
    if 1000 <= abs(rounded) < _LONGEST_IN_FULL:
        return f"{rounded:,.0f}"
    return f"{rounded:.3g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
