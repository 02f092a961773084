"""The outputs of one run, and the destinations from which a job opens them."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import QgsProcessingUtils

from ...core.errors import FileError, GktmError
from ...core.reporting.messages import tr
from ...core.reporting.reporter import Reporter
from ...core.storage import replaced_files
from ...core.storage.files import output_is_input, outputs_clash
from ...core.storage.staging import check_destination
from ..host import locations
from ..host.gdal_calls import file_list, listening
from ..host.locations import Location
from . import replacement
from .file_sink import FileSink, StagedFiles, StagedLayer
from .fitting.fitting import FittingSink, fits_in_memory
from .fitting.output_formats import POSTGRES, TEMPORARY, UNSTAGED, encoding_of
from .flatgeobuf_sink import FlatGeobufSink
from .gml_sink import GmlSink
from .sinks import LayerSchema, Output, Sink
from .tables.postgis_sink import PostgisSink
from .tables.table_publisher import SqliteTransactions, TablePublisher
from .tables.table_sinks import GeoPackageSink, SqliteSink
from .unstaged_sinks import AppendSink

# The drivers that need more than a `FileSink`.
_SINKS: dict[str, type[FileSink]] = {
    "GPKG": GeoPackageSink,
    "SQLite": SqliteSink,
    "FlatGeobuf": FlatGeobufSink,
    "GML": GmlSink,
}


class Outputs:
    """The outputs that belong together. None appears until all are finished and checked.

    As a context manager, it removes whatever was not committed.
    """

    def __init__(self, reporter: Reporter) -> None:
        self.reporter = reporter
        self.opened: dict[str, Output] = {}
        self.protected: list[str] = []  # the inputs' files; the staged outputs share this list
        self._inputs: list[Location] = []
        self._claimed: list[Location] = []
        self.transactions = SqliteTransactions()
        # Gives the id of a result in a database, from its provider and its URI.
        self.id_in_database: Callable[[str, str], str] = "{}://{}".format

    def __enter__(self) -> Outputs:
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def protect(self, location: Location) -> None:
        """Refuse any output that would replace this input dataset or one of its files."""
        self._inputs.append(location)
        if location.is_file:
            # These have no sidecars, and to list them would parse a whole GeoJSON file again.
            single = location.path.lower().endswith((".gpkg", ".geojson", ".json"))
            self.protected += [location.path] if single else file_list(location.path)

    def protect_file(self, path: str) -> None:
        """Refuse any output that would replace this input file."""
        self._inputs.append(Location(path))
        self.protected.append(path)

    def claim(self, location: Location) -> None:
        """Reserve a location for an output; refuse it if it is an input or another output."""
        inputs, written = list(self._inputs), [location]
        if location.is_file and locations.driver_of(location) not in locations.DATABASES:
            # Where case counts, a.shp would still take the sidecars of a.SHP.
            written = [Location(str(file)) for file in replaced_files.twins(Path(location.path))]
        if location.is_file and not written[0].table:
            inputs += map(Location, self.protected)
        if any(other.overlaps(each) for other in inputs for each in written):
            raise output_is_input(location.name)
        if any(other.overlaps(each) for other in self._claimed for each in written):
            raise outputs_clash(location.name)
        self._claimed.append(location)

    def abandon(self, name: str, location: Location) -> None:
        """Take back a claim, and remove what was written for it."""
        self._claimed.remove(location)
        if name in self.opened:
            _close_writers_in_traceback()
            self.opened.pop(name).discard()

    def files(self, name: str, path: str) -> StagedFiles:
        """Open an output whose files the caller writes itself, at `staging.path`."""
        self.claim(Location(path))
        check_destination(path)
        if locations.driver_for_extension(path) in replacement.WRITTEN_WHOLE:
            replacement.in_file(Location(path))
        output = self.opened[name] = StagedFiles(path, self.protected)
        return output

    def commit(self) -> dict[str, str]:
        """Finish and publish every output. Returns their ids by output name."""
        for output in self.opened.values():
            self.reporter.progress(None)
            output.finish()
        if self.opened:
            self.reporter.progress(1)
        # An append goes first, before a transaction of ours can lock its file.
        outputs = sorted(self.opened.values(), key=lambda each: not isinstance(each, AppendSink))
        try:
            for output in outputs:
                output.publish()
            for output in (*outputs, self.transactions):
                output.commit()
        except BaseException as error:
            _undo([self.transactions, *reversed(outputs)], error)
            raise
        for output in outputs:
            if output.database_layer:
                output.id = self.id_in_database(*output.database_layer)
        return {name: output.id for name, output in self.opened.items()}

    def discard(self) -> None:
        self.transactions.discard()
        if self.opened:
            _close_writers_in_traceback()
        while self.opened:
            self.opened.popitem()[1].discard()


def _close_writers_in_traceback() -> None:
    """Close the writers that only the current error holds. Windows deletes no open file."""
    error = sys.exc_info()[1]
    with listening():
        while error:
            frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
            for frame in reversed(frames):
                with suppress(RuntimeError):  # a frame that is still running cannot be cleared
                    frame.clear()
            error = error.__context__


def _undo(outputs: list[Output], cause: BaseException) -> None:
    """Undo every output, even if one fails. The error then tells of `cause` and that failure."""
    failures = []
    for output in outputs:
        try:
            output.undo()
        except GktmError as failure:
            failures.append(failure)
    if failures:
        raise FileError(" ".join(map(str, (cause, *failures)))) from cause


class LayerDestination(NamedTuple):
    """Where a layer is to go. A job opens it once it knows the layer's schema."""

    outputs: Outputs
    name: str
    location: Location
    create_options: dict[str, Any] | None = None
    # Opens the sink if the destination is nothing that we can stage.
    direct: Callable[[LayerSchema], Sink] | None = None
    temporary: bool = False

    @property
    def driver(self) -> str:
        """The OGR driver of a file that is staged; UNSTAGED for any other destination."""
        return UNSTAGED if self.direct else locations.driver_of(self.location)

    def open(self, schema: LayerSchema) -> Sink:
        """Open a sink that fits features to the format, and warns of what that changes.

        A GML output that is open already gets a further layer.
        """
        reporter, earlier = self.outputs.reporter, self.outputs.opened.get(self.name)
        if isinstance(earlier, GmlSink):
            add_layer = partial(earlier.add_layer, self.location.table)
            return FittingSink(schema, "GML", self.location.name, "UTF-8", reporter, add_layer)
        publisher = self._claim()
        driver = self.driver if self.direct or self.location.is_file else POSTGRES
        name = self.location.name
        if self.temporary:
            name, driver = self.name, TEMPORARY if fits_in_memory(schema) else "GPKG"
        encoding = encoding_of(driver, self.create_options)
        open_sink = partial(self._open, driver, publisher)
        return FittingSink(schema, driver, name, encoding, reporter, open_sink)

    def _open(self, driver: str, publisher: TablePublisher | None, schema: LayerSchema) -> Sink:
        outputs, location, reporter = self.outputs, self.location, self.outputs.reporter
        if self.temporary and driver == "GPKG":  # QGIS removes the file at its exit
            location = Location(QgsProcessingUtils.generateTempFilename(f"{self.name}.gpkg"))
            publisher = TablePublisher(location, outputs.transactions, reporter)
        elif self.direct:
            direct = outputs.opened[self.name] = self.direct(schema)
            return direct
        sink: FileSink | PostgisSink
        if location.is_file:
            sink_class = _SINKS.get(driver, FileSink)
            sink = sink_class(schema, location, reporter, outputs.protected, publisher)
        else:
            sink = PostgisSink(schema, location, reporter)
        outputs.opened[self.name] = sink  # before it is opened, so that a failure discards it
        sink.open(self.create_options or {})
        if self.temporary:
            sink.database_layer = "ogr", location.path
            reporter.info(tr("The temporary layer mixes geometry types, so it is a GeoPackage."))
        return sink

    def open_staged(self, schema: LayerSchema) -> StagedLayer:
        """Open the output for a job that writes the files itself. It needs an OGR `driver`."""
        outputs, publisher = self.outputs, self._claim()
        staged = StagedLayer(schema, self.location, outputs.reporter, outputs.protected, publisher)
        outputs.opened[self.name] = staged
        return staged

    def abandon(self) -> None:
        """Remove what was written, so that the destination can be opened again."""
        self.outputs.abandon(self.name, self.location)

    def _claim(self) -> TablePublisher | None:
        """Refuse now what could not be published later. A database's table gets a publisher."""
        outputs, location = self.outputs, self.location
        outputs.claim(location)
        if self.driver in locations.DATABASES:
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
