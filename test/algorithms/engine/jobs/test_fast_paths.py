"""What exists only for speed gives the same output as the ordinary way."""

import contextlib
import random
import sqlite3

import jobs
import oracles
import pytest
from gktm.algorithms.engine.jobs import arrow
from helpers import (
    GEOMETRY_TEMPLATES,
    content,
    load,
    make_layer,
    points,
    random_wkt,
    run,
    save,
)
from osgeo import gdal
from qgis.core import (
    QgsFeature,
    QgsFeatureSource,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QDate

pytestmark = pytest.mark.usefixtures("plugin")


@pytest.mark.parametrize("shapes", ["points", "polygons", "none"])
def test_the_spatial_index_is_sound_and_stays_so(tmp_path, shapes):
    generator = random.Random(2)
    wkts = [None, "POINT EMPTY", *points(*oracles.in_slovenia("d48gk", jobs.COUNT))]
    if shapes != "points":
        count = jobs.COUNT * (shapes == "polygons")
        wkts = [None] * (jobs.COUNT - count) + ["PolygonZ EMPTY"]
        wkts += [random_wkt(GEOMETRY_TEMPLATES[3], "Z", generator) for _ in range(count)]
    path = tmp_path / 'it\'s "č".gpkg'
    run("reproject", INPUT=make_layer(wkts), TARGET="d96tm", OUTPUT=path)
    index = f"rtree_{path.stem}_geom"

    def check():
        with contextlib.closing(sqlite3.connect(path)) as db:
            assert db.execute("SELECT rtreecheck(?)", (index,)).fetchall() == [("ok",)]
            boxes = db.execute(
                'SELECT * FROM "{}" ORDER BY id'.format(index.replace('"', '""'))
            ).fetchall()
        features = [f for f in load(path).getFeatures() if not f.geometry().isEmpty()]
        assert [box[0] for box in boxes] == [f.id() for f in features]
        for (_, left, right, bottom, top), feature in zip(boxes, features):
            stored, true = QgsRectangle(left, bottom, right, top), feature.geometry().boundingBox()
            assert stored.contains(true)
            assert true.buffered(0.3).contains(stored)

    check()
    provider = (layer := load(path)).dataProvider()
    assert provider.hasSpatialIndex() == QgsFeatureSource.SpatialIndexPresence.SpatialIndexPresent
    assert provider.deleteFeatures(list(range(100, 4000)))
    feature = QgsFeature(layer.fields())
    feature.setGeometry(QgsGeometry.fromWkt(wkts[-1]))
    assert provider.addFeatures([feature] * 100)[0]
    del provider, layer
    check()


@pytest.mark.skipif(not arrow.available(), reason="needs GDAL 3.8")
@pytest.mark.parametrize(
    "last",
    [None, "MULTIPOLYGON Z(((700000 101000 0,700000 101010 0,700010 101010 0,700000 101000 0)))"],
)
def test_the_arrow_path_gives_identical_output(tmp_path, last):
    generator = random.Random(1)
    wkts = [random_wkt(GEOMETRY_TEMPLATES[8 + index % 2], "Z", generator) for index in range(300)]
    wkts += [None, "MULTIPOLYGON Z EMPTY", last]
    kinds = {
        "fid": "long",
        "s": "string(9)",
        "i": "integer",
        "r": "double",
        "d": "date",
        "b": "boolean",
    }
    rows = [
        (3 * i + 2, "č" * (i % 9), i, i / 7, QDate(1948, 1, 1).addDays(i * 99), i % 2 == 0)
        for i in range(302)
    ]
    layer = make_layer(
        wkts,
        fields="&".join(f"field={n}:{k}" for n, k in kinds.items()),
        rows=[*rows, (9999, *[None] * 5)],
    )
    layer = QgsProject.instance().addMapLayer(load(save(layer, tmp_path / "in.gpkg")))
    layer.selectAll()
    dumps = []
    for index, source in enumerate((layer, QgsProcessingFeatureSourceDefinition(layer.id(), True))):
        (tmp_path / str(index)).mkdir()
        path = tmp_path / str(index) / "out.gpkg"
        result = run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=path)
        assert result["log"].debug == (["GDAL Arrow"] if index == 0 and not last else [])
        info = gdal.VectorInfo(str(path), format="json")["layers"]
        near = load(path).getFeatures(QgsRectangle(4e5, 4e4, 4.4e5, 8e4))
        dumps.append((content(path), info, sorted(f.id() for f in near), result["FEATURE_COUNT"]))
    assert dumps[0] == dumps[1]
