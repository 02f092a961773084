"""Reach files on Windows whose paths are over its limit of 260 characters."""

from __future__ import annotations

import os
from pathlib import Path

_IS_LIMITED = os.name == "nt"
# Folders end at 248 characters, and a file needs room for an ending such as ".aux.xml".
_LONGEST_PLAIN = 240
_PREFIX, _NETWORK_PREFIX = "\\\\?\\", "\\\\?\\UNC\\"


def reachable(path: str | Path, room: int = 0) -> Path:
    """`path`, with the prefix that lifts the limit if it is too long with `room` characters more.

    Shorter paths stay as they are, since not every library that gets one knows the prefix.
    """
    if _IS_LIMITED and len(absolute := os.path.abspath(path)) + room > _LONGEST_PLAIN:
        return Path(with_prefix(absolute))
    return path if isinstance(path, Path) else Path(path)


def reachable_tree(folder: str | Path) -> Path:
    """`folder` in a form in which everything below it can be reached, however deep it lies."""
    return reachable(folder, room=_LONGEST_PLAIN)


def with_prefix(absolute: str) -> str:
    """An absolute Windows path, on a drive or on the network, in the form that has no limit."""
    if absolute.startswith(_PREFIX):
        return absolute
    return _NETWORK_PREFIX + absolute[2:] if absolute.startswith("\\\\") else _PREFIX + absolute


def without_prefix(path: object) -> str:
    """A path as the user knows it, for a message or a comparison."""
    text = str(path)
    if text.startswith(_NETWORK_PREFIX):
        return "\\\\" + text.removeprefix(_NETWORK_PREFIX)
    return text.removeprefix(_PREFIX)
