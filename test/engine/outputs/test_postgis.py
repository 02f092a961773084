"""Outputs in a real PostGIS database."""

from contextlib import closing

import destinations
import height_grids
import pytest
import scratch_postgres
from destinations import (
    MANY,
    appended,
    assert_converted,
    at_the_end,
    convert,
    fail_halfway,
    refused,
)
from geometries import BEYOND_ZONE, HERE
from gktm.core.systems import SYSTEMS
from gktm.engine.outputs.replacement import what_is_replaced
from helpers import column, make_layer, run
from qgis.core import (
    QgsApplication,
    QgsDataSourceUri,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsVectorLayer,
)

grids, no_layers_left = height_grids.grids, destinations.no_layers_left
pytestmark = pytest.mark.usefixtures("plugin", "no_layers_left")


@pytest.fixture(scope="module")
def cluster():
    with scratch_postgres.started() as cluster:
        (cluster.folder / "link").symlink_to(cluster.folder)
        (cluster.folder / "services").write_text(
            f"[office]\nhost={cluster.folder}\nport={scratch_postgres.PORT}\n"
            "dbname=gis\nuser=surveyor\n"
        )
        yield cluster


@pytest.fixture
def db(cluster):
    """The schema surveyor comes first on that role's search path."""
    cluster.sql(
        "DROP SCHEMA IF EXISTS surveyor, other CASCADE; CREATE SCHEMA surveyor; "
        "CREATE SCHEMA other; "
        "CREATE TABLE parcels (id serial PRIMARY KEY, n int, geom geometry(Point, 3912)); "
        "INSERT INTO parcels (n, geom) "
        f"SELECT i, 'SRID=3912;{HERE}' FROM generate_series(1, 5) i; "
        "CREATE VIEW some_parcels AS SELECT * FROM parcels WHERE n > 1; "
        "CREATE VIEW fewer_parcels AS SELECT * FROM some_parcels WHERE n > 2"
    )
    return cluster


def table(db, name, schema="surveyor"):
    uri = QgsDataSourceUri(db.uri)
    uri.setDataSource(schema, name, "geom")
    return f"postgres://{uri.uri()}"


def layer(db, relation='"surveyor"."parcels"', sql=""):
    found = QgsVectorLayer(f"{db.uri} key='id' table={relation} (geom) sql={sql}", "", "postgres")
    assert found.isValid()
    return found


def relations(db):
    return db.sql(
        "SELECT relname, relkind FROM pg_class WHERE relnamespace::regnamespace::text "
        "IN ('public', 'surveyor', 'other') ORDER BY 1"
    )


def state(db, name="parcels"):
    return relations(db), db.sql(f"SELECT '{name}'::regclass::oid, * FROM {name} ORDER BY 2")


@pytest.mark.parametrize(
    "spelling",
    [
        'postgres:{uri} table="surveyor"."parcels" (geom)',
        'postgis:{uri} table="parcels" (geom)',
        'postgres://{uri} table="surveyor"."parcels" (geom)',
        'PostGIS:{uri} table="SURVEYOR"."Parcels" (geom)',
        "postgres:dbname='gis' host={folder}/link/ user='postgres' table=\"surveyor\".\"parcels\"",
        "postgres:dbname='gis' user='surveyor' table=\"parcels\" (geom)",
        "postgres:service='office' table=\"parcels\" (geom)",
        "ogr:dbname='PG:service=office' table=\"parcels\" (geom)",
        "ogr:PG:{uri}|layername=surveyor.parcels",
        "ogr:postgresql://surveyor@/gis?host={folder}|layername=parcels",
    ],
)
def test_the_input_is_refused_however_the_output_is_spelled(db, spelling):
    before = state(db)
    refused(spelling.format(uri=db.uri, folder=db.folder), "is the input", INPUT=layer(db))
    assert state(db) == before


@pytest.mark.parametrize(
    "source",
    [
        lambda db: layer(db, '"parcels"'),
        lambda db: layer(db, '"surveyor"."fewer_parcels"'),
        lambda db: layer(db, '"(SELECT * FROM Some_Parcels)"'),
        lambda db: layer(db, '"other"."copy"', "n IN (SELECT n FROM parcels)"),
        lambda db: QgsVectorLayer(f"PG:{db.uri}|layername=parcels"),
        lambda db: QgsVectorLayer("PG:service=office tables=surveyor.some_parcels"),
    ],
)
def test_a_view_or_query_over_the_output_is_refused(db, source):
    db.sql("CREATE TABLE other.copy AS SELECT * FROM parcels")
    before = state(db)
    refused(table(db, "parcels"), "is the input", INPUT=source(db))
    assert state(db) == before


def test_a_table_of_the_same_name_elsewhere_is_not_the_input(db):
    before = state(db)[1]
    result = convert(table(db, "parcels", "other"), INPUT=layer(db))["OUTPUT"]
    assert (result.providerType(), result.crs().authid()) == ("postgres", "EPSG:3794")
    assert_converted(result, 5)
    assert column(result, "n") == [1, 2, 3, 4, 5]
    assert state(db)[1] == before


def test_two_outputs_cannot_share_a_table(db):
    before = state(db)
    warnings = "postgis:service='office' table=\"new\" (geom)"
    refused(table(db, "new"), "Two outputs", WARNINGS=warnings)
    assert state(db) == before


@pytest.mark.parametrize("how", ["cancel", "feature"])
def test_a_failed_run_leaves_the_old_table_and_nothing_else(db, how):
    convert(table(db, "new"))
    before = state(db, "new")
    for output in (table(db, "new"), table(db, "newer"), appended(table(db, "new"), n="n")):
        fail_halfway(output, how)
        assert state(db, "new") == before


def test_the_result_is_what_qgis_would_make_however_often_it_is_run(db):
    run(
        "native:reprojectlayer",
        INPUT=make_layer([HERE]),
        TARGET_CRS="EPSG:3794",
        OUTPUT=table(db, "new"),
    )
    columns = (
        "SELECT attname, format_type(atttypid, atttypmod) FROM pg_attribute "
        "WHERE attrelid = 'new'::regclass AND attnum > 0 ORDER BY attnum"
    )
    expected = relations(db), db.sql(columns)
    db.sql("DROP TABLE new")
    for count, kind in ((1, "nothing"), (2, "table"), (3, "table")):
        assert what_is_replaced(table(db, "new")).kind == kind
        result = convert(table(db, "new"), count)
        assert_converted(result["OUTPUT"], count)
        assert (relations(db), db.sql(columns)) == expected
        assert result["log"].warnings == []
    assert db.sql("INSERT INTO new (n) VALUES (9) RETURNING id") == [(4,)]


@pytest.mark.parametrize("key", SYSTEMS)
def test_every_system_gets_its_epsg_code(db, key):
    convert(table(db, "new"), TARGET=key)
    db.sql("CREATE VIEW v AS SELECT geom FROM new")
    convert(table(db, "new"), TARGET=key)
    found = "SELECT 'EPSG:' || ST_SRID(geom), Find_SRID('surveyor', 'new', 'geom') FROM v LIMIT 1"
    ((code, of_column),) = db.sql(found)
    assert code == SYSTEMS[key].codes[0] == f"EPSG:{of_column}"


def test_a_height_system_is_recorded_or_named(db, grids):
    result = convert(
        table(db, "new"),
        INPUT=make_layer(["POINTZ(462000 101000 300)"]),
        SOURCE_HEIGHT="svs2000",
        TARGET_HEIGHT="svs2010",
    )
    ((srid,),) = db.sql("SELECT ST_SRID(geom) FROM new")
    assert (srid, len(grids.warnings(result["log"]))) in ((10246, 0), (3794, 1))


def test_a_failed_connection_does_not_show_the_password(db):
    output = f"postgres://{db.uri.replace('gis', 'none', 1)} password='se cret' table=\"new\""
    assert "cret" not in refused(output, "Cannot write “new”.*none")


@pytest.mark.parametrize("name", ["Žiga's č; %s {t} \\ --", "č" * 31])
def test_awkward_names(db, name):
    for count in (1, 2):
        assert_converted(convert(table(db, name), count)["OUTPUT"], count)
    assert (name, "r") in relations(db)
    assert not [each for each, _ in relations(db) if "gktm" in each]


def test_views_grants_and_indexes_pass_to_the_new_table(db):
    convert(table(db, "new"), 1)
    db.sql(
        "CREATE VIEW v WITH (security_barrier) AS SELECT n, geom FROM new; "
        "CREATE VIEW other.w AS SELECT count(*) FROM v; "
        "GRANT USAGE ON SCHEMA surveyor TO reader; GRANT SELECT ON v TO reader; "
        "GRANT INSERT, UPDATE (n) ON new TO reader; GRANT USAGE ON new_id_seq TO reader; "
        "CREATE INDEX by_n ON new (n); COMMENT ON TABLE new IS 'Žiga''s'; "
        "ALTER TABLE new ADD CONSTRAINT small CHECK (n < 2), ADD CONSTRAINT fair CHECK (n > 0); "
        "CREATE TRIGGER quiet BEFORE UPDATE ON new FOR EACH ROW "
        "EXECUTE FUNCTION suppress_redundant_updates_trigger()"
    )
    facts = (
        "SELECT relname, relacl, relowner, reloptions, relhastriggers, obj_description(oid), "
        "array(SELECT attacl::text FROM pg_attribute WHERE attrelid = c.oid ORDER BY attnum) "
        "FROM pg_class c WHERE relnamespace = 'surveyor'::regnamespace ORDER BY 1"
    )
    before = db.sql(facts)
    db.sql("ALTER DEFAULT PRIVILEGES GRANT DELETE ON TABLES TO reader", user="postgres")
    result = convert(table(db, "new").replace("user='surveyor'", "user='postgres'"), 3)
    db.sql("ALTER DEFAULT PRIVILEGES REVOKE DELETE ON TABLES FROM reader", user="postgres")
    assert db.sql(facts) == before
    assert db.sql("SELECT * FROM other.w") == [(3,)]
    (warning,) = result["log"].warnings
    assert warning.endswith("old table “surveyor.new”: “small”.")


@pytest.mark.parametrize(
    ("dependent", "message"),
    [
        ("CREATE VIEW v AS SELECT extra FROM new", "extra.*does not exist"),
        ("CREATE MATERIALIZED VIEW m AS SELECT n FROM new", "view m depends on table new"),
        ("CREATE TABLE child (id int REFERENCES new)", "child_id_fkey"),
        ("ALTER TABLE new ENABLE ROW LEVEL SECURITY", "row security"),
        ("CREATE TABLE child () INHERITS (new)", "partitions"),
        ("ALTER TABLE new OWNER TO postgres; GRANT ALL ON new TO surveyor", "must be owner"),
    ],
)
def test_what_would_break_is_refused_before_converting(db, dependent, message):
    convert(table(db, "new"))
    db.sql("ALTER TABLE new ADD extra int")
    db.sql(f"SET search_path = surveyor; {dependent}", user="postgres")
    before = state(db, "new")
    refused(table(db, "new"), message)
    assert state(db, "new") == before


def test_a_view_is_not_replaced_nor_given_another_crs(db):
    before = state(db)
    refused(table(db, "some_parcels"), "it is a view")
    refused(table(db, "parcels"), "is kept.*view column")
    refused(table(db, "new", "missing"), "missing.*does not exist")
    assert state(db) == before


def test_a_table_that_is_in_use_at_the_end_is_kept_and_so_is_the_other_output(db, tmp_path):
    convert(table(db, "new"))
    before = state(db, "new")
    with closing(db.connect()) as other:
        log = at_the_end(lambda: other.cursor().execute("SELECT * FROM new"))
        with pytest.raises(QgsProcessingException, match=r"is kept.*lock timeout"):
            convert(tmp_path / "a.gpkg", log=log, WARNINGS=table(db, "new"))
    assert state(db, "new") == before
    assert not list(tmp_path.iterdir())


def test_a_row_that_the_server_rejects(db):
    twins = make_layer([HERE] * 2, fields="field=k:integer", rows=[(1,), (1,)])
    before = state(db)
    output = f"postgres://{db.uri} key='k' table=\"new\" (geom)"
    refused(output, "duplicate key", INPUT=twins)
    assert state(db) == before


def test_appending_adds_all_or_nothing(db):
    convert(table(db, "new"))
    result = convert(appended(table(db, "new"), n="n * 10"), 3)
    assert sorted(column(result["OUTPUT"], "n")) == [1, 2, 10, 20, 30]
    assert_converted(result["OUTPUT"], 5)
    db.sql(f"ALTER TABLE new ADD CHECK (n < {MANY})")
    before = state(db, "new")
    refused(appended(table(db, "new"), n="n"), "check constraint", early=False, count=MANY)
    assert state(db, "new") == before


def test_both_tables_load_after_a_run_in_the_background(db, qtbot):
    project, context, log = QgsProject.instance(), QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(project)
    parameters = {
        "INPUT": project.addMapLayer(make_layer([HERE, BEYOND_ZONE])).id(),
        "TARGET": "d96tm",
        "OUTPUT": QgsProcessingOutputLayerDefinition(table(db, "new"), project),
        "WARNINGS": QgsProcessingOutputLayerDefinition(table(db, "odd"), project),
    }
    algorithm = QgsApplication.processingRegistry().algorithmById("gktm:reproject")
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log)
    with qtbot.waitSignal(task.executed, timeout=60000) as signal:
        QgsApplication.taskManager().addTask(task)
    ids = [signal.args[1][name] for name in ("OUTPUT", "WARNINGS")]
    assert set(context.layersToLoadOnCompletion()) == set(ids)
    assert [context.getMapLayer(each).featureCount() for each in ids] == [2, 1]
