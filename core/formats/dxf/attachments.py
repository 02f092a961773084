"""Move the positions that objects hold for an entity, their host.

These are clipping boundaries (XCLIP), the text of a multi-line attribute before DXF 2018, an
annotation's place at each scale, and the points that a dimension snaps to. Such an object is
owned, through dictionaries, by the extension dictionary of its host, which comes earlier in
the file.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...arrays import Flags, Floats, Ints
from .blocks import Blocks
from .edits import TagEdits
from .entity_points import EntityPoints
from .group_codes import Code
from .records import MODEL_SPACE, NO_OWNER, DxfRecords

_MATRIX_CODE = 40
_MOST_OWNERS = 8


class _Host(NamedTuple):
    """What became of an entity. An object whose host is not found counts as in model space."""

    owner: int = MODEL_SPACE  # NO_OWNER if it stayed
    block: int = NO_OWNER  # the one that it shows
    lift: float = 0.0
    mirrored_x: float = 0.0  # its x as stored, if its object coordinate system is mirrored


class Attachments:
    """Call `scan` for every batch. In the second pass, call `note_hosts` and then `move`."""

    def __init__(self) -> None:
        # All by handle.
        self._owner_of: dict[bytes, bytes] = {}
        self._clip_matrices: dict[bytes, Floats] = {}
        self._multiline_texts: set[bytes] = set()
        self._hosts: dict[bytes, _Host] = {}  # by that of the extension dictionary
        self._holders: set[bytes] = set()  # the dictionaries that hold such an object
        self._wanted: set[bytes] | None = None  # those, and all their owners

    def scan(self, records: DxfRecords) -> None:
        """Note who owns the batch's dictionaries and objects."""
        tags = records.tags
        if (owning := records.of_type("DICTIONARY", "SPATIAL_FILTER")).size:
            self._owner_of.update(zip(_handles(records, owning), _owners(records, owning)))
            entries = np.nonzero(tags.code[:-1] == Code.ENTRY_NAME)[0]
            names, which = tags.distinct(entries)
            entries = entries[np.array([n.upper() == b"ACAD_MLATT" for n in names], bool)[which]]
            self._multiline_texts.update(_texts(records, entries + 1))
        clips = records.of_type("SPATIAL_FILTER")
        for clip, handle in zip(clips, _handles(records, clips)):
            self._clip_matrices[handle] = _clip_matrix(records, clip)
        objects = records.of_type("SPATIAL_FILTER", "CONTEXT", "DIMASSOC")
        self._holders.update(_owners(records, np.append(objects, _xrecords_with_points(records))))

    def note_hosts(self, points: EntityPoints, moved: Flags, lift: Floats) -> None:
        """Note what became of the batch's entities that have such objects."""
        if self._wanted is None:
            self._wanted = {owner for holder in self._holders for owner in self._chain(holder)}
        if not self._wanted:
            return
        records = points.records
        (hosts,) = np.nonzero(records.is_drawn & (records.tag(Code.DICTIONARY) >= 0))
        first_moved = np.full(records.type.size, -1)
        first_moved[points.record[moved][::-1]] = np.nonzero(moved)[0][::-1]
        mirrored_x = np.zeros(moved.size)
        mirrored_x[points.turned] = points.x[points.turned] * (points.axes[:, 2, 2] == -1)
        blocks, is_insert = np.full(records.type.size, NO_OWNER), records.are("INSERT")
        blocks[is_insert] = records.named_block(is_insert)
        for host, handle in zip(hosts, _texts(records, records.tag(Code.DICTIONARY)[hosts])):
            if handle in self._wanted:
                point = first_moved[host]
                self._hosts[handle] = (
                    _Host(records.owner[host], blocks[host], lift[point], mirrored_x[point])
                    if point >= 0
                    else _Host(NO_OWNER, blocks[host])
                )

    def move(self, records: DxfRecords, blocks: Blocks, edits: TagEdits) -> None:
        """Add the shifts of the batch's objects to `edits`."""
        for clip in records.of_type("SPATIAL_FILTER"):
            host = self._host(_owners(records, np.array([clip]))[0])
            _move_clip(records, clip, _clip_matrix(records, clip), host.block, blocks, edits)
        wanted, xrecords = records.are("CONTEXT", "DIMASSOC"), _xrecords_with_points(records)
        for record, handle, owner in zip(
            xrecords, _handles(records, xrecords), _owners(records, xrecords)
        ):
            wanted[record] = handle in self._multiline_texts
            # An inverted clip keeps its boundary once more, in a record that its filter owns.
            for clip_handle in self._clip_matrices.keys() & self._chain(owner)[1:2]:
                matrix = self._clip_matrices[clip_handle]
                _move_clip(records, record, matrix, self._host(owner).block, blocks, edits)
        if wanted.any():
            self._move_points(EntityPoints(records, wanted[records.entity]), blocks, edits)

    def _chain(self, handle: bytes) -> list[bytes]:
        """This handle, its owner's, and so on."""
        chain = [handle]
        while len(chain) < _MOST_OWNERS and chain[-1] in self._owner_of:
            chain.append(self._owner_of[chain[-1]])
        return chain

    def _host(self, dictionary: bytes) -> _Host:
        hosts = (self._hosts[owner] for owner in self._chain(dictionary) if owner in self._hosts)
        return next(hosts, _Host())

    def _move_points(self, points: EntityPoints, blocks: Blocks, edits: TagEdits) -> None:
        records, x, y = points.records, points.x, points.y
        hosts = [self._host(owner) for owner in _owners(records, points.entity)]
        owner, _, lift, mirrored_x = np.array(hosts).reshape(-1, 4).T
        # No flag tells which points of a scale's object are directions, or in the host's OCS.
        is_direction = records.are("CONTEXT")[points.entity] & (np.abs(np.hypot(x, y) - 1) < 1e-6)
        sign = np.where((x * mirrored_x > 0) & ~records.are("XRECORD")[points.entity], -1, 1)
        owner = np.where(points.is_unused | is_direction, NO_OWNER, owner).astype(np.intp)
        dx, dy = blocks.shifts_within(owner, np.column_stack([x * sign, y])).T
        edits.shift(points.x_tag, x, dx * sign)
        edits.shift(points.y_tag, y, dy)
        z = records.tags.numbers(points.z_tag, lenient=True)
        edits.shift(points.z_tag, z, np.where((z != 0) & (owner != NO_OWNER), lift * sign, 0))


def _texts(records: DxfRecords, tags: Ints) -> list[bytes]:
    texts, which = records.tags.distinct(tags)
    return [texts[index].upper() for index in which.tolist()]


def _handles(records: DxfRecords, which: Ints) -> list[bytes]:
    return _texts(records, records.tag(Code.HANDLE)[which]) if which.size else []


def _owners(records: DxfRecords, which: Ints) -> list[bytes]:
    """The handles of these objects' owners. Reactors have the same group code, but come first."""
    if not which.size:
        return []
    subclass = records.tag(Code.SUBCLASS)[which]
    last = np.where(subclass < 0, -1, records.tag_before(Code.OWNER, subclass))
    return _texts(records, np.where(last < 0, records.tag(Code.OWNER)[which], last))


def _xrecords_with_points(records: DxfRecords) -> Ints:
    found = records.are("XRECORD")[records.entity]
    if found.any():
        found &= records.tag(Code.X) >= 0
    return np.unique(records.entity[found])


def _clip_matrix(records: DxfRecords, clip: int) -> Floats:
    """Two 3 × 4 matrices end a filter. This is the first, which leads into the block."""
    return records.tags.numbers(records.all_tags(_MATRIX_CODE, clip)[-24:-12])


def _move_clip(
    records: DxfRecords, clip: int, matrix: Floats, block: int, blocks: Blocks, edits: TagEdits
) -> None:
    """Shift a boundary's corners as the block's contents shift there."""
    x_tags, y_tags = records.all_tags(Code.X, clip), records.all_tags(Code.Y, clip)
    if matrix.size != 12 or x_tags.size != y_tags.size:
        return
    (a, b, _, x0), (c, d, _, y0), _ = matrix.reshape(3, 4)
    x, y = records.tags.numbers(x_tags), records.tags.numbers(y_tags)
    corners = np.column_stack([a * x + b * y + x0, c * x + d * y + y0])
    dx, dy = blocks.shifts_within(np.full(x.size, block), corners).T / (a * d - b * c)
    edits.shift(x_tags, x, d * dx - b * dy)
    edits.shift(y_tags, y, a * dy - c * dx)
