"""Turn an expression's arguments into systems and transformers, quickly and in any thread.

No QGIS CRS is made here: QGIS would cache it, and lose it when the render thread ends.
"""

from __future__ import annotations

import os
from functools import lru_cache
from typing import Any, NamedTuple

from qgis.core import Qgis, QgsCoordinateReferenceSystem, QgsMessageLog

from ..core.conversion import height_choice
from ..core.crs import declared, definitions, wkt
from ..core.crs.declared import AUTO, DeclaredCrs
from ..core.errors import CoordinateError
from ..core.heights import store
from ..core.heights.systems import MODELS
from ..core.methods import TRIANGLES
from ..core.reporting.messages import tr
from ..core.reporting.reporter import Reporter
from ..core.systems import SYSTEMS, System, get_system
from ..core.transformer import Transformer
from ..engine.host import qgis_crs, settings, stored_crs
from ..engine.models import triangle_models

_NO_HEIGHTS = ("", "")


class _BuiltTransformer(NamedTuple):
    """A transformer, and the state of the models when it was built."""

    transformer: Transformer
    # The setting of the default model; None if the transformer needs no model.
    setting: str | None
    # Each model file's path, with its `_stamp`.
    stamps: list[tuple[str, Any]]


class _MessageLog(Reporter):
    """Sends warnings to QGIS's log messages, since an expression has no log of its own."""

    def warn(self, message: str) -> None:
        QgsMessageLog.logMessage(message, "gktm", Qgis.MessageLevel.Warning)


_built: dict[tuple[Any, ...], _BuiltTransformer] = {}


def is_auto(name: Any) -> bool:
    """Return whether an argument says `auto`, in any letter case."""
    return str(name).strip().lower() == AUTO


def layer_crs(context: Any) -> tuple[str, str]:
    """Return (code, "") for the layer's CRS or, if it has no code, ("", WKT)."""
    if context is None:
        return "", ""
    code = str(context.variable("layer_crs") or "")
    if code.startswith(("EPSG:", "ESRI:")):
        return code, ""
    own = context.variable("_layer_crs")
    return "", qgis_crs.definition(own) if isinstance(own, QgsCoordinateReferenceSystem) else ""


def system(context: Any, name: Any) -> System:
    """Return the system that `name` means: `auto`, a key in any letter case, or a code."""
    if name == AUTO:
        return _system_of_layer(*layer_crs(context))
    return SYSTEMS.get(str(name)) or (system(context, AUTO) if is_auto(name) else get_system(name))


def height_pair(context: Any, source: Any, target: Any) -> tuple[str, str]:
    """Return the keys of the two height systems. A `source` of `auto` is the layer's."""
    declared_height = ""
    if is_auto(source) and context is not None:
        vertical = str(context.variable("layer_vertical_crs_wkt") or "")
        declared_height = _height_of_layer(*layer_crs(context), vertical)
    return _height_pair(declared_height, str(source), str(target))


def transformer(
    old: System, target: str, method: str = TRIANGLES, pair: tuple[str, str] = _NO_HEIGHTS
) -> Transformer:
    """Return a transformer, which is built anew only if the default model or its file changed."""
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
    _built[key] = _BuiltTransformer(built, setting, stamps)
    return built


@lru_cache(maxsize=64)
def _height_pair(declared_height: str, source: str, target: str) -> tuple[str, str]:
    return height_choice.height_pair(
        declared_height, AUTO if is_auto(source) else source, target, Reporter()
    )


def _stamp(path: str) -> Any:
    """Return a file's time and size, or None if it is missing."""
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


@lru_cache(maxsize=64)
def _system_of_layer(code: str, definition: str) -> System:
    if not (code or definition):
        raise CoordinateError(
            tr("There is no layer with a CRS here. Name the system, such as 'd96tm'.")
        )
    return declared.source_system(_declared_crs(code, definition), AUTO, _MessageLog())


@lru_cache(maxsize=64)
def _height_of_layer(code: str, definition: str, vertical: str) -> str:
    if vertical:
        plane = definitions.wkt_of(SYSTEMS["d96tm"])
        return wkt.crs_from_wkt(f'COMPD_CS["",{plane},{vertical}]').height
    # GDAL gives this code to any GeoJSON with Z, so here it would be a guess.
    return _declared_crs(code, definition).height if code != "EPSG:4979" else ""


def _declared_crs(code: str, definition: str) -> DeclaredCrs:
    crs = stored_crs.from_code(code) if code else wkt.crs_from_wkt(definition)
    return crs if crs.name else DeclaredCrs(code)
