"""Whose a file is. Its contents decide; its name only tells who seems to have sent it."""

import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from fxbook.coursework.key import KeyRow
from fxbook.coursework.numerals import plain_number
from fxbook.coursework.work import CODE, SavedCell, cover, saved_cells, settings
from fxbook.files.disk import read_bytes
from fxbook.files.notebooks import MAX_NOTEBOOK_BYTES
from fxcore.errors import InputError

# The covers of 0.2.0 have no code, but the student's name, numbers and exercises serve as one.
_OLD_COVER = re.compile(r"(?s)\*\*Handout for .*?Marked exercises: [\w., ]+")
_MOST_WORDS = 8  # in a name or an ID

# Every value that a notebook gives each name, in order.
Values = dict[str, list[float | str]]


@dataclass(frozen=True)
class Issued:
    """A handout as it was given out."""

    code: str
    has_answer_cells: bool
    parameters: Values

    @classmethod
    def read(cls, student: KeyRow) -> "Issued":
        if not student.handout.is_file():
            raise InputError(str(student.handout), "is gone, and marking needs it; put it back")
        data = read_bytes(student.handout, MAX_NOTEBOOK_BYTES)
        cells = saved_cells(data)
        if not (cells and (codes := _codes(data, cells))):
            raise InputError(str(student.handout), "is no longer the handout that fxcore assign made")
        names = _values([cell for cell in cells if "parameters" in cell.tags])
        parameters = {name: values for name, values in _values(cells).items() if name in names}
        return cls(codes[0], bool(CODE.fullmatch(f"handout {codes[0]}")), parameters)

    def changes(self, cells: list[SavedCell]) -> list[str]:
        """The parameters that a student left changed, each with its new value."""
        now, changes = _values(cells), []
        for name, issued in self.parameters.items():
            values = now.get(name, [])
            new = [value for value in values if value not in issued]
            if issued[0] not in values:
                changes.append(
                    f"{name} is {_shown(values[0]) if values else 'gone'}, not {_shown(issued[0])}"
                )
            # Of two computed values, the second probably puts the first back.
            elif values[-1] in new and (len(new) == 1 or isinstance(values[-1], float)):
                changes.append(f"{name} is {_shown(values[-1])}, not {_shown(issued[0])}")
        return changes


class Match(NamedTuple):
    """The students whose handouts a file holds, its owner first; and others whom its name or cover points to."""

    holds: list[KeyRow]
    named: list[KeyRow]
    is_foreign: bool = False
    doubt: str = ""


class Matcher:
    def __init__(self, key: list[KeyRow]) -> None:
        self.issued = {student: Issued.read(student) for student in key}
        self._by_code = {issued.code: student for student, issued in self.issued.items()}
        self._by_spelling: dict[str, list[KeyRow]] = defaultdict(list)
        for student in key:
            for spelling in _spellings(student):
                self._by_spelling[spelling].append(student)

    def match(self, name: str, data: bytes, cells: list[SavedCell]) -> Match:
        codes, doubt = _codes(data, cells), ""
        holds = [self._by_code[code] for code in codes if code in self._by_code]
        if cells and not codes:
            now = _values(cells)
            holds = [
                student
                for student, issued in self.issued.items()
                if all(now.get(name, [])[:1] == values[:1] for name, values in issued.parameters.items())
            ]
            holds, doubt = (holds, "matched by its parameters alone") if len(holds) == 1 else ([], "")
        named = self._named([name, cover(cells)[0]], holds[:1])
        return Match(holds, named, bool(codes) and not holds, doubt)

    def _named(self, texts: list[str], owner: list[KeyRow]) -> list[KeyRow]:
        runs = [
            "".join(words[start : start + length])
            for words in map(_words, texts)
            for start in range(len(words))
            for length in range(1, _MOST_WORDS + 1)
        ]
        found = [run for run in dict.fromkeys(runs) if run in self._by_spelling]
        # "Ann Lee-Smith" does not name Ann Lee, and a name that two share is settled by an ID.
        groups = [self._by_spelling[run] for run in found if not any(run in other != run for other in found)]
        sure = {*owner, *(group[0] for group in groups if len(group) == 1)}
        named = (
            student for group in groups if len(group) == 1 or sure.isdisjoint(group) for student in group
        )
        return [student for student in dict.fromkeys(named) if student not in owner]


def _codes(data: bytes, cells: list[SavedCell]) -> list[str]:
    """In the file's order. A damaged notebook, or one exported as a web page, still shows its code."""
    text = "\n".join([*(cell.source for cell in cells), data.decode("latin-1")])
    old = _OLD_COVER.search(cover(cells)[1][:10_000])
    return list(dict.fromkeys(CODE.findall(text))) or (["".join(old[0].split())] if old else [])


def _spellings(student: KeyRow) -> set[str]:
    """As course systems put them in a file's name: "annlee", "leeann", an ID, or the handout's own name."""
    words = _words(student.name)
    names = {"".join(words[at:] + words[:at]) for at in range(len(words))}
    ids = {"".join(_words(text)) for text in (*student.ids.values(), student.handout.stem)}
    return names | {text for text in ids if len(text) > 2}  # shorter ones turn up by chance


def _words(text: str) -> list[str]:
    letters = "".join(c for c in unicodedata.normalize("NFKD", text[:1000]) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", letters.casefold())


def _values(cells: list[SavedCell]) -> Values:
    found: Values = {}
    for name, text, _ in (setting for cell in cells if cell.is_code for setting in settings(cell.source)):
        number = plain_number(text)
        found.setdefault(name, []).append(" ".join(text[:1000].split()) if number is None else number)
    return found


def _shown(value: float | str) -> str:
    return f"{value:.10g}" if isinstance(value, float) else value[:40]
