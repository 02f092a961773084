"""gktm:checkzone finds the features that lie outside the zone, without converting them."""

from __future__ import annotations

from qgis.core import QgsProcessingOutputNumber

from ..core.reporting.messages import tr, translatable
from .common.base import Algorithm, Results, Run


class CheckZone(Algorithm):
    SWAP_AXES = "SWAP_AXES"

    ID = "checkzone"
    TITLE = translatable("Check layer against the zone")
    LAYER = Algorithm.INPUT
    HELP = (
        translatable(
            "Finds the features that reach beyond the 3°15′ zone (13°22′30″ to 16°37′30″ E) or "
            "beyond 45.40° to 46.90° N, and those with unusable coordinates. Each gets one point, "
            "at its worst vertex. The layer itself is not changed."
        ),
    )

    def declare(self) -> None:
        self.add_input_layer()
        self.add_source()
        self.add_flag(self.SWAP_AXES, tr("Swap east and north"), advanced=True)
        self.add_warnings(optional=False)
        self.addOutput(QgsProcessingOutputNumber("WARNING_COUNT", tr("Features with a warning")))

    def execute(self, run: Run) -> Results:
        from ..engine.vector.reprojection import check_zone

        swap = run.flag(self.SWAP_AXES)
        system, output = run.layer_system(swap), run.layer_output(self.WARNINGS)
        tally = check_zone(run.layer, system, output, run.log, swap)
        return {"WARNING_COUNT": run.results(tally)["WARNING_COUNT"]}
