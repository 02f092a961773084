"""Read a staged layer back: the writer does not report a failure at closing."""

from __future__ import annotations

from osgeo import gdal
from qgis.core import QgsWkbTypes

from ....core.checks.reporter import Reporter
from ....core.staging import Staging
from ....core.text import quoted, tr
from ..gdal_calls import listening, open_dataset
from . import formats
from .sinks import Sink


def verify(sink: Sink, staging: Staging, driver: str, reporter: Reporter) -> None:
    """Count what arrived, and see that it is labelled."""
    if not sink.written or not gdal.GetDriverByName(driver).GetMetadataItem(gdal.DCAP_OPEN):
        return
    dataset = open_dataset(str(staging.path))
    count = 0
    labelled = driver in formats.NO_GEOMETRY or sink.shape.wkb_type == QgsWkbTypes.Type.NoGeometry
    with listening():
        for index in range(dataset.GetLayerCount() if dataset else 0):
            count += dataset.GetLayer(index).GetFeatureCount()
            labelled = labelled or dataset.GetLayer(index).GetSpatialRef() is not None
    del dataset
    if count and not labelled:
        reporter.warn(tr("The format of {path} does not record the CRS.", path=quoted(sink.id)))
    if count < sink.written:
        raise staging.explain(
            tr("only {count} of {total} features arrived.", count=count, total=sink.written)
        )
