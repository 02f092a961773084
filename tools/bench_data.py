"""Seeded data for the benchmark."""

from __future__ import annotations

import shutil
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

import numpy as np
from osgeo import gdal, ogr, osr


def write_layer(path: Path, features: int, vertices: int, stray: int = 0) -> None:
    """A GeoPackage in D48/GK with three attributes: points, or round polygons.

    One in every `stray` lies outside the zone.
    """
    ogr.UseExceptions()
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    kind = ogr.wkbPoint if vertices == 1 else ogr.wkbPolygon
    layer = dataset.CreateLayer("layer", reference, kind, ["SPATIAL_INDEX=NO"])
    for field in (("name", ogr.OFTString), ("number", ogr.OFTInteger), ("value", ogr.OFTReal)):
        layer.CreateField(ogr.FieldDefn(*field))
    centres = np.random.default_rng(1).uniform((400e3, 50e3), (600e3, 170e3), (features, 2))
    if stray:
        centres[stray - 1 :: stray, 0] = 640e3
    angles = np.linspace(0, 2 * np.pi, vertices)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * min(2.0 * vertices, 15e3)
    ring[-1] = ring[0]
    head = struct.pack("<BI", 1, 1) if vertices == 1 else struct.pack("<BIII", 1, 3, 1, vertices)
    layer.StartTransaction()
    for index, centre in enumerate(centres):
        feature = ogr.Feature(layer.GetLayerDefn())
        for place, value in enumerate((f"parcel {index}", index, index / 3)):
            feature.SetField(place, value)
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(head + (ring + centre).tobytes()))
        layer.CreateFeature(feature)
    layer.CommitTransaction()


def multiply(path: Path, original: str, times: int) -> None:
    """A copy of such a GeoPackage with each feature that many times."""
    shutil.copyfile(original, path)
    with closing(sqlite3.connect(path)) as db, db:
        (count,) = db.execute("SELECT count(*) FROM layer").fetchone()
        copy = "INSERT INTO layer SELECT NULL, geom, name, number, value FROM layer WHERE fid <= ?"
        db.executemany(copy, [(count,)] * (times - 1))


def translate(path: Path, original: str) -> None:
    """The same features in the format of `path`."""
    gdal.UseExceptions()
    gdal.VectorTranslate(str(path), str(path.parent / original))


def write_list(path: Path, lines: int) -> None:
    """Name, east, north and height."""
    values = np.random.default_rng(1).uniform((400e3, 50e3, 0), (600e3, 170e3, 2000), (lines, 3))
    with path.open("w") as stream:
        for index, (east, north, height) in enumerate(values):
            stream.write(f"T{index} {east:.3f} {north:.3f} {height:.2f}\n")
