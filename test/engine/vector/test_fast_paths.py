"""What exists only for speed gives the same output as the ordinary way."""

import contextlib
import random
import sqlite3

import height_grids
import jobs
import numpy as np
import oracles
import pytest
import windows
from folders import snapshot
from geometries import BEYOND_DOMAIN, BEYOND_ZONE, GEOMETRY_TEMPLATES, HERE, points, random_wkt
from gktm.core.formats.geopackage import geopackage_rewriter
from helpers import column, load, make_layer, rows_of, run, save, vertices
from osgeo import gdal, ogr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSource,
    QgsField,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QDate, QVariant
from vector_files import assert_sound, assert_valid, converted, numbers, read, sql, write

pytestmark = pytest.mark.usefixtures("plugin")
grids, on_both = height_grids.grids, windows.on_both
REWRITTEN = ["Only the vertices are rewritten."]
BOTH = pytest.mark.parametrize("ending", [".shp", ".gpkg"])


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


def test_a_file_that_is_indexed_in_bulk_is_valid(tmp_path):
    # With a plain name: GDAL's validator fails on a table whose name holds an apostrophe.
    path = tmp_path / "a.gpkg"
    run("reproject", INPUT=make_layer([HERE] * jobs.COUNT), TARGET="d96tm", OUTPUT=path)
    assert sql(path, "SELECT count(*) FROM rtree_a_geom") == [(jobs.COUNT,)]
    assert_valid(path)


def convert(source, output, rewritten=True, **parameters):
    result = run("reproject", INPUT=source, OUTPUT=output, **{"TARGET": "d96tm", **parameters})
    assert result["log"].debug == (REWRITTEN if rewritten else [])
    return result


def history(source):
    (layer := load(source)).loadDefaultMetadata()
    return layer.metadata().history()


def seen(source):
    layer = load(source)
    # QGIS writes a missing multi-part geometry as an empty one.
    shapes = [(f.id(), f.geometry().isEmpty() or f.geometry().asWkt()) for f in layer.getFeatures()]
    near = sorted(f.id() for f in layer.getFeatures(QgsRectangle(4e5, 4e4, 4.4e5, 8e4)))
    described = layer.crs().authid(), layer.wkbType(), layer.featureCount()
    return rows_of(layer), shapes, near, described, history(source)


@BOTH
@pytest.mark.parametrize("policy", ["warn", "skip"])
def test_rewriting_gives_what_the_features_would(tmp_path, ending, policy):
    far = "MULTIPOLYGON((({0} 101000,{0} 101010,{0}.5 101010,{0} 101000)))"
    x, y = oracles.in_slovenia("d48gk", 300)
    wkts = [far.format(int(a)).replace("1010", str(int(b / 100))) for a, b in zip(x, y)]
    wkts += [None, far.format(640000), far.format(2000000)]
    random.Random(1).shuffle(wkts)
    kinds = {"fid": "long", "s": "string(20)", "i": "integer", "r": "double(9,3)", "d": "date"}
    rows = [
        (3 * i + 2, "č" * (1 + i % 9), i, i / 8, QDate(1948, 1, 1).addDays(i)) for i in range(302)
    ]
    fields = "&".join(f"field={name}:{kind}" for name, kind in kinds.items())
    layer = make_layer(wkts, fields=fields, rows=[*rows, (9999, *[None] * 4)])
    layer = QgsProject.instance().addMapLayer(load(save(layer, tmp_path / f"in{ending}")))
    layer.selectAll()
    outcomes = []
    for source in (layer, QgsProcessingFeatureSourceDefinition(layer.id(), True)):
        (folder := tmp_path / str(len(outcomes))).mkdir()
        paths = {"OUTPUT": folder / f"out{ending}", "WARNINGS": folder / "warnings.gpkg"}
        result = convert(
            source, paths["OUTPUT"], not outcomes, OUTSIDE_ZONE=policy, WARNINGS=paths["WARNINGS"]
        )
        log = result.pop("log")
        assert {name: result.pop(name) for name in paths} == {n: str(p) for n, p in paths.items()}
        outcomes.append(
            (
                result,
                log.infos[:-1],
                log.warnings,
                *map(seen, paths.values()),
                sorted(snapshot(folder)),
            )
        )
    for rewritten, by_features in zip(*outcomes):
        assert rewritten == by_features
    assert outcomes[0][0]["FAILED_COUNT"] == 1
    if ending == ".gpkg":
        assert_sound(tmp_path / "0" / "out.gpkg")


@BOTH
def test_a_failed_run_keeps_the_old_output_and_a_second_replaces_it(tmp_path, ending, on_both):
    source, output = write(tmp_path / f"in{ending}", [HERE, BEYOND_ZONE]), tmp_path / f"out{ending}"
    convert(source, output)
    before = snapshot(tmp_path)
    with pytest.raises(Exception, match="OUTSIDE_ZONE is fail"):
        convert(source, output, OUTSIDE_ZONE="fail")
    with pytest.raises(Exception, match="is the input"):
        convert(source, source)
    assert {name: snapshot(tmp_path)[name] for name in before if name.startswith("out")} == {
        name: digest for name, digest in before.items() if name.startswith("out")
    }
    assert snapshot(tmp_path).keys() == before.keys()
    convert(source, output, TARGET="wgs84")
    assert load(output).crs().authid() == "EPSG:4326"


@BOTH
@pytest.mark.parametrize("change", ["filter", "edit", "virtual field", "swap", "densify"])
def test_what_the_file_does_not_hold_is_not_lost(tmp_path, ending, change):
    wkt = "POINT(101000 462000)" if change == "swap" else HERE
    layer = load(write(tmp_path / f"in{ending}", [wkt] * 3))
    if change == "filter":
        layer.setSubsetString("n > 1")
    elif change == "edit":
        layer.startEditing()
        layer.deleteFeature(next(layer.getFeatures()).id())
    elif change == "virtual field":
        layer.addExpressionField("n * 2", QgsField("twice", QVariant.Int))
    output = tmp_path / f"out{ending}"
    convert(layer, output, False, SWAP_AXES=change == "swap", DENSIFY=change == "densify")
    assert column(output, "n") == column(layer, "n")
    assert ("twice" in load(output).fields().names()) == (change == "virtual field")
    assert vertices(output)[0].min() > 4e5


@BOTH
def test_the_crs_that_is_set_on_the_layer_counts(tmp_path, ending):
    layer = load(write(tmp_path / f"in{ending}", [HERE], "EPSG:3794"))
    layer.setCrs(QgsCoordinateReferenceSystem("EPSG:3912"))
    found = vertices(convert(layer, tmp_path / f"out{ending}")["OUTPUT"])
    assert oracles.gap("d96tm", found, oracles.convert("d48gk", "d96tm", *vertices(layer))) < 1e-5


@pytest.mark.parametrize("how", ["declared", "set on the layer", "another is asked for"])
def test_a_shapefiles_letters_arrive(tmp_path, how):
    layer = make_layer([HERE], fields="field=s:string", rows=[["čšž"]])
    source = save(layer, tmp_path / "in.shp", fileEncoding="windows-1250")
    output = path = tmp_path / "out.shp"
    if how == "set on the layer":
        source.with_suffix(".cpg").unlink()
        (source := load(source)).setProviderEncoding("windows-1250")
    elif how != "declared":
        output = QgsProcessingOutputLayerDefinition(str(path))
        output.createOptions = {"fileEncoding": "UTF-8"}
    convert(source, output, how == "declared")
    assert column(path, "s") == ["čšž"]
    assert ("čšž".encode() in path.with_suffix(".dbf").read_bytes()) == (how != "declared")


def test_deleted_rows_and_an_old_index_do_not_come_along(tmp_path):
    source = write(tmp_path / "in.shp", [HERE, BEYOND_DOMAIN, HERE])
    table = source.with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace(b"         2", b"*        2"))
    (tmp_path / "out.qix").touch()
    result = convert(source, tmp_path / "out.shp")
    assert (result["FEATURE_COUNT"], result["WARNING_COUNT"]) == (2, 0)
    assert (load(result["OUTPUT"]).featureCount(), column(result["OUTPUT"], "n")) == (2, [1, 3])
    assert not (tmp_path / "out.qix").exists()


@pytest.mark.parametrize("version", [10200, 10400])
@pytest.mark.parametrize("name", ["Meje", 'it\'s "č"', "same file"])
def test_one_table_of_many_keeps_its_rules_and_can_be_edited(tmp_path, name, version):
    source = tmp_path / "in.gpkg"
    write(source, ["POINT(500000 120000)"], table="other")
    write(source, [HERE] * 70, table="meje", options=["FID=id", "GEOMETRY_NAME=shape"])
    sql(
        source,
        f"PRAGMA user_version = {version}",
        "ALTER TABLE meje ADD COLUMN edits INTEGER DEFAULT 0 CHECK (edits < 9)",
        "CREATE UNIQUE INDEX by_n ON meje (n)",
        "CREATE TRIGGER counting AFTER UPDATE OF shape ON meje"
        " BEGIN UPDATE meje SET edits = edits + 1 WHERE id = NEW.id; END",
        "CREATE TRIGGER copying AFTER INSERT ON meje BEGIN INSERT INTO other (n) VALUES (1); END",
    )
    path = source if name == "same file" else tmp_path / f"{name}.gpkg"
    output = f"ogr:dbname='{path}' table=\"{name}\" (geom)" if path == source else path
    result = convert(f"{source}|layername=meje", output)
    assert ["“copying”" in warning for warning in result["log"].warnings] == [True]
    tables = sql(path, "SELECT table_name FROM gpkg_contents ORDER BY rowid")
    assert tables == [("other",), ("meje",)] * (path == source) + [(name,)]
    layer = load(result["OUTPUT"])
    provider, feature = layer.dataProvider(), QgsFeature(layer.fields())
    assert column(layer, "edits") == [0] * 70
    feature.setGeometry(moved := QgsGeometry.fromWkt("POINT(461640 101480)"))
    assert provider.changeGeometryValues({1: moved, 2: QgsGeometry()})
    assert provider.deleteFeatures([3, 4])
    assert provider.addFeatures([feature])[0]
    provider.changeAttributeValues({5: {1: 6}})
    assert column(layer, "n").count(6) == 1
    assert column(layer, "edits")[:3] == [1, 1, 0]
    assert (layer.featureCount(), len(list(layer.getFeatures(moved.boundingBox())))) == (69, 2)
    quoted = name.replace("'", "''")
    assert sql(path, f"SELECT count(*) FROM 'rtree_{quoted}_shape'") == [(68,)]


def test_qgis_reads_the_history_of_a_whole_converted_file(tmp_path):
    output, (result,) = converted(geopackage_rewriter, write(tmp_path / "a.gpkg", [HERE]))
    assert load(output).metadata().history() == [result.transformer.history]


def test_domains_come_along_and_the_file_is_valid(tmp_path):
    source = write(tmp_path / "in.gpkg", [HERE], table="other")
    dataset = gdal.OpenEx(str(source), gdal.OF_UPDATE)
    codes = {"1": "mejnik"}
    dataset.AddFieldDomain(ogr.CreateCodedFieldDomain("kinds", "", ogr.OFTInteger, 0, codes))
    (field := ogr.FieldDefn("kind", ogr.OFTInteger)).SetDomainName("kinds")
    dataset.GetLayer().CreateField(field)
    del dataset
    convert(source, tmp_path / "out.gpkg")
    dataset = gdal.OpenEx(str(tmp_path / "out.gpkg"))
    assert dataset.GetLayerByName("out").schema[1].GetDomainName() == "kinds"
    assert dataset.GetFieldDomain("kinds").GetEnumeration() == codes
    assert_sound(tmp_path / "out.gpkg")


@pytest.mark.parametrize("table", ["shown", "child"])
def test_a_view_or_a_table_that_needs_others_goes_by_features(tmp_path, table):
    source = write(tmp_path / "in.gpkg", [HERE], table="a")
    sql(
        source,
        "CREATE VIEW shown AS SELECT fid AS OGC_FID, geom, n FROM a",
        "CREATE TABLE child (fid INTEGER PRIMARY KEY, geom POINT, n INTEGER REFERENCES a(fid))",
        "INSERT INTO child SELECT * FROM a",
        f"INSERT INTO gpkg_contents (table_name, data_type) VALUES ('{table}', 'features')",
        f"INSERT INTO gpkg_geometry_columns VALUES ('{table}', 'geom', 'POINT', 3912, 0, 0)",
    )
    result = convert(f"{source}|layername={table}", tmp_path / "out.gpkg", False)
    assert column(result["OUTPUT"], "n") == [1]


@BOTH
@pytest.mark.parametrize("target", ["d96tm", "same"])
def test_heights(tmp_path, ending, grids, target):
    wkt = "LINESTRING ZM(462000 101000 300 1,463000 102000 350 2)"
    source = write(
        tmp_path / f"in{ending}", [wkt], "EPSG:3912+5779", fields={"n": [1], "kota": [3]}
    )
    output = tmp_path / f"out{ending}"
    result = convert(source, output, TARGET=target, TARGET_HEIGHT="svs2010")
    (after, _, reference), (x, y, z, m) = read(output), numbers(read(source)[0].values())
    expected = grids.expected("svs2000", "svs2010", "d48gk", x, y, z)
    np.testing.assert_allclose(numbers(after.values())[2:], [expected, m], 0, 1e-5)
    assert "2010" in reference.GetAttrValue("VERT_DATUM")
    assert ["“kota”" in warning for warning in result["log"].warnings].count(True) == 1
    assert result["HEIGHT_MODEL"] in history(output)[0]
    convert(source, output, TARGET=target)
    assert "2000" in read(output)[2].GetAttrValue("VERT_DATUM")
    assert numbers(read(output)[0].values())[2].tolist() == [300, 350]
