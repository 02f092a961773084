"""Test whether one of two readings of a sample fits other shapes by more than chance.

A ratio of distances alone is not enough. A cluster can fall on another cluster, and a regular
pattern on a copy of itself. So the nearer reading must also beat the same sample moved at random,
and the sample moved at random and then pushed into its best fit.
"""

from __future__ import annotations

import math
from enum import Enum
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..reporting.messages import translatable
from .shapes import Points, SegmentIndex

COVERED = 300.0  # metres: a point with nothing this near, in either reading, says nothing
FARTHEST_MOVE = 700.0  # metres
_RATIO = 3  # how many times farther the other reading must lie
_NOISE = 0.05  # metres: smaller distances count as equal
_SLIDE = 25.0  # metres
_APART = 5.0  # metres: points that are closer together are one place
_FEWEST_HITS, _LARGEST_CHANCE = 5, 1e-6
_MOVES, _FITTED_POINTS, _FITTING_STEPS = 32, 32, 4


class Doubt(Enum):
    """Why the nearer reading is no answer. The value is the message."""

    APART = translatable(
        "The two layers are nowhere near each other, whichever way the numbers are read."
    )
    ALIKE = translatable("Neither reading is clearly nearer to the reference.")
    FEW = translatable("Too few separate places lie near the reference to rule out chance.")
    LOOSE = translatable(
        "One reading is nearer, but the layers do not match closely enough to rule out chance."
    )
    REPEATS = translatable(
        "One reading is nearer, but the layer fits as well at other places, as a regular pattern "
        "does."
    )
    MIXED = translatable(
        "Some features fit one reading and some the other: the layer may hold both grids."
    )


class FitEvidence(NamedTuple):
    """The median distance of each reading, and the number of points that these are of."""

    distances: tuple[float, float]
    point_count: int
    doubt: Doubt | None


def weigh(readings: Points, index: SegmentIndex, areas: bool = False) -> FitEvidence:
    """Compare the two rows of `readings`: the same points read either way, in random order.

    With `areas`, a point inside a polygon is at no distance from it.
    """

    def distance(points: Points) -> Floats:
        outline = np.abs(index.to_nearest(points))
        return np.where(index.area_at(points) < 0, outline, 0) if areas else outline

    distances = distance(readings)
    covered = distances.min(axis=0) <= COVERED
    medians = np.median(distances[:, covered] if covered.any() else distances, axis=1)
    nearer = int(medians.argmin())
    typical = max(float(medians[nearer]), _NOISE)
    hit_radius = 2 * typical

    def doubt() -> Doubt | None:
        if not covered.any():
            return Doubt.APART
        if medians[1 - nearer] < _RATIO * typical:
            return Doubt.ALIKE
        points = readings[nearer, covered]
        is_small = _thinned(readings[nearer], _APART).size < 2 * _FEWEST_HITS
        by_chance = Doubt.FEW if is_small else Doubt.LOOSE
        blur = max(float(np.median(np.abs(index.to_nearest(points)))), _NOISE)
        # Points closer together than the fit is sharp, or in one polygon, count as one.
        kept = _thinned(points, max(4 * blur, _APART))
        if areas:
            kept = kept[_one_in_each_area(points[kept], index)]
        points, (near, far) = points[kept], distances[:, covered][[nearer, 1 - nearer]][:, kept]
        hits = int((near <= hit_radius).sum())
        spread = np.abs(points - points.mean()).max()
        if hits < _FEWEST_HITS or 10 * blur > min(spread, FARTHEST_MOVE):
            return by_chance

        # `luck` is how often a point hits after a move at random.
        lengths = np.geomspace(max(5 * blur, 5), FARTHEST_MOVE, _MOVES)
        moves = lengths * np.exp(2.4j * np.arange(_MOVES))  # by the golden angle
        # Long moves leave a cluster, so short ones must tell the luck within it.
        short = max(4 * blur, 2) * np.exp(2j * np.pi * np.arange(8) / 8)
        trials = (distance(points[:_FITTED_POINTS] + each[:, None]) for each in (moves, short))
        luck = max(((d <= hit_radius).sum() + 1) / (d.size + 1) for d in trials)
        if _chance_of_at_least(hits, points.size, luck) > _LARGEST_CHANCE:
            return by_chance
        other_hits = int(((far <= hit_radius) & (near > _RATIO * hit_radius)).sum())
        if (
            other_hits >= points.size / 20
            and _chance_of_at_least(other_hits, points.size, luck) < 1e-3
        ):
            return Doubt.MIXED

        fitting = points[near <= hit_radius][:_FITTED_POINTS]
        moves = _fitted(fitting, moves, index)
        # A move that ends close by, or slides a little along lines, has found the same fit again.
        on_the_way = np.median(distance(fitting + 0.37 * moves[:, None]), axis=1)
        same_fit = np.where(on_the_way <= hit_radius, _SLIDE, 3).clip(8 * blur)
        rivals = distance(points + moves[np.abs(moves) > same_fit, None])
        rival_hits = (rivals <= 2.5 * typical).sum(axis=1).max(initial=0)
        # A pattern still tells if it covers the whole layer here, and nowhere else.
        rival_gap = rivals.max(axis=1).min(initial=np.inf)
        only_here = distances[nearer].max() <= 4 * typical < 0.5 * rival_gap
        return None if rival_hits < 0.7 * hits or only_here else Doubt.REPEATS

    return FitEvidence((float(medians[0]), float(medians[1])), int(covered.sum()), doubt())


def _thinned(points: Points, apart: float) -> Ints:
    """The indices of the points that are at least `apart` from every earlier one that is kept."""
    kept, free = [], np.ones(points.size, dtype=bool)
    for place, point in enumerate(points):
        if free[place]:
            kept.append(place)
            free &= np.abs(points - point) >= apart
    return np.array(kept)


def _one_in_each_area(points: Points, index: SegmentIndex) -> Flags:
    """Whether each point is the first in its polygon, or lies in none."""
    area = index.area_at(points)
    return np.isin(np.arange(area.size), np.unique(area, return_index=True)[1]) | (area < 0)


def _chance_of_at_least(hits: int, tries: int, chance: float) -> float:
    """The binomial probability of that many hits or more."""
    return sum(
        math.comb(tries, k) * chance**k * (1 - chance) ** (tries - k)
        for k in range(hits, tries + 1)
    )


def _fitted(points: Points, moves: Points, index: SegmentIndex) -> Points:
    """Each move, adjusted by least squares so that the points come to lie on the shapes."""
    # The first point is put on a shape at once: between two nodes of a lattice, pulls cancel.
    moves = moves + index.to_nearest(points[0] + moves)
    for _ in range(_FITTING_STEPS):
        steps = index.to_nearest(points + moves[:, None])
        length = np.abs(steps) + 1e-9
        weight = 1 / (1 + (length / (2 * np.median(length, axis=1)[:, None] + _NOISE)) ** 2)
        # A point pulls only across its line: solve a·m + b·conj(m) = pull for the move m.
        a = 0.55 * weight.sum(axis=1)
        b = 0.45 * (weight * (steps / length) ** 2).sum(axis=1)
        pull = (weight * steps).sum(axis=1)
        moves = moves + (a * pull - b * pull.conj()) / (a * a - np.abs(b) ** 2)
    return moves
