"""Convert a layer's features in batches, or only check them against the zone."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from qgis.core import QgsFeature, QgsGeometry

from ...core.conversion.converter import Converter
from ...core.errors import WkbError
from ...core.geometry.arcs import STRAIGHTENED, straighten
from ...core.geometry.densify import densify
from ...core.geometry.wkb import WkbBatch
from ...core.reporting.findings import Tally
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from ...core.transformer import Transformer
from ...core.zone import Status
from ..host.qgis_crs import output_crs
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema, UnfitFeature
from .layer_checks import bends_arcs, check_layer
from .placed_labels import LabelMover
from .warning_layer import WarningLayer


class ReprojectOptions(NamedTuple):
    """How to convert a layer."""

    policy: str = "warn"  # for flagged features: warn, skip or fail
    swap: bool = False  # the layer stores north before east
    densify: bool = False  # add vertices, so that long segments follow the model
    measure: bool = False  # fill the tally's `shift`


def reproject(
    layer: LayerInput,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    warnings: LayerDestination | None = None,
    options: ReprojectOptions | None = None,
) -> Tally:
    """Write the converted layer to `output`, and a point for each flagged feature to `warnings`."""
    options = options or ReprojectOptions()
    check_layer(layer, transformer, reporter, options.swap, output.driver)
    stream = partial(_stream, layer, transformer, output, reporter, warnings, options)
    try:
        return stream(careful=False)
    except UnfitFeature as error:
        # To scan every layer first would read it twice, for the sake of a few.
        reporter.debug(f"Starting again: {error}")
    for destination in filter(None, (output, warnings)):
        destination.abandon()
    layer.scan(reporter)
    return stream(careful=True)


def _stream(
    layer: LayerInput,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    warnings: LayerDestination | None,
    options: ReprojectOptions,
    careful: bool,
) -> Tally:
    labels = LabelMover(layer.label_placement, layer.fields, transformer, options.swap)
    schema = LayerSchema(
        labels.fields,
        layer.wkb_type,
        output_crs(transformer),
        copy_of=layer,
        history=transformer.history,
        expected_count=layer.count,
        height=transformer.height,
        types=layer.types,
        straightened=bends_arcs(transformer),
        retries=not careful,
        careful=careful,
    )
    sink = output.open(schema)
    reporter = WarningLayer(reporter, warnings, transformer.target, transformer.history)
    converter = Converter(transformer, reporter, options.policy, options.swap, options.measure)
    converter.zero_is_no_height = layer.driver == "DXF"
    had_arcs = False
    for batch in layer.batches(reporter):
        if layer.types != schema.types:  # a geometry type that the sample did not show
            raise UnfitFeature(tr("The table changed while it was being read."))
        features, wkb = batch
        if options.swap:
            wkb.write(*batch.vertices(swap=True))
        if schema.straightened:
            wkb = straighten(wkb, transformer.source.geographic)
            had_arcs |= wkb is not batch.wkb
        if options.densify:
            wkb = densify(wkb, transformer)
        z = wkb.read_z() if transformer.heights else None
        moved = converter.convert(*wkb.read(), wkb.ends, batch.id_of, z)
        wkb.write(moved.east, moved.north)
        if moved.z is not None:
            wkb.write_z(moved.z)
        _set_geometries(features, wkb)
        labels.move(features)
        for finding in moved.findings:
            if finding.status == Status.FAILED:
                features[finding.item].clearGeometry()
        if options.policy == "skip" and (flagged := {finding.item for finding in moved.findings}):
            features = [feature for item, feature in enumerate(features) if item not in flagged]
        sink.add(features)
    if had_arcs:
        reporter.warn(tr(STRAIGHTENED))
    labels.report(reporter)
    return converter.finish(sink.written)


def check_zone(
    layer: LayerInput, system: System, output: LayerDestination, reporter: Reporter, swap: bool
) -> Tally:
    """Write a point to `output` for each feature that is outside the zone or the area."""
    reporter = WarningLayer(reporter, output, system)
    converter = Converter(Transformer(system, system), reporter, swapped=swap)
    for batch in layer.batches(reporter):
        converter.convert(*batch.vertices(swap), batch.wkb.ends, batch.id_of)
    converter.tally.written = converter.tally.warnings
    return converter.tally


def _set_geometries(features: list[QgsFeature], wkb: WkbBatch) -> None:
    # One QgsGeometry for all saves a third of this loop's time; fromWkb detaches it each time.
    geometry = QgsGeometry()
    for feature, blob, count in zip(features, wkb.blobs(), wkb.counts.tolist()):
        if count:
            geometry.fromWkb(blob)
            if geometry.isNull():
                name = tr("Feature {id}", id=feature.id())
                raise WkbError(f"{name}: {tr('A geometry is damaged or of an unknown type.')}")
            feature.setGeometry(geometry)
