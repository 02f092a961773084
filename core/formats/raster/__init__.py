"""Rasters, and giving one a new georeference without decoding a pixel.

A georeference may be in a world file, a GeoTIFF's tags, a grid's header and an .aux.xml, and
programs differ in which they believe. So all that the source has are written anew.
"""

from __future__ import annotations

import re
import struct
from dataclasses import replace
from functools import partial

from ...lists.reading.sniffing import is_text
from ...reporting.messages import translatable
from ...storage import tiff
from ...storage.sidecars import AUX_XML, OVERVIEWS_AND_MASKS, sidecar
from ..declaration import NO_GEODATA, Candidate, Content, Format, Sampling, convert_in
from . import xyz_text
from .other_positions import registrations
from .world_file import adjusted_endings, world_endings

_GEO_TAGS = {tiff.PIXEL_SCALE, tiff.TIE_POINTS, tiff.MATRIX, tiff.RPC}
_SIX_NUMBERS = re.compile(rb"(\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s+){6}")
_PYRAMIDS = (".aux", ".rrd")
# The control points of QGIS's Georeferencer, and a satellite's model of its camera.
_CONTROL_POINTS = (".points", ".rpb", ".rpc", "_rpc.txt")
# ENVI, OSSIM, Global Mapper and Surfer each describe any raster in a file of their own.
_DESCRIPTIONS = (".hdr", ".geom", ".gmw", ".gsr2")
_COMMON = (".prj", AUX_XML, *_PYRAMIDS, *OVERVIEWS_AND_MASKS, ".qmd", *_DESCRIPTIONS)
# PCRaster, OziExplorer's map, FITS, NASA's PDS4 and ISIS, and ZMap.
_RARE_RASTER = re.compile(
    rb"(?s)\A(?:RUU CROSS SYSTEM|OziExplorer Map|SIMPLE  =.*CRVAL1|Object = IsisCube)"
    rb"|<cart:Cartography>|\n@[^\n]*, *GRID *,"
)
# These are often mere photographs or scans, without a position.
_PICTURES = (".tif", ".tiff", ".jpg", ".jpeg", ".png", ".gif", ".bmp", ".webp")


def is_world_file(file: Candidate) -> bool:
    """Whether it is named like a world file and holds six numbers."""
    is_named_so = file.ending.endswith(("w", "wx", ".wld"))
    return is_named_so and bool(_SIX_NUMBERS.fullmatch(file.head[:1000] + b"\n"))


def is_placed_by_sidecar(file: Candidate) -> bool:
    """Whether GDAL's or ENVI's sidecar gives a file of an unknown format a position."""
    by_gdal = _sidecar_holds(file, f"{file.ending}.aux.xml", rb"<(GeoTransform|GCPList|SRS)")
    return by_gdal or _sidecar_holds(file, ".hdr", rb"map info|(?i:ulxmap)")


def _sidecar_holds(file: Candidate, ending: str, pattern: bytes) -> bool:
    found = file.listing.sidecars(file.path, [ending])
    return any(re.search(pattern, Candidate(path).head) for path in found)


def _is_geotiff(file: Candidate) -> bool:
    """Whether it is a TIFF with a position. A damaged one counts, so that it is reported."""
    if not file.head.startswith(tiff.MARKS):
        return False
    try:
        with file.path.open("rb") as stream:
            (first,) = tiff.Tiff(stream, most_directories=1).directories
        return not _GEO_TAGS.isdisjoint(first.entries)
    except (ValueError, OverflowError, struct.error):
        return True


def _examine_picture(found: Format, file: Candidate) -> Format:
    """A picture is a raster only if it has a georeference."""
    is_placed = (
        file.listing.sidecars(file.path, _placing_endings(file.ending))
        or (file.listing.sidecars(file.path, (".tab", ".map", ".aux")) and registrations(file.path))
        or _sidecar_holds(file, f"{file.ending}.aux.xml", rb"<(GeoTransform|GCPList|GeodataXform)")
        or _is_geotiff(file)
    )
    return found if is_placed else NO_GEODATA


def _is_no_document(file: Candidate) -> bool:
    """Tell a raster from the documents and machine programs that also end in .rst or .nc."""
    return not is_text(file.head) or sidecar(file.path, ".rdc") is not None


def _is_rare_raster(file: Candidate) -> bool:
    """Whether a file whose ending says little is a raster with a position."""
    return bool(_RARE_RASTER.search(file.head[:20_000])) or (
        file.ending in (".xpm", ".pgm", ".ppm")
        and _examine_picture(OTHER_RASTER, file) is OTHER_RASTER
    )


def _placing_endings(ending: str) -> tuple[str, ...]:
    """The sidecars that hold nothing but the position of a raster with this ending."""
    return (*world_endings(ending), *adjusted_endings(ending), *_CONTROL_POINTS)


def _raster(ending: str, *own_sidecars: str) -> Format:
    return Format(
        translatable("Raster"),
        Content.RASTER,
        endings=(ending,),
        # ArcGIS keeps the CRS and the extent among the metadata, in a.tif.xml.
        sidecars=(*own_sidecars, *_placing_endings(ending), f"{ending}.xml", *_COMMON),
        sampling=Sampling.ALWAYS,
        convert=convert_in(f"{__name__}.georeference"),
    )


def _image(ending: str, *own_sidecars: str, also_stale: tuple[str, ...] = ()) -> Format:
    """Declare a raster format that old world files and pyramids would misplace."""
    stale = (*world_endings(ending), *adjusted_endings(ending), *_PYRAMIDS, f"{ending}.aux")
    return replace(_raster(ending, *own_sidecars), stale_sidecars={ending: stale + also_stale})


def _picture(ending: str) -> Format:
    placed = _image(ending)
    return replace(placed, examine=partial(_examine_picture, placed))


def _grid(ending: str, *own_sidecars: str) -> Format:
    """Declare a raster format whose CRS is in a .prj file."""
    return _image(ending, *own_sidecars, also_stale=(".prj",))


OTHER_RASTER = Format(
    translatable("Raster"),
    Content.UNSUPPORTED,
    translatable("Convert it to .tif with gktm:reprojectraster."),
    endings=(
        ".pix", ".bt", ".gtx", ".kea", ".ntf", ".dt0", ".dt1", ".dt2", ".grb", ".grb2", ".grib",
        ".grib2", ".hf2", ".hfz", ".sigdem", ".sg-grd-z", ".rsw", ".gxf", ".zmap", ".kap",
        ".byn", ".lcp", ".mrf",
    ),
    sidecars=(".hdr", AUX_XML, ".prj"),
)  # fmt: skip
XYZ_GRID = replace(
    _raster(".xyz"),
    endings=(),
    shared_endings=(".xyz", ".txt", ".csv", ".tsv", ".asc", ".dat"),
    recognise=xyz_text.is_grid,
    sampling=Sampling.IF_SMALL,
    convert=convert_in(f"{__name__}.xyz_grid"),
)
FORMATS = (
    replace(_picture(".tif"), signature=_is_geotiff),
    *(_picture(ending) for ending in _PICTURES if ending != ".tif"),
    *map(_image, (".jp2", ".ecw")),
    _image(".img", ".ige", also_stale=(".ige",)),
    *map(_raster, (".sid", ".dem", ".hgt")),
    _raster(".grd", ".gri"),
    replace(_raster(".rst", ".rdc", ".ref", ".smp"), confirm=_is_no_document),
    replace(_raster(".nc"), confirm=_is_no_document),
    _grid(".sdat", ".sgrd", ".mgrd"),
    *(_grid(ending, ".stx") for ending in (".bil", ".bip", ".bsq", ".flt")),
    replace(
        _grid(".asc"),
        endings=(),
        shared_endings=(".asc", ".txt", ".grd", ".dat"),
        recognise=lambda file: file.text_start.startswith((b"ncols", b"nrows")),
    ),
    XYZ_GRID,
    OTHER_RASTER,
    # ER Mapper keeps its pixels in a file without an ending.
    replace(OTHER_RASTER, endings=(".ers",), sidecars=("", ".aux.xml")),
    # ILWIS keeps the pixels, the position and the CRS each in a file of its own.
    replace(
        OTHER_RASTER,
        endings=(".mpr", ".mpl"),
        confirm=lambda file: b"[Ilwis]" in file.head,
        sidecars=(".mp#", ".grf", ".csy", AUX_XML),
    ),
    replace(
        OTHER_RASTER,
        endings=(),
        shared_endings=(".map", ".fits", ".xpm", ".pgm", ".ppm", ".xml", ".lbl", ".cub", ".dat"),
        recognise=_is_rare_raster,
    ),
)
