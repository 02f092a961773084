"""PROJ pipelines that do what a `Transformer` does, for QGIS's and GDAL's own use."""

from __future__ import annotations

import re
from pathlib import Path

from . import helmert
from .systems import D48, SCALE, SYSTEMS, System

WEB_MERCATOR = "+step +proj=webmerc +lat_0=0 +lon_0=0 +x_0=0 +y_0=0 +ellps=WGS84"
SWAP = "+step +proj=axisswap +order=2,1"
_TO_RADIANS = "+step +proj=unitconvert +xy_in=deg +xy_out=rad"
_TO_DEGREES = "+step +proj=unitconvert +xy_in=rad +xy_out=deg"


def pipeline(steps: list[str]) -> str:
    return " ".join(["+proj=pipeline", *(steps or ["+step +proj=noop"])])


def steps_between(source: System, target: System, model_file: Path | None) -> list[str]:
    """East-first steps, by the tinshift `model_file` or, without one, by EPSG:8689."""
    if source.datum == target.datum:
        return _within_datum(source, target)
    inverse = "" if source.datum == D48 else "+inv "
    if model_file:
        shift = f"+step {inverse}+proj=tinshift +file={quote(model_file.as_posix())}"
        return [*_within_datum(source, source.grid), shift, *_within_datum(target.grid, target)]
    parameters = zip(
        ("x", "y", "z", "rx", "ry", "rz", "s"),
        (*helmert.TRANSLATION, *helmert.ROTATION, helmert.SCALE_PPM),
    )
    seven = " ".join(f"+{name}={value}" for name, value in parameters)
    return [
        _to_radians(source),
        "+step +proj=push +v_3",
        f"+step +proj=cart {_shape(source)}",
        f"+step {inverse}+proj=helmert {seven} +convention=coordinate_frame",
        f"+step +inv +proj=cart {_shape(target)}",
        "+step +proj=pop +v_3",
        _from_radians(target),
    ]


def steps_to_web_mercator(source: System, model_file: Path | None) -> list[str]:
    """From a D48 system, taking D96 as WGS 84."""
    grid = SYSTEMS["d96tm"]
    return [*steps_between(source, grid, model_file), _to_radians(grid), WEB_MERCATOR]


def can_quote(path: Path) -> bool:
    """PROJ reads ; and # as syntax even inside quotes."""
    return not set(str(path)) & set(";#\n\r\t")


def model_file(operation: str) -> str:
    """The path in an operation made by `steps_between`."""
    match = re.search(r'file=(?:"((?:[^"]|"")*)"|(\S+))', operation)
    return (match[2] or match[1].replace('""', '"')) if match else ""


def quote(text: str) -> str:
    """`text` as one value in a PROJ string."""
    return '"' + text.replace('"', '""') + '"'


def _within_datum(source: System, target: System) -> list[str]:
    if source == target or (source.geographic and target.geographic):
        return []
    return [_to_radians(source), _from_radians(target)]


def _to_radians(system: System) -> str:
    return _TO_RADIANS if system.geographic else f"+step +inv {_projection(system)}"


def _from_radians(system: System) -> str:
    return _TO_DEGREES if system.geographic else f"+step {_projection(system)}"


def _projection(system: System) -> str:
    return (
        f"+proj=tmerc +lat_0=0 +lon_0={system.meridian} +k={SCALE} "
        f"+x_0={system.false_easting:.0f} +y_0={system.false_northing:.0f} {_shape(system)}"
    )


def _shape(system: System) -> str:
    return f"+a={system.ellipsoid.a} +b={system.ellipsoid.b}"
