"""gktm:addbearings splits lines into segments, each with its grid bearing and length."""

from __future__ import annotations

from ..core.reporting.messages import tr, translatable
from ..engine.host import compat
from .common.base import Algorithm, Results, Run


class AddBearings(Algorithm):
    ID = "addbearings"
    TITLE = translatable("Bearings and distances of segments")
    LAYER = Algorithm.INPUT
    HELP = (
        translatable(
            "Writes one feature for each segment of a line, with its grid bearing (bearing, in "
            "degrees clockwise from grid north), its length on the grid (grid_dist) and on the "
            "ellipsoid (ell_dist), in metres. Heights are ignored. A layer in degrees is measured "
            "on the national grid of its datum. An arc is measured as its chord."
        ),
    )

    def declare(self) -> None:
        self.add_input_layer(compat.LINES)
        self.add_source()
        self.add_output_layer(tr("Segments"), compat.LINES)
        self.add_counts()

    def execute(self, run: Run) -> Results:
        from ..core.transformer import Transformer
        from ..engine.vector.segment_bearings import add_bearings

        system = run.layer_system()
        transformer, output = Transformer(system, system.plane), run.layer_output(self.OUTPUT)
        return run.results(add_bearings(run.layer, transformer, output, run.log))
