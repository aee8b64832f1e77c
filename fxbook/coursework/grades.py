"""Mark a class's submissions against its key, and note whatever the instructor should look at."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from fxbook.coursework.answers import Given, free_text, given_answer
from fxbook.coursework.key import KeyRow, read_key
from fxbook.coursework.matching import Issued, Match, Matcher
from fxbook.coursework.submissions import File, read_submissions
from fxbook.coursework.work import SavedCell, saved_cells
from fxbook.files.disk import check_new, write_new
from fxbook.files.spreadsheet import csv_bytes
from fxcore.errors import InputError

_LONGEST_CELL = 2000  # characters of an answer or a note


@dataclass
class Paper:
    """One notebook, marked. An exercise that must be marked by eye has no entry in ``marks``."""

    file: str = ""
    is_own: bool = True
    has_code: bool = True
    answers: dict[str, float | str] = field(default_factory=dict)
    marks: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@dataclass
class Pile:
    """All that a student handed in. Files that were never notebooks matter only if there is no paper."""

    papers: list[Paper] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    other_files: list[str] = field(default_factory=list)


def write_grades(folder: Path, submissions: Path, tolerance: float, out: Path) -> str:
    """Write the table of grades, and return a summary of it."""
    check_new(out, folder=False)
    if folder.resolve().is_relative_to(submissions.resolve()):
        raise InputError(str(submissions), "holds the class itself; name a folder of students' work alone")
    key = read_key(folder)
    files = read_submissions(submissions)
    matcher = Matcher(key)
    piles, strays = _sort_into_piles(files, matcher, tolerance)
    by_eye = {
        number
        for student, issued in matcher.issued.items()
        for number, value in student.answers.items()
        if isinstance(value, str) or not issued.has_answer_cells
    }
    rows = [_row(student, piles[student], by_eye, len(strays)) for student in key]
    write_new(out.parent, {out.name: csv_bytes(list(rows[0]), [row.values() for row in rows])})

    for stray in strays:
        warnings.warn(f"matched to no student: {stray}", stacklevel=2)
    found, noted = sum(bool(pile.papers) for pile in piles.values()), sum(bool(row["note"]) for row in rows)
    summary = f"Wrote {out}. Students: {len(rows):,}. Notebooks found: {found:,}. Notes to read: {noted:,}."
    return summary + ("\nMark by eye each answer that has its key beside it." if by_eye else "")


def judge(given: float, key: float, tolerance: float, largest: float) -> tuple[bool, bool]:
    """Whether an answer is right, and whether that is in doubt. ``largest`` is the size of the largest key."""
    if abs(given - key) <= tolerance * abs(key) * (1 + 1e-9):
        return True, False
    # Subtracting two equal profits leaves a few units in their last place. A student's own search leaves more.
    noise = max(1e-9, 1e-14 * largest)
    both_tiny = max(abs(given), abs(key)) <= 1000 * noise
    return both_tiny and abs(key) <= noise, both_tiny and abs(key) > noise


def _sort_into_piles(
    files: Iterable[File], matcher: Matcher, tolerance: float
) -> tuple[dict[KeyRow, Pile], list[str]]:
    """Each student's pile, and the files that are nobody's."""
    piles, strays = {student: Pile() for student in matcher.issued}, []
    side_files = {
        path.name for path in next(iter(piles)).handout.parent.rglob("*") if path.suffix != ".ipynb"
    }
    for file in files:
        cells = saved_cells(file.data)
        match = matcher.match(file.name, file.data, cells or [])
        students = match.holds[:1] or match.named
        if cells is None and not file.problem and not re.search(r"(?i)\.ipynb(\.txt|\.json)?$", file.name):
            for student in students:
                piles[student].other_files.append(file.name)
            is_receipt = file.name.endswith(".txt") and file.data[:20].lstrip(b"\xef\xbb\xbf").startswith(
                b"Name:"
            )
            if not (students or is_receipt or Path(file.name).name in side_files):
                strays.append(f"{file.name} is not a notebook")
        elif problem := _why_not_marked(file, cells, match):
            for student in students:
                piles[student].problems.append(problem)
            if not students:
                strays.append(problem)
        else:
            owner = students[0]
            paper = _mark(file.name, cells or [], owner, matcher.issued[owner], tolerance)
            _add_paper(piles, paper, match)
    return piles, strays


def _why_not_marked(file: File, cells: list[SavedCell] | None, match: Match) -> str:
    if cells is None:
        return f"unreadable: {file.name} {file.problem or 'is damaged, far too long, or not a notebook'}"
    if match.is_foreign:
        return f"not marked: {file.name} is a handout of another class, chapter or seed"
    if not match.holds and len(match.named) != 1:
        return f"not marked: nothing in {file.name} says whose it is"
    return ""


def _add_paper(piles: dict[KeyRow, Pile], paper: Paper, match: Match) -> None:
    owner, *lenders = match.holds or match.named
    if match.doubt or not match.holds:
        paper.has_code = False
        paper.notes.append(f"{paper.file} was {match.doubt or 'matched by its name alone'}")
    for lender in lenders:
        paper.notes.append(f"{paper.file} holds cells from the handout of {lender.name}")
    for sender in match.named if match.holds else []:
        paper.is_own = False
        remark = f"{paper.file} is the handout of {owner.name}, under the name of {sender.name}"
        piles[owner].notes.append(remark)
        piles[sender].notes.append(remark)
    piles[owner].papers.append(paper)


def _mark(file: str, cells: list[SavedCell], student: KeyRow, issued: Issued, tolerance: float) -> Paper:
    paper = Paper(file)
    largest = max((abs(key) for key in student.answers.values() if isinstance(key, float)), default=0)
    for number, key in student.answers.items():
        given = (given_answer if issued.has_answer_cells else free_text)(cells, number)
        answer: float | str = given.text
        if issued.has_answer_cells and isinstance(key, float):
            answer, paper.marks[number], given = _best_reading(given, key, tolerance, largest)
        paper.answers[number] = answer
        paper.notes += [f"answer.{number} {doubt}" for doubt in given.doubts]
    if changes := issued.changes(cells):
        paper.notes.append(f"parameters left changed: {', '.join(changes)}")
    return paper


def _best_reading(
    given: Given, key: float, tolerance: float, largest: float
) -> tuple[float | str, int, Given]:
    if not given.numbers:
        return given.text, 0, given
    number = max(given.numbers, key=lambda number: judge(number, key, tolerance, largest))
    is_right, in_doubt = judge(number, key, tolerance, largest)
    return (
        number,
        int(is_right),
        given.doubting(f"is wrong only if the key, {key:.3g}, is not zero", in_doubt),
    )


def _row(student: KeyRow, pile: Pile, by_eye: set[str], strays: int) -> dict[str, object]:
    paper, notes = _chosen(pile, strays)
    row: dict[str, object] = {"student": student.name, **student.ids}
    for number, key in student.answers.items():
        row[f"answer.{number}"] = _cell(paper.answers.get(number, ""))
        if number in by_eye:
            row[f"key.{number}"] = _cell(key)
        row[f"mark.{number}"] = paper.marks.get(number, "" if number in by_eye else 0)
    return row | {"total": "" if by_eye else sum(paper.marks.values()), "note": _cell("; ".join(notes))}


def _chosen(pile: Pile, strays: int) -> tuple[Paper, list[str]]:
    """The paper that counts, and the student's notes."""
    if not pile.papers:
        problems = pile.problems + [f"unreadable: {name} is not a notebook" for name in pile.other_files]
        missing = "missing, unless it is a file matched to no student" if strays else "missing"
        return Paper(), (problems or [missing]) + pile.notes

    def rank(paper: Paper) -> tuple[object, ...]:
        filled = sum(answer != "" for answer in paper.answers.values())
        # Course systems number or date each new attempt, so "-10" must follow "-9".
        order = re.sub(r"\d+", lambda digits: digits[0].zfill(20), paper.file.rpartition(".")[0])
        return paper.is_own, bool(filled), paper.has_code, filled, order

    *others, paper = sorted(pile.papers, key=rank)
    notes = pile.problems + pile.notes + paper.notes
    if others:
        times = "twice" if len(others) == 1 else f"{len(pile.papers)} times"
        rest = ", ".join(f"{other.file} {_compared(other, paper)}" for other in others)
        notes.insert(0, f"handed in {times}: {paper.file} was used, and {rest}")
    return paper, notes


def _compared(other: Paper, chosen: Paper) -> str:
    if other.answers == chosen.answers:
        return "has the same answers"
    return f"would score {sum(other.marks.values())}" if other.marks else "has other answers"


def _cell(value: float | str) -> float | str:
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    text = "".join(c if c.isprintable() or c == "\n" else " " for c in value[:_LONGEST_CELL])
    return text + "…" if len(value) > _LONGEST_CELL else text
