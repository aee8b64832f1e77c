"""Print a page as a PDF, in the first browser that can, among those that a reader already has."""

import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, BrowserType, Error, Page

_COMMANDS = ("chromium", "chromium-browser", "google-chrome")
# Playwright knows where each system's installer puts these, which is seldom on the PATH.
_CHANNELS = ("chrome", "msedge")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
# Chromium puts a socket some 50 bytes below TMPDIR, and a socket's path may have only about 105.
_LONGEST_TMPDIR = 50
_SHORT_FOLDERS = ("/tmp", "/var/tmp", "/dev/shm")
# A4 inside the margins that print.css and a report's page.css set: 172 mm by 257 mm, in CSS pixels.
_PAPER_WIDTH, _PAPER_HEIGHT = 650, 971
_FIT_TO_PAPER = Path(__file__).with_name("paper.js")
_PATIENCE = 300_000  # milliseconds


class NoBrowser(RuntimeError):
    """No browser could be started, or none of those that started could print."""


class Printer:
    """Holds a running browser, and turns to the next when that one fails.

    FXCORE_BROWSER names the only one to use. Otherwise those on the PATH come first, then Chrome and Edge.
    Raises ``NoBrowser``, with each one's failure, when none is left.
    """

    def __init__(self, chromium: BrowserType) -> None:
        self._chromium = chromium
        self._untried = iter(_candidates().items())
        self._failures: list[str] = []
        self._start_next()

    def print(self, html: str, output: Path, to_pdf: Callable[[Browser, str], bytes]) -> bytes:
        """What ``to_pdf`` makes of a browser and the address of a file that holds ``html``."""
        # A browser installed as a snap sees neither the system's temporary folder nor hidden files.
        beside = next(folder for folder in output.absolute().parents if folder.is_dir())
        with tempfile.TemporaryDirectory(prefix="fxcore-printing-", dir=beside) as folder:
            document = Path(folder, "page.html")
            document.write_text(html, encoding="utf-8")
            while True:
                try:
                    return to_pdf(self.browser, document.as_uri())
                except Error as error:
                    self._failures.append(f"{self._name} could not print: {_reason(error)}")
                    with suppress(Error):
                        self.browser.close()
                    self._start_next()

    def _start_next(self) -> None:
        for name, options in self._untried:
            try:
                self.browser: Browser = self._chromium.launch(args=_QUIET, **options, **_short_tmpdir())
            except Error as error:
                self._failures.append(f"{name} did not start: {_reason(error)}")
            else:
                self._name = name
                return
        remedy = "Install one, or name one that works in FXCORE_BROWSER."
        raise NoBrowser(
            "\n  ".join([f"Could not start Chrome, Edge or Chromium and print. {remedy}", *self._failures])
        )


def paper_page(browser: Browser) -> Page:
    """A blank page that lays things out as they will be printed."""
    page = browser.new_page(viewport={"width": _PAPER_WIDTH, "height": _PAPER_HEIGHT})
    page.emulate_media(media="print")
    page.set_default_timeout(_PATIENCE)
    return page


def fit_to_paper(page: Page) -> None:
    """Wait for a page's maths, and then wrap, split or shrink whatever is wider than the paper."""
    page.evaluate(f"async () => {{ {_FIT_TO_PAPER.read_text(encoding='utf-8')} }}")


def _candidates() -> dict[str, dict[str, Any]]:
    """Playwright's options for starting each browser, by the browser's name."""
    if named := os.environ.get("FXCORE_BROWSER"):
        if not (path := shutil.which(named)):
            raise NoBrowser(f"FXCORE_BROWSER names {named}, which is not a program. Correct it or unset it.")
        return {path: {"executable_path": path}}
    found = (shutil.which(command, path=folder) for command in _COMMANDS for folder in os.get_exec_path())
    # One program is often on the PATH twice, as /bin is a link to /usr/bin.
    programs = {os.path.realpath(path): path for path in found if path}
    on_the_path = {path: {"executable_path": path} for path in programs.values()}
    return on_the_path | {channel: {"channel": channel} for channel in _CHANNELS}


def _short_tmpdir() -> dict[str, Any]:
    """The option that gives the browser a shorter TMPDIR, if it needs one."""
    if len(os.fsencode(os.environ.get("TMPDIR", ""))) > _LONGEST_TMPDIR:
        for folder in _SHORT_FOLDERS:
            if os.access(folder, os.W_OK):
                return {"env": os.environ | {"TMPDIR": folder}}
    return {}


def _reason(error: Error) -> str:
    """The browser's own last words, if Playwright's long log has any, and else the log's first line."""
    lines = error.message.splitlines() or [""]
    said = [line.partition("[err] ")[2] for line in lines if "[err] " in line]
    return f"{lines[0]} ({said[-1]})" if said else lines[0]
