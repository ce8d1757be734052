"""index.html and claims.csv of a run."""

import base64
import csv
import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fatiguelib._base.errors import WorkbookError
from fatiguelib._base.wording import counted
from fatiguelib._presentation import (
    calculation,
    figure_files,
    findings,
    paper_report,
    paper_summary,
    statement,
)
from fatiguelib._presentation.display import CAPTIONS_FILE
from fatiguelib._presentation.paper_summary import PaperSummary
from fatiguelib._presentation.result_files import LABELS, result_title
from fatiguelib._running import results
from fatiguelib._running.committed import read_rows
from fatiguelib._running.signed_report import FILTERS, SignedReport
from fatiguelib._running.templating import templates

FILES = ("index.html", "claims.csv")
_NOT_DOWNLOADS = (
    CAPTIONS_FILE,
    LABELS,
    calculation.FILE,
    figure_files.FILE,
    paper_summary.FILE,
    statement.FILE,
)


@dataclass(frozen=True)
class Section:
    """One notebook's part of the report. `figures` has the caption of each figure's file."""

    folder: Path
    record: Mapping[str, Any]
    paper: PaperSummary | None
    results: Mapping[str, Any]
    labels: Mapping[str, Mapping[str, str]]
    figures: Mapping[str, str]
    downloads: list[str]
    statement: statement.Statement | None
    figure_index: figure_files.FigureIndex

    @classmethod
    def read(cls, folder: Path, record: Mapping[str, Any]) -> "Section":
        claims = read_rows(folder / "claims.csv")
        paper = PaperSummary.load(folder, claims) if claims else None
        downloads = []
        for path in (*sorted(folder.glob("tables/*")), *sorted(folder.glob("*.json"))):
            if path.name not in _NOT_DOWNLOADS:
                downloads.append(path.relative_to(folder).as_posix())
        try:
            recorded = results.gather(results.results_file(folder, None), (), ())
        except WorkbookError as error:  # it was edited, or is from an older run
            recorded = None
            record = {**record, "problems": [*record["problems"], f"{folder.name}/{error}"]}
        recorded = (recorded or results.Recorded()).flat()
        figures = _figures(folder)
        # The answer of a notebook that failed further on must not be handed over.
        answer = None if record["problems"] else statement.load(folder)
        values, labels = recorded.values, recorded.labels
        index = figure_files.FigureIndex.load(folder)
        return cls(folder, record, paper, values, labels, figures, downloads, answer, index)

    @property
    def name(self) -> str:
        return self.folder.name

    @property
    def main_figure(self) -> str:
        """The file of the figure that stands for the notebook, or "" if it names none."""
        file = f"{self.figure_index.main}.png"
        return file if file in self.figures else ""

    @property
    def main_note(self) -> str:
        """The main figure's note on its inputs, which is too small to read in a thumbnail."""
        return self.figure_index.main_note

    def changes(self) -> str:
        parameters = self.record["parameters"]
        return ", ".join(f"{name} to {parameters[name]}" for name in self.record["changed"])

    def embedded(self, figure: str) -> str:
        png = (self.folder / "figures" / figure).read_bytes()
        return f"data:image/png;base64,{base64.b64encode(png).decode()}"

    def signed_report(self) -> SignedReport:
        assert self.statement is not None
        captions = _read_json(self.folder / CAPTIONS_FILE)
        of_tables = {file: captions[file] for file in captions if file in self.downloads}
        return SignedReport.read(self.folder, self.record, self.statement, of_tables)

    def title_of(self, result: str) -> str:
        return result_title(result, self.labels)

    @property
    def problems(self) -> list[str]:
        return list(self.record["problems"])

    def summary(self) -> str:
        label = self.record["paper"] or self.name
        if self.paper and self.record.get("changed"):
            return f"{label}: {self.paper} You changed {self.changes()}: see the report."
        if self.paper:
            return f"{label}: {self.paper}"
        if self.problems:
            return f"{label}: FAILED"
        if self.statement:
            return f"{label}: {self.statement}"
        return f"{label}: {counted(len(self.results), 'result')}"


def _read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {}


def _figures(folder: Path) -> dict[str, str]:
    """A sketch first, then the paper's own figures by number, then the rest as they were made."""
    captions = _read_json(folder / CAPTIONS_FILE)
    in_notebook = list(captions)

    def place(path: Path) -> tuple[bool, int, str]:
        if path.name.startswith("sketch_"):
            return False, -1, path.name
        is_extra = not path.name.startswith("fig")
        has_place = is_extra and path.stem in captions
        return is_extra, in_notebook.index(path.stem) if has_place else 0, path.name

    figures = {}
    for path in sorted(figure_files.current_figures(folder), key=place):
        figures[path.name] = captions.get(path.stem, path.stem.replace("_", " "))
    return figures


def files(sections: Sequence[Section]) -> dict[str, bytes]:
    environment = templates()
    environment.filters |= paper_report.FILTERS | FILTERS
    environment.globals |= paper_report.WORDS
    page = environment.get_template("index.html").render(sections=sections)
    claims = io.StringIO()
    writer = csv.DictWriter(claims, findings.COLUMNS, lineterminator="\n", extrasaction="ignore")
    writer.writeheader()
    for section in sections:
        if section.paper:
            writer.writerows(section.paper.rows)
    # A notebook's text may hold half of a surrogate pair, which UTF-8 cannot.
    contents = (page.encode(errors="replace"), claims.getvalue().encode())
    return dict(zip(FILES, contents, strict=True))
