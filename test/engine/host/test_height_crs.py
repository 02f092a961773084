"""The vertical part of a CRS: read from layers, and written to outputs."""

import height_grids
import oracles
import pytest
from geometries import HERE
from gktm.core import SYSTEMS
from gktm.core.heights.systems import height_name
from gktm.core.reporting.reporter import Reporter
from gktm.engine.host import qgis_crs, stored_crs
from gktm.engine.host.locations import Location
from helpers import column, load, make_layer, run, save
from osgeo import gdal, ogr, osr
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsVectorFileWriter

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids


def with_crs(path, code, wkt="POINT Z(462000 101000 300)"):
    """Written by GDAL, since QGIS 3.22 cannot write a compound CRS."""
    reference = osr.SpatialReference()
    assert reference.SetFromUserInput(code) == 0
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    driver = QgsVectorFileWriter.driverForExtension(path.suffix)
    dataset = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    table = dataset.CreateLayer(path.stem, reference, ogr.wkbPoint25D)
    feature = ogr.Feature(table.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(wkt))
    table.CreateFeature(feature)
    return path


def name_in(path):
    dataset = gdal.OpenEx(str(path))
    return dataset.GetLayer(0).GetSpatialRef().GetName()


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".fgb", ".geojson"])
@pytest.mark.parametrize(
    ("code", "height"),
    [("EPSG:3794+8690", "svs2010"), ("EPSG:3912+5779", "svs2000"), ("EPSG:3794", "")],
)
def test_a_layers_heights_are_read_from_its_crs(tmp_path, suffix, code, height):
    path = with_crs(tmp_path / f"in{suffix}", code)
    assert stored_crs.height_of_layer(load(path).crs(), Location(str(path))) == height
    other = QgsCoordinateReferenceSystem("EPSG:8677")
    assert stored_crs.height_of_layer(other, Location(str(path))) == ""


def test_a_3d_crs_says_ellipsoidal_unless_gdal_only_assumed_it(tmp_path):
    for code in ("EPSG:4883", "EPSG:4979", "EPSG:4937"):
        assert qgis_crs.declared_crs(QgsCoordinateReferenceSystem(code)).height == "ellipsoidal"
    path = tmp_path / "walk.geojson"
    path.write_text('{"type": "Point", "coordinates": [14.5, 46, 300]}')
    with pytest.raises(QgsProcessingException, match="No CRS says"):
        run("addcoordinates", INPUT=path, TARGET="d96tm", TARGET_HEIGHT="svs2010")


@pytest.mark.parametrize("suffix", [".gpkg", ".shp"])
@pytest.mark.parametrize("height", ["svs2000", "svs2010", "ellipsoidal"])
@pytest.mark.parametrize("key", ["d48gk", "d96tm", "d96geo", "wgs84"])
def test_an_outputs_crs_names_its_heights(tmp_path, suffix, height, key):
    layer = make_layer(["POINT Z(14 46 300)"])
    layer.setCrs(qgis_crs.crs_of(SYSTEMS[key], height))
    path = save(layer, tmp_path / f"out{suffix}")
    stored_crs.ensure_height_in_crs(Location(str(path)), SYSTEMS[key], height, Reporter())
    written = load(path)
    assert qgis_crs.recognise(written.crs()) == SYSTEMS[key]
    assert stored_crs.height_of_layer(written.crs(), Location(str(path))) == height
    text = path.with_suffix(".prj").read_text() if suffix == ".shp" else name_in(path)
    assert height == "ellipsoidal" or height.upper() in text


def test_coordinate_fields_get_the_height(grids, tmp_path):
    path = with_crs(tmp_path / "in.gpkg", "EPSG:3912+5779")
    result = run("addcoordinates", INPUT=path, TARGET="same", TARGET_HEIGHT="svs2010")
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462e3, 101e3, 300)
    assert column(result["OUTPUT"], "h_svs2010") == pytest.approx([expected], abs=1e-5)
    assert next(result["OUTPUT"].getFeatures()).geometry().constGet().z() == 300
    assert "SLO-VTP2024" in result["HEIGHT_MODEL"]
    assert result["HEIGHT_MODEL"] in result["log"].text


def test_heights_that_are_not_chosen_stay():
    layer = make_layer(["POINT Z(462000 101000 300)"])
    options = {"SOURCE_HEIGHT": None, "TARGET_HEIGHT": None}
    result = run("addcoordinates", INPUT=layer, TARGET="d96tm", **options)
    assert result["OUTPUT"].fields().names() == ["n", "e_2", "n_2"]
    assert result["HEIGHT_MODEL"] == "none (heights unchanged)"


def test_a_mistyped_height_system_is_an_error():
    with pytest.raises(QgsProcessingException, match="TARGET_HEIGHT"):
        run("addcoordinates", INPUT=make_layer([HERE]), TARGET="d96tm", TARGET_HEIGHT="koper")


def test_coordinate_fields_keep_the_geometrys_crs(grids, tmp_path):
    path, output = with_crs(tmp_path / "in.gpkg", "EPSG:3912+5779"), tmp_path / "out.gpkg"
    run("addcoordinates", INPUT=path, TARGET="d96tm", TARGET_HEIGHT="svs2010", OUTPUT=output)
    assert name_in(output) == "MGI 1901 / Slovene National Grid + SVS2000 height"


def test_coordinate_fields_without_z_name_the_attribute(grids):
    layer = make_layer([HERE], fields="field=kota:double")
    options = {"SOURCE_HEIGHT": "svs2000", "TARGET_HEIGHT": "svs2010"}
    result = run("addcoordinates", INPUT=layer, TARGET="same", **options)
    assert column(result["OUTPUT"], "h_svs2010") == [None]
    assert all(words in "".join(result["log"].warnings) for words in ("“kota”", "no heights"))


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".fgb", ".geojson", ".sqlite"])
@pytest.mark.parametrize(
    ("code", "target", "height", "name"),
    [
        ("EPSG:3912+5779", "d96tm", "ellipsoidal", "Ellipsoidal"),
        ("EPSG:3912+5779", "d96geo", "ellipsoidal", "Ellipsoidal"),
        ("EPSG:3912+5779", "wgs84", "ellipsoidal", "Ellipsoidal"),
        ("EPSG:3912+5773", "d96tm", "same", "EGM96"),
    ],
)
def test_a_crs_without_a_code_arrives_or_is_warned_of(
    grids, tmp_path, suffix, code, target, height, name
):
    path, output = with_crs(tmp_path / "in.gpkg", code), tmp_path / f"out{suffix}"
    result = run("reproject", INPUT=path, TARGET=target, TARGET_HEIGHT=height, OUTPUT=output)
    written, place = load(output), ("d48gk", 462e3, 101e3)
    z = 300 if height == "same" else grids.expected("svs2000", height, *place, 300)
    (feature,) = written.getFeatures()
    point = feature.geometry().constGet()
    expected = (*oracles.convert(place[0], target, *place[1:]), z)
    assert (point.x(), point.y(), point.z()) == pytest.approx(expected, abs=1e-5)
    assert qgis_crs.recognise(written.crs()) == SYSTEMS[target]
    found = stored_crs.height_of_layer(written.crs(), Location(str(output)))
    assert found or suffix not in (".gpkg", ".shp")
    assert name in (height_name(found) if found else "".join(result["log"].warnings))


def test_a_grid_with_ellipsoidal_heights_goes_into_a_geopackage(grids, tmp_path):
    path, first, second = (tmp_path / name for name in ("in.shp", "a.gpkg", "b.gpkg"))
    options = {"TARGET": "d96tm", "TARGET_HEIGHT": "ellipsoidal", "OUTPUT": first}
    save(make_layer(["POINT Z(462000 101000 300)"]), path)
    run("reproject", INPUT=path, SOURCE_HEIGHT="svs2000", **options)
    run("addcoordinates", INPUT=first, TARGET="wgs84", OUTPUT=second)
    for output in (first, second):
        assert (
            stored_crs.height_of_layer(load(output).crs(), Location(str(output))) == "ellipsoidal"
        )
