"""One ordinary job for each algorithm that writes a file, for the fault tests."""

import numpy as np
import oracles
from geometries import points
from helpers import make_layer, save
from rasters import make_raster

COUNT = 6000
# Algorithm: its input, its output parameter and file, and its other parameters.
JOBS = {
    "reproject": ("points.gpkg", "OUTPUT", "out.gpkg", {"TARGET": "d96tm"}),
    "checkzone": ("far.gpkg", "WARNINGS", "out.gpkg", {}),
    "zoneextent": (None, "OUTPUT", "out.gpkg", {}),
    "addcoordinates": ("points.gpkg", "OUTPUT", "out.gpkg", {"TARGET": "d96tm"}),
    "addbearings": ("lines.gpkg", "OUTPUT", "out.gpkg", {}),
    "pointsfromfile": ("list.csv", "OUTPUT", "out.gpkg", {"SOURCE": "d48gk"}),
    "convertfile": ("list.csv", "OUTPUT", "out.csv", {"SOURCE": "d48gk", "TARGET": "d96tm"}),
    "reprojectraster": ("noise.tif", "OUTPUT", "out.tif", {"TARGET": "d96tm"}),
}
WITH_INPUT = [name for name, job in JOBS.items() if job[0]]


def make_inputs(folder):
    x, y = oracles.in_slovenia("d48gk", COUNT)
    save(make_layer(points(x, y)), folder / "points.gpkg")
    save(make_layer(points(x, y + 2e5)), folder / "far.gpkg")
    save(
        make_layer([f"LINESTRING({a} {b},{a + 3} {b + 4})" for a, b in zip(x, y)]),
        folder / "lines.gpkg",
    )
    (folder / "list.csv").write_text("".join(f"T,{a:.3f},{b:.3f}\n" for a, b in zip(x, y)) * 4)
    make_raster(
        folder / "noise.tif",
        np.random.default_rng(1).integers(0, 255, (1, 600, 600), dtype=np.uint8),
    )


def parameters(name, inputs, outputs):
    source, key, output, others = JOBS[name]
    return {**({"INPUT": inputs / source} if source else {}), **others, key: outputs / output}
