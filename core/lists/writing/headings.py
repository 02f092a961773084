"""Rewrite the header of a converted list where its names would now mislead."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ...heights.systems import ELLIPSOIDAL
from ...parsing.axes import DATUM_WORDS
from ...parsing.column_names import EAST, NORTH, after_conversion, parse_name, unique_name
from ...transformer import Transformer
from ..columns.layout import ListLayout, PairStyle
from ..reading.cells import Edit, Row, edited, merged, with_quotes
from ..reading.height_column import names_other_heights
from ..reading.list_reader import LINES_KEPT

_WORD = re.compile(r"[^\W_]+")


class HeadingWriter:
    """Rewrites the records that are no data, and notes the ones that still name the old datum."""

    def __init__(
        self, layout: ListLayout, transformer: Transformer, height_column: int | None
    ) -> None:
        self._layout, self._styles = layout, layout.styles
        self._source, self._target = transformer.source, transformer.target
        self._height, self._height_column = transformer.height, height_column
        self.outdated_lines: list[int] = []  # the first remarks that name the old datum

    def rewritten(self, record: str, line: int, header: Row | None) -> str:
        """The new text of a record that is no data. `header` is given if the record is one."""
        edits: list[Edit] = []
        if header:
            edits += self._height_name(header)
            edits += self._names(header) if self._source != self._target else ()
        elif line in self._layout.titles:
            title = Row.of(record, line, self._layout.splitter)
            edits += (edit for style in self._styles for edit in self._collapsed(title, style))
        joined = [header.text(s.pair.left) for s in self._styles if header and s.pair.in_one_cell]
        if (
            self._source.datum != self._target.datum
            and len(self.outdated_lines) < LINES_KEPT
            and DATUM_WORDS[self._source.datum].search(" ".join(joined) if header else record)
        ):
            self.outdated_lines.append(line)
        return edited(record, edits)

    def _names(self, header: Row) -> Iterator[Edit]:
        """The edits that rename the coordinate columns."""
        converted = {column for style in self._styles for column in style.pair.covered}
        taken = {cell.text.lower() for c, cell in enumerate(header.cells) if c not in converted}
        for style in self._styles:
            pair, axes = style.pair, {style.east: EAST, style.north: NORTH}
            if pair.in_one_cell:
                yield from self._names_in_one_cell(header, style)
                continue
            collapsed = list(self._collapsed(header, style))
            for side, column in enumerate(pair.columns):
                old = header.text(column)
                new = old and self._new_name(old, axes[column])
                new = new if new == old else unique_name(new, taken)
                taken.add(new.lower())
                if collapsed:
                    start, end, _ = collapsed[side]
                    yield start, end, new
                elif new != old:
                    yield header.cells[column].replaced_by(new)

    def _new_name(self, old: str, axis: str) -> str:
        new = after_conversion(old, axis, self._source, self._target)
        meaning, several = parse_name(old), len(self._styles) > 1
        if several and not meaning.axis and self._source.axes != self._target.axes:
            # YK and XK, beside Y and X.
            wanted = self._target.axes[axis == NORTH]
            if len(old) <= 3 and old[0].lower() == self._source.axes[axis == NORTH]:
                return (wanted.upper() if old[0].isupper() else wanted) + old[1:]
        if new == old or not several or meaning.is_plain:
            return new
        # Among several pairs, `Y_start` must stay the start.
        words = [word for word in _WORD.findall(old) if not parse_name(word).is_plain]
        rest = "_".join(word for word in words if not parse_name(word).datum)
        if parse_name(rest).axis:
            rest = re.sub(f"(?i)^{meaning.word}", "", rest)
        joint = "" if rest.isdigit() else "_"
        return _WORD.findall(new)[0] + joint + rest if rest else new

    def _names_in_one_cell(self, header: Row, style: PairStyle) -> Iterator[Edit]:
        """The edits that rename both axes in a name such as `lat, lon`."""
        if not header.text(style.pair.left):
            return
        cell = header.cells[style.pair.left]
        found = _WORD.finditer(header.record, cell.start, cell.end)
        words = [word for word in found if parse_name(word[0]).is_plain]
        axes = (NORTH, EAST) if style.reading.swapped else (EAST, NORTH)
        for word, axis in zip(words if len(words) == 2 else (), axes):
            new = after_conversion(word[0], axis, self._source, self._target)
            yield *word.span(), new

    def _collapsed(self, row: Row, style: PairStyle) -> Iterator[Edit]:
        """The edits that merge the cells above an angle's parts, since metres take one column."""
        pair = style.pair
        if pair.span > 1 and not self._target.geographic and len(row.cells) > pair.right:
            for first in pair.columns:
                cells = row.cells[first : first + pair.span]
                kept = "m" if any(cell.text for cell in cells[1:]) else cells[0].text
                yield with_quotes(merged(cells), row.record).replaced_by(kept)

    def _height_name(self, header: Row) -> Iterator[Edit]:
        column = self._height_column
        if column is not None and names_other_heights(header.text(column), self._height):
            name = "h_ell" if self._height == ELLIPSOIDAL else f"H_{self._height.upper()}"
            taken = {cell.text.lower() for cell in header.cells}
            yield header.cells[column].replaced_by(unique_name(name, taken))
