"""What a study found, and its scores."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fatiguelib._base.tabular import Tabular
from fatiguelib.assessment import DEFAULT_RULES
from fatiguelib.strength import Diagram, allow_extrapolation
from fatiguelib.validation._calibration_check import calibration_scores
from fatiguelib.validation._cross_validation import Entry, Programmes, levels_of
from fatiguelib.validation._diagrams import POWER_LAW, SEMI_LOG, Baseline, label_of
from fatiguelib.validation._use_of_tests import BLOCKS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

SELECTED = "Selected"
SELECTED_STRICTLY = "Selected, stresses held out"
HEADLINE = "Shorter of Miner and Manson-Halford"
_LONG_LIFE = 1e6  # cycles


@dataclass(frozen=True, eq=False)
class Workings:
    """What the further analyses start from. `tests` are in the order of `Programmes.by_test`."""

    tests: pd.DataFrame
    programmes: Programmes
    baseline: Baseline
    entries: Sequence[Entry]


@dataclass(frozen=True, eq=False, repr=False)
class Study(Tabular):
    """The predictions and scores of a validation study. See `study` for an example.

    Parameters
    ----------
    laminate : str
        The laminate's full name.
    series : int
        The series of its tests.
    tests : pandas.DataFrame
        Every row of the series, with its `use` and why it is `excluded`, if it is.
    diagrams : mapping of str to Diagram
        The diagrams that were fitted.
    unavailable : mapping of str to str
        Why the others could not be.
    predictions : pandas.DataFrame
        The `measured` and `predicted` cycles of each test, by diagram and rule.
    parameters : pandas.DataFrame
        Each free parameter as fitted to all the block tests, by kind of loading.
    selected : tuple of str, or None
        The diagram and rule that cross-validate best on all the block tests.
    """

    laminate: str
    series: int
    tests: pd.DataFrame
    diagrams: Mapping[str, Diagram]
    unavailable: Mapping[str, str]
    predictions: pd.DataFrame
    parameters: pd.DataFrame
    selected: tuple[str, str] | None
    _workings: Workings | None = None

    @cached_property
    def scores(self) -> pd.DataFrame:
        """Score each kind of test, diagram and rule. The error is log10(predicted/measured).

        `bias` is its mean and `rms` its root mean square; both are infinite if a test is
        predicted never to fail. `within_3` and `unsafe` are the shares of tests that are predicted
        within a factor of three, and predicted to last longer than they did.
        """
        import pandas as pd

        table = self.predictions
        keys = [
            table[name].astype(pd.CategoricalDtype(table[name].unique(), ordered=True))
            for name in ("kind", "diagram", "rule")
        ]
        error = np.log10(table["predicted"] / table["measured"])
        terms = {
            "bias": error,
            "rms": error**2,
            "within_3": error.abs() <= np.log10(3),
            "unsafe": error > 0,
        }
        groups = pd.DataFrame(terms).groupby(keys, observed=True)
        scores = groups.agg(lambda column: column.to_numpy().mean())
        scores.insert(0, "tests", groups.size())
        return scores.assign(rms=np.sqrt(scores["rms"]))

    @property
    def scatter(self) -> dict[str, float]:
        """Compute the standard deviation of log10 life among repeated tests of one load."""
        found = {}
        for kind, tests in self.tests[self.tests["use"] == "predicted"].groupby("kind"):
            lives = np.log10(tests["cycles"])
            same = lives.groupby([tests[name] for name in [*BLOCKS, "spectrum"]], dropna=False)
            freedom = len(tests) - same.ngroups
            squares = ((lives - same.transform("mean")) ** 2).sum()
            found[kind] = float(np.sqrt(squares / freedom)) if freedom else np.nan
        return found

    @property
    def accounts(self) -> pd.DataFrame:
        """Count the rows that were fitted, predicted and excluded, by kind and reason."""
        groups = self.tests.groupby(["use", "kind", "excluded"]).size()
        return groups.rename("rows").reset_index().rename(columns={"excluded": "reason"})

    def calibration_scores(self, diagram: str | None = None) -> pd.DataFrame:
        """Score `calibrate` against the published parameter, on tests that were left out.

        Block tests are predicted by a calibration without their programme, or without any test at
        their stresses. Spectra are predicted by one on all the block tests. In a series with
        two-step tests, every column allows for the survivors of the first block.

        Parameters
        ----------
        diagram : str, optional
            One of `diagrams`, by default the first.

        Returns
        -------
        pandas.DataFrame
            By kind of test, rule and what is `left_out`: the RMS error in log10 life as
            `published`, by the `best_fit` always, and as `calibrated`. Then the parameters from
            all the block tests, and the `cautions` that came with them, as sentences.
        """
        label, known = self._on(diagram)
        with allow_extrapolation():
            built = self.diagrams[label]
            return calibration_scores(known.tests, known.programmes, known.baseline, built)

    def design_scores(
        self, diagram: str | None = None, *, survival: float = 0.95, confidence: float = 0.95
    ) -> pd.DataFrame:
        """Count the tests that outlast their design life, which comes from `Material.design`.

        A fitted rule keeps the parameter with which it predicted the median life. A stress ratio
        with fewer than six failures gets no tolerance curve, and the diagram goes without it.

        Parameters
        ----------
        diagram : str, optional
            One of `diagrams`, by default the first.
        survival, confidence : float
            Those of the tolerance curves, between 0 and 1.

        Returns
        -------
        pandas.DataFrame
            By kind of test and rule: the number of `tests`, the share that `outlast` their design
            life, and the median and the least of measured over design life, as `margin` and
            `least_margin`. Divided by `further_factor`, the design lives would be outlasted by the
            share `survival` of these same tests. `cost` is the median of Miner's design life over
            the rule's. The last rule is the headline of `assess`.
        """
        import pandas as pd

        label, known = self._on(diagram)
        with allow_extrapolation():
            design = known.baseline.design_diagram(label, survival, confidence)
            blocks, _ = levels_of(known.programmes.blocks, design)
            spectra, _ = levels_of(known.programmes.spectra, design)
        lives = {}
        for entry in known.entries:
            if entry.diagram == label:
                lives[entry.rule] = known.programmes.by_test(*entry.lives_on(blocks, spectra))
        lives[HEADLINE] = np.min([lives[rule] for rule in DEFAULT_RULES], axis=0)
        parts = []
        for rule, life in lives.items():
            with np.errstate(invalid="ignore"):  # a diagram may find no damage by any rule
                columns = {"margin": known.tests["cycles"] / life, "cost": lives["Miner"] / life}
            parts.append(known.tests[["kind"]].assign(rule=rule, **columns))
        table = pd.concat(parts).eval("outlasts = margin > 1")
        scores = table.groupby(["kind", "rule"], sort=False).agg(
            tests=("margin", "size"),
            outlast=("outlasts", "mean"),
            margin=("margin", "median"),
            least_margin=("margin", "min"),
            further_factor=("margin", lambda margin: 1 / margin.quantile(1 - survival)),
            cost=("cost", "median"),
        )
        return scores.sort_index(level="kind", sort_remaining=False)

    def curve_forms(self) -> pd.DataFrame:
        """Compare the lives on power-law and semi-log curves, on the piecewise-linear diagram.

        Returns
        -------
        pandas.DataFrame
            By kind of test and rule, the life on semi-log curves over that on power laws: its
            geometric mean over the tests as `ratio`, and its `least` and `most`. Then the RMS
            error with each form, and its bias on the `long_tests`, which lasted over 1e6 cycles.
        """
        if not {POWER_LAW, SEMI_LOG} <= set(self.diagrams):
            raise ValueError(f"this needs a study with the diagrams {POWER_LAW!r} and {SEMI_LOG!r}")
        lives = self.predictions.set_index(["diagram", "kind", "rule", "row"])["predicted"]
        logs = np.log(lives[SEMI_LOG] / lives[POWER_LAW]).groupby(["kind", "rule"], sort=False)
        ratios = np.exp(logs.agg(ratio="mean", least="min", most="max"))
        measured = self.predictions.set_index(lives.index.names)["measured"]
        errors, is_long = np.log10(lives / measured), measured > _LONG_LIFE
        by = ["kind", "rule"]
        ratios["long_tests"] = is_long[POWER_LAW].groupby(by).sum()
        for form, label in (("power_law", POWER_LAW), ("semi_log", SEMI_LOG)):
            ratios[f"rms_{form}"] = self.scores["rms"].xs(label, level="diagram")
            ratios[f"long_bias_{form}"] = errors[label][is_long[label]].groupby(by).mean()
        return ratios.sort_index(level="kind", sort_remaining=False)

    def _on(self, diagram: str | None) -> tuple[str, Workings]:
        if self._workings is None:
            raise ValueError("this Study lacks its tests' programmes: make it with study()")
        label = next(iter(self.diagrams)) if diagram is None else label_of(diagram)
        if label not in self.diagrams:
            raise ValueError(f"this study has no diagram {label!r}: {'; '.join(self.diagrams)}")
        return label, self._workings

    def plot(self, ax: Axes, diagram: str, rule: str, kind: str = "two-block") -> None:
        """Draw predicted against measured life for one row of `scores`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes
            Where to draw.
        diagram, rule : str
            As in the index of `scores`.
        kind : {"two-block", "two-step", "spectrum"}
            The kind of test.
        """
        from fatiguelib.validation._prediction_plot import predicted_against_measured

        if (kind, diagram, rule) not in self.scores.index:
            raise ValueError(f"{(kind, diagram, rule)} is not a row of the study's scores")
        score = self.scores.loc[kind, diagram, rule]
        chosen = self.predictions[["kind", "diagram", "rule"]] == [kind, diagram, rule]
        predictions = self.predictions[chosen.all(axis="columns")]
        tests = self.tests.set_index("row").loc[predictions["row"]]
        name = "Selected by cross-validation" if rule == SELECTED else rule
        figures = f"{len(tests)} {kind} tests: bias {score['bias']:+.2f}, RMS {score['rms']:.2f}"
        predicted_against_measured(ax, predictions, tests, f"{name}\n{figures}")

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the scores.

        Returns
        -------
        pandas.DataFrame
            A copy of `scores`.
        """
        return self.scores.copy()

    def __repr__(self) -> str:
        return f"<Study of {self.laminate}, series {self.series}: {len(self.scores)} scores>"
