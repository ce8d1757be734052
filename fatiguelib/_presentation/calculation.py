"""What a checker needs beside an answer: the input files, and the calculation written out."""

import html
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from fatiguelib._base.atomic import write_text
from fatiguelib._presentation.statement import NO_MATHS

FILE = "calculation.json"
FORMAT = 1


@dataclass(frozen=True)
class CalculationStep:
    """One step of a calculation, written out in plain text so that a checker can repeat it.

    Parameters
    ----------
    title : str
        The heading of the step.
    text : sequence of str
        The paragraphs, with their formulas and units.
    table : sequence of sequences of str
        The rows of a table that follows the text. The first row holds the headings.
    result : str
        A paragraph that follows the table.

    Examples
    --------
    >>> from fatiguelib.assessment import CalculationStep
    >>> CalculationStep("Life", ["The life is 1/D."], result="It is 20 passes.").title
    'Life'
    """

    title: str
    text: Sequence[str] = ()
    table: Sequence[Sequence[str]] = ()
    result: str = ""

    def _repr_html_(self) -> str:
        parts = [f"<h4>{html.escape(self.title)}</h4>"]
        parts += [f"<p>{html.escape(paragraph)}</p>" for paragraph in self.text]
        if len(self.table) > 1:
            body = "".join(_row("td", row) for row in self.table[1:])
            parts.append(f"<table><thead>{_row('th', self.table[0])}</thead>{body}</table>")
        if self.result:
            parts.append(f'<p class="result">{html.escape(self.result)}</p>')
        return f'<div class="step {NO_MATHS}">{"".join(parts)}</div>'

    def __str__(self) -> str:
        rows = [" | ".join(row) for row in self.table]
        return "\n".join([self.title, *self.text, *rows, self.result]).strip()


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


@dataclass
class Calculation:
    """`inputs` has the role, the path and the SHA-256 of each file.

    `headings` has, for a table's file, the heading that the report gives to each of its columns.
    """

    inputs: list[list[str]] = field(default_factory=list)
    steps: list[CalculationStep] = field(default_factory=list)
    headings: dict[str, dict[str, str]] = field(default_factory=dict)

    def save(self, folder: Path) -> None:
        content = {"format": FORMAT, **asdict(self)}
        write_text(folder / FILE, json.dumps(content, indent=1) + "\n")

    @classmethod
    def load(cls, folder: Path) -> "Calculation":
        """Read the folder's file. The result is empty if the notebook wrote none."""
        try:
            content = json.loads((folder / FILE).read_text(encoding="utf-8"))
            steps = [CalculationStep(**step) for step in content["steps"]]
            return cls(content["inputs"], steps, content["headings"])
        except (OSError, ValueError, TypeError, KeyError):
            return cls()
