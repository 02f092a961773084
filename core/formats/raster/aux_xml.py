"""The .aux.xml, where GDAL and ArcGIS keep what a format cannot. They trust it above the raster."""

from __future__ import annotations

import math
from pathlib import Path
from xml.etree import ElementTree

from ...crs.declared import DeclaredCrs
from ...crs.definitions import wkt_of
from ...crs.wkt import crs_from_wkt
from ...parsing.safe_xml import parse_xml
from ...storage.files import cannot_read
from ...transformer import Transformer
from .placement import Placement

_ESRI = "Metadata[@domain='xml:ESRI']"
_ESRI_CRS = f"{_ESRI}/GeodataXform"


class AuxXml:
    """The content of an .aux.xml, which is empty if there is no such file."""

    def __init__(self, path: Path | None) -> None:
        self._root = ElementTree.Element("PAMDataset")
        try:
            if path and path.stat().st_size:
                self._root = parse_xml(path.read_bytes())
        except ValueError as error:
            raise cannot_read(path, error) from error

    @property
    def declared_crs(self) -> DeclaredCrs:
        """The CRS, as GDAL or else ArcGIS stored it."""
        return crs_from_wkt(
            self._root.findtext("SRS") or self._root.findtext(f"{_ESRI_CRS}//WKT") or ""
        )

    @property
    def transform(self) -> tuple[float, ...] | None:
        """The geotransform, if there is one."""
        text = self._root.findtext("GeoTransform")
        if not text:
            return None
        x0, xx, xy, y0, yx, yy = map(float, text.split(","))
        return x0, xx, xy, y0, yx, yy

    @property
    def nodata(self) -> float:
        """The first band's nodata value, or NaN."""
        try:
            return float(self._root.findtext("PAMRasterBand/NoDataValue", "nan"))
        except ValueError:
            return math.nan

    def remove_statistics(self) -> None:
        """Forget the bands' statistics and histograms."""
        for band in self._root.findall("PAMRasterBand"):
            band[:] = [part for part in band if part.tag != "Histograms"]
            for items in band.findall("Metadata"):
                items[:] = [i for i in items if not i.get("key", "").startswith("STATISTICS_")]

    def write(self, path: Path, placement: Placement, transformer: Transformer) -> None:
        """Write it with the new CRS and history, and with the new geotransform if it had one."""
        root, had_transform = self._root, self._root.find("GeoTransform") is not None
        for stale in ("SRS", "GeoTransform", "GCPList", f"{_ESRI}[GeodataXform]"):
            for element in root.findall(stale):
                root.remove(element)
        # Without a mapping of the axes, GDAL takes east first.
        ElementTree.SubElement(root, "SRS").text = wkt_of(transformer.target, transformer.height)
        if had_transform:
            numbers = ", ".join(f"{value:.16e}" for value in placement.transform)
            ElementTree.SubElement(root, "GeoTransform").text = numbers
        plain = [element for element in root.findall("Metadata") if not element.get("domain")]
        metadata = plain[-1] if plain else ElementTree.SubElement(root, "Metadata")
        for element in metadata.findall("MDI[@key='GKTM']"):
            metadata.remove(element)
        ElementTree.SubElement(metadata, "MDI", key="GKTM").text = transformer.history
        path.write_bytes(ElementTree.tostring(root, encoding="unicode").encode() + b"\n")
