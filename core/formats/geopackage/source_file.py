"""Read a GeoPackage without changing it, or the files that SQLite keeps beside it."""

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
from ...storage import sqlite
from ...storage.files import cannot_read, real_path
from ...storage.long_paths import reachable

SOURCE = "source"  # the schema that the file is attached as
# Large pages are quicker to write, but would swell a small file. Both are in bytes.
_LARGE_FILE, LARGE_PAGE = 8 << 20, 32768


def journals(path: Path) -> list[Path]:
    """The files beside a database that may hold changes which it does not hold yet."""
    return [file for end in ("-wal", "-journal") if (file := Path(f"{path}{end}")).is_file()]


@contextmanager
def reading(
    path: Path, output: Path | None = None, registry: str = "gpkg_contents"
) -> Iterator[sqlite3.Connection]:
    """Connect to a new, staged `output`, or to memory, with `path` attached, in a transaction.

    The file must have the table `registry`.
    Only SQLite may open a file that QGIS has open too: closing it any other way would
    release the locks of the whole process.
    """
    path = reachable(real_path(path))
    with ExitStack() as stack:
        folder = stack.enter_context(ExitStack())  # to be removed last
        before = _size_and_time(path)
        db = stack.enter_context(closing(sqlite.connect(output, staged=True)))
        if path.stat().st_size > _LARGE_FILE:
            db.execute(f"PRAGMA page_size = {LARGE_PAGE}")
            # SQLite's default, in KiB. Left alone, the cache would grow with the pages, by 16 MB.
            db.execute("PRAGMA cache_size = -2000")
        # Without a journal, even a reader's lock would leave one behind.
        unlocked = not journals(path)
        try:
            _attach(db, _uri(path) + ("?immutable=1" if unlocked else "?mode=ro&readonly_shm=1"))
        except sqlite3.OperationalError as error:
            if unlocked or "locked" in str(error):
                raise cannot_read(path, error) from error
            # A journal that nobody has open must be recovered, so that is done on a copy.
            copy = Path(folder.enter_context(tempfile.TemporaryDirectory()), path.name)
            for file in (path, *journals(path)):
                shutil.copyfile(file, copy.with_name(file.name))
            _attach(db, _uri(copy))
        if not sqlite.columns(db, registry, SOURCE):
            if registry == "gpkg_contents":
                raise cannot_read(path, tr("it is not a GeoPackage."))
            raise cannot_read(path, tr("it is not a vector layer."))
        yield db
        if unlocked and _size_and_time(path) != before:
            raise cannot_read(path, tr("it changed while it was read. Run again."))


def damaged() -> sqlite3.DatabaseError:
    """The error for damage that SQLite passes over. `sqlite.explained` adds the file's name."""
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
    """A file URI. Even its slashes are escaped, or SQLite would take a network path for a host."""
    return "file:" + quote(os.fsencode(path.absolute()), safe="")


def _size_and_time(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
