"""What a project holds besides its layers, and where its copy may go."""

import shutil
import zipfile
from xml.etree import ElementTree

import oracles
import projects
import pyproj
import pytest
from folders import snapshot
from helpers import save
from projects import NEW, OLD, SOUTH, VIEW, WEST, add, add_map, convert, crs, moved, named, row
from qgis import core
from qgis.core import QgsProcessingException, QgsRectangle
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtXml import QDomDocument

trial = projects.trial
CENTRE = moved(WEST + 500, SOUTH + 375)


def centre(extent):
    return extent.center().x(), extent.center().y()


def test_every_canvas_is_moved(trial):
    canvases = {}
    for name, code in (("theMapCanvas", OLD), ("Second view", OLD), ("GPS", "EPSG:4326")):
        canvases[name] = canvas = QgsMapCanvas()
        canvas.setObjectName(name)
        canvas.setDestinationCrs(crs(code))
        canvas.setExtent(QgsRectangle(*(VIEW if code == OLD else (14, 46, 15, 47))))
    path = trial.save()
    trial.project.clear()
    trial.convert(path)
    assert trial.project.read(trial.result["OUTPUT"])
    for name, canvas in canvases.items():
        expected = ("EPSG:4326", (14.5, 46.5)) if name == "GPS" else (NEW, CENTRE)
        if name != "theMapCanvas":  # which gets its CRS from the desktop
            assert canvas.mapSettings().destinationCrs().authid() == expected[0]
        assert centre(canvas.extent()) == pytest.approx(expected[1], abs=1e-4)


def test_a_3d_view_is_moved(trial):
    dom = QDomDocument()
    text = (
        f'<qgis3d><origin x="{WEST + 500}" y="{SOUTH + 375}" z="7"/>'
        '<extent xMin="{}" yMin="{}" xMax="{}" yMax="{}"/><crs/>'
        '<terrain><generator type="flat"><extent xmin="{}" ymin="{}" xmax="{}" ymax="{}"/>'
        "</generator></terrain></qgis3d>"
    ).format(*VIEW, *VIEW)
    dom.setContent(text)
    crs().writeXml(dom.documentElement().firstChildElement("crs"), dom)
    path = trial.save()
    trial.project.clear()
    views = f"<mapViewDocks3D><view>{dom.toString()}</view></mapViewDocks3D></qgis>"
    path.write_text(path.read_text().replace("</qgis>", views))
    trial.convert(path)
    found = ElementTree.parse(trial.result["OUTPUT"]).find(".//qgis3d")
    origin = [float(found.find("origin").get(axis)) for axis in "xyz"]
    assert origin == pytest.approx([*CENTRE, 7], abs=1e-4)
    assert found.findtext("crs/spatialrefsys/authid") == NEW
    wests = [float(extent.get("xMin") or extent.get("xmin")) for extent in found.iter("extent")]
    assert wests == pytest.approx([CENTRE[0] - 500] * 2)


def test_reports_and_maps_with_a_crs_of_their_own(trial):
    layout = projects.new_layout(trial.project)
    add_map(layout, "gps", (0, 0, 100, 100), (14, 46, 15, 47), "EPSG:4326")
    add_map(layout, "zone 5", (0, 0, 100, 75), [v + 5e6 for v in VIEW], "EPSG:8677")
    add_map(layout, "abroad", (0, 0, 100, 100), (9e5, 4e5, 9.1e5, 4.1e5))
    both = add_map(layout, "both grids", (0, 0, 100, 75), code=NEW)
    both.grid().setCrs(crs())
    report, page = core.QgsReport(trial.project), core.QgsLayout(trial.project)
    page.initializeDefaults()
    add_map(page, "in a report", (0, 0, 100, 75))
    section = core.QgsReportSectionLayout()
    section.setBody(page)
    report.appendChild(section)
    report.setName("Report")
    trial.project.layoutManager().addLayout(report)
    manager = trial.convert().layoutManager()
    item = manager.layoutByName("Plan").itemById
    assert (item("gps").crs().authid(), centre(item("gps").extent())) == ("EPSG:4326", (14.5, 46.5))
    for each in (
        item("zone 5"),
        manager.layoutByName("Report").childSection(0).body().itemById("in a report"),
    ):
        assert each.crs().authid() == NEW
        assert centre(each.extent()) == pytest.approx(CENTRE, abs=1e-4)
    assert centre(item("abroad").extent()) == pytest.approx(
        oracles.helmert(9.05e5, 4.05e5), abs=0.01
    )
    assert item("both grids").grid().crs().authid() == OLD


def test_a_project_in_web_mercator_shows_the_same_ground(trial):
    trial.project.setCrs(crs("EPSG:3857"))
    x, y = pyproj.Transformer.from_crs(3794, 3857, always_xy=True).transform(*CENTRE)
    add_map(
        projects.new_layout(trial.project),
        "map",
        (0, 0, 100, 100),
        (x - 720, y - 720, x + 720, y + 720),
    )
    extent = trial.convert().layoutManager().layoutByName("Plan").itemById("map").extent()
    assert centre(extent) == pytest.approx(CENTRE, abs=1e-3)
    assert extent.width() == pytest.approx(1000, abs=3)


def test_for_degrees_a_layout_map_keeps_its_grid(trial):
    add_map(projects.new_layout(trial.project), "map", (0, 0, 100, 75))
    trial.project.viewSettings().setDefaultViewExtent(
        core.QgsReferencedRectangle(QgsRectangle(*VIEW), crs())
    )
    copy = trial.convert(TARGET="wgs84")
    item = copy.layoutManager().layoutByName("Plan").itemById("map")
    assert (item.crs().authid(), item.extent()) == (OLD, QgsRectangle(*VIEW))
    expected = oracles.convert("d96tm", "wgs84", *CENTRE)
    assert centre(copy.viewSettings().defaultViewExtent()) == pytest.approx(expected, abs=1e-5)
    assert "cannot be moved" in trial.report
    assert "map units" in trial.report


@pytest.mark.parametrize("has_layer", [True, False])
def test_a_project_without_a_crs_is_in_that_of_its_layers(trial, has_layer):
    trial.project.setCrs(crs(""))
    add_map(projects.new_layout(trial.project), "map", (0, 0, 100, 75))
    if has_layer:
        add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    copy = trial.convert()
    found = centre(copy.layoutManager().layoutByName("Plan").itemById("map").extent())
    assert found == pytest.approx(CENTRE if has_layer else (WEST + 500, SOUTH + 375), abs=1e-4)
    assert (copy.crs().authid(), trial.counts[2]) == (NEW, not has_layer)


def test_a_layer_of_annotations(trial):
    options = core.QgsAnnotationLayer.LayerOptions(trial.project.transformContext())
    layer = core.QgsAnnotationLayer("notes", options)
    layer.setCrs(crs())
    ring = core.QgsGeometry.fromRect(QgsRectangle(*VIEW))
    layer.addItem(core.QgsAnnotationPolygonItem(ring.constGet().clone()))
    if hasattr(core, "QgsAnnotationRectangleTextItem"):
        layer.addItem(core.QgsAnnotationRectangleTextItem("text", QgsRectangle(*VIEW)))
    trial.project.addMapLayer(layer)
    count = len(layer.items())
    copy = named(trial.convert(), "notes")
    assert (copy.crs().authid(), len(copy.items())) == (NEW, count)
    for item in copy.items().values():
        assert centre(item.boundingBox()) == pytest.approx(CENTRE, abs=0.05)
    assert trial.counts == [0, 0, 0]


@pytest.mark.parametrize("absolute", [False, True])
def test_pictures_and_forms_travel_and_attachments_are_still_found(trial, absolute):
    trial.project.writeEntryBool("Paths", "/Absolute", absolute)
    trial.project.setPresetHomePath("." if absolute else "")
    layer = add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    (trial.old / "star.svg").write_text(projects.STAR)
    (trial.old / "form.ui").write_text("<ui/>")
    layer.renderer().symbol().changeSymbolLayer(
        0, core.QgsSvgMarkerSymbolLayer(str(trial.old / "star.svg"))
    )
    form = layer.editFormConfig()
    form.setUiForm(str(trial.old / "form.ui"))
    layer.setEditFormConfig(form)
    layer.setEditorWidgetSetup(
        0, core.QgsEditorWidgetSetup("ExternalResource", {"RelativeStorage": 1})
    )
    attached = trial.project.createAttachedFile("note.txt")
    with open(attached, "w") as stream:
        stream.write("kept")
    trial.convert().clear()
    folder = trial.new.rename(trial.new.with_name("moved"))
    assert trial.copy.read(str(folder / "copy.qgs"))
    copy = named(trial.copy, "a")
    assert copy.source() == str(folder / "copy_data" / "a.shp")
    resources = folder / "copy_data" / "resources"
    assert copy.renderer().symbol().symbolLayer(0).path() == str(resources / "star.svg")
    assert copy.editFormConfig().uiForm() == str(resources / "form.ui")
    assert trial.copy.homePath() == str(trial.old)
    assert any(path.endswith("note.txt") for path in trial.copy.attachedFiles())


def test_the_report_lists_literals(trial):
    layer = add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    listed = [
        "$x > 462300",
        "transform($geometry, 'EPSG:3912', 'EPSG:4326')",
        "make_point(462001, 101002)",
    ]
    harmless = ["$area > 50000", "n = 3912"]
    root = core.QgsRuleBasedRenderer.Rule(None)
    for text in (listed[0], *harmless):
        root.appendChild(
            core.QgsRuleBasedRenderer.Rule(layer.renderer().symbol().clone(), filterExp=text)
        )
    layer.setRenderer(core.QgsRuleBasedRenderer(root))
    layer.addExpressionField(listed[1], core.QgsField("v", layer.fields().at(0).type()))
    layer.setDefaultValueDefinition(0, core.QgsDefaultValue(listed[2]))
    layer.setSubsetString("n < 462777")
    core.QgsExpressionContextUtils.setProjectVariable(trial.project, "home", "POINT(462555 101555)")
    item = add_map(projects.new_layout(trial.project), "map", (0, 0, 100, 75))
    key = core.QgsLayoutObject.DataDefinedProperty.MapYMin
    item.dataDefinedProperties().setProperty(key, core.QgsProperty.fromExpression("101234"))
    key = core.QgsLayoutObject.DataDefinedProperty.MapXMin
    item.dataDefinedProperties().setProperty(key, core.QgsProperty.fromField("sheet_west"))
    trial.convert()
    cells = ElementTree.fromstring(trial.report[trial.report.index("<body>") : -8]).iter("td")
    cells = [cell.text for cell in cells]
    for text in (*listed, "n < 462777", "POINT(462555 101555)", "101234", "sheet_west"):
        assert cells.count(text) == 1, text
    assert not set(harmless) & set(cells)
    assert cells[cells.index("101234") - 2] == "Layout “Plan”"
    assert "unchanged: 7." in trial.result["log"].text


def test_a_project_stored_in_a_geopackage(trial):
    package = save(row(0), trial.old / "a.gpkg")
    add(trial.project, package, "a")
    assert trial.project.write(f"geopackage:{package}?projectName=mine")
    assert "copy_data" in named(trial.convert(""), "a").source()
    assert trial.counts == [1, 0, 0]


def test_only_what_an_earlier_run_left_is_replaced(trial):
    add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    trial.convert().clear()
    (trial.new / "copy_data" / "notes.txt").write_text("mine")
    before = snapshot(trial.new / "copy_data")
    for _ in range(2):
        assert "copy_data_2" in named(trial.convert(), "a").source()
        trial.copy.clear()
    assert snapshot(trial.new / "copy_data") == before
    # Nor the input's own data.
    shutil.copy(trial.new / "copy.qgs", trial.new / "other.qgs")
    assert "copy_data_3" in named(trial.convert(trial.new / "other.qgs"), "a").source()


def test_refusals_change_nothing(trial):
    data = save(row(0), trial.old / "a.gpkg")
    add(trial.project, data, "a")
    path = trial.save()
    other = shutil.copy(path, trial.old / "other.qgs")
    (trial.old / "text.qgs").write_text("no project")
    (trial.old / "cut.qgs").write_bytes(path.read_bytes()[:900])
    zipfile.ZipFile(trial.old / "empty.qgz", "w").close()
    before, copy = snapshot(trial.old.parent), trial.new / "copy.qgz"
    for source, output, report, message in [
        (path, path, None, "is the input"),
        (other, path, None, "that project is open"),
        (path, trial.new / "copy.gpkg", None, "must end in"),
        (path, copy, data, "is the input"),
        (path, copy, copy, "Two outputs"),
        (path, copy, trial.old, "is a folder"),
        (trial.old / "gone.qgs", copy, None, "gone.qgs"),
        *(
            (trial.old / n, copy, None, "not a QGIS project")
            for n in ("text.qgs", "cut.qgs", "empty.qgz")
        ),
    ]:
        with pytest.raises(QgsProcessingException, match=message):
            convert(source, output, REPORT=report)
    assert snapshot(trial.old.parent) == before
