"""Array types, and helpers for computing on arrays of any shape and size."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .errors import CoordinateError
from .reporting.messages import tr

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]
    Ints = NDArray[np.intp]
    Flags = NDArray[np.bool_]
    Statuses = NDArray[np.uint8]
    Bytes = NDArray[np.uint8]
else:
    # Some installers of QGIS 3.22 carry a numpy from before NDArray.
    Floats = Ints = Flags = Statuses = Bytes = np.ndarray
Pair = tuple[Floats, Floats]
# A float where scalars went in, else an array of the inputs' shape.
Values = Any

# A block's temporaries stay in the level 2 cache, which halves the time for 500 000 points.
BLOCK = 16_000

# Allocate and free 16 MB, without touching them. Until glibc has freed one large chunk, it hands
# every block's temporaries back to the system and faults them in again. Preventing that halves
# the time to project batches of 15 000 points.
np.empty(16 * 1024 * 1024, dtype=np.uint8)


def blockwise(kernel: Callable[..., Sequence[Any]], *inputs: ArrayLike) -> tuple[Values, ...]:
    """Run `kernel`, which maps flat arrays to flat arrays, on inputs of any shape.

    Kernels must work element by element and leave their arguments alone. Equal
    points then give equal bits, wherever they stand in the array.
    """
    try:
        arrays = np.broadcast_arrays(*(_floats(values) for values in inputs))
    except (TypeError, ValueError) as error:
        raise CoordinateError(
            tr("Coordinates must be numbers, or arrays of one shape: {cause}", cause=error)
        ) from error
    shape = arrays[0].shape
    flat = [array.reshape(-1) for array in arrays]
    size = flat[0].size
    outputs: list[Any] = []
    with np.errstate(all="ignore"):
        for start in range(0, max(size, 1), BLOCK):
            block = slice(start, start + BLOCK)
            results = kernel(*(np.ascontiguousarray(array[block]) for array in flat))
            outputs = outputs or [np.empty(size, result.dtype) for result in results]
            for output, result in zip(outputs, results):
                output[block] = result
    return tuple(output.reshape(shape) if shape else output.item() for output in outputs)


def _floats(values: ArrayLike) -> Floats:
    if hasattr(values, "filled"):
        # What lies under a masked array's mask is not a coordinate.
        values = np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)
    return np.asarray(values, dtype=np.float64)


def horner(coefficients: Sequence[float], x: Floats) -> Floats:
    """Return the polynomial with `coefficients` (two or more, constant first) at `x`."""
    # Working in place saves a tenth of a projection's time.
    total = x * coefficients[-1]
    for coefficient in coefficients[-2:0:-1]:
        total += coefficient
        total *= x
    total += coefficients[0]
    return total


def ranges(starts: Ints, counts: Ints, step: int = 1) -> Ints:
    """Return `counts[i]` numbers from each `starts[i]`, `step` apart, in one array."""
    firsts = np.cumsum(counts) - counts
    result = np.repeat(starts - firsts * step, counts)
    result += np.arange(0, result.size * step, step)
    return result
