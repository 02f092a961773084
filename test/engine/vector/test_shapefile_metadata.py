"""QGIS reads the metadata that a converted shapefile gets."""

import checkout
import pytest
from archives import vector
from gktm.core.formats.shapefile import shapefile_rewriter
from helpers import load, run
from vector_files import converted

pytestmark = pytest.mark.usefixtures("plugin")


def test_the_old_metadata_gets_the_new_crs_and_a_history(tmp_path):
    source = vector(tmp_path / "a.shp")
    source.with_suffix(".qmd").write_text(
        "<qgis><title>Meje &amp; č</title><abstract>Old</abstract><crs><spatialrefsys><authid>"
        'EPSG:3912</authid></spatialrefsys></crs><extent><spatial minx="1"/></extent></qgis>'
    )
    output, (result,) = converted(shapefile_rewriter, source)
    layer = load(output)
    layer.loadDefaultMetadata()
    metadata = layer.metadata()
    assert (metadata.title(), metadata.crs().authid()) == ("Meje & č", "EPSG:3794")
    assert metadata.history() == [result.transformer.history]
    assert not metadata.extent().spatialExtents()


def test_reproject_minds_a_prj_in_another_letter_case():
    source = checkout.ROOT / "test" / "cases" / "files" / "Nove.shp"
    assert run("reproject", INPUT=source, TARGET="d48gk")["OUTPUT"].crs().authid() == "EPSG:3912"
    overruled = run("reproject", INPUT=source, SOURCE="d48gk", TARGET="d96tm")
    assert "but it is read as" in overruled["log"].warnings[0]
