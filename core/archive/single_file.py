"""Convert one file by its kind, as far as numpy suffices."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..conversion.route import LayerResult, Route
from ..errors import FileError, GktmError
from ..formats import coordinate_list, dxf
from ..formats.geopackage import geopackage_rewriter
from ..formats.kinds import Kind, Way
from ..formats.raster import georeference
from ..formats.shapefile import shapefile_rewriter
from ..reporting.findings import Tally
from ..reporting.messages import quoted, tr
from ..reporting.reporter import Relay, Reporter
from ..storage.files import cannot_read, refuse_overwriting
from ..storage.sidecars import sidecar
from ..storage.staging import Staging, check_destination

# Writes one dataset of that kind to a path in an empty folder.
Rewrite = Callable[[Kind, Path, Path, Route, Reporter], list[LayerResult]]

_FORMATS = {
    Way.SHAPEFILE: shapefile_rewriter.convert,
    Way.GEOPACKAGE: geopackage_rewriter.convert,
    Way.DRAWING: dxf.convert,
    Way.RASTER: georeference.convert,
}


def rewrite(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """`destination` lies in an empty folder, which is to get all of the dataset's files."""
    if kind.way == Way.LIST:
        return [coordinate_list.convert(source, destination, route, reporter)]
    if kind.way == Way.FEATURES:
        raise FileError(
            tr("This format needs QGIS: use gktm:convertfile or gktm:convertfolder there.")
        )
    if kind.way not in _FORMATS:
        raise FileError(tr(kind.remark))
    return _FORMATS[kind.way](source, destination, route, reporter)


def convert_alone(
    kind: Kind, source: Path, destination: Path, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """The dataset appears at `destination` whole or not at all."""
    protected = [str(path) for path in dataset_files(kind, source)]
    for path in protected:
        refuse_overwriting(path, destination)
    check_format(kind, source, destination)
    check_destination(destination)
    staging = Staging(str(destination))
    try:
        parts = staged(rewrite, kind, source, staging, route, reporter)
        staging.secure(protected)
        staging.publish(protected)
    finally:
        staging.discard()
    return parts


def staged(
    write: Rewrite, kind: Kind, source: Path, staging: Staging, route: Route, reporter: Reporter
) -> list[LayerResult]:
    """`write` into a staging folder, whose hidden name stays out of the messages."""
    try:
        with shown_as(staging.path.parent, staging.destination.parent, reporter) as renaming:
            parts = write(kind, source, staging.path, route, renaming)
        spare_shapefile(kind, staging.path, staging.destination, reporter)
        return parts
    except OSError as error:
        if error.filename and Path(error.filename).parent == source.parent:
            raise cannot_read(error.filename, error) from error
        raise staging.explain(error) from error


def spare_shapefile(kind: Kind, written: Path, place: Path, reporter: Reporter) -> None:
    """Delete the .prj of `written` if, at `place`, it would be a shapefile's."""
    label = kind.way != Way.SHAPEFILE and sidecar(written, ".prj")
    if label and sidecar(place, ".shp"):
        label.unlink()
        reporter.warn(tr("No .prj is written, since a shapefile of that name lies there."))


@contextmanager
def shown_as(hidden: Path, shown: Path, reporter: Reporter) -> Iterator[Reporter]:
    """Warnings and errors within name the folder that the user knows, not a scratch one."""
    renaming = _Renaming(reporter, hidden, shown)
    try:
        yield renaming
    except GktmError as error:
        error.args = (renaming.renamed(str(error)),)
        raise


class _Renaming(Relay):
    def __init__(self, to: Reporter, hidden: Path, shown: Path) -> None:
        super().__init__(to)
        self._hidden, self._shown = str(hidden), str(shown)

    def renamed(self, message: str) -> str:
        return message.replace(self._hidden, self._shown)

    def warn(self, message: str) -> None:
        self.to.warn(self.renamed(message))


def summarise(parts: Sequence[LayerResult], reporter: Reporter) -> Tally:
    """Say what was not converted, and add up the rest."""
    total = Tally()
    for part in parts:
        table = f"{quoted(part.name)}: " if part.name else ""
        if part.problem:
            reporter.warn(f"{table}{tr('Not converted.')} {part.problem}")
        elif not part.transformer:
            reporter.info(table + tr("It is in the target system already, and is copied."))
        if part.tally:
            total.read += part.tally.read
            total.written += part.tally.written
            total.reasons += part.tally.reasons
    return total


def dataset_files(kind: Kind, source: Path) -> list[Path]:
    """`source`, and those of its kind's companions that exist."""
    names = {
        (start + ending).lower()
        for start in (source.stem, source.name)
        for ending in kind.companions
    }
    try:
        beside = [name for name in sorted(os.listdir(source.parent)) if name.lower() in names]
    except OSError:
        beside = []
    return [source, *(source.with_name(name) for name in beside)]


def copy_dataset(kind: Kind, source: Path, destination: Path) -> None:
    """Unchanged, under the destination's stem. Its CRS is inside, so a .prj is another file's."""
    shutil.copyfile(source, destination)
    for path in dataset_files(kind, source)[1:]:
        ending = path.name[len(source.stem) :]
        if ending.lower() != ".prj":
            shutil.copyfile(path, destination.with_name(destination.stem + ending))


def check_format(kind: Kind, source: Path, destination: Path) -> None:
    """Only the coordinates change, so the name must not promise another format."""
    alike = {".tiff": ".tif", ".jpeg": ".jpg", ".json": ".geojson"}
    old, new = (alike.get(p.suffix.lower(), p.suffix.lower()) for p in (source, destination))
    if kind.way == Way.REFUSE:
        raise FileError(f"{quoted(source)}: {tr(kind.remark)}")
    if old != new:
        raise FileError(
            tr(
                "The file keeps its format, so the output's name must end in {ending}. For another "
                "format, use gktm:reproject or gktm:reprojectraster.",
                ending=source.suffix,
            )
        )
