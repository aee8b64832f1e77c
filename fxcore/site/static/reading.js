// Anything that scrolls sideways must be reachable by keyboard.
function markScrollers() {
  for (const box of document.querySelectorAll("article :is(div.math, pre, .cell_output, .output, .pst-scrollable-table-container)")) {
    if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
  }
}
addEventListener("load", () => Promise.resolve(window.MathJax?.startup?.promise).then(markScrollers));
addEventListener("resize", markScrollers);
