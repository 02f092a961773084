"""Windows' rules for files, on Linux.

A file that this process or one that it started holds open cannot be renamed, replaced or
deleted, nor can a folder with such a file be renamed. `os.rename` does not replace, and every
file has inode 0, as on some network drives. Only Python's calls obey, not GDAL's own.
"""

import errno
import os
import pathlib
import shutil
import sys
from contextlib import contextmanager, nullcontext, suppress

import pytest
from gktm.core.storage import long_paths

_EXTRA = [name for name in dir(os.stat_result) if name.startswith("st_")]


def _processes():
    """This one, and those that descend from it."""
    parents = {}
    for pid in filter(str.isdecimal, os.listdir("/proc")):
        with suppress(OSError), open(f"/proc/{pid}/stat", "rb") as status:
            parents[int(pid)] = int(status.read().rpartition(b")")[2].split()[1])
    family = [os.getpid()]
    for member in family:
        family += [pid for pid, parent in parents.items() if parent == member]
    return family


def open_files():
    for pid in _processes():
        with suppress(OSError):
            for descriptor in os.listdir(f"/proc/{pid}/fd"):
                with suppress(OSError):
                    yield os.readlink(f"/proc/{pid}/fd/{descriptor}")


def _refuse_open(path, dir_fd=None, code=32):
    path = os.fsdecode(path)
    if dir_fd is not None:
        path = os.path.join(os.readlink(f"/proc/self/fd/{dir_fd}"), path)
    folder, name = os.path.split(os.path.abspath(path))
    path = os.path.join(os.path.realpath(folder), name)
    for file in open_files():
        if file == path or file.startswith(path + "/"):
            error = PermissionError(errno.EACCES, "The file is being used by another process", path)
            error.winerror = code if file == path else 5
            raise error


def _moving(real, replaces):
    def move(source, target, *, src_dir_fd=None, dst_dir_fd=None):
        _refuse_open(source, src_dir_fd)
        if os.fspath(source) != os.fspath(target):
            if not replaces and os.path.lexists(target):
                raise FileExistsError(errno.EEXIST, "The file already exists", os.fspath(target))
            _refuse_open(target, dst_dir_fd, code=5)
        return real(source, target, src_dir_fd=src_dir_fd, dst_dir_fd=dst_dir_fd)

    return move


def _deleting(real):
    def delete(path, *, dir_fd=None):
        _refuse_open(path, dir_fd)
        return real(path, dir_fd=dir_fd)

    return delete


def _without_inode(real):
    def stat(*arguments, **options):
        result = real(*arguments, **options)
        named = {name: getattr(result, name) for name in _EXTRA if "time" in name or "bl" in name}
        return os.stat_result((result[0], 0, *result[2:]), named)

    return stat


@contextmanager
def rules():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "rename", _moving(os.rename, replaces=False))
        patch.setattr(os, "replace", _moving(os.replace, replaces=True))
        for name in ("unlink", "remove"):
            patch.setattr(os, name, _deleting(getattr(os, name)))
        for name in ("stat", "lstat", "fstat"):
            patch.setattr(os, name, _without_inode(getattr(os, name)))
        # Before Python 3.11, pathlib keeps its own references to these functions.
        if accessor := getattr(pathlib, "_normal_accessor", None):
            for name in ("rename", "replace", "unlink", "stat"):
                patch.setattr(accessor, name, getattr(os, name))
        # Windows' rmtree, which compares no inodes; the switch differs between Pythons.
        patch.setattr(shutil, "_use_fd_functions", False)
        patch.setattr(shutil, "_rmtree_impl", shutil._rmtree_unsafe, raising=False)
        yield


@pytest.fixture
def on_windows():
    with rules():
        yield


@pytest.fixture(params=["linux", "windows"])
def on_both(request):
    """Runs the test under each system's rules, and gives that system's name."""
    with rules() if request.param == "windows" else nullcontext():
        yield request.param


@contextmanager
def virus_scanner():
    """Every file or folder is refused once with "Access is denied" when it is first moved."""
    seen, refused = set(), []

    def scanning(real):
        def move(source, target):
            if os.fspath(source) not in {*seen, os.fspath(target)}:
                seen.add(os.fspath(source))
                refused.append(os.path.basename(source))
                raise PermissionError(errno.EACCES, "Access is denied", os.fspath(source))
            return real(source, target)

        return move

    with pytest.MonkeyPatch.context() as patch:
        for name in ("rename", "replace"):
            patch.setattr(os, name, scanning(getattr(os, name)))
        yield refused


_FILE_EVENTS = {
    "open",
    "os.mkdir",
    "os.rename",
    "os.remove",
    "os.rmdir",
    "os.listdir",
    "os.scandir",
}
_PREFIX, _limited = "/proc/self/root", []


def _refuse_long(*paths):
    for path in (os.fsdecode(p) for p in paths if isinstance(p, (str, bytes, os.PathLike))):
        if _limited and len(path) >= 260 and not path.startswith(_PREFIX):
            raise FileNotFoundError(errno.ENOENT, "The system cannot find the path", path)


sys.addaudithook(lambda event, arguments: event in _FILE_EVENTS and _refuse_long(*arguments[:2]))


@contextmanager
def path_limit():
    """Python's calls fail on a path of 260 characters, unless it has the prefix that lifts that.

    Linux does not know Windows' prefix, so a link to the root folder stands for it.
    """

    def limited(real):
        return lambda path, *more, **options: _refuse_long(path) or real(path, *more, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(long_paths, "_IS_LIMITED", True)
        patch.setattr(long_paths, "_PREFIX", _PREFIX)
        patch.setattr(shutil, "_use_fd_functions", False)
        patch.setattr(shutil, "_rmtree_impl", shutil._rmtree_unsafe, raising=False)
        for name in ("stat", "lstat"):
            patch.setattr(os, name, limited(getattr(os, name)))
        _limited.append(True)
        try:
            yield
        finally:
            _limited.clear()


def folder_of_length(start, length):
    """A folder below `start` whose whole path has this many characters."""
    while (left := length - len(str(start))) > 0:
        start /= "x" * (left - 1 if left <= 61 else 50)
    start.mkdir(parents=True)
    return start
