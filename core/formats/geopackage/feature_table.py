"""Stream the geometries of one table of a GeoPackage through a converter."""

from __future__ import annotations

import re
import sqlite3
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...conversion import feature_batches
from ...conversion.converter import Converter
from ...errors import WkbError
from ...geometry.arcs import STRAIGHTENED
from ...geometry.vertices import Extent
from ...geometry.wkb import DamagedGeometry
from ...reporting.findings import Tally
from ...reporting.messages import feature_name, quoted, tr
from ...reporting.reporter import Reporter
from ...storage import sqlite
from ...storage.sqlite import fold, identifier
from ...storage.table_copy import update_registry
from ...transformer import Transformer
from . import catalog
from .blobs import Blobs, empty_blob, in_standard_form
from .rtree import RTreePacker
from .source_file import damaged

_NUMERIC_TYPES = ("int", "real", "doub", "floa", "num", "dec")
_SPATIAL_CALL = re.compile(r"\b((?:ST|GPKG)_\w+)\s*\(", re.IGNORECASE)
_VIRTUAL, _STORED = 2, 3  # kinds of computed column


class _ColumnInfo(NamedTuple):
    """A row of `PRAGMA table_xinfo`."""

    position: int
    name: str
    type: str
    not_null: int
    default: str | None
    in_key: int
    computed: int  # 0, _VIRTUAL or _STORED


def stand_in_for_spatial_functions(db: sqlite3.Connection) -> None:
    """Define as dummies the spatial functions that tables and indexes call.

    SQLite has none, but must know those of a computed column to touch its table at all.
    """
    items = sqlite.schema_items(db, "table", "index")
    for name in {name for item in items for name in _SPATIAL_CALL.findall(item.sql)}:
        db.create_function(name, -1, lambda *_: 0, deterministic=True)


class FeatureTable:
    """A feature table in the database `schema`. `key` is its integer primary key, or "".

    A subclass for another SQLite format replaces the registry, the three static methods,
    `move_labels`, `record_conversion` and the last five methods.
    """

    REGISTRY = "gpkg_contents"
    register_crs = staticmethod(catalog.register_crs)
    set_crs = staticmethod(catalog.set_crs)

    def __init__(
        self, db: sqlite3.Connection, entry: catalog.CatalogEntry, schema: str = "main"
    ) -> None:
        self.db, self.entry, self._schema = db, entry, schema
        rows = db.execute(f"PRAGMA {schema}.table_xinfo({identifier(entry.name)})")
        self._columns = [_ColumnInfo(*row) for row in rows]
        self._types = {each.name: fold(each.type) for each in self._columns if not each.computed}
        keys = [each.name for each in self._columns if each.in_key]
        self.key = keys[0] if [self._types[key] for key in keys] == ["integer"] else ""
        # These three are quoted for SQL.
        self._table, self._column = f"{schema}.{identifier(entry.name)}", identifier(entry.column)
        self._key = identifier(self.key) if self.key else "_rowid_"

    @staticmethod
    def entries(db: sqlite3.Connection) -> list[catalog.CatalogEntry]:
        """The main database's tables and views that have a place on the map."""
        return catalog.entries(db)

    def stands_alone(self) -> bool:
        """Whether this is a real table with a key, and no foreign keys or computed columns."""
        query = f"PRAGMA {self._schema}.foreign_key_list({identifier(self.entry.name)})"
        refers = self.db.execute(query).fetchall()
        computes = any(column.computed for column in self._columns)
        return bool(self.key) and not (self.entry.is_view or refers or computes)

    def batches(self, limit: int = feature_batches.BATCH_ITEMS) -> Iterator[tuple[Ints, Blobs]]:
        """Yield feature ids and their geometries. No query stays open, so the table may change."""
        key, first = self._key, -(1 << 63)
        query = (
            f"SELECT {key}, ifnull(CAST({self._column} AS BLOB), x'') FROM {self._table}"
            f" WHERE {key} >= ? ORDER BY {key} LIMIT {limit}"
        )
        while first < 1 << 63:
            ids, blobs, room = [], [], feature_batches.BATCH_BYTES
            rows = self.db.execute(query, (first,))
            for fid, blob in rows:
                ids.append(fid)
                blobs.append(blob)
                room -= len(blob)
                if room < 0:
                    break
            rows.close()
            if not ids:
                return
            try:
                batch = self._decoded(blobs)
            except DamagedGeometry as error:
                feature = feature_name(ids[error.item])
                raise WkbError(f"{quoted(self.entry.name)}: {feature}: {error}") from error
            del blobs
            found = np.array(ids, np.int64)
            if ids[0] < first or (found[1:] <= found[:-1]).any():
                raise damaged()
            yield found, batch
            first = ids[-1] + 1

    def stores_spatial_results(self) -> bool:
        """Whether a dummy function's result would be written into a stored column or an index."""
        items = sqlite.schema_items(self.db, "table", "index", table=self.entry.name)
        calling = {item.kind for item in items if _SPATIAL_CALL.search(item.sql)}
        if calling != {"table"}:
            return bool(calling)
        kinds = {column.position: column.computed for column in self._columns}
        indexes = self.db.execute(f"PRAGMA index_list({identifier(self.entry.name)})").fetchall()
        indexed = {
            kinds.get(position, _VIRTUAL)  # an expression is no column
            for _, index, *_ in indexes
            for _, position, _ in self.db.execute(f"PRAGMA index_info({identifier(index)})")
        }
        return _STORED in kinds.values() or _VIRTUAL in indexed

    def move_labels(self, transformer: Transformer, reporter: Reporter) -> Collection[str]:
        """Convert the fields that place labels, and return their names. That takes QGIS."""
        return ()

    def check_fields(
        self, transformer: Transformer, reporter: Reporter, moved: Collection[str] = ()
    ) -> None:
        """Warn of fields that hold coordinates or heights, and are not among the `moved`.

        This looks at the first rows, then at the first that fill the columns still empty.
        """
        is_numeric = {name: numeric for name, numeric in self._fields() if name not in moved}
        names = feature_batches.check_names(is_numeric, self._styles(), transformer, reporter)
        where = "1"
        while len(names) > 1:
            numbers = ", ".join(f"CAST({identifier(name)} AS REAL)" for name in names)
            rows = self.db.execute(
                f"SELECT CAST({self._column} AS BLOB), {numbers} FROM {self._table}"
                f" WHERE {self._column} NOT NULL AND ({where})"
                f" ORDER BY {self._key} LIMIT {feature_batches.SAMPLE_ROWS}"
            ).fetchall()
            values = np.array([row[1:] for row in rows], dtype=float).T
            try:
                blobs = self._decoded([row[0] for row in rows])
            except DamagedGeometry:
                return  # `rewrite` names the feature
            names = feature_batches.check_fields(
                dict(zip(names, values)), blobs, transformer, reporter
            )
            where = " OR ".join(f"CAST({identifier(name)} AS REAL) > 0" for name in names)

    def _fields(self) -> list[tuple[str, bool]]:
        """Each attribute's name, and whether it holds numbers."""
        return [
            (name, any(word in kind for word in _NUMERIC_TYPES))
            for name, kind in self._types.items()
            if name != self.key and fold(name) != fold(self.entry.column) and name.isprintable()
        ]

    def _styles(self) -> list[bytes]:
        """The QGIS styles that the file stores for this table."""
        columns = set(map(fold, sqlite.columns(self.db, "layer_styles")))
        if not {"styleqml", "f_table_name"} <= columns:
            return []
        query = "SELECT CAST(styleQML AS BLOB) FROM layer_styles WHERE f_table_name = ?"
        rows = self.db.execute(f"{query} COLLATE NOCASE", (self.entry.name,)).fetchall()
        return [style for (style,) in rows if style]

    def rewrite(
        self,
        converter: Converter,
        reporter: Reporter,
        *,
        skip: bool = False,
        into: str | None = None,
    ) -> Tally:
        """Convert the table in place, or `into` an empty table like it in the main database.

        With `skip`, flagged features are left out. The caller must suspend all triggers.
        """
        db, key, name = self.db, self._key, into or self.entry.name
        srs_id = self.register_crs(db, converter.transformer)
        packers = [RTreePacker(db, index) for index in self._indexes(name)]
        # Progress goes by the ids, since counting the rows would read the whole table.
        low, high = (
            db.execute(f"SELECT {end}({key}) FROM {self._table}").fetchone()[0]
            for end in ("min", "max")
        )
        converted: dict[int, Any] = {}
        db.create_function("converted", 1, converted.get)
        extent, lost = Extent(), array("q")
        source, straightened = converter.transformer.source, False
        straightens = source.geographic != converter.transformer.target.geographic
        for ids, stored in self.batches():
            first, last = ids.item(0), ids.item(-1)
            reporter.progress((first - low) / max(high - low, 1))
            blobs = stored.straightened(source.geographic) if straightens else stored
            straightened |= blobs is not stored
            outcome = feature_batches.convert_batch(blobs, converter, ids.item, skip)
            blobs.include_arcs(outcome.spans, outcome.east, outcome.north)
            extent.widen(outcome.spans)
            for packer in packers:
                packer.add(ids, outcome.spans[:4])
            converted.clear()
            converted.update(zip(ids.tolist(), self._encoded(blobs, srs_id, outcome.spans)))
            for fid in ids[np.diff(blobs.offsets) == 0].tolist():
                del converted[fid]  # so that NULL stays NULL
            if db.execute(self._storing_statement(into), (first, last)).rowcount != ids.size:
                raise damaged()
            lost.extend(ids[outcome.lost].tolist())
        tally = converter.finish(converter.tally.read - (len(lost) if skip else 0))
        for packer in packers:
            packer.finish()
        if straightened:
            reporter.warn(tr(STRAIGHTENED))
            self._retype_arcs(name)
        if skip:
            db.executemany(f"DELETE FROM main.{identifier(name)} WHERE {key} = ?", zip(lost))
        else:
            self._clear_geometries(name, lost, srs_id)
        self.set_crs(db, self.entry._replace(name=name), srs_id, extent.spans)
        update_registry(db, "gpkg_ogr_contents", name, feature_count=tally.written)
        return tally

    def record_conversion(self, transformer: Transformer) -> None:
        """Name the conversion in the table's metadata."""
        catalog.record_conversion(self.db, self.entry.name, transformer)

    def _storing_statement(self, into: str | None) -> str:
        """The SQL that stores `converted(id)` for a range of ids, far quicker than one by one."""
        new = f"converted({self._key})"
        statement = f"UPDATE {self._table} SET {self._column} = {new}"
        if into:
            names = list(map(identifier, self._types))
            values = (new if fold(name) == fold(self._column) else name for name in names)
            statement = (
                f"INSERT INTO main.{identifier(into)} ({', '.join(names)})"
                f" SELECT {', '.join(values)} FROM {self._table}"
            )
        return f"{statement} WHERE {self._key} BETWEEN ? AND ?"

    def _clear_geometries(self, table: str, ids: Iterable[int], srs_id: int) -> None:
        """Set these features' geometries to NULL, or to empty ones if the column takes no NULL."""
        nothing = None
        if any(c.not_null and fold(c.name) == fold(self.entry.column) for c in self._columns):
            nothing = self._empty_geometry(table, srs_id)
        clear = f"UPDATE main.{identifier(table)} SET {self._column} = ? WHERE {self._key} = ?"
        self.db.executemany(clear, ((nothing, fid) for fid in ids))

    def _indexes(self, table: str) -> list[str]:
        return sqlite.spatial_indexes(self.db, table)

    def _decoded(self, values: Sequence[bytes]) -> Blobs:
        """A batch of the stored values, where b"" stands for NULL. Raises `DamagedGeometry`."""
        try:
            return Blobs(values)
        except DamagedGeometry:
            return Blobs(list(map(in_standard_form, values)))

    def _encoded(self, blobs: Blobs, srs_id: int, spans: Floats) -> Sequence[Any]:
        """The values to store for a converted batch."""
        blobs.write_headers(srs_id, spans)
        return blobs.values()

    def _retype_arcs(self, table: str) -> None:
        """Declare a column of circular strings to hold lines."""
        if self.entry.geometry_type == "CIRCULARSTRING":
            catalog.retype_arcs(self.db, table, self.entry.column)

    def _empty_geometry(self, table: str, srs_id: int) -> Any:
        row = sqlite.select(self.db, "gpkg_geometry_columns", table_name=table)[0]
        kind = str(row["geometry_type_name"]).upper()
        return empty_blob(srs_id, kind, z=row["z"] == 1, m=row["m"] == 1)
