"""gktm:addcoordinates adds each point's coordinates in another system as fields."""

from __future__ import annotations

from qgis.core import QgsProcessingParameterString

from ..core.reporting.messages import tr, translatable
from ..engine.host import choices, compat
from .common.base import CONVERSION_HELP, Algorithm, Results, Run


class AddCoordinates(Algorithm):
    PREFIX, DMS, FACTORS, UNMODULATED = "PREFIX", "DMS", "FACTORS", "UNMODULATED"

    ID = "addcoordinates"
    TITLE = translatable("Add coordinate fields")
    LAYER = Algorithm.INPUT
    COPIES = True
    HELP = (
        translatable(
            "Adds each point's coordinates in the target system as fields: y and x for D48, e and "
            "n for D96/TM, lat and lon for degrees. The geometry is not changed. No field is "
            "overwritten, and the new names fit a shapefile. Degrees, minutes and seconds, scale "
            "factor, convergence and unmodulated coordinates refer to the target's datum."
        ),
        translatable(
            "With target heights, the converted Z is added too, as h_ell, h_svs2000 or h_svs2010."
        ),
        *CONVERSION_HELP,
    )

    def declare(self) -> None:
        self.add_input_layer(compat.POINTS)
        self.add_source()
        self.add_target(or_same=True)
        self.add(QgsProcessingParameterString(self.PREFIX, tr("Field name prefix"), optional=True))
        self.add_flag(self.DMS, tr("Add degrees, minutes and seconds"))
        self.add_flag(self.FACTORS, tr("Add scale factor and meridian convergence"))
        self.add_flag(self.UNMODULATED, tr("Add unmodulated coordinates"))
        self.add_datum_and_heights()
        self.add_output_layer(tr("With coordinates"), compat.POINTS)
        self.add_counts()

    def execute(self, run: Run) -> Results:
        from ..engine.vector.coordinate_fields import ExtraFields, add_coordinates

        # The geometry keeps its CRS, so the height system that the layer declares (None reads
        # it, "" ignores it) matters only if target heights are asked for.
        declared_height = "" if run.choice("TARGET_HEIGHT") == choices.SAME else None
        source = run.layer_system()
        transformer = run.transformer(source, run.target(source), declared_height)
        extras = ExtraFields(run.flag(self.DMS), run.flag(self.FACTORS), run.flag(self.UNMODULATED))
        output, prefix = run.layer_output(self.OUTPUT), run.text(self.PREFIX)
        return run.results(add_coordinates(run.layer, transformer, output, run.log, prefix, extras))
