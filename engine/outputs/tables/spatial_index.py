"""Index a new GeoPackage in bulk, where GDAL is older than 3.8 and cannot.

Old GDAL inserts the boxes one by one as the file closes, which is two thirds of the
time of writing points. This only ever opens our own staged file, after GDAL has closed it.
"""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats, Ints
from ....core.formats.geopackage.rtree import Packer
from ....core.storage.sqlite import identifier
from ...host import compat

# Below this there is nothing to gain.
WORTH_FROM = 5000
_FETCH = 10_000
# A geometry's header and envelope; a point has its WKB where the envelope would be.
_HEAD = 40


def is_needed() -> bool:
    return not compat.gdal_indexes_in_bulk()


class Recipe(NamedTuple):
    """The empty index, with its triggers and registration, exactly as GDAL makes them."""

    table: str
    column: str
    statements: list[str]
    extension: tuple[str, ...]

    @classmethod
    def read(cls, path: Path) -> Recipe | None:
        """From a file with one empty, indexed table. None if this SQLite cannot do it."""
        try:
            with closing(sqlite3.connect(path)) as db:
                found = "SELECT * FROM gpkg_extensions WHERE extension_name = 'gpkg_rtree_index'"
                (extension,) = db.execute(found).fetchall()
                index = f"rtree_{extension[0]}_{extension[1]}"
                ours = "name = ?1 OR (type = 'trigger' AND instr(name, ?1) = 1)"
                rows = db.execute(
                    f"SELECT sql FROM sqlite_master WHERE name = 'gpkg_extensions' OR {ours} "
                    "ORDER BY type",
                    (index,),
                ).fetchall()
                # A trial: some builds have no R-tree module, or protect its tables.
                db.execute(f"SELECT * FROM {identifier(index)}")
                db.execute(f"DELETE FROM {identifier(index + '_rowid')}")
        except (sqlite3.Error, ValueError):
            return None
        statements = [
            sql.replace("TABLE gpkg_ext", "TABLE IF NOT EXISTS gpkg_ext") for (sql,) in rows
        ]
        return cls(extension[0], extension[1], statements, extension)

    def build(self, path: Path, key: str) -> None:
        """Index the same table, now filled, in `path`. Raises `sqlite3.Error`."""
        with closing(sqlite3.connect(path)) as db, db:
            db.execute("PRAGMA synchronous = OFF")  # the staged file is synced as a whole
            db.execute("BEGIN")
            for statement in self.statements:
                db.execute(statement)
            db.execute("INSERT INTO gpkg_extensions VALUES (?, ?, ?, ?, ?)", self.extension)
            packer = Packer(db, f"rtree_{self.table}_{self.column}")
            key, column = identifier(key), identifier(self.column)
            rows = db.execute(
                f"SELECT {key}, substr({column}, 1, {_HEAD}) FROM {identifier(self.table)} "
                f"WHERE {column} IS NOT NULL"
            )
            while part := rows.fetchmany(_FETCH):
                packer.add(*_boxes(part))
            packer.finish()


def _boxes(rows: list[tuple[int, bytes]]) -> tuple[Ints, Floats]:
    """Ids and spans, from headers as GDAL writes them; NaN for an empty geometry."""
    ids, blobs = zip(*rows)
    heads = np.array(blobs, dtype=f"S{_HEAD}").view(np.uint8).reshape(-1, _HEAD)
    flags = heads[:, 3]
    envelopes = heads[:, 8:40].copy().view("<f8")
    points = heads[:, 13:29].copy().view("<f8")[:, [0, 0, 1, 1]]
    spans = np.where(flags & 0b1110 != 0, envelopes.T, points.T)
    return np.array(ids, np.int64), np.where(flags & 0b10000 == 0, spans, np.nan)
