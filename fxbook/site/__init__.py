"""The Sphinx extension that turns the chapters into the site.

Start with ``setup`` below, which lists every step in the order that Sphinx takes them.
"""

import os
import sys
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.typing import ExtensionMetadata

from fxbook.files.fingerprint import SITE, fingerprint
from fxbook.files.notebooks import BUILDING_SITE
from fxbook.site import (
    citations,
    exercises,
    kernels,
    launch,
    live,
    moved,
    old_addresses,
    outputs,
    reference,
    results,
    search,
    tables,
)
from fxbook.site.launch import PageContext
from fxcore import __version__

_STATIC = Path(__file__).with_name("static")
_SIDEBAR = ["navbar-logo.html", "search-button-field.html", "fxcore-pdf.html", "sbt-sidebar-nav.html"]
_AT_ONCE = 4  # even on two cores, since Sphinx deals out the pages in advance and some are far slower
# These carry nothing from one page to the next, but do not tell Sphinx so.
_KEEP_NO_STATE = {"sphinx-mathjax-offline", "sphinx_jupyterbook_latex", "sphinx_multitoc_numbering"}
_FOOTER = (
    "Version {}. An independent companion to Kazaz, Dada and Moskowitz (2005), written by AI models. MIT licence."
    ' <a href="{}">Licences of the software on this site</a>.'
)


def _configure(app: Sphinx, config: Config) -> None:
    # Sphinx reads every page again when this changes, so no output outlives the code that made it.
    config.fxcore_fingerprint = fingerprint(SITE)
    config.version = config.release = __version__
    config.html_static_path.append(str(_STATIC))
    config.templates_path.append(str(_STATIC.with_name("templates")))
    config.html_sidebars = config.html_sidebars or {"**": _SIDEBAR}
    config.html_favicon = config.html_favicon or str(_STATIC / "favicon.svg")


def _run_chapters_side_by_side(app: Sphinx) -> None:
    """Jupyter Book has no option for this. Sphinx does it by forking, which suits only Linux."""
    for name in _KEEP_NO_STATE & app.extensions.keys():
        app.extensions[name].parallel_read_safe = True
    safe = all(each.parallel_read_safe and each.parallel_write_safe for each in app.extensions.values())
    if safe and sys.platform == "linux" and app.parallel <= 1:
        app.parallel = _AT_ONCE


def _fill_in_version(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = source[0].replace("{{fxcore_version}}", __version__)


def _choose_scripts(
    app: Sphinx, page: str, template: str, context: PageContext, doctree: nodes.document | None
) -> None:
    if "fxcore-explorer" in context.get("body", ""):
        app.add_js_file("charts.js", loading_method="defer")
        app.add_js_file("sliders.js", loading_method="defer")
    # No page runs a kernel in the browser, and the stock scripts for that raise a console error.
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes.get('body', '')}".lower()]


def _write_footer(
    app: Sphinx, page: str, template: str, context: PageContext, doctree: nodes.document | None
) -> None:
    context["theme_extra_footer"] = _FOOTER.format(__version__, context["pathto"]("_licences/index.html", 1))


def _mend_bibliography(
    app: Sphinx, page: str, template: str, context: PageContext, doctree: nodes.document | None
) -> None:
    """Docutils gives entries a role that screen readers no longer accept inside a list."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def setup(app: Sphinx) -> ExtensionMetadata:
    # Build Matplotlib's font cache now; a chapter that did so would print a warning.
    import matplotlib.font_manager  # noqa: F401

    os.environ[BUILDING_SITE] = "1"
    app.add_config_value("fxcore_fingerprint", "", "env")
    app.add_config_value("fxcore_moved", [], "html")
    app.add_config_value("fxcore_live", None, "html")
    app.add_config_value("fxcore_own_values", {}, "html")
    app.add_css_file("fxcore.css")
    app.add_css_file("figures.css")
    app.add_css_file("live.css")
    app.add_js_file("reading.js", loading_method="defer")
    app.add_js_file("cite.js", loading_method="defer")
    app.connect("config-inited", _configure)
    app.connect("config-inited", citations.configure)
    app.connect("config-inited", launch.configure)
    app.connect("config-inited", moved.configure)
    app.connect("builder-inited", _run_chapters_side_by_side)
    app.connect("builder-inited", kernels.configure)
    app.connect("builder-inited", live.install_runtime)
    app.connect("source-read", _fill_in_version)
    app.connect("source-read", moved.fill_in_table)
    app.connect("source-read", citations.fill_in_book)
    app.connect("source-read", launch.keep_filled_in_source, priority=800)
    app.connect("source-read", exercises.to_directives, priority=900)
    app.add_transform(results.AnchorResults)
    app.connect("doctree-read", outputs.anchor_equations)
    app.connect("doctree-read", old_addresses.anchor_moved_names)
    app.connect("doctree-resolved", exercises.number_titles, priority=900)
    app.connect("doctree-resolved", moved.keep_anchors, priority=900)
    app.connect("doctree-resolved", live.add_to_page, priority=900)
    app.connect("doctree-resolved", citations.add_rows, priority=900)
    app.connect("html-page-context", citations.add_shared_parts)
    app.connect("html-page-context", _write_footer)
    app.connect("html-page-context", _choose_scripts, priority=900)
    app.connect("html-page-context", _mend_bibliography)
    app.connect("html-page-context", launch.point_colab_at_the_site, priority=900)
    app.connect("build-finished", launch.offer_filled_in_sources)
    app.connect("build-finished", launch.add_set_up_cells)
    app.connect("build-finished", launch.offer_the_source)
    app.connect("build-finished", outputs.copy_figures)
    app.connect("build-finished", moved.check_and_keep_downloads)
    app.connect("build-finished", old_addresses.redirect_source_pages)
    reference.connect(app)
    search.connect(app)
    tables.connect(app)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
