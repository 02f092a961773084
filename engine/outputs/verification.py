"""Read a staged layer back, because the writers do not report a failure at closing."""

from __future__ import annotations

from itertools import compress
from typing import Any

from osgeo import gdal, ogr

from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.staging import Staging
from ...core.systems import System
from ..host import qgis_crs, stored_crs
from ..host.gdal_calls import listening, open_dataset
from ..host.locations import Location
from ..host.qgis_features import FieldKind, kind_of
from .fitting.field_fitting import lost_fields_message
from .fitting.output_formats import SHAPEFILE, Trait, format_of
from .sinks import LayerSchema, Sink


def verify(sink: Sink, staging: Staging, driver: str, name: str, reporter: Reporter) -> None:
    """Check that the staged file has all of the sink's features, its fields and its CRS.

    Of several layers, `name` is the one that the sink wrote last.
    """
    if not gdal.GetDriverByName(driver).GetMetadataItem(gdal.DCAP_OPEN):
        return
    if driver == "KML":
        # Where GDAL lacks libkml, it reads back neither the fields nor a feature without a place.
        with staging.path.open("rb") as stream:
            _compare_counts(sum(b"</Placemark>" in line for line in stream), sink, staging)
        return
    schema, output_format, path = sink.layer_schema, format_of(driver), quoted(staging.destination)
    dataset = open_dataset(str(staging.path), open_options=["WRITE_GFS=NO"] * (driver == "GML"))
    count, declared = 0, []
    with listening():
        tables = [dataset.GetLayer(i) for i in range(dataset.GetLayerCount() if dataset else 0)]
        counts = [table.GetFeatureCount() for table in tables]
        count = sum(counts)
        declared = [stored_crs.from_spatial_reference(table.GetSpatialRef()) for table in tables]
        if count and output_format.fixed_fields is None:
            last = next((table for table in tables if table.GetName() == name), None)
            written = next(compress(tables, counts)) if last is None else last
            _compare_fields(schema, written, driver, path, reporter)
            del last, written
        del tables
    del dataset  # which closes the file
    _compare_counts(count, sink, staging)
    if not schema.is_spatial:
        return
    is_readable = count or driver != "FlatGeobuf"  # an old GDAL reads nothing from an empty one
    if output_format.has(Trait.CRS) and is_readable and not any(crs.name for crs in declared):
        raise staging.explain(tr("its CRS was not written. Restart QGIS, and run again."))
    system = qgis_crs.recognise(schema.crs)
    if count and not any(_is_alike(crs.system, system) for crs in declared):
        reporter.warn(tr("The format of {path} does not record the CRS.", path=path))
    if system:
        stored_crs.ensure_height_in_crs(
            Location(str(staging.path)), system, schema.height, reporter
        )


def _compare_counts(count: int, sink: Sink, staging: Staging) -> None:
    if count < sink.written:
        raise staging.explain(
            tr("only {count} of {total} features arrived.", count=count, total=sink.written)
        )


def _is_alike(found: System | None, wanted: System | None) -> bool:
    """Whether the CRS that was read back will do. In degrees, the same datum is enough."""
    if found and wanted and found.geographic and wanted.geographic:
        return found.datum == wanted.datum
    return found == wanted or wanted is None


def _compare_fields(
    schema: LayerSchema, table: Any, driver: str, path: str, reporter: Reporter
) -> None:
    """Warn of the fields that GDAL's `table` lacks, or that it will read back rounded."""
    arrived = {field.GetName().lower(): field for field in table.schema}
    names = {*arrived, table.GetFIDColumn().lower()}
    fields = schema.fields.toList()
    lost = [quoted(field.name()) for field in fields if field.name().lower() not in names]
    # A sheet's header cannot always be told from its data.
    if lost and format_of(driver).has(Trait.GEOMETRY):
        reporter.warn(lost_fields_message(path, lost))
    if driver != SHAPEFILE:
        return
    # A column grows with its numbers, and GDAL reads a wide one as real numbers.
    rounded = [
        quoted(field.name())
        for field, written in zip(fields, arrived.values())
        if kind_of(field) == FieldKind.LONG and written.GetType() == ogr.OFTReal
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
