"""Measure each method, and QGIS's default, against version 4.0; draw the differences."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

import bench_child
import checkout
import numpy as np
from gktm.core import Transformer, load_model
from gktm.core.arrays import Floats
from matplotlib.figure import Figure
from qgis.core import QgsCoordinateReferenceSystem, QgsFeature, QgsGeometry, QgsVectorLayer

STEP = 2500  # metres


def points_in(regions: Path) -> Floats:
    """Return a D48/GK lattice, cut to the country."""
    features: Any = QgsVectorLayer(str(regions)).getFeatures()
    country = QgsGeometry.unaryUnion([feature.geometry() for feature in features])
    engine: Any = QgsGeometry.createGeometryEngine(country.constGet())
    engine.prepareGeometry()
    lattice = np.mgrid[370_000:630_000:STEP, 25_000:200_000:STEP].reshape(2, -1).astype(float)
    places = (
        QgsGeometry.fromWkt(f"POINT({a} {b})")
        for a, b in zip(*Transformer("d48gk", "wgs84").transform(*lattice))
    )
    return lattice[:, [engine.contains(place.constGet()) for place in places]]


def by_qgis(points: Floats, crs: str) -> Floats:
    """Return `points` in D96/TM, as QGIS's own tool converts a layer with this CRS."""
    import processing

    layer: Any = QgsVectorLayer("Point", "lattice", "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs))
    for y, x in points.T:
        feature = QgsFeature()
        feature.setGeometry(QgsGeometry.fromWkt(f"POINT({y} {x})"))
        layer.dataProvider().addFeature(feature)
    parameters = {"INPUT": layer, "TARGET_CRS": "EPSG:3794", "OUTPUT": "memory:"}
    output = processing.run("native:reprojectlayer", parameters)["OUTPUT"]
    return np.array([tuple(feature.geometry().asPoint()) for feature in output.getFeatures()]).T


def draw(points: Floats, errors: dict[str, Floats]) -> None:
    """Save a map of each method's errors as the picture in the docs."""
    figure = Figure(figsize=(11, 3.7), layout="constrained")
    axes = figure.subplots(1, len(errors), sharey=True)
    east, north = points / 1000
    for panel, (title, error) in zip(axes, errors.items()):
        dots = panel.scatter(
            east, north, c=error, s=11, marker="s", lw=0, cmap="viridis_r", vmin=0, vmax=1.25
        )
        panel.set(title=title, xlabel="y (km)", aspect="equal")
    axes[0].set_ylabel("x (km)")
    figure.colorbar(dots, ax=axes, label="metres from version 4.0", shrink=0.8)
    figure.savefig(checkout.ROOT / "docs" / "images" / "differences.png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tie_points", type=Path, help="GURS's file of version 4.0")
    parser.add_argument("regions", type=Path, help="polygons that cover Slovenia, in WGS 84")
    arguments = parser.parse_args()
    app = bench_child.start_qgis()
    points = points_in(arguments.regions)
    official = np.array(load_model(arguments.tie_points).forward(*points))
    results = {
        "gktm, built-in model 3.0": np.array(Transformer("d48gk", "d96tm").transform(*points)),
        "gktm, `helmert`": np.array(Transformer("d48gk", "d96tm", "helmert").transform(*points)),
        **{
            f"QGIS, layer in {c}": by_qgis(points, c)
            for c in ("EPSG:3912", "ESRI:102060", "EPSG:3787")
        },
    }
    errors = {name: np.hypot(*(result - official)) for name, result in results.items()}
    print(f"{points.shape[1]} points\n")
    print("| method | median | 95 % | largest |\n| --- | --- | --- | --- |")
    for name, error in errors.items():
        print(
            f"| {name} |",
            *(f"{v:.3f} m |" for v in np.percentile(error, [50, 95, 100])),
            flush=True,
        )
    draw(
        points,
        {name: errors[name] for name in ("gktm, built-in model 3.0", "QGIS, layer in EPSG:3912")},
    )
    app.exitQgis()


if __name__ == "__main__":
    main()
