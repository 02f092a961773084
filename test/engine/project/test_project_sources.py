"""SpatiaLite, folders, GPS files, unreachable paths, pictures, and projects in a GeoPackage."""

import html
import re
import shutil
import sqlite3
import zipfile
from contextlib import closing
from pathlib import Path

import height_grids
import oracles
import projects
import pytest
from folders import snapshot
from helpers import column, make_layer, save, vertices
from osgeo import ogr
from projects import NEW, OLD, SOUTH, WEST, add, convert, moved, named, row
from qgis import core
from qgis.core import QgsProcessingException
from qgis.utils import spatialite_connect

grids = height_grids.grids
trial = projects.trial
POINT = f"MakePoint({WEST}, {SOUTH}, 3912)"
DATABASE = f"""
SELECT InitSpatialMetadata(1, 'NONE'), InsertEpsgSrid(3912), InsertEpsgSrid(3765);
CREATE TABLE Wells (pk INTEGER PRIMARY KEY, n INT, lx REAL, ly REAL);
SELECT AddGeometryColumn('Wells', 'Geom', 3912, 'POINT', 'XY'), CreateSpatialIndex('Wells', 'Geom');
SELECT AddGeometryColumn('Wells', 'pipe', 3912, 'MULTILINESTRING', 'XYZM');
INSERT INTO Wells VALUES (7, 1, {WEST + 5}, {SOUTH + 5}, {POINT}, CompressGeometry(GeomFromText(
    'MULTILINESTRINGZM(({WEST} {SOUTH} 300 1, {WEST + 90} {SOUTH} 310 2))', 3912)));
INSERT INTO Wells (pk, n) VALUES (9, 2);
CREATE TABLE bare (pk INTEGER PRIMARY KEY);
SELECT AddGeometryColumn('bare', 'g', 3765, 'POINT', 'XY');
INSERT INTO bare VALUES (1, SetSrid({POINT}, 3765));
CREATE TABLE owners (n INTEGER PRIMARY KEY, owner TEXT);
INSERT INTO owners VALUES (1, 'A');
CREATE TRIGGER audit AFTER UPDATE ON Wells BEGIN UPDATE owners SET owner = 'edited'; END;
CREATE VIEW owned AS SELECT pk AS rowid, owner, Geom AS g FROM Wells JOIN owners USING (n);
INSERT INTO views_geometry_columns VALUES ('owned', 'g', 'rowid', 'wells', 'geom', 1);
SELECT UpdateLayerStatistics();
"""


def database(path, more=""):
    with closing(spatialite_connect(str(path), isolation_level=None)) as db:
        db.executescript(DATABASE + more)
    return path


def add_table(trial, path, table, geometry, name=None, key="", sql="", **options):
    uri = core.QgsDataSourceUri()
    uri.setDatabase(str(path))
    uri.setDataSource("", table, geometry, sql, key)
    return add(trial.project, uri.uri(), name or table, "spatialite", **options)


def first_vertex(layer):
    return next(layer.getFeatures()).geometry().vertexAt(0)


def is_moved(layer):
    point = first_vertex(layer)
    is_there = (point.x(), point.y()) == pytest.approx(moved(WEST, SOUTH), abs=1e-6)
    return is_there and layer.crs().authid() == NEW


@pytest.mark.parametrize("name", ["a.sqlite", "Žiga's.SL3"])
def test_spatialite_layers_share_one_converted_database(trial, name):
    path = database(trial.old / name)
    projects.label(add_table(trial, path, "Wells", "Geom", key="pk", sql="n = 1"), "lx", "ly")
    add_table(trial, path, "Wells", "pipe", "pipes")
    add_table(trial, path, "bare", "g", label=OLD)
    add_table(trial, path, "owners", "")
    add_table(trial, path, "owned", "g")
    add_table(trial, path, "(SELECT pk, Geom FROM Wells)", "Geom", "query", "pk")
    add(trial.project, f"{path}|layerid=1", "by GDAL", label=OLD)
    source = trial.save()
    projects.close(trial.project)
    before = snapshot(trial.old)
    trial.convert(source).clear()
    assert (trial.counts, snapshot(trial.old)) == ([1, 0, 0], before)
    shutil.rmtree(trial.old)
    folder = trial.new.rename(trial.new.with_name("moved"))
    assert trial.copy.read(str(folder / "copy.qgs"))
    for each in ("Wells", "pipes", "bare", "owned", "query", "by GDAL"):
        assert is_moved(named(trial.copy, each)), each
    assert column(named(trial.copy, "owners"), "owner") == ["A"]
    pipe = first_vertex(named(trial.copy, "pipes"))
    assert (pipe.z(), pipe.m(), named(trial.copy, "pipes").featureCount()) == (300, 1, 2)
    wells = named(trial.copy, "Wells")
    x, y = moved(WEST, SOUTH)
    (found,) = wells.getFeatures(core.QgsRectangle(x - 1, y - 1, x + 1, y + 1))  # by the index
    assert (found.id(), found["pk"]) == (7, 7)
    assert (found["lx"], found["ly"]) == pytest.approx(moved(WEST + 5, SOUTH + 5), abs=1e-4)
    for each in ("pipes", "owned"):
        assert named(trial.copy, each).extent().xMinimum() == pytest.approx(x, abs=0.01)
    query = "SELECT name, sql FROM sqlite_master WHERE tbl_name = 'Wells' ORDER BY name"
    schemas = []
    for file in (database(folder / "fresh.sqlite"), folder / "copy_data" / name):
        with closing(sqlite3.connect(file)) as db:
            schemas.append(db.execute(query).fetchall())
    assert schemas[0] == schemas[1]


def test_a_plain_spatialite_table_alone_is_copied(trial):
    add_table(trial, database(trial.old / "a.sqlite"), "owners", "")
    layer = named(trial.convert(), "owners")
    assert ("copy_data" in layer.source(), column(layer, "owner")) == (True, ["A"])
    assert trial.counts == [0, 1, 0]


def test_spatialite_heights_failures_and_foreign_tables(trial, grids):
    path = database(
        trial.old / "a.sqlite", "UPDATE Wells SET Geom = MakePoint(1e9, 1, 3912) WHERE n = 2"
    )
    add_table(trial, path, "Wells", "pipe", "pipes")
    add_table(trial, path, "Wells", "Geom")
    add_table(trial, path, "bare", "g")
    copy = trial.convert(SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010")
    expected = grids.expected("svs2000", "svs2010", "d48gk", WEST, SOUTH, 300)
    assert first_vertex(named(copy, "pipes")).z() == pytest.approx(expected, abs=1e-4)
    assert [f.hasGeometry() for f in named(copy, "Wells").getFeatures()] == [True, False]
    assert str(path) in named(copy, "bare").source()
    assert ("without a result: 1" in trial.report, trial.counts) == (True, [1, 0, 1])


def test_unsaved_edits_of_a_spatialite_layer_are_refused(trial):
    layer = add_table(trial, database(trial.old / "a.sqlite"), "owners", "")
    other = shutil.copy(trial.save(), trial.old / "other.qgs")
    layer.startEditing()
    layer.deleteFeature(1)
    with pytest.raises(QgsProcessingException, match="unsaved edits"):
        convert(other, trial.new / "copy.qgz")
    layer.rollBack()


@pytest.mark.parametrize("where", ["set", ""])
def test_a_folder_opened_as_one_source(trial, where):
    folder = trial.old / where
    folder.mkdir(exist_ok=True)
    for north, name in enumerate(("a", "b.v2", "C")):
        save(row(100 * north), folder / f"{name}.shp")
    save(make_layer([None], kind="None"), folder / "table.shp")
    for file in folder.glob("C.*"):
        file.rename(file.with_suffix(file.suffix.upper()))
    options = ["|layername=C", "|layername=b.v2|subset=n > 1", "|layername=table"]
    options += [f"|layerid={number}" for number in (1, 2, 3)]
    # QGIS 3.22 saves a wrong path for the project's own folder, unless a layer is named.
    options += ["", "|layerid=0"] if where else ["|layername=a"]
    layers = [add(trial.project, f"{folder}{each}", f"layer{each}") for each in options]
    copy = trial.convert()
    for old in layers:
        new = copy.mapLayer(old.id())
        assert new.isValid(), old.name()
        assert ("copy_data" in new.source(), column(new, "n")) == (True, column(old, "n"))
        if old.isSpatial():
            assert oracles.gap("d96tm", vertices(new), moved(*vertices(old))) < 1e-4
    assert trial.counts == [3, 1, 0]


@pytest.mark.parametrize("target", ["d96tm", "d48gk"])
def test_gpx_and_kml_layers_are_no_problem(trial, target):
    gpx = '<gpx version="1.1" creator="x"><wpt lat="46.05" lon="14.5"><name>A</name></wpt></gpx>'
    (trial.old / "a.gpx").write_text(gpx)
    kml = save(make_layer(["POINT(14.5 46.05)"], "EPSG:4326"), trial.old / "b.kml")
    with zipfile.ZipFile(trial.old / "c.kmz", "w") as archive:
        archive.write(kml, "doc.kml")
    add(trial.project, f"{trial.old}/a.gpx|layername=waypoints", "gpx")
    add(trial.project, f"{trial.old}/a.gpx?type=waypoint", "provider", "gpx")
    add(trial.project, kml, "kml")
    if reads_kmz := bool(ogr.GetDriverByName("LIBKML")):
        add(trial.project, trial.old / "c.kmz", "kmz")
    copy = trial.convert(TARGET=target)
    for layer in copy.mapLayers().values():
        point = core.QgsPointXY(first_vertex(layer))
        drawn = core.QgsCoordinateTransform(layer.crs(), copy.crs(), copy).transform(point)
        assert list(drawn) == pytest.approx(oracles.convert("wgs84", target, 14.5, 46.05), abs=1e-3)
        assert "copy_data" in layer.source()
    assert (trial.counts, trial.result["log"].warnings) == ([0, 2 + reads_kmz, 0], [])


def test_a_kml_layer_that_is_given_another_crs_is_still_a_problem(trial):
    kml = save(make_layer(["POINT(14.5 46.05)"], "EPSG:4326"), trial.old / "a.kml")
    add(trial.project, kml, "kml", label="EPSG:3906")
    trial.convert()
    assert trial.counts == [0, 0, 1]


@pytest.mark.parametrize("code", [OLD, NEW])
@pytest.mark.parametrize(
    ("provider", "source", "path"),
    [
        ("ogr", "{}", r"Z:\gis\a.shp"),
        ("ogr", "{}|layername=a", "z:/gis/a.gpkg"),
        ("ogr", "{}", r"\\server\gis\a.shp"),
        ("ogr", "{}", "//server/gis/a.kml"),
        ("ogr", "/vsizip/{}", "Z:/gis/a.zip/a.shp"),
        ("gdal", "GPKG:{}:tiles", "Z:/gis/a.gpkg"),
        ("gdal", 'NETCDF:"{}":t', r"Z:\gis\a.nc"),
        ("spatialite", "dbname='{}' table=\"a\"", "Z:/gis/a.sqlite"),
        ("delimitedtext", "file:///{}?type=csv&amp;xField=x&amp;yField=y", "Z:/gis/a.csv"),
        ("delimitedtext", "file:{}?type=csv&amp;geomType=none", "//server/gis/a.csv"),
        ("wms", "type=mbtiles&amp;url=file:///{}", "Z:/gis/a.mbtiles"),
        ("mdal", "{}", r"\\server\gis\a.2dm"),
    ],
)
def test_an_unreachable_path_is_reported_as_missing(trial, provider, source, path, code):
    add(trial.project, save(row(0), trial.old / "a.shp"), "a", label=code)
    project, source = trial.save(), source.format(path)
    trial.project.clear()
    text = project.read_text().replace(">./a.shp<", f">{source}<")
    project.write_text(text.replace(">ogr<", f">{provider}<"))
    result = convert(project, trial.new / "copy.qgs")
    assert f"Cannot read “{path}”: there is no such file" in result["log"].warnings[0]
    assert result["PROBLEM_COUNT"] == 1
    assert f">{source}<" in (trial.new / "copy.qgs").read_text()


def add_picture(trial, expression):
    layout = projects.new_layout(trial.project)
    picture = core.QgsLayoutItemPicture(layout)
    picture.setId("logo")
    key = core.QgsLayoutObject.DataDefinedProperty.PictureSource
    picture.dataDefinedProperties().setProperty(key, core.QgsProperty.fromExpression(expression))
    layout.addLayoutItem(picture)
    (trial.old / "art").mkdir()
    (trial.old / "art" / "star 1.svg").write_text(projects.STAR)
    return picture


@pytest.mark.parametrize(
    ("expression", "travels"),
    [
        ("@project_folder || '/art/star 1.svg'", True),
        (r"concat(@project_folder, '\\art\\star 1.svg')", True),
        ("file_path(@project_path) + '/art/star 1.svg'", True),
        ("@project_folder || '/art/star ' || 1 || '.svg'", False),
        ("format('%1/art/star 1.svg', var('project_folder'))", False),
    ],
)
def test_a_picture_is_still_found_through_the_projects_folder(trial, expression, travels):
    trial.old = trial.old.rename(trial.old.with_name("Žiga's"))
    add_picture(trial, expression)
    trial.convert().clear()
    assert trial.result["log"].warnings == []
    folder = trial.new.rename(trial.new.with_name("moved"))
    assert trial.copy.read(str(folder / "copy.qgs"))
    picture = trial.copy.layoutManager().layoutByName("Plan").itemById("logo")
    picture.refreshPicture()
    place = folder / "copy_data" / "resources" if travels else trial.old / "art"
    assert (Path(picture.evaluatedPath()), picture.isMissingImage()) == (
        place / "star 1.svg",
        False,
    )


def test_pictures_in_a_map_tip_and_a_missing_one(trial):
    add_picture(trial, "").setPicturePath("Z:/art/gone.png")
    layer = add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    layer.setMapTipTemplate(
        '"[% @project_folder %]/art/star 1.svg" "[%@project_folder%]/art/star [% 1 %].svg"'
        ' "[% @project_folder %]"'
    )
    source = trial.save()
    source.write_text(re.sub(r'file="[^"]*gone', 'file="Z:/art/gone', source.read_text()))
    trial.project.clear()
    copy = trial.convert(source)
    context = copy.createExpressionContext()
    tip = core.QgsExpression.replaceExpressionText(named(copy, "a").mapTipTemplate(), context)
    places = trial.new / "copy_data/resources/star 1.svg", trial.old / "art/star 1.svg", trial.new
    assert tip == " ".join(f'"{place}"' for place in places)
    assert "missing: “Z:/art/gone.png”" in html.unescape(trial.report)


@pytest.fixture
def package(trial):
    path = save(row(0), trial.old / "my town.gpkg")
    add(trial.project, path, "a")
    add(trial.project, save(row(0), trial.old / "b.shp"), "b")
    assert trial.project.write(f"geopackage:{path}?projectName=načrt 1/2")
    return path


@pytest.mark.parametrize(
    "form",
    [
        "{}",
        "geopackage:{}",
        "geopackage:{}?projectName=načrt 1/2",
        "geopackage://{}?projectName=na%C4%8Drt%201/2",
    ],
)
def test_a_project_in_a_geopackage_as_the_input(trial, package, form):
    old = vertices(named(trial.project, "a"))
    projects.close(trial.project)
    before = snapshot(trial.old)
    copy = trial.convert(form.format(package))
    for name in "ab":
        assert oracles.gap("d96tm", vertices(named(copy, name)), moved(*old)) < 1e-6
    assert (trial.counts, snapshot(trial.old)) == ([2, 0, 0], before)


def test_which_stored_project_is_meant_is_never_guessed(trial, package):
    trial.project.removeMapLayer(named(trial.project, "a"))
    uri = f"geopackage:{package}?projectName=second"
    assert trial.project.write(uri)
    trial.project.setDirty(True)
    copy = trial.new / "copy.qgz"
    with pytest.raises(QgsProcessingException, match="unsaved changes"):
        convert(uri, copy)
    projects.close(trial.project)
    (trial.old / "text.gpkg").write_text("no database")
    for source, report, message in [
        (package, None, "holds the projects “načrt 1/2”, “second”. Choose one"),
        (f"{uri}s", None, "holds the projects"),
        (uri, package, "is the input"),
        (save(row(0), trial.old / "data.gpkg"), None, "holds no QGIS project"),
        (trial.old / "text.gpkg", None, "Cannot read .*text.gpkg"),
        (trial.old / "gone.gpkg", None, "Cannot read .*gone.gpkg"),
    ]:
        with pytest.raises(QgsProcessingException, match=message):
            convert(source, copy, REPORT=report)
    assert not trial.new.exists()
    assert list(trial.convert(uri).mapLayers().values()) == [named(trial.copy, "b")]


def test_qgis_process_takes_a_project_in_a_geopackage(installed, trial, package):
    for source in (package, trial.project.fileName()):
        arguments = f"INPUT={source}", f"OUTPUT={trial.new / 'copy.qgz'}"
        done = installed.process("run", "gktm:convertproject", "--", *arguments)
        assert re.search(r"CONVERTED_COUNT:\s2", done.stdout), done.stderr


@pytest.mark.parametrize("ending", [".geojson", ".sqlite", ".gpkg"])
def test_labels_in_exported_auxiliary_fields_move_once(trial, ending):
    names = [f"auxiliary_storage_labeling_position{axis}" for axis in "xy"]
    fields = "field=n:integer&" + "&".join(f"field={name}:double" for name in names)
    rows = [(1, WEST + 5.5, SOUTH + 5.5)]
    source = make_layer([f"POINT({WEST} {SOUTH})"], fields=fields, rows=rows)
    projects.label(add(trial.project, save(source, trial.old / f"a{ending}"), "a"), *names)
    layer = named(trial.convert(), "a")
    placed = [column(layer, name)[0] for name in names]
    assert placed == pytest.approx(moved(WEST + 5.5, SOUTH + 5.5), abs=1e-4)


def test_a_spatialite_column_in_a_foreign_crs_keeps_its_table_on_the_original(trial):
    more = """
    SELECT AddGeometryColumn('Wells', 'abroad', 3765, 'POINT', 'XY');
    UPDATE Wells SET abroad = MakePoint(450000, 5070000, 3765);
    """
    path = database(trial.old / "a.sqlite", more)
    add_table(trial, path, "Wells", "abroad")
    layer = named(trial.convert(), "Wells")
    assert (layer.crs().authid(), first_vertex(layer).x()) == ("EPSG:3765", 450000)
    assert trial.counts[2] == 1
