"""Read a text or binary DXF in batches of whole entities."""

from __future__ import annotations

import re
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...reporting.messages import tr
from ...storage.files import cannot_read
from .spans import Spans, blocks
from .tags import BinaryTags, Tags, damaged

BATCH = 1 << 22
_SENTINEL = b"AutoCAD Binary DXF\r\n\x1a\x00"
_OPENING = re.compile(rb"(?:\xef\xbb\xbf)?(?:[ \t]*[\r\n])*(?=[ \t]*(?:0+|999)[ \t]*[\r\n])")
# These belong to the entity before them.
_FOLLOWERS = (b"VERTEX", b"ATTRIB", b"SEQEND")
_INVALID = -99
# No group code is a word, so this 0 is no value, and an entity begins at the match's end.
_ENTITY = re.compile(rb"(?i)\n(?=[ \t]*0\r*\n(?!%s)[a-z])" % b"|".join(_FOLLOWERS))
_BOUNDS = (b"SECTION", b"ENDSEC", b"BLOCK", b"ENDBLK", b"EOF")
_NEVER_SKIPPED = (b"INSERT", b"DIMENSION", *_BOUNDS)

# As in `arrays`: so that glibc keeps a batch's temporaries for the next. This touches no memory.
np.empty(31 << 20, dtype=np.uint8)

_STRING, _CHUNK = 0, -1
# The size of a binary value, by its group code.
_SIZES = [_STRING] * (1 << 16)
for _size, _ranges in (
    (8, ((10, 59), (110, 169), (210, 239), (460, 469), (1010, 1059))),
    (4, ((90, 99), (420, 429), (440, 459), (1071, 1071))),
    (2, ((60, 79), (170, 179), (270, 289), (370, 389), (400, 409), (1060, 1070))),
    (1, ((290, 299),)),
    (_CHUNK, ((310, 319), (1004, 1004))),
):
    for _first, _last in _ranges:
        _SIZES[_first : _last + 1] = [_size] * (_last + 1 - _first)

# From the bytes, the offset of the first tag and whether the file ends with them.
_Splitter = Callable[[bytes, int, bool], Tags]


def batches(path: Path, skim: bool) -> Generator[Tags, None, None]:
    """Batches whose bytes make up the file. What follows the EOF tag comes without tags.

    To `skim` is to give only a sample of a stretch of entities that refer to no block.
    """
    try:
        # numpy lets other threads run, so the next batch is split while this one is used.
        with path.open("rb") as stream, ThreadPoolExecutor(1) as splitter:
            coming = partial(splitter.submit, next, _batches(path, stream, skim), None)
            batch: Future[Any] = coming()
            while tags := batch.result():
                batch = coming()
                yield tags
    except OSError as error:
        raise cannot_read(path, error) from error


def _batches(path: Path, stream: BinaryIO, skim: bool) -> Iterator[Tags]:
    data = stream.read(max(BATCH, 4096))
    split, offset = _recognise(path, data)
    before, ended, may_skip = 0, False, False
    while not ended:
        ended = not stream.peek(1)  # type: ignore[attr-defined]
        if may_skip and (skipped := _plain_entities(data)):
            lines = np.count_nonzero(np.frombuffer(data, np.uint8, skipped) == ord("\n"))
            data, before = data[skipped:], before + int(lines) // 2
        tags = split(data, offset, ended)
        tags.before, tags.reached = before, stream.tell()
        (heads,) = np.nonzero(tags.code == 0)
        names, which = tags.texts(heads)
        names = [name.upper() for name in names]
        (last,) = np.nonzero(np.array([name.rstrip(b"\x1a") == b"EOF" for name in names])[which])
        if last.size:
            tags.keep(heads[last[0]] + 1)
        elif ended and not (heads.size and names[which[-1]] == b"ENDSEC"):
            _check_codes(tags)
            raise damaged(path, tr("it is cut short."))
        _check_codes(tags)
        ended = ended or bool(last.size)
        if not ended:
            cuts = heads[np.array([name not in _FOLLOWERS for name in names], bool)[which]]
            count = int(cuts[-1]) if cuts.size else 0
            if count == 0:
                data += stream.read(len(data))
                continue
            tags.keep(count)
            tags.size = int(tags.begin[count])
            data, offset, before = data[tags.size :] + stream.read(BATCH), 0, before + count
        if skim and not isinstance(tags, BinaryTags):
            bounds = heads[np.array([name in _BOUNDS for name in names], bool)[which]]
            for bound in bounds[bounds < tags.code.size][-1:]:
                opening = range(bound, min(bound + 2, tags.code.size))
                may_skip = list(map(tags.text, opening)) == [b"SECTION", b"ENTITIES"]
        yield tags
    while data := stream.read(BATCH):
        yield split(data, len(data), False)


def _plain_entities(data: bytes) -> int:
    """How many of the first bytes can be skipped, leaving a few entities as the sample."""
    if _NEVER_SKIPPED[0] in data[: BATCH // 32]:
        return 0
    raw = np.frombuffer(data, np.uint8)
    letters = raw[raw >= ord("A")].tobytes().upper()
    sample = _ENTITY.search(data, len(data) - BATCH // 32)
    return sample.end() if sample and not any(word in letters for word in _NEVER_SKIPPED) else 0


def _recognise(path: Path, data: bytes) -> tuple[_Splitter, int]:
    if data.startswith(_SENTINEL):
        # R12 has group codes of one byte.
        wide = data.startswith(b"\0\0", len(_SENTINEL))
        return partial(_split_binary, path, wide), len(_SENTINEL)
    if re.match(rb"AC[12][.\d]\d", data):
        raise cannot_read(path, tr("it is a DWG file. Save it as DXF in a CAD program."))
    if b"\0" in data[:4] and data[:4].strip(b"\0"):
        raise damaged(path, tr("it is in UTF-16, which DXF does not allow."))
    opening = _OPENING.match(data)
    if not opening:
        raise cannot_read(path, tr("it is no DXF file."))
    newline = b"\n" if b"\n" in data[:4096] else b"\r"
    return partial(_split_text, path, newline), opening.end()


def _split_text(path: Path, newline: bytes, data: bytes, offset: int, ended: bool) -> Tags:
    content = Spans(data)
    (breaks,) = np.nonzero(content.raw[offset : len(data)] == ord(newline))
    if offset:
        breaks += offset
    if ended and not data.endswith(newline):
        breaks = np.append(breaks, len(data))
    count = breaks.size // 2
    begin, (start, end) = np.empty(count + 1, np.intp), np.empty((2, count), np.intp)
    begin[0] = offset
    # Twice, for a file whose line ends were converted twice.
    returns = (b"\r" in data) + (b"\r\r" in data[:4096]) if newline == b"\n" else 0
    for block in blocks(count):
        middle, last = breaks[: 2 * count].reshape(-1, 2)[block].T
        start[block], end[block], begin[1:][block] = middle + 1, last, last + 1
        for _ in range(returns):
            end[block] -= content.raw[end[block] - 1] == ord("\r")
    begin[-1] = min(begin[-1], len(data))
    texts, which = content.distinct(begin[:-1], start - begin[:-1])
    codes = [int(text) if re.fullmatch(rb"-?\d{1,4}", text) else _INVALID for text in texts]
    return Tags(path, content, np.array(codes, np.int16)[which], begin, start, end)


def _split_binary(path: Path, wide: bool, data: bytes, at: int, _ended: bool) -> Tags:
    found: list[int] = []
    begin, length, find = at, len(data), data.find
    while at + 2 < length:
        code = data[at]
        if wide or code == 255:
            at += not wide
            code = data[at] | data[at + 1] << 8
            at += 1
        at += 1
        size = _SIZES[code]
        if size == _STRING:
            end = find(0, at)
            following = end + 1
        else:
            following = end = at + (size if size > 0 else 1 + sum(data[at : at + 1]))
        if not 0 < following <= length:
            break
        found += (code if code <= 1071 else _INVALID, at, end, following)
        at = following
    codes, start, ends, nexts = np.array(found, np.intp).reshape(-1, 4).T
    return BinaryTags(
        path, Spans(data), codes.astype(np.int16), np.append(begin, nexts), start, ends
    )


def _check_codes(tags: Tags) -> None:
    for tag in np.nonzero(tags.code == _INVALID)[0][:1]:
        text = tags.content.data[tags.begin[tag] : tags.start[tag]].strip()
        raise tags.damaged(tag, text, is_code=True)
