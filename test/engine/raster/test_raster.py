import numpy as np
import oracles
import pytest
from helpers import run
from osgeo import gdal
from qgis.core import QgsProcessingException
from rasters import centres, make_raster

NOISE = np.random.default_rng(1).integers(1, 200, (3, 40, 50), dtype=np.uint8)

pytestmark = pytest.mark.usefixtures("plugin")


def reproject(source, name="out.tif", **parameters):
    result = run(
        "reprojectraster",
        **{"INPUT": source, "TARGET": "d96tm", "OUTPUT": source.with_name(name), **parameters},
    )
    return gdal.Open(result["OUTPUT"]), result


@pytest.mark.parametrize(
    ("source", "target", "method"),
    [
        ("d48gk", "d96tm", "triangles"),
        ("d48gk", "d96tm", "helmert"),
        ("d96tm", "d48gk", "triangles"),
        ("d48gk5", "wgs84", "triangles"),
        ("wgs84", "d48gk6", "triangles"),
        ("d48geo", "d96geo", "triangles"),
        ("d48gk", "d48geo", "triangles"),
    ],
)
def test_every_pixel_lands_where_the_model_says(tmp_path, source, target, method):
    # Each pixel holds its own position, which bilinear resampling reproduces.
    west, top = oracles.project(source, 15.8, 46.4)
    size = 100 if oracles.SYSTEMS[source][2] else 0.001
    transform = (west, size, 0, top, 0, -size)
    path = make_raster(
        tmp_path / "in.tif", centres(transform, 60, 60), transform, oracles.SYSTEMS[source][1], -1
    )
    dataset, result = reproject(path, TARGET=target, METHOD=method, RESAMPLING="bilinear")
    assert dataset.GetSpatialRef().GetAuthorityCode(None) == str(oracles.SYSTEMS[target][1])
    assert result["MODEL"] in dataset.GetMetadataItem("GKTM")
    inner = np.s_[:, 10:-10, 10:-10]
    held = dataset.ReadAsArray()[inner]
    places = centres(dataset.GetGeoTransform(), dataset.RasterXSize, dataset.RasterYSize)[inner]
    # Warping goes from the target back to the source.
    back = (
        oracles.helmert(*places, "INVERSE")
        if method == "helmert"
        else oracles.convert(target, source, *places)
    )
    assert oracles.gap(source, held, back) < 1e-3


def test_warp_keeps_type_bands_nodata_and_pixel_size(tmp_path):
    dataset, _ = reproject(make_raster(tmp_path / "in.tif", NOISE.astype(np.int16), nodata=-99))
    np.testing.assert_array_equal(dataset.ReadAsArray(), NOISE)
    assert (dataset.GetRasterBand(3).DataType, dataset.GetRasterBand(3).GetNoDataValue()) == (
        gdal.GDT_Int16,
        -99,
    )
    assert dataset.GetGeoTransform()[1::4] == pytest.approx((10, -10))


@pytest.mark.parametrize("name", ["out.tif", "out.png"])
def test_a_palette_is_kept_and_never_averaged(tmp_path, name):
    palette = gdal.ColorTable()
    palette.SetColorEntry(5, (10, 20, 30, 255))
    source = make_raster(tmp_path / "in.tif", NOISE[:1] % 2 * 5, palette=palette)
    dataset, result = reproject(source, name, TARGET="wgs84", RESAMPLING="cubic")
    assert dataset.GetRasterBand(1).GetColorTable().GetColorEntry(5) == (10, 20, 30, 255)
    assert np.unique(dataset.ReadAsArray()).tolist() == [0, 5]
    assert "nearest" in result["log"].warnings[0]
    assert 14 < dataset.GetGeoTransform()[0] < 15


def test_georeference_leaves_the_pixels_alone(tmp_path):
    transform = (462000, 100, 0, 101000, 0, -100)
    dataset, result = reproject(
        make_raster(tmp_path / "in.tif", NOISE, transform), MODE="georeference"
    )
    np.testing.assert_array_equal(dataset.ReadAsArray(), NOISE)
    true = oracles.convert("d48gk", "d96tm", *centres(transform, 50, 40))
    error = oracles.gap("d96tm", centres(dataset.GetGeoTransform(), 50, 40), true)
    assert error <= result["RESIDUAL"] < 1.1 * error < 0.2
    assert f"largest residual is {result['RESIDUAL']:.3f} m" in result["log"].text


def test_a_format_that_would_change_the_data_type_is_refused(tmp_path):
    with pytest.raises(QgsProcessingException, match="cannot hold this raster"):
        reproject(make_raster(tmp_path / "in.tif", NOISE.astype(np.float32)), "out.png")


def test_a_large_residual_is_a_warning(tmp_path):
    source = make_raster(tmp_path / "in.tif", NOISE)
    assert (
        "Resampling"
        in reproject(source, MODE="georeference", TARGET="d48gk6")[1]["log"].warnings[0]
    )


@pytest.mark.parametrize(
    ("transform", "parameters", "message"),
    [
        (None, {}, "no georeference"),
        ((101000, 10, 0, 462000, 0, -10), {}, "centre lies at.*swapped"),
        ((600000, 9000, 0, 101000, 0, -10), {}, "no result.*outside the datum model"),
        ((462000, 10, 1, 101000, 1, -10), {"MODE": "georeference"}, "rotated"),
        ((462000, 10, 0, 101000, 0, -10), {"MODE": "georeference", "name": "a.jpg"}, "Choose .tif"),
    ],
)
def test_errors(tmp_path, transform, parameters, message):
    source = make_raster(tmp_path / "in.tif", NOISE, transform)
    with pytest.raises(QgsProcessingException, match=message):
        reproject(source, **parameters)
    assert [path.name for path in tmp_path.iterdir() if not path.name.startswith("in.tif")] == []
