"""Give a raster a new georeference without decoding a pixel.

A georeference may be in a world file, a GeoTIFF's tags, a grid's header and an .aux.xml, and
programs differ in which they believe. So all that the source has are written anew.
"""
