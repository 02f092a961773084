"""All that differs between QGIS 3.22, QGIS 4 and the type checker's stubs."""

from __future__ import annotations

from typing import Any

from qgis import core
from qgis.core import Qgis, QgsField, QgsProcessingContext, QgsProcessingRegistry, QgsProject
from qgis.PyQt import QtCore

_VERSION = Qgis.versionInt()
# Names that only some versions have are looked up past the type checker's stubs.
_qgis: Any = Qgis
_qt: Any = QtCore
_core: Any = core

if _VERSION >= 33800:
    _types = _qt.QMetaType.Type
    _FIELD_TYPES = {str: _types.QString, int: _types.LongLong, float: _types.Double}
else:
    _types = _qt.QVariant.Type
    _FIELD_TYPES = {str: _types.String, int: _types.LongLong, float: _types.Double}

if _VERSION >= 33600:
    MAIN_THREAD = _qgis.ProcessingAlgorithmFlag.NoThreading
    NEEDS_PROJECT = _qgis.ProcessingAlgorithmFlag.RequiresProject
    ADVANCED = _qgis.ProcessingParameterFlag.Advanced
    _sources = _qgis.ProcessingSourceType
    TABLES, POINTS = _sources.Vector, _sources.VectorPoint
    LINES, POLYGONS = _sources.VectorLine, _sources.VectorPolygon
else:
    MAIN_THREAD = _core.QgsProcessingAlgorithm.Flag.FlagNoThreading
    NEEDS_PROJECT = _core.QgsProcessingAlgorithm.Flag.FlagRequiresProject
    ADVANCED = _core.QgsProcessingParameterDefinition.Flag.FlagAdvanced
    _sources = _core.QgsProcessing.SourceType
    TABLES, POINTS = _sources.TypeVector, _sources.TypeVectorPoint
    LINES, POLYGONS = _sources.TypeVectorLine, _sources.TypeVectorPolygon

_filters = _qgis.LayerFilter if _VERSION >= 33400 else _core.QgsMapLayerProxyModel.Filter
LAYERS_WITH_GEOMETRY = _filters.HasGeometry
VECTORS_AND_RASTERS = _filters.VectorLayer | _filters.RasterLayer
if _VERSION >= 33400:
    VECTORS_AND_RASTERS = _qgis.LayerFilters(VECTORS_AND_RASTERS)

# The origins of fields that the layer's data does not hold.
if _VERSION >= 33800:
    DERIVED = (_qgis.FieldOrigin.Join, _qgis.FieldOrigin.Expression)
else:
    DERIVED = (_core.QgsFields.FieldOrigin.OriginJoin, _core.QgsFields.FieldOrigin.OriginExpression)

# The stubs lack the exceptions.
ProcessingException: type[Exception] = _core.QgsProcessingException
TransformException: type[Exception] = _core.QgsCsException


def project() -> QgsProject:
    return _core.QgsProject.instance()


def processing_registry() -> QgsProcessingRegistry:
    return _core.QgsApplication.processingRegistry()


def field(name: str, kind: type) -> QgsField:
    """A field for `str`, `int` or `float` values."""
    return QgsField(name, _FIELD_TYPES[kind])


def is_null(value: object) -> bool:
    """NULL is a null QVariant under Qt 5 and None under Qt 6."""
    return value is None or (isinstance(value, _qt.QVariant) and value.isNull())


def add_to_history(
    algorithm: Any,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> None:
    """Record a run in Processing's history."""
    command = algorithm.asPythonCommand(parameters, context)
    if _VERSION >= 32400:
        from qgis.gui import QgsGui

        gui: Any = QgsGui
        entry = {
            "python_command": command,
            "algorithm_id": algorithm.id(),
            "parameters": algorithm.asMap(parameters, context),
        }
        gui.historyProviderRegistry().addEntry("processing", entry)
    else:
        from processing.core.ProcessingLog import ProcessingLog

        ProcessingLog.addToLog(command)
