"""Read and write the tags that make a TIFF a GeoTIFF, by the OGC's standard 1.1."""

from __future__ import annotations

import html
import re
from typing import Any

from ...crs.declared import DeclaredCrs
from ...crs.definitions import BESSEL_1841, GRS_1980, WGS_1984, Spheroid, epsg_code
from ...crs.recognition import GridParameters, recognise, recognise_height
from ...crs.wkt import crs_from_wkt
from ...heights.systems import HEIGHTS
from ...storage import tiff
from ...storage.tiff import GEO_KEYS, MATRIX, PIXEL_SCALE, TIE_POINTS, Tiff
from ...systems import system_with_code
from ...transformer import Transformer
from .placement import Placement, RasterHeader

_PLACING_TAGS = (PIXEL_SCALE, TIE_POINTS, MATRIX, tiff.INTERGRAPH_MATRIX)
GEO_TAGS = (*_PLACING_TAGS, GEO_KEYS, tiff.GEO_DOUBLES, tiff.GEO_TEXTS)
# Values of the tags for the subfile's type and for its colours.
_OVERVIEW_OR_MASK, _PALETTE = 1 | 4, 3

# GeoTIFF's keys.
_MODEL, _RASTER, _GEOGRAPHIC, _DATUM, _ELLIPSOID = 1024, 1025, 2048, 2050, 2056
_MAJOR_AXIS, _MINOR_AXIS, _INVERSE_FLATTENING = 2057, 2058, 2059
_PRIME_MERIDIAN, _PRIME_LONGITUDE = 2051, 2061
_PROJECTED, _PROJECTION, _METHOD, _UNITS, _VERTICAL = 3072, 3074, 3075, 3076, 4096
_GRID_KEYS = {"meridian": 3080, "origin_latitude": 3081, "scale": 3092}
_GRID_KEYS |= {"false_easting": 3082, "false_northing": 3083}
# Their values.
_IN_METRES, _IN_DEGREES, _PIXEL_IS_AREA, _PIXEL_IS_POINT = 1, 2, 1, 2
_TRANSVERSE_MERCATOR, _GREENWICH, _METRE, _SLOVENE_GRID, _CUSTOM = 1, 8901, 9001, 19845, 32767
# By the code of an ellipsoid, a datum or a geographic CRS.
_SPHEROIDS = {
    **dict.fromkeys((7004, 6004, 4004, 1031, 3906, 6312, 4312), BESSEL_1841),
    **dict.fromkeys((7019, 6019, 4019, 6765, 4765, 6258, 4258), GRS_1980),
    **dict.fromkeys((7030, 6326, 4326), WGS_1984),
}


def is_tagged(image: Tiff, directory: int = 0) -> bool:
    """Whether this image of the file has any of GeoTIFF's tags."""
    return not image.directories[directory].entries.keys().isdisjoint(GEO_TAGS)


def has_placed_pages(image: Tiff) -> bool:
    """Whether an image after the first has a georeference of its own."""
    return any(
        is_tagged(image, page)
        and not sum(image.values(tiff.SUBFILE_TYPE, page)) & _OVERVIEW_OR_MASK
        for page in range(1, len(image.directories))
    )


def header(image: Tiff) -> RasterHeader:
    """What the tags say of the first image."""
    tag = image.number
    is_terrain = tag(tiff.BANDS) < 3 and tag(tiff.BITS) > 8 and tag(tiff.COLOURS) != _PALETTE
    size = tag(tiff.WIDTH), tag(tiff.HEIGHT)
    return RasterHeader(*size, is_terrain, _transform(image), _declared_crs(image))


def can_name(height: str) -> bool:
    """Whether the keys can state a CRS with this height system, which then needs an EPSG code."""
    return not height or (height in HEIGHTS and bool(HEIGHTS[height].code))


def new_tags(image: Tiff, placement: Placement, transformer: Transformer) -> dict[int, tiff.Value]:
    """The tags that replace `GEO_TAGS`: a georeference, a CRS, and the model in the metadata."""
    half, target = _origin_in_pixel(image), transformer.target
    x0, xx, xy, y0, yx, yy = map(float, placement.transform)
    x0, y0 = x0 + half * (xx + xy), y0 + half * (yx + yy)
    # The third axis may scale a terrain model's values.
    (z_scale,), ties = image.values(PIXEL_SCALE)[2:3] or (0.0,), image.values(TIE_POINTS)
    z_offset = float(ties[5] - ties[2] * z_scale) if len(ties) == 6 else 0.0
    # GDAL escapes an item twice.
    history = html.escape(html.escape(transformer.history, quote=False), quote=False)
    items = f'<Item name="GKTM">{history}</Item>'
    values: dict[int, tiff.Value] = {}
    if placement.rotated or yy > 0:
        values[MATRIX] = (xx, xy, 0, x0, yx, yy, 0, y0, 0, 0, z_scale, z_offset, 0, 0, 0, 1)
        if z_scale and (z_scale, z_offset) != (1, 0) and _VERTICAL in _keys(image):
            for role, value in (("scale", z_scale), ("offset", z_offset)):
                items += f'<Item name="{role.upper()}" sample="0" role="{role}">{value!r}</Item>'
    else:
        values[PIXEL_SCALE], values[TIE_POINTS] = (xx, -yy, z_scale), (0.0, 0, 0, x0, y0, z_offset)

    keys = {
        _MODEL: _IN_DEGREES if target.geographic else _IN_METRES,
        _RASTER: _PIXEL_IS_POINT if half else _PIXEL_IS_AREA,
        _GEOGRAPHIC if target.geographic else _PROJECTED: epsg_code(target),
    }
    if transformer.height and can_name(transformer.height):
        keys[_VERTICAL] = HEIGHTS[transformer.height].code
    rows = [number for key in sorted(keys) for number in (key, 0, 1, keys[key])]
    # The version is 1.1 if there is a vertical CRS, and else 1.0.
    values[GEO_KEYS] = (1, 1, int(_VERTICAL in keys), len(keys), *rows)
    old = image.text(tiff.GDAL_METADATA)
    others = re.sub(rb'(?s)<Item name="GKTM">.*?</Item>|</?GDALMetadata>', b"", old)
    values[tiff.GDAL_METADATA] = b"<GDALMetadata>%s%s</GDALMetadata>" % (others, items.encode())
    return values


def _transform(image: Tiff) -> tuple[float, ...] | None:
    scale, ties, matrix = (image.values(tag) for tag in (PIXEL_SCALE, TIE_POINTS, MATRIX))
    if len(scale) >= 2 and len(ties) >= 6 and all(scale[:2]):
        # As GDAL reads it, a negative scale does not turn the raster over.
        xx, xy, yx, yy = scale[0], 0.0, 0.0, -abs(scale[1])
        x0, y0 = ties[3] - ties[0] * xx, ties[4] - ties[1] * yy
    elif len(matrix) == 16:
        xx, xy, _, x0, yx, yy, _, y0 = matrix[:8]
    else:
        return None
    half = _origin_in_pixel(image)
    return x0 - half * (xx + xy), xx, xy, y0 - half * (yx + yy), yx, yy


def _declared_crs(image: Tiff) -> DeclaredCrs:
    """The CRS that the keys give by a code, by Esri's WKT, or by its parameters."""
    keys, texts = _keys(image), image.text(tiff.GEO_TEXTS).decode("latin-1")
    projected = _PROJECTED in keys or _METHOD in keys or keys.get(_MODEL) == _IN_METRES
    code = keys.get(_PROJECTED if projected else _GEOGRAPHIC, _CUSTOM)
    height = recognise_height(f"EPSG:{keys.get(_VERTICAL)}")
    if code != _CUSTOM:
        return DeclaredCrs(f"EPSG:{code}", system_with_code(f"EPSG:{code}"), height)
    if "ESRI PE String = " in texts:
        return crs_from_wkt(texts.partition("ESRI PE String = ")[2].partition("|")[0])
    spheroid, grid = _spheroid(keys), _grid(keys) if projected else None
    if not (spheroid or _METHOD in keys or _PROJECTION in keys):
        return DeclaredCrs()
    system = recognise(spheroid, grid) if spheroid and grid else None
    return DeclaredCrs(texts.partition("|")[0] or "?", system, height)


def _spheroid(keys: dict[int, Any]) -> Spheroid | None:
    if _MAJOR_AXIS not in keys:
        codes = (keys.get(key, 0) for key in (_ELLIPSOID, _DATUM, _GEOGRAPHIC))
        return next((_SPHEROIDS[code] for code in codes if code in _SPHEROIDS), None)
    a, b = keys[_MAJOR_AXIS], keys.get(_MINOR_AXIS)
    if b is None:
        return Spheroid(a, keys.get(_INVERSE_FLATTENING, 0))
    return Spheroid(a, a / (a - b) if a != b else 0)


def _grid(keys: dict[int, Any]) -> GridParameters | None:
    """The projection's parameters, if it is a transverse Mercator in metres, from Greenwich."""
    method, unit = keys.get(_METHOD, _TRANSVERSE_MERCATOR), keys.get(_UNITS, _METRE)
    if (method, unit) != (_TRANSVERSE_MERCATOR, _METRE):
        return None
    meridian, longitude = keys.get(_PRIME_MERIDIAN, _CUSTOM), keys.get(_PRIME_LONGITUDE)
    if meridian not in (_GREENWICH, _CUSTOM) or longitude:
        return None
    grid = GridParameters(**{field: keys[key] for field, key in _GRID_KEYS.items() if key in keys})
    if keys.get(_PROJECTION) == _SLOVENE_GRID:
        return grid._replace(scale=0.9999, meridian=15, false_easting=500e3, false_northing=-5000e3)
    return grid


def _keys(image: Tiff) -> dict[int, Any]:
    """The value of each key that holds a number."""
    table, doubles = image.values(GEO_KEYS), image.values(tiff.GEO_DOUBLES)
    return {
        key: doubles[value] if tag else value
        for key, tag, _, value in zip(*(table[start::4] for start in range(4, 8)))
        if not tag or (tag == tiff.GEO_DOUBLES and value < len(doubles))
    }


def _origin_in_pixel(image: Tiff) -> float:
    """How far into the first pixel the tags' origin lies."""
    return 0.5 if _keys(image).get(_RASTER) == _PIXEL_IS_POINT else 0.0
