"""Convert one dataset to its own format, as far as numpy suffices."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Sequence
from pathlib import Path

from ..conversion.route import LayerResult, Route
from ..errors import FileError
from ..formats.declaration import Content, Format
from ..reporting.findings import Tally
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Reporter
from ..storage.files import cannot_read, refuse_overwriting, remove
from ..storage.long_paths import reachable
from ..storage.sidecars import Listing, renamed, sidecar
from ..storage.staging import Staging, check_destination, publish_together
from ..storage.workspace import shown_as
from . import remaining_sidecars
from .crs_sidecars import with_sidecar_crs

# `convert_dataset`, or the engine's function of that name, which can do more with QGIS.
ConvertDataset = Callable[[Format, Path, Path, Route, Reporter], list[LayerResult]]


def write_without_qgis(
    file_format: Format, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Run the format's own converter."""
    if file_format.is_written_by_qgis:
        raise FileError(
            tr("This format needs QGIS: use gktm:convertfile or gktm:convertfolder there.")
        )
    if file_format.convert is None:
        raise FileError(tr(file_format.remark))
    return file_format.convert(source, destination, route, reporter)


def convert_dataset(
    file_format: Format,
    source: Path,
    destination: Path,
    route: Route,
    reporter: Reporter,
    write: ConvertDataset = write_without_qgis,
) -> list[LayerResult]:
    """Write the converted dataset to `destination`, which lies in an empty folder.

    Each sidecar that `write` passes over is brought along or named.
    """
    route = with_sidecar_crs(route, source, reporter)
    results = write(file_format, source, destination, route, reporter)
    listing = route.listing or Listing.of(source.parent)
    names = listing.sidecar_names(source, file_format.all_sidecars)
    behind = remaining_sidecars.bring_along(source, names, destination, results)
    # A folder is checked as a whole, since another dataset may yet write a shared sidecar.
    if not route.listing:
        notes, warnings = remaining_sidecars.remarks(behind)
        for note in notes:
            reporter.info(note)
        for warning in warnings:
            reporter.warn(warning)
    return results


def convert_and_publish(
    file_format: Format, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """Convert a dataset, which appears at `destination` whole or not at all."""
    protected = [str(path) for path in dataset_files(file_format, source)]
    for path in protected:
        refuse_overwriting(path, destination)
    check_format(file_format, source, destination)
    check_destination(destination)
    with Staging(destination) as staging:
        results = stage(convert_dataset, file_format, source, staging, route, reporter)
        publish_together([staging], protected)
    return results


def stage(
    convert: ConvertDataset,
    file_format: Format,
    source: Path,
    staging: Staging,
    route: Route,
    reporter: Reporter,
) -> list[LayerResult]:
    """Convert a dataset into `staging`, whose hidden folder stays out of the messages."""
    try:
        with shown_as(staging.path.parent, staging.destination.parent, reporter) as shown:
            results = convert(file_format, source, staging.path, route, shown)
        remove_clashing_prj(staging.path, reachable(staging.destination), reporter)
        return results
    except OSError as error:
        if error.filename and Path(error.filename).parent == source.parent:
            raise cannot_read(error.filename, error) from error
        raise staging.explain(error) from error


def remove_clashing_prj(written: Path, place: Path, reporter: Reporter) -> None:
    """Delete the .prj of `written` if a shapefile beside `place` would take it for its own."""
    prj = written.suffix.lower() != ".shp" and sidecar(written, ".prj")
    if prj and sidecar(place, ".shp"):
        remove(prj)
        reporter.warn(
            tr("No .prj file is written, because a shapefile of the same name would read it too.")
        )


def summarise(results: Sequence[LayerResult], reporter: Reporter) -> Tally:
    """Say which layers were not converted, and add up the counts of the others."""
    total = Tally()
    for result in results:
        if result.problem:
            reporter.warn(result.about(f"{tr('Not converted.')} {result.problem}"))
        elif not result.transformer:
            reporter.info(result.about(tr("It is in the target system already, and is copied.")))
        if result.tally:
            total.read += result.tally.read
            total.written += result.tally.written
            total.reasons += result.tally.reasons
    return total


def dataset_files(file_format: Format, source: Path, listing: Listing | None = None) -> list[Path]:
    """`source`, and then its sidecars."""
    listing = listing or Listing.of(source.parent)
    return [source, *listing.sidecars(source, file_format.all_sidecars)]


def copy_dataset(file_format: Format, source: Path, destination: Path) -> None:
    """Copy a dataset unchanged. Its CRS is inside it, so a .prj is another file's and stays."""
    shutil.copyfile(source, destination)
    for path in dataset_files(file_format, source)[1:]:
        if not remaining_sidecars.may_be_anothers(path, source):
            shutil.copyfile(path, renamed(path, source, destination))


def check_format(file_format: Format, source: Path, destination: Path) -> None:
    """Refuse a format that is not converted, and an output whose name promises another format."""
    alike = {".tiff": ".tif", ".jpeg": ".jpg", ".json": ".geojson"}
    old, new = (alike.get(p.suffix.lower(), p.suffix.lower()) for p in (source, destination))
    if file_format.content is Content.UNSUPPORTED:
        raise FileError(f"{quoted(source)}: {tr(file_format.remark)}")
    if old != new:
        raise FileError(
            tr(
                "The file keeps its format, so the output's name must end in {ending}. For another "
                "format, use gktm:reproject or gktm:reprojectraster.",
                ending=source.suffix,
            )
        )
