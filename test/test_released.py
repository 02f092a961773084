"""What was written against a release, or stored by it, keeps working.

The files in released/1.0.0 were made by commit e71bd88, and those in released/1.1.0 by commit
9f5dc85, both on QGIS 3.22. In each project, the profile's path was then replaced by one on Windows.
The height grid holds invented values, and was compressed afterwards.
"""

import gzip
import json
import os
import shutil
from pathlib import Path

import checkout
import interface
import oracles
import projects
import pytest
from geometries import HERE
from gktm.engine.host import settings
from gktm.engine.models import project_transforms
from helpers import load, make_layer, run, vertices
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsSettings,
)

pytestmark = pytest.mark.usefixtures("plugin")
V1_0, V1_1 = (Path(__file__).parent / "released" / version for version in ("1.0.0", "1.1.0"))


def interface_of(release):
    return json.loads((release / "interface.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("release", [V1_0, V1_1], ids=lambda release: release.name)
def test_the_released_interface_is_whole(release):
    assert interface.breaks(interface_of(release), interface.describe()) == []


def test_the_comparison_sees_a_break():
    changed = interface_of(V1_0)
    parameters = changed["algorithms"]["gktm:reproject"]["parameters"]
    del parameters["TARGET"]["choices"]["wgs84"]
    parameters["METHOD"]["default"] = "helmert"
    parameters["TIE_POINTS"]["required"] = True
    parameters["NEW"] = {"type": "string", "required": True}
    parameters["HARMLESS"] = {"type": "string", "required": False}
    assert len(interface.breaks(interface_of(V1_0), changed)) == 4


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


def run_model(path, layer, destination):
    """Run a stored model of one input and one output, and load the result."""
    import processing

    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(path))
    assert model.validate() == (True, [])
    (source,) = (p.name() for p in model.parameterDefinitions() if not p.isDestination())
    (output,) = (p.name() for p in model.destinationParameterDefinitions())
    return load(processing.run(model, {source: layer, output: str(destination)})[output])


def test_a_stored_model_runs(tmp_path):
    layer = run_model(V1_0 / "reproject_and_buffer.model3", make_layer([HERE]), tmp_path / "a.gpkg")
    centre = layer.extent().center()
    assert layer.crs().authid() == "EPSG:3794"
    assert tuple(centre) == pytest.approx(oracles.convert("d48gk", "d96tm", 462e3, 101e3), abs=1e-3)


def test_a_stored_project_opens_with_its_transforms(tmp_path):
    shutil.copy(V1_0 / "national_model.qgs", tmp_path)
    shutil.copy(checkout.ROOT / "examples" / "parcels_d48gk.geojson", tmp_path)
    project = QgsProject.instance()
    assert project.read(str(tmp_path / "national_model.qgs"))
    (layer,) = project.mapLayers().values()
    assert (layer.isValid(), layer.crs().authid()) == (True, "EPSG:3912")
    stored = project.transformContext().coordinateOperations()
    assert project_transforms.reconnect(project, stored["EPSG:3912", "EPSG:3794"]) == ""
    assert set(project.transformContext().coordinateOperations()) >= set(stored)
    new = QgsCoordinateReferenceSystem("EPSG:3794")
    moved = QgsCoordinateTransform(layer.crs(), new, project).transform(4e5, 15e4)
    assert tuple(moved) == pytest.approx(oracles.convert("d48gk", "d96tm", 4e5, 15e4), abs=1e-5)


def test_a_stored_model_file_and_its_setting_are_used():
    (stored,) = V1_0.glob("gktm-custom-*.json")
    settings.folder().mkdir(parents=True, exist_ok=True)
    installed = Path(shutil.copy(stored, settings.folder()))
    QgsSettings().setValue("Processing/Configuration/GKTM_MODEL_FILE", str(installed))
    try:
        output = run("reproject", INPUT=make_layer([HERE]), TARGET="d96tm")["OUTPUT"]
    finally:
        installed.unlink()
    expected = oracles.convert("d48gk", "d96tm", 462e3, 101e3, model=stored)
    assert oracles.gap("d96tm", vertices(output), expected) < 1e-6
    assert oracles.gap("d96tm", expected, oracles.convert("d48gk", "d96tm", 462e3, 101e3)) > 0.1


def test_a_stored_model_converts_heights_by_a_stored_grid(tmp_path):
    installed = settings.folder() / "gktm-SLO-VTP2024.json"
    installed.parent.mkdir(parents=True, exist_ok=True)
    installed.write_bytes(gzip.decompress((V1_1 / f"{installed.name}.gz").read_bytes()))
    point = make_layer(["POINT Z(462000 101000 300)"])
    try:
        layer = run_model(V1_1 / "convert_with_heights.model3", point, tmp_path / "a.gpkg")
    finally:
        installed.unlink()
    (feature,) = layer.getFeatures()
    moved = feature.geometry().vertexAt(0)
    # Around this latitude the invented offset is -0.19 m at 13° east, and 32 mm more each degree.
    longitude, _ = oracles.convert("d48gk", "d96geo", 462e3, 101e3)
    expected = *oracles.convert("d48gk", "d96tm", 462e3, 101e3), 299.81 + 0.032 * (longitude - 13)
    assert (moved.x(), moved.y(), moved.z()) == pytest.approx(expected, abs=1e-5)


@pytest.fixture
def converted_project(tmp_path):
    """The stored copy of a project, with the file times that git does not keep."""
    shutil.copytree(V1_1 / "project", tmp_path, dirs_exist_ok=True)
    data = tmp_path / "town_d96_data"
    for name, (_, time) in json.loads((data / ".gktm.json").read_text())["files"].items():
        os.utime(data / name, ns=(time, time))
    return tmp_path / "town_d96.qgs"


def test_a_converted_project_opens_with_its_data_and_transforms(converted_project):
    project = QgsProject.instance()
    assert project.read(str(converted_project))
    places = {
        "wells": ([462150, 462350], [101100] * 2),
        "survey": ([462e3, 462100], [101e3, 101050]),
    }
    for name, place in places.items():
        (layer,) = project.mapLayersByName(name)
        assert layer.crs().authid() == "EPSG:3794"
        assert oracles.gap("d96tm", vertices(layer), projects.moved(*place)) < 1e-3
    stored = project.transformContext().coordinateOperations()
    assert project_transforms.reconnect(project, stored["EPSG:3912", "EPSG:3794"]) == ""
    moved = QgsCoordinateTransform(projects.crs(), project.crs(), project).transform(4e5, 15e4)
    assert tuple(moved) == pytest.approx(projects.moved(4e5, 15e4), abs=1e-5)


@pytest.mark.parametrize("edited", [False, True])
def test_a_stored_data_folder_is_replaced_only_if_untouched(converted_project, tmp_path, edited):
    survey = tmp_path / "town_d96_data" / "survey.csv"
    if edited:
        survey.write_text("The user's own work")
    project = projects.new_project()
    projects.add(project, checkout.ROOT / "examples" / "parcels_d48gk.geojson", "parcels")
    assert project.write(str(tmp_path / "town.qgs"))
    projects.convert(tmp_path / "town.qgs", converted_project)
    folder = "town_d96_data_2" if edited else "town_d96_data"
    assert (tmp_path / folder / "parcels_d48gk.geojson").is_file()
    assert survey.exists() == edited
