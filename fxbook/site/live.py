"""What a page needs in order to rerun its chapter, or else a note on how to rerun it.

``static/live`` reads what is written here, and ``fxbook.live`` runs the chapter.
"""

import json
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.builders.html import StandaloneHTMLBuilder

from fxbook.files.disk import digest
from fxbook.files.meanings import OTHER_FIRMS
from fxbook.files.notebooks import read_notebook
from fxbook.live.form import Value, as_text, fields
from fxbook.site import runtime

LIVE = (
    "index",
    "02-timing",
    "03-1-core-model",
    "03-2-correlated-rates",
    "03-3-multiperiod",
    "04-1-demand-early",
    "04-2-demand-late",
    "05-1-price-early",
    "05-2-price-late",
    "06-prices-and-demand",
    "06-what-waiting-is-worth",
    "conclusions",
    "change-the-model",
)
# Why each of the other chapters with numbers to change cannot run in a browser.
NOT_LIVE = {
    "07-1-networks": "solves linear programmes",
    "07-2-risk": "solves linear programmes",
    "real-rates": "reads files of exchange rates",
    "worked-case": "reads files of exchange rates and solves linear programmes",
    "rerun": "runs commands that write files",
    "ledger": "solves linear programmes and runs a theorem prover",
}
_STATIC = Path(__file__).with_name("static")
_BY_COMMAND = """<p>{reason}, so it cannot be rerun on the page. To use your own numbers,
<a href="get-started.html">install fxcore</a> and run this command, with a <code>--set</code> for each value
that you change.</p><pre>fxcore report {chapter} --set {setting} --out {chapter}.html</pre>"""
_AS_A_FILE = """<p hidden class="as-a-file">This page was opened as a file, so it shows the book's numbers and
cannot be rerun. To turn reruns on, run <code>make serve</code> in the book's folder (or, without make,
<code>python -m fxbook.site.serve _build/html</code>), and open the address that it prints.</p>"""


def install_runtime(app: Sphinx) -> None:
    """Put Python in the site, and note where the pages will find it."""
    if not isinstance(app.builder, StandaloneHTMLBuilder):
        return
    if files := runtime.install(Path(app.outdir)):
        names = [
            "charts.js",
            "sliders.js",
            *sorted(f"live/{path.name}" for path in _STATIC.glob("live/*.js")),
        ]
        scripts = {name: digest((_STATIC / name).read_bytes())[:12] for name in names}
        book = Path(app.srcdir)
        app.config.fxcore_live = files | {
            "scripts": scripts,
            "defaults": _defaults(book),
            "firms": _firms(book),
        }
    # Sphinx writes every page again if its settings have changed, but it noted them before this one was set.
    app.builder.build_info = app.builder.create_build_info()


def _firms(book: Path) -> list[dict[str, str]]:
    """The files of the firms that a reader can pick. The comment on a file's first line is its title."""
    texts = {
        path.name: path.read_text(encoding="utf-8") for path in sorted(book.glob("examples/firms/*.yaml"))
    }
    return [
        {"name": name, "title": text.partition("\n")[0].lstrip("# "), "text": text}
        for name, text in texts.items()
    ]


def _defaults(book: Path) -> dict[str, dict[str, Value]]:
    """For each live chapter, its parameters with their defaults."""
    paths = [path for chapter in LIVE if (path := book / "chapters" / f"{chapter}.ipynb").is_file()]
    return {path.stem: {field.name: field.default for field in fields(read_notebook(path))} for path in paths}


def add_to_page(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Put a chapter's settings for reruns, or the command that reruns it, after its ``parameters`` cell."""
    chapter = page.removeprefix("chapters/")
    cells = [cell for cell in doctree.findall(nodes.container) if "tag_parameters" in cell["classes"]]
    if not cells or (chapter not in LIVE and chapter not in NOT_LIVE):
        return
    path = Path(app.env.doc2path(page))
    if chapter in LIVE and app.config.fxcore_live:
        html = _AS_A_FILE + _scripts(path, app.config.fxcore_live)
    else:
        first = fields(read_notebook(path))[0]
        reason = (
            f"This chapter {NOT_LIVE[chapter]}"
            if chapter in NOT_LIVE
            else "This copy of the book was built without a network, and has no Python for the browser"
        )
        setting = escape(f"{first.name}={as_text(first.default)}")
        html = _BY_COMMAND.format(reason=reason, chapter=chapter, setting=setting)
    note = nodes.raw("", f'<div class="fxcore-rerun">{html}</div>', format="html")
    cells[-1].parent.insert(cells[-1].parent.index(cells[-1]) + 1, note)


def _scripts(chapter: Path, live: dict[str, Any]) -> str:
    # Each address carries its file's hash, so that a browser never mixes the files of two builds.
    modules = {
        f"../_static/{name}": f"../_static/{name}?v={version}" for name, version in live["scripts"].items()
    }
    settings = {
        "chapter": chapter.stem,
        "otherFirm": OTHER_FIRMS.get(chapter.stem),
        "fields": [
            {
                "name": field.name,
                "label": field.label,
                "choices": field.choices,
                "book": as_text(field.default),
                "isSpread": bool(field.mean),
            }
            for field in fields(read_notebook(chapter))
        ],
        "defaults": live["defaults"],
        "firms": live["firms"],
        "worker": modules["../_static/live/worker.js"],
        "notebook": f"../_sources/chapters/{chapter.name}?v={digest(chapter.read_bytes())[:12]}",
        "pyodide": f"../_live/{live['pyodide']}",
        "bundles": {name: f"../_live/{address}" for name, address in live["bundles"].items()},
    }
    return (
        f'<script type="importmap">{_json({"imports": modules})}</script>'
        f'<script type="application/json" id="fxcore-live">{_json(settings)}</script>'
    )


def _json(data: dict[str, Any]) -> str:
    return json.dumps(data, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
