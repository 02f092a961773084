"""Fields that repeat their features' coordinates, and fields that only look as if they did."""

import numpy as np
import oracles
import pytest
from gktm.core import Transformer
from gktm.core.conversion.stale_fields import stale_fields

X, Y = oracles.in_slovenia("d48gk", 60)
NOISE = np.random.default_rng(4).uniform(-1, 1, (2, 60))
SPARSE = np.where(np.arange(60) % 20, np.nan, 1)
DECOYS = {"area": 4e5 + 2e5 * NOISE[0], "id": np.arange(60) + 1e5, "none": X * np.nan}


def found(east, north, size=0, source="d48gk", target="d96tm"):
    """The features are diagonals of that half size, about X and Y."""
    x, y = (np.c_[v - size, v + size].ravel() for v in (X, Y))
    x, y = oracles.convert("d48gk", source, x, y)
    columns = {"b": np.array(north), **DECOYS, "a": np.array(east)}
    return stale_fields(columns, x, y, np.arange(2, 121, 2), Transformer(source, target))


@pytest.mark.parametrize(
    ("east", "north", "size"),
    [
        (X, Y, 0),
        (Y, X, 0),
        (X.round(-2), Y.round(-2), 0),
        (X + 5e6, Y + 5e6, 0),
        (X, Y + 5e6, 0),
        (*oracles.convert("d48gk", "d48gk6", X, Y), 0),
        ((X * 100).round(), (Y * 100).round(), 0),
        (X + 40 * NOISE[0], Y + 40 * NOISE[1], 0),
        (X + 300 * NOISE[0], Y + 300 * NOISE[1], 3000),
        (X - 3000, Y - 3000, 3000),
        (X * SPARSE, Y * SPARSE, 0),
        (np.nan_to_num(X * SPARSE), np.nan_to_num(Y * SPARSE), 0),
    ],
)
def test_old_coordinates_in_any_form(east, north, size):
    assert found(east, north, size) == ["b", "a"]


def test_degrees():
    lon, lat = oracles.convert("d48gk", "wgs84", X, Y)
    assert found(lon.round(4), lat.round(4), source="wgs84") == ["b", "a"]
    assert not found(lon, lat, source="wgs84", target="d96geo")
    assert not found(lon, lat)


@pytest.mark.parametrize("size", [0, 3000])
def test_coordinates_that_already_are_in_the_target_are_not_stale(size):
    assert not found(*oracles.convert("d48gk", "d96tm", X, Y), size)
    assert not found(X, Y, size, target="d48gk")
    assert not found(X, Y, size, source="d48gk5", target="d48gk")


def test_one_column_or_other_places_are_no_pair():
    assert not found(X, Y * np.nan)
    assert not found(X[::-1], Y[::-1])
