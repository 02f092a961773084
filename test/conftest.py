"""Fixtures that need no QGIS. The others are in support/qgis_fixtures.py."""

import os

import checkout
import pytest

# No test may fetch the models from their real addresses.
os.environ["GKTM_MIRROR"] = "off"
SHARED = checkout.ROOT.parent / "shared"


def pytest_configure(config):
    # The tests in core/ also run where there is neither QGIS nor pytest-qgis.
    if config.pluginmanager.has_plugin("pytest_qgis"):
        config.pluginmanager.import_plugin("qgis_fixtures")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference data, which is not ours to ship."""
    if not SHARED.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    data = SHARED / "data"
    if not data.is_dir() and os.environ.get("CI") != "true":
        pytest.skip("../shared has no data folder")
    return data


@pytest.fixture(scope="session")
def v4_file(shared):
    """GURS's tie points of model 4.0."""
    return shared / "virtualne_vezne_tocke_v4.0.txt"
