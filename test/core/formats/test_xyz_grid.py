"""XYZ grids without GDAL. GDAL reads the source and the result."""

import random
import re

import checkout
import height_grids
import numpy as np
import oracles
import pytest
from drawings import Heard
from gktm.core.archive.single_file import convert_dataset
from gktm.core.conversion.route import Route
from gktm.core.errors import GktmError
from gktm.core.formats import examination
from gktm.core.formats.declaration import Content
from gktm.core.heights.step import HeightStep
from gktm.core.systems import SYSTEMS
from gktm.core.transformer import Transformer
from osgeo import gdal
from rasters import centres, code_of, misplacement, shown, xyz_grid

grids = height_grids.grids
ROWS = [(column, row) for row in range(12) for column in range(15)]
COLUMNS = sorted(ROWS)


def convert(source, target="d96tm", system="d48gk", **route):
    result, heard = source.parent / "new" / source.name, Heard()
    result.parent.mkdir(exist_ok=True)
    route = Route(SYSTEMS[target], system, **route)
    (outcome,) = convert_dataset(examination.of_chosen_file(source), source, result, route, heard)
    return result, outcome, heard.warnings


def without_coordinates(path):
    return re.sub(rb"(?<![\d.])\d{6}(\.\d+|,\d+(?=[ ;]))?", b"", path.read_bytes())


def test_the_command_keeps_a_grid_a_grid(command, tmp_path):
    source = checkout.ROOT / "test" / "cases" / "files" / "terrain.xyz"
    assert command(source, "--from", "d48gk", "--to", "d96tm", "-o", "a.xyz").returncode == 0
    assert misplacement(source, tmp_path / "a.xyz") < 0.005
    assert without_coordinates(tmp_path / "a.xyz") == without_coordinates(source)
    piped = command(source, "--from", "d48gk", "--to", "d96tm", "--decimals", "1").stdout
    assert [len(word) for word in piped.split()[:3]] == [8, 8, 5]
    assert command("a.xyz", "--to", "d48gk", "-o", "b.xyz").returncode == 0
    assert np.abs(np.loadtxt(tmp_path / "b.xyz") - np.loadtxt(source)).max() < 0.001


@pytest.mark.parametrize(
    ("name", "nodes", "top", "line"),
    [
        ("a.xyz", ROWS, "", "{x} {y} {z}\n"),
        ("A.XYZ", [(c, -r) for c, r in ROWS], "X Y Z\r\n", "{x}.000 {y}.000 {z}\r\n"),
        ("a.xyz", COLUMNS, "", "{x};{y};{z}\n"),
        ("a.xyz", [(c, -r) for c, r in COLUMNS], '"x","y","z"\n', "{x},{y},{z}\n"),
        ("a.xyz", ROWS, "/ DMV 5_m\n/ 1998\n", "  {x}\t{y}\t{z}  \n\n"),
        ("a.xyz", ROWS, "", "{x}, {y}, {z}\r"),
        ("a.xyz", ROWS, "", "{x};{y};{comma}\n"),
        ("a.xyz", ROWS, "", "{x},000 {y},000 {comma}\n"),
        ("a.xyz", ROWS, "", "{x},{y},7\n"),
        ("a.xyz", ROWS, "id Height Northing code Easting\n", "7 {z} {y} 12 {x}\n"),
        ("a.xyz", ROWS, "vzhod sever kota\n", "{x} {y} {z} 255 0 0\n"),
        ("a.xyz", ROWS[4:40] + ROWS[43:90] + ROWS[105:-3], "", "{x} {y} {z}\n"),
        (
            "a.xyz",
            ROWS[:2] + sorted(random.Random(1).sample(ROWS[2:], 110), key=ROWS.index),
            "",
            "",
        ),
        ("a.txt", COLUMNS, "", "{x};{y};{z}\n"),
        ("a.asc", ROWS, "", ""),
        ("a.csv", ROWS, "x,y,z\n", "{x},{y},{z}\n"),
    ],
)
def test_only_the_coordinates_change(tmp_path, name, nodes, top, line):
    source = xyz_grid(tmp_path / name, nodes, top, line)
    result, _, warnings = convert(source)
    old, new = (gdal.OpenEx(str(path), allowed_drivers=["XYZ"]) for path in (source, result))
    if old is None and int(gdal.VersionInfo()) < 3030000:
        pytest.skip("this GDAL reads no grid with a row missing")
    np.testing.assert_array_equal(new.ReadAsArray(), old.ReadAsArray())
    assert misplacement(source, result) < 0.005
    assert without_coordinates(result) == without_coordinates(source)
    assert (code_of(new), warnings) == (3794, [])
    assert convert(result, system="auto")[1].transformer is None


def test_a_byte_order_mark_changes_nothing(tmp_path):
    plain = convert(xyz_grid(tmp_path / "a.xyz", ROWS))[0]
    marked = convert(xyz_grid(tmp_path / "b.xyz", ROWS, "\ufeff"))[0]
    assert marked.read_bytes() == plain.read_bytes()


def test_the_steps_stay_equal_over_a_sheet_and_the_residual_is_told(tmp_path):
    nodes = [(column, row) for row in range(200) for column in range(300)]
    source = xyz_grid(tmp_path / "a.xyz", nodes, step=10)
    source.write_bytes(source.read_bytes().rstrip())
    result, _, (warning,) = convert(source)
    old, new = np.loadtxt(source).T, np.loadtxt(result).T
    steps = np.concatenate([np.diff(np.unique(axis)) for axis in new[:2]])
    assert (steps.size, np.ptp(steps) < 1e-8) == (299 + 199, True)
    told = float(re.search(r"residual is (\S+) m", warning)[1])
    gap = oracles.gap("d96tm", new[:2], oracles.convert("d48gk", "d96tm", *old[:2]))
    assert 0.01 < gap < told + 0.001 < gap + 0.003


@pytest.mark.parametrize("top", ["", "Y X Z\n"])
def test_north_may_come_first(tmp_path, top):
    source = xyz_grid(tmp_path / "a.xyz", COLUMNS, top, "{x} {y} {z}\n" if top else "{y} {x} {z}\n")
    result, order = convert(source)[0], slice(0, 2) if top else slice(1, None, -1)
    old, new = (np.loadtxt(path, skiprows=top.count("\n")).T[order] for path in (source, result))
    assert oracles.gap("d96tm", new, oracles.convert("d48gk", "d96tm", *old)) < 0.005
    assert gdal.Open(str(result)).ReadAsArray().shape == gdal.Open(str(source)).ReadAsArray().shape


@pytest.mark.parametrize("target", ["d48gk6", "wgs84"])
@pytest.mark.parametrize("size", range(30, 36))
def test_a_grid_that_turns_is_resampled_with_every_digit(tmp_path, target, size):
    nodes = [(column, row) for column in range(size * 9) for row in range(size)]
    source = xyz_grid(tmp_path / "a.xyz", nodes, "GKY;GKX;Z\r\n", "{x};{y};{x}.{y}\r\n", step=25)
    result, _, (warning,) = convert(source, target)
    top, *lines = result.read_bytes().decode().split("\r\n")[:-1]
    assert top == {"d48gk6": "GKY;GKX;Z", "wgs84": "lon;lat;Z"}[target]
    east, north, *held = np.array([re.split(r";|\.(?=\d+$)", line) for line in lines], float).T
    off = np.abs(np.subtract(oracles.convert(target, "d48gk", east, north), held))
    assert np.count_nonzero(off > 12.501) <= 1
    assert len(lines) == pytest.approx(len(nodes), rel=0.01)
    assert shown(gdal.Open(str(result))).sum() == len(lines)
    assert "resampled" in warning


@pytest.mark.parametrize("target", ["d48gk", "d96tm"])
def test_heights_are_converted_and_nodata_stays(tmp_path, grids, target):
    def make(old, new, _):
        return Transformer(old, new, heights=HeightStep("svs2000", "svs2010", grids.folder))

    source = xyz_grid(tmp_path / "a.xyz", ROWS, line="{x};{y};{comma}\n")
    source.write_text(
        source.read_text().replace("1250,0000001", "-9999", 1).replace("1251,0000001", "0", 1)
    )
    source.with_name("a.xyz.aux.xml").write_text(
        '<PAMDataset><PAMRasterBand band="1"><NoDataValue>0</NoDataValue><Metadata>'
        '<MDI key="STATISTICS_MEAN">1</MDI></Metadata></PAMRasterBand></PAMDataset>'
    )
    result = convert(source, target, make_transformer=make)[0]
    texts = [[line.split(";")[2] for line in p.read_text().split()] for p in (source, result)]
    old, new = np.char.replace(texts, ",", ".").astype(float)
    places = centres(gdal.Open(str(source)).GetGeoTransform(), 15, 12).reshape(2, -1)
    expected = grids.expected("svs2000", "svs2010", "d48gk", *places, old)
    np.testing.assert_allclose(new[2:], expected[2:], atol=2e-4, rtol=0)
    assert (texts[1][:2], len(texts[1][2])) == (["-9999", "0"], len(texts[0][2]))
    dataset = gdal.Open(str(result))
    assert "SVS2010" in dataset.GetProjection()
    assert dataset.GetRasterBand(1).GetMetadata() == {}


@pytest.mark.parametrize(
    ("name", "nodes", "options"),
    [
        ("a.xyz", np.random.default_rng(1).integers(0, 99, (200, 2)).tolist(), {}),
        ("a.xyz", random.Random(1).sample(ROWS, len(ROWS)), {}),
        ("a.xyz", [(0, 0), (1, 0), (0, 1), (1, 1)], {}),
        ("a.xyz", [(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)], {}),
        ("a.xyz", ROWS[:15], {}),
        ("a.xyz", [(c + c * c / 100, r) for c, r in ROWS], {}),
        ("a.xyz", [(c, r + (c > 7) / 5000) for c, r in ROWS], {}),
        ("a.xyz", [*ROWS, (3.3, 4.4)], {}),
        ("a.xyz", ROWS, {"line": "T1 {x} {y} {z}\n"}),
        ("a.txt", ROWS[:45], {}),
        ("a.txt", ROWS, {"step": 1000}),
        ("a.csv", ROWS, {"top": "x,y,z,code\n", "line": "{x},{y},{z},1\n"}),
    ],
)
def test_a_list_stays_a_list(tmp_path, name, nodes, options):
    source = xyz_grid(tmp_path / name, nodes, **options)
    assert examination.of_chosen_file(source).content is Content.LIST


@pytest.mark.parametrize("last", ["512001.23 123004.56 250\n", "512001.23 123004.56\n"])
def test_a_grid_with_other_points_at_its_end_is_converted_point_by_point(tmp_path, last):
    source = xyz_grid(tmp_path / "a.xyz", [(c, r) for r in range(200) for c in range(250)])
    source.write_text(source.read_text() + last)
    old, new = (np.loadtxt(path, usecols=(0, 1)).T for path in (source, convert(source)[0]))
    assert oracles.gap("d96tm", new, oracles.convert("d48gk", "d96tm", *old)) < 0.001


def test_a_damaged_grid_gives_a_result_or_our_own_error(tmp_path):
    source, chance = xyz_grid(tmp_path / "a.xyz", ROWS[:45], "x y z\n"), random.Random(1)
    whole, kinds = source.read_bytes(), set()
    for _ in range(300):
        data = bytearray(whole)
        for _ in range(chance.choice((1, 3))):
            data[chance.randrange(len(data))] = chance.choice(b"\0\1\n ,;-.09ex%\xff")
        source.write_bytes(data[: chance.choice((None, chance.randrange(len(data))))])
        kinds.add(examination.of_chosen_file(source).content)
        try:
            convert(source, chance.choice(("d96tm", "d48gk6")))
        except GktmError:
            kinds.add(GktmError)
    assert kinds == {Content.RASTER, Content.LIST, GktmError}
