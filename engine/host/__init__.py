"""The border to QGIS and GDAL: versions, threads, settings, CRSs and errors."""
