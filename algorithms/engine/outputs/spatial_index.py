"""Pack a new GeoPackage's R-tree in bulk, where GDAL is older than 3.8 and cannot.

Old GDAL inserts the boxes one by one as the file closes, which is two thirds of the
time of writing points. This writes the R-tree's nodes directly, packed by
sort-tile-recursive (Leutenegger et al. 1997), in the layout that SQLite documents.
It only ever opens our own staged file, after GDAL has closed it.
"""

from __future__ import annotations

import math
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal

# Below this there is nothing to gain.
WORTH_FROM = 5000
# Boxes packed together. It bounds the memory; more would make queries a little faster.
_RUN, _FETCH = 200_000, 10_000
_CELL = np.dtype([("id", ">i8"), ("box", ">f4", 4)])  # min x, max x, min y, max y
# A geometry's header and envelope; a point has its WKB where the envelope would be.
_HEAD = 40


def is_needed() -> bool:
    return int(gdal.VersionInfo()) < 3_08_00_00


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
                db.execute(f"SELECT * FROM {_name(index)}")
                db.execute(f"DELETE FROM {_name(index + '_rowid')}")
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
            tree, column = _Tree(db, f"rtree_{self.table}_{self.column}"), _name(self.column)
            rows = db.execute(
                f"SELECT {_name(key)}, substr({column}, 1, {_HEAD}) FROM {_name(self.table)} "
                f"WHERE {column} IS NOT NULL"
            )
            while run := [
                _cells(part) for _ in range(_RUN // _FETCH) if (part := rows.fetchmany(_FETCH))
            ]:
                tree.add(np.concatenate(run))
            tree.finish()


class _Tree:
    def __init__(self, db: sqlite3.Connection, name: str) -> None:
        self._db = db
        self._nodes, self._rows, self._parents = (
            _name(f"{name}_{t}") for t in ("node", "rowid", "parent")
        )
        (self._size,) = db.execute(f"SELECT length(data) FROM {self._nodes}").fetchone()
        self._fan = (self._size - 4) // _CELL.itemsize
        self._next = 2  # node 1 is the root
        self._leaves: list[Any] = []

    def add(self, cells: Any) -> None:
        if cells.size:
            self._leaves.append(self._pack(cells, self._rows))

    def finish(self) -> None:
        if not self._leaves:
            return
        cells, depth = np.concatenate(self._leaves), 1
        while cells.size > self._fan:
            cells, depth = self._pack(cells, self._parents), depth + 1
        self._db.execute(
            f"UPDATE {self._nodes} SET data = ? WHERE nodeno = 1", (self._blob(cells, depth),)
        )
        self._link(self._parents, cells["id"], np.ones(cells.size, dtype=int))

    def _pack(self, cells: Any, links: str) -> Any:
        """Write `cells` into nodes; returns the cells that stand for those nodes."""
        box, fan = cells["box"].astype(np.float64), self._fan
        strip = math.ceil(math.sqrt(cells.size / fan)) * fan
        rank = np.argsort(np.argsort(box[:, 0] + box[:, 1]))
        order = np.lexsort((box[:, 2] + box[:, 3], rank // strip))
        cells, box, starts = cells[order], box[order], np.arange(0, cells.size, fan)
        nodes = np.empty(starts.size, _CELL)
        nodes["id"] = self._next + np.arange(starts.size)
        nodes["box"][:, ::2] = np.minimum.reduceat(box[:, ::2], starts)
        nodes["box"][:, 1::2] = np.maximum.reduceat(box[:, 1::2], starts)
        blobs = (self._blob(cells[start : start + fan]) for start in starts)
        self._db.executemany(
            f"INSERT INTO {self._nodes} VALUES (?, ?)", zip(nodes["id"].tolist(), blobs)
        )
        self._link(links, cells["id"], self._next + np.arange(cells.size) // fan)
        self._next += starts.size
        return nodes

    def _link(self, table: str, ids: Any, nodes: Any) -> None:
        pairs = np.column_stack([ids, nodes])[np.argsort(ids)]
        # Many rows a statement, within old SQLite's limit of 999 values.
        for start in range(0, len(pairs), 480):
            part = pairs[start : start + 480]
            values = ",".join(["(?,?)"] * len(part))
            self._db.execute(f"INSERT INTO {table} VALUES {values}", part.ravel().tolist())

    def _blob(self, cells: Any, depth: int = 0) -> bytes:
        head = depth.to_bytes(2, "big") + int(cells.size).to_bytes(2, "big")
        return (head + cells.astype(_CELL).tobytes()).ljust(self._size, b"\0")


def _cells(rows: list[tuple[int, bytes]]) -> Any:
    """Ids and boxes, rounded outwards to 32 bits, of the geometries that are not empty."""
    ids, blobs = zip(*rows)
    heads = np.array(blobs, dtype=f"S{_HEAD}").view(np.uint8).reshape(-1, _HEAD)
    flags = heads[:, 3]
    envelopes = heads[:, 8:40].copy().view("<f8")
    points = heads[:, 13:29].copy().view("<f8")[:, [0, 0, 1, 1]]
    box = np.where((flags & 0b1110 != 0)[:, None], envelopes, points)
    cells = np.empty(len(ids), _CELL)
    with np.errstate(all="ignore"):
        rounded = box.astype(np.float32)
        outwards = np.array([-np.inf, np.inf] * 2, dtype=np.float32)
        inside = np.where(outwards < 0, rounded > box, rounded < box)
        cells["id"], cells["box"] = ids, np.where(inside, np.nextafter(rounded, outwards), rounded)
    return cells[(flags & 0b10000 == 0) & ~np.isnan(box).any(axis=1)]


def _name(identifier: str) -> str:
    return '"' + identifier.replace('"', '""') + '"'
