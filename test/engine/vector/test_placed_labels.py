"""Hand-placed labels move with their features; other coordinates in fields are named."""

import sqlite3
from contextlib import closing

import oracles
import pytest
from geometries import HERE
from helpers import column, load, make_layer, rows_of, run, save
from qgis.core import (
    QgsAuxiliaryLayer,
    QgsCallout,
    QgsDiagramLayerSettings,
    QgsGeometry,
    QgsMapLayerStyle,
    QgsPalLayerSettings,
    QgsProject,
    QgsProperty,
    QgsRuleBasedLabeling,
    QgsSimpleLineCallout,
    QgsSingleCategoryDiagramRenderer,
    QgsVectorLayerSimpleLabeling,
)

pytestmark = pytest.mark.usefixtures("plugin")
LABEL = QgsPalLayerSettings.Property
OLD = (462012, 101034)


def moved(target="d96tm"):
    return pytest.approx([float(v) for v in oracles.convert("d48gk", target, *OLD)], abs=1e-8)


def layer_with(kind="double", rows=(OLD, (None, None))):
    return make_layer([HERE] * len(rows), fields=f"field=lx:{kind}&field=ly:{kind}", rows=rows)


def place(owner, keys, texts=("lx", "ly"), make=QgsProperty.fromField):
    for key, text in zip(keys, texts):
        owner.dataDefinedProperties().setProperty(key, make(text))
    return owner


def settings(*arguments):
    return place(QgsPalLayerSettings(), (LABEL.PositionX, LABEL.PositionY), *arguments)


def simple(layer, *arguments):
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings(*arguments)))
    return layer


def by_rules(layer):
    root, group = QgsRuleBasedLabeling.Rule(None), QgsRuleBasedLabeling.Rule(settings())
    group.appendChild(QgsRuleBasedLabeling.Rule(settings()))  # the same fields move only once
    root.appendChild(group)
    layer.setLabeling(QgsRuleBasedLabeling(root))


def by_callout(layer):
    labels, keys = QgsPalLayerSettings(), QgsCallout.Property
    labels.setCallout(place(QgsSimpleLineCallout(), (keys.DestinationX, keys.DestinationY)))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))


def by_diagram(layer):
    keys = QgsDiagramLayerSettings.Property
    layer.setDiagramRenderer(QgsSingleCategoryDiagramRenderer())
    layer.setDiagramLayerSettings(
        place(QgsDiagramLayerSettings(), (keys.PositionX, keys.PositionY))
    )


def by_expression(layer):
    simple(layer, ('coalesce("lx", $x)', "ly + 2"), QgsProperty.fromExpression)


def by_another_style(layer):
    layer.styleManager().addStyleFromLayer("bare")
    simple(layer).styleManager().setCurrentStyle("bare")
    assert not layer.labeling()


@pytest.mark.parametrize(
    "style", [simple, by_rules, by_callout, by_diagram, by_expression, by_another_style]
)
def test_positions_in_ordinary_fields(style):
    style(layer := layer_with())
    result = run("reproject", INPUT=layer, TARGET="d96tm")
    placed, unplaced = (list(row.values()) for row in rows_of(result["OUTPUT"]))
    assert (placed, unplaced, result["log"].warnings) == (moved(), [None, None], [])
    assert "labels are moved, in the fields “lx”, “ly”" in result["log"].text


@pytest.mark.parametrize("kind", ["integer", "double(10,2)", "string(6)"])
def test_the_fields_widen_to_hold_degrees(tmp_path, kind):
    layer = simple(layer_with(kind))
    output = run("reproject", INPUT=layer, TARGET="wgs84", OUTPUT=tmp_path / "a.shp")["OUTPUT"]
    assert [float(value) for value in rows_of(output)[0].values()] == moved("wgs84")


def test_positions_in_auxiliary_storage(tmp_path):
    project = QgsProject.instance()
    layer = project.addMapLayer(load(save(make_layer([HERE] * 2), tmp_path / "in.gpkg")))
    layer.setLabeling(QgsVectorLayerSimpleLabeling(QgsPalLayerSettings()))
    storage = project.auxiliaryStorage().createAuxiliaryLayer(layer.fields().field("fid"), layer)
    layer.setAuxiliaryLayer(storage)
    indices = [
        QgsAuxiliaryLayer.createProperty(k, layer) for k in (LABEL.PositionX, LABEL.PositionY)
    ]
    layer.startEditing()
    for index, value in zip(indices, OLD):
        assert layer.changeAttributeValue(2, index, float(value))
    assert layer.commitChanges()
    output = run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=tmp_path / "out.gpkg")["OUTPUT"]
    names = [f"auxiliary_storage_labeling_position{axis}" for axis in "xy"]
    assert [column(output, name)[1] for name in names] == moved()
    assert [column(layer, name)[1] for name in names] == list(OLD)
    # The names alone are enough, as in a layer that was exported earlier.
    back = run("reproject", INPUT=output, TARGET="d48gk")["OUTPUT"]
    assert [column(back, name)[1] for name in names] == pytest.approx(OLD, abs=1e-6)


@pytest.mark.skipif(not hasattr(LABEL, "PositionPoint"), reason="needs QGIS 3.24")
@pytest.mark.parametrize("expression", ["make_point(lx, ly)", 'geom_from_wkt("p")', None])
def test_positions_as_points(expression):
    wkt = "POINT({} {})".format(*OLD)
    fields = f"field=p:{'string' if expression else 'geometry'}&field=ly:double&field=lx:double"
    row = wkt if expression else QgsGeometry.fromWkt(wkt), *OLD[::-1]
    layer = make_layer([HERE], fields=fields, rows=[row])
    make = QgsProperty.fromExpression if expression else QgsProperty.fromField
    labels = place(QgsPalLayerSettings(), [LABEL.PositionPoint], [expression or "p"], make)
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    (row,) = rows_of(run("reproject", INPUT=layer, TARGET="d96tm")["OUTPUT"])
    point = (QgsGeometry.fromWkt(row["p"]) if expression else row["p"]).asPoint()
    by_fields = expression == "make_point(lx, ly)"
    assert ([row["lx"], row["ly"]] if by_fields else [point.x(), point.y()]) == moved()


@pytest.mark.parametrize("name", ["in.shp", "in.gpkg"])
def test_the_style_saved_with_a_file_counts(tmp_path, name):
    layer = simple(load(save(layer_with("double(12,3)"), tmp_path / name)))
    if name.endswith(".shp"):
        assert layer.saveNamedStyle(str(tmp_path / "in.qml"))[1]
    else:
        layer.saveStyleToDatabase("labels", "", True, "")
    del layer
    result = run("reproject", INPUT=tmp_path / name, TARGET="d96tm", OUTPUT=tmp_path / f"o{name}")
    assert [column(result["OUTPUT"], field)[0] for field in ("lx", "ly")] == moved()
    assert result["log"].warnings == []


def test_offsets_stay_and_what_cannot_move_is_named():
    layer = simple(layer_with(rows=[(5, 7)]), ("$x + lx", "$y + ly"), QgsProperty.fromExpression)
    result = run("reproject", INPUT=layer, TARGET="d96tm")
    assert (rows_of(result["OUTPUT"]), result["log"].warnings) == ([{"lx": 5, "ly": 7}], [])

    result = run("reproject", INPUT=simple(layer_with(rows=[(9e6, 7)])), TARGET="d96tm")
    assert "keep their old position: 1." in result["log"].warnings[0]

    layer = simple(layer, ("462012", "if(lx > 1, 101034, 0)"), QgsProperty.fromExpression)
    assert "fixed coordinates" in run("reproject", INPUT=layer, TARGET="d96tm")["log"].warnings[0]


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("double", [OLD]),
        ("integer", [(5101000, 5462000)]),
        ("string", [("462000,0", "101000,0")]),
        ("double", [(None, None)] * 900 + [OLD]),
    ],
)
def test_other_fields_with_old_coordinates_are_named(kind, rows):
    result = run("reproject", INPUT=layer_with(kind, rows), TARGET="d96tm")
    (warning,) = result["log"].warnings
    assert "“lx”, “ly” repeat the features' old coordinates" in warning
    assert tuple(rows_of(result["OUTPUT"])[-1].values()) == rows[-1]


def test_a_field_with_the_old_geometry_as_text_is_named():
    layer = make_layer([HERE], fields="field=wkt:string", rows=[(HERE,)])
    assert "“wkt” repeat" in run("reproject", INPUT=layer, TARGET="d96tm")["log"].warnings[0]


@pytest.mark.parametrize("name", ["in.shp", "in.gpkg"])
@pytest.mark.parametrize("clue", ["style", "late values", "none"])
def test_a_whole_file_names_the_labels_that_it_leaves_behind(tmp_path, name, clue):
    rows = [(None, 0)] * 17_000 + [OLD] if clue == "late values" else [(463000, 102000), (0, 0)]
    layer = simple(load(save(layer_with("double(12,3)", rows), tmp_path / name)))
    if clue == "style" and name.endswith(".shp"):
        assert layer.saveNamedStyle(str(tmp_path / "in.qml"))[1]
    elif clue == "style":
        layer.saveStyleToDatabase("labels", "", True, "")
    del layer
    result = run("convertfile", INPUT=tmp_path / name, TARGET="d96tm", OUTPUT=tmp_path / f"o{name}")
    assert ["“lx”, “ly”" in each for each in result["log"].warnings] == [True] * (clue != "none")


def test_a_spatialite_file_moves_the_labels_of_its_stored_style(tmp_path):
    source = save(layer_with(), tmp_path / "in.sqlite", datasourceOptions=["SPATIALITE=YES"])
    layer = load(source)
    simple(layer)
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    del layer
    with closing(sqlite3.connect(source)) as db, db:
        db.execute("CREATE TABLE layer_styles (f_table_name TEXT, styleQML TEXT)")
        db.execute("INSERT INTO layer_styles VALUES ('in', ?)", (style.xmlData(),))
    result = run("convertfile", INPUT=source, TARGET="d96tm", OUTPUT=tmp_path / "out.sqlite")
    with closing(sqlite3.connect(result["OUTPUT"])) as db:
        placed, unplaced = db.execute('SELECT lx, ly FROM "in"')
    assert (list(placed), unplaced, result["log"].warnings) == (moved(), (None, None), [])
