"""Sphinx's settings. `python -m manual` gathers the sources that they apply to."""

from pathlib import Path

from fatiguelib import __version__

project = "fatiguelib"
release = __version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "manual.extension",
]

myst_enable_extensions = ["amsmath", "dollarmath", "html_image"]
myst_dmath_double_inline = True
myst_heading_anchors = 4
nb_execution_mode = "off"
nb_merge_streams = True
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"

smartquotes_action = "De"  # dashes but no curly quotes: "half" is a value to be typed
default_role = "py:obj"
add_module_names = False
autodoc_typehints = "none"  # the docstrings give the types, with their units
autodoc_member_order = "bysource"
napoleon_google_docstring = False
napoleon_preprocess_types = True  # makes a link of each class among the types
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

copybutton_exclude = ".linenos, .gp, .go, .gt, .gr"  # Pygments' prompts, output and tracebacks
copybutton_selector = "div.highlight pre:not(.cell_output *)"

html_theme = "furo"
html_title = f"fatiguelib {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_search_scorer = str(Path(__file__).with_name("search_scorer.js"))
html_show_search_summary = False  # a page that is opened from the disk may not fetch another
html_copy_source = False
html_show_copyright = False
html_scaled_image_link = False
