"""The fast way for a shapefile or GeoPackage layer that keeps its format: rewrite its vertices."""

from __future__ import annotations

import codecs
from contextlib import suppress
from pathlib import Path

from qgis.core import QgsWkbTypes

from ...core.conversion.converter import Converter
from ...core.formats import registry
from ...core.formats.geopackage import GEOPACKAGE, extraction
from ...core.formats.shapefile import SHAPEFILE, shapefile_rewriter
from ...core.reporting.findings import Tally
from ...core.reporting.reporter import Reporter
from ...core.storage.workspace import shown_as
from ...core.transformer import Transformer
from ..host.gdal_calls import listening, open_dataset
from ..host.qgis_crs import output_crs
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema
from .layer_checks import check_layer, needs_features
from .reprojection import ReprojectOptions
from .warning_layer import WarningLayer


def can_rewrite(
    layer: LayerInput, transformer: Transformer, output: LayerDestination, options: ReprojectOptions
) -> bool:
    """Whether `rewrite` gives all that reading the features and writing them anew would."""
    source = Path(layer.location.path)
    old, new = map(registry.by_ending, (source, Path(output.location.path)))
    if old is None or old is not new or old not in (SHAPEFILE, GEOPACKAGE):
        return False
    if output.driver != layer.driver or layer.driver not in old.drivers:
        return False
    if options.swap or options.densify or needs_features(layer, transformer):
        return False
    if layer.wkb_type == QgsWkbTypes.Type.NoGeometry or not source.is_file():
        return False
    if layer.driver == "GPKG":
        return extraction.can_extract(source, layer.location.table)
    return _keeps_its_text(layer, output) and shapefile_rewriter.is_regular(source)


def rewrite_vertices(
    layer: LayerInput,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    warnings: LayerDestination | None,
    options: ReprojectOptions,
) -> Tally:
    """Convert the layer's file without reading its features through QGIS."""
    check_layer(layer, transformer, reporter)
    reporter.debug("Only the vertices are rewritten.")
    history, source = transformer.history, Path(layer.location.path)
    staged = output.open_staged(
        LayerSchema(
            layer.fields,
            layer.wkb_type,
            output_crs(transformer),
            layer,
            history=history,
            height=transformer.height,
        )
    )
    reporter = WarningLayer(reporter, warnings, transformer.target, history)
    converter = Converter(transformer, reporter, options.policy, measure=options.measure)
    path, skip = staged.staging.path, options.policy == "skip"
    with shown_as(path.parent, staged.staging.destination.parent, reporter) as shown:
        if layer.driver == "GPKG":
            names = layer.location.table, staged.table
            tally = extraction.extract(source, path, names, converter, shown, skip)
        else:
            tally = shapefile_rewriter.convert_layer(source, path, converter, shown, skip)
    staged.written = tally.written
    return tally


def _keeps_its_text(layer: LayerInput, output: LayerDestination) -> bool:
    """Whether the .dbf, as it is, will be read as the layer reads it, and is what was asked for."""
    with listening():
        dataset = open_dataset(layer.location.path)
        said = dataset.GetLayer(0).GetMetadata("SHAPEFILE") if dataset else {}
    declared = said.get("ENCODING_FROM_CPG") or said.get("ENCODING_FROM_LDID") or "?"
    used = _codec(layer.encoding)
    asked = _codec((output.create_options or {}).get("fileEncoding") or "System")
    # A name that GDAL does not know, such as "ANSI 1250", is read as if there were none.
    expected = [_codec(declared)] if _is_known(declared) else ["system", "utf-8"]
    return used in expected and asked in ("system", used)


def _is_known(name: str) -> bool:
    with suppress(LookupError):
        return bool(codecs.lookup(name))
    return False


def _codec(name: str) -> str:
    try:
        return codecs.lookup(name).name
    except LookupError:
        return name.lower()
