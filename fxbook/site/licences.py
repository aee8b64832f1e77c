"""The page of licences for the software and data that the site carries."""

import re
import zipfile
from html import escape
from importlib.metadata import distribution
from io import BytesIO
from pathlib import Path

from fxbook.site.downloads import PYODIDE, WHEELS

# For packages that come without their licence. Each text is from that part's Debian, conda-forge,
# npm or PyPI package, or from the notices in Python's documentation and source.
_TEXTS = Path(__file__).with_name("licence_texts")
_INSTALLED = ("markdown-it-py", "mdurl", "PyYAML", "CurrencyConverter")
_LICENCE_FILE = re.compile(r"\.dist-info/(licenses/.*[^/]$|LICENSE)")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Licences</title>
<link rel="icon" href="../_static/favicon.svg">
<style>
:root {{ color-scheme: light dark; background: Canvas; }}
body {{ font: 1rem/1.5 system-ui, sans-serif; max-width: 46rem; margin: auto; padding: 1rem; }}
pre {{ font-size: 0.85rem; white-space: pre-wrap; overflow-wrap: anywhere; }}
summary {{ cursor: pointer; padding: 0.4rem 0; }}
</style>
<main>
<h1>Licences</h1>
<p><a href="../index.html">This book</a> carries the following work of others. Open a name to read its terms.</p>
{}
</main>
</html>
"""
_CREDITS = f"""<p>Pyodide is served unchanged. Its source is at
<a href="https://github.com/pyodide/pyodide/tree/{PYODIDE}">github.com/pyodide/pyodide</a>, and that of its
part hiwire at <a href="https://github.com/pyodide/hiwire">github.com/pyodide/hiwire</a>.</p>
<p>The euro reference rates come with CurrencyConverter. Source: European Central Bank.</p>"""


def page(wheels: dict[str, bytes]) -> str:
    """The page, as HTML.

    Args:
        wheels: The WebAssembly wheels that the site carries, by name. Empty if live pages are off.
    """
    texts = {"MathJax": _stored("mathjax")}
    if wheels:
        texts["MiniSearch"] = _stored("minisearch")
        texts[f"Pyodide {PYODIDE}"] = _stored("pyodide")
        texts["Python, and the libraries compiled into it"] = _stored("python")
        texts |= {f"{name} {WHEELS[name][0]}": _in_wheel(wheel) for name, wheel in wheels.items()}
        texts |= {f"{name} {distribution(name).version}": _in_installed(name) for name in _INSTALLED}
    folded = [
        f"<details><summary>{name}</summary><pre>{escape(text)}</pre></details>"
        for name, text in texts.items()
    ]
    return _PAGE.format("\n".join([*folded, _CREDITS if wheels else ""]))


def _stored(name: str) -> str:
    return (_TEXTS / f"{name}.txt").read_text(encoding="utf-8")


def _in_wheel(wheel: bytes) -> str:
    with zipfile.ZipFile(BytesIO(wheel)) as archive:
        return _joined(
            {name: archive.read(name) for name in archive.namelist() if _LICENCE_FILE.search(name)}
        )


def _in_installed(name: str) -> str:
    files = distribution(name).files or []
    return _joined({str(file): file.read_binary() for file in files if _LICENCE_FILE.search(str(file))})


def _joined(files: dict[str, bytes]) -> str:
    return "\n\n".join(f"{name}\n\n{data.decode(errors='replace')}" for name, data in sorted(files.items()))
