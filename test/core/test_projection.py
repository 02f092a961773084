import math

import numpy as np
import oracles
import pytest
from gktm import core
from gktm.core import BESSEL, GRS80, SYSTEMS, Status, Transformer, TransverseMercator, zone

DATUMS = pytest.mark.parametrize(("datum", "ellipsoid"), [("D48", BESSEL), ("D96", GRS80)])


@pytest.mark.parametrize(
    ("ellipsoid", "expected"),
    [(BESSEL, (461311.828970, 100736.851511)), (GRS80, (461307.139404, 101254.901891))],
)
def test_reference_point(ellipsoid, expected):
    grid = TransverseMercator(ellipsoid)
    assert grid.forward(14.5, 46.05) == pytest.approx(expected, abs=1e-6)
    assert grid.convergence(14.5, 46.05) == pytest.approx(-0.359977, abs=1e-6)
    assert grid.scale_factor(14.5, 46.05) == pytest.approx(0.9999184, abs=1e-7)


@DATUMS
@pytest.mark.parametrize(
    ("width", "south", "north"), [(1.625, 45.4, 46.9), (1.8, 0, 84), (6, -84, 84)]
)
def test_against_the_exact_projection(datum, ellipsoid, width, south, north):
    random = np.random.default_rng(7)
    lon = 15 + np.append(random.uniform(-width, width, 3000), [-width, width] * 2)
    lat = np.append(random.uniform(south, north, 3000), [south, south, north, north])
    east, northing, gamma, scale = oracles.exact(datum, lon, lat)
    grid = TransverseMercator(ellipsoid)
    assert oracles.gap("d96tm", grid.forward(lon, lat), (east, northing)) < 1e-7
    assert oracles.gap("d96geo", grid.inverse(east, northing), (lon, lat)) < 1e-7
    assert grid.convergence(lon, lat) == pytest.approx(gamma, abs=1e-10)
    assert grid.scale_factor(lon, lat) == pytest.approx(scale, abs=1e-12)


@DATUMS
def test_meridian_arc_and_footpoint(datum, ellipsoid):
    latitude = np.linspace(0.5, 89.5, 90)
    arc = oracles.geodesic(datum, 15, 0, 15, latitude)
    assert ellipsoid.meridian_arc(np.radians(latitude)) == pytest.approx(arc, abs=1e-8)
    assert ellipsoid.footpoint_latitude(-arc) == pytest.approx(
        -np.radians(latitude), abs=1e-8 / 6.4e6
    )


def test_grs80_has_its_published_constants():
    # Moritz, Geodetic Reference System 1980.
    assert GRS80.e2 == pytest.approx(0.00669438002290, abs=2e-13)
    assert GRS80.second_e2 == pytest.approx(0.00673949677548, abs=2e-13)
    assert 1 / GRS80.flattening == pytest.approx(298.257222101, abs=1e-8)
    assert GRS80.meridian_arc(math.pi / 2) == pytest.approx(10001965.7293, abs=1e-4)
    assert GRS80.prime_vertical_radius(math.pi / 2) == pytest.approx(6399593.6259, abs=1e-4)
    assert GRS80.meridian_radius(math.pi / 2) == pytest.approx(6399593.6259, abs=1e-4)
    assert (GRS80.gm, GRS80.j2, GRS80.omega) == (3.986005e14, 1.08263e-3, 7.292115e-5)


def test_modulation():
    grid = TransverseMercator(BESSEL)
    assert grid.modulate(10000, 5100000) == pytest.approx((509999, 99490))
    assert grid.demodulate(509999, 99490) == pytest.approx((10000, 5100000))
    bare = (-38688.171030 / 0.9999, 5100736.851511 / 0.9999)
    assert grid.forward_unmodulated(14.5, 46.05) == pytest.approx(bare, abs=1e-6)
    assert grid.inverse_unmodulated(*bare) == pytest.approx((14.5, 46.05), abs=1e-10)


@pytest.mark.parametrize(
    "point",
    [
        (21.001, 46),
        (8.999, 46),
        (15, 84.001),
        (15, -90),
        (375, 46),
        (15, 406),
        (math.nan, 46),
        (15, math.inf),
    ],
)
def test_no_result_beyond_the_domain(point):
    grid = TransverseMercator(GRS80)
    assert np.isnan(
        [*grid.forward(*point), grid.scale_factor(*point), grid.convergence(*point)]
    ).all()


def test_the_inverse_is_right_or_absent_anywhere():
    random = np.random.default_rng(3)
    east = 5e5 + random.normal(size=60000) * 10 ** random.uniform(0, 8, 60000)
    north = random.uniform(-5e7, 5e7, 60000)
    lon, lat = TransverseMercator(GRS80).inverse(east, north)
    found = np.isfinite(lon)
    assert 1000 < found.sum() < 30000
    assert (np.isfinite(lat) == found).all()
    back = oracles.project("d96tm", lon[found], lat[found])
    assert oracles.gap("d96tm", back, (east[found], north[found])) < 1e-6


def test_scalars_shapes_and_masks():
    grid = TransverseMercator(GRS80)
    assert [type(value) for value in grid.forward(15, 46)] == [float, float]
    assert grid.forward([[14, 15, 16]], [[45], [46]])[0].shape == (2, 3)
    assert grid.forward([], [])[0].shape == (0,)
    masked = np.ma.array([15, 15], mask=[False, True])
    assert np.isnan(grid.forward(masked, 46)[0]).tolist() == [False, True]
    with pytest.raises(core.CoordinateError, match="one shape"):
        grid.forward([1, 2], [1, 2, 3])


@pytest.mark.parametrize("source", oracles.SYSTEMS)
@pytest.mark.parametrize("target", oracles.SYSTEMS)
def test_every_pair_of_systems(source, target):
    x, y = oracles.in_slovenia(source, 500)
    before = x.copy(), y.copy()
    there = Transformer(source, target).transform(x, y)
    assert oracles.gap(target, there, oracles.convert(source, target, x, y)) < 1e-6
    assert oracles.gap(source, Transformer(target, source).transform(*there), (x, y)) < 1e-6
    assert np.array_equal((x, y), before)


@pytest.mark.parametrize("method", ["triangles", "helmert"])
def test_equal_points_give_equal_bits_wherever_they_stand(method):
    x, y = oracles.in_slovenia("d48gk6", 30011)
    transformer = Transformer("d48gk6", "wgs84", method)
    whole = np.array(transformer.transform(x, y))
    order = np.random.default_rng(2).permutation(x.size)
    assert np.array_equal(transformer.transform(x[order], y[order]), whole[:, order])
    for index in range(0, x.size, 997):
        assert transformer.transform(x[index], y[index]) == tuple(whole[:, index])


@pytest.mark.parametrize("key", oracles.SYSTEMS)
def test_zone_status(key):
    random = np.random.default_rng(5)
    lon, lat = random.uniform(13, 17, 20000), random.uniform(45.2, 47.1, 20000)
    expected = np.where((lat < 45.4) | (lat > 46.9), Status.OUTSIDE_AREA, Status.OK)
    expected[np.abs(lon - 15) > 1.625] = Status.OUTSIDE_ZONE
    assert np.array_equal(zone.classify(SYSTEMS[key], *oracles.project(key, lon, lat)), expected)


def test_the_two_zone_widths():
    assert core.in_zone([13.375, 13.374, 16.625, 16.626]).tolist() == [True, False, True, False]
    assert core.in_zone([13.5, 13.49], zone.NOMINAL_HALF_WIDTH).tolist() == [True, False]


def test_bearing_and_distance():
    east, north = [0, 1, 1, 0, -1, -1e-300], [1, 1, 0, -1, 0, 1]
    assert core.grid_bearing(0, 0, east, north).tolist() == [0, 45, 90, 180, 270, 0]
    assert math.isnan(core.grid_bearing(5, 5, 5, 5))
    assert core.grid_distance(1, 1, 4, 5) == 5


@DATUMS
def test_ellipsoid_distance(datum, ellipsoid):
    random = np.random.default_rng(4)
    lon, lat = oracles.in_slovenia("wgs84", 500)
    reach = np.append(0, 10 ** random.uniform(-7, 0.5, 499))
    ends = (lon, lat, lon + reach * random.normal(size=500), lat + reach * random.normal(size=500))
    assert core.ellipsoid_distance(ellipsoid, *ends) == pytest.approx(
        oracles.geodesic(datum, *ends), abs=1e-4
    )


def test_unknown_names_are_errors():
    with pytest.raises(core.CoordinateError, match="d48gk, d48geo"):
        Transformer("gk", "d96tm")
    with pytest.raises(core.ModelError, match="not a method"):
        Transformer("d48gk", "d96tm", "grid")


def test_every_public_name_exists():
    assert [name for name in core.__all__ if not hasattr(core, name)] == []
