"""Find the places of columns that are lined up with spaces, so that a blank cell can be seen."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ...parsing.column_names import parse_name
from ..reading.cells import Alignment, Cell, Row, Span, columns_under
from ..reading.pairs import Pair
from .header import find_header
from .list_sample import ListSample


def find_alignment(sample: ListSample) -> Alignment | None:
    """The columns that most rows with a position stand in; None if they are not lined up."""
    rows = _lined_up(sample) if sample.splitter.by_spaces else []
    if 2 * len(rows) < len(sample.voters) or not any("  " in row.record for row, _ in rows):
        return None
    spans = _united(place for row, pair in rows for place in _places(row, pair))
    header = find_header(sample)
    if header is None:
        return Alignment(spans, sample.rows[sample.voters[0]].line)
    words = Row.of(header.record, header.line, sample.splitter).cells
    names = _names(words, spans)
    both = _united([*spans, *names])
    axes = [word for word in words if parse_name(word.text).is_plain]
    # Names may be more than the filled columns, or fewer. Both at once means that they stand aside.
    if (
        len(both) == max(len(names), len(spans))
        and all(columns_under(word, spans) for word in axes)
        and all(len(columns_under(word, spans)) < 2 for word in words)
    ):
        return Alignment(both, header.line)
    return Alignment(spans, header.line + 1)


def _lined_up(sample: ListSample) -> list[tuple[Row, Pair]]:
    """The most rows whose last coordinate begins at one place, or else ends at one."""
    edges: dict[tuple[str, int], dict[int, tuple[Row, Pair]]] = {}
    for pair, votes in sample.votes.items():
        for index in votes:
            row = sample.rows[index]
            cell = row.cells[pair.right]
            for edge in (("start", cell.start), ("end", cell.end)):
                edges.setdefault(edge, {})[index] = row, pair
    most = max(edges.values(), key=len, default={})
    return [(row, pair) for row, pair in most.values() if "\t" not in row.record]


def _places(row: Row, pair: Pair) -> Iterator[Span]:
    """The places of a row's cells, and of the spaces within a name such as `Sv. Ana`."""
    yield from ((cell.start, cell.end) for cell in row.cells)
    for one, two in zip(row.cells, row.cells[1 : pair.left]):
        if two.start == one.end + 1 and not any(map(str.isdigit, one.text + two.text)):
            yield one.start, two.end


def _united(spans: Iterable[Span]) -> list[Span]:
    """The stretches of a line that `spans` cover, from left to right."""
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start < found[-1][1]:
            found[-1] = found[-1][0], max(end, found[-1][1])
        else:
            found.append((start, end))
    return found


def _names(words: list[Cell], spans: list[Span]) -> list[Span]:
    """The places of a header's names: words one space apart, unless over two columns."""
    names: list[Span] = []
    for word in words:
        longer = word._replace(start=names[-1][0]) if names else word
        if names and word.start == names[-1][1] + 1 and len(columns_under(longer, spans)) < 2:
            names[-1] = longer.start, longer.end
        else:
            names.append((word.start, word.end))
    return names
