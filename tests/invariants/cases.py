"""Made-up materials and loadings, and every diagram and rule, for the tests of the invariants."""

import os
from functools import cache

import numpy as np
from hypothesis import Phase, settings
from hypothesis import strategies as st

from fatiguelib import Material, fit_sn, rainflow
from fatiguelib.assessment import every_rule
from fatiguelib.damage import Rule
from fatiguelib.loading import Cycles
from fatiguelib.strength import Knee, StaticStrength

# For a thorough search: FATIGUELIB_EXAMPLES=300 pytest tests/invariants
seeded = settings(
    max_examples=int(os.environ.get("FATIGUELIB_EXAMPLES", "4")),
    derandomize=True,
    deadline=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a failure would take minutes
)
STRENGTH = StaticStrength(620, 480)
REQUIRED_CONSTANTS = {
    "cuntze": {"interaction": 2.6},
    "cuntze-decay": {"interaction": 2.6},
    "soderberg": {"yield_strength": 450},
    "morrow": {"fracture_strength": 800},
    "walker": {"gamma": 0.6},
}


@cache
def fitted(seed: int, model: str) -> Material:
    """Three curves, each fitted to twelve synthetic tests with a slope and scatter of its own."""
    rng = np.random.default_rng(seed)
    fits = []
    for ratio, at_one_cycle in ((-1, 470), (0.1, 660), (10, 490)):
        slope, scatter = rng.uniform(7, 16), rng.uniform(0.08, 0.35)
        lives = np.repeat([1e3, 1e4, 1e5, 1e6], 3)
        peaks = at_one_cycle * lives ** (-1 / slope)
        lives = lives * 10 ** rng.normal(0, scatter, lives.size)
        form = "power" if model == "knee" else model
        fits.append(fit_sn(peaks, lives, measure="peak", ratio=ratio, model=form))
    material = Material.from_fits("synthetic", fits, STRENGTH, samples=20, seed=seed)
    if model != "knee":
        return material
    draws = [[_with_limit(draw) for draw in each] for each in material.resamples]
    return Material("synthetic", [*map(_with_limit, material.curves)], STRENGTH, resamples=draws)


def _with_limit(curve):
    stress = float(curve.unchecked_stress(np.array(2e6)))
    return Knee(stress, 2e6, curve.slope, "cut-off", "peak", curve.ratio, curve.scatter)


def rules_of(material: Material) -> dict[str, Rule]:
    return every_rule(material, residual_exponent=0.5, starkey_exponent=3)


materials = st.builds(fitted, st.integers(0, 5), st.sampled_from(["power", "semi-log", "knee"]))
_block = st.tuples(st.integers(5, 330), st.integers(-350, 450), st.sampled_from([0.5, 1, 30, 2000]))
_blocks = st.lists(_block, min_size=1, max_size=4)
_history = st.lists(st.integers(-400, 520), min_size=3, max_size=12, unique=True)
loadings = st.one_of(
    _blocks.map(lambda rows: Cycles.from_amplitude(*zip(*rows, strict=True))),
    st.builds(rainflow, _history, st.sampled_from(["repeat", "half"])),
)
