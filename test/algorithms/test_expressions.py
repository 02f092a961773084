from concurrent.futures import ThreadPoolExecutor

import oracles
import pytest
from helpers import HERE, make_layer, points
from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils

pytestmark = pytest.mark.usefixtures("plugin")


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
    assert len(ours) == 5
    assert all(f"{f.name()}(" in f.helpText() for f in ours)
