"""Read an XYZ grid: text with a node a line, row after row or column after column."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Ints
from ...lists.reading.sniffing import GRIDS, in_slovenia
from ..declaration import Candidate

BLOCK = 1 << 20
# `XyzLayout.split` cuts a line into this many pieces.
PIECES = 7
_HEADER_NAME = re.compile(rb'[^\s,;"]+')
# Comments and a header, as far as GDAL takes them. The groups are the header and the next line.
_TOP = re.compile(
    rb'(?i)(?:\xef\xbb\xbf)?(?:/[^\r\n]*[\r\n]+)*([-+.\d \t,;e]*["a-df-z][-+.\d \t,;"a-z]*[\r\n]+)?'
    rb"[\r\n]*(?=([^\r\n]+))"
)
# The names by which GDAL finds x, y and the value. Without all three, it takes the first columns.
_NAMES = rb"(?i)x$|lon|east", rb"(?i)y$|lat|north", rb"(?i)z$|alt|height$"
# A few points of a survey may happen to lie on a grid, and a list's ending needs more proof.
_LEAST_NODES, _LEAST_NODES_IN_A_LIST, _COARSEST_IN_A_LIST = 6, 100, 100.0
# As a share of the step, how far a rounded coordinate may lie from its node.
_ROUNDING = 2e-3


class Axis(NamedTuple):
    """The columns or the rows of a grid: `size` coordinates, from `first` up by `step`."""

    first: float
    step: float
    size: int

    @classmethod
    def through(cls, values: Floats, rough_step: float) -> Axis:
        """The axis on which all `values` lie. ValueError is raised if there is none."""
        if not _are_plain(values := np.unique(values)):
            raise ValueError
        steps = int(np.rint(np.diff(values) / rough_step).sum())
        axis = cls(values[0], np.ptp(values) / max(steps, 1), steps + 1)
        off = np.abs(values - axis.first - axis.nodes(values) * axis.step).max()
        if not (off <= _ROUNDING * axis.step and axis.size < 1 << 20):
            raise ValueError
        return axis

    def nodes(self, values: Floats) -> Ints:
        """The number of each coordinate's node, from 0."""
        return np.rint((values - self.first) / self.step).astype(np.intp)


class XyzLayout:
    """How the lines of a file that begins with `head` are built. If they are not, ValueError."""

    def __init__(self, head: bytes) -> None:
        top = _TOP.match(head)
        if not top:
            raise ValueError
        first = top[2]
        # The comments and the header, and the matches of the header's names in that.
        self.top, self.names = top[0], list(_HEADER_NAME.finditer(top[0], *top.span(1)))
        named = [[i for i, name in enumerate(self.names) if re.match(p, name[0])] for p in _NAMES]
        # The columns of x, y and the value, and then the numbers of their pieces.
        self.columns = [found[-1] for found in named] if all(named) else [0, 1, 2]
        self.x, self.y, self.z = (2 + 2 * sorted(self.columns).index(c) for c in self.columns)
        self.commas_separate = bool(re.search(rb"\..*,|,.*\.|,\s|^\s*[^\s;]+\s*$", first))
        separators = rb" \t;" + b"," * self.commas_separate
        gap, cell = rb"[%b]+" % separators, rb"[^\r\n%b]+" % separators
        self.column_count = len(re.findall(cell, first))
        line = rb"(?<![^\r\n])"
        for index, skipped in enumerate(np.diff(sorted(self.columns), prepend=-1) - 1):
            line += b"(%b)(%b)" % ((gap if index else rb"[ \t]*") + (cell + gap) * skipped, cell)
        self._line = re.compile(line)

    def split(self, block: bytes) -> list[bytes]:
        """Cut whole lines into pieces. Joined, these are `block` again.

        `pieces[self.x :: PIECES]` are the texts of x, and so on. Any other line is a ValueError.
        """
        pieces = self._line.split(block)
        between = b"\0".join(set(pieces[PIECES::PIECES]))
        if pieces[0].strip(b" \t\r\n\x1a") or re.search(rb"[\r\n][ \t]*[^\s\0\x1a]", between):
            raise ValueError
        return pieces

    def positions(self, block: bytes) -> tuple[Floats, Floats]:
        """The x and y of each line. The last one may be cut short, and does not count."""
        pieces = self.split(block[len(self.top) : max(block.rfind(b"\n"), block.rfind(b"\r"))])
        return numbers(pieces[self.x :: PIECES]), numbers(pieces[self.y :: PIECES])


def numbers(texts: Iterable[bytes]) -> Floats:
    """Read numbers with a decimal point or comma."""
    return np.array([float(text) for text in b" ".join(texts).replace(b",", b".").split()])


def rough_steps(x: Floats, y: Floats) -> tuple[float, float]:
    """The steps of x and y, if these nodes come in a grid's order. Else ValueError is raised."""
    if not _is_in_order(x, y):
        raise ValueError
    moves = np.abs(np.diff([x, y]))
    step_x, step_y = (float(each[each > 0].min()) for each in moves)
    are_neighbours = (moves / [[step_x], [step_y]]).sum(axis=0) < 1.5
    # Coordinates that are rounded to a millimetre lie on a grid too, but on an absurd one.
    if not (are_neighbours.mean() >= 0.25 and 0.02 < step_x / step_y < 50):
        raise ValueError
    return step_x, step_y


def is_grid(file: Candidate) -> bool:
    """Whether the file begins as a grid does. One that ends as lists do must plainly be one."""
    try:
        layout = XyzLayout(file.head)
        # Most lists fail here, after a few lines.
        if not _is_in_order(*layout.positions(file.head[:4096])):
            return False
        x, y = layout.positions(file.read(BLOCK) + b"\n" * (len(file.head) < 1 << 16))
        steps = rough_steps(x, y)
        for values, step in zip((x, y), steps):
            Axis.through(values, step)
    except ValueError:
        return False
    if file.ending == ".xyz":
        return x.size >= _LEAST_NODES
    is_large = x.size >= _LEAST_NODES_IN_A_LIST and max(steps) <= _COARSEST_IN_A_LIST
    return is_large and layout.column_count == 3 and in_slovenia(GRIDS, x[0], y[0])


def _are_plain(values: Floats) -> bool:
    """Whether none is infinite, absurd or not a number."""
    return bool((np.abs(values) < 1e12).all())


def _is_in_order(x: Floats, y: Floats) -> bool:
    """Whether the nodes follow each other along rows or columns, and never turn back."""
    if x.size < 2 or not _are_plain(np.array([x, y])):
        return False
    signs = np.sign(np.diff([x, y]))
    return any(
        (across == 0).mean() >= 0.5
        and set(along[across == 0]) in ({1}, {-1})
        and len(set(across) - {0}) <= 1
        for along, across in (signs, signs[::-1])
    )
