"""Convert the coordinates of a delimited-text layer: two or three columns, or one of WKT."""

from __future__ import annotations

import math
import re
import shutil
from itertools import islice
from pathlib import Path

import numpy as np

from ..angles import parse_dms
from ..arrays import Floats
from ..conversion.converter import Converter
from ..conversion.route import LayerResult, Route, is_in_place
from ..crs.declared import DeclaredCrs
from ..errors import CoordinateError
from ..lists.reading.pairs import with_srid
from ..reporting.messages import listed, tr
from ..reporting.reporter import Reporter
from . import delimited
from .delimited import Dialect

_REAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_VERTEX = re.compile(rf"({_REAL})\s+({_REAL})(?:\s+({_REAL}))?(?:\s+{_REAL})?(?=\s*[,)])")
_ONLY_M = re.compile(r"(?i)(?<!z)m\s*\(")
_INTEGER_TYPE = re.compile(rb"(?i)(?:integer|long|int8)\w*(?:\(\d+\))?")
_SAMPLE = 500

Vertex = tuple[float, float, float]


def convert(
    source: Path, destination: Path, dialect: Dialect, route: Route, reporter: Reporter
) -> LayerResult:
    """Write the layer's file in the route's target. A row that fails stays, without coordinates."""
    crs = route.crs_for(DeclaredCrs())
    rows = delimited.read_coordinates(source, dialect)
    firsts = ((line, v[0]) for line, row in rows if (v := _vertices(row, dialect)))
    sample = list(islice(firsts, _SAMPLE))
    del rows, firsts  # closes the file
    x, y, _ = _arrays([vertex for _, vertex in sample])
    transformer = route.transformer(
        crs, x, y, lambda i: tr("Line {line}", line=sample[i][0]), reporter
    )
    _copy_types(source, destination, dialect)
    if is_in_place(crs, transformer):
        shutil.copyfile(source, destination)
        return LayerResult("", crs)
    converter = route.converter(transformer, reporter)
    unread: list[int] = []

    def change(lines: list[int], rows: list[list[str]]) -> list[list[str]]:
        reporter.progress(None)
        vertices = [_vertices(row, dialect) for row in rows]
        unread.extend(
            line
            for line, row, found in zip(lines, rows, vertices)
            if not found and re.search(r"\d", "".join(row[:2]))
        )
        return _converted(lines, rows, vertices, dialect, converter)

    delimited.rewrite(source, destination, dialect, dialect.columns, change)
    if unread:
        reporter.warn(
            tr(
                "These lines hold no position that can be read, and stay: {lines}.",
                lines=listed(unread),
            )
        )
    return LayerResult("", crs, transformer, converter.finish(converter.tally.read))


def _converted(
    lines: list[int],
    rows: list[list[str]],
    vertices: list[list[Vertex]],
    dialect: Dialect,
    converter: Converter,
) -> list[list[str]]:
    """The new coordinate cells of `rows`, whose old positions are `vertices`."""
    transformer = converter.transformer
    x, y, z = _arrays([vertex for row in vertices for vertex in row])
    ends = np.cumsum([len(row) for row in vertices], dtype=np.intp)
    moved = converter.convert(x, y, ends, lines.__getitem__, z=z if transformer.heights else None)
    heights = np.full(x.size, np.nan) if moved.z is None else moved.z
    new = iter(zip(moved.east.tolist(), moved.north.tolist(), heights.tolist()))
    decimals = 9 if transformer.target.geographic else 4
    is_wkt, changes_units = len(dialect.columns) == 1, not transformer.shifts_metres

    def texts(vertex: Vertex, old: list[str], mark: str) -> list[str]:
        return [
            text if math.isnan(value) else f"{value:.{places}f}".replace(".", mark)
            for value, text, places in zip(vertex, old, (decimals, decimals, 4))
        ]

    def written(row: list[str], points: list[Vertex]) -> list[str]:
        if any(math.isnan(east) for east, _, _ in points):
            return ["", "", *row[2:]][: len(row)]
        if not is_wkt:
            return texts(points[0], row, dialect.mark) if points else row
        if changes_units and "CIRCULAR" in row[0].upper():
            raise CoordinateError(
                tr("Arcs in a text layer would be distorted. Convert it with gktm:reproject.")
            )
        each = iter(points)

        def again(match: re.Match[str]) -> str:
            count = 3 if match[3] else 2
            numbers = texts(next(each), list(match.groups()[:count]), ".")
            return " ".join(numbers) + match.string[match.end(count) : match.end()]

        return [with_srid(_VERTEX.sub(again, row[0]), transformer.target)]

    return [written(row, list(islice(new, len(old)))) for row, old in zip(rows, vertices)]


def _vertices(row: list[str], dialect: Dialect) -> list[Vertex]:
    """The vertices in a row's coordinate cells; none if they cannot be read."""
    if len(row) == 1:
        has_z = not _ONLY_M.search(row[0])
        found = _VERTEX.findall(row[0])
        return [(float(x), float(y), float(z) if z and has_z else math.nan) for x, y, z in found]
    x, y = (_number(text, dialect.mark, dialect.dms) for text in row[:2])
    z = _number(row[2], dialect.mark) if len(row) > 2 else math.nan
    return [] if math.isnan(x + y) else [(x, y, z)]


def _number(text: str, mark: str, dms: bool = False) -> float:
    text = text.replace(mark, ".")
    try:
        return float(text) if re.fullmatch(_REAL, text) or not dms else parse_dms(text, False)
    except (ValueError, CoordinateError):
        return math.nan


def _arrays(vertices: list[Vertex]) -> Floats:
    """The x, y and z of `vertices`, as three rows."""
    return np.array(vertices, dtype=float).reshape(-1, 3).T.copy()


def _copy_types(source: Path, destination: Path, dialect: Dialect) -> None:
    """Copy the .csvt file, which gives QGIS the columns' types. Whole coordinates become real."""
    for ending in "tT":
        types = source.with_name(source.name + ending)
        if types.is_file():
            names = types.read_bytes().split(b",")
            for at in set(delimited.coordinate_indices(source, dialect)) & set(range(len(names))):
                names[at] = _INTEGER_TYPE.sub(b"Real", names[at])
            destination.with_name(destination.name + ending).write_bytes(b",".join(names))
