"""`fatiguelib validate`: run the study, print its findings, and write its tables and figures."""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from fatiguelib._base.frozen import store
from fatiguelib._base.spreadsheet import csv_bytes
from fatiguelib._presentation.display import png_of
from fatiguelib._running.output_folder import OutputFolder
from fatiguelib.damage import Rule
from fatiguelib.validation._calibration_check import RULES
from fatiguelib.validation._diagrams import DIAGRAMS, POWER_LAW
from fatiguelib.validation._result import SELECTED, Study
from fatiguelib.validation._snl import read_snl
from fatiguelib.validation._study import study
from fatiguelib.validation._use_of_tests import PREDICTED

if TYPE_CHECKING:
    import pandas as pd

_TABLES = ("scores", "predictions", "parameters", "tests")
_FURTHER = {  # the methods of a study that give further tables, and what those show
    "design_scores": "The tests that outlast a design life at 95% survival and 95% confidence",
    "curve_forms": "Lives on semi-log curves over those on power laws, and the errors of both",
    "calibration_scores": "RMS errors: as published, with the best fit, and as calibrate decides",
}
_FIGURES = ("predicted", "errors")


class _StudyFolder(OutputFolder):
    COMMAND = "validate"
    NOUN = "study"
    RECORD = "study.json"

    def check(self) -> None:
        figures = [_figure_name(kind, figure) for kind in PREDICTED for figure in _FIGURES]
        self.check_replaceable([*(f"{name}.csv" for name in (*_TABLES, *_FURTHER)), *figures])


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("workbook", type=Path, help="the SNL/MSU/DOE database (.xlsx)")
    parser.add_argument("--laminate", default="DD16", help="DD16 (the default), DD5P or DD11")
    parser.add_argument("--series", type=int, default=1, help="which series of tests (default 1)")
    parser.add_argument(
        "--wisperx", type=Path, metavar="FILE", help="the WISPERX levels, for the spectrum tests"
    )
    parser.add_argument(
        "--diagram",
        action="append",
        metavar="NAME",
        help=f"use only this diagram; may be repeated. One of: {'; '.join(DIAGRAMS)}",
    )
    parser.add_argument(
        "--rule",
        action="append",
        type=_rule,
        default=[],
        metavar="NAME=VALUE",
        help=f"also score a rule with this parameter; may be repeated. One of: {'; '.join(RULES)}",
    )
    parser.add_argument(
        "--without-rows", type=_rows, metavar="FIRST-LAST", help="exclude these rows of the sheet"
    )
    parser.add_argument("--out", type=Path, metavar="DIR", help="write tables and figures here")
    parser.add_argument(
        "--overwrite", action="store_true", help="replace files in DIR that no study wrote"
    )


def _rule(text: str) -> Rule:
    name, _, value = text.partition("=")
    if name not in RULES:
        raise argparse.ArgumentTypeError(f"{name!r} is not one of: {'; '.join(RULES)}")
    try:
        rule: Rule = RULES[name](float(value))
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"give a number, as in {name}=0.5: {error}") from None
    store(rule, name=f"{name} at {float(value):g}")
    return rule


def _rows(text: str) -> range:
    ends = re.fullmatch(r"(\d+)-(\d+)", text)
    if not ends or int(ends[1]) > int(ends[2]):
        raise argparse.ArgumentTypeError(f"give the first and last row, as in 20-30, not {text!r}")
    return range(int(ends[1]), int(ends[2]) + 1)


def run(arguments: argparse.Namespace) -> int:
    folder = None
    if arguments.out:
        folder = _StudyFolder(arguments.out, overwrite=arguments.overwrite)
        folder.read_record()
        folder.check()  # before the study takes its time
    tests = read_snl(arguments.workbook)
    if rows := arguments.without_rows:
        is_unwanted = tests["row"].between(rows[0], rows[-1]) & (tests["excluded"] == "")
        tests.loc[is_unwanted, "excluded"] = "left out on request"
    found = study(
        tests,
        arguments.laminate,
        arguments.wisperx,
        series=arguments.series,
        diagrams=arguments.diagram,
        rules=arguments.rule,
        progress=True,
    )
    print(_summary(found), flush=True)
    further = _further_tables(found)
    if folder is None:
        print("\n--out DIR saves it all.")
        return 0
    files = _files(found, further)
    with folder.claimed(folder.check):
        about = {"laminate": found.laminate, "series": found.series}
        folder.publish(files, about, superseded=list(folder.hashes))
    print(f"\nTables and figures: {arguments.out}")
    return 0


def _figure_name(kind: str, figure: str) -> str:
    return f"{kind.replace('-', '_')}_{figure}.png"


def _further_tables(found: Study) -> dict[str, "pd.DataFrame"]:
    """Print each table as it is ready, or why these tests and diagrams do not allow it."""
    tables = {}
    for name, title in _FURTHER.items():
        try:
            tables[name] = getattr(found, name)().reset_index()
        except ValueError as error:
            print(f"\nNo {name.replace('_', ' ')}: {error}.")
            continue
        diagram = POWER_LAW if name == "curve_forms" else next(iter(found.diagrams))
        print(f"\n{title}. Diagram: {diagram}\n{_further_text(tables[name])}", flush=True)
    return tables


def _further_text(table: "pd.DataFrame") -> str:
    shown = table.drop(columns="cautions", errors="ignore")
    if "outlast" in shown:
        shown["outlast"] = shown["outlast"].map("{:.0%}".format)
    lines = [_text(shown)]
    if "cautions" in table:
        warned = table.loc[table["cautions"] != "", ["rule", "left_out", "cautions"]]
        for rule, left_out, cautions in warned.drop_duplicates().to_numpy():
            lines.append(f"{rule}, {left_out} left out: {cautions}")
    return "\n".join(lines)


def _files(found: Study, further: dict[str, "pd.DataFrame"]) -> dict[str, bytes]:
    import matplotlib as mpl

    from fatiguelib.plots import style
    from fatiguelib.validation._figures import comparison, error_map

    tables = {name: getattr(found, name) for name in _TABLES}
    tables["scores"] = found.scores.reset_index()
    files = {}
    for name, table in (tables | further).items():
        files[f"{name}.csv"] = csv_bytes(table, float_format="%.9g")
    with mpl.rc_context():
        style.use()
        for kind in found.scores.index.unique("kind"):
            for name, draw in zip(_FIGURES, (comparison, error_map), strict=True):
                files[_figure_name(kind, name)] = png_of(draw(found, kind), dpi=120)
    return files


def _summary(found: Study) -> str:
    first = next(iter(found.diagrams))
    lines = [f"{found.laminate}, series {found.series}", "", _text(found.accounts)]
    lines += [f"No diagram {name}: {why}." for name, why in found.unavailable.items()]
    for kind, scatter in found.scatter.items():
        scores = found.scores.loc[kind].reset_index()
        shown = scores[scores["diagram"].isin([first, SELECTED])].drop(columns=["diagram", "tests"])
        for share in ("within_3", "unsafe"):
            shown[share] = shown[share].map("{:.0%}".format)
        title = f"{scores['tests'][0]} {kind} tests; replicates scatter by {scatter:.2f}"
        lines += ["", f"{title}. Diagram: {first}", _text(shown)]
    lines += ["", "The error is log10(predicted/measured), out of sample. Above 0 is unsafe."]
    if found.selected:
        diagram, rule = found.selected
        lines.append(f'"{SELECTED}" chooses among all diagrams. On all tests: {rule}; {diagram}.')
        for _, row in found.parameters.iterrows():
            if (row["diagram"], row["rule"]) == found.selected:
                values = (f"{kind} {value:.3g}" for kind, value in row.iloc[2:].dropna().items())
                lines.append(f"Its parameter: {', '.join(values)}.")
    return "\n".join(lines)


def _text(table: "pd.DataFrame") -> str:
    return table.to_string(index=False, float_format="{:.2f}".format, na_rep="")
