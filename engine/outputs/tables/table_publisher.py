"""Put a staged table in its GeoPackage or SQLite file, and harm nothing else there."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from ....core.formats.geopackage import rtree
from ....core.reporting.messages import listed, quoted, tr
from ....core.reporting.reporter import Reporter
from ....core.storage import sqlite, table_copy
from ....core.storage.files import cannot_write, is_held, real_path
from ....core.storage.long_paths import reachable
from ....core.storage.sqlite import Flavour, fold, identifier
from ....core.storage.staging import Staging
from ...host.locations import Location
from .. import replacement
from ..sinks import Output


class SqliteTransactions(Output):
    """Holds one transaction for each file, however many of its tables the run writes."""

    def __init__(self) -> None:
        self._open: dict[Path, sqlite3.Connection] = {}

    def connection(self, path: Path) -> sqlite3.Connection:
        """The connection to a file, which stays locked from the first call until the end."""
        if path not in self._open:
            db = self._open[path] = sqlite.connect(path)
            db.execute("BEGIN EXCLUSIVE")
        return self._open[path]

    def is_open(self, path: Path) -> bool:
        return path in self._open

    def commit(self) -> None:
        for path, db in self._open.items():
            with sqlite.explained(path):
                db.execute("COMMIT")
        self.discard()

    def discard(self) -> None:
        while self._open:
            self._open.popitem()[1].close()  # which rolls back

    undo = discard


class TablePublisher:
    """Publishes one output table. Making it raises if the destination could not take the table."""

    def __init__(
        self, location: Location, transactions: SqliteTransactions, reporter: Reporter
    ) -> None:
        self._location, self._transactions, self._reporter = location, transactions, reporter
        self._path = reachable(real_path(location.path))
        self._contents = sqlite.inspect(self._path)
        self._plan = replacement.in_database(location, self._contents)
        self.table = self._plan.table
        self.flavour = self._contents.flavour if self._contents else Flavour.NONE

    @property
    def is_shared(self) -> bool:
        """Whether the file holds more than this table, such as the input."""
        return bool(self._plan.kept)

    @property
    def id(self) -> str:
        """The text by which QGIS opens the result."""
        path = self._location.path
        return f"{path}|layername={self.table}" if self._location.table or self.is_shared else path

    def publish(self, staging: Staging, protected: Sequence[str]) -> None:
        """Put the staged file in the old one's place, or copy its table into the old one."""
        # Plan anew: another program, or another output of this run, may have written since.
        if not self._transactions.is_open(self._path):
            self._contents = sqlite.inspect(self._path)
            self._plan = replacement.in_database(self._location, self._contents)
            if not self._keeps_file(staging):
                staging.publish(protected)
                return
        with sqlite.explained(self._path):
            self._swap_table(self._transactions.connection(self._path), staging.path)
        if self.is_shared and not self._location.table:
            self._reporter.info(
                tr("The other layers in {path} are kept.", path=quoted(self._location.path))
            )

    def _keeps_file(self, staging: Staging) -> bool:
        """Whether the old file must stay. Replacing it is faster, and leaves a smaller one."""
        if not (self._contents and self._contents.names):
            return False
        if self._plan.kind != replacement.FILE:
            return True
        staged = sqlite.inspect(staging.path)
        if not staged or staged.flavour != self._contents.flavour:
            return False
        # A file that is open cannot be renamed on Windows, and elsewhere its users would
        # keep the old one.
        return is_held(self._path) or os.path.exists(f"{self._path}-wal") or self._has_metadata()

    def _has_metadata(self) -> bool:
        """Whether the file has metadata of its own, besides its layer's."""
        with sqlite.explained(self._path), closing(sqlite.connect(self._path)) as db:
            references = sqlite.select(db, "gpkg_metadata_reference")
        return any(reference["table_name"] is None for reference in references)

    def _swap_table(self, db: sqlite3.Connection, staged: Path) -> None:
        """Drop the old table and copy the staged one, in a transaction that is left open."""
        self._plan = replacement.in_database(self._location, sqlite.contents(db))
        schema, table = f"staged_{os.urandom(4).hex()}", self.table
        dependents = _TableDependents(db, table)
        for old in self._plan.layers:
            table_copy.drop_table(db, old)
        table_copy.unregister(db, table)  # what a table dropped by plain SQL has left
        db.execute(f"ATTACH ? AS {schema}", (str(staged),))
        copy = table_copy.TableCopy(db, schema, table)
        copy.copy_whole()
        rtree.renew_triggers(db, table)
        if broken := dependents.broken():
            cause = tr(
                "the new table's fields, ids or CRS do not suit what depends on the old one: "
                "{names}. Choose another name for the table.",
                names=listed(map(quoted, broken)),
            )
            raise cannot_write(self._location.path, cause)
        dependents.move_styles()
        replacement.warn_of_lost(table, dependents.lost(), self._reporter)
        for old, new in copy.renamed_domains.items():
            self._reporter.warn(
                tr(
                    "Another table has a different domain {old}, so this one's is named {new}.",
                    old=quoted(old),
                    new=quoted(new),
                )
            )


class _TableDependents:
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
