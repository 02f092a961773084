"""Move the entities of model space, and of the blocks that hold a piece of the map."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Flags, Floats, Ints
from ...conversion.converter import Converter
from ...conversion.height_choice import looks_like_height
from ...reporting.findings import Finding
from ...reporting.messages import listed, quoted, tr, translatable
from ...reporting.reporter import Reporter
from ...zone import Status
from .blocks import Blocks
from .edits import Edits
from .entity_names import Names
from .entity_points import Points
from .ground import Ground
from .group_codes import UNKNOWN
from .records import MODEL, DxfRecords, firsts
from .rigid import Rigid

_WARNED_METRES = 0.01
_CHECKED_REACH = 50.0
_LISTED = 10
_ORDINATE = 6
_OPAQUE = translatable("Its position is in a form that only its own CAD program can change.")
_EXTERNAL = translatable(
    "It shows another file, and stays. Convert that file too, or move it by hand."
)
_NO_ELEVATION = translatable(
    "It lies in a tilted plane but has no elevation, so it cannot be moved."
)


class Entities:
    """`move` each batch, and then `finish`."""

    def __init__(
        self,
        blocks: Blocks,
        ground: Ground,
        converter: Converter,
        reporter: Reporter,
        name: Names,
    ) -> None:
        self._blocks, self._ground, self._converter = blocks, ground, converter
        self._reporter, self._name = reporter, name
        self._inexact = self._ordinates = 0
        self._attributes: set[bytes] = set()

    def move(self, records: DxfRecords, edits: Edits) -> None:
        blocks = self._blocks
        moving = records.drawn & blocks.framed[records.owner]
        points = Points(records, moving | self._references_to_maps(records))
        rigid = Rigid(points, blocks)
        counted = moving & (records.entity == np.arange(moving.size))
        self._converter.name_of = lambda line: self._name(records, _record_at(records, line))
        counted[self._report_stuck(points, rigid, counted)] = False

        heights = self._ground.has_heights
        world = points.placed(
            rigid.x, rigid.y, points.z(np.arange(rigid.x.size)) if heights else None
        )
        owner = records.owner[points.record]
        (inner,) = np.nonzero(owner != MODEL)
        world[:2, inner] = blocks.to_world(owner[inner], world[:2, inner].T).T
        if heights:
            # Z = 0 is no height. Of a reference and its block's contents, only one has a height.
            world[2, (np.abs(world[2]) < 1e-6) | blocks.lifted[owner]] = np.nan
            has_own = blocks.framed & blocks.raised & ~blocks.lifted
            world[2, rigid.inserts[has_own[rigid.block]]] = np.nan
            attributes = records.field(2)[moving & records.are("ATTRIB")]
            self._attributes.update(records.tags.texts(attributes)[0])

        shifts, moved = self._convert(points, world, counted)
        self._warn_of_reach(points, world, np.where(moved, rigid.reach, 0), owner)
        self._warn_of_ordinates(points, moved)
        inner = inner[moved[inner]]
        shifts[:2, inner] = blocks.from_world(owner[inner], shifts[:2, inner].T).T
        shifts = points.stored(shifts)
        shifts[:2, rigid.inserts] -= rigid.back
        edits.add(points.x_tag, points.x, shifts[0])
        edits.add(points.y_tag, points.y, shifts[1])
        _raise(points, shifts[2], edits)

    def finish(self) -> None:
        if self._inexact > _LISTED:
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

        names = sorted(filter(looks_like_height, map(self._name.decode, self._attributes)))
        if names:
            self._reporter.warn(
                tr(
                    "These block attributes look like heights, and their texts stay: {names}.",
                    names=listed(quoted(name, 60) for name in names),
                )
            )

    def _references_to_maps(self, records: DxfRecords) -> Flags:
        """Even one that stays, as on a layout, must make up for its block's moved contents."""
        wanted = records.drawn & records.are("INSERT")
        block = records.owners.of(records.tags, records.field(2)[wanted])
        wanted[wanted] = self._blocks.framed[block] & (block != MODEL)
        return wanted

    def _report_stuck(self, points: Points, rigid: Rigid, counted: Flags) -> Ints:
        """Report the entities that cannot be moved wherever they lie, and return them."""
        records, tilted = points.records, points.tilted
        if tilted.size:
            tilted = tilted[(points.z_tag[tilted] < 0) & (points.level_tag[tilted] < 0)]
        causes = {
            **dict.fromkeys(np.nonzero(counted & (records.kind == UNKNOWN))[0].tolist(), _OPAQUE),
            **dict.fromkeys(points.entity[tilted].tolist(), _NO_ELEVATION),
            **dict.fromkeys(
                points.entity[rigid.inserts[self._blocks.external[rigid.block]]].tolist(), _EXTERNAL
            ),
        }
        stuck = np.array(sorted(record for record in causes if counted[record]), np.intp)
        findings = [Finding(i, Status.FAILED, tr(causes[r])) for i, r in enumerate(stuck.tolist())]
        self._converter.report(findings, np.arange(stuck.size) + 1, _lines(records, stuck))
        return stuck

    def _convert(self, points: Points, world: Floats, counted: Flags) -> tuple[Floats, Flags]:
        """The points' shifts as three rows, and which moved: all of an entity's, or none."""
        records, entity = points.records, points.entity
        given = counted[entity]
        if points.spare.any():
            real = given & ~points.placeholder
            sure = real & (~points.spare | self._ground.near(world[:2].T))
            # An entity with only spare points, all far away, must fail by one of them.
            for fallback in (real, given):
                placed = np.bincount(entity[sure], minlength=counted.size) > 0
                sure |= fallback & ~placed[entity]
            given = sure
        (entities,) = np.nonzero(counted)
        chosen = slice(None) if given.all() else given
        ends = np.searchsorted(entity[chosen], entities, side="right")
        x, y, z = world[:, chosen]
        result = self._converter.convert(x, y, ends, _lines(records, entities), z)
        lift = 0 if result.z is None else np.nan_to_num(result.z - z)
        shifts = np.zeros(world.shape)
        for row, values in zip(shifts, (result.east - x, result.north - y, lift)):
            row[chosen] = values
        failed = [entities[f.item] for f in result.findings if f.status == Status.FAILED]
        if failed:
            given = given & ~np.isin(entity, failed)
            shifts[:, ~given] = 0
        return shifts, given

    def _warn_of_reach(self, points: Points, world: Floats, reach: Floats, owner: Ints) -> None:
        (wide,) = np.nonzero(reach > 0)
        reach = reach[wide] * np.linalg.norm(self._blocks.frame[owner[wide], :2, 0], axis=1)
        wide, reach = wide[reach > _CHECKED_REACH], reach[reach > _CHECKED_REACH]
        if not wide.size:
            return
        errors = self._ground.spread(world[:2, wide].T, reach)
        for point, error in zip(wide[errors > _WARNED_METRES], errors[errors > _WARNED_METRES]):
            self._inexact += 1
            if self._inexact <= _LISTED:
                message = tr(
                    "It moved in one piece, so its far parts may be {metres} m off.",
                    metres=f"{error:.2f}",
                )
                name = self._name(points.records, points.entity[point])
                self._reporter.warn(f"{name}: {message}")

    def _warn_of_ordinates(self, points: Points, moved: Flags) -> None:
        """They measure from their point 10, and show coordinates if that stays at the origin."""
        records = points.records
        if not records.are("DIMENSION").any():
            return
        origins = points.record[(points.code == 10) & ~moved]
        origins = origins[records.are("DIMENSION")[origins]]
        origins = origins[records.flags(70, origins) & 7 == _ORDINATE]
        self._ordinates += int(np.isin(origins, points.record[moved]).sum())


def _raise(points: Points, lift: Floats, edits: Edits) -> None:
    """Change Z as stored. What lies in one plane stays in one, by its first point."""
    (lifted,) = np.nonzero(lift)
    if not lifted.size:
        return
    numbers, level_tag = points.records.tags.numbers, points.level_tag[lifted]
    level, own = numbers(level_tag), numbers(points.z_tag[lifted])
    tilted = np.isin(lifted, points.tilted)
    (planar,) = np.nonzero(tilted | (level != 0))
    lift = lift[lifted]
    lift[planar] = lift[planar][firsts(points.entity[lifted[planar]])]
    by_level = (level_tag >= 0) & ((level != 0) | (tilted & (own == 0)))
    by_own = (points.z_tag[lifted] >= 0) & ((own != 0) | ~by_level)
    edits.add(level_tag[by_level], level[by_level], lift[by_level])
    edits.add(points.z_tag[lifted][by_own], own[by_own], lift[by_own])


def _lines(records: DxfRecords, entities: Ints) -> Callable[[int], int]:
    return lambda item: records.tags.line(records.head[entities[item]])


def _record_at(records: DxfRecords, line: int) -> int:
    return int(records.of_tag[(line - records.tags.line(0)) // 2])
