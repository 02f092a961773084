"""Convert an XYZ grid, which stays regular. Its lines change only in x, y and any new heights."""

from __future__ import annotations

import math
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Floats
from ...conversion.height_choice import is_no_data
from ...conversion.route import LayerResult, Route
from ...crs.definitions import write_prj
from ...crs.wkt import read_prj
from ...parsing.column_names import parse_name
from ...reporting.messages import tr
from ...reporting.reporter import Reporter
from ...storage.files import write_errors
from ...storage.sidecars import AUX_XML, sidecar
from ...systems import SYSTEMS, System
from ...transformer import Transformer
from .. import coordinate_list
from . import georeference
from .aux_xml import AuxXml
from .other_positions import refuse_control_points
from .placement import FitKind, Placement, target_grid
from .raster_copy import reading
from .raster_plan import RasterPlan, convert_by_route
from .xyz_text import BLOCK, PIECES, Axis, XyzLayout, numbers, rough_steps

# These stand for east and north in a line that has yet to get its place.
_EAST, _NORTH = b"\1", b"\2"
PLAIN_LINE = _EAST + b" " + _NORTH + b" %b\n"
_NOTICED_METRES = 0.01


class XyzGrid:
    """A `SourceRaster` of text. ValueError is raised if any line is no node of the grid."""

    is_terrain = True

    def __init__(self, path: Path, reporter: Reporter) -> None:
        self.path, self._reporter = path, reporter
        refuse_control_points(path)
        with reading(path) as stream:
            head = stream.read(BLOCK)
        self._layout = layout = XyzLayout(head)
        x, y = layout.positions(head + b"\n" * (len(head) < BLOCK))
        steps, self._is_in_columns = rough_steps(x, y), bool(x[0] == x[1])
        self._mark, slots = b".", [layout.x, layout.y]
        # Each text of x and of y that occurs. A grid has few.
        self._texts: dict[int, set[bytes]] = {slot: set() for slot in slots}
        for block in self._blocks():
            pieces = layout.split(block)
            for slot, texts in self._texts.items():
                texts.update(pieces[slot::PIECES])
            if not layout.commas_separate and b"," in block:
                self._mark = b","
        axes = [Axis.through(numbers(self._texts[slot]), step) for slot, step in zip(slots, steps)]
        # Surveyors often put north first.
        self._is_swapped = _fits(*axes[::-1]) and not _fits(*axes)
        order = -1 if self._is_swapped else 1
        self._slots, self._axes = slots[::order], axes[::order]
        east, north = self._axes
        left, top = east.first - east.step / 2, north.first + (north.size - 0.5) * north.step
        self.placement = Placement(east.size, north.size, (left, east.step, 0, top, 0, -north.step))
        is_square = math.isclose(east.step, north.step, rel_tol=1e-6)
        self.freest_fit = FitKind.SQUARE if is_square else FitKind.NORTH_UP
        self._aux = AuxXml(sidecar(path, path.suffix + AUX_XML))
        crs = self._aux.declared_crs
        self.declared_crs = crs if crs.name else read_prj(path)

    def files(self) -> list[Path]:
        return georeference.files(self.path)

    def write(self, destination: Path, plan: RasterPlan) -> None:
        """Write the grid by `plan`. Resampling gives each new node the nearest old one's line."""
        transformer, new = plan.transformer, plan.fit.placement
        if plan.resamples:
            new = target_grid(self.placement, transformer, square=False)
        # In columns, older GDAL opens a grid only if the steps are equal to the last bit.
        is_binary = self._is_in_columns and not plan.resamples
        east, north = node_texts(new, transformer.target, self._mark, is_binary)
        if plan.resamples:
            body = placed_lines(self._resampled(new, transformer), east, north)
        else:
            body = self._moved(east, north[::-1], transformer)
        if plan.resamples or transformer.heights:
            self._aux.remove_statistics()
        write_grid(destination, chain([self._top(transformer)], body), new, transformer, self._aux)

    def _moved(self, east: Any, north: Any, transformer: Transformer) -> Iterator[bytes]:
        """The lines with these coordinates for the columns and the rows, both from the lowest."""
        changes = {}
        if transformer.source != transformer.target:
            for slot, axis, texts in zip(self._slots, self._axes, (east, north)):
                old = self._texts[slot]
                changes[slot] = dict(zip(old, texts[axis.nodes(numbers(old))].tolist()))
        for pieces in self._pieces(transformer):
            for slot, new in changes.items():
                pieces[slot::PIECES] = map(new.__getitem__, pieces[slot::PIECES])
            yield b"".join(pieces)

    def _resampled(self, new: Placement, transformer: Transformer) -> Iterator[Any]:
        """For each row of `new`, its nodes' lines as `placed_lines` takes them."""
        old, keys, lines, end = self.placement, [], [], b""
        for pieces in self._pieces(transformer):
            column, row = (axis.nodes(at) for axis, at in zip(self._axes, self._positions(pieces)))
            keys.append((old.height - 1 - row) * old.width + column)
            for slot, blank in zip(self._slots, (_EAST, _NORTH)):
                pieces[slot::PIECES] = [blank] * row.size
            text = b"".join(pieces)
            end = end or (b"\r\n" if b"\r\n" in text else b"\n")
            lines.append(np.array([line + end for line in text.splitlines() if _EAST in line], "S"))
        key, line = np.concatenate(keys), np.concatenate(lines)
        order, back = key.argsort(), transformer.between(transformer.target, transformer.source)
        key = key[order]
        for top in range(new.height):
            self._reporter.progress(top / new.height)
            at = new.at(np.arange(new.width) + 0.5, np.full(new.width, top + 0.5))
            x, y = np.floor(old.pixel_at(*back.transform(*at)))
            wanted = np.where((x >= 0) & (x < old.width), y * old.width + x, -1).astype(key.dtype)
            found = np.minimum(key.searchsorted(wanted), key.size - 1)
            yield np.where(key[found] == wanted, line[order[found]], b"")

    def _pieces(self, transformer: Transformer) -> Iterator[list[bytes]]:
        """The pieces of each block of lines, with any heights converted."""
        for block in self._blocks():
            pieces = self._layout.split(block)
            if transformer.heights:
                pieces[self._layout.z :: PIECES] = self._new_heights(pieces, transformer)
            yield pieces

    def _new_heights(self, pieces: list[bytes], transformer: Transformer) -> list[bytes]:
        """The texts of the converted heights, to a millimetre or to as many decimals as before."""
        texts = pieces[self._layout.z :: PIECES]
        with reading(self.path):
            old = numbers(texts)
        given = np.where(is_no_data(old) | (old == self._aux.nodata), np.nan, old)
        east, north = self._positions(pieces)
        new = transformer.convert_3d(east, north, given).height
        decimals = (len(text.partition(self._mark)[2]) for text in texts)
        return [
            (b"%.*f" % (max(count, 3), value)).replace(b".", self._mark) if changes else text
            for text, count, value, changes in zip(texts, decimals, new, abs(new - old) > 0)
        ]

    def _positions(self, pieces: list[bytes]) -> list[Floats]:
        return [numbers(pieces[slot::PIECES]) for slot in self._slots]

    def _blocks(self) -> Iterator[bytes]:
        """The whole lines after the header, a block at a time."""
        with reading(self.path) as stream:
            size = self.path.stat().st_size
            stream.seek(len(self._layout.top))
            while block := stream.read(BLOCK):
                self._reporter.progress(stream.tell() / size)
                yield block + stream.readline()

    def _top(self, transformer: Transformer) -> bytes:
        """The comments and the header, with a name that GDAL knows for one that would mislead."""
        layout, target = self._layout, transformer.target
        words = (b"lon", b"lat") if target.geographic else (b"easting", b"northing")
        by_column = dict(zip(layout.columns, words[:: -1 if self._is_swapped else 1]))
        top = bytearray(layout.top)
        for column, name in reversed(list(enumerate(layout.names))):
            meaning = parse_name(name[0].decode())
            is_wrong = (
                meaning.datum not in ("", target.datum) or meaning.angular > target.geographic
            )
            if column in by_column and is_wrong:
                top[name.start() : name.end()] = by_column[column]
        # GDAL opens no grid that begins with a byte order mark.
        return bytes(top).removeprefix(BOM_UTF8)


def convert(source: Path, destination: Path, route: Route, reporter: Reporter) -> list[LayerResult]:
    """Convert a grid. If it has other points further down, it is converted as a list."""
    try:
        grid = XyzGrid(source, reporter)
    except ValueError:
        reporter.info(tr("Only a part of it is a regular grid, so it is converted as a list."))
        return coordinate_list.convert(source, destination, route, reporter)

    def write(plan: RasterPlan) -> None:
        remedy = tr(
            "To convert each point exactly, name the columns in gktm:convertfile (EAST_FIELD)."
        )
        if plan.resamples:
            reporter.warn(f"{tr('It is resampled, so that it stays a regular grid.')} {remedy}")
        elif plan.fit.metres > _NOTICED_METRES:
            reporter.warn(f"{tr('It stays a regular grid.')} {plan.fit.sentence} {remedy}")
        else:
            reporter.info(f"{tr('It stays a regular grid.')} {plan.fit.sentence}")
        grid.write(destination, plan)

    return convert_by_route(grid, destination, route, reporter, grid.freest_fit, write)


def node_texts(
    placement: Placement, system: System, mark: bytes = b".", is_binary: bool = False
) -> tuple[Any, Any]:
    """The east of each column and the north of each row, as texts in exactly equal steps.

    They are equal as decimal numbers or, at the cost of more digits, as binary ones.
    """
    left, width, _, top, _, height = placement.transform
    # So many that rounding the step moves the last node by less than half a millimetre.
    decimals = (8 if system.geographic else 3) + len(str(max(placement[:2])))
    unit = 10.0**-decimals
    if is_binary:
        decimals, unit = (15, 2.0**-46) if system.geographic else (12, 2.0**-29)

    def texts(edge: float, step: float, size: int) -> Any:
        values = (
            round((edge + step / 2) / unit) + round(step / unit) * np.arange(size, dtype=float)
        ) * unit
        return np.array([(b"%.*f" % (decimals, value)).replace(b".", mark) for value in values])

    return texts(left, width, placement.width), texts(top, height, placement.height)


def placed_lines(rows: Iterable[Any], east: Any, north: Any) -> Iterator[bytes]:
    """Put the coordinates into each row's lines, such as `PLAIN_LINE`. An empty one is a gap."""
    has_begun = False
    for lines, y in zip(rows, north):
        shown = np.flatnonzero(lines)
        if shown.size == 1 and not has_begun and shown[0] + 1 < lines.size:
            # GDAL would take a first row of one node for the start of a column.
            lines[shown + 1] = lines[shown]
        has_begun |= bool(shown.size)
        pairs = zip(lines.tolist(), east.tolist())
        yield b"".join([line.replace(_EAST, x) for line, x in pairs]).replace(_NORTH, y)


def write_grid(
    path: Path, text: Iterable[bytes], placement: Placement, transformer: Transformer, aux: AuxXml
) -> None:
    """Write a grid's text, a .prj, and the .aux.xml in which alone QGIS finds its CRS."""
    with write_errors(path), path.open("wb") as stream:
        stream.writelines(text)
        write_prj(path, transformer.target, transformer.height)
        aux.write(path.with_name(path.name + AUX_XML), placement, transformer)


def _fits(east: Axis, north: Axis) -> bool:
    return any(system.fits(east.first, north.first) for system in SYSTEMS.values())
