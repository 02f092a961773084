"""Fill a GeoPackage's R-tree in bulk.

Inserting boxes one by one takes longer than all the rest of a conversion. This writes the
nodes directly, packed by sort-tile-recursive (Leutenegger et al. 1997), in the layout that
SQLite documents. It is only ever given a staged file.
"""

from __future__ import annotations

import math
import sqlite3
from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ...storage.sqlite import identifier

# Boxes packed together. It bounds the memory; more would make queries a little faster.
_RUN = 200_000
_CELL = np.dtype([("id", ">i8"), ("box", ">f4", 4)])  # min x, max x, min y, max y
_OUTWARDS = np.array([[-np.inf], [np.inf]] * 2, dtype=np.float32)
_ROWS = 480  # in one statement, within old SQLite's limit of 999 values


class Packer:
    """Replaces what the R-tree `name` holds."""

    def __init__(self, db: sqlite3.Connection, name: str) -> None:
        self._db, self._name = db, identifier(name)
        self._nodes, self._rows, self._parents = (
            identifier(f"{name}_{part}") for part in ("node", "rowid", "parent")
        )
        self._next, self._size, self._fan = 2, 0, 0  # node 1 is the root
        self._waiting: list[tuple[Ints, Any]] = []
        self._leaves: list[tuple[Ints, Any]] = []
        self._clear()

    def add(self, ids: Ints, spans: Floats) -> None:
        """Ascending ids, and four rows: least x, greatest x, the same of y. NaN is no box."""
        if not (known := ~np.isnan(spans).any(axis=0)).all():
            ids, spans = ids[known], spans[:, known]
        if ids.size:
            self._waiting.append((ids, _rounded_outwards(spans)))
        if sum(ids.size for ids, _ in self._waiting) >= _RUN:
            self._flush()

    def finish(self) -> None:
        ids, boxes = _joined(self._waiting)
        # A root with a single child would pass every check, but SQLite could not delete from it.
        if self._leaves or ids.size > self._fan:
            self._flush()
            if not self._fan:
                return
            ids, boxes = _joined(self._leaves)
        depth = 1 if self._leaves else 0
        while ids.size > self._fan:
            (ids, boxes), depth = self._pack(ids, boxes, self._parents), depth + 1
        if self._fan:
            self._write(1, ids, boxes, depth)
            self._link(self._parents if depth else self._rows, ids, np.ones_like(ids))

    def _clear(self) -> None:
        db = self._db
        try:
            db.execute(f"DELETE FROM main.{self._rows}")
        except sqlite3.OperationalError as error:
            if "may not be modified" not in str(error):
                raise
            # Some builds of SQLite protect these tables; then it must be the slow way.
            db.execute(f"DELETE FROM main.{self._name}")
            return
        root = db.execute(f"SELECT length(data) FROM main.{self._nodes} WHERE nodeno = 1")
        self._size = next(root, (0,))[0] or 0
        self._fan = min((self._size - 4) // _CELL.itemsize, 51)
        if self._fan < 2:
            raise sqlite3.DatabaseError("undersize RTree blobs")
        for table in (self._nodes, self._parents):
            db.execute(f"DELETE FROM main.{table}")

    def _flush(self) -> None:
        if not self._waiting:
            return
        (ids, boxes), self._waiting = _joined(self._waiting), []
        if self._fan:
            self._leaves.append(self._pack(ids, boxes, self._rows))
        else:
            rows = zip(ids.tolist(), *boxes.tolist())
            self._db.executemany(f"INSERT INTO main.{self._name} VALUES (?, ?, ?, ?, ?)", rows)

    def _pack(self, ids: Ints, boxes: Any, links: str) -> tuple[Ints, Any]:
        """Write the boxes into nodes; returns the ids and boxes of those nodes."""
        fan, first = self._fan, self._next
        strip = math.ceil(math.sqrt(ids.size / fan)) * fan
        order, y = np.argsort(boxes[0] + boxes[1]), boxes[2] + boxes[3]
        for start in range(0, ids.size, strip):
            part = order[start : start + strip]
            part[:] = part[np.argsort(y[part])]
        boxes, starts = boxes.take(order, axis=1), np.arange(0, ids.size, fan)
        self._write(first, ids[order], boxes, 0)
        nodes = np.empty_like(ids)
        nodes[order] = first + np.arange(ids.size) // fan
        self._link(links, ids, nodes)
        self._next += starts.size
        around = np.empty((4, starts.size), dtype=np.float32)
        around[::2] = np.minimum.reduceat(boxes[::2], starts, axis=1)
        around[1::2] = np.maximum.reduceat(boxes[1::2], starts, axis=1)
        return np.arange(first, self._next), around

    def _write(self, first: int, ids: Ints, boxes: Any, depth: int) -> None:
        count = max(-(-ids.size // self._fan), 1)
        cells = np.zeros(count * self._fan, _CELL)
        cells["id"][: ids.size], cells["box"][: ids.size] = ids, boxes.T
        heads = np.full((count, 2), (depth, self._fan), ">u2")
        heads[-1, 1] -= cells.size - ids.size
        nodes = np.zeros((count, self._size), np.uint8)
        nodes[:, :4] = heads.view(np.uint8)
        nodes[:, 4 : 4 + self._fan * _CELL.itemsize] = cells.view(np.uint8).reshape(count, -1)
        rows = enumerate(map(bytes, nodes), first)
        self._db.executemany(f"INSERT INTO main.{self._nodes} VALUES (?, ?)", rows)

    def _link(self, table: str, ids: Ints, nodes: Ints) -> None:
        pairs = np.column_stack([ids, nodes])
        for start in range(0, len(pairs), _ROWS):
            part = pairs[start : start + _ROWS]
            values = ",".join(["(?,?)"] * len(part))
            self._db.execute(f"INSERT INTO main.{table} VALUES {values}", part.ravel().tolist())


def create(db: sqlite3.Connection, table: str, column: str) -> None:
    """An empty R-tree, registered as the standard asks."""
    name = identifier(f"rtree_{table}_{column}")
    db.execute(f"CREATE VIRTUAL TABLE {name} USING rtree(id, minx, maxx, miny, maxy)")
    definition = "http://www.geopackage.org/spec120/#extension_rtree"
    db.execute(
        "INSERT INTO main.gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', ?, 'write-only')",
        (table, column, definition),
    )


def try_out(db: sqlite3.Connection) -> None:
    """Raises if this build of SQLite has no R-trees."""
    db.execute("CREATE VIRTUAL TABLE main.[gktm trial] USING rtree(id, low, high)")


def triggers(table: str, column: str, key: str, version: int) -> list[str]:
    """What keeps the R-tree in step with edits, for this `user_version` of the standard."""
    name = f"rtree_{table}_{column}"
    tree, column, key = map(identifier, (name, column, key))
    sides = [f"ST_{side}(NEW.{column})" for side in ("MinX", "MaxX", "MinY", "MaxY")]
    put = f"INSERT OR REPLACE INTO {tree} VALUES (NEW.{key}, {', '.join(sides)})"
    remove = f"DELETE FROM {tree} WHERE id = OLD.{key}"
    has, had = (f"({r}.{column} NOT NULL AND NOT ST_IsEmpty({r}.{column}))" for r in ("NEW", "OLD"))
    reshaped, same, other = (
        f"UPDATE OF {column}",
        f"OLD.{key} = NEW.{key}",
        f"OLD.{key} != NEW.{key}",
    )
    rules = {
        "insert": ("INSERT", has, put),
        "delete": ("DELETE", f"OLD.{column} NOT NULL", remove),
        "update2": (reshaped, f"{same} AND NOT {has}", remove),
        "update4": ("UPDATE", f"{other} AND NOT {has}", f"{remove} OR id = NEW.{key}"),
        "update3" if version < 10400 else "update5": (
            "UPDATE",
            f"{other} AND {has}",
            f"{remove}; {put}",
        ),
    }
    if version < 10400:
        rules["update1"] = (reshaped, f"{same} AND {has}", put)
    else:
        change = "UPDATE {} SET minx = {}, maxx = {}, miny = {}, maxy = {}".format(tree, *sides)
        rules["update6"] = (
            reshaped,
            f"{same} AND {has} AND {had}",
            f"{change} WHERE id = NEW.{key}",
        )
        rules["update7"] = (reshaped, f"{same} AND {has} AND NOT {had}", put)
    return [
        f"CREATE TRIGGER {identifier(f'{name}_{rule}')} AFTER {event} ON {identifier(table)} "
        f"WHEN {condition} BEGIN {action}; END"
        for rule, (event, condition, action) in rules.items()
    ]


def _rounded_outwards(spans: Floats) -> Any:
    with np.errstate(all="ignore"):
        rounded = spans.astype(np.float32)
        # A step of one in the bits is a step to the next number, away from zero.
        inside = np.where(_OUTWARDS < 0, rounded > spans, rounded < spans)
        away = np.signbit(rounded) == (_OUTWARDS < 0)
        rounded.view(np.int32)[:] += inside * (2 * away.astype(np.int8) - 1)
    return rounded


def _joined(parts: list[tuple[Ints, Any]]) -> tuple[Ints, Any]:
    ids, boxes = zip((np.empty(0, np.int64), np.empty((4, 0), np.float32)), *parts)
    return np.concatenate(ids), np.concatenate(boxes, axis=1)
