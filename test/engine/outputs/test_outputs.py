"""Output formats, styles and metadata."""

import oracles
import pytest
from geometries import BEYOND_DOMAIN, BEYOND_ZONE, HERE, NORTH_OF_AREA
from helpers import Log, load, make_layer, run, vertices
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)

pytestmark = pytest.mark.usefixtures("plugin")


@pytest.mark.parametrize("name", ["", "warnings.gpkg"])
def test_warnings_load_with_their_style(tmp_path, name):
    destination = str(tmp_path / name) if name else "memory:"
    definition = QgsProcessingOutputLayerDefinition(destination, QgsProject.instance())
    context, log = QgsProcessingContext(), Log()
    algorithm = QgsApplication.processingRegistry().algorithmById("gktm:checkzone")
    result, _ = algorithm.run(
        {"INPUT": make_layer([BEYOND_ZONE, NORTH_OF_AREA, BEYOND_DOMAIN]), "WARNINGS": definition},
        context,
        log,
    )
    assert list(context.layersToLoadOnCompletion()) == [result["WARNINGS"]]
    layer = QgsProcessingUtils.mapLayerFromString(result["WARNINGS"], context)
    details = context.layerToLoadOnCompletionDetails(result["WARNINGS"])
    details.postProcessor().postProcessLayer(layer, context, log)
    assert [c.value() for c in layer.renderer().categories()] == [
        "outside_zone",
        "outside_area",
        "failed",
    ]
    assert layer.featureCount() == 3


@pytest.mark.parametrize("name", ["", "out.gpkg", "out.shp"])
def test_the_model_is_in_the_metadata(tmp_path, name):
    result = run(
        "reproject",
        INPUT=make_layer([HERE]),
        TARGET="d96tm",
        OUTPUT=tmp_path / name if name else "memory:",
    )
    layer = load(result["OUTPUT"])
    if name.endswith(".shp"):
        layer.loadDefaultMetadata()  # as the desktop does
    assert "GURS triangle model 3.0" in layer.metadata().abstract()
    assert "gktm:installmodel" in result["log"].text


@pytest.mark.parametrize("name", ["a.shp", "a.geojson", "a.fgb", "a.sqlite", "a.gml", "a.csv", "a"])
def test_output_formats(tmp_path, name):
    result = run(
        "reproject", INPUT=make_layer([HERE, BEYOND_ZONE]), TARGET="d96tm", OUTPUT=tmp_path / name
    )
    expected = oracles.convert("d48gk", "d96tm", [462000, 640000], [101000, 120000])
    assert oracles.gap("d96tm", vertices(result["OUTPUT"]), expected) < 1e-3
    assert load(result["OUTPUT"]).crs().authid() == ("" if name == "a.csv" else "EPSG:3794")
    assert ("does not record the CRS" in result["log"].text) == (name == "a.csv")
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize(
    ("name", "warning"), [("a.tab", "rounds"), ("a.xlsx", "no geometry"), ("a.shp", "curves")]
)
def test_formats_that_lose_something_say_so(tmp_path, name, warning):
    layer = make_layer(["CIRCULARSTRING(462000 101000,462050 101050,462100 101000)"])
    assert (
        warning in run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=tmp_path / name)["log"].text
    )


@pytest.mark.parametrize("name", ["a.kml", "a.geojsonl"])
def test_formats_for_gps(tmp_path, name):
    result = run("reproject", INPUT=make_layer([HERE]), TARGET="wgs84", OUTPUT=tmp_path / name)
    assert (
        oracles.gap(
            "wgs84", vertices(result["OUTPUT"]), oracles.convert("d48gk", "wgs84", 462000, 101000)
        )
        < 1e-3
    )


def test_formats_that_would_shift_the_datum_are_refused(tmp_path):
    with pytest.raises(QgsProcessingException, match="only WGS 84"):
        run("reproject", INPUT=make_layer([HERE]), TARGET="d48geo", OUTPUT=tmp_path / "a.kml")
