"""Read a triangle model from GURS's text file or from tinshift JSON."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from . import tinshift
from .arrays import Floats, Ints
from .errors import ModelError
from .parsing import encoding
from .parsing.numerals import read_number
from .reporting.messages import listed, quoted, tr
from .triangles import TriangleModel, check_points, signed_heights

# D96/TM minus D48/GK, east and north. The national model stays within 11 m of it.
_SHIFT = np.array([-370.0, 486.0])
_SHIFT_TOLERANCE = 100.0
MAX_BYTES = 20_000_000

Triangulator = Callable[[Floats], Ints]


def load_model(path: str | Path, triangulate: Triangulator | None = None) -> TriangleModel:
    """The model in the file `path`.

    A text file holds no triangles. On the national nodes it takes the built-in
    model's; any other needs `triangulate`, from D96/TM nodes to Delaunay triangles.
    """
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
        return parse_model(data, Path(path).name, triangulate)
    except (OSError, ModelError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ModelError(
            tr("The tie points in {path} cannot be used. {cause}", path=quoted(path), cause=cause)
        ) from error


def parse_model(data: bytes, name: str, triangulate: Triangulator | None = None) -> TriangleModel:
    """The model in the content of a file called `name`."""
    found = encoding.detect(data)
    text = data[len(found.mark) :].decode(found.codec, "replace")
    if len(data) > MAX_BYTES or encoding.looks_binary(text):
        raise ModelError(tr("It is not a text file, or it is over 20 MB."))
    if text.lstrip().startswith("{"):
        values, triangles, _ = tinshift.parse(text)
        labels = [f"#{index + 1}" for index in range(len(values))]
        return TriangleModel(*_tell_columns(values, labels), triangles, name, labels)

    values, names, labels = _read_rows(text)
    d48, d96 = _tell_columns(values, labels)
    check_points(d48, d96, labels)
    national = tinshift.built_in_model()
    places = {tuple(node): index for index, node in enumerate(national.d96.tolist())}
    matches = [places.get(tuple(node), -1) for node in d96.tolist()]
    if min(matches) >= 0 and len(matches) == len(places):
        return TriangleModel(d48, d96, np.argsort(matches)[national.triangles], name, labels)
    if min(matches) >= 0 and _numbered_like_gurs(names):
        raise ModelError(
            tr(
                "It is cut short: it ends with the tie point {point}, after {count} of the "
                "national model's 899. If you mean to use only these, remove their numbers.",
                point=labels[-1],
                count=len(labels),
            )
        )
    if np.abs(signed_heights(d96, _fan(d96))).max() < 1e-3:
        raise ModelError(
            tr("The tie points {points} are collinear and form no triangle.", points=listed(labels))
        )
    if triangulate is None:
        raise ModelError(
            tr(
                "They are not the national nodes, so they need triangulating. Run "
                "gktm:installmodel in QGIS and use the JSON file that it writes."
            )
        )
    return TriangleModel(d48, d96, triangulate(d96), name, labels)


def _read_rows(text: str) -> tuple[Floats, list[str], list[str]]:
    rows: list[list[float]] = []
    names, labels, decimals, width = [], [], [], 0
    lines = re.split("\r\n|\r|\n", text.rstrip("\x1a"))
    for line_number, line in enumerate(lines, 1):
        cells = _cells(line)
        if not cells or cells[0].startswith(("#", "//")):
            continue
        numerals = [read_number(cell) for cell in cells[-4:]]
        numbers = [numeral.value for numeral in numerals if numeral]
        if not rows and sum(abs(value) > 9999 for value in numbers) < 2:
            continue  # a title or header
        width = width or len(cells)
        if len(numbers) < 4 or len(cells) != width or width > 5:
            raise ModelError(
                tr(
                    "Line {line} is cut short or malformed: {text}. Expected an optional point "
                    "name and four coordinates.",
                    line=line_number,
                    text=quoted(line.strip(), 80),
                )
            )
        rows.append(numbers)
        names.append(cells[0] if width == 5 else "")
        name = quoted(names[-1], 40) if names[-1] else f"#{len(rows)}"
        labels.append(tr("{name} (line {line})", name=name, line=line_number))
        decimals.append(len(re.split("[.,]", cells[-1] + ".")[1]))
    if len(rows) < 3:
        raise ModelError(tr("A model needs at least three tie points, each in both grids."))
    if _cells(lines[-1]) and decimals[-1] < min(decimals[:-1]):
        raise ModelError(tr("It is cut short in the last number of line {line}.", line=len(lines)))
    return np.array(rows), names, labels


def _cells(line: str) -> list[str]:
    line = line.strip()
    if re.search("[;|]", line) or line.count("\t") >= 3:
        cells = re.split("[;|\t]", line)
    elif '","' in line:
        cells = line.split('","')
    else:
        cells = [cell.strip(",") for cell in line.split()]
        if len(cells) < 4:
            cells = line.split(",")
    return [cell for cell in (cell.strip().strip('"') for cell in cells) if cell]


def _tell_columns(values: Floats, labels: list[str]) -> tuple[Floats, Floats]:
    """(D48/GK, D96/TM), told from the shift between the columns: headers can be wrong."""
    orders = list(itertools.permutations(range(4)))
    with np.errstate(invalid="ignore", over="ignore"):
        fitting = [
            (np.abs(values[:, order[2:]] - values[:, order[:2]] - _SHIFT) <= _SHIFT_TOLERANCE).all(
                1
            )
            for order in orders
        ]
    best = int(np.argmax([fits.sum() for fits in fitting]))
    if not fitting[best].all():
        raise ModelError(
            tr(
                "At the tie point {point}, D96/TM minus D48/GK is not about (−370, +486) m: "
                "the point is cut short, mistyped or in other systems.",
                point=labels[int(fitting[best].argmin())],
            )
        )
    return values[:, orders[best][:2]], values[:, orders[best][2:]]


def _numbered_like_gurs(names: list[str]) -> bool:
    """GURS numbers its inner points from 1 to 479, and its very last point is H20."""
    inner = names[:479]
    return inner == [str(index + 1) for index in range(len(inner))] and names[-1] != "H20"


def _fan(nodes: Floats) -> Ints:
    """Triangles from the two extreme nodes to each node: all flat only if all are in line."""
    along = nodes[:, np.ptp(nodes, axis=0).argmax()]
    return np.column_stack(np.broadcast_arrays(along.argmin(), along.argmax(), range(len(nodes))))
