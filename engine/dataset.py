"""Convert any one file to its own format, with QGIS for what numpy alone cannot do."""

from __future__ import annotations

from pathlib import Path

from ..core.archive import single_file
from ..core.conversion.route import LayerResult, Route
from ..core.formats.kinds import Kind, Way
from ..core.reporting.messages import tr
from ..core.reporting.reporter import Reporter
from .outputs.output_set import Outputs
from .raster.raster_file import convert_raster
from .vector import other_vectors


def rewrite(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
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
    return single_file.rewrite(kind, source, destination, route, reporter)


def stage_dataset(
    kind: Kind, source: Path, route: Route, outputs: Outputs, destination: str
) -> list[LayerResult]:
    """Write it among `outputs`, as OUTPUT, for the caller to commit."""
    for path in single_file.dataset_files(kind, source):
        outputs.protect_file(str(path))
    staging = outputs.files("OUTPUT", destination).staging
    return single_file.staged(rewrite, kind, source, staging, route, outputs.reporter)
