"""Convert a SpatiaLite database by changing only its geometries, in a copy.

Layers of the SpatiaLite provider name their geometry column and key, and often read views, so
the tables cannot be written anew.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem
from qgis.utils import spatialite_connect

from ...core.archive.single_file import copy_dataset
from ...core.arrays import Ints
from ...core.conversion import feature_batches
from ...core.conversion.converter import Converter
from ...core.conversion.route import LayerResult, Route
from ...core.crs.declared import DeclaredCrs
from ...core.crs.definitions import epsg_code
from ...core.errors import CoordinateError, FileError
from ...core.formats.declaration import Content, Format
from ...core.geometry.wkb import WkbBatch
from ...core.reporting.findings import Tally
from ...core.reporting.messages import tr, translatable
from ...core.reporting.reporter import Reporter
from ...core.storage import sqlite
from ...core.storage.sidecars import SQLITE_LOGS
from ...core.storage.sqlite import Row, fold, identifier
from ..host import qgis_crs, stored_crs
from .project_layers import BUILDS

_BATCH = 2000  # features


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Convert each table from its own CRS. One that cannot be converted stays as it is."""
    copy_dataset(SPATIALITE, source, destination)
    overrides = {fold(name): crs for name, crs in (route.crs_overrides or {}).items()}
    route = route._replace(crs_overrides=overrides)
    with sqlite.explained(destination, source), closing(_connect(destination)) as db:
        tables: dict[str, list[Row]] = {}
        for column in sqlite.select(db, "geometry_columns"):
            tables.setdefault(fold(column["f_table_name"]), []).append(column)
        db.execute("BEGIN")
        with sqlite.suspended(db, "trigger"):  # this is no edit of the user's
            results = {n: _convert_table(db, n, its, route, reporter) for n, its in tables.items()}
        db.execute("COMMIT")
        # QGIS takes the layers' extents from these statistics.
        db.execute("SELECT InvalidateLayerStatistics(), UpdateLayerStatistics()")
        views = sqlite.select(db, "views_geometry_columns")
        return [*results.values(), *(_view_result(db, view, results) for view in views)]


SPATIALITE = Format(
    translatable("Spatial database"), Content.VECTOR, sidecars=SQLITE_LOGS, convert=convert
)


def _connect(path: Path) -> sqlite3.Connection:
    connect: Callable[..., sqlite3.Connection] = spatialite_connect
    try:
        return connect(str(path), isolation_level=None)
    except (RuntimeError, AttributeError) as error:
        raise FileError(tr("This QGIS lacks the SpatiaLite module for Python.")) from error


def _convert_table(
    db: sqlite3.Connection, table: str, columns: list[Row], route: Route, reporter: Reporter
) -> LayerResult:
    """Convert all of a table's geometry columns, or none."""
    own = _crs(db, columns[0]["srid"])
    names = [column["f_geometry_column"] for column in columns]
    db.execute("SAVEPOINT one_table")
    try:
        if len({column["srid"] for column in columns}) > 1:
            raise CoordinateError(tr("Its geometry columns have different CRSs."))
        sample = (batch for name in names for batch in _batches(db, table, name))
        crs, transformer = feature_batches.choose_transformer(route, own, table, sample, reporter)
        if transformer is None:
            return LayerResult(table, crs)
        converter = route.converter(transformer, reporter)
        for name in names:
            _convert_column(db, table, name, converter, reporter)
        tally = converter.finish(converter.tally.read)
    except CoordinateError as error:
        db.execute("ROLLBACK TO one_table")
        return LayerResult(table, route.crs_for(own, table), problem=str(error))
    if transformer.height:
        stored_crs.warn_heights_not_in_crs(transformer.height, reporter)
    return LayerResult(table, crs, transformer, tally)


def _convert_column(
    db: sqlite3.Connection, table: str, column: str, converter: Converter, reporter: Reporter
) -> None:
    """Convert one column and its index. A feature that fails stays, without a geometry."""
    srid = epsg_code(converter.transformer.target)
    if not sqlite.select(db, "spatial_ref_sys", srid=srid):
        db.execute("SELECT InsertEpsgSrid(?)", (srid,))
    db.execute(
        "UPDATE geometry_columns SET srid = ? WHERE f_table_name = ? COLLATE NOCASE", (srid, table)
    )
    update = f"UPDATE {identifier(table)} SET {identifier(column)} = GeomFromWKB(?, ?)"
    for ids, batch in _batches(db, table, column):
        reporter.progress(None)
        lost = feature_batches.convert_batch(batch, converter, ids.item, skip=False).lost
        rows = zip(batch.blobs(), lost.tolist(), ids.tolist())
        values = ((None if failed else blob, srid, fid) for blob, failed, fid in rows)
        db.executemany(f"{update} WHERE rowid = ?", values)
    db.execute("SELECT RecoverSpatialIndex(?, ?, 1)", (table, column))


def _batches(db: sqlite3.Connection, table: str, column: str) -> Iterator[tuple[Ints, WkbBatch]]:
    """Yield feature ids and their geometries. No query stays open, so the table may change."""
    query = (
        f"SELECT rowid, ifnull(AsBinary({identifier(column)}), x'') FROM {identifier(table)}"
        f" WHERE rowid > ? ORDER BY rowid LIMIT {_BATCH}"
    )
    last = -np.inf
    while rows := db.execute(query, (last,)).fetchall():
        ids, blobs = zip(*rows)
        yield np.array(ids, np.int64), WkbBatch.of(blobs)
        last = ids[-1]


def _crs(db: sqlite3.Connection, srid: int) -> DeclaredCrs:
    """The CRS that an SRID stands for. One that the database does not explain is foreign."""
    if srid <= 0:
        return DeclaredCrs()
    for row in sqlite.select(db, "spatial_ref_sys", srid=srid):
        crs = QgsCoordinateReferenceSystem(f"{row['auth_name']}:{row['auth_srid']}".upper())
        if crs.isValid() or crs.createFromProj(row["proj4text"]):
            return qgis_crs.declared_crs(crs)
    return DeclaredCrs(name=f"SRID {srid}")


def _view_result(db: sqlite3.Connection, view: Row, tables: dict[str, LayerResult]) -> LayerResult:
    """A view has the CRS of the table that it is registered with, and so shares its result."""
    name, table = fold(view["view_name"]), tables.get(fold(view["f_table_name"]))
    sql = next((text for each, text in sqlite.views(db).items() if fold(each) == name), "")
    if table is None or BUILDS.search(sql) or "transform" in sql.lower():
        problem = tr("It is a view, and does not show only converted geometries. Check its CRS.")
        return LayerResult(name, DeclaredCrs(), problem=problem)
    return table._replace(name=name, tally=table.tally and Tally())
