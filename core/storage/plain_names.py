"""Lend a dataset names that GDAL and QGIS can open, while it is converted.

They take no path that is not UTF-8, such as one in Windows-1250 from an old archive, or that
holds "|". Where letter case counts, they also miss a sidecar that is spelt otherwise.
"""

from __future__ import annotations

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..reporting.reporter import Reporter
from .sidecars import renamed
from .workspace import shown_as

# Python holds each byte that is no UTF-8 as a lone surrogate.
_ODD = re.compile("[\ud800-\udfff|]")
_IN_LOWER_CASE = re.compile(r"\.(aux\.xml|xsd|gfs)$", re.IGNORECASE)  # GDAL tries no other


@contextmanager
def plainly_named(
    files: Sequence[Path], destination: Path, reporter: Reporter
) -> Iterator[tuple[Path, Path, Reporter]]:
    """Give the paths to read and to write a dataset by, and a reporter that hides their folders.

    `files` are the dataset's, the main one first. What is written then moves to `destination`.
    """
    source = files[0]
    is_plain = not _ODD.search(f"{source.absolute()}{destination}")
    if is_plain and all(os.path.lexists(_as_sought(file, source, source)) for file in files):
        yield source, destination, reporter
        return
    # On the output's disk if possible, since the result may be large.
    place = None if _ODD.search(str(destination.parent)) else destination.parent
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gktm", dir=place)))
        old, new = scratch / "old" / _plain(source.name), scratch / "new" / _plain(destination.name)
        for stand_in, real in ((old, source), (new, destination)):
            stand_in.parent.mkdir()
            reporter = stack.enter_context(shown_as(stand_in.parent, real.parent, reporter))
        # GDAL knows more sidecars than the formats declare, and a namesake may own a .prj.
        others = (name for name in os.listdir(source.parent) if name.startswith(f"{source.stem}."))
        for file in (*files, *map(source.with_name, others)):
            _link(file, _as_sought(file, source, old))
        yield old, new, reporter
        for file in list(new.parent.iterdir()):
            is_named_alike = file.name.startswith(new.stem)
            target = renamed(file, new, destination) if is_named_alike else destination.parent
            shutil.move(file, target)


def _as_sought(file: Path, main: Path, new_main: Path) -> Path:
    """The path at which GDAL looks for `file`, a sidecar of `main`, beside `new_main`."""
    name = renamed(file, main, new_main).name
    return new_main.with_name(_IN_LOWER_CASE.sub(lambda ending: ending[0].lower(), name))


def _plain(name: str) -> str:
    """The name as it was most likely meant, since a driver may name a layer after it."""

    def letter(odd: re.Match[str]) -> str:
        byte = ord(odd[0]) - 0xDC00
        return bytes([byte]).decode("cp1250", "replace") if 0x80 <= byte <= 0xFF else "_"

    return _ODD.sub(letter, name)


def _link(file: Path, link: Path) -> None:
    if file.is_file() and not link.exists():
        try:
            link.symlink_to(file.absolute())
        except OSError:  # Windows, and disks that have no links
            shutil.copyfile(file, link)
