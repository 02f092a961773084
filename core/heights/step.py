"""One conversion between two height systems."""

from __future__ import annotations

from collections.abc import Callable
from typing import Union

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Statuses, Values, blockwise
from ..errors import CoordinateError
from ..reporting.messages import tr
from ..zone import Status
from . import area, store
from .grid import UNITS, HeightGrid, Surface, locate, locate_point
from .systems import HeightModel, get_height

# Where the height grids are, or a function that gives a model's grid.
Grids = Union[store.Places, Callable[[HeightModel], HeightGrid]]


class HeightStep:
    """Converts heights from `source` to `target`, two keys of `HEIGHTS`. Threads may share it.

    `grids` is a folder or file, or several, that hold the models; by default the QGIS
    profile's are used. It may also be a function from a model to its grid.
    """

    def __init__(self, source: str, target: str, grids: Grids = ()) -> None:
        self.source, self.target = get_height(source), get_height(target)
        if self.source == self.target:
            raise CoordinateError(tr("The two height systems are the same."))
        self.grids: list[HeightGrid] = []
        shifts = []
        for model, direction in ((self.source.model, 1), (self.target.model, -1)):
            if model:
                self.grids.append(grids(model) if callable(grids) else store.find(model, grids))
                shifts.append(self.grids[-1].units * (direction * model.sign / UNITS))
        # The grids share their nodes, so their sum interpolates as they do.
        self._surface = Surface(np.sum(shifts, axis=0))

    @property
    def name(self) -> str:
        """The names of the height models in use."""
        return " + ".join(grid.name for grid in self.grids)

    @property
    def route(self) -> str:
        """Sentences that name the two height systems and the models."""
        return tr(
            "Heights from “{source}” to “{target}”. Height model: {name}.",
            source=self.source.label,
            target=self.target.label,
            name=self.name,
        )

    def transform(self, longitude: ArrayLike, latitude: ArrayLike, height: ArrayLike) -> Values:
        """The heights in the target, in metres, at D96 degrees; NaN outside the grids."""
        return blockwise(self._transform_block, longitude, latitude, height)[0]

    def shift_at(self, longitude: float, latitude: float) -> float | None:
        """What `transform` adds at one point, without arrays; None unless it is in Slovenia."""
        place = locate_point(longitude, latitude)
        if place is None or area.cells_abroad().item(place[0]):
            return None
        return self._surface.at_point(*place)

    def convert_block(
        self, longitude: Floats, latitude: Floats, height: Floats
    ) -> tuple[Floats, Statuses]:
        """As `transform`, with each point's `Status`. A height that is not finite is kept."""
        cell, u, v = locate(longitude, latitude)
        shift = self._surface.at(cell, u, v)
        status = area.cells_abroad().take(cell).astype(np.uint8)  # True becomes OUTSIDE_AREA
        if status.any():
            status[np.isnan(shift)] = Status.FAILED
            absent = ~np.isfinite(height)
            status[absent], shift[absent] = Status.OK, 0
        shift += height
        return shift, status

    def _transform_block(
        self, longitude: Floats, latitude: Floats, height: Floats
    ) -> tuple[Floats]:
        shift = self._surface.at(*locate(longitude, latitude))
        shift += height
        return (shift,)
