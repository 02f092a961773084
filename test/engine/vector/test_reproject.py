import random

import numpy as np
import oracles
import pytest
from geometries import (
    BEYOND_DOMAIN,
    BEYOND_ZONE,
    GEOMETRY_TEMPLATES,
    HERE,
    NORTH_OF_AREA,
    points,
    random_wkt,
)
from helpers import Log, column, load, make_layer, rows_of, run, save, vertex_list, vertices
from qgis.core import (
    QgsGeometry,
    QgsLineString,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
)
from qgis.PyQt.QtCore import QDate, QDateTime, QTime

ESRI = (
    'PROJCS["{}",GEOGCS["{}",DATUM["{}",SPHEROID[{}]],PRIMEM["Greenwich",0],'
    'UNIT["Degree",0.017453292519943295]],PROJECTION["Transverse_Mercator"],'
    'PARAMETER["False_Easting",500000],PARAMETER["False_Northing",-5000000],'
    'PARAMETER["Central_Meridian",15],PARAMETER["Scale_Factor",0.9999],'
    'PARAMETER["Latitude_Of_Origin",0],UNIT["Meter",1]]'
)
BESSEL, GRS80 = '"Bessel_1841",6377397.155,299.1528128', '"GRS_1980",6378137,298.257222101'
GK = "PROJ:+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=bessel"
MIXED = [HERE, BEYOND_ZONE, None, NORTH_OF_AREA, BEYOND_DOMAIN]

pytestmark = pytest.mark.usefixtures("plugin")


def check(result, source, target, x, y):
    assert (
        oracles.gap(target, vertices(result["OUTPUT"]), oracles.convert(source, target, x, y))
        < 1e-6
    )


@pytest.mark.parametrize("source", oracles.SYSTEMS)
@pytest.mark.parametrize("target", oracles.SYSTEMS)
def test_every_pair_of_systems(source, target):
    x, y = oracles.in_slovenia(source, 10)
    result = run(
        "reproject",
        INPUT=make_layer(points(x, y), f"EPSG:{oracles.SYSTEMS[source][1]}"),
        TARGET=target,
    )
    check(result, source, target, x, y)
    assert result["OUTPUT"].crs().authid() == f"EPSG:{oracles.SYSTEMS[target][1]}"
    assert ("3.0" in result["MODEL"]) == (oracles.SYSTEMS[source][0] != oracles.SYSTEMS[target][0])
    assert (result["FEATURE_COUNT"], result["WARNING_COUNT"], result["log"].warnings) == (10, 0, [])


@pytest.mark.parametrize(
    ("crs", "source"),
    [
        *((f"EPSG:{code}", "d48gk5") for code in (3907, 31275)),
        *((f"EPSG:{code}", "d48gk6") for code in (3908, 31276)),
        *((f"EPSG:{code}", "d48gk_equator") for code in (2170, 3911)),
        ("EPSG:3787", "d48gk"),
        ("ESRI:102060", "d48gk"),
        ("ESRI:102109", "d96tm"),
        ("EPSG:4258", "d96geo"),
        (f"{GK} +towgs84=1,2,3", "d48gk"),
        (GK.replace("+ellps=bessel", "+a=6377397.155 +b=6356078.96325"), "d48gk"),
        (
            ESRI.format("MGI_1901_Slovene_National_Grid", "GCS_MGI 1901", "D_MGI_1901", BESSEL),
            "d48gk",
        ),
        (
            ESRI.format(
                "Slovenia_1996_Slovene_National_Grid",
                "GCS_Slovenia 1996",
                "D_Slovenia_Geodetic_Datum_1996",
                GRS80,
            ),
            "d96tm",
        ),
        (ESRI.format("Moj sistem", "GCS_Moj", "D_Moj", BESSEL), "d48gk"),
    ],
)
def test_shapefiles_with_old_crs_definitions(tmp_path, crs, source):
    x, y = oracles.in_slovenia(source, 3)
    is_esri = crs.startswith("PROJCS")
    path = save(make_layer(points(x, y), "EPSG:3857" if is_esri else crs), tmp_path / "in.shp")
    if is_esri:
        path.with_suffix(".prj").write_text(crs)
    result = run("reproject", INPUT=path, TARGET="wgs84")
    check(result, source, "wgs84", x, y)
    assert "has the ellipsoid and parameters of" in result["log"].text


@pytest.mark.parametrize(
    "crs",
    [
        "",
        "EPSG:3857",
        "EPSG:32633",
        "EPSG:31265",
        "EPSG:4314",
        "EPSG:4805",
        "EPSG:4283",
        f"{GK} +units=ft",
        GK.replace("bessel", "intl"),
    ],
)
def test_no_crs_or_a_foreign_one_is_an_error(crs):
    cause = "none of Slovenia" if crs else "no CRS"
    with pytest.raises(QgsProcessingException, match=f"{cause}.*SOURCE.*d48gk"):
        run("reproject", INPUT=make_layer([HERE], crs), TARGET="d96tm")


@pytest.mark.parametrize(
    ("crs", "warned"),
    [("EPSG:3794", True), ("EPSG:3857", True), ("", False), ("EPSG:3787", False)],
)
def test_source_overrides_the_crs(crs, warned):
    result = run("reproject", INPUT=make_layer([HERE], crs), SOURCE="d48gk", TARGET="d96tm")
    check(result, "d48gk", "d96tm", 462000, 101000)
    assert any("layer's CRS is" in line for line in result["log"].warnings) == warned


@pytest.mark.parametrize(
    ("crs", "really"),
    [
        ("EPSG:2170", "d48gk"),
        ("EPSG:3912", "d48gk5"),
        ("EPSG:8677", "d48gk6"),
        ("EPSG:3787", "d48gk_equator"),
    ],
)
def test_another_notation_is_converted_with_a_warning(crs, really):
    x, y = oracles.in_slovenia(really, 5)
    result = run("reproject", INPUT=make_layer([None] * 600 + points(x, y), crs), TARGET="d96tm")
    check(result, really, "d96tm", x, y)
    assert "were read as that" in result["log"].warnings[0]


@pytest.mark.parametrize(
    ("wkt", "crs", "message"),
    [
        (
            "POINT(101000 462000)",
            "EPSG:3912",
            "Feature 1 lies at east 101000, north 462000.*swapped.*SWAP_AXES",
        ),
        ("POINT(5101000 5462000)", "EPSG:3912", "swapped"),
        ("POINT(46.05 14.5)", "EPSG:4326", "Longitude and latitude look swapped"),
        ("POINT(14.5 46.05)", "EPSG:3794", "look like degrees"),
        (HERE, "EPSG:4326", "look like metres"),
        ("POINT(5462000 5101000)", "EPSG:3794", "could be “D48, old zone 5"),
        (BEYOND_DOMAIN, "EPSG:3912", "No feature could be converted. Feature 1.*domain"),
    ],
)
def test_implausible_numbers_are_errors(wkt, crs, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("reproject", INPUT=make_layer([wkt, None], crs), TARGET="d96tm")


def test_swapping_axes():
    layer = make_layer(["POINT(101000 462000)"])
    check(
        run("reproject", INPUT=layer, TARGET="d96tm", SWAP_AXES=True),
        "d48gk",
        "d96tm",
        462000,
        101000,
    )
    assert run("checkzone", INPUT=layer, SWAP_AXES=True, WARNINGS="memory:")["WARNING_COUNT"] == 0


@pytest.mark.parametrize("name", ["reproject", "checkzone"])
def test_warnings_give_swapped_coordinates_as_stored(name):
    layer = make_layer(["POINT(101000 462000)", "POINT(101100 462100)", "POINT(120000 640000)"])
    result = run(name, INPUT=layer, TARGET="d96tm", SWAP_AXES=True, WARNINGS="memory:")
    (row,) = rows_of(result["WARNINGS"])
    assert (row["source_x"], row["source_y"]) == (120000, 640000)


@pytest.mark.parametrize("index", [2, "2", 0])
def test_an_index_as_the_target_is_refused_with_advice(index):
    with pytest.raises(QgsProcessingException, match=r"must be one of: d48gk.*Use a String input"):
        run("reproject", INPUT=make_layer([HERE]), TARGET=index)


def test_one_stray_feature_is_only_flagged():
    layer = make_layer(["POINT(101000 462000)", HERE, HERE])
    result = run("reproject", INPUT=layer, TARGET="d96tm", WARNINGS="memory:")
    (message,) = column(result["WARNINGS"], "message")
    assert "outside the datum model. East and north look swapped" in message


@pytest.mark.parametrize("template", GEOMETRY_TEMPLATES[:-1])
@pytest.mark.parametrize("dimensions", ["", "Z", "M", "ZM"])
def test_geometry_types(template, dimensions):
    wkt = random_wkt(template, dimensions, random.Random(1))
    layer = make_layer([wkt, None, wkt.split("(")[0] + "EMPTY"])
    result = run("reproject", INPUT=layer, TARGET="d96tm")
    assert (result["FEATURE_COUNT"], result["WARNING_COUNT"]) == (3, 0)
    assert result["OUTPUT"].wkbType() == layer.wkbType()
    (old, *old_rest), (new, *new_rest) = (
        [f.geometry() for f in each.getFeatures()] for each in (layer, result["OUTPUT"])
    )
    assert [g.asWkb() for g in new_rest] == [g.asWkb() for g in old_rest]
    assert (new.wkbType(), len(new.asWkb())) == (old.wkbType(), len(old.asWkb()))
    before, after = (
        np.array([(v.x(), v.y(), v.z(), v.m()) for v in g.vertices()]).T for g in (old, new)
    )
    np.testing.assert_array_equal(after[2:], before[2:])
    assert oracles.gap("d96tm", after, oracles.convert("d48gk", "d96tm", *before[:2])) < 1e-6


def test_an_invalid_polygon_is_converted_as_it_is():
    layer = make_layer(
        ["POLYGON((462000 101000,462010 101010,462010 101000,462000 101010,462000 101000))"]
    )
    check(run("reproject", INPUT=layer, TARGET="d96tm"), "d48gk", "d96tm", *vertices(layer))


def test_attributes_types_and_ids_are_kept(tmp_path):
    kinds = {
        "fid": "long",
        "ime": "string(20)",
        "n": "integer",
        "r": "double",
        "d": "date",
        "t": "datetime",
        "geom": "string",
    }
    moment = QDateTime(QDate(2008, 1, 2), QTime(3, 4, 5))
    rows = [(7, "Črnuče š ž", 1, 0.1, QDate(1948, 5, 6), moment, "g"), (2**40, *[None] * 6)]
    layer = make_layer(
        [HERE] * 2, fields="&".join(f"field={n}:{k}" for n, k in kinds.items()), rows=rows
    )
    source = load(save(layer, tmp_path / "in.gpkg", layerOptions=["GEOMETRY_NAME=shape"]))
    output = load(
        run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=tmp_path / "out.gpkg")["OUTPUT"]
    )
    assert [f.id() for f in output.getFeatures()] == [7, 2**40]
    assert rows_of(output) == rows_of(source)
    assert [(f.name(), f.type(), f.length()) for f in output.fields()] == [
        (f.name(), f.type(), f.length()) for f in source.fields()
    ]


def test_a_key_with_another_name_is_kept(tmp_path):
    layer = make_layer([HERE] * 2, fields="field=OBJECTID:long", rows=[(5,), (9,)])
    source = save(layer, tmp_path / "in.gpkg", layerOptions=["FID=OBJECTID"])
    output = load(
        run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=tmp_path / "out.gpkg")["OUTPUT"]
    )
    assert ([f.id() for f in output.getFeatures()], output.fields().names()) == (
        [5, 9],
        ["OBJECTID"],
    )


def test_selected_features_only():
    layer = QgsProject.instance().addMapLayer(make_layer([HERE] * 5))
    chosen = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert (
        "no feature is selected"
        in run("reproject", INPUT=chosen, TARGET="d96tm")["log"].warnings[0]
    )
    layer.selectByIds([4, 2])
    assert sorted(column(run("reproject", INPUT=chosen, TARGET="d96tm")["OUTPUT"], "n")) == [2, 4]
    limited = QgsProcessingFeatureSourceDefinition(layer.id(), False, 3)
    assert column(run("reproject", INPUT=limited, TARGET="d96tm")["OUTPUT"], "n") == [1, 2, 3]


@pytest.mark.parametrize("name", ["", "a.gpkg", "a.shp"])
def test_a_selection_keeps_its_order(tmp_path, name):
    layer = make_layer([HERE] * 300)
    layer = QgsProject.instance().addMapLayer(load(save(layer, tmp_path / name)) if name else layer)
    layer.selectByExpression("n % 7 = 0")
    chosen = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert column(run("reproject", INPUT=chosen, TARGET="d96tm")["OUTPUT"], "n") == list(
        range(7, 301, 7)
    )


def test_many_batches_keep_order_and_report_progress():
    x, y = oracles.in_slovenia("d48gk", 7000)
    log, steps = Log(), []
    log.progressChanged.connect(steps.append)
    result = run("reproject", log, INPUT=make_layer(points(x, y)), TARGET="d96tm")
    check(result, "d48gk", "d96tm", x, y)
    assert column(result["OUTPUT"], "n") == list(range(1, 7001))
    assert len(steps) > 3
    assert steps == sorted(steps)


def test_warn_keeps_every_feature():
    result = run("reproject", INPUT=make_layer(MIXED), TARGET="d96tm", WARNINGS="memory:")
    assert [result[f"{name}_COUNT"] for name in ("FEATURE", "WARNING", "FAILED")] == [5, 3, 1]
    assert [f.hasGeometry() for f in result["OUTPUT"].getFeatures()] == [
        True,
        True,
        False,
        True,
        False,
    ]
    zone, area, failed = rows_of(result["WARNINGS"])
    assert list(zone) == [
        "source_fid",
        "reason",
        "offset_deg",
        "outside_m",
        "scale_ppm",
        "source_x",
        "source_y",
        "message",
    ]
    assert [(w["source_fid"], w["reason"]) for w in (zone, area, failed)] == [
        (2, "outside_zone"),
        (4, "outside_area"),
        (5, "failed"),
    ]
    assert (failed["source_x"], failed["source_y"], failed["outside_m"]) == (2000000, 100000, None)
    lon, lat = oracles.convert("d48gk", "wgs84", 640000, 120000)
    assert zone["offset_deg"] == pytest.approx(lon - 15, abs=1e-9)
    assert zone["outside_m"] == pytest.approx(
        oracles.geodesic("D96", lon, lat, 16.625, lat)[0], abs=0.01
    )
    assert zone["scale_ppm"] == pytest.approx(
        (oracles.exact("D96", lon, lat)[3][0] - 1) * 1e6, abs=1e-4
    )
    lon, lat = oracles.convert("d48gk", "wgs84", 500000, 230000)
    assert area["outside_m"] == pytest.approx(
        oracles.geodesic("D96", lon, lat, lon, 46.9)[0], abs=1e-3
    )
    check({"OUTPUT": result["WARNINGS"]}, "d48gk", "d96tm", [640000, 500000], [120000, 230000])


def test_skip_and_fail():
    result = run("reproject", INPUT=make_layer(MIXED), TARGET="d96tm", OUTSIDE_ZONE="skip")
    assert (column(result["OUTPUT"], "n"), result["FEATURE_COUNT"]) == ([1, 3], 2)
    assert "outside the zone: 1, outside the area: 1, failed: 1" in result["log"].text
    with pytest.raises(QgsProcessingException, match=r"Feature 2: .*outside the 3°15′ zone"):
        run("reproject", INPUT=make_layer(MIXED), TARGET="d96tm", OUTSIDE_ZONE="fail")


def test_the_warning_is_at_the_worst_vertex():
    line = "LINESTRING(462000 101000,500000 290000,630000 120000,640000 120000,635000 120000)"
    result = run("checkzone", INPUT=make_layer([line]), WARNINGS="memory:")
    assert vertices(result["WARNINGS"]).T.tolist() == [[640000, 120000]]
    assert (result["WARNING_COUNT"], result["WARNINGS"].crs().authid()) == (1, "EPSG:3912")


@pytest.mark.parametrize("bad", [float("nan"), float("inf")])
def test_a_non_finite_vertex_fails_its_feature(bad):
    layer = make_layer(["LINESTRING(462000 101000,462001 101000)"] * 2)
    layer.dataProvider().changeGeometryValues(
        {2: QgsGeometry(QgsLineString([462000, bad], [101000, 101000]))}
    )
    result = run("reproject", INPUT=layer, TARGET="wgs84")
    assert [f.hasGeometry() for f in result["OUTPUT"].getFeatures()] == [True, False]
    assert "not a pair of finite numbers" in result["log"].text


def test_helmert():
    result = run("reproject", INPUT=make_layer([HERE]), TARGET="d96tm", METHOD="helmert")
    assert oracles.gap("d96tm", vertices(result["OUTPUT"]), oracles.helmert(462000, 101000)) < 1e-3
    assert "8689" in result["MODEL"]


def test_added_vertices_follow_the_model_and_stay_shared():
    ends = ["410000.1 60000.2 0 5", "590000.3 170000.4 100 7"]
    layer = make_layer(
        [f"LINESTRING ZM({','.join(ends)})", None, f"LINESTRING ZM({','.join(ends[::-1])})"]
    )
    assert vertices(run("reproject", INPUT=layer, TARGET="d96tm")["OUTPUT"]).shape == (2, 4)
    output = run("reproject", INPUT=layer, TARGET="d96tm", DENSIFY=True)["OUTPUT"]
    there, _, back = (
        np.array([(v.x(), v.y(), v.z(), v.m()) for v in vertex_list(f.geometry())])
        for f in output.getFeatures()
    )
    assert np.array_equal(there, back[::-1])
    assert 40 < len(there) < 120
    share = np.linspace(0, 1, 5000)
    true = oracles.convert(
        "d48gk", "d96tm", 410000.1 + share * 180000.2, 60000.2 + share * 110000.2
    )
    drawn = [np.interp(share, there[:, 2] / 100, there[:, axis]) for axis in (0, 1)]
    assert oracles.gap("d96tm", drawn, true) < 1e-6
    assert there[:, 3] == pytest.approx(5 + there[:, 2] / 50)


@pytest.mark.parametrize("system", oracles.SYSTEMS)
def test_zone_extent(system):
    layer = run("zoneextent", SYSTEM=system)["OUTPUT"]
    assert column(layer, "part") == ["zone", "extension", "extension", "meridian"]
    assert {c.value() for c in layer.renderer().categories()} == set(column(layer, "part"))
    for feature, (west, east) in zip(
        layer.getFeatures(), [(13.5, 16.5), (13.375, 13.5), (16.5, 16.625), (15, 15)]
    ):
        assert feature.geometry().isGeosValid()
        ring = np.array([(v.x(), v.y()) for v in vertex_list(feature.geometry())])
        lon, lat = oracles.unproject(system, *np.vstack([ring, (ring[1:] + ring[:-1]) / 2]).T)
        off_edge = np.min(
            [
                abs(lon - west) * 78e3,
                abs(lon - east) * 78e3,
                abs(lat - 45.4) * 111e3,
                abs(lat - 46.9) * 111e3,
            ],
            axis=0,
        )
        assert off_edge.max() < 0.01
        assert (lon.min(), lon.max(), lat.min(), lat.max()) == pytest.approx(
            (west, east, 45.4, 46.9), abs=1e-7
        )
    assert run("checkzone", INPUT=layer, WARNINGS="memory:")["WARNING_COUNT"] == 0
