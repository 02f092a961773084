"""Copy a table to another GeoPackage or SQLite file, with all that describes it, or drop one.

This uses SQL, because GDAL would rebuild the table from what it understands of it, and its
index only after the transaction. A "registry" is a table of the format that describes others.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Mapping
from functools import partial
from itertools import chain, count
from typing import Any, NamedTuple

from ..parsing.column_names import unique_name
from . import sqlite
from .sqlite import Row, fold, identifier


class Registries(NamedTuple):
    """Where a format describes its tables and its CRSs."""

    of_tables: tuple[str, ...]
    table_column: str
    of_crs: str
    crs_id_column: str
    authority_column: str
    code_column: str
    wkt_column: str


_GEOPACKAGE = Registries(
    ("gpkg_contents", "gpkg_geometry_columns", "gpkg_ogr_contents", "gpkg_extensions",
     "gpkg_data_columns", "gpkg_metadata_reference"),
    "table_name",
    "gpkg_spatial_ref_sys", "srs_id", "organization", "organization_coordsys_id", "definition",
)  # fmt: skip
SPATIALITE = Registries(
    ("geometry_columns", "geometry_columns_auth", "geometry_columns_field_infos",
     "geometry_columns_statistics", "geometry_columns_time"),
    "f_table_name",
    "spatial_ref_sys", "srid", "auth_name", "auth_srid", "srtext",
)  # fmt: skip
WKT2_COLUMN = "definition_12_063"
FIRST_OWN_CRS_ID = 100_000  # GDAL numbers a CRS that has no code from here on
_DOMAINS = "gpkg_data_column_constraints"
# SQLite stores the start of a CREATE in one spelling; the name may be quoted in four ways.
_CREATE_AND_NAME = re.compile(
    r"""(CREATE (?:UNIQUE )?\w+ )("(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`|\[[^\]]*\]|\S+)"""
)


def drop_table(db: sqlite3.Connection, table: str) -> None:
    """Drop a table with its spatial index, its metadata and its rows in the registries."""
    for name in (*sqlite.spatial_indexes(db, table), table):
        db.execute(f"DROP TABLE main.{identifier(name)}")
    if sqlite.columns(db, "gpkg_metadata_reference"):
        used = "SELECT md_file_id FROM main.gpkg_metadata_reference WHERE table_name"
        db.execute(
            f"DELETE FROM main.gpkg_metadata WHERE id IN ({used} IS ?1 COLLATE NOCASE "
            f"EXCEPT {used} IS NOT ?1 COLLATE NOCASE)",
            (table,),
        )
    unregister(db, table)


def unregister(db: sqlite3.Connection, table: str) -> None:
    """Delete a table's rows in the registries."""
    for registries in (SPATIALITE, _GEOPACKAGE):
        where = f"WHERE {registries.table_column} = ? COLLATE NOCASE"
        for registry in reversed(registries.of_tables):
            if sqlite.has_table(db, registry):
                db.execute(f"DELETE FROM main.{registry} {where}", (table,))


def rename_table(db: sqlite3.Connection, old: str, new: str) -> None:
    """Rename a GeoPackage's table that has no spatial index, in the registries too."""
    if old != new:
        # By way of a third name, since SQLite takes two that differ in case for one.
        between = identifier(f"{old} {new}")
        db.execute(f"ALTER TABLE main.{identifier(old)} RENAME TO {between}")
        db.execute(f"ALTER TABLE main.{between} RENAME TO {identifier(new)}")
    for registry in _GEOPACKAGE.of_tables:
        update_registry(db, registry, old, table_name=new)


def update_registry(db: sqlite3.Connection, registry: str, table: str, **values: object) -> None:
    """Set `values` in a table's rows of a GeoPackage's registry, if the file has that registry."""
    if sqlite.has_table(db, registry):
        settings = ", ".join(f"{column} = ?" for column in values)
        update = f"UPDATE main.{registry} SET {settings} WHERE table_name = ? COLLATE NOCASE"
        db.execute(update, (*values.values(), table))


def free_crs_id(db: sqlite3.Connection, wish: int, registries: Registries = _GEOPACKAGE) -> int:
    """`wish` if no CRS has that id, or else the first free id among the file's own."""
    rows = db.execute(f"SELECT {registries.crs_id_column} FROM main.{registries.of_crs}")
    taken = {crs_id for (crs_id,) in rows}
    return next(each for each in chain([wish], count(FIRST_OWN_CRS_ID)) if each not in taken)


class TableCopy:
    """Copies `table` from the attached database `schema` to the main one, and does not commit."""

    def __init__(self, db: sqlite3.Connection, schema: str, table: str) -> None:
        self._db, self._schema, self._table = db, schema, table
        is_geopackage = sqlite.columns(db, "gpkg_contents", schema)
        self._registries = _GEOPACKAGE if is_geopackage else SPATIALITE
        self.renamed_domains: dict[str, str] = {}  # the new name for each old one

    def copy_whole(self) -> None:
        """Copy the table with its CRS, description, rows, indexes and triggers."""
        db, table = self._db, self._table
        geometries = sqlite.geometry_columns(db, table, self._schema)
        crs_ids = {old: self._copy_crs(old) for old in geometries.values()}
        self.copy_description(crs_ids)
        self._copy_rows({c: crs_ids[old] for c, old in geometries.items() if crs_ids[old] != old})
        for index in sqlite.spatial_indexes(db, table, self._schema):
            self._copy_spatial_index(index)
        # These come last, so that no trigger fires.
        for item in sqlite.schema_items(db, "index", "trigger", table=table, schema=self._schema):
            db.execute(self._with_free_name(item))

    def copy_description(self, crs_ids: Mapping[int, int]) -> None:
        """Create the table empty, and copy its rows in the registries, its domains and metadata.

        `crs_ids` gives the new id for each CRS whose id changes.
        """
        self._create(self._table)
        for registry in self._registries.of_tables:
            rows = self._select(registry, **{self._registries.table_column: self._table})
            for row in rows:
                for name in row.keys() & {self._registries.crs_id_column}:
                    row[name] = crs_ids.get(row[name], row[name])
            if registry == "gpkg_contents":
                for row in rows:
                    if sqlite.select(self._db, registry, identifier=row["identifier"]):
                        row["identifier"] = None  # it must be unique, and defaults to the name
            elif registry == "gpkg_data_columns":
                self._copy_domains(rows)
            elif registry == "gpkg_metadata_reference":
                self._copy_metadata(rows)
            self._insert(registry, rows)

    def require(self, registry: str) -> None:
        """Create a registry that only the source has, and declare its extension as that does."""
        db = self._db
        if not sqlite.columns(db, registry) and sqlite.columns(db, registry, self._schema):
            self._create(registry)
            self._insert("gpkg_extensions", self._select("gpkg_extensions", table_name=registry))

    def _create(self, table: str) -> None:
        for item in sqlite.schema_items(self._db, "table", table=table, schema=self._schema):
            self._db.execute(self._in_own_spelling(item.sql) if table == _DOMAINS else item.sql)

    def _in_own_spelling(self, sql: str) -> str:
        """The SQL of the table of domains, with the names that the destination's version has."""
        (version,) = self._db.execute("PRAGMA main.application_id").fetchone()
        is_first = version == int.from_bytes(b"GP10", "big")
        spelling = r"\1IsInclusive" if is_first else r"\1_is_inclusive"
        return re.sub("(min|max)(IsInclusive|_is_inclusive)", spelling, sql)

    def _with_free_name(self, item: sqlite.SchemaItem) -> str:
        """The SQL of an index or trigger, renamed if its name is taken, as by its original."""
        rows = self._db.execute("SELECT name FROM main.sqlite_master")
        name = unique_name(item.name, {name.lower() for (name,) in rows})
        if name == item.name:
            return item.sql
        return _CREATE_AND_NAME.sub(lambda found: found[1] + identifier(name), item.sql, count=1)

    def _copy_rows(self, crs_ids: dict[str, int]) -> None:
        """Copy the features. `crs_ids` has the columns whose geometries must name another id."""
        self._db.create_function("with_crs_id", 2, self._with_crs_id)
        new = {fold(column): crs_id for column, crs_id in crs_ids.items()}
        values = [
            f"with_crs_id({identifier(name)}, {new[fold(name)]:d})"
            if fold(name) in new
            else identifier(name)
            for name in sqlite.columns(self._db, self._table)
        ]
        table = identifier(self._table)
        self._db.execute(
            f"INSERT INTO main.{table} SELECT {', '.join(values)} FROM {self._schema}.{table}"
        )

    def _with_crs_id(self, blob: bytes | None, crs_id: int) -> bytes | None:
        if blob and self._registries is _GEOPACKAGE:
            start, is_little = 4, blob[3] & 1
        elif blob and blob[0] == 0 and blob[-1] == 0xFE:  # SpatiaLite; plain WKB has no id
            start, is_little = 2, blob[1] & 1
        else:
            return blob
        packed = crs_id.to_bytes(4, "little" if is_little else "big", signed=True)
        return blob[:start] + packed + blob[start + 4 :]

    def _copy_spatial_index(self, index: str) -> None:
        """Copy the R-tree's own tables, which is many times faster than inserting its boxes."""
        self._create(index)
        tables = [identifier(index + ending) for ending in sqlite.RTREE_TABLES]
        try:
            self._db.execute(f"DELETE FROM main.{identifier(index + '_node')}")
        except sqlite3.OperationalError:  # some builds of SQLite protect those tables
            tables = [identifier(index)]
        for table in tables:
            self._db.execute(f"INSERT INTO main.{table} SELECT * FROM {self._schema}.{table}")

    def _copy_crs(self, crs_id: int) -> int:
        """Find or add the CRS in the destination, and return its id there, which may differ."""
        registries = self._registries
        registry, key = registries.of_crs, registries.crs_id_column
        rows = self._select(registry, **{key: crs_id})
        if not rows or crs_id <= 0:  # undefined
            return crs_id
        row = {WKT2_COLUMN: "undefined", **rows[0]}
        self.require(registry)
        has_wkt2 = row[WKT2_COLUMN] != "undefined"
        if has_wkt2:
            self._require_wkt2_column()
        if str(row[registries.authority_column]).upper() == "EPSG":
            compared = [registries.authority_column, registries.code_column]
        else:  # other codes are the file's own
            compared = [WKT2_COLUMN if has_wkt2 else registries.wkt_column]
        same = sqlite.select(self._db, registry, **{name: row[name] for name in compared})
        if ids := [each[key] for each in same]:
            return crs_id if crs_id in ids else ids[0]
        row[key] = free_crs_id(self._db, crs_id, registries)
        self._insert(registry, [row])
        return row[key]

    def _require_wkt2_column(self) -> None:
        if WKT2_COLUMN not in sqlite.columns(self._db, "gpkg_spatial_ref_sys"):
            self._db.execute(
                "ALTER TABLE main.gpkg_spatial_ref_sys "
                f"ADD COLUMN {WKT2_COLUMN} TEXT NOT NULL DEFAULT 'undefined'"
            )
            rows = self._select("gpkg_extensions", column_name=WKT2_COLUMN)
            self._insert("gpkg_extensions", rows)

    def _copy_metadata(self, references: list[Row]) -> None:
        """Copy the documents that `references` name, and put their new ids into `references`."""
        links, new_ids = ("md_file_id", "md_parent_id"), {}
        for old in dict.fromkeys(each.get(link) for each in references for link in links):
            for document in self._select("gpkg_metadata", id=old):
                self._insert("gpkg_metadata", [{**document, "id": None}])
                (new_ids[old],) = self._db.execute("SELECT last_insert_rowid()").fetchone()
        references[:] = [
            {**each, **{link: new_ids.get(each.get(link)) for link in links}}
            for each in references
            if each.get("md_file_id") in new_ids
        ]

    def _copy_domains(self, fields: list[Row]) -> None:
        """Copy the fields' domains, each renamed if a different one of its name is in use there."""
        fields = [field for field in fields if field.get("constraint_name") is not None]
        for name in sorted({field["constraint_name"] for field in fields}):
            self.require(_DOMAINS)
            domain, new_name, tried = self._domain(name, self._schema), name, {name.lower()}
            while self._clashes(new_name, domain):
                new_name = self.renamed_domains[name] = unique_name(name, tried)
            for old, new in zip(_domain_names(name), _domain_names(new_name)):
                self._db.execute(f"DELETE FROM main.{_DOMAINS} WHERE constraint_name = ?", (new,))
                rows = [row for row in domain if row["constraint_name"] == old]
                self._insert(_DOMAINS, [{**row, "constraint_name": new} for row in rows])
        for field in fields:
            name = field["constraint_name"]
            field["constraint_name"] = self.renamed_domains.get(name, name)

    def _clashes(self, name: str, domain: list[Row]) -> bool:
        is_used = bool(sqlite.select(self._db, "gpkg_data_columns", constraint_name=name))
        return is_used and _without_names(self._domain(name, "main")) != _without_names(domain)

    def _domain(self, name: str, schema: str) -> list[Row]:
        select = partial(sqlite.select, self._db, _DOMAINS, schema)
        return [row for each in _domain_names(name) for row in select(constraint_name=each)]

    def _select(self, registry: str, **equal: object) -> list[Row]:
        return sqlite.select(self._db, registry, self._schema, **equal)

    def _insert(self, registry: str, rows: list[Row]) -> None:
        if rows:
            self.require(registry)
            sqlite.insert(self._db, registry, *rows)


def _domain_names(name: str) -> tuple[str, str]:
    """The names of a domain and of its description, which GDAL keeps as a domain of its own."""
    return name, f"_{name}_domain_description"


def _without_names(domain: list[Row]) -> set[tuple[Any, ...]]:
    return {tuple(row[key] for key in row if key != "constraint_name") for row in domain}
