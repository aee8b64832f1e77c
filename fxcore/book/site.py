"""The Sphinx extension that builds the book."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer

from fxcore import __version__
from fxcore.sources import fingerprint


class Renderer(NbElementRenderer):
    """Gives each figure the description and the anchor that ``show`` stored with it."""

    def render_image(self, data: MimeData) -> list[nodes.Element]:
        images = super().render_image(data)
        details = data.output_metadata.get(data.mime_type, {})
        if "anchor" not in details:
            return images
        images[0]["alt"] = details["alt"]
        return [nodes.container("", *images, ids=[details["anchor"]], classes=["fxcore-figure"])]


def _anchor_equations(app: Any, doctree: nodes.document) -> None:
    """An equation tagged (12) can be linked to as #equation-12."""
    for block in doctree.findall(nodes.math_block):
        if tag := re.search(r"\\tag\{(\w+)\}", block.astext()):
            block["ids"].append(f"equation-{tag[1]}")


def _configure(app: Any, config: Any) -> None:
    # Sphinx reads every page again when this changes, so no output outlives the code that made it.
    config.fxcore_fingerprint = fingerprint()
    config.version = config.release = __version__
    config.html_static_path.append(str(Path(__file__).with_name("static")))


def _drop_thebe(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """No page runs a kernel in the browser, and the stock scripts for that raise a console error."""
    scripts = context.get("script_files", [])
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes.get('body', '')}".lower()]


def setup(app: Any) -> dict[str, Any]:
    # Build Matplotlib's font cache now; a chapter that did so would print a warning.
    import matplotlib.font_manager  # noqa: F401

    app.add_config_value("fxcore_fingerprint", "", "env")
    app.add_css_file("fxcore.css")
    app.connect("config-inited", _configure)
    app.connect("doctree-read", _anchor_equations)
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"version": __version__, "parallel_read_safe": True, "parallel_write_safe": True}
