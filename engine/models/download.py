"""Fetch the official models, and install all of them or none."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from ...core import tiepoints
from ...core.errors import Cancelled, GktmError, ModelError
from ...core.heights import store
from ...core.heights.grid import HeightGrid
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.triangles import TriangleModel
from ..host import network, settings
from . import height_grids, triangle_models
from .download_sources import Source


class Downloaded(NamedTuple):
    model: TriangleModel
    grids: list[HeightGrid]


def download(sources: Sequence[Source], reporter: Reporter) -> Downloaded:
    """Checked, and only in memory."""
    got = []
    for done, source in enumerate(sources):

        def progress(share: float, done: int = done) -> None:
            reporter.progress((done + share) / len(sources))

        progress(0)
        reporter.info(tr("Downloading {url}", url=source.url))
        try:
            got.append(_checked(source, network.fetch(source.url, progress)))
        except Cancelled:
            raise
        except GktmError as error:
            raise ModelError(
                tr(
                    "Cannot download {url}. {cause} Nothing was changed. To install from a file, "
                    "get it another way and run {algorithm}.",
                    url=quoted(source.url),
                    cause=error,
                    algorithm="gktm:installheights" if source.model else "gktm:installmodel",
                )
            ) from error
    reporter.progress(1)
    (model,) = (each for each in got if isinstance(each, TriangleModel))
    return Downloaded(model, [each for each in got if isinstance(each, HeightGrid)])


def install(downloaded: Downloaded, reporter: Reporter) -> None:
    model, grids = downloaded
    names = [triangle_models.stored_name(model), *(store.stored_name(grid.model) for grid in grids)]
    new = [path for name in names if not (path := settings.folder() / name).exists()]
    try:
        for grid in grids:
            height_grids.install(grid)
        triangle_models.install(model, reporter)
    except GktmError:
        for path in new:
            with suppress(OSError):
                path.unlink()
        raise


def _checked(source: Source, data: bytes) -> TriangleModel | HeightGrid:
    if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise ModelError(tr("A web page came in its place, perhaps from a proxy or a login."))
    with suppress(ModelError):
        if source.model is None:
            if (model := tiepoints.parse_model(data, "")).version == "4.0":
                return model
        elif (grid := store.parse(data)).checksum == source.model.checksum:
            return grid
    raise ModelError(tr("What came does not have the known checksum."))
