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
from . import patterns
from .anchors import Anchors
from .attachments import Attachments
from .blocks import Blocks
from .edits import TagEdits
from .entity_names import EntityNames
from .entity_points import EntityPoints
from .group_codes import DIMENSION_KIND_BITS, ORDINATE, UNKNOWN_TYPE, Code
from .large_pieces import FAR_PARTS, ONE_ELEVATION, PATTERN, LargePieces
from .records import MODEL_SPACE, DxfRecords, group_start
from .references import References
from .shift_field import CHECKED_REACH, ShiftField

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
        attachments: Attachments,
    ) -> None:
        self._blocks, self._field, self._converter = blocks, field, converter
        self._reporter, self._names, self._attachments = reporter, names, attachments
        self._pieces = LargePieces(names, reporter)
        self._ordinates = 0
        self._attributes: set[bytes] = set()
        self._blocks_with_old_heights: set[int] = set()
        self.external_count = 0  # of the references to other files that stay

    def move(self, records: DxfRecords, edits: TagEdits) -> None:
        """Add the shifts of the batch's entities to `edits`."""
        blocks = self._blocks
        moving = records.is_drawn & blocks.is_map[records.owner]
        points = EntityPoints(records, moving | self._references_to_maps(records))
        anchors = Anchors(points)
        references = References(points, anchors, blocks)
        z = points.z(np.arange(anchors.x.size)) if self._field.has_heights else None
        world = points.from_ocs(anchors.x, anchors.y, z)
        owner = records.owner[points.record]
        (placed,) = np.nonzero((owner != MODEL_SPACE) | (self._field.unit != 1))
        world[:2, placed] = blocks.to_world(owner[placed], world[:2, placed].T).T
        if self._field.has_heights:
            self._choose_heights(points, references, world[2], owner)

        counted = moving & (records.entity == np.arange(moving.size))
        self._converter.name_of = partial(self._describe_line, records)
        counted[self._report_stuck(points, references, world, counted)] = False
        shifts, moved = self._convert(points, world, counted)
        self._count_ordinates(points, moved)
        world[:2, ~moved] = np.nan
        self._check_reach(points, anchors, references, world, owner)

        placed = placed[moved[placed]]
        shifts[:2, placed] = blocks.shifts_from_world(owner[placed], shifts[:2, placed].T).T
        shifts[2, placed] = np.nan_to_num(shifts[2, placed] / blocks.z_scale[owner[placed]])
        self._attachments.note_hosts(points, moved, shifts[2])
        points.to_ocs(shifts)
        shifts[:2, references.points] -= references.inner_shift
        self._write(points, anchors, world, shifts, edits)

    def finish(self) -> None:
        """Give the warnings that concern the whole drawing."""
        self._pieces.finish()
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

        if blocks := sorted(self._blocks_with_old_heights):
            names = [self._names.decode(self._blocks.numbers.names[block]) for block in blocks]
            self._reporter.warn(
                tr(
                    "These blocks are inserted without a height, so the heights within them "
                    "stay: {names}. If those are heights of the terrain, explode the blocks first.",
                    names=listed((quoted(name, 60) for name in names), 100),
                )
            )

    def _choose_heights(
        self, points: EntityPoints, references: References, z: Floats, owner: Ints
    ) -> None:
        """Turn `z` into metres, with NaN where it stays, and note the heights that are missed."""
        blocks, records = self._blocks, points.records
        z *= blocks.z_scale[owner]
        # Z = 0 is no height. Of a reference and its block's contents, only one has a height.
        is_zero, is_relative = np.abs(z) < 1e-6, blocks.z_is_relative[owner]
        z[is_zero | is_relative] = np.nan
        has_own_heights = (blocks.is_map & blocks.has_z & ~blocks.z_is_relative)[references.block]
        z[references.points[has_own_heights]] = np.nan
        is_flat = (is_zero & ~is_relative & blocks.is_map[owner])[references.points]
        missed = references.block[is_flat & ~has_own_heights & blocks.has_z[references.block]]
        self._blocks_with_old_heights.update(missed.tolist())
        attributes = records.tag(Code.NAME)[points.wanted & records.are("ATTRIB")]
        self._attributes.update(records.tags.distinct(attributes)[0])

    def _write(
        self, points: EntityPoints, anchors: Anchors, world: Floats, shifts: Floats, edits: TagEdits
    ) -> None:
        """Shift the points and all that follows from them. `world` is NaN for those that stay."""
        records, blocks, centres = points.records, self._blocks, anchors.curves.centre

        def check(which: Ints, errors: Floats, cause: str) -> None:
            metres = errors * blocks.scale[records.owner[points.record[which]]]
            self._pieces.check(records, points.entity[which], metres, cause)

        check(*patterns.move(points, ~np.isnan(world[0]), shifts, edits), PATTERN)
        shifts[:2, anchors.relative] -= shifts[:2, anchors.origin]
        # GDAL joins a hatch's edges only if they meet within a ten-millionth of its size.
        exact = np.zeros(records.type.size, bool)
        exact[points.record[np.append(centres, points.of_type("HATCH", code=11))]] = True
        if centres.size:
            to_world = blocks.world_matrix[records.owner[points.record[centres]], :2, :2]
            shifts[:, centres], errors = anchors.curves.refit(
                world[:2, centres].T, shifts[:, centres], to_world, self._field, edits
            )
            self._pieces.check(records, points.entity[centres], errors, FAR_PARTS)
        unrounded = exact[points.record] if exact.any() else False
        edits.shift(points.x_tag, points.x, shifts[0], unrounded)
        edits.shift(points.y_tag, points.y, shifts[1], unrounded)
        check(*_shift_heights(points, shifts[2], edits), ONE_ELEVATION)

    def _describe_line(self, records: DxfRecords, line: int) -> str:
        return self._names.describe(records, records.of_tag[(line - records.tags.line(0)) // 2])

    def _references_to_maps(self, records: DxfRecords) -> Flags:
        """The references to map blocks. Even one on a layout must make up for moved contents."""
        wanted = records.is_drawn & records.are("INSERT")
        block = records.named_block(wanted)
        wanted[wanted] = self._blocks.is_map[block] & (block != MODEL_SPACE)
        return wanted

    def _report_stuck(
        self, points: EntityPoints, references: References, world: Floats, counted: Flags
    ) -> Ints:
        """Report the entities that stay for a cause of their own, and return them."""
        records, tilted = points.records, points.tilted
        if tilted.size:
            tilted = tilted[(points.z_tag[tilted] < 0) & (points.elevation_tag[tilted] < 0)]
        xrefs = references.points[self._blocks.is_xref[references.block]]
        if xrefs.size:
            xrefs = xrefs[np.isnan(self._field.shifts(world[:2, xrefs].T)[:, 0])]
            self.external_count += int(counted[points.entity[xrefs]].sum())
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
            # An optional point follows if it can, and never makes its entity fail.
            sure, used = given & ~points.is_optional, given & ~points.is_unused
            (optional,) = np.nonzero(used & points.is_optional)
            sure[optional] = np.isfinite(self._field.shifts(world[:2, optional].T)[:, 0])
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

    def _check_reach(
        self,
        points: EntityPoints,
        anchors: Anchors,
        references: References,
        world: Floats,
        owner: Ints,
    ) -> None:
        """Name the entities that are too large to move exactly in one piece."""

        def check(reach: Floats, variation: Callable[[Floats, Floats], Floats], cause: str) -> None:
            (wide,) = np.nonzero(reach > 0)
            reach = reach[wide] * self._blocks.scale[owner[wide]]
            is_wide = (reach > CHECKED_REACH) & ~np.isnan(world[0, wide])
            if (wide := wide[is_wide]).size:
                errors = variation(world[:2, wide].T, reach[is_wide])
                errors[np.isnan(errors)] = np.inf
                self._pieces.check(points.records, points.entity[wide], errors, cause)

        if self._field.has_heights:
            reach = anchors.reach.copy()
            reach[references.points] = np.maximum(reach[references.points], references.radius)
            reach[np.isnan(world[2]) | np.isinf(reach)] = 0
            check(reach, self._field.height_variation, ONE_ELEVATION)
        anchors.reach[anchors.curves.centre] = 0  # they are measured once they are refitted
        check(anchors.reach, self._field.variation, FAR_PARTS)

    def _count_ordinates(self, points: EntityPoints, moved: Flags) -> None:
        """Count the ordinate dimensions that moved without their origin: they show coordinates."""
        records = points.records
        if not records.are("DIMENSION").any():
            return
        origins = points.record[(points.code == Code.X) & ~moved]
        origins = origins[records.are("DIMENSION")[origins]]
        origins = origins[records.flags(origins) & DIMENSION_KIND_BITS == ORDINATE]
        self._ordinates += int(np.isin(origins, points.record[moved]).sum())


def _shift_heights(points: EntityPoints, lift: Floats, edits: TagEdits) -> tuple[Ints, Floats]:
    """Add `lift` to each point's Z or elevation. A planar entity takes that of its first point.

    Returns the points of such entities, and by how much each is off for that.
    """
    (lifted,) = np.nonzero(lift)
    if not lifted.size:
        return lifted, np.empty(0)
    numbers, elevation_tag = points.records.tags.numbers, points.elevation_tag[lifted]
    elevation, z = numbers(elevation_tag), numbers(points.z_tag[lifted])
    tilted = np.isin(lifted, points.tilted)
    (planar,) = np.nonzero(tilted | (elevation != 0))
    lift = lift[lifted]
    own = lift[planar]
    lift[planar] = lift[planar][group_start(points.entity[lifted[planar]])]
    by_elevation = (elevation_tag >= 0) & ((elevation != 0) | (tilted & (z == 0)))
    by_z = (points.z_tag[lifted] >= 0) & ((z != 0) | ~by_elevation)
    edits.shift(elevation_tag[by_elevation], elevation[by_elevation], lift[by_elevation])
    edits.shift(points.z_tag[lifted][by_z], z[by_z], lift[by_z])
    return lifted[planar], np.abs(lift[planar] - own)


def _line_finder(records: DxfRecords, entities: Ints) -> Callable[[int], int]:
    """A function that gives the line of the nth of `entities`. The line serves as its id."""
    return lambda item: records.tags.line(records.first_tag[entities[item]])
