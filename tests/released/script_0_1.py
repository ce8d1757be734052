"""A user's script in the words of release 0.1. It must give the same numbers on either library."""

import json

import numpy as np

from fatiguelib import composites, damage, files, laminae, loading, strength

STATIC = strength.StaticStrength(600, 400)
CURVE = strength.PowerLaw(500, -0.1)
STRESS = [400, 400, 340, 340, 290, 290, 250, 250, 220, 220]
LIVES = [8e3, 1.5e4, 4e4, 7e4, 2e5, 4e5, 9e5, 1.6e6, 3e6, 5e6]
RUNOUT = [False] * 9 + [True]


class Stromeyer(strength.SNCurve):
    def _stress(self, life):
        return 100 + 400 * life**-0.25


class Tripled(strength.PowerLaw):
    def _life(self, stress):
        return 3 * super()._life(stress)


class Ellipse(strength.Diagram):
    strength = STATIC

    def _amplitude(self, mean, life):
        return Stromeyer().amplitude(life) * np.sqrt(1 - (mean / 600) ** 2)


class OwnRule(damage.Rule):
    def exponents(self, levels):
        return levels.relative_peak**2

    def margins(self, levels):
        return 1 - levels.relative_peak


class Hashin(composites.Criterion):
    def effort(self, sigma_1, sigma_2, tau_12):
        fibre, across, shear = self.strength.fractions(sigma_1, sigma_2, tau_12)
        return np.maximum(abs(fibre), np.hypot(across, shear))


def lives_by_rule():
    history = files.read_history(files.bundled_path("examples/synthetic_history.csv"))
    cycles = loading.rainflow(history, residue="repeat")
    levels = damage.Levels.from_cycles(cycles, strength.Goodman(CURVE, STATIC))
    rules = [damage.Miner(), damage.MansonHalford(), damage.HashinRotem(), damage.Batsoulas()]
    rules += [damage.BroutmanSahu(), damage.ResidualStrength(0.5), OwnRule()]
    return [rule.life(levels).passes for rule in rules]


def lives_by_diagram():
    material = files.Material.load(files.bundled_path("examples/synthetic_material.json"))
    kinds = ("piecewise-linear", "harris", "kawai", "goodman", "gerber", "swt")
    diagrams = [material.diagram(kind) for kind in kinds]
    diagrams += [Ellipse(), strength.Goodman(Tripled(500, -0.1), STATIC)]
    diagrams.append(strength.Gerber(Stromeyer(), STATIC))
    return [diagram.life(amplitude=130, mean=100) for diagram in diagrams]


def fitted():
    numbers = []
    for model in ("power", "semi-log"):
        fit = strength.fit_sn(STRESS, LIVES, RUNOUT, model=model)
        numbers += [fit.life(300), fit.design_curve().life(300)]
        numbers.append(fit.confidence(300, level=0.9).lower)
    weibull = strength.fit_weibull(LIVES, RUNOUT)
    return [*numbers, weibull.shape, weibull.scale]


def calibrated():
    """A rule without a published value gets its best fit, wherever that is among the candidates."""
    lengths, lives = [100, 100, 1000, 1000, 10_000], [3100, 5200, 14_000, 21_000, 52_000]
    programmes = [loading.Cycles.from_extremes([360, 240], [36, 24], [10, n]) for n in lengths]
    fit = damage.calibrate(
        lambda exponent: damage.MansonHalford(exponent),
        programmes,
        lives,
        strength.Goodman(CURVE, STATIC),
        candidates=[0.1, 0.3, 0.8, 1.2],
    )
    return [fit.parameters["tension"], fit.rms]


def of_a_laminate():
    lamina = laminae.read_lamina("as4_peek")
    laminate = composites.Laminate("[0/±45/90]s", lamina.elasticity, ply_thickness=0.25)
    life = composites.laminate_life(laminate, lamina, n_x=[10, 400, -90, 300], split=True)
    diagram = lamina.diagram("fibre", transition="interaction")
    numbers = [life.passes, life.reserve_factor(5000, safety_factor=5), diagram.life(500, 100)]
    static = lamina.criterion.strength
    for criterion in (
        lamina.criterion,
        composites.TsaiWu(static, interaction=-0.3),
        Hashin(static),
    ):
        numbers.append(criterion.reserve_factor(*composites.ply_stresses(100, 0, 0, angle=30)))
    return numbers


class Bar(strength.PowerLaw):
    """Its helpers have names that later releases use for hooks."""

    def compute_stress(self, force):
        return force / 50

    def compute_life(self, force):
        return self.life(self.compute_stress(force))


class Notched(strength.Goodman):
    def compute_life(self, amplitude, mean):
        return self.life(1.5 * amplitude, mean)


class RelativeMiner(damage.Miner):
    """Later releases have a `damage_sum` too, which must not be applied a second time."""

    def __init__(self, damage_sum):
        self.damage_sum = damage_sum

    def damage(self, levels):
        return super().damage(levels) / self.damage_sum


class CodeMiner(damage.Miner):
    damage_sum = 0.5

    def passes(self, levels):
        return self.damage_sum * self.life(levels).passes


class Squared(damage.Rule):
    def exponents(self, levels):
        return self._fraction(levels) ** 2

    def _fraction(self, levels):
        return levels.relative_peak


def with_helpers():
    bar, notched = Bar(1000, -0.1), Notched(CURVE, STATIC)
    numbers = [bar.stress(1e6), bar.compute_stress(1e6), bar.compute_life(2e4)]
    numbers += [notched.life(100, 50), notched.compute_life(100, 50)]
    levels = damage.Levels([100, 1000], [1e3, 1e5], peak=[450, 300], strength=600)
    numbers += [RelativeMiner(0.3).damage(levels), CodeMiner().passes(levels)]
    return [*numbers, Squared().life(levels).passes]


PARTS = (lives_by_rule, lives_by_diagram, fitted, calibrated, of_a_laminate, with_helpers)

if __name__ == "__main__":
    with strength.allow_extrapolation():
        print(json.dumps({part.__name__: part() for part in PARTS}))
