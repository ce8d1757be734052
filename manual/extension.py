"""Teaches Sphinx to write equations as MathML, and to link a name in any module's docstring."""

import inspect
from collections import defaultdict
from functools import cache

from docutils import nodes
from pygments.lexers import TextLexer
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.nodes import make_refnode
from sphinx.writers.html5 import HTML5Translator

from fatiguelib._presentation.mathml import mathml
from manual.public import every_name, home_of, members_of


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_html_math_renderer("mathml", (_write_equation, None), (_write_equation, None))
    app.add_lexer("csv", TextLexer)
    app.connect("missing-reference", _link_public_name)
    return {"parallel_read_safe": True}


def _write_equation(translator: HTML5Translator, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    markup = mathml(node.astext(), is_block=is_block)
    if not markup.startswith("<math"):
        logging.getLogger(__name__).warning("no MathML for %s", node.astext(), location=node)
    if is_block:
        markup = f'<div class="equation">{markup}</div>'
    translator.body.append(markup)
    raise nodes.SkipNode


def _link_public_name(
    app: Sphinx, environment: BuildEnvironment, node: pending_xref, content: nodes.Element
) -> nodes.reference | None:
    """Link `Material`, `fatiguelib.Material` or `Material.load`, if only one object is so named."""
    target = node["reftarget"]
    # A plain word such as `tests` or `life` is more often a parameter than a function.
    is_plain_word = target.isalpha() and target.islower()
    places = _places_by_name().get(target, set())
    if node["refdomain"] != "py" or is_plain_word or len(places) != 1:
        return None
    ((module, path),) = places
    return make_refnode(app.builder, node["refdoc"], f"reference/{module}", path, content, path)


@cache
def _places_by_name() -> dict[str, set[tuple[str, str]]]:
    """The module and the path under which each name is documented."""
    places = defaultdict(set)
    for public in every_name():
        home = home_of(public)
        members = members_of(public.value) if inspect.isclass(public.value) else {}
        for ending in ("", *(f".{member}" for member in members)):
            for name in (public.name, public.path):
                places[name + ending].add((home.module, home.path + ending))
    return places
