"""The CRS of a QGIS layer is judged as that of a file is."""

import pytest
from crs_samples import ARCINFO, LOOK_ALIKES, OURS
from geometries import HERE
from gktm.core.crs.definitions import wkt_of, write_prj
from gktm.core.systems import SYSTEMS
from gktm.engine.host import qgis_crs
from helpers import load, make_layer, save
from osgeo import osr
from qgis.core import QgsCoordinateReferenceSystem

pytestmark = pytest.mark.usefixtures("qgis_app")


@pytest.mark.parametrize(("code", "system"), OURS)
def test_every_code_is_recognised(code, system):
    assert qgis_crs.recognise(QgsCoordinateReferenceSystem(code)) == system


@pytest.mark.parametrize(("definition", "key"), LOOK_ALIKES.items())
def test_look_alikes_are_judged_by_their_parameters(definition, key):
    crs = QgsCoordinateReferenceSystem(definition.replace("+proj", "PROJ:+proj"))
    assert crs.isValid()
    assert qgis_crs.recognise(crs) == SYSTEMS.get(key)


@pytest.mark.parametrize(("datum", "key"), [("D_Slovenija", "d48geo"), ("D_Atlantis", None)])
def test_degrees_without_an_area_of_use_need_a_datum_that_is_used_here(datum, key):
    crs = QgsCoordinateReferenceSystem.fromWkt(
        f'GEOGCS["Own",DATUM["{datum}",SPHEROID["Bessel",6377397.155,299.1528128]],'
        'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]'
    )
    assert crs.isValid()
    assert qgis_crs.recognise(crs) == SYSTEMS.get(key)


@pytest.mark.parametrize("height", ["", "svs2000", "svs2010", "ellipsoidal"])
@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_qgis_identifies_what_we_write(system, height, tmp_path):
    path = save(make_layer([HERE]), tmp_path / "a.shp")
    write_prj(path, system, height)
    assert qgis_crs.recognise(load(path).crs()) == system
    if not height:
        assert load(path).crs().authid() == system.codes[0]
        assert QgsCoordinateReferenceSystem.fromWkt(wkt_of(system)).authid() == system.codes[0]


def test_an_arcinfo_crs_is_recognised():
    found = osr.SpatialReference()
    found.ImportFromESRI(ARCINFO.splitlines())
    assert qgis_crs.recognise(QgsCoordinateReferenceSystem(found.ExportToWkt())) == SYSTEMS["d48gk"]
