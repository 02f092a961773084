"""What else in a GeoPackage or SQLite file depends on a table that is being replaced."""

from __future__ import annotations

import sqlite3

from ....core.storage import sqlite
from ....core.storage.sqlite import fold, identifier


class TableDependents:
    """Notes what depends on a table before it is replaced, to tell afterwards what suffered."""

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
        self._crs_ids_before = self._crs_ids(table)
        self._sound_before, self._items_before = self._sound(), self._user_item_names()

    def broken(self) -> list[str]:
        """Views that fail or are left with the old CRS, and tables whose rows are orphaned."""
        gone = self._crs_ids_before - self._crs_ids(self._table)
        with_old_crs = {view for view in self._views if gone & self._crs_ids(view)}
        return sorted(with_old_crs | (self._sound_before - self._sound()))

    def lost(self) -> list[str]:
        """The user's indexes and triggers that the new table lacks."""
        return sorted(self._items_before - self._user_item_names())

    def move_styles(self) -> None:
        """Pass stored styles to the new table. QGIS finds them by its name and geometry column."""
        geometries = list(sqlite.geometry_columns(self._db, self._table))
        if len(geometries) == 1 and sqlite.columns(self._db, "layer_styles"):
            self._db.execute(
                "UPDATE main.layer_styles SET f_table_name = ?1, f_geometry_column = ?2 "
                "WHERE f_table_name = ?1 COLLATE NOCASE",
                (self._table, geometries[0]),
            )

    def _crs_ids(self, table: str) -> set[int]:
        return set(sqlite.geometry_columns(self._db, table).values())

    def _sound(self) -> set[str]:
        """The dependent views that work, and the dependent tables that have no orphaned rows."""
        checks = {view: f"SELECT * FROM main.{identifier(view)} LIMIT 0" for view in self._views}
        checks |= {t: f"PRAGMA main.foreign_key_check({identifier(t)})" for t in self._children}
        return {name for name, check in checks.items() if self._finds_nothing(check)}

    def _finds_nothing(self, query: str) -> bool:
        try:
            return not self._db.execute(query).fetchall()
        except sqlite3.OperationalError:
            return False

    def _user_item_names(self) -> set[str]:
        return {item.name for item in sqlite.user_items(self._db, self._table)}
