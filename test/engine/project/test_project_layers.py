"""Every kind of layer that a project may hold."""

import http.server
import shutil
import sqlite3
import threading
from contextlib import closing

import height_grids
import numpy as np
import oracles
import projects
import pytest
import scratch_postgres
import windows
from folders import snapshot
from helpers import column, make_layer, save, vertices
from osgeo import gdal
from projects import NEW, OLD, SOUTH, WEST, add, add_list, convert, moved, named, row
from qgis import core
from qgis.core import QgsProcessingException, QgsProject
from qgis.PyQt.QtCore import QUrl

grids = height_grids.grids
trial = projects.trial
ROW = np.array([WEST + 150 + 200 * np.arange(4.0), [SOUTH] * 4])


def is_moved(layer, old=ROW, within=1e-4):
    return (
        layer.crs().authid() == NEW and oracles.gap("d96tm", vertices(layer), moved(*old)) < within
    )


def virtual(trial, query, name="virtual", more=""):
    text = QUrl.toPercentEncoding(query).data().decode()
    return add(trial.project, f"?query={text}{more}", name, "virtual", label=OLD)


@pytest.mark.parametrize(
    "name", ["a.shp", "a.gpkg", "a.geojson", "a.fgb", "a.tab", "a.gml", "a.dxf"]
)
def test_the_projects_label_counts_in_any_format(trial, name):
    save(row(0, crs=NEW), trial.old / name, skipAttributeCreation=name == "a.dxf")
    layer = add(trial.project, trial.old / name, "a", label=OLD)
    before = vertices(layer)
    assert is_moved(named(trial.convert(), "a"), before, 0.02 if name == "a.tab" else 1e-4)
    assert trial.counts == [1, 0, 0]


def test_conflicting_labels_each_get_a_copy(trial):
    path = save(row(0), trial.old / "a.gpkg", "first")
    save(row(0), path, "second")
    add(trial.project, f"{path}|layerid=0", "old")
    add(trial.project, f"{path}|layername=first", "new", label=NEW)
    add(trial.project, f"{path}|layername=second", "second")
    copy = trial.convert()
    assert is_moved(named(copy, "old"))
    assert is_moved(named(copy, "second"))
    assert named(copy, "new").crs().authid() == NEW
    assert (vertices(named(copy, "new")) == ROW).all()
    assert "a copy of its own" in trial.report


@pytest.mark.parametrize("unlabelled", ["leave", "d48gk"])
def test_a_layer_without_a_crs_is_never_guessed(trial, unlabelled):
    add(trial.project, save(row(0, crs=""), trial.old / "a.shp"), "a")
    layer = named(trial.convert(UNLABELLED=unlabelled), "a")
    if unlabelled == "leave":
        assert (layer.source(), layer.crs().isValid()) == (str(trial.old / "a.shp"), False)
        assert trial.counts == [0, 0, 1]
        assert "probably at the wrong place" in trial.report
    else:
        assert is_moved(layer)


@pytest.mark.parametrize("method", ["triangles", "helmert"])
def test_what_stays_is_drawn_by_the_same_model(trial, method):
    (trial.old / "set").mkdir()
    save(row(0), trial.old / "set" / "a.shp")
    archive = shutil.make_archive(trial.old / "packed", "zip", trial.old / "set")
    add(trial.project, f"/vsizip/{archive}/a.shp", "zipped")
    stale = trial.project.transformContext()
    stale.addCoordinateOperation(projects.crs(NEW), projects.crs(OLD), "+proj=affine +xoff=1")
    stale.addCoordinateOperation(
        projects.crs("EPSG:3765"), projects.crs(NEW), "+proj=affine +xoff=2"
    )
    trial.project.setTransformContext(stale)
    copy = trial.convert(METHOD=method)
    layer = named(copy, "zipped")
    assert (layer.isValid(), layer.crs().authid()) == (True, OLD)
    assert archive in layer.source()
    point = core.QgsCoordinateTransform(layer.crs(), copy.crs(), copy).transform(WEST, SOUTH)
    expected = moved(WEST, SOUTH) if method == "triangles" else oracles.helmert(WEST, SOUTH)
    assert (point.x(), point.y()) == pytest.approx(expected, abs=1e-3)
    assert "+xoff=2" in copy.transformContext().coordinateOperations()["EPSG:3765", NEW]
    assert trial.counts == [0, 0, 1]


def test_a_web_layer_keeps_its_source_and_is_not_contacted(trial):
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def handle(self):
            requests.append(self.client_address)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/%7Bz%7D/%7Bx%7D/%7By%7D.png"
        add(trial.project, f"password=secret&type=xyz&url={url}&username=u", "tiles", "wms")
        assert url in named(trial.convert(), "tiles").source()
        server.shutdown()
    assert (requests, trial.counts) == ([], [0, 0, 0])
    assert "<td>tiles</td>" in trial.report
    assert "secret" not in trial.report


def test_one_bad_layer_stops_nothing(trial):
    for name in ("good", "gone", "damaged"):
        add(trial.project, save(row(0), trial.old / f"{name}.shp"), f"<b>{name}")
    add(trial.project, save(row(0, crs="EPSG:3765"), trial.old / "foreign.shp"), "foreign")
    package = save(row(0), trial.old / "mixed.gpkg", "ours")
    save(row(0, crs="EPSG:3765"), package, "theirs")
    for name in ("ours", "theirs"):
        add(trial.project, f"{package}|layername={name}", name)
    path = trial.save()
    trial.project.clear()
    (trial.old / "gone.shp").unlink()
    (trial.old / "damaged.shp").write_bytes(b"rubbish" * 30)
    copy = trial.convert(path)
    assert is_moved(named(copy, "<b>good"))
    assert is_moved(named(copy, "ours"))
    for name in ("<b>gone", "<b>damaged", "foreign", "theirs"):
        assert named(copy, name).source().startswith(str(trial.old))
        assert named(copy, name).crs().authid() == (OLD if "<b>" in name else "EPSG:3765")
    assert trial.counts == [2, 0, 4]
    assert "<b>" not in trial.report


def test_tables_are_copied_so_that_edits_stay_out_of_the_original(trial):
    table = make_layer([None] * 2, kind="None")
    for name in ("a.dbf", "b.csv", "c.xlsx", "d.gpkg"):
        save(table, trial.old / name.replace(".dbf", ".shp"))
        add(trial.project, trial.old / name, name)
    (trial.old / "e.txt").write_text("n\n1\n2\n")
    add_list(trial.project, trial.old / "e.txt", "type=csv&geomType=none", "e.txt")
    for layer in trial.convert().mapLayers().values():
        assert "copy_data" in layer.source()
        assert [int(n) for n in column(layer, "n")] == [1, 2]
    assert trial.counts == [0, 5, 0]


def test_the_features_of_a_scratch_layer_are_kept(trial):
    layer = row(0, fields="field=n:integer&field=fid:integer", rows=[(n, 7) for n in range(4)])
    trial.project.addMapLayer(layer)
    path = trial.save()
    copy = trial.convert("")
    assert is_moved(copy.mapLayer(layer.id()))
    assert column(copy.mapLayer(layer.id()), "fid") == [7] * 4
    assert (layer.providerType(), layer.crs().authid()) == ("memory", OLD)
    trial.project.clear()
    assert named(trial.convert(path), "layer").providerType() == "memory"
    assert "holds no features" in trial.report


def test_virtual_layers_are_labelled_as_their_numbers_are(trial):
    rows = [(n, x, y) for n, (x, y) in enumerate(ROW.T.tolist())]
    fields = "field=n:integer&field=y:double&field=x:double"
    path = save(row(0, fields=fields, rows=rows), trial.old / "a.shp")
    layer = add(trial.project, path, "my points")
    virtual(trial, 'select * from "my points"', "star")
    virtual(trial, "select n, geometry from star", "nested")
    virtual(trial, "select geometry from t", "by id", f"&layer_ref={layer.id()}:t")
    virtual(trial, 'select make_point(y, x) as geometry from "my points"', "of attributes")
    embedded = QUrl.toPercentEncoding(str(path)).data().decode()
    virtual(trial, "select geometry from e", "embedded", f"&layer=ogr:{embedded}:e:UTF-8")
    both = 'select a.geometry from "my points" a, e where st_intersects(a.geometry, e.geometry)'
    virtual(trial, both, "mixed", f"&layer=ogr:{embedded}:e:UTF-8")
    (trial.old / "b.csv").write_text("y,x\n" + "".join(f"{x},{y}\n" for _, x, y in rows))
    add_list(trial.project, trial.old / "b.csv", f"type=csv&xField=y&yField=x&crs={OLD}")
    virtual(trial, "select make_point(y, x) as geometry from list", "of a list")
    trial.convert()
    copy = trial.project  # virtual layers look for their sources in the open project
    assert copy.read(trial.result["OUTPUT"])
    for name in ("star", "nested", "by id", "of a list"):
        assert is_moved(named(copy, name)), name
    for name in ("of attributes", "embedded"):
        assert named(copy, name).crs().authid() == OLD
        assert (vertices(named(copy, name)) == ROW).all()
    assert trial.counts == [2, 0, 2]
    assert "“mixed”" in trial.result["log"].text


def test_embedded_groups_and_layers_stay_with_their_project(trial):
    other = projects.new_project()
    layers = [add(other, save(row(0), trial.old / f"{n}.shp"), n) for n in ("grouped", "alone")]
    root = other.layerTreeRoot()
    root.addGroup("Base").addLayer(layers[0])
    root.removeLayer(layers[0])
    assert other.write(str(trial.old / "base.qgs"))
    key = layers[1].id()
    other.clear()
    group = trial.project.createEmbeddedGroup("Base", str(trial.old / "base.qgs"), [])
    trial.project.layerTreeRoot().addChildNode(group)
    path = trial.save()
    trial.project.clear()
    borrowed = f'<projectlayers><maplayer embedded="1" project="./base.qgs" id="{key}"/>'
    path.write_text(path.read_text().replace("<projectlayers/>", f"{borrowed}</projectlayers>"))
    copy = trial.convert(path)
    for name in ("grouped", "alone"):
        assert (named(copy, name).isValid(), named(copy, name).crs().authid()) == (True, OLD)
    assert trial.counts == [0, 0, 2]


def test_a_zipped_layer_and_a_folder_of_shapefiles(trial):
    (trial.old / "set").mkdir()
    save(row(0), trial.old / "set" / "a.shp")
    archive = shutil.make_archive(trial.old / "packed", "zip", trial.old / "set")
    add(trial.project, f"{trial.old}/set|layername=a", "folder")
    add(trial.project, f"/vsizip/{archive}/a.shp", "zipped")
    copy = trial.convert()
    assert is_moved(named(copy, "folder"))
    assert (named(copy, "zipped").isValid(), named(copy, "zipped").crs().authid()) == (True, OLD)


LISTS = {
    "title": (
        'A "title\n\nn,Y,X,t\r\n1,{x},{y},"a,\nb"\r\n',
        "type=csv&skipLines=1&xField=Y&yField=X",
    ),
    "no header": (
        "1\t{y}\t{x}\n",
        "type=csv&delimiter=%5Ct&useHeader=No&xField=field_3&yField=field_2",
    ),
    "blanks": ("n  e n\n  1   {x} {y}\n", "type=whitespace&xField=e&yField=n_1"),
    "pattern": ("n:a/b\n1:{x}/{y}\n", "type=regexp&delimiter=:%7C/&xField=a&yField=b"),
    "groups": ("n=a,b\n1={x},{y}\n", "type=regexp&delimiter=%5E(.*)%3D(.*),(.*)&xField=a&yField=b"),
    "quoted": (
        "'š č'|b|c\n'{x}'|'a|b'| {y} \n",
        "type=csv&delimiter=%7C&quote='&encoding=windows-1250&xField=%C5%A1%20%C4%8D&yField=c",
    ),
    "wkt": (
        'n,g,old\n1,"LINESTRING ZM ({x} {y} 3 4,{x} 101500 5 6)","POINT({x} {y})"\n',
        "type=csv&wktField=g",
    ),
    "ewkt": ("g|n\nSRID=3912;POINT({x} {y})|1\n", "type=csv&delimiter=%7C&wktField=g"),
}


@pytest.mark.parametrize("name", LISTS)
def test_a_text_layer_is_read_as_its_source_says(trial, name):
    text, options = LISTS[name]
    path = trial.old / "my list #1.txt"
    path.write_bytes(text.format(x=WEST, y=SOUTH + 0.5).encode("cp1250"))
    layer = add_list(trial.project, path, f"{options}&crs={OLD}")
    copy = named(trial.convert(), "list")
    assert is_moved(copy, vertices(layer))
    assert copy.fields().names() == layer.fields().names()
    digits = bytes(range(48, 58)) + b"."
    written = (trial.new / "copy_data" / path.name).read_bytes()
    assert written.translate(None, digits) == path.read_bytes().translate(None, digits)
    if name == "wkt":
        assert written.endswith(f' 5 6)","POINT({WEST} {SOUTH + 0.5})"\n'.encode())


def test_a_text_layer_in_degrees_minutes_and_seconds(trial):
    (trial.old / "a.csv").write_text("lon,lat\n14°30'00E,46 03 00 N\n")
    add_list(
        trial.project, trial.old / "a.csv", "type=csv&xyDms=yes&xField=lon&yField=lat&crs=EPSG:4326"
    )
    expected = oracles.convert("wgs84", "d96tm", 14.5, 46.05)
    assert oracles.gap("d96tm", vertices(named(trial.convert(), "list")), expected) < 1e-4


def test_whole_metres_get_decimals_in_a_list_with_types(trial):
    (trial.old / "a.csv").write_text(f"n,y,x\n1,{WEST},{SOUTH}\n")
    (trial.old / "a.csvt").write_text('"String","Integer(6)","Integer"')
    add_list(trial.project, trial.old / "a.csv", f"type=csv&xField=y&yField=x&crs={OLD}")
    layer = named(trial.convert(), "list")
    assert next(layer.getFeatures()).attributes() == pytest.approx(
        ["1", *moved(WEST, SOUTH)], abs=1e-4
    )


def test_a_map_of_the_world_loses_no_feature(trial):
    world = make_layer(["POINT(14.5 46)", "POINT(-70 -30)", "POINT(15 46)"], "EPSG:4326")
    path = save(world, trial.old / "world.shp")
    add(trial.project, path, "world")
    assert named(trial.convert(), "world").source() == str(path)
    assert (trial.counts, list(trial.new.rglob("*.shp"))) == ([0, 0, 1], [])


@pytest.mark.parametrize("code", [OLD, NEW])
def test_a_virtual_raster_stays_and_is_a_problem_only_in_the_old_grid(trial, code):
    sheet = projects.write_raster(trial.old / "sheet.tif", code)
    gdal.BuildVRT(str(trial.old / "all.vrt"), [str(sheet)]).FlushCache()
    add(trial.project, trial.old / "all.vrt", "all", "gdal")
    layer = named(trial.convert(), "all")
    assert (layer.isValid(), layer.crs().authid()) == (True, code)
    assert trial.counts == [0, 0, code == OLD]


def test_a_row_that_fails_stays_without_a_position(trial):
    (trial.old / "a.csv").write_text(
        f"n,y,x\n1,{WEST},{SOUTH}\n2,0,0\n3,,\n4,{WEST},{SOUTH}\n5,c. 462000,?\n"
    )
    add_list(trial.project, trial.old / "a.csv", f"type=csv&xField=y&yField=x&crs={OLD}")
    layer = named(trial.convert(), "list")
    assert [feature.hasGeometry() for feature in layer.getFeatures()] == [True, False, False, True]
    assert "and stay: 6." in trial.report
    assert trial.counts == [1, 0, 1]


@pytest.mark.parametrize("kind", ["shp", "geojson", "list", "own columns", "joined"])
def test_labels_in_ordinary_fields_move_once(trial, kind):
    place, prefix = (WEST + 10.5, SOUTH + 20.5), "t_" if kind == "joined" else ""
    text = trial.old / "t.csv"
    text.write_text(f"n,a,b,lx,ly\n\n1,{WEST},{SOUTH},{place[0]},{place[1]}\n2,,,,\n")
    fields = "field=n:integer" + ("" if prefix else "&field=lx:double&field=ly:double")
    data = row(0, 1, fields=fields, rows=[(1,) if prefix else (1, *place)])
    path = save(data, trial.old / ("a.geojson" if kind == "geojson" else "a.shp"))
    table = add_list(trial.project, text, "type=csv&geomType=none", "t") if prefix else None
    for name in ("first", "second"):
        if kind in ("list", "own columns"):
            columns = "xField=a&yField=b" if kind == "list" else "xField=lx&yField=ly"
            layer = add_list(trial.project, text, f"type=csv&{columns}&crs={OLD}", name)
        else:
            layer = add(trial.project, path, name)
        if table:
            projects.join(layer, table)
        projects.label(layer, f"{prefix}lx", f"{prefix}ly")
    trial.save()
    before = snapshot(trial.old)
    layer = named(trial.convert(""), "second")
    found = [column(layer, prefix + name)[0] for name in ("lx", "ly")]
    assert found == pytest.approx(moved(*place), abs=1e-4)
    assert snapshot(trial.old) == before
    assert trial.counts[2] == 0


def test_labels_that_cannot_be_reached_are_a_problem(trial):
    layer = add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    for name in ("vx", "vy"):
        layer.addExpressionField('"n" * 1000', core.QgsField(name, layer.fields().at(0).type()))
    projects.label(layer, "vx", "vy")
    trial.convert()
    assert "“vx”, “vy”" in trial.report
    assert trial.counts == [1, 0, 1]


def test_heights(trial, grids):
    add(trial.project, save(make_layer([f"PointZ({WEST} {SOUTH} 300)"]), trial.old / "a.gpkg"), "a")
    (trial.old / "b.csv").write_text(f"y,x,h\n{WEST},{SOUTH},300\n")
    add_list(trial.project, trial.old / "b.csv", f"type=csv&xField=y&yField=x&zField=h&crs={OLD}")
    copy = trial.convert(SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010")
    expected = grids.expected("svs2000", "svs2010", "d48gk", WEST, SOUTH, 300)
    assert abs(expected - 300) > 0.01
    for layer in copy.mapLayers().values():
        assert next(layer.getFeatures()).geometry().vertexAt(0).z() == pytest.approx(
            expected, abs=1e-4
        )
    assert trial.result["HEIGHT_MODEL"] in trial.report


def test_unsaved_work_is_refused(trial):
    layer = add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    with pytest.raises(QgsProcessingException, match="unsaved changes"):
        convert(None, trial.new / "copy.qgz")
    path = trial.save()
    other = path.with_name("other.qgs")
    other.write_bytes(path.read_bytes())
    layer.startEditing()
    layer.deleteFeature(0)
    for source in (None, path, other):
        with pytest.raises(QgsProcessingException, match="unsaved edits: “a”"):
            convert(source, trial.new / "copy.qgz")
    assert layer.isModified()
    layer.rollBack()
    QgsProject.instance().clear()
    with pytest.raises(QgsProcessingException, match="No project is open"):
        convert(None, trial.new / "copy.qgz")
    assert not trial.new.exists()


@pytest.mark.parametrize("name", ["a.gpkg", "a.sqlite"])
def test_a_query_goes_by_the_table_that_it_reads(trial, name):
    path = save(row(100, crs=NEW), trial.old / name, "first")
    save(row(0, crs=NEW), path, "second")
    add(trial.project, f'{path}|layername=first|subset=SELECT * FROM "second"', "a", label=OLD)
    assert is_moved(named(trial.convert(), "a"))


@pytest.mark.parametrize(
    "query",
    [
        "SELECT geom FROM first UNION ALL SELECT geom FROM second",
        "SELECT AsGPB(MakePoint(462000 + n, 101000)) AS geom FROM first",
    ],
)
def test_a_query_whose_numbers_would_not_all_move_keeps_its_source(trial, query):
    path = save(row(0), trial.old / "a.gpkg", "first")
    save(row(100, crs=NEW), path, "second")
    source = add(trial.project, f"{path}|subset={query}", "a", label=OLD).source()
    layer = named(trial.convert(), "a")
    assert (layer.source(), layer.crs().authid(), trial.counts[2]) == (source, OLD, 1)


def test_a_view_labelled_otherwise_than_its_table_keeps_its_source(trial):
    path = save(row(0), trial.old / "a.gpkg", "wells")
    with closing(sqlite3.connect(path)) as db:
        db.executescript(
            "CREATE VIEW v AS SELECT fid AS OGC_FID, geom FROM wells;"
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id)"
            " VALUES ('v', 'features', 3912);"
            "INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 3912, 0, 0)"
        )
    add(trial.project, f"{path}|layername=v", "view", label=NEW)
    layer = named(trial.convert(), "view")
    assert (layer.crs().authid(), vertices(layer).tolist()) == (NEW, ROW.tolist())


def test_a_table_known_by_its_number_is_still_the_same(trial):
    path = save(row(100), trial.old / "a.sqlite", "first")
    save(row(200, crs=NEW), path, "second")
    save(row(0), path, "third")
    for number, code in enumerate((OLD, NEW, OLD)):
        assert add(trial.project, f"{path}|layerid={number}", str(number)).crs().authid() == code
    copy = trial.convert()
    assert is_moved(named(copy, "0"), np.add(ROW, [[0], [100]]))
    assert (vertices(named(copy, "1")) == np.add(ROW, [[0], [200]])).all()
    assert is_moved(named(copy, "2"))


def test_a_postgis_layer_keeps_its_source_and_is_drawn_by_the_model(trial):
    with scratch_postgres.started() as cluster:
        cluster.sql(
            "CREATE TABLE wells (id int PRIMARY KEY, geom geometry(Point, 3912));"
            "INSERT INTO wells VALUES (1, 'SRID=3912;POINT(462000 101000)')"
        )
        uri = f"{cluster.uri} password='secret' key='id' table=\"public\".\"wells\" (geom)"
        source = add(trial.project, uri, "wells", "postgres").source()
        copy = trial.convert()
        layer = named(copy, "wells")
        assert (layer.source(), vertices(layer).tolist()) == (source, [[462000], [101000]])
        drawn = core.QgsCoordinateTransform(layer.crs(), copy.crs(), copy).transform(462000, 101000)
        assert list(drawn) == pytest.approx(moved(462000, 101000), abs=1e-4)
        assert (trial.counts, "secret" in trial.report) == ([0, 0, 1], False)
        for project in (copy, trial.project):
            projects.close(project)


def test_a_resampled_picture_is_as_transparent_as_before(trial):
    dataset = gdal.GetDriverByName("GTiff").Create(str(trial.old / "photo.tif"), 600, 600, 3)
    dataset.SetGeoTransform((420000, 100, 0, 130000, 0, -100))
    dataset.WriteRaster(0, 0, 600, 600, bytes([9] * 180_000 + [200] * 180_000) * 3)
    del dataset
    photo = add(trial.project, trial.old / "photo.tif", "photo", "gdal", label=OLD)
    for band in (1, 2, 3):
        photo.dataProvider().setUserNoDataValue(band, [core.QgsRasterRange(9, 9)])
    photo = named(trial.convert(TARGET="wgs84"), "photo")
    assert "It is resampled" in trial.report
    picture = photo.renderer().block(1, photo.extent(), 600, 600).image()
    # An empty corner, the half that the layer calls nodata, and the other half.
    places = ((0, 598), (300, 150), (300, 450))
    assert [picture.pixelColor(*at).alpha() for at in places] == [0, 0, 255]


def test_no_message_names_the_hidden_folder(trial):
    add(trial.project, save(row(0), trial.old / "a.tab"), "a", label=OLD)
    trial.convert()
    assert f"{trial.new / 'copy_data' / 'a.tab'}" in trial.report
    assert ".partial" not in trial.report


def test_moved_label_fields_do_not_hide_other_old_coordinates(trial):
    fields = "&".join(f"field={name}:double" for name in ("n", "y", "x", "lx", "ly"))
    values = [1, 462150, 101000, 462160, 101010]
    path = save(row(0, 1, fields=fields, rows=[values]), trial.old / "a.gpkg")
    projects.label(add(trial.project, path, "a"), "lx", "ly")
    trial.convert()
    (warning,) = trial.result["log"].warnings
    assert "The fields “y”, “x” repeat" in warning


@pytest.mark.parametrize("ending", [".sqlite3", ".db3"])
def test_a_spatial_database_under_a_rarer_ending_is_converted(trial, ending):
    path = save(row(0), trial.old / "a.sqlite").rename(trial.old / f"a{ending}")
    before = vertices(add(trial.project, path, "a"))
    assert oracles.gap("d96tm", vertices(named(trial.convert(), "a")), moved(*before)) < 1e-6


def test_a_passing_refusal_by_a_virus_scanner_loses_no_layer(trial):
    values = [[1, 462160, 101010]]
    layer = row(0, 1, fields="field=n:integer&field=lx:double&field=ly:double", rows=values)
    projects.label(add(trial.project, save(layer, trial.old / "a.shp"), "a"), "lx", "ly")
    with windows.virus_scanner() as refused:
        trial.convert()
    assert {"a.shp", "copy_data", "copy.qgs"} <= set(refused)
    assert trial.counts == [1, 0, 0]


@pytest.mark.parametrize("length", [200, 225, 245, 300])
def test_a_copy_can_lie_beyond_windows_path_limit(trial, length):
    before = vertices(add(trial.project, save(row(0), trial.old / "a.shp"), "a"))
    trial.new = windows.folder_of_length(trial.new, length)
    source = trial.save()
    with windows.path_limit():
        for _ in range(2):
            projects.convert(source, trial.new / "copy.qgz", REPORT=trial.new / "report.html")
    assert {path.name for path in trial.new.iterdir()} == {"copy.qgz", "copy_data", "report.html"}
    assert trial.copy.read(str(trial.new / "copy.qgz"))
    assert oracles.gap("d96tm", vertices(named(trial.copy, "a")), moved(*before)) < 1e-6
