"""Two plain numbers take a path without arrays, which must give the arrays' bits."""

import itertools
import pickle

import height_grids
import numpy as np
import pytest
from gktm.core import SYSTEMS, CoordinateError, Transformer, TriangleModel, built_in_model
from gktm.core.heights.step import HeightStep

grids = height_grids.grids


def around(system, count):
    """In its window, and a little beyond."""
    low, high = np.array(system.window).reshape(2, 2)
    shares = np.random.default_rng(5).uniform(-0.1, 1.1, (count, 2))
    return (low + shares * (high - low)).T


def assert_same_bits(transformer, *columns):
    singly = [transformer.transform(*point) for point in np.column_stack(columns).tolist()]
    assert {type(value) for point in singly for value in point} == {float}
    assert np.array_equal(np.transpose(singly), transformer.transform(*columns), equal_nan=True)


@pytest.mark.parametrize("method", ["triangles", "helmert"])
def test_every_pair_of_systems(method):
    for old, new in itertools.product(SYSTEMS.values(), repeat=2):
        transformer, (x, y) = Transformer(old, new, method), around(old, 30)
        assert_same_bits(transformer, x, y)
        assert sum(bool(transformer.point(*point)) for point in zip(x, y)) > 10


def test_nodes_and_edges_of_the_model():
    model = built_in_model()
    for key, other, nodes in (("d48gk", "d96tm", model.d48), ("d96tm", "d48gk", model.d96)):
        middles = nodes[model.triangles[:, :2]].mean(axis=1)
        assert_same_bits(Transformer(key, other), *np.vstack([nodes, middles]).T)


def test_what_has_no_result():
    corners = np.array([[4e5, 5e4], [5e5, 5e4], [45e4, 15e4]])
    small = TriangleModel(corners, corners + np.array([-370, 486]), [[0, 1, 2]])
    assert_same_bits(Transformer("d48gk", "wgs84", small), *around(SYSTEMS["d48gk"], 100))
    for x in (np.nan, np.inf, 1e300, 0):
        assert np.isnan(Transformer("d48gk", "d96tm").transform(x, 100_000)).all()


@pytest.mark.parametrize(
    ("old", "new"), [("d48gk", "d96tm"), ("d48gk", "d48gk"), ("wgs84", "d48gk")]
)
def test_heights(grids, old, new):
    transformer = Transformer(old, new, heights=HeightStep("ellipsoidal", "svs2000", grids.folder))
    assert_same_bits(transformer, *around(SYSTEMS[old], 100), np.r_[np.nan, 1:100])


def test_systems_by_code_and_in_any_case():
    for name in ("D96TM", " d96tm ", "EPSG:3794", "epsg:3794", 3794, "3794", "esri:102109"):
        assert Transformer(name, "EPSG:3912").source.key == "d96tm"
    for name in ("EPSG:3857", 102109, "", None):
        with pytest.raises(CoordinateError, match="not a known system"):
            Transformer(name, "d48gk")


def test_a_transformer_that_was_used_can_go_to_another_process():
    transformer = Transformer("d48gk", "wgs84")
    result = transformer.transform(462000, 101000)
    assert pickle.loads(pickle.dumps(transformer)).transform(462000, 101000) == result
