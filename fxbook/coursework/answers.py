"""What a student gave as an answer, and any reason to doubt that reading."""

import re
from itertools import dropwhile, takewhile
from typing import NamedTuple

from fxbook.coursework.numerals import plain_number, readings
from fxbook.coursework.work import EXERCISE, REPLY, WORKING, SavedCell, Setting, settings

_FRACTION = re.compile(r"[-+]?[\d.]+ ?/ ?[\d.]+")


class Given(NamedTuple):
    """An answer's text, the numbers that it may mean, and doubts that each complete "answer_4 …"."""

    text: str = ""
    numbers: tuple[float, ...] = ()
    doubts: tuple[str, ...] = ()

    def doubting(self, doubt: str, holds: object = True) -> "Given":
        return self._replace(doubts=(*self.doubts, doubt)) if holds else self


def given_answer(cells: list[SavedCell], number: str) -> Given:
    """The last value that is given to ``answer_<number>``, as written or else as its cell showed it."""
    name = f"answer_{number}"
    heading = re.compile(rf"# Your answer to Exercise (\w+\.)*[A-Z]?{number},")
    own = next((cell for cell in cells if name in cell.tags or heading.match(cell.source)), None)
    found = [
        (cell, setting)
        for cell in cells
        if (cell.is_code or cell is own) and name in cell.source
        for setting in settings(cell.source)
        if setting.name == name
    ]
    filled = [(cell, setting) for cell, setting in found if setting.text not in ("None", "")]
    if not filled:
        return _unnamed(cells, own, name)
    cell, setting = filled[-1]
    given = _value(cells, cell, setting)
    if len({setting.text for _, setting in filled}) > 1:
        return given.doubting(f"is set {len(filled)} times, and the last was marked")
    return given.doubting("is set outside its own cell", cell is not (own or found[-1][0]))


def _unnamed(cells: list[SavedCell], own: SavedCell | None, name: str) -> Given:
    """The answer cell's last line, if the student wrote a value there without its name."""
    lines = [line.partition("#")[0].strip() for line in own.source[-2000:].split("\n")] if own else []
    written = [line for line in lines if line and not re.fullmatch(rf"{name}( *= *(None)?)?", line)]
    if not (own and written):
        return Given().doubting("is not filled in")
    setting = Setting(name, written[-1], is_computed=bool(own.shown))
    return _value(cells, own, setting).doubting("is not set, so its cell's last line was marked")


def _value(cells: list[SavedCell], cell: SavedCell, setting: Setting) -> Given:
    shows = re.compile(rf"(?m)^(?:(?:print|display)\()?{setting.name}\)? *(?:#.*)?\Z")
    if not setting.is_computed or plain_number(setting.text) is not None or _FRACTION.fullmatch(setting.text):
        given = _from_text(setting.text)
        shown = plain_number(cell.shown) if shows.search(cell.source.rstrip()) else None
        differs = shown is not None and all(abs(shown - n) > 1e-6 * abs(n) for n in given.numbers)
        return given.doubting(
            f"was marked as written, but its cell shows {cell.shown}", differs and given.numbers
        )

    showing = next(
        (c for c in cells[cells.index(cell) :] if c.is_code and shows.search(c.source.rstrip())), None
    )
    shower = showing if showing and showing.shown else cell
    if cell.failed or not shower.shown:
        reason = "stopped at an error" if cell.failed else "has no saved output"
        return Given(setting.text).doubting(f"is not a written number, and its cell {reason}")
    latest_above = max((above.turn for above in cells[: cells.index(shower)]), default=0)
    return (
        _from_text(shower.shown.rpartition("\n")[2])
        .doubting("was read from an output that may show something else", shower is not showing)
        .doubting("was read from an output that may be stale", shower.turn < max(latest_above, 1))
    )


def _from_text(text: str) -> Given:
    numbers = readings(text)
    given = Given(text, tuple(numbers)).doubting("is not one number", not numbers)
    if numbers and plain_number(text) is None:
        return given.doubting(
            f"is written {text}, and was read as {' or '.join(f'{n:.10g}' for n in numbers)}"
        )
    return given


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
            return Given("\n".join(filter(None, texts)))
    return Given().doubting("is not filled in")
