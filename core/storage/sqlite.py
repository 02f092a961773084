"""Open a GeoPackage, SpatiaLite or other SQLite file, and find out what it holds.

Here a `schema` is "main" or the name that we attached a database by, so it needs no quoting.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import FileError, cause_of
from ..reporting.messages import tr
from .files import cannot_read, cannot_write

Row = dict[str, Any]
SUFFIXES = (".gpkg", ".sqlite", ".sqlite3", ".spatialite", ".db", ".db3")
# An R-tree is stored in three tables, whose names are its own with these endings.
RTREE_TABLES = ("_node", "_parent", "_rowid")
_LOCK_TIMEOUT = 3.0  # seconds to wait for another program's lock
QGIS_TABLES = ("qgis_projects", "layer_styles")
_FORMAT_TABLES = re.compile(
    r"sqlite_\w+"
    r"|gpkg_(contents|ogr_contents|geometry_columns|spatial_ref_sys|extensions|tile_matrix(_set)?"
    r"|metadata(_reference)?|data_columns|data_column_constraints)"
    r"|(views_|virts_)?geometry_columns(_auth|_field_infos|_statistics|_time)?"
    r"|vector_layers(_auth|_field_infos|_statistics)?|(views_|virts_)?layer_statistics"
    r"|spatial_ref_sys(_aux|_all)?|geom_cols_ref_sys|spatialite_history|sql_statements_log"
    r"|data_licenses|spatialindex|elementarygeometries|knn2?"
)
_GDAL_TRIGGERS = r"rtree_.*_(insert|update\d|delete)|trigger_(insert|delete)_feature_count_.*"
_SPATIALITE_TRIGGERS = "((gg|gi|gc|tm|ms)[iud]|fg[st][iu])_"  # the table and its column follow
# Before Python 3.11, only the words of an SQLite error tell its kind.
_WRITE_FAILURES = re.compile("disk is full|disk I/O|No space|unable to open")
# What `PRAGMA quick_check` may say of a file that is safe to write into.
_HARMLESS = re.compile(
    r"ok$|NULL value|.*RTree|.*FTS\d table|fts\d: |.* value in "
    r"|(\*.*\n)?(Page \d+.* never used\n?)+$"
)


class Flavour(Enum):
    """How the file lists its layers."""

    NONE = 0
    GEOPACKAGE = 1
    OGR = 2  # GDAL's plain SQLite
    SPATIALITE = 3
    OLD_SPATIALITE = 4  # before version 4


class TableKind(Enum):
    """What a table or view is to the user."""

    LAYER = 0
    TABLE = 1  # made by plain SQL, and not listed as a layer
    OTHER = 2  # a view, a raster, stored projects or styles


class Contents(NamedTuple):
    """The tables and views of a file, whether or not the file lists them as layers."""

    flavour: Flavour
    entries: dict[str, TableKind]  # by name; without the format's own tables
    names: frozenset[str]  # folded; of every table, view and index

    @property
    def is_one_layer(self) -> bool:
        """Whether the file holds at most one layer, and nothing else."""
        return list(self.entries.values()) in ([], [TableKind.LAYER])

    def find(self, name: str) -> str:
        """The entry that SQLite takes `name` for, or ""."""
        return next((entry for entry in self.entries if fold(entry) == fold(name)), "")


class SchemaItem(NamedTuple):
    """A table, view, index or trigger, with the SQL that creates it."""

    kind: str
    name: str
    sql: str


def fold(name: str) -> str:
    """`name` as SQLite compares it, with only its ASCII letters in lower case."""
    return name.encode(errors="replace").lower().decode()


def identifier(name: str) -> str:
    """`name` quoted for SQL."""
    return '"' + name.replace('"', '""') + '"'


def is_reserved(name: str) -> bool:
    """Whether SQLite, the format or QGIS keeps this name for a table of its own."""
    name = fold(name)
    return name in QGIS_TABLES or name.startswith("gpkg_") or bool(_FORMAT_TABLES.fullmatch(name))


def connect(path: Path | None, *, staged: bool = False) -> sqlite3.Connection:
    """Open a file, or without one a database in memory. The caller begins any transaction.

    A `staged` file is synced as a whole and thrown away on failure, so it gets no journal.
    """
    name = path.absolute() if path else ":memory:"
    db = sqlite3.connect(name, timeout=_LOCK_TIMEOUT, isolation_level=None, uri=True)
    # A name in an old encoding must not hide what else the file holds. Where it might be written
    # back, it gets characters that SQLite refuses.
    errors = "surrogateescape" if staged else "replace"
    db.text_factory = lambda text: text.decode(errors=errors)
    try:
        db.execute("PRAGMA foreign_keys = OFF")  # or a drop would delete other tables' rows
        if staged:
            db.execute("PRAGMA main.synchronous = OFF")
            db.execute("PRAGMA main.journal_mode = OFF")
            db.execute("PRAGMA ignore_check_constraints = ON")  # they may call spatial functions
    except sqlite3.Error:
        db.close()
        raise
    return db


@contextmanager
def explained(output: Path, source: Path | None = None) -> Iterator[None]:
    """Turn the errors of SQLite and the system into a `FileError` that names the file at fault.

    That is the `source`, if one is being read, unless the error is one of writing.
    """
    try:
        yield
    except (sqlite3.Error, sqlite3.Warning, OSError, UnicodeError) as error:
        cause = cause_of(error)
        if source and not (source.is_file() and _WRITE_FAILURES.search(cause)):
            raise cannot_read(source, cause) from error
        if "locked" in cause:
            cause = tr(
                "another program has locked it. Finish the work there or close that program, or "
                "choose another file."
            )
        elif re.search("not a database|malformed", cause):
            raise unreadable(output, cause) from error
        raise cannot_write(output, cause) from error


def unreadable(path: Path, cause: str) -> FileError:
    """The error for an existing output that is kept because it cannot be read."""
    return cannot_write(
        path,
        tr(
            "it exists, but what it holds cannot be read ({cause}), so it is kept. Delete it "
            "yourself, or choose another file.",
            cause=cause,
        ),
    )


def inspect(path: Path) -> Contents | None:
    """What an output file holds, or None if there is none yet. Refuses a locked or damaged one."""
    if not path.is_file() or not path.stat().st_size:
        return None
    with explained(path), closing(connect(path)) as db:
        db.execute("BEGIN EXCLUSIVE")
        return contents(db)


def contents(db: sqlite3.Connection) -> Contents:
    """What the main database holds."""
    rows = db.execute("SELECT name, type FROM main.sqlite_master WHERE type <> 'trigger'")
    kinds = dict(rows.fetchall())
    flavour = _flavour(db)
    is_vector: dict[str, bool] = {}  # for each table that the file lists
    if flavour == Flavour.GEOPACKAGE:
        for name, kind in db.execute("SELECT table_name, data_type FROM main.gpkg_contents"):
            is_vector[fold(name)] = kind in ("features", "attributes", "aspatial")
    elif flavour != Flavour.NONE:
        # GDAL lists no table without geometry, but gives it a key named ogc_fid.
        for (name,) in db.execute(
            "SELECT f_table_name FROM main.geometry_columns UNION SELECT name"
            " FROM main.sqlite_master WHERE type = 'table' AND sql LIKE '%ogc_fid% PRIMARY KEY%'"
        ):
            is_vector[fold(name)] = True
    index_tables = {
        fold(index) + ending
        for table in is_vector
        for index in spatial_indexes(db, table)
        for ending in ("", *RTREE_TABLES)
    }
    entries = {}
    for name, kind in kinds.items():
        folded = fold(name)
        if kind == "index" or folded in index_tables or _FORMAT_TABLES.fullmatch(folded):
            continue
        if kind == "view" or is_reserved(name) or is_vector.get(folded) is False:
            entries[name] = TableKind.OTHER
        else:
            entries[name] = TableKind.LAYER if folded in is_vector else TableKind.TABLE
    return Contents(flavour, entries, frozenset(map(fold, kinds)))


def is_damaged(db: sqlite3.Connection) -> bool:
    """Whether writing into the main database could spoil what is still whole."""
    try:
        rows = db.execute("PRAGMA quick_check").fetchall()
    except sqlite3.DatabaseError as error:
        if "malformed" in str(error):
            raise
        # One table that SQLite cannot open, such as a leftover R-tree, stops the whole check.
        rows = []
        for table in schema_items(db, "table"):
            if not table.sql.startswith("CREATE VIRTUAL"):
                with suppress(sqlite3.OperationalError):
                    rows += db.execute(f"PRAGMA quick_check({identifier(table.name)})")
    return not all(_HARMLESS.match(message) for (message,) in rows)


def has_table(db: sqlite3.Connection, name: str) -> bool:
    """Whether the main database has a table, and not a view, of this name."""
    return bool(schema_items(db, "table", table=name))


def has_column(db: sqlite3.Connection, table: str, column: str, schema: str = "main") -> bool:
    """Whether the table has this column, and does not compute it."""
    return fold(column) in map(fold, columns(db, table, schema))


def columns(db: sqlite3.Connection, table: str, schema: str = "main") -> list[str]:
    """The names of a table's columns, except computed ones. Empty if there is no such table."""
    rows = db.execute(f"PRAGMA {schema}.table_info({identifier(table)})")
    return [name for _, name, *_ in rows]


def select(db: sqlite3.Connection, table: str, schema: str = "main", **equal: object) -> list[Row]:
    """The rows that have these values, in any case. Empty if there is no such table."""
    names = [fold(name) for name in columns(db, table, schema)]
    where = " AND ".join(f"{column} = :{column} COLLATE NOCASE" for column in equal) or "1"
    query = f"SELECT * FROM {schema}.{identifier(table)} WHERE {where}"
    return [dict(zip(names, row)) for row in db.execute(query, equal)] if names else []


def insert(db: sqlite3.Connection, table: str, *rows: Row) -> None:
    """Insert rows that have the same keys, into those of the columns that the table has."""
    # GeoPackage 1.0 spells some names in camel case, such as minIsInclusive.
    keys = {fold(key).replace("_", ""): key for key in rows[0]}
    found = {name: keys.get(fold(name).replace("_", "")) for name in columns(db, table)}
    wanted = {identifier(name): key for name, key in found.items() if key}
    db.executemany(
        f"INSERT INTO main.{identifier(table)} ({', '.join(wanted)})"
        f" VALUES ({', '.join('?' * len(wanted))})",
        ([row[key] for key in wanted.values()] for row in rows),
    )


def geometry_columns(db: sqlite3.Connection, table: str, schema: str = "main") -> dict[str, int]:
    """A table's geometry columns, each with the id of its CRS."""
    for registry, wanted, key in (
        ("gpkg_geometry_columns", "column_name, srs_id", "table_name"),
        ("geometry_columns", "f_geometry_column, srid", "f_table_name"),
    ):
        if columns(db, registry, schema):
            query = f"SELECT {wanted} FROM {schema}.{registry} WHERE {key} = ? COLLATE NOCASE"
            return dict(db.execute(query, (table,)).fetchall())
    return {}


def spatial_indexes(db: sqlite3.Connection, table: str, schema: str = "main") -> list[str]:
    """The names of a table's R-trees."""
    query = (
        f"SELECT name FROM {schema}.sqlite_master WHERE sql LIKE 'CREATE VIRTUAL TABLE%' "
        "AND lower(name) IN (lower('rtree_' || ?1), lower('idx_' || ?1))"
    )
    return [
        name
        for column in geometry_columns(db, table, schema)
        for (name,) in db.execute(query, (f"{table}_{column}",))
    ]


def schema_items(
    db: sqlite3.Connection, *kinds: str, table: str | None = None, schema: str = "main"
) -> list[SchemaItem]:
    """The items of these kinds that SQL created, oldest first: all, or those of one `table`."""
    rows = db.execute(
        f"SELECT type, name, CAST(sql AS TEXT) FROM {schema}.sqlite_master WHERE sql NOT NULL"
        f" AND type IN ({', '.join('?' * len(kinds))})"
        " AND tbl_name = ifnull(?, tbl_name) COLLATE NOCASE ORDER BY rowid",
        (*kinds, table),
    )
    return [SchemaItem(*row) for row in rows]


def user_items(db: sqlite3.Connection, table: str, schema: str = "main") -> list[SchemaItem]:
    """A table's indexes and triggers, without the triggers that GDAL and SpatiaLite add."""
    geometries = geometry_columns(db, table, schema)
    return [
        item
        for item in schema_items(db, "index", "trigger", table=table, schema=schema)
        if item.kind == "index" or not is_format_trigger(item.name, table, geometries)
    ]


def is_format_trigger(name: str, table: str, geometries: Iterable[str]) -> bool:
    """Whether GDAL or SpatiaLite added this trigger to a table with these geometry columns."""
    own = (_SPATIALITE_TRIGGERS + re.escape(fold(f"{table}_{column}")) for column in geometries)
    return bool(re.fullmatch("|".join([_GDAL_TRIGGERS, *own]), fold(name)))


@contextmanager
def suspended(db: sqlite3.Connection, *kinds: str) -> Iterator[None]:
    """Drop every "trigger" or "index" of the main database, and create it again after the block.

    After an error they stay dropped, so the caller must roll back or throw the file away.
    """
    items = schema_items(db, *kinds)
    for item in items:
        db.execute(f"DROP {item.kind} main.{identifier(item.name)}")
    yield
    for item in items:
        db.execute(item.sql)


def views(db: sqlite3.Connection) -> dict[str, str]:
    """The user's views, with their SQL."""
    return {view.name: view.sql for view in schema_items(db, "view") if not is_reserved(view.name)}


def mentions(sql: str, name: str) -> bool:
    """Whether `name` occurs in `sql` as a whole word, in any case."""
    word = rf"(?<!\w){re.escape(name)}(?!\w)"
    return bool(re.search(word, sql.replace('""', '"'), re.IGNORECASE))


def tables_behind(db: sqlite3.Connection, sql: str) -> set[str]:
    """The folded names of the tables and views that `sql` mentions, through views too.

    This goes by the words, because SQLite cannot compile a query that calls a spatial function.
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
