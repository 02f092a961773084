"""The Processing provider and its algorithms, which declare parameters and call `engine`.

The engine's jobs are imported on the first run, so that QGIS starts without numpy and GDAL.
"""
