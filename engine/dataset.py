"""Convert any one dataset to its own format, with QGIS and GDAL for what numpy cannot do."""

from __future__ import annotations

from pathlib import Path

from ..core.archive import single_file
from ..core.conversion.route import LayerResult, Route
from ..core.formats.declaration import Content, Format
from ..core.reporting.messages import tr
from ..core.reporting.reporter import Reporter
from ..core.storage.files import check_space, write_errors
from ..core.storage.plain_names import plainly_named
from .outputs.output_set import Outputs
from .raster.raster_file import convert_raster
from .vector import other_vectors


def convert_dataset(
    file_format: Format, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Write the converted dataset to `destination`, which lies in an empty folder."""
    return single_file.convert_dataset(file_format, source, destination, route, reporter, _write)


def _write(
    file_format: Format, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    if not (file_format.is_written_by_qgis or file_format.content is Content.RASTER):
        return single_file.write_without_qgis(file_format, source, destination, route, reporter)
    files = single_file.dataset_files(file_format, source, route.listing)
    with plainly_named(files, destination, reporter) as (old, new, shown):
        try:
            if file_format.is_written_by_qgis:
                return other_vectors.convert(file_format, old, new, route, shown)
            results = convert_raster(old, new, route, shown)
        finally:
            # GDAL may name another cause for a full disk, or none.
            with write_errors(destination):
                check_space(new.parent)
    # A slope or depth raster cannot be told from a terrain model, so warn.
    if route.many_files and any(each.transformer and each.transformer.heights for each in results):
        reporter.warn(tr("It was taken for a terrain model, and its values converted as heights."))
    return results


def stage_dataset(
    file_format: Format, source: Path, route: Route, outputs: Outputs, destination: str
) -> list[LayerResult]:
    """Convert a dataset as the OUTPUT among `outputs`, which the caller then commits."""
    for path in single_file.dataset_files(file_format, source):
        outputs.protect_file(str(path))
    staging = outputs.files("OUTPUT", destination).staging
    return single_file.stage(convert_dataset, file_format, source, staging, route, outputs.reporter)
