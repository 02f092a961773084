"""Compare a folder before and after a run, and make its disk run out."""

import hashlib
import resource
from contextlib import contextmanager

import pytest


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").mkdir()
    return tmp_path / "old"


@pytest.fixture
def new(tmp_path):
    return tmp_path / "new"


def snapshot(folder):
    """Every file and folder, hidden ones too, with a digest of its content."""
    return {
        str(path.relative_to(folder)): path.is_file()
        and hashlib.sha256(path.read_bytes()).hexdigest()
        for path in folder.rglob("*")
        if not path.name.endswith(("-wal", "-shm"))
    }


@contextmanager
def size_limit(size):
    """No file can grow beyond `size` bytes, here or in a program that is started meanwhile."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
