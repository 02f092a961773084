"""What an output may replace in a file that can hold several things."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import destinations
import openpyxl
import pytest
import windows
from destinations import (
    MANY,
    appended,
    assert_converted,
    at_the_end,
    convert,
    fail_halfway,
    refused,
)
from folders import snapshot
from geometries import BEYOND_ZONE, HERE
from gktm.core.errors import GktmError
from gktm.core.reporting.reporter import Reporter
from gktm.core.storage import sqlite
from gktm.engine.outputs.output_set import Outputs
from gktm.engine.outputs.replacement import table_destination, what_is_replaced
from helpers import Log, column, load, make_layer, save
from osgeo import gdal, ogr, osr
from osgeo_utils.samples import validate_gpkg
from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingException,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)

no_layers_left, on_windows = destinations.no_layers_left, windows.on_windows
pytestmark = pytest.mark.usefixtures("plugin", "no_layers_left", "on_windows")
KINDS = ["gpkg", "sqlite", "spatialite"]
AROUND = QgsRectangle(461000, 101400, 462000, 101600)  # HERE in D96/TM, and not in D48/GK


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(sqlite, "_LOCK_TIMEOUT", 0.05)


def sql(path, script):
    with closing(sqlite3.connect(path)) as db, db:
        return [row for statement in script.split(";;") for row in db.execute(statement)]


def container(folder, kind, *tables):
    path = folder / ("a.gpkg" if kind == "gpkg" else "a.sqlite")
    options = ["SPATIALITE=YES", "INIT_WITH_EPSG=NO"] if kind == "spatialite" else []
    for name in tables:
        save(make_layer([HERE] * 3), path, name, datasourceOptions=options)
    return path


def named(path, table, kind="gpkg"):
    text = table_destination(str(path), table)
    return text.replace("ogr:", "spatialite:", 1) if kind == "spatialite" else text


def dump(path, *tables):
    return [sql(path, f'SELECT * FROM "{table}"') for table in tables]


def assert_sound(path):
    assert sql(path, "PRAGMA integrity_check;; PRAGMA foreign_key_check") == [("ok",)]
    for (index,) in sql(path, "SELECT name FROM sqlite_master WHERE sql LIKE '%USING rtree%'"):
        assert sql(path, f"SELECT rtreecheck('{index}')") == [("ok",)]
    if path.suffix == ".gpkg":
        assert validate_gpkg.check(str(path), abort_at_first_error=False) == []


def store_project(path):
    assert QgsProject().write(f"geopackage:{path}?projectName=survey")
    return "qgis_projects"


def store_style(path):
    layer = load(f"{path}|layername=old")
    layer.saveStyleToDatabase("red", "", True, "")
    return "layer_styles"


def store_table(path):
    sql(path, "CREATE TABLE notes (text);; INSERT INTO notes VALUES ('keep')")
    return "notes"


def store_view(path):
    sql(path, "CREATE VIEW totals AS SELECT count(*) FROM old")
    return "totals"


def store_raster(path):
    pixels = gdal.GetDriverByName("MEM").Create("", 4, 4)
    pixels.SetGeoTransform((0, 1, 0, 4, 0, -1))
    options = ["APPEND_SUBDATASET=YES", "RASTER_TABLE=plan"]
    assert gdal.GetDriverByName("GPKG").CreateCopy(str(path), pixels, options=options)
    return "plan"


@pytest.mark.parametrize(
    ("kind", "store"),
    [
        *(("gpkg", store) for store in (store_project, store_style, store_raster)),
        *((kind, store) for kind in KINDS for store in (store_table, store_view)),
    ],
)
def test_all_else_in_the_file_is_kept(tmp_path, kind, store):
    path = container(tmp_path, kind, "old")
    stored = store(path)
    before = dump(path, "old", stored)
    assert what_is_replaced(str(path)) == ("nothing", str(path), "a", ("old", stored), ())
    for output, count in ((path, 1), (path, 2), (named(path, "Nova č-1", kind), 2)):
        assert_converted(convert(output, count)["OUTPUT"], count)
    assert dump(path, "old", stored) == before
    assert what_is_replaced(str(path))[::4] == ("table", ("a",))
    assert_converted(convert(named(path, "old", kind), 3)["OUTPUT"], 3)
    assert dump(path, stored) == before[1:]
    assert_sound(path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_plain_path_replaces_a_file_of_one_layer(tmp_path, kind):
    path = container(tmp_path, kind, "old")
    assert what_is_replaced(str(path)) == ("file", str(path), "a", (), ("old",))
    assert convert(path)["OUTPUT"] == str(path)
    dataset = ogr.Open(str(path))
    assert [layer.GetName() for layer in dataset] == ["a"]
    assert_converted(path)


@pytest.mark.parametrize("kind", KINDS)
def test_a_replaced_table_is_indexed_editable_and_in_the_new_crs(tmp_path, kind):
    path = container(tmp_path, kind, "old", "new")
    source = f"{path}|layername=old"
    for _ in range(2):
        layer = load(convert(named(path, "NEW", kind), INPUT=source)["OUTPUT"])
    assert layer.providerType() == ("spatialite" if kind == "spatialite" else "ogr")
    assert (layer.crs().authid(), layer.featureCount()) == ("EPSG:3794", 3)
    copy = next(layer.getFeatures())
    for key in layer.primaryKeyAttributes():
        copy.setAttribute(key, 77)
    assert layer.dataProvider().addFeatures([copy])[0]
    assert len(list(layer.getFeatures(QgsFeatureRequest(AROUND)))) == 4
    assert load(source).crs().authid() == "EPSG:3912"
    assert_sound(path)


@pytest.mark.parametrize("kind", KINDS)
def test_two_tables_in_a_new_file(tmp_path, kind):
    path = container(tmp_path, kind)
    layer = make_layer([HERE, BEYOND_ZONE])
    result = convert(named(path, "a", kind), INPUT=layer, WARNINGS=named(path, "b", kind))
    assert [load(result[name]).featureCount() for name in ("OUTPUT", "WARNINGS")] == [2, 1]
    assert_sound(path)


@pytest.mark.parametrize("kind", KINDS)
def test_the_input_is_refused_in_any_spelling_and_through_views(tmp_path, kind):
    path = container(tmp_path, kind, "old", "other")
    sql(path, "CREATE VIEW v AS SELECT * FROM OLD;; CREATE VIEW w AS SELECT * FROM v")
    (tmp_path / f"link{path.suffix}").symlink_to(path)
    sources = [
        load(f"{path}|layername=old"),
        load(f"{path}|layerid=0"),
        load(f"{path}|subset=SELECT * FROM w"),
        load(f"{path}|layername=other|subset=n IN (SELECT n FROM old)"),
    ]
    vrt = tmp_path / "v.vrt"
    vrt.write_text(
        '<OGRVRTDataSource><OGRVRTLayer name="old"><SrcDataSource relativeToVRT="1">'
        f"{path.name}</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    QgsProject.instance().addMapLayer(QgsVectorLayer(f"{path}|layername=old", "stare"))
    sources += [load(vrt), load(QgsVectorLayer("?query=SELECT * FROM stare", "", "virtual"))]
    if kind == "spatialite":
        for table in ("old", "(SELECT * FROM w)"):
            text = f"dbname='{path}' key='ogc_fid' table=\"{table}\" (geometry)"
            sources.append(load(QgsVectorLayer(text, "", "spatialite")))
    before = dump(path, "old")
    for source in sources:
        for output in (
            named(path, "Old", kind),
            named(tmp_path / f"link{path.suffix}", "old"),
            f"ogr://{path}|layername=old",
        ):
            refused(output, "is the input", INPUT=source, SOURCE="d48gk")
    assert dump(path, "old") == before


@pytest.mark.parametrize("name", ["a.db", "a.spatialite", "a.baza", "A.SQLITE"])
def test_a_spatialite_file_may_have_any_ending(tmp_path, name):
    path = container(tmp_path, "spatialite", "old").rename(tmp_path / name)
    layer = convert(named(path, "new", "spatialite"))["OUTPUT"]
    assert (layer.crs().authid(), layer.fields().names()) == ("EPSG:3794", ["pk", "n"])
    assert_converted(layer)
    assert len(dump(path, "old")[0]) == 3


def test_a_spatialite_file_from_before_version_4(tmp_path):
    path = tmp_path / "a.sqlite"
    sql(
        path,
        "CREATE TABLE geometry_columns (f_table_name, f_geometry_column, type, coord_dimension, "
        "srid, spatial_index_enabled);; CREATE TABLE spatial_ref_sys (srid INTEGER PRIMARY KEY, "
        "auth_name, auth_srid, ref_sys_name, proj4text, srs_wkt)",
    )
    store_table(path)
    refused(path, "kind of database")
    fail_halfway(named(path, "new"), "feature")
    assert what_is_replaced(named(path, "new")).kept == ("notes",)
    assert_converted(convert(named(path, "new"))["OUTPUT"])
    assert dump(path, "notes") == [[("keep",)]]


@pytest.mark.parametrize("how", ["cancel", "feature"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_failed_run_changes_no_byte(tmp_path, kind, how):
    path = container(tmp_path, kind, "old", "new")
    before = snapshot(tmp_path)
    fail_halfway(named(path, "new", kind), how)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    "name", ["qgis_projects", "layer_styles", "gpkg_contents", "rtree_old_geom", "totals", "plan"]
)
def test_a_name_that_is_no_layer_is_refused(tmp_path, name):
    path = container(tmp_path, "gpkg", "old")
    for store in (store_project, store_view, store_raster):
        store(path)
    before = snapshot(tmp_path)
    refused(named(path, name), "is not a layer")
    assert snapshot(tmp_path) == before


def test_awkward_names(tmp_path):
    path = container(tmp_path, "gpkg", "old").rename(tmp_path / 'Žiga\'s \\ "č" #?%.gpkg')
    for count in (1, 2):
        assert_converted(convert(named(path, 'a."b"; --'), count)["OUTPUT"], count)
    refused(named(path, "a|b"), "cannot hold the sign")


def test_a_plain_table_is_replaced_only_if_it_is_named(tmp_path):
    path = container(tmp_path, "gpkg", "old")
    sql(path, "CREATE TABLE a (text)")
    refused(path, "“a” belongs to something")
    assert_converted(convert(named(path, "a"))["OUTPUT"])


@contextmanager
def locked(path, statement):
    script = (
        "import sqlite3, sys; db = sqlite3.connect(sys.argv[1], isolation_level=None); "
        "db.executescript(sys.argv[2]); print(flush=True); sys.stdin.read()"
    )
    command = [sys.executable, "-S", "-c", script, path, statement]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as program:
        program.stdout.readline()
        yield


@pytest.mark.parametrize("tables", [["old"], ["old", "other"]])
@pytest.mark.parametrize(
    "lock",
    [
        "BEGIN EXCLUSIVE",
        "BEGIN; SELECT * FROM old",
        "PRAGMA journal_mode = WAL; BEGIN IMMEDIATE",
    ],
)
def test_a_locked_file_is_refused(tmp_path, tables, lock):
    path = container(tmp_path, "gpkg", *tables)
    before = dump(path, *tables)
    with locked(path, lock):
        for output in (path, named(path, "new")):
            refused(output, "another program has locked it")
        with pytest.raises(GktmError, match="locked"):
            what_is_replaced(str(path))
    assert dump(path, *tables) == before
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("damage", [lambda b: b[:20000], lambda b: bytes(16) + b[16:], bytes.hex])
@pytest.mark.parametrize("kind", KINDS[:2])
def test_what_cannot_be_read_is_never_replaced(tmp_path, kind, damage):
    path = container(tmp_path, kind, "old", "a", "b", "c")
    damaged = damage(path.read_bytes())
    path.write_bytes(damaged.encode() if isinstance(damaged, str) else damaged)
    before = snapshot(tmp_path)
    for output in (path, named(path, "new")):
        refused(output, "cannot be read.*so it is kept")
    assert snapshot(tmp_path) == before


def test_an_empty_file_is_replaced_and_a_foreign_database_is_not(tmp_path):
    (tmp_path / "a.gpkg").touch()
    assert_converted(convert(tmp_path / "a.gpkg")["OUTPUT"])
    store_table(tmp_path / "b.gpkg")
    refused(tmp_path / "b.gpkg", "kind of database")
    store_table(tmp_path / "b.sqlite")
    assert_converted(convert(tmp_path / "b.sqlite")["OUTPUT"])
    assert dump(tmp_path / "b.sqlite", "notes") == [[("keep",)]]


def test_what_is_stored_during_the_run_is_kept(tmp_path):
    path = container(tmp_path, "gpkg", "old")
    result = convert(path, log=at_the_end(lambda: store_table(path)))
    assert result["OUTPUT"] == f"{path}|layername=a"
    assert [len(rows) for rows in dump(path, "old", "notes", "a")] == [3, 1, 2]


@pytest.mark.parametrize("output", ["a.gpkg", "a.sqlite", "named"])
def test_running_twice_onto_a_loaded_result(tmp_path, output):
    output = named(tmp_path / "a.gpkg", "t") if output == "named" else tmp_path / output
    first = QgsProject.instance().addMapLayer(load(convert(output, 1)["OUTPUT"]))
    assert column(first, "n") == [1]
    other = make_layer([HERE] * 2, fields="field=ime:string&field=n:integer", rows=[("č", 7)] * 2)
    second = load(convert(output, INPUT=other)["OUTPUT"])
    assert (column(second, "ime"), column(second, "n")) == (["č"] * 2, [7] * 2)
    assert second.featureCount() == 2
    first.reload()
    assert_converted(first)


def test_views_go_on_working_or_both_tables_stay(tmp_path):
    path = container(tmp_path, "gpkg", "old", "odd")
    sql(path, "CREATE VIEW v AS SELECT n FROM old;; CREATE VIEW w AS SELECT n FROM odd")
    before = snapshot(tmp_path)
    refused(
        named(path, "old"), "depends on the old one: “w”", early=False, WARNINGS=named(path, "odd")
    )
    assert snapshot(tmp_path) == before
    convert(named(path, "old"))
    assert dump(path, "v") == [[(1,), (2,)]]


def test_rows_that_refer_to_the_table_are_neither_deleted_nor_orphaned(tmp_path):
    path = container(tmp_path, "gpkg", "old")
    sql(
        path,
        "CREATE TABLE owners (parcel REFERENCES old ON DELETE CASCADE);; "
        "INSERT INTO owners VALUES (3);; CREATE INDEX by_n ON old (n)",
    )
    refused(named(path, "old"), "depends on the old one: “owners”", early=False, count=2)
    (warning,) = convert(named(path, "old"), 3)["log"].warnings
    assert warning.endswith("went with the old table “old”: “by_n”.")
    assert dump(path, "owners") == [[(3,)]]


def test_a_lost_trigger_is_named_even_if_it_begins_as_spatialites_do(tmp_path):
    path = container(tmp_path, "spatialite", "old")
    sql(path, "CREATE TRIGGER gid_check AFTER INSERT ON old BEGIN SELECT 1; END")
    (warning,) = convert(named(path, "old", "spatialite"))["log"].warnings
    assert warning.endswith("went with the old table “old”: “gid_check”.")


def test_a_stored_style_passes_to_the_new_table(tmp_path):
    path = save(make_layer([HERE]), tmp_path / "a.gpkg", "old", layerOptions=["GEOMETRY_NAME=g"])
    store_style(path)
    layer = load(convert(named(path, "old"))["OUTPUT"])
    assert layer.listStylesInDatabase()[::2] == (1, ["red"], "")


def with_rules(path, table, codes):
    dataset = gdal.OpenEx(str(path), gdal.OF_UPDATE) if path.exists() else None
    dataset = dataset or gdal.GetDriverByName("GPKG").Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
    assert dataset.AddFieldDomain(ogr.CreateCodedFieldDomain("use", "", ogr.OFTInteger, 0, codes))
    field = ogr.FieldDefn("n", ogr.OFTInteger)
    field.SetDomainName("use")
    field.SetDefault("1")
    field.SetNullable(False)
    field.SetUnique(True)
    field.SetAlternativeName("Raba")
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    layer = dataset.CreateLayer(table, reference, ogr.wkbPoint)
    layer.CreateField(field)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature.SetGeometry(ogr.CreateGeometryFromWkt(HERE))
    feature["n"] = 1
    layer.CreateFeature(feature)
    return f"{path}|layername={table}"


def rules_of(path, table):
    dataset = gdal.OpenEx(str(path))
    field = dataset.GetLayerByName(table).schema[0]
    codes = dataset.GetFieldDomain(field.GetDomainName()).GetEnumeration()
    return codes, field.GetDefault(), field.IsNullable(), field.IsUnique()


@pytest.mark.parametrize("there", [None, {"1": "njiva"}, {"1": "gozd"}])
def test_domains_defaults_and_constraints_arrive(tmp_path, there):
    source = with_rules(tmp_path / "in.gpkg", "in", {"1": "njiva"})
    path = container(tmp_path, "gpkg", "old")
    if there:
        with_rules(path, "other", there)
    for _ in range(2):
        result = convert(named(path, "new"), INPUT=source)
    assert rules_of(path, "new") == ({"1": "njiva"}, "1", 0, 1)
    assert ("“use_2”" in result["log"].text) == (there == {"1": "gozd"})
    assert not there or rules_of(path, "other")[0] == there
    assert_sound(path)


def test_a_view_is_not_left_with_the_old_crs(tmp_path):
    path = container(tmp_path, "gpkg", "old")
    sql(
        path,
        "CREATE VIEW v AS SELECT fid, geom FROM old;; "
        "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('v', 'features', 3912);;"
        "INSERT INTO gpkg_geometry_columns VALUES ('v', 'geom', 'POINT', 3912, 0, 0)",
    )
    refused(named(path, "old"), "depends on the old one: “v”", early=False)
    convert(named(path, "old"), TARGET="d48gk")
    assert load(f"{path}|layername=v").featureCount() == 2


@pytest.mark.parametrize("kind", KINDS)
def test_a_crs_id_that_means_something_else_there(tmp_path, kind):
    path = container(tmp_path, kind, "old", "other")
    registry, row = {
        "gpkg": ("gpkg_spatial_ref_sys", "'site', 3794, 'NONE', 1, 'LOCAL_CS[\"site\"]', ''"),
        "sqlite": ("spatial_ref_sys", "3794, 'NONE', 1, 'LOCAL_CS[\"site\"]'"),
        "spatialite": ("spatial_ref_sys", "3794, 'NONE', 1, 'site', '', 'LOCAL_CS[\"site\"]'"),
    }[kind]
    sql(path, f"INSERT INTO {registry} VALUES ({row})")
    convert(named(path, "new"))
    layer = load(f"{path}|layername=new")
    assert layer.crs().authid() == "EPSG:3794"
    assert_converted(layer)
    if kind == "spatialite":
        assert (100_000).to_bytes(4, "little") == dump(path, "new")[0][0][-1][2:6]
    assert_sound(path)


def test_the_files_own_metadata_stays(tmp_path):
    path = container(tmp_path, "gpkg", "a")
    dataset = gdal.OpenEx(str(path), gdal.OF_UPDATE)
    dataset.SetMetadataItem("CLIENT", "Žiga")
    del dataset
    for _ in range(2):
        result = convert(path)
    assert gdal.OpenEx(str(path)).GetMetadataItem("CLIENT") == "Žiga"
    assert load(result["OUTPUT"]).metadata().abstract().count("GURS") == 1
    assert len(sql(path, "SELECT * FROM gpkg_metadata WHERE metadata LIKE '%GURS%'")) == 1
    assert_sound(path)


@pytest.mark.parametrize(
    ("name", "driver"),
    [("a.xlsx", "XLSX"), ("a.ods", "ODS"), ("a.kml", "KML"), ("a.gml", "GML")],
)
def test_other_files_of_several_layers_are_refused(tmp_path, name, driver):
    path = tmp_path / name
    for count in (0, 1, 2):
        convert(path, count, TARGET="wgs84")
    assert what_is_replaced(str(path)).kind == "file"
    for file in tmp_path.iterdir():
        file.unlink()
    source = container(tmp_path, "gpkg", "first", "second")
    assert gdal.VectorTranslate(str(path), str(source), format=driver)
    before = snapshot(tmp_path)
    for output in (path, named(path, "first")):
        refused(output, "would be lost: “first”, “second”", TARGET="wgs84")
    with Outputs(Reporter()) as outputs, pytest.raises(GktmError, match="would be lost"):
        outputs.files("OUTPUT", str(path))
    assert snapshot(tmp_path) == before
    path.write_bytes(path.read_bytes()[:40])
    refused(path, "cannot be read", TARGET="wgs84")


def test_a_named_sheet_replaces_no_other(tmp_path):
    for _ in range(2):
        convert(named(tmp_path / "a.xlsx", "točke"))
    refused(named(tmp_path / "a.xlsx", "other"), "would be lost: “točke”")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames == ["točke"]


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.sqlite"])
def test_appending(tmp_path, name):
    path = tmp_path / name
    convert(path)
    before = snapshot(tmp_path)
    fail_halfway(appended(path, n="n"), "feature")
    assert snapshot(tmp_path) == before
    result = convert(appended(path, n="n * 10"), 3)
    assert (column(result["OUTPUT"], "n"), result["log"].warnings) == ([1, 2, 10, 20, 30], [])
    assert_converted(path, 5)
    refused(appended(path, n="n"), "is the input", INPUT=path, TARGET="d48gk")
    assert "has the CRS EPSG:3794" in convert(appended(path, n="n"), TARGET="d48gk")["log"].text


@pytest.mark.parametrize("kind", KINDS)
def test_an_append_that_the_table_rejects_is_taken_back(tmp_path, kind):
    path = container(tmp_path, kind, "old", "new")
    sql(
        path,
        f"CREATE TRIGGER t BEFORE INSERT ON new WHEN NEW.n = {MANY - 1} "
        "BEGIN SELECT RAISE(ABORT, 'too many'); END",
    )
    before, log = dump(path, "new"), Log()
    output = named(path, "new", kind).replace("(geom)", "(geometry)")
    with pytest.raises(QgsProcessingException, match="rejected"):
        convert(appended(output, n="n"), MANY, log, TARGET="d48gk")
    assert (dump(path, "new"), log.warnings) == (before, [])
    refused(appended(named(path, "none"), n="n"), "not a layer that features can be added to")


def test_a_table_that_only_qgis_can_write_is_opened_last(tmp_path):
    if not gdal.GetDriverByName("OpenFileGDB").GetMetadataItem(gdal.DCAP_CREATE):
        pytest.skip("needs GDAL 3.6")
    path = tmp_path / "a.gdb"
    source = container(tmp_path, "gpkg", "old", "new")
    assert gdal.VectorTranslate(str(path), str(source), format="OpenFileGDB")
    before = snapshot(tmp_path)
    fail_halfway(named(path, "new"), "feature")
    assert snapshot(tmp_path) == before
    refused(path, "it is a folder")
    assert_converted(convert(named(path, "new"))["OUTPUT"])
    assert load(f"{path}|layername=old").featureCount() == 3
