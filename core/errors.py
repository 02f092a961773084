"""The one family of exceptions. Each message is written for the user."""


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


def cause_of(error: object) -> str:
    """The words of an error, without the number and the path that an OSError adds."""
    return str(getattr(error, "strerror", None) or error)
