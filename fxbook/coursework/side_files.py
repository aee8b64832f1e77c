"""The pictures, data and modules that a handout needs. Only the cells that students get are searched."""

import ast
import posixpath
import re
import warnings
from collections.abc import Iterator
from os.path import expanduser, getsize, isfile
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from fxbook.files.notebooks import MAX_NOTEBOOK_BYTES, Cell
from fxbook.files.parameters import statements

_LINK = re.compile(
    r"""\]\( *<([^>\n]+)>|\]\( *([^)\s]+)|(?:src|href)=["']([^"']+)|^\[[^]\n]+\]: *(\S+)""", re.M
)
_PICTURE = re.compile(r"(?i)(?!\w\w+:).*\.(png|jpe?g|gif|svg|webp)")
_WRITES = re.compile(r"""(to_|save|write)\w*\(|open\([^,]*, (mode=)?'[wx]""")


def side_files(cells: list[Cell], folder: Path) -> dict[str, bytes]:
    """The files' contents, by their paths from ``folder``. A warning names each that cannot go along."""
    links = [
        unquote("".join(link))
        for cell in cells
        if cell["cell_type"] == "markdown"
        for link in _LINK.findall(cell["source"])
    ]
    names = links + list(_named_in([cell["source"] for cell in cells if cell["cell_type"] == "code"]))
    files: dict[str, bytes] = {}
    refused: dict[str, str] = {}
    for name in names:  # which grows as modules and scenario files are read
        path, place = folder / expanduser(name), posixpath.normpath(name.replace("\\", "/"))
        if place in files:
            continue
        if not isfile(path):
            if name in links and _PICTURE.fullmatch(name):
                refused[name] = "it was not found"
        elif PureWindowsPath(place).anchor or place.startswith(("../", "~")):
            refused[name] = "it is not named from within the notebook's folder"
        elif path.suffix == ".ipynb":
            refused[name] = "a notebook may hold solutions"
        elif getsize(path) > MAX_NOTEBOOK_BYTES:
            refused[name] = f"it is over {MAX_NOTEBOOK_BYTES / 1e6:g} MB"
        elif b"BEGIN SOLUTION" in path.read_bytes():
            refused[name] = "it holds a BEGIN SOLUTION block"
        else:
            files[place] = path.read_bytes()
            if path.suffix in (".py", ".yaml", ".yml"):
                text = files[place].decode(errors="replace")
                beside = (posixpath.join(posixpath.dirname(place), word) for word in _file_names(text))
                names += _named_in([text]) if path.suffix == ".py" else beside
    for name, reason in refused.items():
        warnings.warn(f"the handouts use {name}, which was not copied: {reason}", stacklevel=2)
    return files


def _named_in(sources: list[str]) -> Iterator[str]:
    """Whatever may be the name of a file that the code reads."""
    code = [statement for source in sources for statement in statements(source)]
    nodes = [node for statement in code for node in ast.walk(statement)]
    used = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load)}
    # A name that only solutions use, or a file that the code writes, may hold the answers.
    idle = [
        statement
        for statement in code
        if isinstance(statement, ast.Assign)
        and isinstance(statement.value, ast.Constant)
        and used.isdisjoint(map(ast.unparse, statement.targets))
    ]
    writes = [
        node.args[0]
        for node in nodes
        if isinstance(node, ast.Call) and node.args and _WRITES.match(_call_without_owner(node))
    ]
    skipped = {node for part in (*idle, *writes) for node in ast.walk(part)}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            modules = [getattr(node, "module", None) or alias.name for alias in node.names]
            yield from (f"{module.replace('.', '/')}.py" for module in modules)
        elif node not in skipped and (name := _path(node)):
            yield name
    for magic in re.findall(r"(?m)^[ \t]*[%!].*", "\n".join(sources)):
        yield from _file_names(magic)


def _call_without_owner(call: ast.Call) -> str:
    return ast.unparse(call).removeprefix(ast.unparse(call.func).rpartition(".")[0] + ".")


def _path(node: ast.AST) -> str:
    """A piece of text, or pieces joined as in ``Path("data") / "costs.csv"`` or ``join("data", "costs.csv")``."""
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
        return "/".join(filter(None, map(_path, [node.left, node.right])))
    if isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("Path", "join")):
        return "/".join(filter(None, map(_path, node.args)))
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _file_names(text: str) -> list[str]:
    return re.findall(r"[\w./-]+\.\w+", re.sub("#.*", "", text))
