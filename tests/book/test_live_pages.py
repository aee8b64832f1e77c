"""The chapters rerun in a real browser, on the site's own Python."""

import json
import os
import re

import papermill
import pytest
import yaml
from bs4 import BeautifulSoup
from firms import ROOT
from pages import check_page
from playwright.sync_api import expect

import fxcore as fx
from fxbook.files.firms import share_out
from fxbook.files.markdown import as_html
from fxbook.files.notebooks import recorded
from fxbook.rerun.notebook import Rerun
from fxbook.rerun.running import run_all
from fxbook.site.live import LIVE, NOT_LIVE

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("installed")]
CORE = "chapters/03-1-core-model.html"
# FXCORE_FIRM may name the other file in that folder.
FIRM = yaml.safe_load((ROOT / f"tests/live/firms/{os.environ.get('FXCORE_FIRM', 'swiss')}.yaml").read_bytes())
WITH_LINEAR_PROGRAMMES = {"03-2-correlated-rates", "change-the-model"}
NUMBER = r"[−-]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?"
# For each of the chapter's cells, the words that it shows, with maths as TeX, and what it says of any failure.
SHOWN = """() => [...document.querySelectorAll("article div.cell:not(.fxcore-work)")].map((cell) => {
    const outputs = cell.querySelector(":scope > .cell_output");
    const words = (node) => {
        if (node.nodeType == Node.TEXT_NODE) return node.data;
        if (node.matches(".fxcore-figure, .fxcore-links, .fxcore-take, .fxcore-problem, .fxcore-books")) return "";
        if (node.matches(".math")) return MathJax.startup.document.getMathItemsWithin(node)[0].math;
        return [...node.childNodes].map(words).join(" ");
    };
    return {
        words: words(outputs),
        problem: outputs.querySelector(".fxcore-problem")?.textContent,
        figures: outputs.querySelectorAll(".fxcore-figure:has(.chart)").length,
        is_listing: Boolean(cell.querySelector(".fxcore-listing")),
    };
})"""


@pytest.fixture(autouse=True)
def needs_the_runtime(site):
    if not (site / "_live").is_dir():
        give_up = pytest.fail if os.environ.get("FXCORE_REQUIRE_BROWSER") else pytest.skip
        give_up("the book was built without a network, so its live pages are off")


@pytest.fixture
def asked(tab):
    """The messages of the browser's dialogues. Each is accepted, unless ``asked.refuse`` is set."""

    class Asked(list):
        refuse = False

    def answer(dialogue):
        messages.append(dialogue.message or dialogue.type)
        dialogue.dismiss() if messages.refuse else dialogue.accept()

    messages = Asked()
    tab[0].on("dialog", answer)
    yield messages
    messages.refuse = False
    tab[0].goto("about:blank")
    tab[0].remove_listener("dialog", answer)


def settled(page, phase="done"):
    """Wait for a rerun to end. Gives what the notice then says."""
    notice = page.locator(".fxcore-notice:visible:not([data-phase=running])")
    notice.wait_for()
    words = " ".join(notice.locator(".words").inner_text().split())
    assert notice.get_attribute("data-phase") == phase, words
    return words


def enter(page, phase="done", **texts):
    for name, text in texts.items():
        page.locator(f".fxcore-form [name={name}]").fill(text)
    page.keyboard.press("Enter")
    return settled(page, phase)


def cell_with(page, code):
    """The first of the chapter's cells to show this code."""
    return page.locator("article div.cell").filter(has=page.locator(".cell_input pre", has_text=code)).first


def edit(cell, old, new):
    if not cell.locator("textarea").count():
        cell.locator(".fxcore-editor button").press("Enter")
    area = cell.locator("textarea")
    assert old in area.input_value()
    area.fill(area.input_value().replace(old, new, 1))
    area.press("Shift+Enter")


def summary(page):
    return page.locator(".cell_output p", has_text="The two markets want")


def query(values):
    return "&".join(f"{name}={value}" for name, value in values.items())


def values_for(chapter):
    defaults = {chapter: Rerun.find(chapter).defaults}
    # Shared out among no other chapter, the firm reaches §3.2 too, whose first market is also foreign.
    extra = {"e1_sd": 0.08, "rho": 0.4} if chapter == "03-2-correlated-rates" else {}
    return share_out(FIRM, defaults)[chapter].values | extra


@pytest.fixture(scope="module")
def on_cpython(tmp_path_factory):
    """Each live chapter's code cells, run for the second firm in a kernel with SciPy and Matplotlib."""
    jobs = [(chapter, Rerun.find(chapter).given(values_for(chapter)).notebook()) for chapter in LIVE]
    executed = run_all(jobs, tmp_path_factory.mktemp("second firm"), "Running")
    return {LIVE[at]: [c for c in notebook["cells"] if c["cell_type"] == "code"] for at, notebook in executed}


def printed_by(cell):
    """The words that an executed cell shows, and how many figures."""
    words, figures = [], 0
    for output in cell["outputs"]:
        data = {kind: "".join(text) for kind, text in output.get("data", {}).items()}
        html = data.get("text/html", as_html(data.get("text/markdown", "")))
        if any(kind.startswith("image/") for kind in data):
            figures += 1
        elif data.keys() & {"text/html", "text/markdown"}:
            words.append(BeautifulSoup(html, "html.parser").get_text(" "))
        else:
            words.append(data.get("text/plain") or "".join(output["text"]))
    return " ".join(words), figures


@pytest.mark.parametrize("chapter", LIVE)
def test_a_chapter_prints_the_numbers_that_cpython_does(visit, on_cpython, chapter):
    page = visit(f"chapters/{chapter}.html?{query(values_for(chapter))}")
    assert settled(page).startswith("Your numbers: ")
    cells = list(zip(page.evaluate(SHOWN), on_cpython[chapter], strict=True))
    problems = {shown["problem"] for shown, _ in cells if shown["problem"]}
    assert all("linear programme" in problem for problem in problems), problems
    assert bool(problems) == (chapter in WITH_LINEAR_PROGRAMMES)
    in_browser, in_kernel = [], []
    for shown, executed in cells:
        if not (shown["problem"] or shown["is_listing"]):
            words, figures = printed_by(executed)
            in_browser.append((re.findall(NUMBER, shown["words"]), shown["figures"]))
            in_kernel.append((re.findall(NUMBER, words), figures))
    assert in_browser == in_kernel
    assert sum(len(numbers) for numbers, _ in in_kernel) >= 8
    assert not page.locator(".fxcore-old").count()
    assert page.locator(".fxcore-verdict").count()
    if chapter == "change-the-model":
        check_page(page)


def test_no_python_is_loaded_until_a_change_and_none_again_for_the_second(visit, tab):
    fetched = []

    def note(request):
        fetched.append(request.url)

    tab[0].on("request", note)
    page = visit(CORE)
    page.locator("#figure-2 input").first.press("End")
    cell_with(page, "firm.solve()").locator(".fxcore-editor button").click()
    assert not page.workers and not [address for address in fetched if "_live" in address]
    assert enter(page, c="72", r2="180") == "Your numbers: c = 72, r2 = 180."
    expect(summary(page)).to_contain_text("makes 60. It expects a profit of 1,317")
    assert page.url.split("#")[0].endswith(f"{CORE}?c=72&r2=180")
    archives = set(re.findall(r"(\w+)\.zip", " ".join(fetched)))
    assert "numpy" in archives and not archives & {"yaml", "currency_converter"}
    fetched.clear()
    enter(page, c="65")
    tab[0].remove_listener("request", note)
    assert not [address for address in fetched if "_static" not in address]  # but for a font for new maths


def test_an_address_its_sliders_its_citation_and_the_way_back(visit):
    page = visit(f"{CORE}?c=72&r2=180&figure-2=0.5,80#figure-2")
    settled(page)
    expect(summary(page)).to_contain_text("makes 60. It expects a profit of 1,317")
    expect(page.locator("#figure-2")).to_be_in_viewport()
    expect(page.locator(".fxcore-notice")).to_be_in_viewport()
    # At the dearest cost the reader's firm makes nothing, and no other figure or sentence moves.
    staircase, before = page.locator("#figure-3-1-1"), page.locator("#figure-2").inner_text()
    assert "1,317" in staircase.locator("dd").all_inner_texts()
    staircase.locator("input").first.press("End")
    expect(staircase.locator("dd").first).to_contain_text("makes nothing", ignore_case=True)
    assert page.locator("#figure-2").inner_text() == before
    expect(summary(page)).to_contain_text("1,317")
    links = page.locator("[data-item=figure-3-1-1]")
    assert not links.locator("a[download]").count(), "the site's files hold the book's firm"
    links.locator(".fxcore-cite").click()
    cited = rf"Rerun with c = 72, r2 = 180\..*{CORE}\?c=72&r2=180&figure-3-1-1=[\d.,]+#figure-3-1-1"
    expect(page.locator("dialog.fxcore-citation")).to_contain_text(re.compile(cited))
    page.keyboard.press("Escape")

    page.get_by_role("button", name="Restore the book's numbers").press("Enter")
    assert settled(page, "book") == "The book's numbers."
    expect(summary(page)).to_contain_text("3,083")
    assert "?" not in page.url and page.locator("[name=c]").input_value() == "60"
    assert page.locator("#figure-2 input").evaluate_all("all => all.every(s => s.value == s.defaultValue)")
    assert page.locator("[data-item=figure-3-1-2] a[download]").count() == 2


def test_values_follow_the_reader_where_they_mean_the_same(visit):
    def follow(words):
        page.locator(".bd-sidebar-primary a", has_text=words).click()
        page.wait_for_load_state()
        return page.url.partition("?")[2]

    page = visit(f"{CORE}?c=72&r2=180")
    settled(page)
    assert follow("Notation") == ""
    assert follow("§3.2") == ""
    assert "a firm with two foreign markets" in settled(page, "book")
    assert follow("§3.3") == "c=72&r2=180"
    assert follow("§2") == "k=24&c=48&r2=180"
    # A plain address shows the book, but only the button forgets the reader's firm.
    visit("chapters/04-1-demand-early.html")
    assert "Rerun this page with the numbers that you chose" in settled(page, "book")
    assert follow("§4.2") == "c=72&r2=180"
    page.get_by_role("button", name="Restore the book's numbers").click()
    assert follow("§3.1") == ""


def test_a_firm_is_picked_opened_and_saved(visit, tmp_path):
    page = visit("chapters/index.html")
    verdict, chooser = page.locator(".fxcore-verdict"), page.locator(".chooser")
    chooser.locator("select").select_option(label="An ordinary maker of office chairs")
    assert settled(page) == "The numbers of an ordinary maker of office chairs."
    expect(verdict).to_contain_text("This firm does not hedge: it should make 200 units")
    assert enter(page, c="94", e2_sd="10%").endswith("e2_sd = 0.1.")
    expect(verdict).to_contain_text("This firm hedges production")
    expect(chooser.locator("select")).to_have_value("own")
    with page.expect_download() as started:
        chooser.get_by_role("button", name="Save to a file").click()
    saved = started.value.path().rename(tmp_path / "firm.yaml")
    assert fx.load(saved).verdict().answer in verdict.inner_text()

    (tmp_path / "misspelt.yaml").write_text("c: 1\ne2_std: 1", encoding="utf-16")
    chooser.locator("input").set_input_files(tmp_path / "misspelt.yaml")
    expect(chooser.locator(".problem")).to_contain_text("Did you mean 'e2_sd'")
    assert page.locator("[name=c]").input_value() == "94"
    chooser.locator("input").set_input_files(ROOT / "tests/live/firms/swiss.yaml")
    expect(verdict).to_contain_text("from 796.4 to 805", timeout=60_000)
    settled(page)
    check_page(page)


def test_a_bad_value_is_refused_beside_its_field_and_the_last_good_results_stay(visit):
    page = visit(f"{CORE}?c=<img src=x onerror=alert(1)>&e2_std=1")
    assert settled(page, "refused").startswith("The book's numbers. The value of c was refused")
    assert "e2_std=1" in page.url
    expect(page.locator("#fxcore-field-c-problem")).to_contain_text(
        "c: must be a number, with no units, not '<img"
    )
    expect(page.locator(".fxcore-form .remark")).to_contain_text("e2_std")
    expect(summary(page)).to_contain_text("3,083")
    enter(page, c="72,0", r2="180")
    for text, message in [("1,500", "write 1500 or 1.5"), ("-5", "d1: must not be negative")]:
        assert enter(page, "refused", d1=text).startswith("Your numbers: c = 72, r2 = 180. The value of d1")
        expect(page.locator("#fxcore-field-d1-problem")).to_contain_text(message)
        expect(page.locator("[name=d1]")).to_have_attribute("aria-invalid", "true")
        expect(summary(page)).to_contain_text("1,317")
        expect(summary(page).locator("xpath=../../p")).to_contain_text("last good results")
        assert page.url.endswith("?c=72&r2=180")
    assert enter(page, d1="1 500").endswith("d1 = 1500, r2 = 180.")
    assert not page.locator(".fxcore-old, [aria-invalid=true]").count()


def test_edits_run_stop_and_download_to_the_same_numbers(visit, asked, tmp_path):
    page = visit(CORE)
    work = page.locator("#exercise-3-1-2 .fxcore-work")
    edit(work, "", "c = 1\nr.append(5)\nprint('<b>', c)\nplan.production")
    assert settled(page) == "The book's numbers."
    assert work.locator("pre").all_inner_texts() == ["<b> 1\n", "100.0"]

    model = cell_with(page, "firm.solve()")
    edit(model, "plan = firm.solve()", "plan = firm.sove()")
    assert "cells failed" in settled(page)
    expect(model.locator(".fxcore-problem")).to_contain_text("Line 5: AttributeError")
    assert not summary(page).count() and page.get_by_text("This needs plan").count()
    expect(page.locator("#figure-3-1-2 .chart")).to_be_visible()  # a later cell that needs only the firm

    edit(model, "plan = firm.sove()", "while True: pass\nplan = firm.solve()")
    expect(model.locator("[role=status]")).to_have_text("Running…")
    page.get_by_role("button", name="Stop").click()
    assert "Stopped." in settled(page, "stopped")
    expect(page.locator(".fxcore-old").last).to_contain_text("Not rerun")

    edit(model, "while True: pass", "firm = firm.replace(cost=c + 1)")
    edit(cell_with(page, "def known_demand"), "return lambda x: ", "return lambda x: 0.9 * ")
    assert enter(page, d2="1 200") == "Your numbers, with your edits to the code: d2 = 1200."
    asked.refuse = True
    page.get_by_role("button", name="Restore the book's numbers").click()
    assert "discards the code" in asked[0] and "cost=c + 1" in model.locator("textarea").input_value()
    is_held = "() => !dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    assert page.evaluate(is_held)

    with page.expect_download() as started:
        page.get_by_role("button", name="Download notebook").click()
    assert not page.evaluate(is_held)
    executed = papermill.execute_notebook(started.value.path().rename(tmp_path / "mine.ipynb"), None)
    own = [cell for cell in executed.cells if cell.cell_type == "code" and "exercise" not in cell.id]
    for shown, cell in zip(page.evaluate(SHOWN), own, strict=True):
        if not shown["is_listing"]:
            assert re.findall(NUMBER, shown["words"]) == re.findall(NUMBER, printed_by(cell)[0])
    assert recorded(executed)["full_production"] == 1260


def test_the_headers_download_has_the_readers_values_before_the_first_result(visit):
    page = visit(f"{CORE}?c=65")
    expect(page.locator(".fxcore-form [name=c]")).to_have_value("65", timeout=60_000)
    with page.expect_download(timeout=120_000) as started:
        page.locator("a.btn-download-source-button[href$='.ipynb']").dispatch_event("click")
    cells = json.loads(started.value.path().read_bytes())["cells"]
    assert any("".join(cell["source"]).startswith("c = 65") for cell in cells)


def test_a_page_opened_as_a_file_says_how_to_turn_reruns_on(browser, site):
    with browser.new_context() as context:
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)
        page.goto(f"{(site / CORE).absolute().as_uri()}?c=72")
        expect(page.locator(".fxcore-rerun")).to_contain_text("make serve", use_inner_text=True)
        assert not errors and not page.locator(".fxcore-form").count()


def test_a_runtime_that_cannot_be_fetched_is_reported_and_tried_again(browser, origin):
    with browser.new_context() as context:
        page = context.new_page()
        context.route("**/numpy.zip*", lambda route: route.fulfill(status=503), times=1)
        page.goto(f"{origin}chapters/index.html?c=72")
        words = settled(page, "stopped")
        assert words.startswith("The book's numbers. Python could not start.") and "503" in words
        expect(page.locator(".fxcore-old").first).to_contain_text("Not rerun")
        page.locator(".fxcore-notice").get_by_role("button", name="Rerun").click()
        assert settled(page) == "Your numbers: c = 72."


def test_every_chapter_has_a_form_or_a_command(site):
    chapters = {path.stem for path in ROOT.glob("chapters/*.ipynb")} - {"instructors"}  # it is about no firm
    assert chapters == {*LIVE, *NOT_LIVE}
    for chapter in chapters:
        page = BeautifulSoup((site / f"chapters/{chapter}.html").read_bytes(), "html.parser")
        note, defaults = page.select_one(".tag_parameters + .fxcore-rerun"), Rerun.find(chapter).defaults
        if chapter in LIVE:
            fields = json.loads(note.select_one("#fxcore-live").string)["fields"]
            assert [field["name"] for field in fields] == list(defaults)
        else:
            name, value = next(iter(defaults.items()))
            assert note.pre.text == f"fxcore report {chapter} --set {name}={value} --out {chapter}.html"
