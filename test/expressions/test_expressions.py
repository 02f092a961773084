from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import height_grids
import numpy as np
import oracles
import pyproj
import pytest
from geometries import GEOMETRY_TEMPLATES, HERE, points, random_wkt
from gktm.engine.host import settings
from helpers import make_layer, run, vertex_list
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
)

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids


def evaluate(text, layer=None):
    context = QgsExpressionContext()
    if layer is not None:
        context.appendScope(QgsExpressionContextUtils.layerScope(layer))
        context.setFeature(next(layer.getFeatures()))
    expression = QgsExpression(text)
    assert not expression.hasParserError(), expression.parserErrorString()
    value = expression.evaluate(context)
    if expression.hasEvalError():
        raise ValueError(expression.evalErrorString())
    return value


def test_transform():
    point = evaluate("gktm_transform(make_point(462000, 101000, 7), 'd48gk', 'd96tm')").constGet()
    assert (point.x(), point.y(), point.z()) == pytest.approx(
        (*oracles.convert("d48gk", "d96tm", 462000, 101000), 7), abs=1e-6
    )
    point = evaluate(
        "gktm_transform($geometry, 'auto', 'd96tm', 'helmert')", make_layer([HERE])
    ).asPoint()
    assert tuple(point) == pytest.approx(oracles.helmert(462000, 101000), abs=1e-3)


def test_factors_bearing_and_zone():
    layer = make_layer(["POINT(461311.828970 100736.851511)"])
    for place in ("make_point(14.5, 46.05), 'd48geo'", "$geometry"):
        assert evaluate(f"gktm_scale({place})", layer) == pytest.approx(0.9999184, abs=1e-7)
        assert evaluate(f"gktm_convergence({place})", layer) == pytest.approx(-0.359977, abs=1e-6)
        assert evaluate(f"gktm_in_zone({place})", layer) is True
    assert evaluate("gktm_in_zone(geom_from_wkt('LINESTRING(15 46,16.7 46)'), 'wgs84')") is False
    assert evaluate("gktm_bearing(make_point(462000, 101000), make_point(461990, 101010))") == 315
    true_north = "gktm_bearing(make_point(14.5, 46.04999), make_point(14.5, 46.05001), 'wgs84')"
    assert evaluate(true_north) == pytest.approx(0.359977, abs=1e-6)


@pytest.mark.parametrize(
    "call",
    [
        "transform(NULL, 'd48gk', 'd96tm')",
        "transform(make_point(1, 1), NULL, 'd96tm')",
        "scale(NULL)",
        "convergence(NULL)",
        "bearing(NULL, make_point(1, 1))",
        "in_zone(NULL)",
        "scale(geom_from_wkt('POLYGON EMPTY'), 'd48gk')",
    ],
)
def test_null_in_null_out(call):
    assert evaluate(f"gktm_{call} IS NULL")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("transform(make_point(101000, 462000), 'd48gk', 'd48geo')", "swapped"),
        ("transform(make_point(9e6, 1), 'd48gk', 'd96tm')", "domain"),
        ("transform(make_point(462000, 101000), 'gk', 'd96tm')", "not a known system"),
        ("transform('text', 'd48gk', 'd96tm')", "not a geometry"),
        ("scale(make_point(462000, 101000))", "Name the system"),
        ("bearing(make_point(14, 46), make_point(15, 46))", "Name the system"),
    ],
)
def test_errors(call, message):
    with pytest.raises(ValueError, match=message):
        evaluate(f"gktm_{call}")


def test_from_many_threads():
    x, y = oracles.in_slovenia("d48gk", 200)
    texts = [f"x(gktm_transform(geom_from_wkt('{wkt}'), 'd48gk', 'd96tm'))" for wkt in points(x, y)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(evaluate, texts)) == pytest.approx(
            oracles.convert("d48gk", "d96tm", x, y)[0], abs=1e-6
        )


def test_group_and_help():
    ours = [f for f in QgsExpression.Functions() if f.group() == "gktm"]
    assert len(ours) == 6
    assert all(f"{f.name()}(" in f.helpText() for f in ours)


def table(geometry):
    return np.array([(v.x(), v.y(), v.z(), v.m()) for v in vertex_list(geometry)]).reshape(-1, 4)


@pytest.mark.parametrize("dimensions", ["", "Z", "M", "ZM"])
def test_every_kind_of_geometry(dimensions):
    random = np.random.default_rng(4)
    for template in GEOMETRY_TEMPLATES:
        layer = make_layer([random_wkt(template, dimensions, random)])
        old = next(layer.getFeatures()).geometry()
        new = evaluate("gktm_transform($geometry, 3912, 'epsg:3794', 'Triangles')", layer)
        x, y, z, m = table(old).T
        expected = np.column_stack([*oracles.convert("d48gk", "d96tm", x, y), z, m])
        assert new.wkbType() == old.wkbType()
        assert table(new) == pytest.approx(expected, abs=1e-6, nan_ok=True)


def test_a_line_that_leaves_slovenia():
    line = "geom_from_wkt('LINESTRING(14.5 46, 17.5 47.5)')"
    new = table(evaluate(f"gktm_transform({line}, 'WGS84', 'D96TM')"))[:, :2].T
    assert oracles.gap("d96tm", new, oracles.project("d96tm", [14.5, 17.5], [46, 47.5])) < 1e-6


def test_height(grids):
    layer = make_layer(["POINT Z(462000 101000 300)"], fields="field=kota:string", rows=[["12,5"]])
    shift = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 0)
    for arguments, z in (
        ("$geometry, 'svs2000', 'svs2010'", 300),
        ("$geometry, 'SVS2000', 8690, 'D48GK'", 300),
        ("buffer($geometry, 5), 'svs2000', 'svs2010', height:=kota", 12.5),
        ("$geometry, 'svs2000', 'svs2010', 'auto', 0", 0),
    ):
        assert evaluate(f"gktm_height({arguments})", layer) == pytest.approx(z + shift, abs=1e-5)
    for arguments in (
        "make_point(462000, 101000), 'svs2000', 'svs2010'",
        "$geometry, 1, 2, 3, NULL",
    ):
        assert evaluate(f"gktm_height({arguments}) IS NULL", layer)
    for arguments, words in (
        ("$geometry, 'auto', 'svs2010'", "No CRS says"),
        ("$geometry, 'svs2000', 'koper'", "not a known height system"),
        ("$geometry, 'svs2000', 'svs2010', height:='high'", "not a number"),
        ("buffer($geometry, 5), 'svs2000', 'svs2010'", "more than one vertex"),
        ("make_point(15.98, 45.81, 120), 'svs2000', 'svs2010', 'wgs84'", "outside Slovenia"),
        ("make_point(12.5, 46, 120), 'svs2000', 'svs2010', 'wgs84'", "outside the height grids"),
    ):
        with pytest.raises(ValueError, match=words):
            evaluate(f"gktm_height({arguments})", layer)
    gnss = make_layer(["POINT Z(14.5 46 300)"], "EPSG:4883")
    assert evaluate("gktm_height($geometry, 'auto', 'svs2010')", gnss) == pytest.approx(
        grids.expected("ellipsoidal", "svs2010", "d96geo", 14.5, 46, 300), abs=1e-5
    )
    grids.files[1].unlink()
    with pytest.raises(ValueError, match="gktm:downloadmodels"):
        evaluate("gktm_height($geometry, 'svs2000', 'svs2010')", layer)


@pytest.mark.parametrize(
    ("crs", "key"),
    [
        ("EPSG:3787", "d48gk"),
        ("ESRI:102060", "d48gk"),
        ("EPSG:4258", "d96geo"),
        ("EPSG:3906", "d48geo"),
        ("EPSG:31275", "d48gk5"),
        ("PROJ:+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=bessel "
         "+towgs84=1,2,3", "d48gk"),
        ("EPSG:4314", None),
        ("EPSG:3857", None),
    ],
)  # fmt: skip
def test_the_layers_crs_is_recognised(crs, key):
    x, y = oracles.project(key or "wgs84", 14.5, 46)
    layer, text = make_layer(points([x], [y]), crs), "gktm_transform($geometry, 'AUTO', 'd96tm')"
    if key:
        expected = oracles.convert(key, "d96tm", x, y)
        assert tuple(evaluate(text, layer).asPoint()) == pytest.approx(expected, abs=1e-5)
    else:
        with pytest.raises(ValueError, match="none of Slovenia's"):
            evaluate(text, layer)


def test_a_change_of_model_counts_at_once(tmp_path):
    from processing.core.ProcessingConfig import ProcessingConfig

    expression = QgsExpression("x(gktm_transform(make_point(400000, 100000), 'd48gk', 'd96tm'))")
    built_in = pytest.approx(oracles.convert("d48gk", "d96tm", 400000, 100000)[0], abs=1e-6)
    assert expression.evaluate() == built_in
    path = tmp_path / "own.txt"
    path.write_text("A 300000 0 299600 486\nB 700000 0 699600 486\nC 500000 300000 499600 300486\n")
    stored = run("installmodel", TIE_POINTS=path)["MODEL_FILE"]
    assert expression.evaluate() == 399600
    Path(stored).unlink()
    expression.evaluate()
    assert "missing or damaged" in expression.evalErrorString()
    ProcessingConfig.setSettingValue(settings.NAME, "")
    assert expression.evaluate() == built_in


@pytest.mark.parametrize(
    "crs",
    [
        "+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=bessel +units=m",
        "EPSG:3912+5779",
    ],
)
def test_auto_reads_a_crs_without_a_code(crs):
    layer = make_layer([HERE])
    layer.setCrs(QgsCoordinateReferenceSystem.fromWkt(pyproj.CRS(crs).to_wkt()))
    point = evaluate("gktm_transform($geometry, 'auto', 'd96tm')", layer).asPoint()
    assert tuple(point) == pytest.approx(oracles.convert("d48gk", "d96tm", 462e3, 101e3), abs=1e-6)
