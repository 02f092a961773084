"""Notice a shapefile whose č, š and ž are being read in the wrong encoding."""

from __future__ import annotations

from pathlib import Path

from ....core import encoding
from ....core.checks.reporter import Reporter
from ....core.text import quoted, tr


def warn_if_garbled(path: str, layer_encoding: str, reporter: Reporter) -> None:
    """We pass on the text as the layer gives it; this says when that looks wrong."""
    if not path.lower().endswith((".shp", ".dbf")):
        return
    table = Path(path).with_suffix(".DBF" if path[-1].isupper() else ".dbf")
    if any(table.with_suffix(suffix).exists() for suffix in (".cpg", ".CPG")):
        return
    try:
        with table.open("rb") as stream:
            header = stream.read(32)
            stream.seek(int.from_bytes(header[8:10], "little"))
            found = encoding.detect(b"", iter(lambda: stream.read(1 << 18), b""))
    except OSError:
        return
    # These language drivers name a Central European code page, which GDAL then obeys.
    declared = header[29:30] in (b"\xc8", b"\x64", b"\x1f", b"\x22", b"\x23", b"\x40", b"\x87")
    if found.codec == "utf-8" or declared:
        return
    try:
        if "čšž".encode(found.codec).decode(layer_encoding) == "čšž":
            return
    except (LookupError, UnicodeError):
        pass
    reporter.warn(
        tr(
            "The shapefile has no .cpg file. It is read as {used}, but its text looks like "
            "{found}, so č, š and ž may be wrong in the output. Set Layer Properties → Source → "
            "Data source encoding, or save the encoding's name in a .cpg file beside it, and "
            "run again.",
            used=quoted(layer_encoding),
            found=found.codec.upper(),
        )
    )
