"""Every output format against every field type and geometry kind, read back by GDAL.

What a layer holds arrives, or a warning names it; and nothing is named but what the tables say.
"""

import json
import os
import re
from xml.etree import ElementTree

import numpy as np
import oracles
import pytest
import scratch_postgres
from gktm.engine.host.gdal_calls import configured
from helpers import load, make_layer, run
from osgeo import gdal, ogr, osr
from qgis.core import QgsProcessingException, QgsVectorFileWriter, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QVariant

pytestmark = pytest.mark.usefixtures("plugin")

PLAIN = {
    "yes": [True, False],
    "small": [-2147483647, 2147483647],
    "eid": [100100000123456789, 100100000123456787],
    "real": [462.125, -0.001],
    "tiny": [1.25e-20, 1.0],
    "words": ["čšž \"<&'>,;\\", "007"],
    "greek": ["φ λ", "a"],
    "spaces": [" a ", "a"],
    "empty": ["", "a"],
    "lines": ["a\nb", "a"],
    "long": ["x" * 300, "a"],
    "control": ["a\x01b", "a"],
    "excel": ["=1+1", "@SUM(A1)"],
    "calc": ["of:=1+1", "a"],
    "day": ["2008-02-29", "1948-05-06"],
    "old": ["1848-05-06", "1948-05-06"],
    "nulls": [None, 5],
}
RICH = {
    "huge": [2**63 - 1, 5],
    "lowest": [-(2**31), 5],
    "clock": ["03:04:05.678", "23:59:59.000"],
    "local": ["2020-01-02T03:04:05.678", "1999-12-31T23:59:59.000"],
    "zoned": ["2020-01-02T03:04:05.678+02:00", "2020-07-02T03:04:05.001Z"],
    "texts": [["a,b", "č"], ["c"]],
    "numbers": [[1, 2], [3]],
    "nested": [{"b": [1, None, "č"], "a": 2**60 + 1}, {"c": {}}],
}
BYTES = {"blob": ["00FF61", "01"]}

TIMES, NESTED = "clock local zoned", "texts numbers nested"
EVERY = " ".join({**PLAIN, **RICH, **BYTES})
XML = "control empty spaces"
# Ending: the fields that arrive as text, and those whose values may change.
FIELDS = {
    "": ("nested", ""),
    "gpkg": ("clock", ""),
    "sqlite": ("nested", ""),
    "postgis": ("nested blob", "zoned"),
    "shp": (f"{TIMES} {NESTED} blob", "huge tiny spaces empty long"),
    "fgb": (f"day old clock {NESTED}", ""),
    "gdb": (f"eid huge day old {TIMES} {NESTED}", ""),
    "geojson": ("blob", ""),
    "geojsonl": ("blob", ""),
    "gml": ("nested blob", XML),
    "csv": (f"{NESTED} blob", ""),
    "kml": (f"eid huge day old {TIMES} {NESTED} blob", XML),
    "gpx": (f"eid huge day old {TIMES} {NESTED} blob", EVERY),
    "tab": (f"eid huge {NESTED} blob", "nulls zoned long greek"),
    "mif": (f"eid huge {NESTED} blob", "nulls zoned long greek lines"),
    "ods": (f"eid huge {NESTED} blob", "control empty zoned clock calc tiny"),
    "xlsx": (f"eid huge {NESTED} blob", "control empty zoned old"),
    "dxf": ("", EVERY),
}
IN_DEGREES = ("geojsonl", "kml", "gpx")

# a to f stand for vertices.
SHAPES = {
    "point": ["POINT#(a)"],
    "line": ["LINESTRING#(a,b,c)"],
    "polygon": ["POLYGON#((a,c,b,a),(d,e,f,d))"],
    "points": ["MULTIPOINT#((a),(b))"],
    "lines": ["MULTILINESTRING#((a,b),(d,e))"],
    "promoted": ["LINESTRING#(a,b)", "MULTILINESTRING#((a,b),(d,e))"],
    "arc": ["COMPOUNDCURVE#(CIRCULARSTRING#(a,b,c),(c,d))"],
    "circle": ["CURVEPOLYGON#(CIRCULARSTRING#(a,c,a))"],
    "triangle": ["TRIANGLE#((a,c,b,a))"],
    "collection": ["GEOMETRYCOLLECTION#(POINT#(a),LINESTRING#(b,c))"],
    "mixed": ["POINT#(a)", "LINESTRING#(b,c)", "POLYGON#((a,c,b,a))"],
    "null": ["POINT#(a)", None],
    "empty": ["POINT#(a)", "POINT# EMPTY"],
}
CORNERS = dict(zip("abcdef", [(0, 0), (100, 0), (100, 100), (60, 10), (90, 10), (90, 40)]))
LOSSES = {
    "Z": r"drops the heights|single height",
    "M": "drops the measures",
    "curves": "into straight segments",
    "parts": "a feature of its own",
    "null": "are left out",
    "empty": "becomes no geometry",
    "triangle": "become polygons",
    "collected": "becomes a collection",
}
# Ending: what it loses.
GEOMETRIES = {
    "": "",
    "gpkg": "triangle",
    "sqlite": "triangle empty",
    "postgis": "triangle collected",
    "fgb": "triangle empty",
    "csv": "triangle",
    "shp": "triangle empty curves",
    "gdb": "triangle empty curves",
    "gml": "triangle empty M",
    "geojson": "triangle empty M curves",
    "geojsonl": "triangle empty M curves",
    "kml": "triangle empty M curves",
    "gpx": "triangle empty M curves null parts",
    "tab": "triangle empty M Z curves parts",
    "mif": "triangle empty M Z curves parts",
    "dxf": "triangle empty M Z curves parts null",
}
# Ending: the shapes that it refuses, and with what words.
ONE_TYPE = dict.fromkeys(["collection", "mixed"], "holds only points, only lines or only polygons")
NO_POLYGONS = dict.fromkeys(["polygon", "circle", "triangle"], "Polygon' not supported")
REFUSED = {
    "shp": ONE_TYPE,
    "gdb": ONE_TYPE,
    "gpx": {**ONE_TYPE, **NO_POLYGONS},
}


@pytest.fixture(scope="module")
def cluster():
    with scratch_postgres.started() as cluster:
        yield cluster


@pytest.fixture
def convert(request):
    def converted(source, folder, ending):
        output = folder / f"out.{ending}" if ending else "memory:"
        if ending == "postgis":
            output = f'postgres://{request.getfixturevalue("cluster").uri} table="out" (geom)'
        elif ending and not QgsVectorFileWriter.driverForExtension(ending):
            pytest.skip("this GDAL does not write the format")
        if ending == "kml" and not ogr.GetDriverByName("LIBKML"):
            pytest.skip("without libkml, GDAL cannot read back all of a KML file")
        return _convert(source, output, "wgs84" if ending in IN_DEGREES else "d96tm")

    return converted


def _convert(source, output, target):
    result = run("reproject", INPUT=source, SOURCE="d48gk", TARGET=target, OUTPUT=output)
    return result["OUTPUT"], result["log"].warnings, target


def geopackage(path, wkts, values=()):
    """A table of any geometry, written by GDAL, with a binary field for `values`."""
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    table = dataset.CreateLayer("in", reference, ogr.wkbUnknown)
    if values:
        table.CreateField(ogr.FieldDefn("blob", ogr.OFTBinary))
    for index, wkt in enumerate(wkts):
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
        if values:
            feature.SetFieldBinaryFromHexString(0, values[index])
        table.CreateFeature(feature)
    return path


def source_with(columns, folder):
    if columns is BYTES:
        return geopackage(folder / "in.gpkg", ["POINT(462000 101000)"] * 2, BYTES["blob"])
    point = {"type": "Point", "coordinates": [462000, 101000]}
    features = [
        {"type": "Feature", "geometry": point, "properties": dict(zip(columns, row))}
        for row in zip(*columns.values())
    ]
    path = folder / "in.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def plain(value):
    """One of QGIS's values, as JSON would have it."""
    if isinstance(value, QDate):
        return value.toString(Qt.DateFormat.ISODate)
    if isinstance(value, (QTime, QDateTime)):
        return value.toString(Qt.DateFormat.ISODateWithMs)
    if isinstance(value, QByteArray):
        return value.data().hex().upper()
    return None if isinstance(value, QVariant) else value


def read_columns(output):
    if isinstance(output, QgsVectorLayer):
        rows = [f.attributes() for f in output.getFeatures()]
        return {n: [plain(row[i]) for row in rows] for i, n in enumerate(output.fields().names())}
    options = (
        ["HEADERS=FORCE"] if output.endswith(".xlsx") and hasattr(gdal, "config_option") else []
    )
    dataset = gdal.OpenEx(output, gdal.OF_VECTOR, open_options=options)
    table = dataset.GetLayer(0)
    features = list(table)
    return {
        field.GetName(): [
            f.GetFieldAsString(i) if field.GetType() == ogr.OFTBinary else f.GetField(i)
            for f in features
        ]
        for i, field in enumerate(table.schema)
    }


def is_same(expected, found, ending):
    if isinstance(expected, (list, dict)):
        return expected == (json.loads(found) if isinstance(found, str) else found)
    if isinstance(expected, str) and re.match(r"\d+[-:]\d\d[-:]", expected):
        # GDAL's own spelling: 2020/01/02 03:04:05.678+02
        spelled = str(found).replace("/", "-").replace(" ", "T")
        spelled = re.sub(r"(\+\d\d)$", r"\1:00", spelled).replace("+00:00", "Z")
        return expected.replace(".000", "") == spelled.replace(".000", "")
    if isinstance(found, str) and not isinstance(expected, str):
        if expected is None:
            return ending == "csv" and not found
        return expected == (float(found) if isinstance(expected, float) else int(found))
    return expected == found


@pytest.mark.parametrize("columns", [PLAIN, RICH, BYTES], ids=["plain", "rich", "bytes"])
@pytest.mark.parametrize("ending", FIELDS)
def test_every_field_type(convert, tmp_path, ending, columns):
    output, warnings, _ = convert(source_with(columns, tmp_path), tmp_path, ending)
    as_text = " ".join(w for w in warnings if "written as text" in w)
    others = " ".join(w for w in warnings if "written as text" not in w)
    text_fields, changed = (set(names.split()) & set(columns) for names in FIELDS[ending])
    assert {name for name in columns if f"“{name}”" in as_text} == text_fields
    assert {name for name in columns if re.search(f"“{name}”|field {name} ", others)} == changed
    found = read_columns(output)
    for name in set(columns) - changed:
        assert len(found[name]) == 2
        for expected, value in zip(columns[name], found[name]):
            assert is_same(expected, value, ending), (name, expected, value)


def test_kml_as_its_xml_shows_it(tmp_path):
    source = make_layer(["POINT(462000 101000)", None], fields="field=ime:string", rows=["č", "d"])
    output, warnings, _ = _convert(source, tmp_path / "out.kml", "wgs84")
    marks = ElementTree.parse(output).findall(".//{*}Placemark")
    assert [mark.findtext(".//{*}SimpleData") for mark in marks] == ["č", "d"]
    assert [mark.find("{*}Point") is None for mark in marks] == [False, True]
    assert [warning for warning in warnings if "ime" in warning] == []


def spelled(template, dimensions):
    def vertex(match):
        (x, y), number = CORNERS[match[0]], "abcdef".index(match[0])
        extra = [300 + number if d == "Z" else 7 + number for d in dimensions]
        return " ".join(map(str, (462000 + x, 101000 + y, *extra)))

    return template and re.sub("[a-f]", vertex, template).replace("#", f" {dimensions}")


def read_geometries(output):
    if isinstance(output, QgsVectorLayer):
        blobs = [f.geometry().asWkb().data() for f in output.getFeatures()]
        return [ogr.CreateGeometryFromWkb(blob) if blob else None for blob in blobs]
    with configured(GPX_ELE_AS_25D="YES"):
        dataset = ogr.Open(output)
    tables = [table for table in dataset if not table.GetName().endswith("_points")]
    return [f.geometry() and f.geometry().Clone() for table in tables for f in table]


def corners(geometry):
    """x, y, z and m of each vertex."""
    if geometry is None or geometry.IsEmpty():
        return []
    if geometry.GetGeometryCount():
        return [vertex for part in geometry for vertex in corners(part)]
    return [geometry.GetPointZM(index) for index in range(geometry.GetPointCount())]


@pytest.mark.parametrize("dimensions", ["", "ZM"])
@pytest.mark.parametrize("ending", GEOMETRIES)
def test_every_geometry_kind(convert, tmp_path, ending, dimensions):
    refused, lost = REFUSED.get(ending, {}), set()
    for name, templates in SHAPES.items():
        (folder := tmp_path / name).mkdir()
        wkts = [spelled(template, dimensions) for template in templates]
        if name in ("mixed", "promoted", "empty"):
            source = geopackage(folder / "in.gpkg", wkts)
        else:
            source = make_layer(wkts, fields="", rows=[()] * len(wkts))
        if name in refused:
            with pytest.raises(QgsProcessingException, match=refused[name]):
                convert(source, folder, ending)
            assert not list(folder.glob("*out*"))
        else:
            lost |= check_geometries(name, wkts, ending, *convert(source, folder, ending))
    expected = set(GEOMETRIES[ending].split()) - set(refused)
    if not dimensions:
        expected -= {"Z", "M", "curves"} if ending == "gdb" else {"Z", "M"}  # it has flat curves
    assert lost == expected


def check_geometries(name, wkts, ending, output, warnings, target):
    """Returns the losses that the warnings name; all else must have arrived."""
    lost = {loss for loss, words in LOSSES.items() if re.search(words, " ".join(warnings))}
    assert lost <= set(GEOMETRIES[ending].split()), name
    given = [wkt and ogr.CreateGeometryFromWkt(wkt) for wkt in wkts]
    found = read_geometries(output)
    if not lost & {"parts", "null"}:
        assert [bool(corners(g)) for g in found] == [bool(corners(g)) for g in given], name
        for old, new in zip(given, found):
            if corners(old):
                assert new.GetDimension() == old.GetDimension(), name
                assert "curves" in lost or new.HasCurveGeometry(1) == old.HasCurveGeometry(1), name

    old, new = (np.array([v for g in each for v in corners(g)]) for each in (given, found))
    old[:, :2] = np.transpose(oracles.convert("d48gk", target, old[:, 0], old[:, 1]))
    metres = np.linalg.norm(old[:, None, :2] - new[:, :2], axis=2) * (
        1e5 if target == "wgs84" else 1
    )
    assert metres.min(axis=1).max() < 1e-3, name
    if "curves" not in lost and name != "circle":  # which some formats give by other points
        assert metres.min(axis=0).max() < 1e-3, name  # and no vertex is made up, as at (0, 0)
    for axis, dimension in ((2, "Z"), (3, "M")):
        if dimension not in lost:
            assert new[metres.argmin(axis=1), axis] == pytest.approx(old[:, axis]), name
    return lost


@pytest.mark.parametrize(
    "ending", ["gpkg", "sqlite", "shp", "fgb", "gdb", "geojson", "gml", "tab", "mif"]
)
def test_every_format_with_a_crs_can_be_converted_back(convert, tmp_path, ending):
    output, warnings, _ = convert(make_layer(["POINT(462000 101000)"]), tmp_path, ending)
    assert not [warning for warning in warnings if "rounds" not in warning]
    back = run("reproject", INPUT=output, TARGET="d48gk")["OUTPUT"]
    (point,) = (f.geometry().asPoint() for f in load(back).getFeatures())
    assert (point.x(), point.y()) == pytest.approx((462000, 101000), abs=1e-3)


@pytest.mark.parametrize("ending", FIELDS)
def test_a_layer_with_no_features(convert, tmp_path, ending):
    source = (
        make_layer([], kind="Point") if ending != "shp" else geopackage(tmp_path / "in.gpkg", [])
    )
    output = convert(source, tmp_path, ending)[0]
    assert os.path.exists(output) if isinstance(output, str) else output.featureCount() == 0


@pytest.mark.parametrize("ending", ["shp", "mif"])
def test_names_that_must_change(convert, tmp_path, ending):
    names = "field=površinašč:integer&field=površinašž:integer&field=geometry:integer"
    layer = make_layer(["POINT(462000 101000)"], fields=names, rows=[(1, 2, 3)])
    output, (warning,), _ = convert(layer, tmp_path, ending)
    assert list(read_columns(output).values()) == [[1], [2], [3]]
    assert f"“površinašž” → “{list(read_columns(output))[1]}”" in warning
