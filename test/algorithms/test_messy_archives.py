"""What old folders really hold: backups, accounts, MapInfo files and heights of every kind."""

import os
import shutil

import archives
import folders
import height_grids
import numpy as np
import pytest
from archives import NEW, OLD, read_vector, vector
from folders import snapshot
from helpers import load, make_layer, run, save, vertex_list
from osgeo import gdal, ogr, osr
from qgis.core import QgsExpression, QgsProcessingException

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids
OLD_TO_NEW = {"SOURCE_HEIGHT": "svs2000", "TARGET_HEIGHT": "svs2010"}


old, new = folders.old, folders.new


def convert(old, new, **parameters):
    return run(
        "convertfolder", INPUT=old, OUTPUT=new, TARGET="d96tm", UNLABELLED="d48gk", **parameters
    )


def point_z(path, crs, wkt="POINT Z (462000 101000 300)"):
    reference = crs and osr.SpatialReference()
    if crs:
        reference.SetFromUserInput(crs)
    dataset = ogr.GetDriverByName(archives.DRIVERS[path.suffix]).CreateDataSource(str(path))
    layer = dataset.CreateLayer(path.stem, reference, ogr.wkbPoint25D)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
    layer.CreateFeature(feature)
    return path


def heights(source):
    return [v.z() for f in load(source).getFeatures() for v in vertex_list(f.geometry())]


def test_geodata_under_any_ending_is_never_copied_as_done(old, new, tmp_path):
    picture = archives.image(tmp_path / "a.tif", 3912)
    for name, source in {
        "parcele.bak": vector(tmp_path / "a.shp"),
        "vodi.gpkg.old": vector(tmp_path / "a.gpkg"),
        "načrt.bak": archives.drawing(tmp_path / "a.dxf"),
        "pot.xml": vector(tmp_path / "a.kml"),
        "dof": picture,
    }.items():
        shutil.copy(source, old / name)
    for name, driver in {"a.dat": "ENVI", "b.ers": "ERS", "c.pix": "PCIDSK"}.items():
        gdal.Translate(str(old / name), str(picture), format=driver)
    (old / "dwg.bak").write_bytes(b"AC1024" + bytes(99))
    (old / "dan.gsi").write_text("110001+00000001 81..00+62000123 82..00+01000123\n")
    (old / "sken.tab").write_text('!table\nDefinition Table\n File "sken.jpg"\n Type "RASTER"\n')
    result = convert(old, new)
    assert (result["PROBLEM_COUNT"], os.listdir(new)) == (11, [])
    assert "Cannot read" not in result["log"].text


def test_lookalikes_are_copied(old, new):
    (old / "._parcele.shp").write_bytes(b"\0\5\x16\7" + bytes(99))
    (old / "viewer.json").write_text('{"coordinates": true, "paths": ["a"]}')
    archives.image(old / "fax.tif", placed=False).rename(old / "fax.old")
    assert (convert(old, new)["PROBLEM_COUNT"], snapshot(new)) == (0, snapshot(old))


def test_a_table_goes_by_what_its_columns_are_called(old, new):
    rows = "".join(f"{i};{x + 0.25};{y + 0.75}\n" for i, (x, y) in enumerate(OLD.T))
    (old / "accounts.csv").write_text("id;promet;stroški\n" + rows, encoding="utf-8")
    (old / "odd.csv").write_text("id;koord1;koord2\n" + rows)
    (old / "sparse.csv").write_text(
        "id;ulica;Y;X\n" + "1;Pot 2;;\n" * 9 + "2;Pot 3;462000;101000\n"
    )
    (old / "gps.csv").write_text("name,lat,lon\nA,46.05123,14.50612\n")
    warnings = convert(old, new)["log"].warnings
    assert sorted(path.name for path in new.glob("*.csv")) == ["odd.csv", "sparse.csv"]
    assert f"Pot 3;{int(NEW[0, 0])}" in (new / "sparse.csv").read_text()
    for name in ("accounts.csv", "gps.csv"):
        assert any(name in warning and "gktm:convertfile" in warning for warning in warnings)


@pytest.mark.parametrize("ending", [".tab", ".mif"])
def test_mapinfo_in_upper_case_and_without_a_crs(old, new, ending):
    vector(old / f"A{ending}", None)
    for path in list(old.iterdir()):
        path.rename(path.with_name(path.name.upper()))
    assert convert(old, new)["PROBLEM_COUNT"] == 0
    assert set(os.listdir(new)) == {*os.listdir(old), "A.qmd"}
    assert np.abs(read_vector(new / f"A{ending.upper()}")[1] - NEW).max() < 0.02


def test_the_log_names_the_model_once(old, new):
    for name in ("a.shp", "b.gpkg"):
        vector(old / name)
    assert convert(old, new)["log"].text.count("This is the built-in model") == 1


def test_messages_name_no_scratch_folder(old, new, tmp_path):
    source, output = vector(old / "a.tab"), tmp_path / "b.tab"
    log = run("convertfile", INPUT=source, TARGET="d96tm", OUTPUT=output)["log"]
    assert f"“{output}” rounds" in log.text
    assert f"“{new / 'a.tab'}” rounds" in convert(old, new)["log"].text


def test_other_formats_go_by_their_compound_crs(old, new, grids):
    point_z(old / "old.fgb", "EPSG:3912+5779")
    point_z(old / "done.sqlite", "EPSG:3794+8690")
    convert(old, new, SOURCE_HEIGHT="ellipsoidal", TARGET_HEIGHT="svs2010", REPORT=new / "r.html")
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 300)
    assert heights(new / "old.fgb") == pytest.approx([expected], abs=1e-5)
    assert heights(new / "done.sqlite") == [300]
    assert "SVS2000 (old, datum Trieste) → SVS2010" in (new / "r.html").read_text("utf-8")


@pytest.mark.usefixtures("grids")
def test_a_plain_geojson_is_not_guessed_to_be_ellipsoidal(old):
    source = point_z(old / "a.geojson", None, "POINT Z (14.5 46.05 300)")
    options = {"TARGET": "d96tm", "TARGET_HEIGHT": "svs2010", "OUTPUT": old / "b.geojson"}
    with pytest.raises(QgsProcessingException, match="SOURCE_HEIGHT"):
        run("convertfile", INPUT=source, **options)


@pytest.mark.parametrize("output", ["memory:", "b.shp"])
def test_a_z_that_means_no_data_stays(old, grids, output):
    given = [-9999, -999, -32768, 9999, -2500, 300]
    layer = make_layer([f"POINT Z (462000 101000 {z})" for z in given])
    output = output if ":" in output else old / output
    source = save(layer, old / "a.shp")
    result = run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=output, **OLD_TO_NEW)
    shift = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 0)
    expected = [*given[:4], *np.add(given[4:], shift)]
    assert heights(result["OUTPUT"]) == pytest.approx(expected, abs=1e-5)
    text = "gktm_height(make_point(462000, 101000, -9999), 'svs2000', 'svs2010', 'd48gk') IS NULL"
    assert QgsExpression(text).evaluate() == 1


def test_only_a_terrain_model_has_heights_converted(old, new, tmp_path, grids):
    picture = archives.image(old / "dof.tif", 3912)
    result = run(
        "convertfile", INPUT=picture, TARGET="d96tm", OUTPUT=tmp_path / "a.tif", **OLD_TO_NEW
    )
    assert result["HEIGHT_MODEL"] == "none (heights unchanged)"
    gdal.Translate(str(old / "slope.tif"), str(picture), outputType=gdal.GDT_Float32)
    (warning,) = grids.warnings(convert(old, new, **OLD_TO_NEW)["log"])
    assert warning.startswith("“slope.tif”: It was taken for a terrain model")


@pytest.mark.parametrize(("table", "output"), [("b.dbf", "b.shp"), ("b.DAT", "b.tab")])
def test_a_lone_table_is_not_replaced_as_a_sidecar(old, table, output):
    source = vector(old / "a.shp")
    (old / table).write_text("1 462000 101000\n")
    before = snapshot(old)
    with pytest.raises(QgsProcessingException, match=f"replace “{table}”"):
        run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=old / output)
    assert snapshot(old) == before


@pytest.mark.parametrize("neighbour", ["meja.geojson", "meja.fgb", "meja.asc"])
@pytest.mark.parametrize("owner", ["meja.shp", "meja.txt"])
def test_a_neighbour_in_the_target_leaves_no_old_label(old, new, tmp_path, neighbour, owner):
    if neighbour.endswith(".asc"):
        gdal.Translate(str(old / neighbour), str(archives.image(tmp_path / "a.tif", 3912)))
    else:
        vector(old / neighbour, 3794, NEW)
    (vector if owner.endswith(".shp") else archives.coordinate_list)(old / owner)
    (old / "meja.prj").write_text(archives.reference(3912).ExportToWkt())
    assert convert(old, new)["PROBLEM_COUNT"] == 0
    assert osr.SpatialReference((new / "meja.prj").read_text()).GetSemiMajor() == 6378137


def test_a_shapefile_keeps_its_label_from_a_list_of_its_name(old, new):
    point_z(old / "meja.shp", "EPSG:3912+5779")
    archives.coordinate_list(old / "meja.csv")
    (warning,) = convert(old, new)["log"].warnings
    assert warning.startswith("“meja.csv”: No .prj file is written")
    assert "SVS2000" in (new / "meja.prj").read_text()


def test_the_report_replaces_only_a_report(old, new, tmp_path):
    kept = vector(tmp_path / "data.gpkg")
    with pytest.raises(QgsProcessingException, match="not a report"):
        convert(old, new, REPORT=kept)
    assert read_vector(kept)[2] == ["T0", "T1", "T2"]


def test_a_table_may_not_have_a_reserved_name(old):
    with pytest.raises(QgsProcessingException, match="or to the format itself"):
        run("reproject", INPUT=vector(old / "a.shp"), TARGET="d96tm", OUTPUT=old / "gpkg_new.gpkg")
