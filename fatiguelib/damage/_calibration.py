"""The result of calibrating a rule, and its use on other loading."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from fatiguelib._base.errors import callers_level
from fatiguelib._base.tabular import Tabular
from fatiguelib._moved import state_setter
from fatiguelib.damage._programme import Pattern, Programme
from fatiguelib.damage._rule import Life, Rule
from fatiguelib.loading import Cycles

if TYPE_CHECKING:
    import pandas as pd

    from fatiguelib.strength import Diagram


class CalibrationWarning(UserWarning):
    """A warning that a calibration fits its tests badly, or is used on other loading.

    Examples
    --------
    >>> from fatiguelib.damage import CalibrationWarning
    >>> issubclass(CalibrationWarning, UserWarning)
    True
    """


def warn(caution: str) -> None:
    warnings.warn(caution, CalibrationWarning, stacklevel=callers_level())


@dataclass(frozen=True)
class Calibration(Tabular):
    """The result of `calibrate`: a rule's parameter for each kind of loading that was tested.

    The mappings are by kind of loading: "tension", "reversed" or "compression".

    Parameters
    ----------
    parameters : mapping of str to float
        The parameter to use: `best_fit` where the tests clearly prefer it, and else `published`.
    tests : mapping of str to int
        The number of tests.
    rms : float
        The root mean square error in log10 life when each group of tests is predicted by a
        calibration on the others alone, and NaN for one group.
    published : float
        The parameter that stands unless the tests overrule it; NaN if the rule has none.
    published_rms : float
        Its error on the same tests, to compare with `rms`.
    best_fit : mapping of str to float
        The parameter of least squares, whether or not it was taken.
    confidence : mapping of str to float
        How sure it is that a fit predicts left-out tests better than `published`, from 0 to 1.
    cautions : tuple of str
        What `calibrate` warned of.

    Examples
    --------
    One invented test cannot overrule the published exponent:

    >>> from fatiguelib.damage import MansonHalford, calibrate
    >>> from fatiguelib.loading import Cycles
    >>> from fatiguelib.strength import Goodman, PowerLaw, StaticStrength
    >>> diagram = Goodman(PowerLaw(700, -0.1, "maximum", 0.1), StaticStrength(600, 400))
    >>> programme = Cycles.from_extremes([330, 210], [33, 21], [10, 1000])
    >>> calibrate(MansonHalford, [programme], [44_000], diagram).rule_for(programme)
    MansonHalford(exponent=0.4)
    """

    parameters: Mapping[str, float]
    tests: Mapping[str, int]
    rms: float
    _make: Callable[[float], Rule] = field(repr=False)
    _diagram: Diagram = field(repr=False)
    published: float = math.nan
    published_rms: float = math.nan
    best_fit: Mapping[str, float] = field(default_factory=dict)
    confidence: Mapping[str, float] = field(default_factory=dict)
    cautions: tuple[str, ...] = ()
    _patterns: Mapping[str, Sequence[Pattern]] = field(default_factory=dict, repr=False)
    _predictions: Mapping[str, Any] = field(default_factory=dict, repr=False, compare=False)

    __setstate__ = state_setter()

    @property
    def predictions(self) -> pd.DataFrame:
        """A row for each test, in their order: its `group`, its `kind`, and lives in cycles.

        These are `measured`, by the `published` parameter, and two that are made without the test's
        own group: by the `best_fit` to the others, and `predicted` by a calibration on the others.
        For `survivors_only` tests, they are the lives that the survivors should reach.
        """
        import pandas as pd

        return pd.DataFrame(dict(self._predictions)).rename_axis("test")

    def rule_for(self, cycles: Cycles, *, until_failure: bool = False) -> Rule:
        """Choose the calibrated rule for the kind of loading that does most of the damage.

        A kind that was not tested is refused. Loading of a pattern unlike the tests, such as a
        spectrum after block tests, gives a `CalibrationWarning`, and gets whichever of the
        calibrated and the published parameter gives the shorter life.

        Parameters
        ----------
        cycles : Cycles
            One pass of loading, in MPa.
        until_failure : bool
            Whether the last block runs until failure, whatever its count.

        Returns
        -------
        Rule
            The rule with its parameter.
        """
        return self._rule(Programme.of(cycles, self._diagram, until_failure))

    def life(self, cycles: Cycles, *, until_failure: bool = False) -> Life:
        """Compute the median life when `cycles` repeat until failure.

        Parameters
        ----------
        cycles : Cycles
            One pass of loading, in MPa, of a kind that was tested.
        until_failure : bool
            Whether the last block runs until failure, whatever its count. That is one pass.

        Returns
        -------
        Life
            The passes and cycles to failure, by `rule_for` and the diagram of the calibration.
        """
        programme = Programme.of(cycles, self._diagram, until_failure)
        return programme.life(self._rule(programme))

    def _rule(self, programme: Programme) -> Rule:
        if programme.kind not in self.parameters:
            raise ValueError(
                f"these cycles do their damage in {programme.kind} loading, but the tests cover "
                f"only {' and '.join(self.parameters)}: add tests, or choose the parameter yourself"
            )
        calibrated = self.parameters[programme.kind]
        difference = programme.pattern.unlike(self._patterns.get(programme.kind, ()))
        if not difference:
            return self._make(calibrated)

        def cycles(parameter: float) -> float:
            return programme.life(self._make(parameter)).cycles

        used = self.published
        outcome = f"They say little about it. The parameter is the published {used:.3g}."
        if math.isnan(self.published):
            used = calibrated
            outcome = f"Their parameter, {used:.3g}, is used, but may not carry over."
        elif calibrated != self.published:
            used = min(calibrated, self.published, key=cycles)
            outcome = (
                f"Their parameter may not carry over, so of the calibrated {calibrated:.3g} and "
                f"the published {self.published:.3g}, {used:.3g} is used for its shorter life."
            )
        warn(f"This loading is unlike the tests of the calibration: {difference}. {outcome}")
        return self._make(used)

    def to_frame(self) -> pd.DataFrame:
        """Tabulate the parameters.

        Returns
        -------
        pandas.DataFrame
            A row for each kind of loading.
        """
        import pandas as pd

        columns = {
            "parameter": dict(self.parameters),
            "tests": dict(self.tests),
            "published": self.published,
            "best_fit": dict(self.best_fit),
            "confidence": dict(self.confidence),
        }
        title = f"cross-validated RMS {self.rms:.2f}, as published {self.published_rms:.2f}"
        return pd.DataFrame(columns).rename_axis(columns=title)
