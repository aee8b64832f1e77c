import subprocess
import sys
from hashlib import sha256

from bs4 import BeautifulSoup

from fxbook.reports.frame import Frame


def test_the_frame_shows_names_as_text_and_the_digest_of_the_file(tmp_path):
    (tmp_path / "firm").write_bytes(b"cost: 80")
    name, command = "<b>R&D</b> {{ 1 }}.yaml", "fxcore report '<i>' --out a.html"
    document = BeautifulSoup(Frame(name, command, tmp_path / "firm").render("frame.html.j2"), "html.parser")
    assert (document.title.string, document.h1.string, document.pre.string) == (name, name, command)
    assert sha256(b"cost: 80").hexdigest()[:12] in document.footer.get_text()


def test_a_report_can_be_made_without_the_libraries_for_notebooks():
    code = """
import sys, fxbook.reports.report
from fxbook.reports.frame import Frame
Frame("firm", "", for_paper=True).render("frame.html.j2")
print({"bs4", "IPython", "matplotlib", "nbconvert", "nbformat", "papermill"} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "set()"
