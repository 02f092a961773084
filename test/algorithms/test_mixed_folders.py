"""Odd names, mixed folders and a full disk, in the formats that QGIS and GDAL convert."""

import os

import archives
import folders
import mixed_folders
import numpy as np
import pytest
from archives import NEW, OLD, assert_moved, vector
from folders import size_limit, snapshot
from helpers import run
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProject, QgsVectorLayer

pytestmark = pytest.mark.usefixtures("plugin")
TO_D96 = {"TARGET": "d96tm"}
VECTORS = [".shp", ".gpkg", ".geojson", ".gml", ".fgb", ".tab", ".mif", ".sqlite"]
RASTERS = [".tif", ".png", ".asc", ".img", ".bil"]
WINDOWS_1250 = os.fsdecode("točke šž".encode("cp1250"))


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    return mixed_folders.make_models(tmp_path_factory.mktemp("models"))


old, new = folders.old, folders.new


def make(path, size=40):
    """A dataset in D48/GK of the format that the path's ending names."""
    if path.suffix in VECTORS:
        return vector(path, xy=np.tile(OLD, size // 40))
    image = gdal.GetDriverByName("MEM").Create("", size, size)
    image.GetRasterBand(1).WriteArray(np.random.default_rng(1).integers(1, 255, (size, size)))
    image.SetGeoTransform((OLD[0, 0], 1, 0, OLD[1, 0], 0, -1))
    image.SetSpatialRef(archives.reference(3912))
    gdal.Translate(str(path), image)
    return path


def save_project(source, path):
    project = QgsProject()
    project.addMapLayer(QgsVectorLayer(str(source), "layer"))
    assert project.write(str(path))
    project.clear()


def rename(folder, stem, new_stem):
    for path in list(folder.iterdir()):
        path.rename(path.with_name(path.name.replace(stem, new_stem, 1)))


def assert_converted(path):
    if path.suffix in VECTORS:
        assert_moved(path, within=0.02)
    else:
        assert archives.corner(path) == pytest.approx(NEW[:, 0], abs=0.005)
        assert gdal.Open(str(path)).GetSpatialRef().GetSemiMajor() == archives.GRS80


@pytest.mark.parametrize("seed", range(60, 100))
def test_the_report_of_a_mixed_folder_is_true(old, new, models, seed):
    mixed_folders.build(old, models, seed)
    before, report = snapshot(old), old.with_name("report.html")
    choice = {"UNLABELLED": ("leave", "d48gk")[seed % 2], **TO_D96}
    log = run("convertfolder", INPUT=old, OUTPUT=new, REPORT=report, **choice)["log"]
    mixed_folders.check(old, new, report, log.text)
    assert snapshot(old) == before


@pytest.mark.parametrize("ending", VECTORS + RASTERS)
@pytest.mark.parametrize(
    ("stem", "folder"), [(WINDOWS_1250, "b"), ("c", WINDOWS_1250), ("d|e", "b")], ids=ascii
)
@pytest.mark.parametrize("algorithm", ["convertfolder", "convertfile"])
def test_names_that_gdal_cannot_take(old, new, algorithm, stem, folder, ending):
    make(old / f"a{ending}")
    rename(old, "a", stem)
    old, output = old.rename(old.with_name(f"{folder} old")), new.with_name(f"{folder} new")
    output.mkdir()
    before, name = snapshot(old), f"{stem}{ending}" * (algorithm == "convertfile")
    result = run(algorithm, INPUT=old / name, OUTPUT=output / name, **TO_D96)
    assert (result.get("PROBLEM_COUNT", 0), snapshot(old)) == (0, before)
    assert f"{stem}{ending}" in os.listdir(output)
    assert [name for name in os.listdir(output) if not name.startswith(f"{stem}.")] == []
    assert ".partial" not in result["log"].text
    rename(output.rename(new), stem, "a")
    assert_converted(new / f"a{ending}")


@pytest.mark.parametrize("ending", [".shp", ".tab", ".mif", ".gml", ".png", ".asc", ".bil"])
def test_sidecars_whose_stem_is_in_another_case(old, new, ending):
    source = make(old / f"meje{ending}").rename(old / f"Meje{ending}")
    assert run("convertfolder", INPUT=old, OUTPUT=new, **TO_D96)["PROBLEM_COUNT"] == 0
    run("convertfile", INPUT=source, OUTPUT=new / f"b{ending}", **TO_D96)
    for name in (source.name, f"b{ending}"):
        assert_converted(new / name)


def test_a_position_in_an_aux_xml_in_upper_case(old, new):
    make(old / "a.png").with_suffix(".png.aux.xml").rename(old / "a.png.AUX.XML")
    run("convertfolder", INPUT=old, OUTPUT=new, **TO_D96)
    assert_converted(new / "a.png")


def test_reproject_and_a_project_keep_a_table_in_another_case(old, new):
    source = vector(old / "Parcele.shp")
    table = source.with_suffix(".dbf").rename(old / "parcele.dbf")
    save_project(source, old / "a.qgs")
    run("convertproject", INPUT=old / "a.qgs", OUTPUT=new / "a.qgs", **TO_D96)
    run("reproject", INPUT=source, OUTPUT=new / "b.shp", **TO_D96)
    for path in (new / "a_data" / "Parcele.shp", new / "b.shp"):
        assert_moved(path)
    with pytest.raises(QgsProcessingException, match=f"replace “{table.name}”"):
        run("reproject", INPUT=source, OUTPUT=old / "parcele.shp", **TO_D96)


@pytest.mark.parametrize("ending", [".geojson", ".gml", ".mif"])
def test_a_prj_counts_beside_a_file_without_a_crs(old, new, ending):
    vector(old / f"a{ending}", None, NEW)
    (old / "a.prj").write_text(archives.reference(3794).ExportToWkt())
    run("convertfolder", INPUT=old, OUTPUT=new, UNLABELLED="d48gk", **TO_D96)
    assert_converted(new / f"a{ending}")


def test_what_reproject_wrote_as_a_drawing_is_not_converted_again(old, new, tmp_path):
    run("reproject", INPUT=vector(tmp_path / "a.shp"), OUTPUT=old / "a.dxf", **TO_D96)
    run("convertfolder", INPUT=old, OUTPUT=new, UNLABELLED="d48gk", **TO_D96)
    assert np.abs(archives.read_drawing(new / "a.dxf") - NEW).max() < 1e-4


@pytest.mark.parametrize("ending", [".gpkg", ".geojson", ".sqlite", *RASTERS])
def test_a_full_disk_stops_a_folder(old, new, ending):
    vector(old / "a.shp")
    make(old / f"b{ending}", 600)
    with (
        size_limit(100_000 if ending in RASTERS else 2000),
        pytest.raises(QgsProcessingException, match=f"no room for “b{ending}”"),
    ):
        run("convertfolder", INPUT=old, OUTPUT=new, TARGET="wgs84")
    assert not new.exists()


def test_a_full_disk_stops_a_project(old, new):
    save_project(vector(old / "a.shp", xy=np.tile(OLD, 2000)), old / "a.qgs")
    with size_limit(100_000), pytest.raises(QgsProcessingException, match="no room"):
        run("convertproject", INPUT=old / "a.qgs", OUTPUT=new / "a.qgs", **TO_D96)
    assert not new.exists()
