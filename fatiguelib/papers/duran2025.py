"""Duran, dos Santos and Duran (2025): Batsoulas's rule (BDR) against the linear rule (LDR).

The chain is signal, bins of the rainflow matrix, an S-N curve for each bin and direction, FTPF
life, damage. Stresses are in MPa.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fatiguelib._base.arrays import (
    Floats,
    finite,
    floats,
    non_negative,
    one_of,
    positive,
    whole_number,
)
from fatiguelib._base.roots import crossing
from fatiguelib._base.tabular import Tabular
from fatiguelib.composites import ftpf_life
from fatiguelib.damage import Batsoulas, Levels, Miner
from fatiguelib.loading import Cycles, discretise, gaussian_history, rainflow
from fatiguelib.strength import Diagram, PiecewiseLinear, PowerLaw, StaticStrength

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "DISTRIBUTIONS",
    "FIT_LIVES",
    "LOOK_ALIKE",
    "MEANS",
    "MISALIGNMENTS",
    "ORDERS",
    "Assessment",
    "RuleComparison",
    "assess",
    "assess_orders",
    "bins",
    "diagrams",
    "refit",
    "scenarios",
    "signal_seeds",
    "synthetic_signal",
]

# The eighteen scenarios of section 4.1: mean stresses in MPa, and tangents of the misalignment.
MEANS = (-30, 0, 30)
MISALIGNMENTS = (0, 0.02, 0.04, 0.06, 0.08, 0.1)
ORDERS = ("ascending", "descending", "mean_ascending", "mean_descending", "random", "sequence")
# The paper does not say which lines of constant life it intersects. These span the source's tests.
FIT_LIVES = (1e3, 1e4, 1e5, 1e6, 1e7)
DISTRIBUTIONS = ("gaussian", "uniform")
# Arguments of `scenarios` that give the pattern of Figure 3: uniform noise of ±90 MPa. They were
# chosen after their result had been seen, so they are no evidence of the authors' signals.
LOOK_ALIKE: Mapping[str, Any] = MappingProxyType(
    {
        "distribution": "uniform",
        "deviation": 90 / math.sqrt(3),
        "samples": 5000,
        "levels": 32,
        "order": "mean_descending",
    }
)
_LEAST_MINER_SUM = 1e-30  # where the search for failure starts


def signal_seeds(draw: int) -> dict[int, int]:
    """Return a seed for each of the paper's three signals. No two draws share a seed.

    Parameters
    ----------
    draw : int
        Which set of three signals, from 0.

    Returns
    -------
    dict
        The seed for each mean stress of `MEANS`, in MPa.

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import signal_seeds
    >>> signal_seeds(1)
    {-30: 3, 0: 4, 30: 5}
    """
    first = len(MEANS) * whole_number("draw", draw, least=0)
    return {mean: first + place for place, mean in enumerate(MEANS)}


def synthetic_signal(
    samples: int, mean: float, deviation: float, seed: int, distribution: str
) -> Floats:
    """Generate white noise as a stand-in for the paper's stress signals, which it does not print.

    Parameters
    ----------
    samples : int
        The length of the signal.
    mean, deviation : float
        Its mean and standard deviation, in MPa.
    seed : int
        Zero or positive. The same seed gives the same signal.
    distribution : str
        One of `DISTRIBUTIONS`.

        - "gaussian": a few rare peaks do most of the damage.
        - "uniform": the samples fill the band of √3 deviations on each side of the mean.

    Returns
    -------
    numpy.ndarray
        The stresses, in MPa.

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import synthetic_signal
    >>> signal = synthetic_signal(5000, 30, 90 / 3**0.5, seed=0, distribution="uniform")
    >>> round(signal.min()), round(signal.max())
    (-60, 120)
    """
    one_of("distribution", distribution, DISTRIBUTIONS)
    if distribution == "gaussian":
        return gaussian_history(samples, mean, deviation, seed)
    generator = np.random.default_rng(whole_number("seed", seed, least=0))
    noise = generator.uniform(-1, 1, whole_number("samples", samples, least=0))
    return finite("mean", mean) + math.sqrt(3) * non_negative("deviation", deviation) * noise


def diagrams(
    curves: pd.DataFrame, strengths: pd.DataFrame, shear_divisor: float
) -> dict[str, PiecewiseLinear]:
    """Build the constant-life diagrams X, Y and S from tests at 0°, 90° and 45° (Figure 1).

    Parameters
    ----------
    curves : pandas.DataFrame
        S-N curves of the absolute peak stress, with the columns angle (degrees), ratio,
        coefficient (MPa) and exponent.
    strengths : pandas.DataFrame
        The columns angle (degrees), tension and compression (MPa, both positive).
    shear_divisor : float
        The 45° strength over the shear strength.

    Returns
    -------
    dict
        The diagram for each of "X", "Y" and "S".

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import diagrams
    >>> from fatiguelib.files import read_bundled
    >>> curves = read_bundled("materials/eglass_polyester_curves.csv")
    >>> laminate = diagrams(curves, read_bundled("duran2025/table1_strengths.csv"), 2.2)
    >>> round(laminate["S"].strength.tension, 1)
    63.2
    """
    directions = {"X": (0, 1), "Y": (90, 1), "S": (45, positive("shear_divisor", shear_divisor))}
    made = {}
    for name, (angle, divisor) in directions.items():
        static = strengths.set_index("angle").loc[angle]
        made[name] = PiecewiseLinear(
            [
                PowerLaw(row.coefficient / divisor, row.exponent, "peak", row.ratio)
                for row in curves[curves.angle == angle].itertuples()
            ],
            StaticStrength(static.tension / divisor, static.compression / divisor),
        )
    return made


def bins(signal: ArrayLike, levels: int, order: str, seed: int) -> Cycles:
    """List the occupied bins of a signal's rainflow matrix, in a chosen order.

    Parameters
    ----------
    signal : array_like
        The stress history, in MPa.
    levels : int
        The number of stress levels to which the signal is snapped.
    order : str
        One of `ORDERS`. "ascending" and "descending" sort by amplitude and then mean;
        "mean_ascending" and "mean_descending" by mean and then amplitude. "random" shuffles the
        bins. "sequence" forms no bins: it keeps each cycle where it closes in the signal.
    seed : int
        The seed of the "random" order.

    Returns
    -------
    Cycles
        A row for each bin.

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import bins
    >>> bins([0, 40, 20, 40, 0], levels=3, order="descending", seed=0).amplitude
    array([20., 10.])
    """
    one_of("order", order, ORDERS)
    counted = rainflow(discretise(signal, levels))
    if order == "sequence":
        return counted
    merged = _merged(counted)
    return merged[_positions(merged, order, seed)]


def _merged(counted: Cycles) -> Cycles:
    # Rounding joins equal cycles whose ranges were subtracted from different levels.
    return Cycles(counted.range.round(8), counted.mean.round(8), counted.count).merged()


def _positions(merged: Cycles, order: str, seed: int) -> NDArray[np.intp]:
    """The rows of `merged`, whose amplitudes ascend, in this order."""
    if order == "random":
        # The second number keeps this stream apart from the signal's, which has the same seed.
        return np.random.default_rng([seed, 1]).permutation(len(merged))
    positions = np.arange(len(merged))
    if order.startswith("mean_"):
        positions = np.lexsort((merged.range, merged.mean))
    if order.endswith("descending"):
        return positions[::-1]
    return positions


def refit(diagram: Diagram, ratio: ArrayLike) -> tuple[Floats, Floats]:
    """Fit the power law amplitude = σf·N^b at any stress ratio (section 4.3, Figure 2).

    It is the least-squares line through the points where the ratio's ray meets the diagram's
    lines for `FIT_LIVES`.

    Parameters
    ----------
    diagram : Diagram
        The constant-life diagram of one direction.
    ratio : array_like
        Stress ratios, minimum over maximum.

    Returns
    -------
    coefficient : numpy.ndarray
        σf at each ratio, in MPa.
    exponent : numpy.ndarray
        b at each ratio.

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import diagrams, refit
    >>> from fatiguelib.files import read_bundled
    >>> curves = read_bundled("materials/eglass_polyester_curves.csv")
    >>> laminate = diagrams(curves, read_bundled("duran2025/table1_strengths.csv"), 2.2)
    >>> coefficient, exponent = refit(laminate["X"], -1)
    >>> print(coefficient.round(1), exponent.round(4))
    [164.3] [-0.0517]
    """
    lives = np.array(FIT_LIVES)
    amplitudes = diagram.amplitude_at_ratio(np.atleast_1d(floats("ratio", ratio)), lives[:, None])
    exponent, intercept = np.polyfit(np.log(lives), np.log(amplitudes), 1)
    return np.exp(intercept), exponent


@dataclass(frozen=True)
class RuleComparison(Tabular):
    """Compare the lives by Batsoulas's rule (BDR) and Miner's rule (LDR) for one load.

    Parameters
    ----------
    levels : Levels
        The cycles and the life of each bin, in the order in which they act.
    rule : Batsoulas
        BDR, with each level's own σf.

    Examples
    --------
    >>> from fatiguelib.damage import Batsoulas, Levels
    >>> from fatiguelib.papers.duran2025 import RuleComparison
    >>> case = RuleComparison(Levels(count=[10, 100], life=[1e4, 1e6]), Batsoulas())
    >>> round(case.ratio_one_pass, 1), round(case.ratio_to_failure, 2)
    (8.4, 0.98)
    """

    levels: Levels
    rule: Batsoulas

    @property
    def ratio_one_pass(self) -> float:
        """The paper's quantity: D of LDR over D of BDR, after one pass."""
        linear, batsoulas = Miner().damage(self.levels), self.rule.damage(self.levels)
        return linear / batsoulas if batsoulas else float("inf")

    @property
    def ratio_to_failure(self) -> float:
        """BDR life over LDR life, when the pass repeats until D = 1."""
        return self.rule.life(self.levels).passes / Miner().life(self.levels).passes

    @property
    def ratio_stretched(self) -> float:
        """BDR life over LDR life, when the pass is not repeated but stretched until D = 1.

        All counts grow by one factor, so each level acts once in the whole life. It is NaN if a
        level fails at once, or if none does damage.
        """
        levels = self.levels
        miner_sum = Miner().damage(levels)
        if levels.fails_at_once.any() or miner_sum == 0:
            return math.nan
        counts_at_failure = levels.count / miner_sum

        def excess(log_ratio: Floats) -> list[float]:
            counts = counts_at_failure * np.exp(log_ratio)
            return [self.rule.damage(Levels(counts, levels.life, levels.peak)) - 1]

        # Beyond a Miner's sum of one for each level, some level fails by itself.
        greatest_miner_sum = len(levels) + 1
        return math.exp(crossing(excess, math.log(_LEAST_MINER_SUM), math.log(greatest_miner_sum)))

    def to_frame(self) -> pd.DataFrame:
        """The levels as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each level, with its cycle ratio.

        Examples
        --------
        >>> from fatiguelib.damage import Batsoulas, Levels
        >>> from fatiguelib.papers.duran2025 import RuleComparison
        >>> RuleComparison(Levels(10, life=1e4), Batsoulas()).to_frame().fraction.tolist()
        [0.001]
        """
        return self.levels.to_frame()


Assessment = RuleComparison  # the same class, under its other public name


def assess(cycles: Cycles, laminate: Mapping[str, Diagram], k: float) -> RuleComparison:
    """Compute the FTPF life of each cycle, with σ2 = k²σ1 and σ6 = kσ1 (eqs. 2 and 7).

    BDR's exponent is log(σf/σ1a), with σf of the X curve at the cycle's stress ratio. A cycle
    whose peak reaches a static strength in any direction fails at once.

    Parameters
    ----------
    cycles : Cycles
        The cycles of σ1, in MPa, in the order in which they act.
    laminate : mapping
        The diagrams "X", "Y" and "S", as from `diagrams`.
    k : float
        The tangent of the misalignment.

    Returns
    -------
    RuleComparison
        The lives, ready for both rules.

    Examples
    --------
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.papers.duran2025 import assess, diagrams
    >>> from fatiguelib.files import read_bundled
    >>> curves = read_bundled("materials/eglass_polyester_curves.csv")
    >>> laminate = diagrams(curves, read_bundled("duran2025/table1_strengths.csv"), 2.2)
    >>> assess(Cycles.from_amplitude(100, 0), laminate, k=0).levels.life.round(-2)
    array([14900.])
    """
    k = float(non_negative("k", k))
    shares = {"X": 1.0, "Y": k**2, "S": k}
    fits = [refit(laminate[name], cycles.ratio) for name in shares]
    amplitudes = [share * cycles.amplitude for share in shares.values()]
    life = ftpf_life(amplitudes, [fit[0] for fit in fits], [fit[1] for fit in fits])
    for name, share in shares.items():
        effort = share * laminate[name].strength.effort(cycles.amplitude, cycles.mean)
        life = np.where(effort >= 1, 1.0, life)
    # σf is an amplitude here, so the amplitude is the stress that the rule sets against it.
    return RuleComparison(Levels(cycles.count, life, peak=cycles.amplitude), Batsoulas(fits[0][0]))


def assess_orders(
    signal: ArrayLike, levels: int, laminate: Mapping[str, Diagram], k: float, seed: int
) -> dict[str, RuleComparison]:
    """Run `assess` on a signal's `bins` in every order. Each life is solved only once.

    Parameters
    ----------
    signal : array_like
        The history of σ1, in MPa.
    levels : int
        The number of stress levels to which the signal is snapped.
    laminate : mapping
        The diagrams "X", "Y" and "S", as from `diagrams`.
    k : float
        The tangent of the misalignment.
    seed : int
        The seed of the "random" order.

    Returns
    -------
    dict
        The `RuleComparison` for each of `ORDERS`.

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import assess_orders, diagrams
    >>> from fatiguelib.files import read_bundled
    >>> curves = read_bundled("materials/eglass_polyester_curves.csv")
    >>> laminate = diagrams(curves, read_bundled("duran2025/table1_strengths.csv"), 2.2)
    >>> cases = assess_orders([-90, 90, -70, 70, -90], 19, laminate, k=0, seed=0)
    >>> cases["ascending"].ratio_one_pass < 1 < cases["descending"].ratio_one_pass
    True
    """
    counted = bins(signal, levels, "sequence", seed)
    merged = _merged(counted)
    ascending = assess(merged, laminate, k)
    coefficients = np.asarray(ascending.rule.coefficient)
    cases = {}
    for order in ORDERS:
        if order == "sequence":
            cases[order] = assess(counted, laminate, k)
        else:
            rows = _positions(merged, order, seed)
            cases[order] = RuleComparison(ascending.levels[rows], Batsoulas(coefficients[rows]))
    return cases


def scenarios(
    laminate: Mapping[str, Diagram],
    *,
    distribution: str,
    deviation: float,
    samples: int,
    levels: int,
    order: str,
    draw: int = 0,
    misalignments: Sequence[float] = MISALIGNMENTS,
) -> dict[tuple[int, float], RuleComparison]:
    """Assess the load cases of Figure 3: three synthetic signals, each at several misalignments.

    Parameters
    ----------
    laminate : mapping
        The diagrams "X", "Y" and "S", as from `diagrams`.
    distribution : str
        One of `DISTRIBUTIONS`.
    deviation : float
        The standard deviation of each signal, in MPa.
    samples : int
        The length of each signal.
    levels : int
        The number of stress levels of the rainflow matrix.
    order : str
        The order of its bins, one of `ORDERS`.
    draw : int, default 0
        Which set of three signals, as in `signal_seeds`.
    misalignments : sequence of float, optional
        The values of k. The default is the paper's six.

    Returns
    -------
    dict
        The `RuleComparison` for each pair of a mean stress in MPa and a misalignment.

    Examples
    --------
    >>> from fatiguelib.papers.duran2025 import LOOK_ALIKE, diagrams, scenarios
    >>> from fatiguelib.files import read_bundled
    >>> curves = read_bundled("materials/eglass_polyester_curves.csv")
    >>> laminate = diagrams(curves, read_bundled("duran2025/table1_strengths.csv"), 2.2)
    >>> case = scenarios(laminate, **LOOK_ALIKE, misalignments=[0])[30, 0]
    >>> round(case.ratio_one_pass, 1), round(case.ratio_to_failure, 2)
    (9.5, 0.98)
    """
    cases = {}
    for mean, seed in signal_seeds(draw).items():
        signal = synthetic_signal(samples, mean, deviation, seed, distribution)
        ordered = bins(signal, levels, order, seed)
        for k in misalignments:
            cases[mean, k] = assess(ordered, laminate, k)
    return cases
