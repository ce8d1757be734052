"""Runs a sweep from its plan to its folder."""

import contextlib
import importlib
from collections.abc import Generator
from pathlib import Path
from typing import TYPE_CHECKING

from fatiguelib._base.spreadsheet import csv_bytes
from fatiguelib._base.wording import counted
from fatiguelib._running.catalogue import find
from fatiguelib._running.progress import progress_bar, say
from fatiguelib._running.scratch import Scratch
from fatiguelib.sweeps._design import Design
from fatiguelib.sweeps._folder import PAGE, TABLE, SweepFolder
from fatiguelib.sweeps._messages import Case, Outcome
from fatiguelib.sweeps._plan import Options, Plan
from fatiguelib.sweeps._tally import Tally, further_warnings, named_cases

if TYPE_CHECKING:
    from fatiguelib.sweeps._results import Results

_MOST_SAID = 10


def run(notebook: str | Path, design: Design, options: Options) -> "Results":
    with contextlib.ExitStack() as stack:
        out = options.out or stack.enter_context(Scratch()).path
        folder = SweepFolder(out, overwrite=options.overwrite)
        plan = Plan(find(notebook), design, out, options)
        stack.enter_context(folder.opened())
        tally = _reusable(plan, folder)
        reused = sum(case.key in tally.outcomes for case in plan.cases)
        try:
            _compute(plan, tally, folder, options)
        except BaseException:
            if options.out and tally.succeeded:
                kept = f"{tally.succeeded:,} of {len(tally.cases):,} cases are kept."
                say(f"{kept} The same sweep runs the rest.")
            raise
        finally:
            for warning in plan.warnings:
                say(f"warning: {warning}")
            _say_notices(tally)
        from fatiguelib.sweeps._results import Results

        results = Results.gather(plan, tally, reused)
        if options.out:
            _publish(plan, results, folder)
        return results


def _say_notices(tally: Tally) -> None:
    cautions = tally.cautions()
    for caution in cautions[:_MOST_SAID]:
        say(f"{named_cases(caution.cases)}: {caution.kind}: {caution.text}")
    if len(cautions) > _MOST_SAID:
        further = counted(len(cautions) - _MOST_SAID, "further caution")
        say(f"The table's column of cautions has {further}.")
    for text, numbers in further_warnings(tally.warnings(), cautions[:_MOST_SAID]):
        say(f"{named_cases(numbers)}: warning: {text}")


def _reusable(plan: Plan, folder: SweepFolder) -> Tally:
    tally = Tally(plan.cases)
    for key, _, outcome in folder.entries(tally.cases):
        tally.outcomes.pop(key, None)
        if plan.still_holds(tally.cases[key], outcome) and folder.has_outputs(outcome):
            tally.add(key, outcome)
    return tally


def _compute(plan: Plan, tally: Tally, folder: SweepFolder, options: Options) -> None:
    missing = [case for key, case in tally.cases.items() if key not in tally.outcomes]
    if not missing:
        return
    bar = progress_bar(
        "Sweeping",
        "case",
        total=len(tally.cases),
        initial=len(tally.outcomes),
        smoothing=0.05,
        disable=not options.progress,
    )
    failed = 0
    with bar, contextlib.closing(_finished(plan, missing, options)) as finished:
        for case, unchecked in finished:
            outcome = plan.checked(case, unchecked)
            folder.add(case, outcome)
            tally.add(case.key, outcome)
            if outcome.reason:
                failed += 1
                bar.set_postfix(failed=failed, refresh=False)
            bar.update()


def _finished(
    plan: Plan, cases: list[Case], options: Options
) -> Generator[tuple[Case, Outcome], None, None]:
    if options.scheduler is not None:
        from fatiguelib.sweeps._cluster import run_on_cluster

        return run_on_cluster(plan, cases, options.scheduler, options.jobs)
    from fatiguelib.sweeps._local import run_here

    # pandas and matplotlib take a second to import, which the first kernels need anyway.
    needed_later = "fatiguelib.sweeps._summary" if options.out else "fatiguelib.sweeps._results"
    return run_here(plan, cases, options.jobs, lambda: importlib.import_module(needed_later))


def _publish(plan: Plan, results: "Results", folder: SweepFolder) -> None:
    from fatiguelib.sweeps._summary import page

    about = {
        "notebook": str(plan.notebook.path),
        "directory": str(plan.directory),
        "library": plan.job.library,
        "sample_seed": plan.design.sample_seed if plan.design.ranges else None,
        "variables": plan.job.variables,
        "labels": results.labels,
        "warnings": results.warnings,
        "rows": [case.key for case in plan.cases],
    }
    try:
        folder.publish({TABLE: csv_bytes(results.frame)}, about)
        folder.publish({PAGE: page(plan, results, folder).encode()})
    except OSError:
        say("Every case is kept. The same sweep writes the table and the page from them.")
        raise
