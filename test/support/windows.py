"""Windows' rules for files, on Linux.

A file that this process or one that it started holds open cannot be renamed, replaced or
deleted, nor can a folder with such a file be renamed. `os.rename` does not replace, and every
file has inode 0, as on some network drives. Only Python's calls obey, not GDAL's own.
"""

import errno
import os
import shutil
from contextlib import contextmanager, nullcontext, suppress

import pytest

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
