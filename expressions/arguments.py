"""From an expression's arguments to systems and transformers, quickly and in any thread.

It makes no QGIS CRS: QGIS would cache it, and lose it when the render thread ends.
"""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem

from ..core.conversion import height_choice
from ..core.crs import declared, definitions, wkt
from ..core.crs.declared import AUTO, DeclaredCrs
from ..core.errors import CoordinateError
from ..core.heights import store
from ..core.heights.systems import MODELS
from ..core.reporting.messages import tr
from ..core.reporting.reporter import Reporter
from ..core.systems import SYSTEMS, System, get_system
from ..core.transformer import Transformer
from ..engine.host import qgis_crs, settings, stored_crs
from ..engine.models import triangle_models

_NO_HEIGHTS = ("", "")
# Each with the setting and the state of the files that it was built from, if it needs a model.
_built: dict[tuple[Any, ...], tuple[Transformer, str | None, list[tuple[str, Any]]]] = {}


def is_auto(name: Any) -> bool:
    return str(name).strip().lower() == AUTO


def layer_crs(context: Any) -> tuple[str, str]:
    """The code of the layer's CRS or, if it has none, its WKT."""
    if context is None:
        return "", ""
    code = str(context.variable("layer_crs") or "")
    if code.startswith(("EPSG:", "ESRI:")):
        return code, ""
    own = context.variable("_layer_crs")
    return "", qgis_crs.definition(own) if isinstance(own, QgsCoordinateReferenceSystem) else ""


def system(context: Any, name: Any) -> System:
    """`name` is `auto`, a key in any letter case, or a code."""
    if name == AUTO:
        return _of_layer(*layer_crs(context))
    return SYSTEMS.get(str(name)) or (system(context, AUTO) if is_auto(name) else get_system(name))


def height_pair(context: Any, source: Any, target: Any) -> tuple[str, str]:
    labelled = ""
    if is_auto(source) and context is not None:
        vertical = str(context.variable("layer_vertical_crs_wkt") or "")
        labelled = _height_of_layer(*layer_crs(context), vertical)
    return _height_pair(labelled, str(source), str(target))


def transformer(
    old: System, target: str, method: str = "triangles", pair: tuple[str, str] = _NO_HEIGHTS
) -> Transformer:
    """Built anew only when the default model, or a model's file, has changed."""
    key = (old.key, target, method, pair)
    if known := _built.get(key):
        built, setting, stamps = known
        if setting is None or (
            setting == settings.stored_value()
            and (not stamps or all(_stamp(path) == stamp for path, stamp in stamps))
        ):
            return built
    new, paths, setting = get_system(target), [], None
    if old.datum != new.datum or pair[0] != pair[1]:
        setting, paths = settings.stored_value(), [settings.model_file()]
    if pair[0] != pair[1]:
        paths += [str(settings.folder() / store.stored_name(model)) for model in MODELS]
    stamps = [(path, _stamp(path)) for path in paths if path]
    built = triangle_models.transformer(old, new, method.strip().lower(), "", pair)
    if len(_built) > 32:
        _built.clear()
    _built[key] = built, setting, stamps
    return built


@lru_cache(maxsize=64)
def _height_pair(labelled: str, source: str, target: str) -> tuple[str, str]:
    return height_choice.height_pair(
        labelled, AUTO if is_auto(source) else source, target, Reporter()
    )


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
    return declared.source_system(_label(code, definition), AUTO, Reporter())


@lru_cache(maxsize=64)
def _height_of_layer(code: str, definition: str, vertical: str) -> str:
    if vertical:
        plane = definitions.wkt_of(SYSTEMS["d96tm"])
        return wkt.crs_from_wkt(f'COMPD_CS["",{plane},{vertical}]').height
    # GDAL gives this code to any GeoJSON with Z, so here it would be a guess.
    return _label(code, definition).height if code != "EPSG:4979" else ""


def _label(code: str, definition: str) -> DeclaredCrs:
    label = stored_crs.from_code(code) if code else wkt.crs_from_wkt(definition)
    return label if label.name else DeclaredCrs(code)
