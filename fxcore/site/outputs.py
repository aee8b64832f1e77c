"""Descriptions and stable anchors for figures and equations."""

import re

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from sphinx.application import Sphinx


class Renderer(NbElementRenderer):
    """Gives each figure the description and the anchor that ``show`` stored with it."""

    def render_image(self, data: MimeData) -> list[nodes.Element]:
        images = super().render_image(data)
        details = data.output_metadata.get(data.mime_type, {})
        if "anchor" not in details:
            return images
        images[0]["alt"] = details["alt"]
        return [nodes.container("", *images, ids=[details["anchor"]], classes=["fxcore-figure"])]


def anchor_equations(app: Sphinx, doctree: nodes.document) -> None:
    """An equation tagged (12) can be linked to as #equation-12."""
    for block in doctree.findall(nodes.math_block):
        if tag := re.search(r"\\tag\{(\w+)\}", block.astext()):
            block["ids"].append(f"equation-{tag[1]}")
