"""What messages call an entity."""

from __future__ import annotations

import re

from ...reporting.messages import quoted, tr
from .records import MODEL, DxfRecords


class Names:
    """`note` the batches first, for the header's code page."""

    def __init__(self) -> None:
        self._encoding = "cp1250"

    def note(self, records: DxfRecords) -> None:
        if not records.tags.before:
            page = re.search(
                rb"(?is)\$DWGCODEPAGE.{1,20}?(?:ANSI_|DOS)(\d+)", records.tags.content.data
            )
            self._encoding = f"cp{page[1].decode()}" if page else self._encoding

    def __call__(self, records: DxfRecords, record: int) -> str:
        tags, head = records.tags, records.head[record]
        kind, handle, layer = (
            self.decode(tags.text(tag))
            for tag in (head, records.field(5)[record], records.field(8)[record])
        )
        values = {"kind": quoted(kind, 40)[1:-1], "layer": quoted(layer or "0")}
        if handle:
            name = tr("{kind} {handle} on the layer {layer}", handle=quoted(handle, 20), **values)
        else:
            name = tr("{kind} at line {line} on the layer {layer}", line=tags.line(head), **values)
        if (owner := records.owner[record]) == MODEL:
            return name
        block = quoted(self.decode(records.owners.names[owner]))
        return tr("{entity} in the block {block}", entity=name, block=block)

    def decode(self, value: bytes) -> str:
        try:
            text = value.decode()
        except UnicodeDecodeError:
            try:
                text = value.decode(self._encoding, "replace")
            except LookupError:
                text = value.decode("latin-1")
        return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda match: chr(int(match[1], 16)), text)
