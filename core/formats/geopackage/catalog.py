"""What a GeoPackage says about its tables: their CRSs, extents and metadata."""

from __future__ import annotations

import re
import sqlite3
from typing import NamedTuple

from ...arrays import Floats
from ...conversion import qgis_metadata
from ...crs.declared import DeclaredCrs
from ...crs.definitions import epsg_code, name_of, wkt_of
from ...crs.wkt import crs_from_wkt
from ...storage.sqlite import columns, fold, has_column, identifier, insert
from ...storage.table_copy import FIRST_OWN_CRS_ID, WKT2_COLUMN, free_crs_id, update_registry
from ...systems import system_with_code
from ...transformer import Transformer

_NOW = "strftime('%Y-%m-%dT%H:%M:%fZ', 'now')"
_DUMMY = "ogr_empty_table"  # a hidden layer that GDAL 3.2 adds to a file without any
# The columns of the tables that a file need not have.
_OPTIONAL_TABLES = {
    "gpkg_ogr_contents": "table_name TEXT NOT NULL PRIMARY KEY, feature_count INTEGER DEFAULT NULL",
    "gpkg_extensions": (
        "table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL,"
        " scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name)"
    ),
    "gpkg_metadata": (
        "id INTEGER CONSTRAINT m_pk PRIMARY KEY ASC NOT NULL,"
        " md_scope TEXT NOT NULL DEFAULT 'dataset', md_standard_uri TEXT NOT NULL,"
        " mime_type TEXT NOT NULL DEFAULT 'text/xml', metadata TEXT NOT NULL DEFAULT ''"
    ),
    "gpkg_metadata_reference": (
        "reference_scope TEXT NOT NULL, table_name TEXT, column_name TEXT, row_id_value INTEGER,"
        " timestamp DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),"
        " md_file_id INTEGER NOT NULL REFERENCES gpkg_metadata(id),"
        " md_parent_id INTEGER REFERENCES gpkg_metadata(id)"
    ),
}


class CatalogEntry(NamedTuple):
    """A table or view that has a place on the map.

    Tiles, and features whose column is not on record, have their data type and no `column`.
    """

    name: str
    column: str
    geometry_type: str
    declared_crs: DeclaredCrs
    is_view: bool


def entries(db: sqlite3.Connection, schema: str = "main") -> list[CatalogEntry]:
    """The file's feature tables and views, and then its tiles."""

    def text(column: str) -> str:
        return f"ifnull(CAST({column} AS TEXT), '')"

    found = []
    if columns(db, "gpkg_geometry_columns", schema):
        found = db.execute(
            f"SELECT m.name, {text('column_name')}, upper({text('geometry_type_name')}), srs_id,"
            f" m.type = 'view' FROM {schema}.gpkg_geometry_columns JOIN {schema}.sqlite_master m"
            " ON m.name = table_name COLLATE NOCASE AND m.type IN ('table', 'view')"
            " ORDER BY m.rowid"
        ).fetchall()
    listed = db.execute(
        f"SELECT {text('table_name')}, '', upper({text('data_type')}), srs_id, 0"
        f" FROM {schema}.gpkg_contents WHERE lower(data_type) NOT IN ('attributes', 'aspatial')"
        f" AND lower(table_name) IN (SELECT lower(name) FROM {schema}.sqlite_master)"
    ).fetchall()
    found = [row for row in found if row[4] or has_column(db, row[0], row[1], schema)]
    with_column = {fold(row[0]) for row in found}
    found += [row for row in listed if fold(row[0]) not in with_column]
    return [
        CatalogEntry(name, column, kind, _declared_crs(db, srs_id, schema), bool(is_view))
        for name, column, kind, srs_id, is_view in found
        if name != _DUMMY or db.execute(f"SELECT 1 FROM {schema}.{_DUMMY} LIMIT 1").fetchall()
    ]


def register_crs(db: sqlite3.Connection, transformer: Transformer) -> int:
    """Find or add the row of the target's CRS, and return its id. No row is changed."""
    system, height = transformer.target, transformer.height
    definition, code = wkt_of(system, height), epsg_code(system)
    same = (
        "definition = ?1"
        if height
        else "upper(organization) = 'EPSG' AND organization_coordsys_id = ?1"
    )
    rows = db.execute(
        f"SELECT srs_id FROM main.gpkg_spatial_ref_sys WHERE typeof(srs_id) = 'integer' AND {same}"
        " AND srs_id BETWEEN 1 AND 2147483647",
        (definition if height else code,),
    )
    for (srs_id,) in rows.fetchall():
        declared = _declared_crs(db, srs_id)
        if (declared.system, declared.height) == (system, height):
            return int(srs_id)
    srs_id = free_crs_id(db, FIRST_OWN_CRS_ID if height else code)
    row = {
        "srs_name": name_of(system, height),
        "srs_id": srs_id,
        "organization": "NONE" if height else "EPSG",
        "organization_coordsys_id": srs_id if height else code,
        "definition": definition,
        WKT2_COLUMN: "undefined",
    }
    insert(db, "gpkg_spatial_ref_sys", row)
    return srs_id


def set_crs(db: sqlite3.Connection, entry: CatalogEntry, srs_id: int, spans: Floats) -> None:
    """Record a table's new CRS and extent. SQLite stores NaN as NULL, and readers work it out."""
    extent = dict(zip(("min_x", "max_x", "min_y", "max_y"), spans.tolist()))
    (now,) = db.execute(f"SELECT {_NOW}").fetchone()
    update_registry(db, "gpkg_geometry_columns", entry.name, srs_id=srs_id)
    update_registry(db, "gpkg_contents", entry.name, srs_id=srs_id, last_change=now, **extent)


def retype_arcs(db: sqlite3.Connection, table: str, column: str) -> None:
    """Declare a column of circular strings to hold lines, by SQLite's recipe for such a change."""
    query = "SELECT sql FROM main.sqlite_master WHERE type = 'table' AND name = ?"
    (sql,) = db.execute(query, (table,)).fetchone()
    name = re.sub("([\"'`])", r"\1+", re.escape(column))  # a quote within a name may be doubled
    declared = rf"""({name}["'`\]]?\s+)CIRCULARSTRING\b"""
    sql = re.sub(declared, r"\1LINESTRING", sql, count=1, flags=re.IGNORECASE)
    db.execute("PRAGMA writable_schema = ON")
    db.execute(
        "UPDATE main.sqlite_master SET sql = ? WHERE type = 'table' AND name = ?", (sql, table)
    )
    db.execute("PRAGMA writable_schema = OFF")
    update_registry(db, "gpkg_geometry_columns", table, geometry_type_name="LINESTRING")


def start_counting(db: sqlite3.Connection, table: str) -> None:
    """Give a new file's one table the row and triggers by which GDAL counts its features."""
    require(db, "gpkg_ogr_contents")
    db.execute("DELETE FROM main.gpkg_ogr_contents")
    db.execute("INSERT INTO main.gpkg_ogr_contents VALUES (?, 0)", (table,))
    (literal,) = db.execute("SELECT quote(?)", (table,)).fetchone()
    for event, sign in (("insert", "+"), ("delete", "-")):
        db.execute(
            f"CREATE TRIGGER {identifier(f'trigger_{event}_feature_count_{table}')}"
            f" AFTER {event.upper()} ON {identifier(table)} BEGIN UPDATE gpkg_ogr_contents SET"
            f" feature_count = feature_count {sign} 1 WHERE lower(table_name) = lower({literal});"
            " END"
        )


def record_conversion(db: sqlite3.Connection, table: str, transformer: Transformer) -> None:
    """Name the conversion in the table's metadata, where QGIS shows it."""
    require(db, "gpkg_extensions")
    for name in ("gpkg_metadata", "gpkg_metadata_reference"):
        if require(db, name):
            db.execute(
                "INSERT INTO main.gpkg_extensions"
                " VALUES (?, NULL, 'gpkg_metadata', ?, 'read-write')",
                (name, "http://www.geopackage.org/spec120/#extension_metadata"),
            )
    rows = db.execute(
        "SELECT id, ifnull(CAST(metadata AS BLOB), '') FROM main.gpkg_metadata"
        " JOIN main.gpkg_metadata_reference ON md_file_id = id WHERE md_standard_uri = ?"
        " AND reference_scope = 'table' AND table_name = ? COLLATE NOCASE",
        (qgis_metadata.URI, table),
    ).fetchall()
    for row, old in rows:
        new = qgis_metadata.updated(old, transformer)
        db.execute("UPDATE main.gpkg_metadata SET metadata = ? WHERE id = ?", (new, row))
    if not rows:
        added = db.execute(
            "INSERT INTO main.gpkg_metadata (md_scope, md_standard_uri, mime_type, metadata)"
            " VALUES ('dataset', ?, 'text/xml', ?)",
            (qgis_metadata.URI, qgis_metadata.updated("", transformer)),
        )
        db.execute(
            "INSERT INTO main.gpkg_metadata_reference"
            f" (reference_scope, table_name, timestamp, md_file_id) VALUES ('table', ?, {_NOW}, ?)",
            (table, added.lastrowid),
        )


def require(db: sqlite3.Connection, table: str) -> bool:
    """Create an optional table if it is missing, and return whether it was."""
    if missing := not columns(db, table):
        db.execute(f"CREATE TABLE {table} ({_OPTIONAL_TABLES[table]})")
    return missing


def _declared_crs(db: sqlite3.Connection, srs_id: object, schema: str = "main") -> DeclaredCrs:
    """The CRS that a row of gpkg_spatial_ref_sys names."""
    wkt2 = WKT2_COLUMN if WKT2_COLUMN in columns(db, "gpkg_spatial_ref_sys", schema) else "''"
    row = db.execute(
        "SELECT CAST(upper(organization) || ':' || organization_coordsys_id AS BLOB),"
        f" CAST({wkt2} AS BLOB), CAST(definition AS BLOB)"
        f" FROM {schema}.gpkg_spatial_ref_sys WHERE srs_id = ?",
        (srs_id,),
    ).fetchone()
    code, *texts = ((text or b"").decode(errors="replace") for text in row or (b"",))
    return crs_of_row(code if srs_id else "", texts)


def crs_of_row(code: str, texts: list[str]) -> DeclaredCrs:
    """The CRS that a row names by its first WKT or else its code, such as "EPSG:3912"."""
    defined = next((crs for crs in map(crs_from_wkt, texts) if crs.name), DeclaredCrs())
    coded = system_with_code(code)
    if not defined.name and code.startswith(("EPSG:", "ESRI:")):
        return DeclaredCrs(code, coded)
    if defined.name and coded and coded != defined.system:
        # QGIS goes by the code, and others by the definition: either would be a guess.
        return DeclaredCrs(f"{code} ≠ {defined.name}")
    return defined
