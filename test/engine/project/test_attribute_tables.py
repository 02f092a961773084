"""Changing the attributes of a project's copied files."""

import pytest
from geometries import HERE
from gktm.engine.project.attribute_tables import FileTable
from helpers import make_layer, save
from vector_files import sql

pytestmark = pytest.mark.usefixtures("plugin")


@pytest.mark.parametrize("ending", [".sqlite", ".sqlite3", ".spatialite", ".db", ".db3"])
def test_the_users_triggers_stay_and_do_not_fire(tmp_path, ending):
    path = save(make_layer([HERE] * 2), tmp_path / "a.sqlite", "a").rename(tmp_path / f"a{ending}")
    column = '"it\'s ""x"""'
    sql(
        path,
        f"ALTER TABLE a ADD {column} FLOAT",
        "CREATE TRIGGER audit AFTER UPDATE ON a BEGIN UPDATE a SET n = 0; END",
    )
    table = FileTable(path, "a")
    table.write({2: {table.fields.indexOf('it\'s "x"'): 1.5}})
    assert sql(path, f"SELECT n, {column} FROM a") == [(1, None), (2, 1.5)]
    assert sql(path, "SELECT name FROM sqlite_master WHERE type = 'trigger'") == [("audit",)]
