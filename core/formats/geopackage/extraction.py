"""Convert one table of a GeoPackage into a new file that holds nothing else."""

from __future__ import annotations

import sqlite3
from pathlib import Path

from ...conversion import feature_batches
from ...conversion.converter import Converter
from ...errors import GktmError
from ...reporting.findings import Tally
from ...reporting.messages import listed, quoted, tr
from ...reporting.reporter import Reporter
from ...storage import sqlite, table_copy
from ...storage.sqlite import fold
from . import catalog, rtree
from .feature_table import FeatureTable
from .source_file import SOURCE, reading

# The new file gets each of these that the source has, even if it stays empty.
_STANDARD_TABLES = (
    "gpkg_spatial_ref_sys", "gpkg_contents", "gpkg_geometry_columns", "gpkg_tile_matrix_set",
    "gpkg_tile_matrix", "gpkg_data_columns", "gpkg_data_column_constraints", "gpkg_metadata",
    "gpkg_metadata_reference",
)  # fmt: skip


def can_extract(source: Path, name: str) -> bool:
    """Whether `name` is a real table with ids, in a form that we read, that needs no other."""
    try:
        with sqlite.explained(source), reading(source) as db:
            table = _find(db, name)
            if not table.stands_alone():
                return False
            next(table.batches(feature_batches.SAMPLE_FEATURES), None)
            # Rehearse in memory: this SQLite may lack R-trees, or a function that an index calls,
            # and it cannot rename a table that has a broken trigger.
            _create_empty_copy(table, f"{name}_", Reporter())
            return True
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
    """Write the converted table with its constraints, domains, metadata and a spatial index.

    `names` are the table's old name and its new one. With `skip`, flagged features are left out.
    """
    name, new_name = names
    with sqlite.explained(destination, source), reading(source, destination) as db:
        table = _find(db, name)
        _create_empty_copy(table, new_name, reporter)
        with sqlite.suspended(db, "index", "trigger"):
            tally = table.rewrite(converter, reporter, skip=skip, into=new_name)
        db.execute("COMMIT")
    return tally


def _find(db: sqlite3.Connection, name: str) -> FeatureTable:
    for entry in catalog.entries(db, SOURCE):
        if entry.column and fold(entry.name) == fold(name):
            return FeatureTable(db, entry, SOURCE)
    raise sqlite3.DatabaseError(f"no such table: {quoted(name)}")


def _create_empty_copy(table: FeatureTable, new_name: str, reporter: Reporter) -> None:
    """Make the main database a GeoPackage that holds the table, but not yet its rows or CRS."""
    db, name = table.db, table.entry.name
    for setting in ("application_id", "user_version"):
        (value,) = db.execute(f"PRAGMA {SOURCE}.{setting}").fetchone()
        db.execute(f"PRAGMA main.{setting} = {value}")
    catalog.require(db, "gpkg_extensions")
    copy = table_copy.TableCopy(db, SOURCE, name)
    for registry in _STANDARD_TABLES:
        copy.require(registry)
    db.execute(
        "INSERT INTO main.gpkg_spatial_ref_sys"
        f" SELECT * FROM {SOURCE}.gpkg_spatial_ref_sys WHERE srs_id IN (-1, 0, 4326)"
    )
    copy.copy_description(crs_ids={})
    # Of the table's extensions, only its geometry types need nothing that stays behind.
    db.execute(
        "DELETE FROM main.gpkg_extensions"
        " WHERE table_name = ? COLLATE NOCASE AND extension_name NOT LIKE 'gpkg_geom%'",
        (name,),
    )
    _copy_user_items(db, name, reporter)
    table_copy.rename_table(db, name, new_name)
    db.execute("UPDATE main.gpkg_contents SET identifier = table_name")
    rtree.create(db, new_name, table.entry.column, table.key)
    catalog.start_counting(db, new_name)


def _copy_user_items(db: sqlite3.Connection, table: str, reporter: Reporter) -> None:
    """Copy the user's indexes and triggers, but warn of a trigger that needs another table."""
    rows = db.execute(f"SELECT name FROM {SOURCE}.sqlite_master WHERE type IN ('table', 'view')")
    others = [name for (name,) in rows if fold(name) != fold(table)]
    left_out = []
    for item in sqlite.user_items(db, table, SOURCE):
        if item.kind == "trigger" and any(sqlite.mentions(item.sql, other) for other in others):
            left_out.append(quoted(item.name))
        else:
            db.execute(item.sql)
    if left_out:
        reporter.warn(
            tr(
                "The triggers {names} need other tables, and are left out. "
                "gktm:convertfile converts a whole GeoPackage.",
                names=listed(left_out),
            )
        )
