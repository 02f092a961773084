"""Rasters in the core. GDAL makes them and reads the results."""

import random

import numpy as np
import pytest
from crs_samples import LOOK_ALIKES
from drawings import Heard
from gktm.core.conversion.route import Route
from gktm.core.crs.definitions import write_prj
from gktm.core.errors import GktmError
from gktm.core.formats.raster import georeference
from gktm.core.systems import SYSTEMS
from gktm.core.transformer import Transformer
from osgeo import gdal, osr
from rasters import code_of, cog_errors, hide, make_raster, misplacement, picture, shown, translate

METRE = (462000, 1, 0, 101000, 0, -1)
WORLD = "1,0\r\n0\r\n0\r\n-1.0\r\n\r\n 462000.5 \r\n1.009995e5\r\n"


@pytest.fixture
def ortho(tmp_path):
    return make_raster(tmp_path / "ortho.tif", picture(), METRE)


def convert(source, system="auto", target="d96tm", name=None, **route):
    result, heard = source.parent / "new" / (name or source.name), Heard()
    result.parent.mkdir(exist_ok=True)
    (outcome,) = georeference.convert(
        source, result, Route(SYSTEMS[target], system, **route), heard
    )
    return result, outcome, heard.warnings


def bare(ortho, name, world, *options):
    """A picture that only a world file places."""
    path = translate(ortho, ortho.with_name(name), *options)
    path.with_name(f"{name}.aux.xml").unlink(missing_ok=True)
    path.with_suffix(world).write_bytes(WORLD.encode())
    return path


@pytest.mark.parametrize(
    ("name", "world", "options"),
    [
        ("a.jpg", ".jgw", ()),
        ("A.JPG", ".JGW", ("-co", "PROGRESSIVE=ON")),
        ("a.png", ".pngw", ()),
        ("a.gif", ".wld", ("-b", "1")),
        ("a.bmp", ".bpw", ()),
        ("a.tif", ".tfw", ("-co", "PROFILE=BASELINE")),
        ("a.jp2", ".j2w", ("-co", "GeoJP2=NO", "-co", "GMLJP2=NO")),
    ],
)
def test_a_picture_keeps_its_bytes_and_gets_a_new_world_file(ortho, name, world, options):
    source = bare(ortho, name, world, *options)
    with pytest.raises(GktmError, match="no CRS"):
        convert(source)
    result, outcome, warnings = convert(source, "d48gk")
    assert result.read_bytes() == source.read_bytes()
    assert (code_of(gdal.Open(str(result))), warnings, outcome.tally.written) == (3794, [], 1)
    assert "GURS" in gdal.Open(str(result)).GetMetadataItem("GKTM")
    assert convert(result, unlabelled=SYSTEMS["d48gk"])[1].transformer is None
    result.with_name(f"{name}.aux.xml").unlink()
    assert misplacement(source, result) < 0.01
    assert result.with_suffix(world).read_bytes().count(b"\r\n") == 6


@pytest.mark.parametrize(
    "options",
    [
        ("-co", "COMPRESS=JPEG", "-co", "TILED=YES", "-co", "TFW=YES"),
        ("-co", "BIGTIFF=YES", "-co", "ENDIANNESS=BIG", "-mo", "AREA_OR_POINT=Point"),
        ("-co", "ENDIANNESS=BIG", "-a_srs", "EPSG:3787", "-mo", "NOTE=č & <š>"),
        ("-a_srs", "+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=bessel"),
        ("-co", "GEOTIFF_KEYS_FLAVOR=ESRI_PE"),
        ("-of", "COG", "-co", "BLOCKSIZE=128", "-co", "COMPRESS=JPEG"),
    ],
)
def test_a_geotiff_gets_new_tags_and_keeps_its_pixels_mask_and_overviews(ortho, options):
    hide(ortho, picture()[0] > 200)
    source = translate(ortho, ortho.with_name("a.tif"), *options)
    if "COG" not in options:
        gdal.Open(str(source)).BuildOverviews("AVERAGE", [2])
    result = convert(source, name="b.tif")[0]
    old, new = gdal.Open(str(source)), gdal.Open(str(result))
    assert misplacement(source, result) < 0.01
    assert code_of(new) == 3794
    assert result.stat().st_size < source.stat().st_size + 1000
    np.testing.assert_array_equal(new.ReadAsArray(), old.ReadAsArray())
    np.testing.assert_array_equal(shown(new), picture()[0] <= 200)
    assert new.GetRasterBand(1).GetOverviewCount() == old.GetRasterBand(1).GetOverviewCount() > 0
    assert new.GetMetadata() == {**old.GetMetadata(), "GKTM": Transformer("d48gk", "d96tm").history}
    assert not result.with_name("b.tif.aux.xml").exists()
    if "TFW=YES" in options:
        by_world = gdal.OpenEx(str(result), open_options=["GEOREF_SOURCES=WORLDFILE"])
        assert by_world.GetGeoTransform() == pytest.approx(new.GetGeoTransform(), abs=1e-8)
    if "COG" in options:
        assert cog_errors(result) == []


@pytest.mark.parametrize("transform", [METRE, (462000, 0.01, 0, 101000, 0, -10)])
@pytest.mark.parametrize(
    "options",
    [
        "-of COG -co BLOCKSIZE=128",
        "-of COG -co BLOCKSIZE=128 -co BIGTIFF=YES -co COMPRESS=JPEG",
        "-of COG -co BLOCKSIZE=128 -co SPARSE_OK=YES -mask none -a_nodata 0",
        "-of COG -co COMPRESS=NONE -co OVERVIEWS=NONE -mo TIFFTAG_XRESOLUTION=300",
        "-co TILED=YES -co COPY_SRC_OVERVIEWS=YES -co ENDIANNESS=BIG -co INTERLEAVE=BAND",
    ],
)
def test_a_cog_stays_one_with_all_its_tags_before_its_tiles(tmp_path, transform, options):
    values = picture(600, 300)
    values[:, :130, :130] = 0
    plain = hide(make_raster(tmp_path / "plain.tif", values, transform), values[0] > 200)
    gdal.Open(str(plain), gdal.GA_Update).BuildOverviews("AVERAGE", [2, 4])
    source = translate(plain, tmp_path / "a.tif", *options.split())
    result = convert(source)[0]
    back = convert(result, target="d48gk")[0]
    assert cog_errors(source) == cog_errors(result) == cog_errors(back) == []
    assert misplacement(source, result) < 0.03
    assert result.read_bytes()[-5000:] == source.read_bytes()[-5000:]
    old, new = gdal.Open(str(source)), gdal.Open(str(result))
    assert new.GetMetadata().items() > old.GetMetadata().items()
    np.testing.assert_array_equal(new.ReadAsArray(), old.ReadAsArray())
    np.testing.assert_array_equal(shown(new), shown(old))
    halves = [dataset.ReadRaster(buf_xsize=300, buf_ysize=150) for dataset in (old, new)]
    assert halves[0] == halves[1]


def table(west, crs="NonEarth"):
    points = ",\n".join(
        f'  ({west + x},{101000 - y}) ({x},{y}) Label "T"' for x, y in ((0, 0), (300, 0), (0, 200))
    )
    start = '!table\n!version 300\nDefinition Table\n  File "a.tif"\n  Type "RASTER"\n'
    return f'{start}{points}\n  CoordSys {crs} Units "m"\n'


def test_a_sidecar_that_overrules_the_georeference_is_not_passed_over(ortho):
    source = bare(ortho, "a.tif", ".tfw", "-co", "PROFILE=BASELINE")
    source.with_suffix(".tab").write_text(table(462000))
    result, _, (warning,) = convert(source, "d48gk")
    assert (misplacement(source, result) < 0.01, "“a.tab” holds the old" in warning) == (True, True)
    ortho.with_suffix(".tab").write_text(table(462025))
    assert "“ortho.tab” puts the raster elsewhere" in convert(ortho)[2][0]
    for name, text, message in (
        ("a.tab", table(462025), "without GDAL"),
        ("a.tab", table(462000, "Earth Projection 8"), "without GDAL"),
        ("a.tif.aux", "EHFA_HEADER_TAG\0 Map_Info\0", "without GDAL"),
        ("a.tfwx", WORLD.replace("462000", "462025"), "control points"),
        ("a.tif.aux.xml", "<PAMDataset><CoeffX/></PAMDataset>", "control points"),
    ):
        source.with_name(name).write_text(text)
        with pytest.raises(GktmError, match=f"“{name}” places.*{message}"):
            convert(source, "d48gk")
        source.with_name(name).unlink()


def test_no_old_georeference_is_left_to_contradict_the_new(ortho):
    ortho.with_suffix(".tfw").write_text(WORLD.replace("462000", "400000"))
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    ortho.with_suffix(".prj").write_text(reference.ExportToWkt())
    ortho.with_name("ortho.tif.aux.xml").write_text(
        f"<PAMDataset><SRS>{reference.ExportToWkt()}</SRS>"
        "<GeoTransform>500000, 1, 0, 120000, 0, -1</GeoTransform>"
        '<Metadata domain="xml:ESRI" format="xml"><GeodataXform/></Metadata>'
        '<PAMRasterBand band="1"><Description>rdeča</Description></PAMRasterBand></PAMDataset>',
        encoding="utf-8",
    )
    assert len(georeference.files(ortho)) == 4
    result, _, (warning,) = convert(ortho)
    assert "“ortho.tfw” puts the raster elsewhere" in warning
    assert misplacement(ortho, result) < 0.01
    dataset = gdal.Open(str(result))
    assert (code_of(dataset), dataset.GetRasterBand(1).GetDescription()) == (3794, "rdeča")
    for place in ("INTERNAL", "WORLDFILE"):
        alone = gdal.OpenEx(str(result), open_options=[f"GEOREF_SOURCES={place}"])
        assert alone.GetGeoTransform() == pytest.approx(dataset.GetGeoTransform(), abs=1e-8)
    assert "1996" in result.with_suffix(".prj").read_text()
    assert "GeodataXform" not in result.with_name("ortho.tif.aux.xml").read_text("utf-8")


@pytest.mark.parametrize(
    ("transform", "turned"),
    [
        ((462000, 0.8, 0.6, 101000, 0.6, -0.8), True),
        ((462000, 1, 0, 101000, 0, 1), False),
        ((462000, 0.01, 0, 101000, 0, -10), True),
    ],
)
def test_a_raster_that_is_turned_or_must_be(tmp_path, transform, turned):
    source = make_raster(tmp_path / "a.tif", picture(300, 90), transform)
    result = convert(source)[0]
    assert misplacement(source, result) < 0.005
    assert bool(gdal.Open(str(result)).GetGeoTransform()[2]) == turned


@pytest.mark.parametrize("corner", ["XLLCORNER 462000\nYLLCORNER", "xllcenter\t462000\nyllcenter"])
def test_an_ascii_grid_keeps_its_digits_and_square_cells(tmp_path, corner):
    body = "NODATA_value -9999\n" + "298.13 -9999 300.10\n" * 400
    source = tmp_path / "dmv.asc"
    source.write_text(f"ncols 3\nnrows 400\n{corner} 101000\ncellsize 1\n{body}")
    result = convert(source, "d48gk")[0]
    assert result.read_text().endswith(body)
    assert "cellsize 1.0000" in result.read_text() or "cellsize 0.9999" in result.read_text()
    assert misplacement(source, result) < 0.01
    assert code_of(gdal.Open(str(result))) == 3794


def test_what_needs_gdal_is_refused_with_the_way_out(ortho):
    with pytest.raises(GktmError, match=r"has to be resampled.*gktm:convertfile"):
        convert(ortho, target="d48gk6")
    with pytest.raises(GktmError, match="without GDAL"):
        convert(translate(ortho, ortho.with_name("a.jp2")))
    with pytest.raises(GktmError, match="none of Slovenia's"):
        convert(translate(ortho, ortho.with_name("a.tif"), "-a_srs", "EPSG:32633"))
    with pytest.raises(GktmError, match="control points"):
        convert(
            translate(
                ortho,
                ortho.with_name("b.tif"),
                *["-gcp", "0", "0", "1", "1", "-gcp", "9", "9", "2", "2"],
            )
        )
    source = bare(ortho, "a.jpg", ".jgw")
    for text, message in (("1\n0\n0\n", "six lines"), ("0\n" * 6, "no size")):
        source.with_suffix(".jgw").write_text(text)
        with pytest.raises(GktmError, match=message):
            convert(source, "d48gk")


@pytest.mark.parametrize("definition", [text for text in LOOK_ALIKES if "+x_0" in text])
def test_a_geotiffs_keys_are_judged_by_their_parameters(ortho, definition):
    source = translate(ortho, ortho.with_name("a.tif"), "-a_srs", definition)
    source.with_name("a.tif.aux.xml").unlink(missing_ok=True)
    crs = convert(source, "d48gk")[1].declared_crs
    assert crs.name
    assert crs.system == SYSTEMS.get(LOOK_ALIKES[definition])


def test_an_ascii_grid_that_its_aux_xml_turns_is_left_to_gdal(ortho):
    source = translate(ortho, ortho.with_name("a.asc"), "-b", "1")
    source.with_name("a.asc.aux.xml").write_text(
        "<PAMDataset><GeoTransform>462000, 0.8, 0.6, 101000, 0.6, -0.8</GeoTransform></PAMDataset>"
    )
    with pytest.raises(GktmError, match="has to be resampled"):
        convert(source, "d48gk")


def test_a_raster_in_the_target_keeps_its_place_under_another_ending(ortho):
    source = bare(ortho, "a.jpg", ".jpgw")
    write_prj(source, SYSTEMS["d96tm"])
    result = convert(source, name="b.jpeg")[0]
    assert result.read_bytes() == source.read_bytes()
    assert gdal.Open(str(result)).GetGeoTransform() == METRE


def test_a_damaged_raster_gives_a_result_or_our_own_error(tmp_path):
    small = make_raster(tmp_path / "a.tif", picture(8, 8), METRE)
    big = translate(small, tmp_path / "b.tif", "-co", "BIGTIFF=YES", "-co", "TFW=YES")
    cog = translate(small, tmp_path / "d.tif", "-of", "COG", "-co", "COMPRESS=DEFLATE")
    others = [translate(small, tmp_path / f"c.{end}", "-b", "1") for end in ("jpg", "png", "asc")]
    chance, outcomes = random.Random(1), set()
    for _ in range(600):
        source = chance.choice([small, small, big, cog, *others])
        file = chance.choice(georeference.files(source))
        whole = file.read_bytes()
        data = bytearray(whole)
        for _ in range(chance.choice((1, 3, 20))):
            data[chance.randrange(min(len(data), 500))] = chance.choice((0, 1, 2, 12, 45, 57, 255))
        file.write_bytes(data[: chance.choice((None, None, chance.randrange(len(data))))])
        try:
            outcomes.add(type(convert(source, "d48gk")[1]).__name__)
        except GktmError as refusal:
            outcomes.add(type(refusal).__name__)
        file.write_bytes(whole)
    assert {"LayerResult", "FileError", "CoordinateError"} <= outcomes
