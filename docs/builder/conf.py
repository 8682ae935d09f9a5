"""Sphinx's settings. The site loads nothing from the network, and opens from a folder."""

project = html_title = "RankedPatrol"
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinx_copybutton",
    "docs.builder.maths",
]
exclude_patterns = ["downloads"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3  # Links to headings are spelt as on GitHub.
smartquotes = False  # It would turn a flag's two hyphens into a dash.
highlight_language = "text"
nb_execution_mode = "off"  # notebooks.py runs the lessons.
nb_merge_streams = True

default_role = "literal"  # `name` in a docstring is code.
autodoc_member_order = "bysource"
autodoc_default_options = {"exclude-members": "world, metadata"}
autodoc_typehints = "none"
autodoc_preserve_defaults = True
napoleon_use_ivar = True
napoleon_attr_annotations = False  # NumPy's types are long, and the docstrings give the shapes.
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_math_renderer = "svg"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = html_show_sourcelink = html_show_copyright = False
html_show_search_summary = False  # A browser does not let a page in a folder fetch the others.
copybutton_prompt_text = "$ "
copybutton_line_continuation_character = "\\"
