"""Which columns of a roster hold the names, and which the IDs."""

import re
from collections.abc import Sequence

from fxbook.coursework.roster import words
from fxbook.coursework.roster.table import Table, column_called
from fxbook.coursework.roster.words import mostly, plain, tidy
from fxbook.ratefiles.sheet import filled
from fxcore.errors import InputError


def name_columns(table: Table, chosen: Sequence[str]) -> list[int]:
    """The columns that make up a name, in the order in which they are joined."""
    if chosen:
        return [column_called(table, "--name", heading) for heading in chosen]
    if table.top < 0:
        return [next(at for row in table.sheet.rows for at, text in enumerate(row) if tidy(text))]
    if table.called("identifier") and (table.called("github_username") or table.called("github_id")):
        return table.called("identifier")[:1]  # its "name" is whatever the student typed into a profile
    return _guess_names(table)


def id_columns(table: Table, chosen: Sequence[str], names: list[int]) -> list[int]:
    """The ``chosen`` columns, and then any others whose heading or contents show an ID or an email address."""
    if chosen and table.top < 0:
        raise InputError("--id", "needs a roster with headings, and this is a list of names")
    numbers = [at for at in table.headed(words.WHOLE_NAME) if mostly(r"^\S*\d\S*$", table.values(at))]
    emails = [
        at
        for at, heading in enumerate(table.header)
        if heading
        and not words.NOT_THE_STUDENTS.search(plain(heading))
        and mostly(words.EMAIL, table.values(at))
    ]
    found = sorted({*table.headed(words.ID), *numbers, *emails} - set(names))
    return list(dict.fromkeys([*(column_called(table, "--id", heading) for heading in chosen), *found]))


def _guess_names(table: Table) -> list[int]:
    """One column of whole names, unless the columns of first and last names show that it holds no such thing."""
    firsts, lasts = _parts(table, words.FIRST_NAME), _parts(table, words.LAST_NAME)
    whole = _whole_name(table)
    if whole is not None:
        is_rivalled = (firsts or lasts) if whole in table.headed(words.BARE_NAME) else (firsts and lasts)
        if not is_rivalled or any(_includes(table, whole, part) for part in firsts + lasts):
            return [whole]
        firsts, lasts = firsts or [whole], lasts or [whole]
    if not any(map(filled, table.sheet.rows[table.top + 1 :])):
        raise InputError("", "has headings but no students")
    if len(firsts) != 1 or len(lasts) != 1:
        raise table.refusal("cannot tell which columns hold the names")
    return firsts + lasts


def _parts(table: Table, kind: re.Pattern[str]) -> list[int]:
    """A column headed "First" may hold marks, or nothing."""
    return [at for at in table.headed(kind) if mostly(r"[^\W\d]", table.values(at))]


def _whole_name(table: Table) -> int | None:
    """The likeliest column of whole names. One headed "Student" may hold numbers instead."""
    headings = [heading.casefold() for heading in table.header]

    def rank(at: int) -> tuple[bool, int]:
        return mostly(r"\d", table.values(at)), words.preference(headings[at])

    best = min(table.headed(words.BARE_NAME, words.WHOLE_NAME), key=rank, default=None)
    if best is not None and headings.count(headings[best]) > 1:
        raise table.refusal(f"two columns are headed '{headings[best]}', so rename one")
    return best


def _includes(table: Table, whole: int, part: int) -> bool:
    """Whether at least half of the names in one column have the words of another column, and more."""
    pairs = zip(table.values(whole), table.values(part), strict=True)
    within = [_words(piece) < _words(name) for name, piece in pairs if piece]
    return 2 * sum(within) >= len(within)


def _words(name: str) -> set[str]:
    """Chinese, Japanese and Korean names have no spaces, so each of their characters counts as a word."""
    return set(re.findall(r"[\u3040-\ud7ff]|[^\s\u3040-\ud7ff]+", plain(name)))
