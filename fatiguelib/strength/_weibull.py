"""The two-parameter Weibull distribution and its fits."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Flags, Floats, floats, non_negative, require, scalar_or_array
from fatiguelib._base.frozen import store, store_positive
from fatiguelib._base.tabular import Tabular
from fatiguelib.strength._estimators.weibull_bounds import bounds
from fatiguelib.strength._specimens import column, runout_flags

if TYPE_CHECKING:
    import pandas as pd

_MOST_STEPS = 200
_LAST_STEP = 1e-7  # of the shape; the error after such a step is its square


@dataclass(frozen=True)
class Weibull(Tabular):
    """The two-parameter Weibull distribution, F(x) = 1 − exp(−(x/scale)^shape).

    Parameters
    ----------
    shape : float
        The larger it is, the smaller the scatter.
    scale : float
        The 63.2% quantile, not the mean, in the unit of the values.

    Examples
    --------
    >>> from fatiguelib.strength import Weibull
    >>> lives = Weibull(shape=2, scale=1e5)
    >>> round(lives.cdf(1e5), 3), round(lives.quantile(0.1))
    (0.632, 32459)
    """

    shape: float
    scale: float

    def __post_init__(self) -> None:
        # The full check would take a good part of the time of a fit.
        if not (_is_positive_float(self.shape) and _is_positive_float(self.scale)):
            store_positive(self, "shape", "scale")

    @property
    def mean(self) -> float:
        """scale·Γ(1 + 1/shape)."""
        with np.errstate(over="ignore"):
            return self.scale * float(np.exp(math.lgamma(1 + 1 / self.shape)))

    def cdf(self, values: ArrayLike) -> Any:
        """Compute the cumulative distribution function: the share that has failed by each value.

        Parameters
        ----------
        values : array_like
            Lives or strengths, in the unit of `scale`.

        Returns
        -------
        float or numpy.ndarray
            Between 0 and 1.
        """
        x = non_negative("values", values, infinite=True)
        with np.errstate(over="ignore"):
            return scalar_or_array(-np.expm1(-((x / self.scale) ** self.shape)))

    def quantile(self, probability: ArrayLike) -> Any:
        """Compute the value by which the share `probability` has failed.

        Parameters
        ----------
        probability : array_like
            Between 0 and 1: 0.1 gives the B10 life.

        Returns
        -------
        float or numpy.ndarray
            In the unit of `scale`.
        """
        p = floats("probability", probability)
        require("probability", p, (p >= 0) & (p <= 1), "between 0 and 1")
        with np.errstate(divide="ignore"):
            return scalar_or_array(self.scale * (-np.log1p(-p)) ** (1 / self.shape))

    def confidence(self, confidence: float = 0.95, *, b: Sequence[float] = (10,)) -> pd.DataFrame:
        """Compute confidence bounds on the shape, the scale and B-lives of a `fit_weibull` fit.

        They are Lawless's (1978) conditional bounds. These are exact at any number of specimens,
        if none ran out or the test stopped at a failure, and close to it with other run-outs.

        Parameters
        ----------
        confidence : float
            The chance that each interval holds, between 0 and 1. For a one-sided bound with 95%,
            take one end at 0.9.
        b : sequence of float
            The percentages failed: 10 gives the row B10.

        Returns
        -------
        pandas.DataFrame
            The rows shape, scale and the B-lives; the columns lower, estimate and upper.

        Examples
        --------
        >>> from fatiguelib.strength import fit_weibull
        >>> table = fit_weibull([10, 20, 30, 40, 50]).confidence(b=[1, 10])
        >>> table.index.tolist(), table.loc["shape"].round(2).tolist()
        (['shape', 'scale', 'B1', 'B10'], [0.66, 2.29, 3.74])
        """
        if "_sample" not in vars(self):
            raise ValueError(
                "bounds need the specimens, which only a distribution from fit_weibull has"
            )
        values, runout = vars(self)["_sample"]
        return bounds(values, runout, self.shape, self.scale, confidence, b)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the distribution.

        Returns
        -------
        pandas.DataFrame
            One row: shape, scale, median and mean.
        """
        import pandas as pd

        row = {"shape": self.shape, "scale": self.scale}
        row |= {"median": self.quantile(0.5), "mean": self.mean}
        return pd.DataFrame([row], index=["Weibull"])


def _is_positive_float(value: object) -> bool:
    return type(value) is float and 0 < value < math.inf


def _failures(flags: Flags) -> int:
    count = flags.size - np.count_nonzero(flags)
    if count == 0:
        why = f"all {flags.size} values are run-outs" if flags.size else "values is empty"
        raise ValueError(f"a Weibull fit needs failures, but {why}")
    return int(count)


def fit_weibull(values: ArrayLike, runout: ArrayLike | None = None) -> Weibull:
    """Fit a Weibull distribution by maximum likelihood, with run-outs as right-censored values.

    The shape β solves Σ x^β ln x / Σ x^β − 1/β = mean(ln x of failures), the sums running over all
    specimens, and scale^β = Σ x^β / failures.

    Parameters
    ----------
    values : array_like
        The life or strength of each specimen, in any one unit.
    runout : array_like of bool, optional
        True for a specimen that was stopped unbroken.

    Returns
    -------
    Weibull
        Its scale is in the unit of `values`. `Weibull.confidence` gives its bounds.

    See Also
    --------
    fit_weibull_ranks : Fit by median-rank regression.

    Examples
    --------
    >>> from fatiguelib.strength import fit_weibull
    >>> fit = fit_weibull([10, 20, 30, 40, 50])
    >>> round(fit.shape, 4), round(fit.scale, 3)
    (2.2938, 33.943)
    """
    x = column("values", values)
    flags = runout_flags(runout, x.size)
    failures = _failures(flags)
    largest = float(x.max())
    powers = np.empty((3, x.size))  # 1, ln x and (ln x)², so that one product gives three sums
    powers[0] = 1
    logs = np.log(x / largest, out=powers[1])  # at most 0, so that x^β cannot overflow
    np.multiply(logs, logs, out=powers[2])
    gap = -float(logs.dot(~flags)) / failures
    if gap <= 0:
        raise ValueError(
            f"every failure is at {largest:g} and no specimen lasted longer, so the scatter is "
            "unknown: a Weibull fit needs failures at two different values"
        )
    # The left side rises with β and is negative at 1/gap. Newton's method, kept in a bracket.
    low, high = 1 / gap, math.inf
    shape = 1.5 / gap
    for _ in range(_MOST_STEPS):
        total, first, second = powers.dot(np.exp(shape * logs)).tolist()
        centre = first / total
        excess = centre + gap - 1 / shape
        derivative = second / total - centre * centre + 1 / (shape * shape)
        step = -excess / derivative
        if abs(step) < _LAST_STEP * shape:
            break
        if excess < 0:
            low = shape
        else:
            high = shape
        shape += step
        if not low < shape < high:
            shape = (low + high) / 2
    shape += step
    total += first * step  # Σ x^β at the last shape, to first order
    fit = Weibull(shape, largest * (total / failures) ** (1 / shape))
    store(fit, _sample=(x.copy(), flags.copy()))
    return fit


def median_ranks(values: ArrayLike, runout: ArrayLike | None = None) -> tuple[Floats, Floats]:
    """Compute the median rank of each failure by Benard's formula, (i − 0.3)/(n + 0.4).

    A run-out passes its rank on to the later failures (Johnson's adjustment).

    Parameters
    ----------
    values : array_like
        The life or strength of each specimen, in any one unit.
    runout : array_like of bool, optional
        True for a specimen that was stopped unbroken.

    Returns
    -------
    failures : numpy.ndarray
        The values of the failures, ascending.
    share : numpy.ndarray
        The share failed at each.

    Examples
    --------
    >>> from fatiguelib.strength import median_ranks
    >>> failures, share = median_ranks([30, 10, 20])
    >>> failures.tolist(), share.round(3).tolist()
    ([10.0, 20.0, 30.0], [0.206, 0.5, 0.794])
    """
    x = column("values", values)
    flags = runout_flags(runout, x.size)
    order = np.lexsort((flags, x))
    failed = ~flags[order]
    remaining = np.arange(x.size, 0, -1)[failed]
    ranks = (x.size + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return x[order][failed], (ranks - 0.3) / (x.size + 0.4)


def fit_weibull_ranks(
    values: ArrayLike, runout: ArrayLike | None = None, *, regress: str = "probability"
) -> Weibull:
    """Fit a Weibull distribution by median-rank regression: a straight line on Weibull paper.

    Parameters
    ----------
    values : array_like
        The life or strength of each specimen, in any one unit.
    runout : array_like of bool, optional
        True for a specimen that was stopped unbroken.
    regress : {"probability", "values"}
        The dependent variable:

        - "probability": fit ln(−ln(1 − F)) on ln x.
        - "values": fit ln x on ln(−ln(1 − F)).

    Returns
    -------
    Weibull
        Its scale is in the unit of `values`.

    Examples
    --------
    >>> from fatiguelib.strength import fit_weibull_ranks
    >>> round(fit_weibull_ranks([10, 20, 30, 40, 50]).shape, 3)
    1.624
    """
    if regress not in ("probability", "values"):
        raise ValueError(f"regress must be 'probability' or 'values', but is {regress!r}")
    failures, probability = median_ranks(values, runout)
    if failures.size < 2 or failures[0] == failures[-1]:
        raise ValueError(
            "rank regression needs failures at two different values, "
            f"but has {np.unique(failures).size}"
        )
    x, y = np.log(failures), np.log(-np.log1p(-probability))
    (xx, xy), (_, yy) = np.cov(x, y)
    shape = xy / xx if regress == "probability" else yy / xy
    return Weibull(float(shape), float(np.exp(x.mean() - y.mean() / shape)))
