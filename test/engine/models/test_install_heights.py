"""gktm:installheights, and the forms in which a height grid comes and is stored."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import checkout
import numpy as np
import pytest
from folders import snapshot
from gktm.core import ModelError
from gktm.core.heights import store
from gktm.engine.host import settings
from gktm.engine.models.installed import installed
from height_grids import GEOID_FILE, LAT, LON, OFFSETS_FILE, read_values, write_tiff
from helpers import column, make_layer, run
from qgis.core import QgsApplication, QgsProcessingException

NAMES = {GEOID_FILE: "SLO-VRP2016/Koper", OFFSETS_FILE: "SLO-VTP2024"}


@pytest.fixture(autouse=True)
def profile(plugin):
    settings.folder().mkdir(parents=True, exist_ok=True)
    yield settings.folder()
    for path in settings.folder().glob("gktm-SLO-*"):
        path.unlink()


@pytest.fixture
def heights(shared):
    return shared / "heights"


def install(path):
    return run("installheights", GRID=path)


def at_ljubljana(source):
    layer = make_layer(["POINT Z(14.506 46.05 300)"], "EPSG:4765")
    options = {"SOURCE_HEIGHT": source, "TARGET_HEIGHT": "svs2010"}
    result = run("addcoordinates", INPUT=layer, TARGET="d96geo", **options)
    return column(result["OUTPUT"], "h_svs2010")[0]


def xyz(values, form="{0:.6f},{1:.6f},{2:.4f}", end="\n"):
    nodes = np.stack([LON, LAT, values], axis=-1)[::-1].reshape(-1, 3).tolist()
    return "".join(form.format(*node) + end for node in nodes)


def test_each_geotiff_is_told_by_its_values(heights, profile, tmp_path):
    with pytest.raises(QgsProcessingException, match=r"not installed.*gktm:installheights"):
        at_ljubljana("svs2000")
    assert installed().heights == "No height model is installed."
    for name, misleading in zip(NAMES, reversed(NAMES)):
        result = install(shutil.copyfile(heights / name, tmp_path / misleading))
        assert result["HEIGHT_MODEL"] == NAMES[name]
        stored = json.loads(Path(result["MODEL_FILE"]).read_bytes())
        assert (Path(result["MODEL_FILE"]).parent, stored["format_version"]) == (profile, 1)
        assert np.abs(np.array(stored["values"]) / 1e4 - read_values(heights / name)).max() < 3e-6
    assert at_ljubljana("ellipsoidal") == pytest.approx(300 - 46.4756, abs=5e-5)
    assert at_ljubljana("svs2000") == pytest.approx(300 - 0.1338, abs=5e-5)
    assert installed().heights == "Height models: SLO-VRP2016/Koper, SLO-VTP2024."


def test_the_text_forms(heights, tmp_path):
    assert install(heights / "SLOVRP2016-Koper.gri")["HEIGHT_MODEL"] == NAMES[GEOID_FILE]
    offsets, geoid = (read_values(heights / name) for name in (OFFSETS_FILE, GEOID_FILE))
    for name, text, codec in (
        (OFFSETS_FILE, xyz(offsets, end="\r\n"), "utf-8-sig"),
        (GEOID_FILE, "širina dolžina N\n" + xyz(geoid, "{1:.5f}\t{0:.4f}\t{2:.3f}"), "cp1250"),
        (OFFSETS_FILE, xyz(offsets, "{0:.8f};{1:.8f};{2:.4f}").replace(".", ","), "utf-16"),
    ):
        (tmp_path / "grid.xyz").write_bytes(text.encode(codec))
        assert install(tmp_path / "grid.xyz")["HEIGHT_MODEL"] == NAMES[name]


@pytest.mark.parametrize(
    ("options", "kind"),
    [
        ("", "f4"),
        ("TILED=YES COMPRESS=DEFLATE PREDICTOR=3", "f4"),
        ("ENDIANNESS=BIG COMPRESS=DEFLATE", "f4"),
        ("COMPRESS=LZW", "f4"),
        ("BIGTIFF=YES", "f8"),
    ],
)
def test_a_geotiff_that_was_saved_anew(heights, tmp_path, options, kind):
    values = read_values(heights / OFFSETS_FILE)
    path = write_tiff(tmp_path / "again.tif", values, options.split(), kind=kind)
    assert install(path)["HEIGHT_MODEL"] == NAMES[OFFSETS_FILE]
    with pytest.raises(QgsProcessingException, match="321 × 241"):
        install(write_tiff(tmp_path / "moved.tif", values, options.split(), 13.1, kind))


def test_a_damaged_file_changes_nothing(heights, profile, tmp_path):
    install(heights / GEOID_FILE)
    before, path = snapshot(profile), tmp_path / "grid.dat"
    tiff, gri = ((heights / name).read_bytes() for name in (GEOID_FILE, "SLOVRP2016-Koper.gri"))
    values = read_values(heights / GEOID_FILE)
    text = xyz(values).encode()
    for content, words in (
        (b"", "neither a GeoTIFF"),
        (b"<html>Log in</html>", "neither a GeoTIFF"),
        (tiff[:100], "cut short"),
        (tiff[:-2000], "cut short"),
        (tiff[:9000] + b"\0" * 9 + tiff[9009:], "damaged|no value|neither"),
        (gri[:-30], "cut short"),
        (gri[:-2], "differ from the published"),
        (gri.replace(b"50.522", b"50.523", 1), "differ from the published"),
        (gri.replace(b"50.522", b"50.5x2", 1), "“50.5x2” is not a number"),
        (gri.replace(b"50.522", b"9999.0", 1), "neither"),
        (gri.replace(b"13.000000", b"12.000000", 1), "321 × 241"),
        (text[:-4000], "cut short"),
        (text.replace(b"13.012500,45.000000", b"13.000000,45.000000"), "no value"),
        (xyz(values[::-1]).encode(), "differ from the published"),
        ((heights.parent / "GK2TM_VVT4.csv").read_bytes(), "not a number"),
    ):
        path.write_bytes(content)
        with pytest.raises(QgsProcessingException, match=f"cannot be used.*({words})"):
            install(path)
    (tmp_path / "folder.tif").mkdir()
    for path in (tmp_path / "folder.tif", tmp_path / "absent.tif"):
        with pytest.raises(QgsProcessingException, match="cannot be used"):
            install(path)
    assert snapshot(profile) == before


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("[-1285,", "[-1286,", "has changed"),
        ("\n]}", "", "cut short"),
        ('"format_version": 1', '"format_version": 2', "newer gktm"),
    ],
)
def test_a_damaged_stored_grid_is_an_error(heights, old, new, words):
    stored = Path(install(heights / OFFSETS_FILE)["MODEL_FILE"])
    at_ljubljana("svs2000")
    stored.write_text(stored.read_text().replace(old, new, 1))
    with pytest.raises(QgsProcessingException, match=f"{words}.*gktm:installheights"):
        at_ljubljana("svs2000")
    install(heights / OFFSETS_FILE)
    assert at_ljubljana("svs2000") == pytest.approx(300 - 0.1338, abs=5e-5)


def test_a_geotiff_in_projs_search_path_is_used(heights):
    folder = Path(QgsApplication.qgisSettingsDirPath()) / "proj"
    folder.mkdir(exist_ok=True)
    path = shutil.copyfile(heights / GEOID_FILE, folder / GEOID_FILE)
    try:
        assert at_ljubljana("ellipsoidal") == pytest.approx(300 - 46.4756, abs=5e-5)
        assert "SLO-VTP2024 is not installed" in installed().heights
    finally:
        path.unlink()


def test_the_core_finds_a_profiles_grid_without_gdal(heights, tmp_path):
    folder = tmp_path / "QGIS" / "QGIS3" / "profiles" / "default" / "gktm"
    folder.mkdir(parents=True)
    shutil.copy(install(heights / OFFSETS_FILE)["MODEL_FILE"], folder)
    code = (
        "import sys; sys.modules.update(osgeo=None, qgis=None); import checkout;"
        "from gktm.core import Transformer;"
        "t = Transformer(4765, 4765, heights=('svs2000', 'svs2010'));"
        "print(t.transform(14.506, 46.05, 0)[2])"
    )
    output = subprocess.run(
        [sys.executable, "-c", code],
        cwd=checkout.ROOT / "tools",
        env={"XDG_DATA_HOME": str(tmp_path)},
        capture_output=True,
        check=True,
    )
    assert float(output.stdout) == pytest.approx(-0.1338, abs=5e-5)


def test_any_damage_to_a_geotiffs_head_is_refused_or_harmless(heights):
    tiff, random = (heights / OFFSETS_FILE).read_bytes(), np.random.default_rng(2)
    refused = 0
    for _ in range(300):
        data = bytearray(tiff)
        for place in random.integers(4, 400, 3):
            data[place] = random.integers(256)
        try:
            assert store.parse(bytes(data)).official
        except ModelError:
            refused += 1
    assert refused > 100
