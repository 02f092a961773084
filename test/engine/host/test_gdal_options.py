"""GDAL's configuration options, also where Python cannot set them for one thread."""

import pytest
from gktm.engine.host import compat
from gktm.engine.host.gdal_calls import configured
from osgeo import gdal

KEY = "GKTM_TEST_OPTION"


@pytest.fixture
def gdal_3_3(monkeypatch):
    monkeypatch.setattr(compat, "_gdal_version", lambda: (3, 3))
    monkeypatch.delattr(gdal, "GetThreadLocalConfigOption")
    monkeypatch.delattr(gdal, "SetThreadLocalConfigOption")


@pytest.mark.parametrize("old", [False, True])
@pytest.mark.parametrize("own", [None, "own", "outer"])
def test_nested_blocks_restore_the_users_value(request, old, own):
    if old:
        request.getfixturevalue("gdal_3_3")
    gdal.SetConfigOption(KEY, own)
    request.addfinalizer(lambda: gdal.SetConfigOption(KEY, None))
    with configured(**{KEY: "outer"}):
        with configured(**{KEY: "inner"}):
            assert gdal.GetConfigOption(KEY) == "inner"
        assert gdal.GetConfigOption(KEY) == "outer"
    assert gdal.GetConfigOption(KEY) == own


def test_two_runs_that_overlap_leave_nothing_set(gdal_3_3):
    first, second = configured(**{KEY: "YES"}), configured(**{KEY: "YES"})
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert gdal.GetConfigOption(KEY) == "YES"
    second.__exit__(None, None, None)
    assert gdal.GetConfigOption(KEY) is None
