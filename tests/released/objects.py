"""An object of every public type, and a use for each, in words that the releases understand.

As a script, this pickles them with the library that runs it: `objects.py SNL_WORKBOOK OUT_FILE`.
"""

import functools
import inspect
import math
import pickle
import sys
import warnings
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd

import fatiguelib
from fatiguelib import (
    composites,
    course,
    damage,
    files,
    laminae,
    loading,
    own_data,
    strength,
    validation,
    workbook,
)
from fatiguelib.papers import alalkawi2015, duran2025, elhadary2007, fragoudakis2011

STATIC = strength.StaticStrength(600, 400)
TENSION = strength.PowerLaw(700, -0.1, "peak", 0.1, scatter=0.2, tested=(1e2, 1e7))
COMPRESSION = strength.PowerLaw(420, -0.07, "peak", 10.0)
REVERSED = strength.PowerLaw(390, -0.09)
GOODMAN = strength.Goodman(REVERSED, STATIC)
SIGNAL = [10, 250, -60, 180, 20, 220, -120, 90, 10]
BLOCKS = loading.Cycles.from_extremes([360, 240], [36, 24], [10, 1000])
LEVELS = damage.Levels([100, 1000], [1e3, 1e5], peak=[450, 300], strength=600)
STRESS = np.repeat([400, 340, 290, 250, 225, 210], 3)
LIVES = [8e3, 15e3, 11e3, 4e4, 7e4, 5e4, 2e5, 4e5, 3e5, 9e5, 16e5, 2e6, 3e6, 1e7, 6e6, *[1e7] * 3]
RUNOUT = [life == 1e7 for life in LIVES]
HISTORY = files.bundled_path("examples/synthetic_history.csv")
TESTS = files.bundled_path("examples/synthetic_tests.csv")
MATERIAL = files.bundled_path("examples/synthetic_material.json")
CHANGED_BY_USE = ("RainflowCounter", "Draw")
PLY_LOAD = [10, 400, -90, 300]


def of_curve(curve):
    return [curve.life(0.9 * curve.stress(1e4)), strength.Goodman(curve, STATIC).life(70, 20)]


def of_diagram(diagram):
    return [diagram.life(60, 10), diagram.amplitude(10, 1e5), diagram.amplitude_at_ratio(-1, 1e5)]


def of_cycles(cycles):
    joined = loading.Cycles.concatenate([cycles.scaled(0.9), cycles.merged()])
    miner = damage.Miner().damage(damage.Levels.from_cycles(joined, GOODMAN))
    return [miner, cycles.matrix(8).to_cycles().count.sum()]


def of_material(material):
    lives = [material.diagram(kind).life(130, 100) for kind in ("piecewise-linear", "goodman")]
    return [*lives, len(list(material.resampled()))]


def of_fit(fit):
    return [fit.life(300), fit.confidence(300).lower, fit.design_curve().life(300)]


def of_counter(counter):
    last = counter.feed(SIGNAL)
    return [last.count.sum(), *counter.finish().range]


def nothing(_):
    return []


def curves_and_diagrams():
    for curve in (
        TENSION,
        strength.SemiLog(600, 60),
        strength.Knee(200, 1e6, 5, 9),
        strength.Tabulated([400, 100, 100], [1e2, 1e6, 1e7]),
        strength.RandomFatigueLimit(37.18, 5.1, 0.29, 214.0, 0.031),
        composites.CuntzeCurve(600, 120, 2, 5, 0.1),
        composites.CuntzeCurve(600, 120, 2, 5, 0.1, scatter=0.2).quantile(0.1),
    ):
        yield curve, of_curve
    curves = [TENSION, REVERSED, COMPRESSION]
    for diagram in (
        GOODMAN,
        strength.Gerber(REVERSED, STATIC),
        strength.Morrow(REVERSED, STATIC, 900),
        strength.Soderberg(REVERSED, STATIC, 400),
        strength.SmithWatsonTopper(REVERSED, STATIC),
        strength.Walker(REVERSED, STATIC, 0.6),
        strength.PiecewiseLinear(curves, STATIC),
        strength.Kawai(TENSION, COMPRESSION, STATIC),
        strength.Harris.fit(curves, STATIC),
        composites.CuntzeDiagram(TENSION, COMPRESSION, STATIC, interaction=2.7),
    ):
        yield diagram, of_diagram
    yield STATIC, lambda static: [strength.Goodman(REVERSED, static).life(100, 50)]


def fits():
    for model in ("power", "semi-log", "knee", "random-limit"):
        yield strength.fit_sn(STRESS, LIVES, RUNOUT, model=model), of_fit
    yield strength.fit_sn(STRESS, LIVES, RUNOUT, model="knee", second_slope=math.inf), of_fit
    fit = strength.fit_sn(STRESS[:12], LIVES[:12])
    yield fit, lambda fit: [*of_fit(fit), fit.prediction(300).upper]
    yield fit.bootstrap(20), lambda curves: [curves.life(300).lower, len(curves.refits)]
    yield fit.confidence(300), lambda interval: [interval.lower, interval.level]
    yield strength.fit_sn(STRESS, LIVES, RUNOUT).design_curve(), of_curve
    yield strength.fit_weibull(LIVES, RUNOUT), lambda law: [law.quantile(0.1)]
    yield strength.fit_power_law([1, 2, 4], [3, 5, 9]), lambda law: [law.exponent]


def loads_and_rules():
    cycles = loading.rainflow(SIGNAL)
    yield cycles, of_cycles
    yield BLOCKS, of_cycles
    yield loading.rainflow(files.read_history(HISTORY), residue="repeat"), of_cycles
    yield cycles.matrix(4), lambda matrix: of_cycles(matrix.to_cycles())
    for residue in ("half", "repeat"):
        counter = loading.RainflowCounter(residue=residue)
        counter.feed(SIGNAL[:6])
        yield counter, of_counter
    yield loading.RainflowCounter(), of_counter
    yield LEVELS, lambda levels: [damage.HashinRotem().life(levels).passes]
    yield damage.Miner().life(LEVELS), lambda life: [life.passes]
    for rule in (
        damage.Miner(),
        damage.HashinRotem(),
        damage.Batsoulas(),
        damage.MansonHalford(),
        damage.MarcoStarkey([1, 2]),
        damage.BroutmanSahu(),
        damage.ResidualStrength(0.5),
    ):
        yield rule, lambda rule: [rule.life(LEVELS).passes]
    lengths, lives = [100, 100, 1000, 1000, 10_000], [3100, 5200, 14_000, 21_000, 52_000]
    programmes = [loading.Cycles.from_extremes([360, 240], [36, 24], [10, n]) for n in lengths]
    calibration = damage.calibrate(damage.MansonHalford, programmes, lives, GOODMAN)
    yield calibration, lambda found: [found.life(BLOCKS).cycles, found.rms]


def laminates():
    lamina = laminae.read_lamina("as4_peek")
    laminate = composites.Laminate("[0/±45/90]s", lamina.elasticity, ply_thickness=0.25)
    static = lamina.criterion.strength

    def life(laminate, lamina):
        return composites.laminate_life(laminate, lamina, n_x=PLY_LOAD, split=True)

    yield lamina, lambda lamina: [life(laminate, lamina).passes]
    yield laminate, lambda laminate: [life(laminate, lamina).passes]
    yield lamina.diagram("fibre"), of_diagram
    yield lamina.elasticity, lambda elasticity: elasticity.stiffness.ravel()
    yield static, lambda static: [composites.TsaiHill(static).effort(100, 10, 5)]
    yield life(laminate, lamina), lambda life: [life.reserve_factor(5000, safety_factor=5)]
    yield composites.mode_damage(lamina, sigma_2=[0, 50, 5, 40]), lambda found: [found.total]
    yield lamina.criterion.efforts(100, 10, 5), lambda efforts: [efforts.total]
    for kind in (composites.MaximumStress, composites.TsaiHill, composites.TsaiWu):
        yield kind(static), lambda criterion: [criterion.reserve_factor(100, 10, 5)]
    yield lamina.criterion, lambda criterion: [criterion.reserve_factor(100, 10, 5)]
    quadratic = composites.QuadraticCriterion("Tsai-Hahn", k12=-1)
    yield quadratic, lambda criterion: [criterion.index(50, 50, 0, 100, 100, 40)]
    material = files.Material("made up", [TENSION, COMPRESSION], STATIC)
    constants = {"friction_parallel": 0.2, "friction_transverse": 0.2, "interaction": 2.7}
    made = laminae.lamina_from_materials(*[material] * 3, shear_from_45=True, **constants)
    yield made, lambda lamina: [lamina.curves["IFF3"].life(150)]


def own_files():
    material, tests = files.Material.load(MATERIAL), files.read_sn_tests(TESTS)
    history, read = files.read_history(HISTORY), own_data.read_loading(HISTORY)
    yield material, of_material
    yield material.diagram("none"), of_diagram
    yield tests, lambda tests: [strength.fit_sn(*columns_at(tests, 0.1)).life(250)]
    yield history, lambda history: of_cycles(loading.rainflow(history))
    table = files.read_cycles(files.bundled_path("examples/synthetic_blocks.csv"))
    yield table, lambda table: [*of_cycles(table), len(files.echo(table).summary)]
    yield files.echo(tests), lambda echo: [len(echo.columns)]
    yield read, lambda read: of_cycles(own_data.in_service([read.cycles]))
    assessed = own_data.Assessment(material, read.cycles)
    yield (
        assessed,
        lambda found: [found.levels.fraction.sum(), len(found.lives({"M": damage.Miner()}))],
    )


def columns_at(tests, ratio):
    chosen = tests[tests.ratio == ratio]
    return chosen.stress, chosen.cycles, chosen.runout


def papers():
    yield alalkawi2015.Cantilever(125, 150, 4, 70_000), lambda bar: [bar.load(200)]
    model = alalkawi2015.DeflectionModel(32, 1026, -0.082, 21, 653, -0.129)
    yield model, lambda model: [model.static(200)]
    diagrams = dict.fromkeys("XYS", strength.PiecewiseLinear([TENSION, COMPRESSION], STATIC))
    compared = duran2025.assess(loading.rainflow(SIGNAL), diagrams, 0.3)
    yield compared, lambda compared: [compared.ratio_one_pass]
    law = elhadary2007.KLaw(np.linspace(-0.3, 0.3, 12).reshape(3, 4))
    yield law, lambda law: [law.criterion(1, 0).k12]
    failures = np.random.default_rng(0).uniform(0.3, 0.7, (5, 12))
    yield elhadary2007.KLaw.fit(failures[:3], *failures[3:]), lambda fit: [fit.determined]
    yield fragoudakis2011.LifeCurve(1e7, 1e4), lambda curve: [curve(400)]


def draw(figure, stress, rule):
    figure.subplots().plot([0, stress])
    return f"{stress} by {rule}"


def tools(snl):
    slider, choice = workbook.Slider("Stress", 2, 1, 3, 1), workbook.Choice("Rule", "a", ["a", "b"])
    yield slider, lambda slider: [slider.high]
    yield choice, lambda choice: [len(choice.options)]
    explorer = workbook.Explorer(draw, stress=slider, rule=choice)
    yield explorer, lambda explorer: [len(explorer.render(stress=3, rule="b"))]
    study = validation.study(snl, "xx1", diagrams=["Piecewise linear"])
    yield study, lambda study: [len(study.scores), len(study.accounts)]
    for module, names in (
        (files, "ReadError NotAHistoryError ReadWarning"),
        (workbook, "WorkbookError ParameterError"),
        (course, "WrongAnswer"),
        (strength, "ExtrapolationWarning"),
    ):
        for name in names.split():
            yield getattr(module, name)("why"), lambda error: [len(str(error))]


def metals_of_0_2():
    from fatiguelib import metals

    steel = metals.StrainLife(200_000, 1000, -0.1, 0.5, -0.5)
    paris = metals.Paris(1e-11, 3, threshold=2)
    growth = metals.CrackGrowth(paris, metals.SmallCrack(1.12), toughness=60)
    yield steel, lambda steel: [steel.life(0.01)]
    yield steel.cyclic_curve(), lambda curve: [curve.neuber(600)]
    yield steel.cyclic_curve().loop(400, -200), lambda loop: [steel.loop_life(loop)]
    yield paris, lambda paris: [paris.rate(10)]
    yield growth, lambda growth: [growth.life(1, 150, 0), growth.passes(1, BLOCKS)]
    for crack in (growth.crack, metals.CentreCrack(100), metals.EdgeCrack(100)):
        yield crack, lambda crack: [crack.intensity(100, 5)]
    yield metals.WeldClass(80), lambda weld: [weld.life(160)]
    yield metals.CrackCurve(growth, size=1, ratio=0), lambda curve: [curve.life(150)]
    yield metals.NotchCurve(steel, kt=3), of_curve


def others_of_0_2():
    from fatiguelib import assessment, materials
    from fatiguelib.damage.selection import Errors
    from fatiguelib.validation.laminates import LaminateStudy

    material, read = files.Material.load(MATERIAL), assessment.read_loading(HISTORY, gate=5)
    answer = assessment.assess(material, read.cycles, required_passes=10, pass_hours=2)
    yield answer, lambda answer: [answer.passes["Miner"], answer.load_factor]
    by_another = assessment.assess(material, BLOCKS, rule="Manson-Halford")
    yield by_another, lambda it: [getattr(it, "median_life", it.passes["Manson-Halford"])]
    yield answer.statement, lambda statement: [len(statement.cautioning("Mind.").cautions)]
    yield read.cycles, lambda cycles: [assessment.assess(material, cycles).passes["Miner"]]
    yield read.cycles.counted_from, lambda origin: [origin.gate]
    yield material, lambda material: [assessment.assess(material, BLOCKS).passes["Miner"]]
    yield damage.Miner(0.5), lambda rule: [rule.life(LEVELS).passes]
    fitted = materials.fit_tests(files.read_sn_tests(TESTS))
    yield fitted, lambda fitted: [len(assessment.outliers_of(fitted))]
    stairs = strength.fit_staircase([100, 110] * 4, [1, 0] * 4)
    yield stairs, lambda stairs: [stairs.iso_limit()]
    yield strength.fit_sn(STRESS[:12], LIVES[:12], slope=9), of_fit
    lamina = laminae.read_lamina("optimat_ud")
    laminate = composites.Laminate("[0/90]s", lamina.elasticity, ply_thickness=0.25)
    final = composites.laminate_life(laminate, lamina, n_x=[15, 150], until="final")
    yield final, lambda life: [life.life_reserve_factor(100, safety_factor=2)]
    yield final.events[0], lambda event: [event.passes]
    yield lamina.diagram("transverse"), lambda diagram: [diagram.life(10, 0)]
    errors = Errors.of([[1e3, 1e4], [1e4, 1e5]], [1e3, 1e5], programme=[0, 1], kinds=0)
    yield errors, lambda errors: [errors.cross_validated(np.arange(2))]
    yield files.read_cells(TESTS)[0], lambda sheet: [len(sheet.rows)]
    yield course.Answer(200, {"The range.": 400}, tidy=abs), lambda answer: [len(answer.hint(399))]
    yield course.Draw("Ada"), lambda draw: [draw.number(300, 500, 10)]
    reading = elhadary2007.Reading("maximum", "printed")
    yield reading, lambda reading: reading.stresses(20, 20, ratio=0, angle=45)
    goodman = elhadary2007.fit_goodman([[0, 50], [0, 100]], [[40, 30], [20, 10]])
    yield goodman, lambda fit: [fit.strength]
    coupon = {"group": "made up", "laminate": "A", "ratio": 0.1, "cycles": 1e5, "stress": 200}
    study = LaminateStudy(pd.DataFrame([coupon | {"final": 220, "first ply": 90}]))
    yield study, lambda study: study.to_frame()["final, mean"]
    yield damage.CalibrationWarning("why"), nothing
    yield strength.AssumptionWarning("why"), nothing


def cases(version, snl):
    """Each object that `version` could make, with its use. A later release only adds cases."""
    groups = [curves_and_diagrams(), fits(), loads_and_rules(), laminates(), own_files()]
    groups += [papers(), tools(snl)]
    if version != "0.1.0":
        groups += [metals_of_0_2(), others_of_0_2()]
    return [case for group in groups for case in group]


def plain_uses(thing):
    """Ways to use an object that need no argument: to show it, its properties and some methods."""
    uses = {"repr": lambda: repr(thing), "str": lambda: str(thing)}
    if not type(thing).__module__.startswith("fatiguelib."):
        return uses
    for name in dir(type(thing)):
        if name.startswith("_") and not name.startswith("_repr_"):
            continue
        member = inspect.getattr_static(thing, name)
        if not inspect.isfunction(member):
            uses[name] = functools.partial(getattr, thing, name)
        elif name not in ("finish", "widget", "bootstrap") and needs_no_argument(member):
            uses[name] = getattr(thing, name)
    return uses


def needs_no_argument(method):
    try:
        inspect.signature(method).bind("self")
    except TypeError:
        return False
    return True


def working_uses(thing):
    """Tries each plain use. Some rightly refuse, such as a quantile without scatter."""
    worked = []
    for name, plain_use in plain_uses(thing).items():
        try:
            plain_use()
        except ValueError:
            continue
        worked.append(name)
    return worked


def pickled(thing, use):
    """The object as it was made and after use, when it has cached results, and its numbers."""
    new = pickle.dumps(thing)
    thing = pickle.loads(new)
    numbers = np.array(use(thing), dtype=float).tolist()
    worked = working_uses(thing)
    used = new if type(thing).__name__ in CHANGED_BY_USE else pickle.dumps(thing)
    return SimpleNamespace(new=new, used=used, worked=worked, numbers=numbers)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    snl, out = sys.argv[1:]
    stored = [pickled(*case) for case in cases(fatiguelib.__version__, snl)]
    Path(out).write_bytes(pickle.dumps(stored))
