"""The rich project, converted once and looked at from every side."""

import shutil
from pathlib import Path

import oracles
import projects
import pytest
import windows
from folders import snapshot
from helpers import Log, column, vertices
from projects import NEW, SOUTH, VIEW, WEST, convert, moved, named, read
from qgis.core import QgsProcessingException, QgsProject
from qgis.PyQt.QtTest import QSignalSpy

on_both = windows.on_both


@pytest.fixture(scope="module")
def original(loaded_plugin, tmp_path_factory):
    return projects.rich_project(tmp_path_factory.mktemp("old") / "Žiga's #1 & co")


@pytest.fixture(scope="module")
def result(original, tmp_path_factory):
    """Converted while the original is out of reach afterwards, and then moved."""
    folder = tmp_path_factory.mktemp("new")
    source = shutil.copytree(original.parent, folder / "source") / original.name
    before = snapshot(source.parent)
    result = convert(source, folder / "made" / "copy.qgz", REPORT=folder / "report.html")
    assert snapshot(source.parent) == before
    shutil.rmtree(source.parent)
    return {**result, "OUTPUT": (folder / "made").rename(folder / "č 50% #2") / "copy.qgz"}


@pytest.fixture(scope="module")
def pair(original, result):
    both = read(original), read(result["OUTPUT"])
    yield both
    for project in both:
        projects.close(project)


def test_every_layer_keeps_its_id_and_lies_where_proj_puts_it(pair):
    old, new = pair
    assert new.crs().authid() == NEW
    assert new.ellipsoid() == "EPSG:7019"
    assert set(new.mapLayers()) == set(old.mapLayers())
    for key, layer in new.mapLayers().items():
        assert layer.isValid(), layer.name()
        assert layer.crs().authid() == (NEW if layer.isSpatial() else ""), layer.name()
        if layer.isSpatial() and layer.name() != "ortho":
            expected = moved(*vertices(old.mapLayer(key)))
            assert oracles.gap("d96tm", vertices(layer), expected) < 1e-3, layer.name()


def test_each_file_is_converted_once_and_namesakes_stay_apart(result):
    assert [result[f"{name}_COUNT"] for name in ("CONVERTED", "COPIED", "PROBLEM")] == [6, 0, 0]
    data = result["OUTPUT"].with_name("copy_data")
    found = {
        path.name for path in data.iterdir() if path.suffix not in (".shx", ".dbf", ".prj", ".cpg")
    }
    assert found >= {"ortho.tif", "parcels.shp", "town.gpkg", "survey.csv", "resources"}
    assert [len(list(data.rglob(f"{name}.shp"))) for name in ("parcels", "trees")] == [1, 2]
    assert "3.0" in result["MODEL"]
    assert result["log"].warnings == []


def test_what_depends_on_the_layers_goes_on_working(pair):
    new = pair[1]
    parcels = named(new, "parcels")
    assert column(parcels, "owners_owner") == ["A", "B", "C"]
    assert column(parcels, "size") == pytest.approx([19200] * 3, abs=3)
    assert column(named(new, "third parcel"), "n") == [3]
    assert new.relationManager().relation("owned").isValid()
    assert new.mapThemeCollection().mapThemeVisibleLayers("cadastre") == [parcels]
    assert named(new, "survey").fields().names() == ["n", "Y", "X"]


@pytest.mark.parametrize(
    ("name", "stem", "place"),
    [("parcels", "auxiliary_storage_labeling_position", (230, 30)), ("wells", "l", (190, 375))],
)
def test_hand_placed_labels_move(pair, name, stem, place):
    x, y = (column(named(pair[1], name), stem + axis) for axis in "xy")
    assert (x[0], y[0]) == pytest.approx(moved(WEST + place[0], SOUTH + place[1]), abs=1e-4)
    assert x[1] is y[1] is None


def test_views_and_layout_maps_move_and_keep_their_size(pair):
    old, new = pair
    layouts = [project.layoutManager().layoutByName("Plan") for project in pair]
    extents = [new.viewSettings().defaultViewExtent(), new.viewSettings().presetFullExtent()]
    extents.append(new.bookmarkManager().bookmarks()[0].extent())
    assert {extent.crs().authid() for extent in extents} == {NEW}
    for extent in [*extents, layouts[1].itemById("main").extent()]:
        centre = moved(WEST + 500, SOUTH + 375)
        assert (extent.center().x(), extent.center().y()) == pytest.approx(centre, abs=1e-4)
        assert (extent.width(), extent.height()) == pytest.approx((1000, 750), abs=1e-6)
    for name in ("main", "inset"):
        before, after = (layout.itemById(name) for layout in layouts)
        assert (after.crs().authid(), after.scale()) == (NEW, pytest.approx(before.scale()))
    assert layouts[1].itemById("main").grid().crs().authid() == NEW
    advertised = [float(value) for value in new.readListEntry("WMSExtent", "/")[0]]
    assert advertised == pytest.approx([*moved(*VIEW[:2]), *moved(*VIEW[2:])], abs=0.1)
    assert new.readListEntry("WMSCrsList", "/")[0] == [old.crs().authid(), "EPSG:4326", NEW]


def test_annotations_move(pair):
    new = pair[1]
    assert new.mainAnnotationLayer().crs().authid() == NEW
    items = {item.type(): item for item in new.mainAnnotationLayer().items().values()}
    if "recttext" in items:  # newer versions of QGIS read a balloon as such an item
        place = items["recttext"].calloutAnchor().asPoint()
    else:
        (balloon,) = new.annotationManager().annotations()
        place = balloon.mapPosition()
        assert balloon.mapPositionCrs().authid() == NEW
    assert (place.x(), place.y()) == pytest.approx(moved(WEST + 100, SOUTH + 650), abs=1e-4)
    end = items["linestring"].geometry().endPoint()
    assert (end.x(), end.y()) == pytest.approx(moved(WEST + 950, SOUTH + 700), abs=1e-4)


def test_the_canvas_and_the_layout_look_as_before(pair, result):
    for picture in (projects.canvas_picture, projects.layout_picture):
        before, after = map(picture, pair)
        for name, image in (("before", before), ("after", after)):
            image.save(str(result["OUTPUT"].parents[1] / f"{picture.__name__}_{name}.png"))
        blank = before.copy()
        blank.fill(0xFFFFFFFF)
        assert projects.difference(before, blank) > 100_000
        assert projects.difference(before, after) < 20


def test_the_report_names_every_layer(pair, result):
    page = Path(result["REPORT"]).read_text(encoding="utf-8")
    for layer in pair[0].mapLayers().values():
        assert f"<td>{layer.name()}</td>" in page
    assert "south/trees.shp</td>" in page
    assert "to check" not in page
    assert "Problems</h2>" not in page


@pytest.mark.usefixtures("on_both")
@pytest.mark.parametrize("name", ["copy.qgz", "copy.qgs"])
def test_the_open_project_twice_and_undisturbed(plugin, original, tmp_path, name):
    project = QgsProject.instance()
    assert project.read(str(original))
    spies = [
        QSignalSpy(s)
        for s in (project.isDirtyChanged, project.fileNameChanged, project.layersAdded)
    ]
    sources = {key: layer.source() for key, layer in project.mapLayers().items()}
    listings = []
    for _ in range(2):
        assert convert(None, tmp_path / name)["CONVERTED_COUNT"] == 6
        listings.append(sorted(snapshot(tmp_path)))
    assert listings[0] == listings[1]
    assert not [path for path in windows.open_files() if str(tmp_path) in str(path)]
    assert [len(spy) for spy in spies] == [0, 0, 0]
    assert sources == {key: layer.source() for key, layer in project.mapLayers().items()}
    assert (project.crs().authid(), project.transformContext().coordinateOperations()) == (
        "EPSG:3912",
        {},
    )
    copy = read(tmp_path / name)
    placed = column(named(copy, "parcels"), "auxiliary_storage_labeling_positionx")[0]
    assert placed == pytest.approx(moved(WEST + 230, SOUTH + 30)[0], abs=1e-4)
    projects.close(copy)
    projects.close(project)


@pytest.mark.parametrize("percent", [1, 40, 91, 100])
def test_a_cancel_leaves_all_as_it_was(plugin, original, tmp_path, percent):
    if percent == 91:
        convert(original, tmp_path / "new" / "copy.qgs", TARGET="d48gk5")
    before, log = snapshot(tmp_path), Log()
    log.progressChanged.connect(lambda done: done >= percent and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        convert(original, tmp_path / "new" / "copy.qgs", log, REPORT=tmp_path / "report.html")
    assert snapshot(tmp_path) == before


def test_there_and_back(plugin, original, result, pair, tmp_path):
    back = read(convert(result["OUTPUT"], tmp_path / "back.qgz", TARGET="d48gk")["OUTPUT"])
    assert back.crs().authid() == "EPSG:3912"
    assert projects.difference(*map(projects.canvas_picture, (pair[0], back))) < 20
    projects.close(back)


def test_a_project_in_the_target_is_only_copied(plugin, result, tmp_path):
    again = convert(result["OUTPUT"], tmp_path / "again.qgz")
    assert [again[f"{name}_COUNT"] for name in ("CONVERTED", "COPIED", "PROBLEM")] == [0, 6, 0]
    first = result["OUTPUT"].with_name("copy_data")
    for name in ("parcels.shp", "survey.csv"):
        assert (tmp_path / "again_data" / name).read_bytes() == (first / name).read_bytes()
