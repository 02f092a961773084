"""Fit a layer to its output's format: all that it holds arrives, or a warning names it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from qgis.core import QgsFeature

from ....core.errors import FileError
from ....core.reporting.messages import listed, quoted, tr
from ....core.reporting.reporter import Reporter
from ....core.storage.files import cannot_write
from ...host import geometry_types as types
from ...host import qgis_crs, stored_crs
from ...host.qgis_features import FieldRules
from ..sinks import LayerSchema, Sink, UnfitFeature
from .field_fitting import FieldFitting
from .geometry_fitting import GeometryFitting
from .output_formats import POSTGRES, TEMPORARY, UNSTAGED, Trait, format_of, refuse_unsuitable


class FittingSink(Sink):
    """Fits features to a format and passes them on to a sink.

    `open_sink` opens that sink, and is given the fitted schema. `driver` is as for `format_of`.
    """

    def __init__(
        self,
        schema: LayerSchema,
        driver: str,
        name: str,
        encoding: str,
        reporter: Reporter,
        open_sink: Callable[[LayerSchema], Sink],
    ) -> None:
        self._driver, self._path = driver, quoted(name)
        self._format = format_of(driver, name, encoding)
        self._warn = cache(reporter.warn)  # so that each warning is given once
        if schema.is_spatial and not qgis_crs.definition(schema.crs):
            raise cannot_write(name, tr("QGIS has lost the definition of its CRS. Restart QGIS."))
        refuse_unsuitable(driver, name, schema)
        self._geometries = GeometryFitting(self._format, schema, name, self._warn)
        self._fields = FieldFitting(driver, self._format, schema, self._path, self._warn)
        self._warn_of_format(schema)
        crs = schema.crs
        if schema.height and (system := qgis_crs.recognise(crs)):
            if not (crs.authid() or self._format.has(Trait.CRS_WITHOUT_CODE)):
                crs = qgis_crs.crs_of(system)
            if driver in (TEMPORARY, POSTGRES) and not qgis_crs.height_of(crs):
                stored_crs.warn_heights_not_in_crs(schema.height, reporter)
        fitted = schema._replace(
            fields=self._fields.fields,
            wkb_type=types.wkb_type_of(self._geometries.code),
            crs=crs,
            height=schema.height if self._format.has(Trait.Z) else "",
            rules=self._kept_rules(schema),
        )
        super().__init__(fitted)
        self._sink = open_sink(fitted)

    def add(self, features: list[QgsFeature]) -> None:
        features = self._geometries.fit(features)
        self._fields.fit(features)
        try:
            self._sink.add(self._geometries.split(features))
        except FileError as error:
            if self._driver == TEMPORARY:
                raise UnfitFeature(str(error)) from error
            raise
        self.written += len(features)

    def _warn_of_format(self, schema: LayerSchema) -> None:
        path, source = self._path, schema.copy_of
        if step := self._format.rounds_to:
            self._warn(
                tr("The format of {path} rounds coordinates to {step}.", path=path, step=step)
            )
        if not self._format.is_checked:
            self._warn(
                tr(
                    "gktm does not know what the format of {path} keeps. Check the result.",
                    path=path,
                )
            )
        if source and source.has_own_ids and not self._format.has(Trait.IDS):
            self._warn(tr("The format of {path} drops the features' own ids.", path=path))

    def _kept_rules(self, schema: LayerSchema) -> dict[str, FieldRules]:
        """The source's field rules, as far as the format keeps them. Warns of the rest."""
        has, source, names = self._format.has, schema.copy_of, schema.fields.names()
        if source is None or self._driver == UNSTAGED:
            return {}
        rules = {name: rule for name, rule in source.stored.rules().items() if name in names}
        kept = {}
        if has(Trait.RULES):
            for name, rule in rules.items():
                domain = rule.domain if has(Trait.DOMAINS) else None
                kept[name] = rule._replace(domain=domain, has_native_default=False)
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


def fits_in_memory(schema: LayerSchema) -> bool:
    """Whether a memory layer, which has a single type of geometry, can hold the layer."""
    return GeometryFitting(format_of(TEMPORARY), schema, "", lambda _: None).code != types.ANY
