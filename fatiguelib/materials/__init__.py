"""Materials and laminae: their curves, their diagrams by name, and their files."""

from fatiguelib.materials._chosen_diagram import chosen_diagram, constants_left_out
from fatiguelib.materials._diagram_in_words import described
from fatiguelib.materials._diagrams import DIAGRAMS, diagram_kind
from fatiguelib.materials._fitted_tests import FittedTests, fit_each_ratio, fit_tests
from fatiguelib.materials._lamina_file import BUNDLED, read_lamina
from fatiguelib.materials._lamina_from_materials import lamina_from_materials
from fatiguelib.materials._material import Material
from fatiguelib.materials._one_mean import one_mean

__all__ = [
    "BUNDLED",
    "DIAGRAMS",
    "FittedTests",
    "Material",
    "chosen_diagram",
    "constants_left_out",
    "described",
    "diagram_kind",
    "fit_each_ratio",
    "fit_tests",
    "lamina_from_materials",
    "one_mean",
    "read_lamina",
]
