"""The lives that Fragoudakis and Saigal (2011) imply, and how well their numbers fix them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import finite, positive, require, scalar_or_array
from fatiguelib.papers._fragoudakis2011_cycle import (
    RULES,
    damage_by_rule,
    in_range,
    reserve_ratio,
)
from fatiguelib.papers._fragoudakis2011_ranges import NearBest, slopes
from fatiguelib.strength import Weibull, median_ranks

_QUANTITIES = ("PM", "BS", "PM-HR", "BS-HR")
_LONGEST_LOG_LIFE = np.log(1e9)


class LifeFit:
    """Fit one life to each mean stress, by least squares on Table 1 and the text about Figure 2.

    The life never rises with stress. The misfit is a sum of squares. Each Weibull parameter adds
    its error in %, and each statement adds its distance from its bounds in percentage points.

    Parameters
    ----------
    sample : array_like
        The mean stresses whose damages make up the Weibull sample, MPa. A stress may repeat.
    distributions : mapping of str to Weibull
        The printed distribution of the damage for "PM" and for "BS".
    statements : sequence of tuple
        What the text says of the probability of failure. Each statement is (mean stress,
        quantity, lowest, highest), in MPa and %. The quantity is "PM" or "BS" for that rule's
        probability, and "PM-HR" or "BS-HR" for its excess over Hashin-Rotem. A quoted number has
        equal bounds, and a word such as "higher" has one infinite bound.
    ultimate : float
        Ultimate strength, MPa.
    ratio, minimum_life, count : float
        As in `one_cycle_damage`.

    Attributes
    ----------
    means : numpy.ndarray
        The different stresses of the sample, from the lowest, MPa.
    lives : numpy.ndarray
        The fitted life N at each of `means`, cycles. It is rounded to three significant digits.
    misfit : float
        The least sum of squares.

    Notes
    -----
    The paper's statements are not measurements with a known scatter. So the ranges are not
    confidence intervals. They show which other lives fit the statements almost as well. A
    numerical search finds them, so a true range may be somewhat wider.

    Examples
    --------
    >>> from fatiguelib.papers.fragoudakis2011 import LifeFit
    >>> from fatiguelib.strength import Weibull
    >>> printed = {"PM": Weibull(1.18, 6.21e-6), "BS": Weibull(1.89, 3.51e-6)}
    >>> quoted = [(256, "PM", 15, 15), (560, "PM", 94, 94), (360, "PM-HR", 26, 26)]
    >>> sample = [256, 256, 280, 350, 360, 460, 462, 485, 560]
    >>> fit = LifeFit(sample, printed, quoted, 1240, ratio=0.02, minimum_life=1e6, count=0.5)
    >>> round(fit(560), -3)
    35000.0
    >>> # These few statements fix the life at 560 MPa, but not the drop from 360 to 460 MPa.
    >>> shortest, longest = fit.life_ranges()[-1]
    >>> print(f"{longest / shortest:.1f}")
    1.3
    >>> least, greatest = fit.drop_range(360, 460)
    >>> greatest - least > 15
    True
    """

    def __init__(
        self,
        sample: ArrayLike,
        distributions: Mapping[str, Weibull],
        statements: Sequence[tuple[float, str, float, float]],
        ultimate: float,
        *,
        ratio: float,
        minimum_life: float,
        count: float,
    ) -> None:
        from scipy.optimize import least_squares

        self.means, self._sample = np.unique(in_range(sample), return_inverse=True)
        levels = self.means.size
        require("the number of different mean stresses", levels, levels >= 4, "at least 4")
        self._q = reserve_ratio(self.means, ratio, ultimate)
        self._breaking_mean = ultimate * (1 + ratio) / 2
        rule = f"below {self._breaking_mean:g} MPa, where the first cycle breaks the material"
        require("sample", self.means, self._q > 0, rule)
        self._minimum_life, self._count = minimum_life, float(positive("count", count))
        if set(distributions) != {"PM", "BS"}:
            raise ValueError(f"distributions must be for PM and BS, not {list(distributions)}")
        self._log_shapes = np.log([[distributions[rule].shape] for rule in ("PM", "BS")])
        self._log_scales = np.log([[distributions[rule].scale] for rule in ("PM", "BS")])
        self._read(statements)
        _, ranks = median_ranks(self.means[self._sample])
        self._heights = np.log(-np.log1p(-ranks))

        # The unknowns are the log of the first life, and its fall at each further stress.
        self._to_log_lives = -np.tril(np.ones((levels, levels)))
        self._to_log_lives[:, 0] = 1
        best = least_squares(
            lambda unknowns: self._errors(unknowns[np.newaxis])[0],
            [np.log(minimum_life), *np.full(levels - 1, 0.5)],
            jac=lambda unknowns: slopes(self._errors, unknowns),
            bounds=(0, _LONGEST_LOG_LIFE),
            ftol=1e-14,
            xtol=1e-12,
            gtol=1e-12,
        )
        self._best, self.misfit = best.x, float(2 * best.cost)
        self._regions: dict[float, NearBest] = {}
        # Rounding keeps the search's last digits, which vary between computers, out of all results.
        self.lives = np.array([float(f"{life:.3g}") for life in self._lives(best.x)])

    def __call__(self, mean: ArrayLike) -> Any:
        """Interpolate the life N by power laws, in cycles. The mean stress is in MPa.

        Above the sample, the life falls to one cycle where the maximum reaches the strength.
        """
        means = in_range(mean)
        require("mean", means, means >= self.means[0], f"at least {self.means[0]:g} MPa")
        stresses, lives = [*self.means, self._breaking_mean], [*self.lives, 1]
        return scalar_or_array(np.exp(np.interp(np.log(means), np.log(stresses), np.log(lives))))

    def life_ranges(self, allowance: float = 9.0) -> np.ndarray:
        """Find how short and how long each life can be, while the other lives are fitted again.

        Parameters
        ----------
        allowance : float, optional
            How far the misfit may rise above its least value. With 9, the fit may miss one more
            statement by three percentage points.

        Returns
        -------
        numpy.ndarray
            A row for each of `means`: the shortest and the longest life, cycles.
        """
        near_best = self._near_best(allowance)
        ranges = [near_best.ends(partial(np.dot, b=row)) for row in self._to_log_lives]
        return np.maximum(np.exp(ranges), 1)

    def drop(self, start: float, end: float) -> float:
        """Compute the drop in the Palmgren-Miner life between two mean stresses.

        Parameters
        ----------
        start, end : float
            Two of the sample's mean stresses, MPa.

        Returns
        -------
        float
            The drop, in % of the life at `start`.
        """
        return float(_percent_lost(self._log_drop(self.lives[np.newaxis], start, end))[0])

    def drop_range(self, start: float, end: float, allowance: float = 9.0) -> tuple[float, float]:
        """Find the least and the greatest `drop` of all lives that fit almost as well as the best.

        Parameters
        ----------
        start, end : float
            Two of the sample's mean stresses, MPa.
        allowance : float, optional
            As in `life_ranges`.

        Returns
        -------
        tuple of float
            The two drops, %.
        """
        near_best = self._near_best(allowance)
        ends = near_best.ends(lambda rows: self._log_drop(self._lives(rows), start, end))
        least, greatest = _percent_lost(ends)
        return float(least), float(greatest)

    def _read(self, statements: Sequence[tuple[float, str, float, float]]) -> None:
        levels, quantities, bounds = [], [], []
        for mean, quantity, lowest, highest in statements:
            if quantity not in _QUANTITIES:
                raise ValueError(f"a quantity must be one of {_QUANTITIES}, but is {quantity!r}")
            require("a statement's lowest", lowest, lowest <= highest, f"at most {highest}")
            levels.append(self._level(mean))
            quantities.append(_QUANTITIES.index(quantity))
            bounds.append((lowest, highest))
        self._levels, self._quantities = np.array(levels, int), np.array(quantities, int)
        self._lowest, self._highest = np.reshape(bounds, (-1, 2)).T

    def _level(self, mean: float) -> int:
        require("mean", mean, finite("mean", mean) in self.means, f"one of {self.means.tolist()}")
        return int(np.searchsorted(self.means, mean))

    def _lives(self, unknowns: np.ndarray) -> np.ndarray:
        return np.maximum(np.exp(unknowns @ self._to_log_lives.T), 1)

    def _damage(self, lives: np.ndarray) -> np.ndarray:
        return damage_by_rule(self._q, lives, self._minimum_life, self._count)

    def _log_drop(self, lives: np.ndarray, start: float, end: float) -> np.ndarray:
        miner = self._damage(lives)[list(RULES).index("PM")]
        return np.log(miner[:, self._level(end)] / miner[:, self._level(start)])

    def _errors(self, unknowns: np.ndarray) -> np.ndarray:
        """Give a row of errors for each row of unknowns. All the Weibull fits are done at once."""
        log_damage = np.log(self._damage(self._lives(unknowns)))  # rule, row, stress
        ranked = np.sort(log_damage[..., self._sample])
        centre = ranked.mean(axis=-1)
        spread = ranked - centre[..., np.newaxis]
        shape = spread @ self._heights / (spread**2).sum(axis=-1)
        log_scale = centre - self._heights.mean() / shape

        height = shape[..., np.newaxis] * (log_damage - log_scale[..., np.newaxis])
        miner, broutman_sahu, hashin_rotem = -100 * np.expm1(-np.exp(height))
        every = np.array([miner, broutman_sahu, miner - hashin_rotem, broutman_sahu - hashin_rotem])
        stated = every[self._quantities, :, self._levels].T
        return np.hstack(
            [
                100 * (np.log(shape[:2]) - self._log_shapes).T,
                100 * (log_scale[:2] - self._log_scales).T,
                stated - np.clip(stated, self._lowest, self._highest),
            ]
        )

    def _near_best(self, allowance: float) -> NearBest:
        allowance = float(positive("allowance", allowance))
        if allowance not in self._regions:
            self._regions[allowance] = NearBest(self._errors, self._best, allowance)
        return self._regions[allowance]


def _percent_lost(log_drop: np.ndarray) -> np.ndarray:
    return 100 * (1 - np.exp(-log_drop))
