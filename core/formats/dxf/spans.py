"""Compare, read, write and splice many short spans of bytes at once."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...arrays import BLOCK, Floats, Ints, ranges

# Longer values are told apart by their first bytes.
_WIDTH = 256
_CHUNK = 32
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ONES, _HIGH, _ZEROS, _DOTS, _PAST_NINE = (
    np.uint64(0x0101010101010101 * byte) for byte in (1, 0x80, ord("0"), ord("."), 0x76)
)
_U = np.uint64

_FOURS = (np.arange(10_000)[:, None] // (1000, 100, 10, 1) % 10 + ord("0")).astype(np.uint8)
_LEADING_ZEROS = np.cumprod(ord("0") == _FOURS, axis=1).sum(axis=1, dtype=np.uint8)
_TRAILING_ZEROS = np.cumprod(_FOURS[:, ::-1] == ord("0"), axis=1).sum(axis=1, dtype=np.uint8)
_GROUPS = _FOURS.view("<u4")[:, 0]
_POINT_AND_THREE = _GROUPS[:1000] - (ord("0") - ord("."))


class Spans:
    """A span is given by its `start` and `size` in `data`."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.raw = np.frombuffer(data + bytes(_WIDTH + 8), np.uint8)
        self._words = _windows(self.raw, "<u8")

    def word(self, start: Ints, size: Ints, offset: int = 0) -> Any:
        """Eight bytes of each span, with zeros beyond its end."""
        if offset:
            start, size = start + offset, size - offset
        return self._words[start] & _mask(size)

    def distinct(self, start: Ints, size: Ints) -> tuple[list[bytes], Ints]:
        """The different contents of the spans, trimmed, and which of them each span has."""
        key = self.word(start, size)
        key *= _MIXER
        for offset in range(8, min(int(size.max(initial=0)), _WIDTH), 8):
            (long,) = np.nonzero(size > offset)
            mixed = key[long] ^ (key[long] >> _U(29))
            key[long] = (mixed + self.word(start[long], size[long], offset)) * _MIXER
        # A hash table, as sorting takes ten times as long. Keys that lose their slot are sorted.
        slot = (key >> _U(52)).view(np.int64)
        table = np.full(1 << 12, -1)
        table[slot] = np.arange(key.size)
        (used,) = np.nonzero(table >= 0)
        examples, table[used] = table[used], np.arange(used.size)
        which = table[slot]
        if (lost := np.nonzero(key[examples][which] != key)[0]).size:
            _, firsts, others = np.unique(key[lost], return_index=True, return_inverse=True)
            which[lost] = used.size + others
            examples = np.concatenate([examples, lost[firsts]])
        spans = zip(start[examples].tolist(), size[examples].tolist())
        return [self.data[first : first + length].strip() for first, length in spans], which

    def numbers(self, start: Ints, size: Ints) -> Floats:
        """The spans as numbers; a ValueError if one is none."""
        values, plain = np.empty(start.size), np.empty(start.size, bool)
        for block in blocks(start.size):
            values[block], plain[block] = self._plain_numbers(start[block], size[block])
        (others,) = np.nonzero(~plain)
        if others.size:
            texts, which = self.distinct(start[others], size[others])
            values[others] = np.array(list(map(float, texts)))[which]
        return values

    def spliced(self, length: int, start: Ints, end: Ints, new: Text) -> memoryview:
        """The first `length` bytes, with the spans, which are in order, replaced by `new`."""
        rows, first, sizes = new
        # Each new value is followed by what is kept up to the next one.
        kept, opening = np.append(start[1:], length) - end, int(start[0])
        ends = np.cumsum(sizes + kept) + opening
        result = np.empty(ends[-1] + _CHUNK, np.uint8)
        result[:opening] = self.raw[:opening]
        chunks, old, values = (_windows(raw, f"V{_CHUNK}") for raw in (result, self.raw, rows))
        # Whole chunks are copied, so what comes later overwrites the excess of what came before.
        (long,) = np.nonzero(kept > _CHUNK)
        counts = (kept[long] - 1) // _CHUNK
        origins = ranges(end[long] + _CHUNK, counts, _CHUNK)
        chunks[origins + np.repeat((ends - kept - end)[long], counts)] = old[origins]
        for block in blocks(start.size):
            places = np.empty((ends[block].size, 2), np.intp)
            pieces = np.empty(places.shape, chunks.dtype)
            places[:, 1] = ends[block] - kept[block]
            places[:, 0] = places[:, 1] - sizes[block]
            pieces[:, 0], pieces[:, 1] = values[first[block]], old[end[block]]
            chunks[places.ravel()] = pieces.ravel()
        return result[: ends[-1]].data

    def _plain_numbers(self, start: Ints, size: Ints) -> tuple[Floats, Any]:
        """Values, and where they hold: for up to 7 digits, a point, and up to 16 more.

        It works on eight digits in one integer, and is ten times as fast as `float`.
        """
        head = self._words[start]
        dots = head ^ _DOTS
        dots = (dots - _ONES) & ~dots & _HIGH
        # The place of the lowest byte that is a point; 0 if none is.
        point = ((dots & (~dots + _U(1))) >> _U(7)) * _U(0x0001020304050607) >> _U(56)
        whole = (head ^ _ZEROS) << (_U(63) - (point << _U(3))) << _U(1)
        start, size = start + point.view(np.int64) + 1, size - point.view(np.int64) - 1
        part = (self._words[start] ^ _ZEROS) & _mask(size)
        faults = whole | (whole + _PAST_NINE) | part | (part + _PAST_NINE)
        values = (_eight_digits(whole) * _U(10**8) + _eight_digits(part)).view(np.int64) / 1e8
        if size.max(initial=0) > 8:
            part = (self._words[start + 8] ^ _ZEROS) & _mask(size - 8)
            faults |= part | (part + _PAST_NINE)
            values += _eight_digits(part).view(np.int64) * 1e-16
        return values, (faults & _HIGH == 0) & (point != 0) & (size >= 0) & (size <= 16)


# Bytes, and the start and size of each new value in them. `padded` makes the bytes.
Text = tuple[Any, Ints, Ints]
DECIMALS = 7
_ROW = 20


def padded(size: int) -> Any:
    """Room for `size` bytes, and for a chunk that begins at the last one."""
    return np.empty(size + _CHUNK, np.uint8)


def decimal_text(values: Floats) -> Text:
    """Values below 10¹¹, to seven decimals, without trailing zeros."""
    text, (first, size) = padded(values.size * _ROW), np.empty((2, values.size), np.intp)
    rows = text[: values.size * _ROW].reshape(-1, _ROW)
    for block in blocks(values.size):
        first[block], size[block] = _write_digits(np.abs(values[block]), rows[block].view("<u4"))
    first += np.arange(0, rows.size, _ROW)
    (negative,) = np.nonzero(values < 0)
    first[negative] -= 1
    size[negative] += 1
    text[first[negative]] = ord("-")
    return text, first, size


def _write_digits(values: Floats, rows: Any) -> tuple[Any, Any]:
    """Fill rows of five groups of four bytes; the start and size of each number in its row."""
    rest = (values * 10**DECIMALS + 0.5).astype(np.int64)
    groups = []
    for base in (10_000, 1000, 10_000, 10_000):
        higher = rest // base
        groups.append(rest - higher * base)
        rest = higher
    last, decimals, units, myriads = groups
    for column, group in enumerate((rest, myriads, units, decimals, last)):
        rows[:, column] = (_POINT_AND_THREE if group is decimals else _GROUPS)[group]
    first = _LEADING_ZEROS[rest]
    first += (first == 4) * _LEADING_ZEROS[myriads]
    first += (first == 8) * np.minimum(_LEADING_ZEROS[units], 3)
    zeros = _TRAILING_ZEROS[last]
    zeros += (zeros == 4) * np.minimum(_TRAILING_ZEROS[decimals], 2)
    return first, _ROW - zeros - first


def blocks(count: int) -> list[slice]:
    """Parts whose temporaries stay in the processor's cache."""
    return [slice(first, first + BLOCK) for first in range(0, count, BLOCK)]


def _mask(size: Ints) -> Any:
    """Words whose lowest `size` bytes are set."""
    return _MASKS[size.clip(0, 8)]  # `take` is five times as slow in numpy 2


def _windows(raw: Any, kind: str) -> Any:
    """The item of this kind that begins at each byte."""
    return np.ndarray(raw.size - np.dtype(kind).itemsize + 1, kind, raw, strides=(1,))


def _eight_digits(word: Any) -> Any:
    """The number whose digits are the word's bytes, the lowest first."""
    word = (word * _U(2561) >> _U(8)) & _U(0x00FF00FF00FF00FF)
    word = (word * _U(6553601) >> _U(16)) & _U(0x0000FFFF0000FFFF)
    return word * _U(42949672960001) >> _U(32)
