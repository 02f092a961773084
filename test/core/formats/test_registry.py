"""Each format declares itself to the registry, and everything else asks that."""

import builtins
import shutil
import struct
import subprocess
import sys
from collections import Counter

import archives
import checkout
import numpy as np
import pytest
from gktm import core
from gktm.core import methods
from gktm.core.formats import examination, registry
from gktm.core.formats.declaration import Content
from gktm.core.storage import sqlite
from gktm.core.storage.sidecars import Listing

NEW_FORMAT = """
from ..conversion.route import LayerResult
from ..crs.declared import DeclaredCrs
from .declaration import Content, Format


def convert(source, destination, route, reporter):
    transformer = route.make_transformer(route.system(DeclaredCrs(), reporter), route.target, "")
    east, north = transformer.transform(*map(float, source.read_text().split()[1:]))
    destination.write_text(f"PIN {east!r} {north!r}")
    return [LayerResult("", DeclaredCrs(), transformer)]


FORMATS = (
    Format(
        "Pin",
        Content.VECTOR,
        endings=(".pin",),
        signature=lambda file: file.head.startswith(b"PIN"),
        sidecars=(".pnx",),
        stale_sidecars={".pin": (".pnx",)},
        convert=convert,
    ),
)
"""


def test_no_two_formats_own_one_ending():
    owners = Counter(ending for each in registry.formats() for ending in each.endings)
    assert owners[".shp"] == max(owners.values()) == 1


def test_every_format_can_be_converted_or_says_why_not():
    for each in registry.formats():
        if each.content is Content.UNSUPPORTED:
            assert each.remark, each.title
        elif each.content is not Content.NO_GEODATA:
            assert each.convert or each.drivers, each.endings


@pytest.mark.parametrize("ending", sqlite.SUFFIXES)
def test_a_geopackage_is_known_under_every_ending_of_sqlite(tmp_path, ending):
    path = archives.vector(tmp_path / "a.gpkg").rename(tmp_path / f"a{ending}")
    assert examination.of_chosen_file(path).title == "GeoPackage"


def test_a_new_format_is_one_module(tmp_path):
    package, old = tmp_path / "gktm", tmp_path / "old"
    shutil.copytree(checkout.ROOT / "core", package / "core")
    for name in ("__init__.py", "__main__.py"):
        shutil.copy(checkout.ROOT / name, package)
    (package / "core" / "formats" / "pin.py").write_text(NEW_FORMAT)
    old.mkdir()
    for path in (old / "a.pin", old / "a.pnx", old / "b.bak", tmp_path / "c.pnx"):
        path.write_text("PIN 462000 101000")

    def command(*arguments):
        start = [sys.executable, "-m", "gktm", "--from", "d48gk", "--to", "d96tm"]
        return subprocess.run([*start, *arguments], cwd=tmp_path, capture_output=True, check=False)

    assert command("old/a.pin", "-o", "c.pin").returncode == 0
    assert not (tmp_path / "c.pnx").exists()
    log = command("old", "-o", "new").stderr
    assert b"Converted: 1. Copied: 0. Problems: 1." in log
    assert b"may be a backup" in log
    for path in (tmp_path / "c.pin", tmp_path / "new" / "a.pin"):
        moved = np.array(path.read_text().split()[1:], float)
        assert moved == pytest.approx(archives.NEW[:, 0], abs=1e-6)


@pytest.mark.parametrize(
    ("load", "module"),
    [
        (registry.formats.__wrapped__, "formats.workbook"),
        (methods.OFFERED["helmert"].load, "helmert"),
        (lambda: core.__getattr__("HeightGrid"), "heights.grid"),
    ],
)
def test_qgis_sees_the_modules_that_are_imported_by_name(monkeypatch, load, module):
    """It replaces `__import__`, and on an upgrade unloads only the modules that passed through."""
    seen, plain = [], builtins.__import__

    def noting(name, *arguments, **keywords):
        seen.append(name)
        return plain(name, *arguments, **keywords)

    monkeypatch.setattr(builtins, "__import__", noting)
    load()
    assert f"gktm.core.{module}" in seen


def test_the_large_converters_are_imported_only_when_they_are_used():
    script = (
        "import checkout, sys; from gktm.core.formats import registry; registry.formats();"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=checkout.ROOT / "tools")
    names = {name.removeprefix("gktm.core.formats.") for name in loaded.decode().split()}
    assert {"dxf", "geopackage", "raster"} <= names
    assert not names & {"dxf.drawing", "geopackage.geopackage_rewriter", "raster.georeference"}


@pytest.mark.parametrize(("tag", "content"), [(256, Content.NO_GEODATA), (33550, Content.RASTER)])
def test_a_tiff_is_judged_by_its_first_page_even_if_the_next_is_lost(tmp_path, tag, content):
    path = tmp_path / "scan.tif"
    path.write_bytes(b"II*\0" + struct.pack("<IHHHIII", 8, 1, tag, 3, 1, 1, 9999))
    assert examination.of_file_in_folder(path, Listing([path])).content is content
