"""Loading and unloading, the translation, and readiness for Qt 6."""

import ast
import re
import string
import subprocess
import sys
import zipfile

import checkout
import gktm
import package
import pytest
import translations
from geometries import HERE
from gktm.core.reporting.messages import tr
from gktm.core.version import VERSION
from gktm.engine.host import settings
from helpers import make_layer, run
from qgis.core import QgsApplication, QgsExpression, QgsProcessingException, QgsSettings
from qgis.PyQt import QtCore, QtGui, QtWidgets

ALGORITHMS = """
addbearings addcoordinates checkzone convertfile convertfolder convertproject downloadmodels
identifygrid installheights installmodel
pointsfromfile reproject reprojectraster useinproject zoneextent
"""
TREES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in translations.source_files()}


def registry():
    return QgsApplication.processingRegistry()


@pytest.fixture
def unloaded(plugin):
    plugin.unload()
    yield
    QgsSettings().remove("locale")
    plugin.initProcessing()


def test_every_algorithm_has_help_and_an_icon(plugin):
    algorithms = registry().providerById("gktm").algorithms()
    assert sorted(algorithm.name() for algorithm in algorithms) == ALGORITHMS.split()
    for algorithm in algorithms:
        assert len(algorithm.shortHelpString()) > 100
        assert not algorithm.icon().pixmap(24, 24).isNull()


def test_the_version_is_the_same_everywhere():
    pyproject = (checkout.ROOT / "pyproject.toml").read_text(encoding="utf-8")
    assert f'\nversion = "{VERSION}"\n' in pyproject
    assert package.read_ini("metadata.txt")["general"]["version"] == VERSION


def test_the_zip_carries_the_settings_for_the_repositorys_scans(archive):
    with zipfile.ZipFile(archive) as content:
        hidden = {name for name in content.namelist() if "/." in name}
    assert hidden == {"gktm/.bandit", "gktm/.secrets.baseline"}


def test_unloading_leaves_nothing(unloaded):
    from processing.core.ProcessingConfig import ProcessingConfig

    assert registry().providerById("gktm") is None
    assert not QgsExpression.isFunctionName("gktm_scale")
    assert settings.NAME not in ProcessingConfig.settings


def test_loading_needs_neither_numpy_nor_gdal():
    code = (
        "import sys, checkout, gktm; from qgis.core import QgsApplication;"
        "app = QgsApplication([], False); before = set(sys.modules);"
        "import gktm.plugin, gktm.gui.desktop;"
        "gktm.algorithms.provider.Provider().loadAlgorithms();"
        "print({'numpy', 'osgeo'} & (set(sys.modules) - before))"
    )
    output = subprocess.run(
        [sys.executable, "-c", code], cwd=checkout.ROOT / "tools", capture_output=True, check=False
    )
    assert output.stdout == b"set()\n", output.stderr


def test_every_text_is_in_slovene(unloaded):
    QgsSettings().setValue("locale/overrideFlag", True)
    QgsSettings().setValue("locale/userLocale", "sl_SI")
    catalogue, plugin = translations.read_catalogue(), gktm.classFactory(None)
    assert set(translations.source_texts()) == set(catalogue), "run make translations"
    plugin.initProcessing()
    try:
        assert {text: tr(text) for text in catalogue} == catalogue, "run make translations"
        with pytest.raises(QgsProcessingException, match="Sloj nima koordinatnega sistema"):
            run("reproject", INPUT=make_layer([HERE], ""), TARGET="d96tm")
        assert registry().algorithmById("gktm:checkzone").group() == "Preverjanje"
    finally:
        plugin.unload()
    assert tr("Run") == "Run"


def test_translations_keep_their_fields_and_markup():
    def parts(text):
        names = [name for _, name, _, _ in string.Formatter().parse(text) if name]
        return sorted(names + re.findall(r"</?b>|gktm:\w+|\b[A-Z]+_[A-Z]+\b", text))

    assert [
        text
        for text, slovene in translations.read_catalogue().items()
        if parts(text) != parts(slovene)
    ] == []


def test_no_sentence_bypasses_translation():
    """Outside the command line, a literal that reads as English must be in tr or translatable."""
    # Names in CRS definitions, and words of other programs that we look for or must write.
    theirs = {"Balkans zone 5", "Balkans zone 6", "Ellipsoidal height", "No space", "No geometry"}
    marked, found = {*translations.source_texts(), *theirs}, []
    for path, tree in TREES.items():
        documentation = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
            if getattr(call.func, "attr", "") == "debug":
                documentation.update(ast.walk(call))
        for node in ast.walk(tree):
            is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
            if is_text and node not in documentation and path.name not in ("cli.py", "terminal.py"):
                is_sentence = re.match(r"[A-Z][a-z]+( [a-z]+|[.…:]$)", node.value.strip())
                found += [node.value] if is_sentence and node.value not in marked else []
    assert found == []


def test_qt_is_used_as_qt_6_needs():
    """No PyQt5, no exec_, and no enum value reached through its class alone."""
    from qgis import core, gui

    classes = {
        name: value
        for module in (QtCore, QtGui, QtWidgets, core, gui)
        for name, value in vars(module).items()
        if isinstance(value, type)
    }
    found = []
    for path, tree in TREES.items():
        found += re.findall(r"PyQt[56]|\bexec_\b|resources_rc", path.read_text(encoding="utf-8"))
        for node in ast.walk(tree):
            if (
                isinstance(node, ast.Attribute)
                and isinstance(node.value, ast.Name)
                and node.value.id in classes
            ):
                value = getattr(classes[node.value.id], node.attr, None)
                if isinstance(value, int) and type(value) is not int:
                    found.append(f"{path.name}: {node.value.id}.{node.attr}")
    assert found == []
