"""A rich project in D48/GK, made by QGIS itself, and pictures of any project."""

import numpy as np
import oracles
import pytest
from geometries import points
from gktm.engine.host import compat
from helpers import make_layer, run, save
from osgeo import gdal, osr
from qgis import core
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsPalLayerSettings,
    QgsPoint,
    QgsPointXY,
    QgsProject,
    QgsProperty,
    QgsRectangle,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QCoreApplication, QEvent, QRectF, QSize, QSizeF, QUrl
from qgis.PyQt.QtGui import QColor, QImage, QTextDocument

OLD, NEW = "EPSG:3912", "EPSG:3794"
WEST, SOUTH = 462000, 101000
VIEW = (WEST, SOUTH, WEST + 1000, SOUTH + 750)
STAR = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10" width="10" height="10">'
    '<path d="M5 0L8 10 0 3.6h10L2 10z" fill="#c0f"/></svg>'
)


def convert(source, destination, log=None, **parameters):
    """Without a `source`, the open project."""
    return run("convertproject", log, INPUT=source, OUTPUT=destination, **parameters)


def moved(x, y):
    return oracles.convert("d48gk", "d96tm", x, y)


def crs(code=OLD):
    return QgsCoordinateReferenceSystem(code)


def at(*offsets):
    """Coordinates, as WKT has them, from offsets to the view's corner."""
    return ",".join(f"{WEST + x} {SOUTH + y}" for x, y in zip(offsets[::2], offsets[1::2]))


def row(north, count=4, **options):
    return make_layer(
        points(WEST + 150 + 200 * np.arange(count), [SOUTH + north] * count), **options
    )


def new_project(code=OLD, project=None):
    project = project or QgsProject()
    project.setCrs(crs(code), True)
    return project


def add(project, source, name, provider="ogr", label=None, colour="black"):
    kind = core.QgsRasterLayer if provider in ("gdal", "wms") else QgsVectorLayer
    layer = kind(str(source), name, provider)
    assert layer.isValid(), source
    if label is not None:
        layer.setCrs(crs(label))
    if isinstance(layer.renderer(), core.QgsSingleSymbolRenderer):
        layer.renderer().symbol().setColor(QColor(colour))
    project.addMapLayer(layer, False)
    project.layerTreeRoot().insertLayer(0, layer)
    return layer


def add_list(project, path, options, name="list", **more):
    uri = f"{QUrl.fromLocalFile(str(path)).toEncoded().data().decode()}?{options}"
    return add(project, uri, name, "delimitedtext", **more)


def label(layer, east=None, north=None):
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = "'label ' || n", True
    for name, field in (("PositionX", east), ("PositionY", north)):
        if field:
            key = getattr(QgsPalLayerSettings.Property, name)
            settings.dataDefinedProperties().setProperty(key, QgsProperty.fromField(field))
    layer.setLabeling(core.QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)


def join(layer, table):
    info = core.QgsVectorLayerJoinInfo()
    info.setJoinLayer(table)
    info.setJoinFieldName("n")
    info.setTargetFieldName("n")
    assert layer.addJoin(info)


def place_label(project, layer, east, north):
    """Drag the first feature's label, which QGIS keeps in the auxiliary storage."""
    label(layer)
    storage = project.auxiliaryStorage().createAuxiliaryLayer(layer.fields().field("n"), layer)
    layer.setAuxiliaryLayer(storage)
    keys = QgsPalLayerSettings.Property.PositionX, QgsPalLayerSettings.Property.PositionY
    columns = [core.QgsAuxiliaryLayer.createProperty(key, layer) for key in keys]
    feature = core.QgsFeature(storage.fields())
    feature["ASPK"] = 1
    for column, value in zip(columns, (east, north)):
        feature[layer.fields().at(column).name().removeprefix("auxiliary_storage_")] = float(value)
    assert storage.addFeature(feature)
    assert storage.save()


def write_raster(path, code=OLD):
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), 100, 75)
    dataset.SetGeoTransform((WEST, 10, 0, SOUTH + 750, 0, -10))
    reference = osr.SpatialReference()
    reference.SetFromUserInput(code)
    dataset.SetSpatialRef(reference)
    rows, columns = np.indices((75, 100)) // 10
    pixels = (200 + 55 * ((rows + columns) % 2)).astype("u1")
    dataset.GetRasterBand(1).WriteRaster(0, 0, 100, 75, pixels.tobytes())
    dataset.FlushCache()
    return path


def add_map(layout, name, frame, extent=VIEW, code=None):
    item = core.QgsLayoutItemMap(layout)
    item.setId(name)
    item.attemptSetSceneRect(QRectF(*frame))
    item.setFrameEnabled(True)
    if code:
        item.setCrs(crs(code))
    item.setExtent(QgsRectangle(*extent))
    layout.addLayoutItem(item)
    return item


def new_layout(project, name="Plan"):
    layout = core.QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.setName(name)
    project.layoutManager().addLayout(layout)
    return layout


def rich_project(folder):
    """Saved as `folder`/town.qgz, with its data around it."""
    for name in ("north", "south", "art"):
        (folder / name).mkdir(parents=True)
    (folder / "art" / "star.svg").write_text(STAR)
    project = new_project()
    project.setFileName(str(folder / "town.qgz"))
    ortho = add(project, write_raster(folder / "ortho.tif"), "ortho", "gdal")
    ortho.setContrastEnhancement(core.QgsContrastEnhancement.NoEnhancement)

    squares = [
        f"POLYGON(({at(x, 80, x + 160, 80, x + 160, 200, x, 200, x, 80)}))" for x in (50, 400, 750)
    ]
    parcels = add(
        project, save(make_layer(squares), folder / "parcels.shp"), "parcels", colour="tan"
    )
    place_label(project, parcels, WEST + 230, SOUTH + 30)
    add(project, f"{folder}/parcels.shp|subset=n = 3", "third parcel", colour="green")
    parcels.addExpressionField("round($area)", compat.field("size", float))

    package = save(
        make_layer([f"LINESTRING({at(0, 250, 500, 300, 1000, 240)})"]),
        folder / "town.gpkg",
        "roads",
    )
    fields = "field=n:integer&field=lx:double&field=ly:double"
    rows = [(1, WEST + 190.0, SOUTH + 375.0), (2, None, None)]
    save(row(350, 2, fields=fields, rows=rows), package, "wells")
    owners = make_layer(
        [None] * 3,
        kind="None",
        fields="field=n:integer&field=owner:string",
        rows=list(enumerate("ABC", 1)),
    )
    save(owners, package, "owners")
    add(project, f"{package}|layername=roads", "roads", colour="red")
    label(add(project, f"{package}|layername=wells", "wells", colour="blue"), "lx", "ly")
    owners = add(project, f"{package}|layername=owners", "owners")
    join(parcels, owners)
    relation = core.QgsRelation(core.QgsRelationContext(project))
    relation.setId("owned")
    relation.setName("owned")
    relation.setReferencedLayer(parcels.id())
    relation.setReferencingLayer(owners.id())
    relation.addFieldPair("n", "n")
    project.relationManager().addRelation(relation)

    trees = add(project, save(row(430), folder / "north" / "trees.shp"), "trees")
    star = core.QgsSvgMarkerSymbolLayer(str(folder / "art" / "star.svg"), 6)
    trees.renderer().symbol().changeSymbolLayer(0, star)
    south = save(row(490, crs=""), folder / "south" / "trees.shp")
    add(project, south, "unlabelled trees", label=OLD, colour="orange")
    survey = folder / "survey.csv"
    survey.write_text(f"n;Y;X\n1;{WEST + 100},25;{SOUTH + 560},5\n2;{WEST + 300};{SOUTH + 560}\n")
    options = f"type=csv&delimiter=;&decimalPoint=,&xField=Y&yField=X&crs={OLD}"
    add_list(project, survey, options, "survey", colour="cyan")

    notes = project.mainAnnotationLayer()
    notes.addItem(core.QgsAnnotationMarkerItem(QgsPoint(WEST + 600, SOUTH + 600)))
    notes.addItem(core.QgsAnnotationPointTextItem("A note", QgsPointXY(WEST + 620, SOUTH + 620)))
    line = QgsGeometry.fromWkt(f"LINESTRING({at(500, 680, 950, 700)})")
    notes.addItem(core.QgsAnnotationLineItem(line.constGet().clone()))
    balloon = core.QgsTextAnnotation()
    balloon.setDocument(QTextDocument("Here"))
    balloon.setMapPosition(QgsPointXY(WEST + 100, SOUTH + 650))
    balloon.setMapPositionCrs(crs())
    balloon.setFrameSizeMm(QSizeF(20, 10))
    project.annotationManager().addAnnotation(balloon)

    view = QgsReferencedRectangle(QgsRectangle(*VIEW), crs())
    project.viewSettings().setDefaultViewExtent(view)
    project.viewSettings().setPresetFullExtent(view)
    bookmark = core.QgsBookmark()
    bookmark.setName("Town")
    bookmark.setExtent(view)
    project.bookmarkManager().addBookmark(bookmark)
    project.writeEntry("WMSExtent", "/", [str(value) for value in VIEW])
    project.writeEntry("WMSCrsList", "/", [OLD, "EPSG:4326"])
    theme = core.QgsMapThemeCollection.MapThemeRecord()
    theme.addLayerRecord(core.QgsMapThemeCollection.MapThemeLayerRecord(parcels))
    project.mapThemeCollection().insert("cadastre", theme)

    layout = new_layout(project)
    main = add_map(layout, "main", (10, 10, 200, 150))
    wide = (WEST - 500, SOUTH - 375, WEST + 1500, SOUTH + 1125)
    inset = add_map(layout, "inset", (215, 10, 76, 57), wide, OLD)
    inset.overview().setLinkedMap(main)
    inset.overview().setEnabled(True)
    sheet = add_map(layout, "sheet", (215, 75, 76, 57))
    sheet.setAtlasDriven(True)
    sheet.setFollowVisibilityPreset(True)
    sheet.setFollowVisibilityPresetName("cadastre")
    layout.atlas().setCoverageLayer(parcels)
    layout.atlas().setEnabled(True)
    main.grid().setCrs(crs())
    main.grid().setIntervalX(250)
    main.grid().setIntervalY(250)
    picture = core.QgsLayoutItemPicture(layout)
    picture.setPicturePath(str(folder / "art" / "star.svg"))
    picture.attemptSetSceneRect(QRectF(230, 150, 40, 40))
    layout.addLayoutItem(picture)
    assert project.write()
    close(project)
    return folder / "town.qgz"


def read(path):
    project = QgsProject()
    assert project.read(str(path)), project.error()
    return project


class Trial:
    """Fill the open `project`, with its data in `old`, and convert it into `new`."""

    def __init__(self, folder):
        self.old, self.new = folder / "old", folder / "new"
        self.old.mkdir()
        self.project, self.copy = new_project(project=QgsProject.instance()), QgsProject()

    def save(self):
        assert self.project.write(str(self.old / "old.qgs"))
        return self.old / "old.qgs"

    def convert(self, source=None, **parameters):
        self.copy.clear()
        source, report = self.save() if source is None else source, self.new / "report.html"
        self.result = convert(source, self.new / "copy.qgs", REPORT=report, **parameters)
        self.counts = [self.result[f"{name}_COUNT"] for name in ("CONVERTED", "COPIED", "PROBLEM")]
        self.report = report.read_text(encoding="utf-8")
        assert self.copy.read(self.result["OUTPUT"]) or self.counts[2]
        return self.copy


@pytest.fixture
def trial(plugin, tmp_path):
    trial = Trial(tmp_path)
    yield trial
    trial.copy.clear()


def close(project):
    """QGIS 3.22 can crash if the auxiliary storage goes before its layers."""
    project.layoutManager().clear()
    project.removeAllMapLayers()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    project.clear()


def named(project, name):
    (layer,) = project.mapLayersByName(name)
    return layer


def canvas_picture(project):
    settings = core.QgsMapSettings()
    settings.setLayers([project.mainAnnotationLayer(), *project.layerTreeRoot().layerOrder()])
    settings.setDestinationCrs(project.crs())
    settings.setTransformContext(project.transformContext())
    settings.setOutputSize(QSize(800, 600))
    settings.setExtent(project.viewSettings().defaultViewExtent())
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def layout_picture(project, name="Plan"):
    """The last page of the atlas, without the grid, whose lines follow the new numbers."""
    layout = project.layoutManager().layoutByName(name)
    layout.itemById("main").grid().setEnabled(False)
    assert layout.atlas().beginRender()
    assert layout.atlas().last()
    image = core.QgsLayoutExporter(layout).renderPageToImage(0, QSize(), 96)
    layout.atlas().endRender()
    return image


def difference(first, second):
    """The number of pixels that clearly differ."""
    arrays = []
    for picture in (first, second):
        image = picture.convertToFormat(QImage.Format.Format_RGB32)
        arrays.append(np.frombuffer(image.bits().asstring(image.sizeInBytes()), "u1").astype(int))
    return int((np.abs(arrays[0] - arrays[1]).reshape(-1, 4).max(axis=1) > 48).sum())
