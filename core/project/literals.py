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
from .document import layout_name, setting_name

# The names of the settings and elements that may hold an expression.
_EXPRESSION_NAMES = re.compile(
    r"(?i)expr|filter|geometry(?:modifier|generator)|^(?:exp|attr|rule|fieldName|labelText|html"
    r"|mapTip|action|editforminitcode|pythonCode|static_value|variableValues|legend_exp)$"
)
_NUMBER = re.compile(r"(?<![\w.#])\d+(?:\.\d+)?(?![\w.])")
# Words by which an expression shows that it is about a position.
_POSITION_WORDS = re.compile(
    r"(?i)\$[xy]|\b[xy](?:_min|_max|_at)?\s*\(|point|polygon|linestring|wkt|mbr|bbox|envelope"
    r"|\bst_|\b(?:[xyen]|east\w*|north\w*|lon|lat|(?:gk|tm|koord|coord)_?[xyen]|[xyen]_?(?:gk|tm))\b"
)
# The names of data-defined properties whose value is a coordinate.
_AXIS_PROPERTY = re.compile(r"(?i)(?:position|origin|destination|offset)[xy]$|map[xy]m(?:in|ax)$")
_MAP_EDGE = re.compile(r"(?i)map[xy]m(?:in|ax)$")
_OF_FIELDS = re.compile(r'(?i)(?:make_point\w*|geom_from_wkt)\s*\(\s*(?:"|\w+\s*[,)]|attribute)')
_FILTER = re.compile(
    r"(?s)(?:\|subset=|\bsql=|\bfilter=')(?P<plain>.*)|[?&](?:subset|query)=(?P<in_url>[^&]*)"
)
_TAKE_SRID = r"(?:transform|srid|from\w*text|makepoint|mbr|envelope)"

COORDINATES, OLD_CRS = translatable("coordinates"), translatable("an old CRS")
IN_FIELDS = translatable("coordinates from attributes")
OWN_FOLDER = translatable("the project's folder")


class Literal(NamedTuple):
    """An expression for the user to check. `kind`, one of the constants above, is what it holds."""

    where: str
    kind: str
    text: str


def find(root: Element, target: System, moved_folder: bool = False) -> list[Literal]:
    """The expressions that may be wrong in the copy, which may lie in another folder."""
    old = [s for s in SYSTEMS.values() if s != target and (s.datum == D48 or not s.geographic)]
    codes = "|".join(code.partition(":")[2] for system in old for code in system.codes)
    names = [system.key for system in old]
    names += ["bessel", "D48", "Gau[sß]"] if target.datum != D48 else ["D96"]
    old_crs = re.compile(
        rf"(?is)(?:EPSG|ESRI)::?(?:{codes})\b|{_TAKE_SRID}.*\b(?:{codes})\b|\b(?:{'|'.join(names)})"
    )
    found = []
    for where, property_name, text in _expressions(root, tr("Project")):
        if _has_coordinates(text, bool(_AXIS_PROPERTY.search(property_name)), old):
            found.append(Literal(where, COORDINATES, text))
        elif old_crs.search(text):
            found.append(Literal(where, OLD_CRS, text))
        elif _reads_fields(text, property_name):
            found.append(Literal(where, IN_FIELDS, text))
        elif moved_folder and re.search(r"(?<!file_path\()@project_path", text):
            found.append(Literal(where, OWN_FOLDER, text))
    return list(dict.fromkeys(found))


def _has_coordinates(text: str, is_axis: bool, systems: list[System]) -> bool:
    """Whether a number in `text` looks like a coordinate in one of `systems`.

    An easting shows by its size. A northing or an angle counts only where a position is meant.
    """
    numbers = [float(number) for number in _NUMBER.findall(text)]
    means_place = is_axis or bool(_POSITION_WORDS.search(text))
    for system in systems:
        west, south, east, north = system.window
        for value in numbers:
            if system.geographic and (value.is_integer() or not means_place):
                continue
            if west <= value <= east or (means_place and south <= value <= north):
                return True
    return False


def _reads_fields(text: str, property_name: str) -> bool:
    """Whether `text` makes a position of attributes, which keep their old numbers.

    Attributes that place labels are converted, and do not count.
    """
    if _MAP_EDGE.search(property_name):
        return bool(re.search(r'^\w+$|"|attribute', text))
    return bool(_OF_FIELDS.search(text)) and property_name.lower() != "positionpoint"


def _expressions(
    element: Element, where: str, property_name: str = ""
) -> Iterator[tuple[str, str, str]]:
    """Each expression, with the layer or layout that has it, and the name of its property."""
    if element.tag == "maplayer":
        where = tr("Layer {name}", name=quoted(element.findtext("layername", "")))
        source = element.findtext("datasource", "")
        for match in _FILTER.finditer(source):
            yield where, "", match["plain"] or unquote(match["in_url"] or "")
    elif element.tag in ("Layout", "Report", "Composer") and layout_name(element):
        where = tr("Layout {name}", name=quoted(layout_name(element)))
    elif "useExpr" in element.attrib:  # QGIS 2 names a data-defined property by its tag
        property_name = element.tag
    for name, text in element.items():
        setting = setting_name(element, name)
        is_edge_field = setting == "field" and _MAP_EDGE.search(property_name)
        if is_edge_field or _EXPRESSION_NAMES.search(setting):
            yield where, property_name, text
    if _EXPRESSION_NAMES.search(element.tag) or _EXPRESSION_NAMES.search(element.get("name", "")):
        for value in (element.text, *(child.text or child.get("value") for child in element)):
            yield where, property_name, (value or "").strip()
    for child in element:
        yield from _expressions(child, where, element.get("name", ""))
