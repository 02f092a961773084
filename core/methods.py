"""The datum methods that are offered by name. It imports no numpy, so that QGIS starts quickly."""

from __future__ import annotations

from importlib.util import resolve_name
from typing import TYPE_CHECKING, NamedTuple

from .reporting.messages import translatable

if TYPE_CHECKING:
    from .datum import DatumMethod

TRIANGLES = "triangles"


class OfferedMethod(NamedTuple):
    """A method's caption, and the module of `core` and the function or class that make it."""

    title: str
    module: str
    maker: str

    def load(self) -> DatumMethod:
        """Import the method and make it."""
        # QGIS would not see importlib's imports, and would keep those modules through an upgrade.
        module = __import__(resolve_name(self.module, __package__), fromlist=[self.maker])
        return getattr(module, self.maker)()


# By the value of METHOD and --method. The first is the default.
OFFERED = {
    TRIANGLES: OfferedMethod(
        translatable("National triangle model (GURS)"), ".tinshift", "built_in_model"
    ),
    "helmert": OfferedMethod(
        translatable("Helmert EPSG:8689 (as QGIS, up to about 1 m off)"), ".helmert", "countrywide"
    ),
}
METHODS = tuple(OFFERED)
