"""Turn flagged vertices into one finding for each feature, at its worst vertex."""

from __future__ import annotations

import math

import numpy as np

from .. import zone
from ..arrays import Floats, Ints
from ..crs import notation
from ..reporting.findings import Finding
from ..reporting.messages import number, tr
from ..transformer import Converted, Converted3D, Transformer
from ..zone import Status


def worst_findings(
    transformer: Transformer, x: Floats, y: Floats, result: Converted | Converted3D, ends: Ints
) -> list[Finding]:
    """Return a finding for each flagged feature, in order. Feature i ends at vertex `ends[i]`."""
    (flagged,) = np.nonzero(result.status)
    if not flagged.size:
        return []
    zone_system, source = transformer.judged_in, transformer.source
    status, x, y = result.status[flagged], x[flagged], y[flagged]
    east, north = result.east[flagged], result.north[flagged]
    lon, lat = zone.to_degrees(zone_system, *((x, y) if zone_system == source else (east, north)))
    lon[status == Status.FAILED] = lat[status == Status.FAILED] = np.nan
    outside = zone.outside_metres(zone_system, lon, lat)

    items = np.searchsorted(ends, flagged, side="right")
    # Within each feature: the gravest status first, then the vertex farthest outside.
    order = np.lexsort((-np.nan_to_num(outside), -status.astype(int), items))
    worst = order[np.diff(items[order], prepend=-1) != 0]

    x, y, lon, lat, outside = x[worst], y[worst], lon[worst], lat[worst], outside[worst]
    scale_ppm = (zone_system.grid.projection.scale_factor(lon, lat) - 1) * 1e6
    numbers = [east[worst], north[worst], x, y, lon - zone.MERIDIAN, outside, scale_ppm]
    # What the position alone would give tells which findings the heights caused.
    in_3d = transformer.heights and isinstance(result, Converted3D)
    status_in_2d = transformer.convert(x, y).status if in_3d else status[worst]
    findings = []
    for item, code, code_in_2d, outside_model, hint, values in zip(
        items[worst].tolist(),
        status[worst].tolist(),
        status_in_2d.tolist(),
        transformer.outside_model(x, y).tolist(),
        notation.hints(source, x, y),
        np.column_stack(numbers).tolist(),
    ):
        finding = Finding(item, Status(code), "", *values)
        cause = _cause(finding, outside_model) if code == code_in_2d else _height_cause(finding)
        if in_3d and code == code_in_2d != Status.FAILED:
            cause = f"{cause} {tr('The height models do not hold there.')}"
        findings.append(finding._replace(cause=f"{cause} {hint}".strip()))
    return findings


def _place(finding: Finding) -> str:
    return f"({number(finding.source_x)}, {number(finding.source_y)})"


def _height_cause(finding: Finding) -> str:
    if finding.status == Status.FAILED:
        return tr(
            "{place} has no height: it lies outside the height grids, which cover 13° to 17° "
            "east and 45° to 47° north.",
            place=_place(finding),
        )
    return tr(
        "{place} lies outside Slovenia, where the height models do not hold.", place=_place(finding)
    )


def _cause(finding: Finding, outside_model: bool) -> str:
    place = _place(finding)
    metres = f"{finding.outside_m:.{0 if finding.outside_m >= 10 else 3}f}"
    if finding.status == Status.OUTSIDE_ZONE:
        return tr("{place} lies {metres} m outside the 3°15′ zone.", place=place, metres=metres)
    if finding.status == Status.OUTSIDE_AREA:
        return tr(
            "{place} lies {metres} m outside the area from 45.40° to 46.90° north.",
            place=place,
            metres=metres,
        )
    if not (math.isfinite(finding.source_x) and math.isfinite(finding.source_y)):
        return tr("{place} is not a pair of finite numbers.", place=place)
    if outside_model:
        return tr("{place} lies outside the datum model.", place=place)
    return tr(
        "{place} is beyond the projection's domain: 6° from the meridian, 84° of latitude.",
        place=place,
    )
