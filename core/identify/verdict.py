"""Read a layer's numbers as D48/GK and as D96/TM, and see which fits a reference."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Optional

import numpy as np

from ..arrays import Floats
from ..crs import notation
from ..reporting.messages import tr
from ..reporting.reporter import Reporter
from ..systems import SYSTEMS
from ..transformer import Transformer
from . import evidence
from .evidence import Doubt, FitEvidence
from .shapes import Points, SegmentIndex, Segments

UNDECIDED = "undecided"
Box = tuple[float, float, float, float]
# Reads a layer in batches: all of it, or at least the features that meet a box.
LayerReader = Callable[[Optional[Box]], Iterable[Segments]]

_GRIDS = ("d48gk", "d96tm")
_SAMPLE_SIZE, _POOL_SIZE = 200, 20_000
# Metres around the sample within which the other layer matters.
_MARGIN = evidence.COVERED + 2 * evidence.FARTHEST_MOVE
_KEPT_WHOLE = 200_000  # segments; beyond that, only features near the sample are kept
# After these, another way to measure would only be another try at being lucky.
_FINAL = (None, Doubt.MIXED, Doubt.REPEATS)


class Verdict(NamedTuple):
    """The answer: `system` is `d48gk`, `d96tm` or `undecided`. Distances are median metres."""

    system: str
    reason: str
    d48_distance: float | None = None
    d96_distance: float | None = None


def identify(
    layer: LayerReader, reference: LayerReader, to_d96: Transformer, reporter: Reporter
) -> Verdict:
    """Tell the grid of `layer`, which gives its numbers as stored. `reference` gives D96/TM."""
    grid = SYSTEMS["d96tm"]
    points = _sample(layer(None))
    fits = grid.fits(points.real, points.imag)
    if not points.size:
        return Verdict(UNDECIDED, tr("The layer has no coordinates."))
    if not fits.any():
        hint = notation.hints(to_d96.source, points.real[:1], points.imag[:1])[0]
        reason = tr("The layer's numbers fit neither D48/GK nor D96/TM.")
        return Verdict(UNDECIDED, f"{reason} {hint}".strip())
    points = points[fits]
    to_d48 = to_d96.between("d96tm", "d48gk")

    def attempts() -> Iterator[FitEvidence]:
        yield from _weighed(points, to_d96, reference)
        # The reference may be the sparser one: a few survey marks on many parcels.
        marks = _sample(reference(_box_around(points)))
        yield from _weighed(marks[grid.fits(marks.real, marks.imag)], to_d48, layer)

    seen = []
    for found in attempts():
        reporter.progress(None)
        seen.append(found)
        if found.doubt in _FINAL:
            break
    if not seen:
        return Verdict(UNDECIDED, tr("The reference has no feature in or near Slovenia."))
    found = seen[-1]
    if found.doubt not in _FINAL:
        found = next((each for each in seen if each.point_count), seen[0])
    if found.doubt:
        reason = tr(found.doubt.value)
        if found.doubt in (Doubt.ALIKE, Doubt.LOOSE):
            reason += " " + tr(
                "A grid can be told only if both layers show the same objects, such as the same "
                "buildings or boundary marks. Layers of different things, such as lamps and "
                "roads, stay undecided however many features they have."
            )
        return Verdict(UNDECIDED, reason, *found.distances)
    key = _GRIDS[int(np.argmin(found.distances))]
    reason = tr(
        "Read as {system}, the layer fits the reference, by {count} sample points.",
        system=SYSTEMS[key].label,
        count=found.point_count,
    )
    return Verdict(key, reason, *found.distances)


def _weighed(points: Points, move: Transformer, other: LayerReader) -> Iterator[FitEvidence]:
    """The evidence of outlines, and then of areas. The moved points stand for D48/GK."""
    east, north = move.transform(points.real, points.imag)
    readings = np.array([east + 1j * north, points])
    readings = readings[:, np.isfinite(readings[0])]
    if not readings.size:
        return
    shapes = _features_near(other(_box_around(readings)), readings.ravel())
    if not shapes.start.size:
        # Nothing is near; how far off the other layer is, is still worth telling.
        shapes = _first_features(other(None))
    if shapes.start.size:
        index = SegmentIndex(shapes)
        yield evidence.weigh(readings, index)
        if shapes.is_ring.any():
            yield evidence.weigh(readings, index, areas=True)


def _sample(batches: Iterable[Segments]) -> Points:
    """Distinct vertices in random order, the same for every run. Each feature has a like chance."""
    random = np.random.default_rng(0)
    pool: Points = np.empty(0, dtype=complex)
    ranks: Floats = np.empty(0)
    for shapes in batches:
        _, feature, sizes = np.unique(shapes.feature, return_inverse=True, return_counts=True)
        pool = np.concatenate([pool, shapes.start, shapes.end])
        ranks = np.append(ranks, random.exponential(np.tile(sizes[feature], 2)))
        if pool.size > _POOL_SIZE:
            kept = np.argpartition(ranks, _POOL_SIZE)[:_POOL_SIZE]
            pool, ranks = pool[kept], ranks[kept]
    pool = pool[np.argsort(ranks)]
    pool = pool[pool != 0]
    return pool[np.sort(np.unique(pool, return_index=True)[1])[:_SAMPLE_SIZE]]


def _box_around(points: Points) -> Box:
    x, y = points.real, points.imag
    return x.min() - _MARGIN, y.min() - _MARGIN, x.max() + _MARGIN, y.max() + _MARGIN


def _features_near(batches: Iterable[Segments], points: Points) -> Segments:
    """The features that come within `_MARGIN` of a point, and all of a small layer."""
    west, south, east, north = _box_around(points)
    origin, step = np.array([[west], [south]] * 2), _MARGIN / 2
    size = np.array([[(east - west) // step], [(north - south) // step]] * 2).astype(int) + 1
    # A summed-area table of the points tells how many lie in any box.
    table = np.zeros(size[:2, 0] + 1, dtype=np.intp)
    columns, rows = ((np.array([points.real, points.imag]) - origin[:2]) // step).astype(int)
    table[columns + 1, rows + 1] = 1
    table = table.cumsum(axis=0).cumsum(axis=1)
    margin, kept, count = np.array([[-2], [-2], [3], [3]]), [], 0
    for shapes in batches:
        count += shapes.start.size
        x0, y0, x1, y1 = ((shapes.boxes() - origin) // step + margin).clip(0, size).astype(int)
        near = table[x1, y1] - table[x0, y1] - table[x1, y0] + table[x0, y0] > 0
        wanted = np.isin(shapes.feature, shapes.feature[near]) | (count <= _KEPT_WHOLE)
        kept.append(shapes.only(wanted))
    return Segments.joined(kept)


def _first_features(batches: Iterable[Segments]) -> Segments:
    """A small layer whole, or the first batches of a large one."""
    kept, count = [], 0
    for shapes in batches:
        kept.append(shapes)
        count += shapes.start.size
        if count > _KEPT_WHOLE:
            break
    return Segments.joined(kept)
