"""A batch of a drawing's tags, as arrays that point into its bytes."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...errors import FileError
from ...files import cannot_read
from ...text import quoted, tr

# Longer values are told apart by their first bytes, and are no numbers.
_WIDTH = 256
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_FOURS = np.frombuffer(b"".join(b"%04d" % value for value in range(10_000)), "<u4")
_DECIMALS = 8
_POWERS = 10 ** np.arange(1, 12, dtype=np.int64)


class Bytes:
    """Many short spans of `data` at once."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.raw = np.frombuffer(data + bytes(_WIDTH + 8), np.uint8)
        # The eight bytes from each offset.
        self.words: Any = np.ndarray(len(data) + _WIDTH, "<u8", self.raw, strides=(1,))

    def word(self, start: Ints, size: Ints, offset: int = 0) -> Any:
        """Eight bytes of each span, with zeros beyond its end."""
        if offset:
            start, size = start + offset, size - offset
        return self.words[start] & _MASKS.take(size, mode="clip")

    def distinct(self, start: Ints, end: Ints) -> tuple[list[bytes], Ints]:
        """The different contents of the spans, trimmed, and which of them each span has."""
        size = end - start
        key = self.word(start, size) * _MIXER
        for offset in range(8, min(int(size.max(initial=0)), _WIDTH), 8):
            (long,) = np.nonzero(size > offset)
            mixed = key[long] ^ (key[long] >> np.uint64(29))
            key[long] = (mixed + self.word(start[long], size[long], offset)) * _MIXER
        # A hash table, as sorting takes ten times as long. Keys that lose their slot are sorted.
        slot = (key >> np.uint64(50)).view(np.int64)
        table = np.full(1 << 14, -1)
        table[slot] = np.arange(key.size)
        (used,) = np.nonzero(table >= 0)
        examples, table[used] = table[used], np.arange(used.size)
        which = table[slot]
        (lost,) = np.nonzero(key[examples][which] != key)
        _, firsts, others = np.unique(key[lost], return_index=True, return_inverse=True)
        which[lost] = used.size + others
        examples = np.concatenate([examples, lost[firsts]])
        spans = zip(start[examples].tolist(), end[examples].tolist())
        return [self.data[first:last].strip() for first, last in spans], which


class Tags:
    """Tag i has the group `code[i]`; it begins at `begin[i]`, and its value at `start[i]`.

    The value ends at `end[i]`, and the batch at `size`. `before` tags precede it in the file.
    """

    def __init__(
        self, path: Path, content: Bytes, code: Any, begin: Ints, start: Ints, end: Ints
    ) -> None:
        self.path, self.content = path, content
        self.code, self.begin, self.start, self.end = code, begin, start, end
        self.size, self.before = len(content.data), 0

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
        return self.content.distinct(start, np.where(tags < 0, start, self.end[tags]))

    def numbers(self, tags: Ints, default: float = 0.0) -> Floats:
        """The values; `default` for the tag -1."""
        present = tags >= 0
        if present.all():
            return self._parse(tags)
        values = np.full(tags.shape, default)
        values[present] = self._parse(tags[present])
        return values

    def rewritten(self, tags: Ints, values: Floats, dropped: Ints) -> bytes:
        """The batch with new `values` for `tags`, and without the tags `dropped`."""
        old = self.content.raw[: self.size]
        if not (tags.size or dropped.size):
            return old.tobytes()
        every = np.concatenate([tags, dropped])
        order = np.argsort(every, kind="stable")
        order = order[np.diff(every[order], prepend=-1) != 0]
        start = np.concatenate([self.start[tags], self.begin[dropped]])[order]
        end = np.concatenate([self.end[tags], self.begin[dropped + 1]])[order]
        sizes, written = np.zeros(order.size, np.intp), order < tags.size
        text, sizes[written] = self._format(values[order[written]])
        gaps = np.append(start, self.size) - np.append(0, end)
        is_old = _alternating(gaps, sizes)
        new = np.empty(is_old.size, np.uint8)
        new[is_old] = old[_alternating(gaps, end - start)]
        new[~is_old] = text
        return new.tobytes()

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
        size = self.end[tags] - start
        width = max(int(size.max(initial=0)), 1)
        if width <= 32:
            words = [self.content.word(start, size, offset) for offset in range(0, width, 8)]
            try:
                return np.stack(words, axis=1).view(f"S{8 * len(words)}")[:, 0].astype(np.float64)
            except ValueError:
                pass
        values = np.empty(tags.size)
        for index, tag in enumerate(tags.tolist()):
            try:
                values[index] = float(self.text(tag))
            except ValueError:
                raise self.damaged(tag, self.text(tag)) from None
        return values

    def _format(self, values: Floats) -> tuple[Any, Any]:
        """The bytes of all values in a row, and each one's length. They are below 10¹⁰."""
        whole, part = np.divmod(np.rint(np.abs(values) * 1e8).astype(np.int64), 10**_DECIMALS)
        rows = np.empty((values.size, 21), np.uint8)
        rows[:, :12], rows[:, 12], rows[:, 13:] = _digits(whole, 3), ord("."), _digits(part, 2)
        first: Any = 11 - np.searchsorted(_POWERS, whole, side="right")
        (negative,) = np.nonzero(values < 0)
        first[negative] -= 1
        rows[negative, first[negative]] = ord("-")
        last = np.full(values.size, 21)
        (padded,) = np.nonzero(rows[:, 20] == ord("0"))
        for column in range(20, 13, -1):
            last[padded] = column
            padded = padded[rows[padded, column - 1] == ord("0")]
        columns = np.arange(21, dtype=np.int8)
        low, high = (limit.astype(np.int8)[:, None] for limit in (first, last))
        return rows[(columns >= low) & (columns < high)], last - first


class BinaryTags(Tags):
    """A number is a double, or an integer of 1, 2 or 4 bytes."""

    def _parse(self, tags: Ints) -> Floats:
        start = self.start[tags]
        size = self.end[tags] - start
        word = self.content.word(start, size)
        return np.where(size == 8, word.view("<f8"), word)

    def _format(self, values: Floats) -> tuple[Any, Any]:
        return values.astype("<f8").view(np.uint8), 8


def damaged(path: Path, cause: str) -> FileError:
    remedy = tr("Open the drawing in a CAD program, and save it as DXF again.")
    return cannot_read(path, f"{cause} {remedy}")


def _digits(values: Any, fours: int) -> Any:
    groups = np.empty((values.size, fours), "<u4")
    for column in reversed(range(fours)):
        higher = values // 10_000
        groups[:, column] = _FOURS[values - higher * 10_000]
        values = higher
    return groups.view(np.uint8)


def _alternating(gaps: Ints, spans: Ints) -> Any:
    """True for each byte of the gaps, and false for the spans between them."""
    lengths = np.empty(gaps.size + spans.size, np.intp)
    lengths[::2], lengths[1::2] = gaps, spans
    flags = np.zeros(lengths.size, bool)
    flags[::2] = True
    return np.repeat(flags, lengths)
