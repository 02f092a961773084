"""Group a batch's tags into records: entities, table entries, objects and section marks."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import numpy as np

from ...arrays import Flags, Floats, Ints
from .group_codes import FIRST_UNDRAWN, TYPES, UNKNOWN_TYPE, Code, type_number
from .tag_reader import read_batches
from .tags import Tags

# A record's owner is one of these, or a block. Blocks have the numbers that follow.
MODEL_SPACE, PAPER_SPACE, NO_OWNER = 0, 1, 2


class BlockNumbers:
    """Numbers the blocks in the order in which their names are met. `names` is the way back."""

    def __init__(self) -> None:
        self.names = [b"", b"", b""]
        self._numbers = {b"*MODEL_SPACE": MODEL_SPACE, b"$MODEL_SPACE": MODEL_SPACE, b"": NO_OWNER}

    def number(self, name: bytes) -> int:
        key = name.upper()
        if key.startswith((b"*PAPER_SPACE", b"$PAPER_SPACE")):
            return PAPER_SPACE
        if key not in self._numbers:
            self._numbers[key] = len(self.names)
            self.names.append(name)
        return self._numbers[key]


class DxfRecords:
    """The records of one batch. A record, like a tag, is known by its index.

    Record i runs from the tag `first_tag[i]` to `first_tag[i + 1]`, and has a `type` and an
    `owner`. A VERTEX, a SEQEND and an embedded object are records too: their `entity` is the
    record that they belong to. Every other record is its own `entity`.
    """

    def __init__(self, tags: Tags, block_numbers: BlockNumbers, owner_before: int) -> None:
        self.tags, self.block_numbers = tags, block_numbers
        opens = (tags.code == Code.TYPE) | (tags.code == Code.EMBEDDED_OBJECT)
        opens[:1] = True  # a comment may open the file
        (first_tags,) = np.nonzero(opens)
        self.first_tag = np.append(first_tags, tags.code.size)
        self.of_tag: Ints = np.repeat(np.arange(first_tags.size), np.diff(self.first_tag))
        names, which = tags.distinct(first_tags)
        self.type = np.array([type_number(name) for name in names], np.uint8)[which]
        self._tags_by_code: dict[int, Ints] = {}
        self.entity = _last_true_index(~self.are("VERTEX", "SEQEND", "EMBEDDED"))
        self.owner, self.owner_after = self._owners(owner_before)
        self.is_drawn: Flags = (self.type < FIRST_UNDRAWN) & (self.owner != NO_OWNER)

    def are(self, *types: str) -> Flags:
        """Whether each record is of one of these types."""
        found: Flags = self.type == TYPES[types[0]]
        for name in types[1:]:
            found |= self.type == TYPES[name]
        return found

    def of_type(self, *types: str) -> Ints:
        """The records of these types."""
        return np.nonzero(self.are(*types))[0]

    def tag(self, code: int) -> Ints:
        """Each record's first tag with this group code, or -1."""
        if code not in self._tags_by_code:
            tags = np.nonzero(self.tags.code == code)[0][::-1]
            self._tags_by_code[code] = np.full(self.type.size, -1)
            self._tags_by_code[code][self.of_tag[tags]] = tags
        return self._tags_by_code[code]

    def all_tags(self, code: int, record: int) -> Ints:
        """All tags with this group code in one record."""
        first, last = self.first_tag[record : record + 2]
        return first + np.nonzero(self.tags.code[first:last] == code)[0]

    def tag_before(self, code: int, tags: Ints) -> Ints:
        """For each of `tags`, the last tag before it in its record that has this code, or -1."""
        found = np.append(-1, np.nonzero(self.tags.code == code)[0])
        last = found[np.searchsorted(found, tags) - 1]
        return np.where(last >= self.first_tag[self.of_tag[tags]], last, -1)

    def tag_after(self, code: int, tags: Ints) -> Ints:
        """For each of `tags`, the first tag after it in its record that has this code, or -1."""
        found = np.append(np.nonzero(self.tags.code == code)[0], self.tags.code.size)
        first = found[np.searchsorted(found, tags, side="right")]
        return np.where(first < self.first_tag[self.of_tag[tags] + 1], first, -1)

    def belong_to(self, program: bytes, tags: Ints) -> Flags:
        """Whether each of these tags lies in the extended data of the program of this name."""
        names, which = self.tags.distinct(self.tag_before(Code.XDATA_PROGRAM, tags))
        return np.array([name.upper() == program for name in names], bool)[which]

    def text(self, code: int, record: int) -> bytes:
        """One record's value for this group code, which is empty if it has none."""
        return self.tags.text(self.tag(code)[record])

    def numbers(
        self, code: int, records: Ints, default: float = 0.0, lenient: bool = False
    ) -> Floats:
        """These records' values for this group code, as `Tags.numbers` gives them."""
        if not records.size:
            return np.empty(0)
        return self.tags.numbers(self.tag(code)[records], default, lenient)

    def flags(self, records: Ints, code: int = Code.FLAGS) -> Ints:
        """These records' bit flags, or another small whole number."""
        return np.nan_to_num(self.numbers(code, records)).clip(0, 1 << 30).astype(np.intp)

    def named_block(self, records: Ints | Flags) -> Ints:
        """The number of the block that each of these records defines or refers to."""
        names, which = self.tags.distinct(self.tag(Code.NAME)[records])
        return np.array([self.block_numbers.number(name) for name in names], np.intp)[which]

    def _owners(self, owner_before: int) -> tuple[Ints, int]:
        """Each record's owner, and the owner with which the next batch begins."""
        # Mark the records at which the owner changes, and carry each mark on to the next.
        owner: Ints = np.full(self.type.size + 1, -1)
        owner[0], marks = owner_before, owner[1:]
        marks[self.are("SECTION", "ENDSEC", "ENDBLK")] = NO_OWNER
        for section in self.of_type("SECTION"):
            if self.text(Code.NAME, section).upper() == b"ENTITIES":
                marks[section] = MODEL_SPACE
        if (blocks := self.of_type("BLOCK")).size:
            named = self.named_block(blocks)
            marks[blocks] = np.where(named == NO_OWNER, PAPER_SPACE, named)
        owner = owner[_last_true_index(owner >= 0)]
        owner, owner_after = owner[1:], int(owner[-1])
        # An entity that has strayed out of its section must not be passed over.
        is_entity = ((self.type != UNKNOWN_TYPE) & (self.type < FIRST_UNDRAWN))[self.entity]
        owner[is_entity & (owner == NO_OWNER)] = MODEL_SPACE
        parent = _last_true_index(~self.are("VERTEX", "SEQEND", "EMBEDDED", "ATTRIB"))
        on_paper = self.tags.numbers(self.tag(Code.IN_PAPER_SPACE))[parent] != 0
        owner[on_paper & (owner == MODEL_SPACE)] = PAPER_SPACE
        return owner, owner_after


def read_records(
    path: Path, block_numbers: BlockNumbers, skim: bool
) -> Generator[DxfRecords, None, None]:
    """The file's records, batch by batch. `skim` is as in `read_batches`."""
    owner = NO_OWNER
    with closing(read_batches(path, skim)) as batches:
        for tags in batches:
            records = DxfRecords(tags, block_numbers, owner)
            owner = records.owner_after
            yield records


def group_start(groups: Ints) -> Ints:
    """For each of these sorted values, the index of the first that equals it."""
    return _last_true_index(np.diff(groups, prepend=-1) != 0)


def _last_true_index(flags: Flags) -> Ints:
    """For each index, the last one up to it at which `flags` is true, or 0."""
    return np.maximum.accumulate(np.where(flags, np.arange(flags.size), 0))
