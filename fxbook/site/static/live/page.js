// A live chapter. Start here: this file joins the form, the editors, Python, the results and the notice.

import { readAddress, storedFirm, storeFirm, writeAddress } from "./address.js";
import { Chooser } from "./chooser.js";
import { addEditors } from "./editors.js";
import { element, listed, saveFile } from "./elements.js";
import { Form } from "./form.js";
import { Notice } from "./notice.js";
import { Python } from "./python.js";
import { Results } from "./results.js";
import { cited, isEmpty, leftBehind, refusal, summary, whose } from "./wording.js";

const settings = JSON.parse(document.getElementById("fxcore-live").textContent);
const { chapter } = settings;
const { editors, cells } = addEditors([...document.querySelectorAll("article div.cell")], runCode);
const chooser = new Chooser(settings.firms, { open: openFirm, save: saveFirm });
const form = new Form(document.querySelector("div.cell.tag_parameters"), settings.fields, chooser.element, runForm);
const results = new Results(cells);
const notice = new Notice({ stop, rerun: runForm, change: () => form.focus(), download, restore });
const python = new Python(settings, (share) => running && notice.progress("Loading Python, which takes a few seconds…", share));

// A rerun is its changed values by name, the reader's code by place, and the firm to carry to other pages.
const THE_BOOK = { values: {}, code: {}, carried: null };
let shown = THE_BOOK;
let good = THE_BOOK; // the last rerun that reached its end
let carried = null; // the firm that the next rerun starts from
let running; // the request that is under way
let saved = {}; // the code that the reader last downloaded

const same = (one, other) => JSON.stringify(one) == JSON.stringify(other);
const editedCode = () => Object.fromEntries([...editors].filter(([, editor]) => editor.isEdited).map(([place, editor]) => [place, editor.code]));
const hasUnsavedCode = () => !isEmpty(editedCode()) && !same(editedCode(), saved);
const currentRequest = () => ({ texts: form.texts, by_hand: form.byHand, code: editedCode(), carried });

// The citations, the address and the links to other chapters all follow the rerun whose results are shown.
function nowShowing(rerun, { keepSliders = same(rerun.values, shown.values), keepAddress = false } = {}) {
  shown = rerun;
  Object.assign(document.documentElement.dataset, cited(rerun));
  for (const citation of document.querySelectorAll(".fxcore-links output")) citation.textContent = "";
  if (keepAddress) return;
  writeAddress(rerun.values, { keepSliders });
  storeFirm(rerun.carried);
  if (!keepSliders) results.resetSliders();
}

const showChoice = () => chooser.show(carried?.title ?? (form.isTheBooks && settings.firms[0]?.title));

function runForm() {
  // With none of the reader's values or code, the book's results are at hand. Python says what else to carry.
  if (form.isTheBooks && isEmpty(editedCode()) && !carried) showTheBook();
  else rerun();
}

// `editor` is the one whose Run was pressed. Without one, an edit has just been taken back.
function runCode(editor) {
  if (editor) rerun({ editor });
  else runForm();
}

function rerun({ editor, fromAddress } = {}) {
  const request = currentRequest();
  const reporting = new Map([...editors].filter(([, each]) => each.isEdited || each == editor));
  const report = (place, words) => reporting.get(place)?.report(words, request.code[place] ?? editors.get(place).original);
  const problems = { failed: 0, needDownload: 0 };
  let places = [];

  function end(phase, state) {
    running = undefined;
    for (const place of reporting.keys()) report(place, phase == "done" ? "Ran." : "Not run.");
    notice.show(phase, whose(shown), state);
    showChoice();
  }

  const on = {
    accepted(message) {
      places = message.places;
      form.fill(message.values, request.texts);
      form.showProblems({});
      // A firm keeps its title until one of its values is changed.
      const title = same(message.values, request.carried?.values[chapter]) ? request.carried.title : undefined;
      carried = message.carried ? { ...message.carried, title } : request.carried;
      nowShowing({ values: message.values, code: request.code, carried }, { keepSliders: fromAddress });
      results.expectOnly(places);
      notice.show("running", whose(shown), "Rerunning…");
      showChoice();
    },
    cell(message) {
      const start = python.starts;
      const ask = (method, output, positions) => python.askOfFigure(start, method, message.serial, output, positions);
      results.show(message, { key: `${start}.${message.serial}`, cited: cited(shown), ask });
      if (message.problem && !message.is_the_books) problems[message.needs_download ? "needDownload" : "failed"] += 1;
      report(message.place, message.problem ? "Failed." : "Ran.");
      reporting.delete(message.place);
      notice.progress("Rerunning…", (places.indexOf(message.place) + 1) / places.length);
    },
    async done() {
      good = shown;
      await results.keepAsGood();
      if (running != request) return;
      dispatchEvent(new Event("fxcore-rerun"));
      end("done", summary(problems));
    },
    refused(message) {
      form.showProblems(message.problems);
      results.backToGood("These are the last good results. They do not use the values in the form.");
      // An address with one bad value keeps the others, for the reader to mend it.
      nowShowing(good, { keepAddress: fromAddress || same(good, shown) });
      end("refused", refusal(message.problems));
    },
    failed({ problem }) {
      results.markWaiting("Not rerun. These are the earlier results.");
      end("stopped", `${problem} ${places.length ? "Results that were not rerun are marked." : "Nothing was rerun."}`);
    },
  };

  running = request;
  results.expectAll();
  for (const place of reporting.keys()) report(place, "Running…");
  notice.show("running", `Still showing: ${whose(shown)}`, python.starts ? "Rerunning…" : "Loading Python…");
  python.run(request, (message) => on[message.kind](message));
}

function stop() {
  python.stop("Stopped.");
}

function showTheBook() {
  python.abandon();
  running = undefined;
  good = THE_BOOK;
  form.fill({});
  form.showProblems({});
  results.backToTheBook();
  nowShowing(THE_BOOK);
  notice.show("book", whose(THE_BOOK));
  showChoice();
}

function restore() {
  if (hasUnsavedCode() && !confirm("This also discards the code that you wrote. To keep it, cancel and download the notebook.")) return;
  for (const editor of editors.values()) editor.close();
  carried = null;
  form.remark = "";
  showTheBook();
  nowShowing(THE_BOOK, { keepSliders: false });
}

async function openFirm(name, bytes, title) {
  let opened;
  try {
    opened = await python.ask("open_firm", name, [...bytes]);
  } finally {
    if (!opened) showChoice();
  }
  const isTheBooks = Object.values(opened.carried.values).every(isEmpty);
  carried = isTheBooks ? null : { ...opened.carried, title };
  form.remark = isTheBooks ? "" : leftBehind(opened.carried.kept[chapter], settings.otherFirm);
  form.fill(opened.carried.values[chapter]);
  runForm();
  return title ? "" : [`Opened ${name}.`, ...opened.notes].join(" ");
}

async function saveFirm() {
  if (form.hasProblems) throw new Error("Mend the value that was refused, and then save.");
  saveFile("firm.yaml", await python.ask("save_firm", currentRequest()));
  return "Saved firm.yaml. This form can open it again, and so can the fxcore commands.";
}

async function download() {
  const request = currentRequest();
  if (form.hasProblems) return notice.say("Mend the value that was refused, and then download the notebook.");
  const unrun = same(request.code, shown.code) ? "" : " It includes edits that have not been run on this page.";
  notice.say(running ? "The notebook will be ready when this cell ends. If the cell never does, press Stop." : "Preparing the notebook…");
  try {
    saveFile(`${chapter}.ipynb`, await python.ask("notebook", request));
    saved = request.code;
    notice.say(`Downloaded ${chapter}.ipynb.${unrun}`);
  } catch (error) {
    notice.say(`The notebook was not downloaded. ${error.message}`);
  }
}

function begin() {
  const { texts, unknown } = readAddress(settings.fields);
  const stored = storedFirm();
  const storedValues = stored?.values[chapter] ?? {};
  // An address with other values is about another firm, with which the stored one must not be mixed.
  carried = same(texts, storedValues) || settings.otherFirm ? stored : null;
  good = shown = { ...THE_BOOK, carried };
  const remark = [
    unknown.length && `The address gives ${listed(unknown)}, which this chapter does not have.`,
    leftBehind(carried?.kept[chapter], settings.otherFirm),
  ].filter(Boolean).join(" ");
  form.remark = remark;
  form.fill(texts);
  showChoice();
  if (!form.isTheBooks) return rerun({ fromAddress: true });
  if (remark || !isEmpty(storedValues)) notice.show("book", whose(THE_BOOK), remark);
  if (!isEmpty(storedValues)) {
    notice.say(remark, " ", element("a", { href: `?${new URLSearchParams(storedValues)}` }, "Rerun this page with the numbers that you chose."));
  }
}

// The header's download would otherwise give the book's own notebook.
document.querySelector("a.btn-download-source-button[href$='.ipynb']")?.addEventListener("click", (event) => {
  if (form.isTheBooks && isEmpty(editedCode())) return;
  event.preventDefault();
  download();
});
addEventListener("beforeunload", (event) => hasUnsavedCode() && event.preventDefault());
begin();
