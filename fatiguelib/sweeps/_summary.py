"""index.html of a sweep: one file, which needs no network."""

import base64
import re
import shlex
import warnings
from typing import Any

import jinja2
import matplotlib as mpl
import numpy as np

from fatiguelib._base.spreadsheet import excel_name
from fatiguelib._presentation.display import cell_text, png_of
from fatiguelib._presentation.result_files import result_title
from fatiguelib._running.templating import templates
from fatiguelib.plots import style
from fatiguelib.sweeps._charts import chart
from fatiguelib.sweeps._folder import TABLE, SweepFolder
from fatiguelib.sweeps._plan import Plan
from fatiguelib.sweeps._results import OK, Results
from fatiguelib.sweeps._scales import Factor, Response, mark_scattered
from fatiguelib.sweeps._tally import further_warnings, named_cases

_MOST_ROWS = 1000
_MOST_REASONS = 20
_MOST_LISTED = 12
_DPI = 130
_STAND_IN = re.compile(r"^\*\*(?:Stand-in|Synthetic).*", re.MULTILINE)


def page(plan: Plan, results: Results, folder: SweepFolder) -> str:
    frame = results.frame
    swept = [name for name, column in results.parameters.items() if _varies(frame[column])]
    cells = plan.whole["cells"]
    prose = "\n".join(cell["source"] for cell in cells if cell["cell_type"] == "markdown")
    stand_ins = [re.sub(r"\*\*|`", "", line) for line in _STAND_IN.findall(prose)]
    fixed = {}
    for name, column in results.parameters.items():
        if name not in swept:
            # A computed default shows as its source, not as text in quotes.
            fixed[column] = plan.values(plan.cases[0].parameters)[name]
    parameters = []
    for name in swept:
        values = frame[results.parameters[name]].tolist()
        parameters.append((name, _listed(values), plan.declared[name].description))
    reasons = results.reasons
    cases_by_reason = reasons.groupby(reasons, sort=False).groups
    further = further_warnings(results.warnings, results.cautions[:_MOST_REASONS])
    environment = templates()
    assert environment.loader is not None
    environment.loader = jinja2.ChoiceLoader(
        [jinja2.PackageLoader("fatiguelib.sweeps", "templates"), environment.loader]
    )
    return environment.get_template("sweep.html").render(
        title=plan.notebook.title(),
        summary=results.summary(),
        stand_ins=stand_ins,
        parameters=parameters,
        fixed=fixed,
        sample_seed=plan.design.sample_seed if plan.design.ranges else None,
        failures=list(cases_by_reason.items())[:_MOST_REASONS],
        kinds_of_failure=reasons.nunique(),
        sections=_sections(plan, results, swept, bool(stand_ins)),
        table=frame.drop(columns=list(fixed)).head(_MOST_ROWS).astype(object),
        doubtful=results.doubtful_cases(),
        cautions=results.cautions[:_MOST_REASONS],
        kinds_of_caution=len(results.cautions),
        total=len(frame),
        notebook=f"{plan.notebook.name}.ipynb" if plan.job.full else None,
        warnings=further[:_MOST_REASONS],
        kinds_of_warning=len(further),
        named_cases=named_cases,
        title_of=lambda column: result_title(column, results.labels),
        has_excel_copy=excel_name(TABLE) in folder.hashes,
        out=shlex.quote(str(folder.path)),
        library=plan.job.library,
    )


def _varies(column: Any) -> bool:
    return bool(column.map(repr).nunique() > 1)


def _listed(values: list[Any]) -> str:
    distinct = list({repr(value): value for value in values}.values())
    if len(distinct) <= _MOST_LISTED:
        return ", ".join(cell_text(value, 6) if value is not None else "None" for value in distinct)
    if all(isinstance(value, int | float) for value in distinct):
        low, high = cell_text(min(distinct), 6), cell_text(max(distinct), 6)
        return f"{len(distinct):,} values from {low} to {high}"
    return f"{len(distinct):,} values"


def _counted(column: Any) -> str:
    """How often a result that is text has each value."""
    counts = column.dropna().map(lambda value: cell_text(value, 6)).value_counts()
    if len(counts) > _MOST_LISTED:
        return f"{len(counts):,} values"
    return ", ".join(f"{text} ({count:,})" for text, count in counts.items())


def _factors(plan: Plan, results: Results, names: list[str]) -> list[Factor]:
    """The parameters that still vary among the cases that ran."""
    ran = results.frame[results.frame["status"] == OK]
    factors = []
    for name in names:
        values = ran[results.parameters[name]].tolist()
        factor = Factor(name, values, plan.declared[name].description)
        if factor.count > 1:
            factors.append(factor)
    mark_scattered(factors)
    return factors


def _sections(
    plan: Plan, results: Results, swept: list[str], has_stand_ins: bool
) -> list[dict[str, Any]]:
    ran = results.frame[results.frame["status"] == OK]
    factors = _factors(plan, results, swept)
    sections = []
    for name in results.results:
        values = ran[name].tolist()
        if any(isinstance(value, str) for value in values):
            sections.append({"name": name, "image": None, "texts": _counted(ran[name])})
            continue
        response = Response(result_title(name, results.labels), values)
        known = np.sort(response.values[~np.isnan(response.values)])
        section: dict[str, Any] = {"name": name, "image": None, "spread": [None] * 3}
        section["texts"] = None
        if len(known):
            middle = known[(len(known) - 1) // 2] / 2 + known[len(known) // 2] / 2
            section["spread"] = [known[0], middle, known[-1]]
        if factors and response.left_out < len(ran) and _varies(ran[name]):
            section |= _picture(response, factors, has_stand_ins)
        sections.append(section)
    return sections


def _picture(response: Response, factors: list[Factor], has_stand_ins: bool) -> dict[str, Any]:
    # The caller's own figures keep their style, and a glyph that the font lacks is no news.
    with mpl.rc_context(), warnings.catch_warnings(action="ignore"):
        mpl.rcParams["text.usetex"] = False
        style.use()
        figure, caption = chart(response, factors)
        if has_stand_ins:
            style.mark(figure, "Stand-in inputs: see the notebook")
        image = base64.b64encode(png_of(figure, dpi=_DPI)).decode()
    return {"image": image, "caption": caption, "width": round(figure.get_figwidth() * 96)}
