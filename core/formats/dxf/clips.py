"""Move the clipping boundaries (XCLIP) of block references along with their block's contents."""

from __future__ import annotations

import numpy as np

from .blocks import Blocks
from .edits import TagEdits
from .group_codes import Code
from .records import DxfRecords

_MATRIX_CODE = 40


class ClipBoundaries:
    """Finds the block that each SPATIAL_FILTER clips.

    A filter is owned by a dictionary, and that by the extension dictionary of a block reference.
    """

    def __init__(self) -> None:
        # Both by the handle of a dictionary.
        self._block_of: dict[bytes, int] = {}
        self._owner_of: dict[bytes, bytes] = {}

    def scan(self, records: DxfRecords) -> None:
        """Note the batch's block references and dictionaries."""
        if (inserts := records.of_type("INSERT")).size:
            inserts = inserts[records.tag(Code.DICTIONARY)[inserts] >= 0]
            handles = (records.text(Code.DICTIONARY, insert) for insert in inserts)
            self._block_of.update(zip(handles, records.named_block(inserts).tolist()))
        for record in records.of_type("DICTIONARY"):
            if records.text(Code.ENTRY_NAME, record) == b"SPATIAL":
                self._owner_of[records.text(Code.HANDLE, record)] = records.text(Code.OWNER, record)

    def move(self, records: DxfRecords, blocks: Blocks, edits: TagEdits) -> None:
        """Shift each boundary's corners as the block's contents shift there."""
        tags = records.tags
        for clip in records.of_type("SPATIAL_FILTER"):
            block = self._block_of.get(self._owner_of.get(records.text(Code.OWNER, clip), b""))
            x_tags, y_tags = records.all_tags(Code.X, clip), records.all_tags(Code.Y, clip)
            # Two 3 × 4 matrices end the record. The first leads into the block's coordinates.
            matrix = tags.numbers(records.all_tags(_MATRIX_CODE, clip)[-24:-12])
            if block is None or matrix.size != 12 or x_tags.size != y_tags.size:
                continue
            (a, b, _, x0), (c, d, _, y0), _ = matrix.reshape(3, 4)
            x, y = tags.numbers(x_tags), tags.numbers(y_tags)
            corners = np.column_stack([a * x + b * y + x0, c * x + d * y + y0])
            dx, dy = blocks.shifts_within(np.full(x.size, block), corners).T / (a * d - b * c)
            edits.shift(x_tags, x, d * dx - b * dy)
            edits.shift(y_tags, y, a * dy - c * dx)
