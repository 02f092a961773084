"""One conversion between any two systems: source → its grid → datum step → target."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from . import single_point, zone
from .arrays import Flags, Floats, Statuses, Values, blockwise
from .datum import DatumMethod
from .errors import ModelError
from .heights.foreign import ForeignHeightSystem
from .heights.step import HeightStep
from .heights.systems import NO_HEIGHT_MODEL, get_height, height_name
from .methods import OFFERED, TRIANGLES
from .reporting.messages import quoted, tr
from .systems import D48, SYSTEMS, System, get_system

_NUMBERS = (float, int)


class Converted(NamedTuple):
    """Coordinates in the target system, NaN where `status` is `Status.FAILED`."""

    east: Values
    north: Values
    status: Values


class Converted3D(NamedTuple):
    """Coordinates and heights in the target system, NaN where `status` is `Status.FAILED`."""

    east: Values
    north: Values
    height: Values
    status: Values


class Transformer:
    """Converts from `source` to `target`. Build it once; threads may share it.

    `method` joins the datums: "triangles" (the built-in model), "helmert", or any
    `DatumMethod`, such as a `TriangleModel`. The attribute `step` is the method in use, and is
    None within one datum.

    `heights` is a `HeightStep`, or two height systems such as ("svs2000", "svs2010"). If the
    two are one, the heights stay, and the attribute `heights` is None. Either way, `height`
    is the height system of the result, or "" if that is unknown.
    """

    def __init__(
        self,
        source: str | System,
        target: str | System,
        method: str | DatumMethod = TRIANGLES,
        heights: HeightStep | tuple[str, str] | None = None,
    ) -> None:
        self.source, self.target = source, target = get_system(source), get_system(target)
        if isinstance(method, str) and method not in OFFERED:
            raise ModelError(
                tr(
                    "{name} is not a method. Choose one of: {keys}.",
                    name=quoted(method),
                    keys=", ".join(OFFERED),
                )
            )
        self.heights, self.height = _height_step(heights)
        self._method = method
        self.step: DatumMethod | None = None
        if source.datum == target.datum:
            self._steps = _within_datum(source, target)
        else:
            if isinstance(method, str):
                method = OFFERED[method].load()
            self.step = method
            self._steps = [
                *_within_datum(source, source.grid),
                method.forward_block if source.datum == D48 else method.inverse_block,
                *_within_datum(target.grid, target),
            ]
        # The zone belongs to a grid, so it is judged on the side that has one.
        self.judged_in = source if target.geographic and not source.geographic else target

    @property
    def model_name(self) -> str:
        """The name of the datum method."""
        return self.step.name if self.step else tr("none (same datum)")

    @property
    def shifts_metres(self) -> bool:
        """Whether both sides are grids in one notation, so that a difference is a distance."""
        old, new = self.source, self.target
        origins = {(s.meridian, s.false_easting, s.false_northing) for s in (old, new)}
        return not old.geographic and len(origins) == 1

    @property
    def route(self) -> str:
        """The two systems, as a sentence."""
        source, target = self.source.label, self.target.label
        return tr("From “{source}” to “{target}”.", source=source, target=target)

    @property
    def height_model_name(self) -> str:
        """The name of the height models."""
        return self.heights.name if self.heights else tr(NO_HEIGHT_MODEL)

    @property
    def height_route(self) -> str:
        """What becomes of the heights, in sentences; "" if their system is unknown."""
        if self.heights:
            return self.heights.route
        return self.height and tr("Heights stay in {system}.", system=height_name(self.height))

    @property
    def history(self) -> str:
        """A line for an output's metadata."""
        datum = tr("Datum model: {name}.", name=self.model_name)
        return f"gktm: {self.route} {datum} {self.height_route}".rstrip()

    @overload
    def transform(self, east: ArrayLike, north: ArrayLike) -> tuple[Values, Values]: ...

    @overload
    def transform(
        self, east: ArrayLike, north: ArrayLike, height: ArrayLike
    ) -> tuple[Values, Values, Values]: ...

    def transform(
        self, east: ArrayLike, north: ArrayLike, height: ArrayLike | None = None
    ) -> tuple[Values, ...]:
        """Return (east, north) or (longitude, latitude) in the target; NaN without a result.

        With a `height`, in metres, it is the third result.
        """
        single = isinstance(east, _NUMBERS) and isinstance(north, _NUMBERS)
        if height is None:
            return (single and self.point(east, north)) or self.convert(east, north)[:2]
        point = single and isinstance(height, _NUMBERS) and self.point_3d(east, north, height)
        return point or self.convert_3d(east, north, height)[:3]

    @cached_property
    def point(self) -> Callable[[Any, Any], single_point.Point | None]:
        """A quick function that converts two numbers, to the same bits as `transform`.

        The function returns None for a point that is not in or beside Slovenia.
        """
        source, target = self.source, self.target
        if not {source, target} <= set(SYSTEMS.values()):
            # The window of a caller's own system may reach beyond the projection's domain.
            return lambda *_: None
        if self.step is None:
            steps = _within_datum(source, target, on_floats=True)
            return single_point.chain(source.window, steps, target.window)
        steps = _within_datum(source, source.grid, on_floats=True)
        steps.append(self.step.point_step(source.datum))
        after = _within_datum(target.grid, target, on_floats=True)
        return single_point.chain(source.window, steps, target.grid.window, after)

    def point_3d(self, east: Any, north: Any, height: Any) -> tuple[float, float, float] | None:
        """Convert three numbers, as `point` does. Heights outside Slovenia also give None."""
        moved = self.point(east, north)
        if not (moved and self.heights):
            return moved and (*moved, float(height))
        from_target, to_degrees = self._to_d96_degrees
        place = to_degrees.point(*(moved if from_target else (east, north)))
        shift = self.heights.shift_at(*place) if place else None
        return None if shift is None else (*moved, shift + float(height))

    def __getstate__(self) -> dict[str, Any]:
        """Leave `point` out of a pickle, which cannot hold a closure."""
        return {name: value for name, value in vars(self).items() if name != "point"}

    def convert(self, east: ArrayLike, north: ArrayLike) -> Converted:
        """Convert as `transform` does, and also return each point's `Status`."""
        return Converted(*blockwise(self._convert_block, east, north))

    def convert_3d(self, east: ArrayLike, north: ArrayLike, height: ArrayLike) -> Converted3D:
        """Convert points with heights, and also return each point's `Status`.

        A height that is NaN means "none": it stays NaN, and fails nothing. While heights are
        converted, a point with a height fails outside the height grids, and is
        `Status.OUTSIDE_AREA` outside Slovenia.
        """
        return Converted3D(*blockwise(self._convert_3d_block, east, north, height))

    def with_source(self, source: System) -> Transformer:
        """Return the same conversion from another notation of the source."""
        heights = self.heights or (self.height, self.height)
        return Transformer(source, self.target, self._method, heights)

    def between(self, source: str | System, target: str | System) -> Transformer:
        """Return a conversion between two other systems by the same method, without heights."""
        return Transformer(source, target, self._method)

    def on_source_grid(self, east: Floats, north: Floats) -> tuple[Values, ...]:
        """Return the points in their datum's national grid, where the datum method starts."""
        return Transformer(self.source, self.source.grid).transform(east, north)

    def outside_model(self, east: Floats, north: Floats) -> Flags:
        """Return which points are in the projection's domain but outside the method's area."""
        if self.step is None:
            return np.zeros(east.shape, dtype=bool)
        x, y = self.on_source_grid(east, north)
        return np.isfinite(x) & ~self.step.covers(self.source.datum, x, y)

    def _convert_block(self, east: Floats, north: Floats) -> tuple[Floats, Floats, Statuses]:
        x, y = east, north
        for step in self._steps:
            x, y = step(x, y)
        if self.judged_in == self.target:
            status = zone.classify(self.target, x, y)
        else:
            status = zone.classify(self.source, east, north)
            status[np.isnan(x)] = zone.Status.FAILED
        if status.any():
            failed = status == zone.Status.FAILED
            x, y = np.where(failed, np.nan, x), np.where(failed, np.nan, y)
        return x, y, status

    def _convert_3d_block(
        self, east: Floats, north: Floats, height: Floats
    ) -> tuple[Floats, Floats, Floats, Statuses]:
        x, y, status = self._convert_block(east, north)
        if self.heights:
            from_target, to_degrees = self._to_d96_degrees
            longitude, latitude = (x, y) if from_target else (east, north)
            for step in to_degrees._steps:
                longitude, latitude = step(longitude, latitude)
            height, height_status = self.heights.convert_block(longitude, latitude, height)
            np.maximum(status, height_status, out=status)
        if status.any():
            failed = status == zone.Status.FAILED
            x, y, height = (np.where(failed, np.nan, values) for values in (x, y, height))
        return x, y, height, status

    @cached_property
    def _to_d96_degrees(self) -> tuple[bool, Transformer]:
        """The shortest way to D96 degrees, in which the height grids are read.

        The flag says whether the transformer starts from the target rather than the source.
        """
        from_target = self.target.datum != D48 and (
            self.source.datum == D48 or self.target.geographic
        )
        start = self.target if from_target else self.source
        return from_target, self.between(start, "d96geo")


def _height_step(heights: HeightStep | tuple[str, str] | None) -> tuple[HeightStep | None, str]:
    """Return the step that converts heights, if any, and the result's height system or ""."""
    if isinstance(heights, HeightStep):
        return heights, heights.target.key
    source, target = heights or ("", "")
    if source == target and (not target or ForeignHeightSystem.of(target)):
        return None, target
    source, target = get_height(source).key, get_height(target).key
    return (None if source == target else HeightStep(source, target)), target


def _within_datum(source: System, target: System, *, on_floats: bool = False) -> list[Any]:
    """Return the functions that lead from `source` to `target`, on arrays or on two floats."""
    if source.meridian == target.meridian:
        # One projection in two notations: an exact shift, or nothing.
        dx = target.false_easting - source.false_easting
        dy = target.false_northing - source.false_northing
        return [lambda x, y: (x + dx, y + dy)] if dx or dy else []
    old, new = source.projection, target.projection
    steps: list[Any] = []
    if not source.geographic:
        steps.append(single_point.unprojecting(old) if on_floats else old.inverse_block)
    if not target.geographic:
        steps.append(single_point.projecting(new) if on_floats else new.forward_block)
    return steps
