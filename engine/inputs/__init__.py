"""A layer, a raster or a list, opened and checked."""
