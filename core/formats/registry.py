"""The registry of file formats, which finds them in the modules of this package."""

from __future__ import annotations

import os
import pkgutil
from functools import cache
from pathlib import Path

from .declaration import Candidate, Format


@cache
def formats() -> tuple[Format, ...]:
    """Every format that a module or package beside this one lists as `FORMATS`."""
    names = sorted(module.name for module in pkgutil.iter_modules([str(Path(__file__).parent)]))
    # QGIS would not see importlib's imports, and would keep those modules through an upgrade.
    modules = (__import__(f"{__package__}.{name}", fromlist=["FORMATS"]) for name in names)
    return tuple(each for module in modules for each in vars(module).get("FORMATS", ()))


def by_ending(path: str | Path) -> Format | None:
    """The format that a file's name alone suggests."""
    return _owners().get(os.path.splitext(path)[1].lower())


def by_content(file: Candidate) -> Format | None:
    """The format by the file's ending and, where that can mean several things, its first bytes."""
    for each in formats():
        if file.ending in each.shared_endings and each.recognise(file):
            return each
    owner = by_ending(file.path)
    return owner if owner and owner.confirm(file) else None


@cache
def stale_sidecars() -> dict[str, tuple[str, ...]]:
    """The `stale_sidecars` of all formats, by the main file's ending."""
    return {main: its for each in formats() for main, its in each.stale_sidecars.items()}


@cache
def _owners() -> dict[str, Format]:
    return {ending: each for each in formats() for ending in each.endings}
