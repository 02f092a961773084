"""Fixtures that need QGIS. test/conftest.py loads them wherever pytest-qgis runs."""

import gc
import sys

import checkout  # noqa: F401
import gktm
import package
import pytest
from gktm.engine.host import settings
from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QSettings
from scratch_qgis import ScratchQgis


@pytest.fixture(scope="session", autouse=True)
def private_settings(qgis_app, tmp_path_factory):
    """Keep every setting out of the user's own."""
    QCoreApplication.setOrganizationName("gktm-test")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    folder = str(tmp_path_factory.mktemp("settings"))
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
    assert QgsSettings().fileName().startswith(folder)
    yield
    # QGIS crashes at exit if a layer is still alive, as in a failed test's traceback.
    sys.last_exc = sys.last_value = sys.last_traceback = None
    gc.collect()


@pytest.fixture(scope="session")
def loaded_plugin(private_settings, qgis_processing):
    """The plugin, loaded once for all tests. A test takes `plugin`, which also cleans up."""
    plugin = gktm.classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()


@pytest.fixture
def plugin(loaded_plugin):
    """The plugin, with the built-in model, default settings and an empty project."""
    yield loaded_plugin
    settings.set_model_file("")
    QgsSettings().remove("gktm")
    QgsProject.instance().clear()


@pytest.fixture
def grids_folder(qgis_app):
    """Where `height_grids.grids` installs: the test profile, in which the plugin looks."""
    return settings.folder()


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """The plugin's ZIP, newly built."""
    return package.build_zip(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def installed(archive, tmp_path_factory):
    """An empty profile with the ZIP in it, on a path that is awkward to quote."""
    return ScratchQgis(tmp_path_factory.mktemp("qgis") / "Žiga's č š + profile", archive)
