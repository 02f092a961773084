"""Time the expression functions against QGIS's transform, and single points against PROJ."""

from __future__ import annotations

import argparse
import math
import os
import tempfile
import time
from collections.abc import Callable
from typing import Any

import checkout  # noqa: F401
import numpy as np
import pyproj
from gktm.core import Transformer, pipeline, tinshift
from gktm.expressions import functions
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)

SHAPES = {"point": 1, "parcel of 12 vertices": 12, "polygon of 500 vertices": 500}
TARGETS = {"d96tm": "EPSG:3794", "wgs84": "EPSG:4326"}
Work = Callable[[Any], object]


def row(name: str, ours: Work, peer: Work, items: list[Any]) -> None:
    """Print the CPU time for one item: the best of five rounds, taken in turns."""
    best = [math.inf, math.inf]
    for _ in range(5):
        for side, work in enumerate((ours, peer)):
            start = time.process_time()
            for item in items:
                work(item)
            best[side] = min(best[side], (time.process_time() - start) / len(items) * 1e6)
    print(f"| {name} | {best[0]:.1f} µs | {best[1]:.1f} µs | {best[0] / best[1]:.1f} |")


def places(count: int) -> list[list[float]]:
    return np.random.default_rng(1).uniform((440e3, 60e3), (520e3, 130e3), (count, 2)).tolist()


def features(count: int, vertices: int) -> list[QgsFeature]:
    """Return seeded points if `vertices` is 1, else polygons with that many vertices."""
    angles = np.linspace(0, 2 * np.pi, vertices)[:-1]
    result = []
    for x, y in places(count):
        ring = list(map(QgsPointXY, x + 30 * np.cos(angles), y + 30 * np.sin(angles)))
        feature, point = QgsFeature(), QgsGeometry.fromPointXY(QgsPointXY(x, y))
        feature.setGeometry(QgsGeometry.fromPolygonXY([ring]) if ring else point)
        result.append(feature)
    return result


def evaluating(text: str) -> Work:
    """Return a function that evaluates the expression `text` on a feature."""
    layer = QgsVectorLayer("Point?crs=EPSG:3912", "layer", "memory")
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    expression = QgsExpression(text)
    expression.prepare(context)

    def evaluate(feature: QgsFeature) -> None:
        context.setFeature(feature)
        if expression.evaluate(context) is None:
            raise RuntimeError(expression.evalErrorString())

    return evaluate


def bench_expressions(count: int) -> None:
    print("| one feature, from D48/GK | gktm | QGIS's `transform` | times as long |")
    print("| --- | --- | --- | --- |")
    for shape, vertices in SHAPES.items():
        items = features(max(count // (1 + vertices // 20), 20), vertices)
        for key, code in TARGETS.items():
            peer = evaluating(f"transform($geometry, 'EPSG:3912', '{code}')")
            ours = evaluating(f"gktm_transform($geometry, 'd48gk', '{key}')")
            row(f"`gktm_transform` to {key}, {shape}", ours, peer, items)
    items = features(count, 1)
    peer = evaluating("transform($geometry, 'EPSG:3912', 'EPSG:3794')")
    for call in (
        "gktm_transform($geometry, 'auto', 'd96tm', 'helmert')",
        "gktm_scale($geometry)",
        "gktm_in_zone($geometry)",
        "gktm_bearing($geometry, make_point(462000, 101000))",
    ):
        row(f"`{call}`, point", evaluating(call), peer, items)


def bench_scalars(count: int) -> None:
    print("\n| one point, from D48/GK | `Transformer.transform` | pyproj | times as long |")
    print("| --- | --- | --- | --- |")
    points = places(count)
    for key in TARGETS:
        ours = Transformer("d48gk", key)
        datum_step = pipeline.tinshift_step(tinshift.BUILT_IN_FILE)
        steps = pipeline.steps_between(ours.source, ours.target, datum_step)
        peer = pyproj.Transformer.from_pipeline(pipeline.pipeline(steps))
        row(f"to {key}", converting(ours), converting(peer), points)


def converting(transformer: Any) -> Work:
    return lambda point: transformer.transform(*point)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the sizes")
    count = max(int(5000 * parser.parse_args().scale), 20)
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(QGIS_CUSTOM_CONFIG_PATH=folder, XDG_CONFIG_HOME=folder)
        application = QgsApplication([], False)
        application.initQgis()
        functions.register()
        bench_expressions(count)
        bench_scalars(count)
        application.exitQgis()


if __name__ == "__main__":
    main()
