"""Create a GeoPackage's spatial index, an R-tree, and fill it in bulk.

Inserting boxes one by one takes longer than all the rest of a conversion. This writes the
nodes directly, packed by sort-tile-recursive (Leutenegger et al. 1997), in the layout that
SQLite documents. It is only ever given a staged file.
"""

from __future__ import annotations

import math
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...storage import sqlite
from ...storage.sqlite import identifier
from . import blobs, catalog

_PACKED_AT_ONCE = 200_000  # boxes; this bounds the memory, and more would speed queries a little
_READ_AT_ONCE = 10_000  # rows
_LINKS_AT_ONCE = 480  # rows in one statement, within old SQLite's limit of 999 values
_MOST_CELLS = 51  # in a node; SQLite's own limit
_CELL = np.dtype([("id", ">i8"), ("box", ">f4", 4)])  # min x, max x, min y, max y
_OUTWARDS = np.array([[-np.inf], [np.inf]] * 2, dtype=np.float32)
_GEOPACKAGE_1_4 = 10400  # as a file's user_version
_OWN_COLUMNS = (  # of `sqlite.RTREE_TABLES`
    "nodeno INTEGER PRIMARY KEY, data",
    "nodeno INTEGER PRIMARY KEY, parentnode",
    "rowid INTEGER PRIMARY KEY, nodeno",
)


class RTreePacker:
    """Replaces the boxes in the R-tree `name`: `add` all the new ones, then `finish`."""

    def __init__(self, db: sqlite3.Connection, name: str) -> None:
        self._db, self._name = db, identifier(name)
        self._nodes, self._parents, self._rows = (
            identifier(name + ending) for ending in sqlite.RTREE_TABLES
        )
        self._next_node = 2  # node 1 is the root
        self._waiting: list[tuple[Ints, Any]] = []
        self._leaves: list[tuple[Ints, Any]] = []
        for ending, columns in zip(sqlite.RTREE_TABLES, _OWN_COLUMNS):
            if not sqlite.has_table(db, name + ending):  # it was dropped by mistake
                db.execute(f"CREATE TABLE {identifier(name + ending)} ({columns})")
        self._is_protected = _is_protected(db, name)
        if self._is_protected:
            db.execute(f"DELETE FROM main.{self._name}")
            return
        root = db.execute(f"SELECT length(data) FROM main.{self._nodes} WHERE nodeno = 1")
        self._node_bytes = next(root, (0,))[0] or 4 + _MOST_CELLS * _CELL.itemsize
        self._node_cells = min((self._node_bytes - 4) // _CELL.itemsize, _MOST_CELLS)
        if self._node_cells < 2:
            raise sqlite3.DatabaseError("undersize RTree blobs")
        for table in (self._nodes, self._parents, self._rows):
            db.execute(f"DELETE FROM main.{table}")

    def add(self, ids: Ints, spans: Floats) -> None:
        """Add boxes for ascending ids. `spans` has the rows min x, max x, min y, max y, or NaN."""
        if not (known := ~np.isnan(spans).any(axis=0)).all():
            ids, spans = ids[known], spans[:, known]
        boxes = _rounded_outwards(spans)
        if self._is_protected:  # then only the slow way is left
            rows = zip(ids.tolist(), *boxes.tolist())
            self._db.executemany(f"INSERT INTO main.{self._name} VALUES (?, ?, ?, ?, ?)", rows)
        elif ids.size:
            self._waiting.append((ids, boxes))
            if sum(ids.size for ids, _ in self._waiting) >= _PACKED_AT_ONCE:
                self._pack_waiting()

    def finish(self) -> None:
        """Write the last leaves, and the levels above them up to the root."""
        if self._is_protected:
            return
        (ids, boxes), depth = _joined(self._waiting), 0
        # A root with a single child would pass every check, but SQLite could not delete from it.
        if self._leaves or ids.size > self._node_cells:
            self._pack_waiting()
            (ids, boxes), depth = _joined(self._leaves), 1
        while ids.size > self._node_cells:
            (ids, boxes), depth = self._pack(ids, boxes, self._parents), depth + 1
        self._write_nodes(1, ids, boxes, depth)
        self._link(self._parents if depth else self._rows, ids, np.ones_like(ids))

    def _pack_waiting(self) -> None:
        if self._waiting:
            (ids, boxes), self._waiting = _joined(self._waiting), []
            self._leaves.append(self._pack(ids, boxes, self._rows))

    def _pack(self, ids: Ints, boxes: Any, link_table: str) -> tuple[Ints, Any]:
        """Write the boxes into nodes, and return the ids and boxes of those nodes."""
        cells, first = self._node_cells, self._next_node
        strip_size = math.ceil(math.sqrt(ids.size / cells)) * cells
        order, y = np.argsort(boxes[0] + boxes[1]), boxes[2] + boxes[3]
        for start in range(0, ids.size, strip_size):
            strip = order[start : start + strip_size]
            strip[:] = strip[np.argsort(y[strip])]
        boxes, starts = boxes.take(order, axis=1), np.arange(0, ids.size, cells)
        self._write_nodes(first, ids[order], boxes, 0)
        nodes = np.empty_like(ids)
        nodes[order] = first + np.arange(ids.size) // cells
        self._link(link_table, ids, nodes)
        self._next_node += starts.size
        around = np.empty((4, starts.size), dtype=np.float32)
        around[::2] = np.minimum.reduceat(boxes[::2], starts, axis=1)
        around[1::2] = np.maximum.reduceat(boxes[1::2], starts, axis=1)
        return np.arange(first, self._next_node), around

    def _write_nodes(self, first: int, ids: Ints, boxes: Any, depth: int) -> None:
        """Store the boxes, in order, in nodes numbered from `first`. Only the root has a depth."""
        count = max(math.ceil(ids.size / self._node_cells), 1)
        cells = np.zeros(count * self._node_cells, _CELL)
        cells["id"][: ids.size], cells["box"][: ids.size] = ids, boxes.T
        heads = np.full((count, 2), (depth, self._node_cells), ">u2")
        heads[-1, 1] -= cells.size - ids.size
        bodies = cells.view(np.uint8).reshape(count, -1)
        nodes = np.zeros((count, self._node_bytes), np.uint8)
        nodes[:, :4], nodes[:, 4 : 4 + bodies.shape[1]] = heads.view(np.uint8), bodies
        rows = enumerate(map(bytes, nodes), first)
        self._db.executemany(f"INSERT INTO main.{self._nodes} VALUES (?, ?)", rows)

    def _link(self, table: str, ids: Ints, nodes: Ints) -> None:
        """Record which node holds each id. `executemany` would double the time of the index."""
        pairs = np.column_stack([ids, nodes])
        for start in range(0, len(pairs), _LINKS_AT_ONCE):
            some = pairs[start : start + _LINKS_AT_ONCE]
            values = ",".join(["(?,?)"] * len(some))
            self._db.execute(f"INSERT INTO main.{table} VALUES {values}", some.ravel().tolist())


def can_pack() -> bool:
    """Whether this build of SQLite has R-trees, and lets us write their nodes."""
    try:
        with closing(sqlite.connect(None)) as db:
            db.execute("CREATE VIRTUAL TABLE trial USING rtree(id, low, high)")
            return not _is_protected(db, "trial")
    except sqlite3.Error:
        return False


def create(db: sqlite3.Connection, table: str, column: str, key: str) -> str:
    """Create an empty R-tree with the triggers that the standard asks for, and return its name."""
    name = f"rtree_{table}_{column}"
    db.execute(f"CREATE VIRTUAL TABLE {identifier(name)} USING rtree(id, minx, maxx, miny, maxy)")
    catalog.require(db, "gpkg_extensions")
    db.execute(
        "INSERT INTO main.gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', ?, 'write-only')",
        (table, column, "http://www.geopackage.org/spec120/#extension_rtree"),
    )
    _create_triggers(db, name, table, column, key)
    return name


def renew_triggers(db: sqlite3.Connection, table: str) -> None:
    """Give the R-tree of a table from another file the triggers of this file's version."""
    for column in sqlite.geometry_columns(db, table):
        name = f"rtree_{table}_{column}"
        if sqlite.has_table(db, name):
            for item in sqlite.schema_items(db, "trigger", table=table):
                if item.name.startswith(f"{name}_") and sqlite.mentions(item.sql, name):
                    db.execute(f"DROP TRIGGER main.{identifier(item.name)}")
            query = "SELECT name FROM pragma_table_info(?, 'main') WHERE pk"
            ((key,),) = db.execute(query, (table,))
            _create_triggers(db, name, table, column, key)


def add_to_file(path: Path, table: str, key: str) -> None:
    """Index a table that GDAL has written without an index. Raises `sqlite3.Error`."""
    with closing(sqlite.connect(path, staged=True)) as db:
        db.execute("BEGIN")
        for column in sqlite.geometry_columns(db, table):
            packer = RTreePacker(db, create(db, table, column, key))
            rows = db.execute(
                f"SELECT {identifier(key)}, substr({identifier(column)}, 1, {blobs.HEAD_BYTES})"
                f" FROM {identifier(table)} WHERE {identifier(column)} NOT NULL"
            )
            while some := rows.fetchmany(_READ_AT_ONCE):
                ids, heads = zip(*some)
                packer.add(np.array(ids, np.int64), blobs.spans_in_heads(heads))
            packer.finish()
        db.execute("COMMIT")


def _create_triggers(db: sqlite3.Connection, name: str, table: str, column: str, key: str) -> None:
    (version,) = db.execute("PRAGMA main.user_version").fetchone()
    triggers = _triggers(identifier(name), identifier(column), identifier(key), version)
    for ending, (event, condition, action) in triggers.items():
        db.execute(
            f"CREATE TRIGGER main.{identifier(f'{name}_{ending}')} AFTER {event}"
            f" ON {identifier(table)} WHEN {condition} BEGIN {action}; END"
        )


def _triggers(tree: str, column: str, key: str, version: int) -> dict[str, tuple[str, str, str]]:
    """The event, condition and action of each trigger, by its name's ending. Takes quoted names."""
    sides = [f"ST_{side}(NEW.{column})" for side in ("MinX", "MaxX", "MinY", "MaxY")]
    put = f"INSERT OR REPLACE INTO {tree} VALUES (NEW.{key}, {', '.join(sides)})"
    remove = f"DELETE FROM {tree} WHERE id = OLD.{key}"
    has, had = (f"({r}.{column} NOT NULL AND NOT ST_IsEmpty({r}.{column}))" for r in ("NEW", "OLD"))
    reshaped = f"UPDATE OF {column}"
    same_id, new_id = f"OLD.{key} = NEW.{key}", f"OLD.{key} != NEW.{key}"
    renumbered = ("UPDATE", f"{new_id} AND {has}", f"{remove}; {put}")
    common = {
        "insert": ("INSERT", has, put),
        "delete": ("DELETE", f"OLD.{column} NOT NULL", remove),
        "update2": (reshaped, f"{same_id} AND NOT {has}", remove),
        "update4": ("UPDATE", f"{new_id} AND NOT {has}", f"{remove} OR id = NEW.{key}"),
    }
    if version < _GEOPACKAGE_1_4:
        return {**common, "update3": renumbered, "update1": (reshaped, f"{same_id} AND {has}", put)}
    move = "UPDATE {} SET minx = {}, maxx = {}, miny = {}, maxy = {}".format(tree, *sides)
    return {
        **common,
        "update5": renumbered,
        "update6": (reshaped, f"{same_id} AND {has} AND {had}", f"{move} WHERE id = NEW.{key}"),
        "update7": (reshaped, f"{same_id} AND {has} AND NOT {had}", put),
    }


def _is_protected(db: sqlite3.Connection, name: str) -> bool:
    """Whether SQLite forbids writing to the R-tree's own tables, as some builds do."""
    try:
        db.execute(f"DELETE FROM main.{identifier(name + '_rowid')} WHERE 0")
    except sqlite3.OperationalError as error:
        if "may not be modified" not in str(error):
            raise
        return True
    return False


def _rounded_outwards(spans: Floats) -> Any:
    """The smallest boxes of 32-bit numbers, as an R-tree stores them, that contain `spans`."""
    with np.errstate(all="ignore"):
        rounded = spans.astype(np.float32)
        inside = np.where(_OUTWARDS < 0, rounded > spans, rounded < spans)
        return np.where(inside, np.nextafter(rounded, _OUTWARDS), rounded)


def _joined(groups: list[tuple[Ints, Any]]) -> tuple[Ints, Any]:
    ids, boxes = zip((np.empty(0, np.int64), np.empty((4, 0), np.float32)), *groups)
    return np.concatenate(ids), np.concatenate(boxes, axis=1)
