"""gktm:reprojectraster beside gdalwarp, with the same model, grid and compression.

Both run in this process, so neither pays for its start. gdalwarp keeps its default error
threshold, an eighth of a pixel.
"""

from __future__ import annotations

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import checkout
import numpy as np
from bench import header, row
from bench_child import load_plugin, start_qgis
from osgeo import gdal, osr

MODEL = checkout.ROOT / "core" / "data" / "gurs-3.0.json"
COMPRESSION = ["-co", "COMPRESS=DEFLATE", "-co", "TILED=YES"]
THREADS = ["-co", "NUM_THREADS=ALL_CPUS", "-multi"]
# Width and height, bands, pixel size, resampling.
RASTERS = {
    "orthophoto": ((4500, 6000), 3, 0.5, "nearest"),
    "terrain model": ((4000, 4000), 1, 1.0, "bilinear"),
}


def write(path: Path, width: int, height: int, bands: int, pixel: float) -> None:
    """Write a raster in D48/GK: an orthophoto if it has three bands, else a terrain model."""
    kind = gdal.GDT_Byte if bands == 3 else gdal.GDT_Float32
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), width, height, bands, kind)
    dataset.SetGeoTransform((462000, pixel, 0, 103000, 0, -pixel))
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    dataset.SetSpatialRef(reference)
    random, across = np.random.default_rng(1), np.cos(np.arange(width) / 70)
    for line in range(height):
        values = 120 + 50 * (across + np.sin(line / 50)) + random.uniform(0, 12, (bands, width))
        data = values.round(2).astype("u1" if bands == 3 else "f4").tobytes()
        dataset.WriteRaster(0, line, width, 1, data)


def seconds(output: Path, works: list[Callable[[], object]], repeats: int) -> list[float]:
    """The median time of each work. They take turns, so that a busy machine slows all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, taken in zip(works, times):
            output.unlink(missing_ok=True)
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def compare(title: str, source: Path, resampling: str, repeats: int) -> None:
    """Time our warp of `source` and gdalwarp's, and print the rows."""
    import processing

    output = source.with_name("out.tif")
    values = {"INPUT": str(source), "TARGET": "d96tm", "OUTPUT": str(output)}
    ours = partial(processing.run, "gktm:reprojectraster", {**values, "RESAMPLING": resampling})
    ours()
    info = gdal.Info(str(output), format="json")
    bounds = *info["cornerCoordinates"]["lowerLeft"], *info["cornerCoordinates"]["upperRight"]
    options = [
        *("-t_srs", "EPSG:3794", "-ct", f'+proj=tinshift +file="{MODEL}"', "-r", resampling),
        *("-te", *map(str, bounds), "-ts", *map(str, info["size"]), *COMPRESSION),
    ]
    peers = [
        partial(gdal.Warp, str(output), str(source), options=options + more)
        for more in ([], THREADS)
    ]
    mine, *others = seconds(output, [ours, *peers], repeats)
    for peer, other in zip(("gdalwarp", "gdalwarp, threaded"), others):
        row(f"warp, {title}", peer, f"{mine:.3g} s", f"{other:.3g} s", f"{other / mine:.1f}×")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the number of pixels")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    gdal.UseExceptions()
    header("work", "peer", "gktm", "peer's", "faster by")
    with tempfile.TemporaryDirectory() as name:
        os.environ["QGIS_CUSTOM_CONFIG_PATH"] = name
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        app, plugin, source = start_qgis(), load_plugin(), Path(name) / "in.tif"
        for title, (size, bands, pixel, resampling) in RASTERS.items():
            width, height = (round(side * arguments.scale**0.5) for side in size)
            write(source, width, height, bands, pixel)
            compare(
                f"{title}, {width} × {height}, {resampling}", source, resampling, arguments.repeats
            )
        plugin.unload()
        app.exitQgis()


if __name__ == "__main__":
    main()
