import gc
import os
import sys

import checkout
import gktm
import package
import pytest
from gktm.engine.host import settings
from qgis.core import QgsProject, QgsSettings
from qgis.PyQt.QtCore import QCoreApplication, QSettings
from scratch_qgis import ScratchQgis

# No test may fetch the models from their real addresses.
os.environ["GKTM_MIRROR"] = "off"
SHARED = checkout.ROOT.parent / "shared"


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


@pytest.fixture(scope="session")
def shared():
    """The reference data, which is not ours to ship."""
    if not SHARED.is_dir():
        pytest.skip("the reference data in ../shared is absent")
    data = SHARED / "data"
    if not data.is_dir() and os.environ.get("CI") != "true":
        pytest.skip("../shared has no data folder")
    return data


@pytest.fixture(scope="session")
def v4_file(shared):
    return shared / "virtualne_vezne_tocke_v4.0.txt"


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    return package.build_zip(tmp_path_factory.mktemp("dist"))


@pytest.fixture(scope="session")
def installed(archive, tmp_path_factory):
    """An empty profile with the ZIP in it, on a path that is awkward to quote."""
    return ScratchQgis(tmp_path_factory.mktemp("qgis") / "Žiga's č š + profile", archive)
