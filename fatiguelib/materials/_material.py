"""A material: its S-N curves, static strengths and the uncertainty of their fit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fatiguelib._base.frozen import store
from fatiguelib._base.stress import ratio_in_words
from fatiguelib._base.tabular import Tabular
from fatiguelib.materials._design_diagram import design_diagram
from fatiguelib.materials._diagrams import build_diagram
from fatiguelib.materials._fitted_tests import CAUTION, fit_tests
from fatiguelib.materials._master_curve import curve_at, nearest_curve
from fatiguelib.materials._material_file import read_material, write_material
from fatiguelib.materials._outliers import outliers_in_words
from fatiguelib.materials._tolerance import tolerance_curves
from fatiguelib.strength import Diagram, SNCurve, SNFit, StaticStrength

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Material(Tabular):
    """A material's median S-N curves, one for each stress ratio, and its static strengths.

    Parameters
    ----------
    name : str
        The material's name.
    curves : sequence of SNCurve
        The median curves, each at its own stress ratio.
    strength : StaticStrength, optional
        The ultimate strengths in MPa, which most diagrams need.
    source : str
        Free text on where the numbers come from. A line that begins with "Caution: " is repeated
        with every life that `assess` gives.
    resamples : sequence of sequences of SNCurve
        For each curve, equally many bootstrap curves, from which a life gets its interval.

    Examples
    --------
    >>> from fatiguelib.materials import Material
    >>> from fatiguelib.strength import PowerLaw, StaticStrength
    >>> steel = Material("steel", [PowerLaw(1000, -0.1)], StaticStrength(800, 800))
    >>> round(steel.diagram("goodman").life(amplitude=250, mean=400))
    1024
    """

    name: str
    curves: Sequence[SNCurve]
    strength: StaticStrength | None = None
    _: KW_ONLY
    source: str = ""
    resamples: Sequence[Sequence[SNCurve]] = field(default=(), repr=False)
    # The curves that `design` started from, if it made this material.
    _medians: Sequence[SNCurve] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        curves = (self.curves,) if isinstance(self.curves, SNCurve) else tuple(self.curves)
        resamples = tuple(map(tuple, self.resamples))
        if not isinstance(self.name, str) or not isinstance(self.source, str):
            raise ValueError(
                f"name and source must be text, but are {self.name!r}, {self.source!r}"
            )
        if not curves or not all(isinstance(curve, SNCurve) for curve in curves):
            raise ValueError("curves must be one or more S-N curves; for fits, use from_fits")
        ratios = [math.inf if math.isinf(curve.ratio) else curve.ratio for curve in curves]
        if len(set(ratios)) < len(ratios):
            raise ValueError(f"curves must be at different stress ratios, but are at {ratios}")
        if not isinstance(self.strength, StaticStrength | None):
            raise ValueError(f"strength must be a StaticStrength or None, not {self.strength!r}")
        if resamples and (len(resamples) != len(curves) or len(set(map(len, resamples))) > 1):
            raise ValueError("resamples must hold equally many curves for each of curves")
        store(self, curves=curves, resamples=resamples if any(resamples) else ())

    @classmethod
    def from_tests(
        cls,
        tests: pd.DataFrame,
        strength: StaticStrength | tuple[float, float] | None = None,
        *,
        name: str | None = None,
        measure: str | None = None,
        ratio: float | None = None,
        samples: int = 1000,
        seed: int = 0,
        **options: Any,
    ) -> Material:
        """Fit a material to a table of tests, with an S-N curve for each stress ratio.

        Tests at one mean stress, whose ratio changes from level to level, give one curve at
        R = −1: by Goodman's rule with `strength`, and else by Smith, Watson and Topper's.

        Parameters
        ----------
        tests : pandas.DataFrame
            As from `read_sn_tests`: `stress` (MPa), `cycles`, and optionally `runout` and `ratio`.
        strength : StaticStrength or pair of float, optional
            The ultimate strengths in tension and in compression, in MPa. A composite needs them.
        name : str, optional
            By default the file's name.
        measure : {"amplitude", "range", "maximum", "peak"}, optional
            What the stress is, if the file does not say.
        ratio : float, optional
            Minimum over maximum stress, if the file does not say.
        samples, seed : int
            The bootstrap curves to keep per ratio, which give the design life, and their seed.
        **options
            Go to `fit_sn`, such as `model`, `slope` or `zone`.

        Returns
        -------
        Material
            Its `cautions` hold the reader's warnings and whatever the fit had to assume.

        Warns
        -----
        AssumptionWarning
            If the measure or the ratio is left open, or a ratio has too few tests for a curve.

        Examples
        --------
        >>> from fatiguelib.files import bundled_path, read_sn_tests
        >>> from fatiguelib.materials import Material
        >>> tests = read_sn_tests(bundled_path("examples/synthetic_tests.csv"))
        >>> [curve.ratio for curve in Material.from_tests(tests, (620, 480), samples=50).curves]
        [-1.0, 0.1, 10.0]
        """
        if isinstance(strength, tuple | list) and len(strength) == 2:
            strength = StaticStrength(*strength)
        if not isinstance(strength, StaticStrength | None):
            raise ValueError(
                f"strength must be the pair (tension, compression) in MPa, but is {strength!r}. "
                "For a ductile metal, it is usual to give the tensile strength for both"
            )
        fitted = fit_tests(tests, strength, measure=measure, ratio=ratio, **options)
        name = name or fitted.file or "Unnamed material"
        fits = fitted.fits.values()
        return cls.from_fits(name, fits, strength, source=fitted.source, samples=samples, seed=seed)

    @classmethod
    def from_fits(
        cls,
        name: str,
        fits: Iterable[SNFit],
        strength: StaticStrength | None = None,
        *,
        source: str = "",
        samples: int = 200,
        seed: int = 0,
    ) -> Material:
        """Build a material from one fit for each stress ratio, with bootstrap resamples.

        Parameters
        ----------
        name : str
            The material's name.
        fits : iterable of SNFit
            The results of `fit_sn`, each at its own stress ratio.
        strength : StaticStrength, optional
            The ultimate strengths in MPa.
        source : str
            Free text on where the tests come from.
        samples : int
            The bootstrap curves to keep per ratio, or 0 for none.
        seed : int
            The seed of the bootstrap.

        Returns
        -------
        Material
            The median curves, with their resamples and a caution for each outlier and each
            note of a fit.

        Examples
        --------
        >>> from fatiguelib import Material, fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> len(Material.from_fits("made up", [fit], samples=20).resampled())
        20
        """
        fits = list(fits)
        for fit in fits:
            for note in fit.notes:
                caution = f"At R = {ratio_in_words(fit.curve.ratio)}: {' '.join(note.split())}"
                if caution not in source:
                    source += f"\n{CAUTION}{caution}"
            for outlier in outliers_in_words(fit).values():
                if outlier not in source:  # `fit_tests` has said so, with the test's number
                    source += f"\n{CAUTION}One test {outlier}"
        draws = []
        if samples:
            for index, fit in enumerate(fits):
                # Each ratio has its own specimens, so its own random numbers.
                bootstrap = fit.bootstrap(samples, seed=seed * len(fits) + index)
                draws.append(bootstrap.curves)
                for note in bootstrap.notes:
                    source += f"\n{CAUTION}At R = {ratio_in_words(fit.curve.ratio)}: {note}"
        kept = min(map(len, draws), default=0)
        resamples = [curves[:kept] for curves in draws]
        curves = [fit.curve for fit in fits]
        return cls(name, curves, strength, source=source, resamples=resamples)

    @property
    def cautions(self) -> list[str]:
        """The sentences of `source` that a user of the curves should know."""
        lines = self.source.splitlines()
        return [line.removeprefix(CAUTION) for line in lines if line.startswith(CAUTION)]

    def curve(self, ratio: float) -> SNCurve:
        """Get the S-N curve at a stress ratio.

        Parameters
        ----------
        ratio : float
            Minimum over maximum stress. The material must have a curve there.

        Returns
        -------
        SNCurve
            The median curve.

        Examples
        --------
        >>> from fatiguelib.materials import Material
        >>> from fatiguelib.strength import PowerLaw
        >>> curves = [PowerLaw(1000, -0.1, ratio=-1), PowerLaw(600, -0.1, ratio=0.1)]
        >>> Material("made up", curves).curve(0.1).coefficient
        600.0
        """
        return curve_at(self.curves, ratio)

    def nearest_curve(self, ratio: float) -> SNCurve:
        """Get the S-N curve nearest to a stress ratio, by its angle in the Haigh diagram.

        Parameters
        ----------
        ratio : float
            Minimum over maximum stress.

        Returns
        -------
        SNCurve
            One of `curves`, at its own ratio.

        Examples
        --------
        >>> from fatiguelib.materials import Material
        >>> from fatiguelib.strength import PowerLaw
        >>> curves = [PowerLaw(1000, -0.1, ratio=-1), PowerLaw(600, -0.1, ratio=0.1)]
        >>> Material("made up", curves).nearest_curve(0).ratio
        0.1
        """
        return nearest_curve(self.curves, ratio)

    def resampled(self) -> list[Material]:
        """List the bootstrap resamples as materials, for a confidence interval on a life.

        Returns
        -------
        list of Material
            One for each of the resamples, so none if there are none.
        """
        draws = zip(*self.resamples, strict=True)
        return [replace(self, curves=curves, resamples=()) for curves in draws]

    def design(self, *, survival: float = 0.95, confidence: float | None = 0.95) -> Material:
        """Make the design material, whose curves are lower tolerance bounds of the S-N curves.

        With `confidence`, at least the share `survival` of specimens outlives each curve. The
        curves come from the resamples, so a saved material gives the same ones. They are those of
        `SNFit.design_curve`, but for the sampling error of the resamples.

        The static strengths stay as they are, since a material does not know their scatter. For
        peaks near them, put in your design values with `dataclasses.replace(..., strength=...)`.

        Parameters
        ----------
        survival : float
            The share of specimens that outlive each curve, between 0 and 1.
        confidence : float or None
            The chance that this is so, between 0 and 1. Curves that were not fitted have no
            resamples, and are refused unless this is None. That takes each curve and its
            `scatter` as exactly known. A curve without a scatter is always refused.

        Returns
        -------
        Material
            With the tolerance curves as its `curves`, and no resamples.

        Examples
        --------
        >>> from fatiguelib import Material, fit_sn
        >>> fit = fit_sn([300, 300, 250, 200, 200], [1e4, 1.3e4, 5e4, 2e5, 2.5e5])
        >>> Material.from_fits("made up", [fit]).design().curve(-1).life(250) < fit.life(250)
        True
        >>> from fatiguelib.strength import PowerLaw
        >>> handbook = Material("made up", [PowerLaw(1000, -0.1, scatter=0.2)])
        >>> round(handbook.design(survival=0.9, confidence=None).curve(-1).life(500))
        568
        """
        curves = tolerance_curves(self.curves, self.resamples, survival, confidence)
        basis = f"{100 * survival:g}% survival"
        if confidence is not None:
            basis += f" with {100 * confidence:g}% confidence"
        name = f"{self.name}, {basis}"
        return replace(self, name=name, curves=curves, resamples=(), _medians=self.curves)

    def diagram(self, kind: str, *, ratio: float | None = None, **constants: Any) -> Diagram:
        """Build a constant-life (Haigh) diagram of this material.

        Parameters
        ----------
        kind : str
            The name of the diagram. Case and punctuation do not matter.

            - "piecewise-linear", "harris": use every curve.
            - "kawai", "cuntze", "cuntze-decay": use a master curve in tension and one in
              compression. Each is the curve nearest to pulsating load. A curve whose cycles change
              sign is used only if there is no other.
            - "goodman", "gerber", "soderberg", "morrow": use one curve.
            - "walker", "swt", "none" (no effect of mean stress): use one curve, and need no static
              strength. Without it, they cannot tell that a peak breaks the material at once.
        ratio : float, optional
            The stress ratio of the one curve. By default the nearest to R = −1. A diagram that
            uses several curves warns that it does not use `ratio`.
        **constants
            Those of the diagram's class. Soderberg's needs `yield_strength` and Morrow's
            `fracture_strength`, in MPa; Walker's needs `gamma`, and Cuntze's `interaction`.

        Returns
        -------
        Diagram
            Life against amplitude and mean.

        References
        ----------
        Vassilopoulos, Manshadi and Keller (2010), International Journal of Fatigue 32, 659-669,
        compare constant-life diagrams for composites.

        Examples
        --------
        >>> from fatiguelib.materials import Material
        >>> from fatiguelib.strength import PowerLaw
        >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
        >>> round(steel.diagram("walker", gamma=0.5).life(amplitude=250, mean=750))
        1024
        """

        def build(curves: Sequence[SNCurve]) -> Diagram:
            return build_diagram(kind, curves, self.strength, ratio, constants)

        if len(self._medians) == len(self.curves):
            return design_diagram(build, self.curves, self._medians)
        return build(self.curves)

    def save(self, path: str | Path, *, overwrite: bool = False) -> Path:
        """Save the material as a JSON file. A failed write leaves no partial file.

        Parameters
        ----------
        path : str or pathlib.Path
            Where to write the JSON file.
        overwrite : bool
            Whether an existing file may be replaced.

        Returns
        -------
        pathlib.Path
            The file that was written.

        Examples
        --------
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from fatiguelib.materials import Material
        >>> from fatiguelib.strength import PowerLaw
        >>> steel = Material("steel", [PowerLaw(1000, -0.1)])
        >>> with TemporaryDirectory() as folder:
        ...     Material.load(steel.save(Path(folder, "steel.json"))) == steel
        True
        """
        return write_material(Path(path).expanduser(), vars(self), overwrite)

    def save_new(self, path: str | Path) -> Path:
        """Save the material under a free name, so that no file is replaced.

        Parameters
        ----------
        path : str or pathlib.Path
            If another file has this name, a number is added. A file that already holds this
            very material is left as it is.

        Returns
        -------
        pathlib.Path
            The file that holds the material.

        Examples
        --------
        >>> from pathlib import Path
        >>> from tempfile import TemporaryDirectory
        >>> from fatiguelib.materials import Material
        >>> from fatiguelib.strength import PowerLaw
        >>> with TemporaryDirectory() as folder:
        ...     for name in ("old", "new", "new"):
        ...         steel = Material(name, [PowerLaw(1000, -0.1)])
        ...         print(steel.save_new(Path(folder, "steel.json")).name)
        steel.json
        steel_2.json
        steel_2.json
        """
        wanted = free = Path(path).expanduser()
        number = 1
        while free.exists():
            with suppress(ValueError, OSError):
                if self.load(free) == self:
                    return free
            number += 1
            free = wanted.with_stem(f"{wanted.stem}_{number}")
        return self.save(free)

    @classmethod
    def load(cls, path: str | Path) -> Material:
        """Read a material file of this or an earlier version.

        Parameters
        ----------
        path : str or pathlib.Path
            A file from `save`, or one written by hand in its form.

        Returns
        -------
        Material
            The material, with any resamples.

        Examples
        --------
        >>> from fatiguelib.files import bundled_path
        >>> from fatiguelib.materials import Material
        >>> len(Material.load(bundled_path("examples/synthetic_material.json")).curves)
        3
        """
        return read_material(Path(path).expanduser(), cls)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the constants of the curves.

        Returns
        -------
        pandas.DataFrame
            A row of constants for each stress ratio.
        """
        import pandas as pd

        rows = []
        for curve in self.curves:
            constants = {k: v for k, v in vars(curve).items() if k != "tested" and v is not None}
            first = {"ratio": curve.ratio, "model": type(curve).__name__, "measure": curve.measure}
            rows.append(first | constants)
        return pd.DataFrame(rows).set_index("ratio")
