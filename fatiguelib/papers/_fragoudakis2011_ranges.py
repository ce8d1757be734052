"""How far a result can move while a least-squares fit stays almost as good as the best."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

OfRows = Callable[[np.ndarray], np.ndarray]  # takes a row of unknowns for each trial

_NUDGE = 1e-6  # for central differences
_SLACK = 0.01  # the share of the allowance by which a point may pass the limit
_WALKERS, _STEPS = 60, 150


def slopes(function: OfRows, unknowns: np.ndarray) -> np.ndarray:
    """Differentiate in one call of the function, which is far quicker than a call per unknown."""
    nudges = _NUDGE * np.eye(unknowns.size)
    values = function(np.vstack([unknowns + nudges, unknowns - nudges]))
    return (values[: unknowns.size] - values[unknowns.size :]).T / (2 * _NUDGE)


class NearBest:
    """The unknowns, none negative, whose sum of squared errors is within an allowance of the best.

    This region need not be convex. So a random walk explores it first, and a local search then
    goes on from the walk's furthest point.
    """

    def __init__(self, errors: OfRows, best: np.ndarray, allowance: float) -> None:
        self._errors, self._best, self._allowance = errors, best, allowance
        self._least = (errors(best[np.newaxis]) ** 2).sum()
        # Along these axes the region is nearly a unit sphere, which the local search needs.
        jacobian = slopes(errors, best)
        curvature = jacobian.T @ jacobian / allowance + np.eye(best.size)
        self._axes = np.linalg.inv(np.linalg.cholesky(curvature))
        self._walked = self._walk()

    def ends(self, result: OfRows) -> np.ndarray:
        """Find the least and the greatest value of a result."""
        return np.array([self._lowest(result), -self._lowest(lambda rows: -result(rows))])

    def _room(self, rows: np.ndarray) -> np.ndarray:
        misfit = (self._errors(rows) ** 2).sum(axis=1)
        return 1 - (misfit - self._least) / self._allowance

    def _walk(self) -> np.ndarray:
        random = np.random.default_rng(0)  # fixed, so that every run gives the same ranges
        walkers = np.tile(self._best, (_WALKERS, 1))
        walked = [walkers]
        for _ in range(_STEPS):
            trials = np.abs(walkers + random.normal(0, 0.15, walkers.shape) @ self._axes)
            walkers = np.where(self._room(trials)[:, np.newaxis] >= 0, trials, walkers)
            walked.append(walkers)
        return np.vstack(walked)

    def _lowest(self, result: OfRows) -> float:
        from scipy.optimize import minimize

        start = self._walked[np.argmin(result(self._walked))]
        steepness = np.linalg.norm(self._axes @ slopes(result, start)) or 1.0

        def moved(move: np.ndarray) -> np.ndarray:
            return start + move @ self._axes

        def along_axes(function: OfRows) -> dict[str, Callable[..., np.ndarray]]:
            return {
                "fun": lambda move: function(moved(move)[np.newaxis])[0],
                "jac": lambda move: slopes(function, moved(move)) @ self._axes.T,
            }

        visited = [start]
        minimize(
            x0=np.zeros(start.size),
            **along_axes(lambda rows: result(rows) / steepness),
            method="SLSQP",
            constraints=[
                {"type": "ineq", **along_axes(self._room)},
                {"type": "ineq", "fun": moved, "jac": lambda move: self._axes.T},
            ],
            callback=lambda move: visited.append(moved(move)),
            options={"ftol": 1e-4, "maxiter": 25},
        )
        # The search may circle at a kink of the misfit. So take the furthest point that kept to
        # the limit, wherever the search ended.
        rows = np.array(visited)
        return float(result(rows[self._room(rows) > -_SLACK]).min())
