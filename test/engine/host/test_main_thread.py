"""A CRS that a worker built outlives that worker."""

import subprocess
import sys
import threading

import checkout
import pytest
from geometries import HERE
from gktm.algorithms.common.base import Algorithm
from helpers import make_layer, run
from osgeo import osr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProject,
)
from qgis.PyQt.QtCore import QThread, QThreadPool

Crs = QgsCoordinateReferenceSystem
CUSTOM = "PROJ:+proj=tmerc +lon_0=15.5 +k=0.9999 +x_0=500000 +ellps=GRS80 +units=m"
COMPOUND = f"WKT:{osr.GetUserInputAsWKT('EPSG:3794+8690')}"
CODES = ["EPSG:3794", COMPOUND, "EPSG:2056", "EPSG:4326", CUSTOM]
BUILT = []


class Builder(Algorithm):
    """Stands for a job that opens files with any CRS."""

    ID = "builder"

    def declare(self):
        pass

    def execute(self, run):
        Crs.invalidateCache()
        BUILT[:] = map(Crs, CODES)
        return {}


def end_workers():
    for pool in (
        QThreadPool.globalInstance(),
        *QgsApplication.taskManager().findChildren(QThreadPool),
    ):
        pool.waitForDone()


def in_task(qtbot, algorithm, parameters):
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(QgsProject.instance())
    task = QgsProcessingAlgRunnerTask(algorithm, parameters, context, feedback)
    with qtbot.waitSignal(task.executed, timeout=60000) as executed:
        QgsApplication.taskManager().addTask(task)
    assert executed.args[0], feedback.textLog()
    return executed.args[1], context


def assert_alive(before):
    assert all(before)
    assert [crs.toWkt() for crs in BUILT] == before
    assert [Crs(code).toWkt() for code in CODES] == before
    back = QgsCoordinateTransform(BUILT[0], BUILT[3], QgsProject.instance())
    assert back.transform(500000, 100000).x() == pytest.approx(15, abs=1e-9)


@pytest.mark.parametrize("again", range(2))
def test_after_a_task(plugin, qtbot, again):
    in_task(qtbot, Builder(), {})
    before = [crs.toWkt() for crs in BUILT]
    end_workers()
    assert_alive(before)


def test_after_a_thread_of_pythons(plugin):
    ran, used = threading.Event(), threading.Event()

    def work():
        Builder().run({}, QgsProcessingContext(), QgsProcessingFeedback())
        ran.set()
        used.wait()

    thread = threading.Thread(target=work)
    thread.start()
    ran.wait()
    before = [crs.toWkt() for crs in BUILT]
    used.set()
    thread.join()
    QThread.msleep(100)  # the system's thread ends a little after Python's
    assert_alive(before)


def test_after_the_plugin_is_unloaded(plugin, qtbot):
    in_task(qtbot, Builder(), {})
    before = [crs.toWkt() for crs in BUILT]
    plugin.unload()
    end_workers()
    plugin.initProcessing()
    assert_alive(before)


def test_after_a_model(plugin, qtbot):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(checkout.ROOT / "examples" / "reproject_and_buffer.model3"))
    (output,) = [each.name() for each in model.destinationParameterDefinitions()]
    (source,) = [
        each.name() for each in model.parameterDefinitions() if each.type() in ("source", "vector")
    ]
    layer = make_layer([HERE])
    Crs.invalidateCache()
    results, context = in_task(qtbot, model, {source: layer, output: "memory:"})
    result = context.takeResultLayer(results[output])
    before = result.crs().toWkt()
    end_workers()
    assert "Slovene National Grid" in before
    assert result.crs().toWkt() == Crs("EPSG:3794").toWkt() == before


def test_a_crs_that_another_tool_lost_is_built_anew(plugin, tmp_path):
    class Other(QThread):
        def run(self):
            Crs.invalidateCache()
            Crs("EPSG:3794")
            built.set()
            used.wait()

    built, used, other = threading.Event(), threading.Event(), Other()
    layer = make_layer([HERE])
    other.start()
    built.wait()
    Crs("EPSG:3794").toWkt()
    used.set()
    other.wait()
    QThread.msleep(100)
    if Crs("EPSG:3794").toWkt():
        pytest.skip("this QGIS does not lose CRSs")
    run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=tmp_path / "out.shp")
    assert "Slovenia_1996" in (tmp_path / "out.prj").read_text()


@pytest.mark.parametrize("ending", ["app.exitQgis()", "pass"])
def test_a_script_ends_while_a_worker_lives(ending):
    code = f"""
import checkout
from gktm.engine.host import main_thread
from qgis.core import QgsApplication, QgsTask
app = QgsApplication([], False)
app.initQgis()
task = QgsTask.fromFunction("", lambda _: main_thread.prepare())
app.taskManager().addTask(task)
while app.taskManager().countActiveTasks():
    app.processEvents()
print(len(main_thread._watched), flush=True)
{ending}
"""
    result = subprocess.run(
        [sys.executable, "-c", code],
        cwd=checkout.ROOT / "tools",
        capture_output=True,
        timeout=120,
        check=False,
    )
    assert (result.returncode, result.stdout) == (0, b"1\n"), result.stderr
