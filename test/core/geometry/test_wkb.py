"""Reading and overwriting WKB, against GDAL."""

import itertools
import random

import numpy as np
import pytest
from geometries import GEOMETRY_TEMPLATES, random_wkt
from gktm.core.errors import WkbError
from gktm.core.geometry.wkb import WkbBatch
from osgeo import ogr

EMPTY = [
    "Point EMPTY",
    "LineString EMPTY",
    "Polygon EMPTY",
    "MultiPolygon EMPTY",
    "GeometryCollection EMPTY",
]


def all_kinds(generator):
    """The last, None, is a null geometry."""
    templates = [template.replace("#", " #") for template in GEOMETRY_TEMPLATES]
    kinds = itertools.product(templates, ["", "Z", "M", "ZM"])
    texts = [*(random_wkt(*kind, generator) for kind in kinds), *EMPTY]
    geometries = [ogr.CreateGeometryFromWkt(text) for text in texts]
    assert all(geometry is not None for geometry in geometries)
    return [*geometries, None]


def sample(seed, sizes):
    generator = random.Random(seed)
    pool = all_kinds(generator)
    if seed % 4 == 1:  # long runs take another way
        pool = [geometry for geometry in pool if len(vertices(geometry)) > 100]
    return generator.choices(pool, k=generator.choice(sizes))


def wkb(geometry, order=ogr.wkbNDR):
    return b"" if geometry is None else bytes(geometry.ExportToIsoWkb(order))


def runs(geometry):
    if geometry is not None and not geometry.IsEmpty():
        if not geometry.GetGeometryCount():
            yield geometry
        for index in range(geometry.GetGeometryCount()):
            yield from runs(geometry.GetGeometryRef(index))


def vertices(*geometries):
    """Rows of x, y, z and m, with NaN for what a vertex lacks."""
    rows = [
        np.where([True, True, run.Is3D(), run.IsMeasured()], run.GetPointZM(index), np.nan)
        for geometry in geometries
        for run in runs(geometry)
        for index in range(run.GetPointCount())
    ]
    return np.reshape(rows, (-1, 4))


def translated(geometry, east, north):
    moved = None if geometry is None else geometry.Clone()
    for run in runs(moved):
        has_z, has_m = run.Is3D(), run.IsMeasured()
        for index in range(run.GetPointCount()):
            x, y, z, m = run.GetPointZM(index)
            run.SetPointZM(index, x + east, y + north, z, m)
        run.Set3D(has_z)
        run.SetMeasured(has_m)
    return moved


@pytest.mark.parametrize("order", [ogr.wkbNDR, ogr.wkbXDR], ids=["little", "big"])
@pytest.mark.parametrize("seed", range(20))
def test_the_walker_agrees_with_gdal(seed, order):
    geometries = sample(seed, [1, 5, 200])
    batch = WkbBatch.of([wkb(geometry, order) for geometry in geometries])
    x, y = batch.read()
    assert np.column_stack([x, y]).tolist() == vertices(*geometries)[:, :2].tolist()
    assert batch.ends.tolist() == np.cumsum([len(vertices(g)) for g in geometries]).tolist()

    batch.write(x + 16, y - 32)
    assert batch.blobs() == [wkb(translated(geometry, 16, -32), order) for geometry in geometries]


def test_two_and_a_half_dimensions():
    blob = bytes.fromhex("010200008002000000") + np.arange(6.0).tobytes()
    assert np.array(WkbBatch.of([blob]).read()).tolist() == [[0, 3], [1, 4]]


def test_every_truncation_is_an_error():
    for blob in map(wkb, all_kinds(random.Random(0))[:64:5]):
        for size in range(1, len(blob)):
            with pytest.raises(WkbError):
                WkbBatch.of([blob[:size], blob])


@pytest.mark.parametrize("seed", range(8))
def test_z_is_read_and_written_and_m_stays(seed):
    geometries = sample(seed, [3, 100])
    batch, before = WkbBatch.of(list(map(wkb, geometries))), vertices(*geometries)
    np.testing.assert_array_equal(batch.read_z(), before[:, 2])
    batch.write_z(np.nan_to_num(batch.read_z()) + 46)
    moved = [ogr.CreateGeometryFromWkb(blob) for blob in batch.blobs() if blob]
    np.testing.assert_array_equal(vertices(*moved), before + np.array([0, 0, 46, 0]))
