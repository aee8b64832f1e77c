"""A student's inputs, questions, working and answers, without the chapter around them. Nothing is run."""

import re
import warnings
from pathlib import Path

from fxbook.coursework.work import EXERCISE, REPLY, WORKING, SavedCell, cover, saved_cells, seal, settings
from fxbook.files.disk import read_bytes
from fxbook.files.notebooks import MAX_NOTEBOOK_BYTES, Cell, Notebook, new_cell, new_notebook
from fxcore.errors import InputError

_INTRODUCTION = "These are the notebook's cells and outputs as they were saved. Nothing was run again."


def students_work(path: Path) -> Notebook:
    """The cells that are questions, or that the student wrote or edited, with their saved outputs."""
    if not (cells := saved_cells(read_bytes(path, MAX_NOTEBOOK_BYTES))):
        raise InputError(str(path), "is not a Jupyter notebook that can be read")
    questions = [cell for cell in cells if EXERCISE.match(cell.source)]
    if not questions:
        raise InputError(str(path), "has no exercises; --answers is for a handout of fxcore assign")
    untouched = {cell for cell in cells if str(cell.raw.get("id")).endswith(seal(cell.source))}
    # Without the handout's cell IDs, all that comes before the first question is taken to be the chapter.
    rest = cells if untouched else cells[cells.index(questions[0]) :]
    name, cover_text = cover(cells)
    inputs = _inputs(cells, cover_text)
    work = [
        cell
        for cell in rest
        if cell in questions
        or cell.source.startswith("# Your answer to")
        or not (cell in untouched or cell in inputs or cell.source == cover_text or _is_blank(cell))
    ]
    if any(
        cell.is_code and cell not in untouched and not (cell.execution_count or cell.shown) for cell in work
    ):
        warnings.warn(
            f"some cells of {path} were not run before it was saved, so show no output", stacklevel=2
        )
    shown_name = re.sub(r"[^\w ]", lambda letter: f"&#{ord(letter[0])};", name)
    return new_notebook(
        [
            new_cell("markdown", f"# Answers{f' of {shown_name}' if name else ''}\n\n{_INTRODUCTION}"),
            new_cell("markdown", "## Inputs" if inputs else "The cell of parameters was not found."),
            *(new_cell("code", cell.source) for cell in inputs),
            new_cell("markdown", "## Questions and answers"),
            *(_shown(cell, is_question=cell in questions) for cell in work),
        ]
    )


def _inputs(cells: list[SavedCell], cover_text: str) -> list[SavedCell]:
    """The cells of parameters. If their tags are gone, the first cell that sets a name on the cover."""
    names = set(re.findall(r"`(\w+)` =", cover_text))
    setting = (c for c in cells if c.is_code and names & dict(settings(c.source)).keys())
    return [cell for cell in cells if "parameters" in cell.tags] or list(setting)[:1]


def _is_blank(cell: SavedCell) -> bool:
    return not REPLY.sub("", cell.source).removeprefix(WORKING).strip()


def _shown(cell: SavedCell, *, is_question: bool) -> Cell:
    """With no tag that would hide the student's code, and with every field that an editor may have dropped."""
    if cell.is_code:
        usual = {"output_type": "", "ename": "", "evalue": "", "metadata": {}}
        return new_cell("code", cell.source) | {
            "outputs": [usual | part for part in cell.raw.get("outputs") or []]
        }
    tags = ["exercise"] if is_question else []
    return new_cell("markdown", cell.source, *tags) | {"attachments": cell.raw.get("attachments") or {}}
