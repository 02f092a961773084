"""What the algorithms do. Importing any of this loads numpy and GDAL."""
