"""Move all that a project places by itself: its CRS, views, bookmarks, annotations and layouts."""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from xml.etree.ElementTree import Element, SubElement

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsUnitTypes

from ...core.datum import DatumMethod
from ...core.project.document import child, layout_name
from ...core.project.properties import find_properties, set_property
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from ..host import qgis_crs
from .crs_xml import read_crs, write_crs
from .places import BOX, CORNERS, CannotMove, PlaceMover, move_numbers

Crs = QgsCoordinateReferenceSystem
_METADATA_BOX = ("minx", "miny", "maxx", "maxy")
_LAYOUT_MAP = "65639"  # QgsLayoutItemRegistry.LayoutMap


def _forget_extent(layer: Element) -> None:
    """Remove a layer's stored extent. QGIS works it out anew."""
    layer[:] = [each for each in layer if each.tag not in ("extent", "wgs84extent")]


class ViewMover:
    """Moves a project's views to the target. What cannot move stays, with a warning.

    `old` is the CRS of whatever has none of its own.
    """

    def __init__(
        self,
        old: Crs,
        target: System,
        step: DatumMethod,
        context: QgsCoordinateTransformContext,
        reporter: Reporter,
    ) -> None:
        self._old, self._new, self._target = old, qgis_crs.crs_of(target), target
        self._step, self._context, self._reporter = step, context, reporter

    def move(self, root: Element) -> None:
        self._move_settings(root)
        for canvas in root.iter("mapcanvas"):
            self._move_canvas(canvas)
        for extent in (*root.iter("DefaultViewExtent"), *root.iter("PresetFullExtent")):
            with self._moving(extent, tr("The map view")) as mover:
                if mover:
                    move_numbers(extent, BOX, mover.view)
        for bookmark in root.iterfind("Bookmarks/Bookmark"):
            self._move_bookmark(bookmark)
        for note in root.iterfind(".//*[@mapPosX]"):
            with self._moving(note, tr("An annotation")) as mover:
                if mover:
                    move_numbers(note, ("mapPosX", "mapPosY"), mover.point)
        for layer in root.findall(".//*[@type='annotation'][items]"):
            self._move_annotations(layer)
        for group in root.iterfind("projectlayers/maplayer[@type='group']"):
            write_crs(child(group, "srs"), self._new)
            _forget_extent(group)
        for extent in root.iterfind(".//extent/spatial[@crs]"):
            self._move_metadata_extent(extent)
        for layout in (*root.iterfind("Layouts/*"), *root.iterfind("Composer")):
            name = tr("Layout {name}", name=quoted(layout_name(layout)))
            maps = layout.findall(f".//LayoutItem[@type='{_LAYOUT_MAP}']")
            for item in maps + layout.findall(".//ComposerMap"):
                self._move_layout_map(item, name)
        for scene in root.iter("qgis3d"):
            self._move_scene(scene)
        write_crs(child(root, "projectCrs"), self._new)

    @contextmanager
    def _moving(
        self, element: Element, name: str, crs_tag: str = "."
    ) -> Iterator[PlaceMover | None]:
        """Give the element's mover, or None if it is to stay. Then set its CRS, or undo a failure.

        Its CRS lies in its child `crs_tag`, or directly in it. What has degrees or a foreign CRS
        of its own was put there on purpose, and stays.
        """
        own = read_crs(element.find(crs_tag))
        source = own if own.isValid() else self._old
        system = qgis_crs.recognise(source)
        follows = source == self._old or (system and not system.geographic)
        if not source.isValid() or not follows:
            yield None
            return
        before = copy.deepcopy(element)
        try:
            is_there = system == self._target
            yield None if is_there else PlaceMover(source, self._target, self._step, self._context)
            if own.isValid():
                write_crs(child(element, crs_tag), self._new)
        except CannotMove:
            element[:], element.attrib = before[:], before.attrib
            write_crs(child(element, crs_tag), source)
            crs = quoted(qgis_crs.declared_crs(source).name)
            self._reporter.warn(
                tr("{thing} cannot be moved, and keeps the CRS {crs}.", thing=name, crs=crs)
            )

    def _move_settings(self, root: Element) -> None:
        code = self._target.codes[0]
        for old in find_properties(root, "SpatialRefSys"):
            del old[:]  # QGIS 2's copies of the CRS
        set_property(root, "SpatialRefSys/ProjectionsEnabled", "int", "1")
        for ellipsoid in find_properties(root, "Measure/Ellipsoid"):
            # QGIS 2 calls D48's ellipsoid by its name.
            if ellipsoid.text and ellipsoid.text in (self._old.ellipsoidAcronym(), "bessel"):
                ellipsoid.text = self._new.ellipsoidAcronym()
        for offered in find_properties(root, "WMSCrsList"):
            if len(offered) and code not in (value.text for value in offered):
                SubElement(offered, "value").text = code
        for extent in find_properties(root, "WMSExtent"):
            self._move_wms_extent(extent)

    def _move_wms_extent(self, extent: Element) -> None:
        box = Element("extent", {name: value.text or "" for name, value in zip(BOX, extent)})
        with self._moving(box, tr("The advertised WMS extent")) as mover:
            if mover:
                move_numbers(box, BOX, mover.bounds)
        for name, value in zip(BOX, extent):
            value.text = box.get(name)

    def _move_canvas(self, canvas: Element) -> None:
        with self._moving(canvas, tr("The map view"), "destinationsrs") as mover:
            if mover:
                move_numbers(child(canvas, "extent"), BOX, mover.view)
                child(canvas, "units").text = QgsUnitTypes.encodeUnit(self._new.mapUnits())
        # QGIS 2 draws by these, and not by the project's and the layers' CRSs.
        for switch in canvas.iterfind("projections"):
            switch.text = "1"
        for transforms in canvas.iterfind("layer_coordinate_transform_info"):
            transforms.clear()
        if not read_crs(canvas.find("destinationsrs")).isValid():
            write_crs(child(canvas, "destinationsrs"), self._new)

    def _move_metadata_extent(self, extent: Element) -> None:
        """Move an extent in a layer's or the project's metadata, if it is in another grid."""
        crs = Crs(extent.get("crs", ""))
        system = qgis_crs.recognise(crs)
        if system and not system.geographic and system != self._target:
            mover = PlaceMover(crs, self._target, self._step, self._context)
            with suppress(CannotMove):  # it is still right in its own CRS
                move_numbers(extent, _METADATA_BOX, mover.bounds)
                extent.set("crs", self._new.authid())

    def _move_bookmark(self, bookmark: Element) -> None:
        name = tr("The bookmark {name}", name=quoted(bookmark.get("name", "")))
        corners = re.findall(r"[-+.\de]*\d", bookmark.get("extent", ""))
        with self._moving(bookmark, name) as mover:
            if mover and len(corners) == 10:
                # The first and the third corner of the ring.
                w, s, e, n = mover.view([float(text) for text in corners[:2] + corners[4:6]])
                bookmark.set("extent", f"POLYGON(({w} {s}, {e} {s}, {e} {n}, {w} {n}, {w} {s}))")

    def _move_annotations(self, layer: Element) -> None:
        name = tr("Layer {name}", name=quoted(layer.findtext("layername", "")))
        with self._moving(layer, name, "srs") as mover:
            if not mover:
                return
            for item in layer.iterfind("items/item"):
                move_numbers(item, ("x", "y"), mover.point)
                if item.get("sizeMode") != "RelativeToMapFrame":
                    move_numbers(item, CORNERS, mover.view)
                for key in {"wkt", "calloutAnchor"} & set(item.keys()):
                    item.set(key, mover.wkt(item.get(key, "")))
            _forget_extent(layer)

    def _move_layout_map(self, item: Element, layout: str) -> None:
        """Move a map in a layout. Its grids follow, unless it showed the target's grid already."""
        name = tr("{layout}: the map {name}", layout=layout, name=quoted(item.get("id", "")))
        own = read_crs(item.find("crs"))
        was_there = qgis_crs.recognise(own if own.isValid() else self._old) == self._target
        with self._moving(item, name, "crs") as mover:
            if mover and mover.keeps_shape:
                move_numbers(child(item, "Extent"), BOX, mover.view)
            elif mover and item.tag == "ComposerMap":
                self._change_units(item, name, mover)
                return
            elif mover:
                raise CannotMove  # its frame, scale and grid could not all stay right
        grids = [
            (grid, qgis_crs.recognise(read_crs(grid))) for grid in item.iterfind("ComposerMapGrid")
        ]
        for grid, system in grids:
            if not system or system.geographic or self._target.geographic or system == self._target:
                continue
            if was_there or any(other == self._target for _, other in grids):
                self._reporter.info(
                    tr(
                        "{thing} shows a grid of {system} beside the target's, and keeps it.",
                        thing=name,
                        system=system.label,
                    )
                )
            else:
                write_crs(grid, self._new)

    def _change_units(self, item: Element, name: str, mover: PlaceMover) -> None:
        """Move a map of QGIS 2 between metres and degrees. It cannot have a CRS of its own."""
        move_numbers(child(item, "Extent"), BOX, mover.framed)
        for grid in item.iterfind("ComposerMapGrid"):
            if not read_crs(grid).isValid():
                write_crs(grid, self._old)  # its intervals are in the old units
        self._reporter.warn(
            tr("{thing} is now in other units. Check its scale and its grid.", thing=name)
        )

    def _move_scene(self, scene: Element) -> None:
        """Move a 3D view. Its cameras and lights are placed from its origin, and follow that."""
        with self._moving(scene, tr("A 3D view"), "crs") as mover:
            if not mover:
                return
            if not mover.keeps_shape:
                raise CannotMove
            for origin in scene.iterfind("origin"):
                move_numbers(origin, ("x", "y"), mover.point)
            for extent in scene.iter("extent"):
                move_numbers(extent, BOX, mover.view)
                move_numbers(extent, CORNERS, mover.view)
