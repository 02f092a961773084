"""gktm:addcoordinates and gktm:addbearings."""

import math

import oracles
import pytest
from geometries import BEYOND_DOMAIN, HERE
from helpers import column, load, make_layer, rows_of, run, save, vertex_list, vertices

pytestmark = pytest.mark.usefixtures("plugin")


@pytest.mark.parametrize(
    ("target", "names"), [("d48gk5", "y x"), ("d96tm", "e n"), ("wgs84", "lat lon")]
)
def test_coordinates_have_the_national_names(target, names):
    layer = make_layer([HERE, None, BEYOND_DOMAIN], fields="field=id:integer")
    result = run("addcoordinates", INPUT=layer, TARGET=target)
    good, null, failed = rows_of(result["OUTPUT"])
    assert list(good) == ["id", *names.split()]
    expected = oracles.convert("d48gk", target, 462000, 101000)[:: -1 if target == "wgs84" else 1]
    assert list(good.values())[1:] == pytest.approx(expected, rel=1e-12)
    assert [list(null.values()), list(failed.values())] == [[2, None, None], [3, None, None]]
    assert (result["FAILED_COUNT"], result["OUTPUT"].crs()) == (1, layer.crs())
    assert vertices(result["OUTPUT"]).tolist() == vertices(layer).tolist()


def test_all_extras_fit_a_shapefile(tmp_path):
    layer = make_layer(["POINT(14.5 46.05)"], "EPSG:4765", fields="field=id:integer")
    result = run(
        "addcoordinates",
        INPUT=layer,
        TARGET="d96tm",
        PREFIX="d96_",
        DMS=True,
        FACTORS=True,
        UNMODULATED=True,
        OUTPUT=tmp_path / "a.shp",
    )
    east, north, gamma, scale = (value[0] for value in oracles.exact("D96", 14.5, 46.05))
    expected = {
        "id": 1, "d96_e": east, "d96_n": north,
        "d96lat_dms": "46°03'00.00000\" N", "d96lon_dms": "14°30'00.00000\" E",
        "d96_scale": scale, "d96converg": gamma,
        "d96e_unmod": (east - 5e5) / 0.9999, "d96n_unmod": (north + 5e6) / 0.9999,
    }  # fmt: skip
    (row,) = rows_of(result["OUTPUT"])
    assert list(row) == list(expected)
    for name, value in expected.items():
        assert row[name] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-11))
    assert result["log"].warnings == []


def test_existing_fields_are_never_overwritten():
    (row,) = rows_of(
        run("addcoordinates", INPUT=make_layer([HERE], fields="field=X:integer"), TARGET="d48gk")[
            "OUTPUT"
        ]
    )
    assert row == {"X": 1, "y_2": 462000, "x_2": 101000}


def test_a_multipoint_has_coordinates_only_if_it_is_one_point():
    layer = make_layer(["MULTIPOINT(462000 101000,463000 101000)", "MULTIPOINT(464000 101000)"])
    result = run("addcoordinates", INPUT=layer, TARGET="d48gk")
    assert column(result["OUTPUT"], "y") == [None, 464000]
    assert "Feature 1: It has more than one vertex" in result["log"].warnings[0]


@pytest.mark.parametrize("system", ["d48gk", "d96tm", "wgs84", "d48gk6"])
def test_bearings_and_distances(tmp_path, system):
    datum, code, _ = oracles.SYSTEMS[system]
    plane = "d96tm" if system == "wgs84" else system
    east, north = oracles.project(plane, 16.4, 46.6)
    grid = (
        [east, east + 6000, east + 6000, east + 6000],
        [north, north + 8000, north - 2000, north - 2000],
    )
    lon, lat = oracles.unproject(plane, *grid)
    a, b, c, d = (
        f"{x!r} {y!r} {z}" for z, (x, y) in enumerate(zip(*oracles.project(system, lon, lat)))
    )
    layer = make_layer([f"MULTILINESTRING Z(({a},{b}),({b},{c},{d}))", None], f"EPSG:{code}")
    result = run(
        "addbearings", INPUT=save(layer, tmp_path / "in.gpkg"), OUTPUT=tmp_path / "out.gpkg"
    )
    output = load(result["OUTPUT"])
    assert list(zip(column(output, "fid"), column(output, "segment"))) == [
        (1, 1),
        (1, 2),
        (1, 3),
        (2, None),
    ]
    assert column(output, "bearing") == pytest.approx(
        [math.degrees(math.atan2(6, 8)), 180, None, None], abs=1e-7
    )
    assert column(output, "grid_dist") == pytest.approx([10000, 10000, 0, None], abs=1e-6)
    true = oracles.geodesic(datum, lon[:-1], lat[:-1], lon[1:], lat[1:])
    assert column(output, "ell_dist")[:3] == pytest.approx(true, abs=1e-4)
    assert [v.z() for v in vertex_list(output.getFeature(2).geometry())] == [1, 2]


def test_an_arc_is_its_chord_and_says_so():
    result = run(
        "addbearings",
        INPUT=make_layer(["CIRCULARSTRING(462000 101000,462050 101050,462100 101000)"]),
    )
    assert [(row["bearing"], row["grid_dist"]) for row in rows_of(result["OUTPUT"])] == [(90, 100)]
    assert "chord" in result["log"].warnings[0]
