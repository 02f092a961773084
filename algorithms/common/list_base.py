"""What the two algorithms for coordinate lists share."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterBoolean, QgsProcessingParameterString

from ...core.lists.options import ANGLE_FORMS, DETECT, ListOptions
from ...core.reporting.messages import tr, translatable
from .base import Algorithm, Run

LIST_HELP = translatable(
    "Separator, decimal mark, encoding, header and coordinate columns are detected, and the log "
    "says what was found. Columns that are plainly named as coordinates are taken; the numbers "
    "decide which is east, so X may be either axis. "
    "You must choose the source system: the numbers cannot tell D48/GK from D96/TM."
)


class ListAlgorithm(Algorithm):
    """An algorithm with the parameters that say how a list is read."""

    EAST_FIELD, NORTH_FIELD, ENCODING = "EAST_FIELD", "NORTH_FIELD", "ENCODING"
    HEIGHT_FIELD, ANGLES, ALL_PAIRS = "HEIGHT_FIELD", "ANGLES", "ALL_PAIRS"

    def add_text(self, name: str, title: str) -> None:
        """Add an optional, advanced text parameter."""
        self.add(QgsProcessingParameterString(name, title, optional=True), advanced=True)

    def list_options(self, run: Run) -> ListOptions:
        return ListOptions(
            run.text(self.EAST_FIELD),
            run.text(self.NORTH_FIELD),
            angles=run.choice(self.ANGLES),
            all_pairs=bool(self.parameterDefinition(self.ALL_PAIRS)) and run.flag(self.ALL_PAIRS),
            height_field=run.text(self.HEIGHT_FIELD),
            encoding=run.text(self.ENCODING),
        )

    def add_reading_options(self, all_pairs: bool = True) -> None:
        """Add the options for reading. Only an algorithm that writes a list has `all_pairs`."""
        self.add_text(self.EAST_FIELD, tr("East or longitude column (name or number)"))
        self.add_text(self.NORTH_FIELD, tr("North or latitude column (name or number)"))
        self.add_text(self.HEIGHT_FIELD, tr("Height column (name or number)"))
        title = tr("Form of angles without signs")
        self.add_choice(self.ANGLES, title, ANGLE_FORMS, DETECT, optional=True, advanced=True)
        if all_pairs:
            title = tr("Convert every pair of coordinate columns")
            self.add(
                QgsProcessingParameterBoolean(self.ALL_PAIRS, title, False, True), advanced=True
            )
        self.add_text(self.ENCODING, tr("Encoding, such as windows-1250"))
