"""A GeoPackage that QGIS opens is converted, and a valid one stays valid."""

import shutil
from pathlib import Path

import height_grids
import pytest
from geometries import BEYOND_DOMAIN, HERE
from helpers import run
from osgeo import gdal, ogr
from vector_files import assert_converted, assert_valid, code, read, sql, write

pytestmark = pytest.mark.usefixtures("plugin")
grids = height_grids.grids

CASES = Path(__file__).parents[2] / "cases" / "files"
OFFERED = gdal.GetDriverByName("GPKG").GetMetadataItem("DMD_CREATIONOPTIONLIST")
VERSIONS = [version for version in ("1.0", "1.1", "1.2", "1.3", "1.4") if f">{version}<" in OFFERED]
ROUTES = [("convertfile", {}), ("reproject", {}), ("reproject", {"DENSIFY": True})]


def geometries(path):
    dataset = ogr.Open(str(path))
    return {f.GetFID(): f.GetGeometryRef().Clone() for f in dataset.GetLayer(0)}


def described(path, version):
    """Points with heights, of which one fails, with a domain and metadata."""
    dataset = gdal.GetDriverByName("GPKG").Create(str(path), 0, 0, 0, 0, [f"VERSION={version}"])
    dataset.AddFieldDomain(ogr.CreateRangeFieldDomain("d", "", ogr.OFTInteger, 0, 0, True, 9, True))
    dataset.CreateLayer("notes", geom_type=ogr.wkbNone).SetMetadataItem("A", "b")
    del dataset
    write(path, [wkt.replace(")", " 300)") for wkt in (HERE, BEYOND_DOMAIN)] + [None], table="a")
    columns = "gpkg_data_columns (table_name, column_name, constraint_name)"
    sql(path, f"INSERT INTO {columns} VALUES ('a', 'n', 'd')")
    assert_valid(path)
    return path


def into(path):
    return f"ogr:dbname='{path}' table=\"new\" (geom)"


@pytest.mark.parametrize(("algorithm", "options"), ROUTES)
@pytest.mark.parametrize("name", ["leftover_index.gpkg", "collection.gpkg"])
def test_the_cases(tmp_path, name, algorithm, options):
    source, output = shutil.copyfile(CASES / name, tmp_path / name), tmp_path / "out.gpkg"
    run(algorithm, INPUT=source, TARGET="d96tm", OUTPUT=output, **options)
    old, new = geometries(source), geometries(output)
    assert_converted(old, new)
    assert sql(output, "SELECT srs_id FROM gpkg_geometry_columns") == [(3794,)]


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.usefixtures("grids")
def test_every_version_stays_valid(tmp_path, version):
    source = described(tmp_path / "in.gpkg", version)
    heights = {"SOURCE_HEIGHT": "svs2000", "TARGET_HEIGHT": "ellipsoidal"}
    for number, (algorithm, options) in enumerate(ROUTES):
        output = tmp_path / f"{number}.gpkg"
        given = source if algorithm == "convertfile" else f"{source}|layername=a"
        run(algorithm, INPUT=given, TARGET="d96tm", OUTPUT=output, **options, **heights)
        assert_valid(output)


@pytest.mark.parametrize("step", [1, -1])
def test_a_table_suits_the_version_of_the_file_that_it_goes_into(tmp_path, step):
    old, new = (VERSIONS[0], VERSIONS[-1])[::step]
    source = described(tmp_path / "in.gpkg", old)
    gdal.GetDriverByName("GPKG").Create(str(tmp_path / "b.gpkg"), 0, 0, 0, 0, [f"VERSION={new}"])
    output = write(tmp_path / "b.gpkg", [HERE])
    run("reproject", INPUT=f"{source}|layername=a", TARGET="d96tm", OUTPUT=into(output))
    assert_valid(output)
    dataset = gdal.OpenEx(str(output), gdal.OF_VECTOR)
    assert dataset.GetFieldDomain("d").GetMaxAsDouble() == 9


@pytest.mark.parametrize(
    "oddity",
    [
        "CREATE VIEW geometry_columns AS SELECT table_name f_table_name FROM gpkg_geometry_columns",
        "CREATE VIEW geometry_columns AS SELECT code4name(table_name) FROM gpkg_geometry_columns",
        "CREATE TRIGGER broken AFTER UPDATE ON a BEGIN INSERT INTO gone VALUES (1); END",
        "UPDATE gpkg_geometry_columns SET geometry_type_name = 'GEOMCOLLECTION'",
    ],
)
def test_a_table_goes_into_its_own_odd_file(tmp_path, oddity):
    sql(path := write(tmp_path / "a.gpkg", [HERE]), oddity)
    run("reproject", INPUT=f"{path}|layername=a", TARGET="d96tm", OUTPUT=into(path))
    assert_converted(read(path, "a")[0], read(path, "new")[0])


@pytest.mark.parametrize("options", [{}, {"DENSIFY": True}])
def test_a_table_of_any_curves(tmp_path, options):
    lines = ["LINESTRING(462000 101000,462009 101000)"]
    source, output = write(tmp_path / "a.gpkg", lines, kind=ogr.wkbCurve), tmp_path / "b.gpkg"
    run("reproject", INPUT=source, TARGET="d96tm", OUTPUT=output, **options)
    assert_converted(read(source)[0], read(output)[0])
    assert code(output) == "3794"
    assert_valid(output)
