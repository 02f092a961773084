"""Search a project's finished copy for numbers that still look like the old view or extents.

Old and new coordinates look alike, so a number counts only if it stayed while its CRS changed.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element

from qgis.core import QgsCoordinateReferenceSystem

from ...core.project.document import setting_name
from ...core.reporting.messages import listed, quoted
from ..host import qgis_crs
from .crs_xml import read_crs
from .places import BOX, CORNERS, read_numbers

Crs = QgsCoordinateReferenceSystem
# Metres have five digits at least, and degrees two decimals.
_NUMBER = re.compile(r"(?<![\w.#])(?:\d{5,}(?:\.\d+)?|\d+\.\d\d+|\d\.\d+e\+\d+)(?!\w|\.\d)")
# The elements and settings that hold a CRS, a source, scales or attribute values, and no place.
_NO_PLACE = re.compile(
    r"(?i)source$|scale|denom|^(?:spatialrefsys|transformContext|renderer-v2|rasterrenderer"
    r"|fieldConfiguration|edittypes)$"
)
_CRS_HOLDERS = ("crs", "srs", "destinationsrs")


class Leftover(NamedTuple):
    """Old numbers, and the path of the XML element that has them."""

    where: str
    numbers: str


class _Part(NamedTuple):
    """An element's texts, with those of its children that have no children of their own."""

    where: str
    crs: Crs | None  # None for the project's
    texts: list[str]
    box: list[float]  # empty unless it is an extent


class LeftoverSearch:
    """Notes the original's numbers, so make it before the project's XML is changed."""

    def __init__(self, root: Element) -> None:
        self._root, self._before = root, dict(_parts(root, "", None, ()))

    def find(
        self, old: Crs, new: Crs, skipped: Collection[Element], known: Collection[str]
    ) -> list[Leftover]:
        """The numbers that stayed. `old` and `new` are the project's CRSs.

        The elements in `skipped` are not searched, nor are the texts in `known`.
        """
        boxes = [(part.crs or old, part.box) for part in self._before.values() if part.box]
        found = []
        for element, after in _parts(self._root, "", None, skipped):
            before = self._before.get(element)
            texts = [t for t in after.texts if before and t in before.texts and t not in known]
            if not (before and texts):
                continue
            was, now = before.crs or old, after.crs or new
            if was.isValid() and was != now and _numbering(was) != _numbering(now):
                numbers = [number for text in texts for number in _NUMBER.findall(text)]
                extents = [box for crs, box in boxes if crs.isGeographic() == was.isGeographic()]
                if suspects := _suspects(numbers, extents, was):
                    found.append(Leftover(after.where, listed(suspects)))
        return list(dict.fromkeys(found))


def _numbering(crs: Crs) -> object:
    """A value that is equal for CRSs in which a place has the same numbers."""
    system = qgis_crs.recognise(crs)
    return system.degrees if system and system.geographic else system or crs


def _suspects(texts: Sequence[str], extents: Sequence[list[float]], crs: Crs) -> list[str]:
    """Those of the numbers that are an extent's edge, or a position in or beside an extent."""
    unit = 1e-5 if crs.isGeographic() else 1  # about a metre
    numbers = {text: float(text) for text in texts if crs.isGeographic() or float(text) >= 10_000}
    # Round numbers, such as 100000, are mostly limits and counts.
    odd = {n for n in numbers.values() if round(n / unit, 6) % 10_000}
    # A map of the world would hold every number.
    extents = [box for box in extents if box[2] - box[0] < 1e6 * unit]
    if not extents and (system := qgis_crs.recognise(crs)):
        extents = [list(system.window)]
    found = set()
    for west, south, east, north in extents:
        margin = 1000 * unit + (east - west) / 10
        xs = {n for n in numbers.values() if west - margin <= n <= east + margin}
        ys = {n for n in numbers.values() if south - margin <= n <= north + margin}
        edges = (xs | ys) & {west, south, east, north}
        is_position = xs and ys and len(xs | ys) > 1 and (xs | ys) & odd
        if is_position or edges & odd or len(edges) > 2:
            found |= xs | ys
    return [text for text, number in numbers.items() if number in found]


def _parts(
    element: Element, where: str, crs: Crs | None, skipped: Collection[Element]
) -> Iterator[tuple[Element, _Part]]:
    """The parts of the element and of those within it that have numbers."""
    for holder in (element, *(each for each in element if each.tag in _CRS_HOLDERS)):
        if holder.find("spatialrefsys") is not None and (own := read_crs(holder)).isValid():
            crs = own
    inner = [
        each for each in element if each not in skipped and not _NO_PLACE.search(_setting_of(each))
    ]
    found = [(where or element.tag, text) for text in _texts(element)]
    for leaf in (each for each in inner if not len(each)):
        found += [(f"{where}/{_name(leaf)}", text) for text in _texts(leaf)]
        if box := _box(leaf):
            yield leaf, _Part(where, crs, [], box)
    if found:
        places = {place for place, _ in found}
        place = places.pop() if len(places) == 1 else where or element.tag
        yield element, _Part(place.lstrip("/"), crs, [text for _, text in found], _box(element))
    for each in filter(len, inner):
        yield from _parts(each, f"{where}/{_name(each)}", crs, skipped)


def _texts(element: Element) -> list[str]:
    """The element's text and attributes that have a number."""
    named = [(setting_name(element, name), text) for name, text in element.items()]
    named.append(("", (element.text or "").strip()))
    return [text for name, text in named if _NUMBER.search(text) and not _NO_PLACE.search(name)]


def _box(element: Element) -> list[float]:
    return read_numbers(element, BOX) or read_numbers(element, CORNERS)


def _setting_of(element: Element) -> str:
    """Its tag, or for an option or a property the name that stands for one."""
    return element.get("name", "") if element.tag in ("Option", "properties") else element.tag


def _name(element: Element) -> str:
    """Its tag, with its name if it has one."""
    name = element.get("name") or element.get("key") or element.findtext("layername")
    return f"{element.tag} {quoted(name)}" if name else element.tag
