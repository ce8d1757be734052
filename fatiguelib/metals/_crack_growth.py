"""The life of a cracked part, and its S-N curve."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Floats,
    non_negative,
    number,
    one_of,
    require,
    scalar_or_array,
    whole_number,
)
from fatiguelib._base.frozen import store, store_positive
from fatiguelib._base.roots import crossing
from fatiguelib.loading import Cycles, as_one_history
from fatiguelib.metals._constants import Constants, extremes, warn_of
from fatiguelib.metals._cracks import MM_PER_M, Crack
from fatiguelib.metals._paris import FROM_NEWTONS, Paris
from fatiguelib.strength import SNCurve, Tabulated

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_STEPS = 2000  # of the crack's size under a spectrum
_NOTABLE_SHARE = 0.05  # of the life
_FEW_PASSES = 10  # in fewer, the order of the cycles may change the life by over 10%
_POINTS_PER_DECADE, _LONGEST_TABULATED = 10, 1e12

_TOUGHEST, _UNBREAKABLE = 500, 1e5  # MPa√m; the second is a deliberate "never breaks"
_SHORTEST_CRACK = 0.025  # mm; about one grain
_REMEDIES = {
    "gate": "with the cycles that the gate dropped. Lower the gate",
    "bins": "without the bins of the rainflow matrix. Use more bins, or no matrix",
    "alternation": "if the parts of the service alternate. Give them in the order of their acting",
}


@dataclass(frozen=True)
class CrackGrowth(Constants):
    """Predict the life of a cracked part by linear elastic fracture mechanics (LEFM).

    The crack grows by Paris's law, until K at the maximum stress reaches the fracture toughness.
    The material is taken as elastic. So check that the remaining section does not yield first.

    Parameters
    ----------
    law : Paris
        At the stress ratio of the service.
    crack : Crack
        The geometry.
    toughness : float
        Kc in MPa√m.
    compression : {"counts", "ignored"}
        Whether the compressive part of a cycle is part of its range.

        - "counts": the whole range drives the crack. Use it at a weld, where residual tension holds
          the crack open.
        - "ignored": only the tensile part drives the crack.

    Examples
    --------
    >>> from fatiguelib.metals import CrackGrowth, Paris, SmallCrack
    >>> growth = CrackGrowth(Paris(1e-11, 3), SmallCrack(1.12), toughness=60)
    >>> round(growth.critical_size(150), 1), round(growth.life(1, maximum=150, minimum=0), -2)
    (40.6, 201900.0)
    """

    law: Paris
    crack: Crack
    toughness: float
    _: KW_ONLY
    compression: str = "counts"

    def __post_init__(self) -> None:
        if not isinstance(self.law, Paris):
            raise TypeError(f"law must be a Paris, but is {self.law!r}")
        if not isinstance(self.crack, Crack):
            raise TypeError(f"crack must be a Crack, such as SmallCrack(1.12), not {self.crack!r}")
        store_positive(self, "toughness")
        one_of("compression", self.compression, ("counts", "ignored"))
        warn_of(*self._doubts())

    def _doubts(self) -> list[str]:
        if not _TOUGHEST < self.toughness < _UNBREAKABLE:
            return []
        return [
            f"The toughness is {self.toughness:g} MPa√m, but that of a metal is seldom above 250. "
            f"{FROM_NEWTONS}"
        ]

    def _range(self, maximum: Floats, minimum: Floats) -> Floats:
        if self.compression == "ignored":
            return np.maximum(maximum, 0) - np.maximum(minimum, 0)
        return maximum - minimum

    def _cycles_at_unit_range(self, start: Floats, end: Floats) -> Floats:
        """∫ da/(C·ΔK^m) for a range of 1 MPa. In log a, few of Gauss's points suffice."""
        span = np.log(np.maximum(end / start, 1))
        sizes = np.asarray(start)[..., None] * np.exp(span[..., None] * (_NODES + 1) / 2)
        rates = self.law.coefficient * self.crack._per_stress(sizes) ** self.law.exponent
        return span / 2 * ((sizes / MM_PER_M / rates) @ _WEIGHTS)

    def _last_size(self, maximum: ArrayLike) -> Floats:
        return np.minimum(self.critical_size(maximum), self.crack._search_end)

    def critical_size(self, maximum: ArrayLike) -> Any:
        """Compute the critical crack size, at which the part breaks.

        Parameters
        ----------
        maximum : array_like
            The highest stress, in MPa.

        Returns
        -------
        float or numpy.ndarray
            In mm.
        """
        return self.crack.size_at(self.toughness, maximum)

    def life(
        self,
        size: ArrayLike,
        maximum: ArrayLike,
        minimum: ArrayLike,
        *,
        until: ArrayLike = np.inf,
    ) -> Any:
        """Compute the cycles in which a crack grows to its critical size, at constant amplitude.

        Parameters
        ----------
        size : array_like
            At the start, in mm.
        maximum, minimum : array_like
            The cycle's stresses in MPa.
        until : array_like, optional
            A size in mm at which to stop, if the part has not broken before.

        Returns
        -------
        float or numpy.ndarray
            Zero for a crack that is critical already, and infinite for one below the threshold.
        """
        start = self.crack._checked("size", size)
        warn_of(*_doubts_of_size(start))
        return self._life(start, maximum, minimum, until)

    def _life(self, start: Floats, maximum: ArrayLike, minimum: ArrayLike, until: ArrayLike) -> Any:
        high, low = extremes(maximum, minimum)
        stop = non_negative("until", until, infinite=True)
        require("until", stop, stop >= start, "at least the size at the start")
        end, swing = np.minimum(self._last_size(high), stop), self._range(high, low)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            cycles = self._cycles_at_unit_range(start, end) / swing**self.law.exponent
        is_dormant = swing * self.crack._per_stress(start) < self.law.threshold
        return scalar_or_array(np.select([end <= start, is_dormant], [0, np.inf], cycles))

    def passes(self, size: float, cycles: Cycles) -> float:
        """Compute how many repeats of a load spectrum grow a crack to its critical size.

        Small cycles begin to act when the growing crack lifts their ΔK over the threshold. The
        highest stress sets the critical size. The order of the cycles is left out, so there is no
        retardation after an overload, and the life should be many passes.

        Parameters
        ----------
        size : float
            At the start, in mm.
        cycles : Cycles
            One pass, in MPa, as from `rainflow`.

        Returns
        -------
        float
            Zero for a crack that is critical already, and infinite for one below the threshold.

        Warns
        -----
        UserWarning
            If a gate, a matrix or a join has left out cycles that shorten the life by over 5%, if
            the residue was dropped, or if the life is under ten passes.

        Examples
        --------
        >>> from fatiguelib.loading import Cycles
        >>> from fatiguelib.metals import CrackGrowth, Paris, SmallCrack
        >>> growth = CrackGrowth(Paris(1e-11, 3), SmallCrack(1.12), toughness=60)
        >>> round(growth.passes(1, Cycles.from_extremes(150, 0, count=1000)), 1)
        201.9
        """
        cycles = _stress_cycles(cycles)
        start = float(self.crack._checked("size", number("size", size)))
        warn_of(*_doubts_of_size(start), *_doubts_of_cycles(cycles))
        rows = np.array([cycles.range, cycles.mean, cycles.count])
        life = self._passes(start, *rows)
        if 0 < life < _FEW_PASSES and len(cycles) > 1:
            warn_of(
                f"The life is only {life:.2g} passes, but the order of the cycles is left out. "
                "The part may break up to one pass sooner."
            )
        for cause, remedy in _REMEDIES.items():
            omitted = [each[1:] for each in cycles.counted_from.omitted if each.cause == cause]
            if omitted:
                restored = self._passes(start, *np.concatenate([rows, *omitted], axis=1))
                if restored < (1 - _NOTABLE_SHARE) * life:
                    warn_of(f"The life is about {restored:.3g} passes, not {life:.3g}, {remedy}.")
        return life

    def _passes(self, start: float, spans: Floats, means: Floats, counts: Floats) -> float:
        """A row with a negative count takes its cycles away again."""
        maxima, minima = means + spans / 2, means - spans / 2
        end = float(self._last_size(maxima.max(initial=0, where=counts > 0)))
        if end <= start:
            return 0.0
        acts = counts != 0
        ranges, counts = self._range(maxima[acts], minima[acts]), counts[acts]
        order = np.argsort(-ranges)
        with np.errstate(divide="ignore", invalid="ignore"):
            wakes_at = self.law.threshold / ranges[order]  # K per MPa, rising
        if not (wakes_at[:1] <= self.crack._per_stress(np.array(start))).any():
            return np.inf
        weights = np.maximum(np.cumsum((counts * ranges**self.law.exponent)[order]), 0)

        # The steps end wherever a cycle wakes, so that the same cycles act throughout each.
        grid = np.geomspace(start, end, _STEPS)
        edges = np.union1d(grid, np.interp(wakes_at, self.crack._per_stress(grid), grid))
        edges = edges[np.isfinite(edges)]
        per_stress = self.crack._per_stress((edges[:-1] + edges[1:]) / 2)
        awake = np.searchsorted(wakes_at, per_stress, side="right")
        rates = self.law.coefficient * per_stress**self.law.exponent * weights[awake - 1]
        with np.errstate(divide="ignore"):
            return float(np.sum(np.diff(edges) / MM_PER_M / rates))

    def inspection_interval(
        self, detectable: ArrayLike, maximum: ArrayLike, minimum: ArrayLike, *, inspections: int
    ) -> Any:
        """Compute the inspection interval of a damage-tolerant part, in cycles.

        The interval is the life from the detectable size to the critical size, divided by the
        number of inspections.

        Parameters
        ----------
        detectable : array_like
            The largest crack that an inspection may miss, in mm.
        maximum, minimum : array_like
            The cycle's stresses in MPa.
        inspections : int
            How many must fall between the detectable size and the critical one.

        Returns
        -------
        float or numpy.ndarray
            In cycles. Zero means that no inspection can keep the part safe.
        """
        chances = whole_number("inspections", inspections, least=1)
        return self.life(self.crack._checked("detectable", detectable), maximum, minimum) / chances


def _doubts_of_size(size: ArrayLike) -> list[str]:
    smallest = np.min(size, initial=np.inf)
    if smallest >= _SHORTEST_CRACK:
        return []
    return [
        f"The crack's size is {smallest:g} mm. If that is in metres, multiply it by 1000. A crack "
        "that is really so short grows faster than Paris's law says."
    ]


def _doubts_of_cycles(cycles: Cycles) -> list[str]:
    if "drop" not in cycles.counted_from.residues:
        return []
    return [
        'The residue was dropped, and it holds the largest cycles. Count with residue="repeat".'
    ]


def _stress_cycles(cycles: Cycles) -> Cycles:
    if not isinstance(cycles, Cycles):
        raise TypeError(f"cycles must be Cycles, but is a {type(cycles).__name__}: use rainflow")
    cycles.counted_from.require_stress()
    return as_one_history(cycles)


@dataclass(frozen=True)
class CrackCurve(SNCurve):
    """Give the S-N curve of a cracked part, in stress ranges.

    The threshold of the crack at its starting size is the fatigue limit. Under a spectrum this
    curve gives too long a life, so use `CrackGrowth.passes` there.

    Parameters
    ----------
    growth : CrackGrowth
        The law, the geometry and the toughness.
    size : float
        The crack's size at the start, in mm.
    ratio : float
        Minimum over maximum stress, below 1.
    scatter : float, optional
        The standard deviation of log10 N.

    Examples
    --------
    >>> from fatiguelib.metals import CrackCurve, CrackGrowth, Paris, SmallCrack
    >>> growth = CrackGrowth(Paris(1e-11, 3, threshold=5), SmallCrack(1.12), toughness=60)
    >>> curve = CrackCurve(growth, size=1, ratio=0)
    >>> round(curve.life(150), -2), round(curve.stress(1e9), 1)
    (201900.0, 79.6)
    """

    growth: CrackGrowth
    size: float
    ratio: float
    scatter: float | None = None

    caution = (
        "A cracked part's curve gives each cycle its own critical size, and the threshold of the "
        "crack at its start. Under a spectrum both make the life too long: use CrackGrowth.passes."
    )

    def __post_init__(self) -> None:
        store(self, measure="range")
        super().__post_init__()
        if not isinstance(self.growth, CrackGrowth):
            raise TypeError(f"growth must be a CrackGrowth, but is {self.growth!r}")
        require("ratio", self.ratio, -np.inf < self.ratio < 1, "below 1, with a tensile maximum")
        store(self, size=float(self.growth.crack._checked("size", number("size", self.size))))
        warn_of(*_doubts_of_size(self.size))
        doubts = [*self.growth.law._doubts(), *self.growth._doubts(), *_doubts_of_size(self.size)]
        if doubts:
            store(self, caution=" ".join([*doubts, self.caution]))

    def tabulated(self) -> Tabulated:
        """Tabulate the curve as points, which a material file can hold.

        Returns
        -------
        Tabulated
            Ten points for each decade of life, and one at the corner where the threshold begins.
            Between one cycle and 1e12, its lives are never longer than those of this curve.

        Examples
        --------
        >>> from fatiguelib.metals import CrackCurve, CrackGrowth, Paris, SmallCrack
        >>> growth = CrackGrowth(Paris(1e-11, 3, threshold=5), SmallCrack(1.12), toughness=60)
        >>> round(CrackCurve(growth, size=1, ratio=0).tabulated().life(150), -3)
        202000.0
        """
        limit = float(self.compute_stress(np.array([np.inf]))[0])
        # Just above the limit, so that rounding cannot put the stress under the threshold.
        corner = float(self.compute_life(np.array(limit * (1 + 1e-9))))
        if corner <= 1:
            raise ValueError(
                f"a crack of {self.size:g} mm breaks the part as soon as it grows, so it has no "
                "S-N curve: check the threshold and the toughness"
            )
        last = min(corner, _LONGEST_TABULATED)
        lives = np.geomspace(1, last, 2 + int(_POINTS_PER_DECADE * np.log10(last)))
        stresses = self.compute_stress(lives)
        if corner == last:
            lives, stresses = np.append(lives, 10 * last), np.append(stresses[:-1], [limit, limit])
        return Tabulated(stresses, lives, self.measure, self.ratio, self.scatter)

    def compute_life(self, stress: Floats) -> Floats:
        is_finite = np.isfinite(stress)
        maximum = np.where(is_finite, stress, 0) / (1 - self.ratio)
        life = self.growth._life(np.array(self.size), maximum, self.ratio * maximum, np.inf)
        return np.where(is_finite, life, 0)

    def compute_stress(self, life: Floats) -> Floats:
        growth, crack, start = self.growth, self.growth.crack, np.array(self.size)
        range_per_maximum = growth._range(np.array(1.0), np.array(self.ratio))

        def maximum_at(end: Floats) -> Floats:
            return growth.toughness / crack._per_stress(end)

        # A critical size fixes both the stress and the life, so one search over it is enough.
        def excess(log_end: Floats, wanted: Floats) -> Floats:
            end = np.exp(log_end)
            swing = range_per_maximum * maximum_at(end)
            unit = growth._cycles_at_unit_range(start, end)
            return np.log(unit / wanted) - growth.law.exponent * np.log(swing)

        last = np.log(crack._search_end)
        log_end = crossing(excess, np.log(start), last, life)
        maximum = np.where(log_end > last, 0, maximum_at(np.exp(np.minimum(log_end, last))))
        limit = growth.law.threshold / range_per_maximum / crack._per_stress(start)
        return (1 - self.ratio) * np.maximum(maximum, np.minimum(limit, maximum_at(start)))
