"""Sphinx's settings. build.py writes the pages that they apply to."""

import re
from functools import cache
from html import escape
from importlib import metadata
from typing import Any

import pypandoc
from docutils import nodes

from docs.site.links import in_site

project = "nowcast-compendium"
release = metadata.version(project)
language = "en"
smartquotes = False  # an argument's choices must paste into Python
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]

myst_enable_extensions = ["dollarmath", "strikethrough"]
myst_dmath_double_inline = True
myst_heading_anchors = 6
myst_all_links_external = True  # `_relink` directs them, and build.py checks them

default_role = "py:obj"
add_module_names = False
autosummary_generate = False
autodoc_typehints = "none"  # the docstrings give each type in words
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "inherited-members": "object, BaseException, tuple, dict"}
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False

html_theme = "furo"
html_title = f"{project} {release}"
html_static_path = ["style.css"]
html_css_files = ["style.css"]
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = False


@cache
def _mathml(tex: str, dollars: str) -> str:
    """Browsers set MathML themselves, so no script or font is fetched."""
    options = ["--mathml", "--fail-if-warnings"]
    html = pypandoc.convert_text(f"{dollars}{tex.strip()}{dollars}", "html", "markdown", options, False)
    return html.strip().removeprefix("<p>").removesuffix("</p>")


def _inline(writer: Any, node: Any) -> None:
    writer.body.append(_mathml(node.astext(), "$"))
    raise nodes.SkipNode


def _display(writer: Any, node: Any) -> None:
    before, number, after = [*re.split(r"\\tag\{(.*?)\}", node.astext()), "", ""][:3]
    label = f"<span>({escape(number)})</span>" * bool(number)
    writer.body.append(f'<div class="equation">{_mathml(before + after, "$$")}{label}</div>')
    raise nodes.SkipNode


def _relink(app: Any, tree: Any) -> None:
    """Give headings the anchors that GitHub gives them, and point links at the site's pages."""
    for section in tree.findall(nodes.section):
        if section.get("slug") and section["slug"] not in section["ids"]:
            section["ids"].append(section["slug"])
    for link in tree.findall(nodes.reference):
        if "refuri" in link:
            link["refuri"] = in_site(link["refuri"], app.env.docname)


def _dashes(app: Any, tree: Any) -> None:
    """Sphinx joins an argument to its meaning with two hyphens, which only smart quotes would make a dash."""
    for text in list(tree.findall(nodes.Text)):
        if text.startswith(" -- "):
            text.parent.replace(text, nodes.Text(text.replace("--", "\N{EN DASH}", 1)))


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_inline, None), (_display, None))
    app.connect("doctree-read", _relink)
    app.connect("doctree-read", _dashes)
