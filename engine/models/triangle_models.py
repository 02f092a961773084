"""Triangle models in the QGIS profile."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication, QgsGeometry, QgsPointXY

from ...core import tiepoints, tinshift
from ...core.arrays import Floats, Ints
from ...core.errors import ModelError
from ...core.geometry.wkb import WkbBatch
from ...core.heights.step import HeightStep
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.systems import D48, System
from ...core.transformer import DatumStep, Transformer
from ...core.triangles import TriangleModel
from ..host import settings
from ..host.settings import STORED_NAME as STORED_NAME
from ..host.settings import folder as folder
from . import height_grids


def stored_name(model: TriangleModel) -> str:
    return f"gktm-{model.version or 'custom'}-{model.checksum[:16]}.json"


def load(path: str) -> TriangleModel:
    return tiepoints.load_model(path, triangulate)


def store(model: TriangleModel, directory: Path | None = None) -> Path:
    """Write `model` as tinshift JSON, by default into the profile."""
    path = (directory or folder()) / stored_name(model)
    return settings.write(path, tinshift.dumps(model).encode())


def install(model: TriangleModel, reporter: Reporter) -> Path:
    """Store `model`, and make it the default."""
    previous, path = settings.model_file(), store(model)
    settings.set_model_file(str(path))
    reporter.info(tr("Stored as {path}. It is now the default model.", path=quoted(path)))
    if previous not in ("", str(path)):
        reporter.info(tr("The default was {path}, which is kept.", path=quoted(previous)))
    if not QgsApplication.organizationName():
        reporter.info(
            tr(
                "This script sets no organisation name, so it has settings of its own: other "
                "such scripts will use the model, but the QGIS desktop will not."
            )
        )
    return path


def default() -> TriangleModel:
    """The installed model, or the built-in one if none is set. Never one for the other."""
    path = settings.model_file()
    if not path:
        return tinshift.built_in_model()
    try:
        return load_stored(Path(path))
    except (OSError, ModelError) as error:
        raise ModelError(
            tr(
                "The installed model {path} is missing or damaged ({cause}). Install it again with "
                "gktm:installmodel, or clear it in the Processing settings to use version 3.0.",
                path=quoted(path),
                cause=str(getattr(error, "strerror", None) or error).rstrip("."),
            )
        ) from error


def chosen(tie_points: str) -> TriangleModel:
    """The model in the file `tie_points`; without one, the default."""
    return load(tie_points) if tie_points else default()


def transformer(
    source: System,
    target: System,
    method: str,
    tie_points: str = "",
    heights: HeightStep | tuple[str, str] = ("", ""),
) -> Transformer:
    """Reads a model only if it is needed, so a damaged one stops nothing within a datum."""
    if isinstance(heights, tuple) and heights[0] != heights[1]:
        heights = HeightStep(*heights, height_grids.find)
    # The height grids are read at the D96 position.
    crosses = source.datum != target.datum or (
        source.datum == D48 and isinstance(heights, HeightStep)
    )
    datum = chosen(tie_points) if crosses and method == "triangles" else method
    return Transformer(source, target, datum, heights)


def announce(step: DatumStep | None, reporter: Reporter) -> None:
    """Name the datum model; one that is no version of GURS's gets a warning."""
    custom = isinstance(step, TriangleModel) and not step.version
    name = step.name if step else tr("none (same datum)")
    (reporter.warn if custom else reporter.info)(tr("Datum model: {name}.", name=name))
    if (
        isinstance(step, TriangleModel)
        and step.version == "3.0"
        and step is tinshift.built_in_model()
    ):
        reporter.info(
            tr(
                "This is the built-in model, up to 32 cm from the official version 4.0. To get "
                "that, run “Download the official models” (gktm:downloadmodels), or install "
                "GURS's tie points with gktm:installmodel."
            )
        )


def load_stored(path: Path) -> TriangleModel:
    with path.open("rb") as stream:
        return _parse_stored(stream.read(tiepoints.MAX_BYTES + 1), path.name)


@lru_cache(maxsize=2)
def _parse_stored(data: bytes, name: str) -> TriangleModel:
    model = tiepoints.parse_model(data, name, triangulate)
    if STORED_NAME.fullmatch(name):
        if name != stored_name(model):
            raise ModelError(tr("Its content has changed."))
        model.origin = tinshift.parse(data.decode("utf-8-sig", "replace"))[2] or name
    return model


def triangulate(nodes: Floats) -> Ints:
    """The Delaunay triangles of `nodes`, by GEOS."""
    points = nodes.tolist()
    triangles = QgsGeometry.fromMultiPointXY(
        [QgsPointXY(*p) for p in points]
    ).delaunayTriangulation()
    x, y = WkbBatch.of([triangles.asWkb().data()]).read()
    index = {tuple(point): place for place, point in enumerate(points)}
    rings = np.array([index[corner] for corner in zip(x.tolist(), y.tolist())], dtype=np.intp)
    return rings.reshape(-1, 4)[:, :3]
