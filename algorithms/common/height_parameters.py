"""The height parameters, which every algorithm that converts has."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputString

from ...core.heights.systems import HEIGHTS
from ...core.reporting.messages import tr, translatable
from ...core.systems import SYSTEMS
from ...engine.host import choices
from .base import Algorithm

HEIGHTS_HELP = translatable(
    "<b>Heights</b> stay as they are unless you choose target heights. They are then converted "
    "by GURS's grids, which “Download the official models” installs. Their system is read from a "
    "compound or 3D CRS; without one, choose it. To convert only the heights, keep the "
    "target system the same as the source."
)


def add_target_or_same(algorithm: Algorithm) -> None:
    """Add TARGET with no default, and with the choice `same` for converting only the heights."""
    algorithm.add_choice(algorithm.TARGET, tr("Target system"), [*SYSTEMS, choices.SAME], None)


def add_heights(algorithm: Algorithm) -> None:
    """Add SOURCE_HEIGHT and TARGET_HEIGHT, which `Run` reads, and the output HEIGHT_MODEL."""
    for name, title, default in (
        ("SOURCE_HEIGHT", tr("Source heights"), choices.AUTO),
        ("TARGET_HEIGHT", tr("Target heights"), choices.SAME),
    ):
        algorithm.add_choice(name, title, [default, *HEIGHTS], default, optional=True)
    add_height_model(algorithm)


def add_height_model(algorithm: Algorithm) -> None:
    """Add the output HEIGHT_MODEL, which names the height grids that were used."""
    algorithm.addOutput(QgsProcessingOutputString("HEIGHT_MODEL", tr("Height model")))
