"""Word the warnings about a layout that can be read, but perhaps not as its author meant."""

from __future__ import annotations

from collections.abc import Iterator

from ...parsing.axes import DATUM_WORDS, names_other_datum, other_grid, other_system
from ...parsing.column_names import parse_name
from ...reporting.messages import listed, quoted, tr
from ...systems import D48, D96
from ..reading.cells import Row
from ..reading.pairs import SRID, Pair
from . import column_evidence, named_pairs
from .diagnosis import describe_column, describe_pair
from .list_sample import ListSample


def of_layout(
    sample: ListSample, header: Row | None, pair: Pair, titles: set[int]
) -> Iterator[str]:
    """Warn of a guessed thousands mark, of coarse angles, and of words that name another datum."""
    system, found = sample.system, column_evidence.evidence_for(sample, pair.without_letters())
    first = found.rows[0]
    if sample.thousands:
        yield tr(
            "{text} was read with a thousands mark, because only then does it lie in Slovenia. "
            "If these are local coordinates, the result is wrong.",
            text=quoted(pair.texts(first)[0]),
        )
    if system.geographic and max(found.digits) < 3:
        yield tr(
            "The angles are written so coarsely, as {text}, that a point may be 500 m or more "
            "from its place.",
            text=quoted(pair.texts(first)[0]),
        )
    datum = named_pairs.implied_datum(sample, header, pair) if header else ""
    if header and datum not in ("", system.datum):
        tagged = [c for c in set(pair.columns) if parse_name(header.text(c)).datum == datum]
        for column in sorted(tagged):
            yield tr(
                "The name of column {column} suggests another datum than “{system}”.",
                column=describe_column(column, header),
                system=system.label,
            )
        if not tagged:
            yield other_grid(describe_pair(pair, header), system)
    code = pair.in_one_cell and SRID.search(first.record[: pair.cells(first)[0].start])
    if code and names_other_datum(f"SRID={code[0]}", system):
        yield other_system(f"SRID={code[0]}", system)
    own, other = DATUM_WORDS[system.datum], DATUM_WORDS[D48 if system.datum == D96 else D96]
    above = sample.rows[: sample.voters[0] if sample.voters else 50]
    titled = titles | {row.line for row in above if row.comment}
    remarks = [row for row in above if row.line in titled - {header.line if header else None}]
    if not datum and not any(own.search(row.record) for row in remarks):
        for row in [row for row in remarks if other.search(row.record)][:1]:
            yield other_system(row.record.strip(), system)


def of_titles(lines: list[int]) -> str:
    return tr(
        "These lines were taken as a title or header, not as points: {lines}.", lines=listed(lines)
    )


def of_left_out(sample: ListSample, header: Row | None, pair: Pair, other_datum: bool) -> str:
    """The warning that a further pair with positions is not converted."""
    if other_datum:
        return tr(
            "Positions in columns {columns} were not converted: their names belong to another "
            "datum than “{system}”.",
            columns=describe_pair(pair, header),
            system=sample.system.label,
        )
    return tr(
        "Positions in columns {columns} were not converted. ALL_PAIRS converts every pair of a "
        "text list.",
        columns=describe_pair(pair, header),
    )
