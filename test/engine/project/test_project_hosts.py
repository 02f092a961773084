"""A project converted by qgis_process, and by a task of the real desktop."""

import json

import oracles
import projects
import pytest
from helpers import vertices
from projects import moved, named, read
from scratch_qgis import ScratchQgis

DESKTOP = """
import json, os, traceback
from qgis.core import *
from qgis.PyQt.QtCore import QEventLoop, QThreadPool, QTimer
from qgis.utils import iface

def convert():
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    loop, outcome = QEventLoop(), []
    context.setProject(QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().algorithmById("gktm:convertproject")
    task = QgsProcessingAlgRunnerTask(algorithm, {"OUTPUT": os.environ["COPY"]}, context, feedback)
    task.executed.connect(lambda _, results: (outcome.append(results), loop.quit()))
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    return outcome[0].get("CONVERTED_COUNT", feedback.textLog())

def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()

def main():
    seen = {}
    try:
        project, canvas = QgsProject.instance(), iface.mapCanvas()
        QThreadPool.globalInstance().setExpiryTimeout(50)
        iface.addProject(os.environ["ORIGINAL"])
        canvas.setCenter(QgsPointXY(462500, 101375))
        wait(300)
        iface.actionSaveProject().trigger()
        seen["counts"] = [convert(), wait(500) or convert()]
        seen["open"] = [project.fileName(), project.isDirty(), project.crs().authid()]
        iface.addProject(os.environ["COPY"])
        wait(1500)
        seen["centre"] = [canvas.center().x(), canvas.center().y()]
        seen["layers"] = [[x.isValid(), "D96" in x.crs().toWkt() or "1996" in x.crs().toWkt()]
                          for x in project.mapLayers().values() if x.isSpatial()]
        iface.mainWindow().grab().save(os.environ["SEEN"] + ".png")
    except Exception:
        seen["error"] = traceback.format_exc()
    with open(os.environ["SEEN"], "w") as stream:
        json.dump(seen, stream)
    os._exit(0)

QTimer.singleShot(500, main)
"""


@pytest.fixture
def original(plugin, tmp_path):
    return projects.rich_project(tmp_path / "old")


def test_qgis_process_by_a_file_and_then_as_its_project(installed, original, tmp_path):
    output = f"OUTPUT={tmp_path / 'new' / 'copy.qgz'}"
    for arguments in (("--", f"INPUT={original}"), (f"--project_path={original}", "--")):
        done = installed.process("run", "gktm:convertproject", "--json", *arguments, output)
        assert done.returncode == 0, done.stderr
        results = json.loads(done.stdout)["results"]
        assert (results["CONVERTED_COUNT"], results["PROBLEM_COUNT"]) == (6, 0)
    assert sorted(path.name for path in (tmp_path / "new").iterdir()) == ["copy.qgz", "copy_data"]
    old, new = read(original), read(results["OUTPUT"])
    expected = moved(*vertices(named(old, "roads")))
    assert oracles.gap("d96tm", vertices(named(new, "roads")), expected) < 1e-6
    projects.close(old)
    projects.close(new)


def test_the_desktop_twice_and_then_opens_the_copy(archive, original, tmp_path):
    script, seen = tmp_path / "script.py", tmp_path / "seen.json"
    script.write_text(DESKTOP)
    paths = {"ORIGINAL": str(original), "COPY": str(tmp_path / "copy.qgz"), "SEEN": str(seen)}
    done = ScratchQgis(tmp_path / "qgis", archive).desktop(script, "en", **paths)
    assert seen.exists(), done.stderr
    assert json.loads(seen.read_text()) == {
        "counts": [6, 6],
        "open": [str(original), False, "EPSG:3912"],
        "centre": pytest.approx(moved(462500, 101375), abs=1e-3),
        "layers": [[True, True]] * 8,
    }
