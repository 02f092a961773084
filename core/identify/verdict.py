"""Read a layer's numbers as D48/GK and as D96/TM, and see which fits a reference."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Optional

import numpy as np

from ..arrays import Floats
from ..crs import notation
from ..reporting.messages import tr, translatable
from ..reporting.reporter import Reporter
from ..systems import SYSTEMS
from ..transformer import Transformer
from . import evidence
from .evidence import FitEvidence
from .shapes import Index, Points, Segments

UNDECIDED = "undecided"
Box = tuple[float, float, float, float]
# Reads a layer in batches: all of it, or at least the features that meet a box.
Source = Callable[[Optional[Box]], Iterable[Segments]]

_GRIDS = ("d48gk", "d96tm")
_SAMPLE, _POOL = 200, 20_000
_CELL = evidence.COVERED + 2 * evidence.FARTHEST_MOVE
_KEPT_WHOLE = 200_000  # segments; beyond that, only features near the sample are kept
# After these, another way to measure would only be another try at being lucky.
_FINAL = ("", evidence.MIXED, evidence.REPEATS)

_NO_POINTS = translatable("The layer has no coordinates.")
_NEITHER = translatable("The layer's numbers fit neither D48/GK nor D96/TM.")
_NO_REFERENCE = translatable("The reference has no feature in or near Slovenia.")


class Verdict(NamedTuple):
    """`system` is `d48gk`, `d96tm` or `undecided`. Distances are medians, in metres."""

    system: str
    reason: str
    d48_distance: float | None = None
    d96_distance: float | None = None


def identify(layer: Source, reference: Source, to_d96: Transformer, reporter: Reporter) -> Verdict:
    """`layer` gives its numbers as they are stored, and `reference` gives D96/TM."""
    grid = SYSTEMS["d96tm"]
    points = _sample(layer(None))
    fits = grid.fits(points.real, points.imag)
    if not points.size:
        return Verdict(UNDECIDED, tr(_NO_POINTS))
    if not fits.any():
        hint = notation.hints(to_d96.source, points.real[:1], points.imag[:1])[0]
        return Verdict(UNDECIDED, f"{tr(_NEITHER)} {hint}".strip())
    points = points[fits]
    to_d48 = Transformer("d96tm", "d48gk", to_d96.step or "triangles")

    def views() -> Iterator[FitEvidence]:
        yield from _weighed(points, to_d96, reference)
        # The reference may be the sparser one: a few survey marks on many parcels.
        marks = _sample(reference(_box(points)))
        yield from _weighed(marks[grid.fits(marks.real, marks.imag)], to_d48, layer)

    seen = []
    for found in views():
        reporter.progress(None)
        seen.append(found)
        if found.doubt in _FINAL:
            break
    if not seen:
        return Verdict(UNDECIDED, tr(_NO_REFERENCE))
    found = seen[-1] if seen[-1].doubt in _FINAL else next((f for f in seen if f.points), seen[0])
    if found.doubt:
        return Verdict(UNDECIDED, tr(found.doubt), *found.distances)
    key = _GRIDS[int(np.argmin(found.distances))]
    reason = tr(
        "Read as {system}, the layer fits the reference, by {count} sample points.",
        system=SYSTEMS[key].label,
        count=found.points,
    )
    return Verdict(key, reason, *found.distances)


def _weighed(points: Points, move: Transformer, other: Source) -> Iterator[FitEvidence]:
    """The evidence of outlines, and then of areas. The moved points stand for D48/GK."""
    east, north = move.transform(points.real, points.imag)
    placings = np.array([east + 1j * north, points])
    placings = placings[:, np.isfinite(placings[0])]
    if not placings.size:
        return
    shapes = _near(other(_box(placings)), placings.ravel())
    if not shapes.start.size:
        # Nothing is near; how far off the other layer is, is still worth telling.
        shapes = _first(other(None))
    if shapes.start.size:
        index = Index(shapes)
        yield evidence.weigh(placings, index)
        if shapes.is_ring.any():
            yield evidence.weigh(placings, index, areas=True)


def _sample(batches: Iterable[Segments]) -> Points:
    """Distinct vertices in random order, the same for every run. Each feature has a like chance."""
    random = np.random.default_rng(0)
    pool: Points = np.empty(0, dtype=complex)
    ranks: Floats = np.empty(0)
    for shapes in batches:
        _, feature, sizes = np.unique(shapes.feature, return_inverse=True, return_counts=True)
        pool = np.concatenate([pool, shapes.start, shapes.end])
        ranks = np.append(ranks, random.exponential(np.tile(sizes[feature], 2)))
        if pool.size > _POOL:
            kept = np.argpartition(ranks, _POOL)[:_POOL]
            pool, ranks = pool[kept], ranks[kept]
    pool = pool[np.argsort(ranks)]
    pool = pool[pool != 0]
    return pool[np.sort(np.unique(pool, return_index=True)[1])[:_SAMPLE]]


def _box(points: Points) -> Box:
    x, y = points.real, points.imag
    return x.min() - _CELL, y.min() - _CELL, x.max() + _CELL, y.max() + _CELL


def _near(batches: Iterable[Segments], points: Points) -> Segments:
    """The features that come within `_CELL` of a point, and all of a small layer."""
    west, south, east, north = _box(points)
    origin, step = np.array([[west], [south]] * 2), _CELL / 2
    size = np.array([[(east - west) // step], [(north - south) // step]] * 2).astype(int) + 1
    # A summed-area table of the points tells how many lie in any box.
    table = np.zeros(size[:2, 0] + 1, dtype=np.intp)
    columns, rows = ((np.array([points.real, points.imag]) - origin[:2]) // step).astype(int)
    table[columns + 1, rows + 1] = 1
    table = table.cumsum(axis=0).cumsum(axis=1)
    margin, parts, count = np.array([[-2], [-2], [3], [3]]), [], 0
    for shapes in batches:
        count += shapes.start.size
        x0, y0, x1, y1 = ((shapes.boxes() - origin) // step + margin).clip(0, size).astype(int)
        near = table[x1, y1] - table[x0, y1] - table[x1, y0] + table[x0, y0] > 0
        wanted = np.isin(shapes.feature, shapes.feature[near]) | (count <= _KEPT_WHOLE)
        parts.append(shapes.only(wanted))
    return Segments.joined(parts)


def _first(batches: Iterable[Segments]) -> Segments:
    parts, count = [], 0
    for shapes in batches:
        parts.append(shapes)
        count += shapes.start.size
        if count > _KEPT_WHOLE:
            break
    return Segments.joined(parts)
