"""Add each point's coordinates in another system to its attributes."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from qgis.core import QgsWkbTypes

from ...core import zone
from ...core.angles import format_dms
from ...core.arrays import Floats
from ...core.conversion.converter import Converter
from ...core.conversion.flagging import worst_findings
from ...core.conversion.height_choice import warn_of_fields
from ...core.heights.systems import ELLIPSOIDAL
from ...core.reporting.findings import Finding, Tally
from ...core.reporting.messages import listed, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host import stored_crs
from ..host.qgis_features import added_fields, or_null
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema


class ExtraFields(NamedTuple):
    """Which optional fields to add."""

    dms: bool  # degrees, minutes and seconds
    factors: bool  # the scale factor and the meridian convergence
    unmodulated: bool  # grid coordinates from the meridian and the equator, at scale 1


def add_coordinates(
    layer: LayerInput,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    prefix: str,
    extras: ExtraFields,
) -> Tally:
    """Copy the layer with new fields whose names begin with `prefix`. The geometries stay."""
    target = transformer.target
    names = _columns(transformer, extras, *np.empty((3, 0)))
    kinds = {name: str if name.endswith("_dms") else float for name in names}
    fields = added_fields(layer.fields, kinds, prefix)
    added = listed(fields.names()[layer.fields.count() :], 20)
    reporter.info(tr("New fields, in “{system}”: {names}.", system=target.label, names=added))
    if extras.dms and not target.geographic:
        reporter.info(
            tr("Degrees, minutes and seconds are in “{system}”.", system=target.degrees.label)
        )
    crs = layer.crs_for(transformer.source)
    height = stored_crs.height_of_layer(crs, layer.location)
    schema = LayerSchema(fields, layer.wkb_type, crs, copy_of=layer, history=transformer.history)
    sink = output.open(schema._replace(expected_count=layer.count, height=height))
    if not QgsWkbTypes.hasZ(layer.wkb_type):
        warn_of_fields(transformer, layer.fields.names(), reporter)
    converter = Converter(transformer, reporter)

    for batch in layer.batches(reporter):
        features, wkb = batch
        counts = wkb.counts
        single = counts == 1
        vertex = wkb.ends[single] - 1
        x, y = (values[vertex] for values in wkb.read())
        result = converter.move(x, y, wkb.read_z()[vertex] if transformer.heights else None)
        findings = worst_findings(transformer, x, y, result, np.cumsum(single))
        several = tr("It has more than one vertex, so it has no single pair of coordinates.")
        findings += [Finding(i, zone.Status.FAILED, several) for i in np.nonzero(counts > 1)[0]]
        findings.sort(key=lambda finding: finding.item)
        converter.report(findings, wkb.ends, batch.id_of)

        moved = np.full((3, len(features)), np.nan)
        *coordinates, _status = result  # east, north, and perhaps a height
        moved[: len(coordinates), single] = coordinates
        for feature, *values in zip(features, *_columns(transformer, extras, *moved).values()):
            feature.setAttributes(feature.attributes() + values)
        sink.add(features)
    return converter.finish(sink.written)


def _columns(
    transformer: Transformer, extras: ExtraFields, east: Floats, north: Floats, height: Floats
) -> dict[str, list[Any]]:
    """The new fields' values by name, in the national order."""
    target = transformer.target
    pairs = list(zip(target.axes, (east, north)))
    if target.geographic:
        pairs.reverse()  # the latitude comes first
    columns: dict[str, list[Any]] = {name: or_null(values.tolist()) for name, values in pairs}
    if transformer.heights:
        name = "ell" if transformer.height == ELLIPSOIDAL else transformer.height
        columns[f"h_{name}"] = or_null(height.tolist())
    if not any(extras):
        return columns
    lon, lat = zone.to_degrees(target, east, north)
    projection = target.projection
    if extras.dms:
        for name, values, letters in (("lat_dms", lat, "NS"), ("lon_dms", lon, "EW")):
            columns[name] = [
                None if math.isnan(v) else format_dms(v, letters=letters) for v in values.tolist()
            ]
    if extras.factors:
        columns["scale"] = or_null(projection.scale_factor(lon, lat).tolist())
        columns["converg"] = or_null(projection.convergence(lon, lat).tolist())
    if extras.unmodulated:
        for name, values in zip(target.plane.axes, projection.forward_unmodulated(lon, lat)):
            columns[f"{name}_unmod"] = or_null(values.tolist())
    return columns
