"""No file of a folder vanishes, and no old CRS or position passes unremarked: by the command."""

import html
import os
import shutil
import struct
import zipfile
import zlib

import archives
import checkout
import folders
import mixed_folders
import numpy as np
import pytest
from archives import NEW, OLD, assert_moved, read_vector, vector
from folders import snapshot
from gktm.core import SYSTEMS
from gktm.core.archive.folder import convert_folder
from gktm.core.archive.single_file import convert_dataset
from gktm.core.cli import main
from gktm.core.conversion.route import Route
from gktm.core.reporting.reporter import Reporter
from gktm.core.storage import sidecars
from osgeo import gdal

CASES = checkout.ROOT / "test" / "cases" / "files"
NEW_WKT = archives.reference(3794).ExportToWkt()
ARCGIS = html.escape(f"<ProjectedCoordinateSystem><WKT>{html.escape(NEW_WKT)}</WKT>")
LINEAGE = f"<lineage><Process>Project {mixed_folders.OLD_WKT}</Process></lineage>"
# The sidecars that say D96/TM, by their endings. "{}" stands for the dataset's own ending.
SAYING_D96 = [
    (".Prj", NEW_WKT),
    ("{}.prj", NEW_WKT),
    (".qpj", NEW_WKT),
    (".qmd", f"<qgis><crs><spatialrefsys><wkt>{NEW_WKT}</wkt></spatialrefsys></crs></qgis>"),
    (".QMD", "<qgis><crs><spatialrefsys><authid>EPSG:3794</authid></spatialrefsys></crs></qgis>"),
    ("{}.aux.xml", f"<PAMDataset><SRS>{NEW_WKT}</SRS></PAMDataset>"),
    ("{}.xml", f"<metadata>{LINEAGE}<coordRef><peXml>{ARCGIS}</peXml></coordRef></metadata>"),
    ("{}.xml", '<metadata><refSysInfo><identCode code="3794"/></refSysInfo></metadata>'),
    (".xml", "<gmd:referenceSystemInfo><code>EPSG:3794</code></gmd:referenceSystemInfo>"),
]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    return mixed_folders.make_models(tmp_path_factory.mktemp("models"))


old, new = folders.old, folders.new


@pytest.fixture
def convert(capsys):
    """A function that runs the command, expects `code` and returns the log."""

    def run(source, output, *options, code=0, unlabelled="d48gk"):
        arguments = ["--unlabelled", unlabelled, "--to", "d96tm", source, "-o", output, *options]
        result, log = main(list(map(str, arguments))), capsys.readouterr().err
        assert code in (None, result), log
        return log

    return run


@pytest.mark.parametrize("seed", range(60))
def test_the_report_of_a_mixed_folder_is_true(convert, old, new, models, seed):
    mixed_folders.build(old, models, seed)
    before, report = snapshot(old), old.with_name("report.html")
    log = convert(old, new, "--report", report, code=None, unlabelled=("leave", "d48gk")[seed % 2])
    mixed_folders.check(old, new, report, log)
    assert snapshot(old) == before


@pytest.mark.parametrize("whole_folder", [False, True])
def test_a_table_and_a_prj_whose_stem_is_in_another_case(convert, old, new, whole_folder):
    for path in CASES.iterdir():
        if path.stem.lower() in ("parcele", "nove"):
            shutil.copy(path, old)
    if whole_folder:
        assert "“parcele.dbf” is written as “Parcele.dbf”" in convert(old, new)
    else:
        new.mkdir()
        for name in ("Parcele.shp", "Nove.shp"):
            convert(old / name, new / name)
    assert (new / "Parcele.dbf").read_bytes() == (old / "parcele.dbf").read_bytes()
    assert (new / "Nove.shp").read_bytes() == (old / "Nove.shp").read_bytes()
    assert (new / "Nove.prj").read_bytes() == (old / "nove.prj").read_bytes()


def test_datasets_that_differ_only_in_case_share_nothing(convert, old, new):
    vector(old / "meje.shp", 3794, NEW)
    vector(old / "Meje.shp", None)
    convert(old, new)
    for name in ("meje.shp", "Meje.shp"):
        assert_moved(new / name)


def test_a_sidecar_that_is_added_later_is_found(old, monkeypatch):
    monkeypatch.setattr(sidecars, "_TICK", 1e-9)
    assert sidecars.prj_of(old / "a.dxf") is None
    (old / "A.prj").touch()
    assert sidecars.prj_of(old / "a.dxf") == old / "A.prj"


def test_sidecars_are_found_in_a_folder_that_cannot_be_listed(old, monkeypatch):
    def refuse(_):
        raise PermissionError

    source = vector(old / "a.shp")
    monkeypatch.setattr(os, "listdir", refuse)
    assert sidecars.sidecars(source, [".dbf", ".cpg"]) == {".dbf": str(old / "a.dbf")}


@pytest.mark.parametrize(("ending", "text"), SAYING_D96)
@pytest.mark.parametrize("name", ["Nove.shp", "Nove.gpkg", "Nove.txt"])
def test_any_sidecar_can_give_the_crs(convert, old, new, name, ending, text):
    source, is_list = old / name, name.endswith(".txt")
    archives.coordinate_list(source, NEW) if is_list else vector(source, None, NEW)
    (old / f"nove{ending.format(source.suffix)}").write_text(text)
    convert(old, new)
    convert(source, old.with_name(name))
    for output in (new / name, old.with_name(name)):
        points = archives.read_list(output) if is_list else read_vector(output)[1]
        assert np.abs(points - NEW).max() < 1e-3


def test_a_sidecar_that_contradicts_the_prj_is_named(convert, old, new):
    vector(old / "a.shp").with_suffix(".qpj").write_text(NEW_WKT)
    assert "warning: “a.shp”: “a.qpj” names another CRS" in convert(old, new)
    assert_moved(new / "a.shp")
    assert not (new / "a.qpj").exists()


def test_metadata_that_may_be_a_namesakes_gives_no_crs(convert, old, new):
    vector(old / "a.shp", None)
    vector(old / "a.gpkg", 3794, NEW)
    (old / "a.qmd").write_text(dict(SAYING_D96)[".qmd"])
    assert "it may be another file's" in convert(old, new)
    assert_moved(new / "a.shp")


def test_arcgis_metadata_is_copied_with_a_warning(convert, old, new):
    source = vector(old / "a.shp")
    (old / "a.shp.xml").write_text(mixed_folders.EXTENT)
    for log in (convert(old, new), convert(source, new / "b.shp")):
        assert "warning: “a.shp.xml”: It is copied as it is" in log
        assert "Left out" not in log
    for name in ("a.shp.xml", "b.shp.xml"):
        assert (new / name).read_text() == mixed_folders.EXTENT


def test_a_single_file_names_the_sidecars_that_stay_behind(convert, old):
    source = archives.image(old / "a.tif", 3912)
    for name in ("a.rrd", "A.AUX"):
        (old / name).write_bytes(b"EHFA_HEADER_TAG\0")
    (old / "a.qmd").write_text("<qgis><crs><authid>EPSG:3912</authid></crs></qgis>")
    log = convert(source, old / "b.tif")
    assert ("“a.rrd”" in log, "“A.AUX”" in log) == (True, True)
    assert "<authid>EPSG:3794</authid>" in (old / "b.qmd").read_text()


def test_a_file_that_a_dataset_wrote_is_not_called_left_out(old, new):
    def with_registration(file_format, source, destination, *rest):
        shutil.copy(source.with_suffix(".vrt"), destination.parent)
        return convert_dataset(file_format, source, destination, *rest)

    vector(old / "a.shp").with_suffix(".vrt").write_text("<VRTDataset/>")
    entries = convert_folder(old, Route(SYSTEMS["d96tm"]), new, Reporter(), with_registration)
    assert [(entry.name, entry.problem) for entry in entries] == [("a.shp", ""), ("a.vrt", "")]


def test_a_shapefile_among_a_coverages_files_is_converted(convert, old, new):
    vector(old / "grid" / "a.shp")
    (old / "grid" / "hdr.adf").write_bytes(b"GRID1.2\0")
    assert "hdr.adf”: Left out" in convert(old, new, code=1)
    assert_moved(new / "grid" / "a.shp")


@pytest.mark.parametrize("name", ["map.pdf", "map.pdf.old"])
@pytest.mark.parametrize("form", ["ISO32000", "OGC_BP", "packed"])
def test_a_georeferenced_pdf_is_left_out(convert, old, new, name, form):
    if form == "OGC_BP" and int(gdal.VersionInfo()) >= 3_11_00_00:
        pytest.skip("this GDAL no longer writes the OGC's form")
    if form == "packed":
        objects = zlib.compress(b"5 0 <</Type/Measure/Subtype/GEO/GPTS[46 14 46 15]>>")
        (old / name).write_bytes(b"%PDF-1.7\n1 0 obj<</Type/ObjStm/N 1>>stream\r\n" + objects)
    else:
        image = str(archives.image(old.with_name("a.tif"), 3912))
        gdal.Translate(str(old / name), image, options=f"-of PDF -co GEO_ENCODING={form}")
    photo = str(archives.image(old.with_name("b.tif"), placed=False))
    gdal.Translate(str(old / "letter.pdf"), photo, options="-of PDF -co GEO_ENCODING=NONE")
    assert "Copied: 1. Problems: 1." in convert(old, new, code=1)
    assert os.listdir(new) == ["letter.pdf"]


def test_binary_files_with_coordinates_or_a_crs_get_a_warning(convert, old, new):
    for name, order in (("little.bin", "<"), ("big.xyb", ">")):
        rows = (struct.pack(f"{order}hddd", 7, x, y, 300) for x, y in OLD.T)
        (old / name).write_bytes(b"odd" + b"".join(rows))
    (old / "map.gis").write_bytes(b"\1\0" + mixed_folders.OLD_WKT.encode("utf-16-le"))
    with zipfile.ZipFile(old / "nested.zip", "w") as archive:
        archive.writestr("inner.zip", "")
    suspects = os.listdir(old)
    for seed in range(20):
        (old / f"noise{seed}").write_bytes(np.random.default_rng(seed).bytes(1 << 16))
    log = convert(old, new)
    assert [name for name in suspects if f"warning: “{name}”" not in log] == []
    assert ("noise" in log, snapshot(new)) == (False, snapshot(old))


def test_packed_geodata_is_found_under_any_ending(convert, old, new):
    for name, member in (("sent.zi_", "a.shp"), ("letter.docx", "word/media/image1.png")):
        with zipfile.ZipFile(old / name, "w") as archive:
            archive.writestr(member, "")
    assert "letter" not in convert(old, new, code=1)
    assert os.listdir(new) == ["letter.docx"]
