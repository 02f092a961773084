"""A layer that is a plain file, going to its own format: only its vertices are rewritten."""

from __future__ import annotations

import codecs
from contextlib import suppress
from pathlib import Path

from qgis.core import QgsWkbTypes

from ...core.conversion.converter import Converter
from ...core.errors import FileError
from ...core.formats.geopackage import extraction
from ...core.formats.shapefile import shapefile_rewriter
from ...core.reporting.findings import Tally
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.gdal_calls import listening, open_dataset
from ..host.qgis_crs import output_crs
from ..inputs.layer_input import LayerInput
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema
from .layer_checks import check_layer, needs_features
from .reprojection import ReprojectOptions
from .warning_layer import WarningLayer

_SUFFIXES = {"ESRI Shapefile": ".shp", "GPKG": ".gpkg"}


def can_rewrite(
    layer: LayerInput, transformer: Transformer, output: LayerDestination, options: ReprojectOptions
) -> bool:
    """Whether `rewrite` gives all that reading the features and writing them anew would."""
    source = Path(layer.location.path)
    suffixes = {path.suffix.lower() for path in (source, Path(output.location.path))}
    if output.driver != layer.driver or suffixes != {_SUFFIXES.get(layer.driver)}:
        return False
    if options.swap or options.densify or needs_features(layer, transformer):
        return False
    if layer.wkb_type == QgsWkbTypes.Type.NoGeometry or not source.is_file():
        return False
    if layer.driver == "GPKG":
        return extraction.can_extract(source, layer.location.table)
    return _keeps_its_text(layer, output) and shapefile_rewriter.is_regular(source)


def rewrite(
    layer: LayerInput,
    transformer: Transformer,
    output: LayerDestination,
    reporter: Reporter,
    warnings: LayerDestination | None,
    options: ReprojectOptions,
) -> Tally:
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
    try:
        if layer.driver == "GPKG":
            names = layer.location.table, staged.table
            tally = extraction.extract(source, path, names, converter, reporter, skip)
        else:
            tally = shapefile_rewriter.convert_layer(source, path, converter, reporter, skip)
    except FileError as error:
        # Its message names the hidden folder.
        hidden, real = str(path.parent), str(staged.staging.destination.parent)
        raise FileError(str(error).replace(hidden, real)) from error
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
