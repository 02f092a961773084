"""Convert one table of a GeoPackage into a new file that holds nothing else."""

from __future__ import annotations

import re
import sqlite3
from pathlib import Path

from ...conversion import feature_batches
from ...conversion.converter import Converter
from ...errors import GktmError
from ...reporting.findings import Tally
from ...reporting.messages import listed, quoted, tr
from ...reporting.reporter import Reporter
from ...storage.sqlite import columns, fold, identifier
from . import catalog as catalog
from . import rtree
from .connections import SOURCE, explained, reading
from .feature_table import FeatureTable

_GDALS = re.compile(r"rtree_.*_(insert|update\d|delete)$|trigger_(insert|delete)_feature_count_")
_ITS = "table_name = :table COLLATE NOCASE"
_ITS_METADATA = f"FROM {SOURCE}.gpkg_metadata_reference WHERE {_ITS}"
# The standard's tables, and which of their rows go with a feature table.
_ROWS = {
    "gpkg_spatial_ref_sys": "srs_id IN (-1, 0, 4326)",
    "gpkg_contents": _ITS,
    "gpkg_geometry_columns": _ITS,
    "gpkg_tile_matrix_set": "0",
    "gpkg_tile_matrix": "0",
    "gpkg_data_columns": _ITS,
    "gpkg_data_column_constraints": (
        f"EXISTS (SELECT 1 FROM {SOURCE}.gpkg_data_columns c WHERE {_ITS}"
        " AND gpkg_data_column_constraints.constraint_name"
        " IN (c.constraint_name, '_' || c.constraint_name || '_domain_description'))"
    ),
    "gpkg_metadata": (
        f"id IN (SELECT md_file_id {_ITS_METADATA} UNION SELECT md_parent_id {_ITS_METADATA})"
    ),
    "gpkg_metadata_reference": _ITS,
    "gpkg_extensions": (
        f"{_ITS} AND extension_name LIKE 'gpkg_geom%'"
        " OR table_name LIKE 'gpkg%' AND table_name IN (SELECT name FROM main.sqlite_master)"
    ),
}


def can_extract(source: Path, name: str) -> bool:
    """Whether it is a real table with ids, in a form that we read, that needs no other table."""
    try:
        with explained(source, source), reading(source) as db:
            table = _find(db, name)
            next(table.batches(feature_batches.SAMPLE_FEATURES), None)
            rtree.try_out(db)
            about = identifier(table.entry.name)
            needs = db.execute(f"PRAGMA {SOURCE}.foreign_key_list({about})").fetchall()
            computed = [row[6] for row in db.execute(f"PRAGMA {SOURCE}.table_xinfo({about})")]
            # SQLite compiles an index or a constraint only if it knows their functions.
            for kind, _, sql in _definitions(db, table.entry.name):
                db.execute(sql if kind != "trigger" else "")
            return bool(table.key) and not (table.entry.is_view or needs or any(computed))
    except GktmError:
        return False


def extract(
    source: Path,
    destination: Path,
    names: tuple[str, str],
    converter: Converter,
    reporter: Reporter,
    skip: bool = False,
) -> Tally:
    """With its constraints, domains and metadata, and an index. `names` are the old and the new."""
    name, new_name = names
    with explained(source, destination), reading(source, destination) as db:
        table = _find(db, name)
        version = _copy_catalog(db, table.entry.name, new_name)
        later = _copy_definition(db, table.entry.name, new_name, reporter)
        column = table.entry.column
        rtree.create(db, new_name, column)
        tally = table.rewrite(converter, reporter, skip, into=new_name)
        later += rtree.triggers(new_name, column, table.key, version)
        for statement in (*later, *_counting(new_name)):
            db.execute(statement)
        db.execute("COMMIT")
    return tally


def _find(db: sqlite3.Connection, name: str) -> FeatureTable:
    for entry in catalog.entries(db, SOURCE):
        if entry.column and fold(entry.name) == fold(name):
            return FeatureTable(db, entry, SOURCE)
    raise sqlite3.DatabaseError(f"no such table: {quoted(name)}")


def _copy_catalog(db: sqlite3.Connection, name: str, new_name: str) -> int:
    """Returns the version of the standard."""
    for setting in ("application_id", "user_version"):
        (version,) = db.execute(f"PRAGMA {SOURCE}.{setting}").fetchone()
        db.execute(f"PRAGMA main.{setting} = {version}")
    definitions = dict(
        db.execute(f"SELECT name, sql FROM {SOURCE}.sqlite_master WHERE type = 'table'")
    )
    for table, rows in _ROWS.items():
        needs = {table, *re.findall(rf"{SOURCE}\.(\w+)", rows)}
        if needs <= definitions.keys():
            db.execute(definitions[table])
            copy = f"INSERT INTO main.{table} SELECT * FROM {SOURCE}.{table} WHERE {rows}"
            db.execute(copy, {"table": name})
            if "table_name" in columns(db, table):
                names = {"table": name, "new": new_name}
                db.execute(f"UPDATE main.{table} SET table_name = :new WHERE {_ITS}", names)
    db.execute("UPDATE main.gpkg_contents SET identifier = table_name")
    catalog.require(db, "gpkg_extensions")
    db.execute(
        "CREATE TABLE gpkg_ogr_contents"
        "(table_name TEXT NOT NULL PRIMARY KEY, feature_count INTEGER DEFAULT NULL)"
    )
    db.execute("INSERT INTO main.gpkg_ogr_contents VALUES (?, 0)", (new_name,))
    return int(version)


def _copy_definition(
    db: sqlite3.Connection, name: str, new_name: str, reporter: Reporter
) -> list[str]:
    """Create the table; returns the statements for the user's indexes and triggers on it."""
    others = [
        other
        for (other,) in db.execute(
            f"SELECT name FROM {SOURCE}.sqlite_master WHERE type IN ('table', 'view')"
        )
        if fold(other) != fold(name)
    ]
    left_out = []
    for kind, title, sql in _definitions(db, name):
        if kind == "trigger" and _GDALS.match(fold(title)):
            continue
        body = fold(sql).replace('""', '"')
        if kind == "trigger" and any(
            re.search(rf"(?<!\w){re.escape(fold(o))}(?!\w)", body) for o in others
        ):
            left_out.append(quoted(title))
        else:
            db.execute(sql)
    if left_out:
        reporter.warn(
            tr(
                "The triggers {names} need other tables, and are left out. "
                "gktm:convertfile converts a whole GeoPackage.",
                names=listed(left_out),
            )
        )
    if name != new_name:
        # By way of a third name, since SQLite takes two that differ in case for one.
        between = identifier(f"{name} {new_name}")
        db.execute(f"ALTER TABLE main.{identifier(name)} RENAME TO {between}")
        db.execute(f"ALTER TABLE main.{between} RENAME TO {identifier(new_name)}")
    kept = db.execute(
        "SELECT type, name, sql FROM main.sqlite_master"
        " WHERE tbl_name = ? AND type <> 'table' AND sql NOT NULL ORDER BY rowid",
        (new_name,),
    ).fetchall()
    for kind, title, _ in kept:
        db.execute(f"DROP {kind} main.{identifier(title)}")
    return [sql for _, _, sql in kept]


def _definitions(db: sqlite3.Connection, table: str) -> list[tuple[str, str, str]]:
    """The type, name and SQL of the table, and then of its indexes and triggers."""
    return db.execute(
        f"SELECT type, name, sql FROM {SOURCE}.sqlite_master"
        " WHERE tbl_name = ? COLLATE NOCASE AND sql NOT NULL ORDER BY type <> 'table', rowid",
        (table,),
    ).fetchall()


def _counting(table: str) -> list[str]:
    """The triggers by which GDAL keeps its count of features."""
    literal = table.replace("'", "''")
    return [
        f"CREATE TRIGGER {identifier(f'trigger_{event}_feature_count_{table}')}"
        f" AFTER {event.upper()} ON {identifier(table)} BEGIN UPDATE gpkg_ogr_contents SET"
        f" feature_count = feature_count {sign} 1 WHERE lower(table_name) = lower('{literal}'); END"
        for event, sign in (("insert", "+"), ("delete", "-"))
    ]
