"""Heights beside PROJ's vgridshift, on the same grids and points, in one run."""

from __future__ import annotations

import argparse
import math
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import checkout
import numpy as np
import pyproj
from gktm.core import SYSTEMS, Transformer, pipeline, tinshift
from gktm.core.heights import store
from gktm.core.heights.grid import COLUMNS, ROWS, HeightGrid
from gktm.core.heights.step import HeightStep
from gktm.core.heights.systems import HEIGHTS, MODELS
from osgeo import gdal, osr

PAIRS = (("svs2000", "svs2010"), ("ellipsoidal", "svs2010"), ("ellipsoidal", "svs2000"))


def invent_grids(folder: Path) -> None:
    """Write random grids in place of GURS's, both in our form and in PROJ's."""
    for model in MODELS:
        values = np.random.default_rng(1).uniform(*model.limits, (ROWS, COLUMNS)).round(4)
        (folder / store.stored_name(model)).write_bytes(store.dumps(HeightGrid(values)))
        path = str(folder / model.proj_file)
        # One strip, as in PROJ-data: PROJ reads many strips far more slowly.
        options = [f"BLOCKYSIZE={ROWS}", "COMPRESS=DEFLATE"]
        driver = gdal.GetDriverByName("GTiff")
        tiff = driver.Create(path, COLUMNS, ROWS, 1, gdal.GDT_Float32, options)
        tiff.SetGeoTransform((13 - 1 / 160, 1 / 80, 0, 47 + 1 / 240, 0, -1 / 120))
        tiff.SetProjection(osr.SRS_WKT_WGS84_LAT_LONG)
        tiff.WriteRaster(0, 0, COLUMNS, ROWS, values.astype("f4").tobytes())
        del tiff


def vgridshift(folder: Path, source: str, target: str) -> list[str]:
    """PROJ's steps from one height system to another."""
    return [
        f"+step +proj=vgridshift +grids={pipeline.quote(str(folder / model.proj_file))} "
        f"+multiplier={direction * model.sign}"
        for model, direction in ((HEIGHTS[source].model, 1), (HEIGHTS[target].model, -1))
        if model
    ]


def row(name: str, ours: Callable[[], Any], peer: Callable[[], Any]) -> None:
    """Print the CPU time of both, as the best of five rounds that they take in turns."""
    best, heights = [math.inf, math.inf], [0.0, 0.0]
    for _ in range(5):
        for side, work in enumerate((ours, peer)):
            start = time.process_time()
            result = work()
            best[side] = min(best[side], time.process_time() - start)
            heights[side] = result[2] if isinstance(result, tuple) else result
    gap = np.abs(heights[0] - heights[1]).max() * 1000
    print(
        f"| {name} | {best[0]:.3f} s | {best[1]:.3f} s | {best[1] / best[0]:.1f} | {gap:.4f} mm |"
    )


def bench(folder: Path, count: int) -> None:
    print(f"| {count} points | gktm | PROJ | times as fast | largest difference |")
    print("| --- | --- | --- | --- | --- |")
    low, high = (13.6, 45.5, 0), (16.4, 46.8, 2800)
    lon, lat, z = np.random.default_rng(1).uniform(low, high, (count, 3)).T.copy()
    for pair in PAIRS:
        step = HeightStep(*pair, folder)
        peer = pyproj.Transformer.from_pipeline(pipeline.pipeline(vgridshift(folder, *pair)))
        row(" to ".join(pair), *(partial(t.transform, lon, lat, z) for t in (step, peer)))

    ours = Transformer("d48gk", "d96geo", heights=HeightStep(*PAIRS[0], folder))
    steps = pipeline.steps_between(
        SYSTEMS["d48gk"], SYSTEMS["d96geo"], pipeline.tinshift_step(tinshift.BUILT_IN_FILE)
    )
    radians = "+step +proj=unitconvert +xy_in=deg +xy_out=rad"
    steps += [radians, *vgridshift(folder, *PAIRS[0])]
    peer = pyproj.Transformer.from_pipeline(pipeline.pipeline(steps))
    y, x = Transformer("d96geo", "d48gk").transform(lon, lat)
    name = "D48/GK and svs2000 to D96 degrees and svs2010"
    row(name, *(partial(t.transform, y, x, z) for t in (ours, peer)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the sizes")
    shared = checkout.ROOT.parent / "shared" / "data" / "heights"
    parser.add_argument("--grids", type=Path, default=shared, help="a folder with PROJ's GeoTIFFs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.grids
        if not folder.is_dir():
            invent_grids(folder := Path(scratch))
        bench(folder, max(int(1_000_000 * arguments.scale), 1000))


if __name__ == "__main__":
    main()
