"""A finished run of the ledger, as HTML that needs no script."""

import ast
import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape

from fxcore.ledger.claim import Claim, Section

# It travels with the output, because a notebook has none of the site's style sheets. Paper cannot be unfolded.
_STYLE = """<style>
table.fxcore-ledger { width: 100%; table-layout: fixed; }
table.fxcore-ledger :is(th, td) { text-align: left; vertical-align: top; overflow-wrap: break-word; }
details.fxcore-source { margin: 0.3em 0; }
details.fxcore-source > summary { cursor: pointer; }
@media screen { details.fxcore-source pre { overflow-x: auto; white-space: pre; } }
@media print { details.fxcore-source::details-content { content-visibility: visible; } }
</style>"""


@dataclass(frozen=True)
class Report:
    sections: Sequence[Section]
    findings: Mapping[Claim, str | None]

    def summary(self) -> str:
        by_machine = sum(bool(claim.proof) for claim in self.findings)
        in_text = sum(claim.in_text and not claim.proof for claim in self.findings)
        return (
            f"All {len(self.findings)} checks passed. Of the claims, {by_machine} are also proved by machine,"
            f" and {in_text} more in the text."
        )

    def note(self, number: int) -> str:
        """What the checks behind one of the page's notes found."""
        found = [text for claim, text in self.findings.items() if claim.note == number and text]
        if not found:
            raise KeyError(f"no check reports to note {number}")
        return " ".join(["**Checked.**", *found])

    def _repr_html_(self) -> str:
        return "\n".join([_STYLE, *map(_section, self.sections)])


def _section(section: Section) -> str:
    header = "".join(f'<th scope="col">{word}</th>' for word in ("Claim", "Verdict", "Basis"))
    rows = "".join(map(_row, section.claims))
    table = f'<table class="fxcore-ledger"><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table>'
    return f"<h3>{escape(section.title)}</h3>{table}{''.join(map(_folded, section.claims))}"


def _row(claim: Claim) -> str:
    address = f"{claim.page}.html#{claim.anchor}"
    name = f'<a href="{address}">{escape(claim.name)}</a>' + " †" * claim.own
    note = f' (<a href="#note-{claim.note}">note&nbsp;{claim.note}</a>)' * bool(claim.note)
    cells = name, escape(claim.verdict) + note, escape(claim.basis)
    return f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"


def _folded(claim: Claim) -> str:
    functions: list[Callable[..., object]] = [claim.check, claim.proof.run] if claim.proof else [claim.check]
    code = escape("\n\n".join(map(source, functions)))
    label = f"{claim.name}: the check{' and the proof' * bool(claim.proof)}"
    return (
        f'<details class="fxcore-source"><summary>{escape(label)}</summary>'
        f'<pre tabindex="0"><code>{code}</code></pre></details>'
    )


def source(function: Callable[..., object]) -> str:
    """A function's text under the name of its file, without the decorator that the table already shows."""
    lines, _ = inspect.getsourcelines(function)
    start = ast.parse("".join(lines)).body[0].lineno
    return f"# {function.__module__.replace('.', '/')}.py\n{''.join(lines[start - 1 :])}"
