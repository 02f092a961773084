"""Build layers and run algorithms in real QGIS."""

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QVariant


class Log(QgsProcessingFeedback):
    """Feedback that keeps what an algorithm says."""

    def __init__(self):
        super().__init__()
        self.infos, self.warnings, self.debug = [], [], []

    def pushInfo(self, text):
        self.infos.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushDebugInfo(self, text):
        self.debug.append(text)

    @property
    def text(self):
        return "\n".join(self.infos + self.warnings)


def run(name, log=None, **parameters):
    """Run an algorithm; OUTPUT is a temporary layer unless given. The result has the "log"."""
    import processing

    log = log or Log()
    parameters = {k: str(v) if hasattr(v, "__fspath__") else v for k, v in parameters.items()}
    name = name if ":" in name else f"gktm:{name}"
    return {**processing.run(name, {"OUTPUT": "memory:", **parameters}, feedback=log), "log": log}


def make_layer(wkts, crs="EPSG:3912", kind=None, fields="field=n:integer", rows=None):
    """A memory layer. None is a null geometry, and the field n counts from 1."""
    geometries = [QgsGeometry.fromWkt(wkt) if wkt else QgsGeometry() for wkt in wkts]
    assert all(g.isNull() == (wkt is None) for g, wkt in zip(geometries, wkts))
    kind = kind or next(g for g in geometries if not g.isNull()).constGet().wktTypeStr()
    layer = QgsVectorLayer(f"{kind}?{fields}", "layer", "memory")
    layer.setCrs(QgsCoordinateReferenceSystem(crs))
    features = []
    for index, geometry in enumerate(geometries):
        feature = QgsFeature(layer.fields())
        feature.setGeometry(geometry)
        feature.setAttributes(list(rows[index]) if rows else [index + 1])
        features.append(feature)
    assert layer.dataProvider().addFeatures(features)[0]
    return layer


def save(layer, path, table=None, **settings):
    """Write `layer` by QGIS's own writer. `settings` are fields of its SaveVectorOptions."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    options.driverName = QgsVectorFileWriter.driverForExtension(path.suffix)
    options.fileEncoding = "UTF-8"
    if table:
        options.layerName = table
        if path.exists():
            options.actionOnExistingFile = (
                QgsVectorFileWriter.ActionOnExistingFile.CreateOrOverwriteLayer
            )
    for name, value in settings.items():
        setattr(options, name, value)
    result = QgsVectorFileWriter.writeAsVectorFormatV3(
        layer, str(path), QgsCoordinateTransformContext(), options
    )
    assert result[0] == QgsVectorFileWriter.WriterError.NoError, result
    return path


def load(source):
    """A valid layer, from a path or a layer."""
    layer = source if isinstance(source, QgsVectorLayer) else QgsVectorLayer(str(source))
    assert layer.isValid()
    return layer


def vertex_list(geometry):
    """A geometry's vertices. QGIS's own iterator does not keep a temporary geometry alive."""
    return list(geometry.vertices())


def vertices(source):
    """x and y of all vertices, by QGIS's own iterator."""
    found = [(v.x(), v.y()) for f in load(source).getFeatures() for v in vertex_list(f.geometry())]
    return np.array(found).reshape(-1, 2).T


def rows_of(source):
    """Each feature's attributes by name, with None for NULL."""
    layer = load(source)
    return [
        {
            n: None if isinstance(v, QVariant) else v
            for n, v in zip(layer.fields().names(), f.attributes())
        }
        for f in layer.getFeatures()
    ]


def column(source, name):
    return [row[name] for row in rows_of(source)]


def content(path):
    """What to compare of a file: its bytes, or a GeoPackage's features."""
    if path.suffix == ".gpkg":
        return [(f.id(), f.attributes(), f.geometry().asWkb()) for f in load(path).getFeatures()]
    return path.read_bytes()
