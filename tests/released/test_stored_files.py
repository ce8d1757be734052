"""Material and lamina files of each release open whole, and mean what they meant."""

import json
import runpy

import pytest

from fatiguelib.files import Material

# As a script, it saves a material with several kinds of curve, and describes the release's files.
DESCRIBE = """
import json, math, pathlib, sys
from fatiguelib import files, laminae, strength

def describe(data, saved):
    found = {}
    for path in [saved, data / "examples/synthetic_material.json"]:
        material = files.Material.load(path)
        curves = [*material.curves, *list(material.resampled())[-1].curves]
        found[path.name] = [material.name, material.source, repr(material.strength)]
        found[path.name] += [[each.ratio, each.measure, each.stress(1e5)] for each in curves]
    for path in sorted(data.glob("materials/*.toml")):
        lamina = laminae.read_lamina(path)
        found[path.name] = [lamina.name, repr(lamina.strength), repr(lamina.elasticity)]
        found[path.name] += [[mode, each.stress(1e5)] for mode, each in lamina.curves.items()]
        found[path.name] += sorted(getattr(lamina, "further_curves", ()))
    return json.dumps(found)

if __name__ == "__main__":
    stress, lives = [400, 400, 300, 300, 200, 200], [8e3, 15e3, 1e5, 2e5, 3e6, 5e6]
    models = {-1: "power", 0.1: "semi-log", math.inf: "power"}
    fits = [strength.fit_sn(stress, lives, model=model, ratio=r) for r, model in models.items()]
    fits.append(strength.fit_sn(stress, lives, model="knee", knee_life=1e6, ratio=0.5))
    static = strength.StaticStrength(2000, 1500)
    saved = pathlib.Path(sys.argv[1])
    files.Material.from_fits("Stähl", fits, strength=static, source="ours", samples=5).save(saved)
    print(describe(pathlib.Path("data"), saved))
"""


def rounded(text):
    return json.loads(text, parse_float=lambda number: float(f"{float(number):.9g}"))


@pytest.mark.filterwarnings("ignore::fatiguelib.strength.ExtrapolationWarning")
def test_material_and_lamina_files_mean_what_they_meant(release, tmp_path):
    script, saved = tmp_path / "describe.py", tmp_path / "saved.json"
    script.write_text(DESCRIBE, encoding="utf-8")
    released = rounded(release.python(script, saved))
    describe = runpy.run_path(str(script))["describe"]
    assert len(released) >= 4
    assert rounded(describe(release.folder / "data", saved)) == released

    Material.load(saved).save(saved, overwrite=True)
    assert rounded(describe(release.folder / "data", saved)) == released
