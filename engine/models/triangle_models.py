"""Install triangle models in the QGIS profile, and build transformers that use them."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

import numpy as np
from qgis.core import QgsApplication, QgsGeometry, QgsPointXY

from ...core import tiepoints, tinshift, tinshift_json
from ...core.arrays import Floats, Ints
from ...core.datum import DatumMethod
from ...core.errors import ModelError, cause_of
from ...core.geometry.wkb import WkbBatch
from ...core.heights.step import HeightStep
from ...core.methods import TRIANGLES
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.systems import D48, System
from ...core.transformer import Transformer
from ...core.triangles import TriangleModel, stored_name, to_json
from ..host import settings
from . import height_grids


def load(path: str) -> TriangleModel:
    """Read a tie-point file, and triangulate it if need be."""
    return tiepoints.load_model(path, triangulate)


def install(model: TriangleModel, reporter: Reporter) -> Path:
    """Store `model` in the profile and make it the default. Return its file."""
    previous = settings.model_file()
    path = settings.write(settings.folder() / stored_name(model), to_json(model).encode())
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
    """Return the installed model, or the built-in one if none is set.

    A damaged installed model is an error: the built-in one never stands in for it.
    """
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
                cause=cause_of(error).rstrip("."),
            )
        ) from error


def chosen(tie_points: str) -> TriangleModel:
    """Return the model in the file `tie_points` or, without one, the default."""
    return load(tie_points) if tie_points else default()


def transformer(
    source: System,
    target: System,
    method: str,
    tie_points: str = "",
    heights: HeightStep | tuple[str, str] = ("", ""),
) -> Transformer:
    """Build a transformer with the profile's triangle model and height grids.

    A model is read only if it is needed, so a damaged one stops nothing within a datum.
    """
    if isinstance(heights, tuple) and heights[0] != heights[1]:
        heights = HeightStep(*heights, height_grids.find)
    # The height grids are read at the D96 position.
    needs_model = source.datum != target.datum or (
        source.datum == D48 and isinstance(heights, HeightStep)
    )
    datum = chosen(tie_points) if needs_model and method == TRIANGLES else method
    return Transformer(source, target, datum, heights)


def announce(method: DatumMethod | None, reporter: Reporter) -> None:
    """Log the name of the datum method, as a warning if it is a custom one."""
    say = reporter.warn if method and method.is_custom else reporter.info
    say(tr("Datum model: {name}.", name=method.name if method else tr("none (same datum)")))
    if method and method.is_built_in:
        reporter.info(
            tr(
                "This is the built-in model, up to 32 cm from the official version 4.0. To get "
                "that, run “Download the official models” (gktm:downloadmodels), or install "
                "GURS's tie points with gktm:installmodel."
            )
        )


def load_stored(path: Path) -> TriangleModel:
    """Read a model's file, and check its content against the checksum in its name."""
    with path.open("rb") as stream:
        return _parse_stored(stream.read(tiepoints.MAX_BYTES + 1), path.name)


@lru_cache(maxsize=2)
def _parse_stored(data: bytes, name: str) -> TriangleModel:
    model = tiepoints.parse_model(data, name, triangulate)
    if settings.STORED_NAME.fullmatch(name):
        if name != stored_name(model):
            raise ModelError(tr("Its content has changed."))
        _, _, title = tinshift_json.parse(data.decode("utf-8-sig", "replace"))
        model.origin = title or name
    return model


def triangulate(nodes: Floats) -> Ints:
    """Return the Delaunay triangles of `nodes`, by GEOS."""
    points = nodes.tolist()
    triangles = QgsGeometry.fromMultiPointXY(
        [QgsPointXY(*p) for p in points]
    ).delaunayTriangulation()
    x, y = WkbBatch.of([triangles.asWkb().data()]).read()
    index = {tuple(point): place for place, point in enumerate(points)}
    rings = np.array([index[corner] for corner in zip(x.tolist(), y.tolist())], dtype=np.intp)
    return rings.reshape(-1, 4)[:, :3]
