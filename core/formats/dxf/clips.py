"""The clipping boundaries (XCLIP) of block references, which must follow the block's contents."""

from __future__ import annotations

import numpy as np

from .blocks import Blocks
from .edits import Edits
from .records import DxfRecords


class Clips:
    """A boundary is owned by a dictionary, that by another, and that by the reference."""

    def __init__(self) -> None:
        self._blocks: dict[bytes, int] = {}  # by the reference's dictionary
        self._parents: dict[bytes, bytes] = {}

    def note(self, records: DxfRecords) -> None:
        tags, inserts = records.tags, records.where("INSERT")
        if inserts.size:
            inserts = inserts[records.field(360)[inserts] >= 0]
            blocks = records.owners.of(tags, records.field(2)[inserts]).tolist()
            self._blocks.update(zip(map(tags.text, records.field(360)[inserts]), blocks))
        for dictionary in records.where("DICTIONARY"):
            if tags.text(records.field(3)[dictionary]) == b"SPATIAL":
                handle, parent = (tags.text(records.field(code)[dictionary]) for code in (5, 330))
                self._parents[handle] = parent

    def move(self, records: DxfRecords, blocks: Blocks, edits: Edits) -> None:
        tags = records.tags
        for clip in records.where("SPATIAL_FILTER"):
            block = self._blocks.get(self._parents.get(tags.text(records.field(330)[clip]), b""))
            x_tags, y_tags = records.all_of(10, clip), records.all_of(20, clip)
            # Two 3 × 4 matrices end the record. The first leads into the block's coordinates.
            values = tags.numbers(records.all_of(40, clip)[-24:-12])
            if block is None or values.size != 12 or x_tags.size != y_tags.size:
                continue
            (a, b, _, x0), (c, d, _, y0), _ = values.reshape(3, 4)
            x, y = tags.numbers(x_tags), tags.numbers(y_tags)
            corners = np.column_stack([a * x + b * y + x0, c * x + d * y + y0])
            dx, dy = blocks.shift(np.full(x.size, block), corners).T / (a * d - b * c)
            edits.add(x_tags, x, d * dx - b * dy)
            edits.add(y_tags, y, a * dy - c * dx)
