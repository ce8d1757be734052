"""The public function. It imports little, since every kernel of a sweep loads this package."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    notebook: str | Path,
    grid: Mapping[str, Any] | None = None,
    *,
    cases: str | Path | pd.DataFrame | Iterable[Mapping[str, Any]] | None = None,
    sample: Mapping[str, str | tuple[float, float]] | None = None,
    samples: int | None = None,
    sample_seed: int = 0,
    parameters: Mapping[str, Any] | None = None,
    out: str | Path | None = None,
    jobs: int | None = None,
    scheduler: Any = None,
    timeout: float = 300,
    full: bool = False,
    include: Iterable[str | Path] = (),
    overwrite: bool = False,
    progress: bool = True,
    results: str | Iterable[str] = (),
    cold: bool = False,
) -> pd.DataFrame:
    """Run a notebook through papermill once for each case, and return a row for each.

    The cases are every combination of `grid`, `cases` and `sample`. The cautions of each case's
    answer, and the warnings about files and assumptions, are printed once each, with their cases.

    Parameters
    ----------
    notebook : str or Path
        The path of any notebook with a cell tagged ``parameters``, or a unique prefix of a
        bundled notebook's name.
    grid : mapping, optional
        Each parameter's values: a collection, or text such as ``"0..19"`` or ``"log:1:100:5"``.
    cases : str, Path, DataFrame or list of mappings, optional
        A row for each case, under the parameters' names. A file is CSV or Excel.
    sample : mapping, optional
        The ranges of a Latin hypercube, each as ``(low, high)`` or ``"log:LOW:HIGH"``.
    samples : int, optional
        The hypercube's number of points.
    sample_seed : int, optional
        Its seed.
    parameters : mapping, optional
        Values that are the same in every case.
    out : str or Path, optional
        A folder for results.csv and index.html. A later sweep reuses its finished cases.
        Without it, nothing is written.
    jobs : int, optional
        Cases at once. By default one for each core, or for each thread of a cluster.
    scheduler : str, distributed.Client or a Dask cluster, optional
        Where to run the cases, if not on this machine. Text is a scheduler's address.
    timeout : float, optional
        The time that one case may take, in seconds.
    full : bool, optional
        Also run the cells tagged ``sweep-skip``, and keep each executed notebook in `out`.
    include : list of str or Path, optional
        Further files or folders to send along with each case.
    overwrite : bool, optional
        Replace files in `out` that no sweep wrote, or that were changed since.
    progress : bool, optional
        Show a progress bar.
    results : str or list of str, optional
        Variables of the notebook to take as results, besides those in its results.json and those
        that it glues with scrapbook.
    cold : bool, optional
        Start each kernel as a new Python, not as a fork of a warm one. It is slower, and always
        so on macOS and Windows.

    Returns
    -------
    pandas.DataFrame
        The columns ``case``, every parameter, every result, ``status``, ``reason`` and
        ``cautions``. A case that ran has the status "ok" even if it has a fatal caution.

    Raises
    ------
    ValueError
        For bad input, before any case runs; or if a cluster is lost or refused.

    Warns
    -----
    RuntimeWarning
        Once, if any case fails. Its row has the ``status`` "failed" and a ``reason``.

    Examples
    --------
    >>> from fatiguelib.sweeps import sweep
    >>> table = sweep("alalkawi", {"first_stress": [200, 300]}, progress=False)
    >>> table[["first_stress", "second_stress", "status"]]
       first_stress  second_stress status
    0         200.0          250.0     ok
    1         300.0          250.0     ok
    """
    from fatiguelib.sweeps._design import Design
    from fatiguelib.sweeps._plan import Options
    from fatiguelib.sweeps._sweep import run

    for name, mapping in (("grid", grid), ("sample", sample), ("parameters", parameters)):
        if mapping is not None and not isinstance(mapping, Mapping):
            raise ValueError(f"{name} must be a mapping by parameter name, but is {mapping!r}.")
    counts = (("jobs", jobs, 1), ("samples", samples, 1), ("sample_seed", sample_seed, 0))
    for name, count, least in counts:
        if count is not None and not (isinstance(count, numbers.Integral) and count >= least):
            raise ValueError(f"{name} must be a whole number from {least}, but is {count!r}.")
    if not (isinstance(timeout, numbers.Real) and float(timeout) > 0):
        raise ValueError(f"timeout must be a positive number of seconds, but is {timeout!r}.")
    if full and out is None:
        raise ValueError("full=True keeps each executed notebook, so it needs a folder: give out.")
    options = Options(
        out=None if out is None else Path(out),
        jobs=jobs,
        scheduler=scheduler,
        timeout=timeout,
        full=full,
        include=[include] if isinstance(include, str | Path) else include,
        overwrite=overwrite,
        progress=progress,
        variables=results,
        cold=cold,
    )
    design = Design(grid or {}, cases, sample or {}, samples, int(sample_seed), parameters or {})
    swept = run(notebook, design, options)
    reasons = swept.reasons
    if len(reasons):
        message = f"{swept.summary()}. Case {reasons.index[0]}: {reasons.iloc[0]}"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return swept.frame
