"""Open a GeoPackage that must not be touched, and a staged one that must be quick."""

from __future__ import annotations

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from ...reporting.messages import tr
from ...storage.files import cannot_read, cannot_write
from ...storage.sqlite import columns

SOURCE = "source"
_LOGS = ("-wal", "-journal")
_LARGE = 8 << 20  # bytes; large pages are quicker, but would swell a small file
_PATIENCE = 3.0  # seconds to wait for another program's lock


def logs(path: Path) -> list[Path]:
    """The files beside it that may hold changes which it does not."""
    return [log for ending in _LOGS if (log := Path(f"{path}{ending}")).is_file()]


def connect(path: Path | None = None, page_size: int = 4096) -> sqlite3.Connection:
    """To a staged file, which is synced as a whole and thrown away on failure; or to memory."""
    db = sqlite3.connect(_uri(path) if path else ":memory:", timeout=_PATIENCE, uri=True)
    try:
        db.isolation_level = None
        db.execute(f"PRAGMA page_size = {page_size}")
        for setting in ("main.synchronous", "main.journal_mode", "foreign_keys"):
            db.execute(f"PRAGMA {setting} = OFF")
        db.execute("PRAGMA ignore_check_constraints = ON")  # they may call spatial functions
    except sqlite3.Error:
        db.close()
        raise
    return db


@contextmanager
def reading(path: Path, main: Path | None = None) -> Iterator[sqlite3.Connection]:
    """A connection to `main`, in a transaction, with `path` attached as `SOURCE`.

    Only SQLite may open a file that QGIS has open too: closing it any other way would
    release the locks of the whole process.
    """
    path = Path(os.path.realpath(path))
    with ExitStack() as stack:
        folder = stack.enter_context(ExitStack())  # to be removed last
        before = _state(path)
        db = stack.enter_context(closing(connect(main, 32768 if before[0] > _LARGE else 4096)))
        # Without a log, even a reader's lock would leave one behind.
        unlocked = not logs(path)
        try:
            _attach(db, _uri(path) + ("?immutable=1" if unlocked else "?mode=ro&readonly_shm=1"))
        except sqlite3.OperationalError as error:
            if unlocked or "locked" in str(error):
                raise cannot_read(path, error) from error
            # A log that nobody has open must be recovered, so that is done on a copy.
            copy = Path(folder.enter_context(tempfile.TemporaryDirectory()), path.name)
            for file in (path, *logs(path)):
                shutil.copyfile(file, copy.with_name(file.name))
            _attach(db, _uri(copy))
        if not columns(db, "gpkg_contents", SOURCE):
            raise cannot_read(path, tr("it is no GeoPackage."))
        yield db
        if unlocked and _state(path) != before:
            raise cannot_read(path, tr("it changed while it was read. Run again."))


@contextmanager
def explained(source: Path, destination: Path) -> Iterator[None]:
    """Turn the errors of SQLite and the system into ours."""
    try:
        yield
    except (sqlite3.Error, sqlite3.Warning, OSError, UnicodeError) as error:
        of_writing = ("disk is full", "disk I/O", "No space", "unable to open")
        if source.is_file() and any(words in str(error) for words in of_writing):
            raise cannot_write(destination, error) from error
        raise cannot_read(source, error) from error


def damaged() -> sqlite3.DatabaseError:
    """For damage that SQLite passes over; `explained` adds the file's name."""
    return sqlite3.DatabaseError(tr("it is damaged or cut short."))


def _attach(db: sqlite3.Connection, uri: str) -> None:
    db.execute(f"ATTACH ? AS {SOURCE}", (uri,))
    try:
        db.execute("BEGIN")
        db.execute(f"SELECT count(*) FROM {SOURCE}.sqlite_master").fetchall()
    except sqlite3.Error:
        db.execute("END")
        db.execute(f"DETACH {SOURCE}")
        raise


def _uri(path: Path) -> str:
    # Without an authority, which SQLite would refuse: a network path keeps its two slashes.
    text = path.absolute().as_posix()
    return "file://" + quote(os.fsencode(text if text.startswith("/") else f"/{text}"), "/:")


def _state(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
