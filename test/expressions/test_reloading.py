"""Expressions outlive the plugin. Each test is a process of its own, since a fault is a crash."""

import os
import subprocess
import sys

import checkout
import oracles
import pytest

START = """
import faulthandler, gc, pathlib, sys, threading, time
faulthandler.enable()
import qgis.utils
from qgis.core import *
from qgis.PyQt.QtCore import QSize, QVariant

application = QgsApplication([], False)
application.initQgis()
plugins = pathlib.Path(sys.argv[1])
sys.path.insert(0, str(plugins))
qgis.utils.plugin_paths = [str(plugins)]
qgis.utils.updateAvailablePlugins()

def enable():
    assert qgis.utils.loadPlugin("gktm") and qgis.utils.startProcessingPlugin("gktm")

def disable():
    assert qgis.utils.unloadPlugin("gktm")
    assert "gktm.expressions.function_values" not in sys.modules
    gc.collect()

def prepared(text):
    expression = QgsExpression(text)
    assert expression.prepare(QgsExpressionContext())
    return expression

enable()
EAST = "x(gktm_transform($geometry, 'auto', 'd96tm'))"
layer = QgsVectorLayer("Point?crs=EPSG:3912", "points", "memory")
features = [QgsFeature() for _ in range(800)]
for place, feature in enumerate(features):
    feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(462000 + place, 101000)))
layer.dataProvider().addFeatures(features)
layer.updateExtents()
layer.addExpressionField(EAST, QgsField("east", QVariant.Double))
layer.addExpressionField("gktm_in_zone($geometry)", QgsField("inside", QVariant.Bool))
"""
EAST = oracles.convert("d48gk", "d96tm", 462000, 101000)[0]


@pytest.fixture
def script(archive, tmp_path):
    import package

    package.install(archive, tmp_path)

    def run(code):
        folders = dict.fromkeys(
            ("HOME", "XDG_CONFIG_HOME", "QGIS_CUSTOM_CONFIG_PATH"), str(tmp_path)
        )
        output = subprocess.run(
            [
                sys.executable,
                "-B",
                "-c",
                f"{START}{code}\ndel layer",
                tmp_path / "python" / "plugins",
            ],
            cwd=checkout.ROOT / "tools",
            env={**os.environ, **folders},
            capture_output=True,
            text=True,
            timeout=200,
            check=False,
        )
        assert (output.returncode, "Traceback" in output.stderr) == (0, False), output.stderr
        return output.stdout.splitlines()

    return run


def test_virtual_fields_through_disabling_and_an_upgrade(script):
    lines = script("""
@qgsfunction(args="auto", group="other")
def other_plugins(value, feature, parent):
    return value + 1

theirs, ours = prepared("other_plugins(1)"), prepared("gktm_in_zone(make_point(15, 46), 'wgs84')")
open_table = layer.getFeatures()
print(next(open_table)["east"])
disable()
print(repr(next(open_table)["east"]), repr(next(layer.getFeatures())["east"]))
ours.evaluate()
print(theirs.evaluate(), QgsExpression.isFunctionName("gktm_in_zone"), ours.evalErrorString())

with open(plugins / "gktm/expressions/function_values.py", "a") as stream:
    stream.write("in_zone = lambda *_: False\\n")
enable()
count = QgsExpression.functionCount()
print(next(layer.getFeatures())["east"])
print(theirs.evaluate(), ours.evaluate(), next(open_table)["inside"])
disable()
enable()
print(QgsExpression.functionCount() - count)
del open_table
""")
    assert [float(lines[0]), float(lines[3])] == pytest.approx([EAST, EAST], abs=1e-6)
    assert set(lines[1].split()) <= {"NULL", "None"}
    assert lines[2] == "2 False The plugin gktm is not loaded."
    assert lines[4:] == ["2 False False", "0"]


def test_reloading_during_redraws(script):
    lines = script("""
size = QgsProperty.fromExpression("gktm_scale($geometry) + gktm_in_zone($geometry) + 0 * east")
layer.renderer().symbol().setDataDefinedSize(size)
view = QgsMapSettings()
view.setLayers([layer])
view.setOutputSize(QSize(200, 200))
view.setExtent(layer.extent().buffered(100))
overlaps = 0
for turn in range(5):
    jobs = [QgsMapRendererParallelJob(view) for _ in range(2)]
    for job in jobs:
        job.start()
    time.sleep(0.02 * turn)
    overlaps += any(job.isActive() for job in jobs)
    disable()
    time.sleep(0.02)
    enable()
    for job in jobs:
        job.waitForFinished()
print(overlaps)
print(next(layer.getFeatures())["east"])
del job, jobs, view
""")
    assert int(lines[0]) > 0
    assert float(lines[1]) == pytest.approx(EAST, abs=1e-6)


def test_a_thread_that_ends_takes_no_crs_with_it(script):
    """QGIS would cache a CRS that a function built there, and then lose its definition."""
    lines = script("""
from qgis.PyQt.QtCore import QThread

class Worker(QThread):
    def run(self):
        context = QgsExpressionContext()
        context.appendScope(QgsExpressionContextScope())
        context.lastScope().setVariable("layer_crs", "EPSG:3787")
        text = "x(gktm_transform(make_point(462000, 101000), 'auto', 'd96tm'))"
        print(QgsExpression(text).evaluate(context))
        done.set()
        go.wait()

done, go, worker = threading.Event(), threading.Event(), Worker()
worker.start()
done.wait()
held = [QgsCoordinateReferenceSystem(code) for code in ("EPSG:3787", "EPSG:3794")]
go.set()
worker.wait()
print([bool(crs.toWkt()) for crs in held])
""")
    assert float(lines[0]) == pytest.approx(EAST, abs=1e-6)
    assert lines[1] == "[True, True]"


def test_a_model_is_installed_by_a_script_without_an_organisation(script, tmp_path):
    (tmp_path / "own.txt").write_text(
        "300000 0 299600 486\n7e5 0 699600 486\n5e5 3e5 499600 300486\n"
    )
    lines = script(f"""
assert not application.organizationName()
algorithm = application.processingRegistry().createAlgorithmById("gktm:installmodel")
log = QgsProcessingFeedback()
path = {str(tmp_path / "own.txt")!r}
print(algorithm.run({{"TIE_POINTS": path}}, QgsProcessingContext(), log)[1])
print("no organisation name" in log.textLog())
""")
    assert lines == ["True", "True"]
    assert script('print(next(layer.getFeatures())["east"])') == ["461600.0"]
