"""What a GeoPackage, SpatiaLite or other SQLite file holds, whether it lists it or not."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from ..errors import FileError
from ..reporting.messages import tr
from .files import cannot_write

SUFFIXES = (".gpkg", ".sqlite", ".sqlite3", ".spatialite", ".db", ".db3")
_PATIENCE = 3.0  # seconds to wait for another program's lock
_STORES = ("qgis_projects", "layer_styles")
_BOOKKEEPING = re.compile(
    r"sqlite_\w+"
    r"|gpkg_(contents|ogr_contents|geometry_columns|spatial_ref_sys|extensions|tile_matrix(_set)?"
    r"|metadata(_reference)?|data_columns|data_column_constraints)"
    r"|(views_|virts_)?geometry_columns(_auth|_field_infos|_statistics|_time)?"
    r"|vector_layers(_auth|_field_infos|_statistics)?|(views_|virts_)?layer_statistics"
    r"|spatial_ref_sys(_aux|_all)?|geom_cols_ref_sys|spatialite_history|sql_statements_log"
    r"|data_licenses|spatialindex|elementarygeometries|knn2?"
)


class Flavour(Enum):
    """How the file lists its layers."""

    NONE = 0
    GEOPACKAGE = 1
    OGR = 2  # GDAL's plain SQLite
    SPATIALITE = 3
    OLD_SPATIALITE = 4  # before version 4


class TableKind(Enum):
    LAYER = 0
    TABLE = 1  # plain SQL
    OTHER = 2  # a view, a raster, stored projects or styles


class Contents(NamedTuple):
    flavour: Flavour
    entries: dict[str, TableKind]  # by name; without the format's own tables
    names: frozenset[str]  # folded; of every table, view and index

    @property
    def is_one_layer(self) -> bool:
        """Whether it holds at most one layer, and nothing else."""
        return list(self.entries.values()) in ([], [TableKind.LAYER])

    def find(self, name: str) -> str:
        """The entry that SQLite takes `name` for, or ""."""
        return next((entry for entry in self.entries if fold(entry) == fold(name)), "")


def fold(name: str) -> str:
    """SQLite ignores the case of ASCII letters only."""
    return name.encode(errors="replace").lower().decode()


def identifier(name: str) -> str:
    """`name` quoted for SQL."""
    return '"' + name.replace('"', '""') + '"'


def is_reserved(name: str) -> bool:
    name = fold(name)
    return name in _STORES or name.startswith("gpkg_") or bool(_BOOKKEEPING.fullmatch(name))


def connect(path: Path) -> sqlite3.Connection:
    """To a file that exists. Transactions are the caller's to begin."""
    db = sqlite3.connect(path, timeout=_PATIENCE, isolation_level=None)
    db.text_factory = lambda text: text.decode(errors="replace")
    return db


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn SQLite's errors about an existing output into ours."""
    try:
        yield
    except sqlite3.Error as error:
        raise _refusal(path, str(error)) from error


def inspect(path: Path) -> Contents | None:
    """Of an output; None if there is none yet. Refuses one that is locked or unreadable."""
    if not path.is_file() or not path.stat().st_size:
        return None
    with explained(path), closing(connect(path)) as db:
        db.execute("BEGIN EXCLUSIVE")
        return contents(db)


def contents(db: sqlite3.Connection) -> Contents:
    rows = db.execute("SELECT name, type FROM main.sqlite_master WHERE type <> 'trigger'")
    types = dict(rows.fetchall())
    flavour = _flavour(db)
    listed: dict[str, bool] = {}  # whether it is a vector layer
    if flavour == Flavour.GEOPACKAGE:
        for name, kind in db.execute("SELECT table_name, data_type FROM main.gpkg_contents"):
            listed[fold(name)] = kind in ("features", "attributes", "aspatial")
    elif flavour != Flavour.NONE:
        for name in types:  # GDAL lists no table without geometry, but names its key so
            if types[name] == "table" and not is_reserved(name) and _has_gdal_key(db, name):
                listed[fold(name)] = True
        for (name,) in db.execute("SELECT f_table_name FROM main.geometry_columns"):
            listed[fold(name)] = True
    indexes = {
        fold(index) + part
        for table in listed
        for index in spatial_indexes(db, table)
        for part in ("", "_node", "_parent", "_rowid")
    }
    entries = {}
    for name, kind in types.items():
        folded = fold(name)
        if kind == "index" or folded in indexes or _BOOKKEEPING.fullmatch(folded):
            continue
        if kind == "view" or is_reserved(name) or listed.get(folded) is False:
            entries[name] = TableKind.OTHER
        else:
            entries[name] = TableKind.LAYER if folded in listed else TableKind.TABLE
    return Contents(flavour, entries, frozenset(map(fold, types)))


def columns(db: sqlite3.Connection, table: str, schema: str = "main") -> list[str]:
    """Empty if there is no such table."""
    return [row[1] for row in db.execute(f"PRAGMA {schema}.table_info({identifier(table)})")]


def geometries(db: sqlite3.Connection, table: str, schema: str = "main") -> dict[str, int]:
    """The table's geometry columns, each with the id of its CRS."""
    for registry, wanted, key in (
        ("gpkg_geometry_columns", "column_name, srs_id", "table_name"),
        ("geometry_columns", "f_geometry_column, srid", "f_table_name"),
    ):
        if columns(db, registry, schema):
            query = f"SELECT {wanted} FROM {schema}.{registry} WHERE {key} = ? COLLATE NOCASE"
            return dict(db.execute(query, (table,)).fetchall())
    return {}


def spatial_indexes(db: sqlite3.Connection, table: str, schema: str = "main") -> list[str]:
    query = (
        f"SELECT name FROM {schema}.sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE%' "
        "AND lower(name) IN (lower('rtree_' || ?1), lower('idx_' || ?1))"
    )
    return [
        name
        for column in geometries(db, table, schema)
        for (name,) in db.execute(query, (f"{table}_{column}",))
    ]


def views(db: sqlite3.Connection) -> dict[str, str]:
    """The user's views, with their SQL."""
    rows = db.execute("SELECT name, sql FROM main.sqlite_master WHERE type = 'view'")
    return {name: sql for name, sql in rows if not is_reserved(name)}


def mentions(sql: str, name: str) -> bool:
    word = rf"(?<!\w){re.escape(name)}(?!\w)"
    return bool(re.search(word, sql.replace('""', '"'), re.IGNORECASE))


def tables_behind(db: sqlite3.Connection, sql: str) -> set[str]:
    """The folded names of the tables and views that `sql` mentions, through views too.

    By its words: SQLite cannot compile a query that calls a spatial function.
    """
    rows = db.execute("SELECT name FROM main.sqlite_master WHERE type IN ('table', 'view')")
    unseen, found = {fold(name) for (name,) in rows}, set[str]()
    definitions, texts = {fold(name): text for name, text in views(db).items()}, [sql]
    while texts:
        text = texts.pop()
        named = {name for name in unseen if mentions(text, name)}
        unseen, found = unseen - named, found | named
        texts += [definitions[name] for name in named if name in definitions]
    return found


def _flavour(db: sqlite3.Connection) -> Flavour:
    if columns(db, "gpkg_contents"):
        return Flavour.GEOPACKAGE
    found = columns(db, "geometry_columns")
    if "geometry_format" in found:
        return Flavour.OGR
    if "geometry_type" in found:
        return Flavour.SPATIALITE
    return Flavour.OLD_SPATIALITE if found else Flavour.NONE


def _has_gdal_key(db: sqlite3.Connection, table: str) -> bool:
    query = "SELECT 1 FROM main.sqlite_master WHERE name = ? AND sql LIKE '%ogc_fid% PRIMARY KEY%'"
    return db.execute(query, (table,)).fetchone() is not None


def _refusal(path: Path, cause: str) -> FileError:
    if "locked" in cause:
        cause = tr(
            "another program has locked it. Finish the work there or close that program, or "
            "choose another file."
        )
    elif re.search("not a database|malformed", cause):
        return unreadable(path, cause)
    return cannot_write(path, cause)


def unreadable(path: Path, cause: str) -> FileError:
    return cannot_write(
        path,
        tr(
            "it exists, but what it holds cannot be read ({cause}), so it is kept. Delete it "
            "yourself, or choose another file.",
            cause=cause,
        ),
    )
