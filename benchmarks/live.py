"""Reruns on the page: what they download, and how long a reader waits for them.

These measure a built book, in Chromium: the one in ``_build/html``, or the folder that FXCORE_SITE names.
"""

import gzip
import json
import os
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from threading import Thread
from typing import Any
from unittest.mock import patch

from bs4 import BeautifulSoup
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.measure import ROOT, Row, Time, duration, gauged
from fxbook.files.notebooks import read_notebook
from fxbook.live import cells
from fxbook.live.firm import Pages
from fxbook.live.form import fields
from fxbook.live.session import Message, Request, Session
from fxbook.site import serve
from fxbook.site.browser import Printer
from fxbook.site.live import LIVE

_SITE = Path(os.environ.get("FXCORE_SITE") or ROOT / "_build/html").absolute()
_CORE = "03-1-core-model"
_STARTS, _MOST_RERUNS = 5, 5
_ENOUGH = 3  # seconds of timed reruns, after which a chapter gets no more
_PATIENCE = 120_000  # milliseconds

# These two scripts each give a time in milliseconds.
_FIRST_RESULT = """([name, text]) => new Promise((resolve, reject) => {
    const field = document.querySelector(`.fxcore-form [name=${name}]`);
    new MutationObserver(() => {
        const notice = document.querySelector(".fxcore-notice:is([data-phase=problem], [data-phase=done])");
        if (document.querySelector(".cell_output[data-key] > *")) resolve(performance.now() - start);
        else if (notice) reject(new Error(notice.textContent));
    }).observe(document.querySelector("article"), { childList: true, subtree: true });
    const start = performance.now();
    field.value = text;
    field.form.requestSubmit();
})"""
_BARE_START = """() => new Promise((resolve, reject) => {
    async function bare({ data }) {
        const [pyodide, archive] = await Promise.all([
            import(data.pyodide).then((module) => module.loadPyodide()),
            fetch(data.numpy).then((response) => response.arrayBuffer()),
        ]);
        const extractDir = pyodide.runPython("import site; site.getsitepackages()[0]");
        pyodide.unpackArchive(archive, "zip", { extractDir });
        pyodide.runPython("import numpy");
        postMessage("started");
    }
    const { pyodide, bundles } = JSON.parse(document.getElementById("fxcore-live").textContent);
    const code = `onmessage = (event) => (${bare})(event).catch(reportError)`;
    const script = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
    const start = performance.now();
    const worker = new Worker(script, { type: "module" });
    worker.onmessage = () => resolve(performance.now() - start);
    worker.onerror = (event) => reject(new Error(event.message));
    worker.postMessage({ pyodide: new URL(pyodide, location).href, numpy: new URL(bundles.numpy, location).href });
})"""
# This one gives the messages that tell of a failure.
_RERUN = """(request) => new Promise((resolve) => {
    const failures = [];
    python.run(request, (message) => {
        if (message.problem || message.problems) failures.push({ ...message, outputs: [] });
        if (["done", "refused", "failed"].includes(message.kind)) resolve(failures);
    });
})"""
_NEW_PYTHON = """async (settings) => {
    const { Python } = await import("../_static/live/python.js");
    window.python?.stop();
    window.python = new Python(settings, () => {});
}"""


def live_download() -> Iterator[Row]:
    """Count what the server sends to a browser with an empty cache, once the chapter's page has loaded."""
    following = LIVE[LIVE.index(_CORE) + 1]
    with _served() as book, book.page(_CORE) as page:
        steps = []
        for chapter, step in ((_CORE, 1), (_CORE, 2), (following, 1)):
            if chapter != _CORE:
                book.visit(page, chapter)
            earlier = len(book.sent)
            page.evaluate(_FIRST_RESULT, _change(chapter, step))
            page.locator(".fxcore-notice[data-phase=done]").wait_for()
            page.evaluate("document.fonts.ready.then(() => {})")
            steps.append(book.sent[earlier:])
        first, second, third = steps
        again = [path for path in third if book.sent.count(path) > 1]
    beside = f"{sum(path.stat().st_size for path in first) / 1e6:.1f} MB without gzip"
    yield Row(
        "Download for the first rerun of §3.1", _size(first), {"≤ 15 MB": _bytes(first) <= 15e6}, beside
    )
    yield Row("Download for its second rerun", _size(second), {"nothing": not second})
    yield Row("Download for a rerun of the next chapter", _size(third), {"no file again": not again})


def live_start() -> Iterator[Row]:
    """Time from a change in the form to the first new output. Each start has a loaded page and an empty cache."""
    with _served() as book:
        for path in filter(Path.is_file, (_SITE / "_live").rglob("*")):
            _compressed(path)  # now, so that no start waits for it

        def seconds(chapter: str, script: str) -> float:
            with book.page(chapter) as page:
                return page.evaluate(script, _change(chapter, 1)) / 1e3

        # The bare start is in the middle, so that it is next to each of the others.
        turns = [(_CORE, _FIRST_RESULT), (_CORE, _BARE_START), ("index", _FIRST_RESULT)]
        rounds = [[seconds(*turn) for turn in turns] for _ in range(_STARTS)]
    core, bare, front = zip(*rounds, strict=True)
    for name, times in (("§3.1", core), ("the front page", front)):
        # The two times of a pair were taken in turn, so a busy spell moves the median of their ratios little.
        ratio = statistics.median(ours / theirs for ours, theirs in zip(times, bare, strict=True))
        yield Row(
            f"First result of {name}, from a cold start",
            duration(statistics.median(times)),
            {"≤ 1.5 times as long": ratio <= 1.5},
            f"bare Pyodide with NumPy: {duration(statistics.median(bare))}, so {ratio:.2f} times as long",
        )


def live_reruns() -> Iterator[Row]:
    """Time each chapter in the page's own worker, and the same ``Session`` on CPython with the real SciPy.

    Both describe each figure and neither draws it. CPython runs our code too, so no goal rests on its time.
    """
    with (
        _served() as book,
        book.page(_CORE) as page,
        # On a busy machine, threads that wait for each other would slow CPython and flatter the browser.
        patch.dict(os.environ, OPENBLAS_NUM_THREADS="1"),
        ProcessPoolExecutor(1, get_context("spawn"), _draw_nothing) as cpython,
    ):
        reruns = {chapter: _warm_rerun(page, cpython, chapter) for chapter in LIVE}
    slowest = max(reruns, key=reruns.__getitem__)
    for name, chapter, goal in (("§3.1", _CORE, 6), (f"the slowest chapter (`{slowest}`)", slowest, 140)):
        wait, seconds = reruns[chapter]
        beside = f"CPython: {duration(seconds)}, so {wait.seconds / seconds:.1f} times as long"
        yield Row(f"Warm rerun of {name}", str(wait), wait.at_most(goal), beside)
    waits = [wait for wait, _ in reruns.values()]
    total = Time(sum(wait.yardsticks for wait in waits), sum(wait.seconds for wait in waits))
    ratios = [wait.seconds / seconds for wait, seconds in reruns.values()]
    beside = f"each {min(ratios):.1f} to {max(ratios):.1f} times as long as on CPython"
    yield Row(f"Warm reruns of all {len(LIVE)} pages", str(total), total.at_most(600), beside)


def _warm_rerun(page: Page, cpython: Executor, chapter: str) -> tuple[Time, float]:
    """The middle one of a few pairs of times. The first rerun warms both Pythons, and does not count."""
    page.evaluate(_NEW_PYTHON, _settings(chapter))
    warming = cpython.submit(_on_cpython, chapter, _request(chapter, 1))
    page.evaluate(_RERUN, _request(chapter, 1))
    warming.result()
    pairs: list[tuple[Time, float]] = []
    while len(pairs) < _MOST_RERUNS and sum(wait.seconds + seconds for wait, seconds in pairs) < _ENOUGH:
        pairs.append(_on_both(page, cpython, chapter, step=2 + len(pairs)))
    return sorted(pairs)[len(pairs) // 2]


def _on_both(page: Page, cpython: Executor, chapter: str, step: int) -> tuple[Time, float]:
    """The time in the browser, and seconds on CPython without the cells that a browser cannot run."""
    request = _request(chapter, step)
    wait, failures = gauged(lambda: page.evaluate(_RERUN, request))
    left_out = {message["place"] for message in failures if message.get("needs_download")}
    messages = cpython.submit(_on_cpython, chapter, request).result()
    for message in failures + messages:
        if message.keys() & {"problem", "problems"} and message.get("place") not in left_out:
            raise RuntimeError(f"{chapter} failed: {message.get('problem') or message['problems']}")
    return wait, sum(each["seconds"] for each in messages if each.get("place") not in left_out)


def _draw_nothing() -> None:
    """Make this process show results as a browser's Python does, which has no Matplotlib."""
    from fxbook.display import output

    vars(output)["display"] = cells.display
    sys.modules["matplotlib"] = None  # type: ignore[assignment]


@cache
def _session(chapter: str) -> Session:
    return Session(read_notebook(_notebook(chapter)), Pages(chapter, _settings(chapter)["defaults"]))


def _on_cpython(chapter: str, request: Request) -> list[Message]:
    """The messages of a rerun, each with the ``seconds`` that it took."""
    messages, start = [], time.perf_counter()
    for message in _session(chapter).run(request):
        messages.append(message | {"outputs": [], "seconds": time.perf_counter() - start})
        start = time.perf_counter()
    return messages


def _notebook(chapter: str) -> Path:
    return _SITE / f"_sources/chapters/{chapter}.ipynb"


def _settings(chapter: str) -> dict[str, Any]:
    page = BeautifulSoup((_SITE / f"chapters/{chapter}.html").read_bytes(), "html.parser")
    return json.loads(page.select("#fxcore-live")[0].string or "")


def _change(chapter: str, step: int) -> list[str]:
    """The name of the chapter's first number, and that number raised by ``step`` per cent.

    Each step is a new firm, so no rerun can use the cells of an earlier one.
    """
    numbers = {
        field.name: field.default
        for field in fields(read_notebook(_notebook(chapter)))
        if isinstance(field.default, int | float) and field.default and not field.choices
    }
    name = next(iter(numbers))
    return [name, f"{numbers[name] * (1 + step / 100):g}"]


def _request(chapter: str, step: int) -> Request:
    name, text = _change(chapter, step)
    return {"texts": {name: text}, "by_hand": [], "code": {}}


@cache
def _compressed(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), compresslevel=6)


def _bytes(paths: list[Path]) -> int:
    return sum(len(_compressed(path)) for path in paths)


def _size(paths: list[Path]) -> str:
    files = f"{len(paths)} file{'s' * (len(paths) > 1)}"
    return f"{_bytes(paths) / 1e6:.3g} MB in {files}" if paths else "nothing"


class _Handler(serve._Handler):
    """Serves as ``make serve`` does, but with gzip, as a web host would. Notes each file that it sends."""

    def __init__(self, *arguments: Any, sent: list[Path]) -> None:
        self._sent = sent
        super().__init__(*arguments, directory=str(_SITE))

    def do_GET(self) -> None:
        path = Path(self.translate_path(self.path))
        if "If-Modified-Since" in self.headers or not path.is_file():
            super().do_GET()  # "not modified" or "not found"
            return
        self._sent.append(path)
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(path))
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Content-Length", str(len(_compressed(path))))
        self.send_header("Last-Modified", self.date_time_string(path.stat().st_mtime))
        self.end_headers()
        self.wfile.write(_compressed(path))


@dataclass(frozen=True)
class _Book:
    """The site at an address, a browser to read it in, and each file that has been sent to that browser."""

    origin: str
    browser: Browser
    sent: list[Path]

    @contextmanager
    def page(self, chapter: str) -> Iterator[Page]:
        """A chapter, in a window with a cache of its own."""
        with self.browser.new_context() as context:
            context.set_default_timeout(_PATIENCE)
            self.visit(page := context.new_page(), chapter)
            yield page

    def visit(self, page: Page, chapter: str) -> None:
        page.goto(f"{self.origin}/chapters/{chapter}.html")
        page.locator(".fxcore-form").wait_for()
        page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready }")
        page.wait_for_load_state("networkidle")


@contextmanager
def _served() -> Iterator[_Book]:
    if not (_SITE / "_live").is_dir():
        sys.exit(f"{_SITE} holds no book with live pages. Run `make book`, or name one in FXCORE_SITE.")
    sent: list[Path] = []
    with serve._Server(("127.0.0.1", 0), partial(_Handler, sent=sent)) as server, sync_playwright() as driver:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            with Printer(driver.chromium).browser as browser:
                yield _Book(f"http://127.0.0.1:{server.server_port}", browser, sent)
        finally:
            server.shutdown()


BENCHMARKS = [live_download, live_start, live_reruns]
