"""QGIS and GDAL draw by a new datum method, or refuse it: they never use another."""

import numpy as np
import oracles
import plain_shift
import pytest
from gktm.core import ModelError, built_in_model, methods
from gktm.core.pipeline import ProjStep, model_file
from gktm.engine.host import settings
from gktm.engine.models import proj_files, project_transforms, triangle_models
from helpers import run
from osgeo import gdal
from plain_shift import PlainShift
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingException,
    QgsProject,
)
from rasters import centres, make_raster

pytestmark = pytest.mark.usefixtures("plugin")
CROSSINGS = pytest.mark.parametrize(
    ("source", "target"), [("d48gk", "d96tm"), ("d96tm", "d48gk"), ("d48gk5", "wgs84")]
)


class WrongForProj(PlainShift):
    def proj_step(self, store):
        return ProjStep("+proj=affine +xoff=-370 +yoff=486")


def warp(monkeypatch, folder, method, source, target):
    """Warp a raster whose pixels hold their own positions, with `method` in place of the model."""
    monkeypatch.setattr(triangle_models, "default", lambda: method)
    west, top = oracles.project(source, 14.8, 46.2)
    transform = (west, 100, 0, top, 0, -100)
    path = make_raster(
        folder / "in.tif", centres(transform, 60, 60), transform, oracles.SYSTEMS[source][1], -1
    )
    options = {"METHOD": methods.TRIANGLES, "RESAMPLING": "bilinear"}
    return run("reprojectraster", INPUT=path, TARGET=target, OUTPUT=folder / "out.tif", **options)


@CROSSINGS
def test_a_saved_project_draws_by_it(tmp_path, source, target):
    project_transforms.register(QgsProject.instance(), PlainShift())
    assert QgsProject.instance().write(str(tmp_path / "project.qgs"))
    project = QgsProject()
    assert project.read(str(tmp_path / "project.qgs"))
    ends = (QgsCoordinateReferenceSystem(f"EPSG:{oracles.SYSTEMS[k][1]}") for k in (source, target))
    start = oracles.project(source, 14.8, 46.2)
    drawn = tuple(QgsCoordinateTransform(*ends, project).transform(*start))
    assert oracles.gap(target, drawn, plain_shift.by_proj(source, target, *start)) < 1e-5


@CROSSINGS
def test_a_raster_is_warped_by_it(monkeypatch, tmp_path, source, target):
    result = warp(monkeypatch, tmp_path, PlainShift(), source, target)
    dataset, inner = gdal.Open(result["OUTPUT"]), np.s_[:, 10:-10, 10:-10]
    places = centres(dataset.GetGeoTransform(), dataset.RasterXSize, dataset.RasterYSize)[inner]
    expected = plain_shift.by_proj(target, source, *places)
    assert oracles.gap(source, dataset.ReadAsArray()[inner], expected) < 1e-3
    assert "Datum model: plain shift." in result["log"].infos


def test_a_proj_step_that_does_something_else_is_refused(monkeypatch, tmp_path):
    with pytest.raises(ModelError, match=r"PROJ cannot use.*plain shift"):
        project_transforms.register(QgsProject.instance(), WrongForProj())
    assert not QgsProject.instance().transformContext().coordinateOperations()
    with pytest.raises(QgsProcessingException, match=r"PROJ cannot use.*plain shift"):
        warp(monkeypatch, tmp_path, WrongForProj(), "d48gk", "d96tm")


def test_a_model_file_goes_to_the_first_folder_that_proj_can_name(monkeypatch, tmp_path):
    def named(scratch):
        step = built_in_model().proj_step(lambda *file: proj_files.store(*file, scratch))
        return model_file(step.definition)

    monkeypatch.setattr(settings, "folder", lambda: tmp_path / "profile")
    monkeypatch.setattr(proj_files, "search_folder", lambda: tmp_path / "proj")
    name = "gktm-3.0-116ad89d803dff24.json"
    assert named(tmp_path / "scratch") == (tmp_path / "scratch" / name).as_posix()
    assert named(tmp_path / "a;b") == (tmp_path / "profile" / name).as_posix()
    monkeypatch.setattr(settings, "folder", lambda: tmp_path / "a#b")
    assert named(tmp_path / "a;b") == name
    assert {path.parent.name for path in tmp_path.glob(f"*/{name}")} == {
        "scratch", "profile", "a#b", "proj",
    }  # fmt: skip
