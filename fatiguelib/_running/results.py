"""A notebook's results: from its results.json, from scrapbook's glued values, or its variables."""

import decimal
import json
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from fatiguelib._base.atomic import write_text
from fatiguelib._base.errors import ParameterError, WorkbookError
from fatiguelib._presentation.result_files import LABELS, RESULTS

_GLUED = ("application/scrapbook.scrap.json+json", "application/scrapbook.scrap.text+json")
_LABELLED_KEYS = {"value", "label", "unit"}


@dataclass
class Recorded:
    values: dict[str, Any] = field(default_factory=dict)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # each a label and a unit
    in_file: dict[str, Any] = field(default_factory=dict)  # the notebook's own results.json

    def add(self, name: str, value: Any) -> None:
        if _is_labelled(value):
            self.labels[name] = _label_in(value)
            value = value["value"]
        self.values[name] = value

    def flat(self) -> "Recorded":
        """As a table or a page shows the results."""
        flat = Recorded(labels=dict(self.labels))
        for name, value in _flattened(self.values).items():
            flat.add(name, value)
        return flat

    def save(self, folder: Path) -> None:
        """The notebook's own results.json stays as it is, unless there are results to add."""
        stored = dict(self.values)
        for name, value in self.in_file.items():
            if _is_labelled(value):
                stored[name] = {**value, "value": stored[name]}
        if stored != self.in_file or not (folder / RESULTS).is_file():
            write_text(folder / RESULTS, json.dumps(stored, indent=2) + "\n")
        if self.labels:
            write_text(folder / LABELS, json.dumps(self.labels, indent=2) + "\n")


def checked_variables(names: str | Iterable[str]) -> tuple[str, ...]:
    if isinstance(names, str):
        names = [names]
    checked = tuple(dict.fromkeys(names))
    for name in checked:
        if not (isinstance(name, str) and name.isidentifier()):
            raise ParameterError(f"--result takes the name of a variable, but got {name!r}.")
    return checked


def plain_result(name: str, value: Any) -> Any:
    """`value` as one number, text or None. A labelled value keeps its label and unit."""
    if _is_labelled(value):
        return {**_label_in(value), "value": plain_result(name, value["value"])}
    if getattr(value, "shape", None) == () and hasattr(value, "item"):
        value = value.item()
    if value is None:
        return None
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real | decimal.Decimal):
        return float(value)
    if isinstance(value, str | PurePath):
        return str(value).encode(errors="replace").decode()  # a lone surrogate cannot be written
    raise WorkbookError(f"the result {name} must be one number or text, but is {value!r:.80}.")


def _flattened(values: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """With the entries of an inner mapping under names such as `fit.slope`."""
    flat: dict[str, Any] = {}
    for name, value in values.items():
        if isinstance(value, dict) and not _is_labelled(value):
            flat |= _flattened(value, f"{prefix}{name}.")
        else:
            flat[f"{prefix}{name}"] = value
    return flat


def gather(
    file: Path | None, cells: Iterable[Mapping[str, Any]], variables: Iterable[tuple[str, Any]]
) -> Recorded | None:
    """Everything that a notebook has recorded, or None if it has used none of the three ways."""
    recorded = Recorded()
    pairs = [*_glued(cells), *variables]
    if file is not None:
        recorded.in_file = read_mapping(file)
        pairs = [*recorded.in_file.items(), *pairs]
        if file.with_name(LABELS).is_file():
            for name, label in read_mapping(file.with_name(LABELS)).items():
                recorded.labels[name] = _label_in(label if isinstance(label, dict) else {})
    elif not pairs:
        return None
    for name, value in pairs:
        recorded.add(name, value)
    return recorded


def read_mapping(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (ValueError, RecursionError) as error:
        raise WorkbookError(f"{path.name} is not JSON: {error}.") from None
    if not isinstance(content, dict):
        raise WorkbookError(f"{path.name} must map names to values, but holds {content!r:.80}.")
    return content


def results_file(output: Path, in_working_folder: Path | None) -> Path | None:
    """The one in `output_dir`, or else one that the notebook has written where it ran."""
    return output / RESULTS if (output / RESULTS).is_file() else in_working_folder


def _glued(cells: Iterable[Mapping[str, Any]]) -> list[tuple[str, Any]]:
    """Numbers and text only: people also glue tables and figures."""
    scraps = []
    for cell in cells:
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            scraps += [data[kind] for kind in _GLUED if kind in data]
    pairs = []
    for scrap in scraps:
        try:
            pairs.append((scrap["name"], plain_result(scrap["name"], scrap["data"])))
        except (WorkbookError, KeyError, TypeError):
            continue
    return pairs


def _is_labelled(value: Any) -> bool:
    return isinstance(value, dict) and {"value"} < value.keys() <= _LABELLED_KEYS


def _label_in(value: Mapping[str, Any]) -> dict[str, str]:
    return {key: str(value.get(key) or "") for key in ("label", "unit")}
