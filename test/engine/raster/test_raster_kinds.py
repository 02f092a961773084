"""A raster stays the same sort of thing, and no sidecar that places it is passed over."""

import os
import shutil

import checkout
import folders
import height_grids
import numpy as np
import oracles
import projects
import pytest
import windows
from drawings import Heard
from gktm.core.conversion.route import Route
from gktm.core.errors import Cancelled
from gktm.core.systems import SYSTEMS
from gktm.engine.raster.raster_file import convert_raster
from helpers import run
from osgeo import gdal
from qgis.core import QgsProcessingException, QgsProject
from rasters import (
    centres,
    code_of,
    cog_errors,
    hide,
    make_raster,
    misplacement,
    picture,
    shown,
    translate,
    xyz_grid,
)

pytestmark = pytest.mark.usefixtures("plugin")
grids, on_windows = height_grids.grids, windows.on_windows

CASES = checkout.ROOT / "test" / "cases" / "files"
METRE = (462000, 1, 0, 101000, 0, -1)
WORLD = "1\n0\n0\n-1\n462000.5\n100999.5\n"
HEIGHTS = {"SOURCE_HEIGHT": "svs2000", "TARGET_HEIGHT": "svs2010"}
NODES = [(column, row) for row in range(40) for column in range(50)]


old, new = folders.old, folders.new


def convert_folder(old, new, target="d96tm"):
    return run("convertfolder", INPUT=old, OUTPUT=new, TARGET=target, UNLABELLED="d48gk")


def reproject(source, name, **parameters):
    given = {"INPUT": source, "SOURCE": "d48gk", "TARGET": "d96tm", **parameters}
    return run("reprojectraster", OUTPUT=source.with_name(name), **given)


def test_the_three_cases_in_a_folder(old, new):
    for pattern in ("terrain*", "adjusted*", "cloud*"):
        for file in CASES.glob(pattern):
            shutil.copy(file, old)
    result = convert_folder(old, new)
    assert (result["CONVERTED_COUNT"], result["COPIED_COUNT"], result["PROBLEM_COUNT"]) == (2, 0, 1)
    assert "“adjusted.tif.aux.xml” places the raster by control points" in result["log"].text
    assert not list(new.glob("adjusted*"))
    assert cog_errors(new / "cloud_optimised.tif") == []
    assert misplacement(old / "terrain.xyz", new / "terrain.xyz") < 0.005


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("b.xyz", {}, 1),
        ("b.xyz", {"EAST_FIELD": "1", "NORTH_FIELD": "2"}, 400),
        ("b.xyz", {"DECIMALS": 4}, 400),
        ("b.txt", {}, 400),
    ],
)
def test_a_grid_is_a_list_if_the_user_treats_it_as_one(old, name, options, count):
    given = {"INPUT": CASES / "terrain.xyz", "SOURCE": "d48gk", "TARGET": "d96tm", **options}
    assert run("convertfile", OUTPUT=old / name, **given)["FEATURE_COUNT"] == count


def test_a_projects_grid_and_cog_are_converted(old, new):
    project = projects.new_project()
    for name in ("terrain.xyz", "cloud_optimised.tif"):
        projects.add(project, shutil.copy(CASES / name, old), name, "gdal", projects.OLD)
    assert project.write(str(old / "a.qgs"))
    new.mkdir()
    assert projects.convert(old / "a.qgs", new / "a.qgs")["PROBLEM_COUNT"] == 0
    project = QgsProject()
    assert project.read(str(new / "a.qgs"))
    (grid,), (cog,) = map(project.mapLayersByName, ("terrain.xyz", "cloud_optimised.tif"))
    assert (grid.isValid(), grid.crs().authid()) == (True, projects.NEW)
    assert misplacement(old / "terrain.xyz", grid.source()) < 0.005
    assert cog_errors(cog.source()) == []


@pytest.mark.parametrize("mode", ["warp", "georeference"])
def test_a_grid_is_reprojected_as_its_own_text(old, mode):
    source = xyz_grid(old / "a.xyz", NODES, "x;y;z\n", "{x};{y};{z}\n")
    assert reproject(source, "b.xyz", MODE=mode)["log"].warnings == []
    before, after = (np.loadtxt(old / n, delimiter=";", skiprows=1) for n in ("a.xyz", "b.xyz"))
    places = np.transpose(oracles.convert("d48gk", "d96tm", *before.T[:2]))
    for x, y, z in after[::37]:
        (node,) = np.flatnonzero(np.hypot(*(places - (x, y)).T) < 0.01)
        assert z == before[node, 2]
    assert (len(after), code_of(gdal.Open(str(old / "b.xyz")))) == (len(before), 3794)
    with pytest.raises(QgsProcessingException, match="cannot hold a turned raster"):
        reproject(source, "c.xyz", MODE="affine")


@pytest.mark.parametrize("name", ["b.xyz", "b.tif"])
@pytest.mark.parametrize("resampling", ["nearest", "bilinear"])
def test_a_grid_of_small_whole_numbers_gets_new_heights(old, grids, name, resampling):
    source = xyz_grid(old / "a.xyz", NODES, line="{x} {y} 200\n")
    reproject(source, name, RESAMPLING=resampling, **HEIGHTS)
    dataset = gdal.Open(str(old / name))
    places = oracles.convert("d96tm", "d48gk", *centres(dataset.GetGeoTransform(), 50, 40))
    expected = grids.expected("svs2000", "svs2010", "d48gk", *places, np.full((40, 50), 200.0))
    np.testing.assert_allclose(dataset.ReadAsArray(), expected, atol=6e-4, rtol=0)


@pytest.mark.parametrize("kind", ["f4", "f8", "i2"])
def test_a_raster_becomes_a_grid_of_its_own_digits_and_without_what_it_hides(old, kind):
    values = np.full((1, 50, 60), 1234.56789012 if kind == "f8" else 250.1).astype(kind)
    values[0, 20:30, 15:35] = -1
    reproject(make_raster(old / "a.tif", values, METRE, nodata=-1), "b.xyz", TARGET="d48gk6")
    texts = (old / "b.xyz").read_text().split()[2::3]
    assert set(texts) == {{"f4": "250.1", "f8": "1234.56789012", "i2": "250"}[kind]}
    assert shown(gdal.Open(str(old / "b.xyz"))).sum() == len(texts) == pytest.approx(2800, abs=30)


def cog(path, values, *options):
    plain = make_raster(path.with_name("plain.tif"), values, METRE)
    hide(plain, picture(700, 600)[0] > 200)
    return translate(plain, path, "-of", "COG", "-co", "BLOCKSIZE=128", *options)


@pytest.mark.usefixtures("on_windows")
@pytest.mark.parametrize("bands", [1, 3])
@pytest.mark.parametrize(
    ("mode", "target"), [("georeference", "d96tm"), ("affine", "d96tm"), ("warp", "d48gk6")]
)
def test_a_cog_stays_one_in_every_mode(old, bands, mode, target):
    source = cog(old / "a.tif", picture(700, 600)[:bands], "-co", "BIGTIFF=YES")
    assert reproject(source, "b.tif", MODE=mode, TARGET=target)["log"].warnings == []
    assert cog_errors(old / "b.tif") == []
    before, after = (gdal.Open(str(old / name)) for name in ("a.tif", "b.tif"))
    band = after.GetRasterBand(1)
    assert after.GetMetadataItem("LAYOUT", "IMAGE_STRUCTURE") == "COG"
    assert (after.RasterCount, band.GetOverviewCount(), band.GetBlockSize()) == (
        bands,
        3,
        [128] * 2,
    )
    seen = [each.ReadAsArray()[..., shown(each)].sum(dtype=float) for each in (before, after)]
    assert seen[1] == pytest.approx(seen[0], rel=0.005)
    assert code_of(after) == oracles.SYSTEMS[target][1]
    assert [path.name for path in old.glob("[.b]*")] == ["b.tif"]


@pytest.mark.parametrize("mode", ["warp", "georeference"])
def test_a_cog_stays_one_with_new_heights(old, grids, mode):
    values = picture(700, 600)[:1].astype("i2")
    reproject(cog(old / "a.tif", values), "b.tif", MODE=mode, **HEIGHTS)
    assert cog_errors(old / "b.tif") == []
    dataset = gdal.Open(str(old / "b.tif"))
    expected = grids.expected("svs2000", "svs2010", "d48gk", *centres(METRE, 700, 600), values[0])
    seen = shown(dataset)
    np.testing.assert_array_equal(seen, values[0] <= 200)
    np.testing.assert_allclose(dataset.ReadAsArray()[seen], expected[seen], atol=2e-4, rtol=0)
    assert "SVS2010" in dataset.GetProjection()
    assert dataset.GetRasterBand(1).GetOverviewCount() == 3


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.tif", ""),
        ("a.jpg", ""),
        ("a.tif", "-of COG -co BLOCKSIZE=128 -co COMPRESS=JPEG"),
        ("a.tif", "-co TILED=YES -co COPY_SRC_OVERVIEWS=YES"),
    ],
)
def test_a_raster_with_a_mask_and_overviews_is_resampled(old, new, name, options):
    hidden = picture(700, 600)[0] > 200
    plain = hide(make_raster(old.with_name("a.tif"), picture(700, 600), METRE), hidden)
    if "COPY_SRC_OVERVIEWS" in options:
        gdal.Open(str(plain), gdal.GA_Update).BuildOverviews("AVERAGE", [2, 4])
    source = translate(plain, old / name, *options.split())
    np.testing.assert_array_equal(shown(gdal.Open(str(source))), ~hidden)
    if not options:
        gdal.Open(str(source)).BuildOverviews("AVERAGE", [2, 4])
    assert convert_folder(old, new, "d48gk6")["PROBLEM_COUNT"] == 0
    dataset = gdal.Open(str(new / name))
    assert shown(dataset).sum() == pytest.approx((~hidden).sum(), rel=0.005)
    if options:
        assert (cog_errors(new / name), dataset.GetRasterBand(1).GetOverviewCount() > 1) == (
            [],
            True,
        )


@pytest.mark.usefixtures("on_windows")
@pytest.mark.parametrize("name", ["a.tif", "a.xyz"])
def test_a_cancel_at_any_step_leaves_nothing_open(old, new, name):
    class Cancelling(Heard):
        def progress(self, share):
            self.steps -= 1
            if self.steps < 0:
                raise Cancelled

    source = old / name
    if name == "a.tif":
        cog(source, picture(700, 600))
    else:
        xyz_grid(source, NODES)
    new.mkdir()
    for steps in (0, 1, 2, 3, 4, 8):
        heard = Cancelling()
        heard.steps = steps
        with pytest.raises(Cancelled):
            convert_raster(source, new / name, Route(SYSTEMS["d48gk6"], "d48gk"), heard)
        assert not [file for file in windows.open_files() if str(old.parent) in file]
        assert not list(new.glob(".*"))


def test_a_resampled_cog_keeps_its_alpha_band(old, new):
    alpha = np.where(picture(700, 600)[:1] > 200, 0, 255).astype("u1")
    plain = make_raster(old.with_name("a.tif"), [*picture(700, 600), *alpha], METRE)
    translate(plain, old / "a.tif", "-of", "COG")
    convert_folder(old, new, "d48gk6")
    dataset = gdal.Open(str(new / "a.tif"))
    assert (cog_errors(new / "a.tif"), dataset.RasterCount) == ([], 4)
    assert shown(dataset).sum() == pytest.approx(np.count_nonzero(alpha), rel=0.005)


def test_a_resampled_cog_keeps_its_classes(old, new):
    plain = make_raster(old.with_name("plain.tif"), picture(700, 600)[:1] % 2 * 2, METRE)
    dataset = gdal.Open(str(plain), gdal.GA_Update)
    dataset.GetRasterBand(1).SetCategoryNames(["gozd", "", "njiva"])
    del dataset
    translate(plain, old / "a.tif", "-of", "COG")
    convert_folder(old, new, "wgs84")
    dataset = gdal.Open(str(new / "a.tif"))
    band = dataset.GetRasterBand(1)
    assert code_of(dataset) == 4326
    assert (cog_errors(new / "a.tif"), band.GetCategoryNames()) == ([], ["gozd", "", "njiva"])
    assert np.unique(band.GetOverview(0).ReadAsArray()).tolist() == [0, 2]


def arcgis(transformation, kind):
    return (
        '<PAMDataset><Metadata domain="xml:ESRI" format="xml">'
        f'<GeodataXform xsi:type="typens:{kind}Xform" xmlns:xsi="x">{transformation}'
        "</GeodataXform></Metadata></PAMDataset>"
    )


SHIFT = "".join(
    f"<Coeff{axis}>{''.join(f'<Double>{number}</Double>' for number in numbers)}</Coeff{axis}>"
    for axis, numbers in (("X", (462025, 1, 0)), ("Y", (101000, 0, 1)))
)
POINT = '<GCP Id="" Pixel="0" Line="0" X="462025" Y="101000"/>'


@pytest.mark.parametrize("name", ["a.tif", "A.JPG", "a.img"])
@pytest.mark.parametrize(
    ("ending", "text"),
    [
        (".aux.xml", arcgis(f"<PolynomialOrder>1</PolynomialOrder>{SHIFT}", "Polynomial")),
        (".AUX.XML", arcgis("<Transforms/>", "Composite")),
        (".aux.xml", f"<PAMDataset><GCPList>{POINT}</GCPList></PAMDataset>"),
        ("wx", WORLD.replace("462000", "462025")),
    ],
)
def test_an_adjusted_raster_is_left_out_with_its_files(old, new, name, ending, text):
    source = translate(make_raster(old.with_name("a.tif"), picture(), METRE), old / name)
    (old / f"{name}.aux.xml").unlink(missing_ok=True)
    source.with_suffix(".wld").write_text(WORLD)
    (old / f"{name}{ending}").write_text(text)
    result = convert_folder(old, new)
    assert (result["PROBLEM_COUNT"], os.listdir(new)) == (1, [])
    assert f"{ending.lower()}” places the raster by control points" in result["log"].text.lower()
    with pytest.raises(QgsProcessingException, match="control points"):
        reproject(source, "b.tif")


def test_no_sidecar_reaches_the_output_with_old_numbers(old, new):
    make_raster(old / "a.tif", picture(), METRE)
    (old / "a.tif.aux.xml").write_text(arcgis("<SpatialReference/>", "Identity"))
    (old / "a.TFWX").write_text(WORLD)
    for name in ("a.tif.xml", "a.tif.points", "a.RPB", "a_rpc.txt", "a.hdr", "a.geom", "a.gmw"):
        (old / name).write_text("west 462000\n")
    (old / "a.map").write_text("OziExplorer Map Data File Version 2.2\na\na.tif\n")
    result = convert_folder(old, new)
    assert sorted(os.listdir(new)) == ["a.tif", "a.tif.aux.xml"]
    assert misplacement(old / "a.tif", new / "a.tif") < 0.01
    assert "a.map" in result["log"].text
    result = run("convertfile", INPUT=old / "a.tif", TARGET="d96tm", OUTPUT=new / "b.tif")
    assert any("“a.map” holds the old position" in each for each in result["log"].warnings)


@pytest.mark.parametrize(
    ("name", "text", "is_placed"),
    [
        ("a.png.points", "mapX,mapY,pixelX,pixelY,enable\n462000,101000,0,0,1\n", True),
        ("a.pgwx", WORLD, True),
        ("a.map", "OziExplorer Map Data File Version 2.2\n", True),
        ("a.aux", "\\relax\n", False),
        ("a.tab", "name\tage\n", False),
    ],
)
def test_a_scan_is_no_mere_picture_if_a_sidecar_places_it(old, new, name, text, is_placed):
    translate(make_raster(old.with_name("a.tif"), picture(), None), old / "a.png")
    (old / "a.png.aux.xml").unlink(missing_ok=True)
    (old / name).write_text(text)
    convert_folder(old, new)
    assert sorted(os.listdir(new)) == ([] if is_placed else sorted(os.listdir(old)))


@pytest.mark.parametrize("has_aux_xml", [False, True])
def test_an_old_aux_file_counts_as_in_qgis_or_is_named(old, new, has_aux_xml):
    source = make_raster(old / "a.tif", picture()[:1], METRE)
    options = ["AUX=YES", "DEPENDENT_FILE=a.tif"]
    aux = gdal.GetDriverByName("HFA").Create(str(old / "a.aux"), 300, 200, options=options)
    aux.SetGeoTransform((462025, *METRE[1:]))
    del aux
    if has_aux_xml:
        (old / "a.tif.aux.xml").write_text("<PAMDataset></PAMDataset>")
    text = convert_folder(old, new)["log"].text
    assert gdal.Open(str(source)).GetGeoTransform()[0] == (462000 if has_aux_xml else 462025)
    assert misplacement(source, new / "a.tif") < 0.01
    assert ("“a.aux” puts the raster elsewhere" in text) == has_aux_xml
    assert not (new / "a.aux").exists()


BIL = (
    "NROWS 200\nNCOLS 300\nNBANDS 3\nLAYOUT {}\nULXMAP 462000.5\nULYMAP 100999.5\nXDIM 1\nYDIM 1\n"
)
FLT = "ncols 300\nnrows 200\nxllcorner 462000\nyllcorner 100800\ncellsize 1\nbyteorder LSBFIRST\n"


@pytest.mark.parametrize(
    ("name", "header", "values"),
    [
        ("a.bip", BIL.format("BIP"), picture().transpose(1, 2, 0)),
        ("a.bsq", BIL.format("BSQ"), picture()),
        ("a.flt", FLT, picture()[0].astype("<f4")),
    ],
    ids=["bip", "bsq", "flt"],
)
def test_a_binary_grid_keeps_its_bytes_and_its_kind_of_header(old, new, name, header, values):
    (old / name).write_bytes(values.tobytes())
    (old / "a.hdr").write_text(header)
    assert convert_folder(old, new)["log"].warnings == []
    assert (new / name).read_bytes() == values.tobytes()
    assert (new / "a.hdr").read_text().split()[::2] == header.split()[::2]
    assert misplacement(old / name, new / name) < 0.01
    assert code_of(gdal.Open(str(new / name))) == 3794


@pytest.mark.parametrize(
    ("name", "bands", "options"),
    [
        ("a.bil", 3, "-of ENVI -co INTERLEAVE=BIL -co SUFFIX=ADD"),
        ("a.nc", 1, "-ot Float32 -co FORMAT=NC4"),
        ("a.webp", 3, "-co LOSSLESS=YES"),
    ],
)
def test_a_resampled_file_keeps_the_variant_of_its_format(old, new, name, bands, options):
    plain = make_raster(old.with_name("a.tif"), picture()[:bands] // 50 * 50 + 1, METRE)
    translate(plain, old / name, *options.split())
    assert convert_folder(old, new, "d48gk6")["log"].warnings == []
    before, after = (gdal.Open(str(folder / name)) for folder in (old, new))
    assert after.GetMetadata("IMAGE_STRUCTURE") == before.GetMetadata("IMAGE_STRUCTURE")
    assert np.isin(after.ReadAsArray()[..., shown(after)], before.ReadAsArray()).all()
    assert set(os.listdir(old)) <= set(os.listdir(new))
    assert name != "a.nc" or (new / name).read_bytes().startswith(b"\x89HDF")


def test_a_resampled_ascii_grid_keeps_every_digit(old, new):
    head = FLT.replace("byteorder LSBFIRST\n", "")
    (old / "a.asc").write_text(head + ("1234.56789012345 " * 300 + "\n") * 200)
    convert_folder(old, new, "d48gk6")
    assert set(map(float, (new / "a.asc").read_text().split()[12:])) == {1234.56789012345, -9999}


@pytest.mark.parametrize(
    ("driver", "name"),
    [
        ("FITS", "a.fits"),
        ("GRIB", "a.grb"),
        ("HF2", "a.hf2"),
        ("ILWIS", "a.mpr"),
        ("PCRaster", "a.map"),
        ("PNM", "a.pgm"),
        ("RMF", "a.rsw"),
        ("SIGDEM", "a.sigdem"),
        ("XPM", "a.xpm"),
        ("ZMap", "a.dat"),
    ],
)
def test_a_rare_raster_is_left_out_and_not_copied_as_no_geodata(old, new, driver, name):
    if not gdal.GetDriverByName(driver):
        pytest.skip("this GDAL cannot make such a raster")
    plain = make_raster(old.with_name("a.tif"), picture()[:1], METRE)
    translate(plain, old / name, "-of", driver, *("-ot", "Float32") * (driver == "HF2"))
    if driver == "PNM":
        (old / "a.wld").write_text(WORLD)
    result = convert_folder(old, new)
    assert os.listdir(new) == []
    assert any(name in each and "reprojectraster" in each for each in result["log"].warnings)
