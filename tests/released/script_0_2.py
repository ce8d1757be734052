"""A user's script in the words of release 0.2. It must give the same numbers on either library."""

import json
from dataclasses import dataclass

import numpy as np

import fatiguelib
from fatiguelib import composites, damage, files, materials, metals, strength

STATIC = strength.StaticStrength(600, 400)
LEVELS = damage.Levels([100, 1000], [1e3, 1e5], peak=[450, 300], strength=600)


class Stromeyer(strength.SNCurve):
    def compute_stress(self, life):
        return 100 + 400 * life**-0.25


class Tripled(strength.PowerLaw):
    def compute_life(self, stress):
        return 3 * super().compute_life(stress)


class WithLimit(strength.PowerLaw):
    def compute_stress(self, n):
        return np.maximum(self.coefficient * n**self.exponent, 150)


class Ellipse(strength.Diagram):
    strength = STATIC

    def compute_amplitude(self, mean, life):
        return Stromeyer().unchecked_stress(life) * np.sqrt(1 - (mean / 600) ** 2)


class Blind(strength.Goodman):
    def compute_life(self, a, m):
        return self.curve.unchecked_life(a)


class Corner(metals.Crack):
    def compute_factor(self, size):
        return 0.8 + size / 500


@dataclass(frozen=True)
class WeldMiner(damage.Miner):
    damage_sum: float = 0.5


class LoggedMiner(damage.Miner):
    def describe(self):
        return f"fails at {self.damage_sum}"


def with_hooks():
    numbers = [
        Stromeyer().life(200),
        Tripled(500, -0.1).life(200),
        WithLimit(500, -0.1).stress(1e9),
    ]
    diagrams = [Ellipse(), Blind(strength.PowerLaw(500, -0.1), STATIC)]
    numbers += [diagram.life(130, 100) for diagram in diagrams]
    return numbers + [rule.life(LEVELS).passes for rule in (WeldMiner(), LoggedMiner(0.3))]


def of_metals():
    growth = metals.CrackGrowth(metals.Paris(1e-11, 3), Corner(), toughness=60)
    steel = metals.StrainLife(200_000, 1000, -0.1, 0.5, -0.5)
    numbers = [growth.life(1, 150, 0), metals.NotchCurve(steel, kt=3).life(200)]
    goodman = strength.Goodman(strength.PowerLaw(500, -0.1), STATIC)
    return [*numbers, metals.WeldClass(80).life(60), metals.safety_factor(goodman, 60, 100, 1e6)]


def from_tests_to_a_life():
    tests = fatiguelib.read_sn_tests(files.bundled_path("examples/synthetic_tests.csv"))
    material = fatiguelib.Material.from_tests(tests, name="steel", strength=STATIC, samples=20)
    history = fatiguelib.read_history(files.bundled_path("examples/synthetic_history.csv"))
    cycles = fatiguelib.rainflow(history, residue="repeat", gate=5)
    answer = fatiguelib.assess(material, cycles, rule="Miner", pass_hours=2)
    numbers = [answer.passes["Miner"], answer.design_passes["Miner"], answer.hours["Miner"]]
    return [*numbers, answer.passes["Manson-Halford"], cycles.equivalent_range(5, 1e6)]


def of_a_laminate():
    lamina = materials.read_lamina("optimat_ud")
    laminate = composites.Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
    life = composites.laminate_life(laminate, lamina, n_x=[15, 150], until="final")
    return [life.first_crack, life.passes]


PARTS = (with_hooks, of_metals, from_tests_to_a_life, of_a_laminate)

if __name__ == "__main__":
    with strength.allow_extrapolation():
        print(json.dumps({part.__name__: part() for part in PARTS}))
