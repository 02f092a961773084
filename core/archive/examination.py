"""What a file is. Its ending decides, and a look inside where an ending can mean several things."""

from __future__ import annotations

import re
import struct
import zipfile
import zlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ..formats import kinds
from ..formats.kinds import Kind, Way
from ..text import later
from . import sniffing
from .sniffing import Share

_HEAD = 1 << 16
_TEXT = 2 << 20
_PICTURES = (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".gif", ".bmp", ".webp")
# ModelPixelScale, ModelTiepoint, ModelTransformation and RPC coefficients.
_GEO_TAGS = {33550, 33922, 34264, 50844}
_SOME = kinds.OTHER._replace(
    remark=later("Some of its numbers look like coordinates. They are not converted.")
)


def of_one_file(path: Path) -> Kind:
    """The kind of a file that the user asked to convert: what is nothing else is a list."""
    kind = kinds.by_ending(path)
    try:
        kind = _by_content(path, kind, _head(path))
    except OSError:
        kind = kind if kind and kind.way != Way.LIST else None  # its reader names the cause
    return kind if kind and kind.way != Way.COPY else kinds.LIST


def examine(path: Path, beside: Collection[str]) -> Kind:
    """The kind of a file in an archive. `beside` has its folder's names, in lower case."""
    ending, head = path.suffix.lower(), _head(path)
    kind = _by_content(path, kinds.by_ending(path), head)
    if kind and ending in _PICTURES:
        return kind if _is_placed(path, beside, head) else kinds.OTHER
    if kind and kind.way != Way.LIST:
        return kind
    if ending in (".xlsx", ".xlsm", ".ods", ".zip"):
        return _packed(path)
    if ending == ".dbf":
        return _by_share(sniffing.share(_records(path)), kinds.WORKBOOK, _SOME)
    if ending in (".shx", ".mid") or (ending.endswith("w") and _is_world_file(head)):
        return kinds.STRAY
    if not sniffing.is_text(head):
        return kinds.OTHER
    with path.open("rb") as stream:
        lines = sniffing.decoded(stream.read(_TEXT)).splitlines()
    if kind:
        return _by_share(sniffing.share(lines), kind, _SOME)
    return _by_share(sniffing.share(lines, degrees=False), kinds.UNKNOWN_GEODATA, kinds.OTHER)


def examine_folder(path: Path, names: Collection[str]) -> Kind | None:
    """The kind of a folder that is one dataset."""
    if "hdr.adf" in names:
        return kinds.ARC_GRID
    is_coverage = any(name.endswith(".adf") for name in names)
    return kinds.DATABASE if path.suffix.lower() == ".gdb" or is_coverage else None


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD)


def _by_content(path: Path, kind: Kind | None, head: bytes) -> Kind | None:
    ending, start = path.suffix.lower(), head.lstrip(b"\xef\xbb\xbf \t\r\n")
    if ending in (".asc", ".txt", ".grd", ".dat") and start[:5].lower() in (b"ncols", b"nrows"):
        return kinds.ASCII_GRID
    if ending == ".json" and re.search(rb'"(FeatureCollection|coordinates|arcs|rings)"', head):
        return kinds.GEOJSON
    if ending == ".xml" and b"opengis.net/gml" in head and re.search(rb"[mM]embers?>", head):
        return kinds.GML
    if ending == ".xml" and b"<LandXML" in head:
        return kinds.KINDS[".dgn"]
    if kind is kinds.SPATIALITE:
        if head[68:72] in (b"GPKG", b"GP10", b"GP11"):
            return kinds.KINDS[".gpkg"]
        return kind if head.startswith(b"SQLite") and _names_geometry(path) else None
    # These endings also serve tab-separated text, documents and machine programs.
    if ending == ".tab" and not start.lower().startswith(b"!table"):
        return kinds.LIST
    if ending in (".rst", ".nc") and sniffing.is_text(head):
        return None
    return kind


def _names_geometry(path: Path) -> bool:
    """Read as bytes: opening a database could write beside it."""
    with path.open("rb") as stream:
        return any(b"geometry_columns" in part for part in iter(lambda: stream.read(_TEXT), b""))


def _by_share(share: Share, most: Kind, some: Kind) -> Kind:
    return {Share.MOST: most, Share.SOME: some, Share.NONE: kinds.OTHER}[share]


def _is_placed(path: Path, beside: Collection[str], head: bytes) -> bool:
    """Whether a picture has a georeference, and so is no mere photograph or scan."""
    name, stem, ending = path.name.lower(), path.stem.lower(), path.suffix.lower()
    endings = (*kinds.world_endings(ending), ".tab", ".aux")
    if any(start + end in beside for start in (stem, name) for end in endings):
        return True
    if f"{name}.aux.xml" in beside:
        sidecar = next(p for p in path.parent.iterdir() if p.name.lower() == f"{name}.aux.xml")
        if re.search(rb"<(GeoTransform|GCPList|GeodataXform)", sidecar.read_bytes()):
            return True
    return head[:2] in (b"II", b"MM") and _has_geo_tags(path, head)


def _has_geo_tags(path: Path, head: bytes) -> bool:
    """A TIFF whose tags cannot be read counts as placed, so that its damage is reported."""
    order, big = "<" if head[:2] == b"II" else ">", b"+" in head[2:4]
    pointer, count, size = ("8xQ", "Q", 20) if big else ("4xI", "H", 12)
    try:
        with path.open("rb") as stream:
            stream.seek(struct.unpack_from(order + pointer, head)[0])
            (total,) = struct.unpack(order + count, stream.read(struct.calcsize(order + count)))
            table = stream.read(min(total, 1000) * size)
        tags = {struct.unpack_from(order + "H", table, size * index)[0] for index in range(total)}
    except (struct.error, ValueError, OverflowError):
        return True
    return bool(tags & _GEO_TAGS)


def _is_world_file(head: bytes) -> bool:
    return bool(re.fullmatch(rb"(\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s+){6}", head[:1000] + b"\n"))


def _packed(path: Path) -> Kind:
    with suppress(zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        with zipfile.ZipFile(path) as archive:
            if path.suffix.lower() != ".zip":
                shares = (sniffing.share(rows) for rows in _sheets(archive))
                return _by_share(max(shares, default=Share.NONE), kinds.WORKBOOK, _SOME)
            for name in map(Path, archive.namelist()):
                kind, ending = kinds.by_ending(name), name.suffix.lower()
                if ending in (".tfw", ".jgw", ".pgw", ".gdbtable") or (
                    kind and kind.way not in (Way.COPY, Way.LIST) and ending not in _PICTURES
                ):
                    return kinds.PACKED_GEODATA
        # Its lists and TIFFs would have to be unpacked to tell.
        if not any(kinds.by_ending(Path(name)) for name in archive.namelist()):
            return kinds.OTHER
    return kinds.KINDS[".7z"]


def _sheets(archive: zipfile.ZipFile) -> Iterator[Iterable[str]]:
    """Each sheet's first rows, as the numbers in them."""
    for name in archive.namelist():
        if name == "content.xml" or re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with archive.open(name) as stream:
                rows = re.split(r"</(?:row|table:table-row)>", sniffing.decoded(stream.read(_TEXT)))
            yield (" ".join(re.findall(r'(?:<v>|office:value=")([\d.]+)', row)) for row in rows)


def _records(path: Path) -> Iterator[str]:
    """A dBASE table's first rows, with spaces between the fields."""
    with path.open("rb") as stream:
        data = stream.read(_TEXT)
    start, size = (int.from_bytes(data[at : at + 2], "little") for at in (8, 10))
    widths = data[48 : max(start - 1, 0) : 32]
    for at in range(start + 1, len(data) - size + 2, size) if size > sum(widths) else ():
        cells = struct.unpack_from("".join(f"{width}s" for width in widths), data, at)
        yield b" ".join(cells).decode("latin-1")
