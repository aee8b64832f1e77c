"""What every report has, whether it is a rerun chapter or a brief. Its template extends ``frame.html.j2``."""

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from pathlib import Path
from platform import python_version
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from fxbook.files.disk import digest
from fxcore import __version__

_LAST_CYRILLIC = "\u052f"  # every machine has the Latin, Greek and Cyrillic letters that come before it
_MARKUP = re.compile(r"<(script|style)\b.*?</\1>|<[^<>]*>", re.DOTALL)


@dataclass(frozen=True)
class Frame:
    """The header and footer of one report.

    Args:
        name: What the report is of. It is also the title, unless the template gives another.
        command: The command that makes the report again.
        file: The file that the report is of. A chapter has none: fxcore's version says what it holds.
        for_paper: Whether the page will be printed, and so can count on no fonts but this machine's.
        made: The word before the date in the header.
    """

    name: str
    command: str
    file: Path | None = None
    for_paper: bool = False
    made: str = "Computed"

    def render(
        self, template: str, filters: Mapping[str, Callable[..., Any]] | None = None, /, **values: object
    ) -> str:
        """Fill in a template. Text is escaped unless it is marked as safe.

        Args:
            template: Its path under ``fxbook/reports``. It may fill the blocks ``title``, ``style`` and ``main``.
            filters: The template's own filters, by name.
            **values: The template's variables.

        Returns:
            The page, as HTML. If it is for paper, there is a warning of any letters that no font has.

        Raises:
            jinja2.UndefinedError: The template uses a value that it was not given.
        """
        templates = FileSystemLoader(Path(__file__).parent)
        environment = Environment(loader=templates, autoescape=True, undefined=StrictUndefined)
        environment.filters.update(filters or {})
        page = environment.get_template(template).render(values, frame=self._details())
        if self.for_paper:
            text = html.unescape(_MARKUP.sub("", page))
            check_fonts("".join(letter for letter in text if letter.isalpha() and letter > _LAST_CYRILLIC))
        return page

    def _details(self) -> dict[str, str]:
        return {
            "name": self.name,
            "command": self.command,
            "digest": digest(self.file.read_bytes()) if self.file else "",
            "made": self.made,
            "version": __version__,
            "today": date.today().isoformat(),
            "software": f"Python {python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}",
        }


def check_fonts(letters: str) -> None:
    """Say what to install, if no font on this machine has some of these letters."""
    if letters:
        from fxbook.figures.fonts import warn_if_missing  # Matplotlib is slow to load

        warn_if_missing(letters)
