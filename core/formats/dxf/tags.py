"""A batch of a drawing's tags, each a group code and a value, as offsets into its bytes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...errors import FileError
from ...reporting.messages import quoted, tr
from ...storage.files import cannot_read
from .spans import ByteSpans, NewValues, format_binary, format_decimals, with_all_digits


class Tags:
    """The tags of a text DXF. A tag is known by its index, and -1 stands for an absent one.

    Tag i has the group code `code[i]`, written at `code_start[i]`. Its value runs from
    `start[i]` to `end[i]`.
    """

    def __init__(
        self, path: Path, content: ByteSpans, code: Any, code_start: Ints, start: Ints, end: Ints
    ) -> None:
        self.path, self.content = path, content
        self.code, self.code_start, self.start, self.end = code, code_start, start, end
        self.byte_count = len(content.data)  # the bytes beyond it belong to the next batch
        self.tags_before = self.bytes_read = 0  # in the whole file

    def truncate(self, count: int) -> None:
        """Keep only the first `count` tags."""
        self.code, self.start, self.end = self.code[:count], self.start[:count], self.end[:count]

    def line(self, tag: int) -> int:
        """The line of the tag's group code, as it is or would be in a text file."""
        return 2 * (self.tags_before + int(tag)) + 1

    def text(self, tag: int) -> bytes:
        """The tag's value, trimmed. That of an absent tag is empty."""
        return self.content.data[self.start[tag] : self.end[tag]].strip() if tag >= 0 else b""

    def distinct(self, tags: Ints) -> tuple[list[bytes], Ints]:
        """The different texts of these tags, and for each tag the index of its own."""
        start = self.start[tags]
        return self.content.distinct(start, np.where(tags < 0, 0, self.end[tags] - start))

    def numbers(self, tags: Ints, default: float = 0.0, lenient: Flags | bool = False) -> Floats:
        """The tags' values as numbers, with `default` for an absent tag.

        A value that is no number is an error, or NaN where `lenient` is true.
        """
        present = tags >= 0
        if tags.size and present.all():
            values = self._parse(tags)
        else:
            values = np.full(tags.shape, default)
            if present.any():
                values[present] = self._parse(tags[present])
        if (is_nan := np.isnan(values)).any():
            self._check_numbers(tags[is_nan & present & np.logical_not(lenient)])
        return values

    def rewritten(
        self, tags: Ints, values: Floats, exact: Ints, dropped: Ints
    ) -> bytes | memoryview:
        """The batch's bytes with new `values` for `tags`, and without the tags `dropped`.

        Those of the tags that are also in `exact` are not rounded.
        """
        if not (tags.size or dropped.size):
            return self.content.data[: self.byte_count]
        # Through a table, to have each tag once and in order.
        table = np.full(self.code.size, np.nan)
        table[tags], table[dropped] = values, 0
        (tags,) = np.nonzero(~np.isnan(table))
        start, end = self.start[tags], self.end[tags]
        new = self._format(table[tags], np.searchsorted(tags, exact))
        gone = np.searchsorted(tags, dropped)
        start[gone], end[gone] = self.code_start[dropped], self.code_start[dropped + 1]
        new.size[gone] = 0
        return self.content.spliced(self.byte_count, start, end, new)

    def _parse(self, tags: Ints) -> Floats:
        start = self.start[tags]
        return self.content.numbers(start, self.end[tags] - start)

    def _check_numbers(self, tags: Ints) -> None:
        for tag in tags:
            try:
                float(self.text(tag))
            except ValueError:
                line, text = self.line(tag) + 1, quoted(self.text(tag).decode("latin-1"), 40)
                cause = tr("line {line} has {text} in place of a number.", line=line, text=text)
                raise damaged(self.path, cause) from None

    def _format(self, values: Floats, exact: Ints) -> NewValues:
        return with_all_digits(format_decimals(values), values, exact)


class BinaryTags(Tags):
    """The tags of a binary DXF, where a number is a double, or an integer of 1, 2 or 4 bytes."""

    def _parse(self, tags: Ints) -> Floats:
        start = self.start[tags]
        size = self.end[tags] - start
        word = self.content.word(start, size)
        return np.where(size == 8, word.view("<f8"), word)

    def _check_numbers(self, tags: Ints) -> None:
        """Any eight bytes are a double."""

    def _format(self, values: Floats, exact: Ints) -> NewValues:
        return format_binary(values)


def damaged(path: Path, cause: str) -> FileError:
    """The error for a damaged drawing, with what to do about it."""
    remedy = tr("Open the drawing in a CAD program, and save it as DXF again.")
    return cannot_read(path, f"{cause} {remedy}")
