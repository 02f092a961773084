"""Move the entities of model space and of map blocks, and report those that cannot move."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...conversion.converter import Converter
from ...conversion.height_choice import looks_like_height
from ...reporting.findings import Finding
from ...reporting.messages import listed, quoted, tr, translatable
from ...reporting.reporter import Reporter
from ...zone import Status
from .anchors import Anchors
from .blocks import Blocks
from .edits import TagEdits
from .entity_names import EntityNames
from .entity_points import EntityPoints
from .group_codes import UNKNOWN_TYPE, Code
from .records import MODEL_SPACE, DxfRecords, group_start
from .shift_field import ShiftField

# An entity that moves in one piece is checked beyond this reach, and warned of beyond this error.
_CHECKED_REACH, _WARNED_METRES = 50.0, 0.01
_MOST_LISTED = 10
_DIMENSION_TYPE_BITS, _ORDINATE = 7, 6
_OPAQUE = translatable("Its position is in a form that only its own CAD program can change.")
_EXTERNAL = translatable(
    "It shows another file, and stays. Convert that file too, or move it by hand."
)
_NO_ELEVATION = translatable(
    "It lies in a tilted plane but has no elevation, so it cannot be moved."
)


class EntityMover:
    """Moves a drawing's entities. Call `move` for each batch, and then `finish`."""

    def __init__(
        self,
        blocks: Blocks,
        field: ShiftField,
        converter: Converter,
        reporter: Reporter,
        names: EntityNames,
    ) -> None:
        self._blocks, self._field, self._converter = blocks, field, converter
        self._reporter, self._names = reporter, names
        self._inexact = self._ordinates = 0
        self._attributes: set[bytes] = set()

    def move(self, records: DxfRecords, edits: TagEdits) -> None:
        """Add the shifts of the batch's entities to `edits`."""
        blocks = self._blocks
        moving = records.is_drawn & blocks.is_map[records.owner]
        points = EntityPoints(records, moving | self._references_to_maps(records))
        anchors = Anchors(points, blocks)
        counted = moving & (records.entity == np.arange(moving.size))
        self._converter.name_of = partial(self._describe_line, records)
        counted[self._report_stuck(points, anchors, counted)] = False

        heights = self._field.has_heights
        z = points.z(np.arange(anchors.x.size)) if heights else None
        world = points.from_ocs(anchors.x, anchors.y, z)
        owner = records.owner[points.record]
        (in_block,) = np.nonzero(owner != MODEL_SPACE)
        world[:2, in_block] = blocks.to_world(owner[in_block], world[:2, in_block].T).T
        if heights:
            # Z = 0 is no height. Of a reference and its block's contents, only one has a height.
            world[2, (np.abs(world[2]) < 1e-6) | blocks.z_is_relative[owner]] = np.nan
            has_own_heights = blocks.is_map & blocks.has_z & ~blocks.z_is_relative
            world[2, anchors.inserts[has_own_heights[anchors.block]]] = np.nan
            attributes = records.tag(Code.NAME)[moving & records.are("ATTRIB")]
            self._attributes.update(records.tags.distinct(attributes)[0])

        shifts, moved = self._convert(points, world, counted)
        self._warn_of_reach(points, world, np.where(moved, anchors.reach, 0), owner)
        self._count_ordinates(points, moved)
        in_block = in_block[moved[in_block]]
        shifts[:2, in_block] = blocks.shifts_from_world(owner[in_block], shifts[:2, in_block].T).T
        points.to_ocs(shifts)
        shifts[:2, anchors.inserts] -= anchors.inner_shift
        edits.shift(points.x_tag, points.x, shifts[0])
        edits.shift(points.y_tag, points.y, shifts[1])
        _shift_heights(points, shifts[2], edits)

    def finish(self) -> None:
        """Give the warnings that concern the whole drawing."""
        if self._inexact > _MOST_LISTED:
            self._reporter.warn(
                tr(
                    "In all, {count} entities are too large to move exactly in one piece.",
                    count=self._inexact,
                )
            )
        if self._ordinates:
            self._reporter.warn(
                tr(
                    "Ordinate dimensions that still show the old coordinates: {count}. "
                    "Update them in a CAD program.",
                    count=self._ordinates,
                )
            )

        names = sorted(filter(looks_like_height, map(self._names.decode, self._attributes)))
        if names:
            self._reporter.warn(
                tr(
                    "These block attributes look like heights, and their texts stay: {names}.",
                    names=listed(quoted(name, 60) for name in names),
                )
            )

    def _describe_line(self, records: DxfRecords, line: int) -> str:
        return self._names.describe(records, records.of_tag[(line - records.tags.line(0)) // 2])

    def _references_to_maps(self, records: DxfRecords) -> Flags:
        """The references to map blocks. Even one on a layout must make up for moved contents."""
        wanted = records.is_drawn & records.are("INSERT")
        block = records.named_block(wanted)
        wanted[wanted] = self._blocks.is_map[block] & (block != MODEL_SPACE)
        return wanted

    def _report_stuck(self, points: EntityPoints, anchors: Anchors, counted: Flags) -> Ints:
        """Report the entities that cannot be moved wherever they lie, and return them."""
        records, tilted = points.records, points.tilted
        if tilted.size:
            tilted = tilted[(points.z_tag[tilted] < 0) & (points.elevation_tag[tilted] < 0)]
        xrefs = anchors.inserts[self._blocks.is_xref[anchors.block]]
        unknown = np.nonzero(counted & (records.type == UNKNOWN_TYPE))[0]
        causes = dict.fromkeys(unknown.tolist(), _OPAQUE)
        causes |= dict.fromkeys(points.entity[tilted].tolist(), _NO_ELEVATION)
        causes |= dict.fromkeys(points.entity[xrefs].tolist(), _EXTERNAL)
        stuck = np.array(sorted(record for record in causes if counted[record]), np.intp)
        findings = [Finding(i, Status.FAILED, tr(causes[r])) for i, r in enumerate(stuck.tolist())]
        self._converter.report(findings, np.arange(stuck.size) + 1, _line_finder(records, stuck))
        return stuck

    def _convert(self, points: EntityPoints, world: Floats, counted: Flags) -> tuple[Floats, Flags]:
        """The points' shifts as three rows, and whether each moved: all of an entity's, or none."""
        records, entity = points.records, points.entity
        given = counted[entity]
        if points.is_optional.any():
            used = given & ~points.is_unused
            sure = used & (~points.is_optional | self._field.near_slovenia(world[:2].T))
            # An entity with only optional points, all far away, must fail by one of them.
            for fallback in (used, given):
                placed = np.bincount(entity[sure], minlength=counted.size) > 0
                sure |= fallback & ~placed[entity]
            given = sure
        (entities,) = np.nonzero(counted)
        chosen = slice(None) if given.all() else given
        ends = np.searchsorted(entity[chosen], entities, side="right")
        x, y, z = world[:, chosen]
        result = self._converter.convert(x, y, ends, _line_finder(records, entities), z)
        lift = 0 if result.z is None else np.nan_to_num(result.z - z)
        shifts = np.zeros(world.shape)
        for row, values in zip(shifts, (result.east - x, result.north - y, lift)):
            row[chosen] = values
        failed = [entities[f.item] for f in result.findings if f.status == Status.FAILED]
        if failed:
            given = given & ~np.isin(entity, failed)
            shifts[:, ~given] = 0
        return shifts, given

    def _warn_of_reach(
        self, points: EntityPoints, world: Floats, reach: Floats, owner: Ints
    ) -> None:
        """Name the entities that are too large to move exactly in one piece."""
        (wide,) = np.nonzero(reach > 0)
        reach = reach[wide] * np.linalg.norm(self._blocks.world_matrix[owner[wide], :2, 0], axis=1)
        wide, reach = wide[reach > _CHECKED_REACH], reach[reach > _CHECKED_REACH]
        if not wide.size:
            return
        errors = self._field.variation(world[:2, wide].T, reach)
        for point, error in zip(wide[errors > _WARNED_METRES], errors[errors > _WARNED_METRES]):
            self._inexact += 1
            if self._inexact <= _MOST_LISTED:
                message = tr(
                    "It moved in one piece, so its far parts may be {metres} m off.",
                    metres=f"{error:.2f}",
                )
                name = self._names.describe(points.records, points.entity[point])
                self._reporter.warn(f"{name}: {message}")

    def _count_ordinates(self, points: EntityPoints, moved: Flags) -> None:
        """Count the ordinate dimensions that moved without their origin: they show coordinates."""
        records = points.records
        if not records.are("DIMENSION").any():
            return
        origins = points.record[(points.code == Code.X) & ~moved]
        origins = origins[records.are("DIMENSION")[origins]]
        origins = origins[records.flags(origins) & _DIMENSION_TYPE_BITS == _ORDINATE]
        self._ordinates += int(np.isin(origins, points.record[moved]).sum())


def _shift_heights(points: EntityPoints, lift: Floats, edits: TagEdits) -> None:
    """Add `lift` to each point's Z or elevation. A planar entity takes that of its first point."""
    (lifted,) = np.nonzero(lift)
    if not lifted.size:
        return
    numbers, elevation_tag = points.records.tags.numbers, points.elevation_tag[lifted]
    elevation, z = numbers(elevation_tag), numbers(points.z_tag[lifted])
    tilted = np.isin(lifted, points.tilted)
    (planar,) = np.nonzero(tilted | (elevation != 0))
    lift = lift[lifted]
    lift[planar] = lift[planar][group_start(points.entity[lifted[planar]])]
    by_elevation = (elevation_tag >= 0) & ((elevation != 0) | (tilted & (z == 0)))
    by_z = (points.z_tag[lifted] >= 0) & ((z != 0) | ~by_elevation)
    edits.shift(elevation_tag[by_elevation], elevation[by_elevation], lift[by_elevation])
    edits.shift(points.z_tag[lifted][by_z], z[by_z], lift[by_z])


def _line_finder(records: DxfRecords, entities: Ints) -> Callable[[int], int]:
    """A function that gives the line of the nth of `entities`. The line serves as its id."""
    return lambda item: records.tags.line(records.first_tag[entities[item]])
