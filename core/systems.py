"""The table of coordinate systems. It imports no numpy, so that QGIS starts quickly."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from .errors import CoordinateError
from .reporting.messages import quoted, tr, translatable

if TYPE_CHECKING:
    from .ellipsoid import Ellipsoid
    from .projection import TransverseMercator

D48, D96 = "D48", "D96"
SCALE = 0.9999


class System(NamedTuple):
    """A coordinate system. Coordinates are (east, north) or (longitude, latitude)."""

    key: str
    title: str
    datum: str
    # The code of the CRS that is written, then the other codes that the system is known by.
    codes: tuple[str, ...]
    # The national names of the east and north axes.
    axes: tuple[str, str]
    # Slovenia with a margin: west, south, east, north.
    window: tuple[float, float, float, float]
    # None for a geographic system.
    meridian: float | None = None
    false_easting: float = 0.0
    false_northing: float = 0.0

    @property
    def label(self) -> str:
        """The translated name."""
        return tr(self.title)

    @property
    def geographic(self) -> bool:
        """Whether the coordinates are degrees."""
        return self.meridian is None

    @property
    def grid(self) -> System:
        """The national grid of this system's datum."""
        return SYSTEMS["d48gk" if self.datum == D48 else "d96tm"]

    @property
    def degrees(self) -> System:
        """The geographic system of this system's datum."""
        return SYSTEMS["d48geo" if self.datum == D48 else "d96geo"]

    @property
    def plane(self) -> System:
        """The grid that measures refer to: this one, or the national one for degrees."""
        return self.grid if self.geographic else self

    @property
    def ellipsoid(self) -> Ellipsoid:
        from .ellipsoid import BESSEL, GRS80

        return BESSEL if self.datum == D48 else GRS80

    @property
    def projection(self) -> TransverseMercator:
        """The projection of `plane`."""
        return _projection(self.plane)

    def fits(self, east: Any, north: Any) -> Any:
        """Return whether these numbers, scalars or arrays, lie in or beside Slovenia."""
        west, south, right, top = self.window
        return (east >= west) & (east <= right) & (north >= south) & (north <= top)


_YX, _EN, _DEGREES = ("y", "x"), ("e", "n"), ("lon", "lat")
_SHORT = (355e3, 20e3, 635e3, 200e3)
_ANGLES = (13.1, 45.3, 16.8, 47.0)

# fmt: off
SYSTEMS = {system.key: system for system in (
    System("d48gk", translatable("D48/GK"), D48, ("EPSG:3912", "EPSG:3787", "ESRI:102060"),
           _YX, _SHORT, 15, 500e3, -5000e3),
    System("d48geo", translatable("D48 geographic (Bessel, not GPS)"), D48, ("EPSG:3906",),
           _DEGREES, _ANGLES),
    System("d96tm", translatable("D96/TM"), D96, ("EPSG:3794", "ESRI:102109"),
           _EN, _SHORT, 15, 500e3, -5000e3),
    System("d96geo", translatable("D96 geographic (ETRS89)"), D96, ("EPSG:4765", "EPSG:4258"),
           _DEGREES, _ANGLES),
    System("wgs84", translatable("WGS 84 (GPS)"), D96, ("EPSG:4326",),
           _DEGREES, _ANGLES),
    System("d48gk5", translatable("D48, old zone 5, 7 digits"), D48,
           ("EPSG:8677", "EPSG:3907", "EPSG:31275"),
           _YX, (5350e3, 5020e3, 5640e3, 5200e3), 15, 5500e3),
    System("d48gk6", translatable("D48, old zone 6, 7 digits"), D48,
           ("EPSG:8678", "EPSG:3908", "EPSG:31276"),
           _YX, (6130e3, 5020e3, 6400e3, 5210e3), 18, 6500e3),
    System("d48gk_equator", translatable("D48/GK, north from the equator"), D48,
           ("EPSG:8686", "EPSG:2170", "EPSG:3911"),
           _YX, (355e3, 5020e3, 635e3, 5200e3), 15, 500e3),
)}
# fmt: on


_NAMES = {
    name.lower(): system
    for system in SYSTEMS.values()
    for code in system.codes
    for name in (system.key, code, code.removeprefix("EPSG:"))
}


def get_system(key: str | int | System) -> System:
    """Return the system with this key, in any letter case, or this code: "EPSG:3794" or 3794."""
    if isinstance(key, System):
        return key
    system = _NAMES.get(str(key).strip().lower())
    if system is None:
        raise CoordinateError(
            tr(
                "{key} is not a known system. Choose one of: {keys}.",
                key=quoted(key),
                keys=", ".join(SYSTEMS),
            )
        )
    return system


def system_with_code(code: str) -> System | None:
    """Return the system that has a code such as "EPSG:3794", or None if the code is foreign."""
    return next((system for system in SYSTEMS.values() if code in system.codes), None)


@cache
def _projection(grid: System) -> TransverseMercator:
    from .projection import TransverseMercator

    meridian = grid.meridian or 0
    return TransverseMercator(
        grid.ellipsoid, meridian, SCALE, grid.false_easting, grid.false_northing
    )


def notations(system: System) -> list[System]:
    """Return `system` and, for a grid, the other grids of its datum, which numbers tell apart."""
    if system.geographic:
        return [system]
    grids = (s for s in SYSTEMS.values() if s.datum == system.datum and not s.geographic)
    return [system, *(other for other in grids if other != system)]
