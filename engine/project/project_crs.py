"""Work out which CRS a project's views are in."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from qgis.core import QgsCoordinateReferenceSystem

from ...core.crs.declared import DeclaredCrs
from ...core.project.properties import read_property
from ...core.systems import System
from ..host import qgis_crs
from .crs_xml import read_crs
from .places import BOX, read_numbers
from .project_layers import ProjectLayer

Crs = QgsCoordinateReferenceSystem


class ProjectCrs:
    """The CRS of the original's views.

    A project without a CRS, or with QGIS 2's on-the-fly projection off, draws its layers' numbers
    as they are. Its views are in those numbers, whatever CRS it names.
    """

    def __init__(self, root: Element) -> None:
        holders = root.findall("projectCrs") + root.findall("mapcanvas/destinationsrs")
        named = read_property(root, "SpatialRefSys/ProjectCrs")
        self._root, self._named = root, read_crs(holders[0]) if holders else Crs(named)
        switch = root.findtext("mapcanvas/projections")
        switch = switch or read_property(root, "SpatialRefSys/ProjectionsEnabled")
        self._projects_layers = self._named.isValid() and switch != "0"
        extent = root.find("mapcanvas/extent")
        self._view = [] if extent is None else read_numbers(extent, BOX)

    def forget_unused(self, layers: Sequence[ProjectLayer]) -> None:
        """Remove the CRSs that the project names but never drew by."""
        if self._projects_layers or not self._named.isValid():
            return
        views = [p for p in self._root if p.tag not in ("projectlayers", "transformContext")]
        for holder in [holder for view in views for holder in view.iterfind(".//spatialrefsys/..")]:
            if read_crs(holder) == self._named:
                holder[:] = [each for each in holder if each.tag != "spatialrefsys"]
        for layer in layers:
            # QGIS 2 gave WGS 84 to every file without a CRS.
            is_default = layer.crs.authid() == "EPSG:4326" and not layer.holds_only_wgs84
            if is_default and layer.path and not self._could_show(layer.crs):
                layer.crs, layer.declared_crs = Crs(), DeclaredCrs()

    def of_views(self, layers: Sequence[ProjectLayer], unlabelled: System | None) -> Crs:
        """The CRS, once the layers' files are converted. It is invalid if it would be a guess."""
        if self._projects_layers:
            return self._named
        read_as = (
            layer.transformer.source if layer.transformer else layer.declared_crs.system
            for layer in layers
        )
        systems = set(filter(None, read_as)) or ({unlabelled} if unlabelled else set())
        drawn = [crs for crs in map(qgis_crs.crs_of, systems) if self._could_show(crs)]
        is_likely = qgis_crs.recognise(self._named) or any(x.crs == self._named for x in layers)
        if not drawn and is_likely and self._could_show(self._named):
            return self._named
        return drawn[0] if len(drawn) == 1 else Crs()

    def _could_show(self, crs: Crs) -> bool:
        """Whether the map view could be in this CRS. One in metres is not in degrees."""
        return not (crs.isGeographic() and any(abs(value) > 1000 for value in self._view))
