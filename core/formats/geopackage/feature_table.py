"""Stream the geometries of one table of a GeoPackage through a converter."""

from __future__ import annotations

import re
import sqlite3
from array import array
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...arrays import Ints
from ...conversion import feature_batches
from ...conversion.converter import Converter
from ...errors import WkbError
from ...geometry.arcs import STRAIGHTENED
from ...geometry.vertices import Extent
from ...geometry.wkb import DamagedGeometry
from ...reporting.findings import Tally
from ...reporting.messages import quoted, tr
from ...reporting.reporter import Reporter
from ...storage.sqlite import columns, fold, identifier, spatial_indexes
from ...transformer import Transformer
from . import catalog
from .blobs import Blobs, empty
from .connections import damaged
from .rtree import Packer

_NUMERIC = ("int", "real", "doub", "floa", "num", "dec")
_SPATIAL = re.compile(r"\b((?:ST|GPKG)_\w+)\s*\(", re.IGNORECASE)
_VIRTUAL, _STORED = 2, 3  # kinds of computed column


def stand_in_for_spatial_functions(db: sqlite3.Connection) -> None:
    """SQLite has none, but must know those of a computed column to touch its table at all."""
    rows = db.execute("SELECT sql FROM sqlite_master WHERE type IN ('table', 'index')").fetchall()
    for name in {name for (sql,) in rows for name in _SPATIAL.findall(str(sql))}:
        db.create_function(name, -1, lambda *_: 0, deterministic=True)


class FeatureTable:
    """A feature table in the database `schema` of a connection."""

    def __init__(
        self, db: sqlite3.Connection, entry: catalog.CatalogEntry, schema: str = "main"
    ) -> None:
        self.db, self.entry = db, entry
        described = db.execute(f"PRAGMA {schema}.table_info({identifier(entry.name)})").fetchall()
        self.types = {row[1]: fold(row[2]) for row in described}
        keys = [row[1] for row in described if row[5]]
        self.key = keys[0] if [self.types[key] for key in keys] == ["integer"] else ""
        required = [row[3] for row in described if fold(row[1]) == fold(entry.column)]
        if not required:
            raise sqlite3.DatabaseError(f"no such column: {quoted(entry.column)}")
        self._required = bool(required[0])
        self._table, self._column = f"{schema}.{identifier(entry.name)}", identifier(entry.column)
        self._key = identifier(self.key) if self.key else "_rowid_"

    def batches(self, most: int = feature_batches.BATCH_ITEMS) -> Iterator[tuple[Ints, Blobs]]:
        """Feature ids and their geometries. No query is left open, so the table may be changed."""
        key, first = self._key, -(1 << 63)
        query = (
            f"SELECT {key}, CASE typeof({self._column}) WHEN 'blob' THEN {self._column}"
            f" WHEN 'null' THEN x'' ELSE x'00' END FROM {self._table}"
            f" WHERE {key} >= ? ORDER BY {key} LIMIT {most}"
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
                batch = Blobs(blobs)
            except DamagedGeometry as error:
                feature = tr("Feature {id}", id=ids[error.item])
                raise WkbError(f"{quoted(self.entry.name)}: {feature}: {error}") from error
            del blobs
            found = np.array(ids, np.int64)
            if ids[0] < first or (found[1:] <= found[:-1]).any():
                raise damaged()
            yield found, batch
            first = ids[-1] + 1

    def stores_spatial_results(self) -> bool:
        """Whether a stand-in's result would be written: into a stored column, or an index."""
        query = "SELECT type, name, sql FROM sqlite_master WHERE tbl_name = ? AND type <> 'trigger'"
        rows = self.db.execute(query, (self.entry.name,)).fetchall()
        calling = {kind for kind, _, sql in rows if _SPATIAL.search(str(sql))}
        if calling != {"table"}:
            return bool(calling)
        described = self.db.execute(f"PRAGMA table_xinfo({identifier(self.entry.name)})")
        kinds = {row[0]: row[6] for row in described}
        indexed = {
            kinds.get(column, _VIRTUAL)  # an expression is no column
            for kind, name, _ in rows
            if kind == "index"
            for _, column, _ in self.db.execute(f"PRAGMA index_info({identifier(name)})")
        }
        return _STORED in kinds.values() or _VIRTUAL in indexed

    def check_fields(self, transformer: Transformer, reporter: Reporter) -> None:
        """By the first rows, then by the first that fill the columns which those leave empty."""
        kinds = {
            name: any(word in kind for word in _NUMERIC)
            for name, kind in self.types.items()
            if name != self.key and fold(name) != fold(self.entry.column)
        }
        names, where = (
            feature_batches.check_names(kinds, self._styles(), transformer, reporter),
            "1",
        )
        while len(names) > 1:
            numbers = ", ".join(f"CAST({identifier(name)} AS REAL)" for name in names)
            rows = self.db.execute(
                f"SELECT {self._column}, {numbers} FROM {self._table}"
                f" WHERE typeof({self._column}) = 'blob' AND ({where})"
                f" ORDER BY {self._key} LIMIT {feature_batches.SAMPLE_ROWS}"
            ).fetchall()
            values = np.array([row[1:] for row in rows], dtype=float).T
            try:
                blobs = Blobs([row[0] for row in rows])
            except DamagedGeometry:
                return  # `rewrite` names the feature
            names = feature_batches.check_fields(
                dict(zip(names, values)), blobs, transformer, reporter
            )
            where = " OR ".join(f"CAST({identifier(name)} AS REAL) > 0" for name in names)

    def _styles(self) -> list[bytes]:
        if not {"styleqml", "f_table_name"} <= set(map(fold, columns(self.db, "layer_styles"))):
            return []
        query = "SELECT CAST(styleQML AS BLOB) FROM layer_styles WHERE f_table_name = ?"
        rows = self.db.execute(f"{query} COLLATE NOCASE", (self.entry.name,)).fetchall()
        return [style for (style,) in rows if style]

    def rewrite(
        self, converter: Converter, reporter: Reporter, skip: bool = False, into: str = ""
    ) -> Tally:
        """Convert it where it lies, or `into` an empty table like it in the main database.

        No trigger may be in the way.
        """
        db, key, name = self.db, self._key, into or self.entry.name
        srs_id = catalog.register(db, converter.transformer)
        packers = [Packer(db, index) for index in spatial_indexes(db, name)]
        # By ids, since counting the rows would read the whole table.
        low, high = (
            db.execute(f"SELECT {end}({key}) FROM {self._table}").fetchone()[0]
            for end in ("min", "max")
        )
        converted: dict[int, Any] = {}
        db.create_function("converted", 1, converted.get)
        extent, lost = Extent(), array("q")
        source, straightened = converter.transformer.source, False
        bends = source.geographic != converter.transformer.target.geographic
        for ids, stored in self.batches():
            first, last = ids.item(0), ids.item(-1)
            reporter.progress((first - low) / max(high - low, 1))
            blobs = stored.straightened(source.geographic) if bends else stored
            straightened |= blobs is not stored
            outcome = feature_batches.move(blobs, converter, ids.item, skip)
            blobs.include_arcs(outcome.spans, outcome.east, outcome.north)
            blobs.write_headers(srs_id, outcome.spans)
            extent.widen(outcome.spans)
            for packer in packers:
                packer.add(ids, outcome.spans[:4])
            converted.clear()
            converted.update(zip(ids.tolist(), blobs.values()))
            for fid in ids[np.diff(blobs.offsets) == 0].tolist():
                del converted[fid]
            if db.execute(self._statement(into), (first, last)).rowcount != ids.size:
                raise damaged()
            lost.extend(ids[outcome.lost].tolist())
        tally = converter.finish(converter.tally.read - len(lost) * skip)
        for packer in packers:
            packer.finish()
        self._give_up(name, lost, srs_id, skip)
        if straightened:
            reporter.warn(tr(STRAIGHTENED))
            if self.entry.geometry_type == "CIRCULARSTRING":
                catalog.retype_arcs(db, name, self.entry.column)
        catalog.relabel(db, name, srs_id, extent.spans)
        catalog.recount(db, name, tally.written)
        return tally

    def _statement(self, into: str) -> str:
        """Stores `converted(id)` for a range of ids. One statement is far quicker than many."""
        new = f"converted({self._key})"
        statement = f"UPDATE {self._table} SET {self._column} = {new}"
        if into:
            names = list(map(identifier, self.types))
            values = (new if fold(name) == fold(self._column) else name for name in names)
            statement = (
                f"INSERT INTO main.{identifier(into)} ({', '.join(names)})"
                f" SELECT {', '.join(values)} FROM {self._table}"
            )
        return f"{statement} WHERE {self._key} BETWEEN ? AND ?"

    def _give_up(self, name: str, ids: Iterable[int], srs_id: int, skip: bool) -> None:
        """Delete these features, or else their geometries."""
        table, where, nothing = f"main.{identifier(name)}", f"WHERE {self._key} = ?", None
        if skip:
            self.db.executemany(f"DELETE FROM {table} {where}", zip(ids))
            return
        if self._required:
            query = "SELECT z = 1, m = 1 FROM main.gpkg_geometry_columns WHERE table_name = ?"
            z, m = self.db.execute(f"{query} COLLATE NOCASE", (name,)).fetchone()
            nothing = empty(srs_id, self.entry.geometry_type, bool(z), bool(m))
        clear = f"UPDATE {table} SET {self._column} = ? {where}"
        self.db.executemany(clear, ((nothing, fid) for fid in ids))
