"""Seeded data for the benchmark."""

from __future__ import annotations

import struct
from pathlib import Path

import numpy as np
from osgeo import ogr, osr


def write_layer(path: Path, features: int, vertices: int) -> None:
    """A GeoPackage in D48/GK with three attributes: points, or round polygons."""
    ogr.UseExceptions()
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    kind = ogr.wkbPoint if vertices == 1 else ogr.wkbPolygon
    layer = dataset.CreateLayer(path.stem, reference, kind, ["SPATIAL_INDEX=NO"])
    for field in (("name", ogr.OFTString), ("number", ogr.OFTInteger), ("value", ogr.OFTReal)):
        layer.CreateField(ogr.FieldDefn(*field))
    centres = np.random.default_rng(1).uniform((400e3, 50e3), (600e3, 170e3), (features, 2))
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


def write_list(path: Path, lines: int) -> None:
    """Name, east, north and height."""
    values = np.random.default_rng(1).uniform((400e3, 50e3, 0), (600e3, 170e3, 2000), (lines, 3))
    with path.open("w") as stream:
        for index, (east, north, height) in enumerate(values):
            stream.write(f"T{index} {east:.3f} {north:.3f} {height:.2f}\n")
