"""Installing a model, and using it in a project."""

from pathlib import Path

import numpy as np
import oracles
import pytest
from geometries import HERE, points
from gktm.core import SYSTEMS
from gktm.engine.host import settings
from gktm.engine.models import project_transforms
from helpers import make_layer, run, vertices
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingException,
    QgsProject,
    QgsSettings,
)

CUSTOM = "A 300000 0 299630 486\nB 700000 0 699630 486\nC 500000 300000 499630 300486\n"
CRSS = [(code, key) for key, system in SYSTEMS.items() for code in system.codes]

pytestmark = pytest.mark.usefixtures("plugin")


@pytest.fixture
def custom(tmp_path):
    path = tmp_path / "moje <točke>.txt"
    path.write_text(CUSTOM)
    return path


def convert(**parameters):
    return run(
        "reproject", INPUT=make_layer(["POINT(400000 100000)"]), TARGET="d96tm", **parameters
    )


def by_qgis(source, target, x, y, project=None):
    ends = map(QgsCoordinateReferenceSystem, (source, target))
    point = QgsCoordinateTransform(*ends, project or QgsProject.instance()).transform(
        float(x), float(y)
    )
    return point.x(), point.y()


def test_version_4_as_a_parameter_and_installed(v4_file):
    layer = make_layer(points(*np.array([old for old, _ in oracles.OFFICIAL]).T))
    official = np.array([new for _, new in oracles.OFFICIAL]).T
    results = [run("reproject", INPUT=layer, TARGET="d96tm", TIE_POINTS=v4_file)]
    stored = Path(run("installmodel", TIE_POINTS=v4_file)["MODEL_FILE"])
    results.append(run("reproject", INPUT=layer, TARGET="d96tm"))
    for result in results:
        assert oracles.gap("d96tm", vertices(result["OUTPUT"]), official) < 1e-3
        assert "4.0" in result["MODEL"]
        assert "installmodel" not in result["log"].text
    assert stored.parent == Path(QgsApplication.qgisSettingsDirPath()) / "gktm"
    assert oracles.tinshift(stored).transform(400000, 150000) == pytest.approx(
        official[:, 1], abs=1e-3
    )


def test_the_setting_is_visible_and_can_be_reset(custom):
    from processing.core.ProcessingConfig import ProcessingConfig

    stored = run("installmodel", TIE_POINTS=custom)["MODEL_FILE"]
    custom.unlink()
    assert ProcessingConfig.getSetting(settings.NAME) == stored
    result = convert()
    assert result["MODEL"] == "custom triangle model “moje <točke>.txt” (3 tie points)"
    assert vertices(result["OUTPUT"]).ravel() == pytest.approx([399630, 100486], abs=1e-9)
    ProcessingConfig.setSettingValue(settings.NAME, "")
    assert "3.0" in convert()["MODEL"]


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda p: p.write_text(p.read_text()[:-40]),
        lambda p: p.write_text(p.read_text().replace("699630", "699631")),
    ],
)
def test_a_damaged_installed_model_is_an_error(custom, damage):
    stored = Path(run("installmodel", TIE_POINTS=custom)["MODEL_FILE"])
    convert()
    damage(stored)
    with pytest.raises(QgsProcessingException, match="missing or damaged"):
        convert()
    assert run("reproject", INPUT=make_layer([HERE]), TARGET="d48geo")["FEATURE_COUNT"] == 1


def test_a_bad_file_changes_nothing(custom):
    stored = run("installmodel", TIE_POINTS=custom)["MODEL_FILE"]
    custom.write_text(CUSTOM[:-10])
    for name in ("installmodel", "useinproject"):
        with pytest.raises(QgsProcessingException, match="Line 3"):
            run(name, TIE_POINTS=custom)
    assert settings.model_file() == stored
    assert not QgsProject.instance().transformContext().coordinateOperations()


def test_tie_points_do_not_go_with_helmert(custom):
    with pytest.raises(QgsProcessingException, match="not to helmert"):
        convert(TIE_POINTS=custom, METHOD="helmert")


def test_qgis_uses_the_model_for_every_crs_after_reopening(tmp_path):
    assert "3.0" in run("useinproject")["MODEL"]
    path = str(tmp_path / "project.qgz")
    assert QgsProject.instance().write(path)
    project = QgsProject()
    assert project.read(path)
    for old_code, old in (crs for crs in CRSS if crs[1].startswith("d48")):
        start = oracles.project(old, 15.9, 46.4)
        for new_code, new in (crs for crs in CRSS if not crs[1].startswith("d48")):
            end = oracles.convert(old, new, *start)
            assert oracles.gap(new, by_qgis(old_code, new_code, *start, project), end) < 1e-5
            assert oracles.gap(old, by_qgis(new_code, old_code, *end, project), start) < 1e-5
        web = by_qgis("EPSG:4326", "EPSG:3857", *oracles.convert(old, "wgs84", *start))
        assert by_qgis(old_code, "EPSG:3857", *start, project) == pytest.approx(web, abs=1e-5)


def test_native_tools_and_custom_crss_use_the_model():
    crs = "PROJ:+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=bessel"
    crs += " +towgs84=1,2,3"
    layer = QgsProject.instance().addMapLayer(make_layer([HERE], crs))
    run("useinproject")
    output = run("native:reprojectlayer", INPUT=layer, TARGET_CRS="EPSG:3794")["OUTPUT"]
    assert (
        oracles.gap("d96tm", vertices(output), oracles.convert("d48gk", "d96tm", 462000, 101000))
        < 1e-5
    )
    # Outside the model there is no result, rather than one by another method.
    assert np.isinf(by_qgis("EPSG:3912", "EPSG:3794", 100000, 400000)).all()


def test_a_project_from_another_computer(custom):
    project = QgsProject.instance()
    run("useinproject", TIE_POINTS=custom)
    ours = project.transformContext().coordinateOperations()["EPSG:3912", "EPSG:3794"]
    theirs = ours.replace(str(settings.folder()), "C:/Users/Ana Č/gktm")
    assert theirs != ours
    project.clear()
    assert project_transforms.reconnect(project, theirs) == ""
    assert by_qgis("EPSG:3912", "EPSG:3794", 400000, 100000) == pytest.approx(
        (399630, 100486), abs=1e-5
    )
    for path in settings.folder().iterdir():
        path.unlink()
    assert "missing or damaged on this computer" in project_transforms.reconnect(project, theirs)


@pytest.mark.parametrize(
    "old_folder", ["/home/ana/.local/share/QGIS/QGIS3/profiles/default/gktm/", "C:\\QGIS3\\gktm\\"]
)
def test_the_model_is_found_in_a_copied_profile(custom, old_folder):
    from processing.core.ProcessingConfig import ProcessingConfig

    stored = Path(run("installmodel", TIE_POINTS=custom)["MODEL_FILE"])
    QgsSettings().setValue(settings.KEY, old_folder + stored.name)
    assert vertices(convert()["OUTPUT"]).ravel() == pytest.approx([399630, 100486], abs=1e-9)
    # Processing's options page refuses to close on a path that does not exist.
    QgsApplication.processingRegistry().providerById("gktm").load()
    assert ProcessingConfig.getSetting(settings.NAME) == str(stored)
