"""What else in a GeoPackage or SQLite file counts on a table that is being replaced."""

from __future__ import annotations

import re
import sqlite3

from ....core.storage import sqlite
from ....core.storage.sqlite import fold, identifier

# The triggers that GDAL and SpatiaLite give every table.
_ROUTINE = re.compile(r"rtree_|trigger_(insert|delete)_feature_count_|(gg|gi|tm)[iud]_")


class Dependents:
    """Made before the swap, and asked after it."""

    def __init__(self, db: sqlite3.Connection, table: str) -> None:
        self._db, self._table = db, table
        self._views = [
            name
            for name, sql in sqlite.views(db).items()
            if fold(table) in sqlite.tables_behind(db, sql)
        ]
        query = (
            "SELECT name FROM main.sqlite_master WHERE type = 'table' AND sql LIKE '%REFERENCES%' "
            "AND EXISTS (SELECT 1 FROM pragma_foreign_key_list(name, 'main') k "
            "WHERE k.'table' = ?1 COLLATE NOCASE) AND name <> ?1 COLLATE NOCASE"
        )
        self._children = [name for (name,) in db.execute(query, (table,))]
        self._crs_ids = set(sqlite.geometries(db, table).values())
        self._sound, self._own = self._sound_ones(), self._own_rules()

    def broken(self) -> list[str]:
        """Views that fail or are left with the old CRS, and tables whose rows are orphaned."""
        gone = self._crs_ids - set(sqlite.geometries(self._db, self._table).values())
        mislabelled = {
            view for view in self._views if gone & set(sqlite.geometries(self._db, view).values())
        }
        return sorted(mislabelled | (self._sound - self._sound_ones()))

    def lost(self) -> list[str]:
        """The user's indexes and triggers that the new table lacks."""
        return sorted(self._own - self._own_rules())

    def move_styles(self) -> None:
        """QGIS finds a stored style by the names of the table and its geometry column."""
        geometries = list(sqlite.geometries(self._db, self._table))
        if len(geometries) == 1 and sqlite.columns(self._db, "layer_styles"):
            self._db.execute(
                "UPDATE main.layer_styles SET f_table_name = ?1, f_geometry_column = ?2 "
                "WHERE f_table_name = ?1 COLLATE NOCASE",
                (self._table, geometries[0]),
            )

    def _sound_ones(self) -> set[str]:
        checks = {
            **{view: f"SELECT * FROM main.{identifier(view)} LIMIT 0" for view in self._views},
            **{t: f"PRAGMA main.foreign_key_check({identifier(t)})" for t in self._children},
        }
        return {name for name, check in checks.items() if self._finds_nothing(check)}

    def _finds_nothing(self, query: str) -> bool:
        try:
            return not self._db.execute(query).fetchall()
        except sqlite3.OperationalError:
            return False

    def _own_rules(self) -> set[str]:
        rows = self._db.execute(
            "SELECT name FROM main.sqlite_master WHERE type IN ('index', 'trigger') "
            "AND sql IS NOT NULL AND tbl_name = ? COLLATE NOCASE",
            (self._table,),
        )
        return {name for (name,) in rows if not _ROUTINE.match(name)}
