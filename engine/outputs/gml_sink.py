"""Output layers in a GML file. The copy of a GML file keeps its version, and gets no new ids."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import partial
from typing import Any

from .exact_reals import rewrite_lines
from .file_sink import FileSink
from .fitting.output_formats import format_of, writer_options
from .gdal_writer import GdalWriter
from .sinks import LayerSchema, Sink

_ID_FIELDS = {"GML2": "fid", "GML3": "gml_id", "GML3.2": "gml_id"}
_ID = re.compile(rb' (gml:id|fid)="[^"]*"')
_SINCE_GML_3 = re.compile(rb":(pos|posList|Curve|Surface)[ >]|gml:id=")


class GmlSink(FileSink):
    """Writes one layer, or one after another of the same GML file."""

    _drops_ids = False

    def open(self, create_options: dict[str, Any]) -> None:
        self._given = list(create_options.get("datasourceOptions") or ())
        super().open(create_options)

    def add_layer(self, name: str, schema: LayerSchema) -> Sink:
        """End the current layer, and go on with a new one."""
        self.layer_schema, self.table = schema, name
        options = writer_options(self.driver, self.location.path, schema, {})
        options.layerName = name
        with self._writing():
            dataset = self._writer.dataset
            self._writer = GdalWriter(
                self.staging.path, schema, format_of(self.driver), options, dataset
            )
        return self

    def _create(self, options: Any) -> None:
        source, settings = self.layer_schema.copy_of, self._given
        if source and source.driver == self.driver:
            version = _version(source.location.path)
            settings = [*settings, f"FORMAT={version}"]
            self._drops_ids = _ID_FIELDS[version] not in source.fields.names()
        options.datasourceOptions = [*settings, *options.datasourceOptions]  # the first one counts
        super()._create(options)

    def _complete(self) -> None:
        super()._complete()
        if self._drops_ids:
            rewrite_lines(self.staging.path, partial(_ID.sub, b""))


def _version(path: str) -> str:
    """GDAL's name for the version of GML that a file is in."""
    with suppress(OSError), open(path, "rb") as stream:
        head = stream.read(1 << 16)
        if b"opengis.net/gml/3.2" not in head:
            return "GML3" if _SINCE_GML_3.search(head) else "GML2"
    return "GML3.2"
