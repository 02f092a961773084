"""Our systems in well-known text, under the names and codes of the EPSG dataset and of ESRI."""

from __future__ import annotations

import re
from functools import lru_cache
from pathlib import Path

from ..heights.foreign import Foreign
from ..systems import D48, SCALE, System

# Name, datum and ellipsoid; then ESRI's names for the first two.
_GEOGRAPHIC = {
    "d48geo": ("MGI 1901", "MGI_1901", "Bessel 1841", "GCS_MGI_1901", "D_MGI_1901"),
    "d96geo": (
        "Slovenia 1996", "Slovenia_Geodetic_Datum_1996", "GRS 1980",
        "GCS_Slovenia_1996", "D_Slovenia_Geodetic_Datum_1996",
    ),
    "wgs84": ("WGS 84", "WGS_1984", "WGS 84", "GCS_WGS_1984", "D_WGS_1984"),
}  # fmt: skip
_ELLIPSOIDS = {
    "Bessel 1841": ("Bessel_1841", "6377397.155,299.1528128"),
    "GRS 1980": ("GRS_1980", "6378137.0,298.257222101"),
    "WGS 84": ("WGS_1984", "6378137.0,298.257223563"),
}
_GRIDS = {
    "d48gk": "Slovene National Grid",
    "d96tm": "Slovene National Grid",
    "d48gk5": "Balkans zone 5",
    "d48gk6": "Balkans zone 6",
    "d48gk_equator": "Slovenia Grid",
}
# Name, datum and their codes. No registry has GRS80's heights beside another ellipsoid's grid.
_VERTICAL = {
    "svs2000": ("SVS2000", "Slovenian Vertical System 2000", "EPSG:5779", "EPSG:5177"),
    "svs2010": ("SVS2010", "Slovenian Vertical System 2010", "EPSG:8690", "EPSG:1215"),
    "ellipsoidal": ("GRS80 ellipsoidal", "GRS80 ellipsoid", "", ""),
}
_DEGREE = "0.0174532925199433"


def name_of(system: System, height: str = "") -> str:
    """Its name in the EPSG dataset."""
    name = _GEOGRAPHIC[system.key if system.geographic else system.degrees.key][0]
    name += "" if system.geographic else f" / {_GRIDS[system.key]}"
    if foreign := Foreign.of(height):
        return f"{name} + {foreign.name}"
    return f"{name} + {_VERTICAL[height][0]} height" if height else name


def wkt_of(system: System, height: str = "") -> str:
    """WKT 1 with the EPSG codes, as in a GeoPackage. `height` is as in a `Label`."""
    if Foreign.of(height):
        return f'COMPD_CS["{name_of(system, height)}",{wkt_of(system)},{height}]'
    if height:
        name, datum, code, datum_code = _VERTICAL[height]
        # Type 2002 says: above the ellipsoid of the horizontal part.
        kind = 2002 if _is_3d(system, height) else 2005
        return (
            f'COMPD_CS["{name_of(system, height)}",{wkt_of(system)},VERT_CS["{name} height",'
            f'VERT_DATUM["{datum}",{kind}{_authority(datum_code)}],UNIT["metre",1],'
            f'AXIS["Up",UP]{_authority(code)}]]'
        )
    code = _authority(system.codes[0])
    if system.geographic:
        name, datum, ellipsoid = _GEOGRAPHIC[system.key][:3]
        return (
            f'GEOGCS["{name}",DATUM["{datum}",SPHEROID["{ellipsoid}",{_ELLIPSOIDS[ellipsoid][1]}]],'
            f'PRIMEM["Greenwich",0],UNIT["degree",{_DEGREE}],'
            f'AXIS["Latitude",NORTH],AXIS["Longitude",EAST]{code}]'
        )
    return (
        f'PROJCS["{name_of(system)}",{wkt_of(system.degrees)},PROJECTION["Transverse_Mercator"],'
        f'{_parameters(system).lower().replace("parameter[", "PARAMETER[")},UNIT["metre",1],'
        f'AXIS["Easting",EAST],AXIS["Northing",NORTH]{code}]'
    )


@lru_cache(maxsize=32)
def esri_wkt_of(system: System, height: str = "") -> str:
    """ESRI's dialect, as in a .prj."""
    degrees = system if system.geographic else system.degrees
    ellipsoid, name, datum = _GEOGRAPHIC[degrees.key][2:]
    spheroid, axes = _ELLIPSOIDS[ellipsoid]
    datum = f'DATUM["{datum}",SPHEROID["{spheroid}",{axes}]]'
    text = f'GEOGCS["{name}",{datum},PRIMEM["Greenwich",0.0],UNIT["Degree",{_DEGREE}]]'
    if not system.geographic:
        text = (
            f'PROJCS["{_esri(name_of(system))}",{text},PROJECTION["Transverse_Mercator"],'
            f'{_parameters(system)},UNIT["Meter",1.0]]'
        )
    if not height:
        return text
    if foreign := Foreign.of(height):
        return f"{text},{foreign.esri_wkt}"
    if _is_3d(system, height):
        vertical = f'"{name[4:]}",{datum}'
    else:
        vertical = '"{}",VDATUM["{}"]'.format(*map(_esri, _VERTICAL[height][:2]))
    return (
        f'{text},VERTCS[{vertical},PARAMETER["Vertical_Shift",0.0],PARAMETER["Direction",1.0],'
        'UNIT["Meter",1.0]]'
    )


def write_prj(path: Path, system: System, height: str = "") -> Path:
    """Label any file by a .prj beside it, whose ending has the case of the file's own."""
    prj = path.with_suffix(".PRJ" if path.suffix.isupper() else ".prj")
    prj.write_bytes(esri_wkt_of(system, height).encode("ascii"))
    return prj


def _is_3d(system: System, height: str) -> bool:
    return height == "ellipsoidal" and system.datum != D48


def _parameters(system: System) -> str:
    values = {
        "False_Easting": system.false_easting,
        "False_Northing": system.false_northing,
        "Central_Meridian": system.meridian or 0,
        "Scale_Factor": SCALE,
        "Latitude_Of_Origin": 0,
    }
    return ",".join(f'PARAMETER["{name}",{float(value)}]' for name, value in values.items())


def _authority(code: str) -> str:
    return ',AUTHORITY["{}","{}"]'.format(*code.split(":")) if code else ""


def _esri(name: str) -> str:
    return re.sub(r"\W+", "_", name)
