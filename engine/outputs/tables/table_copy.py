"""Copy a staged table into another GeoPackage or SQLite file, with all that describes it.

By SQL, since GDAL would rebuild the table from what it understands of it, and its index
only after the transaction.
"""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable
from typing import Any

from ....core.lists.columns.column_names import unique
from ....core.storage import sqlite
from ....core.storage.sqlite import identifier

Row = dict[str, Any]
# The tables that describe a table, each with its column for the name.
_REGISTRIES = {
    **dict.fromkeys(
        (
            "gpkg_contents",
            "gpkg_geometry_columns",
            "gpkg_ogr_contents",
            "gpkg_extensions",
            "gpkg_data_columns",
            "gpkg_metadata_reference",
        ),
        "table_name",
    ),
    **{
        f"geometry_columns{part}": "f_table_name"
        for part in ("", "_auth", "_field_infos", "_statistics", "_time")
    },
}
# The table of CRSs, and its columns for the id, authority, code and definition.
_GEOPACKAGE_CRS = (
    "gpkg_spatial_ref_sys",
    "srs_id",
    "organization",
    "organization_coordsys_id",
    "definition",
)
_SQLITE_CRS = ("spatial_ref_sys", "srid", "auth_name", "auth_srid", "srtext")
_DOMAINS = "gpkg_data_column_constraints"
# SQLite stores this start in one spelling; the name may be quoted in four ways.
_NAMING = re.compile(
    r"""(CREATE (?:UNIQUE )?\w+ )("(?:[^"]|"")*"|'(?:[^']|'')*'|`[^`]*`|\[[^\]]*\]|\S+)"""
)
_INDEX_PARTS = ("_node", "_parent", "_rowid")


def drop_table(db: sqlite3.Connection, table: str) -> None:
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
    for registry, key in reversed(_REGISTRIES.items()):
        if sqlite.columns(db, registry):
            db.execute(f"DELETE FROM main.{registry} WHERE {key} = ? COLLATE NOCASE", (table,))


class TableCopy:
    """From the attached database `schema` to the main one, inside the caller's transaction."""

    def __init__(self, db: sqlite3.Connection, schema: str, table: str) -> None:
        self._db, self._schema, self._table = db, schema, table
        self._is_geopackage = bool(sqlite.columns(db, "gpkg_contents", schema))
        self.renamed_domains: dict[str, str] = {}

    def run(self) -> None:
        db, table = self._db, self._table
        geometries = sqlite.geometries(db, table, self._schema)
        crs_ids = {old: self._copy_crs(old) for old in geometries.values()}
        self._create(table, "table")
        self._copy_rows({c: crs_ids[old] for c, old in geometries.items() if crs_ids[old] != old})
        for index in sqlite.spatial_indexes(db, table, self._schema):
            self._copy_index(index)
        self._register(crs_ids)
        self._create(table, "index", "trigger")  # last, so that none fires

    def _create(self, table: str, *types: str) -> None:
        for row in self._rows("sqlite_master", "tbl_name", table):
            if row["type"] in types and row["sql"]:
                self._db.execute(row["sql"] if row["type"] == "table" else self._named_freely(row))

    def _named_freely(self, row: Row) -> str:
        """The SQL of an index or trigger, whose name the table's original may have there."""
        rows = self._db.execute("SELECT name FROM main.sqlite_master")
        name = unique(row["name"], {name.lower() for (name,) in rows})
        if name == row["name"]:
            return row["sql"]
        return _NAMING.sub(lambda found: found[1] + identifier(name), row["sql"], count=1)

    def _copy_rows(self, crs_ids: dict[str, int]) -> None:
        """`crs_ids` has the columns whose geometries must name another id."""
        self._db.create_function("relabelled", 2, self._relabelled)
        new = {sqlite.fold(column): crs_id for column, crs_id in crs_ids.items()}
        names = sqlite.columns(self._db, self._table)
        values = [
            f"relabelled({identifier(name)}, {new[sqlite.fold(name)]})"
            if sqlite.fold(name) in new
            else identifier(name)
            for name in names
        ]
        table = identifier(self._table)
        self._db.execute(
            f"INSERT INTO main.{table} SELECT {', '.join(values)} FROM {self._schema}.{table}"
        )

    def _relabelled(self, blob: bytes | None, crs_id: int) -> bytes | None:
        if blob and self._is_geopackage:
            start, little = 4, blob[3] & 1
        elif blob and blob[0] == 0 and blob[-1] == 0xFE:  # SpatiaLite; plain WKB has no id
            start, little = 2, blob[1] & 1
        else:
            return blob
        label = crs_id.to_bytes(4, "little" if little else "big", signed=True)
        return blob[:start] + label + blob[start + 4 :]

    def _copy_index(self, index: str) -> None:
        self._create(index, "table")
        names = [identifier(index + part) for part in _INDEX_PARTS]
        try:  # its nodes as they are, which is many times faster
            self._db.execute(f"DELETE FROM main.{names[0]}")
        except sqlite3.OperationalError:  # some builds protect them
            names = [identifier(index)]
        for name in names:
            self._db.execute(f"INSERT INTO main.{name} SELECT * FROM {self._schema}.{name}")

    def _copy_crs(self, crs_id: int) -> int:
        """The CRS's id in the destination, where its own may mean another."""
        registry, key, *same, text = _GEOPACKAGE_CRS if self._is_geopackage else _SQLITE_CRS
        rows = self._rows(registry, key, crs_id)
        if not rows or crs_id <= 0:  # undefined
            return crs_id
        row = rows[0]
        self._require(registry)
        has_wkt2 = row.get("definition_12_063", "undefined") != "undefined"
        if has_wkt2:
            self._allow_wkt2()
        if str(row[same[0]]).upper() != "EPSG":  # other codes are the file's own
            same = ["definition_12_063" if has_wkt2 else text]
        where = " AND ".join(f"{name} = ? COLLATE NOCASE" for name in same)
        found = self._db.execute(
            f"SELECT {key} FROM main.{registry} WHERE {where} ORDER BY {key} <> ?",
            [*(row[name] for name in same), crs_id],
        ).fetchone()
        if found:
            return found[0]
        taken = {each for (each,) in self._db.execute(f"SELECT {key} FROM main.{registry}")}
        row[key] = max(*taken, 99_999) + 1 if crs_id in taken else crs_id
        self._insert(registry, [{"definition_12_063": "undefined", **row}])
        return row[key]

    def _allow_wkt2(self) -> None:
        if "definition_12_063" not in sqlite.columns(self._db, "gpkg_spatial_ref_sys"):
            self._db.execute(
                "ALTER TABLE main.gpkg_spatial_ref_sys "
                "ADD COLUMN definition_12_063 TEXT NOT NULL DEFAULT 'undefined'"
            )
            rows = self._rows("gpkg_extensions", "column_name", "definition_12_063")
            self._insert("gpkg_extensions", rows)

    def _register(self, crs_ids: dict[int, int]) -> None:
        for registry, key in _REGISTRIES.items():
            rows = self._rows(registry, key, self._table)
            for row in rows:
                for name in row.keys() & {"srs_id", "srid"}:
                    row[name] = crs_ids.get(row[name], row[name])
            if registry == "gpkg_contents":
                self._free_identifiers(rows)
            elif registry == "gpkg_data_columns":
                self._copy_domains(rows)
            elif registry == "gpkg_metadata_reference":
                self._copy_metadata(rows)
            self._insert(registry, rows)

    def _free_identifiers(self, contents: list[Row]) -> None:
        for row in contents:
            if self._rows("gpkg_contents", "identifier", row["identifier"], "main"):
                row["identifier"] = None  # it must be unique, and defaults to the name

    def _copy_metadata(self, references: list[Row]) -> None:
        new_ids = {}
        for old in {reference["md_file_id"] for reference in references}:
            self._insert(
                "gpkg_metadata", [{**self._rows("gpkg_metadata", "id", old)[0], "id": None}]
            )
            new_ids[old] = self._db.execute("SELECT last_insert_rowid()").fetchone()[0]
        for reference in references:
            for name in ("md_file_id", "md_parent_id"):
                reference[name] = new_ids.get(reference[name])

    def _copy_domains(self, fields: list[Row]) -> None:
        """A different domain of the same name, which another table uses, is left alone."""
        new_names = {}
        for name in sorted({field["constraint_name"] for field in fields} - {None}):
            self._require(_DOMAINS)
            ours, new, tried = self._domain(name, self._schema), name, {name.lower()}
            while _values(self._domain(new, "main")) != _values(ours) and self._rows(
                "gpkg_data_columns", "constraint_name", new, "main"
            ):
                new = self.renamed_domains[name] = unique(name, tried)
            for old, key in zip(_domain_keys(name), _domain_keys(new)):
                self._db.execute(f"DELETE FROM main.{_DOMAINS} WHERE constraint_name = ?", (key,))
                rows = [row for row in ours if row["constraint_name"] == old]
                self._insert(_DOMAINS, [{**row, "constraint_name": key} for row in rows])
            new_names[name] = new
        for field in fields:
            field["constraint_name"] = new_names.get(field["constraint_name"])

    def _domain(self, name: str, schema: str) -> list[Row]:
        keys = _domain_keys(name)
        return [row for key in keys for row in self._rows(_DOMAINS, "constraint_name", key, schema)]

    def _rows(self, table: str, key: str, value: object, schema: str = "") -> list[Row]:
        schema = schema or self._schema
        names = sqlite.columns(self._db, table, schema)
        query = f"SELECT * FROM {schema}.{table} WHERE {key} = ? COLLATE NOCASE"
        rows = self._db.execute(query, (value,)) if names else ()
        return [dict(zip(names, row)) for row in rows]

    def _require(self, registry: str) -> None:
        if not sqlite.columns(self._db, registry):
            self._create(registry, "table")
            self._insert("gpkg_extensions", self._rows("gpkg_extensions", "table_name", registry))

    def _insert(self, registry: str, rows: Iterable[Row]) -> None:
        """Into the columns that the destination has; GeoPackage 1.0 spells some in camel case."""
        for row in rows:
            self._require(registry)
            given = {_plain(name): value for name, value in row.items()}
            names = [name for name in sqlite.columns(self._db, registry) if _plain(name) in given]
            self._db.execute(
                f"INSERT INTO main.{registry} ({', '.join(map(identifier, names))}) "
                f"VALUES ({', '.join('?' * len(names))})",
                [given[_plain(name)] for name in names],
            )


def _plain(column: str) -> str:
    return column.replace("_", "").lower()


def _domain_keys(name: str) -> tuple[str, str]:
    """GDAL keeps a domain's description as a domain of its own."""
    return name, f"_{name}_domain_description"


def _values(domain: list[Row]) -> set[tuple[Any, ...]]:
    return {tuple(row.values())[1:] for row in domain}
