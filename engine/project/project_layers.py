"""A project's layers, as its XML has them, and what becomes of each."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.etree.ElementTree import Element

from osgeo import gdal
from qgis.core import QgsDataSourceUri

from ...core.conversion.route import changes_nothing
from ...core.crs.declared import DeclaredCrs
from ...core.project.delimited import Dialect
from ...core.project.document import child, setting_name
from ...core.project.paths import ProjectPaths, path_in_url
from ...core.reporting.messages import tr, translatable
from ...core.storage.sidecars import sidecar
from ...core.transformer import Transformer
from ..host import qgis_crs
from ..host.gdal_calls import listening
from ..host.qgis_features import open_layer
from .crs_xml import read_crs, write_crs

KEPT = translatable("Keeps its source")
_UNPLACED = translatable(
    "Without a CRS, QGIS draws its numbers as they are, probably at the wrong place."
)
BUILDS = re.compile(r"(?i)make_?point|st_point|from_?(?:text|e?wkt)")  # a geometry, in SQL
_QUERY = re.compile(r'(?is)\|subset=(\s*(?:select|with)\b.*?\bfrom\s*(?:"([^"]+)"|\W*(\w+)).*)')
_NO_GEOMETRY = ("No geometry", "NoGeometry")
_DATABASE = re.compile(r"\s*dbname='((?:[^'\\]|\\.)*)'")
# The formats whose folder GDAL opens as one source, and the endings of their layers' files.
_FOLDER_DRIVERS = ("ESRI Shapefile", "MapInfo File", "FlatGeobuf")
_FOLDER_ENDINGS = (".shp", ".dbf", ".tab", ".mif", ".fgb")


class ProjectLayer:
    """One layer of the project. `path` is its file, if it has one; `options` follow the path."""

    def __init__(self, element: Element, paths: ProjectPaths, scratch: Mapping[str, Path]) -> None:
        self.element, self._paths = element, paths
        self.id, self.name = element.findtext("id", ""), element.findtext("layername", "")
        self.provider = element.findtext("provider") or element.get("type", "")
        source = element.findtext("datasource", "")
        is_bare = self.provider in ("ogr", "gdal") and paths.is_bare(source.partition("|")[0])
        self.source = self.old_source = f"./{source}" if is_bare else source
        self.is_spatial = element.get("geometry") not in _NO_GEOMETRY
        self.crs = read_crs(element.find("srs"))
        self.declared_crs = qgis_crs.declared_crs(self.crs) if self.is_spatial else DeclaredCrs()
        self.is_scratch = self.id in scratch
        if self.is_scratch:
            self.provider, self.source = "ogr", f"{scratch[self.id]}|layername=scratch"
        self.path, self.options = self._file()
        self.dialect = Dialect.of(self.options[1:]) if self.provider == "delimitedtext" else None
        named = re.search(r"\|layername=([^|]*)", self.options)
        self.table = named[1] if named else ""
        number = re.search(r"\|layerid=(\d+)", self.options)
        self.number = int(number[1]) if number else 0  # counts where no table is named
        if self.provider == "ogr" and self.path and os.path.isdir(self.path):
            self._find_in_folder(self.path)
        # A filter may be a whole query, which then reads its own tables.
        self.query = ""
        if selects := _QUERY.search(self.options):
            self.query, self.table = selects[1], selects[2] or selects[3]
        if self.provider == "spatialite":
            uri = QgsDataSourceUri(self.source)
            self.table, self.is_spatial = uri.table(), bool(uri.geometryColumn())
            self.query = self.table if self.table.startswith("(") else ""
        # What became of it:
        self.outcome = self.remark = ""
        self.copy: Path | None = None
        self.transformer: Transformer | None = None

    @property
    def moved(self) -> bool:
        """Whether its coordinates were converted to another system."""
        return bool(self.transformer and self.transformer.source != self.transformer.target)

    @property
    def holds_only_wgs84(self) -> bool:
        """Whether its file is of a format that knows no other CRS."""
        return bool(self.path and self.path.suffix.lower() in (".gpx", ".kml", ".kmz"))

    @property
    def file_name(self) -> str:
        """What the report calls its file: the path from the project's folder, if it lies there."""
        if self.path is None:
            return self.name
        if self.is_scratch or self.source.startswith("attachment:"):
            return self.path.name
        inside = self.path.is_relative_to(self._paths.old)
        return str(self.path.relative_to(self._paths.old) if inside else self.path)

    def source_at(self, path: str) -> str:
        """The source that it would have with its file at `path`."""
        if self.provider == "spatialite":
            escaped = re.sub(r"(['\\])", r"\\\1", path)
            return f"dbname='{escaped}'{self.options}"
        if self.dialect is None:
            return path + self.options
        start = "file:" if path.startswith((".", "//")) else "file:///"
        path = path.lstrip("/") if start == "file:///" else path
        return start + quote(path, safe="/:") + self.options

    def open_list(self, path: Path, *without: str) -> Any:
        """Open the file at `path` as this delimited-text layer does, but unfiltered.

        `without` are the beginnings of further options to leave out.
        """
        unwanted = ("subset=", "watchFile=", "spatialIndex=", *without)
        head, _, query = self.source_at(path.as_posix()).partition("?")
        query = "&".join(item for item in query.split("&") if not item.startswith(unwanted))
        return open_layer(f"{head}?{query}", self.provider)

    def keep(self, remark: str) -> None:
        """Let it go on reading its old source, for the reason `remark`."""
        self.outcome, self.remark = tr(KEPT), remark
        if self.is_spatial and not self.declared_crs.name:
            self.remark = f"{remark} {tr(_UNPLACED)}".strip()
        self.source = self._paths.rebased(self.old_source)

    def name_table(self, table: str) -> None:
        """Refer to its table by name, since a file that is written anew may reorder them."""
        rest = re.sub(r"\|layer(?:id|name)=[^|]*", "", self.options)
        self.table, self.options = table, f"|layername={table}{rest}"

    def point_at(self, path: Path) -> None:
        """Make it read the converted file at `path`."""
        if self.dialect and self.transformer:
            options = re.sub(r"(?<=[?&])(?:crs|xyDms)=[^&]*&?", "", self.options).rstrip("&")
            for name in self.dialect.columns:  # whole metres get decimals
                typed = rf"(?<=[?&]field=){re.escape(quote(name))}:(?:integer|longlong)"
                options = re.sub(typed, f"{quote(name)}:double", options)
            self.options = f"{options}&crs={self.transformer.target.codes[0]}"
        self.source = self.source_at(self._paths.spell(path))
        child(self.element, "provider").text = self.provider

    def set_crs(self, transformer: Transformer) -> None:
        """Give it the transformer's target as its CRS."""
        self.transformer = transformer
        new = qgis_crs.output_crs(transformer)
        write_crs(child(self.element, "srs"), new)
        for holder in self.element.iterfind("resourceMetadata/crs"):
            if read_crs(holder).isValid():
                write_crs(holder, new)
        if not changes_nothing(transformer):
            # QGIS asks the data for what is missing.
            stale = ("extent", "extent3D", "wgs84extent")
            self.element[:] = [part for part in self.element if part.tag not in stale]

    def _file(self) -> tuple[Path | None, str]:
        """Split its source into a file, if it has one, and the options after it."""
        if self.provider == "delimitedtext":
            text, mark, options = self.source.partition("?")
            if text.startswith("file:"):
                text = path_in_url(text.removeprefix("file:"))
        elif self.provider in ("ogr", "gdal", "gpx"):
            text, mark, options = self.source.partition("?" if self.provider == "gpx" else "|")
        elif self.provider == "spatialite" and (named := _DATABASE.match(self.source)):
            text = re.sub(r"\\(['\\])", r"\1", named[1])
            mark, options = "", self.source[named.end() :]
        else:
            return None, ""
        return self._paths.resolve(text), mark + options

    def _find_in_folder(self, folder: Path) -> None:
        """Take the one file that it reads, of a folder that is opened as one source."""
        name = self.table
        if not (name or _QUERY.search(self.options)):
            with listening():
                opened = gdal.OpenEx(str(folder), gdal.OF_VECTOR, list(_FOLDER_DRIVERS))
                if opened and self.number < opened.GetLayerCount():
                    name = opened.GetLayer(self.number).GetName()
        files = (sidecar(folder / f"{name}.shp", ending) for ending in _FOLDER_ENDINGS)
        if name and (file := next(filter(None, files), None)):
            self.path, self.number = file, 0
            self.name_table(name)


def write_sources(root: Element, layers: Sequence[ProjectLayer]) -> None:
    """Write the layers' new sources into the XML, also where legends and layouts repeat them."""
    by_id, by_source = {layer.id: layer for layer in layers}, {}
    for layer in layers:
        child(layer.element, "datasource").text = by_source[layer.old_source] = layer.source
        if layer.path and layer.copy:
            by_source[layer.source_at(layer.path.as_posix())] = layer.source
    for element in root.iter():
        named = by_id.get(element.get("id") or element.text or "")
        for name, text in element.items():
            if not text or not setting_name(element, name).lower().endswith("source"):
                continue
            element.set(name, named.source if named else by_source.get(text, text))
            if named and element.get("providerKey"):
                element.set("providerKey", named.provider)
