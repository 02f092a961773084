"""Small rasters for the tests."""

import numpy as np
from osgeo import gdal, gdal_array, osr

gdal.DontUseExceptions()


def make_raster(
    path, bands, transform=(462000, 10, 0, 101000, 0, -10), code=3912, nodata=None, palette=None
):
    bands = np.asarray(bands)
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(bands.dtype)
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), bands.shape[2], bands.shape[1], len(bands), kind
    )
    if transform:
        dataset.SetGeoTransform(transform)
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(code)
    dataset.SetSpatialRef(reference)
    for number, values in enumerate(bands, 1):
        band = dataset.GetRasterBand(number)
        if nodata is not None:
            band.SetNoDataValue(nodata)
        if palette:
            band.SetColorTable(palette)
        band.WriteArray(values)
    dataset.FlushCache()
    return path


def centres(transform, width, height):
    column, row = np.meshgrid(np.arange(width) + 0.5, np.arange(height) + 0.5)
    x0, xx, xy, y0, yx, yy = transform
    return np.array([x0 + xx * column + xy * row, y0 + yx * column + yy * row])
