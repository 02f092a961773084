"""Read a layer and a reference in any CRS, to tell which grid the layer is in."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsGeometry,
    QgsRectangle,
)

from ...core.crs.declared import AUTO
from ...core.errors import CoordinateError
from ...core.geometry.wkb import WkbBatch
from ...core.identify.shapes import Segments
from ...core.identify.verdict import Box, LayerReader, Verdict, identify
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.systems import SYSTEMS
from ...core.transformer import Transformer
from ..host import compat, qgis_crs
from ..inputs.layer_input import LayerInput

_BATCH_SIZE = 2000
_D96 = SYSTEMS["d96tm"]


def identify_grid(
    layer: LayerInput,
    reference: LayerInput,
    to_d96: Transformer,
    context: QgsCoordinateTransformContext,
    reporter: Reporter,
) -> Verdict:
    """Tell the grid of the layer's numbers, and warn if its CRS says otherwise."""
    if not reference.crs.isValid():
        raise CoordinateError(
            tr(
                "The reference {name} has no CRS. Choose a layer whose CRS you trust.",
                name=quoted(reference.name),
            )
        )

    def as_stored(box: Box | None) -> Iterator[Segments]:
        for first, wkb in _batches(layer, QgsRectangle(*box) if box else None, None, reporter):
            yield Segments.of(wkb, *wkb.read(), first)

    found = identify(
        as_stored, _reader_in_d96(reference, to_d96, context, reporter), to_d96, reporter
    )
    if found.d48_distance is not None:
        reporter.info(
            tr(
                "Median distance to the reference: {old} m read as D48/GK, {new} m read as D96/TM.",
                old=f"{found.d48_distance:.2f}",
                new=f"{found.d96_distance:.2f}",
            )
        )
    if found.system in SYSTEMS and layer.crs.isValid():
        declared = qgis_crs.declared_crs(layer.crs)
        if declared.system != SYSTEMS[found.system]:
            reporter.warn(
                tr(
                    "The layer's CRS is {crs}, but its numbers are in {system}.",
                    crs=quoted(declared.name),
                    system=SYSTEMS[found.system].label,
                )
            )
    return found


def _reader_in_d96(
    layer: LayerInput,
    to_d96: Transformer,
    context: QgsCoordinateTransformContext,
    reporter: Reporter,
) -> LayerReader:
    """Reads `layer` as D96/TM. Slovenia's systems go by our model, and any other by QGIS."""
    system = layer.system(AUTO, reporter) if qgis_crs.recognise(layer.crs) else None
    ours = to_d96.between(system or _D96, _D96)
    by_qgis = QgsCoordinateTransform(
        qgis_crs.crs_of(system) if system else layer.crs, qgis_crs.crs_of(_D96), context
    )
    if not system and not by_qgis.isValid():
        raise CoordinateError(
            tr("QGIS cannot transform the reference {name} to D96/TM.", name=quoted(layer.name))
        )

    def read(box: Box | None) -> Iterator[Segments]:
        try:
            back = QgsCoordinateTransform(by_qgis.destinationCrs(), by_qgis.sourceCrs(), context)
            extent = back.transformBoundingBox(QgsRectangle(*box)) if box else None
        except compat.TransformException:
            extent = None
        for first, wkb in _batches(layer, extent, None if system else by_qgis, reporter):
            x, y = wkb.read()
            x, y = ours.transform(x, y) if system else (x, y)
            yield Segments.of(wkb, x, y, first)

    return read


def _batches(
    layer: LayerInput,
    extent: QgsRectangle | None,
    transform: QgsCoordinateTransform | None,
    reporter: Reporter,
) -> Iterator[tuple[int, WkbBatch]]:
    """Batches of geometries without arcs, each with the number of its first feature."""
    request = QgsFeatureRequest().setNoAttributes()
    if extent:
        request.setFilterRect(extent)
    with layer.reading():
        features = layer.features(request)
    done = 0
    while True:
        reporter.progress(done / max(layer.count, done + 1))
        with layer.reading():
            blobs = [_straight_wkb(f.geometry(), transform) for f in islice(features, _BATCH_SIZE)]
        if not blobs:
            return
        yield done, WkbBatch.of(blobs)
        done += len(blobs)


def _straight_wkb(geometry: QgsGeometry, transform: QgsCoordinateTransform | None) -> bytes:
    geometry.convertToStraightSegment()
    try:
        if transform:
            geometry.transform(transform)
    except compat.TransformException:
        return b""  # far from Slovenia
    return geometry.asWkb().data()
