"""gktm:zoneextent draws the zone and its central meridian as polygons."""

from __future__ import annotations

from ..core.reporting.messages import tr, translatable
from ..core.systems import SYSTEMS
from ..engine.host import compat
from .common.base import SYSTEMS_HELP, Algorithm, Results, Run


class ZoneExtent(Algorithm):
    SYSTEM = "SYSTEM"

    ID = "zoneextent"
    TITLE = translatable("Draw the zone")
    HELP = (
        translatable(
            "Draws the nominal 3° zone, its two extensions to 3°15′ and the central meridian, "
            "between 45.40° and 46.90° N. Edges are true to a centimetre; the meridian is a strip "
            "one centimetre wide."
        ),
        SYSTEMS_HELP,
    )

    def declare(self) -> None:
        self.add_choice(self.SYSTEM, tr("System"), SYSTEMS, "d96tm")
        self.add_output_layer(tr("Zone"), compat.POLYGONS)

    def execute(self, run: Run) -> Results:
        from ..engine.vector.zone_layer import draw_zone

        draw_zone(run.system(self.SYSTEM), run.layer_output(self.OUTPUT))
        return {}
