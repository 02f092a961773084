"""Stream a layer through a transformer: features → vertices → features."""

from __future__ import annotations

from qgis.core import QgsFeature, QgsGeometry

from ...core.densify import densify
from ...core.errors import CoordinateError, WkbError
from ...core.findings import Tally, find
from ...core.systems import System
from ...core.text import tr
from ...core.transformer import Transformer
from ...core.wkb import WkbBatch
from ...core.zone import Status
from ..crs import crs_of
from . import arrow
from .run import Run
from .sinks import Shape
from .warning_layer import WarningLayer, named


def reproject(
    run: Run, transformer: Transformer, policy: str, swap: bool, add_vertices: bool
) -> Tally:
    layer, target = run.layer, transformer.target
    shape = Shape(layer.fields, layer.wkb_type, crs_of(target), copy_of=layer)
    sink = run.outputs.layer(run.algorithm.OUTPUT, shape)
    warnings = WarningLayer(run, target)
    tally = warnings.tally
    if not (swap or add_vertices) and arrow.copy_converted(run, transformer, sink):
        tally.read = tally.written = sink.written
        return tally

    for features, wkb in layer.batches(run):
        if swap:
            wkb.write(*wkb.read()[::-1])
        if add_vertices:
            wkb = densify(wkb, transformer)  # noqa: PLW2901
        x, y = wkb.read()
        result = transformer.convert(x, y)
        findings = find(transformer, x, y, result, wkb.ends)
        if swap:
            findings = [f._replace(source_x=f.source_y, source_y=f.source_x) for f in findings]
        if findings and policy == "fail":
            stopped = tr("Stopped, because OUTSIDE_ZONE is fail.")
            first = named(findings[0], features[findings[0].item].id())
            raise CoordinateError(f"{first.cause} {stopped}")
        warnings.report(features, wkb, findings)

        wkb.write(result.east, result.north)
        _set_geometries(features, wkb)
        for finding in findings:
            if finding.status == Status.FAILED:
                features[finding.item].clearGeometry()
        skipped = {finding.item for finding in findings} if policy == "skip" else ()
        sink.add(
            [f for item, f in enumerate(features) if item not in skipped] if skipped else features
        )
    warnings.require_success()
    tally.written = sink.written
    return tally


def check_zone(run: Run, system: System, swap: bool) -> Tally:
    transformer, warnings = Transformer(system, system), WarningLayer(run, system)
    for features, wkb in run.layer.batches(run):
        x, y = wkb.read()[:: -1 if swap else 1]
        findings = find(transformer, x, y, transformer.convert(x, y), wkb.ends)
        warnings.report(features, wkb, findings)
    warnings.tally.written = warnings.tally.warnings
    return warnings.tally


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
