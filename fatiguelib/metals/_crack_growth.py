"""Paris's law, and the life of a cracked part that follows from it."""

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
from fatiguelib.metals._constants import Constants, extremes
from fatiguelib.metals._cracks import MM_PER_M, Crack
from fatiguelib.strength import SNCurve

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_STEPS = 2000  # of the crack's size under a spectrum


@dataclass(frozen=True)
class Paris(Constants):
    """da/dN = coefficient·ΔK^exponent from the threshold up, and no growth below it.

    Parameters
    ----------
    coefficient : float
        C, in metres a cycle for ΔK in MPa√m. Divide a C in mm a cycle by 1000.
    exponent : float
        m.
    threshold : float
        ΔKth in MPa√m. By default every cycle grows the crack.

    Examples
    --------
    >>> Paris(1e-11, 3, threshold=5).rate([4, 10]).round(12).tolist()
    [0.0, 1e-08]
    """

    coefficient: float
    exponent: float
    threshold: float = 0.0

    def __post_init__(self) -> None:
        store_positive(self, "coefficient", "exponent")
        rule = "far below 1 metre a cycle: C comes first, and then m"
        require("coefficient", self.coefficient, self.coefficient < 1, rule)
        store(self, threshold=float(non_negative("threshold", number("threshold", self.threshold))))

    def rate(self, intensity_range: ArrayLike) -> Any:
        """The growth in one cycle.

        Parameters
        ----------
        intensity_range : array_like
            ΔK in MPa√m.

        Returns
        -------
        float or numpy.ndarray
            In metres, as `coefficient` is.
        """
        driving = non_negative("intensity_range", intensity_range)
        rate = self.coefficient * driving**self.exponent
        return scalar_or_array(np.where(driving < self.threshold, 0, rate))


@dataclass(frozen=True)
class CrackGrowth(Constants):
    """A crack that grows by Paris's law until K at the maximum stress reaches the toughness.

    The material around it is taken as elastic. Check that what is left of the section does not
    yield first.

    Parameters
    ----------
    law : Paris
        At the stress ratio of the service.
    crack : Crack
        The geometry.
    toughness : float
        Kc in MPa√m.
    compression : {"counts", "ignored"}
        Whether the compressive part of a cycle is in its range. It counts at a weld, whose residual
        tension holds the crack open.

    Examples
    --------
    >>> from fatiguelib.metals import SmallCrack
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
        """The size at which the part breaks.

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
        """The cycles in which a crack grows to its critical size, at constant amplitude.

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
        high, low = extremes(maximum, minimum)
        stop = non_negative("until", until, infinite=True)
        require("until", stop, stop >= start, "at least the size at the start")
        end, swing = np.minimum(self._last_size(high), stop), self._range(high, low)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            cycles = self._cycles_at_unit_range(start, end) / swing**self.law.exponent
        is_dormant = swing * self.crack._per_stress(start) < self.law.threshold
        return scalar_or_array(np.select([end <= start, is_dormant], [0, np.inf], cycles))

    def passes(self, size: float, cycles: Cycles) -> float:
        """The repeats of a spectrum in which a crack grows to its critical size.

        Small cycles join in as the crack lifts them over the threshold, and the highest stress
        sets the critical size. The order of the cycles is left out, and with it the slowing after
        an overload, so the life should be many passes.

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

        Examples
        --------
        >>> from fatiguelib.metals import SmallCrack
        >>> growth = CrackGrowth(Paris(1e-11, 3), SmallCrack(1.12), toughness=60)
        >>> round(growth.passes(1, Cycles.from_extremes(150, 0, count=1000)), 1)
        201.9
        """
        cycles = _stress_cycles(cycles)
        start = float(self.crack._checked("size", number("size", size)))
        acting = cycles[cycles.count > 0]
        end = float(self._last_size(acting.maximum.max(initial=0)))
        if end <= start:
            return 0.0
        ranges = self._range(acting.maximum, acting.minimum)
        order = np.argsort(-ranges)
        with np.errstate(divide="ignore", invalid="ignore"):
            wakes_at = self.law.threshold / ranges[order]  # K per MPa, rising
        if not (wakes_at[:1] <= self.crack._per_stress(np.array(start))).any():
            return np.inf
        weights = np.cumsum((acting.count * ranges**self.law.exponent)[order])

        # The steps end wherever a cycle wakes, so that the same cycles act throughout each.
        grid = np.geomspace(start, end, _STEPS)
        edges = np.union1d(grid, np.interp(wakes_at, self.crack._per_stress(grid), grid))
        edges = edges[np.isfinite(edges)]
        per_stress = self.crack._per_stress((edges[:-1] + edges[1:]) / 2)
        awake = np.searchsorted(wakes_at, per_stress, side="right")
        rates = self.law.coefficient * per_stress**self.law.exponent * weights[awake - 1]
        return float(np.sum(np.diff(edges) / MM_PER_M / rates))

    def inspection_interval(
        self, detectable: ArrayLike, maximum: ArrayLike, minimum: ArrayLike, *, inspections: int
    ) -> Any:
        """The cycles between inspections, so that a crack meets several before it is critical.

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


def _stress_cycles(cycles: Cycles) -> Cycles:
    if not isinstance(cycles, Cycles):
        raise TypeError(f"cycles must be Cycles, but is a {type(cycles).__name__}: use rainflow")
    cycles.counted_from.require_stress()
    return as_one_history(cycles)


@dataclass(frozen=True)
class CrackCurve(SNCurve):
    """The S-N curve of a cracked part, in stress ranges. The threshold is its fatigue limit.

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
    >>> from fatiguelib.metals import SmallCrack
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

    def compute_life(self, stress: Floats) -> Floats:
        is_finite = np.isfinite(stress)
        maximum = np.where(is_finite, stress, 0) / (1 - self.ratio)
        life = self.growth.life(self.size, maximum, self.ratio * maximum)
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
