"""The datasets and other files of a folder tree."""

from __future__ import annotations

import os
import stat
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from ..formats import kinds
from ..formats.kinds import Kind, Way
from ..reporting.messages import translatable
from ..reporting.reporter import Reporter
from .examination import examine, examine_folder

FOLDER = Kind(translatable("Folder"), Way.COPY)
_LINK = Kind(
    translatable("Link to a folder"),
    Way.REFUSE,
    remark=translatable("Links to folders are not followed."),
)
_UNREADABLE = Kind(translatable("Unreadable"), Way.REFUSE)


class Item(NamedTuple):
    """A dataset, by its main file; or a file or folder that is no geodata."""

    path: Path
    kind: Kind
    size: int = 0
    # The system's own words for why it cannot be read.
    error: str = ""
    # The names of the files in its folder, in lower case.
    neighbours: Collection[str] = ()


def inventory(folder: Path, reporter: Reporter) -> Iterator[Item]:
    """Every file belongs to exactly one item. A folder comes before its content.

    Raises `OSError` only if `folder` itself cannot be listed.
    """
    with os.scandir(folder) as listing:
        found = sorted(listing, key=lambda entry: entry.name)
    yield from _files([Path(entry.path) for entry in found if not _is_folder(entry)], reporter)
    for entry in filter(_is_folder, found):
        path = Path(entry.path)
        try:
            # Compared by real path, since Windows's junctions are no symbolic links.
            linked = Path(os.path.realpath(path)).parent != Path(os.path.realpath(folder))
            kind = _LINK if linked or entry.is_symlink() else None
            kind = kind or examine_folder(path, [name.lower() for name in os.listdir(path)])
            items = [Item(path, kind)] if kind else [Item(path, FOLDER), *inventory(path, reporter)]
        except OSError as error:
            items = [_unreadable(path, error)]
        yield from items


def _files(paths: list[Path], reporter: Reporter) -> Iterator[Item]:
    by_name = defaultdict(list)
    for path in paths:
        by_name[path.name.lower()].append(path)
    items: dict[Path, Item] = {}
    claimed: set[Path] = set()
    # Those first whose ending leaves no doubt: a.tab claims a.dat before it is taken for a list.
    for path in sorted(paths, key=_doubt):
        if path in claimed:
            continue
        reporter.progress(None)
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise OSError(0, "not a regular file")
            item = items[path] = Item(path, examine(path, by_name), status.st_size, "", by_name)
        except OSError as error:
            item = items[path] = _unreadable(path, error)
        endings = (item.kind if not item.error else kinds.by_ending(path) or FOLDER).companions
        for start in (path.stem, path.name):
            for name in by_name.keys() & map(start.lower().__add__, endings):
                claimed.update(_alike(by_name[name], start))
    return (items[path] for path in paths if path in items)


def _alike(paths: list[Path], start: str) -> list[Path]:
    """Where names differ only in letter case, each dataset has its own."""
    return [path for path in paths if path.name.startswith(start)] or paths


def _doubt(path: Path) -> int:
    kind = kinds.by_ending(path)
    return 2 if kind is None else int(kind.way == Way.LIST)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _unreadable(path: Path, error: OSError) -> Item:
    return Item(path, _UNREADABLE, error=error.strerror or str(error))
