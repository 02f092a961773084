"""Read a height grid in GURS's two text forms, which are told apart by their content."""

from __future__ import annotations

import re

import numpy as np

from ..arrays import Floats
from ..errors import ModelError
from ..reporting.messages import quoted, tr
from .grid import (
    COLUMNS,
    EAST,
    NORTH,
    PER_LATITUDE,
    PER_LONGITUDE,
    ROWS,
    SOUTH,
    WEST,
    wrong_lattice,
)

_GRI_HEAD = (SOUTH, NORTH, WEST, EAST, 1 / PER_LATITUDE, 1 / PER_LONGITUDE)
_NUMERIC_LINE = re.compile(r"^[ \t]*[-+]?\d+(?:[.,]\d+)?[ \t,;]+[-+]?\d", re.MULTILINE)


def read(text: str) -> Floats:
    """The values of a .gri (a header, then the rows) or .xyz (a node a line, in any order)."""
    start = _NUMERIC_LINE.search(text, 0, 2000)
    if start is None:
        raise ModelError(tr("It is neither a GeoTIFF nor a grid in GURS's form .gri or .xyz."))
    text = text[start.start() :].rstrip("\x1a")
    cells = text.replace(",", " " if "." in text else ".").replace(";", " ").split()
    numbers = np.empty(len(cells))
    for index, cell in enumerate(cells):
        try:
            numbers[index] = float(cell)
        except ValueError:
            raise ModelError(tr("{text} is not a number.", text=quoted(cell, 40))) from None
    if numbers.size >= 6 and np.allclose(numbers[:6], _GRI_HEAD, rtol=0, atol=1e-5):
        _check_count(numbers.size - 6)
        return numbers[6:].reshape(ROWS, COLUMNS)
    return _place(numbers[: numbers.size // 3 * 3].reshape(-1, 3))


def _place(nodes: Floats) -> Floats:
    """The lattice's values, from rows of longitude and latitude, in either order, and a value."""
    first, second, values = nodes.T
    longitude, latitude = (second, first) if (first >= SOUTH - 1).all() else (first, second)
    with np.errstate(invalid="ignore", over="ignore"):
        places = np.array([(NORTH - latitude) * PER_LATITUDE, (longitude - WEST) * PER_LONGITUDE])
        row, column = whole = np.rint(places)
        on_nodes = (np.abs(places - whole) < 0.1) & (whole >= 0) & (whole < [[ROWS], [COLUMNS]])
    if not on_nodes.all():
        raise wrong_lattice()
    _check_count(len(nodes))
    grid = np.full((ROWS, COLUMNS), np.nan)
    grid[row.astype(np.intp), column.astype(np.intp)] = values
    return grid


def _check_count(count: int) -> None:
    if count != ROWS * COLUMNS:
        raise ModelError(
            tr(
                "It is cut short or damaged: it has {count} values, not {expected}.",
                count=count,
                expected=ROWS * COLUMNS,
            )
        )
