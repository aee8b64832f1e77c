"""The words by which a roster's headings and rows are known. Each pattern is for text as ``plain`` gives it."""

import re
import unicodedata

from fxbook.ratefiles.sheet import filled

EMAIL = r"[^@\s]+@[^@\s]+\.\w+"
_LONGEST = 200  # how much of a cell is searched


def tidy(text: str) -> str:
    """Without spare spaces, or the invisible marks that pasting leaves."""
    return " ".join(re.sub("[\u200b\u200e\u200f\ufeff]", "", text).split())


def mostly(pattern: str, values: list[str]) -> bool:
    """Whether the pattern is found in more than half of the values that are not blank."""
    found = [bool(re.search(pattern, value[:_LONGEST])) for value in filled(values)]
    return 2 * sum(found) > len(found)


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: "Prénom:" is "prenom", and "UserID" is "user id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:_LONGEST])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", letters).casefold()))


def preference(heading: str) -> int:
    """Which of several headings for whole names is used: the one with the lowest number."""
    usual = ("name", "names", "full name", "student name", "student", "students", heading.casefold())
    return usual.index(heading.casefold())


def _any_of(phrases: str) -> str:
    """A pattern for one of these phrases. The spaces within a phrase may be left out."""
    return "(?:" + "|".join(phrase.strip().replace(" ", " ?") for phrase in phrases.split(",")) + ")"


def _heading(phrases: str) -> re.Pattern[str]:
    """One of these phrases, with words round it that change nothing, as in "Student's legal surname(s)"."""
    filler = rf"(?:{_STUDENT}|legal|official|s|of|the|de|del|do|des|l)"
    return re.compile(rf"(?:{filler} |student){{0,3}}{_any_of(phrases)}(?: {filler}){{0,3}}")


def _word(phrases: str) -> re.Pattern[str]:
    return re.compile(rf"\b{_any_of(phrases)}\b")


_STUDENT = _any_of(
    "students?, learners?, pupils?, participants?, members?, attendees?, candidates?, etudiante?s?, eleves?,"
    "estudiantes?, estudantes?, alumn[oa]s?, alun[oa]s?, student(?:e|i|en|in), studierender?, schuler,"
    "teilnehmer(?: in|in)?, студенты?, 学生, 學生, 학생"
)

# Headings, to be matched in full. A bare "name" is half of the name if the other half has a column.
BARE_NAME = _heading("names?, noms?, nombres?, nomes?, naam, namn, navn")
WHOLE_NAME = _heading(
    f"{_STUDENT}, full names?, display name, sortable name, roster identifier, (?:name )?last first,"
    "last name first name, first (?:name )?(?:and )?last name, name (?:and )?surname, nom complet,"
    "nom (?:et )?prenom, nombre completo, nombre y apellidos?, apellidos? (?:y )?nombres?, nome completo,"
    "cognome (?:e )?nome, nome (?:e )?cognome, vollstandiger name, name vorname, imie i nazwisko, ad[ıi]? soyad[ıi]?,"
    "фио, 姓名, 氏名, 名前, 성명, 이름"
)
FIRST_NAME = _heading(
    "first, f name, first names?, given, given names?, forenames?, vornamen?, prenoms?, primeiro nome, voornaam,"
    "fornamn, fornavn, etunimi, imie, jmeno, adı?, имя, 名"
)
LAST_NAME = _heading(
    "last, l name, last names?, surnames?, family, family names?, nachname, familienname, nom de famille, cognome,"
    r"(?:primer |segundo )?apellidos?(?: \w+)?, sobrenome, apelido, achternaam, efternamn, etternavn, efternavn,"
    "sukunimi, nazwisko, prijmeni, soyad[ıi]?, фамилия, 姓, 성"
)
ROLE = _heading(
    "(?:course |user )?roles?(?: name)?, rollen?, rol, ruolo, papel, (?:user|enroll?ment) type, роль"
)

# An ID's heading has one word that makes it so, and none that gives it to something else, as in "Course ID".
NOT_THE_STUDENTS = _word(
    r"course, class, section, group, team, term, program\w*, assignment, submission, quiz, grade, score, points,"
    r"last, date, role, advis[eo]r, instructor, teacher, parent, guardian, \d\d+"
)
_ID_WORD = _word(
    rf"id, [sep]id, \w?\w?uid, (?:net|empl|user|login|student)id, identifi\w+, e mail\w*, mail, courriel, correo,"
    rf"user name, login, matri[ck]\w*, {_STUDENT} (?:number|num|no|nr|nummer|code), (?:roll|reg\w*) (?:number|no),"
    r"n(?:umero|o)? (?:d |de )?(?:etudiant|identifica\w+), benutzername, anmeldename, dni,"
    "nr albumu, 学号, 學號, 学籍番号, 학번"
)
ID = re.compile(f"(?!.*{NOT_THE_STUDENTS.pattern}).*{_ID_WORD.pattern}.*")

# Words to be searched for in a role.
STUDENT_ROLE = re.compile(rf"\b(?:{_STUDENT}|access)\b(?! (?:view|assistant))")
STAFF_ROLE = _word(
    r"teach\w+, instruct\w+, prof\w*, lecturer, faculty, staff, tutor\w*, ta, assistant, grader, marker, reader,"
    r"observer, designer, builder, manager, owner, organi[sz]er, admin\w*, student view, dozent\w*, trainer\w*,"
    r"maintain, lehr\w+, enseignante?, docente?, преподаватель, 教师"
)

# Rows that are no student, to be matched in full.
LABEL = re.compile(
    _any_of(
        r"points?(?: possible)?, max\w* (?:points|score), out of, (?:due )?date, (?:class |overall )?average,"
        r"class mean, median, (?:grand )?totals?(?: students| enrolled)?, count, number of students, \d+ students,"
        "(?:printed|generated|exported) (?:on|at|by).*, end of (?:report|list), (?:mogliche )?punkte, datum, summe,"
        "puntos(?: posibles)?, fecha, points possibles, moyenne, punti(?: possibili)?, pontos(?: possiveis)?"
    )
    + r"(?: \d+)*(?: students)?"
)
TEST_STUDENT = re.compile(
    rf"(?:test|demo|prueba) ?{_STUDENT}(?: de)?|{_STUDENT} (?:de )?(?:test|demo|prueba)"
)

# To be searched for in a line that may be a title or a name.
TITLE = _word(
    rf"\w*\d\w*, {_STUDENT}, names?, class, course, section, group, roster, \w*liste?, lista, fall, autumn, spring,"
    r"term, semester, school, college, mba, supply, finance, risk, \w{5}\w*(?:ment|tions?|ics|ing|ity), business"
)
# To be searched for in a list's first line. No name has one of these.
OTHER_HEADING = _word(
    "id, identifier, e mails?, login, roster, class list, vorname, nachname,"
    "(?:sur|user|nick|first|last|given|family|preferred|legal) names?"
)
