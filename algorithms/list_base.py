"""What the two algorithms for coordinate lists share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterString

from ..core.text import later, tr
from .base import Algorithm

if TYPE_CHECKING:
    from ..core.lists.options import Options
    from .engine.run import Run

LIST_HELP = later(
    "Separator, decimal mark, encoding, header and coordinate columns are detected, and the log "
    "says what was found. The numbers decide which column is east, so X may be either axis. "
    "You must choose the source system: the numbers cannot tell D48/GK from D96/TM."
)


class ListAlgorithm(Algorithm):
    EAST_FIELD, NORTH_FIELD, ENCODING = "EAST_FIELD", "NORTH_FIELD", "ENCODING"

    def add_text(self, name: str, title: str) -> None:
        self.add(QgsProcessingParameterString(name, title, optional=True), advanced=True)

    def list_options(self, run: Run) -> Options:
        from ..core.lists.options import Options

        return Options(run.text(self.EAST_FIELD), run.text(self.NORTH_FIELD))

    def add_reading_options(self) -> None:
        self.add_text(self.EAST_FIELD, tr("East or longitude column (name or number)"))
        self.add_text(self.NORTH_FIELD, tr("North or latitude column (name or number)"))
        self.add_text(self.ENCODING, tr("Encoding, such as windows-1250"))
