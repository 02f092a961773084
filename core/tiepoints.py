"""Read a triangle model from GURS's text file or from tinshift JSON."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from pathlib import Path

import numpy as np

from . import tinshift, tinshift_json
from .arrays import Floats, Ints
from .errors import ModelError, cause_of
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
    """Read the triangle model in the file `path`.

    A text file holds no triangles. On the national nodes it takes the built-in
    model's; any other needs `triangulate`, from D96/TM nodes to Delaunay triangles.
    """
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
        return parse_model(data, Path(path).name, triangulate)
    except (OSError, ModelError) as error:
        cause = cause_of(error)
        raise ModelError(
            tr("The tie points in {path} cannot be used. {cause}", path=quoted(path), cause=cause)
        ) from error


def parse_model(data: bytes, name: str, triangulate: Triangulator | None = None) -> TriangleModel:
    """Read the triangle model in the content of a file called `name`."""
    text = encoding.decoded(data)
    if len(data) > MAX_BYTES or encoding.looks_binary(text):
        raise ModelError(tr("It is not a text file, or it is over 20 MB."))
    if text.lstrip().startswith("{"):
        values, triangles, _ = tinshift_json.parse(text)
        captions = [f"#{index + 1}" for index in range(len(values))]
        return TriangleModel(*_split_by_grid(values, captions), triangles, name, captions)

    values, names, captions = _read_rows(text)
    d48, d96 = _split_by_grid(values, captions)
    check_points(d48, d96, captions)
    national = tinshift.built_in_model()
    places = {tuple(node): index for index, node in enumerate(national.d96.tolist())}
    matches = [places.get(tuple(node), -1) for node in d96.tolist()]
    if min(matches) >= 0 and len(matches) == len(places):
        return TriangleModel(d48, d96, np.argsort(matches)[national.triangles], name, captions)
    if min(matches) >= 0 and _numbered_like_gurs(names):
        raise ModelError(
            tr(
                "It is cut short: it ends with the tie point {point}, after {count} of the "
                "national model's 899. If you mean to use only these, remove their numbers.",
                point=captions[-1],
                count=len(captions),
            )
        )
    if np.abs(signed_heights(d96, _fan(d96))).max() < 1e-3:
        raise ModelError(
            tr(
                "The tie points {points} are collinear and form no triangle.",
                points=listed(captions),
            )
        )
    if triangulate is None:
        raise ModelError(
            tr(
                "They are not the national nodes, so they need triangulating. Run "
                "gktm:installmodel in QGIS and use the JSON file that it writes."
            )
        )
    return TriangleModel(d48, d96, triangulate(d96), name, captions)


def _read_rows(text: str) -> tuple[Floats, list[str], list[str]]:
    """Return each tie point's four numbers, its name in the file, and its caption for errors."""
    rows: list[list[float]] = []
    names, captions, decimals, width = [], [], [], 0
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
        captions.append(tr("{name} (line {line})", name=name, line=line_number))
        decimals.append(len(re.split("[.,]", cells[-1] + ".")[1]))
    if len(rows) < 3:
        raise ModelError(tr("A model needs at least three tie points, each in both grids."))
    if _cells(lines[-1]) and decimals[-1] < min(decimals[:-1]):
        raise ModelError(tr("It is cut short in the last number of line {line}.", line=len(lines)))
    return np.array(rows), names, captions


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


def _split_by_grid(values: Floats, captions: list[str]) -> tuple[Floats, Floats]:
    """Return the columns of D48/GK and of D96/TM, told by their shift: headers can be wrong."""
    orders = list(itertools.permutations(range(4)))
    with np.errstate(invalid="ignore", over="ignore"):
        shifts = [values[:, order[2:]] - values[:, order[:2]] for order in orders]
        fitting = [(np.abs(shift - _SHIFT) <= _SHIFT_TOLERANCE).all(axis=1) for shift in shifts]
    best = int(np.argmax([fits.sum() for fits in fitting]))
    if not fitting[best].all():
        raise ModelError(
            tr(
                "At the tie point {point}, D96/TM minus D48/GK is not about (−370, +486) m: "
                "the point is cut short, mistyped or in other systems.",
                point=captions[int(fitting[best].argmin())],
            )
        )
    return values[:, orders[best][:2]], values[:, orders[best][2:]]


def _numbered_like_gurs(names: list[str]) -> bool:
    """Return whether the names begin as in GURS's file, 1 to 479, but lack its last, H20."""
    inner = names[:479]
    return inner == [str(index + 1) for index in range(len(inner))] and names[-1] != "H20"


def _fan(nodes: Floats) -> Ints:
    """Return triangles from the two extreme nodes to each node. All are flat if all are in line."""
    along = nodes[:, np.ptp(nodes, axis=0).argmax()]
    return np.column_stack(np.broadcast_arrays(along.argmin(), along.argmax(), range(len(nodes))))
