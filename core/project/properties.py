"""Read and write a project's properties, in the form that the project has them in.

QGIS 2 and 3 write <WMSExtent>, and QGIS 4 writes <properties name="WMSExtent">.
"""

from __future__ import annotations

from xml.etree.ElementTree import Element, SubElement

from .document import child

_TAG = "properties"


def find_properties(root: Element, path: str) -> list[Element]:
    """The elements of the property at `path`, such as "Paths/Absolute", in either form."""
    found = root.findall(_TAG)
    for name in path.split("/"):
        found = [part for parent in found for part in _named(parent, name)]
    return found


def read_property(root: Element, path: str) -> str:
    """The text of the property at `path`, or ""."""
    return next((each.text or "" for each in find_properties(root, path)), "")


def set_property(root: Element, path: str, kind: str, value: str) -> None:
    """Set the property at `path`. `kind` is Qt's name for its type."""
    element = child(root, _TAG)
    by_attribute = "name" in element.attrib or element.find(f"{_TAG}[@name]") is not None
    for name in path.split("/"):
        if found := _named(element, name):
            element = found[-1]  # the one that QGIS goes by
        elif by_attribute:
            element = SubElement(element, _TAG, name=name)
        else:
            element = SubElement(element, name)
    element.set("type", kind)
    element.text = value


def _named(parent: Element, name: str) -> list[Element]:
    return [part for part in parent if part.get("name", part.tag) == name]
