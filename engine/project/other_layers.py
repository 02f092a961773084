"""Layers without a file to convert: virtual, embedded, database and web layers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element

from ...core.project.paths import Paths
from ...core.reporting.entries import Entry
from ...core.reporting.messages import quoted, tr
from ...core.systems import System
from .project_layers import BUILDS, KEPT, Layer

_GEOMETRY = re.compile(r"(?i)\bgeom(?:etry)?\b|[.\s,]\*\s*(?:,|from\b)")


def settle(layers: Sequence[Layer], target: System, paths: Paths) -> list[Entry]:
    """Says what becomes of each; the entries are for those that remain a problem."""
    entries: list[Entry] = []

    def visit(layer: Layer) -> None:
        if layer.outcome:
            return
        layer.outcome, problem = tr(KEPT), ""
        if layer.provider == "virtual":
            for other in _referenced(layer, layers):
                visit(other)
            problem = _virtual(layer, list(_referenced(layer, layers)), paths)
        elif layer.provider in ("annotation", "group"):
            layer.outcome = tr("Moves with the project")
        elif layer.provider == "memory":
            layer.remark = tr("A scratch layer: the project holds no features of it.")
        else:
            system, drawn = (
                layer.declared_crs.system,
                layer.declared_crs.name and layer.declared_crs.system != target,
            )
            layer.keep(
                tr("Its data cannot be converted here. QGIS transforms it for drawing.")
                * bool(drawn)
            )
            if (system and system.datum != target.datum) or not layer.declared_crs.name:
                problem = layer.remark
        if problem:
            layer.remark = problem
            entries.append(
                Entry(layer.name, layer.provider, problem=problem, outcome=layer.outcome)
            )

    for layer in layers:
        visit(layer)
    return entries


def embedded(root: Element) -> list[Entry]:
    """Layers and groups that the project only borrows."""
    found = [
        (e.get("id", ""), e.get("project")) for e in root.iterfind(".//maplayer[@embedded='1']")
    ]
    names = {node.get("id"): node.get("name", "") for node in root.iter("layer-tree-layer")}
    found = [(names.get(key, key), project) for key, project in found]
    for group in root.iter("layer-tree-group"):
        for key in ("name", "key"):
            marks = group.iterfind(f"customproperties//*[@{key}='embedded_project']")
            found += [(group.get("name", ""), mark.get("value")) for mark in marks]
    return [
        Entry(
            name,
            tr("Embedded"),
            problem=tr(
                "It belongs to the project {name}, and QGIS transforms it for drawing. To convert "
                "it, convert that project and embed it anew.",
                name=quoted(project),
            ),
            outcome=tr(KEPT),
        )
        for name, project in found
    ]


def _items(layer: Layer, key: str) -> list[str]:
    return [unquote(value) for value in re.findall(rf"[?&]{key}=([^&]*)", layer.source)]


def _referenced(layer: Layer, layers: Sequence[Layer]) -> Iterator[Layer]:
    """A query names a project's layer by its name or its id."""
    query = " ".join(_items(layer, "query"))
    ids = [value.partition(":")[0] for value in _items(layer, "layer_ref")]
    for other in layers:
        names = "|".join(re.escape(name) for name in (other.id, other.name) if name)
        named = re.search(rf"(?is)\bfrom\b.*(?<![\w.])(?:{names})(?!\w)", query)
        if other is not layer and (other.id in ids or named):
            yield other


def _virtual(layer: Layer, referenced: list[Layer], paths: Paths) -> str:
    """Its geometry is made of its sources' numbers, so its label follows theirs."""
    layer.source = re.sub(
        r"(?<=[?&]layer=)(\w+:)([^:&]*)",
        lambda match: match[1] + quote(paths.rebased(unquote(match[2])), safe=""),
        layer.source,
    )
    query = re.sub(r'(?i)\bas\s+"?\w+', "", " ".join(_items(layer, "query")))
    spatial = [other for other in referenced if other.is_spatial]
    moved = [other.transformer for other in spatial if other.transformer and other.moved]
    builds = bool(BUILDS.search(query))
    # A list's coordinates are attributes too, so points built of them may have moved.
    of_list = any(other.moved and other.dialect for other in spatial)
    if not moved or (builds and not of_list and not _GEOMETRY.search(query)):
        layer.remark = tr("Its sources' numbers have not changed.")
        return ""
    check = tr("Its query mixes converted geometries with others. Check it and its CRS.")
    if len(moved) < len(spatial) or _items(layer, "layer") or len({t.source for t in moved}) > 1:
        return check
    if "transform" in query.lower():
        return check
    layer.outcome, layer.remark = tr("Follows its sources"), moved[0].route
    if layer.is_spatial:
        layer.relabel(moved[0])
        srid = moved[0].target.codes[0].partition(":")[2]
        layer.source = re.sub(r"([?&]geometry=[^:&]*:\w+:)[^&]*", rf"\g<1>{srid}", layer.source)
    return check if builds else ""
