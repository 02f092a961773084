"""Stream a layer through a transformer: features → vertices → features."""

from __future__ import annotations

from typing import NamedTuple

from qgis.core import QgsFeature, QgsGeometry

from ....core.checks.converter import Converter
from ....core.checks.findings import Tally
from ....core.checks.reporter import Reporter
from ....core.densify import densify
from ....core.errors import WkbError
from ....core.formats.wkb import WkbBatch
from ....core.systems import System
from ....core.text import tr
from ....core.transformer import Transformer
from ....core.zone import Status
from ...crs import crs_of
from ..inputs.layer import LayerInput
from ..outputs.collection import LayerDestination
from ..outputs.sinks import Shape
from .layer_checks import check_layer
from .placed_labels import PlacedLabels
from .warning_layer import WarningLayer


class Options(NamedTuple):
    policy: str = "warn"  # for flagged features: warn, skip or fail
    swap: bool = False
    densify: bool = False
    measure: bool = False  # fill the tally's `shift`


def reproject(
    layer: LayerInput,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    warnings: LayerDestination | None = None,
    options: Options | None = None,
) -> Tally:
    options, target, history = options or Options(), transformer.target, transformer.history
    check_layer(layer, transformer, reporter, options.swap)
    labels = PlacedLabels(layer.placed, layer.fields, transformer, options.swap)
    sink = output.open(
        Shape(labels.fields, layer.wkb_type, crs_of(target), layer, None, history, layer.count)
    )
    reporter = WarningLayer(reporter, warnings, target, history)
    converter = Converter(transformer, reporter, options.policy, options.swap, options.measure)

    for batch in layer.batches(reporter):
        features, wkb = batch
        if options.swap:
            wkb.write(*wkb.read()[::-1])
        if options.densify:
            wkb = densify(wkb, transformer)
        moved = converter.convert(*wkb.read(), wkb.ends, batch.id_of)
        wkb.write(moved.east, moved.north)
        _set_geometries(features, wkb)
        labels.move(features)
        for finding in moved.findings:
            if finding.status == Status.FAILED:
                features[finding.item].clearGeometry()
        skipped = {finding.item for finding in moved.findings} if options.policy == "skip" else ()
        sink.add(
            [f for item, f in enumerate(features) if item not in skipped] if skipped else features
        )
    labels.report(reporter)
    return converter.finish(sink.written)


def check_zone(
    layer: LayerInput, system: System, output: LayerDestination, reporter: Reporter, swap: bool
) -> Tally:
    reporter = WarningLayer(reporter, output, system)
    converter = Converter(Transformer(system, system), reporter, swapped=swap)
    for batch in layer.batches(reporter):
        x, y = batch.wkb.read()[:: -1 if swap else 1]
        converter.convert(x, y, batch.wkb.ends, batch.id_of)
    converter.tally.written = converter.tally.warnings
    return converter.tally


def _set_geometries(features: list[QgsFeature], wkb: WkbBatch) -> None:
    # One wrapper serves all: fromWkb detaches it from the feature that got it last.
    geometry = QgsGeometry()
    for feature, blob, count in zip(features, wkb.blobs(), wkb.counts.tolist()):
        if count:
            geometry.fromWkb(blob)
            if geometry.isNull():
                name = tr("Feature {id}", id=feature.id())
                raise WkbError(f"{name}: {tr('A geometry is damaged or of an unknown type.')}")
            feature.setGeometry(geometry)
