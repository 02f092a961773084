"""One conversion between any two systems: source → its grid → datum step → target."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, Union

import numpy as np
from numpy.typing import ArrayLike

from . import zone
from .arrays import Flags, Floats, Pair, Statuses, Values, blockwise
from .errors import ModelError
from .helmert import Helmert
from .systems import D48, System, get_system
from .text import quoted, tr
from .tinshift import built_in_model
from .triangles import TriangleModel

DatumStep = Union[TriangleModel, Helmert]
_Step = Callable[[Floats, Floats], Pair]


class Converted(NamedTuple):
    """Coordinates in the target system, NaN where `status` is `Status.FAILED`."""

    east: Values
    north: Values
    status: Values


class Transformer:
    """Converts from `source` to `target`. Build it once; threads may share it.

    `method` joins the datums: "triangles" (the built-in model), "helmert", or a
    `TriangleModel`. It is not used, and `step` is None, within one datum.
    """

    def __init__(
        self, source: str | System, target: str | System, method: str | DatumStep = "triangles"
    ) -> None:
        self.source, self.target = source, target = get_system(source), get_system(target)
        if isinstance(method, str) and method not in ("triangles", "helmert"):
            raise ModelError(
                tr("{name} is not a method. Choose triangles or helmert.", name=quoted(method))
            )
        self.step: DatumStep | None = None
        if source.datum == target.datum:
            self._steps = _within_datum(source, target)
        else:
            if isinstance(method, str):
                method = built_in_model() if method == "triangles" else Helmert()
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
        """The datum step in words."""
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
    def history(self) -> str:
        """A line for an output's metadata."""
        return f"gktm: {self.route} {tr('Datum model: {name}.', name=self.model_name)}"

    def transform(self, east: ArrayLike, north: ArrayLike) -> tuple[Values, Values]:
        """(east, north) or (longitude, latitude) in the target; NaN where there is no result."""
        return self.convert(east, north)[:2]

    def convert(self, east: ArrayLike, north: ArrayLike) -> Converted:
        """As `transform`, with each point's `Status`."""
        return Converted(*blockwise(self._convert_block, east, north))

    def on_source_grid(self, east: Floats, north: Floats) -> tuple[Values, ...]:
        """The points in the national grid of the source's datum, where the datum step starts."""
        return Transformer(self.source, self.source.grid).transform(east, north)

    def outside_model(self, east: Floats, north: Floats) -> Flags:
        """Which points are within the projection's domain but in no triangle."""
        if not isinstance(self.step, TriangleModel):
            return np.zeros(east.shape, dtype=bool)
        x, y = self.on_source_grid(east, north)
        move = self.step.forward if self.source.datum == D48 else self.step.inverse
        outside: Flags = np.isfinite(x) & np.isnan(move(x, y)[0])
        return outside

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


def _within_datum(source: System, target: System) -> list[_Step]:
    if source.meridian == target.meridian:
        # One projection in two notations: an exact shift, or nothing.
        dx = target.false_easting - source.false_easting
        dy = target.false_northing - source.false_northing
        return [lambda x, y: (x + dx, y + dy)] if dx or dy else []
    steps: list[_Step] = []
    if not source.geographic:
        steps.append(source.projection.inverse_block)
    if not target.geographic:
        steps.append(target.projection.forward_block)
    return steps
