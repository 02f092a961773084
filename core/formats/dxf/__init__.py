"""DXF drawings, text or binary: the positions are rewritten, and every other byte stays."""

from __future__ import annotations

import re

from ...reporting.messages import translatable
from ..declaration import Content, Format, convert_in

# A text drawing may begin with comments, whose group code is 999.
_START = re.compile(rb"AutoCAD Binary DXF|(\s*999\r?\n[^\n]*\n)*\s*0\r?\nSECTION\r?\n")

DXF = Format(
    translatable("DXF drawing"),
    Content.VECTOR,
    endings=(".dxf",),
    signature=lambda file: bool(_START.match(file.head)),
    sidecars=(".prj",),
    convert=convert_in(f"{__name__}.drawing"),
)
FORMATS = (DXF,)
