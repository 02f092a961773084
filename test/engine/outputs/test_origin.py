"""The name and configuration of a result that Processing loads, as in the toolbox and batch."""

import oracles
import pytest
from geometries import BEYOND_ZONE, HERE
from gktm.engine.host import compat
from gktm.engine.outputs.replacement import table_destination
from helpers import Log, column, make_layer, save
from osgeo import gdal
from qgis.core import (
    QgsAction,
    QgsAuxiliaryLayer,
    QgsAuxiliaryStorage,
    QgsCategorizedSymbolRenderer,
    QgsDefaultValue,
    QgsEditorWidgetSetup,
    QgsExpressionContextUtils,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
    QgsVectorLayerSimpleLabeling,
)

PROJECT = QgsProject.instance


@pytest.fixture(autouse=True)
def no_main_window(plugin, monkeypatch):
    """pytest-qgis's interface has no layer panel for Processing to select the result in."""
    monkeypatch.setattr("processing.gui.Postprocessing.iface", None, raising=False)


def loaded(name, output="memory:", log=None, **parameters):
    """The layers that the run adds, by name."""
    import processing
    from processing.gui.Postprocessing import handleAlgorithmResults

    before, context = set(PROJECT().mapLayers()), QgsProcessingContext()
    context.setProject(PROJECT())
    parameters["OUTPUT"] = QgsProcessingOutputLayerDefinition(str(output), PROJECT())
    processing.run(
        f"gktm:{name}",
        {"TARGET": "d96tm", **parameters},
        onFinish=handleAlgorithmResults,
        feedback=log or Log(),
        context=context,
    )
    return {each.name(): each for id_, each in PROJECT().mapLayers().items() if id_ not in before}


@pytest.fixture
def layer(plugin):
    layer = make_layer([HERE], fields="field=n:integer&field=outline_color:string", rows=[(1, "a")])
    layer.setName("wells")
    layer.styleManager().addStyleFromLayer("plain")
    symbol = QgsMarkerSymbol.createSimple({"color": "#123456", "outline_color": "#654321"})
    classes = [QgsRendererCategory("a", symbol, "A")]
    layer.setRenderer(QgsCategorizedSymbolRenderer("outline_color", classes))
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.isExpression = "'outline_color' || upper(outline_color)", True
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setFieldAlias(1, "Kind")
    layer.setEditorWidgetSetup(1, QgsEditorWidgetSetup("ValueMap", {"map": [{"Well": "a"}]}))
    layer.setDefaultValueDefinition(1, QgsDefaultValue("'a'"))
    layer.actions().addAction(QgsAction(QgsAction.OpenUrl, "Open", "[% n %].pdf"))
    layer.setMapTipTemplate('[% "outline_color" %]')
    layer.geometryOptions().setGeometryPrecision(0.01)
    QgsExpressionContextUtils.setLayerVariable(layer, "owner", "Ana")
    return PROJECT().addMapLayer(layer)


@pytest.mark.parametrize(
    ("output", "field"),
    [("", "outline_color"), ("out.gpkg", "outline_color"), ("out.shp", "outline_co")],
)
def test_the_whole_configuration(layer, tmp_path, output, field):
    results = loaded("reproject", tmp_path / output if output else "memory:", INPUT=layer)
    result = results["wells – D96/TM"]
    index = result.fields().indexOf(field)
    (category,) = result.renderer().categories()
    symbol = category.symbol()
    assert (result.renderer().classAttribute(), symbol.color().name()) == (field, "#123456")
    assert symbol.symbolLayer(0).strokeColor().name() == "#654321"
    label = result.labeling().settings().fieldName
    assert label.replace('"', "") == f"'outline_color' || upper({field})"
    assert result.attributeAlias(index) == "Kind"
    assert result.editorWidgetSetup(index).config() == {"map": [{"Well": "a"}]}
    assert result.defaultValueDefinition(index).expression() == "'a'"
    assert [action.name() for action in result.actions().actions()] == ["Open"]
    assert result.mapTipTemplate() == f'[% "{field}" %]'
    assert QgsExpressionContextUtils.layerScope(result).variable("owner") == "Ana"
    assert result.geometryOptions().geometryPrecision() == 0.01
    assert (result.crs().authid(), "3.0" in result.metadata().abstract()) == ("EPSG:3794", True)
    assert result.styleManager().setCurrentStyle("plain")
    assert result.renderer().type() == "singleSymbol"
    assert (result.crs().authid(), "3.0" in result.metadata().abstract()) == ("EPSG:3794", True)


def test_a_precision_in_metres_is_not_applied_to_degrees(layer):
    result = loaded("reproject", INPUT=layer, TARGET="wgs84")["wells – WGS 84 (GPS)"]
    assert result.geometryOptions().geometryPrecision() == 0


def test_joined_and_virtual_fields_are_there_once_and_called_frozen(layer):
    owners = make_layer(
        [None], kind="None", fields="field=n:integer&field=by:string", rows=[(1, "A")]
    )
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(PROJECT().addMapLayer(owners))
    join.setJoinFieldName("n")
    join.setTargetFieldName("n")
    layer.addJoin(join)
    layer.addExpressionField("n * 2", compat.field("twice", int))
    log = Log()
    (result,) = loaded("reproject", log=log, INPUT=layer).values()
    assert result.fields().names() == ["n", "outline_color", "layer_by", "twice"]
    assert (column(result, "layer_by"), column(result, "twice")) == (["A"], [2])
    assert any("frozen" in line and "“layer_by”, “twice”" in line for line in log.warnings)


def test_a_file_gives_its_name_and_its_style(layer, tmp_path):
    path = save(layer, tmp_path / "roads.gpkg")
    layer.addExpressionField("n * 2", compat.field("twice", int))
    layer.saveNamedStyle(str(tmp_path / "roads.qml"))
    result = loaded("reproject", tmp_path / "out.gpkg", INPUT=str(path))["roads – D96/TM"]
    assert (result.renderer().type(), column(result, "twice")) == ("categorizedSymbol", [2])


def test_other_results_get_the_name_but_keep_their_own_look(layer, tmp_path):
    far = PROJECT().addMapLayer(make_layer([BEYOND_ZONE]))
    warnings = QgsProcessingOutputLayerDefinition("memory:", PROJECT())
    results = loaded("reproject", INPUT=far, WARNINGS=warnings)
    assert results["layer – Zone warnings"].renderer().classAttribute() == "reason"
    (tmp_path / "survey.txt").write_text("1 462000.1 101000.2\n")
    results = loaded("pointsfromfile", INPUT=str(tmp_path / "survey.txt"), SOURCE="d48gk")
    assert list(results) == ["survey – D96/TM"]


def test_a_raster(plugin, tmp_path):
    dataset = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "plan.tif"), 8, 8)
    dataset.SetGeoTransform((462000, 1, 0, 101000, 0, -1))
    del dataset
    raster = PROJECT().addMapLayer(QgsRasterLayer(str(tmp_path / "plan.tif"), "plan"))
    raster.renderer().setOpacity(0.4)
    results = loaded("reprojectraster", tmp_path / "out.tif", INPUT=raster, SOURCE="d48gk")
    result = results["plan – D96/TM"]
    assert (result.renderer().opacity(), result.crs().authid()) == (0.4, "EPSG:3794")


def test_the_empty_corners_of_a_turned_picture_stay_transparent(plugin, tmp_path):
    dataset = gdal.GetDriverByName("GTiff").Create(str(tmp_path / "photo.tif"), 40, 40, 3)
    dataset.SetGeoTransform((462000, 1, 0.5, 101000, 0.5, -1))
    dataset.WriteRaster(0, 0, 40, 40, bytes(range(200)) * 24)
    del dataset
    results = loaded(
        "reprojectraster", tmp_path / "out.tif", INPUT=str(tmp_path / "photo.tif"), SOURCE="d48gk"
    )
    result = results["photo – D96/TM"]
    picture = result.renderer().block(1, result.extent(), 20, 20).image()
    assert [picture.pixelColor(at, at).alpha() for at in (0, 10)] == [0, 255]


def test_a_loaded_result_is_read_anew(layer, tmp_path):
    (result,) = loaded("reproject", tmp_path / "out.gpkg", INPUT=layer).values()
    other = PROJECT().addMapLayer(make_layer([HERE, HERE]))
    assert loaded("reproject", tmp_path / "out.gpkg", INPUT=other, TARGET="wgs84") == {}
    assert (result.name(), result.crs().authid()) == ("layer – WGS 84 (GPS)", "EPSG:4326")
    assert (column(result, "n"), result.renderer().type()) == ([1, 2], "singleSymbol")


@pytest.mark.parametrize("output", ["", "out.gpkg", "out.shp"])
def test_a_label_placed_by_hand_stays_beside_its_feature(layer, tmp_path, output):
    storage = QgsAuxiliaryStorage()
    layer.setAuxiliaryLayer(storage.createAuxiliaryLayer(layer.fields().at(0), layer))
    keys = (QgsPalLayerSettings.PositionX, QgsPalLayerSettings.PositionY)
    layer.startEditing()
    for key, value in zip(keys, (462010.0, 101020.0)):
        index = QgsAuxiliaryLayer.createProperty(key, layer)
        assert layer.changeAttributeValue(1, index, value)
    assert layer.commitChanges()
    (result,) = loaded(
        "reproject", tmp_path / output if output else "memory:", INPUT=layer
    ).values()
    context, settings = result.createExpressionContext(), result.labeling().settings()
    context.setFeature(next(result.getFeatures()))
    place = [settings.dataDefinedProperties().value(key, context) for key in keys]
    assert place == pytest.approx(oracles.convert("d48gk", "d96tm", 462010, 101020), abs=1e-3)


def test_a_new_table_in_a_loaded_file_can_be_opened(plugin, tmp_path):
    path = str(save(make_layer([HERE]), tmp_path / "wells.gpkg"))
    wells = PROJECT().addMapLayer(QgsVectorLayer(path, "wells"))
    results = loaded("reproject", table_destination(path, "new"), INPUT=wells)
    assert column(results["wells – D96/TM"], "n") == [1]
