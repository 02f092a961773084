"""Give a raster a new georeference without decoding a pixel.

A georeference may be in a world file, a GeoTIFF's tags, a grid's header and an .aux.xml, and
programs differ in which they believe. So all that the source has are written anew.
"""

from .dataset import beside, can_write, convert, copy, files, write
from .world import warn_of_other_places, world_files, world_transform, write_world_file

__all__ = [
    "beside",
    "can_write",
    "convert",
    "copy",
    "files",
    "warn_of_other_places",
    "world_files",
    "world_transform",
    "write",
    "write_world_file",
]
