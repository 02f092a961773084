"""Find the filters and expressions that hold coordinates or the code of an old CRS.

They cannot be rewritten safely: a number may be anything. So they are listed for the user.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from ..reporting.messages import quoted, tr, translatable
from ..systems import D48, SYSTEMS, System
from .document import slot_of

_SLOTS = re.compile(
    r"(?i)expr|filter|geometry(?:modifier|generator)|^(?:exp|attr|rule|fieldName|labelText|html"
    r"|mapTip|action|editforminitcode|pythonCode|static_value|variableValues|legend_exp)$"
)
_NUMBER = re.compile(r"(?<![\w.#])\d+(?:\.\d+)?(?![\w.])")
_PLACE = re.compile(
    r"(?i)\$[xy]|\b[xy](?:_min|_max|_at)?\s*\(|point|polygon|linestring|wkt|mbr|bbox|envelope"
    r"|\bst_|\b(?:[xyen]|east\w*|north\w*|lon|lat|(?:gk|tm|koord|coord)_?[xyen]|[xyen]_?(?:gk|tm))\b"
)
_AXIS_PROPERTY = re.compile(r"(?i)(?:position|origin|destination|offset)[xy]$|map[xy]m(?:in|ax)$")
_MAP_EDGE = re.compile(r"(?i)map[xy]m(?:in|ax)$")
_OF_FIELDS = re.compile(r'(?i)(?:make_point\w*|geom_from_wkt)\s*\(\s*(?:"|\w+\s*[,)]|attribute)')
_FILTER = re.compile(r"(?s)\|subset=(.*)|\bsql=(.*)|\bfilter='(.*)|[?&](?:subset|query)=([^&]*)")
_SRID_USERS = r"(?:transform|srid|from\w*text|makepoint|mbr|envelope)"

COORDINATES, OLD_CRS = translatable("coordinates"), translatable("an old CRS")
IN_FIELDS = translatable("coordinates from attributes")
OWN_FOLDER = translatable("the project's folder")


class Literal(NamedTuple):
    """`kind` is one of the constants above."""

    where: str
    kind: str
    text: str


def find(root: Element, target: System, moved_folder: bool = False) -> list[Literal]:
    old = [s for s in SYSTEMS.values() if s != target and (s.datum == D48 or not s.geographic)]
    codes = "|".join(code.partition(":")[2] for system in old for code in system.codes)
    names = [system.key for system in old]
    names += ["bessel", "D48", "Gau[sß]"] if target.datum != D48 else ["D96"]
    old_crs = re.compile(
        rf"(?is)(?:EPSG|ESRI)::?(?:{codes})\b|{_SRID_USERS}.*\b(?:{codes})\b|\b(?:{'|'.join(names)})"
    )
    found = []
    for where, owner, text in _texts(root, tr("Project")):
        if _has_coordinates(text, bool(_AXIS_PROPERTY.search(owner)), old):
            found.append(Literal(where, COORDINATES, text))
        elif old_crs.search(text):
            found.append(Literal(where, OLD_CRS, text))
        elif _reads_fields(text, owner):
            found.append(Literal(where, IN_FIELDS, text))
        elif moved_folder and re.search("@project_(?:folder|path)", text):
            found.append(Literal(where, OWN_FOLDER, text))
    return list(dict.fromkeys(found))


def _has_coordinates(text: str, is_axis: bool, systems: list[System]) -> bool:
    """An easting is telling by its size; a northing or an angle only where a place is meant."""
    numbers = [float(number) for number in _NUMBER.findall(text)]
    means_place = is_axis or bool(_PLACE.search(text))
    for system in systems:
        west, south, east, north = system.window
        for value in numbers:
            if system.geographic and (value.is_integer() or not means_place):
                continue
            if west <= value <= east or (means_place and south <= value <= north):
                return True
    return False


def _reads_fields(text: str, owner: str) -> bool:
    """Attributes keep their old numbers, but for those that place labels."""
    if _MAP_EDGE.search(owner):
        return bool(re.search(r'^\w+$|"|attribute', text))
    return bool(_OF_FIELDS.search(text)) and owner.lower() != "positionpoint"


def _texts(element: Element, where: str, owner: str = "") -> Iterator[tuple[str, str, str]]:
    """Each expression, with the layer or layout that has it, and the name of its property."""
    if element.tag == "maplayer":
        where = tr("Layer {name}", name=quoted(element.findtext("layername", "")))
        source = element.findtext("datasource", "")
        for match in _FILTER.finditer(source):
            yield where, "", unquote(match[4]) if match[4] else match[match.lastindex or 0]
    elif element.tag in ("Layout", "Report") and element.get("name"):
        where = tr("Layout {name}", name=quoted(element.get("name")))
    for name, text in element.items():
        slot = slot_of(element, name)
        if _SLOTS.search(slot) or (slot == "field" and _MAP_EDGE.search(owner)):
            yield where, owner, text
    if _SLOTS.search(element.tag) or _SLOTS.search(element.get("name", "")):
        for value in (element.text, *(part.text or part.get("value") for part in element)):
            yield where, owner, (value or "").strip()
    for part in element:
        yield from _texts(part, where, element.get("name", ""))
