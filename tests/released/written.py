"""Lists the files and results in a run folder.

`written_0_1.json` and the like are this script's output, for a folder in which the release ran
every one of its notebooks: `python tests/released/written.py FOLDER`.
"""

import json
import sys
from pathlib import Path


def written(folder):
    """For the folder itself (".") and each notebook's, the names of its files and results."""
    found = {".": sorted(path.name for path in folder.glob("[!.]*") if path.is_file())}
    for notebook in sorted(folder.glob("[!.]*/")):
        files = [path.relative_to(notebook) for path in notebook.rglob("*") if path.is_file()]
        names = [path.as_posix() for path in files]
        if (notebook / "results.json").exists():
            results = json.loads((notebook / "results.json").read_text(encoding="utf-8"))
            names += [f"result {name}" for name in results]
        found[notebook.name] = sorted(names)
    return found


if __name__ == "__main__":
    print(json.dumps(written(Path(sys.argv[1])), indent=1))
