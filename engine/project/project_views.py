"""Move all that a project places by itself: its CRS, views, bookmarks, annotations and layouts."""

from __future__ import annotations

import copy
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from xml.etree.ElementTree import Element, SubElement

from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsUnitTypes

from ...core.project.document import child, set_property
from ...core.reporting.messages import quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.systems import System
from ...core.transformer import DatumStep
from ..host import qgis_crs
from .crs_xml import read_crs, write_crs
from .places import BOX, Mover, Stuck, numbers, put

Crs = QgsCoordinateReferenceSystem
_CORNERS = ("xMin", "yMin", "xMax", "yMax")
_LAYOUT_MAP = "65639"


def project_crs(root: Element) -> Crs:
    """Projects of QGIS 2 keep it with the canvas."""
    return read_crs(
        next(iter(root.findall("projectCrs") + root.findall("mapcanvas/destinationsrs")), None)
    )


class Views:
    """`old` is the CRS of whatever has none of its own. What cannot move is left and warned of."""

    def __init__(
        self,
        old: Crs,
        target: System,
        step: DatumStep,
        context: QgsCoordinateTransformContext,
        reporter: Reporter,
    ) -> None:
        self._old, self._new, self._target = old, qgis_crs.crs_of(target), target
        self._step, self._context, self._reporter = step, context, reporter

    def move(self, root: Element) -> None:
        self._settings(root)
        for canvas in root.iter("mapcanvas"):
            self._canvas(canvas)
        for tag in ("DefaultViewExtent", "PresetFullExtent"):
            for extent in root.iter(tag):
                with self._moving(extent, "", tr("The map view")) as mover:
                    if mover:
                        _move(extent, BOX, mover.frame)
        for bookmark in root.iterfind("Bookmarks/Bookmark"):
            self._bookmark(bookmark)
        for note in root.iterfind(".//*[@mapPosX][@mapPositionFixed='1']"):
            with self._moving(note, "", tr("An annotation")) as mover:
                if mover:
                    _move(note, ("mapPosX", "mapPosY"), mover.point)
        for layer in root.findall(".//*[@type='annotation'][items]"):
            self._annotations(layer)
        for group in root.iterfind("projectlayers/maplayer[@type='group']"):
            write_crs(child(group, "srs"), self._new)
        for layout in root.iterfind("Layouts/*"):
            for item in layout.findall(f".//LayoutItem[@type='{_LAYOUT_MAP}']"):
                self._layout_map(item, tr("Layout {name}", name=quoted(layout.get("name", ""))))
        for scene in root.iter("qgis3d"):
            self._scene(scene)
        write_crs(child(root, "projectCrs"), self._new)

    @contextmanager
    def _moving(self, element: Element, holder: str, name: str) -> Iterator[Mover | None]:
        """The mover for an element with its CRS in `holder`, or None if it is to stay.

        What is in degrees or a foreign CRS of its own was put there on purpose.
        """
        own = read_crs(element.find(holder or "."))
        source = own if own.isValid() else self._old
        system = qgis_crs.recognise(source)
        follows = source == self._old or (system and not system.geographic)
        if not source.isValid() or not follows:
            yield None
            return
        before = copy.deepcopy(element)
        try:
            yield None if system == self._target else self._mover(source)
            if own.isValid():
                write_crs(child(element, holder) if holder else element, self._new)
        except Stuck:
            element[:], element.attrib = before[:], before.attrib
            write_crs(child(element, holder) if holder else element, source)
            self._reporter.warn(
                tr(
                    "{thing} cannot be moved, and keeps the CRS {crs}.",
                    thing=name,
                    crs=_name(source),
                )
            )

    def _mover(self, source: Crs) -> Mover:
        return Mover(source, self._target, self._step, self._context)

    def _settings(self, root: Element) -> None:
        code = self._target.codes[0]
        for old in root.iterfind("properties/SpatialRefSys"):
            old.clear()  # QGIS 2's copies of the CRS
        set_property(root, "SpatialRefSys/ProjectionsEnabled", "int", "1")
        for ellipsoid in root.iterfind("properties/Measure/Ellipsoid"):
            if ellipsoid.text and ellipsoid.text == self._old.ellipsoidAcronym():
                ellipsoid.text = self._new.ellipsoidAcronym()
        for offered in root.iterfind("properties/WMSCrsList[value]"):
            if code not in (value.text for value in offered):
                SubElement(offered, "value").text = code
        extent = root.findall("properties/WMSExtent/value")
        box = Element("extent", {name: value.text or "" for name, value in zip(BOX, extent)})
        with self._moving(box, "", tr("The advertised WMS extent")) as mover:
            if mover:
                _move(box, BOX, mover.bounds)
        for name, value in zip(BOX, extent):
            value.text = box.get(name)

    def _canvas(self, canvas: Element) -> None:
        with self._moving(canvas, "destinationsrs", tr("The map view")) as mover:
            if mover:
                _move(child(canvas, "extent"), BOX, mover.frame)
                child(canvas, "units").text = QgsUnitTypes.encodeUnit(self._new.mapUnits())

    def _bookmark(self, bookmark: Element) -> None:
        name = tr("The bookmark {name}", name=quoted(bookmark.get("name", "")))
        corners = re.findall(r"[-+.\de]*\d", bookmark.get("extent", ""))
        with self._moving(bookmark, "", name) as mover:
            if mover and len(corners) == 10:
                w, s, e, n = mover.frame([float(corners[at]) for at in (0, 1, 4, 5)])
                bookmark.set("extent", f"POLYGON(({w} {s}, {e} {s}, {e} {n}, {w} {n}, {w} {s}))")

    def _annotations(self, layer: Element) -> None:
        name = tr("Layer {name}", name=quoted(layer.findtext("layername", "")))
        with self._moving(layer, "srs", name) as mover:
            if not mover:
                return
            for item in layer.iterfind("items/item"):
                _move(item, ("x", "y"), mover.point)
                if item.get("sizeMode") != "RelativeToMapFrame":
                    _move(item, _CORNERS, mover.frame)
                for key in {"wkt", "calloutAnchor"} & set(item.keys()):
                    item.set(key, mover.wkt(item.get(key, "")))
            layer[:] = [part for part in layer if part.tag not in ("extent", "wgs84extent")]

    def _layout_map(self, item: Element, layout: str) -> None:
        name = tr("{layout}: the map {name}", layout=layout, name=quoted(item.get("id", "")))
        own = read_crs(item.find("crs"))
        was_there = qgis_crs.recognise(own if own.isValid() else self._old) == self._target
        with self._moving(item, "crs", name) as mover:
            if mover and not mover.keeps_shape:
                raise Stuck  # its frame, scale and grid could not all stay right
            if mover:
                _move(child(item, "Extent"), BOX, mover.frame)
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

    def _scene(self, scene: Element) -> None:
        """Cameras and lights are placed from the origin, and follow it."""
        with self._moving(scene, "crs", tr("A 3D view")) as mover:
            if not mover:
                return
            if not mover.keeps_shape:
                raise Stuck
            for origin in scene.iterfind("origin"):
                _move(origin, ("x", "y"), mover.point)
            for extent in scene.iter("extent"):
                _move(extent, BOX, mover.frame)
                _move(extent, _CORNERS, mover.frame)


def _move(
    element: Element, names: Sequence[str], how: Callable[[list[float]], list[float]]
) -> None:
    if values := numbers(element, names):
        put(element, names, how(values))


def _name(source: Crs) -> str:
    return quoted(qgis_crs.declared_crs(source).name)
