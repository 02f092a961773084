"""What was written against a release, or stored by it, keeps working.

The files in released/1.0.0 were made by commit e71bd88 on QGIS 3.22. In the project, the
profile's path was then replaced by one on Windows.
"""

import copy
import json
import shutil
from pathlib import Path

import checkout
import interface
import oracles
import pytest
from gktm.algorithms.engine import models
from gktm.algorithms.engine.jobs import project_model
from helpers import HERE, load, make_layer, run, vertices
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsSettings,
)

pytestmark = pytest.mark.usefixtures("plugin")
STORED = Path(__file__).parent / "released" / "1.0.0"
RELEASED = json.loads((STORED / "interface.json").read_text(encoding="utf-8"))


def test_the_released_interface_is_whole():
    assert interface.breaks(RELEASED, interface.describe()) == []


def test_the_comparison_sees_a_break():
    changed = copy.deepcopy(RELEASED)
    parameters = changed["algorithms"]["gktm:reproject"]["parameters"]
    del parameters["TARGET"]["choices"]["wgs84"]
    parameters["METHOD"]["default"] = "helmert"
    parameters["TIE_POINTS"]["required"] = True
    parameters["NEW"] = {"type": "string", "required": True}
    parameters["HARMLESS"] = {"type": "string", "required": False}
    assert len(interface.breaks(RELEASED, changed)) == 4


def test_the_released_output_fields():
    point, line = make_layer([HERE]), make_layer(["LINESTRING(462000 101000,462010 101000)"])
    extras = dict.fromkeys(("DMS", "FACTORS", "UNMODULATED"), True)
    layers = {
        "n e_2 n_2 lat_dms_2 lon_dms_2 scale_2 converg_2 e_unmod_2 n_unmod_2": run(
            "addcoordinates", INPUT=point, TARGET="d96tm", **extras
        )["OUTPUT"],
        "n source_fid segment bearing grid_dist ell_dist": run("addbearings", INPUT=line)["OUTPUT"],
        "part name west_deg east_deg": run("zoneextent")["OUTPUT"],
        "source_fid reason offset_deg outside_m scale_ppm source_x source_y message": run(
            "checkzone", INPUT=point, WARNINGS="memory:"
        )["WARNINGS"],
    }
    assert [" ".join(layer.fields().names()) for layer in layers.values()] == list(layers)


def test_a_stored_model_runs(tmp_path):
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(STORED / "reproject_and_buffer.model3"))
    assert model.validate() == (True, [])
    (source,) = (p.name() for p in model.parameterDefinitions() if not p.isDestination())
    (output,) = (p.name() for p in model.destinationParameterDefinitions())
    result = processing.run(model, {source: make_layer([HERE]), output: str(tmp_path / "a.gpkg")})
    layer = load(result[output])
    centre = layer.extent().center()
    assert layer.crs().authid() == "EPSG:3794"
    assert tuple(centre) == pytest.approx(oracles.convert("d48gk", "d96tm", 462e3, 101e3), abs=1e-3)


def test_a_stored_project_opens_with_its_transforms(tmp_path):
    shutil.copy(STORED / "national_model.qgs", tmp_path)
    shutil.copy(checkout.ROOT / "examples" / "parcels_d48gk.geojson", tmp_path)
    project = QgsProject.instance()
    assert project.read(str(tmp_path / "national_model.qgs"))
    (layer,) = project.mapLayers().values()
    assert (layer.isValid(), layer.crs().authid()) == (True, "EPSG:3912")
    stored = project.transformContext().coordinateOperations()
    assert project_model.reconnect(project, stored["EPSG:3912", "EPSG:3794"]) == ""
    assert set(project.transformContext().coordinateOperations()) >= set(stored)
    new = QgsCoordinateReferenceSystem("EPSG:3794")
    moved = QgsCoordinateTransform(layer.crs(), new, project).transform(4e5, 15e4)
    assert tuple(moved) == pytest.approx(oracles.convert("d48gk", "d96tm", 4e5, 15e4), abs=1e-5)


def test_a_stored_model_file_and_its_setting_are_used():
    (stored,) = STORED.glob("gktm-custom-*.json")
    models.folder().mkdir(parents=True, exist_ok=True)
    installed = Path(shutil.copy(stored, models.folder()))
    QgsSettings().setValue("Processing/Configuration/GKTM_MODEL_FILE", str(installed))
    try:
        output = run("reproject", INPUT=make_layer([HERE]), TARGET="d96tm")["OUTPUT"]
    finally:
        installed.unlink()
    expected = oracles.convert("d48gk", "d96tm", 462e3, 101e3, model=stored)
    assert oracles.gap("d96tm", vertices(output), expected) < 1e-6
    assert oracles.gap("d96tm", expected, oracles.convert("d48gk", "d96tm", 462e3, 101e3)) > 0.1
