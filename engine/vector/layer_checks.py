"""The checks and warnings that every conversion of a layer shares."""

from __future__ import annotations

import re

import numpy as np
from qgis.core import QgsExpression, QgsWkbTypes

from ...core.arrays import Floats
from ...core.conversion.height_choice import warn_of_fields
from ...core.conversion.stale_fields import warn_of_stale_fields
from ...core.reporting.messages import listed, quoted, tr
from ...core.reporting.reporter import Reporter
from ...core.transformer import Transformer
from ..host.qgis_features import NUMBERS_AND_TEXT, as_float, kind_of
from ..inputs.layer_input import FeatureBatch, LayerInput

_ROWS = 100
# A field that is empty in the first rows is searched for values in a layer up to this size,
# and in a larger one if its name suggests a coordinate.
_MAX_SEARCHED = 20_000
_COORDINATE_NAME = re.compile(r"(^|[^a-z])[xyen]($|[^a-z])|[xy]$|^[xy]|lat|lon|east|north|vzh|sev")
_NUMBER = re.compile(r"\s*\d[\d .,]{3}")
_WKT = re.compile(r"[A-Za-z ]{5,25}\([( ]*(\d+(?:\.\d+)?) +(\d+(?:\.\d+)?)")


def check_layer(
    layer: LayerInput,
    transformer: Transformer,
    reporter: Reporter,
    swap: bool = False,
    driver: str = "",
) -> None:
    """Warn of what will not be converted, judging by a sample. `driver` is the output's."""
    layer.check(reporter)
    if layer.wkb_type == QgsWkbTypes.Type.NoGeometry and transformer.source != transformer.target:
        reporter.warn(
            tr(
                "The layer has no geometry, so nothing is converted. For a list of coordinates, "
                "use gktm:convertfile or gktm:pointsfromfile."
            )
        )
    if layer.label_placement.literals and transformer.source != transformer.target:
        reporter.warn(
            tr(
                "The layer's style places labels at fixed coordinates, which are not converted: "
                "{texts}.",
                texts=listed(quoted(text, 80) for text in layer.label_placement.literals),
            )
        )
    if layer.driver == "DXF":
        reporter.warn(
            tr(
                "QGIS reads a drawing's blocks, arcs and dimensions as plain lines. To keep the "
                "drawing as it is, convert it with gktm:convertfile."
            )
        )
    if layer.stored.has_text_objects():
        reporter.warn(tr("MapInfo's text objects become points, and their texts are lost."))
    moved = layer.label_placement.field_indices
    # A CSV's geometry column is written anew.
    exempt = (layer.key_field, layer.stored.wkt_field if driver == "CSV" else None)
    candidates = {
        field.name(): index
        for index, field in enumerate(layer.fields.toList())
        if kind_of(field) in NUMBERS_AND_TEXT and index not in moved and field.name() not in exempt
    }
    warn_of_fields(transformer, candidates, reporter)
    for batch in _samples(layer, candidates):
        x, y = batch.vertices(swap)
        columns = _numbers(batch, candidates)
        warn_of_stale_fields(columns, x, y, batch.wkb.ends, transformer, reporter)


def _samples(layer: LayerInput, candidates: dict[str, int]) -> list[FeatureBatch]:
    """The first rows; and, if those leave numeric fields empty, the first rows that fill them."""
    first = layer.first_rows(_ROWS) if candidates else None
    if first is None or len(first.features) >= layer.count >= 0:
        return [first] if first else []
    numeric = {name: i for name, i in candidates.items() if layer.fields.at(i).isNumeric()}
    empty = [
        QgsExpression.quotedColumnRef(name)
        for name, values in _numbers(first, numeric).items()
        if not np.nan_to_num(values).any()
        and (0 <= layer.count <= _MAX_SEARCHED or _COORDINATE_NAME.search(name.lower()))
    ]
    later = len(empty) > 1 and layer.first_rows(_ROWS, " OR ".join(f"{n} > 0" for n in empty))
    return [first, later] if later else [first]


def _numbers(batch: FeatureBatch, fields: dict[str, int]) -> dict[str, Floats]:
    """The numbers in each field that has some. A field of WKT gives a row of x and one of y."""
    rows = [feature.attributes() for feature in batch.features]
    numbers = {}
    for name, index in fields.items():
        values = [row[index] for row in rows]
        texts = [value for value in values if isinstance(value, str)]
        if any(map(_WKT.match, texts)):
            found = (isinstance(value, str) and _WKT.match(value) for value in values)
            pairs = [match.groups() if match else (np.nan, np.nan) for match in found]
            numbers[name] = np.array(pairs, dtype=float).T
        elif not texts or any(map(_NUMBER.match, texts)):
            numbers[name] = np.array([as_float(value) for value in values])
    return numbers
