"""Equations as MathML, which browsers draw with no script and no network."""

import html
import re

from latex2mathml.converter import convert

# latex2mathml passes these characters of \text{...} and of operators on as they are.
_BARE_MARKUP = re.compile(r"<(?!/?m[a-z]+[ />])|&(?!#?\w+;)")
_UNKNOWN_COMMAND = re.compile(r">\\[A-Za-z]")


def mathml(latex: str, *, is_block: bool) -> str:
    """The equation as markup, or as its LaTeX in a code element if that cannot be converted."""
    try:
        markup = convert(latex, display="block" if is_block else "inline")
    except Exception:  # its errors share no narrower base
        markup = ""
    if not markup or _UNKNOWN_COMMAND.search(markup):
        return f'<code class="latex">{html.escape(latex)}</code>'
    return _BARE_MARKUP.sub(lambda found: html.escape(found[0]), markup)
