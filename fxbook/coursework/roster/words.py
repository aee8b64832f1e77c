"""The words by which a roster's headings and rows are known. Each pattern is for text as ``plain`` gives it."""

import re
import unicodedata


def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: "Prénom:" is "prenom", and "UserID" is "user id"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", letters).casefold()))


def has(pattern: str, text: str) -> bool:
    return bool(re.search(pattern, plain(text)))


def kind_of(heading: str) -> str:
    """The first of the ``_KINDS`` that fits. A remark in brackets is ignored, unless it has a number."""
    text = plain(re.sub(r"\([^()\d]*\)", "", heading))
    text = re.sub(r"^student(?=\w{4})", "student ", text)  # a database may say STUDENTNAME
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, text)), "")


def _any_of(phrases: str) -> str:
    """One of these phrases, as whole words. The spaces within a phrase may be left out."""
    return r"\b(?:" + "|".join(phrase.strip().replace(" ", " ?") for phrase in phrases.split(",")) + r")\b"


def _heading(phrases: str) -> str:
    """One of these phrases, alone or with words that change nothing, as in "Student's legal surname(s)"."""
    filler = rf"(?:{_STUDENT}|legal|official|s|of|the|de|del|do|des|l)"
    return rf"^(?:{filler} )*{_any_of(phrases)}(?: {filler})*$"


_STUDENT = _any_of(
    "students?, learners?, pupils?, participants?, members?, attendees?, candidates?, etudiante?s?, eleves?,"
    "estudiantes?, estudantes?, alumn[oa]s?, alun[oa]s?, student(?:e|i|en|in), studierender?, schuler,"
    "teilnehmer(?: in|in)?, студенты?, 学生, 學生, 학생"
).replace(r"\b", "")
_KINDS = {
    "name": _heading("names?, noms?, nombres?, nomes?, naam, namn, navn"),
    "full name": _heading(
        f"{_STUDENT}, full names?, display name, sortable name, roster identifier, (?:name )?last first,"
        "last name first name, first (?:name )?(?:and )?last name, name (?:and )?surname, nom complet,"
        "nom (?:et )?prenom, nombre completo, nombre y apellidos?, apellidos? (?:y )?nombres?, nome completo,"
        "cognome (?:e )?nome, nome (?:e )?cognome, vollstandiger name, name vorname, imie i nazwisko,"
        "ad[ıi]? soyad[ıi]?, фио, 姓名, 氏名, 名前, 성명, 이름"
    ),
    "first name": _heading(
        "first, f name, first names?, given, given names?, forenames?, vornamen?, prenoms?, primeiro nome,"
        "voornaam, fornamn, fornavn, etunimi, imie, jmeno, adı?, имя, 名"
    ),
    "last name": _heading(
        "last, l name, last names?, surnames?, family, family names?, nachname, familienname, nom de famille,"
        r"cognome, (?:primer |segundo )?apellidos?(?: \w+)?, sobrenome, apelido, achternaam, efternamn,"
        "etternavn, efternavn, sukunimi, nazwisko, prijmeni, soyad[ıi]?, фамилия, 姓, 성"
    ),
    "role": _heading(
        "(?:course |user )?roles?(?: name)?, rollen?, rol, ruolo, papel, (?:user|enroll?ment) type, роль"
    ),
    "not the student's": _any_of(  # such as "Course ID" or "Advisor email"
        r"course, class, section, group, team, term, program\w*, assignment, submission, quiz, grade, score,"
        r"points, last, date, role, advis[eo]r, instructor, teacher, parent, guardian, \d\d+"
    ),
    "id": _any_of(
        r"id, [sep]id, \w?\w?uid, (?:net|empl|user|login|student)id, identifi\w+, e mail\w*, mail, courriel,"
        rf"correo, user name, login, matri[ck]\w*, {_STUDENT} (?:number|num|no|nr|nummer|code), benutzername,"
        r"(?:roll|reg\w*) (?:number|no), n(?:umero|o)? (?:d |de )?(?:etudiant|identifica\w+), anmeldename, dni,"
        "nr albumu, 学号, 學號, 学籍番号, 학번"
    ),
}

STUDENT_ROLE = rf"\b(?:{_STUDENT}|access)\b(?! (?:view|assistant))"
STAFF_ROLE = _any_of(
    r"teach\w+, instruct\w+, prof\w*, lecturer, faculty, staff, tutor\w*, ta, assistant, grader, marker, reader,"
    r"observer, designer, builder, manager, owner, organi[sz]er, admin\w*, student view, dozent\w*, trainer\w*,"
    r"maintain, lehr\w+, enseignante?, docente?, преподаватель, 教师"
)
# What a row that is no student has in place of a name.
_LABELS = _any_of(
    r"points?(?: possibles?)?, max\w* (?:points|score), out of, (?:due )?date, (?:class |overall )?average,"
    r"class mean, median, (?:grand )?totals?(?: students| enrolled)?, count, number of students, \d+ students,"
    "(?:printed|generated|exported) (?:on|at|by).*, end of (?:report|list), (?:mogliche )?punkte, datum, summe,"
    "puntos(?: posibles)?, fecha, moyenne, punti(?: possibili)?, pontos(?: possiveis)?"
)
LABEL = rf"^{_LABELS}(?: \d+)*(?: students)?$"
TEST_STUDENT = rf"^(?:(?:test|demo|prueba) ?{_STUDENT}(?: de)?|{_STUDENT} (?:de )?(?:test|demo|prueba))$"
SURNAME = _any_of("schuler, member")  # headings that are surnames too
# A title is likely to have one of these words. A heading may have one of the next, and no person's name has.
TITLE = _any_of(
    rf"\w*\d\w*, {_STUDENT}, names?, class, course, section, group, roster, \w*liste?, lista, fall, autumn, spring,"
    r"term, semester, school, college, mba, supply, finance, risk, \w{5}\w*(?:ment|tions?|ics|ing|ity), business"
)
HEADING = _any_of(
    "id, identifier, e mails?, login, roster, class list, vorname, nachname, name$,"
    "(?:sur|user|nick|first|last|given|family|preferred|legal) names?"
)
