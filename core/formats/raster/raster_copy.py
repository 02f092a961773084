"""Read and copy a raster's files, with progress and with our own errors."""

from __future__ import annotations

import struct
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import BinaryIO

from ...errors import FileError
from ...reporting.messages import tr
from ...reporting.reporter import Reporter
from ...storage.files import cannot_read, write_errors


def copy_files(files: Iterable[Path], source: Path, destination: Path, reporter: Reporter) -> None:
    """Copy `files` of the raster `source`, under the names that they need beside `destination`."""
    for file in files:
        if file.name.lower().startswith(source.name.lower() + ".") or file == source:
            name = destination.name + file.name[len(source.name) :]
        else:
            name = destination.stem + file.name[len(source.stem) :]
        copy(file, destination.with_name(name), reporter)


def copy(
    source: Path, destination: Path, reporter: Reporter, start: int = 0, new_head: bytes = b""
) -> None:
    """Copy a file, with `new_head` in place of its bytes before `start`."""
    blocks = _blocks(source, start)
    with write_errors(destination), closing(blocks), destination.open("wb") as stream:
        stream.write(new_head)
        for block, share in blocks:
            stream.write(block)
            reporter.progress(share)


@contextmanager
def reading(path: Path) -> Iterator[BinaryIO]:
    """Open a raster's file. Any failure to read or parse it in the block is a `FileError`."""
    try:
        with path.open("rb") as stream:
            yield stream
    except OSError as error:
        raise cannot_read(path, error) from error
    except (ValueError, KeyError, OverflowError, TypeError, struct.error) as error:
        raise no_raster(path) from error


def no_raster(path: object) -> FileError:
    return cannot_read(path, tr("it is missing, damaged or not a raster file."))


def _blocks(path: Path, start: int) -> Generator[tuple[bytes, float], None, None]:
    """The file's bytes from `start` on, each block with the share that has been read."""
    with reading(path) as stream:
        size = path.stat().st_size
        stream.seek(start)
        while block := stream.read(8 << 20):
            yield block, stream.tell() / max(size, 1)
