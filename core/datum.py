"""What a method of converting between the datums D48 and D96 must provide."""

from __future__ import annotations

from abc import abstractmethod
from typing import Protocol

import numpy as np

from .arrays import Flags, Floats, Pair
from .mesh import Mesh
from .pipeline import ProjStep, StoreFile
from .single_point import Point, PointStep
from .systems import D48


class DatumMethod(Protocol):
    """A transformation between the grids D48/GK and D96/TM, in metres.

    A new method inherits from this class and defines the abstract members. `Transformer` takes
    any instance; a line in `methods.py` also offers it by name. Wherever a member takes a
    `datum`, that is the datum of the points that go in.
    """

    # Whether it is the model that ships with gktm, which a newer download should replace.
    is_built_in: bool = False

    @property
    @abstractmethod
    def name(self) -> str:
        """The translated name, for logs and metadata."""

    @abstractmethod
    def forward_block(self, east: Floats, north: Floats) -> Pair:
        """Convert D48/GK to D96/TM, as a kernel for `blockwise`. NaN means no result."""

    @abstractmethod
    def inverse_block(self, east: Floats, north: Floats) -> Pair:
        """Convert D96/TM to D48/GK, in the same way."""

    @abstractmethod
    def covers(self, datum: str, east: Floats, north: Floats) -> Flags:
        """Return which points lie in the area that the method is meant for."""

    @abstractmethod
    def proj_step(self, store: StoreFile) -> ProjStep:
        """Return the same conversion for PROJ. A file that PROJ needs is written with `store`."""

    @property
    def is_custom(self) -> bool:
        """Whether no authority has published the method, so that its use gets a warning."""
        return False

    @property
    def sample_point(self) -> Point:
        """A point in D48/GK that has a result, on which `proj_step` can be tried."""
        return 500_000.0, 100_000.0

    def mesh(self, datum: str) -> Mesh | None:
        """Return the triangles at whose edges straight lines kink; None for a smooth method."""
        return None

    def point_step(self, datum: str) -> PointStep:
        """Return a function that converts two floats. A quicker one must give the same bits."""
        kernel = self.forward_block if datum == D48 else self.inverse_block

        def move(east: float, north: float) -> Point:
            x, y = kernel(np.array([east]), np.array([north]))
            return x.item(), y.item()

        return move
