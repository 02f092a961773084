import itertools
import random

import numpy as np
import pytest
from geometries import GEOMETRY_TEMPLATES, random_wkt
from gktm.core.errors import WkbError
from gktm.core.geometry.wkb import WkbBatch
from qgis.core import QgsGeometry

EMPTY = [
    "Point EMPTY",
    "LineString EMPTY",
    "Polygon EMPTY",
    "MultiPolygon EMPTY",
    "GeometryCollection EMPTY",
]


def all_kinds(generator):
    kinds = itertools.product(GEOMETRY_TEMPLATES, ["", "Z", "M", "ZM"])
    texts = [*(random_wkt(*kind, generator) for kind in kinds), *EMPTY]
    geometries = [QgsGeometry.fromWkt(text) for text in texts]
    assert not any(geometry.isNull() for geometry in geometries)
    return [*geometries, QgsGeometry()]


@pytest.mark.parametrize("seed", range(20))
def test_the_walker_agrees_with_qgis(seed):
    generator = random.Random(seed)
    pool = all_kinds(generator)
    if seed % 4 == 1:  # long runs take another way
        pool = [g for g in pool if not g.isNull() and g.constGet().nCoordinates() > 100]
    geometries = generator.choices(pool, k=generator.choice([1, 5, 200]))
    batch = WkbBatch.of([geometry.asWkb().data() for geometry in geometries])
    expected = [[(v.x(), v.y()) for v in g.vertices() if not v.isEmpty()] for g in geometries]
    x, y = batch.read()
    assert list(zip(x, y)) == [vertex for each in expected for vertex in each]
    assert batch.ends.tolist() == np.cumsum(list(map(len, expected))).tolist()

    batch.write(x + 16, y - 32)
    for geometry, blob in zip(geometries, batch.blobs()):
        moved = QgsGeometry(geometry)
        moved.translate(16, -32)
        assert blob == moved.asWkb().data()


def test_two_and_a_half_dimensions():
    blob = bytes.fromhex("010200008002000000") + np.arange(6.0).tobytes()
    assert np.array(WkbBatch.of([blob]).read()).tolist() == [[0, 3], [1, 4]]


def test_every_truncation_is_an_error():
    for geometry in all_kinds(random.Random(0))[:64:5]:
        blob = geometry.asWkb().data()
        for size in range(1, len(blob)):
            with pytest.raises(WkbError):
                WkbBatch.of([blob[:size], blob])


@pytest.mark.parametrize("seed", range(8))
def test_z_is_read_and_written_and_m_stays(seed):
    generator = random.Random(seed)
    pool = all_kinds(generator)
    if seed % 4 == 1:
        pool = [g for g in pool if not g.isNull() and g.constGet().nCoordinates() > 100]
    geometries = generator.choices(pool, k=generator.choice([3, 100]))
    batch = WkbBatch.of([geometry.asWkb().data() for geometry in geometries])

    def vertices(geometries):
        found = [v for g in geometries for v in g.vertices() if not v.isEmpty()]
        return np.array([(v.x(), v.y(), v.z(), v.m()) for v in found]).reshape(-1, 4)

    before = vertices(geometries)
    np.testing.assert_array_equal(batch.read_z(), before[:, 2])
    batch.write_z(np.nan_to_num(batch.read_z()) + 46)
    moved = [QgsGeometry() for _ in geometries]
    for geometry, blob in zip(moved, batch.blobs()):
        geometry.fromWkb(blob)
    np.testing.assert_array_equal(vertices(moved), before + np.array([0, 0, 46, 0]))
