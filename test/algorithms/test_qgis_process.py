"""The built ZIP, in an empty profile, through the real qgis_process."""

import configparser
import json
import os
import re
import shutil
import signal
import subprocess
import time
import zipfile

import checkout
import jobs
import oracles
import pytest
from folders import snapshot
from geometries import HERE
from gktm.core.version import VERSION
from helpers import column, load, make_layer, save, vertices
from qgis.core import QgsProject
from scratch_qgis import ScratchQgis, program

EXAMPLES = checkout.ROOT / "examples"
PARCELS = EXAMPLES / "parcels_d48gk.geojson"
# Mounts a tiny or read-only disk that only this command sees, then lists what is on it.
ON_DISK = """
mount -t tmpfs -o "$1" none "$2" || exit 99
disk=$2; shift 2
"$@"; code=$?
echo "left: [$(ls -A "$disk")]"; exit $code
"""


def arguments(name, parameters):
    name = name if ":" in name or "." in name else f"gktm:{name}"
    return ["run", name, "--", *(f"{key}={value}" for key, value in parameters.items())]


def succeed(qgis, name, *options, **parameters):
    command = arguments(name, parameters)
    result = qgis.process("--json", *command[:2], *options, *command[2:])
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout)["results"]


def on_disk(options, folder):
    prefix = [
        "unshare",
        "--mount",
        *(["--map-root-user"] if os.geteuid() else []),
        "sh",
        "-c",
        ON_DISK,
        "sh",
        options,
        str(folder),
    ]
    if subprocess.run([*prefix, "true"], capture_output=True, check=False).returncode:
        pytest.skip("a private tmpfs cannot be mounted here")
    return prefix


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    jobs.make_inputs(folder)
    return folder


def test_the_zip(archive):
    with zipfile.ZipFile(archive) as content:
        names = content.namelist()
        metadata = configparser.ConfigParser()
        metadata.read_string(content.read("gktm/metadata.txt").decode())
    assert all(name.startswith("gktm/") for name in names)
    # The plugin repository's scanners read these two; nothing else is hidden or for developers.
    extra = {name for name in names if re.search(r"/(test|tools|__pycache__|\.)", name)}
    assert extra == {"gktm/.bandit", "gktm/.secrets.baseline"}
    assert {"gktm/LICENSE", "gktm/i18n/gktm_sl.qm", "gktm/icons/gktm.svg"} <= set(names)
    general = metadata["general"]
    assert (
        general["qgisMinimumVersion"],
        general["qgisMaximumVersion"],
        general["hasProcessingProvider"],
    ) == ("3.22", "4.99", "yes")
    assert archive.name == f"gktm-{general['version']}.zip"
    assert f'version = "{general["version"]}"' in (checkout.ROOT / "pyproject.toml").read_text()
    assert general["version"] == VERSION


def test_the_wheel_takes_every_file_of_the_core():
    text, core = (checkout.ROOT / "pyproject.toml").read_text(), checkout.ROOT / "core"
    patterns = re.findall(r'"(.+?)"', re.search(r'\n"gktm.core" = (.*)', text)[1])
    files = {path for path in core.rglob("*.*") if path.suffix != ".pyc"}
    assert {path for pattern in patterns for path in core.glob(pattern)} == files


def test_reproject(installed, tmp_path):
    output = tmp_path / "č š ž.gpkg"
    results = succeed(
        installed,
        "reproject",
        INPUT=PARCELS,
        TARGET="d96tm",
        OUTPUT=output,
        WARNINGS=tmp_path / "w.shp",
    )
    assert (results["FEATURE_COUNT"], results["WARNING_COUNT"]) == (6, 1)
    assert (
        oracles.gap(
            "d96tm", vertices(output), oracles.convert("d48gk", "d96tm", *vertices(PARCELS))
        )
        < 1e-6
    )
    assert column(results["WARNINGS"], "reason") == ["outside_zone"]


def test_a_clone_works_as_the_plugin(archive, tmp_path):
    qgis = ScratchQgis(tmp_path, archive)
    plugin = qgis.profile / "python" / "plugins" / "gktm"
    shutil.rmtree(plugin)
    shutil.copytree(checkout.ROOT, plugin, ignore=shutil.ignore_patterns(".*", "build", "dist"))
    assert (
        succeed(qgis, "reproject", INPUT=PARCELS, TARGET="wgs84", OUTPUT=tmp_path / "a.gpkg")[
            "FEATURE_COUNT"
        ]
        == 6
    )


def test_the_example_model(installed, tmp_path):
    output = tmp_path / "buffered.gpkg"
    succeed(
        installed,
        str(EXAMPLES / "reproject_and_buffer.model3"),
        INPUT=PARCELS,
        **{"buffer:Buffered": output},
    )
    x, y = oracles.convert("d48gk", "d96tm", *vertices(PARCELS))
    layer = load(output)
    assert (layer.featureCount(), layer.crs().authid()) == (6, "EPSG:3794")
    box = layer.extent()
    assert (box.xMinimum(), box.yMaximum()) == pytest.approx((x.min() - 10, y.max() + 10), abs=0.2)


def test_regions_keep_their_official_areas(installed, shared, tmp_path):
    results = succeed(
        installed,
        "reproject",
        INPUT=shared / "statistical-regions.geojson",
        TARGET="d96tm",
        OUTPUT=tmp_path / "a.gpkg",
    )
    assert (results["FEATURE_COUNT"], results["WARNING_COUNT"]) == (12, 0)
    for region in load(results["OUTPUT"]).getFeatures():
        assert region.geometry().area() / 1e6 == pytest.approx(region["POV_KM2"], abs=0.02)


def test_expressions_are_there(installed, tmp_path):
    formula = "x(gktm_transform(start_point($geometry), 'auto', 'd96tm'))"
    results = succeed(
        installed,
        "native:fieldcalculator",
        INPUT=PARCELS,
        FIELD_NAME="e",
        FIELD_TYPE=0,
        FORMULA=formula,
        OUTPUT=tmp_path / "a.gpkg",
    )
    expected = oracles.convert("d48gk", "d96tm", *vertices(PARCELS))[0][::5]
    assert column(results["OUTPUT"], "e") == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("profile", ["Žiga's č š +proj=x", "a;b #1"])
def test_a_model_survives_an_upgrade_and_serves_a_project(archive, tmp_path, profile):
    ties = tmp_path / 'my "+č" points.txt'
    ties.write_text("A 3e5 0 299630 486\nB 7e5 0 699630 486\nC 5e5 3e5 499630 300486\n")
    succeed(ScratchQgis(tmp_path / profile, archive), "installmodel", TIE_POINTS=ties)
    qgis, project = ScratchQgis(tmp_path / profile, archive), tmp_path / "p.qgs"
    assert QgsProject().write(str(project))
    assert (
        "3 tie points"
        in succeed(qgis, "useinproject", f"--project_path={project}", SAVE_PROJECT="true")["MODEL"]
    )
    results = succeed(
        qgis,
        "native:reprojectlayer",
        f"--project_path={project}",
        INPUT=PARCELS,
        TARGET_CRS="EPSG:3794",
        OUTPUT=tmp_path / "a.gpkg",
    )
    x, y = vertices(PARCELS)
    assert (
        oracles.gap("d96tm", vertices(results["OUTPUT"])[:, :10], (x[:10] - 370, y[:10] + 486))
        < 1e-5
    )


def test_a_raster_with_an_awkward_temporary_folder(installed, inputs, tmp_path):
    awkward = tmp_path / 'a "b" + č'
    awkward.mkdir()
    command = arguments("reprojectraster", jobs.parameters("reprojectraster", inputs, awkward))
    result = installed.process(*command, prefix=["env", f"TMPDIR={awkward}"])
    assert result.returncode == 0, result.stderr
    assert (awkward / "out.tif").exists()


def assert_clean_failure(result, message):
    assert result.returncode not in (0, 99, 134, 139), result.stdout + result.stderr
    assert re.search(message, result.stderr), result.stderr
    assert "Traceback" not in result.stdout + result.stderr


@pytest.mark.parametrize(("disk", "message"), [("size=96k", "No space left"), ("ro", "Read-only")])
@pytest.mark.parametrize("name", jobs.JOBS)
def test_a_full_or_unwritable_disk(installed, inputs, tmp_path, name, disk, message):
    before = snapshot(inputs)
    result = installed.process(
        *arguments(name, jobs.parameters(name, inputs, tmp_path)), prefix=on_disk(disk, tmp_path)
    )
    assert_clean_failure(result, f"Cannot write.*({message}|disk is full)")
    assert "left: []" in result.stdout
    assert snapshot(inputs) == before


@pytest.mark.parametrize("share", [1.3, 1.9])
def test_a_disk_that_fills_while_a_table_is_replaced(installed, inputs, tmp_path, share):
    disk, old, after = tmp_path / "disk", tmp_path / "old.gpkg", tmp_path / "after.gpkg"
    disk.mkdir()
    for table in ("one", "two"):
        save(make_layer([HERE]), old, table)
    succeed(installed, "reproject", INPUT=inputs / "points.gpkg", TARGET="d96tm", OUTPUT=after)
    # Room for the old file and the staged table, but not for the table in both.
    room = old.stat().st_size + int(share * after.stat().st_size)
    around = (
        'cp "$1" "$2"; kept=$2 after=$3; shift 3; "$@"; code=$?; cp "$kept" "$after"; exit $code'
    )
    prefix = [
        *on_disk(f"size={room}", disk),
        "sh",
        "-c",
        around,
        "sh",
        str(old),
        str(disk / "a.gpkg"),
        str(after),
    ]
    parameters = {
        "INPUT": inputs / "points.gpkg",
        "TARGET": "d96tm",
        "OUTPUT": f"ogr:dbname='{disk}/a.gpkg' table=\"two\" (geom)",
    }
    result = installed.process(*arguments("reproject", parameters), prefix=prefix)
    assert_clean_failure(result, "Cannot write.*(No space left|disk is full)")
    assert "left: [a.gpkg]" in result.stdout
    assert [column(f"{after}|layername={table}", "n") for table in ("one", "two")] == [[1], [1]]


@pytest.mark.parametrize("output", ["a.shp", "a.geojson", "a.csv"])
def test_a_full_disk_in_other_formats(installed, inputs, tmp_path, output):
    command = arguments(
        "reproject", {**jobs.parameters("reproject", inputs, tmp_path), "OUTPUT": tmp_path / output}
    )
    result = installed.process(*command, prefix=on_disk("size=200k", tmp_path))
    assert_clean_failure(result, "Cannot write.*No space left")
    assert "left: []" in result.stdout


@pytest.mark.parametrize(("disk", "message"), [("size=16k", "No space left"), ("ro", "Read-only")])
@pytest.mark.parametrize("name", ["installmodel", "useinproject"])
def test_a_full_or_unwritable_profile(installed, tmp_path, name, disk, message):
    store, project = installed.profile / "gktm", tmp_path / "p.qgs"
    store.mkdir(exist_ok=True)
    QgsProject().write(str(project))
    command = arguments(name, {"TIE_POINTS": oracles.BUILT_IN})
    result = installed.process(
        *command[:2], f"--project_path={project}", *command[2:], prefix=on_disk(disk, store)
    )
    assert_clean_failure(result, f"Cannot write.*{message}")
    assert "left: []" in result.stdout


@pytest.mark.parametrize("name", jobs.WITH_INPUT)
def test_an_unreadable_input(installed, tmp_path, name):
    (tmp_path / jobs.JOBS[name][0]).write_bytes(bytes(range(256)))
    result = installed.process(*arguments(name, jobs.parameters(name, tmp_path, tmp_path)))
    assert_clean_failure(result, "Cannot read|binary file|Could not load")
    assert len(list(tmp_path.iterdir())) == 1


def test_a_mistyped_choice_is_not_taken_for_the_default(installed, tmp_path):
    parameters = {
        "INPUT": PARCELS,
        "TARGET": "d96tm",
        "METHOD": "Helmert",
        "OUTPUT": tmp_path / "a.gpkg",
    }
    assert_clean_failure(installed.process(*arguments("reproject", parameters)), "METHOD")


def test_ctrl_c(installed, tmp_path):
    source = tmp_path / "list.txt"
    source.write_bytes(b"T1 462000.125 101000.250\n" * 6_000_000)
    parameters = {
        "INPUT": source,
        "SOURCE": "d48gk",
        "TARGET": "d96tm",
        "OUTPUT": tmp_path / "out.txt",
    }
    command = [program("qgis_process"), *arguments("convertfile", parameters)]
    with subprocess.Popen(
        command,
        env=installed.environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        while process.poll() is None and not list(tmp_path.glob(".gktm-*")):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        output = process.communicate(timeout=120)
    assert_clean_failure(
        subprocess.CompletedProcess(command, process.returncode, *output), "Cancelled"
    )
    source.unlink()
    assert not list(tmp_path.iterdir())
