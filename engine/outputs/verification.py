"""Read a staged layer back: the writer does not report a failure at closing."""

from __future__ import annotations

from typing import Any

from osgeo import gdal, ogr

from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.staging import Staging
from ...core.systems import System
from ..host import geometry_types, qgis_crs, stored_crs
from ..host.gdal_calls import listening, open_dataset
from ..host.locations import Location
from ..host.qgis_features import kind_of
from .fitting import output_formats
from .fitting.field_fitting import lacks_fields
from .sinks import LayerSchema, Sink


def verify(sink: Sink, staging: Staging, driver: str, reporter: Reporter) -> None:
    """Count what arrived, and see that it has its fields and its CRS."""
    if not gdal.GetDriverByName(driver).GetMetadataItem(gdal.DCAP_OPEN):
        return
    if driver == "KML":
        # Where GDAL lacks libkml, it reads back neither the fields nor a feature without a place.
        with staging.path.open("rb") as stream:
            _compare_counts(sum(b"</Placemark>" in line for line in stream), sink, staging)
        return
    shape, form, path = sink.shape, output_formats.format_of(driver), quoted(staging.destination)
    system = qgis_crs.recognise(shape.crs)
    spatial = geometry_types.code_of(shape.wkb_type) != geometry_types.NONE
    dataset = open_dataset(str(staging.path))
    count, labels = 0, []
    with listening():
        tables = [dataset.GetLayer(i) for i in range(dataset.GetLayerCount() if dataset else 0)]
        counts = [table.GetFeatureCount() for table in tables]
        count = sum(counts)
        labels = [stored_crs.from_spatial_reference(table.GetSpatialRef()) for table in tables]
        if count and form.fields is None:
            first = next(table for table, size in zip(tables, counts) if size)
            _compare_fields(shape, first, driver, path, reporter)
            del first
        del tables
    del dataset
    _compare_counts(count, sink, staging)
    # An old GDAL reads nothing from an empty FlatGeobuf.
    if (
        spatial
        and form.has("crs")
        and (count or driver != "FlatGeobuf")
        and not any(label.name for label in labels)
    ):
        raise staging.explain(tr("its CRS was not written. Restart QGIS, and run again."))
    if spatial and count and not any(_is_alike(label.system, system) for label in labels):
        reporter.warn(tr("The format of {path} does not record the CRS.", path=path))
    if spatial and system:
        stored_crs.ensure(Location(str(staging.path)), system, shape.height, reporter)


def _compare_counts(count: int, sink: Sink, staging: Staging) -> None:
    if count < sink.written:
        raise staging.explain(
            tr("only {count} of {total} features arrived.", count=count, total=sink.written)
        )


def _is_alike(found: System | None, wanted: System | None) -> bool:
    if found and wanted and found.geographic and wanted.geographic:
        return found.datum == wanted.datum
    return found == wanted or wanted is None


def _compare_fields(
    shape: LayerSchema, table: Any, driver: str, path: str, reporter: Reporter
) -> None:
    arrived = {field.GetName().lower(): field for field in table.schema}
    names = {*arrived, table.GetFIDColumn().lower()}
    fields = shape.fields.toList()
    lost = [quoted(field.name()) for field in fields if field.name().lower() not in names]
    # A sheet's header cannot always be told from its data.
    if lost and output_formats.format_of(driver).has("geometry"):
        reporter.warn(lacks_fields(path, lost))
    if driver != output_formats.SHAPEFILE:
        return
    # The column grows with its numbers, and is then taken for a real one.
    rounded = [
        quoted(field.name())
        for field, written in zip(fields, arrived.values())
        if kind_of(field) == "long" and written.GetType() == ogr.OFTReal
    ]
    if rounded:
        reporter.warn(
            tr(
                "The fields {names} of {path} hold numbers of over 18 characters, which QGIS and "
                "GDAL read back rounded from a shapefile. Write to a GeoPackage.",
                names=listed(rounded),
                path=path,
            )
        )
