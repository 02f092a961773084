"""Save a staged layer's metadata."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import QgsProviderRegistry

from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.staging import Staging
from ..host.gdal_calls import listening
from .sinks import LayerSchema


def save(
    schema: LayerSchema,
    staging: Staging,
    reporter: Reporter,
    protected: Sequence[str],
    table: str = "",
) -> None:
    """Save the metadata in a GeoPackage's `table`; without one, in a .qmd beside the file."""
    metadata, registry = schema.metadata(), QgsProviderRegistry.instance()
    # A .qmd beside an input of the same name would become that input's metadata too.
    stem = staging.destination.with_suffix("")
    is_shared = not table and any(Path(p).resolve().with_suffix("") == stem for p in protected)
    if metadata and registry and not is_shared:
        uri = f"{staging.path}|layername={table}" if table else str(staging.path)
        with listening():
            saved = registry.saveLayerMetadata("ogr", uri, metadata)[0]
        if not saved:
            reporter.warn(
                tr("The metadata of {path} could not be saved.", path=quoted(staging.destination))
            )
