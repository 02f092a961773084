"""The tables of height systems and height models. No numpy, so that QGIS starts quickly."""

from __future__ import annotations

from typing import NamedTuple

from ..errors import CoordinateError
from ..reporting.messages import quoted, tr, translatable
from .foreign import ForeignHeightSystem

ELLIPSOIDAL, SVS2000, SVS2010 = "ellipsoidal", "svs2000", "svs2010"
# What a result says in place of a height model's name.
NO_HEIGHT_MODEL = translatable("none (heights unchanged)")


class HeightModel(NamedTuple):
    """One of GURS's height models: SVS2010 height = source height + `sign` × the grid's value."""

    name: str
    sign: int
    # The least and greatest possible value in metres, which tell the two models apart.
    limits: tuple[float, float]
    # `HeightGrid.checksum` of the published grid.
    checksum: str

    @property
    def proj_file(self) -> str:
        """The name of the model's file in PROJ-data."""
        return f"si_gurs_{self.stem}.tif"

    @property
    def stem(self) -> str:
        """The model's name as part of a file name."""
        return self.name.replace("/", "-")


GEOID = HeightModel(
    "SLO-VRP2016/Koper",
    -1,
    (40.0, 55.0),
    "702e76c8add74f364c73489b85d0d09fd03061d9e6a493b31b282162bc71c2f1",
)
OFFSETS = HeightModel(
    "SLO-VTP2024",
    1,
    (-0.5, 0.0),
    "7261c350b7f22acc4ccbd54b027d7928e32241f7cf300e48b75c1a50bcd243eb",
)
MODELS = (GEOID, OFFSETS)


class HeightSystem(NamedTuple):
    """One of Slovenia's height systems."""

    key: str
    title: str
    # The model that leads from this system to SVS2010.
    model: HeightModel | None
    # The EPSG codes of its vertical CRS and datum. Ellipsoidal heights have none.
    code: int = 0
    datum_code: int = 0
    # The names of its vertical CRS and datum in WKT.
    short_name: str = ""
    datum_name: str = ""

    @property
    def label(self) -> str:
        """The translated name."""
        return tr(self.title)


# fmt: off
HEIGHTS = {system.key: system for system in (
    HeightSystem(ELLIPSOIDAL, translatable("Ellipsoidal (GNSS, above GRS80)"), GEOID,
                 short_name="GRS80 ellipsoidal", datum_name="GRS80 ellipsoid"),
    HeightSystem(SVS2000, translatable("SVS2000 (old, datum Trieste)"), OFFSETS,
                 5779, 5177, "SVS2000", "Slovenian Vertical System 2000"),
    HeightSystem(SVS2010, translatable("SVS2010 (new, datum Koper)"), None,
                 8690, 1215, "SVS2010", "Slovenian Vertical System 2010"),
)}
# fmt: on
# The EPSG codes of the 3D CRSs with ellipsoidal heights, by system. No grid has one.
ELLIPSOIDAL_CODES = {"d96geo": 4883, "wgs84": 4979}


def height_name(height: str) -> str:
    """The name of a height system, ours or foreign, in quotes for a message."""
    foreign = ForeignHeightSystem.of(height)
    return quoted(foreign.name if foreign else get_height(height).label)


def get_height(name: str) -> HeightSystem:
    """The height system with this key, in any letter case, or this EPSG code."""
    key = str(name).strip().lower()
    for system in HEIGHTS.values():
        if key == system.key or (system.code and key in (f"epsg:{system.code}", str(system.code))):
            return system
    raise CoordinateError(
        tr(
            "{key} is not a known height system. Choose one of: {keys}.",
            key=quoted(name),
            keys=", ".join(HEIGHTS),
        )
    )
