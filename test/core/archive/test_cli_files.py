"""The command on files and folders, without QGIS or GDAL."""

import os
import subprocess
import sys

import archives
import checkout
import height_grids
import numpy as np
import pytest
from archives import NEW, OLD, read_vector, vector
from folders import snapshot

grids = height_grids.grids


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_a_labelled_file_needs_no_source(command, tmp_path, name):
    source, output = vector(tmp_path / "old" / name), tmp_path / name
    for _ in range(2):
        result = command("--to", "d96tm", source, "-o", output)
        assert (result.returncode, b"Written: 3." in result.stderr) == (0, True)
        assert np.abs(read_vector(output)[1] - NEW).max() < 1e-6


def test_a_drawing_and_an_image(command, tmp_path):
    for source in (archives.drawing(tmp_path / "a.dxf"), archives.image(tmp_path / "c.jpg")):
        arguments = ("--to", "d96tm", source, "-o", f"new{source.name}")
        result = command(*arguments)
        assert (result.returncode, b"(--from)" in result.stderr) == (2, True)
        assert command("--from", "d48gk", *arguments).returncode == 0
    assert np.abs(archives.read_drawing(tmp_path / "newa.dxf") - NEW).max() < 1e-4
    assert archives.corner(tmp_path / "newc.jpg") == pytest.approx(NEW[:, 0], abs=0.005)


@pytest.mark.parametrize("ending", [".ovr", ".msk", ".msk.ovr", ".ovr.msk"])
def test_overviews_and_masks_count_as_parts_of_their_raster(command, tmp_path, ending):
    (tmp_path / "old").mkdir()
    source = archives.image(tmp_path / "old" / "a.tif", 3912)
    part = archives.image(tmp_path / "part.tif", placed=False).read_bytes()
    source.with_name(f"a.tif{ending}").write_bytes(part)
    assert b"Converted: 1. Copied: 0." in command("--to", "d96tm", "old", "-o", "new").stderr
    assert (tmp_path / "new" / f"a.tif{ending}").read_bytes() == part


def test_a_failed_feature_gives_exit_code_1(command, tmp_path):
    source = vector(tmp_path / "a.shp", xy=np.hstack([OLD, [[2e6], [1e5]]]))
    assert command("--to", "d96tm", source, "-o", "b.shp").returncode == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["a.shp"], b"Name the output with -o"),
        (["a.shp", "-o", "b.shp", "--decimals", "0"], b"Only a single list takes --decimals"),
        (["a.shp", "-o", "a.shp"], b"is the input"),
        (["a.shp", "-o", "b.csv"], b"must end in .shp"),
        (["a.shp", "-o", "b.shp", "--report", "r.html"], b"goes with a folder"),
        (["a.geojson", "-o", "b.geojson"], b"needs QGIS"),
        (["a.txt", "-o", "b.txt"], b"(--from)"),
        (["none.shp", "-o", "b.shp"], b"Cannot read"),
        ([".", "-o", "new"], b"inside the input"),
    ],
)
def test_refusals(command, tmp_path, arguments, message):
    vector(tmp_path / "a.shp")
    vector(tmp_path / "a.geojson")
    archives.coordinate_list(tmp_path / "a.txt")
    before = snapshot(tmp_path)
    result = command("--to", "d96tm", *arguments)
    assert (result.returncode, result.stdout, snapshot(tmp_path)) == (2, b"", before)
    assert message in result.stderr


@pytest.mark.parametrize("flag", ["--from", "--unlabelled"])
def test_a_folder(command, tmp_path, flag):
    old = tmp_path / "old"
    vector(old / "a.shp", None)
    vector(old / "sub" / "done.gpkg", 3794, NEW)
    arguments = (flag, "d48gk", "--to", "d96tm", old, "--report", "report.html", "-o")
    assert command(*arguments, "one").returncode == 0
    for name in ("a.shp", "sub/done.gpkg"):
        assert np.abs(read_vector(tmp_path / "one" / name)[1] - NEW).max() < 1e-6
    (old / "bad.dwg").write_bytes(b"AC1027")
    result = command(*arguments, "two")
    assert (result.returncode, b"Converted: 1. Copied: 1. Problems: 1." in result.stderr) == (
        1,
        True,
    )
    assert os.listdir(tmp_path / "two") == os.listdir(tmp_path / "one")
    assert "bad.dwg" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_heights(command, grids):
    row = b"T;Y;X;H\nT0;462000;101000;300.0000\n"
    arguments = ("--from", "d48gk", "--to", "d48gk", "--target-height", "ellipsoidal")
    result = command(*arguments, "--grids", grids.folder, input=row)
    assert (result.returncode, b"--source-height" in result.stderr) == (2, True)
    result = command(*arguments, "--source-height", "svs2000", "--grids", grids.folder, input=row)
    expected = grids.expected("svs2000", "ellipsoidal", "d48gk", 462000, 101000, 300)
    assert float(result.stdout.split(b";")[-1]) == pytest.approx(expected, abs=6e-4)


def test_a_folder_is_converted_with_numpy_alone(tmp_path):
    vector(tmp_path / "old" / "a.gpkg")
    code = (
        "import sys, checkout; from gktm.core.cli import main; code = main(sys.argv[1:]);"
        "print(code, {'qgis', 'osgeo', 'scipy', 'pyproj', 'ezdxf'} & set(sys.modules))"
    )
    arguments = ["--to", "d96tm", tmp_path / "old", "-o", tmp_path / "new"]
    output = subprocess.check_output(
        [sys.executable, "-c", code, *arguments], cwd=checkout.ROOT / "tools"
    )
    assert output == b"0 set()\n"
