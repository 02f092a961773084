"""The tags that make a TIFF a GeoTIFF, by the OGC's standard 1.1."""

from __future__ import annotations

import re
from typing import Any
from xml.sax.saxutils import escape

from ...crs.declared import DeclaredCrs
from ...crs.recognition import recognise
from ...crs.wkt import crs_from_wkt
from ...storage.tiff import Tiff, Value
from ...systems import SYSTEMS
from ...transformer import Transformer
from .placement import Placement

_SUBFILE, _SCALE, _TIE_POINTS, _MATRIX = 254, 33550, 33922, 34264
_KEYS, _DOUBLES, _TEXTS, _INTERGRAPH, _METADATA = 34735, 34736, 34737, 33920, 42112
_TAGS = (_SCALE, _TIE_POINTS, _MATRIX, _KEYS, _DOUBLES, _TEXTS, _INTERGRAPH)
_OVERVIEW_OR_MASK = 1 | 4

_MODEL, _RASTER, _GEOGRAPHIC, _DATUM, _ELLIPSOID = 1024, 1025, 2048, 2050, 2056
_PROJECTED, _PROJECTION, _METHOD, _UNITS, _VERTICAL = 3072, 3074, 3075, 3076, 4096
_PIXEL_IS_POINT, _METRE, _CUSTOM, _SLOVENE_GRID = 2, 9001, 32767, 19845
_HEIGHTS = {"svs2000": 5779, "svs2010": 8690}
_3D = (4883, 4979)
_TERMS = {"a": 2057, "b": 2058, "rf": 2059, "lon_0": 3080, "lat_0": 3081}
_TERMS |= {"x_0": 3082, "y_0": 3083, "k": 3092}
# By the code of an ellipsoid, a datum or a geographic CRS.
_ELLIPSOIDS = {
    **dict.fromkeys((7004, 6004, 4004, 1031, 3906, 6312, 4312), "bessel"),
    **dict.fromkeys((7019, 6019, 4019, 6765, 4765, 6258, 4258), "GRS80"),
    **dict.fromkeys((7030, 6326, 4326), "WGS84"),
}


def is_tagged(tiff: Tiff, directory: int = 0) -> bool:
    return not tiff.directories[directory].entries.keys().isdisjoint(_TAGS)


def has_placed_pages(tiff: Tiff) -> bool:
    """Whether an image after the first has a georeference of its own."""
    return any(
        is_tagged(tiff, index) and not sum(tiff.values(_SUBFILE, index)) & _OVERVIEW_OR_MASK
        for index in range(1, len(tiff.directories))
    )


def transform(tiff: Tiff) -> tuple[float, ...] | None:
    scale, ties, matrix = (tiff.values(tag) for tag in (_SCALE, _TIE_POINTS, _MATRIX))
    if len(scale) >= 2 and len(ties) >= 6 and all(scale[:2]):
        # As GDAL reads it, a negative scale does not turn the raster over.
        xx, xy, yx, yy = scale[0], 0.0, 0.0, -abs(scale[1])
        x0, y0 = ties[3] - ties[0] * xx, ties[4] - ties[1] * yy
    elif len(matrix) == 16:
        xx, xy, _, x0, yx, yy, _, y0 = matrix[:8]
    else:
        return None
    half = _half(tiff)
    return x0 - half * (xx + xy), xx, xy, y0 - half * (yx + yy), yx, yy


def label(tiff: Tiff) -> DeclaredCrs:
    keys, texts = _keys(tiff), tiff.text(_TEXTS).decode("latin-1")
    projected = _PROJECTED in keys or _METHOD in keys or keys.get(_MODEL) == 1
    code = keys.get(_PROJECTED if projected else _GEOGRAPHIC, _CUSTOM)
    height = next((key for key, value in _HEIGHTS.items() if value == keys.get(_VERTICAL)), "")
    height = "ellipsoidal" if keys.get(_VERTICAL) in _3D else height
    if code != _CUSTOM:
        name = f"EPSG:{code}"
        return DeclaredCrs(
            name, next((s for s in SYSTEMS.values() if name in s.codes), None), height
        )
    if "ESRI PE String = " in texts:
        return crs_from_wkt(texts.partition("ESRI PE String = ")[2].partition("|")[0])
    terms = {name: keys[key] for name, key in _TERMS.items() if key in keys}
    codes = (keys.get(key, 0) for key in (_ELLIPSOID, _DATUM, _GEOGRAPHIC))
    terms["ellps"] = next((_ELLIPSOIDS[code] for code in codes if code in _ELLIPSOIDS), "")
    if not ("a" in terms or terms["ellps"] or _METHOD in keys or _PROJECTION in keys):
        return DeclaredCrs()
    if keys.get(_PROJECTION) == _SLOVENE_GRID:
        terms |= {"lon_0": 15, "k": 0.9999, "x_0": 500e3, "y_0": -5000e3}
    is_ours = keys.get(_METHOD, 1) == 1 and keys.get(_UNITS, _METRE) == _METRE and projected
    proj = " ".join(f"+{name}={value}" for name, value in terms.items())
    name = texts.partition("|")[0] or "?"
    return DeclaredCrs(name, recognise(f"+proj=tmerc {proj}") if is_ours else None, height)


def holds_label(transformer: Transformer) -> bool:
    """Whether the keys can say all of the result's CRS."""
    return transformer.height in ("", *_HEIGHTS)


def write(tiff: Tiff, placement: Placement, transformer: Transformer) -> None:
    for index in reversed(range(1, len(tiff.directories))):
        if is_tagged(tiff, index):
            tiff.replace(index, _TAGS, {})
    half, target = _half(tiff), transformer.target
    x0, xx, xy, y0, yx, yy = map(float, placement.transform)
    x0, y0 = x0 + half * (xx + xy), y0 + half * (yx + yy)
    # The third axis may scale a terrain model's values.
    (z_scale,), ties = tiff.values(_SCALE)[2:3] or (0.0,), tiff.values(_TIE_POINTS)
    z_offset = float(ties[5] - ties[2] * z_scale) if len(ties) == 6 else 0.0
    items = f'<Item name="GKTM">{escape(escape(transformer.history))}</Item>'
    values: dict[int, Value] = {}
    if placement.rotated or yy > 0:
        values[_MATRIX] = (xx, xy, 0, x0, yx, yy, 0, y0, 0, 0, z_scale, z_offset, 0, 0, 0, 1)
        if z_scale and (z_scale, z_offset) != (1, 0) and _VERTICAL in _keys(tiff):
            for role, value in (("scale", z_scale), ("offset", z_offset)):
                items += f'<Item name="{role.upper()}" sample="0" role="{role}">{value!r}</Item>'
    else:
        values[_SCALE], values[_TIE_POINTS] = (xx, -yy, z_scale), (0.0, 0, 0, x0, y0, z_offset)

    code = int(target.codes[0].partition(":")[2])
    keys = {_MODEL: 2 if target.geographic else 1, _RASTER: _PIXEL_IS_POINT if half else 1}
    keys[_GEOGRAPHIC if target.geographic else _PROJECTED] = code
    if transformer.height in _HEIGHTS:
        keys[_VERTICAL] = _HEIGHTS[transformer.height]
    rows = [number for key in sorted(keys) for number in (key, 0, 1, keys[key])]
    values[_KEYS] = (1, 1, int(_VERTICAL in keys), len(keys), *rows)
    others = re.sub(
        rb'(?s)<Item name="GKTM">.*?</Item>|</?GDALMetadata>', b"", tiff.text(_METADATA)
    )
    values[_METADATA] = b"<GDALMetadata>%s%s</GDALMetadata>" % (others, items.encode())
    tiff.replace(0, _TAGS, values)


def _keys(tiff: Tiff) -> dict[int, Any]:
    """The keys that hold a number."""
    table, doubles = tiff.values(_KEYS), tiff.values(_DOUBLES)
    return {
        key: doubles[value] if tag else value
        for key, tag, _, value in zip(*(table[start::4] for start in range(4, 8)))
        if not tag or (tag == _DOUBLES and value < len(doubles))
    }


def _half(tiff: Tiff) -> float:
    """How far into the first pixel the tags' origin lies."""
    return 0.5 if _keys(tiff).get(_RASTER) == _PIXEL_IS_POINT else 0.0
