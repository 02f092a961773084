"""Heights in the core, against PROJ's vgridshift."""

import itertools
import json

import height_grids
import numpy as np
import oracles
import pytest
from gktm.core import SYSTEMS, CoordinateError, ModelError, Status, Transformer, load_grid
from gktm.core.conversion import height_choice
from gktm.core.conversion.converter import Converter
from gktm.core.heights.foreign import ForeignHeightSystem
from gktm.core.heights.step import HeightStep
from gktm.core.reporting.reporter import Reporter
from height_grids import LAT, LON

grids = height_grids.grids
PAIRS = list(itertools.permutations(["ellipsoidal", "svs2000", "svs2010"], 2))
ABROAD = {
    "Zagreb": (15.98, 45.81),
    "Trieste": (13.77, 45.65),
    "Villach": (13.85, 46.61),
    "Klagenfurt": (14.31, 46.62),
    "Rijeka": (14.44, 45.33),
    "Karlovac": (15.55, 45.49),
    "Varaždin": (16.34, 46.31),
    "Čakovec": (16.43, 46.39),
    "Udine": (13.24, 46.07),
    "Leibnitz": (15.54, 46.78),
    "Tarvisio": (13.58, 46.505),
    "Krapina": (15.87, 46.16),
}


class Warnings(Reporter):
    def __init__(self):
        self.said = []

    def warn(self, message):
        self.said.append(message)


def old_to_new(grids, source="d96geo", target="d96geo"):
    return Transformer(source, target, heights=HeightStep("svs2000", "svs2010", grids.folder))


def convert(transformer, x, y, z):
    reporter = Warnings()
    converter = Converter(transformer, reporter)
    x, y, z = (v if v is None else np.array(v, dtype=float) for v in (x, y, z))
    moved = converter.convert(x, y, np.arange(1, x.size + 1), int, z)
    converter.finish(x.size)
    return moved, reporter.said


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_a_step_is_within_a_hundredth_of_a_millimetre_of_proj(grids, source, target):
    random = np.random.default_rng(3)
    lon = np.r_[random.uniform(13, 17, 20_000), LON.ravel()[::7], 13, 17, 13, 17]
    lat = np.r_[random.uniform(45, 47, 20_000), LAT.ravel()[::7], 45, 45, 47, 47]
    z = random.uniform(-10, 2900, lon.size)
    got = HeightStep(source, target, grids.folder).transform(lon, lat, z)
    assert np.abs(got - grids.pipeline(source, target).transform(lon, lat, z)[2]).max() < 1e-5


def test_the_published_values_at_ljubljana(shared):
    for source, expected in (("ellipsoidal", -46.4756), ("svs2000", -0.1338)):
        step = HeightStep(source, "svs2010", shared / "heights")
        assert step.transform(14.506, 46.05, 0) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("options", ["BIGTIFF=YES", "TILED=YES ENDIANNESS=BIG COMPRESS=DEFLATE"])
def test_the_core_reads_a_grid_in_any_layout_of_tiff(shared, tmp_path, options):
    values = height_grids.read_values(shared / "heights" / height_grids.OFFSETS_FILE)
    grid = load_grid(height_grids.write_tiff(tmp_path / "a.tif", values, options.split()))
    assert np.abs(grid.units / 1e4 - values).max() < 3e-6


@pytest.mark.parametrize("source", ["d48gk", "d48geo", "d96tm", "wgs84", "d48gk5"])
@pytest.mark.parametrize("target", ["d48gk", "d48geo", "d96tm", "d96geo"])
def test_the_grids_are_read_at_the_d96_position(grids, source, target):
    x, y = oracles.in_slovenia(source, 300)
    z = np.linspace(0, 900, 300)
    step = HeightStep("ellipsoidal", "svs2000", grids.folder)
    east, north, height = Transformer(source, target, heights=step).transform(x, y, z)
    assert np.abs(height - grids.expected("ellipsoidal", "svs2000", source, x, y, z)).max() < 1e-5
    assert np.array_equal([east, north], Transformer(source, target).transform(x, y))
    assert np.array_equal(z, np.linspace(0, 900, 300))


def test_names_find_the_grids_by_the_environment(grids, monkeypatch, tmp_path):
    monkeypatch.setenv("GKTM_GRIDS", str(grids.folder))
    transformer = Transformer("d96tm", "d96tm", heights=("SVS2000", "EPSG:8690"))
    expected = grids.expected("svs2000", "svs2010", "d96tm", 462e3, 101e3, 300)
    assert transformer.transform(462e3, 101e3, 300) == pytest.approx((462e3, 101e3, expected), 1e-9)
    assert all(word in transformer.history for word in ("SVS2000", "SVS2010", "SLO-VTP2024"))
    monkeypatch.setenv("GKTM_GRIDS", str(tmp_path))
    with pytest.raises(ModelError, match=r"SLO-VTP2024 is not installed.*gktm:downloadmodels"):
        Transformer("d96tm", "d96tm", heights=("svs2000", "svs2010"))
    same = Transformer("d96tm", "d96geo", heights=("svs2010", "svs2010"))
    assert (same.heights, same.height, same.transform(462e3, 101e3, 7.5)[2]) == (
        None,
        "svs2010",
        7.5,
    )


def test_outside_the_grids_only_a_point_with_a_height_fails(grids):
    moved, said = convert(
        old_to_new(grids), [14.5, 12.99, 14.5, 14.5], [46, 46, 47.01, 44.9], [1, 1, 1, np.nan]
    )
    assert [f.status for f in moved.findings] == [Status.FAILED, Status.FAILED, Status.OUTSIDE_AREA]
    assert np.isnan([moved.east[1:3], moved.z[1:3]]).all()
    assert moved.east[3] == 14.5
    assert "outside the height grids" in said[0]


@pytest.mark.parametrize("town", ABROAD)
def test_abroad_there_is_a_result_with_a_warning(grids, town):
    x, y = oracles.convert("d96geo", "d48gk", *ABROAD[town])
    moved, said = convert(old_to_new(grids, "d48gk", "d96tm"), [x], [y], [100])
    assert moved.z[0] == pytest.approx(99.85, abs=0.1)
    assert len(said) == 1
    assert "height models do not hold" in said[0]


def test_no_place_in_slovenia_gets_a_warning(grids, shared):
    rings = []
    for feature in json.loads((shared / "statistical-regions.geojson").read_bytes())["features"]:
        geometry = feature["geometry"]
        parts = (
            geometry["coordinates"] if "Multi" in geometry["type"] else [geometry["coordinates"]]
        )
        rings += [np.array(ring)[:, :2] for part in parts for ring in part]
    lon, lat = np.vstack(rings).T
    status = old_to_new(grids).convert_3d(lon, lat, 100).status
    assert np.column_stack([lon, lat])[status != 0][::20].round(3).tolist() == []


@pytest.mark.parametrize(
    ("z", "words"),
    [(None, "no heights"), ([np.nan] * 2, "no heights"), ([0, np.nan], "is 0"), ([0, 3], "")],
)
def test_heights_that_are_absent_or_all_zero(grids, z, words):
    _, said = convert(old_to_new(grids), [14.5, 14.6], [46, 46], z)
    assert [words in text for text in said] == [True] * bool(words)
    moved, said = convert(Transformer("d96geo", "d96tm"), [14.5, 14.6], [46, 46], z)
    assert (moved.z, said) == (None, [])


def test_auto_never_guesses():
    egm, reporter = (
        ForeignHeightSystem("EGM96 height", "EGM96 geoid", code="EPSG:5773").wkt,
        Warnings(),
    )
    for declared in ("", "svs2000", egm):
        assert height_choice.height_pair(declared, "auto", "same", reporter) == (declared, declared)
    assert height_choice.height_pair("svs2000", "auto", "svs2010", reporter) == (
        "svs2000",
        "svs2010",
    )
    assert height_choice.height_pair("", "svs2000", "same", reporter) == ("svs2000", "svs2000")
    for declared, words in (("", "No CRS says"), (egm, "EGM96 height")):
        with pytest.raises(CoordinateError, match=f"{words}.*SOURCE_HEIGHT"):
            height_choice.height_pair(declared, "auto", "svs2010", reporter)
    assert reporter.said == []
    height_choice.height_pair(egm, "svs2000", "svs2010", reporter)
    assert "heights as “EGM96 height”" in reporter.said[0]


def test_names_that_look_like_heights():
    like = (
        "Z h H_ort KOTA kota_pok nadm_visina Višina NMV ele Elevation z_min ZMAX pointHeight NADVIS"
    )
    unlike = "id hisna_st HS zone naziv kotar element alternativa ha x y oznaka shape_len elektrika"
    assert [
        n for n in f"{like} {unlike}".split() if height_choice.looks_like_height(n)
    ] == like.split()


def test_in_a_folder_the_crs_comes_before_the_choice(grids):
    choice, grid = (
        height_choice.HeightChoice("svs2000", "svs2010", grids.folder, True),
        SYSTEMS["d96tm"],
    )
    assert choice.heights("svs2010", grid, grid, Reporter()) == ("svs2010", "svs2010")
    assert choice.heights("ellipsoidal", grid, grid, Reporter()).source.key == "ellipsoidal"
    assert choice.heights("", grid, grid, Reporter()).source.key == "svs2000"


def test_gnss_heights_that_stay_are_named_in_the_crs_or_warned_of():
    reporter, gps = Warnings(), SYSTEMS["wgs84"]
    stay = height_choice.HeightChoice().heights
    assert stay("ellipsoidal", gps, SYSTEMS["d96geo"], reporter) == ("ellipsoidal",) * 2
    assert reporter.said == []
    assert stay("ellipsoidal", gps, SYSTEMS["d96tm"], reporter) == ("", "")
    assert "46 m" in reporter.said[0]
