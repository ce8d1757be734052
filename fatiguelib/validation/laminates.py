"""Laminate tests of the SNL/MSU/DOE database, predicted from tests of their plies.

Run it as ``python -m fatiguelib.validation.laminates WORKBOOK``.
"""

from __future__ import annotations

import argparse
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from fatiguelib._base.arrays import Floats, one_of
from fatiguelib._base.stress import mean_per_amplitude
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites import Lamina, Laminate, laminate_strength
from fatiguelib.strength import allow_extrapolation
from fatiguelib.validation._snl import read_snl
from fatiguelib.validation._snl_plies import d155_lamina, read_coupons

__all__ = ["LaminateStudy", "fibre_dominated_tests", "laminate_study"]

_FIBRE_DOMINATED, _ANGLE_PLY, _ACROSS = "fibre-dominated", "angle-ply", "no fibres along the load"
_LIVES: tuple[Literal["final", "first ply"], ...] = ("final", "first ply")
_UNCRACKED = "uncracked"


class _Panel(NamedTuple):
    group: str
    material: str
    layup: str  # as the database writes it
    angles: Sequence[float]
    shares: Sequence[float]  # of the thickness, which follow the database's shares of fabric
    series: int = 0  # in the sheet of variable-amplitude tests; 0 for "Early Materials"


def _mirrored(*half: float) -> list[float]:
    return [*half, *reversed(half)]


def _panels() -> dict[str, _Panel]:
    dd5p, shares = "MD-DD5P-UP2", _mirrored(18, 7, 7, 18)
    panels = {
        "DD5P": _Panel(_FIBRE_DOMINATED, dd5p, "[0/±45/0]S", _mirrored(0, 45, -45, 0), shares)
    }
    dd16 = _Panel(
        _FIBRE_DOMINATED,
        "MD-DD16-UP2",
        "[90/0/±45/0]S",
        _mirrored(90, 0, 45, -45, 0),
        _mirrored(13, 13.25, 5.25, 5.25, 13.25),
    )
    panels["DD16, early"] = dd16
    for series in (1, 2):
        panels[f"DD16, series {series}"] = dd16._replace(series=series)
    turned = _mirrored(90, 45, -45, 90)
    panels["DD5P at 90°"] = _Panel(_ACROSS, dd5p, "[90/±45/90]S", turned, shares)
    for angle in (10, 20, 30, 40, 50, 60, 70, 80):  # ±45° gives the ply its shear curves
        layup = f"[±{angle}]3"
        panels[layup] = _Panel(
            _ANGLE_PLY, f"MD-{angle}D155-UP2", layup, [angle, -angle] * 3, [1] * 6
        )
    return panels


@dataclass(frozen=True, eq=False)
class LaminateStudy(Tabular):
    """Predicted against measured stress, at the life of each test.

    Parameters
    ----------
    predictions : pandas.DataFrame
        A row per broken coupon: its `group`, `laminate`, `ratio` (NaN if static), `cycles` and peak
        `stress`, and the peaks predicted for `final` and `first ply` failure. Stresses are in MPa,
        with their sign. Where fibres run along the load, `uncracked` is the peak at which they
        would fail if no ply ever softened: what no rule for the cracks can exceed.

    Examples
    --------
    >>> from fatiguelib.validation.laminates import laminate_study
    >>> laminate_study("database.xlsx", ["DD5P"]).to_frame()  # doctest: +SKIP
    """

    predictions: pd.DataFrame

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the errors of each series, in percent of the measured stress. Above 0 is unsafe.

        Returns
        -------
        pandas.DataFrame
            A row per laminate and loading: the tests, the mean and RMS error of each prediction,
            and the error of the most unsafe coupon.
        """
        return self._errors(["group", "laminate", "loading"])

    def summary(self) -> pd.DataFrame:
        """Tabulate the errors of each group of laminates, with fatigue and static tests apart.

        Returns
        -------
        pandas.DataFrame
            As `to_frame`, with the mean error of the most unsafe series.
        """
        table = self._errors(["group", "kind"])
        series = self._errors(["group", "kind", "laminate", "loading"])
        table["most unsafe series"] = series["final, mean"].groupby(["group", "kind"]).max()
        return table

    def by_loading(self) -> pd.DataFrame:
        """Tabulate the errors of the fatigue tests, in the sets of the manual's table.

        Returns
        -------
        pandas.DataFrame
            As `to_frame`, with a row for each set. A test may be in several.
        """
        tests = self.predictions.dropna(subset="ratio")
        along, name = tests["group"] == _FIBRE_DOMINATED, tests["laminate"]
        is_shallow = name.isin([f"[±{angle}]3" for angle in (10, 20, 30)])
        sets = {
            "with fibres along the load": along,
            "of these, DD5P": along & (name == "DD5P"),
            "of these, DD16": along & name.str.startswith("DD16"),
            "of these, where the load keeps its sign": along & (tests["ratio"] >= 0),
            "of these, where it changes sign": along & (tests["ratio"] < 0),
            "DD5P loaded across its 0° plies": tests["group"] == _ACROSS,
            "±40° to ±80°": (tests["group"] == _ANGLE_PLY) & ~is_shallow,
            "±30° in compression": is_shallow & (tests["stress"] < 0),
            "±10° to ±30° in tension": is_shallow & (tests["stress"] > 0),
        }
        listed = pd.concat([tests[chosen].assign(set=label) for label, chosen in sets.items()])
        return LaminateStudy(listed.reset_index(drop=True))._errors(["set"])

    def _errors(self, keys: list[str]) -> pd.DataFrame:
        tests = self.predictions.copy()
        is_static = tests["ratio"].isna()
        static = np.where(tests["stress"] > 0, "static tension", "static compression")
        tests["loading"] = np.where(is_static, static, tests["ratio"].map("R = {:g}".format))
        tests["kind"] = np.where(is_static, "static", "fatigue")
        groups = [tests[key] for key in keys]
        table = tests.groupby(keys, sort=False).size().to_frame("tests")
        errors = 100 * (tests.filter([*_LIVES, _UNCRACKED]).div(tests["stress"], axis=0) - 1)
        for name, error in errors.items():
            table[f"{name}, mean"] = error.groupby(groups).mean()
            table[f"{name}, RMS"] = (error**2).groupby(groups).mean() ** 0.5
        table["most unsafe coupon"] = errors["final"].groupby(groups).max()
        return table


def laminate_study(
    workbook: str | Path, laminates: Sequence[str] | None = None, *, split: bool = False
) -> LaminateStudy:
    """Predict the static and constant-amplitude tests of the database's D155 laminates.

    The ply comes from coupons at 0°, 90° and ±45°. Of a laminate that is scored, only the lay-up,
    the shares of its fabrics and its fibre volume are used. Run-outs are not scored.

    Parameters
    ----------
    workbook : str or pathlib.Path
        The SNL/MSU/DOE Composite Material Fatigue Database, version 29 (.xlsx).
    laminates : sequence of str, optional
        Only these, such as "DD5P", "DD16, series 1" or "[±30]3".
    split : bool, default False
        Whether to split each cycle by failure mode, as Cuntze (2019) does; see `laminate_life`.
        The prediction `uncracked` always keeps the cycles whole.

    Returns
    -------
    LaminateStudy
        Every prediction, and the errors by series and by group.

    Examples
    --------
    >>> from fatiguelib.validation.laminates import laminate_study
    >>> laminate_study("database.xlsx").summary()  # doctest: +SKIP
    """
    panels = _panels()
    names = [one_of("each of laminates", name, panels) for name in laminates or panels]
    coupons = read_coupons(workbook)
    later = pd.DataFrame()
    if any(panels[name].series for name in names):
        later = read_snl(workbook)
    parts = []
    for name in names:
        panel = panels[name]
        own = _own_coupons(workbook, coupons, panel)
        lamina = d155_lamina(coupons, own["fibre_volume"].median())
        tests = _later_tests(later, panel) if panel.series else _standard_tests(own)
        tests = tests.loc[~tests["runout"], ["ratio", "cycles", "stress"]]
        for _, series in tests.groupby(["ratio", tests["stress"] < 0], dropna=False):
            predicted = _predicted(panel, lamina, series, split)
            parts.append(series.assign(group=panel.group, laminate=name, **predicted))
    return LaminateStudy(pd.concat(parts, ignore_index=True))


def fibre_dominated_tests(workbook: str | Path) -> pd.DataFrame:
    """Read every test of the database's D155 laminates that have fibres along the load.

    These are the laminates DD5P and DD16. Tests in blocks of cycles are left out.

    Parameters
    ----------
    workbook : str or pathlib.Path
        The SNL/MSU/DOE Composite Material Fatigue Database, version 29 (.xlsx).

    Returns
    -------
    pandas.DataFrame
        A row for each specimen, with these columns:

        - `laminate` is "DD5P" or "DD16", and `batch` names its series of tests, as in
          `laminate_study`.
        - `kind` is "static", "constant amplitude" or "spectrum".
        - `ratio` is the stress ratio R at constant amplitude, and otherwise NaN.
        - `spectrum` is the name of the load spectrum in lower case, and otherwise empty.
        - `stress` is the peak stress in MPa. It is negative in compression.
        - `cycles` is the life, or the cycles survived by a `runout`.

    Examples
    --------
    >>> from fatiguelib.validation.laminates import fibre_dominated_tests
    >>> fibre_dominated_tests("database.xlsx").kind.value_counts()  # doctest: +SKIP
    """
    later, coupons = read_snl(workbook), read_coupons(workbook)
    parts = []
    for name, panel in _panels().items():
        if panel.group != _FIBRE_DOMINATED:
            continue
        if panel.series:
            tests = _later_tests(later, panel, ("static", "constant amplitude", "spectrum"))
        else:
            tests = _standard_tests(_own_coupons(workbook, coupons, panel))
            kind = np.where(tests["ratio"].isna(), "static", "constant amplitude")
            tests = tests.assign(kind=kind, spectrum="")
        laminate, spectrum = name.partition(",")[0], tests["spectrum"].str.lower()
        parts.append(tests.assign(laminate=laminate, batch=name, spectrum=spectrum))
    columns = ["laminate", "batch", "kind", "ratio", "spectrum", "stress", "cycles", "runout"]
    return pd.concat(parts, ignore_index=True)[columns]


def _own_coupons(workbook: str | Path, coupons: pd.DataFrame, panel: _Panel) -> pd.DataFrame:
    own = coupons[(coupons["material"] == panel.material) & (coupons["layup"] == panel.layup)]
    if own.empty:
        raise ValueError(f"{workbook} has no tests of {panel.material} {panel.layup}")
    return own


def _standard_tests(tests: pd.DataFrame) -> pd.DataFrame:
    """Without the static tests that vary the coupon's width, length or speed on purpose."""
    return tests[tests["ratio"].notna() | ~tests["note"].str.contains("effect tests")]


def _later_tests(
    tests: pd.DataFrame, panel: _Panel, kinds: Sequence[str] = ("static", "constant amplitude")
) -> pd.DataFrame:
    own = tests[(tests["laminate"] == panel.material) & (tests["series"] == panel.series)]
    return own[own["kind"].isin(kinds) & (own["excluded"] == "")]


def _predicted(
    panel: _Panel, lamina: Lamina, series: pd.DataFrame, split: bool
) -> dict[str, Floats]:
    """The signed peak stress at each test's life, interpolated between lives a decade apart."""
    assert lamina.elasticity is not None
    thicknesses = np.divide(panel.shares, sum(panel.shares)).tolist()  # 1 mm, so N/mm are MPa
    laminate = Laminate(panel.angles, lamina.elasticity, thicknesses, flat=True)
    ratio, sign = series["ratio"].iloc[0], np.sign(series["stress"].iloc[0])
    predicted: dict[str, Floats] = {}
    for until in _LIVES:
        if math.isnan(ratio):
            peak = laminate_strength(
                laminate, lamina, [0, sign], passes=0, until=until, split=split
            )
        else:
            cycle = [sign, sign * (ratio if abs(ratio) <= 1 else 1 / ratio)]
            decades = np.log10(series["cycles"].to_numpy(float))
            grid = np.linspace(decades.min(), decades.max(), math.ceil(np.ptp(decades)) + 1)
            peaks = laminate_strength(
                laminate, lamina, cycle, passes=10**grid, until=until, split=split
            )
            peak = np.exp(np.interp(decades, grid, np.log(peaks)))
        predicted[until] = sign * peak
    if panel.group == _FIBRE_DOMINATED:
        along = laminate.stresses(n_x=1)[..., 0].max()  # in the 0° plies, for each MPa
        predicted[_UNCRACKED] = sign * _fibre_peak(lamina, series) / along
    return predicted


def _fibre_peak(lamina: Lamina, series: pd.DataFrame) -> Floats:
    """The size of the peak stress that a ply's fibres bear, under each test's loading and life."""
    ratio = series["ratio"].iloc[0]
    if math.isnan(ratio):
        strength = lamina.strength
        return np.where(series["stress"] > 0, strength.fibre_tension, strength.fibre_compression)
    with allow_extrapolation():
        amplitude = lamina.diagram("fibre").amplitude_at_ratio(ratio, series["cycles"].to_numpy())
    return np.asarray(amplitude * (1 + abs(mean_per_amplitude(ratio))))


def _main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m fatiguelib.validation.laminates", description=__doc__.splitlines()[0]
    )
    parser.add_argument("workbook", type=Path, help="the SNL/MSU/DOE database (.xlsx)")
    parser.add_argument("--laminate", action="append", help="only this one; may be repeated")
    arguments = parser.parse_args()
    try:
        found = laminate_study(arguments.workbook, arguments.laminate)
    except (ValueError, OSError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")
    for table in (found.to_frame(), found.summary(), found.by_loading()):
        print(table.to_string(float_format="{:.1f}".format, na_rep=""), end="\n\n")
    print("Errors are in percent of the measured stress, at equal life. Above 0 is unsafe.")


if __name__ == "__main__":
    _main()
