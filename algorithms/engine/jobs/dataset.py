"""Convert any one file to its own format, with QGIS for what numpy alone cannot do."""

from __future__ import annotations

from pathlib import Path

from ....core.archive import rewriting
from ....core.archive.examination import of_one_file
from ....core.checks.reporter import Reporter
from ....core.formats.kinds import Kind, Way
from ....core.route import Part, Route
from ..outputs.collection import Outputs
from . import other_vectors
from .raster_file import convert_raster


def rewrite(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[Part]:
    """`destination` lies in an empty folder, which is to get all of the dataset's files."""
    if kind.way == Way.RASTER:
        return convert_raster(source, destination, route, reporter)
    if kind.way == Way.FEATURES:
        return other_vectors.convert(kind, source, destination, route, reporter)
    return rewriting.rewrite(kind, source, destination, route, reporter)


def convert_dataset(
    source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[Part]:
    """The dataset appears at `destination` whole or not at all."""
    with Outputs(reporter) as outputs:
        parts = stage_dataset(of_one_file(source), source, route, outputs, str(destination))
        outputs.commit()
    return parts


def stage_dataset(
    kind: Kind, source: Path, route: Route, outputs: Outputs, destination: str
) -> list[Part]:
    """Write it among `outputs`, as OUTPUT, for the caller to commit."""
    for path in rewriting.dataset_files(kind, source):
        outputs.protect_file(str(path))
    staging = outputs.files("OUTPUT", destination).staging
    return rewriting.staged(rewrite, kind, source, staging, route, outputs.reporter)
