"""Choosing a rule's parameter from its errors, with and without the programme to be predicted.

This is plain least squares, for a cross-validation of your own. `fatiguelib.damage.calibrate` also
asks whether the fit is clearly better than the published value.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import Flags, Floats, Indices, finite, floats, plain
from fatiguelib.damage._levels import Levels
from fatiguelib.damage._rule import Rule
from fatiguelib.damage._rules import MansonHalford, Miner, ResidualStrength
from fatiguelib.loading import Cycles

__all__ = ["KINDS", "Errors", "candidates_for", "kind_of", "nearest_first"]

KINDS = ("tension", "reversed", "compression")
_WORST = 30.0  # decades; a life predicted as infinite counts as this far out


def nearest_first(values: ArrayLike, usual: float) -> Floats:
    """Sort candidate parameters so that a tie goes to the one nearest the usual value.

    Parameters
    ----------
    values : array_like
        The values of a parameter to try.
    usual : float
        Its published or usual value.

    Returns
    -------
    numpy.ndarray
        `values`, by their distance from `usual`.

    Examples
    --------
    >>> from fatiguelib.damage.selection import nearest_first
    >>> nearest_first([0, 1, 3], 2.5).tolist()
    [3.0, 1.0, 0.0]
    """
    candidates = finite("values", values)
    return candidates[np.argsort(np.abs(candidates - usual), kind="stable")]


def candidates_for(rule: Callable[[float], Rule]) -> Floats:
    """List the values of a rule's parameter that `calibrate` tries, the usual one first.

    Parameters
    ----------
    rule : callable
        `MansonHalford`, `ResidualStrength` or `Miner`.

    Returns
    -------
    numpy.ndarray
        The values; none for any other rule.

    Examples
    --------
    >>> from fatiguelib.damage import MansonHalford
    >>> from fatiguelib.damage.selection import candidates_for
    >>> float(candidates_for(MansonHalford)[0])
    0.4
    """
    if rule is MansonHalford:
        return nearest_first(np.arange(41) / 20, 0.4)
    if rule is ResidualStrength:
        return nearest_first(2.0 ** (np.arange(-25, 11) / 5), 1)
    if rule is Miner:
        return nearest_first(10 ** (np.arange(-20, 11) / 20), 1)
    return np.array([])


def kind_of(cycles: Cycles, levels: Levels) -> int:
    """Classify a loading by the kind of cycle that makes up most of Miner's sum.

    Parameters
    ----------
    cycles : Cycles
        One pass of loading.
    levels : Levels
        The lives of those cycles, row for row.

    Returns
    -------
    int
        A place in `KINDS`: "tension", "reversed" or "compression".

    Examples
    --------
    >>> from fatiguelib.damage import Levels
    >>> from fatiguelib.damage.selection import KINDS, kind_of
    >>> from fatiguelib.loading import Cycles
    >>> KINDS[kind_of(Cycles.from_extremes(-10, -100), Levels(1, 1e6))]
    'compression'
    """
    tolerance = 1e-9 * cycles.range  # an extreme of zero comes back only to rounding
    tension, reversed_, compression = range(len(KINDS))
    one_sign = [cycles.minimum >= -tolerance, cycles.maximum <= tolerance]
    kinds = np.select(one_sign, [tension, compression], reversed_)
    weights = levels.fraction if levels.fraction.any() else levels.count
    return int(np.bincount(kinds, weights, len(KINDS)).argmax())


def log_errors(predicted: Floats, measured: Floats) -> Floats:
    return np.minimum(np.log10(predicted / measured), _WORST)


@dataclass(frozen=True)
class Errors:
    """The error of each candidate parameter on each load programme.

    Programmes of one kind share a parameter. Among equally good parameters the first is taken, and
    so it is when there are no tests to learn from.

    Parameters
    ----------
    squares : numpy.ndarray
        `squares[i, j]` sums the squared log10 errors of the tests of programme j at parameter i.
    kinds : numpy.ndarray of int
        The kind of each programme.

    Examples
    --------
    Each of two programmes is best predicted by another parameter, and gets the other's.

    >>> import numpy as np
    >>> from fatiguelib.damage.selection import Errors
    >>> errors = Errors.of([[1e3, 1e4], [1e4, 1e5]], [1e3, 1e5], programme=[0, 1], kinds=0)
    >>> errors.held_out(np.arange(2)).tolist(), errors.cross_validated(np.arange(2))
    ([1, 0], 2.0)
    """

    squares: Floats
    kinds: Indices

    @classmethod
    def of(
        cls, predicted: Floats, measured: Floats, programme: Indices, kinds: ArrayLike
    ) -> Errors:
        """Compute the errors of predicted lives against measured lives.

        Parameters
        ----------
        predicted : array_like
            `predicted[i, j]` is the life of programme j at parameter i, in cycles.
        measured : array_like
            The life of each test, in cycles.
        programme : array_like of int
            The programme of each test.
        kinds : int or array_like of int
            The kind of each programme, or one for all.

        Returns
        -------
        Errors
            An infinite life counts as 30 decades too long.
        """
        predicted, measured = floats("predicted", predicted), floats("measured", measured)
        programme, kinds = plain("programme", programme), plain("kinds", kinds)
        errors = log_errors(predicted[:, programme], measured)
        squares = [np.bincount(programme, row**2, predicted.shape[1]) for row in errors]
        return cls(np.array(squares), np.broadcast_to(kinds, predicted.shape[1]))

    def best(self, kinds: Indices, known: Flags) -> Indices:
        """Find the best parameter for each of `kinds`.

        A kind of which no programme is known takes the best parameter over all known ones.

        Parameters
        ----------
        kinds : numpy.ndarray of int
            The kinds that need a parameter.
        known : numpy.ndarray of bool
            The programmes to learn from: a row for each of `kinds`, or one row for all.

        Returns
        -------
        numpy.ndarray of int
            Places among the parameters.
        """
        alike = known & (kinds[:, None] == self.kinds)
        used = np.where(alike.any(axis=1, keepdims=True), alike, known)
        # Rounding must not decide between parameters that predict the same lives.
        return np.round(used @ self.squares.T, 9).argmin(axis=1)

    def held_out(self, folds: Indices, known: Flags | bool = True) -> Indices:
        """Find the best parameter for each programme, from the programmes of other folds.

        Parameters
        ----------
        folds : numpy.ndarray of int
            The fold of each programme.
        known : numpy.ndarray of bool, or True
            The programmes that may be learnt from.

        Returns
        -------
        numpy.ndarray of int
            For each programme, a place among the parameters.
        """
        return self.best(self.kinds, (folds[:, None] != folds) & known)

    def cross_validated(self, folds: Indices, known: Flags | bool = True) -> float:
        """Compute the cross-validated sum of squared errors over the known programmes.

        Parameters
        ----------
        folds : numpy.ndarray of int
            The fold of each programme.
        known : numpy.ndarray of bool, or True
            The programmes that may be learnt from.

        Returns
        -------
        float
            The sum of squared errors in log10 life.
        """
        squares = self.squares[self.held_out(folds, known), range(len(folds))]
        return float(np.sum(squares * known))
