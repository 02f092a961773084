"""The steps that shapefiles and GeoPackages share, each on a batch of features."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Flags, Floats, Ints
from ..crs.declared import DeclaredCrs
from ..geometry.vertices import Vertices
from ..reporting.messages import feature_name
from ..reporting.reporter import Reporter
from ..transformer import Transformer
from ..zone import Status
from .converter import Converter
from .height_choice import warn_of_fields
from .label_styles import warn_of_labels
from .route import Route, is_in_place
from .stale_fields import warn_of_stale_fields

# Enough to hide the cost of a call, few enough to stay in the processor's cache.
BATCH_BYTES, BATCH_ITEMS = 1 << 20, 16_000
# How many features are looked at to tell the notation, and in how many batches at most.
SAMPLE_FEATURES, _SAMPLE_BATCHES = 500, 4
# How many rows are searched for fields that repeat the coordinates.
SAMPLE_ROWS = 100


class ConvertedBatch(NamedTuple):
    """A batch after its conversion. The vertices and spans of the `lost` features are NaN."""

    east: Floats
    north: Floats
    spans: Floats  # each feature's least and greatest x and y, and z if that changed
    lost: Flags  # the features that failed, or are to be skipped


def choose_transformer(
    route: Route,
    own: DeclaredCrs,
    table: str,
    batches: Iterable[tuple[Ints, Vertices]],
    reporter: Reporter,
) -> tuple[DeclaredCrs, Transformer | None]:
    """Choose the CRS and the transformer by the first features; None if nothing is to change."""
    ids: list[int] = []
    points: list[Floats] = [np.empty((2, 0))]
    for batch_ids, batch in batches:
        reporter.progress(None)
        if batch.size:
            items = batch.counts.nonzero()[0][:SAMPLE_FEATURES]
            firsts = (batch.ends - batch.counts)[items]
            points.append(np.array([values[firsts] for values in batch.read()]))
            ids += batch_ids[items].tolist()
        if len(ids) >= SAMPLE_FEATURES or len(points) > _SAMPLE_BATCHES:
            break
    x, y = np.concatenate(points, axis=1)
    crs = route.crs_for(own, table)
    transformer = route.transformer(crs, x, y, lambda i: feature_name(ids[i]), reporter)
    # A file whose own CRS is overruled needs a new one, even if nothing moves.
    return crs, None if is_in_place(own, transformer) else transformer


def check_fields(
    numbers: Mapping[str, Floats], batch: Vertices, transformer: Transformer, reporter: Reporter
) -> list[str]:
    """Warn of attributes that repeat the coordinates of a batch's first features.

    Returns the fields that are empty there, if they could be a pair: labels are placed sparsely.
    """
    if rows := min(map(len, numbers.values()), default=0):
        x, y = (values[: batch.ends[rows - 1]] for values in batch.read())
        with np.errstate(all="ignore"):
            warn_of_stale_fields(numbers, x, y, batch.ends[:rows], transformer, reporter)
    empty = [name for name, values in numbers.items() if not (np.abs(values) > 0).any()]
    return empty if len(empty) > 1 else []


def check_names(
    is_numeric: Mapping[str, bool],
    styles: Iterable[str | bytes],
    transformer: Transformer,
    reporter: Reporter,
) -> list[str]:
    """Warn of fields that hold heights or place labels. Returns the other numeric fields."""
    numeric = [name for name in is_numeric if is_numeric[name]]
    warn_of_fields(transformer, numeric, reporter)
    moves = transformer.source != transformer.target
    named = warn_of_labels(list(is_numeric), styles, reporter) if moves else ()
    return [name for name in numeric if name not in named]


def convert_batch(
    batch: Vertices, converter: Converter, id_of: Callable[[int], int], skip: bool
) -> ConvertedBatch:
    """Convert a batch in its buffer. With `skip`, every flagged feature is lost."""
    z = batch.read_z() if converter.transformer.heights else None
    with np.errstate(all="ignore"):  # a damaged file can hold any bits
        moved = converter.convert(*batch.read(), batch.ends, id_of, z)
    batch.write(moved.east, moved.north)
    if moved.z is not None:
        batch.write_z(moved.z)
    spans = batch.spans(moved.east, moved.north, *([] if moved.z is None else [moved.z]))
    lost = np.zeros(batch.ends.size, dtype=bool)
    if items := [f.item for f in moved.findings if skip or f.status == Status.FAILED]:
        lost[items], spans[:, items] = True, np.nan
    return ConvertedBatch(moved.east, moved.north, spans, lost)
