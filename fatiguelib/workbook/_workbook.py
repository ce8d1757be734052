"""The object through which a notebook takes its parameters and gives its results."""

from __future__ import annotations

import hashlib
import json
import numbers
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base import bundled
from fatiguelib._base.arrays import refuse_masked
from fatiguelib._base.atomic import write_text
from fatiguelib._base.cell_syntax import names_used, parse_leniently
from fatiguelib._base.errors import ParameterError, WorkbookError
from fatiguelib._base.parameters import OUTPUT_DIR, Parameter, check, declared_in
from fatiguelib._base.spreadsheet import write_csv
from fatiguelib._presentation import display, statement
from fatiguelib._presentation.calculation import Calculation, CalculationStep
from fatiguelib._presentation.figure_files import FigureIndex
from fatiguelib._presentation.result_files import LABELS, RESULTS
from fatiguelib._presentation.verdict import banner
from fatiguelib.workbook import _ledger_tables, _upload
from fatiguelib.workbook._cells import CellWatcher
from fatiguelib.workbook._claims import read_claims
from fatiguelib.workbook._ledger import Ledger, repair_sentence
from fatiguelib.workbook._rounding import PrintedCalculation
from fatiguelib.workbook._steps import OutOfDateError
from fatiguelib.workbook._user_files import shown_path, with_files_found

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Ten digits are far more than any input has, and few enough to be the same on every run.
_CSV_FLOATS = "%.10g"


class Workbook:
    """Check a notebook's parameters, and record its results, tables, figures and claims.

    Make it in a cell above the parameters cell, and call `begin` in the cell below. Files are
    written only if the parameter `output_dir` is set.

    A cell cannot show, record or save anything through the Workbook if an earlier step has failed,
    or if the cell uses a value that was computed before the parameters last changed. An input that
    fatiguelib refuses gives one line without a traceback, and `%tb` then shows the traceback.

    Parameters
    ----------
    paper : str, optional
        The folder under data/ whose claims.csv the notebook checks.

    Examples
    --------
    A Workbook works only in a notebook. Put each block in a cell of its own.

    .. code-block:: python

        from fatiguelib.workbook import Workbook

        book = Workbook()

    .. code-block:: python

        output_dir: str = ""  # Folder for the results

    .. code-block:: python

        book.begin()
        book.record(life=31_250)
    """

    _follows_steps = True

    def __init__(self, paper: str | None = None) -> None:
        from fatiguelib.plots import style

        style.use()
        self._paper = paper
        self._cells = CellWatcher(follows_steps=self._follows_steps)
        self._parameters: dict[str, Any] | None = None
        self._changed: list[str] = []
        self._results: dict[str, float | str] = {}
        self._labels: dict[str, dict[str, str]] = {}
        self._captions: dict[str, str] = {}
        self._figures = FigureIndex()
        self._calculation = Calculation()
        self._ledger: Ledger | None = None

    def begin(self) -> None:
        """Check the parameters, give each its declared type, and start an empty record.

        Raises
        ------
        ParameterError
            If a parameter is misspelt, of the wrong type, or breaks its rule.
        """
        if self._cells.parameters_source is None:
            raise WorkbookError(
                f"No parameters cell has run since Workbook() was made. It must declare "
                f'`{OUTPUT_DIR}: str = ""`. Run the notebook from the top.'
            )
        declared = declared_in(self._cells.parameters_source)
        namespace = self._cells.shell.user_ns
        names = [*self._cells.injected_names, *declared]
        given = {name: namespace.get(name) for name in names}
        found = with_files_found(declared, given, self._cells.injected_names)
        self._parameters = check(declared, found)
        _refuse_left_behind(declared, self._cells.injected_names)
        for name, value in self._parameters.items():
            namespace[name] = Path(value) if declared[name].is_path and value else value
        self._results, self._labels, self._captions, self._ledger = {}, {}, {}, None
        self._figures = FigureIndex()
        self._calculation = Calculation()
        self._cells.steps.awaits_begin = False
        self._changed = []
        for name, default in self._published_defaults(declared).items():
            is_computed = name in declared and declared[name].is_computed
            if not is_computed and self._parameters.get(name, default) != default:
                self._changed.append(name)

    @property
    def output_dir(self) -> Path | None:
        """The folder for this run's files, or None if the notebook is to write nothing.

        Everything that the Workbook shows or saves asks for this folder first. So this is where a
        cell is refused if an earlier step has failed, or if its values are out of date.
        """
        if refusal := self._cells.steps.refusal():
            raise OutOfDateError(refusal)
        if self._parameters is None:
            raise WorkbookError("Call begin() in the cell below the parameters cell first.")
        folder = self._parameters[OUTPUT_DIR]
        return Path(folder) if folder else None

    def record(self, **results: float | str) -> None:
        """Add results to results.json. Each becomes a column of a sweep.

        Parameters
        ----------
        **results : float or str
            One number, or text, under each name.
        """
        checked = {name: _result(name, value) for name, value in results.items()}
        folder = self.output_dir
        self._results |= checked
        if folder:
            write_text(folder / RESULTS, json.dumps(self._results, indent=2) + "\n")

    def label(self, name: str, label: str, unit: str = "") -> None:
        """Give a result the words and the unit that the pages of a run and a sweep show.

        Files and tables keep its name. It may be recorded before or after.

        Parameters
        ----------
        name : str
            The result's name in `record`.
        label : str
            What it is, in plain text.
        unit : str, optional
            Its unit, if it has one.
        """
        self._labels[name] = {"label": str(label), "unit": str(unit)}
        if folder := self.output_dir:
            write_text(folder / LABELS, json.dumps(self._labels, indent=2) + "\n")

    def answer(self, found: statement.Statement) -> None:
        """Show the notebook's answer. The report opens with it, and the terminal prints it.

        The report of such a notebook holds its figures, and the tables that have a caption.

        Parameters
        ----------
        found : fatiguelib.assessment.Statement
            The answer, the cautions, what was read and what was assumed.
        """
        from IPython.display import display as show

        if folder := self.output_dir:
            statement.save(found, folder)
        show({"text/html": banner(found) + found._repr_html_(), "text/plain": str(found)}, raw=True)

    def upload_button(self) -> None:
        """Show a button that copies the user's files to the folder `uploads` beside the notebook.

        A file never replaces another: it gets a new name, which the button then shows.
        """
        _upload.show_button()

    def input_files(self, files: Mapping[str, str | Path]) -> None:
        """Show the path and the SHA-256 checksum of each input, and list them in the report.

        Parameters
        ----------
        files : mapping of str to str or Path
            Each file under the name of its role, such as "Material".
        """
        import pandas as pd

        rows = []
        for role, path in files.items():
            with Path(path).open("rb") as file:
                rows.append(
                    [role, shown_path(path), hashlib.file_digest(file, "sha256").hexdigest()]
                )
        self.table(pd.DataFrame(rows, columns=["input", "path", "SHA-256"]))
        others = [row for row in self._calculation.inputs if row[0] not in files]
        self._calculation.inputs = [*others, *rows]
        if folder := self.output_dir:
            self._calculation.save(folder)

    def calculation(self, steps: Sequence[CalculationStep]) -> None:
        """Show the calculation behind the answer, and put it in the report for a checker.

        Parameters
        ----------
        steps : sequence of fatiguelib.assessment.CalculationStep
            The formulas and tables, in their order.
        """
        from IPython.display import display as show

        folder = self.output_dir
        self._calculation.steps = list(steps)
        if folder:
            self._calculation.save(folder)
        for step in steps:
            show({"text/html": step._repr_html_(), "text/plain": str(step)}, raw=True)

    def table(
        self,
        frame: pd.DataFrame,
        name: str | None = None,
        *,
        digits: int = 4,
        caption: str = "",
        folded: str = "",
        show: bool = True,
        headings: Mapping[str, str] | None = None,
    ) -> None:
        """Show every row of a table, and save it under tables/ if it has a name.

        Parameters
        ----------
        frame : pandas.DataFrame
            The table. An index that has a name or labels becomes its first columns.
        name : str, optional
            Its file's name, without the suffix.
        digits : int, optional
            The significant digits that are shown. The file has ten.
        caption : str, optional
            Plain text that says what a named table shows, for a report with an `answer`.
        folded : str, optional
            A line of text. The table is hidden behind this line until the reader opens it.
        show : bool, default True
            Whether to show the table. If False, the table is only saved.
        headings : mapping of str to str, optional
            The heading that the report gives to a column, in place of the column's name. The
            report leaves out a column whose heading is empty.
        """
        table = display.flat(frame)
        # A table without a name may be shown before `begin`.
        folder = None if name is None and self._parameters is None else self.output_dir
        if name is not None and folder:
            write_csv(folder / "tables" / f"{_file_name(name)}.csv", table, _CSV_FLOATS)
            if headings:
                self._calculation.headings[f"tables/{name}.csv"] = dict(headings)
                self._calculation.save(folder)
        if show:
            display.show_table(table, digits, folded)
        if caption:
            self._caption(f"tables/{name}.csv", caption)

    def figure(
        self,
        figure: Figure,
        name: str,
        caption: str = "",
        *,
        main: bool = False,
        older_names: Sequence[str] | Mapping[str, Axes | None] = (),
    ) -> None:
        """Show a figure, save it under figures/, and close it.

        Parameters
        ----------
        figure : matplotlib.figure.Figure
            The finished figure.
        name : str
            Its file's name, without the suffix.
        caption : str, optional
            Plain text that says what the figure shows. It stands under the figure in the
            notebook and in the report.
        main : bool, default False
            Whether this is the paper's main figure, which the report shows on its first screen.
        older_names : sequence of str, or mapping, optional
            Further names under which the figure is saved, for programs that still use them. A
            mapping gives the Axes to cut out for each name, or None for the whole figure.
        """
        folder = self.output_dir
        if isinstance(older_names, str):
            older_names = [older_names]
        if not isinstance(older_names, Mapping):
            older_names = dict.fromkeys(older_names)
        copies = {_file_name(older): ax for older, ax in older_names.items()}
        display.show_figure(figure, _file_name(name), folder and folder / "figures", copies)
        self._figures.older_names |= dict.fromkeys(copies, name)
        if main:
            self._figures.main = name
            self._figures.main_note = figure.get_supxlabel()
        if folder and (main or copies):
            self._figures.save(folder)
        if caption:
            self._caption(name, caption)

    def _caption(self, key: str, caption: str) -> None:
        display.show_caption(caption)
        self._captions[key] = caption
        if folder := self.output_dir:
            text = json.dumps(self._captions, indent=1, ensure_ascii=False)
            write_text(folder / display.CAPTIONS_FILE, text + "\n")

    def claims(
        self,
        computed: Mapping[str, Any] | Callable[..., Any],
        inputs: Mapping[str, Any] | None = None,
        *,
        show: bool = True,
    ) -> None:
        """Enter computed values in the ledger, and show them beside the paper's values.

        Parameters
        ----------
        computed : mapping or callable
            A number for each claim's id, or a function of `inputs` that returns them.
        inputs : mapping, optional
            The function's arguments, with the digits that the paper prints: each is text, or a
            list, Series or DataFrame of text. The function gets them as floats. Where a result
            differs, each is moved by half its last digit to see whether rounding explains that.
        show : bool, optional
            Whether to show the table.
        """
        ledger = self._open_ledger()
        if callable(computed) != (inputs is not None):
            raise WorkbookError("Give claims() either numbers, or a function and its inputs.")
        if callable(computed):
            calculation = PrintedCalculation(computed, inputs or {})
            ledger.enter_calculation(calculation)
            computed = calculation.results
        else:
            for claim_id, value in computed.items():
                ledger.enter(claim_id, value)
        if show:
            _ledger_tables.show_claims(ledger.rows(list(computed)), is_sorted=ledger.is_sorted)

    def paper_against_ours(self, *claim_ids: str) -> None:
        """Show a table of the paper's values against ours, with the label of each claim.

        Parameters
        ----------
        *claim_ids : str
            Claims that `claims` has already entered, or that cannot be computed.
        """
        _ledger_tables.show_comparison(self._open_ledger().rows(claim_ids))

    def one_digit(self, *claim_ids: str) -> None:
        """Try every change of one digit of the inputs, and say which make the claims agree.

        The report gives them with the slip of the first claim. A match means little unless the
        claims have many more digits than the number of changes that were tried.

        Parameters
        ----------
        *claim_ids : str
            Claims that one call of `claims` computed from printed inputs.
        """
        repairs, tried = self._open_ledger().one_digit_repairs(claim_ids)
        for change in repairs:
            print(repair_sentence(change, claim_ids, tried))
        if not repairs:
            print(f"None of {tried} changes of one digit in the inputs gives what is printed.")

    def ledger(self) -> None:
        """Show and save the paper's conclusions with their labels, its errors and every claim.

        Raises
        ------
        WorkbookError
            If a claim was never checked.
        """
        import pandas as pd

        summary = self._open_ledger().summary()
        if folder := self.output_dir:
            write_csv(folder / "claims.csv", pd.DataFrame(summary.rows), _CSV_FLOATS)
            summary.save(folder)
        _ledger_tables.show_summary(summary)

    def _open_ledger(self) -> Ledger:
        if self._paper is None:
            raise WorkbookError('A ledger needs a paper: make the notebook\'s Workbook("name").')
        if self._ledger is None:
            paper = read_claims(bundled.DATA / self._paper)
            for claim in paper.claims.values():
                if unknown := set(claim.depends_on.split()) - set(self._parameters or ()):
                    raise WorkbookError(f"Claim {claim.id} depends on no parameter: {unknown}.")
            self._ledger = Ledger(self._paper, paper, self._changed)
        return self._ledger

    def _published_defaults(self, declared: Mapping[str, Any]) -> dict[str, Any]:
        """The values at which the verdicts were committed, which a reader may have typed over."""
        defaults = {name: parameter.default for name, parameter in declared.items()}
        if self._paper and (path := bundled.DATA / self._paper / "parameters.json").is_file():
            defaults |= json.loads(path.read_text(encoding="utf-8"))
        return defaults


def _refuse_left_behind(declared: Mapping[str, Parameter], injected: Collection[str]) -> None:
    """Plain papermill sets its values after the parameters cell has computed others from them."""
    for name, parameter in declared.items():
        if parameter.is_computed and name not in injected:
            for source in names_used(parse_leniently(parameter.default)).intersection(injected):
                raise ParameterError(
                    f"{name} is computed from {source} in the parameters cell, so papermill leaves "
                    "it at its old value. Derive it in a later cell, or use `fatiguelib run`."
                )


def _result(name: str, value: Any) -> float | str:
    refuse_masked(name, value)
    plain = value.item() if getattr(value, "shape", None) == () else value
    if isinstance(plain, str):
        return plain
    if not isinstance(plain, numbers.Real):
        raise WorkbookError(f"The result {name} must be one number or text, but is {value!r}.")
    return int(plain) if isinstance(plain, int) else float(plain)


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.+-]*", name):
        raise WorkbookError(f"{name!r} cannot name a file: use letters, digits, _, - and +.")
    return name
