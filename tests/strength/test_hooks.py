"""A subclass may define its hooks under their public or their underscored names."""

import math

import numpy as np
import pytest

from fatiguelib.strength import Diagram, Goodman, PowerLaw, SNCurve, StaticStrength

STRENGTH = StaticStrength(500, 500)


@pytest.mark.parametrize("hook", ["compute_stress", "_stress", "compute_life", "_life"])
@pytest.mark.parametrize("in_mixin", [False, True])
def test_a_curve_needs_one_hook_under_either_name(hook, in_mixin):
    def stress(self, life):
        return 1000 * life**-0.1

    def life(self, stress):
        return (1000 / stress) ** 10

    body = {hook: stress if "stress" in hook else life}
    if in_mixin:
        curve = type("Own", (type("Mixin", (), body), SNCurve), {})()
    else:
        curve = type("Own", (SNCurve,), body)()
    assert curve.life(500) == pytest.approx(1024)
    assert curve.stress(1024) == pytest.approx(500)
    assert curve._life(np.array([500.0])) == pytest.approx([1024])


@pytest.mark.parametrize("hook", ["compute_amplitude", "_amplitude", "compute_life", "_life"])
def test_a_diagram_needs_one_hook_under_either_name(hook):
    def amplitude(self, mean, life):
        return (500 - mean) * life**-0.1

    def life(self, amplitude, mean):
        return ((500 - mean) / amplitude) ** 10

    body = {"strength": STRENGTH, hook: amplitude if "amplitude" in hook else life}
    diagram = type("Own", (Diagram,), body)()
    assert diagram.life(100, 300) == pytest.approx(1024)
    assert diagram.amplitude(300, 1024) == pytest.approx(100)


def test_underscored_hooks_override_and_extend_those_of_the_built_in_classes():
    class Doubled(PowerLaw):
        def _life(self, stress):
            return 2 * super()._life(stress)

    class Sixfold(Doubled):
        def compute_life(self, stress):
            return 3 * super().compute_life(stress)

    class Cautious(Goodman):
        def _life(self, amplitude, mean):
            return super()._life(amplitude, mean) / 4

    assert Doubled(1000, -0.1).life(500) == pytest.approx(2048)
    assert Sixfold(1000, -0.1).life(500) == pytest.approx(6144)
    assert Cautious(PowerLaw(400, -0.1), STRENGTH).life(200, 0) == pytest.approx(256)


def test_a_subclass_without_hooks_is_told_their_names():
    with pytest.raises(NotImplementedError, match="compute_stress or compute_life"):
        type("Empty", (SNCurve,), {})().life(100)


HELPERS = {
    "a force": lambda self, force: force / 50,
    "a letter": lambda self, f: f / 50,
    "a default": lambda self, load, area=50: load / area,
    "single numbers": lambda self, p: math.fabs(p) / 50,
    "static": staticmethod(lambda load: load / 50),
    "round the curve": lambda self, life: 20_000 + 0 * self.stress(life),
}


@pytest.mark.parametrize("helper", HELPERS.values(), ids=HELPERS)
@pytest.mark.parametrize("in_mixin", [False, True])
def test_a_helper_named_like_a_hook_leaves_the_curve_alone(helper, in_mixin):
    body = {"compute_stress": helper}
    if in_mixin:
        bar = type("Bar", (type("Mixin", (), body), PowerLaw), {})(1000, -0.1)
    else:
        bar = type("Bar", (PowerLaw,), body)(1000, -0.1)
    assert bar.compute_stress(1e6) == pytest.approx(20_000)
    assert bar.stress(1e6) == pytest.approx(1000 * 1e6**-0.1)
    assert Goodman(bar, STRENGTH).amplitude(250, 1024) == pytest.approx(250)


def test_helpers_that_call_the_curve_or_diagram_do_not_recurse():
    class Factored(PowerLaw):
        def compute_life(self, stress):
            return self.life(stress) / 4

        def compute_stress(self, life):
            return 1000 * (4 * life) ** -0.1

    class Notched(Goodman):
        def compute_life(self, amplitude, mean):
            return self.life(2 * amplitude, mean)

    curve = Factored(1000, -0.1)
    assert [curve.stress(1024), curve.compute_life(500)] == pytest.approx([500, 256])
    assert Notched(PowerLaw(400, -0.1), STRENGTH).compute_life(100, 0) == pytest.approx(1024)


def test_a_helper_that_only_its_arguments_give_away_is_left_alone_with_a_warning():
    class ByExtremes(Goodman):
        def compute_amplitude(self, maximum, minimum):
            return (maximum - minimum) / 2

    with pytest.warns(UserWarning, match="name its arguments mean, life"):
        assert ByExtremes(PowerLaw(400, -0.1), STRENGTH).amplitude(0, 1024) == pytest.approx(200)


def test_a_helper_and_an_underscored_hook_live_side_by_side():
    class Both(SNCurve):
        def compute_stress(self, life):
            return life**-0.1

        def _stress(self, life):
            return 1000 * self.compute_stress(life)

    class Halved(Both):
        def _stress(self, life):
            return super()._stress(life) / 2

    class Bar(SNCurve):
        def compute_stress(self, force, area):
            return force / area

    class SteelBar(Bar):
        def _life(self, stress):
            return (1000 / stress) ** 10

    assert Both().life(500) == pytest.approx(1024)
    assert [Halved().stress(1024), Halved().compute_stress(1024)] == pytest.approx([250, 0.5])
    assert [SteelBar().stress(1024), SteelBar().compute_stress(6, 3)] == pytest.approx([500, 2])


@pytest.mark.parametrize(
    "hook",
    [
        lambda self, life: 800 * life**-0.1,
        lambda self, n: 800 * n**-0.1,
        lambda self, cycles, factor=0.8: factor * PowerLaw.compute_stress(self, cycles),
        lambda self, x: np.full_like(x, 400),
        lambda self, *lives: 0.8 * PowerLaw(1000, -0.1).stress(*lives),
    ],
)
def test_a_public_hook_replaces_a_built_in_formula_whatever_its_argument_is_called(hook):
    own = type("Own", (PowerLaw,), {"compute_stress": hook})
    assert own(1000, -0.1).stress(1024) == pytest.approx(400)
    assert type("Child", (own,), {})(1000, -0.1).stress(1024) == pytest.approx(400)


def test_the_two_names_alternate_down_a_line_of_subclasses():
    class First(PowerLaw):
        def compute_life(self, stress):
            return 2 * (1000 / stress) ** 10

    class Second(First):
        def _life(self, stress):
            return 3 * super()._life(stress)

    class Third(Second):
        def compute_life(self, stress):
            return 5 * super().compute_life(stress)

    assert Third(1000, -0.1).life(500) == pytest.approx(30 * 1024)


def test_a_mistake_in_a_hook_is_not_hidden():
    class Mistaken(PowerLaw):
        def compute_stress(self, n):
            return self.misspelt * n**-0.1

    with pytest.raises(AttributeError, match="misspelt"):
        Mistaken(1000, -0.1).stress(1024)


def test_a_method_with_an_unusual_argument_does_not_replace_the_formula_in_silence():
    class Shaft(PowerLaw):
        def compute_stress(self, d):
            return 32e5 / (np.pi * d**3)

    with pytest.warns(UserWarning, match="takes d, and replaces the formula"):
        Shaft(1000, -0.1).stress(1024)


def test_a_helper_that_reads_a_file_is_left_alone():
    class FromFile(PowerLaw):
        def compute_life(self, path):
            return self.life(np.loadtxt(path)).min()

    with pytest.warns(UserWarning, match="your own helper"):
        assert FromFile(1000, -0.1).life(500) == pytest.approx(1024)
