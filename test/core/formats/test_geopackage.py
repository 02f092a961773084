import contextlib
import random
import shutil
import sqlite3
import struct

import height_grids
import numpy as np
import oracles
import pytest
import windows
from geometries import BEYOND_DOMAIN, BEYOND_ZONE, GEOMETRY_TEMPLATES, HERE, points, random_wkt
from gktm.core import GktmError, Transformer
from gktm.core.conversion import feature_batches
from gktm.core.conversion.converter import Converter
from gktm.core.conversion.route import Route
from gktm.core.crs.declared import DeclaredCrs
from gktm.core.errors import Cancelled
from gktm.core.formats.geopackage import extraction, geopackage_rewriter, rtree
from gktm.core.formats.shapefile import shapefile_rewriter
from gktm.core.heights.step import HeightStep
from gktm.core.systems import SYSTEMS
from osgeo import gdal, ogr, osr
from vector_files import (
    TO_D96,
    Heard,
    assert_converted,
    assert_sound,
    code,
    converted,
    damaged,
    numbers,
    read,
    sql,
    write,
)

grids = height_grids.grids
ARC = "CIRCULARSTRING(462000 101000,462030 101090,462100 101000)"
CIRCLE = "CURVEPOLYGON(CIRCULARSTRING(462000 101000,462060 101080,462000 101000))"


def every_kind(extra):
    generator = random.Random(1)
    wkts = [random_wkt(each.replace("#", " #"), extra, generator) for each in GEOMETRY_TEMPLATES]
    wkts = [ogr.CreateGeometryFromWkt(wkt).ExportToIsoWkt() for wkt in wkts]
    return [None, *wkts, "POINT EMPTY", "MULTIPOLYGON EMPTY", None]


def extracted(source, policy="warn", reporter=None, names=("a", "a"), target="d96tm"):
    """One table in a new file, as gktm:reproject writes it, and the tally."""
    reporter, output = reporter or Heard(), source.with_name(f"{policy}.gpkg")
    converter = Converter(Transformer("d48gk", target), reporter, policy)
    assert extraction.can_extract(source, names[0])
    return output, extraction.extract(source, output, names, converter, reporter, policy == "skip")


def bytes_of(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(feature_batches, "BATCH_BYTES", 1500)
    monkeypatch.setattr(feature_batches, "BATCH_ITEMS", 99)
    monkeypatch.setattr(rtree, "_PACKED_AT_ONCE", 1500)


@pytest.mark.parametrize("extra", ["", "Z", "M", "ZM"])
def test_every_kind_of_geometry(tmp_path, extra):
    standard = [wkt for wkt in every_kind(extra) if "TRIANGLE" not in (wkt or "")]
    source = write(tmp_path / "a.gpkg", standard, kind=ogr.wkbUnknown)
    output, (result,) = converted(geopackage_rewriter, source)
    before = read(source)[0]
    assert_converted(before, read(output)[0])
    assert (result.name, result.tally.written, code(output)) == ("a", len(before), "3794")
    assert_sound(output)


@pytest.mark.parametrize("envelope", range(5))
@pytest.mark.parametrize(("header", "body"), ["<<", "<>", "><", ">>"])
def test_either_byte_order_and_any_envelope(tmp_path, grids, header, body, envelope):
    wkts = every_kind("ZM")
    source = write(tmp_path / "a.gpkg", wkts, kind=ogr.wkbUnknown, options=["SPATIAL_INDEX=NO"])
    before = read(source)[0]
    axes = [[], [0, 1], [0, 1, 2], [0, 1, 3], [0, 1, 2, 3]][envelope]

    def box(geometry):
        values = numbers([geometry])
        return [extreme(values[axis]) for axis in axes for extreme in (min, max)]

    def start(srs_id):
        return b"GP\0" + struct.pack(header + "Bi", 2 * envelope + (header == "<"), srs_id)

    whole = {n: g for n, g in before.items() if g and not g.IsEmpty()}
    for n, geometry in whole.items():
        blob = start(3912) + struct.pack(f"{header}{2 * len(axes)}d", *box(geometry))
        blob += geometry.ExportToIsoWkb(int(body == "<"))
        sql(source, f"UPDATE a SET geom = x'{blob.hex()}' WHERE n = {n}")
    assert_converted(before, read(converted(geopackage_rewriter, source)[0])[0])

    def maker(old, new, _):
        return Transformer(old, new, heights=HeightStep("ellipsoidal", "svs2010", grids.folder))

    output, _ = converted(
        geopackage_rewriter, source, Route(SYSTEMS["d96tm"], make_transformer=maker)
    )
    (after, _, reference), (x, y, z, _) = read(output), numbers(before.values())
    expected = grids.expected("ellipsoidal", "svs2010", "d48gk", x, y, z)
    assert np.abs(numbers(after.values())[2] - expected).max() < 1e-5
    assert reference.GetAuthorityCode("PROJCS") == "3794"
    assert reference.GetAuthorityCode("VERT_CS") == "8690"
    for n, blob, srs_id in sql(output, "SELECT n, geom, srs_id FROM a, gpkg_geometry_columns"):
        if n in whole:
            assert blob[:8] == start(srs_id)
            assert blob[8 + 16 * len(axes) :] == after[n].ExportToIsoWkb(int(body == "<"))
            if not after[n].HasCurveGeometry():
                assert list(struct.unpack_from(f"{header}{2 * len(axes)}d", blob, 8)) == box(
                    after[n]
                )


def test_an_index_of_several_levels(tmp_path):
    x, y = oracles.in_slovenia("d48gk", 4000)
    output, _ = converted(geopackage_rewriter, write(tmp_path / "a.gpkg", points(x, y)))
    assert sql(output, "SELECT substr(data, 1, 2) FROM rtree_a_geom_node LIMIT 1") == [(b"\0\2",)]
    assert_sound(output)


@pytest.mark.parametrize("count", [0, 1, 2, 51, 52, 2602])
@pytest.mark.parametrize("whole_file", [True, False])
def test_the_result_can_be_edited(tmp_path, count, whole_file):
    wkts, source = points(*oracles.in_slovenia("d48gk", count)), tmp_path / "a.gpkg"
    if whole_file:
        output, _ = converted(geopackage_rewriter, write(source, wkts, kind=ogr.wkbPoint))
    else:
        output, _ = extracted(write(source, [*wkts, BEYOND_ZONE], kind=ogr.wkbPoint), "skip")
    assert_sound(output)
    layer = (dataset := ogr.Open(str(output), 1)).GetLayer()
    layer.StartTransaction()
    for feature in list(layer):
        feature.SetGeometry(ogr.CreateGeometryFromWkt(HERE))
        assert layer.SetFeature(feature) == layer.DeleteFeature(feature.GetFID()) == 0
    (feature := ogr.Feature(layer.GetLayerDefn())).SetGeometry(ogr.CreateGeometryFromWkt(HERE))
    assert layer.CreateFeature(feature) == layer.CommitTransaction() == 0
    del layer, dataset
    check = "SELECT count(*), rtreecheck('rtree_a_geom') FROM rtree_a_geom"
    assert sql(output, check) == [(1, "ok")]


def test_a_file_without_geometries_is_copied(tmp_path):
    source = write(tmp_path / "a.gpkg", [None], None, kind=ogr.wkbNone)
    output, results = converted(geopackage_rewriter, source)
    assert (results, output.read_bytes()) == ([], source.read_bytes())


def test_a_file_in_the_target_is_copied(tmp_path):
    source = write(tmp_path / "a.gpkg", [HERE], "EPSG:3794")
    output, (result,) = converted(geopackage_rewriter, source)
    assert (result.transformer, result.problem, output.read_bytes()) == (
        None,
        "",
        source.read_bytes(),
    )


@pytest.mark.parametrize("module", [geopackage_rewriter, shapefile_rewriter])
@pytest.mark.parametrize("calls", [1, 3, 9])
def test_a_cancel_leaves_nothing_open(tmp_path, module, calls):
    left = iter(range(calls))

    class Cancelling(Heard):
        def progress(self, share):
            if next(left, None) is None:
                raise Cancelled

    name = "a.gpkg" if module is geopackage_rewriter else "a.shp"
    with pytest.raises(Cancelled) as held:
        converted(module, write(tmp_path / name, [HERE] * 999), reporter=Cancelling())
    assert held.tb
    assert not [file for file in map(str, windows.open_files()) if str(tmp_path) in file]


def test_an_index_that_sqlite_protects(tmp_path):
    class Protecting(sqlite3.Connection):
        def execute(self, statement, *values):
            if "_rowid" in statement or "_node" in statement:
                raise sqlite3.OperationalError("table r_rowid may not be modified")
            return super().execute(statement, *values)

    with contextlib.closing(sqlite3.connect(":memory:", factory=Protecting)) as db:
        db.execute("CREATE VIRTUAL TABLE r USING rtree(id, a, b, c, d)")
        db.execute("INSERT INTO r VALUES (1, 0, 0, 0, 0)")
        packer = rtree.RTreePacker(db, "r")
        packer.add(np.array([7]), np.array([[1.0], [2], [-4], [-3]]))
        packer.finish()
        assert db.execute("SELECT * FROM r").fetchall() == [(7, 1, 2, -4, -3)]


@pytest.mark.parametrize("wkt", [ARC, CIRCLE])
def test_arcs_are_straightened_between_a_grid_and_degrees(tmp_path, wkt):
    source, heard = write(tmp_path / "a.gpkg", [wkt], options=["SPATIAL_INDEX=YES"]), Heard()
    assert_sound(converted(geopackage_rewriter, source)[0])
    output, _ = converted(geopackage_rewriter, source, Route(SYSTEMS["d48geo"]), heard)
    assert "1 cm" in "".join(heard.warnings + heard.infos)
    assert_sound(output)
    line = read(output)[0][1].GetLinearGeometry()
    x, y = oracles.convert("d48geo", "d48gk", *numbers([line])[:2])
    true = ogr.CreateGeometryFromWkt(wkt).GetLinearGeometry(0.1)
    true = true.GetBoundary() if wkt == CIRCLE else true
    middles = points((x[1:] + x[:-1]) / 2, (y[1:] + y[:-1]) / 2)
    assert max(true.Distance(ogr.CreateGeometryFromWkt(each)) for each in middles) < 0.01


def test_each_table_goes_by_its_crs_and_the_rest_stays(tmp_path):
    source, odd = tmp_path / "a #1 50%?.gpkg", 'it\'s "č"'
    tiles = gdal.GetDriverByName("GPKG").Create(str(source), 8, 8, options=["RASTER_TABLE=photo"])
    tiles.SetGeoTransform((462000, 1, 0, 101000, 0, -1))
    tiles.SetProjection(osr.GetUserInputAsWKT("EPSG:3912"))
    tiles.GetRasterBand(1).Fill(7)
    del tiles
    for table, wkt, crs in (
        ("old", HERE, "EPSG:3912"),
        ("far", BEYOND_DOMAIN, "EPSG:3912"),
        ("new", HERE, "EPSG:3794"),
        ("gps", "POINT(14.5 46)", "EPSG:4326"),
        ("utm", "POINT(462000 5101000)", "EPSG:32633"),
        ("bare", HERE, None),
    ):
        write(source, [wkt, None], crs, table)
    dataset = ogr.Open(str(source), 1)
    dataset.CopyLayer(dataset.GetLayerByName("old"), odd)
    del dataset
    sql(
        source,
        "CREATE TABLE audit (what)",
        "CREATE TABLE qgis_projects (name, metadata, content)",
        "INSERT INTO qgis_projects VALUES ('Občina', '', x'00ff')",
        "CREATE TRIGGER mine AFTER UPDATE ON old BEGIN INSERT INTO audit VALUES (ST_Area(1)); END",
        "CREATE TRIGGER also BEFORE UPDATE ON gpkg_contents BEGIN SELECT RAISE(ABORT, 'no'); END",
        "CREATE VIEW inner AS SELECT * FROM old",
        'CREATE VIEW shown AS SELECT fid, geom, n FROM "inner"',
        "CREATE VIEW made AS SELECT fid, MakePoint(n, n) AS shape FROM old",
        "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES"
        " ('shown', 'features', 3912), ('made', 'features', 3912)",
        "INSERT INTO gpkg_geometry_columns VALUES"
        " ('shown', 'geom', 'POINT', 3912, 0, 0), ('made', 'shape', 'POINT', 3912, 0, 0)",
    )
    output, results = converted(geopackage_rewriter, source, reporter=(heard := Heard()))
    done = {result.name for result in results if result.transformer}
    assert done == {"old", odd, "gps", "shown"}
    problems = {result.name: result.problem for result in results if result.name not in done}
    expected = {"photo": "Tiles", "far": "No feature", "utm": "none of", "bare": "no CRS"}
    assert problems.pop("new") == ""
    assert "view" in problems.pop("made")
    assert problems.keys() == expected.keys()
    assert all(expected[name] in problem for name, problem in problems.items())
    assert ["Občina" in warning for warning in heard.warnings] == [True]
    for name in done:
        before, system = read(source, name)[0], "wgs84" if name == "gps" else "d48gk"
        assert_converted(before, read(output, name)[0], system)
        assert code(output, name) == "3794"
    schema = "SELECT type, name, sql FROM sqlite_master"
    assert set(sql(source, schema)) <= set(sql(output, schema))
    for name in ("photo", "far", "new", "utm", "bare", "audit", "qgis_projects", "rtree_far_geom"):
        for query in (f"{name}", f"gpkg_contents WHERE table_name = '{name}'"):
            assert sql(output, f"SELECT * FROM {query}") == sql(source, f"SELECT * FROM {query}")
    assert code(output, "far") == "3912"

    overrides = {"new": DeclaredCrs("mine", SYSTEMS["d48gk"])}
    output, _ = converted(
        geopackage_rewriter,
        source,
        TO_D96._replace(unlabelled=SYSTEMS["d48gk"], crs_overrides=overrides),
    )
    for name in ("new", "bare"):
        assert_converted(read(source, name)[0], read(output, name)[0])


@pytest.mark.parametrize("whole_file", [True, False])
def test_names_that_hold_quotes(tmp_path, whole_file):
    table, column, key, view = (f"""{word}'s "č"; --""" for word in ("t", "g", "k", "v"))
    t, g, k, v = ('"' + name.replace('"', '""') + '"' for name in (table, column, key, view))
    source = write(tmp_path / "a.gpkg", [ARC, ARC], options=["SPATIAL_INDEX=NO"])
    with contextlib.closing(sqlite3.connect(source)) as db, db:
        db.execute(f"CREATE TABLE {t} ({k} INTEGER PRIMARY KEY, {g} CIRCULARSTRING NOT NULL, n)")
        db.execute(f"""ALTER TABLE {t} ADD "x'"" " REAL""")
        db.execute(f"INSERT INTO {t} SELECT *, 1 FROM a")
        db.execute(f"""CREATE INDEX "i'"" " ON {t} (n)""")
        db.execute(f"""CREATE TRIGGER "r'"" " AFTER UPDATE ON {t} BEGIN SELECT 1; END""")
        db.execute(f"CREATE VIEW {v} AS SELECT {k}, {g}, n FROM {t}")
        for name in (table, view):
            listed = "(table_name, data_type, srs_id) VALUES (?, 'features', 3912)"
            db.execute(f"INSERT INTO gpkg_contents {listed}", (name,))
            row = "(?, ?, 'CIRCULARSTRING', 3912, 0, 0)"
            db.execute(f"INSERT INTO gpkg_geometry_columns VALUES {row}", (name, column))
    if whole_file:
        output, results = converted(geopackage_rewriter, source, Route(SYSTEMS["d48geo"]))
        assert {each.name for each in results if each.transformer} == {"a", table, view}
    else:
        table = f"new {table}"
        output, _ = extracted(source, names=(table[4:], table), target="d48geo")
    with contextlib.closing(sqlite3.connect(output)) as db:
        types = dict(db.execute("SELECT name, type FROM pragma_table_info(?)", (table,)))
        kept = db.execute("SELECT name FROM sqlite_master WHERE tbl_name = ?", (table,)).fetchall()
        blobs = db.execute(f"SELECT {g} FROM " + '"{}"'.format(table.replace('"', '""'))).fetchall()
    assert types[column] == "LINESTRING"
    assert {("i'\" ",), ("r'\" ",)} <= set(kept)
    starts = [ogr.CreateGeometryFromWkb(blob[40:]).GetPoint_2D(0) for (blob,) in blobs]
    expected = oracles.convert("d48gk", "d48geo", np.full(2, 462e3), np.full(2, 101e3))
    assert oracles.gap("d48geo", np.array(starts).T, expected) < 1e-5


def test_an_extracted_table_takes_its_own_description_only(tmp_path):
    source = write(write(tmp_path / "a.gpkg", [HERE], table="other"), [HERE])
    dataset = ogr.Open(str(source), 1)
    for layer in dataset:
        layer.SetMetadataItem("OWNER", f"owner of {layer.GetName()}")
    del layer, dataset
    sql(
        source,
        "INSERT INTO gpkg_metadata VALUES (9, 'series', 'urn:x', 'text/plain', 'the parent')",
        "UPDATE gpkg_metadata_reference SET md_parent_id = 9 WHERE table_name = 'a'",
        "CREATE VIEW geometry_columns AS SELECT table_name AS f_table_name FROM gpkg_contents",
        "CREATE TRIGGER gid_check AFTER INSERT ON a BEGIN SELECT 1; END",
    )
    output, _ = extracted(source, names=("a", "b"))
    dataset = ogr.Open(str(output))
    assert dataset.GetLayerByName("b").GetMetadataItem("OWNER") == "owner of a"
    assert sql(output, "SELECT count(*) FROM gpkg_metadata") == [(2,)]
    parents = "gpkg_metadata JOIN gpkg_metadata_reference ON id = md_parent_id"
    assert sql(output, f"SELECT table_name, metadata FROM {parents}") == [("b", "the parent")]
    assert sql(output, "SELECT tbl_name FROM sqlite_master WHERE name = 'gid_check'") == [("b",)]
    assert_sound(output)


@pytest.mark.parametrize("indexed", ["n", "west", "ST_MaxX(geom)"])
def test_a_column_that_is_computed_from_the_geometry(tmp_path, indexed):
    dataset = ogr.Open(str(source := write(tmp_path / "a.gpkg", [HERE])), 1)
    dataset.ExecuteSQL("ALTER TABLE a ADD COLUMN west REAL GENERATED ALWAYS AS (ST_MinX(geom))")
    dataset.ExecuteSQL(f"CREATE INDEX mine ON a ({indexed})")
    del dataset
    if indexed != "n":
        with pytest.raises(GktmError, match="spatial function"):
            converted(geopackage_rewriter, source)
        return
    dataset = ogr.Open(str(converted(geopackage_rewriter, source)[0]))
    rows = dataset.ExecuteSQL("SELECT west FROM a")
    assert [row[0] for row in rows] == pytest.approx(
        oracles.convert("d48gk", "d96tm", 462e3, 101e3)[:1]
    )
    dataset.ReleaseResultSet(rows)


def test_a_crs_row_that_is_not_what_its_number_says(tmp_path):
    source = write(tmp_path / "a.gpkg", [HERE])
    copy = "SELECT 'x', 3794, 'EPSG', 3794, definition, '' FROM gpkg_spatial_ref_sys"
    sql(source, f"INSERT INTO gpkg_spatial_ref_sys {copy} WHERE srs_id = 3912")
    output, _ = converted(geopackage_rewriter, source)
    assert code(output) == "3794"
    assert sql(output, "SELECT srs_id FROM gpkg_contents") == [(100000,)]
    sql(source, "UPDATE gpkg_geometry_columns SET srs_id = 3794")
    with pytest.raises(GktmError, match="EPSG:3794 ≠ EPSG:3912"):
        converted(geopackage_rewriter, source)


@pytest.mark.parametrize("policy", ["warn", "skip"])
@pytest.mark.parametrize("nullable", ["YES", "NO"])
def test_flagged_features(tmp_path, policy, nullable):
    wkts, heard = [HERE] * 60 + [BEYOND_ZONE, BEYOND_DOMAIN, HERE], Heard()
    source = write(tmp_path / "a.gpkg", wkts, options=[f"GEOMETRY_NULLABLE={nullable}"])
    if policy == "warn":
        output, (result,) = converted(geopackage_rewriter, source, reporter=heard)
        tally = result.tally
    else:
        output, tally = extracted(source, policy, heard)
    assert [warning[:10] for warning in heard.warnings] == ["Feature 61", "Feature 62"]
    found = read(output)[0]
    assert len(found) == tally.written == 63 - 2 * (policy == "skip")
    assert [n for n, g in found.items() if not g or g.IsEmpty()] == [62] * (policy == "warn")
    assert_sound(output)
    with pytest.raises(GktmError, match="Feature 61"):
        extracted(source, "fail")


@pytest.mark.parametrize(
    ("state", "sidecars"),
    [
        ("closed", []),
        ("open", ["-wal", "-shm"]),
        ("copied", ["-wal", "-shm"]),
        ("copied without -shm", ["-wal"]),
        ("crashed", ["-journal"]),
    ],
)
def test_journals_are_read_and_nothing_is_touched(tmp_path, state, sidecars):
    (tmp_path / "live").mkdir()
    source = write(tmp_path / "live" / "a.gpkg", [HERE] * 400, options=["SPATIAL_INDEX=NO"])
    with contextlib.closing(sqlite3.connect(source, isolation_level=None)) as db:
        if state == "crashed":  # in a transaction that has already changed the file
            db.executescript("PRAGMA cache_size = 1; BEGIN; UPDATE a SET geom = zeroblob(999)")
        else:
            db.executescript("PRAGMA journal_mode = WAL; UPDATE a SET n = n + 1000")
        if state == "closed":
            db.close()
        elif state != "open":
            ignored = shutil.ignore_patterns("*-shm" * state.endswith("shm"))
            source = shutil.copytree(source.parent, tmp_path / "copy", ignore=ignored) / "a.gpkg"
        before = bytes_of(source.parent)
        assert set(before) == {f"a.gpkg{ending}" for ending in ("", *sidecars)}
        output, _ = converted(geopackage_rewriter, source)
        after = bytes_of(source.parent)
    if state == "open":  # readers mark their place in the shared memory
        del before["a.gpkg-shm"], after["a.gpkg-shm"]
    assert after == before
    assert list(bytes_of(output.parent)) == ["a.gpkg"]
    assert list(read(output)[0]) == [n + 1000 * (state != "crashed") for n in range(1, 401)]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(b"no database" * 20), "Cannot read"),
        (lambda path: path.write_bytes(b""), "not a GeoPackage"),
        (lambda path: path.write_bytes(path.read_bytes()[:-5000]), "Cannot read"),
        (lambda path: path.unlink(), "Cannot read"),
        (lambda path: sql(path, "DELETE FROM gpkg_geometry_columns"), "does not say where"),
        (lambda path: sql(path, "UPDATE a SET geom = substr(geom, 1, 20)"), "Feature 1: .*damaged"),
        (lambda path: sql(path, "UPDATE a SET geom = 'text' WHERE n = 2"), "Feature 2: .*damaged"),
    ],
)
def test_damage_is_named(tmp_path, spoil, message):
    spoil(source := write(tmp_path / "a.gpkg", [HERE, HERE], options=["SPATIAL_INDEX=NO"]))
    with pytest.raises(GktmError, match=message):
        converted(geopackage_rewriter, source)


@pytest.mark.parametrize("where", ["file", "geometry"])
def test_damage_gives_a_clear_error_or_a_readable_file(tmp_path, where):
    wkts = [wkt for wkt in every_kind("Z") if len(wkt or "") < 1000]
    index = "SPATIAL_INDEX=" + ("YES" if where == "file" else "NO")
    source = write(tmp_path / "a.gpkg", wkts, kind=ogr.wkbUnknown, options=[index])
    sql(source, "PRAGMA page_size = 512", "VACUUM")  # so that few bytes are unused
    whole, blobs = source.read_bytes(), sql(source, "SELECT n, geom FROM a WHERE geom NOT NULL")
    generator, output, refused = random.Random(where), tmp_path / "out.gpkg", 0
    for _ in range(100):
        source.write_bytes(damaged(whole, generator) if where == "file" else whole)
        if where == "geometry":
            n, blob = generator.choice(blobs)
            sql(source, f"UPDATE a SET geom = x'{damaged(blob, generator).hex()}' WHERE n = {n}")
        output.unlink(missing_ok=True)
        try:
            geopackage_rewriter.convert(source, output, TO_D96, Heard())
            assert sql(output, "SELECT count(*) FROM a") == [(len(wkts),)]
        except GktmError:
            refused += 1
    assert 10 < refused < 90


def altered(name, old, new):
    """The SQL that changes the schema as SQLite itself would not."""
    change = f"UPDATE sqlite_master SET sql = replace(sql, '{old}', {new}) WHERE name = '{name}'"
    return ["PRAGMA writable_schema = ON", change]


def registered(table, srs_id):
    return [
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, srs_id)"
        f" VALUES ('{table}', 'features', '{table}', {srs_id})",
        f"INSERT INTO gpkg_geometry_columns VALUES ('{table}', 'geom', 'POINT', {srs_id}, 0, 0)",
    ]


ODDITIES = {
    "an index without its tables": [
        f"DROP TABLE rtree_a_geom_{ending}" for ending in ("node", "rowid", "parent")
    ],
    "an index without its root": ["DELETE FROM rtree_a_geom_node"],
    "a broken text search": ["CREATE VIRTUAL TABLE s USING fts5(x)", "DROP TABLE s_data"],
    "an unknown collation": [
        "CREATE TABLE b (x TEXT COLLATE NOCASE UNIQUE)",
        "INSERT INTO b VALUES ('a'), ('b')",
        *altered("b", "NOCASE", "'LOCALIZED'"),
    ],
    "a column's name in CP1250": [
        "ALTER TABLE a ADD other REAL",
        "ALTER TABLE a ADD more REAL",
        *altered("a", "other", "CAST(x'e8' AS TEXT)"),
    ],
    "rows of a table that is gone": registered("gone", 3912),
    "GDAL's dummy table": [
        "CREATE TABLE ogr_empty_table (fid INTEGER PRIMARY KEY, geom POINT)",
        *registered("ogr_empty_table", 0),
    ],
}


@pytest.mark.parametrize("oddity", ODDITIES)
def test_an_oddity_stops_nothing(tmp_path, oddity):
    before = read(source := write(tmp_path / "a.gpkg", [HERE]))[0]
    sql(source, *ODDITIES[oddity])
    output, results = converted(geopackage_rewriter, source)
    assert [(result.name, result.problem) for result in results] == [("a", "")]
    assert_converted(before, read(output, "a")[0])
    query = "SELECT id, rtreecheck('rtree_a_geom') FROM rtree_a_geom WHERE maxx < 461700"
    assert sql(output, query) == [(1, "ok")]


def test_a_table_without_its_column_of_geometries_stops_no_other(tmp_path):
    source = write(tmp_path / "a.gpkg", [HERE])
    sql(source, "CREATE TABLE b (fid INTEGER PRIMARY KEY)", *registered("b", 3912))
    output, (_, other) = converted(geopackage_rewriter, source)
    assert (code(output, "a"), "does not say where" in other.problem) == ("3794", True)


def test_a_geometry_that_is_padded_with_zeros(tmp_path):
    source = write(tmp_path / "a.gpkg", [HERE], options=["SPATIAL_INDEX=NO"])
    sql(source, "UPDATE a SET geom = CAST(geom || x'00000000' AS BLOB)")
    assert_converted(read(source)[0], read(converted(geopackage_rewriter, source)[0])[0])


def test_a_failed_arc_is_a_line_like_the_others(tmp_path):
    far = ARC.replace("462", "2462")
    source = write(tmp_path / "a.gpkg", [ARC, far], options=["GEOMETRY_NULLABLE=NO"])
    output, _ = converted(geopackage_rewriter, source, Route(SYSTEMS["wgs84"]))
    assert read(output)[0][2].ExportToWkt() == "LINESTRING EMPTY"
    assert_sound(output)


def test_a_warning_about_fields_names_its_table(tmp_path):
    source, heard = tmp_path / "a.gpkg", Heard()
    for table in ("wells", "poles"):
        write(source, ["POINT(462000 101000)"], table=table, fields={"e": [462e3], "n": [101e3]})
    geopackage_rewriter.convert(source, tmp_path / "b.gpkg", Route(SYSTEMS["d96tm"]), heard)
    starts = [warning.partition(": The fields")[0] for warning in heard.warnings]
    assert starts == ["“wells”", "“poles”"]
