"""Outputs in databases, which are committed only when all others are in place."""

from __future__ import annotations

import sqlite3
from pathlib import Path

from ....core.reporting.messages import listed, quoted, tr
from ....core.reporting.reporter import Reporter
from ....core.storage import sqlite
from ..sinks import Output


class DatabaseLayer(Output):
    """A result that may need another provider than OGR to open it."""

    database_layer: tuple[str, str] | None = None  # that provider and its text, once it is there


class Transaction(Output):
    """`publish` does all that can fail; `commit` cannot be undone."""

    def commit(self) -> None:
        raise NotImplementedError


class SqliteTransactions(Transaction):
    """One for each file, however many of its tables the run writes."""

    def __init__(self) -> None:
        self._open: dict[Path, sqlite3.Connection] = {}

    def on(self, path: Path) -> sqlite3.Connection:
        if path not in self._open:
            db = self._open[path] = sqlite.connect(path)
            db.execute("PRAGMA foreign_keys = OFF")  # or a drop would delete other tables' rows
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


def warn_of_lost(table: str, names: list[str], reporter: Reporter) -> None:
    if names:
        reporter.warn(
            tr(
                "These constraints, indexes or triggers went with the old table {table}: {names}.",
                table=quoted(table),
                names=listed(map(quoted, names)),
            )
        )
