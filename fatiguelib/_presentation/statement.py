"""An answer in words, with what it rests on. Jupyter, the report and the terminal all show it."""

import html
import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from fatiguelib._base.arrays import one_of
from fatiguelib._base.atomic import write_text
from fatiguelib._base.frozen import store

FILE = "answer.json"
FORMAT = 1
NO_MATHS = "tex2jax_ignore mathjax_ignore"  # keeps Jupyter from reading a user's $ as an equation
SEVERITIES = ("fatal", "serious", "routine")
_LONGEST_IN_FULL = 1e7


class Caution(str):
    """A caution's text, which is a plain string that also knows how much it matters.

    Parameters
    ----------
    text : str
        One or more sentences.
    severity : {"fatal", "serious", "routine"}
        - "fatal": the life must not be used, as when the load breaks the material at once.
        - "serious": the life may be much too long, so check the cause before you use it.
        - "routine": a limit of the method, which is good to know.

    Examples
    --------
    >>> from fatiguelib.assessment import Caution
    >>> caution = Caution("The tests are few.", "serious")
    >>> caution, caution.severity
    ('The tests are few.', 'serious')
    """

    severity: str

    def __new__(cls, text: str, severity: str = "routine") -> "Caution":
        caution = super().__new__(cls, text)
        caution.severity = one_of("severity", severity, SEVERITIES)
        return caution


def fatal(text: str) -> Caution:
    return Caution(text, "fatal")


def serious(text: str) -> Caution:
    return Caution(text, "serious")


def severity_of(caution: str) -> str:
    """Tell how much a caution matters. A plain string is routine."""
    return getattr(caution, "severity", "routine")


def by_severity(cautions: Iterable[str]) -> list[str]:
    """Sort cautions with the fatal ones first. Those of one severity keep their order."""
    graded = [Caution(text, severity_of(text)) for text in cautions]
    return sorted(graded, key=lambda text: SEVERITIES.index(severity_of(text)))


@dataclass(frozen=True)
class Statement:
    """What a calculation found, in sentences of plain text.

    Parameters
    ----------
    answer : str
        The result, with its units.
    cautions : sequence of str
        What to know before trusting the result. Each becomes a `Caution`, and they are sorted with
        the fatal ones first and the routine ones last. A plain string is routine.
    read : sequence of str
        What the input was.
    assumed : sequence of str
        The choices that the result rests on.
    verdict : bool or None
        Whether the required life is met. None if no life is required, or if it cannot be judged.

    Examples
    --------
    >>> from fatiguelib.assessment import Statement
    >>> print(Statement("It lasts 10 hours.", ["The tests are few."]))
    It lasts 10 hours.
    Caution: The tests are few.
    """

    answer: str
    cautions: Sequence[str] = ()
    read: Sequence[str] = ()
    assumed: Sequence[str] = ()
    verdict: bool | None = None

    def __post_init__(self) -> None:
        if self.cautions:
            store(self, cautions=by_severity(self.cautions))
        if self.verdict is not None:
            store(self, verdict=bool(self.verdict))  # JSON cannot hold numpy's own

    def cautioning(self, *sentences: str) -> "Statement":
        """Add cautions, each in front of the others of its severity.

        Parameters
        ----------
        *sentences : str
            The cautions. A plain string is routine; see `Caution` for the other severities.

        Returns
        -------
        Statement
            A copy.

        Examples
        --------
        >>> from fatiguelib.assessment import Statement
        >>> Statement("It lasts 10 hours.").cautioning("The tests are few.").cautions
        ['The tests are few.']
        """
        return replace(self, cautions=[*sentences, *self.cautions])

    def __str__(self) -> str:
        return "\n".join([self.answer, *(f"Caution: {text}" for text in self.cautions)])

    def _repr_html_(self) -> str:
        classes = {None: "answer", True: "answer meets", False: "answer falls-short"}[self.verdict]
        parts = [f'<p class="{classes}"><b>{html.escape(self.answer)}</b></p>']
        lists = {
            "Cautions": self.cautions,
            "What was read": self.read,
            "What was assumed": self.assumed,
        }
        for title, sentences in lists.items():
            if sentences:
                items = "".join(map(_list_item, sentences))
                kind = title.split()[-1].lower()
                parts.append(f'<div class="{kind}"><h4>{title}</h4><ul>{items}</ul></div>')
        return f'<div class="statement {NO_MATHS}">{"".join(parts)}</div>'


def _list_item(text: str) -> str:
    severity = severity_of(text)
    if severity == "routine":
        return f"<li>{html.escape(text)}</li>"
    return f'<li class="{severity}"><b>{severity.capitalize()}:</b> {html.escape(text)}</li>'


def save(statement: Statement, folder: Path) -> None:
    severities = [severity_of(text) for text in statement.cautions]
    content = {"format": FORMAT, **asdict(statement), "severities": severities}
    write_text(folder / FILE, json.dumps(content, indent=1, ensure_ascii=False) + "\n")


def load(folder: Path) -> Statement | None:
    """None unless the folder has such a file: another notebook may use the same name."""
    try:
        content = json.loads((folder / FILE).read_text(encoding="utf-8"))
        if content.pop("format") != FORMAT:
            return None
        if severities := content.pop("severities", None):  # release 0.2 wrote none
            graded = zip(content["cautions"], severities, strict=True)
            content["cautions"] = [Caution(*pair) for pair in graded]
        return Statement(**content)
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
