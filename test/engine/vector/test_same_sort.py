"""A layer keeps its fields, ids and every digit, and gets no new column."""

import json
import re

import height_grids
import numpy as np
import oracles
import pytest
from archives import reference
from geometries import BEYOND_DOMAIN, HERE, points
from helpers import column, load, make_layer, run, vertices
from osgeo import gdal, ogr
from vector_files import assert_converted

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids

REALS = [0.1 + 0.2, 123456789.12345679, 1.2345678901234567e-20, 0.100000000000005, -1e22, 2.5]
NEW = np.ravel(oracles.convert("d48gk", "d96tm", 462000, 101000))
DRIVERS = {"fgb": "FlatGeobuf", "gml": "GML", "geojson": "GeoJSON", "sqlite": "SQLite"}
DRIVERS |= {"gpkg": "GPKG", "tab": "MapInfo File", "mif": "MapInfo File", "shp": "ESRI Shapefile"}
FIELDS = {  # the type, subtype, width, decimals and value
    "short": (ogr.OFTInteger, ogr.OFSTInt16, 0, 0, 7),
    "single": (ogr.OFTReal, ogr.OFSTFloat32, 0, 0, 0.5),
    "eid": (ogr.OFTInteger64, ogr.OFSTNone, 0, 0, 100100000123456789),
    "area": (ogr.OFTReal, ogr.OFSTNone, 12, 3, 462.125),
    "code": (ogr.OFTString, ogr.OFSTNone, 5, 0, "007"),
}
LACKS = {"t.gml": "single", "t.tab": "eid", "t.mif": "eid"}
if "Integer64" in gdal.GetDriverByName("MapInfo File").GetMetadataItem(
    "DMD_CREATIONFIELDDATATYPES"
):
    LACKS = {"t.gml": "single"}


def write(path, wkts, fields=FIELDS, options=(), layer_options=(), kind=ogr.wkbPoint, names=("t",)):
    driver = gdal.GetDriverByName(DRIVERS[path.suffix[1:]])
    dataset = driver.Create(str(path), 0, 0, 0, 0, list(options))
    for table in names:
        layer = dataset.CreateLayer(table, reference(3912), kind, list(layer_options))
        for name, (ogr_type, subtype, width, decimals, _) in fields.items():
            field = ogr.FieldDefn(name, ogr_type)
            field.SetSubType(subtype)
            field.SetWidth(width)
            field.SetPrecision(decimals)
            layer.CreateField(field)
        for number, wkt in enumerate(wkts, 1):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
            for name, (*_, value) in fields.items():
                feature[name] = value
            feature.SetFID(10 * number if path.suffix in (".sqlite", ".gpkg") else -1)
            layer.CreateFeature(feature)
    return path


def tables(path):
    """By layer: its key, whether it has an index, its fields, and its ids and values."""
    options = ["WRITE_GFS=NO"] if path.suffix == ".gml" else []
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=options)
    return {
        layer.GetName(): (
            layer.GetFIDColumn(),
            layer.TestCapability(ogr.OLCFastSpatialFilter),
            [(f.name, f.type, f.GetSubType(), f.width, f.precision) for f in layer.schema],
            [(feature.GetFID(), feature.items()) for feature in layer],
        )
        for layer in map(dataset.GetLayer, range(dataset.GetLayerCount()))
    }


def shapes(path):
    dataset = ogr.Open(str(path))
    return dict(enumerate(f.geometry() and f.geometry().Clone() for f in dataset.GetLayer(0)))


def read_crs(path):
    dataset = ogr.Open(str(path))
    return dataset.GetLayer(0).GetSpatialRef().Clone()


def convert(source, algorithm="convertfile", name=None, target="d96tm", **options):
    (folder := source.parent / algorithm).mkdir(exist_ok=True)
    output = folder / (name or source.name)
    result = run(algorithm, INPUT=source, TARGET=target, OUTPUT=output, **options)
    return output, " ".join(result["log"].warnings)


@pytest.mark.parametrize(
    ("name", "options", "layer_options"),
    [
        ("t.geojson", [], []),
        ("t.fgb", [], []),
        ("t.fgb", [], ["SPATIAL_INDEX=NO"]),
        ("t.gml", ["FORMAT=GML2"], []),
        ("t.gml", ["FORMAT=GML3"], []),
        ("t.gml", ["FORMAT=GML3.2"], []),
        ("t.tab", [], []),
        ("t.mif", [], []),
        ("t.sqlite", [], []),
        ("t.sqlite", ["SPATIALITE=YES", "INIT_WITH_EPSG=NO"], ["FID=id", "GEOMETRY_NAME=shape"]),
    ],
)
def test_a_file_keeps_its_fields_and_ids(tmp_path, name, options, layer_options):
    (old := tmp_path / "old").mkdir()
    fields = {key: FIELDS[key] for key in FIELDS if key != LACKS.get(name)}
    source = write(old / name, [HERE] * 2, fields, options, layer_options)
    run("convertfolder", INPUT=old, TARGET="d96tm", OUTPUT=tmp_path / "new")
    outputs = [convert(source, algorithm)[0] for algorithm in ("convertfile", "reproject")]
    for output in (tmp_path / "new" / name, *outputs):
        assert tables(output) == tables(source)
        assert vertices(output) == pytest.approx(np.column_stack([NEW, NEW]), abs=0.02)


@pytest.mark.parametrize("careful", [False, True])
@pytest.mark.parametrize("ending", ["geojson", "geojsonl", "gml", "csv", "mif", "kml", "gpx"])
def test_a_format_made_of_text_gets_every_digit(tmp_path, ending, careful):
    fields = "field=r:double&field=s:double(10,2)" if careful else "field=r:double"
    layer = make_layer(
        [HERE] * len(REALS), fields=fields, rows=[[r, 1.5][: 1 + careful] for r in REALS]
    )
    output = tmp_path / f"a.{ending}"
    run("reproject", INPUT=layer, TARGET="wgs84", OUTPUT=output)
    text = output.with_suffix(".mid" if ending == "mif" else output.suffix).read_text()
    spelled = iter(re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", text))
    assert all(real in map(float, spelled) for real in REALS)  # in this order
    assert "917263" not in text


def test_a_list_of_numbers_gets_every_digit(tmp_path):
    point = {"type": "Point", "coordinates": [14.5, 46]}
    source = tmp_path / "a.geojson"
    source.write_text(
        json.dumps({"type": "Feature", "properties": {"r": REALS}, "geometry": point})
    )
    output, _ = convert(source, "reproject", DENSIFY=True)
    assert json.loads(output.read_text())["features"][0]["properties"] == {"r": REALS}


@pytest.mark.parametrize("ending", ["shp", "xlsx", "ods"])
def test_a_format_that_lacks_a_digit_says_so(tmp_path, ending):
    layer = make_layer([HERE], fields="field=a:double&field=b:double", rows=[(0.1 + 0.2, 0.3)])
    log = run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=tmp_path / f"a.{ending}")["log"]
    assert "fields “a”: numbers lose decimals" in log.text


@pytest.mark.parametrize("name", ["", "b.gpkg", "b.shp", "b.fgb", "b.sqlite", "b.geojson", "b.csv"])
def test_a_shapefiles_numbers_are_not_rounded_anew(tmp_path, name):
    values = np.random.default_rng(1).uniform(10, 1e6, 50).tolist()
    fields = {f"r{i}": (ogr.OFTReal, 0, 24, 15, value) for i, value in enumerate(values)}
    source = write(tmp_path / "a.shp", [HERE], fields)
    output = tmp_path / name if name else "memory:"
    result = run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=output, DENSIFY=True)["OUTPUT"]
    (feature,) = load(result).getFeatures()
    assert [float(feature[field]) for field in fields] == values


def test_a_csv_keeps_its_types(tmp_path):
    (source := tmp_path / "a.csv").write_text(f"WKT,r,code\n{HERE},{REALS[0]},007\n")
    (tmp_path / "a.csvt").write_text("WKT,Real,String")
    output, _ = convert(source, "reproject", SOURCE="d48gk")
    assert (column(output, "r"), column(output, "code")) == ([REALS[0]], ["007"])


@pytest.mark.parametrize(
    ("old", "new", "key"), [("sqlite", "gpkg", "OGC_FID"), ("gpkg", "sqlite", "fid")]
)
def test_a_tables_key_stays_its_key(tmp_path, old, new, key):
    output, _ = convert(write(tmp_path / f"t.{old}", [HERE] * 2), "reproject", f"t.{new}")
    found, _, fields, rows = tables(output)["t"]
    assert (found.lower(), [field[0] for field in fields]) == (key.lower(), list(FIELDS))
    assert [fid for fid, _ in rows] == [10, 20]


@pytest.mark.parametrize("ending", ["geojson", "fgb", "gml", "sqlite"])
@pytest.mark.parametrize("algorithm", ["convertfile", "reproject"])
def test_collections_are_converted(tmp_path, ending, algorithm):
    wkts = [f"GEOMETRYCOLLECTION({HERE},LINESTRING(462000 101000,462009 101000))"]
    source = write(tmp_path / f"t.{ending}", wkts, kind=ogr.wkbGeometryCollection)
    assert_converted(shapes(source), shapes(convert(source, algorithm)[0]))


GML = """<?xml version="1.0"?>
<a:FeatureCollection xmlns:a="http://example.org/a" xmlns:gml="http://www.opengis.net/gml">
{}</a:FeatureCollection>"""
MEMBER = """<gml:featureMember><a:{name}{id}><a:geom><gml:Point srsName="EPSG:3912">
<gml:coordinates>462000,101000</gml:coordinates></gml:Point></a:geom>
<a:r>0.30000000000000004</a:r><a:{name}_code>007</a:{name}_code>
<a:long>123456789012345678901234567890</a:long></a:{name}></gml:featureMember>"""


@pytest.mark.parametrize("own_id", ["", ' fid="x.7"', ' gml:id="x.7"'])
@pytest.mark.parametrize("names", [["p"], ["p", "q"]])
def test_gml_without_a_schema(tmp_path, names, own_id):
    source = tmp_path / "a.gml"
    source.write_text(GML.format("".join(MEMBER.format(name=name, id=own_id) for name in names)))
    output, warnings = convert(source)
    assert (tables(output), warnings) == (tables(source), "")
    for value in (">0.30000000000000004<", ">007<", ">123456789012345678901234567890<"):
        assert output.read_text().count(value) == len(names)
    assert vertices(f"{output}|layername={names[-1]}").ravel() == pytest.approx(NEW, abs=1e-6)


@pytest.mark.parametrize("version", ["GML2", "GML3.2"])
def test_gml_of_several_layers(tmp_path, version):
    fields = {"r": (ogr.OFTReal, 0, 0, 0, 0.125), "t": (ogr.OFTTime, 0, 0, 0, "03:04:05")}
    source = write(tmp_path / "a.gml", [HERE], fields, [f"FORMAT={version}"], names="pq")
    source.write_text(source.read_text().replace("0.125", repr(REALS[0])))
    assert tables(convert(source)[0]) == tables(source)


@pytest.mark.parametrize("algorithm", ["convertfile", "reproject"])
@pytest.mark.parametrize(
    "box",
    [
        "<gml:Box><gml:coordinates>@,# @,#</gml:coordinates></gml:Box>",
        "<gml:Envelope><gml:lowerCorner>@ #</gml:lowerCorner>"
        "<gml:upperCorner>@ #</gml:upperCorner></gml:Envelope>",
    ],
)
def test_a_gml_features_box_becomes_no_field(tmp_path, algorithm, box):
    box = f"<gml:boundedBy>{box}</gml:boundedBy>".replace("@", "462000").replace("#", "101000")
    member = MEMBER.format(name="a", id="")
    member = re.sub(r"(?s)(ember>\s*<[^>]*>)", rf"\1{box}", member, count=1)
    (source := tmp_path / "a.gml").write_text(GML.format(member))
    output, _ = convert(source, algorithm)
    assert (box in source.read_text(), "462000" in output.read_text()) == (True, False)
    assert vertices(output).ravel() == pytest.approx(NEW, abs=1e-6)


def test_a_gml_field_that_is_named_like_a_corner_stays(tmp_path):
    fields = {"lowerCorner": (ogr.OFTString, 0, 0, 0, "mine")}
    source = write(tmp_path / "a.gml", [HERE], fields, ["FORMAT=GML3"])
    assert column(convert(source)[0], "lowerCorner") == ["mine"]


def test_a_position_in_a_foreign_member_of_geojson_is_named(tmp_path):
    point = {"type": "Point", "coordinates": [462000.5, 101000.5]}
    feature = {"type": "Feature", "geometry": point, "centroid": point, "note": [1, 2]}
    whole = {"type": "FeatureCollection", "center": point["coordinates"], "features": [feature]}
    (source := tmp_path / "a.geojson").write_text(json.dumps(whole))
    assert "The members “center”, “centroid” seem" in convert(source, SOURCE="d48gk")[1]


GEOJSON = """\ufeff{"bbox": [@, @], "type": "FeatureCollection", "note": {"coordinates": [1, 2]},
"features": [{"type": "Feature", "id": "a", "bbox": [@, @], "coordinates": [3, 4],
  "properties": {"r": 1.50, "n": 123456789012345678901234567890, "day": "2020/01/02", "s": "č",
    "geometry": {"type": "Point", "coordinates": [462000, 101000]}},
  "geometry": {"type": "GeometryCollection", "geometries": [
    {"coordinates": [ [@, 300.10] ,[@] ], "type": "LineString"}]}},
 {"type": "Feature", "properties": {"r": "mixed"}, "geometry": FAILED},
 {"type": "Feature", "properties": null, "geometry": null}],
"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::CODE"}}}"""


@pytest.mark.parametrize("algorithm", ["convertfile", "reproject"])
def test_geojson_changes_only_in_its_positions(tmp_path, algorithm):
    far = '{"type": "Point", "coordinates": [2e6, 1e5], "bbox": [2e6, 1e5, 2e6, 1e5]}'
    text = GEOJSON.replace("@", "462000, 101000").replace("FAILED", far).replace("CODE", "3912")
    (source := tmp_path / "a.geojson").write_text(text, "utf-8")
    output, _ = convert(source, algorithm)
    pattern = re.escape(GEOJSON.replace("FAILED", "null").replace("CODE", "3794"))
    found = re.fullmatch(pattern.replace("@", r"([\d.]+), ([\d.]+)"), output.read_text("utf-8"))
    assert list(map(float, found.groups())) == pytest.approx([*NEW] * 6, abs=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        '{"type": "Point", "coordinates": [%s]}',
        '{"type": "Feature", "Geometry": {"type": "Point", "Coordinates": [%s]}}',
        '{"type": "Feature", /* a note */ "geometry": {"type": "Point", "coordinates": [%s]}}',
    ],
)
def test_geojson_that_is_no_collection(tmp_path, text):
    lon, lat = np.ravel(oracles.convert("d48gk", "wgs84", 462000, 101000)).tolist()
    (source := tmp_path / "a.geojson").write_text(text % f"{lon}, {lat}")
    layer = load(convert(source)[0])
    assert (layer.crs().authid(), vertices(layer).ravel()) == (
        "EPSG:3794",
        pytest.approx(NEW, abs=1e-3),
    )


def test_geojson_with_heights(tmp_path, grids):
    source = write(tmp_path / "a.geojson", ["POINT Z (462000 101000 300)"])
    output, warnings = convert(source, SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010")
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 300)
    assert shapes(output)[0].GetZ() == pytest.approx(expected, abs=1e-5)
    assert read_crs(output).IsCompound() != ("CRS cannot say so" in warnings)


def test_a_geojson_sequence_stays_one(tmp_path):
    line = (
        '\x1e{"type": "Feature", "id": "a", "geometry": {"type": "Point", "coordinates": [%s]}}\n'
    )
    (source := tmp_path / "a.geojsons").write_text(line % "462000,101000" * 2)
    text = convert(source, SOURCE="d48gk", target="wgs84")[0].read_text()
    assert re.sub(r"\[.*\]", "[%s]", text) == line * 2
    expected = np.ravel(oracles.convert("d48gk", "wgs84", 462000, 101000))
    assert json.loads(re.findall(r"\[.*\]", text)[1]) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("index", ["YES", "NO"])
@pytest.mark.parametrize("algorithm", ["convertfile", "reproject"])
def test_a_failed_feature_in_a_flatgeobuf(tmp_path, index, algorithm):
    wkts = [BEYOND_DOMAIN, *points(*oracles.in_slovenia("d48gk", 300)), BEYOND_DOMAIN]
    source = write(tmp_path / "t.fgb", wkts, layer_options=[f"SPATIAL_INDEX={index}"])
    output, _ = convert(source, algorithm)
    assert tables(output) == tables(source)
    before, after = shapes(source), shapes(output)
    assert_converted({n: g if g.GetX() < 1e6 else None for n, g in before.items()}, after)
    found = {n: g.GetPoint_2D() for n, g in after.items() if g}
    x, y = np.transpose(list(found.values()))
    layer = (_dataset := ogr.Open(str(output))).GetLayer(0)
    assert layer.GetExtent() == (x.min(), x.max(), y.min(), y.max())
    assert load(output).extent().xMinimum() == x.min()
    layer.SetSpatialFilterRect(-1, -1, 5e5, 1e5)
    inside = [n for n, (east, north) in found.items() if east < 5e5 and north < 1e5]
    assert sorted(feature.GetFID() for feature in layer) == inside


@pytest.mark.parametrize(
    "kind",
    ["Point", "LineStringZ", "MultiPolygonZM", "CircularString", "CompoundCurve", "MultiSurface"],
)
def test_a_flatgeobuf_whose_features_have_no_geometry(tmp_path, kind):
    output = tmp_path / "a.fgb"
    layer = make_layer([None, None], kind=kind)
    run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=output)
    assert (shapes(output), column(output, "n")) == ({0: None, 1: None}, [1, 2])
