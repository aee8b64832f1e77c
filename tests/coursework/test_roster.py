import re

import pytest

import fxcore as fx
from fxbook.coursework.draws import Range, file_name
from fxbook.coursework.roster import read_roster

CLASS = ["Zoë Müller", "Doe, Jane", 'Al "Bo" Cy']


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "roster").write_bytes(text.encode(encoding))
        return [student.name for student in read_roster(tmp_path / "roster").students]

    return read


@pytest.mark.filterwarnings("ignore:the roster's heading")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'Zoë Müller\nDoe, Jane\nAl "Bo" Cy',
        ' Zoë\u00a0 Müller ,,\r\n,,\r\n"Doe, Jane",,\r\n"Al ""Bo"" Cy",,\r\n',
        'name\rZoë Müller\rDoe, Jane\rAl "Bo" Cy\r',
        'id,Name,email\n1,Zoë Müller,a\n2,"Doe, Jane",b\n,,\n3,"Al ""Bo"" Cy"\n',
        'sep=;\nStudents\n\nstudent; NAME \n1;Zoë Müller\n2;Doe, Jane\n3;Al "Bo" Cy\n',
        'Student name\tid\nZoë Müller\t1\nDoe, Jane\t2\nStudent name\tid\nAl "Bo" Cy\t3\n',
    ],
)
def test_however_it_was_saved(read, text, encoding):
    assert read(text, encoding) == CLASS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\n\n", "from 1 to 2,000 students, not 0"),
        ("\n".join(f"A {n}" for n in range(2001)), "not 2,001"),
        ("Zoë\nAl\nZoe\u0308 ", "line 3: Zoë is on line 1 too"),
        ("first name, last name\nAl, Bo\n", "no column headed 'name'"),
        ("1,Al\n2,Bo\n", "no column headed 'name'"),
        ("name,id\nDoe, Jane,1\n", "line 2: has more cells than the header"),
        ("name,id\nAl,1\n,2\n", "line 3: has no name"),
        ('name,id\n"Al,1\nBo,2\n', "never closed"),
        ("name,Name\nAl,Bo\n", "two columns"),
        ("Al\x1b[2J", "printable"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(fx.InputError, match=message):
        read(text)


def test_nothing_is_skipped_or_garbled_in_silence(read):
    with pytest.warns(UserWarning, match="heading is on line 2; what is above it was skipped"):
        assert read("Al\nStudent\nBo") == ["Bo"]
    with pytest.raises(fx.InputError, match="mixes UTF-8"):
        read("Zoë\nJosÃ©", "cp1252")


def test_file_names_are_distinct_and_safe_on_every_system():
    names = [
        "Ana",
        "ANA",
        "Aná",
        "a/n\\a",
        "../..",
        "CON",
        "nul.txt",
        "=1+1",
        "-rf",
        "李雷",
        "😀",
        "𠀀" * 200,
    ]
    files = [file_name(name) for name in names]
    assert len({name.casefold() for name in files}) == len(names)
    assert all(re.fullmatch(r"\w[\w-]*-\w{8}\.ipynb", name) and len(name.encode()) < 200 for name in files)


@pytest.mark.parametrize(
    ("text", "default", "pattern"),
    [
        ("4:12", 8, r"\d+"),
        ("50.0:70.0", 60, r"\d\d\.\d"),
        ("0.2:0.5", 0.35, r"0\.\d{1,3}"),
        ("-1:1", 0.3, r"-?[01]\.\d\d?"),
        ("100001:899999", 60, r"\d{3}000"),
    ],
)
def test_values_are_short_and_fill_their_range(text, default, pattern):
    low, high = map(float, text.split(":"))
    values = [Range.read("x", text, default).draw(f"student {n}", 0) for n in range(300)]
    assert all(re.fullmatch(pattern, repr(value)) for value in values)
    assert low <= min(values) < low + (high - low) / 20 and high - (high - low) / 20 < max(values) <= high


def test_a_draw_is_the_same_in_every_version():
    assert [Range.read("t2", "110:150", 130).draw("José Ñu", seed) for seed in (0, 1)] == [113, 117]
    assert file_name("José Ñu") == "jose-nu-ce03160b.ipynb"
