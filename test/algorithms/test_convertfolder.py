"""gktm:convertfolder, and gktm:convertfile on the same kinds of file."""

import html.parser
import os
import shutil
import sqlite3
import zipfile
from contextlib import closing

import archives
import folders
import height_grids
import numpy as np
import openpyxl
import oracles
import pytest
import windows
from archives import NEW, OLD, assert_moved, read_vector, vector
from folders import snapshot
from helpers import Log, run
from osgeo import gdal, ogr
from qgis.core import QgsProcessingException

pytestmark = pytest.mark.usefixtures("plugin")
grids, on_both = height_grids.grids, windows.on_both
BESSEL = 6377397
GPS = np.array(oracles.convert("d48gk", "wgs84", *OLD))


old, new = folders.old, folders.new


def convert(old, new, log=None, **parameters):
    before = snapshot(old)
    result = run("convertfolder", log, INPUT=old, OUTPUT=new, **{"TARGET": "d96tm", **parameters})
    assert snapshot(old) == before
    assert not list(new.parent.rglob(".gktm*"))
    return result


def counts(result):
    return result["CONVERTED_COUNT"], result["COPIED_COUNT"], result["PROBLEM_COUNT"]


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = set(), []
        with open(path, encoding="utf-8") as stream:
            self.feed(stream.read())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


@pytest.mark.usefixtures("on_both")
def test_an_archive_of_every_kind(old, new):
    (old / "prazna mapa").mkdir()
    vector(old / "kataster" / "2001" / "parcele č.shp")
    (old / "kataster" / "2001" / "parcele č.qml").write_text("<qgis/>")
    vector(old / "vodi.gpkg")
    vector(old / "done.shp", 3794, NEW)
    archives.drawing(old / "načrt.dxf")
    archives.coordinate_list(old / "točke.txt")
    archives.image(old / "dof.tif", 3912)
    archives.image(old / "sken.jpg")
    archives.image(old / "photo.jpg", placed=False)
    archives.image(old / "fax.tif", placed=False)
    (old / "readme.txt").write_text("Izmera 2001, 12 listov.\n")
    (old / "blob").write_bytes(bytes(range(256)))
    os.utime(old / "blob", (1e9, 1e9))

    result = convert(old, new, UNLABELLED="d48gk")
    assert counts(result) == (6, 6, 0)
    assert ("3.0" in result["MODEL"], result["OUTPUT"]) == (True, str(new))
    assert_moved(new / "kataster" / "2001" / "parcele č.shp")
    assert_moved(new / "vodi.gpkg")
    assert np.abs(archives.read_drawing(new / "načrt.dxf") - NEW).max() < 1e-4
    assert np.abs(archives.read_list(new / "točke.txt") - NEW).max() < 1e-3
    for name in ("dof.tif", "sken.jpg"):
        assert archives.corner(new / name) == pytest.approx(NEW[:, 0], abs=0.005)
    before, after = snapshot(old), snapshot(new)
    assert set(before) <= set(after)
    same = ["done.shp", "done.prj", "photo.jpg", "fax.tif", "sken.jpg", "readme.txt", "blob"]
    same += [f"kataster/2001/parcele č.{ending}" for ending in ("dbf", "qml")]
    assert [after[name] for name in same] == [before[name] for name in same]
    assert (new / "blob").stat().st_mtime == 1e9


def test_a_second_pass_converts_nothing_twice(old, new, tmp_path):
    vector(old / "a.shp", None)
    vector(old / "b.gpkg")
    vector(old / "c.geojson")
    archives.drawing(old / "d.dxf")
    archives.image(old / "e.tif", 3912)
    archives.image(old / "f.png")
    archives.coordinate_list(old / "g.csv")
    assert counts(convert(old, new, UNLABELLED="d48gk")) == (7, 0, 0)
    assert counts(convert(new, tmp_path / "again", UNLABELLED="d48gk")) == (0, 7, 0)
    assert snapshot(tmp_path / "again") == snapshot(new)


def test_unlabelled_data_is_left_out_by_default(old, new):
    vector(old / "a.shp", None)
    vector(old / "b.geojson", None)
    archives.drawing(old / "c.dxf")
    archives.coordinate_list(old / "d.txt")
    archives.image(old / "e.jpg")
    vector(old / "good.gpkg")
    result = convert(old, new)
    assert (counts(result), os.listdir(new)) == ((1, 0, 5), ["good.gpkg"])
    assert sum("UNLABELLED" in warning for warning in result["log"].warnings) == 5


def test_a_shapefiles_prj_labels_no_drawing_of_its_name(old, new):
    vector(old / "plan.shp", 3794, NEW)
    archives.drawing(old / "plan.dxf")
    assert counts(convert(old, new, UNLABELLED="d48gk")) == (1, 1, 0)
    assert np.abs(archives.read_drawing(new / "plan.dxf") - NEW).max() < 1e-4


@pytest.mark.parametrize("ending", [".geojson", ".json", ".gml", ".fgb", ".mif", ".tab", ".sqlite"])
def test_other_vector_formats(old, new, ending):
    vector(old / f"a{ending}")
    assert counts(convert(old, new)) == (1, 0, 0)
    assert_moved(new / f"a{ending}", within=0.02 if ending in (".tab", ".mif") else 1e-6)


@pytest.mark.parametrize("ending", [".gpkg", ".gml", ".sqlite"])
@pytest.mark.usefixtures("on_both")
def test_each_layer_of_a_file_goes_by_its_own_label(old, new, ending):
    path = vector(old / f"a{ending}", stari=(3912, OLD), novi=(3794, NEW), gps=(4326, GPS))
    if ending != ".gml":
        with closing(sqlite3.connect(path)) as db, db:
            db.execute("CREATE TABLE notes AS SELECT 'keep' AS text")
    assert counts(convert(old, new)) == (1, 0, 0)
    for table in ("stari", "novi", "gps"):
        assert_moved(new / path.name, table, within=1e-5)
    if ending != ".gml":
        with closing(sqlite3.connect(new / path.name)) as db:
            assert db.execute("SELECT text FROM notes").fetchall() == [("keep",)]


@pytest.mark.usefixtures("on_both")
def test_what_cannot_be_converted_is_left_out_and_stops_nothing(old, new):
    vector(old / "cut.shp")
    os.truncate(old / "cut.shp", 130)
    vector(old / "foreign.shp", 32633, np.add(OLD, [[0], [5e6]]))
    vector(old / "swapped.shp", xy=OLD[::-1])
    vector(old / "gps.kml", 4326, GPS)
    (old / "plan.dwg").write_bytes(b"AC1027" + bytes(99))
    (old / "noise.gpkg").write_bytes(b"noise" * 999)
    (old / "empty.geojson").touch()
    (old / "project.qgs").write_text("<qgis/>")
    (old / "lost.tfw").write_text("1\n0\n0\n-1\n462000\n101000\n")
    (old / "cloud.laz").write_bytes(b"LASF")
    (old / "base.gdb").mkdir()
    (old / "base.gdb" / "a00000001.gdbtable").write_bytes(b"\3")
    archives.coordinate_list(old / "dump.log")
    with zipfile.ZipFile(old / "sent.zip", "w") as archive:
        archive.writestr("a/parcele.shp", "")
    book = openpyxl.Workbook()
    for row in OLD.T.tolist():
        book.active.append(row)
    book.save(old / "points.xlsx")
    (old / "loop").symlink_to(old)
    (old / "broken").symlink_to(old / "nowhere")
    os.mkfifo(old / "pipe")
    vector(old / "zz.gpkg")
    bad = {path.name for path in old.iterdir() if path.suffix not in (".shx", ".dbf", ".prj")}
    bad.remove("zz.gpkg")
    result = convert(old, new, UNLABELLED="d48gk")
    assert (counts(result), os.listdir(new)) == ((1, 0, len(bad)), ["zz.gpkg"])
    assert [name for name in bad if f"“{name}”: Left out" not in result["log"].text] == []
    assert "Unexpected" not in result["log"].text


def test_documents_with_numbers_are_copied(old, new):
    (old / "invoice.csv").write_text("item;price\n" + "a;12,50\nb;1 300,00\n" * 9)
    (old / "note.txt").write_text("1. 2. 2001\n2. 3. 2002\n3. 4. 2003\nIzhodišče 462000 101000\n")
    (old / "Thumbs.db").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(99))
    (old / "settings.json").write_text('{"a": 1}')
    with zipfile.ZipFile(old / "letters.zip", "w") as archive:
        archive.writestr("a.docx", "")
    result = convert(old, new, UNLABELLED="d48gk")
    assert (counts(result), snapshot(new)) == ((0, 5, 0), snapshot(old))
    assert [w for w in result["log"].warnings if "note.txt" not in w or "look like" not in w] == []
    assert len(result["log"].warnings) == 1


def test_a_geopackage_of_plain_tables_is_copied(old, new):
    book = gdal.GetDriverByName("GPKG").Create(str(old / "codes.gpkg"), 0, 0, 0, gdal.GDT_Unknown)
    book.CreateLayer("codes", None, ogr.wkbNone)
    del book
    assert (counts(convert(old, new)), snapshot(new)) == ((0, 1, 0), snapshot(old))


def test_upper_case_names_stay(old, new):
    for path in list(vector(old / "a.shp").parent.iterdir()):
        path.rename(path.with_name(path.name.upper()))
    assert counts(convert(old, new)) == (1, 0, 0)
    assert set(os.listdir(old)) <= set(os.listdir(new))
    assert_moved(new / "A.SHP")


def test_a_failed_feature_makes_its_file_a_problem(old, new):
    vector(old / "a.shp", xy=np.hstack([OLD, [[2e6], [1e5]]]))
    result = convert(old, new)
    assert counts(result) == (1, 0, 1)
    assert read_vector(new / "a.shp")[2] == ["T0", "T1", "T2", "T3"]


def test_a_raster_is_warped_only_where_a_fit_will_not_do(old, new):
    archives.image(old / "a.tif", 3912, size=1000)
    convert(old, new / "fit")
    convert(old, new / "warp", TARGET="wgs84")
    pixels = [gdal.Open(str(f / "a.tif")).ReadAsArray() for f in (old, new / "fit")]
    assert np.array_equal(*pixels)
    assert gdal.Open(str(new / "warp" / "a.tif")).GetSpatialRef().IsGeographic()


def test_heights(old, new, grids):
    (old / "a.txt").write_text("T;Y;X;H\nT0;462000;101000;300.000\n")
    result = convert(old, new, UNLABELLED="d48gk", SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010")
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 300)
    assert float((new / "a.txt").read_text().split(";")[-1]) == pytest.approx(expected, abs=6e-4)
    assert "VTP" in result["HEIGHT_MODEL"]


def test_the_output_is_new_or_empty_and_apart(old, new, tmp_path):
    vector(old / "a.shp")
    (tmp_path / "link").symlink_to(old)
    (tmp_path / "file").touch()
    before = snapshot(tmp_path)
    for changes, message in (
        ({"OUTPUT": old}, "is the input"),
        ({"OUTPUT": old / "sub" / "new"}, "inside the input"),
        ({"OUTPUT": tmp_path / "link" / "new"}, "inside the input"),
        ({"OUTPUT": tmp_path}, "new or an empty folder"),
        ({"OUTPUT": tmp_path / "file"}, "new or an empty folder"),
        ({"REPORT": old / "report.html"}, "inside the input"),
        ({"REPORT": new / "a.dbf"}, "Two outputs"),
        ({"REPORT": tmp_path / "no" / "report.html"}, "no such folder"),
        ({"INPUT": tmp_path / "nothing"}, "no such folder"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            run("convertfolder", **{"INPUT": old, "TARGET": "d96tm", "OUTPUT": new, **changes})
        assert snapshot(tmp_path) == before
    new.mkdir()
    assert counts(convert(old, new, REPORT=new / "report.html")) == (1, 0, 0)
    with pytest.raises(QgsProcessingException, match="new or an empty folder"):
        convert(old, new)


@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.usefixtures("on_both")
def test_progress_and_cancel(old, new, tmp_path, exists):
    for name in "abcdefgh":
        vector(old / f"{name}.shp")
    if exists:
        new.mkdir()
    before, log, shares = snapshot(tmp_path), Log(), []
    log.progressChanged.connect(shares.append)
    log.progressChanged.connect(lambda percent: log.cancel() if percent > 50 else None)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        convert(old, new, log, REPORT=tmp_path / "report.html")
    assert snapshot(tmp_path) == before
    assert shares == sorted(shares)
    assert len(set(shares)) > 3


def test_the_report(old, new, tmp_path):
    name = "<script>&amp;<img src=x>.shp"
    vector(old / name)
    vector(old / "<b>.shp", None)
    (old / os.fsdecode(b"latin \xe8.bin")).write_bytes(b"\0")
    page = Page(convert(old, new, REPORT=tmp_path / "report.html")["REPORT"])
    assert not page.tags & {"script", "img", "b"}
    order = [page.texts.index(text) for text in ("Problems", "<b>.shp", "Converted", name)]
    assert order == sorted(order)
    shifts = np.hypot(*(NEW - OLD))
    text = "\n".join(page.texts)
    assert f"{shifts.min():.3f} – {shifts.max():.3f}" in page.texts
    for fact in ("3.0", "Shapefile", "ellipsoid and parameters of “D48/GK”", "Copied: 1."):
        assert fact in text


@pytest.mark.parametrize("ending", [".shp", ".gpkg", ".geojson", ".gml"])
@pytest.mark.usefixtures("on_both")
def test_convertfile_goes_by_the_label_and_runs_twice(old, tmp_path, ending):
    source, output = vector(old / f"a{ending}"), tmp_path / f"b{ending}"
    before = snapshot(old)
    for _ in range(2):
        result = run("convertfile", INPUT=source, TARGET="d96tm", OUTPUT=output)
        assert (result["FEATURE_COUNT"], result["OUTPUT"]) == (3, str(output))
        assert "3.0" in result["MODEL"]
        assert_moved(output)
    assert snapshot(old) == before


def test_convertfile_takes_drawings_and_rasters(old, tmp_path):
    options = {"SOURCE": "d48gk", "TARGET": "d96tm", "OUTPUT": "TEMPORARY_OUTPUT"}
    output = run("convertfile", INPUT=archives.drawing(old / "a.dxf"), **options)["OUTPUT"]
    assert np.abs(archives.read_drawing(output) - NEW).max() < 1e-4
    for name in ("b.png", "c.tif"):
        output = run("convertfile", INPUT=archives.image(old / name), **options)["OUTPUT"]
        assert archives.corner(output) == pytest.approx(NEW[:, 0], abs=0.005)


def test_convertfile_refuses_with_the_cause(old, tmp_path):
    (old / "a.dwg").write_bytes(b"AC1027")
    vector(old / "b.shp")
    vector(old / "c.shp", None)
    archives.coordinate_list(old / "d.txt")
    archives.image(old / "f.png")
    shutil.copy(vector(old / "e.gpkg", one=(3912, OLD), two=(3912, OLD)), old / "kept.gpkg")
    before = snapshot(tmp_path)
    for source, output, message in (
        ("a.dwg", "x.dwg", "Save it as DXF"),
        ("f.wld", "x.wld", "Give its image"),
        ("b.shp", "x.gpkg", "must end in .shp"),
        ("b.shp", "b.shp", "is the input"),
        ("c.shp", "x.shp", "no CRS.*SOURCE"),
        ("d.txt", "x.txt", "does not say which system.*SOURCE"),
        ("none.shp", "x.shp", "Cannot read"),
        ("e.gpkg", "kept.gpkg", "kept.gpkg"),
    ):
        with pytest.raises(QgsProcessingException, match=message):
            run("convertfile", INPUT=old / source, TARGET="d96tm", OUTPUT=old / output)
        assert snapshot(tmp_path) == before


def test_convertfile_does_not_relabel_a_shapefile_beside_its_output(old, new):
    source, neighbour = archives.drawing(old / "a.dxf"), vector(new / "b.shp")
    result = run("convertfile", INPUT=source, SOURCE="d48gk", TARGET="d96tm", OUTPUT=new / "b.dxf")
    assert (read_vector(neighbour)[0], "No .prj" in result["log"].text) == (BESSEL, True)


def test_a_passing_refusal_by_a_virus_scanner_loses_nothing(old, new):
    vector(old / "sub" / "a.shp")
    (old / "notes.md").write_text("notes")
    with windows.virus_scanner() as refused:
        result = convert(old, new, REPORT=new.with_name("report.html"))
    assert {"a.shp", "notes.md", "sub", "report.html"} <= set(refused)
    assert counts(result) == (1, 1, 0)
    assert_moved(new / "sub" / "a.shp")


@pytest.mark.parametrize("ending", [".sqlite", ".sqlite3", ".spatialite", ".db", ".db3"])
def test_a_spatial_database_is_converted_under_any_of_its_endings(old, new, ending):
    source = vector(old / f"a{ending}")
    assert counts(convert(old, new)) == (1, 0, 0)
    assert_moved(new / source.name)
    run("convertfile", INPUT=source, TARGET="d96tm", OUTPUT=new / f"b{ending}")
    assert_moved(new / f"b{ending}")


def test_every_kind_of_file_is_converted_beyond_windows_path_limit(old, new):
    deep = old.joinpath(*["x" * 60] * 4)
    names = [vector(deep / name).name for name in ("a.shp", "b.gpkg", "c.geojson", "d.sqlite")]
    archives.image(deep / "e.tif", 3912)
    with windows.path_limit():
        result = run("convertfolder", INPUT=old, OUTPUT=new, TARGET="d96tm")
        for name in names:
            run("convertfile", INPUT=deep / name, OUTPUT=deep / f"new_{name}", TARGET="d96tm")
    assert counts(result) == (5, 0, 0)
    for name in names:
        assert_moved(new / deep.relative_to(old) / name)
        assert_moved(deep / f"new_{name}")
