"""Convert a GeoPackage by rewriting its geometries; every other table, view and trigger stays."""

from __future__ import annotations

import re
import shutil
import sqlite3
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
from ...reporting.reporter import Relay, Reporter
from ...storage.sqlite import columns, fold, identifier, tables_behind, views
from . import catalog as catalog
from .catalog import CatalogEntry
from .connections import SOURCE, connect, damaged, explained, logs, reading
from .feature_table import FeatureTable, stand_in_for_spatial_functions

_PAGES = 2000  # copied between two looks at the cancel button
_HARMLESS = re.compile(r"ok$|NULL value|.*RTree|.* value in |(\*.*\n)?(Page \d+.* never used\n?)+$")


def files(source: Path) -> list[Path]:
    """The file, and those that SQLite keeps beside it while it is open."""
    shared = Path(f"{source}-shm")
    return [source, *logs(source), *filter(Path.is_file, [shared])]


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Each feature table goes by its own label. One that cannot be converted stays as it is.

    A file without geometries or tiles is copied, and has no parts.
    """
    with explained(source, destination):
        with reading(source) as original, closing(connect(destination)) as copy:
            original.backup(
                copy, pages=_PAGES, progress=lambda *_: reporter.progress(None), name=SOURCE
            )
        with closing(connect(destination)) as db:
            stand_in_for_spatial_functions(db)
            _check(db)
            db.execute("BEGIN")
            triggers = _drop_triggers(db)
            parts = _convert_all(db, catalog.entries(db), route, reporter)
            for statement in triggers:
                db.execute(statement)
            db.execute("COMMIT")
            if any(part.transformer for part in parts):
                _warn_of_projects(db, reporter)
        if not (logs(source) or any(part.transformer for part in parts)):
            destination.unlink()  # for a copy that is the same to the byte
            shutil.copyfile(source, destination)
    if parts and all(part.problem for part in parts):
        causes = (f"{quoted(p.name)}: {p.problem}" if parts[1:] else p.problem for p in parts[:10])
        raise CoordinateError(" ".join(causes))
    return parts


class _About(Relay):
    """Says which table of several a message is about, and shares the progress out."""

    def __init__(self, to: Reporter, name: str, place: int, count: int) -> None:
        super().__init__(to)
        self._place, self._count = place, count
        self._prefix = f"{quoted(name)}: " if count > 1 else ""

    def info(self, message: str) -> None:
        super().info(self._prefix + message)

    def warn(self, message: str) -> None:
        super().warn(self._prefix + message)

    def findings(self, findings: Sequence[Finding]) -> None:
        super().findings([each._replace(cause=self._prefix + each.cause) for each in findings])

    def progress(self, share: float | None) -> None:
        super().progress(None if share is None else (self._place + share) / self._count)


def _convert_all(
    db: sqlite3.Connection, entries: list[CatalogEntry], route: Route, reporter: Reporter
) -> list[LayerResult]:
    parts: dict[CatalogEntry, LayerResult] = {}
    for place, entry in enumerate(sorted(entries, key=lambda entry: entry.is_view)):
        about = _About(reporter, entry.name, place, len(entries))
        if entry.is_view:
            parts[entry] = _follow(db, entry, parts, route)
        elif entry.column:
            parts[entry] = _convert_table(FeatureTable(db, entry), route, about)
        elif entry.geometry_type == "FEATURES":
            parts[entry] = _left(
                entry, route, tr("The file does not say where its geometries are.")
            )
        else:
            problem = tr("Tiles are not converted. Use gktm:reprojectraster for them.")
            parts[entry] = _left(entry, route, problem)
    return [parts[entry] for entry in entries]


def _convert_table(table: FeatureTable, route: Route, reporter: Reporter) -> LayerResult:
    name, own = table.entry.name, table.entry.declared_crs
    try:
        sample = table.batches(feature_batches.SAMPLE_FEATURES)
        label, transformer = feature_batches.choose(route, own, name, sample, reporter)
        if transformer is None:
            return LayerResult(name, label)
        if table.stores_spatial_results():
            raise CoordinateError(
                tr("It stores values that a spatial function computes. Use gktm:reproject for it.")
            )
        _try_out(table, Converter(transformer, Reporter()), reporter)
    except CoordinateError as error:
        return LayerResult(name, route.crs_for(own, name), problem=str(error))
    table.check_fields(transformer, reporter)
    tally = table.rewrite(route.converter(transformer, reporter), reporter, skip=False)
    catalog.record(table.db, name, transformer)
    return LayerResult(name, label, transformer, tally)


def _try_out(table: FeatureTable, converter: Converter, reporter: Reporter) -> None:
    """Raise, before anything is written, if every feature would fail."""
    for ids, blobs in table.batches(feature_batches.SAMPLE_FEATURES):
        reporter.progress(None)
        if blobs.counts[~feature_batches.move(blobs, converter, ids.item, skip=False).lost].any():
            return
    converter.finish(0)


def _follow(
    db: sqlite3.Connection, view: CatalogEntry, parts: dict[CatalogEntry, LayerResult], route: Route
) -> LayerResult:
    """A view holds no geometries: it gets the label of the tables whose geometries it shows."""
    definitions = {fold(name): sql for name, sql in views(db).items()}
    sql = definitions.get(fold(view.name), "")
    behind = tables_behind(db, sql)
    text = fold(" ".join(definitions.get(name, "") for name in behind))
    shown = [
        part
        for entry, part in parts.items()
        if entry.column
        and not entry.is_view
        and fold(entry.name) in behind
        and re.search(
            rf"(select|distinct|[.,])\s*\*|(?<!\w){re.escape(fold(entry.column))}(?!\w)", text
        )
        and (not view.declared_crs.name or entry.declared_crs.system == view.declared_crs.system)
    ]
    transformer = shown[0].transformer if shown else None
    if not transformer or len({p.transformer and p.transformer.height for p in shown}) > 1:
        problem = tr("It is a view, and does not show only converted geometries. Check its CRS.")
        return _left(view, route, problem)
    catalog.relabel(db, view.name, catalog.register(db, transformer), np.full(4, np.nan))
    return LayerResult(view.name, route.crs_for(view.declared_crs, view.name), transformer, Tally())


def _left(entry: CatalogEntry, route: Route, problem: str) -> LayerResult:
    label = route.crs_for(entry.declared_crs, entry.name)
    if label.system == route.target and route.source in (AUTO, route.target.key):
        with suppress(CoordinateError):
            if is_in_place(
                entry.declared_crs, route.make(route.target, route.target, label.height)
            ):
                return LayerResult(entry.name, label)
    return LayerResult(entry.name, label, problem=problem)


def _check(db: sqlite3.Connection) -> None:
    """Writing into a damaged file could spoil what is still whole."""
    for (message,) in db.execute("PRAGMA quick_check").fetchall():
        if not _HARMLESS.match(message):
            raise damaged()


def _drop_triggers(db: sqlite3.Connection) -> list[str]:
    """Returns the statements that put them back."""
    rows = db.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger' ORDER BY rowid")
    triggers = rows.fetchall()
    for name, _ in triggers:
        db.execute(f"DROP TRIGGER {identifier(name)}")
    return [sql for _, sql in triggers]


def _warn_of_projects(db: sqlite3.Connection, reporter: Reporter) -> None:
    stored = "name" in columns(db, "qgis_projects")
    names = [quoted(n) for (n,) in db.execute("SELECT name FROM qgis_projects")] if stored else []
    if names:
        reporter.warn(
            tr(
                "The stored projects {names} still give their layers the old CRS, and would "
                "draw them in the wrong place. Open them from the original file, and convert "
                "them with gktm:convertproject.",
                names=listed(names),
            )
        )
