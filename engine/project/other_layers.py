"""Decide what becomes of layers without a file: virtual, embedded, database and web layers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from urllib.parse import quote, unquote
from xml.etree.ElementTree import Element

from ...core.crs.definitions import epsg_code
from ...core.project.paths import ProjectPaths
from ...core.reporting.entries import Entry
from ...core.reporting.messages import quoted, tr
from ...core.storage.files import cannot_read
from ...core.systems import System
from .project_layers import BUILDS, KEPT, ProjectLayer

_GEOMETRY = re.compile(r"(?i)\bgeom(?:etry)?\b|[.\s,]\*\s*(?:,|from\b)")


def decide_outcomes(
    layers: Sequence[ProjectLayer], target: System, paths: ProjectPaths
) -> list[Entry]:
    """Give an outcome to each layer that has none yet. Returns the problems that remain."""
    entries: list[Entry] = []

    def visit(layer: ProjectLayer) -> None:
        if layer.outcome:
            return
        layer.outcome, problem = tr(KEPT), ""
        if layer.provider == "virtual":
            referenced = list(_referenced(layer, layers))
            for other in referenced:
                visit(other)
            problem = _follow_sources(layer, referenced, paths)
        elif layer.provider in ("annotation", "group"):
            layer.outcome = tr("Moves with the project")
        elif layer.provider == "memory":
            layer.remark = tr("A scratch layer: the project holds no features of it.")
        elif missing := paths.missing_file(layer.source):
            layer.keep(str(cannot_read(missing, tr("there is no such file or layer."))))
            problem = layer.remark
        else:
            crs = layer.declared_crs
            remark = tr("Its data cannot be converted here. QGIS transforms it for drawing.")
            layer.keep(remark if crs.name and crs.system != target else "")
            if (crs.system and crs.system.datum != target.datum) or not crs.name:
                problem = layer.remark
        if problem:
            layer.remark = problem
            entries.append(
                Entry(layer.name, layer.provider, problem=problem, outcome=layer.outcome)
            )

    for layer in layers:
        visit(layer)
    return entries


def embedded_problems(root: Element) -> list[Entry]:
    """A problem for each layer and group that is embedded from another project."""
    names = {node.get("id"): node.get("name", "") for node in root.iter("layer-tree-layer")}
    layers = root.iterfind(".//maplayer[@embedded='1']")
    found = [(names.get(e.get("id", ""), e.get("id", "")), e.get("project")) for e in layers]
    for group in root.iter("layer-tree-group"):
        for key in ("name", "key"):
            marks = group.iterfind(f"customproperties//*[@{key}='embedded_project']")
            found += [(group.get("name", ""), mark.get("value")) for mark in marks]
    entries = []
    for name, project in found:
        problem = tr(
            "It belongs to the project {name}, and QGIS transforms it for drawing. To convert "
            "it, convert that project and embed it anew.",
            name=quoted(project),
        )
        entries.append(Entry(name, tr("Embedded"), problem=problem, outcome=tr(KEPT)))
    return entries


def _url_values(layer: ProjectLayer, key: str) -> list[str]:
    """The values for `key` in the URL that is a virtual layer's source."""
    return [unquote(value) for value in re.findall(rf"[?&]{key}=([^&]*)", layer.source)]


def _referenced(layer: ProjectLayer, layers: Sequence[ProjectLayer]) -> Iterator[ProjectLayer]:
    """The project's layers that a virtual layer reads, by their names or their ids."""
    query = " ".join(_url_values(layer, "query"))
    ids = [value.partition(":")[0] for value in _url_values(layer, "layer_ref")]
    for other in layers:
        names = "|".join(re.escape(name) for name in (other.id, other.name) if name)
        named = re.search(rf"(?is)\bfrom\b.*(?<![\w.])(?:{names})(?!\w)", query)
        if other is not layer and (other.id in ids or named):
            yield other


def _follow_sources(
    layer: ProjectLayer, referenced: list[ProjectLayer], paths: ProjectPaths
) -> str:
    """Give a virtual layer the new CRS of its sources. Returns the problem, if one remains."""
    layer.source = re.sub(
        r"(?<=[?&]layer=)(\w+:)([^:&]*)",
        lambda match: match[1] + quote(paths.rebased(unquote(match[2])), safe=""),
        layer.source,
    )
    query = re.sub(r'(?i)\bas\s+"?\w+', "", " ".join(_url_values(layer, "query")))
    spatial = [other for other in referenced if other.is_spatial]
    moved = [other.transformer for other in spatial if other.transformer and other.moved]
    builds = bool(BUILDS.search(query))
    # A list's coordinates are attributes too, so points built of them may have moved.
    of_list = any(other.moved and other.dialect for other in spatial)
    if not moved or (builds and not of_list and not _GEOMETRY.search(query)):
        layer.remark = tr("Its sources' numbers have not changed.")
        return ""
    check = tr("Its query mixes converted geometries with others. Check it and its CRS.")
    reads_unmoved = len(moved) < len(spatial) or _url_values(layer, "layer")
    if reads_unmoved or len({t.source for t in moved}) > 1 or "transform" in query.lower():
        return check
    layer.outcome, layer.remark = tr("Follows its sources"), moved[0].route
    if layer.is_spatial:
        layer.set_crs(moved[0])
        srid = epsg_code(moved[0].target)
        layer.source = re.sub(r"([?&]geometry=[^:&]*:\w+:)[^&]*", rf"\g<1>{srid}", layer.source)
    return check if builds else ""
