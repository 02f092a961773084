"""Read a text or binary DXF as tags, in batches of whole entities."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from io import BufferedReader
from pathlib import Path
from typing import Any

import numpy as np

from ...reporting.messages import quoted, tr
from ...storage.files import cannot_read
from .group_codes import Code
from .spans import ByteSpans
from .tags import BinaryTags, Tags, damaged

BATCH_BYTES = 1 << 22
_BINARY_SENTINEL = b"AutoCAD Binary DXF\r\n\x1a\x00"
# A byte order mark and blank lines may come before the first tag, which may be a comment (999).
_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?(?:[ \t]*[\r\n])*(?=[ \t]*(?:0+|999)[ \t]*[\r\n])")
# These belong to the entity before them.
_SUBENTITIES = (b"VERTEX", b"ATTRIB", b"SEQEND")
# No group code is a word, so this 0 is no value, and an entity begins at the match's end.
_ENTITY_START = re.compile(rb"(?i)\n(?=[ \t]*0\r*\n(?!%s)[a-z])" % b"|".join(_SUBENTITIES))
_BOUNDS = (b"SECTION", b"ENDSEC", b"BLOCK", b"ENDBLK", b"EOF")
_NEVER_SKIPPED = (b"INSERT", b"DIMENSION", *_BOUNDS)
_INVALID_CODE, _LAST_CODE = -99, 1071

# The size of a binary value, by its group code. A string ends with a zero byte, and a chunk of
# binary data begins with its length.
_STRING, _BINARY_CHUNK = 0, -1
_SIZES = [_STRING] * (1 << 16)
for _size, _ranges in (
    (8, ((10, 59), (110, 169), (210, 239), (460, 469), (1010, 1059))),
    (4, ((90, 99), (420, 429), (440, 459), (1071, 1071))),
    (2, ((60, 79), (170, 179), (270, 289), (370, 389), (400, 409), (1060, 1070))),
    (1, ((290, 299),)),
    (_BINARY_CHUNK, ((310, 319), (1004, 1004))),
):
    for _first, _last in _ranges:
        _SIZES[_first : _last + 1] = [_size] * (_last + 1 - _first)

# Makes tags from bytes, the offset of the first tag, and whether the file ends with these bytes.
_Splitter = Callable[[bytes, int, bool], Tags]


def read_batches(path: Path, skim: bool) -> Generator[Tags, None, None]:
    """Batches whose bytes make up the file. What follows the EOF tag comes without tags.

    With `skim`, only a sample is given of a stretch of entities that refer to no block.
    """
    # Once glibc has freed so large a chunk, it keeps a batch's temporaries for the next batch. That
    # saves an eighth of the time for a drawing of contours, and touches no memory.
    np.empty(31 << 20, dtype=np.uint8)
    try:
        # numpy lets other threads run, so the next batch is split while this one is used.
        with path.open("rb") as stream, ThreadPoolExecutor(1) as splitter:
            split_next = partial(splitter.submit, next, _batches(path, stream, skim), None)
            batch: Future[Any] = split_next()
            while tags := batch.result():
                batch = split_next()
                yield tags
    except OSError as error:
        raise cannot_read(path, error) from error


def _batches(path: Path, stream: BufferedReader, skim: bool) -> Iterator[Tags]:
    data = stream.read(max(BATCH_BYTES, 4096))
    split, offset = _choose_splitter(path, data)
    tags_before, ended, may_skip = 0, False, False
    while not ended:
        ended = not stream.peek(1)
        if may_skip and (skipped := _skippable_bytes(data)):
            lines = np.count_nonzero(np.frombuffer(data, np.uint8, skipped) == ord("\n"))
            data, tags_before = data[skipped:], tags_before + int(lines) // 2
        tags = split(data, offset, ended)
        tags.tags_before, tags.bytes_read = tags_before, stream.tell()
        (type_tags,) = np.nonzero(tags.code == Code.TYPE)
        types, which = tags.distinct(type_tags)
        types = [name.upper() for name in types]
        eof = type_tags[np.array([name.rstrip(b"\x1a") == b"EOF" for name in types], bool)[which]]
        if eof.size:
            tags.truncate(eof[0] + 1)
        _check_codes(tags)
        if ended and not eof.size and not (type_tags.size and types[which[-1]] == b"ENDSEC"):
            raise damaged(path, tr("it is cut short."))
        ended = ended or bool(eof.size)
        if not ended:
            # The last entity may be incomplete, so it opens the next batch.
            starts = type_tags[np.array([name not in _SUBENTITIES for name in types], bool)[which]]
            count = int(starts[-1]) if starts.size else 0
            if count == 0:
                data += stream.read(len(data))
                continue
            tags.truncate(count)
            tags.byte_count = int(tags.code_start[count])
            data = data[tags.byte_count :] + stream.read(BATCH_BYTES)
            offset, tags_before = 0, tags_before + count
        if skim and not isinstance(tags, BinaryTags):
            bounds = type_tags[np.array([name in _BOUNDS for name in types], bool)[which]]
            for last_bound in bounds[bounds < tags.code.size][-1:]:
                opening = range(last_bound, min(last_bound + 2, tags.code.size))
                may_skip = list(map(tags.text, opening)) == [b"SECTION", b"ENTITIES"]
        yield tags
    while data := stream.read(BATCH_BYTES):
        yield split(data, len(data), False)


def _skippable_bytes(data: bytes) -> int:
    """How many of the first bytes a skim can skip, leaving a few entities as the sample.

    That saves about a tenth of the time for a drawing of contours.
    """
    if b"INSERT" in data[: BATCH_BYTES // 32]:
        return 0
    array = np.frombuffer(data, np.uint8)
    letters = array[array >= ord("A")].tobytes().upper()
    sample = _ENTITY_START.search(data, len(data) - BATCH_BYTES // 32)
    return sample.end() if sample and not any(word in letters for word in _NEVER_SKIPPED) else 0


def _choose_splitter(path: Path, data: bytes) -> tuple[_Splitter, int]:
    """The splitter for a file that begins with `data`, and the offset of its first tag."""
    if data.startswith(_BINARY_SENTINEL):
        # R12 has group codes of one byte.
        wide_codes = data.startswith(b"\0\0", len(_BINARY_SENTINEL))
        return partial(_split_binary, path, wide_codes), len(_BINARY_SENTINEL)
    if re.match(rb"AC[12][.\d]\d", data):
        raise cannot_read(path, tr("it is a DWG file. Save it as DXF in a CAD program."))
    if b"\0" in data[:4] and data[:4].strip(b"\0"):
        raise damaged(path, tr("it is in UTF-16, which DXF does not allow."))
    opening = _OPENING.match(data)
    if not opening:
        raise cannot_read(path, tr("it is not a DXF file."))
    newline = b"\n" if b"\n" in data[:4096] else b"\r"
    return partial(_split_text, path, newline), opening.end()


def _split_text(path: Path, newline: bytes, data: bytes, offset: int, ended: bool) -> Tags:
    content = ByteSpans(data)
    (breaks,) = np.nonzero(content.array[offset : len(data)] == ord(newline))
    breaks += offset
    if ended and not data.endswith(newline):
        breaks = np.append(breaks, len(data))
    start, end = breaks[:-1:2] + 1, breaks[1::2].copy()
    code_start = np.append(offset, end + 1)
    code_start[-1] = min(code_start[-1], len(data))
    # There are two before each line feed in a file whose line ends were converted twice.
    carriage_returns = (b"\r" in data) + (b"\r\r" in data[:4096]) if newline == b"\n" else 0
    for _ in range(carriage_returns):
        end -= content.array[end - 1] == ord("\r")
    texts, which = content.distinct(code_start[:-1], start - code_start[:-1])
    codes = [int(text) if re.fullmatch(rb"-?\d{1,4}", text) else _INVALID_CODE for text in texts]
    return Tags(path, content, np.array(codes, np.int16)[which], code_start, start, end)


def _split_binary(path: Path, wide_codes: bool, data: bytes, offset: int, _ended: bool) -> Tags:
    found: list[int] = []
    at, length, find = offset, len(data), data.find
    while at + 2 < length:
        if wide_codes:
            code, at = data[at] | data[at + 1] << 8, at + 2
        elif data[at] == 255:  # R12's escape for a code of two bytes
            code, at = data[at + 1] | data[at + 2] << 8, at + 3
        else:
            code, at = data[at], at + 1
        size = _SIZES[code]
        if size == _STRING:
            end = find(0, at)
            following = end + 1
        else:
            following = end = at + (1 + sum(data[at : at + 1]) if size == _BINARY_CHUNK else size)
        if not 0 < following <= length:
            break
        found += (code if code <= _LAST_CODE else _INVALID_CODE, at, end, following)
        at = following
    codes, starts, ends, nexts = np.array(found, np.intp).reshape(-1, 4).T
    code_start = np.append(offset, nexts)
    return BinaryTags(path, ByteSpans(data), codes.astype(np.int16), code_start, starts, ends)


def _check_codes(tags: Tags) -> None:
    for tag in np.nonzero(tags.code == _INVALID_CODE)[0][:1]:
        written = tags.content.data[tags.code_start[tag] : tags.start[tag]].strip()
        line, text = tags.line(tag), quoted(written.decode("latin-1"), 40)
        cause = tr("line {line} has {text} in place of a group code.", line=line, text=text)
        raise damaged(tags.path, cause)
