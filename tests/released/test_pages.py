"""The examples of each release's manual run on today's library."""

import pytest

from manual.examples import examples_in
from manual.pages import ROOT

PAGES = ["adding-a-paper", "damage", "files", "laminates", "own-data", "strength", "sweeps"]
PATHS = {"0.1": ["README.md", "docs/teaching.md", *(f"docs/{page}.md" for page in PAGES)]}
PATHS["0.2"] = [*PATHS["0.1"], "docs/metals.md"]
# What a page prints that has changed since, as the release's words and today's. Each must be found
# exactly once, and all else on the page must match as it is.
CHANGED = {
    # The wording of a note is no promise. fit_sn reads the measure itself, so this is not printed.
    ("0.1", "docs/files.md"): [(": fit it with measure='amplitude'", "")],
    # The headline was corrected: it is now the shorter of Miner's and Manson-Halford's lives. With
    # Miner's rule, the release's four lines must still be printed. One caution now gives its range,
    # one is reworded, and a new one follows them.
    ("0.2", "README.md"): [
        (
            ">>> fatiguelib.assess(material, cycles)\n",
            '>>> answer = fatiguelib.assess(material, cycles, rule="Miner")\n'
            '>>> print(*repr(answer).splitlines()[:4], sep="\\n")\n',
        ),
        (
            "from lives outside the tested range.\n",
            "from lives outside the tested range of 19,900 to 4,280,000 cycles.\n",
        ),
        (
            "This diagram takes cycles wholly in compression to do no damage.",
            "The mean stress correction assumes that fully compressive cycles do no damage.",
        ),
    ],
}


@pytest.mark.timeout(900)
@pytest.mark.parametrize(
    ("version", "path"), [(version, path) for version, paths in PATHS.items() for path in paths]
)
def test_the_examples_run(release_of, run_examples, tmp_path, version, path):
    """Those at its end that a later page still has are left to the test of that page."""
    release, page = release_of(version).folder, tmp_path / "page.md"
    text = (release / path).read_text(encoding="utf-8")
    for released, today in CHANGED.get((version, path), ()):
        assert text.count(released) == 1
        text = text.replace(released, today)
    page.write_text(text, encoding="utf-8")
    examples = examples_in(page)
    assert examples
    todays = examples_in(ROOT / path) if (ROOT / path).exists() else []
    if version == "0.1":
        todays += examples_in(release_of("0.2").folder / path)
    while examples and examples[-1] in todays:
        examples.pop()
    if examples:
        options = ["--data", release / "data", "--first", str(len(examples))]
        done = run_examples(page, *options)
        assert done.returncode == 0, done.stdout


def test_the_example_on_the_snl_database_runs(release, run_examples, outside, tmp_path):
    (source,) = outside.glob("snl/*.xlsx")
    database = tmp_path / "database.xlsx"
    database.write_bytes(source.read_bytes())
    files = ["--file", database, "--file", outside / "snl/wisperx_levels.csv"]
    done = run_examples(release.folder / "docs/validation.md", *files)
    assert done.returncode == 0, done.stdout
