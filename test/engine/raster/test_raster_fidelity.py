"""What a raster holds arrives, in each mode and as a file of a folder."""

import codecs
import itertools
import os
import tempfile
import zipfile
from pathlib import Path

import height_grids
import numpy as np
import oracles
import pytest
import windows
from drawings import Heard
from gktm.core.conversion.route import Route
from gktm.core.errors import Cancelled, GktmError
from gktm.core.heights.step import HeightStep
from gktm.core.systems import SYSTEMS
from gktm.core.transformer import Transformer
from gktm.engine.inputs.raster_input import RasterInput, RasterLayer
from gktm.engine.raster.raster_file import convert_raster
from helpers import run
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsRasterLayer, QgsRasterRange
from rasters import centres, code_of, hide, make_raster, misplacement, picture, shown, translate

pytestmark = pytest.mark.usefixtures("plugin")
grids, on_windows = height_grids.grids, windows.on_windows

METRE = (462000, 1, 0, 101000, 0, -1)
HILL = (300 + picture(60, 50)[:1] / 4).astype("f4")
HOLE = np.zeros(HILL.shape[1:], bool)
HOLE[20:30, 15:35] = True


def reproject(source, name="out.tif", layer=None, **parameters):
    given = {
        "INPUT": source if layer is None else layer,
        "TARGET": "d96tm",
        "OUTPUT": source.with_name(name),
    }
    result = run("reprojectraster", **{**given, **parameters})
    return gdal.Open(result["OUTPUT"]), result


def convert(source, /, target="d96tm", heard=None, **route):
    result = source.parent / "new" / source.name
    result.parent.mkdir(exist_ok=True)
    (outcome,) = convert_raster(source, result, Route(SYSTEMS[target], **route), heard or Heard())
    return result, outcome


def files(path):
    with RasterInput(RasterLayer(str(path))) as raster:
        return list(map(Path, raster.files()))


def layer_hiding(path, *ranges):
    layer = QgsRasterLayer(str(path))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(*ends) for ends in ranges])
    return layer


@pytest.mark.parametrize(
    ("target", "size", "count"), [("d96tm", 100, 500), ("d96tm", 5, 700), ("wgs84", 12, 400)]
)
def test_a_warp_across_many_triangles_holds_a_millimetre(tmp_path, target, size, count):
    transform = (470000, size, 0, 125000, 0, -size)
    source = make_raster(tmp_path / "in.tif", centres(transform, count, count), transform, nodata=0)
    dataset, _ = reproject(source, TARGET=target, RESAMPLING="bilinear")
    places = centres(dataset.GetGeoTransform(), dataset.RasterXSize, dataset.RasterYSize)
    inner = np.s_[:, 8:-8, 8:-8:3]
    back = oracles.convert(target, "d48gk", *places[inner])
    assert oracles.gap("d48gk", dataset.ReadAsArray()[inner], back) < 1e-3


@pytest.mark.parametrize("resampling", ["nearest", "bilinear", "cubic"])
@pytest.mark.parametrize(("kind", "nodata"), [("f4", None), ("u2", None), ("i2", -1)])
def test_masked_pixels_stay_hidden_and_are_not_blended(tmp_path, resampling, kind, nodata):
    values = np.where(HOLE, 9000, HILL).astype(kind)
    source = hide(make_raster(tmp_path / "in.tif", values, METRE, nodata=nodata), HOLE)
    dataset, _ = reproject(source, TARGET="d48gk6", RESAMPLING=resampling)
    seen = dataset.ReadAsArray()[shown(dataset)]
    assert dataset.RasterCount == 1
    fill = dataset.GetRasterBand(1).GetNoDataValue()
    assert fill == {"f4": -9999, "u2": None, "i2": -1}[kind]
    assert (dataset.ReadAsArray()[~shown(dataset)] == (fill or 0)).all()
    assert seen.size == pytest.approx((~HOLE).sum(), rel=0.01)
    assert HILL.min() - 2 < seen.min() < seen.max() < HILL.max() + 2
    assert sorted(path.name for path in tmp_path.glob("out*")) == ["out.tif"]


@pytest.mark.parametrize(
    ("name", "kind"),
    [*itertools.product(["out.tif", "out.asc", "out.img"], ["u1", "i2", "f4"]), ("out.png", "u2")],
)
def test_edge_slivers_are_never_valid(tmp_path, name, kind):
    source = make_raster(tmp_path / "in.tif", picture(60, 50)[:1].astype(kind), METRE)
    dataset, _ = reproject(source, name, TARGET="d48gk6")
    assert dataset.ReadAsArray()[shown(dataset)].min() > 0
    assert shown(dataset).sum() == pytest.approx(60 * 50, rel=0.01)
    assert (dataset.GetRasterBand(1).GetNoDataValue() == -9999) == (
        kind[0] != "u" or name == "out.asc"
    )


def test_a_bitmaps_slivers_are_masked_too(tmp_path):
    source = make_raster(tmp_path / "in.tif", picture(60, 50), METRE)
    dataset, _ = reproject(source, "out.bmp", TARGET="d48gk6")
    assert dataset.ReadAsArray()[:, shown(dataset)].min() > 0
    assert shown(dataset).sum() == pytest.approx(60 * 50, rel=0.01)


@pytest.mark.parametrize("bands", [1, 3])
def test_a_warp_writes_every_tile_once_even_an_empty_one(tmp_path, bands):
    values, hidden = picture(1100, 600)[:bands], np.zeros((600, 1100), bool)
    values[:, :300, :600], hidden[:300, :600] = 0, True
    dataset, result = reproject(hide(make_raster(tmp_path / "in.tif", values, METRE), hidden))
    np.testing.assert_array_equal(dataset.ReadAsArray(), values.squeeze())
    np.testing.assert_array_equal(shown(dataset), ~hidden)
    band, tiles = dataset.GetRasterBand(1), itertools.product(range(5), range(3))
    sizes = [int(band.GetMetadataItem(f"BLOCK_SIZE_{x}_{y}", "TIFF") or 0) for x, y in tiles]
    assert min(sizes) > 0
    assert os.path.getsize(result["OUTPUT"]) < sum(sizes) + 5000


@pytest.mark.parametrize("target", ["d96tm", "d48gk6"])
@pytest.mark.parametrize(("name", "marked"), [("a.asc", "a.asc"), ("a.png", "a.wld")])
def test_a_byte_order_mark_changes_nothing(tmp_path, target, name, marked):
    plain, results = make_raster(tmp_path / "in.tif", picture(60, 50)[:1], METRE), []
    for mark in (b"", codecs.BOM_UTF8):
        (folder := tmp_path / str(len(mark))).mkdir()
        source = translate(plain, folder / name, *("-co", "WORLDFILE=YES") * (name != marked))
        (folder / f"{name}.aux.xml").unlink(missing_ok=True)
        (folder / marked).write_bytes(mark + (folder / marked).read_bytes())
        assert all(file.is_file() for file in files(source))
        dataset = gdal.Open(str(convert(source, target, source="d48gk")[0]))
        results.append((dataset.GetGeoTransform(), dataset.ReadAsArray().tolist()))
    assert results[0] == results[1]


@pytest.mark.parametrize("mode", ["warp", "georeference"])
def test_a_grid_becomes_a_geotiff_of_the_same_name(tmp_path, mode):
    source = translate(make_raster(tmp_path / "in.tif", HILL, METRE), tmp_path / "dmr.asc")
    prj = (tmp_path / "dmr.prj").read_bytes()
    for _ in range(2):
        assert code_of(reproject(source, "dmr.tif", MODE=mode)[0]) == 3794
    assert (tmp_path / "dmr.prj").read_bytes() == prj


@pytest.mark.parametrize("layout", ["TILED=NO", "TILED=YES"])
def test_a_tiff_that_is_cut_short_is_not_copied_as_if_it_were_whole(tmp_path, layout):
    whole = make_raster(tmp_path / "in.tif", picture(600, 600), METRE)
    source = translate(whole, tmp_path / "cut.tif", "-co", layout)
    source.write_bytes(source.read_bytes()[:500_000])
    with pytest.raises(GktmError, match="damaged"):
        convert(source)


def test_a_malformed_world_file_is_named(tmp_path):
    source = translate(make_raster(tmp_path / "in.tif", picture(), None), tmp_path / "a.png")
    (tmp_path / "a.pgw").write_text("1\n0\n0\n-1\n462000\n")
    with pytest.raises(GktmError, match=r"a\.pgw.*six lines"):
        convert(source)


def test_nodata_in_one_band_leaves_the_others_and_a_scan_keeps_its_two_values(tmp_path):
    values = picture()
    values[0, 50:60], values[:, 80:90] = 0, 0
    dataset, _ = reproject(make_raster(tmp_path / "in.tif", values, METRE, nodata=0))
    np.testing.assert_array_equal(dataset.ReadAsArray(), values)
    plain = make_raster(tmp_path / "a.tif", values[:1] % 2, METRE)
    scan = translate(plain, tmp_path / "scan.tif", "-co", "NBITS=1", "-co", "COMPRESS=CCITTFAX4")
    dataset, _ = reproject(scan, "b.tif", TARGET="d48gk6")
    assert shown(dataset).sum() == pytest.approx(values[0].size, rel=0.01)
    assert int(dataset.ReadAsArray().sum()) == pytest.approx(int((values[0] % 2).sum()), rel=0.01)


def test_a_raster_in_a_zip_and_formats_that_are_written_anew(tmp_path):
    source = make_raster(tmp_path / "in.tif", HILL, METRE)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(source, "in.tif")
    layer = QgsRasterLayer(f"/vsizip/{tmp_path}/a.zip/in.tif")
    reproject(source, layer=layer, MODE="georeference")
    assert misplacement(source, tmp_path / "out.tif") < 0.005
    source = translate(source, tmp_path / "a.img", "-co", "COMPRESSED=YES")
    gdal.Open(str(source), gdal.GA_Update).BuildOverviews("NEAREST", [2])
    dataset, _ = reproject(source, "b.img", MODE="georeference")
    assert dataset.GetRasterBand(1).GetOverviewCount() == 1
    assert dataset.GetRasterBand(1).GetMetadata("IMAGE_STRUCTURE") == {"COMPRESSION": "RLE"}


def test_without_slivers_nothing_is_added_and_alpha_stays_alpha(tmp_path):
    source = make_raster(tmp_path / "in.tif", picture(), METRE)
    dataset, _ = reproject(source)
    assert dataset.GetRasterBand(1).GetMaskFlags() == gdal.GMF_ALL_VALID
    options = ["-b", "1", "-b", "2", "-b", "3", "-b", "mask", "-co", "ALPHA=YES"]
    dataset, _ = reproject(translate(source, tmp_path / "a.tif", *options), "b.tif", TARGET="wgs84")
    assert dataset.GetRasterBand(1).GetMaskFlags() & gdal.GMF_ALPHA
    assert (dataset.RasterCount, dataset.ReadAsArray()[0][shown(dataset)].min() > 0) == (4, True)


@pytest.mark.parametrize(
    ("own", "ranges"),
    [(None, [(-9999, -9999), (-1.1, -1.1)]), (-1.1, [(-9999, -9999)]), (None, [(np.nan, 0)])],
)
def test_nodata_set_on_the_layer_is_not_blended(tmp_path, own, ranges):
    values = np.where(HOLE, np.float32(-9999), HILL)
    values[0, 5, 5] = -1.1
    source = make_raster(tmp_path / "in.tif", values, METRE, nodata=own)
    layer = layer_hiding(source, *ranges)
    dataset, _ = reproject(source, layer=layer, TARGET="d48gk6", RESAMPLING="bilinear")
    seen = dataset.ReadAsArray()[shown(dataset)]
    assert seen.min() >= HILL.min()
    assert seen.size == pytest.approx((~HOLE).sum(), rel=0.01)


@pytest.mark.parametrize("mode", ["warp", "georeference"])
def test_the_layers_one_nodata_value_arrives_and_an_undeclared_one_is_named(tmp_path, mode):
    source = make_raster(tmp_path / "in.tif", np.where(HOLE, np.float32(-9999), HILL), METRE)
    layer = layer_hiding(source, (-9999, -9999))
    dataset, result = reproject(source, layer=layer, MODE=mode, RESAMPLING="bilinear")
    np.testing.assert_array_equal(shown(dataset), ~HOLE)
    assert result["log"].warnings == []
    assert (
        "-9999 is blended" in reproject(source, "b.tif", RESAMPLING="cubic")[1]["log"].warnings[0]
    )


@pytest.mark.parametrize("mode", ["warp", "georeference"])
@pytest.mark.parametrize("name", ["out.tif", "out.img"])
def test_class_names_and_descriptions_arrive(tmp_path, mode, name):
    source = make_raster(tmp_path / "in.tif", picture()[:1] % 2 * 2, METRE)
    dataset = gdal.Open(str(source), gdal.GA_Update)
    band, table = dataset.GetRasterBand(1), gdal.RasterAttributeTable()
    table.CreateColumn("raba", gdal.GFT_String, gdal.GFU_Name)
    table.SetValueAsString(0, 0, "gozd")
    band.SetDefaultRAT(table)
    band.SetCategoryNames(["gozd", "", "njiva"])
    band.SetDescription("raba tal")
    band.SetMetadataItem("LETO", "1998")
    del band, dataset
    dataset, result = reproject(source, name, MODE=mode, RESAMPLING="bilinear")
    band = dataset.GetRasterBand(1)
    assert band.GetDefaultRAT().GetValueAsString(0, 0) == "gozd"
    assert (band.GetDescription(), band.GetMetadataItem("LETO")) == ("raba tal", "1998")
    assert band.GetCategoryNames() == ["gozd", "", "njiva"]
    assert np.unique(band.ReadAsArray()).tolist() == [0, 2]
    assert ("Classes cannot be averaged" in result["log"].text) == (mode == "warp")


@pytest.mark.parametrize("mode", ["warp", "georeference"])
def test_an_ascii_grid_goes_to_its_own_format(tmp_path, mode):
    rows = "298.13 -9999 1300.0712\n" * 2
    source = tmp_path / "dmv.asc"
    head = "ncols 3\nnrows 2\nxllcorner 462000\nyllcorner 101000\ncellsize 5\nNODATA_value -9999\n"
    source.write_text(head + rows)
    dataset, result = reproject(source, "out.asc", SOURCE="d48gk", MODE=mode)
    words = (tmp_path / "out.asc").read_text().split()
    assert (words[8], list(map(float, words[-6:]))) == ("cellsize", [298.13, -9999, 1300.0712] * 2)
    assert misplacement(source, tmp_path / "out.asc") < 0.001
    assert (code_of(dataset), result["log"].warnings) == (3794, [])


def test_a_temporary_folder_that_proj_cannot_name(tmp_path, monkeypatch):
    (tmp_path / "a #1; b").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "a #1; b"))
    source = make_raster(tmp_path / "a #1; b" / "in.tif", HILL, METRE)
    reproject(source)
    assert misplacement(source, source.with_name("out.tif")) < 0.005


@pytest.mark.parametrize("name", ["a.tif", "a.jpg", "a.jp2", "a.webp"])
def test_georeference_keeps_the_compressed_pixels(tmp_path, name):
    options = ("-co", "COMPRESS=JPEG") if name == "a.tif" else ()
    source = translate(
        make_raster(tmp_path / "in.tif", picture(), METRE), tmp_path / name, *options
    )
    dataset, result = reproject(source, f"new {name}", MODE="georeference")
    old, new = source.read_bytes(), (tmp_path / f"new {name}").read_bytes()
    assert old[-len(old) // 4 :] in new
    assert len(new) < len(old) + 1000
    assert misplacement(source, tmp_path / f"new {name}") <= result["RESIDUAL"] < 0.01
    assert code_of(dataset) == 3794
    assert b"EPSG::3912" not in new


def test_the_affine_fit_removes_the_turn_of_a_sheet(tmp_path):
    source = make_raster(tmp_path / "in.tif", picture(45, 60), (417000, 50, 0, 91000, 0, -50))
    plain, turned = (reproject(source, f"{m}.tif", MODE=m)[1] for m in ("georeference", "affine"))
    assert misplacement(source, tmp_path / "affine.tif") <= turned["RESIDUAL"] + 1e-6
    assert turned["RESIDUAL"] < plain["RESIDUAL"] / 3
    again = reproject(tmp_path / "affine.tif", "back.tif", MODE="affine", TARGET="d48gk")[0]
    assert again.GetGeoTransform() == pytest.approx((417000, 50, 0, 91000, 0, -50), abs=1e-3)
    with pytest.raises(QgsProcessingException, match="cannot hold a turned raster"):
        reproject(make_raster(tmp_path / "a.tif", HILL), "out.asc", MODE="affine")


@pytest.mark.usefixtures("on_windows")
@pytest.mark.parametrize("ending", ["tif", "png", "img", "asc", "bil", "sdat", "grd", "rst", "nc"])
@pytest.mark.parametrize("target", ["d96tm", "d48gk6"])
def test_a_file_is_georeferenced_where_that_holds_and_else_warped(tmp_path, ending, target):
    values = HILL.astype("u2") if ending == "png" else HILL
    original = make_raster(tmp_path / "in.tif", values, METRE)
    source = translate(original, tmp_path / f"a.{ending}", *("-of", "GSBG") * (ending == "grd"))
    result, outcome = convert(source, target, source="d48gk")
    assert not [name for name in windows.open_files() if str(tmp_path) in name]
    assert (outcome.transformer.target.key, outcome.tally.written) == (target, 1)
    assert sorted(files(result)) == sorted(result.parent.iterdir())
    dataset = gdal.Open(str(result))
    assert dataset.GetDriver().ShortName == gdal.Open(str(source)).GetDriver().ShortName
    if target == "d96tm":
        np.testing.assert_array_equal(dataset.ReadAsArray(), values[0])
        assert misplacement(source, result) < 0.005
    else:
        assert dataset.RasterXSize > 60
        assert dataset.ReadAsArray()[shown(dataset)].min() >= 300


def test_a_file_in_the_target_is_copied_with_its_sidecars(tmp_path):
    source = hide(make_raster(tmp_path / "a.tif", HILL, METRE, 3794), HOLE)
    result, outcome = convert(source)
    assert outcome.transformer is None
    assert [f.read_bytes() for f in files(result)] == [f.read_bytes() for f in files(source)]
    assert len(files(result)) == 2


@pytest.mark.usefixtures("on_windows")
@pytest.mark.parametrize("target", ["d96tm", "d48gk6"])
def test_a_cancelled_file_leaves_nothing_open(tmp_path, target):
    class Cancelling(Heard):
        def progress(self, share):
            raise Cancelled

    with pytest.raises(Cancelled):
        convert(make_raster(tmp_path / "a.tif", HILL, METRE), target, Cancelling())
    assert not [name for name in windows.open_files() if str(tmp_path) in name]


@pytest.mark.parametrize(
    ("target", "mode", "name"),
    [
        ("d48gk", "warp", "out.tif"),
        ("d96tm", "warp", "out.tif"),
        ("d96tm", "georeference", "out.tif"),
        ("d96tm", "georeference", "out.asc"),
    ],
)
@pytest.mark.parametrize("size", [0.5, 100])
def test_a_terrain_models_heights_are_converted(tmp_path, grids, target, mode, name, size):
    transform, values = (462000, size, 0, 101000, 0, -size), np.where(HOLE, -9999, HILL)
    source = make_raster(tmp_path / "in.tif", values.astype("f4"), transform, nodata=-9999)
    heights = {"SOURCE_HEIGHT": "ellipsoidal", "TARGET_HEIGHT": "svs2010"}
    dataset, result = reproject(source, name, TARGET=target, MODE=mode, **heights)
    expected = grids.expected(
        "ellipsoidal", "svs2010", "d48gk", *centres(transform, 60, 50), HILL[0]
    )
    np.testing.assert_allclose(
        dataset.ReadAsArray(), np.where(HOLE, -9999, expected), atol=2e-4, rtol=0
    )
    assert "SVS2010" in dataset.GetProjection()
    assert result["HEIGHT_MODEL"] in dataset.GetMetadataItem("GKTM")
    if target == "d48gk":
        assert dataset.GetGeoTransform() == transform
    back, _ = reproject(tmp_path / name, "back.tif", TARGET=target, TARGET_HEIGHT="ellipsoidal")
    np.testing.assert_allclose(back.ReadAsArray(), values[0], atol=3e-4, rtol=0)


def test_scaled_whole_numbers_and_masks_are_minded(tmp_path, grids):
    raw = ((HILL - 100) * 10).astype("i2")
    plain = hide(make_raster(tmp_path / "a.tif", raw, METRE), HOLE)
    source = translate(plain, tmp_path / "in.tif", "-a_scale", "0.1", "-a_offset", "100")
    dataset, _ = reproject(source, TARGET="d48gk", SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010")
    band = dataset.GetRasterBand(1)
    expected = grids.expected(
        "svs2000", "svs2010", "d48gk", *centres(METRE, 60, 50), raw[0] / 10 + 100
    )
    found = band.ReadAsArray() * band.GetScale() + band.GetOffset()
    np.testing.assert_allclose(found[~HOLE], expected[~HOLE], atol=2e-4, rtol=0)
    np.testing.assert_array_equal(band.ReadAsArray()[HOLE], raw[0][HOLE])
    np.testing.assert_array_equal(shown(dataset), ~HOLE)


@pytest.mark.parametrize(
    ("values", "source_height", "message"),
    [
        (picture(), "svs2000", "picture or a map of classes"),
        (HILL * 100, "svs2000", "not a height in metres"),
        (HILL, "auto", "No CRS says which height system"),
    ],
)
def test_what_holds_no_known_heights_is_refused(tmp_path, grids, values, source_height, message):
    source = make_raster(tmp_path / "in.tif", values, METRE)
    with pytest.raises(QgsProcessingException, match=message):
        reproject(source, SOURCE_HEIGHT=source_height, TARGET_HEIGHT="svs2010")
    assert list(tmp_path.iterdir()) == [source]


def test_in_a_folder_with_heights_a_picture_is_only_moved(tmp_path, grids):
    def make(old, new, declared):
        return Transformer(old, new, heights=HeightStep("svs2000", "svs2010", grids.folder))

    result, outcome = convert(
        make_raster(tmp_path / "a.tif", picture(), METRE), make_transformer=make
    )
    assert (outcome.transformer.heights, code_of(gdal.Open(str(result)))) == (None, 3794)
    result, _ = convert(make_raster(tmp_path / "b.tif", HILL, METRE), make_transformer=make)
    expected = grids.expected("svs2000", "svs2010", "d48gk", *centres(METRE, 60, 50), HILL[0])
    np.testing.assert_allclose(gdal.Open(str(result)).ReadAsArray(), expected, atol=2e-4, rtol=0)
    with pytest.raises(GktmError, match="not a raster file"):
        convert(tmp_path / "missing.tif")
