"""Add a table to an existing GeoPackage without harming the others."""

from __future__ import annotations

import os

from osgeo import gdal

from ..gdal_calls import listening, open_dataset


def tables(path: str) -> list[str]:
    """Every vector, raster and attribute table; none if `path` is no GeoPackage."""
    names: list[str] = []
    dataset = open_dataset(path, gdal.OF_VECTOR | gdal.OF_RASTER) if os.path.isfile(path) else None
    if dataset and dataset.GetDriver().ShortName == "GPKG":
        with listening():
            rows = dataset.ExecuteSQL("SELECT table_name FROM gpkg_contents")
            if rows is not None:
                names = [row.GetField(0) for row in rows]
                dataset.ReleaseResultSet(rows)
    return names


def has_others(names: list[str], table: str) -> bool:
    return any(name.lower() != table.lower() for name in names)


def copy_table(source: str, destination: str, table: str) -> None:
    """Replace or add `table` in one transaction. Call it under `listening`."""
    options = ["-overwrite", "-preserve_fid", "-ds_transaction", "-gt", "unlimited", "-nln", table]
    result = gdal.VectorTranslate(destination, source, options=options)
    if result is None:
        raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL")
