"""Names that a format takes for a layer's fields."""

from __future__ import annotations

import re
import unicodedata
from itertools import count

from ...host.qgis_features import SHAPEFILE_NAME, cut
from .output_formats import MAPINFO, POSTGRES, SHAPEFILE, TEMPORARY

_TELL_CASE = (TEMPORARY, POSTGRES, "", "GeoJSON", "GeoJSONSeq", "FlatGeobuf")


def names_for(driver: str, names: list[str], reserved: list[str]) -> list[str]:
    """As GDAL would shorten and number them; but it cuts a č in half, and then fails."""
    if driver in _TELL_CASE:
        return names
    size = {SHAPEFILE: SHAPEFILE_NAME, MAPINFO: 31}.get(driver, 1000)
    taken = set(reserved)
    fitted = []
    for name in map(_in_ascii, names) if driver == MAPINFO else names:
        numbered = (cut(name, size - 2) + (f"_{n}" if n < 10 else str(n)) for n in count(1))
        new = cut(name, size)
        while new.lower() in taken:
            new = next(numbered)
        taken.add(new.lower())
        fitted.append(new)
    return fitted


def _in_ascii(name: str) -> str:
    bare = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"\W|^(?=\d|$)", "_", bare)
