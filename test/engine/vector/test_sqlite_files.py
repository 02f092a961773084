"""A SpatiaLite or plain SQLite file changes only in its geometries and what describes them."""

import random
import re

import height_grids
import numpy as np
import oracles
import pytest
from archives import reference
from geometries import BEYOND_DOMAIN, GEOMETRY_TEMPLATES, HERE, random_wkt
from gktm.core.crs.declared import DeclaredCrs
from gktm.core.formats import registry
from gktm.core.systems import SYSTEMS
from gktm.engine.dataset import convert_dataset
from helpers import run, vertices
from osgeo import ogr
from qgis.core import QgsProcessingException, QgsVectorLayer
from vector_files import TO_D96, Heard, assert_converted, code, read, sql, write

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids

NEW = np.ravel(oracles.convert("d48gk", "d96tm", 462000, 101000))
SPATIALITE = ["SPATIALITE=YES", "INIT_WITH_EPSG=NO"]
FORMS = {
    "wkb": ([], []),
    "wkt": ([], ["FORMAT=WKT"]),
    "spatialite": (SPATIALITE, []),
    "compressed": (SPATIALITE, ["COMPRESS_GEOM=YES"]),
}


def database(path, wkts, form="spatialite", kind=ogr.wkbPoint, statements=(), table="a"):
    """Add a table. GDAL runs the `statements`, so they may call SpatiaLite's functions."""
    driver = ogr.GetDriverByName("SQLite")
    dataset = (
        ogr.Open(str(path), 1)
        if path.exists()
        else driver.CreateDataSource(str(path), FORMS[form][0])
    )
    layer = dataset.CreateLayer(table, reference(3912), kind, FORMS[form][1])
    layer.CreateField(ogr.FieldDefn("n", ogr.OFTInteger))
    for number, wkt in enumerate(wkts, 1):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(wkt and ogr.CreateGeometryFromWkt(wkt))
        feature["n"] = number
        layer.CreateFeature(feature)
    for statement in statements:
        if (rows := dataset.ExecuteSQL(statement)) is not None:
            dataset.ReleaseResultSet(rows)
    return path


def convert(source, **options):
    output = source.with_name("out.sqlite")
    result = run("convertfile", INPUT=source, OUTPUT=output, **{"TARGET": "d96tm", **options})
    return output, " ".join(result["log"].warnings)


def by_provider(path, table, column="geometry"):
    """The layer as QGIS's SpatiaLite provider reads it, which is without GDAL."""
    return QgsVectorLayer(f"dbname='{path}' table=\"{table}\" ({column})", "", "spatialite")


@pytest.mark.parametrize("extra", ["", "Z", "M", "ZM"])
@pytest.mark.parametrize("form", FORMS)
def test_every_kind_of_geometry(tmp_path, form, extra):
    generator = random.Random(1)
    lacks = "Triangle|Circular" if FORMS[form][0] == SPATIALITE else "Triangle"
    templates = [each for each in GEOMETRY_TEMPLATES if not re.search(lacks, each)]
    wkts = [random_wkt(each.replace("#", " #"), extra, generator) for each in templates]
    source = tmp_path / "a.sqlite"
    for number, wkt in enumerate(wkts):  # a table for each, as SpatiaLite holds one type
        kind = ogr.CreateGeometryFromWkt(wkt).GetGeometryType()
        database(source, [None, wkt], form, kind, table=f"t{number}")
    output, _ = convert(source)
    for table in (f"t{number}" for number in range(len(wkts))):
        assert_converted(read(source, table)[0], read(output, table)[0])
        assert code(output, table) == "3794"


def test_all_else_stays(tmp_path):
    source = database(
        tmp_path / "a.sqlite",
        [HERE, BEYOND_DOMAIN],
        statements=[
            "ALTER TABLE a ADD odd MONEY CHECK (odd <> 0)",
            "UPDATE a SET odd = CASE n WHEN 1 THEN 'text' ELSE 0.1 + 0.2 END, ogc_fid = 5 * n",
            "SELECT AddGeometryColumn('a', 'gps', 4326, 'POINT', 'XY')",
            "UPDATE a SET gps = TinyPointEncode(MakePoint(14.5, 46, 4326))",
            "CREATE TABLE log (n REFERENCES a)",
            "CREATE TRIGGER logs AFTER UPDATE ON a BEGIN INSERT INTO log VALUES (1); END",
            "CREATE VIEW v AS SELECT ogc_fid AS id, geometry FROM a",
            "INSERT INTO views_geometry_columns VALUES ('v', 'geometry', 'id', 'a', 'geometry', 1)",
            "SELECT UpdateLayerStatistics()",
        ],
    )
    output, warnings = convert(source)
    assert "Not converted" not in warnings
    schema = "SELECT name, sql FROM sqlite_master ORDER BY name"
    for query in (schema, "SELECT ogc_fid, n, odd FROM a", "SELECT * FROM log"):
        assert sql(output, query) == sql(source, query)
    for table in "av":
        layer = by_provider(output, table)
        assert (layer.crs().authid(), vertices(layer).ravel()) == ("EPSG:3794", pytest.approx(NEW))
        assert layer.extent().xMaximum() == pytest.approx(NEW[0])
    expected = np.ravel(oracles.convert("wgs84", "d96tm", 14.5, 46))
    assert vertices(by_provider(output, "a", "gps"))[:, 0] == pytest.approx(expected, abs=1e-5)
    assert sql(output, "SELECT pkid FROM idx_a_geometry WHERE xmax < 461700") == [(5,)]
    # SpatiaLite's own triggers take the new geometries.
    layer = (_dataset := ogr.Open(str(output), 1)).GetLayerByName("a")
    assert layer.SetFeature(layer.GetFeature(5)) == 0


@pytest.mark.parametrize("form", ["wkb", "spatialite"])
def test_heights_and_a_failed_feature_that_cannot_be_null(tmp_path, grids, form):
    wkts = [wkt.replace(")", " 300)") for wkt in (HERE, BEYOND_DOMAIN)]
    source = database(tmp_path / "a.sqlite", wkts, form, ogr.wkbPoint25D)
    ((old,),) = sql(source, "SELECT sql FROM sqlite_master WHERE name = 'a'")
    new = re.sub(r"(GEOMETRY. \w+)", r"\1 NOT NULL", old).replace("'", "''")
    change = f"UPDATE sqlite_master SET sql = '{new}' WHERE name = 'a'"
    sql(source, "PRAGMA writable_schema = ON", change)
    output, _ = convert(source, SOURCE_HEIGHT="svs2000", TARGET_HEIGHT="svs2010")
    found, _, crs = read(output)
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462000, 101000, 300)
    assert (found[1].GetZ(), found[2].IsEmpty()) == (pytest.approx(expected, abs=1e-5), True)
    assert crs.GetAuthorityCode("VERT_CS") == "8690"


def test_a_crs_that_only_proj_defines_and_rows_of_a_table_that_is_gone(tmp_path):
    source = database(tmp_path / "a.sqlite", [HERE], statements=["CREATE TABLE b (x)"])
    sql(
        source,
        "UPDATE spatial_ref_sys SET auth_name = 'own', srtext = 'Undefined' WHERE srid = 3912",
        "INSERT INTO geometry_columns VALUES ('gone', 'geom', 1, 2, 3912, 0)",
    )
    output, warnings = convert(source)
    assert (read(output, "a")[0][1].GetPoint_2D(), warnings) == (pytest.approx(NEW), "")


def test_a_file_of_spatialite_2(tmp_path):
    ((blob,),) = sql(database(tmp_path / "new.sqlite", [HERE]), "SELECT geometry FROM a")
    sql(
        source := tmp_path / "a.sqlite",
        "CREATE TABLE spatial_ref_sys (srid INTEGER PRIMARY KEY, auth_name NOT NULL,"
        " auth_srid INTEGER NOT NULL, ref_sys_name, proj4text NOT NULL)",
        "INSERT INTO spatial_ref_sys VALUES (3912, 'epsg', 3912, '', '')",
        "CREATE TABLE geometry_columns (f_table_name, f_geometry_column, type, coord_dimension,"
        " srid INTEGER, spatial_index_enabled)",
        "INSERT INTO geometry_columns VALUES ('a', 'Shape', 'POINT', 2, 3912, 0)",
        "CREATE TABLE a (name TEXT PRIMARY KEY, n INTEGER, Shape POINT)",
        f"INSERT INTO a VALUES ('x', 1, x'{blob.hex()}')",
    )
    output, _ = convert(source)
    assert (read(output)[0][1].GetPoint_2D(), code(output)) == (pytest.approx(NEW), "3794")


def test_a_crs_that_a_project_gives_a_table_is_not_forced_on_its_other_column(tmp_path):
    second = [
        "SELECT AddGeometryColumn('a', 'new', 3794, 'POINT', 'XY')",
        "UPDATE a SET new = MakePoint(500000, 100000, 3794)",
    ]
    source = database(
        tmp_path / "a.sqlite", [HERE], statements=["SELECT InsertEpsgSrid(3794)", *second]
    )
    route = TO_D96._replace(crs_overrides={"a": DeclaredCrs("old", SYSTEMS["d48gk"])})
    output = tmp_path / "out.sqlite"
    convert_dataset(registry.by_ending(source), source, output, route, Heard())
    assert vertices(by_provider(output, "a")).ravel() == pytest.approx(NEW)
    assert sql(output, "SELECT new FROM a") == sql(source, "SELECT new FROM a")


def test_a_view_that_makes_its_own_geometries_is_named(tmp_path):
    source = database(tmp_path / "a.sqlite", [HERE])
    sql(
        source,
        "CREATE VIEW v AS SELECT ogc_fid, MakePoint(462000, n, 3912) AS made FROM a",
        "INSERT INTO geometry_columns VALUES ('v', 'made', 1, 2, 3912, 0)",
    )
    assert "“v”: Not converted" in convert(source)[1]


@pytest.mark.parametrize("form", FORMS)
def test_a_damaged_geometry_is_named(tmp_path, form):
    source = database(tmp_path / "a.sqlite", [HERE] * 2, form)
    column = "wkt_geometry" if form == "wkt" else "geometry"
    triggers = sql(
        source, "SELECT name FROM sqlite_master WHERE tbl_name = 'a' AND type = 'trigger'"
    )
    cut = f"UPDATE a SET {column} = substr({column}, 1, 12) WHERE n = 2"
    sql(source, *(f"DROP TRIGGER {name}" for (name,) in triggers), cut)
    with pytest.raises(QgsProcessingException, match="Feature 2: A geometry is damaged"):
        convert(source)
    assert not (tmp_path / "out.sqlite").exists()


@pytest.mark.parametrize("algorithm", ["convertfile", "reproject"])
def test_spatialites_geometries_in_a_geopackage(tmp_path, algorithm):
    ((blob,),) = sql(database(tmp_path / "a.sqlite", [HERE]), "SELECT geometry FROM a")
    source = write(tmp_path / "a.gpkg", [HERE, HERE, None], options=["SPATIAL_INDEX=NO"])
    sql(source, f"UPDATE a SET geom = x'{blob.hex()}' WHERE fid = 2")
    output = run(algorithm, INPUT=source, TARGET="d96tm", OUTPUT=tmp_path / "b.gpkg")["OUTPUT"]
    assert_converted(read(source)[0], read(output)[0])
