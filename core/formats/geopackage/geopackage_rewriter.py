"""Convert a GeoPackage by rewriting its geometries; every other table, view and trigger stays."""

from __future__ import annotations

import re
import shutil
import sqlite3
from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from ...conversion import feature_batches
from ...conversion.converter import Converter
from ...conversion.route import LayerResult, Route, is_in_place
from ...crs.declared import AUTO
from ...errors import CoordinateError
from ...reporting.findings import Finding, Tally
from ...reporting.messages import listed, quoted, tr
from ...reporting.reporter import FieldWarning, Relay, Reporter
from ...storage import sqlite
from ...storage.sqlite import fold
from .catalog import CatalogEntry
from .feature_table import FeatureTable, stand_in_for_spatial_functions
from .source_file import SOURCE, damaged, journals, reading

_PAGES = 2000  # copied between two looks at the cancel button
_SELECTS_ALL = re.compile(r"(select|distinct|[.,])\s*\*", re.IGNORECASE)


def convert(
    source: Path,
    destination: Path,
    route: Route,
    reporter: Reporter,
    tables: type[FeatureTable] = FeatureTable,
) -> list[LayerResult]:
    """Convert each feature table from its own CRS. One that cannot be converted stays as it is.

    A file without geometries or tiles is copied, and has no results. With another class of
    `tables`, this converts another SQLite format.
    """
    with sqlite.explained(destination, source):
        opened = reading(source, registry=tables.REGISTRY)
        with opened as original, closing(sqlite.connect(destination, staged=True)) as copy:
            original.backup(
                copy, pages=_PAGES, progress=lambda *_: reporter.progress(None), name=SOURCE
            )
        with closing(sqlite.connect(destination, staged=True)) as db:
            stand_in_for_spatial_functions(db)
            if sqlite.is_damaged(db):
                raise damaged()
            db.execute("BEGIN")
            with sqlite.suspended(db, "trigger"):
                results = _convert_all(db, tables, route, reporter)
            db.execute("COMMIT")
            if any_converted := any(result.transformer for result in results):
                _warn_of_projects(db, reporter)
        if not (journals(source) or any_converted):
            destination.unlink()  # for a copy that is the same to the byte
            shutil.copyfile(source, destination)
    if results and all(result.problem for result in results):
        named = " ".join(f"{quoted(result.name)}: {result.problem}" for result in results[:10])
        raise CoordinateError(named if len(results) > 1 else results[0].problem)
    return results


class _TableReporter(Relay):
    """Says which table of several a message is about, and shares the progress out."""

    def __init__(self, reporter: Reporter, name: str, place: int, count: int) -> None:
        super().__init__(reporter)
        self._place, self._count = place, count
        self._prefix = f"{quoted(name)}: " if count > 1 else ""

    def info(self, message: str) -> None:
        super().info(self._prefix + message)

    def warn(self, message: str) -> None:
        super().warn(self._prefix + message)

    def field_warning(self, warning: FieldWarning) -> None:
        super().field_warning(warning._replace(prefix=self._prefix))

    def findings(self, findings: Sequence[Finding]) -> None:
        super().findings([each._replace(cause=self._prefix + each.cause) for each in findings])

    def progress(self, share: float | None) -> None:
        super().progress(None if share is None else (self._place + share) / self._count)


def _convert_all(
    db: sqlite3.Connection, tables: type[FeatureTable], route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Convert the tables, and then the views, which depend on what became of the tables."""
    entries = tables.entries(db)
    if route.crs_overrides:
        # A CRS that was chosen for a table cannot be meant for columns that declare different ones.
        declared = {(entry.name, entry.declared_crs) for entry in entries}
        counts = Counter(name for name, _ in declared)
        spelled = {fold(name): name for name in counts}  # SpatiaLite's are often in lower case
        given = {spelled.get(fold(name), name): crs for name, crs in route.crs_overrides.items()}
        chosen = {name: crs for name, crs in given.items() if counts[name] < 2}
        route = route._replace(crs_overrides=chosen)
    results: dict[CatalogEntry, LayerResult] = {}
    for place, entry in enumerate(sorted(entries, key=lambda entry: entry.is_view)):
        if entry.is_view:
            results[entry] = _update_view(db, tables, entry, results, route)
        elif entry.column:
            table_reporter = _TableReporter(reporter, entry.name, place, len(entries))
            results[entry] = _convert_table(tables(db, entry), route, table_reporter)
        elif entry.geometry_type == "FEATURES":
            problem = tr("The file does not say where its geometries are.")
            results[entry] = _unconverted(entry, route, problem)
        else:
            problem = tr("Tiles are not converted. Use gktm:reprojectraster for them.")
            results[entry] = _unconverted(entry, route, problem)
    return [results[entry] for entry in entries]


def _convert_table(table: FeatureTable, route: Route, reporter: Reporter) -> LayerResult:
    name, own = table.entry.name, table.entry.declared_crs
    try:
        sample = table.batches(feature_batches.SAMPLE_FEATURES)
        crs, transformer = feature_batches.choose_transformer(route, own, name, sample, reporter)
        if transformer is None:
            return LayerResult(name, crs)
        if table.stores_spatial_results():
            raise CoordinateError(
                tr("It stores values that a spatial function computes. Use gktm:reproject for it.")
            )
        _refuse_if_all_fail(table, Converter(transformer, Reporter()), reporter)
    except CoordinateError as error:
        return LayerResult(name, route.crs_for(own, name), problem=str(error))
    moved = table.move_labels(transformer, reporter) if route.moves_labels else ()
    table.check_fields(transformer, reporter, moved)
    tally = table.rewrite(route.converter(transformer, reporter), reporter)
    table.record_conversion(transformer)
    return LayerResult(name, crs, transformer, tally)


def _refuse_if_all_fail(table: FeatureTable, converter: Converter, reporter: Reporter) -> None:
    """Raise, before anything is written, if every feature would fail."""
    for ids, blobs in table.batches(feature_batches.SAMPLE_FEATURES):
        reporter.progress(None)
        lost = feature_batches.convert_batch(blobs, converter, ids.item, skip=False).lost
        if blobs.counts[~lost].any():
            return
    converter.finish(0)


def _update_view(
    db: sqlite3.Connection,
    tables: type[FeatureTable],
    view: CatalogEntry,
    done: dict[CatalogEntry, LayerResult],
    route: Route,
) -> LayerResult:
    """Give a view, which holds no geometries, the new CRS of the tables whose ones it shows."""
    definitions = {fold(name): sql for name, sql in sqlite.views(db).items()}
    behind = sqlite.tables_behind(db, definitions.get(fold(view.name), ""))
    sql = " ".join(definitions.get(name, "") for name in behind)
    shown = [
        result.transformer
        for entry, result in done.items()
        if entry.column
        and not entry.is_view
        and fold(entry.name) in behind
        and (_SELECTS_ALL.search(sql) or sqlite.mentions(sql, entry.column))
        and (not view.declared_crs.name or entry.declared_crs.system == view.declared_crs.system)
    ]
    transformer = shown[0] if shown else None
    if not transformer or len({each and each.height for each in shown}) > 1:
        problem = tr("It is a view, and does not show only converted geometries. Check its CRS.")
        return _unconverted(view, route, problem)
    tables.set_crs(db, view, tables.register_crs(db, transformer), np.full(4, np.nan))
    return LayerResult(view.name, route.crs_for(view.declared_crs, view.name), transformer, Tally())


def _unconverted(entry: CatalogEntry, route: Route, problem: str) -> LayerResult:
    """The result for an entry that stays as it is: `problem`, unless it is in the target."""
    crs = route.crs_for(entry.declared_crs, entry.name)
    if crs.system == route.target and route.source in (AUTO, route.target.key):
        with suppress(CoordinateError):
            transformer = route.make_transformer(route.target, route.target, crs.height)
            if is_in_place(entry.declared_crs, transformer):
                return LayerResult(entry.name, crs)
    return LayerResult(entry.name, crs, problem=problem)


def _warn_of_projects(db: sqlite3.Connection, reporter: Reporter) -> None:
    stored = "name" in sqlite.columns(db, "qgis_projects")
    names = [quoted(n) for (n,) in db.execute("SELECT name FROM qgis_projects")] if stored else []
    if names:
        reporter.warn(
            tr(
                "The stored projects {names} still give their layers the old CRS, and would "
                "draw them in the wrong place. Convert them from the original file with "
                "gktm:convertproject.",
                names=listed(names),
            )
        )
