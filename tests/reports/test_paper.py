"""Nothing that is too wide for the page is lost from a PDF, or printed too small to read."""

import io
import os
import re

import pandas as pd
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright
from pypdf import PdfReader

from fxbook.files.notebooks import new_cell, new_notebook
from fxbook.reports import printer
from fxbook.reports.frame import Frame
from fxbook.reports.page import page
from fxbook.site.browser import NoBrowser, Printer

pytestmark = pytest.mark.slow

SUM = " + ".join(f"p_{{{at}}} q_{{{at}}}" for at in range(1, 26))
MATRIX = r" \\ ".join(" & ".join(str(100 * row + column) for column in range(30)) for row in (1, 2))
EQUATIONS = [
    f"$${SUM} = Z$$",
    f"In a line, ${SUM} = Y$, and after it.",
    rf"$${SUM} = Z \tag{{17}}$$",
    rf"$${SUM[: SUM.index(' + p_{12}')]} = Z \tag{{18}}$$",
    rf"\begin{{align}} A &= {SUM} \tag{{19}} \\ B &= \max\left({SUM}\right) \\ C &= 1 \tag{{20}} \end{{align}}",
    rf"$$\begin{{aligned}} A &= {SUM} \\ &= {SUM} \end{{aligned}} \tag{{21}}$$",
    rf"$$M = \begin{{pmatrix}} {MATRIX} \end{{pmatrix}}$$",
    rf"$$R = \frac{{{SUM[: SUM.index(' + p_{18}')]}}}{{2}} + 1$$",
    rf"$$x = \text{{{'a sentence that goes on and on ' * 7}}}$$",
    f"> > $${SUM} = Q$$",
    f"| Name | Formula |\n|-|-|\n| sum | ${SUM}$ |",
]
# For each equation: how many letters it has, how many of them show whole, and the least scale of those.
LETTERS_SHOWN = """() => [...document.querySelectorAll("mjx-container")].map(equation => {
    const scales = new Map(), copies = [...equation.querySelectorAll("svg:not(svg svg)")];
    for (const copy of copies) {
        const frame = copy.parentElement.getBoundingClientRect(), isClipped = copy.parentElement != equation;
        copy.querySelectorAll("use").forEach((letter, at) => {
            const box = letter.getBoundingClientRect(), slack = 1;
            const inFrame = box.left > frame.left - slack && box.right < frame.right + slack
                && box.top > frame.top - slack && box.bottom < frame.bottom + slack;
            if ((inFrame || !isClipped) && box.left >= 0 && box.right <= innerWidth + slack)
                scales.set(at, copy.currentCSSZoom);
        });
    }
    return [copies[0].querySelectorAll("use").length, scales.size, Math.min(...scales.values())];
})"""


def words(prefix, count):
    return [f"{prefix}{at:03d}x" for at in range(count)]


def markdown_table(prefix, columns):
    rows = [["row", *words(f"{prefix}h", columns)], ["-"] * (columns + 1), ["name", *words(prefix, columns)]]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def output(kind, data):
    shown = {"output_type": "display_data", "data": {kind: data}, "metadata": {}}
    return new_cell("code", "") | {"outputs": [shown]}


def wide_cells():
    frame = pd.DataFrame(
        [words("pa", 36), words("pb", 36)], index=["first", "second"], columns=words("ph", 36)
    )
    grouped = pd.DataFrame(
        [words("ga", 24), words("gb", 24)],
        index=pd.MultiIndex.from_product([["plant"], ["north", "south"]]),
        columns=pd.MultiIndex.from_product([words("gg", 3), words("gh", 8)]),
    )
    long_cells = ["".join(words("lc", 40)), " ".join(words("lp", 20)), f"`{''.join(words('lk', 20))}`"]
    texts = [
        markdown_table("ma", 30),
        markdown_table("mb", 9),
        f"| a | b | c |\n|-|-|-|\n| {' | '.join(long_cells)} |",
        f"<details><summary>More</summary>\n\n{markdown_table('de', 20)}\n\n</details>",
        "> " + markdown_table("qu", 20).replace("\n", "\n> "),
        f"```\n{''.join(words('fe', 40))}\n```\n\n{''.join(words('pr', 40))}",
        '![wide](wide.png) <img src="tall.png">',
        *EQUATIONS,
    ]
    printed = {"output_type": "stream", "name": "stdout", "text": "".join(words("ou", 40))}
    scrolling = "overflow: auto; height: 2em; width: 1500px; white-space: pre"
    return [
        *(new_cell("markdown", text) for text in texts),
        new_cell("code", f"x = '{''.join(words('co', 40))}'") | {"outputs": [printed]},
        output("text/html", frame.to_html()),
        output("text/html", grouped.to_html()),
        output("text/html", f'<div style="{scrolling}">{" ".join(words("sc", 80))}</div>'),
        output("text/latex", f"$$\n\n{SUM}\n$$"),
    ]


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """The PDF of a notebook full of wide things, and the page from which it was printed."""
    folder = tmp_path_factory.mktemp("paper")
    Image.new("RGB", (3000, 100), "teal").save(folder / "wide.png")
    Image.new("RGB", (100, 3000), "teal").save(folder / "tall.png")
    notebook = new_notebook(wide_cells())
    html = page(notebook, folder, Frame("wide", ""))
    with sync_playwright() as playwright:
        try:
            started = Printer(playwright.chromium)
        except NoBrowser as error:
            (pytest.fail if os.environ.get("FXCORE_REQUIRE_BROWSER") else pytest.skip)(str(error))
        pdf = started.print(html, folder / "wide.pdf", lambda *given: printer._print(html, *given))
        (folder / "wide.pdf").write_bytes(pdf)
        yield PdfReader(io.BytesIO(pdf)), started.browser.contexts[0].pages[0]


def test_every_word_is_on_the_paper(printed):
    pdf, shown = printed
    wanted = set(re.findall(r"[a-z]{2}h?\d{3}x", str(wide_cells())))
    # A page's number may come between the two halves of a word that was wrapped.
    text = "".join(
        "".join(sheet.extract_text().split()).removeprefix(str(at)) for at, sheet in enumerate(pdf.pages, 1)
    )
    assert len(wanted) > 600 and not [word for word in wanted if word not in text]
    assert shown.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_split_tables_are_legible_and_keep_values_under_their_names(printed):
    _, shown = printed
    assert (
        shown.evaluate("Math.min(...[...document.querySelectorAll('table')].map(t => t.currentCSSZoom))")
        > 0.8
    )
    blocks = [table for table in shown.locator("table").all_inner_texts() if re.search(r"pa\d{3}x", table)]
    assert len(blocks) > 2
    for block in blocks:
        head, first, second = (line.split() for line in block.strip().splitlines())
        assert first == ["first", *(name.replace("ph", "pa") for name in head)]
        assert second == ["second", *(name.replace("ph", "pb") for name in head)]
    for block in (table for table in shown.locator("table").all_inner_texts() if "ga0" in table):
        columns = [int(at) for at in re.findall(r"ga(\d{3})x", block)]
        assert re.findall(r"gg(\d{3})x", block) == sorted({f"{at // 8:03d}" for at in columns})
        assert re.findall(r"gh(\d{3})x", block) == [f"{at % 8:03d}" for at in columns]
        assert re.findall("plant|north|south", block) == ["plant", "north", "south"]


def test_every_letter_of_every_equation_shows(printed):
    equations = printed[1].evaluate(LETTERS_SHOWN)
    assert len(equations) == len(EQUATIONS) + 1
    assert [shown for _, shown, _ in equations] == [letters for letters, _, _ in equations]
    assert min(scale for *_, scale in equations) >= 0.55


def test_pictures_fit_on_one_page(printed):
    boxes = [picture.bounding_box() for picture in printed[1].locator("img").all()]
    assert len(boxes) == 2 and all(box["width"] <= 650 and box["height"] <= 971 for box in boxes)
