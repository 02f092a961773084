"""Projects of QGIS 2 and 4, and the search of any copy for numbers that stayed."""

import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import oracles
import projects
import pytest
from folders import snapshot
from helpers import column, make_layer, save, vertices
from projects import NEW, OLD, SOUTH, VIEW, WEST, add, moved, named, row
from qgis import core
from qgis.PyQt.QtXml import QDomDocument

trial = projects.trial
CASES = Path(__file__).parents[2] / "cases" / "projects"
CANVAS, MAP, LABEL = (461400, 101350), (461000, 101000), (461005, 101005)
SIMPLE_LABELS = re.compile("<customproperties>.*?</customproperties>")


def srs(code):
    """A CRS as QGIS 2 writes it."""
    crs = projects.crs(code)
    return (
        f"<spatialrefsys><proj4>{crs.toProj()}</proj4><srsid>{crs.srsid()}</srsid>"
        f"<authid>{code}</authid></spatialrefsys>"
    )


def case(trial, name, *changes):
    """A case's project, in which each second text replaces the pattern before it."""
    for part in CASES.glob("a.*"):
        shutil.copyfile(part, trial.old / part.name)
    text = (CASES / f"{name}.qgs").read_text(encoding="utf-8")
    for pattern, new in zip(changes[::2], changes[1::2]):
        text, count = re.subn(pattern, new, text, count=1)
        assert count, pattern
    (trial.old / "a.qgs").write_text(text, encoding="utf-8")
    return trial.old / "a.qgs"


def centre(extent):
    return extent.center().x(), extent.center().y()


def canvas_centre(trial):
    """As QGIS reads it. A real canvas would draw in the background, which can crash QGIS 3.22."""
    dom, settings = QDomDocument(), core.QgsMapSettings()
    dom.setContent(Path(trial.result["OUTPUT"]).read_bytes())
    settings.readXml(dom.documentElement().firstChildElement("mapcanvas"))
    assert settings.destinationCrs().authid() == NEW
    return centre(settings.extent())


def maps(project):
    items = project.layoutManager().layoutByName("Karta").items()
    found = [item for item in items if isinstance(item, core.QgsLayoutItemMap)]
    return sorted(found, key=lambda item: item.extent().width())


def label_place(layer):
    return column(layer, "lx")[0], column(layer, "ly")[0]


def annotation(code):
    return (
        '<TextAnnotationItem document="Here"><AnnotationItem mapPositionFixed="1" visible="1"'
        f' mapPosX="461020" mapPosY="101030" frameWidth="50" frameHeight="20">{code and srs(code)}'
        "</AnnotationItem></TextAnnotationItem><projectlayers>"
    )


def annotation_place(project):
    for item in project.mainAnnotationLayer().items().values():  # in newer versions of QGIS
        return list(item.calloutAnchor().asPoint())
    (note,) = project.annotationManager().annotations()
    assert note.mapPositionCrs().authid() in (NEW, "")
    return list(note.mapPosition())


def test_a_composers_map_and_a_placed_label_move(trial):
    source = case(trial, "qgis2")
    before = snapshot(trial.old)
    copy = trial.convert(source)
    assert (snapshot(trial.old), trial.counts, copy.crs().authid()) == (before, [1, 0, 0], NEW)
    (item,) = maps(copy)
    assert centre(item.extent()) == pytest.approx(moved(*MAP), abs=1e-4)
    assert (item.crs().authid(), item.scale()) == (NEW, pytest.approx(1000))
    assert label_place(named(copy, "a")) == pytest.approx(moved(*LABEL), abs=1e-4)
    assert canvas_centre(trial) == pytest.approx(moved(*CANVAS), abs=1e-4)
    assert trial.result["log"].warnings == []


@pytest.mark.parametrize("code", [OLD, ""])
def test_grids_overviews_atlases_and_annotations_of_qgis_2(trial, code):
    inset = (
        '<ComposerMap id="1"><Extent xmin="460000" xmax="462000" ymin="100000" ymax="102000"/>'
        '<ComposerMapOverview name="o" show="1" frameMap="0"/>'
        f'<ComposerMapGrid name="g" show="1" intervalX="500" intervalY="500">{code and srs(code)}'
        '</ComposerMapGrid><AtlasMap atlasDriven="1" scalingMode="0"/>'
        '<dataDefinedMapXMin active="false" useExpr="false" expr="" field="west"/>'
        '<ComposerItem x="0" y="0" width="50" height="50" uuid="{2}"/></ComposerMap>'
        '<Atlas enabled="true" coverageLayer="a20150101120000" coverageLayerSource="./a.shp"'
        ' coverageLayerName="a" coverageLayerProvider="ogr" filenamePattern="1"/></Composition>'
    )
    changes = "</Composition>", inset, "<projectlayers>", annotation(code)
    changes += "<id>a1", "<id>a20150101120000"  # QGIS replaces a short id
    copy = trial.convert(case(trial, "qgis2", *changes))
    main, inset = maps(copy)
    assert centre(inset.extent()) == pytest.approx(moved(*MAP), abs=1e-4)
    assert (inset.overview().linkedMap(), inset.grid().crs().authid()) == (main, code and NEW)
    assert copy.layoutManager().layoutByName("Karta").atlas().coverageLayer() == named(copy, "a")
    assert annotation_place(copy) == pytest.approx(moved(461020, 101030), abs=1e-4)
    assert trial.counts == [1, 0, 0]
    assert "<td>Layout “Karta”</td><td>coordinates from attributes</td><td>west" in trial.report


def test_a_composers_map_shows_the_same_ground_in_degrees(trial):
    grid = '<ComposerMapGrid name="g" show="1" intervalX="50" intervalY="50"/><ComposerItem '
    copy = trial.convert(case(trial, "qgis2", "<ComposerItem ", grid), TARGET="wgs84")
    (item,) = maps(copy)
    assert centre(item.extent()) == pytest.approx(oracles.convert("d48gk", "wgs84", *MAP), abs=1e-6)
    assert item.rect().height() == pytest.approx(150, abs=1e-3)
    assert not item.grid().crs().isGeographic()
    assert item.grid().crs().isValid()
    assert "Check its scale and its grid" in trial.report


def custom(**values):
    rows = (
        f'<property key="labeling/{k.replace("_", "/")}" value="{v}"/>' for k, v in values.items()
    )
    return f"<customproperties>{''.join(rows)}</customproperties>"


LABELS = {
    "bare fields": custom(dataDefined_PositionX="lx", dataDefined_PositionY="ly"),
    "expressions": custom(
        dataDefined_PositionX="1~~1~~&quot;lx&quot; + 2~~ime", dataDefined_PositionY="1~~1~~ly~~"
    ),
    "by number": custom(dataDefinedProperty9="{0}", dataDefinedProperty10="{1}"),
    "rules": '<labeling type="rule-based"><rules><rule><settings><data-defined>'
    '<PositionX expr="" field="lx" active="true" useExpr="false"/>'
    '<PositionY expr="ly" field="" active="true" useExpr="true"/>'
    "</data-defined></settings></rule></rules></labeling>",
    "diagrams": '<DiagramLayerSettings xPosColumn="{0}" yPosColumn="{1}"/>',
    "another style": '<map-layer-style-manager current=""><map-layer-style name="b"><qgis>'
    + custom(dataDefined_PositionX="lx", dataDefined_PositionY="ly")
    + "</qgis></map-layer-style></map-layer-style-manager>",
}


@pytest.mark.parametrize("file", ["a.shp", "b.gpkg"])
@pytest.mark.parametrize("form", LABELS)
def test_every_form_in_which_qgis_2_places_labels(trial, form, file):
    save(core.QgsVectorLayer(str(CASES / "a.shp")), trial.old / "b.gpkg")
    style = LABELS[form].format(*((0, 1) if file == "a.shp" else (1, 2)))  # after "fid"
    copy = trial.convert(case(trial, "qgis2", SIMPLE_LABELS, style, "a.shp", file))
    assert label_place(named(copy, "a")) == pytest.approx(moved(*LABEL), abs=1e-4)
    assert trial.counts == [1, 0, 0]


def test_labels_that_only_a_composers_own_style_places(trial):
    style = f'<LayerStyles><LayerStyle layerid="a1"><qgis>{LABELS["bare fields"]}</qgis>'
    changes = (
        SIMPLE_LABELS,
        "",
        "<ComposerItem ",
        f"{style}</LayerStyle></LayerStyles><ComposerItem ",
    )
    copy = trial.convert(case(trial, "qgis2", *changes))
    assert label_place(named(copy, "a")) == pytest.approx(moved(*LABEL), abs=1e-4)


def test_labels_of_qgis_2_in_virtual_fields_are_a_problem(trial):
    fields = "".join(f'<field name="v{axis}" expression="${axis}" type="6"/>' for axis in "xy")
    style = custom(dataDefined_PositionX="vx", dataDefined_PositionY="vy")
    style += f"<expressionfields>{fields}</expressionfields>"
    trial.convert(case(trial, "qgis2", SIMPLE_LABELS, style))
    assert ("“vx”, “vy”" in trial.report, trial.counts) == (True, [1, 0, 1])


@pytest.mark.parametrize("named_crs", ["EPSG:4326", NEW, "EPSG:3857"])
def test_without_projection_on_the_fly_all_follows_the_layers(trial, named_crs):
    composer = re.search("<Composer .*</Composer>", (CASES / "qgis2.qgs").read_text(), re.DOTALL)
    changes = [
        *("<spatialrefsys>.*?</spatialrefsys>", srs(named_crs)),
        *("<projectlayers>", composer[0] + annotation(named_crs)),
    ]
    copy = trial.convert(case(trial, "qgis2_unprojected", *changes))
    assert (copy.crs().authid(), trial.counts) == (NEW, [1, 0, 0])
    assert centre(maps(copy)[0].extent()) == pytest.approx(moved(*MAP), abs=1e-4)
    assert annotation_place(copy) == pytest.approx(moved(461020, 101030), abs=1e-4)
    assert canvas_centre(trial) == pytest.approx(moved(*CANVAS), abs=1e-4)
    canvas = ElementTree.parse(trial.result["OUTPUT"]).find("mapcanvas")
    assert (canvas.findtext("projections"), canvas.findtext(".//authid")) == ("1", NEW)


def test_a_bare_relative_path_and_the_ellipsoid_of_qgis_2(trial):
    ellipsoid = '<Measure><Ellipsoid type="QString">bessel</Ellipsoid></Measure><Paths>'
    source = case(trial, "qgis2", r"\./a.shp", "a.shp", "<Paths>", ellipsoid)
    assert trial.copy.read(str(source))
    old = vertices(named(trial.copy, "a"))
    copy = trial.convert(source)
    assert oracles.gap("d96tm", vertices(named(copy, "a")), moved(*old)) < 1e-4
    assert copy.ellipsoid() == "EPSG:7019"


def test_the_unprojected_case_as_it_is(trial):
    trial.convert(case(trial, "qgis2_unprojected"))
    assert canvas_centre(trial) == pytest.approx(moved(*CANVAS), abs=1e-4)


@pytest.mark.parametrize("unlabelled", ["leave", "d48gk"])
def test_the_wgs_84_that_qgis_2_gave_a_file_without_a_crs_does_not_count(trial, unlabelled):
    source = case(trial, "qgis2_unprojected", "<srs>.*</srs>", f"<srs>{srs('EPSG:4326')}</srs>")
    (trial.old / "a.prj").unlink()
    layer = named(trial.convert(source, UNLABELLED=unlabelled), "a")
    if unlabelled == "leave":
        assert (trial.counts, canvas_centre(trial)) == ([0, 0, 2], CANVAS)
    else:
        assert oracles.gap("d96tm", vertices(layer), moved(*MAP)) < 1e-4
        assert canvas_centre(trial) == pytest.approx(moved(*CANVAS), abs=1e-4)


def test_unprojected_layers_in_both_grids_leave_the_view_to_the_user(trial):
    save(row(0, crs=NEW), trial.old / "b.shp")
    layer = (
        '<maplayer type="vector"><id>b</id><datasource>./b.shp</datasource><layername>b</layername>'
        f"<srs>{srs(NEW)}</srs><provider>ogr</provider></maplayer></projectlayers>"
    )
    trial.convert(case(trial, "qgis2_unprojected", "</projectlayers>", layer))
    assert (trial.counts, canvas_centre(trial)) == ([1, 1, 1], CANVAS)


@pytest.mark.parametrize("head", ["<properties>", '<properties name="properties">'])
def test_the_properties_of_qgis_4_keep_their_form(trial, head):
    more = (
        '<properties name="Measure"><properties name="Ellipsoid" type="QString">EPSG:7004'
        '</properties></properties><properties name="WMSCrsList" type="QStringList">'
        f"<value>{OLD}</value></properties>"
    )
    trial.convert(
        case(trial, "qgis4", "<properties>", head + more, '"Absolute">false', '"Absolute">true')
    )
    (found,) = ElementTree.parse(trial.result["OUTPUT"]).findall("properties")
    assert {each.tag for each in found.iter()} == {"properties", "value"}

    def texts(*names):
        (element,) = found.findall("/".join(f"*[@name='{name}']" for name in names))
        return [text for text in element.itertext() if text.strip()]

    expected = [*moved(460900, 100900), *moved(461100, 101100)]
    assert list(map(float, texts("WMSExtent"))) == pytest.approx(expected, abs=0.02)
    assert (texts("WMSCrsList"), texts("Measure", "Ellipsoid")) == ([OLD, NEW], ["EPSG:7019"])
    assert texts("Paths", "Absolute") + texts("SpatialRefSys", "ProjectionsEnabled") == [
        "false",
        "1",
    ]
    assert trial.counts == [1, 0, 0]


@pytest.mark.parametrize("name", ["qgis2", "qgis2_unprojected", "qgis4"])
@pytest.mark.parametrize(
    ("before", "planted"),
    [
        ("</qgis>", '<Plugin xmin="460950" ymin="100950" xmax="461050" ymax="101050"/>'),
        ("</qgis>", "<Plugin><at><x>460950</x><y>101010.5</y></at></Plugin>"),
        ("</qgis>", '<Plugin><Option name="area" value="POINT(460950 101010)"/></Plugin>'),
        ("</maplayer>", '<Plugin><home value="101010,460950"/></Plugin>'),
        (
            r"</properties>\s*(</qgis>|<dataDefinedServer)",
            '<Plugin type="QString">460950;101010</Plugin>',
        ),
    ],
)
def test_a_planted_position_is_found(trial, name, before, planted):
    trial.convert(case(trial, name, before, planted + r"\g<0>"))
    assert re.search("extents: 1.*Plugin.*460950", trial.result["log"].text)
    assert ("Numbers that were not moved" in trial.report, trial.counts) == (True, [1, 0, 1])


def test_a_lone_edge_of_the_old_view_is_found(trial):
    trial.convert(case(trial, "qgis2", "</qgis>", '<Plugin west="460900"/></qgis>'))
    assert "Plugin, with 460900." in trial.report


def test_scales_classes_and_what_has_its_own_crs_are_not_taken_for_old_numbers(trial):
    whole = core.QgsRectangle(380000, 40000, 620000, 190000)
    view = trial.project.viewSettings()
    view.setDefaultViewExtent(core.QgsReferencedRectangle(whole, projects.crs()))
    view.setMapScales([500000, 425000, 100000, 75000])
    layer = add(trial.project, save(row(0), trial.old / "a.shp"), "a")
    layer.setMinimumScale(462150)
    layer.setMaximumScale(101000)
    renderer = core.QgsGraduatedSymbolRenderer("n")
    renderer.setSourceSymbol(layer.renderer().symbol().clone())
    renderer.addClassLowerUpper(101234, 462345)
    layer.setRenderer(renderer)
    layer.setCustomProperty("limits", "100000 500000")
    metadata, extent = layer.metadata(), core.QgsLayerMetadata.Extent()
    box = core.QgsLayerMetadata.SpatialExtent()
    box.extentCrs, box.bounds = projects.crs(), core.QgsBox3d(core.QgsRectangle(*VIEW))
    extent.setSpatialExtents([box])
    metadata.setExtent(extent)
    layer.setMetadata(metadata)
    new = make_layer([f"POINT({WEST + 1} {SOUTH + 1})"], NEW)
    add(trial.project, save(new, trial.old / "b.shp"), "b").extent()
    projects.add_map(projects.new_layout(trial.project), "new", (0, 0, 100, 75), code=NEW)
    (box,) = named(trial.convert(), "a").metadata().extent().spatialExtents()
    assert (trial.counts, trial.result["log"].warnings) == ([1, 1, 0], [])
    assert box.extentCrs.authid() == NEW
    assert box.bounds.xMinimum() == pytest.approx(moved(WEST, SOUTH)[0], abs=0.1)
