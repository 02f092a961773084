"""Every check of QGIS's or GDAL's version, each under the name of what it decides.

The checks of GDAL are functions, because loading the plugin must not import GDAL.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from qgis import core
from qgis.core import Qgis, QgsField, QgsProcessingContext, QgsProcessingRegistry, QgsProject
from qgis.PyQt import QtCore

from ...core.crs.definitions import wkt_of
from ...core.heights.systems import SVS2010
from ...core.systems import SYSTEMS

_VERSION = Qgis.versionInt()
# Names that only some versions have are looked up past the type checker's stubs.
_qgis: Any = Qgis
_qt: Any = QtCore
_core: Any = core

# Older versions read no time zone from a file, and write neither that nor milliseconds.
KEEPS_TIMES = _VERSION >= 33000
# Whether an algorithm's input layer can carry a filter expression.
HAS_SOURCE_FILTERS = hasattr(_core.QgsProcessingFeatureSourceDefinition, "filterExpression")
# Whether a parameter can name a widget factory of ours in its metadata.
HAS_WIDGET_FACTORIES = _VERSION >= 34000

# The enumeration of a field's types.
FieldType = _qt.QMetaType.Type if _VERSION >= 33800 else _qt.QVariant.Type
_TEXT = FieldType.QString if _VERSION >= 33800 else FieldType.String
_FIELD_TYPES = {str: _TEXT, int: FieldType.LongLong, float: FieldType.Double}

if _VERSION >= 33600:
    WKT_2 = _qgis.CrsWktVariant.Preferred
    MAIN_THREAD = _qgis.ProcessingAlgorithmFlag.NoThreading
    NEEDS_PROJECT = _qgis.ProcessingAlgorithmFlag.RequiresProject
    ADVANCED = _qgis.ProcessingParameterFlag.Advanced
    _sources = _qgis.ProcessingSourceType
    TABLES, POINTS = _sources.Vector, _sources.VectorPoint
    LINES, POLYGONS = _sources.VectorLine, _sources.VectorPolygon
else:
    WKT_2 = _core.QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED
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


@cache
def keeps_vertical_crs() -> bool:
    """Whether QGIS keeps the vertical part of a compound CRS. QGIS 3.22 drops it."""
    crs = _core.QgsCoordinateReferenceSystem.fromWkt(wkt_of(SYSTEMS["d96tm"], SVS2010))
    return "VERTCRS[" in crs.toWkt(WKT_2)


def gdal_has_field_domains() -> bool:
    """Whether a field can have a domain, which is a list or a range of allowed values."""
    return _gdal_version() >= (3, 3)


def gdal_has_thread_options() -> bool:
    """Whether Python can set a configuration option for one thread only."""
    return _gdal_version() >= (3, 4)


def gdal_can_change_layer_crs() -> bool:
    """Whether the CRS of an existing GeoPackage table can be replaced."""
    return _gdal_version() >= (3, 6)


def gdal_can_suspend_exceptions() -> bool:
    """Whether `ExceptionMgr` can switch GDAL's exceptions off for one thread."""
    return _gdal_version() >= (3, 7)


def gdal_stores_field_comments() -> bool:
    """Whether GDAL writes a field's comment and alias."""
    return _gdal_version() >= (3, 7)


def gdal_indexes_in_bulk() -> bool:
    """Whether GDAL fills a GeoPackage's spatial index at once. Older versions go row by row."""
    return _gdal_version() >= (3, 8)


@cache
def _gdal_version() -> tuple[int, int]:
    from osgeo import gdal

    return divmod(int(gdal.VersionInfo()) // 10_000, 100)


def project() -> QgsProject:
    """The open project. The stubs say that there may be none."""
    return _core.QgsProject.instance()


def processing_registry() -> QgsProcessingRegistry:
    """Processing's registry. The stubs say that there may be none."""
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


def is_unset(value: object) -> bool:
    """Whether this is the mark that newer QGIS versions put where a default is yet to come."""
    return type(value).__name__ == "QgsUnsetAttributeValue"
