"""Fetch the official models, and install all of them or none."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress

from ...core import tiepoints
from ...core.errors import Cancelled, GktmError, ModelError
from ...core.heights import store
from ...core.heights.grid import HeightGrid
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.triangles import TriangleModel, stored_name
from ..host import network, settings
from . import height_grids, triangle_models
from .download_sources import Source


def download(
    sources: Sequence[Source], reporter: Reporter
) -> tuple[TriangleModel, list[HeightGrid]]:
    """Fetch `sources` and check their checksums. Nothing is written."""
    models, grids = [], []
    for done, source in enumerate(sources):

        def progress(share: float, done: int = done) -> None:
            reporter.progress((done + share) / len(sources))

        progress(0)
        reporter.info(tr("Downloading {url}", url=source.url))
        try:
            data = _fetch(source.url, progress)
            if source.height_model:
                grids.append(_official_grid(data, source.height_model.checksum))
            else:
                models.append(_official_model(data))
        except Cancelled:
            raise
        except GktmError as error:
            raise ModelError(
                tr(
                    "Cannot download {url}. {cause} Nothing was changed. To install from a file, "
                    "get it another way and run {algorithm}.",
                    url=quoted(source.url),
                    cause=error,
                    algorithm="gktm:installheights" if source.height_model else "gktm:installmodel",
                )
            ) from error
    reporter.progress(1)
    (model,) = models
    return model, grids


def install(model: TriangleModel, grids: Sequence[HeightGrid], reporter: Reporter) -> None:
    """Store the models in the profile. If one fails, the new files are removed again."""
    names = [stored_name(model), *(store.stored_name(grid.model) for grid in grids)]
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


def _fetch(url: str, progress: Callable[[float], None]) -> bytes:
    data = network.fetch(url, progress)
    if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise ModelError(tr("A web page came in its place, perhaps from a proxy or a login."))
    return data


def _official_model(data: bytes) -> TriangleModel:
    with suppress(ModelError):
        if (model := tiepoints.parse_model(data, "")).version == "4.0":
            return model
    raise _wrong_checksum()


def _official_grid(data: bytes, checksum: str) -> HeightGrid:
    with suppress(ModelError):
        if (grid := store.parse(data)).checksum == checksum:
            return grid
    raise _wrong_checksum()


def _wrong_checksum() -> ModelError:
    return ModelError(tr("The downloaded file does not have the known checksum."))
