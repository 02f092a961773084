"""What features do not show, or show wrongly, arrives too; or a warning names it."""

import json
import shutil
import sqlite3
from contextlib import closing

import ezdxf
import height_grids
import numpy as np
import openpyxl
import oracles
import pytest
from geometries import HERE
from gktm.engine.outputs import writers
from helpers import column, load, make_layer, rows_of, run, save, vertex_list, vertices
from osgeo import gdal, ogr, osr
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsProcessingException,
    QgsVectorFileWriter,
    QgsVectorLayerUtils,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import Qt

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids
EIDS = [100100000123456789, 100100000123456787]
RING = "((462000 101000 1,462000 101010 2,462010 101010 3,462000 101000 1))"


def write(path, wkts, fields=(), rows=None, kind=ogr.wkbUnknown, code="EPSG:3912", **more):
    """By GDAL, which writes much that QGIS does not."""
    driver = QgsVectorFileWriter.driverForExtension(path.suffix)
    dataset = gdal.GetDriverByName(driver).Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
    for domain in more.get("domains", ()):
        assert dataset.AddFieldDomain(domain)
    reference = osr.SpatialReference()
    reference.SetFromUserInput(code)
    reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    table = dataset.CreateLayer(path.stem, reference, kind, more.get("options", []))
    table.CreateFields(fields)
    table.StartTransaction()
    for wkt, row in zip(wkts, rows or [()] * len(wkts)):
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
        for index, value in enumerate(row):
            feature.SetFieldNull(index) if value is None else feature.SetField(index, value)
        assert table.CreateFeature(feature) == 0
    table.CommitTransaction()
    return path


def field(name, kind, **settings):
    definition = ogr.FieldDefn(name, kind)
    for setting, value in settings.items():
        getattr(definition, f"Set{setting}")(value)
    return definition


def convert(source, folder=None, name="", **parameters):
    """With a filter that takes every feature, so that no file is merely copied."""
    if hasattr(source, "suffix") and name.endswith(source.suffix):
        source = load(source)
        assert source.setSubsetString("1 = 1")
    output = folder / name if name else "memory:"
    result = run("reproject", **{"TARGET": "d96tm", **parameters}, INPUT=source, OUTPUT=output)
    return result["OUTPUT"], " ".join(result["log"].warnings)


def types_in(output):
    return [
        f.geometry().constGet().wktTypeStr().replace(" ", "") for f in load(output).getFeatures()
    ]


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.geojson"])
@pytest.mark.parametrize(
    "wkt",
    [
        "CURVEPOLYGON(CIRCULARSTRING({0} {2},{1} {2},{0} {2}))",
        "GEOMETRYCOLLECTION(CIRCULARSTRING({0} {2},{1} {2},{0} {2}))",
    ],
)
@pytest.mark.parametrize(
    ("source", "target", "x", "y", "radius"),
    [("d48gk", "wgs84", 462000, 101000, 100), ("wgs84", "d96tm", 14.5, 46, 0.001)],
)
def test_a_circle_between_a_grid_and_degrees(tmp_path, name, wkt, source, target, x, y, radius):
    crs = f"EPSG:{oracles.SYSTEMS[source][1]}"
    layer = make_layer([wkt.format(x - radius, x + radius, y)], crs)
    output, warnings = convert(layer, tmp_path, name, TARGET=target)
    assert warnings.count("straight segments") == 1
    assert not QgsWkbTypes.isCurvedType(load(output).wkbType())
    corners = vertices(output)
    east, north = oracles.convert(
        target, source, *np.c_[corners, (corners[:, 1:] + corners[:, :-1]) / 2]
    )
    metres = 1 if source == "d48gk" else 111_200
    assert np.abs(np.hypot(east - x, north - y) - radius).max() * metres < 0.01


def test_a_format_without_curves_follows_them_to_a_centimetre(tmp_path):
    layer = make_layer(["CIRCULARSTRING(461000 101000,462000 102000,463000 101000)"])
    corners = vertices(convert(layer, tmp_path, "out.shp", TARGET="d48gk")[0])
    east, north = (corners[:, 1:] + corners[:, :-1]) / 2
    assert np.abs(np.hypot(east - 462000, north - 101000) - 1000).max() < 0.01


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_long_ids_in_a_shapefile_that_qgis_wrote(tmp_path, name):
    layer = make_layer([HERE] * 2, fields="field=EID:long", rows=[(eid,) for eid in EIDS])
    path = save(layer, tmp_path / "in.shp")
    assert column(path, "EID") != EIDS
    output, warnings = convert(path, tmp_path, name)
    assert (column(output, "EID"), warnings) == (EIDS, "")


def ruled(path):
    use = ogr.CreateCodedFieldDomain("raba", "Raba", ogr.OFTInteger, 0, {1: "gozd", 2: "njiva"})
    slope = ogr.CreateRangeFieldDomain("nagib", "", ogr.OFTReal, 0, 0, True, 90, False)
    fields = [
        field("use", ogr.OFTInteger, DomainName="raba", Default="1"),
        field("slope", ogr.OFTReal, DomainName="nagib"),
        field("code", ogr.OFTString, Nullable=False, Unique=True, Width=8),
        field("note", ogr.OFTString, Default="'it''s new'"),
        field("made", ogr.OFTDateTime, Default="CURRENT_TIMESTAMP"),
        field("free", ogr.OFTString),
    ]
    rows = [(2, 4.5, "a", None, "2020-01-02T03:04:05.678Z", "b")]
    return write(path, [HERE], fields, rows, ogr.wkbPoint, domains=[use, slope])


def rules_in(path):
    dataset = gdal.OpenEx(str(path))
    table, use, slope = dataset.GetLayerByName("t"), *map(dataset.GetFieldDomain, ("raba", "nagib"))
    return (
        [
            (
                f.name,
                f.type,
                f.width,
                f.GetDomainName(),
                f.GetDefault(),
                f.IsNullable(),
                f.IsUnique(),
            )
            for f in table.schema
        ],
        [feature.items() for feature in table],
        (use.GetEnumeration(), slope.GetMaxAsDouble(), slope.IsMaxInclusive()),
    )


@pytest.mark.parametrize("shared_file", [False, True])
def test_domains_defaults_and_constraints_between_geopackages(tmp_path, shared_file):
    (folder := tmp_path / "out").mkdir()
    if shared_file:
        save(make_layer([HERE]), folder / "t.gpkg", "other")
    source = ruled(tmp_path / "t.gpkg")
    _, warnings = convert(source, folder, "t.gpkg|layername=t" if shared_file else "t.gpkg")
    assert (rules_in(folder / "t.gpkg"), warnings) == (rules_in(source), "")


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("", "“use”, “slope”, “code”, “note”, “made”."),
        ("out.fgb", "“use”, “slope”, “code”, “note”, “made”."),
        ("out.sqlite", "“use”, “slope”."),
    ],
)
def test_rules_that_do_not_arrive_are_named(tmp_path, name, lost):
    assert convert(ruled(tmp_path / "t.gpkg"), tmp_path, name)[1].endswith(lost)


def test_a_check_constraint_is_named(tmp_path):
    path = write(tmp_path / "t.gpkg", [HERE])
    with closing(sqlite3.connect(path)) as db:
        db.execute("ALTER TABLE t ADD COLUMN n INTEGER CHECK (n > 0)")
    assert convert(path, tmp_path, "out.gpkg")[1].endswith(": CHECK.")


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp", "out.geojson"])
def test_a_newly_digitised_feature(tmp_path, name):
    layer = load(ruled(tmp_path / "t.gpkg"))
    layer.startEditing()
    feature = QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt(HERE), {3: "z"})
    assert layer.addFeature(feature)
    output, _ = convert(layer, tmp_path, name)
    rows = {row["code"]: (row["fid"], row["use"], row["note"]) for row in rows_of(output)}
    assert rows == {"a": (1, 2, None), "z": (2 if name == "out.gpkg" else None, 1, "it's new")}
    layer.rollBack()


def test_a_drawings_texts_stay_texts(tmp_path):
    drawing = ezdxf.new()
    attributes = {"insert": (462000, 101000), "height": 2.5, "rotation": 30, "layer": "IMENA"}
    drawing.modelspace().add_text("Čuk 12/3", dxfattribs=attributes)
    drawing.modelspace().add_line((462000, 101000), (462010, 101000), {"color": 1})
    drawing.saveas(tmp_path / "in.dxf")
    output, warnings = convert(tmp_path / "in.dxf", tmp_path, "out.dxf", SOURCE="d48gk")
    text, line = ezdxf.readfile(output).modelspace()
    assert text.text.upper() == r"\U+010CUK\~12/3"  # Č, and a space that does not break
    assert (text.dxf.layer, text.dxf.char_height, text.dxf.rotation) == ("IMENA", 2.5, 30)
    assert (
        oracles.gap(
            "d96tm", text.dxf.insert.vec2, oracles.convert("d48gk", "d96tm", 462000, 101000)
        )
        < 1e-6
    )
    assert line.dxf.color == 1
    assert "gktm:convertfile" in warnings
    assert "fields" not in warnings


def test_the_other_layers_of_a_file_are_named(tmp_path):
    for table in ("ceste", "hiše", "vode"):
        path = save(make_layer([HERE]), tmp_path / "all.gpkg", table)
    for name in ("", "out.gpkg"):
        result = run(
            "reproject", INPUT=path, TARGET="d96tm", OUTPUT=tmp_path / name if name else "memory:"
        )
        (warning,) = result["log"].warnings
        assert "not “hiše”, “vode”." in warning
    assert convert(f"{path}|layername=ceste")[1] == ""


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.fgb"])
@pytest.mark.parametrize(
    "last", ["LINESTRING Z(462000 101000 1,640000 120000 2)", "MULTIPOINT(640000 120000)"]
)
def test_another_geometry_type_after_the_first_batches(tmp_path, name, last):
    wkts = ["POINT(640000 120000)", *[HERE] * 2100, last]
    result = run(
        "reproject",
        INPUT=write(tmp_path / "in.gpkg", wkts),
        TARGET="d96tm",
        OUTPUT=tmp_path / name if name else "memory:",
        WARNINGS="memory:",
    )
    found = types_in(result["OUTPUT"])
    assert (len(found), found[-1].upper()) == (2102, last.split("(")[0].replace(" ", ""))
    assert (result["FEATURE_COUNT"], result["WARNING_COUNT"]) == (2102, 2)
    assert column(result["WARNINGS"], "source_fid") == [1, 2102]


@pytest.mark.parametrize(
    ("name", "flat"), [("", "Point"), ("out.gpkg", "Point"), ("out.shp", "PointZ")]
)
def test_heights_that_only_later_features_have(tmp_path, name, flat):
    source = write(tmp_path / "in.geojson", [HERE, "POINT Z(462000 101000 300)"])
    output, warnings = convert(source, tmp_path, name)
    assert types_in(output) == [flat, "PointZ"]
    assert [f.geometry().vertexAt(0).z() for f in load(output).getFeatures()][1] == 300
    assert ("get 0" in warnings) == (flat == "PointZ")


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_multipatch(tmp_path, name):
    square = RING.replace("3,", "3,462010 101000 4,")
    wkts = [f"TIN Z({RING})", f"MULTIPOLYGON Z({square})"]
    source = write(tmp_path / "in.shp", wkts, options=["SHPT=MULTIPATCH"])
    output, _ = convert(source, tmp_path, name)
    assert types_in(output) == ["MultiPolygonZ"] * 2
    old = [462000, 462000, 462010, 462010], [101000, 101010, 101010, 101000]
    expected = np.c_[(*oracles.convert("d48gk", "d96tm", *old), [1, 2, 3, 4])]
    for count, feature in enumerate(load(output).getFeatures(), 3):
        by_height = {v.z(): (v.x(), v.y(), v.z()) for v in vertex_list(feature.geometry())}
        found = np.array([by_height[z] for z in sorted(by_height)])
        assert found == pytest.approx(expected[:count], abs=1e-6)


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_geometries_after_many_features_without_one(tmp_path, name):
    source = write(tmp_path / "in.gpkg", [None] * 150 + [HERE])
    output, _ = convert(str(source), tmp_path, name, SOURCE="d48gk")
    assert load(output).featureCount() == 151
    expected = oracles.convert("d48gk", "d96tm", 462000, 101000)
    assert oracles.gap("d96tm", vertices(output)[:, -1:], expected) < 1e-6


def test_mapinfo_to_mapinfo(tmp_path):
    (path := tmp_path / "in.mif").write_text(
        'Version 300\nCharset "WindowsLatin2"\nDelimiter ","\nCoordSys Earth Projection 8, 999, '
        '10, 0,0,0, "m", 15, 0, 0.9999, 500000, -5000000\nColumns 1\nŠifra Char(10)\nData\n'
        "Line 462000 101000 462010 101000\nPen (2,2,16711680)\n"
        'Text "Čuk"\n462000 101000 462020 101005\n',
        "cp1250",
    )
    path.with_suffix(".mid").write_text('"čšž"\n"b"\n', "cp1250")
    output, warnings = convert(str(path), tmp_path, "out.mif")
    assert column(output, "Sifra") == ["čšž", "b"]
    assert "Pen (2,2,16711680)" in (tmp_path / "out.mif").read_text()
    assert "texts are lost" in warnings
    assert "“Šifra”" in warnings


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_a_text_that_is_longer_than_its_field(tmp_path, name):
    path = write(tmp_path / "t.gpkg", [HERE], [field("s", ogr.OFTString, Width=3)], [("abcčšž",)])
    assert column(convert(path, tmp_path, name)[0], "s") == ["abcčšž"]


def test_geojson_keeps_its_ids_and_nested_values(tmp_path):
    point = {"type": "Point", "coordinates": [14.5, 46]}
    rows = {7: {"a": {"z": 1, "b": [None]}}, 3: {"a": "plain"}}
    features = [
        {"type": "Feature", "id": i, "properties": rows[i], "geometry": point} for i in rows
    ]
    (path := tmp_path / "in.json").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    convert(path, tmp_path, "out.geojson")
    written = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert {feature["id"]: feature["properties"] for feature in written} == rows
    assert "own ids" in convert(path, tmp_path, "out.gpkg")[1]


def test_no_text_becomes_a_formula(tmp_path):
    texts = ["=1+1", "of:=1+1", "+1", "@A1", "oooc:=1"]
    layer = make_layer([HERE] * 5, fields="field=s:string", rows=[(text,) for text in texts])
    cells = [row[0] for row in openpyxl.load_workbook(convert(layer, tmp_path, "a.xlsx")[0]).active]
    assert [(cell.value, cell.data_type) for cell in cells[1:]] == [(text, "s") for text in texts]
    content = gdal.VSIFOpenL(
        f"/vsizip/{{{convert(layer, tmp_path, 'a.ods')[0]}}}/content.xml", "rb"
    )
    xml = bytes(gdal.VSIFReadL(1, 10**6, content)).decode().replace("&apos;", "'")
    gdal.VSIFCloseL(content)
    assert "table:formula" not in xml
    assert all(f"{text}</text:p>" in xml for text in texts)


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", "out.sqlite", "out.fgb"])
def test_an_output_without_its_crs_is_an_error(tmp_path, name, monkeypatch):
    def without_crs(path, schema, *others):
        return writers.open_writer(
            path, schema._replace(crs=QgsCoordinateReferenceSystem()), *others
        )

    monkeypatch.setattr("gktm.engine.outputs.file_sink.open_writer", without_crs)
    with pytest.raises(QgsProcessingException, match="CRS was not written"):
        convert(make_layer([HERE]), tmp_path, name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_heights_are_converted_and_measures_are_not(tmp_path, grids, name):
    layer = make_layer(
        ["LINESTRING ZM(462000 101000 300 7,562000 151000 250 8)"],
        fields="field=kota:double",
        rows=[(300,)],
    )
    output, warnings = convert(
        layer, tmp_path, name, SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010"
    )
    (feature,) = load(output).getFeatures()
    z, m = zip(*((v.z(), v.m()) for v in vertex_list(feature.geometry())))
    expected = grids.expected(
        "svs2000", "svs2010", "d48gk", [462000, 562000], [101000, 151000], [300, 250]
    )
    assert z == pytest.approx(expected, abs=1e-5)
    assert (m, column(output, "kota")) == ((7, 8), [300])
    assert "look like heights, and are not converted: “kota”" in warnings


@pytest.mark.parametrize(
    "name", ["", "o.gpkg", "o.shp", "o.fgb", "o.sqlite", "o.geojson", "o.gml", "o.tab"]
)
def test_the_vertical_part_of_the_crs_arrives_or_is_named(tmp_path, name):
    source = write(tmp_path / "in.gpkg", ["POINT Z(462000 101000 300)"], code="EPSG:3912+5779")
    output, warnings = convert(source, tmp_path, name)
    dataset = name and gdal.OpenEx(output)
    wkt = dataset.GetLayer(0).GetSpatialRef().ExportToWkt() if name else output.crs().toWkt()
    assert "500000" in wkt
    assert "6378137" in wkt
    qgis_keeps_it = "VERT_CS" in load(source).crs().toWkt()  # 3.22 drops it on reading
    is_flat = name == "o.tab"
    arrives = name in ("o.gpkg", "o.shp") or (qgis_keeps_it and not is_flat)
    assert ("VERT_CS" in wkt) == arrives
    assert ("drops the heights" in warnings) == is_flat
    assert ("cannot say so" in warnings) == (not arrives and not is_flat)


@pytest.mark.parametrize("align", ["right", "left"])
def test_a_long_id_far_down_a_shapefile(tmp_path, align):
    fields = [field(name, ogr.OFTInteger64, Width=20) for name in ("short", "eid")]
    source = write(tmp_path / "in.shp", [HERE] * 301, fields, [(7, None)] * 300 + [(7, EIDS[0])])
    if align == "left":
        table = source.with_suffix(".dbf")
        table.write_bytes(table.read_bytes().replace(b"  %d" % EIDS[0], b"%d  " % EIDS[0]))
    last = rows_of(convert(source, tmp_path, "out.gpkg")[0])[-1]
    assert (repr(last["short"]), last["eid"]) == ("7.0", EIDS[0])


@pytest.mark.parametrize("ids", [(), (9, -4, 5)])
def test_no_geometry_stays_none_in_a_geopackage(tmp_path, ids):
    wkts = ["LINESTRING EMPTY", None, "LINESTRING(462000 101000,462001 101001)"]
    fields = {"fields": "field=fid:long", "rows": [(fid,) for fid in ids]} if ids else {}
    output, _ = convert(make_layer(wkts, kind="LineString", **fields), tmp_path, "out.gpkg")
    with closing(sqlite3.connect(output)) as db:
        assert db.execute("SELECT fid FROM out WHERE geom IS NULL").fetchall() == [
            (ids[1] if ids else 2,)
        ]


def test_a_drawing_names_the_features_that_it_leaves_out(tmp_path):
    assert "The first are 2, 4." in convert(make_layer([HERE, None] * 2), tmp_path, "out.dxf")[1]


def test_a_csv_has_one_column_of_geometry(tmp_path):
    (source := tmp_path / "in.csv").write_text(f"n,WKT\n1,{HERE}\n")
    output, warnings = convert(str(source), tmp_path, "out.csv", SOURCE="d48gk")
    assert (load(output).fields().names(), "WKT" in warnings) == (["WKT", "n"], False)
    assert vertices(output).ravel() == pytest.approx(
        np.ravel(oracles.convert("d48gk", "d96tm", 462000, 101000)), abs=1e-6
    )
    own = make_layer([HERE], fields="field=wkt:string", rows=[("mine",)])
    output, warnings = convert(own, tmp_path, "own.csv")
    assert (column(output, "wkt_1"), "“wkt” → “wkt_1”" in warnings) == (["mine"], True)


@pytest.mark.parametrize("name", ["OUT.SHP", "OUT.TAB", "OUT.MIF"])
def test_an_ending_in_upper_case(tmp_path, name):
    for count in (1, 2):
        output = convert(make_layer([HERE] * count), tmp_path, name)[0]
        assert column(output, "n") == [1, 2][:count]
    assert run("reproject", INPUT=output, TARGET="d48gk")["FEATURE_COUNT"] == 2


def test_a_bare_dbf_is_refused_with_the_cause(tmp_path):
    with pytest.raises(QgsProcessingException, match="only a shapefile's table"):
        convert(make_layer([HERE]), tmp_path, "out.dbf")


@pytest.mark.parametrize("trigger", ["mine", "gid_check", "rtree_audit"])
@pytest.mark.parametrize("name", ["in.gpkg", "in.sqlite"])
def test_the_users_triggers_are_named_and_no_others(tmp_path, name, trigger):
    options = {"datasourceOptions": ["SPATIALITE=YES"]} if name == "in.sqlite" else {}
    source = save(make_layer([HERE]), tmp_path / name, "t", **options)
    assert convert(source, tmp_path, "a.geojson")[1] == ""
    with closing(sqlite3.connect(source)) as db:
        db.execute(f"create trigger {trigger} after delete on t begin select 1; end")
    assert "TRIGGER" in convert(source, tmp_path, "b.geojson")[1]


def test_deleted_rows_are_no_shortfall_but_missing_ones_are(tmp_path):
    table = save(make_layer([HERE] * 3), tmp_path / "in.shp").with_suffix(".dbf")
    data = bytearray(table.read_bytes())
    data[int.from_bytes(data[8:10], "little")] = ord("*")
    table.write_bytes(data)
    output, warnings = convert(tmp_path / "in.shp")
    assert (column(output, "n"), warnings) == ([2, 3], "")
    data[4] = 2
    table.write_bytes(data)
    assert "counts 3 features, but gave 1" in convert(tmp_path / "in.shp")[1]


def test_a_height_of_zero_in_a_drawing_is_none(tmp_path, grids):
    drawing = ezdxf.new()
    for z in (0, 346):
        drawing.modelspace().add_point((462000, 101000, z))
    drawing.saveas(tmp_path / "in.dxf")
    heights = {"SOURCE_HEIGHT": "ellipsoidal", "TARGET_HEIGHT": "svs2010"}
    output, _ = convert(tmp_path / "in.dxf", SOURCE="d48gk", **heights)
    flat, raised = (f.geometry().constGet().z() for f in load(output).getFeatures())
    (expected,) = grids.expected("ellipsoidal", "svs2010", "d48gk", [462000], [101000], [346])
    assert (flat, 295 < raised < 305) == (0, True)
    assert raised == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("name", ["in.csv", "in.geojson", "in.shp"])
def test_letters_that_are_misread_are_named(tmp_path, name):
    layer = make_layer([HERE], fields="field=s:string(20)", rows=[("Čemšenik",)])
    options = ["GEOMETRY=AS_WKT"] if name == "in.csv" else []
    source = save(layer, tmp_path / name, layerOptions=options)
    assert "looks like" not in convert(source, SOURCE="d48gk")[1]
    if name == "in.shp":
        source = save(layer, tmp_path / "old.shp", fileEncoding="windows-1250")
        assert "looks like" not in convert(source)[1]
        source.with_suffix(".cpg").write_text("ANSI 1250")
    else:
        source = tmp_path / f"old{name}"
        source.write_bytes((tmp_path / name).read_text("utf-8").encode("cp1250"))
    output, warnings = convert(source, SOURCE="d48gk")
    assert column(output, "s") == ["Čemšenik".encode("cp1250").decode("utf-8", "replace")]
    assert "is read as “UTF-8”, but its text looks like CP1250" in warnings


def test_a_csv_whose_geometries_are_not_read(tmp_path):
    (source := tmp_path / "in.csv").write_text(f'WKT,n\n{HERE},1\n,2\n"POINT(462000,5 1)",3\n')
    assert "they get no geometry: 3." in convert(source, SOURCE="d48gk")[1]
    (source := tmp_path / "list.csv").write_text("y,x\n462000,101000\n")
    assert "nothing is converted" in convert(source, SOURCE="d48gk")[1]


def test_a_geopackages_undefined_crs_is_not_taken_for_wgs84(tmp_path):
    source = write(tmp_path / "in.gpkg", ["POINT(14.5 46)"])
    with closing(sqlite3.connect(source)) as db, db:
        for table in ("gpkg_geometry_columns", "gpkg_contents"):
            db.execute(f"UPDATE {table} SET srs_id = 0")
    with pytest.raises(QgsProcessingException, match="has no CRS"):
        convert(source)


def test_a_second_column_of_geometries_is_named(tmp_path):
    source = write(tmp_path / "in.sqlite", [HERE], kind=ogr.wkbPoint)
    with closing(sqlite3.connect(source)) as db:
        db.executescript(
            'ALTER TABLE "in" ADD centre BLOB; UPDATE "in" SET centre = geometry;'
            "INSERT INTO geometry_columns SELECT f_table_name, 'centre', geometry_type,"
            " coord_dimension, srid, geometry_format FROM geometry_columns"
        )
    assert "first column of geometries" in convert(source)[1]


def test_a_querys_time_zones_arrive_or_are_named(tmp_path):
    moment = "2020-01-02T03:04:05+02:00"
    layer = load(write(tmp_path / "t.gpkg", [HERE], [field("d", ogr.OFTDateTime)], [(moment,)]))
    assert layer.setSubsetString("SELECT * FROM t")
    output, warnings = convert(layer)
    (found,) = column(output, "d")
    if Qgis.versionInt() >= 33000:
        assert (found.toString(Qt.DateFormat.ISODate), warnings) == (moment, "")
    else:
        assert found.toString(Qt.DateFormat.ISODate) == "2020-01-02T03:04:05"
        assert "“d” without their time zone" in warnings


def test_a_code_page_that_gdal_cannot_name_is_copied(tmp_path):
    layer = make_layer([HERE], fields="field=s:string(20)", rows=[("Čemšenik",)])
    source = save(layer, tmp_path / "in.shp", fileEncoding="windows-1250")
    source.with_suffix(".cpg").write_text("ANSI 1250")
    convert(str(source), tmp_path, "out.shp")
    assert "Čemšenik".encode("cp1250") in (tmp_path / "out.dbf").read_bytes()


def test_long_ids_in_a_zipped_shapefile(tmp_path):
    (folder := tmp_path / "in").mkdir()
    fields = [field(name, ogr.OFTInteger64, Width=20) for name in ("short", "eid")]
    write(folder / "in.shp", [HERE] * 201, fields, [(7, None)] * 200 + [(7, EIDS[0])])
    last = rows_of(convert(shutil.make_archive(str(folder), "zip", folder))[0])[-1]
    assert (repr(last["short"]), last["eid"]) == ("7.0", EIDS[0])
