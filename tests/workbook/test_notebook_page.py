import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from fatiguelib._presentation.mathml import mathml
from fatiguelib._running.catalogue import every_notebook
from fatiguelib._running.notebook_page import notebook_page


def page_of(*cells):
    return notebook_page(new_notebook(cells=list(cells)), "A title")


@pytest.mark.parametrize("notebook", every_notebook(), ids=lambda notebook: notebook.name)
def test_every_equation_is_drawn_and_every_link_leads_somewhere(notebook):
    page = notebook_page(notebook.read(), notebook.name)
    assert 'class="latex"' not in page
    assert not re.search(r'<(script|link)[^>]* (src|href)="(?!data:)', page)
    anchors = {f"#{name}" for name in re.findall(r' id="([^"]+)"', page)}
    links = set(re.findall(r'<a href="(?!https?:)([^"]+)"', page))
    assert links - anchors == {"../index.html"}


def test_equations_become_mathml_and_dollars_in_code_stay():
    page = page_of(new_markdown_cell("So $a_1 < b_1$ and\n\n$$\\frac{n}{N}$$\n\nbut `$HOME$`."))
    assert page.count("<math") == 2
    assert "<mfrac>" in page
    assert "<code>$HOME$</code>" in page


@pytest.mark.parametrize(
    "latex", [r"\text{<script>1</script>}", r"\unknown{<script>}", "x^^<script>"]
)
def test_an_equation_brings_no_markup_of_its_own(latex):
    assert "<script" not in mathml(latex, is_block=False)


def test_a_link_to_a_neighbour_says_where_it_is():
    page = page_of(new_markdown_cell("See [the *manual*](../docs/a%20b.md#top)."))
    assert 'the <em>manual</em> <span class="quiet">(in the workbook: docs/a b.md)</span>' in page


def test_a_link_that_names_its_own_notebook_stays_in_the_page():
    notebook = new_notebook(cells=[new_markdown_cell("[Go](study.ipynb#Your-case)")])
    assert '<a href="#Your-case">Go</a>' in notebook_page(notebook, "A title", "study")


def test_code_is_open_unless_it_was_collapsed_and_output_stays_text():
    shown = new_code_cell("x = 1", outputs=[new_output("stream", text="\x1b[31m<b>steel")])
    hidden = new_code_cell("y = 2", metadata={"jupyter": {"source_hidden": True}})
    page = page_of(shown, hidden)
    assert re.findall(r"<details[^>]*>", page) == [
        '<details class="code" open>',
        '<details class="code bookkeeping">',
    ]
    assert ">&lt;b&gt;steel</pre>" in page
