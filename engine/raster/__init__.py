"""Convert rasters with GDAL."""
