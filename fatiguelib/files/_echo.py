"""What a reader says about a file: its echo, its warnings and its refusals."""

import html
from collections.abc import Callable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base.errors import ReadError
from fatiguelib._base.errors import ReadWarning as ReadWarning  # pickles of 0.1 look for it here
from fatiguelib._base.tabular import Tabular

if TYPE_CHECKING:
    import pandas as pd


class NotAHistoryError(ReadError):
    """Raised when a file holds cycles and not a continuous history. Use `read_cycles` for it.

    Examples
    --------
    >>> from fatiguelib.files import NotAHistoryError, bundled_path, read_history
    >>> try:
    ...     read_history(bundled_path("examples/synthetic_blocks.csv"))
    ... except NotAHistoryError:
    ...     print("a table of cycles")
    a table of cycles
    """


class NoNumbersError(ReadError):
    """A file or a sheet holds no table."""


class OpenQuestionError(ReadError):
    """Arguments can settle this. `answer` holds the likeliest, each perhaps as a `Guess`."""

    answer: dict[str, Any]
    log: "Log"


@dataclass(frozen=True)
class Guess:
    """An answer that only the user knows. It serves to find further questions, and is not shown."""

    value: Any

    def __repr__(self) -> str:
        return "..."


@dataclass(frozen=True, repr=False)
class Echo(Tabular):
    """A report of how a file was read: its columns, units, conversions and warnings.

    Parameters
    ----------
    file : str
        The file's name.
    format : str
        Its format, with its separator and encoding, or its sheet.
    summary : str
        How much was read, and between which values.
    columns : dict of str to str
        For each quantity, the column that it came from.
    unit : str or None
        The unit of the returned values, or None if the file does not say.
    measure : str or None
        For tests, the kind of stress: "amplitude", "range", "maximum" or "peak".
    notes : tuple of str
        What was converted or skipped.
    warnings : tuple of str
        What the user should check. Each was also issued as a `ReadWarning`.
    unsettled : tuple of str
        The warnings that must be answered before a fit, such as those of unmarked run-outs.
    assumed : tuple of str
        The notes that say which unit was assumed, where the file states none.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, echo, read_history
    >>> read = echo(read_history(bundled_path("examples/synthetic_history.csv")))
    >>> read.unit, read.columns["history"]
    ('MPa', "column 1, 'Stress [MPa]'")
    """

    file: str
    format: str
    summary: str
    columns: dict[str, str]
    unit: str | None = None
    measure: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    unsettled: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()

    def _lines(self) -> list[tuple[str, str]]:
        return [
            ("file", self.file),
            ("format", self.format),
            ("read", self.summary),
            *self.columns.items(),
            *(("note", note) for note in self.notes),
            *(("warning", warning) for warning in self.warnings),
        ]

    def to_frame(self) -> "pd.DataFrame":
        """Return the report as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each line, with the columns ``item`` and ``reading``.

        Examples
        --------
        >>> from fatiguelib.files import Echo
        >>> Echo("a.csv", "text", "3 samples", {}).to_frame()["item"].tolist()
        ['file', 'format', 'read']
        """
        import pandas as pd

        return pd.DataFrame(self._lines(), columns=["item", "reading"])

    def __repr__(self) -> str:
        return "\n".join(f"{item}: {text}" for item, text in self._lines())

    def _repr_html_(self) -> str:
        # A table from pandas would cut long sentences short.
        cell = 'style="text-align: left" class="tex2jax_ignore mathjax_ignore"'
        rows = (
            f"<tr><th {cell}>{html.escape(item)}</th><td {cell}>{html.escape(text)}</td></tr>"
            for item, text in self._lines()
        )
        return f"<table>{''.join(rows)}</table>"


def echo(result: Any) -> Echo:
    """Show how a file was read: its columns, units, conversions, skipped rows and warnings.

    Parameters
    ----------
    result : pandas.Series, pandas.DataFrame or Cycles
        The result of a reader, such as `read_history`, `read_sn_tests` or `read_cycles`.

    Returns
    -------
    Echo
        It prints as a few lines, and shows as a table in Jupyter.

    Examples
    --------
    >>> from fatiguelib.files import bundled_path, echo, read_cycles
    >>> echo(read_cycles(bundled_path("examples/synthetic_blocks.csv"))).columns["count"]
    "column 2, 'Count'"
    """
    stored = getattr(result, "attrs", {}).get("echo")
    if stored is None:
        raise ValueError(f"This {type(result).__name__} did not come straight from a reader.")
    return Echo(**stored)


@dataclass
class Log:
    """Gathers the echo while a file is read."""

    path: Path
    format: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    used: set[int] = field(default_factory=set)  # the positions of those columns
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unsettled: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    answers: dict[str, Any] = field(default_factory=dict)  # the likeliest, to the unsettled
    topics: dict[str, tuple[int, list[str]]] = field(default_factory=dict)  # see `warn_about`
    guessed_encoding: bool = False
    overview: Callable[[], list[str]] = list  # the columns, with their first values

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def warn_about(self, topic: str, subject: object, text: str) -> None:
        """Give one warning for a topic: the first `text`, and the names of the other subjects."""
        if topic not in self.topics:
            self.topics[topic] = (len(self.warnings), [])
            self.warn(text)
        self.topics[topic][1].append(str(subject))

    def ask(self, text: str, **answer: Any) -> None:
        """A warning that should be answered before the result is used."""
        self.warn(text)
        self.unsettled.append(text)
        self.answers |= answer

    def assume(self, text: str) -> None:
        """A note that the templates turn into a warning, since a life rests on it."""
        self.note(text)
        self.assumed.append(text)

    def error(self, text: str, kind: type[ReadError] = ReadError) -> ReadError:
        return kind(f"{self.path.name}: {text}")

    def question(self, text: str, **answer: Any) -> ReadError:
        question = OpenQuestionError(f"{self.path.name}: {text}")
        question.answer, question.log = answer, self
        return question

    def no_numbers(self) -> ReadError:
        return self.error("there are no rows of numbers in it.", NoNumbersError)

    def close(self, summary: str, unit: str | None, measure: str | None = None) -> dict[str, Any]:
        """The result's `attrs`, for `in_one_round`. They are plain data, as pandas needs."""
        for topic, (index, subjects) in self.topics.items():
            others = list(dict.fromkeys(subjects))[1:]
            if others:
                self.warnings[index] += f" {topic} also in {listed(others)}."
        remarks = (self.notes, self.warnings, self.unsettled, self.assumed)
        distinct = (tuple(dict.fromkeys(texts)) for texts in remarks)
        made = Echo(self.path.name, self.format, summary, self.columns, unit, measure, *distinct)
        return {"echo": asdict(made), "answers": self.answers}


def listed(items: list[Any], most: int = 12) -> str:
    return ", ".join(map(str, items[:most])) + and_more(len(items) - most)


def and_more(count: int) -> str:
    return f" and {count:,} more" if count > 0 else ""


def quoted(names: list[str]) -> str:
    return listed([repr(name) for name in names])
