"""Tell a killed run's workspace from a live one's, by a lock that ends with its process."""

from __future__ import annotations

import platform
import re
import shutil
import sys
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from .long_paths import reachable, reachable_tree

_NAME, _LOCK = re.compile(r"\.gktm-[0-9a-f]{12}\.partial"), "lock"


def is_workspace(name: str) -> bool:
    """Whether a folder has the name that `files.partial_path` gives."""
    return bool(_NAME.fullmatch(name))


def mark_alive(workspace: Path) -> BinaryIO:
    """Keep `clear_if_dead` from a workspace that holds no old files, until the stream is closed."""
    stream = reachable(workspace / _LOCK).open("xb", buffering=0)
    # Without the computer's name, the workspace is never cleared.
    with suppress(OSError):
        _lock(stream)
        stream.write(_computer())
    return stream


def clear_if_dead(workspace: Path) -> None:
    """Remove a workspace if its run has surely ended. Another computer's lock may not show here."""
    lock = reachable(workspace / _LOCK)
    with suppress(OSError):
        with lock.open("rb+") as stream:
            if stream.read() != _computer() or workspace.is_symlink():
                return
            _lock(stream)
        lock.unlink()  # Windows refuses this while a run has the file open
        shutil.rmtree(reachable_tree(workspace))


def _computer() -> bytes:
    return f"{platform.node()}\n".encode(errors="replace")


def _lock(stream: BinaryIO) -> None:
    """Raise OSError if another run has the lock, or the disk has no locks."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
