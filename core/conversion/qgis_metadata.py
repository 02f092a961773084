"""Update QGIS's layer metadata, in a .qmd file or a GeoPackage, after a conversion."""

from __future__ import annotations

from functools import lru_cache
from xml.etree import ElementTree

from ..crs.definitions import wkt_of
from ..parsing.safe_xml import parse_xml
from ..systems import System
from ..transformer import Transformer

URI = "http://mrcc.com/qgis.dtd"


def updated(document: str | bytes, transformer: Transformer) -> str:
    """Return the metadata with a line on the conversion, the new CRS and no old extent."""
    return _restated(document, transformer.history, transformer.target, transformer.height)


@lru_cache(maxsize=8)  # most files of a folder have no metadata, and so all get the same
def _restated(document: str | bytes, history: str, system: System, height: str) -> str:
    try:
        root = parse_xml(document)
    except ValueError:
        root = ElementTree.Element("qgis")
        if document.strip():
            text = document.decode(errors="replace") if isinstance(document, bytes) else document
            ElementTree.SubElement(root, "abstract").text = "".join(filter(str.isprintable, text))
    abstract = root.find("abstract")
    if abstract is None:
        abstract = ElementTree.SubElement(root, "abstract")
    abstract.text = "\n\n".join(filter(None, (abstract.text, history)))
    ElementTree.SubElement(root, "history").text = history
    for parent, tag in ((root, "crs"), *((each, "spatial") for each in root.findall("extent"))):
        for stale in parent.findall(tag):
            parent.remove(stale)
    crs = ElementTree.SubElement(ElementTree.SubElement(root, "crs"), "spatialrefsys")
    ElementTree.SubElement(crs, "wkt").text = wkt_of(system, height)
    ElementTree.SubElement(crs, "authid").text = "" if height else system.codes[0]
    return f"<!DOCTYPE qgis PUBLIC '{URI}' 'SYSTEM'>\n{ElementTree.tostring(root, 'unicode')}\n"
