"""The HTML report of a folder's or a project's conversion: one file, fit to print."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from html import escape

from ..conversion.route import LayerResult, Route
from ..transformer import Transformer
from ..version import VERSION
from .entries import Counts, Entry
from .messages import tr

_STYLE = """
body { font: 10pt/1.4 sans-serif; color: #222; background: #fff; margin: 2em; }
h1 { font-size: 16pt; } h2 { font-size: 12pt; margin-top: 1.6em; }
table { border-collapse: collapse; } table.rows { width: 100%; }
th, td { text-align: left; vertical-align: top; padding: 3px 8px; }
.rows th, .rows td { border-bottom: 1px solid #ccc; } .rows th { background: #eee; }
tr { page-break-inside: avoid; } td.name { overflow-wrap: anywhere; min-width: 12em; }
td.figure { text-align: right; white-space: nowrap; }
.problem { color: #a40000; } .warning { color: #7a4b00; }
"""

# A further table: its heading, the columns' titles, and rows of plain text.
Section = tuple[str, Sequence[str], Sequence[Sequence[str]]]


def render(
    title: str,
    facts: Sequence[tuple[str, str]],
    entries: Sequence[Entry],
    sections: Sequence[Section] = (),
    subject: str = "",
) -> bytes:
    """Make the page from plain text. `subject` heads the column of names; by default "File"."""
    subject = subject or tr("File")
    facts = [*facts, *_overview(entries)]
    body = [
        f"<h1>{_escaped(title)}</h1>\n<table>",
        *(f"<tr><th>{_escaped(name)}</th>{_cell(value)}</tr>" for name, value in facts),
        "</table>",
    ]
    first = subject, tr("Taken for")  # the titles that the tables of entries begin with
    problems = [_outcome_row(entry, entry.problems) for entry in entries if entry.problems]
    body += _table(tr("Problems"), (*first, tr("Outcome"), tr("Cause")), problems)
    for heading, titles, rows in sections:
        body += _table(heading, titles, ["".join(map(_cell, row)) for row in rows])
    converted = [row for entry in entries if entry.converted for row in _converted_rows(entry)]
    figures = tr("Features"), tr("Flagged"), tr("Failed"), tr("Shift (m)")
    body += _table(tr("Converted"), (*first, tr("From"), *figures, tr("Remarks")), converted)
    copied = [_outcome_row(entry) for entry in entries if entry.copied]
    body += _table(tr("Unchanged"), (*first, tr("Outcome"), tr("Remarks")), copied)
    head = f'<meta charset="utf-8"><title>{_escaped(title)}</title><style>{_STYLE}</style>'
    lines = ["<!DOCTYPE html>", f"<html><head>{head}</head><body>", *body, "</body></html>", ""]
    return "\n".join(lines).encode()


def choices(route: Route) -> list[tuple[str, str]]:
    """The user's choices, as rows of the table at the top."""
    unlabelled = route.unlabelled.label if route.unlabelled else tr("Not converted")
    return [(tr("Target system"), route.target.label), (tr("Data without a CRS"), unlabelled)]


def _overview(entries: Sequence[Entry]) -> Iterator[tuple[str, str]]:
    results = [result for entry in entries if entry.converted for result in entry.results]
    transformers = [result.transformer for result in results if result.transformer]
    if models := sorted({t.model_name for t in transformers if t.step}):
        yield tr("Datum model"), "; ".join(models)
    if models := sorted({t.height_model_name for t in transformers if t.heights}):
        yield tr("Height model"), "; ".join(models)
    if shift := _shift_range(results):
        yield tr("Shift (m)"), shift
    yield tr("Result"), Counts.of(entries).summary()
    yield tr("Made"), f"{datetime.now().astimezone():%Y-%m-%d %H:%M %z}, gktm {VERSION}"


def _outcome_row(entry: Entry, problems: Sequence[str] = ()) -> str:
    start = _cell(entry.name, "name") + _cell(entry.taken_for)
    return start + _cell(_outcome(entry)) + _remarks(entry, problems)


def _outcome(entry: Entry) -> str:
    if entry.outcome or entry.problem:
        return entry.outcome or tr("Left out")
    if entry.converted:
        return tr("Converted in part")
    return tr("Copied: already in the target") if entry.results else tr("Copied")


def _converted_rows(entry: Entry) -> Iterator[str]:
    """Yield a row for each layer of a file. The file's remarks stand in the first."""
    for index, result in enumerate(entry.results):
        name = " › ".join(filter(None, (entry.name, result.name)))
        source = tr("not converted") if result.problem else tr("already in the target")
        source = _source_systems(result.transformer) if result.transformer else source
        tally = result.tally
        counts = (
            (tally.written, tally.warnings, tally.failed) if tally and tally.read else ("",) * 3
        )
        figures = "".join(
            _cell(str(value), "figure") for value in (*counts, _shift_range([result]))
        )
        remarks = "<td></td>" if index else _remarks(entry)
        yield _cell(name, "name") + _cell(entry.taken_for) + _cell(source) + figures + remarks


def _source_systems(transformer: Transformer) -> str:
    step, system = transformer.heights, transformer.source.label
    return f"{system}; {step.source.label} → {step.target.label}" if step else system


def _shift_range(results: Iterable[LayerResult]) -> str:
    ranges = [result.tally.shift for result in results if result.tally and result.tally.shift]
    return f"{min(ranges)[0]:.3f} – {max(high for _, high in ranges):.3f}" if ranges else ""


def _remarks(entry: Entry, problems: Sequence[str] = ()) -> str:
    groups: list[tuple[str, Iterable[str]]] = [("problem", problems)]
    # What is said of a file that was written stands once, in its own table.
    if entry.problem or not problems:
        groups += [("warning", map(str, entry.warnings)), ("note", entry.notes)]
    lines = (
        f'<div class="{kind}">{_escaped(text)}</div>' for kind, texts in groups for text in texts
    )
    return f"<td>{''.join(lines)}</td>"


def _table(heading: str, titles: Sequence[str], rows: Sequence[str]) -> list[str]:
    if not rows:
        return []
    head = "".join(f"<th>{_escaped(title)}</th>" for title in titles)
    return [
        f'<h2>{_escaped(heading)}</h2>\n<table class="rows"><thead><tr>{head}</tr></thead>',
        *(f"<tr>{row}</tr>" for row in rows),
        "</table>",
    ]


def _cell(text: str, kind: str = "") -> str:
    return f'<td class="{kind}">{_escaped(text)}</td>' if kind else f"<td>{_escaped(text)}</td>"


def _escaped(text: str) -> str:
    # A file's name may hold control characters, or bytes that are no UTF-8.
    return escape("".join(c if c.isprintable() or c.isspace() else ascii(c)[1:-1] for c in text))
