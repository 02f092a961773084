"""List the datasets and the other files of a folder tree."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import cause_of
from ..formats import examination, registry
from ..formats.declaration import Content, Format
from ..reporting.messages import translatable
from ..reporting.reporter import Reporter
from ..storage.files import real_path
from ..storage.long_paths import reachable, reachable_tree
from ..storage.sidecars import Listing

FOLDER = Format(translatable("Folder"), Content.NO_GEODATA)
_LINK = Format(
    translatable("Link to a folder"),
    Content.UNSUPPORTED,
    translatable("Links to folders are not followed."),
)
_UNREADABLE = Format(translatable("Unreadable"), Content.UNSUPPORTED)


class Item(NamedTuple):
    """A dataset, by its main file; or a file or folder that is no geodata."""

    # Relative to the tree's root.
    name: Path
    format: Format
    size: int = 0
    # The operating system's words for why it cannot be read.
    error: str = ""
    # The files of its folder.
    listing: Listing | None = None
    # The other files that belong to it, by their paths from its folder.
    parts: Sequence[str] = ()


def inventory(root: Path, reporter: Reporter, folder: Path = Path()) -> Iterator[Item]:
    """Yield the items in a `folder` of the tree at `root`, each subfolder before its content.

    Every file is an item or a part of one. OSError is raised only if `folder` cannot be listed.
    """
    with os.scandir(reachable_tree(root / folder)) as entries:
        found = sorted(entries, key=lambda entry: entry.name)
    files = [entry.name for entry in found if not _is_folder(entry)]
    yield from _datasets(root, folder, files, reporter)
    for entry in filter(_is_folder, found):
        name, path = folder / entry.name, Path(entry.path)
        try:
            # Compared by real path, since Windows's junctions are no symbolic links.
            if entry.is_symlink() or real_path(path).parent != real_path(path.parent):
                items = [Item(name, _LINK)]
            elif dataset := examination.of_folder(path, [n.lower() for n in os.listdir(path)]):
                items = [Item(name, dataset, parts=_files_below(path))]
            else:
                items = [Item(name, FOLDER), *inventory(root, reporter, name)]
        except OSError as error:
            items = [_unreadable(name, error)]
        yield from items


def _datasets(root: Path, folder: Path, files: list[str], reporter: Reporter) -> list[Item]:
    """Examine one folder's files, and return those to convert first. A sidecar is no item."""
    here = root / folder
    listing, items, claimed = Listing(files), list[Item](), set[str]()
    # Those first whose ending leaves no doubt: a.tab claims a.dat before it is taken for a list.
    for name in sorted(files, key=_doubt):
        if name in claimed:
            continue
        reporter.progress(None)
        path = reachable(here / name)
        try:
            status = path.stat()
            if not stat.S_ISREG(status.st_mode):
                raise OSError(0, "not a regular file")
            found = examination.of_file_in_folder(path, listing)
            item = Item(folder / name, found, status.st_size, listing=listing)
        except OSError as error:
            found = registry.by_ending(path) or _UNREADABLE
            item = _unreadable(folder / name, error)
        parts = listing.sidecar_names(path, found.all_sidecars)
        items.append(item._replace(parts=parts))
        claimed.update(parts)
    # A sidecar may have come before its dataset, as a.hdr does before a.raw.
    items = [item for item in items if item.parts or item.name.name not in claimed]
    return sorted(items, key=lambda item: (not item.format.is_converted, item.name.name))


def _files_below(folder: Path) -> list[str]:
    """Every file in a folder's tree, by its path from that folder's parent."""
    paths = (os.path.join(place, name) for place, _, names in os.walk(folder) for name in names)
    return sorted(os.path.relpath(path, folder.parent) for path in paths)


def _doubt(name: str) -> int:
    """How little the ending says: 0 for a format's own, 1 for a list's, 2 for an unknown one."""
    found = registry.by_ending(name)
    return 2 if found is None else int(found.content is Content.LIST)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False


def _unreadable(name: Path, error: OSError) -> Item:
    return Item(name, _UNREADABLE, error=cause_of(error))
