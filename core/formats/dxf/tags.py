"""A batch of a drawing's tags, as arrays that point into its bytes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...errors import FileError
from ...reporting.messages import quoted, tr
from ...storage.files import cannot_read
from .spans import Spans, Text, decimal_text, padded


class Tags:
    """Tag i has the group `code[i]`; it begins at `begin[i]`, and its value at `start[i]`.

    The value ends at `end[i]`, and the batch at `size`. `before` tags precede it in the file,
    which has been read as far as `reached`.
    """

    def __init__(
        self, path: Path, content: Spans, code: Any, begin: Ints, start: Ints, end: Ints
    ) -> None:
        self.path, self.content = path, content
        self.code, self.begin, self.start, self.end = code, begin, start, end
        self.size, self.before, self.reached = len(content.data), 0, 0

    def keep(self, count: int) -> None:
        self.code, self.start, self.end = self.code[:count], self.start[:count], self.end[:count]

    def line(self, tag: int) -> int:
        """The line of the tag's code, as it is or would be in a text file."""
        return 2 * (self.before + int(tag)) + 1

    def text(self, tag: int) -> bytes:
        return self.content.data[self.start[tag] : self.end[tag]].strip() if tag >= 0 else b""

    def texts(self, tags: Ints) -> tuple[list[bytes], Ints]:
        """The different values, and which of them each tag has. The tag -1 has an empty one."""
        start = self.start[tags]
        return self.content.distinct(start, np.where(tags < 0, 0, self.end[tags] - start))

    def numbers(self, tags: Ints, default: float = 0.0) -> Floats:
        """The values; `default` for the tag -1."""
        present = tags >= 0
        if tags.size and present.all():
            return self._parse(tags)
        values = np.full(tags.shape, default)
        if present.any():
            values[present] = self._parse(tags[present])
        return values

    def rewritten(self, tags: Ints, values: Floats, dropped: Ints) -> bytes | memoryview:
        """The batch with new `values` for `tags`, and without the tags `dropped`."""
        if not (tags.size or dropped.size):
            return self.content.data[: self.size]
        # Through a table, to have each tag once and in order.
        table = np.full(self.code.size, np.nan)
        table[tags], table[dropped] = values, 0
        (tags,) = np.nonzero(table == table)
        start, end, text = self.start[tags], self.end[tags], self._format(table[tags])
        gone = np.searchsorted(tags, dropped)
        start[gone], end[gone], text[2][gone] = self.begin[dropped], self.begin[dropped + 1], 0
        return self.content.spliced(self.size, start, end, text)

    def damaged(self, tag: int, value: bytes, is_code: bool = False) -> FileError:
        line, shown = self.line(tag), quoted(value.decode("latin-1"), 40)
        cause = (
            tr("line {line} has {text} in place of a group code.", line=line, text=shown)
            if is_code
            else tr("line {line} has {text} in place of a number.", line=line + 1, text=shown)
        )
        return damaged(self.path, cause)

    def _parse(self, tags: Ints) -> Floats:
        start = self.start[tags]
        try:
            return self.content.numbers(start, self.end[tags] - start)
        except ValueError:
            tag = next(tag for tag in tags if not _is_number(self.text(tag)))
            raise self.damaged(tag, self.text(tag)) from None

    def _format(self, values: Floats) -> Text:
        return decimal_text(values)


class BinaryTags(Tags):
    """A number is a double, or an integer of 1, 2 or 4 bytes."""

    def _parse(self, tags: Ints) -> Floats:
        start = self.start[tags]
        size = self.end[tags] - start
        word = self.content.word(start, size)
        return np.where(size == 8, word.view("<f8"), word)

    def _format(self, values: Floats) -> Text:
        count, text = values.size, padded(values.nbytes)
        text[: values.nbytes].view("<f8")[:] = values
        return text, np.arange(count) * 8, np.full(count, 8)


def damaged(path: Path, cause: str) -> FileError:
    remedy = tr("Open the drawing in a CAD program, and save it as DXF again.")
    return cannot_read(path, f"{cause} {remedy}")


def _is_number(text: bytes) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
