"""A notebook's figures as files: which is the main one, and the copies under older names."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from fatiguelib._base.atomic import write_text

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox
    from PIL.Image import Image

FILE = "figure_index.json"
FORMAT = 1
_MARGIN = 0.04  # inches around a panel


@dataclass
class FigureIndex:
    """`older_names` maps each name of an earlier release to the figure that it is copied from."""

    main: str = ""
    older_names: dict[str, str] = field(default_factory=dict)
    main_note: str = ""

    def save(self, folder: Path) -> None:
        write_text(folder / FILE, json.dumps({"format": FORMAT, **asdict(self)}, indent=1) + "\n")

    @classmethod
    def load(cls, folder: Path) -> FigureIndex:
        """An empty index unless the folder has one: another notebook may use the same name."""
        try:
            content = json.loads((folder / FILE).read_text(encoding="utf-8"))
            note = str(content.get("main_note", ""))
            return cls(str(content["main"]), dict(content["older_names"]), note)
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return cls()


def current_figures(folder: Path) -> list[Path]:
    """The pictures in a notebook's output folder, without the copies under older names."""
    copies = FigureIndex.load(folder).older_names
    return [path for path in sorted(folder.glob("figures/*.png")) if path.stem not in copies]


def panels_of(image: Image, figure: Figure, panels: Mapping[str, Axes]) -> dict[str, Image]:
    """Cut each panel from the figure's picture, with the foot note that marks stand-in inputs."""
    from PIL import Image

    if not panels:
        return {}
    note = figure.get_supxlabel()
    notes = [text for text in figure.texts if note and text.get_text() == note]
    feet = [_cut(image, figure, text) for text in notes]
    pictures = {}
    for name, ax in panels.items():
        parts = [_cut(image, figure, ax), *feet]
        size = (max(part.width for part in parts), sum(part.height for part in parts))
        picture = Image.new("RGB", size, "white")
        picture.info = image.info
        top = 0
        for part in parts:
            picture.paste(part, ((picture.width - part.width) // 2, top))
            top += part.height
        pictures[name] = picture
    return pictures


def _extent_in_inches(figure: Figure, part: Artist) -> Bbox:
    box = part.get_tightbbox()
    assert box is not None
    return box.transformed(figure.dpi_scale_trans.inverted()).padded(_MARGIN)


def _cut(image: Image, figure: Figure, part: Artist) -> Image:
    pixels_per_inch = image.width / figure.get_figwidth()
    inches = _extent_in_inches(figure, part).extents
    left, bottom, right, top = (edge * pixels_per_inch for edge in inches)
    upper, lower = max(image.height - top, 0), min(image.height - bottom, image.height)
    return image.crop((max(left, 0), upper, min(right, image.width), lower))
