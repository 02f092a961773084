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
    """An output in two steps: `publish` does all that can fail, and `commit` cannot be undone."""

    def commit(self) -> None:
        raise NotImplementedError


class SqliteTransactions(Transaction):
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


def warn_of_lost(table: str, names: list[str], reporter: Reporter) -> None:
    """Warn of the constraints, indexes and triggers that a replaced table took with it."""
    if names:
        reporter.warn(
            tr(
                "These constraints, indexes or triggers went with the old table {table}: {names}.",
                table=quoted(table),
                names=listed(map(quoted, names)),
            )
        )
