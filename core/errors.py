"""The one family of exceptions. Each message is written for the user."""

from __future__ import annotations

import errno

# No space, no quota, or a file over the limit of the disk or the user.
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_ROOM_ON_WINDOWS = (39, 112, 223, 1295, 1816)


class GktmError(Exception):
    """Bad input or a failed run; the message names the cause and the way out."""


class Cancelled(GktmError):
    """The user stopped the run."""


class CoordinateError(GktmError):
    """A coordinate, angle or coordinate system that cannot be used."""


class ModelError(GktmError):
    """A tie-point file or triangle model that cannot be used."""


class ListError(GktmError):
    """A coordinate list that cannot be read in exactly one way."""


class WkbError(GktmError):
    """Malformed well-known binary."""


class FileError(GktmError):
    """A file that cannot be read or written."""


class DiskFull(FileError):
    """A disk that takes no more. Unlike one bad file, it stops a folder or a project."""


def is_disk_full(error: object) -> bool:
    """Whether an error, or one that led to it, is that of a disk that takes no more."""
    if not isinstance(error, BaseException):
        return False
    return (
        isinstance(error, DiskFull)
        or getattr(error, "errno", None) in _NO_ROOM
        or getattr(error, "winerror", None) in _NO_ROOM_ON_WINDOWS
        or is_disk_full(error.__cause__ or error.__context__)
    )


def cause_of(error: object) -> str:
    """The words of an error, without the number and the path that an OSError adds."""
    return str(getattr(error, "strerror", None) or error)
