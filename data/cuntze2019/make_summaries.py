"""Make the files snl_* and spectrum_cycles.csv in this folder, from the SNL/MSU/DOE database.

    python data/cuntze2019/make_summaries.py database.xlsx wisperx_levels.csv FOLDER

The database states no licence, so the files hold only our own fits and statistics of whole series.
CONTRIBUTING.md says where to get the two inputs.
"""

import argparse
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from fatiguelib._base.atomic import write_text
from fatiguelib.strength import allow_extrapolation
from fatiguelib.validation import laminates
from fatiguelib.validation._diagrams import fit_curves
from fatiguelib.validation._snl_plies import d155_lamina, read_coupons
from fatiguelib.validation._wisperx import read_spectra

CREDIT = (
    "Derived by fatiguelib from the SNL/MSU/DOE Composite Material Fatigue Database, version 29.0 "
    "(Montana State University and Sandia National Laboratories, 2019)."
)
SPECTRUM_CREDIT = (
    "Rainflow counts by fatiguelib of the WISPERX levels in CCFatigue (EPFL, MIT licence: see "
    "../ccfatigue/LICENSE.txt), and of four variants that the SNL/MSU/DOE database describes."
)
PANELS = {"DD5P": "DD5P", "DD16": "DD16, early"}  # the batch that states each one's fibre volume
BATCHES = ("DD5P", "DD16, early", "DD16, series 1", "DD16, series 2")


def as_csv(table: pd.DataFrame, credit: str = CREDIT) -> str:
    return f"# {credit}\n" + table.to_csv(index=False, float_format="%.7g", lineterminator="\n")


def series_summaries(tests: pd.DataFrame) -> pd.DataFrame:
    """Statistics of the broken specimens of each series."""
    keys = ["laminate", "batch", "kind", "ratio", "spectrum"]
    rows = []
    for key, series in tests[tests["kind"] != "static"].groupby(keys, dropna=False):
        broken = series[~series["runout"]]
        life, stress = np.log10(broken["cycles"]), np.log10(broken["stress"].abs())
        row = dict(zip(keys, key, strict=True)) | {"tests": len(broken)}
        row |= {"log_life": life.mean(), "log_life_sd": life.std(ddof=0)}
        row |= {"log_stress": stress.mean(), "log_stress_sd": stress.std(ddof=0)}
        row["correlation"] = life.corr(stress) if stress.nunique() > 1 else 0.0
        rows.append(row)
    return pd.DataFrame(rows)


def dd16_masters(tests: pd.DataFrame) -> pd.DataFrame:
    """The laminate's own master curves, fitted with the run-outs, and its mean strengths."""
    tests = tests[tests["batch"] == "DD16, series 1"]
    static = tests.loc[tests["kind"] == "static", "stress"]
    fits = fit_curves(tests[tests["ratio"].isin([0.1, 10])])
    rows = []
    for load, ratio, sign in (("tension", 0.1, 1), ("compression", 10, -1)):
        curve, strength = fits[ratio].curve, sign * static[sign * static > 0].mean()
        rows.append((load, ratio, curve.coefficient, curve.exponent, strength))
    return pd.DataFrame(rows, columns=["load", "ratio", "coefficient", "exponent", "strength"])


def layups() -> pd.DataFrame:
    rows = []
    for name, batch in PANELS.items():
        panel = laminates._panels()[batch]
        rows += [(name, *ply) for ply in zip(panel.angles, panel.shares, strict=True)]
    return pd.DataFrame(rows, columns=["laminate", "angle", "share"])


def lamina_file(database: Path, coupons: pd.DataFrame, batch: str) -> str:
    """The ply at that batch's fibre volume, with its master curves only."""
    own = laminates._own_coupons(database, coupons, laminates._panels()[batch])
    lamina = d155_lamina(coupons, own["fibre_volume"].median())
    constants = ("friction_parallel", "friction_transverse", "interaction")
    sections = {
        "strength": asdict(lamina.strength),
        "elasticity": asdict(lamina.elasticity),
        "criterion": {name: getattr(lamina.criterion, name) for name in constants},
    }
    source = f"{CREDIT} Poisson's ratio, friction and interaction are assumed."
    lines = ["version = 1", f'name = "{lamina.name}"', f'source = "{source}"']
    for section, values in sections.items():
        lines += ["", f"[{section}]", *(f"{key} = {value:.7g}" for key, value in values.items())]
    lines += ["", "[curves]"]
    for mode, curve in lamina.curves.items():
        with allow_extrapolation():
            at_one, at_ten = curve.stress([1, 10])
        lines.append(
            f"{mode} = {{ coefficient = {at_one:.7g}, exponent = {np.log10(at_ten / at_one):.7g}, "
            f'measure = "peak", ratio = {curve.ratio:g} }}'
        )
    return "\n".join(lines) + "\n"


def spectrum_cycles(wisperx: Path) -> pd.DataFrame:
    """One pass of each spectrum, with its highest peak scaled to 1 and its order dropped."""
    parts = []
    for name, cycles in read_spectra(wisperx).items():
        columns = {"range": cycles.range, "mean": cycles.mean, "count": cycles.count}
        parts.append(pd.DataFrame({"spectrum": name, **columns}).round(7))
    return pd.concat(parts).groupby(["spectrum", "range", "mean"]).sum().reset_index()


def softening_scores(database: Path, batches: tuple[str, ...] = BATCHES) -> pd.DataFrame:
    """The errors in percent where cracked plies soften. This is the slow part."""
    parts = []
    for cycles, split in {"split": True, "whole": False}.items():
        study = laminates.laminate_study(database, batches, split=split)
        tests = study.predictions.dropna(subset="ratio")
        error = 100 * (tests["final"] / tests["stress"] - 1)
        scores = error.groupby([tests["laminate"].rename("batch"), tests["ratio"]]).agg(
            tests="size", mean_error="mean", rms_error=lambda each: (each**2).mean() ** 0.5
        )
        parts.append(scores.round(2).reset_index().assign(cycles=cycles))
    return pd.concat(parts, ignore_index=True)


def summary_files(database: Path, wisperx: Path) -> dict[str, str]:
    """The text of each file by its name, except for the slow snl_softening_scores.csv."""
    tests, coupons = laminates.fibre_dominated_tests(database), read_coupons(database)
    files = {
        "snl_series.csv": as_csv(series_summaries(tests)),
        "snl_dd16_masters.csv": as_csv(dd16_masters(tests)),
        "snl_layups.csv": as_csv(layups()),
        "spectrum_cycles.csv": as_csv(spectrum_cycles(wisperx), SPECTRUM_CREDIT),
    }
    for name, batch in PANELS.items():
        files[f"snl_ply_{name.lower()}.toml"] = lamina_file(database, coupons, batch)
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("database", type=Path, help="the SNL/MSU/DOE database (.xlsx)")
    parser.add_argument("wisperx", type=Path, help="the levels of the WISPERX spectrum")
    parser.add_argument(
        "folder", type=Path, help="where to write; files of these names are replaced"
    )
    arguments = parser.parse_args()
    try:
        files = summary_files(arguments.database, arguments.wisperx)
        files["snl_softening_scores.csv"] = as_csv(softening_scores(arguments.database))
        for name, text in files.items():
            write_text(arguments.folder / name, text)
    except (ValueError, OSError) as error:
        parser.exit(2, f"{parser.prog}: {error}\n")


if __name__ == "__main__":
    main()
