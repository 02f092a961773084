"""Timed runs in a process of its own: one, and another for each line of input.

Prints the seconds and the peak megabytes of each.
"""

from __future__ import annotations

import importlib
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import checkout

POINTS = 2_000_000


def core(side: str, work: str) -> Callable[[], object]:
    import numpy as np

    random = np.random.default_rng(1)
    low, high = ((13.4, 45.4), (16.6, 46.9)) if work == "forward" else ((38e4, 3e4), (62e4, 19e4))
    x, y = (random.uniform(a, b, POINTS) for a, b in zip(low, high))
    convert: Any
    if side == "gktm":
        from gktm.core import SYSTEMS, built_in_model

        grid = SYSTEMS["d96tm"].projection
        convert = built_in_model().forward if work == "triangles" else getattr(grid, work)
    else:
        import pyproj

        if work == "triangles":
            model = checkout.ROOT / "core" / "data" / "gurs-3.0.json"
            convert = pyproj.Transformer.from_pipeline(f'+proj=tinshift +file="{model}"').transform
        else:
            codes = (4765, 3794) if work == "forward" else (3794, 4765)
            convert = pyproj.Transformer.from_crs(*codes, always_xy=True).transform
    convert(x[:10], y[:10])  # both build their index on first use
    return partial(convert, x, y)


def start_qgis() -> Any:
    """QGIS with Processing and its own algorithms, as at the desktop's start."""
    qgis: Any = importlib.import_module("qgis.core")
    app = qgis.QgsApplication([], False)
    app.initQgis()
    sys.path.append(os.path.join(app.pkgDataPath(), "python", "plugins"))
    from processing.core.Processing import Processing

    Processing.initialize()
    return app


def load_plugin() -> Any:
    import gktm

    plugin = gktm.classFactory(None)
    plugin.initProcessing()
    importlib.import_module("gktm.gui.desktop")
    return plugin


def layer(side: str, path: str, ending: str) -> Callable[[], object]:
    import processing

    def run(source: Path) -> object:
        # It goes with the result, which the caller holds until the clock has stopped.
        folder = tempfile.TemporaryDirectory(dir=source.parent)
        output = ending if ending == "memory:" else os.path.join(folder.name, f"output{ending}")
        files = {"INPUT": str(source), "OUTPUT": output}
        if side == "gktm":
            return folder, processing.run("gktm:reproject", {**files, "TARGET": "d96tm"})
        return folder, processing.run("native:reprojectlayer", {**files, "TARGET_CRS": "EPSG:3794"})

    source = Path(path)
    run(source.with_name(f"warm{source.suffix}"))  # imports, and PROJ's database
    return partial(run, source)


def main(kind: str, side: str = "", *work: str) -> None:
    alive = [] if kind == "core" else [start_qgis()]
    if kind == "layer" and side == "gktm":
        alive.append(load_plugin())
    timed = load_plugin if kind == "load" else (core if kind == "core" else layer)(side, *work)
    clock = getattr(time, os.environ.get("GKTM_CLOCK", "perf_counter"))
    while True:
        start = clock()
        result = timed()
        seconds = clock() - start
        print(seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, flush=True)
        if not sys.stdin.readline():
            os._exit(0)
        del result


if __name__ == "__main__":
    main(*sys.argv[1:])
