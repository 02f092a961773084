"""From an expression's arguments to systems and transformers, quickly and in any thread.

It makes no QGIS CRS: QGIS would cache it, and lose it when the render thread ends.
"""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any

from ...core.checks import definitions, heights, labels, recognition, wkt
from ...core.checks.labels import AUTO, Label
from ...core.checks.reporter import Reporter
from ...core.errors import CoordinateError
from ...core.heights import store
from ...core.heights.systems import HEIGHTS, MODELS
from ...core.systems import SYSTEMS, System, get_system
from ...core.text import tr
from ...core.transformer import Transformer
from .. import settings
from . import height_labels, models

_NO_HEIGHTS = ("", "")
_Stamps = list[tuple[str, Any]]
_built: dict[tuple[Any, ...], tuple[Transformer, _Stamps]] = {}


def word(value: Any) -> str:
    return str(value).strip().lower()


def system(context: Any, name: Any) -> System:
    """`name` is `auto`, a key in any letter case, or a code."""
    if type(name) is str and name in SYSTEMS:
        return SYSTEMS[name]
    return _of_layer(*layer_crs(context)) if word(name) == AUTO else get_system(name)


def layer_crs(context: Any) -> tuple[str, str]:
    """The code of the layer's CRS or, if it is a custom one, its PROJ string."""
    if context is None:
        return "", ""
    code = str(context.variable("layer_crs") or "")
    if code.startswith(("EPSG:", "ESRI:")):
        return code, ""
    return "", str(context.variable("layer_crs_definition") or "")


def height_pair(context: Any, source: Any, target: Any) -> tuple[str, str]:
    source, target = word(source), word(target)
    if target == heights.SAME:
        return _NO_HEIGHTS
    if source in HEIGHTS and target in HEIGHTS:
        return source, target
    labelled = ""
    if source == AUTO and context is not None:
        vertical = str(context.variable("layer_vertical_crs_wkt") or "")
        labelled = _height_of_layer(layer_crs(context)[0], vertical)
    return heights.height_pair(labelled, source, target, Reporter())


def transformer(
    old: System, new: System, method: str = "triangles", pair: tuple[str, str] = _NO_HEIGHTS
) -> Transformer:
    """Built anew only when the default model, or a model's file, has changed."""
    uses_model = old.datum != new.datum or pair[0] != pair[1]
    key = (old.key, new.key, method, pair, uses_model and settings.stored_value())
    known = _built.get(key)
    if known and all(_stamp(path) == stamp for path, stamp in known[1]):
        return known[0]
    paths = [settings.model_file()] if uses_model else []
    if pair[0] != pair[1]:
        paths += [str(settings.folder() / store.stored_name(model)) for model in MODELS]
    stamps = [(path, _stamp(path)) for path in paths if path]
    built = models.transformer(old, new, method, "", pair)
    if len(_built) > 32:
        _built.clear()
    _built[key] = built, stamps
    return built


def _stamp(path: str) -> Any:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


@lru_cache(maxsize=64)
def _of_layer(code: str, definition: str) -> System:
    if not (code or definition):
        raise CoordinateError(
            tr("There is no layer with a CRS here. Name the system, such as 'd96tm'.")
        )
    label = _label(code) if code else Label(definition, recognition.recognise(definition))
    return labels.source_system(label, AUTO, Reporter())


@lru_cache(maxsize=64)
def _height_of_layer(code: str, vertical: str) -> str:
    if vertical:
        plane = definitions.wkt_of(SYSTEMS["d96tm"])
        return wkt.label_of_wkt(f'COMPD_CS["",{plane},{vertical}]').height
    # GDAL gives this code to any GeoJSON with Z, so here it would be a guess.
    return _label(code).height if code not in ("", "EPSG:4979") else ""


def _label(code: str) -> Label:
    label = height_labels.label_of_code(code)
    return label if label.name else Label(code)
