"""Read and write the CRSs and the transform context in a project's XML, through QGIS itself."""

from __future__ import annotations

from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsReadWriteContext,
)
from qgis.PyQt.QtXml import QDomDocument

from ...core.project import document

_CRS, _CONTEXT = "spatialrefsys", "transformContext"


def read_crs(holder: Element | None) -> QgsCoordinateReferenceSystem:
    """The CRS directly within `holder`; an invalid one if it has none."""
    crs = QgsCoordinateReferenceSystem()
    if holder is not None and holder.find(_CRS) is not None:
        dom = _dom(holder.findall(_CRS))
        crs.readXml(dom.documentElement())
    return crs


def all_crs(root: Element) -> list[QgsCoordinateReferenceSystem]:
    """The different CRSs that occur anywhere in the project."""
    holders = root.iterfind(f".//{_CRS}/..")
    distinct = {tuple(part.text for part in h.iterfind(f"{_CRS}/*")): h for h in holders}
    return [read_crs(holder) for holder in distinct.values()]


def write_crs(holder: Element, crs: QgsCoordinateReferenceSystem) -> None:
    """Put `crs` directly within `holder`, in place of the one that is there."""
    dom = _dom([])
    crs.writeXml(dom.documentElement(), dom)
    _copy_back(holder, dom, _CRS)


def read_context(root: Element) -> QgsCoordinateTransformContext:
    context, dom = QgsCoordinateTransformContext(), _dom(root.findall(_CONTEXT))
    context.readXml(dom.documentElement(), QgsReadWriteContext())
    return context


def write_context(root: Element, context: QgsCoordinateTransformContext) -> None:
    dom = _dom([])
    context.writeXml(dom.documentElement(), QgsReadWriteContext())
    _copy_back(root, dom, _CONTEXT)


def _dom(elements: list[Element]) -> Any:
    """A Qt document whose root holds these elements."""
    wrapper = Element("holder")
    wrapper.extend(elements)
    dom = QDomDocument()
    dom.setContent(ElementTree.tostring(wrapper, "unicode"))
    return dom


def _copy_back(holder: Element, dom: Any, tag: str) -> None:
    """Replace the child `tag` of `holder` by what QGIS wrote into `dom`."""
    new, old = document.parse(dom.toString())[0], document.child(holder, tag)
    old[:], old.attrib, old.text = new[:], new.attrib, new.text
