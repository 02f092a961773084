"""Publish many datasets at once: the tree of a converted folder, or a project's data."""

from __future__ import annotations

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

from ..reporting.reporter import Reporter
from . import killed_runs
from .files import move, remove, sync
from .long_paths import reachable, reachable_tree
from .workspace import Workspace

_SYNC_THREADS, _SYNC_FILES = 16, 512


class Scratch:
    """An empty folder in which one dataset after another is written, and then moved to its place.

    So a dataset that fails leaves none of its files among the others.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        reachable(folder).mkdir()

    @contextmanager
    def path_for(self, name: str) -> Iterator[Path]:
        """Give the path to write the dataset `name` to. If the block fails, its files go."""
        try:
            yield reachable(self._folder / name)
        except BaseException:
            shutil.rmtree(reachable_tree(self._folder), ignore_errors=True)
            # Under a new name, in case some program still holds a file of the old folder.
            self._folder = self._folder.with_name(os.urandom(4).hex())
            reachable(self._folder).mkdir()
            raise

    def move_to(self, folder: Path, replace: bool = True) -> list[str]:
        """Move the files into `folder`, and return their new paths.

        Without `replace`, a file that is there already stays.
        """
        here, there = (f"{reachable_tree(each)}{os.sep}" for each in (self._folder, folder))
        moved = []
        for name in os.listdir(here):
            if not replace and os.access(there + name, os.F_OK):
                remove(here + name)
            else:
                move(here + name, there + name)
                moved.append(there + name)
        return moved


class StagedTree(Workspace):
    """A workspace whose folder `tree` becomes the content of the new or empty `folder`.

    It lies inside that folder, which may be a drive or be open in a window.
    """

    def __init__(self, folder: Path) -> None:
        super().__init__(folder, make_folders=True, inside=True)
        self.tree = self.path.parent
        with ExitStack() as stack:
            stack.callback(self.discard)
            self._alive = stack.enter_context(killed_runs.mark_alive(self._hidden))
            self.scratch = Scratch(self.scratch_folder)
            stack.pop_all()
        self._pool = ThreadPoolExecutor(_SYNC_THREADS)
        self._waiting: list[str] = []
        self._syncing: list[Future[None]] = []

    def add_dataset(self, folder: Path, replace: bool) -> None:
        """Move what was written in `scratch` to `folder`, which is relative to the tree."""
        self._waiting += self.scratch.move_to(self.tree / folder, replace)
        if len(self._waiting) >= _SYNC_FILES:
            self._start_syncing()

    def publish(self, reporter: Reporter, then: Callable[[], None] = lambda: None) -> None:
        """Wait until the files are on the disk, since the input may be deleted next; move them.

        They are taken back if `then` fails.
        """
        with self._publishing():
            self._start_syncing()
            for task in self._syncing:
                reporter.progress(None)
                task.result()
            reporter.progress(1)
            for path in list(reachable_tree(self.tree).iterdir()):
                target = reachable(self.destination / path.name)
                if os.path.lexists(target):
                    raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
                self._move(path, target)
            then()
        self._made.clear()

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)
        self._alive.close()
        self.discard()

    def _start_syncing(self) -> None:
        """Sync in threads beside the work: a disk commits many files in about the time of one."""
        paths, self._waiting = self._waiting, []
        shares = (paths[first::_SYNC_THREADS] for first in range(_SYNC_THREADS))
        self._syncing += [self._pool.submit(_sync_all, share) for share in shares if share]


def _sync_all(paths: list[str]) -> None:
    for path in paths:
        sync(path)
