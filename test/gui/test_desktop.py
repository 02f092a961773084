"""The real QGIS desktop under Xvfb, with the built ZIP installed."""

import checkout
import oracles
import pytest
import screenshots
from helpers import vertices
from scratch_qgis import ScratchQgis


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tour")


@pytest.fixture(scope="module")
def report(archive, folder):
    report = screenshots.tour(ScratchQgis(folder / "qgis", archive), folder)
    assert report["errors"] == []
    return report


def test_the_dialog(report):
    assert report["in_menu"]
    assert report["dialog_layers"] == ["Zone", "Zone warnings", "survey", "survey – D96/TM"]


def test_the_toolbox(report):
    assert report["toolbox"] == 10
    assert "D48 geographic (Bessel, not GPS)  [d48geo]" in report["choices"]
    assert report["loaded"] == [
        ["EPSG:3906", "categorizedSymbol"],
        ["EPSG:3906", "singleSymbol"],
        ["EPSG:3912", "singleSymbol"],
    ]


def test_no_datum_is_preselected_for_a_list(report):
    assert report["choices_convertfile"][:2] == ["", ""]


def test_batch_mode(report, folder):
    source = vertices(checkout.ROOT / "examples" / "parcels_d48gk.geojson")
    for row, target in enumerate(("d96tm", "wgs84")):
        assert (
            oracles.gap(
                target,
                vertices(folder / f"batch{row}.gpkg"),
                oracles.convert("d48gk", target, *source),
            )
            < 1e-6
        )


def test_the_model_designer(report):
    assert (report["model_target"], report["model_issues"]) == ("d96tm", [])


def test_a_colleagues_project_finds_the_model(report):
    assert report["reopened"] == pytest.approx(
        oracles.convert("d48gk", "d96tm", 4e5, 15e4), abs=1e-5
    )


def test_in_slovene(archive, tmp_path):
    report = screenshots.tour(ScratchQgis(tmp_path / "qgis", archive), tmp_path, "sl")
    assert (report["errors"], report["title"]) == ([], "gktm: državni koordinatni sistemi")
    assert "D48 geografski (Bessel, ni GPS)  [d48geo]" in report["choices"]


def test_unloading(report):
    assert report["unloaded"] == {"buttons": 1, "menus": [], "provider": False}
