"""The outputs that belong together. None appears until all are finished and checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from ....core.checks.reporter import Reporter
from ....core.errors import FileError, GktmError
from ....core.text import quoted, tr
from .. import locations
from ..gdal_calls import file_list
from ..locations import Location
from .file_sink import FileSink
from .geopackage_sink import GeoPackageSink
from .sinks import Output, Shape, Sink
from .staged import StagedFiles


class Outputs:
    """As a context manager, it removes whatever was not committed."""

    def __init__(self, reporter: Reporter) -> None:
        self.reporter = reporter
        self.opened: dict[str, Output] = {}
        self.protected: list[str] = []  # the inputs' files
        self._inputs: list[Location] = []
        self._claimed: list[Location] = []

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
        path = quoted(location.path)
        sidecars = [Location(file) for file in self.protected if not location.table]
        if any(location.overlaps(other) for other in (*self._inputs, *sidecars)):
            raise FileError(tr("The output {path} is the input. Choose another output.", path=path))
        if any(location.overlaps(other) for other in self._claimed):
            raise FileError(tr("Two outputs would both be written to {path}.", path=path))
        self._claimed.append(location)

    def files(self, name: str, path: str) -> StagedFiles:
        """A dataset that the caller writes itself, at the result's `staging.path`."""
        self.claim(Location(path))
        output = self.opened[name] = StagedFiles(path)
        return output

    def commit(self) -> dict[str, str]:
        """Publish everything; returns the results' ids by output name."""
        for output in self.opened.values():
            self.reporter.progress(None)
            output.finish(self.protected)
        if self.opened:
            self.reporter.progress(1)
        try:
            for output in self.opened.values():
                output.publish(self.protected)
        except GktmError:
            for output in self.opened.values():
                output.undo()
            raise
        return {name: output.id for name, output in self.opened.items()}

    def discard(self) -> None:
        while self.opened:
            self.opened.popitem()[1].discard()


class LayerDestination(NamedTuple):
    """Where a layer is to go. A job opens it once it knows the layer's shape."""

    outputs: Outputs
    name: str
    location: Location
    create_options: dict[str, Any] | None = None
    # For what is no file that we can stage.
    direct: Callable[[Shape], Sink] | None = None

    def open(self, shape: Shape) -> Sink:
        outputs, location = self.outputs, self.location
        outputs.claim(location)
        if self.direct:
            direct = outputs.opened[self.name] = self.direct(shape)
            return direct
        kind = GeoPackageSink if locations.driver_for(location.path) == "GPKG" else FileSink
        sink = kind(shape, location, self.create_options or {}, outputs.reporter)
        outputs.opened[self.name] = sink
        sink.open()
        return sink


class RasterDestination(NamedTuple):
    """Where a raster is to go."""

    outputs: Outputs
    name: str
    path: str

    def open(self) -> StagedFiles:
        return self.outputs.files(self.name, self.path)
