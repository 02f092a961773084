"""Notice attributes that repeat their features' coordinates, which a conversion leaves behind."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..reporting.messages import translatable
from ..reporting.reporter import FieldWarning, Reporter
from ..systems import System, notations
from ..transformer import Transformer

# How far beside its feature a rounded coordinate or a label may lie: well under the 370 m
# by which the grids differ, and about as much in degrees.
_MARGIN_METRES, _MARGIN_DEGREES = 150.0, 0.006
_UNITS = (1, 100, 1000)  # metres, centimetres, millimetres
_STALE = translatable(
    "The fields {names} repeat the features' old coordinates, and are not converted. Calculate "
    "them again; for points, gktm:addcoordinates does that."
)


def warn_of_stale_fields(
    columns: Mapping[str, Floats],
    x: Floats,
    y: Floats,
    ends: Ints,
    transformer: Transformer,
    reporter: Reporter,
) -> None:
    """Warn of fields that repeat the old coordinates. Feature i ends at vertex `ends[i]`.

    `columns` hold a number or NaN for each feature; in two rows, if the field holds a point.
    """
    if names := stale_fields(columns, x, y, ends, transformer):
        reporter.field_warning(FieldWarning(_STALE, tuple(names)))


def stale_fields(
    columns: Mapping[str, Floats], x: Floats, y: Floats, ends: Ints, transformer: Transformer
) -> list[str]:
    """Name the columns that hold, in the source's numbers, a point at or near most features."""
    rows = [(name, row) for name, column in columns.items() for row in np.atleast_2d(column)]
    if len(rows) < 2 or not _might_be_points([row for _, row in rows], transformer.source):
        return []
    counts = np.diff(ends, prepend=0)
    present = counts > 0
    if not present.any():
        return []
    starts = (ends - counts)[present]
    low, high = (
        np.array([extreme.reduceat(x, starts), extreme.reduceat(y, starts)])
        for extreme in (np.fmin, np.fmax)
    )
    values = np.array([row[present] for _, row in rows], dtype=float)
    values[(values == 0) | np.isinf(values)] = np.nan  # 0 is the shapefile's usual "none"
    centre, reach = (low + high) / 2, (high - low) / 2
    new = transformer.transform(*centre)
    stale = np.zeros(len(values), dtype=bool)
    for system in notations(transformer.source):
        old = Transformer(transformer.source, system).transform(*centre)
        margin = _MARGIN_DEGREES if system.geographic else _MARGIN_METRES
        for unit in (1,) if system.geographic else _UNITS:
            east, north = (
                _repeating(values / unit, old[axis], reach[axis] + margin) for axis in (0, 1)
            )
            if not (east.any() and north.any()):
                continue
            # Inside a large polygon, coordinates that were worked out for the target fit too.
            outdated = [
                ~_nearer(values[chosen] / unit, new[axis], old[axis])
                for axis, chosen in enumerate((east, north))
            ]
            if any(flags.any() for flags in outdated) and (east | north).sum() > 1:
                stale |= east | north
    return list(dict.fromkeys(name for (name, _), flag in zip(rows, stale) if flag))


def _might_be_points(rows: list[Floats], source: System) -> bool:
    """Whether the numbers include an east and a north in Slovenia. This quick test spares most."""
    values = np.concatenate(rows)
    values.sort()
    found = values.searchsorted(_windows(source))
    return bool((found[2:] > found[:2]).all(axis=0).any())


@cache
def _windows(source: System) -> Floats:
    """West, south, east and north, with a margin, of each notation in each unit."""
    units = (1,) if source.geographic else _UNITS
    windows = [np.multiply(system.window, unit) for system in notations(source) for unit in units]
    return (np.array(windows) * (0.9, 0.5, 1.1, 1.5)).T


def _repeating(values: Floats, centre: Floats, reach: Floats) -> Flags:
    """Which rows of `values` lie within reach for at least half of the features that have one."""
    near = (np.abs(values - centre) <= reach).sum(axis=1)
    return (near > 0) & (2 * near >= np.isfinite(values).sum(axis=1))


def _nearer(values: Floats, these: Floats, those: Floats) -> Flags:
    """Which rows of `values` are mostly no farther from `these` than from `those`."""
    to_these, to_those = np.abs(values - these), np.abs(values - those)
    return (to_these <= to_those).sum(axis=1) > (to_these > to_those).sum(axis=1)
