"""Open and check what is to be converted: a layer, a raster, a list or a project."""
