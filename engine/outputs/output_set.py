"""The outputs that belong together. None appears until all are finished and checked."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from ...core.errors import FileError, GktmError
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.storage import replaced_files
from ...core.storage.staging import check_destination
from ..host import locations
from ..host.gdal_calls import file_list, listening
from ..host.locations import Location
from . import replacement
from .append_sink import AppendSink
from .file_sink import FileSink
from .fitting.fitting import Fitting, suits_temporary_layer
from .fitting.output_formats import POSTGRES, TEMPORARY
from .sinks import LayerSchema, Output, Sink
from .staged import StagedFiles, StagedLayer
from .tables.geopackage_sink import GeoPackageSink
from .tables.postgis_sink import PostgisSink
from .tables.sqlite_sink import SqliteSink
from .tables.table_publisher import TablePublisher
from .tables.transactions import DatabaseLayer, SqliteTransactions, Transaction
from .temporary_file_sink import TemporaryFileSink


class Outputs:
    """As a context manager, it removes whatever was not committed."""

    def __init__(self, reporter: Reporter) -> None:
        self.reporter = reporter
        self.opened: dict[str, Output] = {}
        self.protected: list[str] = []  # the inputs' files
        self._inputs: list[Location] = []
        self._claimed: list[Location] = []
        self.transactions = SqliteTransactions()
        # Gives the id of a result in a database, from its provider and text.
        self.keep: Callable[[str, str], str] = "{}://{}".format

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def protect(self, location: Location) -> None:
        """Refuse any output that would replace this dataset or a file of it."""
        self._inputs.append(location)
        if location.is_file:
            # Listing would parse a whole GeoJSON file again, for nothing.
            single = location.path.lower().endswith((".gpkg", ".geojson", ".json"))
            self.protected += [location.path] if single else file_list(location.path)

    def protect_file(self, path: str) -> None:
        self._inputs.append(Location(path))
        self.protected.append(path)

    def claim(self, location: Location) -> None:
        """Refuse, before anything is written, an output that is an input or another output."""
        path, inputs, written = quoted(location.name), list(self._inputs), [location]
        if location.is_file and locations.driver_of(location) not in replacement.DATABASES:
            # Where case counts, a.shp would still take the sidecars of a.SHP.
            written = [Location(str(file)) for file in replaced_files.twins(Path(location.path))]
        if location.is_file and not written[0].table:
            inputs += map(Location, self.protected)
        if any(other.overlaps(each) for other in inputs for each in written):
            raise FileError(tr("The output {path} is the input. Choose another output.", path=path))
        if any(other.overlaps(each) for other in self._claimed for each in written):
            raise FileError(tr("Two outputs would both be written to {path}.", path=path))
        self._claimed.append(location)

    def abandon(self, name: str, location: Location) -> None:
        """Take back a claim, and remove what was written for it."""
        self._claimed.remove(location)
        if name in self.opened:
            _release(sys.exc_info()[1])
            self.opened.pop(name).discard()

    def files(self, name: str, path: str) -> StagedFiles:
        """A dataset that the caller writes itself, at the result's `staging.path`."""
        self.claim(Location(path))
        check_destination(path)
        if locations.driver_for(path) in replacement.BOOKS:
            replacement.in_file(Location(path))
        output = self.opened[name] = StagedFiles(path)
        return output

    def commit(self) -> dict[str, str]:
        """Publish everything; returns the results' ids by output name."""
        for output in self.opened.values():
            self.reporter.progress(None)
            output.finish(self.protected)
        if self.opened:
            self.reporter.progress(1)
        # An append goes first, before a transaction of ours can lock its file.
        outputs = sorted(self.opened.values(), key=lambda each: not isinstance(each, AppendSink))
        try:
            for output in outputs:
                output.publish(self.protected)
            for output in (*outputs, self.transactions):
                if isinstance(output, Transaction):
                    output.commit()
        except BaseException as error:
            _undo([self.transactions, *reversed(outputs)], error)
            raise
        for output in outputs:
            if isinstance(output, DatabaseLayer) and output.database_layer:
                output.id = self.keep(*output.database_layer)
        return {name: output.id for name, output in self.opened.items()}

    def discard(self) -> None:
        self.transactions.discard()
        if self.opened:
            _release(sys.exc_info()[1])
        while self.opened:
            self.opened.popitem()[1].discard()


def _release(error: BaseException | None) -> None:
    """Close the writers that only the error's traceback holds: Windows deletes no open file."""
    with listening():
        while error:
            frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
            for frame in reversed(frames):
                with suppress(RuntimeError):  # it is still running
                    frame.clear()
            error = error.__context__


def _undo(outputs: list[Output], cause: BaseException) -> None:
    """All of them, even if one fails; then the error tells of both failures."""
    failures = []
    for output in outputs:
        try:
            output.undo()
        except GktmError as failure:
            failures.append(failure)
    if failures:
        raise FileError(" ".join(map(str, (cause, *failures)))) from cause


class LayerDestination(NamedTuple):
    """Where a layer is to go. A job opens it once it knows the layer's shape."""

    outputs: Outputs
    name: str
    location: Location
    create_options: dict[str, Any] | None = None
    # For what is no file that we can stage.
    direct: Callable[[LayerSchema], Sink] | None = None
    temporary: bool = False

    @property
    def driver(self) -> str:
        """The OGR driver of a file that is staged; "" for any other destination."""
        return "" if self.direct else locations.driver_of(self.location)

    def open(self, shape: LayerSchema) -> Sink:
        """A sink that fits what it is given to the format, and warns of what that changes."""
        outputs, location = self.outputs, self.location
        publisher = self._claim()
        kind = self.driver if self.direct or location.is_file else POSTGRES
        kind = TEMPORARY if self.temporary else kind
        name = self.name if self.temporary else location.name
        if self.temporary and not suits_temporary_layer(shape):
            fitting = Fitting(shape, "GPKG", name, None, outputs.reporter)
            spare = outputs.opened[self.name] = TemporaryFileSink(
                fitting.shape, self.name, outputs.transactions, outputs.reporter
            )
            spare.open()
            return fitting.before(spare)
        fitting = Fitting(shape, kind, name, self.create_options, outputs.reporter)
        return fitting.before(self._open(fitting.shape, publisher))

    def _open(self, shape: LayerSchema, publisher: TablePublisher | None) -> Sink:
        outputs, location = self.outputs, self.location
        if self.direct:
            direct = outputs.opened[self.name] = self.direct(shape)
            return direct
        arguments = shape, location, self.create_options or {}, outputs.reporter
        sink: FileSink | PostgisSink
        if publisher:
            sink = (GeoPackageSink if self.driver == "GPKG" else SqliteSink)(*arguments, publisher)
        elif location.is_file:
            sink = FileSink(*arguments)
            if location.table and self.driver in replacement.BOOKS:
                sink.options.layerName = location.table
        else:
            sink = PostgisSink(*arguments)
        outputs.opened[self.name] = sink
        sink.open()
        return sink

    def open_staged(self, shape: LayerSchema) -> StagedLayer:
        """For a job that writes the files itself. Only if there is a `driver`."""
        outputs = self.outputs
        staged = StagedLayer(shape, self.location.path, self._claim(), outputs.reporter)
        outputs.opened[self.name] = staged
        return staged

    def abandon(self) -> None:
        """Drop what was opened, so that it can be opened in another way."""
        self.outputs.abandon(self.name, self.location)

    def _claim(self) -> TablePublisher | None:
        """Refuse, before converting, what could not be published."""
        outputs, location = self.outputs, self.location
        outputs.claim(location)
        if self.driver in replacement.DATABASES:
            return TablePublisher(location, outputs.transactions, outputs.reporter)
        if self.driver:
            replacement.in_file(location)
            check_destination(location.path)
        return None


class RasterDestination(NamedTuple):
    """Where a raster is to go."""

    outputs: Outputs
    name: str
    path: str

    def open(self) -> StagedFiles:
        return self.outputs.files(self.name, self.path)
