"""The conversion as a shift at each point, since a drawing's texts and symbols never turn."""

from __future__ import annotations

import numpy as np

from ...arrays import Flags, Floats
from ...errors import CoordinateError
from ...reporting.messages import tr
from ...transformer import Transformer

# Around Slovenia. It leaves out the origin, where legends and unused points lie.
MARGIN = 200e3
# The national model turns and scales by under 80 parts in a million together.
_MAX_DISTORTION = 500e-6
# Metres. What reaches less far from its anchor is well within a centimetre, and is not checked.
CHECKED_REACH = 50.0
_DIRECTIONS = np.array([(np.cos(angle), np.sin(angle)) for angle in np.arange(24) * np.pi / 12])
_AROUND = np.vstack([_DIRECTIONS, _DIRECTIONS[::2] / 2])
_ANY_HEIGHT = 300.0


class ShiftField:
    """Gives the shift at any point, a row of x and y. Refuses a conversion that turns or scales.

    All is in metres. `unit` is how many of them make one unit of the drawing.
    """

    def __init__(self, transformer: Transformer, sample: Floats, unit: float) -> None:
        self.transformer, self.unit = transformer, unit
        self.has_heights = transformer.heights is not None
        source, target = transformer.source, transformer.target
        inside = sample[np.isfinite(self.shifts(sample)[:, 0])]
        # The middle of what is drawn; NaN if nothing is.
        self.centre = np.median(inside, axis=0) if inside.size else np.full(2, np.nan)
        if (
            source.geographic
            or target.geographic
            or source.meridian != target.meridian
            or self.variation(self.centre[None], np.ones(1))[0] > _MAX_DISTORTION
        ):
            raise CoordinateError(
                tr(
                    "A drawing cannot go from “{source}” to “{target}”, since its texts, symbols "
                    "and arcs would have to turn or change size. Convert its layers with "
                    "gktm:reproject instead.",
                    source=source.label,
                    target=target.label,
                )
            )

    def near_slovenia(self, points: Floats) -> Flags:
        west, south, east, north = self.transformer.source.window
        x, y = points[..., 0], points[..., 1]
        return (
            (x > west - MARGIN) & (x < east + MARGIN) & (y > south - MARGIN) & (y < north + MARGIN)
        )

    def shifts(self, points: Floats) -> Floats:
        """The shift of each point, or NaN if it is far from Slovenia or has no result."""
        moved = np.stack(self.transformer.transform(points[..., 0], points[..., 1]), axis=-1)
        return np.where(self.near_slovenia(points)[..., None], moved - points, np.nan)

    def variation(self, points: Floats, reach: Floats) -> Floats:
        """By how many metres the shift changes within `reach` of each point."""
        around = self.shifts(points[:, None] + reach[:, None, None] * _AROUND)
        change = np.linalg.norm(around - self.shifts(points)[:, None], axis=2)
        return np.fmax.reduce(change, axis=1)

    def height_variation(self, points: Floats, reach: Floats) -> Floats:
        """By how many metres the change of height varies within `reach` of each point."""
        around = points[:, None] + reach[:, None, None] * np.vstack([(0, 0), _AROUND])
        heights = self.transformer.convert_3d(around[..., 0], around[..., 1], _ANY_HEIGHT).height
        return np.fmax.reduce(np.abs(heights - heights[:, :1]), axis=1)
