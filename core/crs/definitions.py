"""Write our systems in well-known text, with the names and codes of EPSG and of Esri."""

from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..heights.foreign import ForeignHeightSystem
from ..heights.systems import ELLIPSOIDAL, HEIGHTS
from ..systems import D48, SCALE, System


class Spheroid(NamedTuple):
    """An ellipsoid as a CRS states it: the semi-major axis in metres and the inverse flattening."""

    a: float
    rf: float
    name: str = ""
    esri_name: str = ""

    @property
    def b(self) -> float:
        """The semi-minor axis. An inverse flattening of 0 stands for a sphere."""
        return self.a * (1 - 1 / self.rf) if self.rf else self.a


BESSEL_1841 = Spheroid(6377397.155, 299.1528128, "Bessel 1841", "Bessel_1841")
GRS_1980 = Spheroid(6378137.0, 298.257222101, "GRS 1980", "GRS_1980")
WGS_1984 = Spheroid(6378137.0, 298.257223563, "WGS 84", "WGS_1984")


class _GeographicCrs(NamedTuple):
    name: str
    esri_name: str
    datum: str
    spheroid: Spheroid


_GEOGRAPHIC = {
    "d48geo": _GeographicCrs("MGI 1901", "MGI_1901", "MGI_1901", BESSEL_1841),
    "d96geo": _GeographicCrs(
        "Slovenia 1996", "Slovenia_1996", "Slovenia_Geodetic_Datum_1996", GRS_1980
    ),
    "wgs84": _GeographicCrs("WGS 84", "WGS_1984", "WGS_1984", WGS_1984),
}
_GRIDS = {
    "d48gk": "Slovene National Grid",
    "d96tm": "Slovene National Grid",
    "d48gk5": "Balkans zone 5",
    "d48gk6": "Balkans zone 6",
    "d48gk_equator": "Slovenia Grid",
}
_DEGREE = "0.0174532925199433"
# WKT 1's types of vertical datum.
ABOVE_ELLIPSOID, _ABOVE_GEOID = "2002", "2005"


def name_of(system: System, height: str = "") -> str:
    """The name of the system's CRS in the EPSG dataset. `height` is as in `DeclaredCrs`."""
    name = _geographic(system).name + ("" if system.geographic else f" / {_GRIDS[system.key]}")
    if foreign := ForeignHeightSystem.of(height):
        return f"{name} + {foreign.name}"
    return f"{name} + {HEIGHTS[height].short_name} height" if height else name


def wkt_of(system: System, height: str = "") -> str:
    """The system's CRS as WKT 1 with the EPSG codes, as in a GeoPackage."""
    if height:
        vertical = height if ForeignHeightSystem.of(height) else _vertical_wkt(system, height)
        return f'COMPD_CS["{name_of(system, height)}",{wkt_of(system)},{vertical}]'
    code = _authority(epsg_code(system))
    if system.geographic:
        name, _, datum, spheroid = _geographic(system)
        return (
            f'GEOGCS["{name}",DATUM["{datum}",SPHEROID["{spheroid.name}",{spheroid.a},'
            f'{spheroid.rf}]],PRIMEM["Greenwich",0],UNIT["degree",{_DEGREE}],'
            f'AXIS["Latitude",NORTH],AXIS["Longitude",EAST]{code}]'
        )
    return (
        f'PROJCS["{name_of(system)}",{wkt_of(system.degrees)},PROJECTION["Transverse_Mercator"],'
        f'{_parameters(system).lower().replace("parameter[", "PARAMETER[")},UNIT["metre",1],'
        f'AXIS["Easting",EAST],AXIS["Northing",NORTH]{code}]'
    )


@lru_cache(maxsize=32)
def esri_wkt_of(system: System, height: str = "") -> str:
    """The system's CRS in Esri's dialect of WKT, as in a .prj."""
    _, name, datum, spheroid = _geographic(system)
    datum = f'DATUM["D_{datum}",SPHEROID["{spheroid.esri_name}",{spheroid.a},{spheroid.rf}]]'
    text = f'GEOGCS["GCS_{name}",{datum},PRIMEM["Greenwich",0.0],UNIT["Degree",{_DEGREE}]]'
    if not system.geographic:
        text = (
            f'PROJCS["{_esri(name_of(system))}",{text},PROJECTION["Transverse_Mercator"],'
            f'{_parameters(system)},UNIT["Meter",1.0]]'
        )
    if not height:
        return text
    if foreign := ForeignHeightSystem.of(height):
        return f"{text},{foreign.esri_wkt}"
    if _is_3d(system, height):
        vertical = f'"{name}",{datum}'
    else:
        own = HEIGHTS[height]
        vertical = f'"{_esri(own.short_name)}",VDATUM["{_esri(own.datum_name)}"]'
    return (
        f'{text},VERTCS[{vertical},PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],'
        'UNIT["Meter",1.0]]'
    )


def write_prj(path: Path, system: System, height: str = "") -> Path:
    """Write a .prj beside any file, with its ending in the letter case of the file's own."""
    prj = path.with_suffix(".PRJ" if path.suffix.isupper() else ".prj")
    prj.write_bytes(esri_wkt_of(system, height).encode("ascii"))
    return prj


def epsg_code(system: System) -> int:
    """The number of the system's CRS in the EPSG dataset."""
    return int(system.codes[0].removeprefix("EPSG:"))


def _geographic(system: System) -> _GeographicCrs:
    return _GEOGRAPHIC[system.key if system.geographic else system.degrees.key]


def _vertical_wkt(system: System, height: str) -> str:
    own, kind = HEIGHTS[height], ABOVE_ELLIPSOID if _is_3d(system, height) else _ABOVE_GEOID
    return (
        f'VERT_CS["{own.short_name} height",VERT_DATUM["{own.datum_name}",{kind}'
        f'{_authority(own.datum_code)}],UNIT["metre",1],AXIS["Up",UP]{_authority(own.code)}]'
    )


def _is_3d(system: System, height: str) -> bool:
    """Whether the heights are above the system's own ellipsoid. Ours are never above Bessel's."""
    return height == ELLIPSOIDAL and system.datum != D48


def _parameters(system: System) -> str:
    values = {
        "False_Easting": system.false_easting,
        "False_Northing": system.false_northing,
        "Central_Meridian": system.meridian or 0,
        "Scale_Factor": SCALE,
        "Latitude_Of_Origin": 0,
    }
    return ",".join(f'PARAMETER["{name}",{float(value)}]' for name, value in values.items())


def _authority(code: int) -> str:
    return f',AUTHORITY["EPSG","{code}"]' if code else ""


def _esri(name: str) -> str:
    return re.sub(r"\W+", "_", name)
