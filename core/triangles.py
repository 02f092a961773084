"""The piecewise affine transformation between D48/GK and D96/TM."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import pipeline, single_point, tinshift_json
from .arrays import Flags, Floats, Ints, Pair, Values, blockwise
from .datum import DatumMethod
from .errors import ModelError
from .mesh import Mesh
from .reporting.messages import listed, quoted, tr
from .systems import D48

# `checksum` of the models of the Surveying and Mapping Authority (GURS).
_OFFICIAL = {
    "116ad89d803dff24e1ad4acf827a119f43e0c1930b819761bd6b1f20aea8c328": "3.0",
    "e4471c91df77710aad9de99c1ed48ea8b1a8ffe6d661f632ae0d74ef371805ac": "4.0",
}
_MIN_HEIGHT = 1e-3  # metres: a flatter triangle's corners are collinear


class TriangleModel(DatumMethod):
    """A datum method that interpolates between tie points, within triangles.

    `d48` and `d96` are the tie points in both grids (n × 2, metres), and `triangles` index them
    (m × 3). `origin` names a custom model, and `labels` name its points in errors.
    """

    def __init__(
        self,
        d48: ArrayLike,
        d96: ArrayLike,
        triangles: ArrayLike,
        origin: str = "",
        labels: Sequence[str] | None = None,
    ) -> None:
        self.d48: Floats = np.array(d48, dtype=np.float64)
        self.d96: Floats = np.array(d96, dtype=np.float64)
        self.origin = origin
        self._point_names = labels or [f"#{index + 1}" for index in range(len(self.d48))]
        check_points(self.d48, self.d96, self._point_names)
        self.triangles: Ints = np.array(triangles, dtype=np.intp)
        self._check_triangles()
        # One order for one model, so that every copy of it gives the same bits.
        order = np.lexsort(self.d96.T[::-1])
        self.d48, self.d96 = self.d48[order], self.d96[order]
        corners = np.sort(np.argsort(order)[self.triangles], axis=1)
        self.triangles = corners[np.lexsort(corners.T[::-1])]

    @cached_property
    def checksum(self) -> str:
        """SHA-256 of the points in micrometres and the triangles, in sorted order."""
        values = np.rint(np.hstack([self.d48, self.d96]) * 1e6).astype("<i8")
        return hashlib.sha256(values.tobytes() + self.triangles.astype("<i8").tobytes()).hexdigest()

    @property
    def version(self) -> str | None:
        """The version of a model of GURS, 3.0 or 4.0; None for any other."""
        return _OFFICIAL.get(self.checksum)

    @property
    def name(self) -> str:
        if self.version:
            return tr("GURS triangle model {version}", version=self.version)
        return tr(
            "custom triangle model {name} ({count} tie points)",
            name=quoted(self.origin),
            count=len(self.d48),
        )

    @property
    def is_custom(self) -> bool:
        return not self.version

    @property
    def sample_point(self) -> single_point.Point:
        east, north = self.d48[self.triangles[0]].mean(axis=0).tolist()
        return east, north

    @cached_property
    def d48_mesh(self) -> Mesh:
        """The triangles in D48/GK, with the shifts to D96/TM."""
        return Mesh(self.d48, self.triangles, self.d96 - self.d48)

    @cached_property
    def d96_mesh(self) -> Mesh:
        """The triangles in D96/TM, with the shifts to D48/GK."""
        return Mesh(self.d96, self.triangles, self.d48 - self.d96)

    def forward(self, y: ArrayLike, x: ArrayLike) -> tuple[Values, ...]:
        """Convert D48/GK (y, x) to D96/TM (e, n); NaN outside the model."""
        return blockwise(self.forward_block, y, x)

    def inverse(self, e: ArrayLike, n: ArrayLike) -> tuple[Values, ...]:
        """Convert D96/TM (e, n) to D48/GK (y, x); NaN outside the model."""
        return blockwise(self.inverse_block, e, n)

    def forward_block(self, east: Floats, north: Floats) -> Pair:
        return self.d48_mesh.shift(east, north)

    def inverse_block(self, east: Floats, north: Floats) -> Pair:
        return self.d96_mesh.shift(east, north)

    def covers(self, datum: str, east: Floats, north: Floats) -> Flags:
        move = self.forward if datum == D48 else self.inverse
        return ~np.isnan(move(east, north)[0])

    def proj_step(self, store: pipeline.StoreFile) -> pipeline.ProjStep:
        return pipeline.tinshift_step(store(stored_name(self), to_json(self).encode()))

    def mesh(self, datum: str) -> Mesh:
        return self.d48_mesh if datum == D48 else self.d96_mesh

    def point_step(self, datum: str) -> single_point.PointStep:
        return single_point.shifting(self.mesh(datum))

    def _check_triangles(self) -> None:
        triangles = self.triangles
        if (
            triangles.shape[1:] != (3,)
            or not triangles.size
            or triangles.min() < 0
            or triangles.max() >= len(self.d48)
        ):
            raise ModelError(tr("Each triangle must be three indices of tie points."))
        old, new = (signed_heights(nodes, triangles) for nodes in (self.d48, self.d96))
        # Anticlockwise triangles that share a directed edge lie on top of each other.
        turned = np.where((new > 0)[:, None], triangles, triangles[:, ::-1])
        edges = (turned * len(self.d48) + np.roll(turned, 1, axis=1)).ravel()
        _, which, uses = np.unique(edges, return_inverse=True, return_counts=True)
        for faulty, message in (
            (
                np.minimum(np.abs(old), np.abs(new)) < _MIN_HEIGHT,
                tr("The tie points {points} are collinear and form no triangle."),
            ),
            (
                old * new < 0,
                tr("The triangle of the tie points {points} flips between D48/GK and D96/TM."),
            ),
            (
                (uses[which] > 1).reshape(-1, 3).any(axis=1),
                tr("The triangle of the tie points {points} overlaps another."),
            ),
        ):
            if faulty.any():
                corners = triangles[faulty.argmax()]
                raise ModelError(
                    message.format(points=listed(self._point_names[i] for i in corners))
                )


def stored_name(model: TriangleModel) -> str:
    """Return the name of the model's file in a profile."""
    return f"gktm-{model.version or 'custom'}-{model.checksum[:16]}.json"


def to_json(model: TriangleModel, description: str = "D48/GK to D96/TM") -> str:
    """Return the content of the model's file, which is tinshift JSON."""
    name = f"GURS triangle model {model.version}" if model.version else model.origin
    vertices = np.hstack([model.d48, model.d96])
    return tinshift_json.dumps(vertices, model.triangles, name, description)


def check_points(d48: Floats, d96: Floats, names: Sequence[str]) -> None:
    """Refuse tie points that are too few, not finite or given twice."""
    if d48.shape != d96.shape or d48.shape[1:] != (2,) or len(d48) < 3:
        raise ModelError(tr("A model needs at least three tie points, each in both grids."))
    for nodes in (d48, d96):
        unusable = ~(np.abs(nodes) < 1e8).all(axis=1)
        if unusable.any():
            raise ModelError(
                tr("The tie point {point} is not a position.", point=names[int(unusable.argmax())])
            )
        seen: dict[tuple[int, ...], int] = {}
        for index, node in enumerate(np.rint(nodes * 1000).astype(np.int64).tolist()):
            twin = seen.setdefault(tuple(node), index)
            if twin != index:
                raise ModelError(
                    tr(
                        "The tie points {first} and {second} are duplicates.",
                        first=names[twin],
                        second=names[index],
                    )
                )


def signed_heights(nodes: Floats, triangles: Ints) -> Floats:
    """Return each triangle's least height in metres, negative if it runs clockwise."""
    sides = nodes[triangles] - nodes[np.roll(triangles, 1, axis=1)]
    twice_area = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
    longest = np.hypot(sides[..., 0], sides[..., 1]).max(axis=1)
    heights: Floats = twice_area / np.maximum(longest, _MIN_HEIGHT)
    return heights
