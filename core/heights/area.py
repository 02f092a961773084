"""The area where the height models hold. Neither grid marks it, and abroad they hold filler."""

from __future__ import annotations

from functools import cache

import numpy as np

from ..arrays import Flags
from .grid import COLUMNS, NORTH, PER_LATITUDE, PER_LONGITUDE, ROWS, WEST

# A freehand sketch of Slovenia with its sea, clockwise from the north-west. It is no border.
# fmt: off
_SKETCH = (
    (13.71, 46.52), (13.95, 46.51), (14.17, 46.44), (14.43, 46.44), (14.59, 46.43),
    (14.78, 46.51), (14.87, 46.61), (15.03, 46.65), (15.50, 46.66), (15.65, 46.71),
    (15.98, 46.71), (15.99, 46.83), (16.11, 46.87), (16.34, 46.86), (16.34, 46.76),
    (16.42, 46.66), (16.60, 46.47), (16.37, 46.52), (16.27, 46.48), (16.30, 46.38),
    (16.09, 46.37), (16.02, 46.30), (15.79, 46.21), (15.63, 46.17), (15.72, 46.05),
    (15.70, 45.84), (15.46, 45.80), (15.32, 45.74), (15.39, 45.64), (15.32, 45.57),
    (15.38, 45.48), (15.17, 45.42), (14.99, 45.49), (14.81, 45.46), (14.69, 45.53),
    (14.58, 45.62), (14.49, 45.54), (14.32, 45.47), (14.03, 45.48), (13.89, 45.43),
    (13.60, 45.46), (13.39, 45.56), (13.63, 45.63), (13.72, 45.59), (13.85, 45.58),
    (13.91, 45.63), (13.79, 45.74), (13.58, 45.81), (13.61, 45.96), (13.47, 46.00),
    (13.62, 46.17), (13.41, 46.21), (13.38, 46.30), (13.44, 46.36), (13.58, 46.44),
    (13.69, 46.45),
)
# fmt: on
_MARGIN = 3  # cells of about 0.95 km: more than the sketch strays inwards


@cache
def cells_abroad() -> Flags:
    """For each cell of the lattice, whether it is clearly outside Slovenia."""
    longitude = WEST + (np.arange(COLUMNS - 1) + 0.5) / PER_LONGITUDE
    latitude = NORTH - (np.arange(ROWS - 1)[:, None] + 0.5) / PER_LATITUDE
    inside = np.zeros((ROWS - 1, COLUMNS - 1), dtype=bool)
    for (x1, y1), (x2, y2) in zip(_SKETCH, (*_SKETCH[1:], _SKETCH[0])):
        if y1 != y2:
            crossing = x1 + (latitude - y1) * (x2 - x1) / (y2 - y1)
            inside ^= ((y1 > latitude) != (y2 > latitude)) & (longitude < crossing)
    near = np.zeros_like(inside)
    for down in range(-_MARGIN, _MARGIN + 1):
        for right in range(-_MARGIN, _MARGIN + 1):
            if down * down + right * right <= _MARGIN * _MARGIN + 1:
                near |= np.roll(inside, (down, right), axis=(0, 1))
    return ~near.ravel()
