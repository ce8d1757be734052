"""The damage of one cycle, by our reading of the procedure of Fragoudakis and Saigal (2011)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import finite, positive, require, scalar_or_array
from fatiguelib.strength import fit_weibull_ranks

if TYPE_CHECKING:
    import pandas as pd

RULES = {"PM": "Palmgren-Miner", "BS": "Broutman-Sahu", "HR": "Hashin-Rotem"}
LOWEST, HIGHEST = 256.0, 560.0  # the paper's mean stresses, MPa


def reserve_ratio(mean: ArrayLike, ratio: float, ultimate: float) -> Any:
    """Compute q, the strength margin at a cycle's maximum stress over that at its minimum.

    Parameters
    ----------
    mean : array_like
        Mean stress, MPa.
    ratio : float
        Stress ratio, minimum over maximum, between -1 and 1.
    ultimate : float
        Ultimate strength σu, MPa.

    Returns
    -------
    float or numpy.ndarray
        q = (σu − σmax)/(σu − σmin), and 0 where the maximum reaches σu.

    Examples
    --------
    >>> from fatiguelib.papers.fragoudakis2011 import reserve_ratio
    >>> round(reserve_ratio(560, 20 / 1100, 1280), 4)
    0.1429
    """
    require("ratio", ratio, -1 < ratio < 1, "between -1 and 1")
    maximum = 2 * positive("mean", mean) / (1 + ratio)
    reserve = np.maximum(positive("ultimate", ultimate) - maximum, 0)
    return scalar_or_array(reserve / (reserve + (1 - ratio) * maximum))


def one_cycle_damage(
    mean: ArrayLike,
    life: ArrayLike,
    ratio: float,
    ultimate: float,
    *,
    minimum_life: float | None = None,
    count: float = 1.0,
) -> pd.DataFrame:
    """Compute the damage of one cycle, with its maximum and minimum taken as two stress levels.

    With q the `reserve_ratio`, eqs. 1 to 3 give n/N + n/N₀ (PM), q·n/N + n/(q·N₀) (BS) and
    (n/N₀)^q + n/N (HR). The life that the paper predicts is 1 over the damage.

    Parameters
    ----------
    mean : array_like
        Mean stress, MPa.
    life : array_like
        Life N at the cycle's maximum stress, cycles.
    ratio : float
        Stress ratio, minimum over maximum.
    ultimate : float
        Ultimate strength, MPa.
    minimum_life : float, optional
        Life N₀ at the cycle's minimum stress, cycles. Give 1e6 to reproduce the paper. If it is
        left out, each rule has one term: n/N, q·n/N and (n/N)^q. Those terms do not give Table 1.
    count : float, optional
        The cycles n that are counted at each of the two levels. Give 0.5 to reproduce the paper.

    Returns
    -------
    pandas.DataFrame
        A row for each mean stress, and the columns PM, BS and HR. Damage is at most 1, and is 1
        by every rule once the maximum reaches the ultimate strength.

    Examples
    --------
    >>> from fatiguelib.papers.fragoudakis2011 import one_cycle_damage
    >>> damage = one_cycle_damage(300, 1e4, 0, 1200, minimum_life=1e6)
    >>> (1 / damage.iloc[0]).round().to_dict()
    {'PM': 9901.0, 'BS': 19231.0, 'HR': 909.0}
    """
    import pandas as pd

    means, lives = np.broadcast_arrays(np.atleast_1d(finite("mean", mean)), finite("life", life))
    require("life", lives, lives >= 1, "at least one cycle")
    q = reserve_ratio(means, ratio, ultimate)
    damage = damage_by_rule(q, lives, minimum_life, positive("count", count))
    return pd.DataFrame(damage.T, pd.Index(means, name="mean stress (MPa)"), list(RULES))


def implied_minimum_life(miner: ArrayLike, broutman_sahu: ArrayLike, q: ArrayLike) -> Any:
    """Solve eqs. 1 and 2 for the life at a cycle's minimum stress. No S-N curve is needed.

    Parameters
    ----------
    miner, broutman_sahu : array_like
        The damage of one cycle by eqs. 1 and 2.
    q : array_like
        The cycle's `reserve_ratio`, between 0 and 1.

    Returns
    -------
    float or numpy.ndarray
        N₀/n, which is N₀ in cycles if one whole cycle is counted at each level.

    Examples
    --------
    >>> from fatiguelib.papers.fragoudakis2011 import implied_minimum_life
    >>> round(implied_minimum_life(1.01e-4, 5.2e-5, 0.5))
    1000000
    """
    reserve = positive("q", q)
    require("q", reserve, reserve < 1, "below 1")
    second = positive("broutman_sahu", broutman_sahu)
    excess = second - reserve * positive("miner", miner)
    require("broutman_sahu", second, np.all(excess > 0), "above q times miner")
    return scalar_or_array((1 / reserve - reserve) / excess)


def failure_percent(damage: pd.DataFrame, sample: pd.DataFrame | None = None) -> pd.DataFrame:
    """Compute the paper's "probability of failure", from a Weibull fit to each rule's damages.

    Parameters
    ----------
    damage : pandas.DataFrame
        A column for each rule, as from `one_cycle_damage`.
    sample : pandas.DataFrame, optional
        The damages to which the distributions are fitted, by median ranks. By default, `damage`.

    Returns
    -------
    pandas.DataFrame
        The cumulative distribution at each damage, %.

    Examples
    --------
    >>> from fatiguelib.papers.fragoudakis2011 import failure_percent, one_cycle_damage
    >>> damage = one_cycle_damage([300, 400, 500], [1e6, 1e5, 1e4], 0, 1240)
    >>> failure_percent(damage).PM.round().tolist()
    [21.0, 47.0, 81.0]
    """
    if sample is None:
        sample = damage
    percent = damage.copy()
    for rule in damage:
        percent[rule] = 100 * fit_weibull_ranks(sample[rule]).cdf(damage[rule])
    return percent


def damage_by_rule(q: Any, lives: np.ndarray, minimum_life: float | None, count: Any) -> np.ndarray:
    """Compute `one_cycle_damage` for lives of any shape. The result's first axis is the rule."""
    at_maximum = count / lives
    if minimum_life is None:
        by_rule = [at_maximum, q * at_maximum, (lives / count) ** -q]
    else:
        at_minimum = damage_at_minimum(minimum_life, count)
        with np.errstate(divide="ignore", invalid="ignore"):  # q = 0 is dealt with below
            broutman_sahu = q * at_maximum + at_minimum / q
        by_rule = [at_maximum + at_minimum, broutman_sahu, at_minimum**q + at_maximum]
    return np.where(q > 0, np.minimum(by_rule, 1), 1.0)


def in_range(mean: ArrayLike) -> np.ndarray:
    means = finite("mean", mean)
    rule = f"within the paper's {LOWEST:g} to {HIGHEST:g} MPa"
    require("mean", means, (means >= LOWEST) & (means <= HIGHEST), rule)
    return means


def damage_at_minimum(minimum_life: float, count: float) -> float:
    require("minimum_life", minimum_life, minimum_life >= 1, "at least one cycle")
    return float(positive("count", count)) / minimum_life
