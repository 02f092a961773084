"""Compare, parse and replace many short spans of bytes at once.

A "word" is eight bytes read as one integer, with the first byte lowest. Each trick here says
what its plain form would add to a whole conversion of the drawings of tools/bench_drawing.py.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ...arrays import BLOCK, Bytes, Flags, Floats, Ints, ranges

DECIMALS = 7
_COMPARED_BYTES = 256  # longer values are told apart by their beginning
_CHUNK = 32  # bytes that are copied at once
_ROW = 20  # bytes for a written number: 12 digits, the point and the decimals

_U = np.uint64
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], _U)
_HASH_FACTOR = _U(0x9E3779B97F4A7C15)  # 2⁶⁴ divided by the golden ratio
# Words of eight equal bytes. Adding the last sets the high bit of each byte above 9.
_ONES, _HIGH_BITS, _ZEROS, _POINTS, _PAST_NINE = (
    _U(0x0101010101010101 * byte) for byte in (1, 0x80, ord("0"), ord("."), 0x76)
)

# Tables of the texts "0000" to "9999".
_DIGITS = (np.arange(10_000)[:, None] // (1000, 100, 10, 1) % 10 + ord("0")).astype(np.uint8)
_LEADING_ZEROS = np.cumprod(ord("0") == _DIGITS, axis=1).sum(axis=1, dtype=np.uint8)
_TRAILING_ZEROS = np.cumprod(_DIGITS[:, ::-1] == ord("0"), axis=1).sum(axis=1, dtype=np.uint8)
_FOUR_DIGITS = _DIGITS.view("<u4")[:, 0]
_POINT_AND_THREE_DIGITS = _FOUR_DIGITS[:1000] - (ord("0") - ord("."))


class NewValues(NamedTuple):
    """Written values, each at its `start` in `data`, which ends with a chunk to spare."""

    data: Bytes
    start: Ints
    size: Ints


class ByteSpans:
    """Works on spans of `data`, which are given by arrays of their `start` and `size`."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.array = np.frombuffer(data + bytes(_COMPARED_BYTES + 8), np.uint8)
        self._words = _windows(self.array, "<u8")

    def word(self, start: Ints, size: Ints) -> Any:
        """The first word of each span, with zeros beyond the span's end."""
        return self._words[start] & _mask(size)

    def distinct(self, start: Ints, size: Ints) -> tuple[list[bytes], Ints]:
        """The different contents of the spans, trimmed, and for each span the index of its own.

        Spans are compared by a hash of their words. Sorting their texts would add up to 70 %.
        """
        key = self.word(start, size) * _HASH_FACTOR
        for offset in range(8, min(int(size.max(initial=0)), _COMPARED_BYTES), 8):
            (long,) = np.nonzero(size > offset)
            word = self.word(start[long] + offset, size[long] - offset)
            key[long] = ((key[long] ^ (key[long] >> _U(29))) + word) * _HASH_FACTOR
        # A hash table by each key's top 12 bits. Only the keys that lose their slot are sorted.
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
        """The spans as numbers. One that is not a number gives NaN."""
        values, is_plain = np.empty(start.size), np.empty(start.size, bool)
        for part in _parts(start.size):
            values[part], is_plain[part] = self._plain_numbers(start[part], size[part])
        if (others := np.nonzero(~is_plain)[0]).size:
            texts, which = self.distinct(start[others], size[others])
            values[others] = np.array(list(map(_number, texts)))[which]
        return values

    def spliced(self, length: int, start: Ints, end: Ints, new: NewValues) -> memoryview:
        """The first `length` bytes, with the spans, which are in order, replaced by `new`.

        It copies whole chunks, in order, so that each overwrites the excess of the one before.
        Gathering byte by byte would add 40 to 60 %.
        """
        # Each new value is followed by the bytes that are kept up to the next one.
        kept, opening = np.append(start[1:], length) - end, int(start[0])
        kept_at = np.cumsum(new.size + kept) + opening - kept
        total = kept_at[-1] + kept[-1]
        result = np.empty(total + _CHUNK, np.uint8)
        result[:opening] = self.array[:opening]
        chunks, old, values = (_windows(a, f"V{_CHUNK}") for a in (result, self.array, new.data))
        # First what is kept beyond one chunk, and then each value with the chunk after it.
        (long,) = np.nonzero(kept > _CHUNK)
        counts = (kept[long] - 1) // _CHUNK
        origins = ranges(end[long] + _CHUNK, counts, _CHUNK)
        chunks[origins + np.repeat((kept_at - end)[long], counts)] = old[origins]
        for part in _parts(start.size):
            places = np.column_stack([kept_at[part] - new.size[part], kept_at[part]])
            pieces = np.column_stack([values[new.start[part]], old[end[part]]])
            chunks[places.ravel()] = pieces.ravel()
        return result[:total].data

    def _plain_numbers(self, start: Ints, size: Ints) -> tuple[Floats, Flags]:
        """The values, and whether each is valid: it has 1 to 7 digits, a point, and up to 16 more.

        It reads eight digits at once from a word. numpy's own parser would add 40 to 60 %.
        """
        head = self._words[start]
        # XOR turns a point into a zero byte, and the next line sets the high bit of such a byte.
        points = head ^ _POINTS
        points = (points - _ONES) & ~points & _HIGH_BITS
        # Keep the lowest of those bits. The product then has its byte's place on top, or 0.
        place = ((points & (~points + _U(1))) >> _U(7)) * _U(0x0001020304050607) >> _U(56)
        # Push the point and all after it out of the word. Two steps, as 64 bits are too many.
        whole = (head ^ _ZEROS) << (_U(63) - (place << _U(3))) << _U(1)
        start, size = start + place.view(np.int64) + 1, size - place.view(np.int64) - 1
        fraction = (self._words[start] ^ _ZEROS) & _mask(size)
        faults = whole | (whole + _PAST_NINE) | fraction | (fraction + _PAST_NINE)
        values = (_eight_digits(whole) * _U(10**8) + _eight_digits(fraction)).view(np.int64) / 1e8
        if size.max(initial=0) > 8:
            fraction = (self._words[start + 8] ^ _ZEROS) & _mask(size - 8)
            faults |= fraction | (fraction + _PAST_NINE)
            values += _eight_digits(fraction).view(np.int64) * 1e-16
        return values, (faults & _HIGH_BITS == 0) & (place != 0) & (size >= 0) & (size <= 16)


def format_binary(values: Floats) -> NewValues:
    """The values as little-endian doubles."""
    data = np.append(values, np.zeros(_CHUNK // 8)).astype("<f8").view(np.uint8)
    return NewValues(data, np.arange(values.size) * 8, np.full(values.size, 8))


def format_decimals(values: Floats) -> NewValues:
    """Values below 10¹¹ as text, to seven decimals, without trailing zeros."""
    data = np.empty(values.size * _ROW + _CHUNK, np.uint8)
    rows = data[:-_CHUNK].view("<u4").reshape(-1, _ROW // 4)
    leading, trailing = np.empty((2, values.size), np.intp)
    for part in _parts(values.size):
        leading[part], trailing[part] = _write_digits(values[part], rows[part])
    negative, row_start = values < 0, np.arange(values.size) * _ROW
    start = row_start + leading - negative
    data[start[negative]] = ord("-")
    return NewValues(data, start, row_start + _ROW - trailing - start)


def with_all_digits(new: NewValues, values: Floats, chosen: Ints) -> NewValues:
    """`new`, but with the `chosen` ones of its `values` written so that they read back the same."""
    if not chosen.size:
        return new
    text = " ".join(map(repr, values[chosen].tolist())) + " "
    data = np.frombuffer(text.encode() + bytes(_CHUNK), np.uint8)
    (ends,) = np.nonzero(data == ord(" "))
    starts = np.append(0, ends[:-1] + 1)
    new.start[chosen], new.size[chosen] = new.data.size + starts, ends - starts
    return new._replace(data=np.append(new.data, data))


def _number(text: bytes) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


def _write_digits(values: Floats, rows: Any) -> tuple[Bytes, Bytes]:
    """Write each value into its row, and return the numbers of leading and trailing zeros.

    It looks up four digits at a time. Digit by digit would add 25 to 35 %.
    """
    rest = (np.abs(values) * 10**DECIMALS + 0.5).astype(np.int64)
    groups = []
    for base in (10_000, 1000, 10_000, 10_000):
        higher = rest // base
        groups.append(rest - higher * base)
        rest = higher
    last, decimals, units, myriads = groups
    for column, group in enumerate((rest, myriads, units, decimals, last)):
        rows[:, column] = (_POINT_AND_THREE_DIGITS if group is decimals else _FOUR_DIGITS)[group]
    # One digit stays on each side of the point.
    leading = _LEADING_ZEROS[rest]
    leading += (leading == 4) * _LEADING_ZEROS[myriads]
    leading += (leading == 8) * np.minimum(_LEADING_ZEROS[units], 3)
    trailing = _TRAILING_ZEROS[last]
    trailing += (trailing == 4) * np.minimum(_TRAILING_ZEROS[decimals], 2)
    return leading, trailing


def _parts(count: int) -> list[slice]:
    """Slices whose temporaries stay in the processor's cache. Whole batches would add 25 MB."""
    return [slice(first, first + BLOCK) for first in range(0, count, BLOCK)]


def _mask(size: Ints) -> Any:
    """Words whose lowest `size` bytes are set."""
    return _MASKS[size.clip(0, 8)]  # `take` is five times as slow in numpy 2


def _windows(array: Bytes, dtype: str) -> Any:
    """A view with the item of this type that begins at each byte."""
    return np.ndarray(array.size - np.dtype(dtype).itemsize + 1, dtype, array, strides=(1,))


def _eight_digits(word: Any) -> Any:
    """The number whose digits are the word's bytes. They join into pairs, fours and an eight."""
    word = (word * _U((10 << 8) + 1) >> _U(8)) & _U(0x00FF00FF00FF00FF)
    word = (word * _U((100 << 16) + 1) >> _U(16)) & _U(0x0000FFFF0000FFFF)
    return word * _U((10_000 << 32) + 1) >> _U(32)
