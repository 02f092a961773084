"""Where gktm:downloadmodels gets the official models. The core holds their checksums."""

from __future__ import annotations

import os
from typing import NamedTuple

from ...core.errors import GktmError
from ...core.heights.systems import GEOID, OFFSETS, HeightModel
from ...core.reporting.messages import quoted, tr


class Source(NamedTuple):
    """The address of a height model's grid or, without `height_model`, of the tie points 4.0."""

    url: str
    height_model: HeightModel | None = None


SOURCES = (
    Source(
        "https://raw.githubusercontent.com/sinergise/si-trans-96/"
        "0879897ac9de626f38264f9f406d4fdf70f31402/"
        "src/test/java/com/sinergise/geometry/crs/sitrans96/GK2TM_VVT4.csv"
    ),
    Source("https://cdn.proj.org/si_gurs_SLO-VRP2016-Koper.tif", GEOID),
    Source("https://cdn.proj.org/si_gurs_SLO-VTP2024.tif", OFFSETS),
)


def in_use() -> list[Source]:
    """Return `SOURCES`, or the same files in the web folder that GKTM_MIRROR names."""
    mirror = os.environ.get("GKTM_MIRROR", "").rstrip("/")
    if not mirror:
        return list(SOURCES)
    if not mirror.startswith(("http://", "https://")):
        raise GktmError(
            tr("Downloads are switched off: GKTM_MIRROR is {value}.", value=quoted(mirror))
        )
    return [s._replace(url=f"{mirror}/{s.url.rpartition('/')[2]}") for s in SOURCES]
