"""From a user's tests and load history to a life, with the cautions that go with it."""

from fatiguelib._presentation.calculation import CalculationStep
from fatiguelib._presentation.statement import Caution, Statement
from fatiguelib.assessment._answer import Answer, assess
from fatiguelib.assessment._assessment import Assessment, every_rule
from fatiguelib.assessment._by_hand import curves_by_name, first_ply_by_hand, life_by_hand
from fatiguelib.assessment._fit_statement import fit_statement, outliers_of
from fatiguelib.assessment._fits_by_ratio import (
    compare_models,
    settled,
    static_strength,
)
from fatiguelib.assessment._formulas import curve_formulas
from fatiguelib.assessment._headline import DEFAULT_RULES
from fatiguelib.assessment._laminate_statement import laminate_statement
from fatiguelib.assessment._loading import Loading, in_service, read_loading
from fatiguelib.assessment._staircase_statement import staircase_tests, with_staircase
from fatiguelib.assessment._unused_settings import unused
from fatiguelib.materials import fit_each_ratio

__all__ = [
    "DEFAULT_RULES",
    "Answer",
    "Assessment",
    "CalculationStep",
    "Caution",
    "Loading",
    "Statement",
    "assess",
    "compare_models",
    "curve_formulas",
    "curves_by_name",
    "every_rule",
    "first_ply_by_hand",
    "fit_each_ratio",
    "fit_statement",
    "in_service",
    "laminate_statement",
    "life_by_hand",
    "outliers_of",
    "read_loading",
    "settled",
    "staircase_tests",
    "static_strength",
    "unused",
    "with_staircase",
]
