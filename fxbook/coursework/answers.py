"""What a student gave as an answer, and any reason to doubt that reading."""

import math
import re
from itertools import dropwhile, takewhile
from typing import NamedTuple

from fxbook.coursework.numerals import plain_number, readings
from fxbook.coursework.work import EXERCISE, REPLY, WORKING, SavedCell, settings

# Such as True, "none" or 12 units. The cell's output, if it has one, must be left from an earlier answer.
_NOT_COMPUTED = re.compile(r"""True|False|["'].*|[-+]?\d[\w., ]*%?""")


class Given(NamedTuple):
    """An answer's text, the numbers that it may mean, and doubts that each complete "answer.4 …"."""

    text: str
    numbers: list[float]
    doubts: list[str]


def given_answer(cells: list[SavedCell], number: str) -> Given:
    """The last value that is given to ``answer_<number>``, as written or else as its cell showed it."""
    name = f"answer_{number}"
    heading = re.compile(rf"# Your answer to Exercise (\w+\.)*[A-Z]?{number},")
    blank = re.compile(rf"{name}( *= *(None)?)?")
    own = next((cell for cell in cells if name in cell.tags or heading.match(cell.source)), None)
    filled = [
        (cell, text)
        for cell in cells
        if cell.is_code or cell is own
        for target, text in settings(cell.source)
        if target == name and text not in ("None", "")
    ]
    if filled:
        cell, text = filled[-1]
        given = _value(cells, cell, name, text)
        if len({text for _, text in filled}) > 1:
            given.doubts.append(f"is set {len(filled)} times, and the last was marked")
        elif own and cell is not own:
            given.doubts.append("is set outside its own cell")
    elif own and (lines := [line for line in _lines(own) if not blank.fullmatch(line)]):
        given = _value(cells, own, name, lines[-1])
        given.doubts.append(f"is not given as {name} = …")
    else:
        given = Given("", [], ["is not filled in"])
    return given


def _lines(cell: SavedCell) -> list[str]:
    """Without comments or blank lines."""
    return [code for line in cell.source.split("\n") if (code := line.partition("#")[0].strip())]


def _value(cells: list[SavedCell], cell: SavedCell, name: str, written: str) -> Given:
    shows_answer = _lines(cell)[-1] in (name, f"print({name})", f"display({name})")
    output = cell.shown.rpartition("\n")[2]
    is_written = readings(written) or _NOT_COMPUTED.fullmatch(written)
    text = written if is_written or not output else output
    numbers, doubts = readings(text), []
    if not numbers:
        unsaved = "" if is_written or output else " and its cell shows no value"
        return Given(text, [], [f"is not a plain number{unsaved}, so check it by eye"])
    if plain_number(text) is None:
        doubts.append(f"is written {text}, and was read as {' or '.join(f'{n:.10g}' for n in numbers)}")
    if is_written:
        shown = plain_number(output) if shows_answer else None
        if shown is not None and not math.isclose(shown, numbers[0], rel_tol=1e-6):
            doubts.append(f"was marked as written, but its cell shows {output}")
    elif not shows_answer:
        doubts.append("was read from an output that may show something else")
    elif any(above.execution_count > cell.execution_count for above in cells[: cells.index(cell)]):
        doubts.append("was read from an output that may be stale")
    return Given(text, numbers, doubts)


def free_text(cells: list[SavedCell], number: str) -> Given:
    """In a handout of 0.2.0, what is written under an exercise: the reply if there is one, or else the working."""

    def exercise(cell: SavedCell) -> str:
        return found[2] if (found := EXERCISE.match(cell.source)) else ""

    onwards = list(dropwhile(lambda cell: exercise(cell) != number, cells))[1:]
    under = list(takewhile(lambda cell: not exercise(cell), onwards))
    reply = list(dropwhile(lambda cell: not REPLY.match(cell.source), under))
    for part in (reply, under):
        texts = [f"{REPLY.sub('', cell.source).removeprefix(WORKING)}\n{cell.shown}".strip() for cell in part]
        if any(texts):
            return Given("\n".join(filter(None, texts)), [], [])
    return Given("", [], ["is not filled in"])
