"""PROJ pipelines that do what a `Transformer` does, for QGIS's and GDAL's own use."""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .systems import D48, SCALE, SYSTEMS, System

# Writes a file of this name and content, and returns the path by which PROJ finds it.
StoreFile = Callable[[str, bytes], Path]

_WEB_MERCATOR = "+step +proj=webmerc +lat_0=0 +lon_0=0 +x_0=0 +y_0=0 +ellps=WGS84"
SWAP = "+step +proj=axisswap +order=2,1"
_TO_RADIANS = "+step +proj=unitconvert +xy_in=deg +xy_out=rad"
_TO_DEGREES = "+step +proj=unitconvert +xy_in=rad +xy_out=deg"


class ProjStep(NamedTuple):
    """The PROJ operation from D48 to D96, such as "+proj=affine +xoff=-370 +yoff=486".

    It works on the two national grids or, if `geocentric`, on X, Y and Z at the height 0.
    """

    definition: str
    geocentric: bool = False


def tinshift_step(path: Path) -> ProjStep:
    """Return the step that applies the triangle model in a tinshift file."""
    return ProjStep(f"+proj=tinshift +file={quote(path.as_posix())}")


def pipeline(steps: list[str]) -> str:
    """Join `steps` into one PROJ string."""
    return " ".join(["+proj=pipeline", *(steps or ["+step +proj=noop"])])


def steps_between(source: System, target: System, datum_step: ProjStep) -> list[str]:
    """Return the steps between a system of one datum and a system of the other, east first."""
    direction = "" if source.datum == D48 else "+inv "
    shift = f"+step {direction}{datum_step.definition}"
    if not datum_step.geocentric:
        return [*steps_within(source, source.grid), shift, *steps_within(target.grid, target)]
    return [
        _to_radians(source),
        "+step +proj=push +v_3",
        f"+step +proj=cart {_ellipsoid(source)}",
        shift,
        f"+step +inv +proj=cart {_ellipsoid(target)}",
        "+step +proj=pop +v_3",
        _from_radians(target),
    ]


def steps_within(source: System, target: System) -> list[str]:
    """Return the steps between two systems of one datum, east first."""
    if source == target or (source.geographic and target.geographic):
        return []
    return [_to_radians(source), _from_radians(target)]


def steps_to_web_mercator(source: System, datum_step: ProjStep) -> list[str]:
    """Return the steps from a D48 system to Web Mercator, taking D96 as WGS 84."""
    grid = SYSTEMS["d96tm"]
    return [*steps_between(source, grid, datum_step), _to_radians(grid), _WEB_MERCATOR]


def can_quote(path: Path) -> bool:
    """Return whether a PROJ string can hold `path`. PROJ reads ; and # as syntax even in quotes."""
    return not set(str(path)) & set(";#\n\r\t")


def model_file(operation: str) -> str:
    """Return the path of the file that a PROJ `operation` reads, or "" if it reads none."""
    match = re.search(r'file=(?:"((?:[^"]|"")*)"|(\S+))', operation)
    return (match[2] or match[1].replace('""', '"')) if match else ""


def quote(text: str) -> str:
    """Return `text` as one value in a PROJ string."""
    return '"' + text.replace('"', '""') + '"'


def _to_radians(system: System) -> str:
    return _TO_RADIANS if system.geographic else f"+step +inv {_projection(system)}"


def _from_radians(system: System) -> str:
    return _TO_DEGREES if system.geographic else f"+step {_projection(system)}"


def _projection(system: System) -> str:
    return (
        f"+proj=tmerc +lat_0=0 +lon_0={system.meridian} +k={SCALE} "
        f"+x_0={system.false_easting:.0f} +y_0={system.false_northing:.0f} {_ellipsoid(system)}"
    )


def _ellipsoid(system: System) -> str:
    return f"+a={system.ellipsoid.a} +b={system.ellipsoid.b}"
