"""Files are replaced whole or not at all, under Linux's rules and Windows'."""

import os
import sqlite3
import subprocess
import threading
from contextlib import closing, nullcontext

import pytest
import windows
from gktm.core.crs.definitions import write_prj
from gktm.core.errors import FileError
from gktm.core.storage import files
from gktm.core.storage.staged_tree import StagedTree
from gktm.core.storage.staging import Staging, check_destination
from gktm.core.systems import SYSTEMS

on_both, on_windows = windows.on_both, windows.on_windows
SHAPEFILE = ["a.shp", "a.shx", "a.dbf"]


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(files, "_PAUSES", (0,))


def make(folder, names, text="old"):
    for name in names:
        (folder / name).write_text(text)


def staged(folder, names):
    staging = Staging(folder / names[0])
    make(staging.path.parent, names, "new")
    return staging


def found(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


@pytest.mark.usefixtures("on_windows")
def test_the_windows_rules_hold_for_another_process_too(tmp_path):
    make(tmp_path, "ab")
    a, b = tmp_path / "a", tmp_path / "b"
    with a.open() as stream:
        program = subprocess.Popen(["cat"], stdin=subprocess.PIPE, pass_fds=[stream.fileno()])
    with program:
        for action in (
            a.unlink,
            lambda: a.rename(tmp_path / "c"),
            lambda: b.replace(a),
            lambda: tmp_path.rename(f"{tmp_path}2"),
        ):
            with pytest.raises(PermissionError):
                action()
    with pytest.raises(FileExistsError):
        b.rename(a)
    assert os.path.samefile(a, b)
    b.replace(a)


@pytest.mark.usefixtures("on_both")
def test_only_the_same_file_is_the_same(tmp_path):
    make(tmp_path, "ab")
    (tmp_path / "link").symlink_to(tmp_path / "a")
    assert files.same_file(tmp_path / "a", tmp_path / "link")
    assert not files.same_file(tmp_path / "a", tmp_path / "b")
    assert not files.same_stat(os.stat(tmp_path / "a"), os.stat(tmp_path / "b"))


@pytest.mark.usefixtures("on_both")
@pytest.mark.parametrize(
    ("new", "stale", "kept"),
    [
        (SHAPEFILE, "a.SHP a.SHX a.DBF a.PRJ a.CPG a.QIX a.sbn", "a.qml a.shp.xml ab.prj a.tfw"),
        (["A.SHP", "A.SHX", "A.dbf"], "A.SHP A.DBF A.shx A.prj", "B.PRJ"),
        (["a.tif"], "a.tif a.TFW a.tifw a.wld a.tif.OVR a.tif.aux.xml a.rrd", "a.jgw a.prj"),
        (["a.tif"], "a.tif.msk a.tif.msk.ovr a.tif.ovr.msk", "a.msk"),
        (["a.JPG", "a.jgw"], "a.JGW a.JPGW a.WLD", "a.pgw"),
        (["a.jpeg"], "a.jgw a.jpegw", ""),
        (["a.png"], "a.pgw", "a.jpg a.wld"),
        (["a.asc"], "a.prj", ""),
        (["a.asc"], "", "a.SHP a.prj"),
        (SHAPEFILE, "a.prj", "a.csv"),
        (["a.csv"], "a.csvt", "a.shp a.prj a.dbf"),
        (["a.tab", "a.dat"], "a.IND a.MAP", "a.mif a.mid"),
    ],
)
def test_stale_sidecars_go_and_a_neighbours_stay(tmp_path, new, stale, kept):
    make(tmp_path, stale.split() + kept.split())
    before, staging = found(tmp_path), staged(tmp_path, new)
    staging.publish([])
    staging.undo()
    staging.discard()
    assert found(tmp_path) == before
    staging = staged(tmp_path, new)
    staging.publish([])
    staging.discard()
    assert found(tmp_path) == dict.fromkeys(kept.split(), "old") | dict.fromkeys(new, "new")


@pytest.mark.parametrize(("name", "neighbour"), [("a.asc", "a.shp"), ("a.shp", "a.ASC")])
@pytest.mark.parametrize("label", [None, "d48gk", "d96tm"])
def test_a_neighbour_is_not_relabelled(tmp_path, name, neighbour, label):
    make(tmp_path, [neighbour])
    if label:
        write_prj(tmp_path / "a.prj", SYSTEMS[label])
    staging = staged(tmp_path, [name])
    write_prj(staging.path.with_suffix(".prj"), SYSTEMS["d96tm"])
    refusal = pytest.raises(FileError, match=f"change the CRS of “{neighbour}”")
    with nullcontext() if label == "d96tm" else refusal:
        staging.secure([])


def test_an_inputs_world_file_is_not_stale(tmp_path):
    make(tmp_path, ["a.ppm", "a.wld"])
    staging = staged(tmp_path, ["a.tif"])
    staging.publish([str(tmp_path / "a.ppm"), str(tmp_path / "a.wld")])
    assert (tmp_path / "a.wld").exists()


@pytest.mark.usefixtures("on_windows", "impatient")
@pytest.mark.parametrize("name", SHAPEFILE)
def test_an_open_file_is_refused_and_nothing_moves(tmp_path, name):
    make(tmp_path, SHAPEFILE)
    staging = staged(tmp_path, SHAPEFILE)
    with (tmp_path / name).open():
        for action in (lambda: check_destination(tmp_path / "a.shp"), lambda: staging.publish([])):
            with pytest.raises(FileError, match=f"{name}”: it is open.*Remove its layer"):
                action()
    staging.discard()
    assert found(tmp_path) == dict.fromkeys(SHAPEFILE, "old")


@pytest.mark.usefixtures("on_windows")
def test_a_file_that_is_open_for_a_moment_is_waited_for(tmp_path):
    make(tmp_path, SHAPEFILE)
    staging = staged(tmp_path, SHAPEFILE)
    for delay, path in ((0.05, tmp_path / "a.dbf"), (0.3, staging.path)):
        threading.Timer(delay, path.open().close).start()
    staging.publish([])
    staging.discard()
    assert found(tmp_path) == dict.fromkeys(SHAPEFILE, "new")


@pytest.mark.usefixtures("on_windows", "impatient")
@pytest.mark.parametrize("name", SHAPEFILE)
def test_a_rollback_that_meets_an_open_file_keeps_the_backup(tmp_path, name):
    make(tmp_path, SHAPEFILE)
    staging = staged(tmp_path, SHAPEFILE)
    staging.publish([])
    with (tmp_path / name).open():
        with pytest.raises(FileError, match="could not be undone") as caught:
            staging.undo()
        staging.undo()
        staging.discard()
    (backup,) = tmp_path.glob("a.backup-*")
    assert f"The old files are in “{backup}”" in str(caught.value)
    assert found(backup) == dict.fromkeys(SHAPEFILE, "old")
    assert not list(tmp_path.glob(".*"))


@pytest.mark.usefixtures("on_windows", "impatient")
def test_a_backup_that_is_open_itself_stays_where_it_is(tmp_path):
    make(tmp_path, ["a.txt"])
    staging = staged(tmp_path, ["a.txt"])
    staging.publish([])
    (backup,) = tmp_path.glob(".*/old/a.txt")
    with backup.open(), pytest.raises(FileError, match=f"are in “{backup.parent}”"):
        staging.undo()
    staging.discard()
    assert backup.read_text() == "old"


@pytest.mark.parametrize("step", range(6))
def test_an_interrupt_at_any_move_restores_the_old_files(tmp_path, monkeypatch, step):
    make(tmp_path, SHAPEFILE)
    staging, replace, steps = staged(tmp_path, SHAPEFILE), os.replace, iter(range(99))

    def interrupted(source, target):
        if next(steps) == step:
            raise KeyboardInterrupt
        replace(source, target)

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        staging.publish([])
    staging.discard()
    assert found(tmp_path) == dict.fromkeys(SHAPEFILE, "old")


def test_a_database_that_holds_more_is_never_replaced_whole(tmp_path):
    path = tmp_path / "a.GPKG"
    staging = staged(tmp_path, [path.name])
    with closing(sqlite3.connect(path)) as db:
        db.execute("CREATE TABLE qgis_projects (name)")
    before = path.read_bytes()
    for action in (lambda: check_destination(path), lambda: staging.publish([])):
        with pytest.raises(FileError, match="would be lost: “qgis_projects”"):
            action()
    assert path.read_bytes() == before


def test_the_log_of_a_database_in_another_letter_case_stays(tmp_path):
    make(tmp_path, ["a.gpkg", "a.gpkg-wal", "a.GPKG-wal"])
    with staged(tmp_path, ["a.GPKG"]) as staging:
        staging.publish([])
    assert found(tmp_path) == {"a.gpkg": "old", "a.gpkg-wal": "old", "a.GPKG": "new"}


def test_a_name_that_the_disk_refuses_is_a_file_error(tmp_path):
    with pytest.raises(FileError, match="Cannot write"):
        Staging(tmp_path / ("a" * 300))


def test_a_tree_that_cannot_be_made_is_named_by_its_folder(tmp_path):
    make(tmp_path, ["file"])
    with pytest.raises(FileError, match=r"Cannot write “.*new”"):
        StagedTree(tmp_path / "file" / "new")


@pytest.mark.parametrize(
    ("old", "kept"),
    [
        ("Ab.shp ab.dbf AB.SHX aB.Qix ab.prj", ""),
        ("Ab.shp Ab.dbf", "ab.shp ab.dbf ab.shx ab.prj ab.qix"),
        ("", "ab.dxf ab.prj"),
    ],
)
def test_old_sidecars_go_in_any_letter_case_unless_they_are_anothers(tmp_path, old, kept):
    make(tmp_path, old.split() + kept.split())
    new = ["Ab.shp", "Ab.shx", "Ab.dbf"]
    with staged(tmp_path, new) as staging:
        staging.publish([])
    assert found(tmp_path) == dict.fromkeys(kept.split(), "old") | dict.fromkeys(new, "new")
