"""A new datum method is one class, and nothing falls back to the two that exist."""

import numpy as np
import oracles
import plain_shift
import pyproj
import pytest
from gktm.core import Transformer, methods, pipeline
from gktm.core.datum import DatumMethod
from gktm.core.geometry.densify import densify
from gktm.core.geometry.wkb import WkbBatch
from gktm.core.helmert import Helmert
from osgeo import ogr
from plain_shift import PlainShift

CROSSINGS = pytest.mark.parametrize(
    ("source", "target"),
    [("d48gk", "d96tm"), ("d96tm", "d48gk"), ("d48gk6", "wgs84"), ("d96geo", "d48geo")],
)


@CROSSINGS
def test_arrays_and_single_points(source, target):
    x, y = oracles.in_slovenia(source, 200)
    transformer = Transformer(source, target, PlainShift())
    result = transformer.transform(x, y)
    assert oracles.gap(target, result, plain_shift.by_proj(source, target, x, y)) < 1e-6
    singly = [transformer.point(*point) for point in zip(x, y)]
    assert np.array_equal(np.transpose(singly), result)
    assert "plain shift" in transformer.history


@CROSSINGS
@pytest.mark.parametrize("method", [PlainShift(), *methods.METHODS])
def test_proj_does_the_same_by_the_pipeline(source, target, method, tmp_path):
    def store(name, content):
        (tmp_path / name).write_bytes(content)
        return tmp_path / name

    ours = Transformer(source, target, method)
    steps = pipeline.steps_between(ours.source, ours.target, ours.step.proj_step(store))
    theirs = pyproj.Transformer.from_pipeline(pipeline.pipeline(steps))
    x, y = oracles.in_slovenia(source, 200)
    assert oracles.gap(target, theirs.transform(x, y), ours.transform(x, y)) < 1e-5


def test_one_line_offers_it_by_name(monkeypatch):
    offer = methods.OfferedMethod("A plain shift", "plain_shift", "PlainShift")
    monkeypatch.setitem(methods.OFFERED, "shift", offer)
    assert Transformer("d48gk", "d96tm", "shift").transform(462000, 101000) == (461650, 101500)


@pytest.mark.parametrize(
    ("source", "target", "outside"), [("d48gk", "d96tm", False), ("d96tm", "d48gk", True)]
)
def test_its_area_is_asked_in_the_source_datum(source, target, outside):
    east, north = np.array([4e5, 549_900, 6e5, np.nan]), np.full(4, 1e5)
    found = Transformer(source, target, PlainShift()).outside_model(east, north)
    assert found.tolist() == [False, outside, True, False]


def test_only_a_method_with_triangles_adds_vertices():
    line = ogr.CreateGeometryFromWkt("LINESTRING(420000 80000,520000 130000)")
    batch = WkbBatch.of([bytes(line.ExportToIsoWkb(ogr.wkbNDR))])
    assert densify(batch, Transformer("d48gk", "d96tm", PlainShift())).size == 2
    assert densify(batch, Transformer("d48gk", "d96tm")).size > 10


def test_another_published_set_needs_only_its_numbers():
    operation = pyproj.crs.CoordinateOperation.from_epsg(3918)
    x, y, z, rx, ry, rz, scale = (parameter.value for parameter in operation.params)
    ours = Transformer("d48geo", "d96geo", Helmert("a region", (x, y, z), (rx, ry, rz), scale))
    lon, lat = oracles.in_slovenia("d48geo", 200)
    theirs = pyproj.Transformer.from_pipeline("urn:ogc:def:coordinateOperation:EPSG::3918")
    # EPSG's Bessel ellipsoid has a minor axis 0.43 mm shorter than that of Berk (2008).
    assert oracles.gap("d96geo", ours.transform(lon, lat), theirs.transform(lat, lon)[::-1]) < 1e-3


def test_a_method_without_a_proj_step_cannot_be_made():
    class Unfinished(PlainShift):
        proj_step = DatumMethod.proj_step

    with pytest.raises(TypeError, match="proj_step"):
        Unfinished()
