"""A batch's tags as records: what each is, and which space or block it belongs to."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

import numpy as np

from ...arrays import Flags, Floats, Ints
from .group_codes import FIRST_SETTING, KINDS, UNKNOWN, kind_of
from .tag_reader import batches
from .tags import Tags

# Owners. Blocks have the numbers after these.
MODEL, PAPER, NOBODY = 0, 1, 2


class Owners:
    """Numbers the blocks by name, in the order in which they are met."""

    def __init__(self) -> None:
        self.names = [b"", b"", b""]
        self._numbers = {b"*MODEL_SPACE": MODEL, b"$MODEL_SPACE": MODEL, b"": NOBODY}

    def of(self, tags: Tags, name_tags: Ints) -> Ints:
        names, which = tags.texts(name_tags)
        return np.array([self._number(name) for name in names], np.intp)[which]

    def _number(self, name: bytes) -> int:
        key = name.upper()
        if key.startswith(b"PAPER_SPACE", 1) and key[0] in b"*$":
            return PAPER
        if key not in self._numbers:
            self._numbers[key] = len(self.names)
            self.names.append(name)
        return self._numbers[key]


class DxfRecords:
    """Record i is the tags from `head[i]` to `head[i + 1]`; tag j is in the record `of_tag[j]`.

    An object embedded in an entity is a record of its own. It, a vertex and a SEQEND have
    that entity or polyline as their `entity`; every other record is its own.
    """

    def __init__(self, tags: Tags, owners: Owners, owner_before: int) -> None:
        self.tags, self.owners = tags, owners
        opens = (tags.code == 0) | (tags.code == 101)
        opens[:1] = True  # a comment may open the file
        (heads,) = np.nonzero(opens)
        self.head = np.append(heads, tags.code.size)
        self.of_tag: Ints = np.repeat(np.arange(heads.size), np.diff(self.head))
        names, which = tags.texts(heads)
        self.kind = np.array([kind_of(name) for name in names], np.uint8)[which]
        self._fields: dict[int, Ints] = {}
        self.entity = latest(~self.are("VERTEX", "SEQEND", "EMBEDDED"))

        owner: Ints = np.full(heads.size + 1, -1)
        owner[0], own = owner_before, owner[1:]
        own[self.are("SECTION", "ENDSEC", "ENDBLK")] = NOBODY
        for record in self.where("SECTION"):
            if tags.text(self.field(2)[record]).upper() == b"ENTITIES":
                own[record] = MODEL
        if (blocks := self.where("BLOCK")).size:
            named = owners.of(tags, self.field(2)[blocks])
            own[blocks] = np.where(named == NOBODY, PAPER, named)
        owner = owner[latest(owner >= 0)]
        self.owner_after, self.owner = int(owner[-1]), owner[1:]
        # An entity that has strayed out of its section must not be passed over.
        kind = self.kind[self.entity]
        self.owner[(self.owner == NOBODY) & (kind != UNKNOWN) & (kind < FIRST_SETTING)] = MODEL
        parent = latest(~self.are("VERTEX", "SEQEND", "EMBEDDED", "ATTRIB"))
        on_paper = self.tags.numbers(self.field(67))[parent] != 0
        self.owner[on_paper & (self.owner == MODEL)] = PAPER
        self.drawn: Flags = (self.kind < FIRST_SETTING) & (self.owner != NOBODY)

    def are(self, *names: str) -> Flags:
        found: Flags = self.kind == KINDS[names[0]]
        for name in names[1:]:
            found |= self.kind == KINDS[name]
        return found

    def where(self, *names: str) -> Ints:
        return np.nonzero(self.are(*names))[0]

    def field(self, code: int) -> Ints:
        """Each record's first tag with this code, or -1."""
        if code not in self._fields:
            tags = np.nonzero(self.tags.code == code)[0][::-1]
            self._fields[code] = np.full(self.kind.size, -1)
            self._fields[code][self.of_tag[tags]] = tags
        return self._fields[code]

    def values(self, code: int, records: Ints, default: float = 0.0) -> Floats:
        if not records.size:
            return np.empty(0)
        return self.tags.numbers(self.field(code)[records], default)

    def flags(self, code: int, records: Ints) -> Ints:
        return np.nan_to_num(self.values(code, records)).clip(0, 1 << 30).astype(np.intp)

    def all_of(self, code: int, record: int) -> Ints:
        """The tags with this code in one record."""
        first, last = self.head[record : record + 2]
        return first + np.nonzero(self.tags.code[first:last] == code)[0]

    def preceding(self, code: int, tags: Ints) -> Ints:
        """For each of `tags`, the last tag before it in its record that has this code, or -1."""
        found = np.append(-1, np.nonzero(self.tags.code == code)[0])
        last = found[np.searchsorted(found, tags) - 1]
        return np.where(last >= self.head[self.of_tag[tags]], last, -1)


def read(path: Path, owners: Owners, skim: bool) -> Generator[DxfRecords, None, None]:
    owner = NOBODY
    with closing(batches(path, skim)) as stream:
        for tags in stream:
            records = DxfRecords(tags, owners, owner)
            owner = records.owner_after
            yield records


def latest(flags: Flags) -> Ints:
    """For each place, the last one up to it where `flags` is set, or 0."""
    return np.maximum.accumulate(np.where(flags, np.arange(flags.size), 0))


def firsts(groups: Ints) -> Ints:
    """For each member of sorted groups, the place of its group's first."""
    return latest(np.diff(groups, prepend=-1) != 0)
