"""Slovenia's national grids on numpy alone. docs/python.md describes the names below."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .angles import format_dms, parse_dms
    from .ellipsoid import BESSEL, GRS80, Ellipsoid
    from .errors import CoordinateError, FileError, GktmError, ListError, ModelError
    from .heights.grid import HeightGrid
    from .heights.step import HeightStep
    from .heights.store import load_grid
    from .heights.systems import HEIGHTS
    from .lists.convert import convert_file
    from .measures import ellipsoid_distance, grid_bearing, grid_distance
    from .projection import TransverseMercator
    from .systems import SYSTEMS, System
    from .tiepoints import load_model
    from .tinshift import built_in_model
    from .transformer import Transformer
    from .triangles import TriangleModel
    from .zone import Status, in_zone

__all__ = [
    "BESSEL",
    "GRS80",
    "HEIGHTS",
    "SYSTEMS",
    "CoordinateError",
    "Ellipsoid",
    "FileError",
    "GktmError",
    "HeightGrid",
    "HeightStep",
    "ListError",
    "ModelError",
    "Status",
    "System",
    "Transformer",
    "TransverseMercator",
    "TriangleModel",
    "built_in_model",
    "convert_file",
    "ellipsoid_distance",
    "format_dms",
    "grid_bearing",
    "grid_distance",
    "in_zone",
    "load_grid",
    "load_model",
    "parse_dms",
]

_MODULES = (
    "errors", "systems", "angles", "ellipsoid", "projection", "measures", "zone",
    "triangles", "tinshift", "transformer", "tiepoints", "heights.systems", "heights.grid",
    "heights.step", "heights.store", "lists.convert",
)  # fmt: skip

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # On first use, so that loading the plugin does not make QGIS import numpy.
        if name in __all__:
            for module in _MODULES:
                names = vars(__import__(f"{__name__}.{module}", fromlist=[name]))
                if name in names:
                    globals()[name] = names[name]
                    return names[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
