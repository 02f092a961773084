"""Name an entity in a message, by its type, handle, layer and block."""

from __future__ import annotations

import re

from ...reporting.messages import quoted, tr
from .group_codes import Code
from .records import MODEL_SPACE, DxfRecords

_CODE_PAGE = re.compile(rb"(?is)\$DWGCODEPAGE.{1,20}?(?:ANSI_|DOS)(\d+)")


class EntityNames:
    """Decodes names by the drawing's code page, which `scan` finds in the first batch."""

    def __init__(self) -> None:
        self._encoding = "cp1250"

    def scan(self, records: DxfRecords) -> None:
        if not records.tags.tags_before and (page := _CODE_PAGE.search(records.tags.content.data)):
            self._encoding = f"cp{page[1].decode()}"

    def describe(self, records: DxfRecords, record: int) -> str:
        """What a message calls this entity. Without a handle, it goes by its line."""
        tags, first = records.tags, records.first_tag[record]
        handle, layer = (self.decode(records.text(c, record)) for c in (Code.HANDLE, Code.LAYER))
        kind = quoted(self.decode(tags.text(first)), 40)[1:-1]
        values = {"kind": kind, "layer": quoted(layer or "0")}
        if handle:
            name = tr("{kind} {handle} on the layer {layer}", handle=quoted(handle, 20), **values)
        else:
            name = tr("{kind} at line {line} on the layer {layer}", line=tags.line(first), **values)
        if (owner := records.owner[record]) == MODEL_SPACE:
            return name
        block = quoted(self.decode(records.block_numbers.names[owner]))
        return tr("{entity} in the block {block}", entity=name, block=block)

    def brief(self, records: DxfRecords, record: int) -> str:
        """The entity's handle, or else its line."""
        if handle := records.text(Code.HANDLE, record):
            return quoted(self.decode(handle), 20)
        return tr("line {line}", line=records.tags.line(records.first_tag[record]))

    def decode(self, value: bytes) -> str:
        """A value as text: UTF-8 or else the code page, with DXF's Unicode escapes resolved."""
        try:
            text = value.decode()
        except UnicodeDecodeError:
            try:
                text = value.decode(self._encoding, "replace")
            except LookupError:
                text = value.decode("latin-1")
        return re.sub(r"\\U\+([0-9A-Fa-f]{4})", lambda match: chr(int(match[1], 16)), text)
