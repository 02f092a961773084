"""Find what the source asks of Python, numpy or GDAL that the running versions lack.

The source is only read, so this also covers the code that needs QGIS. Annotations and
`if TYPE_CHECKING:` blocks never run, and are passed over. Methods of numpy's arrays and of
Python's own types cannot be traced this way; GDAL's can, by their capital letter.
"""

from __future__ import annotations

import ast
import inspect
import pkgutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

# The bindings here are GDAL 3.2's. These names came with 3.3, the oldest that we claim.
_IN_GDAL_3_3 = {".GetDomainName()", ".SetDomainName()", ".GetFieldDomain()", ".AddFieldDomain()"}
# Newer names, each used only if this function of engine/host/compat.py allows it.
_GUARDED = {
    ".AlterGeomFieldDefn()": "gdal_can_change_layer_crs",
    "osgeo.ogr.ALTER_GEOM_FIELD_DEFN_SRS_FLAG": "gdal_can_change_layer_crs",
    ".ExceptionMgr()": "gdal_can_suspend_exceptions",
    ".SetComment()": "gdal_stores_field_comments",
    "osgeo.gdal.GetThreadLocalConfigOption": "gdal_has_thread_options",
    "osgeo.gdal.SetThreadLocalConfigOption": "gdal_has_thread_options",
}
# These begin with a capital, but are a method of expat and nested classes of QGIS.
_NOT_GDAL = {".Parse()", ".LayerDetails()", ".LayerFilters()", ".LayerOptions()", ".Setting()"}
_ABSENT = object()


def faults_in(path: Path) -> list[str]:
    """Describe each use in the file `path` that would fail here."""
    nodes = list(_running_nodes(ast.parse(path.read_text(encoding="utf-8"), str(path))))
    imported = {name: full for node in nodes for name, full in _imports(node)}
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    excused = _IN_GDAL_3_3 | _NOT_GDAL | {name for name in _GUARDED if _GUARDED[name] in used}
    faults = {
        (getattr(node, "lineno", 0), name)
        for node in nodes
        for name in _missing(node, imported)
        if name not in excused
    }
    return [f"{path}:{line}: {name} is not available" for line, name in sorted(faults)]


def _running_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """Walk a syntax tree, leaving out what only a type checker reads."""
    yield node
    for field, value in ast.iter_fields(node):
        is_for_types = field == "body" and _dotted(getattr(node, "test", None)) == "TYPE_CHECKING"
        if field not in ("annotation", "returns") and not is_for_types:
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _running_nodes(child)


def _imports(node: ast.AST) -> Iterator[tuple[str, str]]:
    """Yield the local and the full name of whatever an import binds. Ours begin with a dot."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            top = alias.name.partition(".")[0]
            yield (alias.asname, alias.name) if alias.asname else (top, top)
    elif isinstance(node, ast.ImportFrom):
        for alias in node.names:
            yield alias.asname or alias.name, f"{'.' * node.level}{node.module}.{alias.name}"


def _missing(node: ast.AST, imported: dict[str, str]) -> Iterator[str]:
    """Yield the names, keywords and forms of types in one node that do not exist here."""

    def full_name(expression: ast.AST) -> str:
        first, dot, rest = _dotted(expression).partition(".")
        return imported[first] + dot + rest if first in imported else ""

    if isinstance(node, ast.Import):
        names = [alias.name for alias in node.names]
    else:
        names = [full_name(node), *(full for _, full in _imports(node))]
    yield from (name for name in names if _is_library(name) and _find(name) is _ABSENT)

    if isinstance(node, ast.Call) and (name := full_name(node.func)):
        keywords = [keyword.arg for keyword in node.keywords if keyword.arg]
        yield from (f"{name}({word}=)" for word in keywords if not _takes(_find(name), word))
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
        # Qt, QGIS and we begin a method's name in lower case; the capitals are GDAL's.
        if node.func.attr[0].isupper() and node.func.attr not in _gdal_methods():
            yield f".{node.func.attr}()"
    elif isinstance(node, ast.Subscript) and isinstance(kind := _find(full_name(node.value)), type):
        if not (hasattr(kind, "__class_getitem__") or hasattr(type(kind), "__getitem__")):
            yield f"{full_name(node.value)}[...]"
    elif isinstance(node, ast.BinOp) and ast.unparse(node).endswith("| None"):
        yield "`| None` outside an annotation"


def _dotted(node: ast.AST | None) -> str:
    """The text of a name such as `np.linalg.solve`, or "" for any other expression."""
    if isinstance(node, ast.Attribute) and (owner := _dotted(node.value)):
        return f"{owner}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else ""


def _is_library(name: str) -> bool:
    """Whether a full name is neither ours nor QGIS's."""
    return name.partition(".")[0] not in ("", "qgis", "processing")


@cache
def _find(name: str) -> Any:
    """The object with this full name, or `_ABSENT`."""
    try:
        return pkgutil.resolve_name(name) if _is_library(name) else _ABSENT
    except (ImportError, AttributeError):
        return _ABSENT


def _takes(function: Any, keyword: str) -> bool:
    """Whether `function` takes this keyword. One without a signature is trusted to."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return True
    is_open = any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values())
    return is_open or keyword in signature.parameters


@cache
def _gdal_methods() -> set[str]:
    modules = [_find(f"osgeo.{name}") for name in ("gdal", "ogr", "osr")]
    classes = [
        kind for module in modules for _, kind in inspect.getmembers(module, inspect.isclass)
    ]
    return {name for kind in classes for name in dir(kind)}
