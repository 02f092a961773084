"""Convert a folder tree into a new one with the same names."""

from __future__ import annotations

import os
import shutil
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from ..conversion.route import LayerResult, Route
from ..errors import FileError
from ..formats.kinds import Way
from ..reporting import entries, html_report
from ..reporting.entries import Entry, Notes
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..storage.files import (
    atomic_writer,
    cannot_read,
    cannot_write,
    check_replaceable,
    partial_path,
    same_file,
)
from .inventory import FOLDER, Item, inventory
from .single_file import Rewrite, shown_as, spare_shapefile

# In bytes, what opening a file costs; for an even progress.
_FILE_COST = 100_000
_SYNC_THREADS, _SYNC_FILES = 16, 512


def convert_folder(
    source: Path,
    route: Route,
    destination: Path,
    reporter: Reporter,
    rewrite: Rewrite,
    report_path: Path | None = None,
) -> list[Entry]:
    """One bad file stops nothing. After a cancel or an error, nothing is written."""
    _check_folders(source, destination)
    route = route._replace(annotates=False)  # the tree keeps its names, and has a report
    if report_path:
        _check_report(report_path, source, destination)
    try:
        items = list(inventory(source, reporter))
    except OSError as error:
        raise cannot_read(source, error) from error
    total, done, found = sum(item.size + _FILE_COST for item in items), 0, []
    with _new_tree(destination) as (tree, work), _Syncing() as syncing:
        for item in items:
            start, done = done, done + item.size + _FILE_COST
            reporter.progress(start / total)
            name = item.path.relative_to(source)
            if item.kind is FOLDER:
                (tree / name).mkdir()
                continue
            notes = Notes(reporter, start / total, done / total)
            write = partial(
                _write, item, route, tree / name, destination / name, work, notes, rewrite, syncing
            )
            found.append(notes.attempt(str(name), item.kind.label, write))
            entries.log(found[-1], reporter)
            if found[-1].problem:
                _clear(work)
        syncing.finish(reporter)
    if report_path:
        _write_report(report_path, source, route, destination, found)
    return found


def _check_folders(source: Path, destination: Path) -> None:
    if not source.is_dir():
        raise cannot_read(source, tr("there is no such folder."))
    if is_within(destination, source):
        raise FileError(
            tr("The output {path} is inside the input. Choose another.", path=quoted(destination))
        )
    try:
        if os.path.lexists(destination) and (not destination.is_dir() or os.listdir(destination)):
            raise cannot_write(destination, tr("the output must be a new or an empty folder."))
    except OSError as error:
        raise cannot_write(destination, error) from error


def _check_report(path: Path, source: Path, destination: Path) -> None:
    """The report may lie in the output, but not in the input or in a converted file's place."""
    check_replaceable(path)
    if is_within(path, source):
        raise FileError(
            tr("The output {path} is inside the input. Choose another.", path=quoted(path))
        )
    if path.exists() and path.suffix.lower() not in (".html", ".htm"):
        raise cannot_write(path, tr("it exists, and is no report. Choose a name ending in .html."))
    if is_within(path, destination):
        twin = source / os.path.relpath(os.path.realpath(path), os.path.realpath(destination))
        if twin.exists():
            raise FileError(tr("Two outputs would both be written to {path}.", path=quoted(path)))
        if twin.parent.is_dir():
            return
    if not path.absolute().parent.is_dir():
        raise cannot_write(path, tr("there is no such folder."))


def _write_report(
    path: Path, source: Path, route: Route, destination: Path, found: list[Entry]
) -> None:
    facts = [
        (tr("Input"), str(source.absolute())),
        (tr("Output"), str(destination.absolute())),
        *html_report.choices(route),
    ]
    with atomic_writer(path) as stream:
        stream.write(html_report.render(tr("Conversion of a folder"), facts, found))


def is_within(path: Path, folder: Path) -> bool:
    """Whether `path` is `folder` or lies in it, through links too."""
    real = Path(os.path.realpath(path))
    return any(same_file(each, folder) for each in (real, *real.parents))


def _write(
    item: Item,
    route: Route,
    target: Path,
    final: Path,
    work: Path,
    notes: Notes,
    rewrite: Rewrite,
    syncing: _Syncing,
) -> list[LayerResult]:
    if item.error:
        raise cannot_read(item.path, item.error)
    parts, written = [], work / target.name
    if item.kind.way == Way.COPY:
        if item.kind.remark:
            notes.warn(tr(item.kind.remark))
        _copy(item.path, written, notes)
    else:
        route = route._replace(neighbours=item.neighbours)
        with shown_as(work, final.parent, notes) as renaming:
            parts = rewrite(item.kind, item.path, written, route, renaming)
        spare_shapefile(item.kind, written, item.path, notes)
    is_converted = any(part.transformer for part in parts)
    here, there = f"{work}{os.sep}", f"{target.parent}{os.sep}"
    for name in os.listdir(here):
        # Datasets of one stem share a sidecar, and a style may have been written with its data.
        # Only what was converted is sure to bring the new label.
        if not is_converted and os.access(there + name, os.F_OK):
            os.unlink(here + name)
        else:
            os.replace(here + name, there + name)
            syncing.add(there + name)
    return parts


def _copy(source: Path, target: Path, reporter: Reporter) -> None:
    """With its time, but not its write protection, which would hinder a clean-up on Windows."""
    with source.open("rb") as old, target.open("xb") as new:
        while block := old.read(16 << 20):
            new.write(block)
            reporter.progress(None)
    times = source.stat()
    with suppress(OSError):
        os.utime(target, ns=(times.st_atime_ns, times.st_mtime_ns))


def _clear(folder: Path) -> None:
    shutil.rmtree(folder)
    folder.mkdir()


class _Syncing(ThreadPoolExecutor):
    """Gets the files onto the disk while the work goes on: the user may delete the input next.

    A disk commits many files at once in about the time of one.
    """

    def __init__(self) -> None:
        super().__init__(_SYNC_THREADS)
        self._waiting: list[str] = []
        self._started: list[Future[None]] = []

    def add(self, path: str) -> None:
        self._waiting.append(path)
        if len(self._waiting) >= _SYNC_FILES:
            self._start()

    def finish(self, reporter: Reporter) -> None:
        self._start()
        for task in self._started:
            reporter.progress(None)
            task.result()
        reporter.progress(1)

    def __exit__(self, *_: object) -> None:
        self.shutdown(cancel_futures=True)

    def _start(self) -> None:
        paths, self._waiting = self._waiting, []
        shares = (paths[first::_SYNC_THREADS] for first in range(_SYNC_THREADS))
        self._started += [self.submit(_sync, share) for share in shares if share]


def _sync(paths: list[str]) -> None:
    for path in paths:
        with suppress(PermissionError):
            file = os.open(path, os.O_RDWR)
            try:
                os.fsync(file)
            finally:
                os.close(file)


@contextmanager
def _new_tree(destination: Path) -> Iterator[tuple[Path, Path]]:
    """A hidden folder whose content becomes that of `destination`, and one for scratch.

    They lie inside it, since an existing empty folder may be a drive, or open in a window.
    """
    real = Path(os.path.realpath(destination))
    made = [folder for folder in (real, *real.parents) if not folder.exists()]
    hidden = partial_path(real / "tree")
    tree, work, moved = hidden / "t", hidden / "w", []
    try:
        tree.mkdir(parents=True)
        work.mkdir()
        yield tree, work
        for name in os.listdir(tree):
            os.rename(tree / name, real / name)
            moved.append(name)
        made, moved = [], []
    except OSError as error:
        raise cannot_write(destination, error) from error
    finally:
        with suppress(OSError):
            for name in moved:
                os.rename(real / name, tree / name)
        shutil.rmtree(hidden, ignore_errors=True)
        with suppress(OSError):
            for folder in made:
                folder.rmdir()
