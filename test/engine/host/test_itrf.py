"""Data in an ITRF is converted as D96, with a warning that gives the size of the difference."""

import archives
import numpy as np
import oracles
import projects
import pyproj
import pytest
from gktm.core.crs.wkt import crs_from_wkt
from helpers import make_layer, run, save
from qgis.core import QgsApplication, QgsExpression, QgsExpressionContext, QgsExpressionContextUtils

pytestmark = pytest.mark.usefixtures("plugin")
# ITRF2014, 2020 and 2008; ITRF2014 in 3D; IGS14; WGS 84 (G1762).
ITRF = [9000, 9990, 8999, 7912, 9019, 9057]
PLACE = "POINT(14.5 46.05)"


def itrf_warnings(result):
    return [text for text in result["log"].warnings if "(ITRF)" in text and "1.04 m" in text]


@pytest.mark.parametrize("code", [*ITRF, 4326, 4258, 4765, 9067, 3794])
@pytest.mark.parametrize("dialect", ["WKT1_GDAL", "WKT1_ESRI", "WKT2_2019"])
def test_the_frame_is_known_in_every_dialect(code, dialect):
    reference = archives.reference(code)
    reference.DemoteTo2D()
    crs = crs_from_wkt(reference.ExportToWkt([f"FORMAT={dialect}"]))
    assert crs.system
    assert crs.is_itrf == (code in ITRF)


def test_the_national_projection_on_an_itrf_counts_too():
    grid = pyproj.crs.ProjectedCRS(
        pyproj.CRS(3794).coordinate_operation, name="Own", geodetic_crs=pyproj.CRS(9000)
    )
    crs = crs_from_wkt(grid.to_wkt())
    assert (crs.system.key, crs.is_itrf) == ("d96tm", True)


@pytest.mark.parametrize("source", ["auto", "d96geo"])
@pytest.mark.parametrize("code", [9000, 9990, 4258, 4326])
def test_a_layer_is_warned_of(code, source):
    layer = make_layer([PLACE], f"EPSG:{code}")
    result = run("reproject", INPUT=layer, SOURCE=source, TARGET="d96tm")
    assert len(itrf_warnings(result)) == (code in ITRF)


@pytest.mark.parametrize("target", ["d96tm", "d96geo"])
def test_every_file_of_a_folder_is_warned_of(tmp_path, target):
    names = ["a.shp", "b.gpkg", "c.geojson", "d.sqlite"]
    degrees = np.array(oracles.convert("d48gk", "d96geo", *archives.OLD))
    for name in names:
        archives.vector(tmp_path / "old" / name, 9000, degrees)
    result = run("convertfolder", INPUT=tmp_path / "old", TARGET=target, OUTPUT=tmp_path / "new")
    assert [text.partition(":")[0] for text in itrf_warnings(result)] == [f"“{n}”" for n in names]


def test_a_projects_layer_is_warned_of(tmp_path):
    project = projects.new_project()
    projects.add(project, save(make_layer([PLACE], "EPSG:9000"), tmp_path / "a.gpkg"), "a")
    assert project.write(str(tmp_path / "old.qgs"))
    assert itrf_warnings(projects.convert(tmp_path / "old.qgs", tmp_path / "new.qgs"))


def test_an_expression_warns_in_the_log_messages(qtbot):
    context = QgsExpressionContext()
    layer = make_layer([PLACE], "EPSG:8998")
    context.appendScope(QgsExpressionContextUtils.layerScope(layer))
    expression = QgsExpression("gktm_transform(make_point(14.5, 46.05), 'auto', 'd96tm')")
    with qtbot.waitSignal(QgsApplication.messageLog().messageReceived) as heard:
        assert not expression.evaluate(context).isEmpty()
    assert "1.04 m" in heard.args[0]
