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
from ..lists.reading import sniffing
from ..lists.reading.sniffing import Share
from ..reporting.messages import translatable
from ..storage.sidecars import sidecar
from . import signatures

_HEAD = 1 << 16
_TEXT = 2 << 20
_PICTURES = (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".gif", ".bmp", ".webp")
_MAC_ATTRIBUTES = b"\0\x05\x16\x07"  # ._a.shp, which macOS leaves beside a.shp
_JSON = re.compile(
    rb'"FeatureCollection"|"esriGeometry|"(coordinates|arcs|rings|paths)"\s*:\s*\[\s*[-\d[]'
)
_LEICA = re.compile(rb" 81[.\d]{4}[+-]\d{8,16} 82[.\d]{4}[+-]")
_SOME = kinds.OTHER._replace(
    remark=translatable("Some of its numbers look like coordinates. They are not converted.")
)


def of_one_file(path: Path) -> Kind:
    """The kind of a file that the user asked to convert: what is nothing else is a list."""
    kind = kinds.by_ending(path)
    try:
        head = _head(path)
        if _is_world_file(path, head):
            return kinds.WORLD_FILE
        kind = _by_content(path, kind, head)
    except OSError:
        kind = kind if kind and kind.way != Way.LIST else None  # its reader names the cause
    return kind if kind and kind.way != Way.COPY else kinds.LIST


def examine(path: Path, beside: Collection[str]) -> Kind:
    """The kind of a file in an archive. `beside` has its folder's names, in lower case."""
    ending, head = path.suffix.lower(), _head(path)
    if head.startswith(_MAC_ATTRIBUTES):
        return kinds.OTHER
    kind = _by_content(path, kinds.by_ending(path), head)
    if kind and ending in _PICTURES:
        return kind if _is_placed(path, beside, head) else kinds.OTHER
    if kind and kind.way != Way.LIST:
        return kind
    if ending in (".xlsx", ".xlsm", ".ods", ".zip", ".shz"):
        return _packed(path)
    if ending == ".dbf":
        return _by_share(sniffing.share(_records(path)), kinds.WORKBOOK, _SOME)
    if ending in (".shx", ".mid") or _is_world_file(path, head):
        return kinds.STRAY
    if signatures.is_geodata(path, head):
        return kinds.RENAMED
    if re.search(rb"[\0-\x08]", head) and _is_other_raster(path, beside):
        return kinds.OTHER_RASTER
    if not sniffing.is_text(head):
        return kinds.OTHER
    if _LEICA.search(head):
        return kinds.UNKNOWN_GEODATA
    with path.open("rb") as stream:
        lines = sniffing.decoded(stream.read(_TEXT)).splitlines()
    if kind is None:
        return _by_share(sniffing.share(lines, degrees=False), kinds.UNKNOWN_GEODATA, kinds.OTHER)
    # Nobody has said that this one is a list, so what its columns are called counts for more.
    named = sniffing.names_coordinates(lines)
    most = kinds.NAMED_OTHERWISE if named is False else kind
    return _by_share(sniffing.share(lines), most, kind if named else _SOME)


def examine_folder(path: Path, names: Collection[str]) -> Kind | None:
    """The kind of a folder that is one dataset."""
    if "hdr.adf" in names:
        return kinds.OTHER_RASTER
    is_coverage = any(name.endswith(".adf") for name in names)
    return kinds.DATABASE if path.suffix.lower() == ".gdb" or is_coverage else None


def _is_world_file(path: Path, head: bytes) -> bool:
    return path.suffix.lower().endswith(("w", ".wld")) and signatures.is_world_file(head)


def _head(path: Path) -> bytes:
    with path.open("rb") as stream:
        return stream.read(_HEAD)


def _by_content(path: Path, kind: Kind | None, head: bytes) -> Kind | None:
    ending, start = path.suffix.lower(), head.lstrip(b"\xef\xbb\xbf \t\r\n")
    if ending in (".asc", ".txt", ".grd", ".dat") and start[:5].lower() in (b"ncols", b"nrows"):
        return kinds.ASCII_GRID
    if ending == ".json" and _JSON.search(head):
        return kinds.GEOJSON
    if ending == ".xml" and b"opengis.net/gml" in head and re.search(rb"[mM]embers?>", head):
        return kinds.GML
    if ending == ".xml" and b"<LandXML" in head:
        return kinds.KINDS[".dgn"]
    if kind is kinds.SPATIALITE:
        if head[68:72] in (b"GPKG", b"GP10", b"GP11"):
            return kinds.KINDS[".gpkg"]
        return kind if signatures.is_spatial_database(path, head) else None
    # These endings also serve tab-separated text, documents and machine programs.
    if ending == ".tab" and not start.lower().startswith(b"!table"):
        return kinds.LIST
    if ending == ".tab" and re.search(rb'(?i)type\s+"raster"', head):
        return kinds.RASTER_TABLE
    if ending in (".rst", ".nc") and sniffing.is_text(head) and not sidecar(path, ".rdc"):
        return None
    return kind


def _by_share(share: Share, most: Kind, some: Kind) -> Kind:
    return {Share.MOST: most, Share.SOME: some, Share.NONE: kinds.OTHER}[share]


def _is_placed(path: Path, beside: Collection[str], head: bytes) -> bool:
    """Whether a picture has a georeference, and so is no mere photograph or scan."""
    name, stem, ending = path.name.lower(), path.stem.lower(), path.suffix.lower()
    endings = (*kinds.world_endings(ending), ".tab", ".aux")
    if any(start + end in beside for start in (stem, name) for end in endings):
        return True
    marks = rb"<(GeoTransform|GCPList|GeodataXform)"
    return _says(path, f"{name}.aux.xml", beside, marks) or signatures.has_geo_tags(path, head)


def _is_other_raster(path: Path, beside: Collection[str]) -> bool:
    """Whether GDAL's or ENVI's sidecar gives a binary file a position."""
    name, stem = path.name.lower(), path.stem.lower()
    return _says(path, f"{name}.aux.xml", beside, rb"<(GeoTransform|GCPList|SRS)") or any(
        _says(path, f"{start}.hdr", beside, rb"map info|(?i:ulxmap)") for start in (stem, name)
    )


def _says(path: Path, name: str, beside: Collection[str], marks: bytes) -> bool:
    """Whether the file beside `path` with this `name`, in any letter case, holds them."""
    found = (p for p in path.parent.iterdir() if p.name.lower() == name) if name in beside else ()
    return any(re.search(marks, _head(file)) for file in found)


def _packed(path: Path) -> Kind:
    with suppress(zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
        with zipfile.ZipFile(path) as archive:
            if path.suffix.lower() not in (".zip", ".shz"):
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
