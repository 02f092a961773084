"""Convert a layer, in its file or feature by feature; or only check it against the zone."""

from __future__ import annotations

import codecs
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ...core.conversion.converter import Converter
from ...core.errors import WkbError
from ...core.formats import registry
from ...core.formats.geopackage import GEOPACKAGE, extraction
from ...core.formats.shapefile import SHAPEFILE, shapefile_rewriter
from ...core.geometry.arcs import STRAIGHTENED, straighten
from ...core.geometry.densify import densify
from ...core.geometry.wkb import WkbBatch
from ...core.reporting.findings import Tally
from ...core.reporting.messages import feature_name, tr
from ...core.reporting.reporter import Reporter
from ...core.storage.workspace import shown_as
from ...core.systems import System
from ...core.transformer import Transformer
from ...core.zone import Status
from ..host.gdal_calls import listening, open_dataset
from ..host.locations import Location
from ..host.qgis_crs import output_crs
from ..host.stored_crs import ensure_height_in_crs
from ..inputs.layer_input import LayerInput
from ..outputs.fitting.output_formats import refuse_unsuitable
from ..outputs.output_set import LayerDestination
from ..outputs.sinks import LayerSchema, UnfitFeature
from .geojson_text import GeoJsonText
from .layer_checks import check_layer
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
    job = _Reprojection(layer, transformer, output, reporter, warnings, options)
    rewrites = _can_rewrite(layer, transformer, output, options)
    check_layer(layer, transformer, reporter, options.swap, output.driver)
    if rewrites:
        return job.rewrite_vertices()
    if text := _geojson_text(layer, output, options, reporter):
        return job.rewrite_geojson(text)
    try:
        return job.write_features(careful=False)
    except UnfitFeature as error:
        # To scan every layer first would read it twice, for the sake of a few.
        reporter.debug(f"Starting again: {error}")
    for destination in filter(None, (output, warnings)):
        destination.abandon()
    layer.scan(reporter)
    return job.write_features(careful=True)


class _Reprojection(NamedTuple):
    """The ways to convert a layer, and the steps that they share."""

    layer: LayerInput
    transformer: Transformer
    output: LayerDestination
    reporter: Reporter
    warnings: LayerDestination | None
    options: ReprojectOptions

    def rewrite_vertices(self) -> Tally:
        """The fast way: convert the layer's file without reading its features through QGIS."""
        layer, skip = self.layer, self.options.policy == "skip"
        self.reporter.debug("Only the vertices are rewritten.")
        staged = self.output.open_staged(self._schema())
        converter = self._converter()
        source, path = Path(layer.location.path), staged.staging.path
        with shown_as(path.parent, staged.staging.destination.parent, self.reporter) as shown:
            if layer.driver == "GPKG":
                names = layer.location.table, staged.table
                return extraction.extract(source, path, names, converter, shown, skip)
            return shapefile_rewriter.convert_layer(source, path, converter, shown, skip)

    def rewrite_geojson(self, text: GeoJsonText) -> Tally:
        """Convert a GeoJSON file as text, which keeps what QGIS's features cannot hold."""
        schema, driver, target = self._schema(), self.layer.driver, self.transformer.target
        refuse_unsuitable(driver, self.output.location.name, schema)
        staging = self.output.open_staged(schema).staging
        code = schema.crs.authid() or target.codes[0]
        try:
            tally = text.convert(staging.path, self._converter(), code, driver == "GeoJSONSeq")
        except OSError as error:
            raise staging.explain(error) from error
        ensure_height_in_crs(Location(str(staging.path)), target, schema.height, self.reporter)
        return tally

    def write_features(self, careful: bool) -> Tally:
        """Read the features, convert them and write them anew. `careful` is the second try."""
        layer, transformer, options = self.layer, self.transformer, self.options
        labels = LabelMover(layer.label_placement, layer.fields, transformer, options.swap)
        schema = self._schema()._replace(fields=labels.fields, retries=not careful, careful=careful)
        sink = self.output.open(schema)
        converter = self._converter()
        converter.zero_is_no_height = layer.driver == "DXF"
        had_arcs = False
        for batch in layer.batches(self.reporter):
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
            if options.policy == "skip" and moved.findings:
                flagged = {finding.item for finding in moved.findings}
                features = [feature for item, feature in enumerate(features) if item not in flagged]
            sink.add(features)
        if had_arcs:
            self.reporter.warn(tr(STRAIGHTENED))
        labels.report(self.reporter)
        return converter.finish(sink.written)

    def _schema(self) -> LayerSchema:
        return LayerSchema(
            self.layer.fields,
            self.layer.wkb_type,
            output_crs(self.transformer),
            copy_of=self.layer,
            history=self.transformer.history,
            expected_count=self.layer.count,
            height=self.transformer.height,
            types=self.layer.types,
            straightened=_bends_arcs(self.transformer),
        )

    def _converter(self) -> Converter:
        """Open the layer of warnings, and return a converter that writes its findings there."""
        target, history, options = self.transformer.target, self.transformer.history, self.options
        reporter = WarningLayer(self.reporter, self.warnings, target, history)
        return Converter(self.transformer, reporter, options.policy, options.swap, options.measure)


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
                name = feature_name(feature.id())
                raise WkbError(f"{name}: {tr('A geometry is damaged or of an unknown type.')}")
            feature.setGeometry(geometry)


def _can_rewrite(
    layer: LayerInput, transformer: Transformer, output: LayerDestination, options: ReprojectOptions
) -> bool:
    """Whether rewriting the vertices gives all that writing the features anew would."""
    source = Path(layer.location.path)
    old, new = map(registry.by_ending, (source, Path(output.location.path)))
    if old is None or old is not new or old not in (SHAPEFILE, GEOPACKAGE):
        return False
    if layer.driver not in old.drivers or not _only_moves_vertices(layer, output, options):
        return False
    # A table of any geometry shows the type of its first feature, so arcs may come later.
    if (
        layer.driver == "GPKG"
        and _bends_arcs(transformer)
        and (QgsWkbTypes.isCurvedType(layer.wkb_type) or layer.stored.takes_any_geometry())
    ):
        return False
    if layer.wkb_type == QgsWkbTypes.Type.NoGeometry or not source.is_file():
        return False
    if layer.driver == "GPKG":
        return extraction.can_extract(source, layer.location.table)
    return _keeps_its_text(layer, output) and shapefile_rewriter.is_regular(source)


def _geojson_text(
    layer: LayerInput, output: LayerDestination, options: ReprojectOptions, reporter: Reporter
) -> GeoJsonText | None:
    """The text of the layer's GeoJSON file, if rewriting that gives the result."""
    is_geojson = layer.driver.startswith("GeoJSON")
    if is_geojson and options.policy != "skip" and _only_moves_vertices(layer, output, options):
        with suppress(OSError, ValueError):  # GDAL reads more, such as comments and ZIP files
            text = GeoJsonText(Path(layer.location.path), reporter)
            return text if len(text.ids) == layer.count else None
    return None


def _only_moves_vertices(
    layer: LayerInput, output: LayerDestination, options: ReprojectOptions
) -> bool:
    """Whether the output is the layer's own file again, but for its coordinates."""
    changes_more = options.swap or options.densify or layer.label_placement.positions
    return output.driver == layer.driver and layer.is_plain and not changes_more


def _bends_arcs(transformer: Transformer) -> bool:
    """Whether arcs would lose their form: a circle on a grid is no circle in degrees."""
    return transformer.source.geographic != transformer.target.geographic


def _keeps_its_text(layer: LayerInput, output: LayerDestination) -> bool:
    """Whether the .dbf, as it is, will be read as the layer reads it, and is what was asked for."""
    with listening():
        dataset = open_dataset(layer.location.path)
        said = dataset.GetLayer(0).GetMetadata("SHAPEFILE") if dataset else {}
    declared = _codec(said.get("ENCODING_FROM_CPG") or said.get("ENCODING_FROM_LDID") or "?")
    chosen = (output.create_options or {}).get("fileEncoding") or "System"
    used, asked = (_codec(name) or name.lower() for name in (layer.encoding, chosen))
    # A name that GDAL does not know, such as "ANSI 1250", is read as if there were none.
    expected = [declared] if declared else ["system", "utf-8"]
    return used in expected and asked in ("system", used)


def _codec(name: str) -> str:
    """Python's own name for an encoding; "" if it knows none by that name."""
    try:
        return codecs.lookup(name).name
    except LookupError:
        return ""
