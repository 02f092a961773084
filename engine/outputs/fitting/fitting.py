"""What a layer holds arrives in its output, or a warning names it."""

from __future__ import annotations

from functools import cache
from typing import Any

from qgis.core import QgsFeature

from ....core.errors import FileError
from ....core.reporting.messages import listed, quoted, tr
from ....core.reporting.reporter import Reporter
from ....core.storage.files import cannot_write
from ...host import geometry_types as types
from ...host import qgis_crs, stored_crs
from ...host.qgis_features import Rules
from ..sinks import LayerSchema, Sink, Unfit
from . import output_formats
from .field_fitting import FieldFitting
from .geometry_fitting import GeometryFitting


class Fitting(Sink):
    """Stands before a sink, which is to be opened with this one's `shape`.

    `driver` is GDAL's name for the format, or `formats.TEMPORARY`, `formats.POSTGRES` or "".
    """

    def __init__(
        self,
        shape: LayerSchema,
        driver: str,
        name: str,
        create_options: dict[str, Any] | None,
        reporter: Reporter,
    ) -> None:
        form = output_formats.format_of(
            driver, name, output_formats.encoding_of(driver, create_options)
        )
        self._driver, self._format, self._path = driver, form, quoted(name)
        self._warn = warn = cache(reporter.warn)  # each once
        if types.code_of(shape.wkb_type) != types.NONE and not qgis_crs.definition(shape.crs):
            raise cannot_write(name, tr("QGIS has lost the definition of its CRS. Restart QGIS."))
        output_formats.check(driver, name, shape)
        self._geometries = GeometryFitting(form, shape, name, warn)
        self._fields = FieldFitting(driver, form, shape, self._path, warn)
        self._warn_of_format(shape)
        label, system = shape.crs, shape.height and qgis_crs.recognise(shape.crs)
        if system and not (label.authid() or form.has("wkt")):
            label = qgis_crs.crs_of(system)
        if (
            system
            and driver in (output_formats.TEMPORARY, output_formats.POSTGRES)
            and not qgis_crs.height_of(label)
        ):
            stored_crs.warn_heights_not_in_crs(shape.height, reporter)
        super().__init__(
            shape._replace(
                fields=self._fields.fields,
                wkb_type=types.wkb_type_of(self._geometries.code),
                crs=label,
                height=shape.height if form.has("z") else "",
                rules=self._rules(shape),
            )
        )

    def before(self, sink: Sink) -> Sink:
        self._sink = sink
        return self

    def add(self, features: list[QgsFeature]) -> None:
        features = self._geometries.fit(features)
        self._fields.fit(features)
        try:
            self._sink.add(self._geometries.split(features))
        except FileError as error:
            if self._driver == output_formats.TEMPORARY:
                raise Unfit(str(error)) from error
            raise
        self.written += len(features)

    def _warn_of_format(self, shape: LayerSchema) -> None:
        form, path, source = self._format, self._path, shape.copy_of
        if form.step:
            self._warn(
                tr("The format of {path} rounds coordinates to {step}.", path=path, step=form.step)
            )
        if not form.known:
            self._warn(
                tr("What the format of {path} keeps is not checked. Look it over.", path=path)
            )
        if source and source.has_own_ids and not form.has("ids"):
            self._warn(tr("The format of {path} drops the features' own ids.", path=path))

    def _rules(self, shape: LayerSchema) -> dict[str, Rules]:
        """Those of the original's that the format keeps."""
        form, source = self._format, shape.copy_of
        if source is None or not self._driver:
            return {}
        rules = {n: rule for n, rule in source.stored.rules().items() if n in shape.fields.names()}
        kept = {
            name: rule._replace(domain=rule.domain if form.has("domains") else None, foreign=False)
            for name, rule in rules.items()
            if form.has("rules")
        }
        lost = [quoted(name) for name, rule in rules.items() if kept.get(name) != rule]
        if lost := lost + source.stored.table_rules():
            self._warn(
                tr(
                    "These domains, defaults or constraints do not go into {path}: {names}.",
                    path=self._path,
                    names=listed(lost, 50),
                )
            )
        return kept


def suits_temporary_layer(shape: LayerSchema) -> bool:
    """One in memory holds a single type of geometry."""
    fitting = GeometryFitting(
        output_formats.format_of(output_formats.TEMPORARY), shape, "", lambda _: None
    )
    return fitting.code != types.ANY
