"""Install the built plugin in a scratch profile, and convert the examples with qgis_process."""

from __future__ import annotations

import json
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import package
from scratch_qgis import ScratchQgis

MAKE_PROJECT = """
import os, sys
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
application = QgsApplication([], False)
application.initQgis()
project = QgsProject.instance()
project.setCrs(project.addMapLayer(QgsVectorLayer(sys.argv[1], "parcels")).crs())
os._exit(not project.write(sys.argv[2]))
"""


def run(qgis: ScratchQgis, name: str, **parameters: object) -> None:
    """Run an algorithm and show its command and output. A failure ends the demo."""
    command = ["run", f"gktm:{name}", "--", *(f"{k}={v}" for k, v in parameters.items())]
    print("$ qgis_process", shlex.join(command))
    result = qgis.process(*command)
    print(result.stdout, result.stderr, sep="")
    if result.returncode:
        sys.exit(result.returncode)


def main() -> None:
    examples, folder = package.ROOT / "examples", package.ROOT / "build" / "demo"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    source, output = examples / "parcels_d48gk.geojson", folder / "parcels_d96tm.geojson"
    project = folder / "town.qgz"
    with tempfile.TemporaryDirectory() as scratch:
        qgis = ScratchQgis(Path(scratch), package.build_zip(package.ROOT / "dist"))
        warnings = folder / "warnings.gpkg"
        run(qgis, "reproject", INPUT=source, TARGET="d96tm", OUTPUT=output, WARNINGS=warnings)
        outputs = {"OUTPUT": folder / "examples_d96tm", "REPORT": folder / "examples.html"}
        run(qgis, "convertfolder", INPUT=examples, UNLABELLED="d48gk", TARGET="d96tm", **outputs)
        make = [sys.executable, "-c", MAKE_PROJECT, str(source), str(project)]
        subprocess.run(make, env=qgis.environment, check=True)
        outputs = {"OUTPUT": folder / "town_d96tm.qgz", "REPORT": folder / "town.html"}
        run(qgis, "convertproject", INPUT=project, **outputs)
    print(f"{'first vertex':24}{'D48/GK y, x':>24}{'D96/TM e, n':>26}")
    layers = [json.loads(path.read_text(encoding="utf-8"))["features"] for path in (source, output)]
    for pair in zip(*layers):
        corners = [feature["geometry"]["coordinates"][0][0] for feature in pair]
        print(f"{pair[0]['properties']['place']:22}", *(f"{x:13.3f}{y:12.3f}" for x, y in corners))
    print(f"\nThe results and reports are in {folder.relative_to(package.ROOT)}.")


if __name__ == "__main__":
    main()
