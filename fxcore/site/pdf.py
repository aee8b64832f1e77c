"""Print the built site as one PDF: ``python -m fxcore.site.pdf _build/html book.pdf``.

The pages are joined into one document, so that links between chapters work, and Chromium prints it.
"""

import html
import io
import os
import posixpath
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup
from pypdf import PdfReader

from fxcore import __version__

_SCREEN_ONLY = ".fxcore-explorer, .headerlink, .toctree-wrapper, .tag_hide-input, script"
_NUMBER_CONTENTS = """starts => document.querySelectorAll("nav a").forEach(
    link => link.dataset.page = starts[link.hash.slice(1)] + 1)"""
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]


def find_browser() -> str | None:
    """Chromium or Chrome: the one that FXCORE_BROWSER names, or else the first on the PATH."""
    names = (
        [os.environ["FXCORE_BROWSER"]]
        if os.environ.get("FXCORE_BROWSER")
        else ["chromium", "chromium-browser", "google-chrome"]
    )
    return next(filter(None, map(shutil.which, names)), None)


def launch(playwright: Any) -> Any:
    return playwright.chromium.launch(executable_path=find_browser(), args=_QUIET)


def pages(site: Path) -> dict[str, Any]:
    """Every page of the book in reading order, by its path within the site."""
    found: dict[str, Any] = {}
    name: str | None = "chapters/index.html"
    while name and name not in found:
        found[name] = BeautifulSoup((site / name).read_text(encoding="utf-8"), "html.parser")
        following = found[name].select_one("link[rel=next]")
        name = following and _resolved(name, following["href"])
    return found


def _resolved(page: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), link)) if link else page


def _joined(site: Path) -> str:
    book, root = pages(site), site.resolve().as_uri()
    keys = {name: f"page{position}" for position, name in enumerate(book)}
    articles, contents = [], []
    for name, page in book.items():
        article = page.select_one("article.bd-article")
        for part in article.select(_SCREEN_ONLY):
            part.decompose()
        for part in article.select("[id]"):
            part["id"] = f"{keys[name]}-{part['id']}"
        for image in article.select("img"):
            image["src"] = f"{root}/{_resolved(name, image['src'])}"
        for link in article.select("a[href]"):
            address = urlsplit(link["href"])
            if not address.scheme:
                key = keys.get(_resolved(name, address.path))
                link.attrs = {"href": "#" + "-".join(filter(None, (key, address.fragment)))} if key else {}
        article["id"] = keys[name]
        contents.append(f'<li><a href="#{keys[name]}">{html.escape(article.h1.get_text())}</a></li>')
        articles.append(str(article))
    scripts = [
        (name, script) for name, page in book.items() for script in page.select("script[src*=mathjax]")
    ]
    title = html.escape(next(iter(book.values())).title.get_text().rpartition(" — ")[2])
    return f"""<!doctype html><html lang="en"><meta charset="utf-8">
<title>{title}</title><link rel="stylesheet" href="{root}/_static/print.css">
<script>MathJax = {{options: {{processHtmlClass: "math"}}}}</script>
<script src="{root}/{_resolved(scripts[0][0], scripts[0][1]["src"])}" defer></script>
<header><h1>{title}</h1><p>An independent companion to Kazaz, Dada and Moskowitz (2005)</p>
<p>fxcore {__version__}. Text and code written by AI models.</p></header>
<nav><h1>Contents</h1><ul>{"".join(contents)}</ul></nav>{"".join(articles)}</html>"""


def write_pdf(site: Path, target: Path) -> None:
    from playwright.sync_api import sync_playwright

    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        (document := Path(folder, "book.html")).write_text(_joined(site), encoding="utf-8")
        page = launch(playwright).new_page()
        page.goto(document.as_uri(), timeout=300_000)
        page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => true)")
        if page.locator(".math:not(:has(mjx-container)), mjx-merror").count():
            raise RuntimeError("some maths did not render, so no PDF was written")
        options: dict[str, Any] = {"prefer_css_page_size": True, "print_background": True}
        # A first printing shows where each chapter falls, which the table of contents then says.
        draft = PdfReader(io.BytesIO(page.pdf(**options)))
        starts = {
            name.lstrip("/"): draft.get_destination_page_number(place)
            for name, place in draft.named_destinations.items()
        }
        page.evaluate(_NUMBER_CONTENTS, starts)
        page.pdf(path=target, outline=True, tagged=True, **options)


if __name__ == "__main__":
    if not find_browser():
        sys.exit("The PDF needs Chromium or Chrome. Install one, or name it in FXCORE_BROWSER.")
    write_pdf(Path(sys.argv[1]), Path(sys.argv[2]))
    print(f"Wrote {sys.argv[2]}")
