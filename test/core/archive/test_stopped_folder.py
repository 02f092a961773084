"""A folder's conversion that meets a full disk, or is killed."""

import errno
import os
import subprocess
import sys

import archives
import checkout
import numpy as np
import pytest
import windows
from archives import OLD, assert_moved, vector
from folders import size_limit, snapshot
from gktm.core.archive.folder import convert_folder
from gktm.core.archive.single_file import convert_dataset
from gktm.core.conversion.route import Route
from gktm.core.errors import FileError
from gktm.core.reporting.reporter import Reporter
from gktm.core.storage.files import cannot_read
from gktm.core.storage.staged_tree import StagedTree
from gktm.core.systems import SYSTEMS

on_both = windows.on_both
ROUTE = Route(SYSTEMS["d96tm"])
# Begins a tree, says so, and waits.
HANGING = """
import checkout, pathlib, sys
from gktm.core.storage.staged_tree import StagedTree
tree = StagedTree(pathlib.Path(sys.argv[1]))
(tree.tree / "half.shp").touch()
print(flush=True)
input()
"""


@pytest.fixture
def old(tmp_path):
    return vector(tmp_path / "old" / "a.shp").parent


def convert(old, new, convert=convert_dataset):
    return convert_folder(old, ROUTE, new, Reporter(), convert)


@pytest.mark.parametrize("name", ["b.shp", "b.gpkg", "b.txt", "b.bin"])
def test_a_file_that_does_not_fit_stops_the_folder(command, old, name):
    many = np.tile(OLD, 4000)
    if name == "b.bin":
        (old / name).write_bytes(bytes(200_000))
    else:
        (archives.coordinate_list if name == "b.txt" else vector)(old / name, xy=many)
    with size_limit(150_000):
        result = command("--from", "d48gk", "--to", "d96tm", old, "-o", "new")
    assert (result.returncode, old.with_name("new").exists()) == (2, False)
    assert f"no room for “{name}”" in result.stderr.decode()


def test_a_report_that_does_not_fit_takes_the_tree_back(command, old):
    with size_limit(1000):
        result = command("--to", "d96tm", old, "-o", "new", "--report", "new/report.html")
    assert (result.returncode, old.with_name("new").exists()) == (2, False)
    assert "report.html”: File too large" in result.stderr.decode()


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EDQUOT])
def test_a_full_disk_is_known_behind_another_error(old, number):
    def blame_the_input(_, source, *rest):
        raise cannot_read(source, "it is damaged.") from OSError(number, os.strerror(number))

    with pytest.raises(FileError, match="no room"):
        convert(old, old.with_name("new"), blame_the_input)


def test_a_damaged_file_is_no_full_disk_whatever_its_name(old):
    (old / "disk is full.gpkg").write_bytes(b"noise" * 999)
    assert [bool(entry.problem) for entry in convert(old, old.with_name("new"))] == [False, True]


@pytest.mark.usefixtures("on_both")
def test_a_leftover_is_cleared_only_once_its_run_is_dead(old):
    new, pipes = old.with_name("new"), {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    arguments = [sys.executable, "-c", HANGING, new]
    with subprocess.Popen(arguments, cwd=checkout.ROOT / "tools", **pipes) as other:
        other.stdout.readline()
        before, (hidden,) = snapshot(new), os.listdir(new)
        with pytest.raises(FileError, match=f"hidden “{hidden}” is the unfinished work"):
            convert(old, new)
        other.kill()
    with pytest.raises(FileError, match="hidden"):
        convert(new / hidden / "new", new)
    (new / "mine.md").touch()
    with pytest.raises(FileError, match=r"It holds .*“mine\.md”"):
        convert(old, new)
    (new / "mine.md").unlink()
    assert snapshot(new) == before
    convert(old, new)
    assert sorted(os.listdir(new)) == sorted(os.listdir(old))
    assert_moved(new / "a.shp")


def test_a_run_in_this_same_process_is_alive(old):
    with StagedTree(old.with_name("new")) as other:
        with pytest.raises(FileError, match="unfinished work"):
            convert(old, other.destination)
        assert other.tree.is_dir()


@pytest.mark.parametrize("file", ["old/a.shp", "lock"])
def test_a_leftover_of_another_kind_or_computer_is_named_and_kept(old, file):
    new = old.with_name("new")
    path = new / ".gktm-0123456789ab.partial" / file
    path.parent.mkdir(parents=True)
    path.write_text("another computer\n")
    with pytest.raises(FileError, match=r"“\.gktm-0123456789ab\.partial” is the unfinished"):
        convert(old, new)
    assert path.exists()
    (entry,) = convert(new, old.with_name("next"))
    assert ("was killed" in entry.problem, file in entry.notes[0]) == (True, True)
