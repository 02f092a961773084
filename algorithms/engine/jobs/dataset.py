"""Convert any one file to its own format, with QGIS for what numpy alone cannot do."""

from __future__ import annotations

from pathlib import Path

from ....core.archive import rewriting
from ....core.checks.reporter import Reporter
from ....core.formats.kinds import Kind, Way
from ....core.route import Part, Route
from ....core.text import tr
from ..outputs.collection import Outputs
from . import other_vectors
from .raster_file import convert_raster


def rewrite(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[Part]:
    """`destination` lies in an empty folder, which is to get all of the dataset's files."""
    if kind.way == Way.RASTER:
        parts = convert_raster(source, destination, route, reporter)
        # Among many files, one of slopes or depths of water looks the same.
        if route.unlabelled is not None and any(
            p.transformer and p.transformer.heights for p in parts
        ):
            reporter.warn(
                tr("It was taken for a terrain model, and its values converted as heights.")
            )
        return parts
    if kind.way == Way.FEATURES:
        return other_vectors.convert(kind, source, destination, route, reporter)
    return rewriting.rewrite(kind, source, destination, route, reporter)


def stage_dataset(
    kind: Kind, source: Path, route: Route, outputs: Outputs, destination: str
) -> list[Part]:
    """Write it among `outputs`, as OUTPUT, for the caller to commit."""
    for path in rewriting.dataset_files(kind, source):
        outputs.protect_file(str(path))
    staging = outputs.files("OUTPUT", destination).staging
    return rewriting.staged(rewrite, kind, source, staging, route, outputs.reporter)
