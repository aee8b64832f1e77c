"""Released anchors and figure downloads that have moved, as ``chapters/moved.yml`` lists them.

``static/reading.js`` does the browser's share: it goes on to another page, and renames sliders' settings.
"""

import posixpath
import re
import shutil
from html import escape
from pathlib import Path
from typing import NamedTuple

import yaml
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import SphinxError

from fxbook.site.outputs import ENDINGS, FIGURES

LIST = "chapters/moved.yml"
_TABLE = "{{fxcore_renumbered_figures}}"
_FIGURE = re.compile(r"figure-[a-z]?[\d-]*[a-z]?")  # and not a heading that starts with that word


class Move(NamedTuple):
    """One line of the list. Pages are named as in ``_toc.yml``."""

    old_page: str
    old_anchor: str
    page: str
    anchor: str

    @property
    def is_figure(self) -> bool:
        return bool(_FIGURE.fullmatch(self.old_anchor))


def read(book: Path) -> list[Move]:
    """The moves that a book lists, without any line that maps an anchor to itself."""
    if not (book / LIST).is_file():
        return []
    moves = []
    for old_page, lines in (yaml.safe_load((book / LIST).read_bytes()) or {}).items():
        for old_anchor, target in (lines or {}).items():
            page, _, anchor = str(target).rpartition("#")
            moves.append(Move(_from_top(old_page), str(old_anchor), _from_top(page or old_page), anchor))
    return [move for move in moves if (move.old_page, move.old_anchor) != (move.page, move.anchor)]


def _from_top(page: str) -> str:
    return posixpath.normpath(f"chapters/{page}")


def configure(app: Sphinx, config: Config) -> None:
    """When the list changes, Sphinx writes the pages again, but runs no chapter."""
    config.fxcore_moved = read(Path(app.srcdir))


def _in_this_book(app: Sphinx) -> list[Move]:
    """A reader's copy may leave chapters out."""
    return [move for move in app.config.fxcore_moved if {move.old_page, move.page} <= app.env.found_docs]


def _by_anchor(doctree: nodes.document) -> dict[str, nodes.Element]:
    return {anchor: node for node in doctree.findall(nodes.Element) for anchor in node["ids"]}


def _address(app: Sphinx, start: str, move: Move) -> str:
    return escape(f"{app.builder.get_relative_uri(start, move.page)}#{move.anchor}")


def keep_anchors(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put each old anchor on its item, or on a link to the item if that is now on another page."""
    items = _by_anchor(doctree)
    for move in _in_this_book(app):
        if move.old_page != page:
            continue
        if move.page != page:
            link = f'<a href="{_address(app, page, move)}">{escape(app.env.titles[move.page].astext())}</a>'
            notice = f'<p class="fxcore-moved" id="{move.old_anchor}" hidden>This item is now in {link}.</p>'
            doctree.insert(0, nodes.raw("", notice, format="html"))
        elif move.anchor in items:
            items[move.anchor]["ids"].append(move.old_anchor)


def check_and_keep_downloads(app: Sphinx, failure: Exception | None) -> None:
    """Copy each figure's files to its old names. Raises ``SphinxError`` if any line leads nowhere."""
    if failure:
        return
    moves = _in_this_book(app)
    pages = {page for move in moves for page in (move.old_page, move.page)}
    items = {page: _by_anchor(app.env.get_doctree(page)) for page in pages}
    moves = [move for move in moves if move.anchor in items[move.page] or not _has_code_for(app, move)]
    faults = [
        f"{move.old_page}#{move.old_anchor} {fault}" for move in moves if (fault := _fault(move, items))
    ]
    if faults:
        raise SphinxError("\n".join([f"Correct these lines of {LIST}:", *faults]))
    folder = Path(app.outdir, FIGURES)
    for move in moves:
        if move.is_figure:
            (folder / move.old_page).mkdir(parents=True, exist_ok=True)
            for ending in ENDINGS:
                new, old = move.anchor + ending, move.old_anchor + ending
                shutil.copyfile(folder / move.page / new, folder / move.old_page / old)


def _has_code_for(app: Sphinx, move: Move) -> bool:
    """A reader's parameters may leave a figure undrawn, as a single currency does a figure of pairs."""
    notebook = Path(app.env.doc2path(move.page)).read_text(encoding="utf-8")
    return move.anchor.startswith("figure-") and f'\\"{label(move.anchor)}\\"' in notebook


def _fault(move: Move, items: dict[str, dict[str, nodes.Element]]) -> str | None:
    target, item = f"{move.page}#{move.anchor}", items[move.page].get(move.anchor)
    if move.old_anchor in items[move.old_page]:
        return "is listed as moved, but the page still has that anchor."
    if item is None:
        return f"leads to {target}, which does not exist."
    if move.is_figure and "fxcore-figure" not in item["classes"]:
        return f"leads to {target}, which is not a figure. Name the nearest figure, to supply its downloads."
    return None


def label(anchor: str) -> str:
    """The label of the figure that has this anchor.

    >>> [label(anchor) for anchor in ("figure-3-1a", "figure-h1", "figure-h-1")]
    ['3.1a', 'H1', 'H.1']
    """
    return anchor.removeprefix("figure-").replace("-", ".").capitalize()


def fill_in_table(app: Sphinx, page: str, source: list[str]) -> None:
    """Write the table from old figure labels to new ones, with a row for each page."""
    if _TABLE not in source[0]:
        return
    app.env.note_dependency(str(Path(app.srcdir, LIST)))
    rows: dict[str, list[str]] = {}
    for move in sorted(_in_this_book(app)):
        if move.is_figure:
            link = f'<a href="{_address(app, page, move)}">{label(move.anchor)}</a>'
            rows.setdefault(move.old_page, []).append(f"{label(move.old_anchor)}&nbsp;→&nbsp;{link}")
    lines = [f"| {{doc}}`/{old_page}` | {', '.join(pairs)} |" for old_page, pairs in rows.items()]
    source[0] = source[0].replace(
        _TABLE, "\n".join(["| Chapter | Old label → new label |", "|---|---|", *lines])
    )
