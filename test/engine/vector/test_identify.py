import numpy as np
import oracles
import pyproj
import pytest
from geometries import points
from helpers import Log, make_layer, run, save, vertices
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildDependency,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelParameter,
    QgsProcessingParameterVectorLayer,
    QgsProject,
)

RANDOM = np.random.default_rng(5)
EAST, NORTH = RANDOM.uniform(0, 4000, (2, 120)) + np.array([[460e3], [100e3]])
SURVEYED = np.array([EAST, NORTH])[:, :90] + RANDOM.normal(0, 0.5, (2, 90))
OLD = oracles.convert("d96tm", "d48gk", *SURVEYED)
pytestmark = pytest.mark.usefixtures("plugin")


def marks():
    return make_layer(points(EAST, NORTH), "EPSG:3794")


@pytest.mark.parametrize("crs", ["EPSG:3912", "EPSG:3794", "EPSG:4326", ""])
@pytest.mark.parametrize(("system", "numbers"), [("d48gk", OLD), ("d96tm", SURVEYED)])
def test_the_numbers_decide_and_not_the_crs(crs, system, numbers):
    result = run("identifygrid", INPUT=make_layer(points(*numbers), crs), REFERENCE=marks())
    assert result["SYSTEM"] == system
    wrong = oracles.convert("d48gk", "d96tm", *SURVEYED) if system == "d96tm" else OLD
    gaps = [np.hypot(x[:, None] - EAST, y[:, None] - NORTH).min(1) for x, y in (SURVEYED, wrong)]
    expected = [np.median(gap) for gap in gaps][:: 1 if system == "d48gk" else -1]
    assert [result["D48_DISTANCE"], result["D96_DISTANCE"]] == pytest.approx(expected, abs=1e-4)
    is_wrong = crs not in ("", f"EPSG:{oracles.SYSTEMS[system][1]}")
    assert any("layer's CRS is" in text for text in result["log"].warnings) == is_wrong


@pytest.mark.parametrize("crs", [3912, 3906, 4326, 8677, 3857, 25833, 3035])
def test_the_reference_may_be_in_any_crs(crs, tmp_path):
    key = next((key for key, (_, code, _) in oracles.SYSTEMS.items() if code == crs), None)
    if key:
        x, y = oracles.convert("d96tm", key, EAST, NORTH)
    else:
        x, y = pyproj.Transformer.from_crs(3794, crs, always_xy=True).transform(EAST, NORTH)
    reference = save(make_layer(points(x, y), f"EPSG:{crs}"), tmp_path / "reference.gpkg")
    result = run("identifygrid", INPUT=make_layer(points(*OLD), "EPSG:3794"), REFERENCE=reference)
    assert result["SYSTEM"] == "d48gk"
    assert result["D48_DISTANCE"] < 0.8


@pytest.mark.parametrize(
    "shape",
    [
        "LineString ({w} {s},{e} {n})",
        "MultiPolygonZ ((({w} {s} 1,{e} {s} 1,{e} {n} 1,{w} {n} 1,{w} {s} 1)))",
        "CurvePolygon (CircularString ({w} {s},{e} {n},{w} {s}))",
        "MultiPoint (({w} {s}),({e} {n}))",
    ],
)
def test_any_geometry_type_on_either_side(shape):
    def layer(xs, ys, crs):
        wkts = [shape.format(w=x - 6, s=y - 4, e=x + 6, n=y + 4) for x, y in zip(xs, ys)]
        return make_layer([*wkts, None], crs)

    old, shapes = make_layer(points(*OLD)), layer(EAST, NORTH, "EPSG:3794")
    assert run("identifygrid", INPUT=old, REFERENCE=shapes)["SYSTEM"] == "d48gk"
    assert run("identifygrid", INPUT=layer(*OLD, ""), REFERENCE=marks())["SYSTEM"] == "d48gk"


def test_a_small_reference_within_a_large_layer():
    x, y = oracles.in_slovenia("d48gk", 5000)
    layer = make_layer(points([*x, *OLD[0][:25]], [*y, *OLD[1][:25]]))
    reference = make_layer(points(EAST[:25], NORTH[:25]), "EPSG:3794")
    assert run("identifygrid", INPUT=layer, REFERENCE=reference)["SYSTEM"] == "d48gk"


def test_only_the_selection_is_read():
    layer = make_layer(points(*np.hstack([OLD, SURVEYED])))
    QgsProject.instance().addMapLayer(layer)
    assert run("identifygrid", INPUT=layer, REFERENCE=marks())["SYSTEM"] == "undecided"
    layer.selectByIds(list(range(91, 181)))
    selection = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    assert run("identifygrid", INPUT=selection, REFERENCE=marks())["SYSTEM"] == "d96tm"


@pytest.mark.parametrize(
    ("wkts", "reason"),
    [
        (points(EAST + 50e3, NORTH), "nowhere near"),
        (points(EAST[:2], NORTH[:2]), "Too few"),
        (points(NORTH, EAST), "look swapped"),
        (points(EAST + 5e6, NORTH + 5e6), "7 digits"),
        (["POINT(14.5 46)"], "like degrees"),
        ([None], "no coordinates"),
    ],
)
def test_undecided_says_why(wkts, reason):
    result = run("identifygrid", INPUT=make_layer(wkts, kind="Point"), REFERENCE=marks())
    assert result["SYSTEM"] == "undecided"
    assert reason in result["REASON"]
    assert result["REASON"] in result["log"].warnings
    if reason == "nowhere near":
        assert 45e3 < result["D48_DISTANCE"] < result["D96_DISTANCE"] < 50e3


@pytest.mark.parametrize(
    ("marked", "reason"), [(120, "Neither reading"), (4, "do not match closely enough")]
)
def test_many_things_that_only_stand_near_the_reference_are_not_called_too_few(marked, reason):
    places = np.array([EAST, NORTH])[:, :marked]
    lamps = np.tile(places, 3000 // marked) + np.random.default_rng(1).normal(0, 90, (2, 3000))
    reference = make_layer(points(*places), "EPSG:3794")
    result = run("identifygrid", INPUT=make_layer(points(*lamps)), REFERENCE=reference)
    assert result["SYSTEM"] == "undecided"
    assert reason in result["REASON"]
    assert "only if both layers show the same objects" in result["REASON"]


def test_a_reference_without_a_crs_or_a_file_is_refused():
    with pytest.raises(QgsProcessingException, match="has no CRS"):
        run("identifygrid", INPUT=marks(), REFERENCE=make_layer(points(EAST, NORTH), ""))
    with pytest.raises(QgsProcessingException, match=r"gone\.shp"):
        run("identifygrid", INPUT=marks(), REFERENCE="gone.shp")


def test_cancel():
    log = Log()
    log.progressChanged.connect(log.cancel)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("identifygrid", log, INPUT=make_layer(points(*OLD)), REFERENCE=marks())


@pytest.mark.parametrize(("numbers", "converted"), [(OLD, True), (SURVEYED, False)])
def test_it_is_a_condition_in_a_model(numbers, converted, tmp_path):
    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm("Convert if old", "test")
    for name in ("layer", "trusted"):
        model.addModelParameter(
            QgsProcessingParameterVectorLayer(name), QgsProcessingModelParameter(name)
        )

    def step(name, algorithm, configuration=None, after=None, **parameters):
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(name)
        child.setDescription(name)
        child.setConfiguration(configuration or {})
        child.setDependencies([QgsProcessingModelChildDependency(*after)] if after else [])
        for key, value in parameters.items():
            given = value if isinstance(value, source) else source.fromStaticValue(value)
            child.addParameterSources(key, [given])
        model.addChildAlgorithm(child)

    layer, output = source.fromModelParameter("layer"), tmp_path / "new.gpkg"
    step("grid", "gktm:identifygrid", INPUT=layer, REFERENCE=source.fromModelParameter("trusted"))
    conditions = {"conditions": [{"name": "old", "expression": "@grid_SYSTEM = 'd48gk'"}]}
    step("branch", "native:condition", conditions, after=("grid",))
    step(
        "convert",
        "gktm:reproject",
        after=("branch", "old"),
        INPUT=layer,
        SOURCE=source.fromChildOutput("grid", "SYSTEM"),
        TARGET="d96tm",
        OUTPUT=str(output),
    )
    import processing

    wrong = make_layer(points(*numbers), "EPSG:3794")
    processing.run(model, {"layer": wrong, "trusted": marks()})
    assert output.exists() == converted
    if converted:
        assert oracles.gap("d96tm", vertices(output), SURVEYED) < 1e-4
