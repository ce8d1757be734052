"""The templates of the pages. Whatever is put into one is escaped."""

import jinja2

from fatiguelib._presentation.display import cell_text

_DIGITS = 5


def templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fatiguelib._running", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["number"] = lambda value: cell_text(value, _DIGITS)
    return environment
