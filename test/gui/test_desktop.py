"""The real QGIS desktop under Xvfb, with the built ZIP installed."""

import checkout
import oracles
import pytest
import screenshots
from gktm.algorithms.provider import ALGORITHMS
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
    assert report["menu_title"] == "gktm"
    assert report["dialog_layers"] == ["Zone", "Zone warnings", "survey", "survey – D96/TM"]


def test_the_menu(report):
    assert report["menu"][1:] == ["Use the national model in this project", "Manual"]
    assert report["menu_sets_model"]


def test_the_converted_project_opens(report):
    assert report["opened"] == ["town_d96tm", "EPSG:3794"]


def test_results_are_named_after_their_input(report):
    geographic = "parcels – D48 geographic (Bessel, not GPS)"
    assert report["names"] == ["parcels", geographic, "parcels – Zone warnings"]
    assert report["batch_names"] == ["parcels_d48gk – D96/TM", "parcels_d48gk – WGS 84 (GPS)"]


def test_choices_have_captions_in_batch_and_in_the_designer(report):
    assert "WGS 84 (GPS)  [wgs84]" in report["batch_choices"]
    assert "D96/TM  [d96tm]" in report["model_choices"]


def test_the_toolbox(report):
    assert report["toolbox"] == len(ALGORITHMS)
    assert "D48 geographic (Bessel, not GPS)  [d48geo]" in report["choices"]
    assert report["loaded"] == [
        ["EPSG:3906", "categorizedSymbol"],
        ["EPSG:3906", "singleSymbol"],
        ["EPSG:3912", "singleSymbol"],
    ]


def test_no_datum_is_preselected_for_a_list(report):
    # `auto` reads a file's CRS, and refuses a list without one.
    assert report["choices_convertfile"][:2] == ["Recognise from the layer's CRS  [auto]", ""]
    assert report["choices_pointsfromfile"][1:3] == ["", "Same as the source  [same]"]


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


def test_a_working_day(archive, tmp_path):
    qgis = ScratchQgis(tmp_path / "qgis", archive)
    report = screenshots.tour(qgis, tmp_path, script="desktop_day.py")
    assert (report["errors"], report["lost"]) == ([], [])
    # A temporary result is a new layer each time; a replaced file's is not.
    assert (report["layers"], len(report["conversions"])) == ([4, 5], 16)
    codes = {"d96tm": 3794, "wgs84": 4326, "d96geo": 4765, "d48geo": 3906}
    for east, target, crs, *place in report["conversions"]:
        assert crs == f"EPSG:{codes[target]}"
        assert oracles.gap(target, place, oracles.convert("d48gk", target, east, 101000)) < 1e-3
    assert "Slovenia_1996" in (tmp_path / "native.prj").read_text()
