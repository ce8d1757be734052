"""Cuntze's Haigh diagram: two failure modes and the transition zone between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from fatiguelib._base.arrays import (
    Floats,
    finite,
    non_negative,
    positive,
    require,
    scalar_or_array,
)
from fatiguelib._base.roots import LONGEST, crossing
from fatiguelib._base.stress import mean_per_amplitude
from fatiguelib.composites._cuntze_criterion import checked_interaction
from fatiguelib.composites._mode_curves import ModeCurves
from fatiguelib.composites._straight_lines import StraightLines
from fatiguelib.strength import Diagram, SNCurve, StaticStrength, allow_extrapolation

Transition = Literal["interaction", "decay", "straight"]

# ln N at which the decay form is searched for its first crossing: half decades up to 1e12.
_DECADES = np.r_[0.5:12:0.5, 12:20, 20:60:5, 60:300:40]
_SCANNED = np.r_[1e-9, np.log(10) * _DECADES, LONGEST]
_ONE_CYCLE = 1e-12  # ln N just above zero, where Ψ jumps to 1
_ROUNDING = 1e-9  # lines that differ by less than this share do not cross
_MEANS = 801  # points along a line, from one static strength to the other
_NARROWEST = 1e-300  # MPa; the transition zone closes at infinite life


@dataclass(frozen=True)
class CuntzeDiagram(Diagram):
    """Cuntze's (2019) constant-life diagram, or Haigh diagram, for two failure modes. In MPa.

    The modes are normal fracture (NF) in tension and shear fracture (SF) in compression.
    Each mode has one master curve, and Kawai's Ψ makes it a straight line to its static strength:
    σa,NF = Ψt(N)·(Rt − σm) and σa,SF = Ψc(N)·(Rc + σm). Cycles between R = ∞ and R = 0 activate
    both modes, in one of three forms:

    - "interaction": (σmax/σt)^m + (−σmin/σc)^m = 1, where σt and σc are the modes' peak stresses
      at R = 0 and R = ∞ for that life. Cuntze uses it for similar strengths.
    - "decay": σa^m = (f·σa,SF)^m + ((1 − f)·σa,NF)^m, with f = 1/(1 + exp((c1 + σm)/c2)). He uses
      it for unlike strengths. Its lines may cross; a cycle then gets the shortest life that fits.
      They may also be so steep that a larger load at the same stress ratio gets a longer life.
      `flaws` reports both.
    - "straight", which is not his: straight lines join the points of all curves, so each comes back
      as given. If none changes sign, both modes' lines run on, and the shorter life counts.

    His two give the static interaction at one cycle, and never exceed it.

    Parameters
    ----------
    tension_curve : SNCurve
        The master curve of NF, at any ratio that reaches tension.
    compression_curve : SNCurve or None
        The master curve of SF. For shear stress give None: one mode then acts in both directions.
    strength : StaticStrength
        Rt and Rc in MPa.
    interaction : float
        The exponent m, at least 1.
    transition : {"interaction", "decay", "straight"}, default "interaction"
        The form between R = ∞ and R = 0.
    tail : float, default 0.01
        For "decay": f falls from 1 − `tail` at R = ∞ to `tail` at R = `decay_end`.
    further_curves : sequence of SNCurve, optional
        Curves at other ratios. Only "straight" uses them.
    decay_end : float, default 0
        For "decay": the stress ratio at which the SF mode has faded, from −1 to 0. The constants c1
        and c2 are solved from two check points that Kawai's Ψ gives: the SF mode's at R = ∞, and
        the NF mode's at this ratio. The line passes both within about the share `tail`.

    Examples
    --------
    >>> import numpy as np
    >>> from fatiguelib.composites import CuntzeDiagram
    >>> from fatiguelib.strength import PowerLaw, StaticStrength
    >>> curves = PowerLaw(93, -0.08, "peak", 0), PowerLaw(206, -0.09, "peak", np.inf)
    >>> diagram = CuntzeDiagram(*curves, StaticStrength(93, 206), interaction=2.7)
    >>> round(diagram.amplitude(0, 1e6), 1), round(diagram.transition_ratio, 2)
    (29.1, -2.22)
    """

    tension_curve: SNCurve
    compression_curve: SNCurve | None
    strength: StaticStrength
    _: KW_ONLY
    interaction: float
    transition: Transition = "interaction"
    tail: float = 0.01
    further_curves: Sequence[SNCurve] = ()
    decay_end: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        checked_interaction(self.interaction)
        require("tail", self.tail, 0 < finite("tail", self.tail) < 0.5, "between 0 and 0.5")
        end = finite("decay_end", self.decay_end)
        require("decay_end", self.decay_end, -1 <= end <= 0, "a stress ratio from −1 to 0")
        if self.transition not in get_args(Transition):
            raise ValueError(
                "transition must be 'interaction', 'decay' or 'straight', "
                f"but is {self.transition!r}"
            )
        if self.compression_curve is None and self.strength.tension != self.strength.compression:
            raise ValueError("compression_curve may be None only for shear, with equal strengths")
        self._modes  # noqa: B018  (checks the curves now)

    @cached_property
    def _modes(self) -> tuple[ModeCurves, ModeCurves]:
        tension, compression = self.strength.tension, self.strength.compression
        if self.compression_curve is None:
            shear = ModeCurves.of("tension_curve", self.tension_curve, tension, 0)
            return shear, shear
        return (
            ModeCurves.of("tension_curve", self.tension_curve, tension, 1),
            ModeCurves.of("compression_curve", self.compression_curve, compression, -1),
        )

    @cached_property
    def _lines(self) -> StraightLines:
        if self.compression_curve is None:
            return StraightLines([self.tension_curve, *self.further_curves], self.strength, True)
        curves = [self.tension_curve, self.compression_curve, *self.further_curves]
        return StraightLines(curves, self.strength)

    @property
    def transition_ratio(self) -> float:
        """R = −Rc/Rt, at which both modes have the same static effort."""
        return -self.strength.compression / self.strength.tension

    def efforts(self, amplitude: ArrayLike, mean: ArrayLike) -> tuple[Any, Any, Any]:
        """Compute a cycle's static efforts: NF at its maximum, SF at its minimum, and both.

        Parameters
        ----------
        amplitude, mean : array_like
            Of the cycle, in MPa.

        Returns
        -------
        normal, shear, total : float or numpy.ndarray
            In Cuntze's two forms, the cycle breaks the ply at once if the total reaches 1.

        Examples
        --------
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> lamina.diagram("transverse").efforts(amplitude=23.25, mean=23.25)
        (0.5, 0.0, 0.5)
        """
        a, m = non_negative("amplitude", amplitude), finite("mean", mean)
        normal = np.maximum(m + a, 0) / self.strength.tension
        shear = np.maximum(a - m, 0) / self.strength.compression
        total = self._combined(normal, shear)
        return scalar_or_array(normal), scalar_or_array(shear), scalar_or_array(total)

    def decay_constants(self, life: ArrayLike) -> tuple[Any, Any]:
        """Solve the constants of the SF mode's decay. The NF mode has the same c1, and −c2.

        Parameters
        ----------
        life : array_like
            In cycles.

        Returns
        -------
        c1, c2 : float or numpy.ndarray
            In MPa. The decay is half-way at the mean −c1, and c2 sets its width.

        Examples
        --------
        >>> from fatiguelib.laminae import read_lamina
        >>> lamina = read_lamina("as4_peek")
        >>> c1, c2 = lamina.diagram("transverse", transition="decay").decay_constants(1)
        >>> c1, round(c2, 2)
        (28.25, 16.27)
        """
        with allow_extrapolation():
            lives = positive("life", life, infinite=True)
            c1, c2 = self._decay_constants(*self._psis(lives))
        return scalar_or_array(c1), scalar_or_array(c2)

    def line(self, life: float) -> tuple[Floats, Floats]:
        """Compute points along a line of constant life, from compression to tension.

        Parameters
        ----------
        life : float
            Cycles to failure.

        Returns
        -------
        mean, amplitude : numpy.ndarray
            In MPa.

        Examples
        --------
        >>> from fatiguelib.composites import CuntzeDiagram
        >>> from fatiguelib.strength import PowerLaw, StaticStrength
        >>> curve = PowerLaw(100, -0.1, "peak", ratio=0)
        >>> diagram = CuntzeDiagram(curve, None, StaticStrength(100, 100), interaction=2)
        >>> mean, amplitude = diagram.line(1)
        >>> round(amplitude.max())
        71
        """
        if self.transition != "decay":
            return super().line(life)
        # A decayed line can meet one stress ratio three times, but each mean only once.
        means = self._means[1:-1]
        with allow_extrapolation():
            return means, self.amplitude(means, life)

    def flaws(self, lives: ArrayLike = (1e3, 1e4, 1e5, 1e6, 1e7)) -> list[str]:
        """List where the curves contradict the strengths or each other, or their lines mislead.

        Parameters
        ----------
        lives : array_like
            The lives to look at, in cycles.

        Returns
        -------
        list of str
            A sentence for each flaw.

        Examples
        --------
        >>> from fatiguelib.composites import CuntzeDiagram
        >>> from fatiguelib.strength import PowerLaw, StaticStrength
        >>> curve = PowerLaw(100, -0.1, "peak", ratio=0)
        >>> CuntzeDiagram(curve, None, StaticStrength(100, 100), interaction=2.7).flaws()
        []
        """
        found = super().flaws(lives)
        rising_lives = np.sort(positive("lives", lives).ravel())
        means = self._means
        with allow_extrapolation():
            lines = self.amplitude(means, rising_lives[:, None])
        rises_with_life = np.diff(lines, axis=0) > _ROUNDING * lines[1:]
        crossed = means[rises_with_life.any(axis=0)]
        if crossed.size:
            where = f"{crossed[0]:.0f} and {crossed[-1]:.0f} MPa"
            found.append(f"Lines of constant life cross at means between {where}.")
        # Seen from the origin, a sound line turns one way only.
        turns_back = np.diff(np.arctan2(means, lines), axis=1) < -_ROUNDING
        steep = means[1:][turns_back.any(axis=0)]
        if self.transition == "decay" and steep.size:
            found.append(
                f"At means between {steep[0]:.0f} and {steep[-1]:.0f} MPa, the decay gives a "
                "larger load of the same stress ratio a longer life."
            )
        return found

    @property
    def _means(self) -> Floats:
        return np.linspace(-self.strength.compression, self.strength.tension, _MEANS)

    def _psis(self, life: ArrayLike) -> tuple[Floats, Floats]:
        """Ψ of the tensile mode, and of the compressive one."""
        tensile, compressive = self._modes
        return tensile.psi(life), compressive.psi(life)

    def _combined(self, first: Floats, second: Floats) -> Floats:
        larger, smaller = np.maximum(first, second), np.minimum(first, second)
        with np.errstate(invalid="ignore"):
            share = np.where(smaller < larger, smaller / larger, 1.0)
        return larger * (1 + share**self.interaction) ** (1 / self.interaction)

    def _interaction_on_ray(self, slope: Floats, psi_t: ArrayLike, psi_c: ArrayLike) -> Floats:
        """One over the amplitude, on the ray mean = slope·amplitude."""
        tensile, compressive = self._modes
        return self._combined(
            _inverse_amplitude(slope, psi_t, tensile.strength),
            _inverse_amplitude(-slope, psi_c, compressive.strength),
        )

    def _interaction_at_mean(self, mean: Floats, psi_t: ArrayLike, psi_c: ArrayLike) -> Floats:
        def excess(a: Floats, m: Floats, *psis: Floats) -> Floats:
            return np.log(a * self._interaction_on_ray(m / a, *psis))

        return self._search(excess, mean, *np.broadcast_arrays(psi_t, psi_c))

    def _decay_constants(self, psi_t: Floats, psi_c: Floats) -> tuple[Floats, Floats]:
        slope = mean_per_amplitude(self.decay_end)
        right = self.strength.tension * psi_t * slope / (1 + psi_t * slope)  # the mean at the end
        left = -self.strength.compression * psi_c / (1 + psi_c)  # and at R = ∞
        width = np.maximum(right - left, _NARROWEST)
        return -(left + right) / 2, width / (2 * np.log(1 / self.tail - 1))

    def _decayed(self, mean: Floats, life: ArrayLike) -> Floats:
        psi_t, psi_c = self._psis(life)
        c1, c2 = self._decay_constants(psi_t, psi_c)
        kept = 1 / (1 + np.exp((c1 + mean) / c2))
        return self._combined(
            (1 - kept) * psi_t * (self.strength.tension - mean),
            kept * psi_c * (self.strength.compression + mean),
        )

    def compute_amplitude(self, mean: Floats, life: Floats) -> Floats:
        def excess(a: Floats, m: Floats, wanted: Floats) -> Floats:
            return np.log(a / self._lines.amplitude_on_ray(m / a, wanted))

        if self.transition == "straight":
            return self._search(excess, mean, life)
        with np.errstate(invalid="ignore"):
            if self.transition == "interaction":
                return self._interaction_at_mean(mean, *self._psis(life))
            static = self._interaction_at_mean(mean, 1.0, 1.0)
        return np.where(life <= 1, static, np.minimum(self._decayed(mean, life), static))

    def compute_amplitude_on_ray(self, slope: Floats, life: Floats) -> Floats:
        if self.transition == "straight":
            return self._lines.amplitude_on_ray(slope, life)
        with np.errstate(invalid="ignore"):
            if self.transition == "interaction":
                return 1 / self._interaction_on_ray(slope, *self._psis(life))
            static = 1 / self._interaction_on_ray(slope, 1.0, 1.0)

        def excess(amplitude: Floats, slope: Floats, life: Floats, static: Floats) -> Floats:
            mean = slope * np.minimum(amplitude, static)
            allowed = np.minimum(self._decayed(mean, life), static)
            return np.log(amplitude / allowed)

        return np.where(life <= 1, static, self._search(excess, slope, life, static))

    def compute_life(self, amplitude: Floats, mean: Floats) -> Floats:
        if self.transition == "straight":
            return self._lines.life(amplitude, mean)[0]
        _, _, static_effort = self.efforts(amplitude, mean)
        survives = static_effort < 1
        life = np.ones(amplitude.shape)
        if self.transition == "decay":
            life[survives] = self._life_by_decay(amplitude[survives], mean[survives])
        else:
            life[survives] = self._life_by_interaction(amplitude[survives], mean[survives])
        return life

    def _life_by_interaction(self, amplitude: Floats, mean: Floats) -> Floats:
        def excess(log_life: Floats, a: Floats, slope: Floats) -> Floats:
            psis = self._psis(np.exp(log_life))
            return np.log(a * self._interaction_on_ray(slope, *psis))

        normal, shear = self._modes
        life = np.where(mean > 0, normal.life(amplitude, mean), shear.life(amplitude, -mean))
        both = np.abs(mean) < amplitude
        a, m = amplitude[both], mean[both]
        # Either mode alone would last longer, which brackets the search.
        high, low = (a + m) / 2, (a - m) / 2
        alone = np.log(np.minimum(normal.life(high, high), shear.life(low, low)))
        found = crossing(excess, _ONE_CYCLE, np.clip(alone, _ONE_CYCLE, LONGEST), a, m / a)
        life[both] = np.exp(np.minimum(found, alone))
        return life

    def _life_by_decay(self, amplitude: Floats, mean: Floats) -> Floats:
        def excess(log_life: Floats, a: Floats, m: Floats) -> Floats:
            return np.log(a / self._decayed(m, np.exp(log_life)))

        step = np.full(amplitude.shape, -1)  # the first scanned life at which each cycle fails
        waiting = np.arange(amplitude.size)
        for index, log_life in enumerate(_SCANNED):
            failed = self._decayed(mean[waiting], np.exp(log_life)) <= amplitude[waiting]
            step[waiting[failed]] = index
            waiting = waiting[~failed]
        life = np.where(step == 0, 1.0, np.inf)
        inside = step > 0
        low, high = _SCANNED[step[inside] - 1], _SCANNED[step[inside]]
        found = crossing(excess, low, high, amplitude[inside], mean[inside])
        life[inside] = np.exp(np.minimum(found, high))
        return life


def _inverse_amplitude(slope: Floats, psi: ArrayLike, strength: float) -> Floats:
    """One over the amplitude that one mode alone allows, with `slope` in its own direction."""
    inverse_psi = 1 / np.asarray(psi)
    pulsating = inverse_psi + slope
    # Inside the transition zone, a mode sees the cycle from zero to its own peak.
    reversing = (inverse_psi + 1) * (1 + slope) / 2
    is_reached = slope > -1
    return np.where(is_reached, np.where(slope >= 1, pulsating, reversing), 0) / strength
