"""Shapefiles and GeoPackages made and read by GDAL, for the tests of our own parsers."""

import contextlib
import sqlite3

import numpy as np
import oracles
from gktm.core.conversion.route import Route
from gktm.core.reporting.reporter import Reporter
from gktm.core.systems import SYSTEMS
from osgeo import gdal, ogr, osr
from osgeo_utils.samples import validate_gpkg

TO_D96 = Route(SYSTEMS["d96tm"])


class Heard(Reporter):
    """Keeps the messages."""

    def __init__(self):
        self.infos, self.warnings = [], []
        self.info, self.warn = self.infos.append, self.warnings.append


def write(path, wkts, crs="EPSG:3912", table=None, kind=None, options=(), fields=None):
    """Write a layer. Its field n counts from 1, unless there are `fields`: {name: numbers}."""
    geometries = [ogr.CreateGeometryFromWkt(wkt) if wkt else None for wkt in wkts]
    driver = ogr.GetDriverByName("GPKG" if path.suffix == ".gpkg" else "ESRI Shapefile")
    dataset = ogr.Open(str(path), 1) if path.exists() else driver.CreateDataSource(str(path))
    reference = osr.SpatialReference()
    reference.SetFromUserInput(crs or "EPSG:4326")
    kind = next(filter(None, geometries)).GetGeometryType() if kind is None else kind
    layer = dataset.CreateLayer(table or path.stem, reference if crs else None, kind, list(options))
    fields = fields or {"n": range(1, len(wkts) + 1)}
    for name in fields:
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTInteger if name == "n" else ogr.OFTReal))
    layer.StartTransaction()
    for geometry, *values in zip(geometries, *fields.values()):
        feature = ogr.Feature(layer.GetLayerDefn())
        if geometry:
            feature.SetGeometry(geometry)
        for index, value in enumerate(values):
            feature.SetField(index, value)
        assert layer.CreateFeature(feature) == 0
    layer.CommitTransaction()
    return path


def read(path, table=None):
    """{n: geometry or None}, the extent and the CRS."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    layer = dataset.GetLayerByName(table) if table else dataset.GetLayer(0)
    found = {f["n"]: f.GetGeometryRef() and f.GetGeometryRef().Clone() for f in layer}
    return found, layer.GetExtent(), layer.GetSpatialRef() and layer.GetSpatialRef().Clone()


def code(path, table=None):
    return read(path, table)[2].GetAuthorityCode(None)


def numbers(geometries):
    """x, y, z and m of all vertices."""
    rows, pending = [], list(filter(None, geometries))[::-1]
    while pending:
        geometry = pending.pop()
        members = range(geometry.GetGeometryCount())
        pending += [geometry.GetGeometryRef(index).Clone() for index in members][::-1]
        if not members and not geometry.IsEmpty():
            rows += map(geometry.GetPointZM, range(geometry.GetPointCount()))
    return np.array(rows).reshape(-1, 4).T


def assert_converted(before, after, source="d48gk", target="d96tm"):
    """Check x and y against PROJ, and that the types, Z and M are as they were."""
    assert list(before) == list(after)
    for old, new in zip(before.values(), after.values()):
        assert (old and (old.GetGeometryType(), old.WkbSize())) == (
            new and (new.GetGeometryType(), new.WkbSize())
        )
    old, new = numbers(before.values()), numbers(after.values())
    assert oracles.gap(target, new[:2], oracles.convert(source, target, *old[:2])) < 1e-5
    np.testing.assert_array_equal(new[2:], old[2:])


def converted(module, source, route=TO_D96, reporter=None):
    """The result in a new folder, and what became of each layer."""
    folder = source.parent / f"out{len(list(source.parent.glob('out*')))}"
    folder.mkdir()
    results = module.convert(source, folder / source.name, route, reporter or Reporter())
    return folder / source.name, results


def sql(path, *statements):
    """Run the statements, and return the rows of the last."""
    with contextlib.closing(sqlite3.connect(path)) as db, db:
        return [db.execute(statement).fetchall() for statement in statements][-1]


def assert_valid(path):
    """Check a GeoPackage by GDAL's validator and by SQLite."""
    faults = validate_gpkg.check(str(path), abort_at_first_error=False)
    # It looks for the mark of an empty geometry in the wrong bit, in GDAL's own files too.
    assert not [fault for fault in faults if "empty_flag" not in fault[1]], faults
    assert sql(path, "PRAGMA integrity_check") == [("ok",)]


def assert_sound(path):
    """Check that a GeoPackage is valid, and its extents and boxes against GDAL's envelopes."""
    assert_valid(path)
    query = "SELECT table_name, column_name, min_x, max_x, min_y, max_y FROM gpkg_geometry_columns"
    for table, column, *extent in sql(path, f"{query} NATURAL JOIN gpkg_contents"):
        dataset = ogr.Open(str(path))
        layer = dataset.GetLayerByName(table)
        shapes = {f.GetFID(): f.GetGeometryRef() and f.GetGeometryRef().Clone() for f in layer}
        assert layer.GetFeatureCount() == len(shapes)
        shapes = {fid: g for fid, g in shapes.items() if g and not g.IsEmpty()}
        # GDAL's own envelope of an arc can miss a quadrant.
        boxes = {fid: g.GetLinearGeometry(0.05).GetEnvelope() for fid, g in shapes.items()}
        curved = any(g.HasCurveGeometry() for g in shapes.values())
        true, outwards = np.array(list(boxes.values())).reshape(-1, 4), np.array([-1, 1, -1, 1])
        if boxes:
            np.testing.assert_allclose(
                extent, (true * outwards).max(axis=0) * outwards, 2e-7 * curved
            )
        index = f"rtree_{table}_{column}".replace("'", "''")
        if sql(path, f"SELECT 1 FROM sqlite_master WHERE name = '{index}'"):
            assert sql(path, f"SELECT rtreecheck('{index}')") == [("ok",)]
            stored = np.array(sql(path, f"SELECT * FROM '{index}' ORDER BY id")).reshape(-1, 5)
            assert stored[:, 0].tolist() == list(boxes)
            margin = (stored[:, 1:] - true) * outwards
            assert ((margin >= -1e-6 * curved) & (margin <= 5e-7 * np.abs(true) + curved)).all()


def damaged(data, generator):
    """`data` cut short, or with a few bytes or words changed."""
    data = bytearray(data)
    if generator.random() < 0.15:
        return data[: generator.randrange(len(data))]
    for _ in range(generator.randint(1, 3)):
        at = generator.randrange(len(data))
        new = generator.choice([generator.randbytes(1), b"\xff" * 4, bytes(4), b"\x7f\xff\xff\x7f"])
        data[at : at + len(new)] = new[: len(data) - at]
    return data
