"""Nothing is lost or left half-written, whatever goes wrong."""

import os
import shutil
from contextlib import ExitStack, nullcontext

import jobs
import oracles
import pytest
import windows
from folders import snapshot
from geometries import BEYOND_ZONE, HERE
from gktm.core.storage.staging import Staging
from gktm.engine.host import settings
from helpers import Log, column, content, load, make_layer, rows_of, run, save, vertices
from qgis.core import (
    QgsApplication,
    QgsGeometry,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayerUtils,
)

on_both = windows.on_both
pytestmark = pytest.mark.usefixtures("plugin")


@pytest.fixture(autouse=True)
def strict_rules(request):
    """What holds under Windows' rules holds under Linux's, unless a test tells them apart."""
    with nullcontext() if "on_both" in request.fixturenames else windows.rules():
        yield


@pytest.fixture(scope="module")
def originals(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    jobs.make_inputs(folder)
    return folder


@pytest.fixture
def folder(originals, tmp_path):
    return shutil.copytree(originals, tmp_path / "work")


def fails(name, folder, message, log=None, **changes):
    """The job fails with `message`, and every file is as it was."""
    before = snapshot(folder)
    with pytest.raises(QgsProcessingException, match=message) as caught:
        run(name, log, **{**jobs.parameters(name, folder, folder), **changes})
    assert "Traceback" not in str(caught.value)
    assert snapshot(folder) == before


@pytest.mark.parametrize("name", jobs.JOBS)
def test_cancel_keeps_the_old_output(folder, name):
    old = folder / jobs.JOBS[name][2]
    if old.suffix == ".gpkg":
        save(make_layer([HERE]), old)
    else:
        old.write_text("old")
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 0 and log.cancel())
    fails(name, folder, "Cancelled", log)


@pytest.mark.parametrize("name", ["installmodel", "useinproject"])
def test_cancel_changes_no_setting(name):
    log = Log()
    log.progressChanged.connect(log.cancel)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(name, log, TIE_POINTS=oracles.BUILT_IN)
    assert not settings.model_file()
    assert not QgsProject.instance().transformContext().coordinateOperations()


@pytest.mark.parametrize("name", jobs.WITH_INPUT)
def test_the_output_is_never_the_input(folder, name, on_both):
    source, key, *_ = jobs.JOBS[name]
    (folder / f"link_{source}").symlink_to(folder / source)
    for output in (folder / source, folder / f"link_{source}"):
        fails(name, folder, "is the input", **{key: output})


@pytest.mark.parametrize("name", jobs.WITH_INPUT)
def test_missing_and_truncated_inputs(folder, name):
    source = folder / jobs.JOBS[name][0]
    if source.suffix == ".csv":  # only UTF-16 can show that a list was cut
        source.write_bytes(source.read_text().encode("utf-16"))
    os.truncate(source, source.stat().st_size // 2 | 1)
    fails(name, folder, "Cannot read|cut short|Could not load")
    fails(name, folder, "Cannot read|Could not load", INPUT=source.with_stem("missing"))


@pytest.mark.parametrize("part", [".shp", ".dbf"])
@pytest.mark.parametrize("name", ["reproject", "checkzone", "addcoordinates", "addbearings"])
def test_a_truncated_shapefile_is_an_error(folder, name, part):
    path = save(load(folder / jobs.JOBS[name][0]), folder / "cut.shp")
    os.truncate(path.with_suffix(part), path.with_suffix(part).stat().st_size - 500)
    fails(name, folder, "Cannot read.*cut.shp", INPUT=path)


def test_a_damaged_page_in_a_geopackage_is_an_error(folder):
    path = save(
        load(folder / "points.gpkg"), folder / "bad.gpkg", layerOptions=["SPATIAL_INDEX=NO"]
    )
    with path.open("r+b") as stream:
        stream.seek((path.stat().st_size // 4096 - 10) * 4096)
        stream.write(bytes(4096))
    fails("reproject", folder, "Cannot read.*malformed", INPUT=path)


@pytest.mark.parametrize("name", ["reproject", "addcoordinates", "addbearings"])
def test_a_rejected_feature_is_an_error(folder, name):
    layer = make_layer(
        ["LINESTRING(462000 101000,462001 101000)" if name == "addbearings" else HERE] * 2
    )
    layer.startEditing()
    layer.changeAttributeValue(2, 0, "not a number")
    fails(name, folder, "feature 2 was rejected", INPUT=layer)
    fails(name, folder, "a feature was rejected", INPUT=layer, OUTPUT="memory:")


def test_a_geometry_that_the_format_rejects_is_an_error(folder):
    geometries = [
        '"Point","coordinates":[462000,101000]',
        '"LineString","coordinates":[[462000,101000],[462001,101000]]',
    ]
    features = ",".join(f'{{"type":"Feature","geometry":{{"type":{g}}}}}' for g in geometries)
    path = folder / "mixed.geojson"
    path.write_text(f'{{"type":"FeatureCollection","features":[{features}]}}')
    fails(
        "reproject",
        folder,
        "feature 1 was rejected",
        INPUT=path,
        SOURCE="d48gk",
        OUTPUT=folder / "out.shp",
    )
    result = run(
        "reproject", INPUT=path, SOURCE="d48gk", TARGET="d96tm", OUTPUT=folder / "out.gpkg"
    )
    assert vertices(result["OUTPUT"]).shape == (2, 3)


def test_two_outputs_cannot_share_a_file_and_go_together(folder):
    fails("reproject", folder, "Two outputs", WARNINGS=folder / "out.gpkg")
    fails("reproject", folder, "Cannot write", WARNINGS=folder / "list.csv" / "w.gpkg")


def test_the_inputs_sidecar_is_not_overwritten(folder):
    save(make_layer([HERE]), folder / "a.shp")
    fails("reproject", folder, "is the input", INPUT=folder / "a.dbf", OUTPUT=folder / "a.shp")


def test_a_replaced_shapefile_loses_its_stale_index(folder):
    old = load(save(make_layer([BEYOND_ZONE]), folder / "out.shp"))
    assert old.dataProvider().createSpatialIndex()
    del old
    run("reproject", INPUT=make_layer([HERE]), TARGET="d96tm", OUTPUT=folder / "out.shp")
    assert not (folder / "out.qix").exists()
    assert load(folder / "out.shp").crs().authid() == "EPSG:3794"


@pytest.mark.parametrize("name", ["out.gpkg", "out.shp"])
def test_replacing_an_output_that_is_open_shows_the_new_one(folder, name, on_both, qtbot):
    layers = []
    for east in (462000, 470000, 480000):
        if layers and (on_both, name) == ("windows", "out.shp"):
            fails("reproject", folder, "is open.*Remove its layer", OUTPUT=folder / name)
            QgsProject.instance().removeMapLayer(layers.pop())
            qtbot.wait(10)  # QGIS closes it from its event loop
        run(
            "reproject",
            INPUT=make_layer([f"POINT({east} 101000)"]),
            TARGET="d48gk",
            OUTPUT=folder / name,
        )
        layers.append(QgsProject.instance().addMapLayer(load(folder / name)))
        assert [vertices(layer).tolist() for layer in layers] == [[[east], [101000]]] * len(layers)


def test_a_missing_folder_is_an_error(folder):
    fails("reproject", folder, "Cannot write.*No such file", OUTPUT=folder / "missing" / "a.gpkg")


def table(path, name):
    return f"ogr:dbname='{path}' table=\"{name}\" (geom)"


def test_other_layers_of_a_geopackage_survive(folder):
    path = folder / "all.gpkg"
    save(make_layer([HERE, BEYOND_ZONE]), path, "old")
    save(make_layer([HERE] * 3), path, "new")
    source = f"{path}|layername=old"
    fails(
        "reproject",
        folder,
        "Feature 2",
        INPUT=source,
        OUTPUT=table(path, "new"),
        OUTSIDE_ZONE="fail",
    )
    fails("reproject", folder, "is the input", INPUT=source, OUTPUT=table(path, "OLD"))
    fails("reproject", folder, "is the input", INPUT=path, OUTPUT=table(path, "old"))
    result = run(
        "reproject",
        INPUT=source,
        TARGET="d96tm",
        OUTPUT=table(path, "new"),
        WARNINGS=table(path, "w"),
    )
    whole = run("zoneextent", OUTPUT=path)
    counts = [
        load(each).featureCount()
        for each in (source, result["OUTPUT"], result["WARNINGS"], whole["OUTPUT"])
    ]
    assert counts == [2, 2, 1, 4]
    assert "3.0" in load(result["OUTPUT"]).metadata().abstract()
    assert load(result["OUTPUT"]).crs().authid() == "EPSG:3794"


def test_two_tables_in_one_new_geopackage(folder):
    path = folder / "new.gpkg"
    result = run(
        "reproject",
        INPUT=make_layer([HERE, BEYOND_ZONE]),
        TARGET="d96tm",
        OUTPUT=table(path, "a"),
        WARNINGS=table(path, "b"),
    )
    assert [load(result[name]).featureCount() for name in ("OUTPUT", "WARNINGS")] == [2, 1]


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("integer", [1, 1, 2]),
        ("string", ["a", "b", "c"]),
        ("double", [1.5, 1.25, 2]),
        ("integer", [-1, 1, 2]),
    ],
)
def test_unusable_fid_values_are_kept_as_a_field(folder, kind, values):
    layer = make_layer([HERE] * 3, fields=f"field=fid:{kind}", rows=[(v,) for v in values])
    result = run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=folder / "out.gpkg")
    assert column(result["OUTPUT"], "fid") == values
    assert "ordinary field" in result["log"].warnings[0]


def test_windows_1250_without_a_cpg(folder):
    path = save(
        make_layer([HERE], fields="field=ime:string(30)", rows=[("čšž ČŠŽ",)]),
        folder / "a.shp",
        fileEncoding="windows-1250",
    )
    path.with_suffix(".cpg").unlink()
    result = run("reproject", INPUT=path, TARGET="d96tm")
    assert "no .cpg file" in result["log"].warnings[0]
    assert "CP1250" in result["log"].warnings[0]
    layer = load(path)
    layer.setProviderEncoding("windows-1250")
    for name in ("out.shp", "out.gpkg"):
        result = run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=folder / name)
        assert (column(result["OUTPUT"], "ime"), result["log"].warnings) == (["čšž ČŠŽ"], [])


@pytest.mark.parametrize("name", ["reproject", "checkzone", "addcoordinates", "addbearings"])
def test_a_layer_with_no_features(folder, name):
    layer = make_layer([], kind="LineString" if name == "addbearings" else "Point")
    parameters = {
        **jobs.parameters(name, folder, folder),
        "INPUT": save(layer, folder / "empty.gpkg"),
    }
    assert run(name, **parameters)["WARNING_COUNT"] == 0
    assert load(folder / "out.gpkg").featureCount() == 0


@pytest.mark.parametrize("source", ["mixed.geojson", "mixed.gpkg"])
@pytest.mark.parametrize("name", ["out.gpkg", "out.shp", ""])
def test_mixed_single_and_multi(folder, source, name):
    ring = "((462000 101000,462000 101010,462010 101010,462000 101000))"
    layer = make_layer([f"POLYGON{ring}", f"MULTIPOLYGON({ring},{ring.replace('462', '463')})"])
    result = run(
        "reproject",
        INPUT=save(layer, folder / source),
        TARGET="d96tm",
        OUTPUT=folder / name if name else "memory:",
    )
    assert (
        oracles.gap(
            "d96tm", vertices(result["OUTPUT"]), oracles.convert("d48gk", "d96tm", *vertices(layer))
        )
        < 1e-6
    )


def test_a_filter_is_respected(folder):
    layer = load(folder / "points.gpkg")
    layer.setSubsetString("n IN (3, 5000)")
    assert column(
        run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=folder / "out.gpkg")["OUTPUT"], "fid"
    ) == [3, 5000]


def test_unsaved_edits_are_included_and_stay_unsaved(folder):
    layer = load(save(make_layer([HERE] * 3), folder / "edit.gpkg"))
    layer.startEditing()
    layer.deleteFeature(1)
    layer.changeAttributeValue(2, 1, 20)
    layer.addFeature(QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt(HERE), {1: 40}))
    result = run("reproject", INPUT=layer, TARGET="d96tm", OUTPUT=folder / "out.gpkg")
    assert rows_of(result["OUTPUT"]) == [
        {"fid": 2, "n": 20},
        {"fid": 3, "n": 3},
        {"fid": 4, "n": 40},
    ]
    assert layer.isModified()
    layer.rollBack()


def test_the_run_outlives_its_layer(folder):
    project, context, log = QgsProject.instance(), QgsProcessingContext(), Log()
    context.setProject(project)
    layer = project.addMapLayer(load(folder / "points.gpkg"))
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("gktm:reproject")
    parameters = {"INPUT": layer.id(), "TARGET": "d96tm", "OUTPUT": "memory:"}
    assert algorithm.prepare(parameters, context, log)
    project.removeAllMapLayers()
    assert algorithm.runPrepared(parameters, context, log)["FEATURE_COUNT"] == jobs.COUNT
    algorithm.postProcess(context, log)


@pytest.mark.parametrize("name", jobs.JOBS)
def test_two_at_once_and_one_after_another_agree(folder, name, qtbot):
    algorithm = QgsApplication.processingRegistry().algorithmById(f"gktm:{name}")
    outputs = [folder / str(number) for number in range(4)]
    runs, results = [], []
    for output in outputs:
        output.mkdir()
        parameters = {k: str(v) for k, v in jobs.parameters(name, folder, output).items()}
        runs.append((parameters, QgsProcessingContext(), Log()))
    tasks = [QgsProcessingAlgRunnerTask(algorithm, *each) for each in runs[:2]]
    for task in tasks:
        task.executed.connect(lambda succeeded, _: results.append(succeeded))
        QgsApplication.taskManager().addTask(task)
    qtbot.waitUntil(lambda: len(results) == 2, timeout=60000)
    # Batch mode reuses one algorithm object.
    results += [algorithm.run(*each)[1] for each in runs[2:]]
    assert results == [True] * 4
    first, *others = (content(output / jobs.JOBS[name][2]) for output in outputs)
    assert len(first) > 0
    assert all(other == first for other in others)


@pytest.mark.parametrize("name", ["convertfile", "reprojectraster"])
def test_a_loaded_list_or_raster_is_replaced_or_refused_at_once(folder, name, on_both):
    parameters, log = jobs.parameters(name, folder, folder), Log()
    output = run(name, **parameters)["OUTPUT"]
    layer = QgsRasterLayer(output) if name == "reprojectraster" else load(output)
    QgsProject.instance().addMapLayer(layer)
    if on_both == "windows":
        fails(name, folder, "is open.*Remove its layer", log)
        assert log.progress() == 0
        QgsProject.instance().removeMapLayer(layer)
    assert run(name, **parameters)["OUTPUT"] == output


def test_a_shapefile_does_not_take_the_sidecars_of_its_upper_case_input(folder):
    save(make_layer([HERE]), folder / "a.shp")
    for file in folder.glob("a.*"):
        file.rename(file.with_suffix(file.suffix.upper()))
    fails("reproject", folder, "is the input", INPUT=folder / "a.SHP", OUTPUT=folder / "a.shp")


@pytest.mark.parametrize("name", ["reproject", "convertfile", "reprojectraster"])
def test_a_failed_run_leaves_no_file_open(folder, name, qtbot):
    log = Log()
    log.progressChanged.connect(lambda percent: percent > 0 and log.cancel())
    context = QgsProcessingContext()
    parameters = {k: str(v) for k, v in jobs.parameters(name, folder, folder).items()}
    algorithm = QgsApplication.processingRegistry().algorithmById(f"gktm:{name}")
    assert not algorithm.run(parameters, context, log)[1]
    del context
    qtbot.waitUntil(lambda: not [file for file in windows.open_files() if str(folder) in file])


def test_a_failure_after_the_first_output_takes_it_back_or_says_where_the_old_one_is(
    folder, on_both, monkeypatch
):
    output, warnings = save(make_layer([HERE]), folder / "a.shp"), folder / "w.geojson"
    old, publish = snapshot(folder), Staging.publish

    def interfere(staging, protected):
        publish(staging, protected)
        warnings.mkdir()
        opened.enter_context(output.open())  # as a virus scanner might

    monkeypatch.setattr(Staging, "publish", interfere)
    monkeypatch.setattr("gktm.core.storage.files._PAUSES", (0,))
    with ExitStack() as opened, pytest.raises(QgsProcessingException, match="folder") as caught:
        run("reproject", INPUT=make_layer([HERE]), TARGET="d96tm", OUTPUT=output, WARNINGS=warnings)
    if on_both == "windows":
        (backup,) = folder.glob("a.backup-*")
        assert str(backup) in str(caught.value)
        assert snapshot(backup) == {name: old[name] for name in old if name.startswith("a.")}
    else:
        assert snapshot(folder) == {**old, warnings.name: False}
