"""gktm:reproject converts a vector layer to another system."""

from __future__ import annotations

from ..core.reporting.messages import tr, translatable
from ..engine.host import choices
from .common.base import CONVERSION_HELP, Algorithm, Results, Run


class Reproject(Algorithm):
    OUTSIDE_ZONE, SWAP_AXES, DENSIFY = "OUTSIDE_ZONE", "SWAP_AXES", "DENSIFY"

    ID = "reproject"
    TITLE = translatable("Reproject layer (D48/GK, D96/TM, GPS)")
    LAYER = Algorithm.INPUT
    COPIES = WRITES_TARGET = True
    HELP = (
        translatable(
            "Converts a vector layer between Slovenia's old grid D48/GK, the new grid D96/TM and "
            "geographic coordinates. Attributes, Z and M stay as they are, and so do curves, "
            "except that between a grid and degrees they become straight segments. Hand-placed "
            "labels move with their features."
        ),
        translatable(
            "The source system is recognised from the layer's CRS. If that is missing or wrong, "
            "choose the system yourself: the numbers cannot tell D48/GK from D96/TM."
        ),
        *CONVERSION_HELP,
        translatable(
            "<b>Warnings</b> mark features more than 1°37′30″ from 15° E (outside_zone), south of "
            "45.40° or north of 46.90° (outside_area), or without a result (failed). A failed "
            "feature keeps its attributes and gets no geometry."
        ),
    )

    def declare(self) -> None:
        self.add_input_layer()
        self.add_source()
        self.add_target(or_same=True)
        self.add_choice(
            self.OUTSIDE_ZONE, tr("Features with a warning"), choices.OUTSIDE_ZONE, "warn"
        )
        self.add_datum_and_heights()
        self.add_flag(self.SWAP_AXES, tr("Swap east and north"), advanced=True)
        title = tr("Add vertices where lines cross the model's triangles")
        self.add_flag(self.DENSIFY, title, advanced=True)
        self.add_output_layer(tr("Reprojected"))
        self.add_warnings()
        self.add_counts()

    def execute(self, run: Run) -> Results:
        from ..engine.vector.reprojection import ReprojectOptions, reproject

        swap = run.flag(self.SWAP_AXES)
        source = run.layer_system(swap)
        transformer = run.transformer(source, run.target(source))
        options = ReprojectOptions(run.choice(self.OUTSIDE_ZONE), swap, run.flag(self.DENSIFY))
        output, warnings = run.layer_output(self.OUTPUT), run.optional_layer_output(self.WARNINGS)
        return run.results(reproject(run.layer, transformer, output, run.log, warnings, options))
