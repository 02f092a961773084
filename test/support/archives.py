"""Small archives of files, made with GDAL and ezdxf, and their positions read back."""

import ezdxf
import numpy as np
import oracles
from osgeo import gdal, ogr, osr

OLD = np.array([[462000.0, 462100.0, 550000.0], [101000.0, 101050.0, 157000.0]])
NEW = np.array(oracles.convert("d48gk", "d96tm", *OLD))
GRS80 = 6378137
DRIVERS = {
    ".shp": "ESRI Shapefile",
    ".gpkg": "GPKG",
    ".geojson": "GeoJSON",
    ".json": "GeoJSON",
    ".gml": "GML",
    ".fgb": "FlatGeobuf",
    ".tab": "MapInfo File",
    ".mif": "MapInfo File",
    **dict.fromkeys((".sqlite", ".sqlite3", ".spatialite", ".db", ".db3"), "SQLite"),
    ".kml": "KML",
}


def reference(code):
    found = osr.SpatialReference()
    found.ImportFromEPSG(code)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


def vector(path, code=3912, xy=OLD, **tables):
    """Points with a name. `tables` gives several layers instead, each as (code, xy)."""
    path.parent.mkdir(parents=True, exist_ok=True)
    driver = gdal.GetDriverByName(DRIVERS[path.suffix.lower()])
    dataset = driver.Create(str(path), 0, 0, 0, gdal.GDT_Unknown)
    options = {".fgb": ["SPATIAL_INDEX=NO"], ".tab": ["BOUNDS=3e5,0,7e5,3e5"]}.get(path.suffix, [])
    for name, (label, points) in (tables or {path.stem: (code, xy)}).items():
        layer = dataset.CreateLayer(
            name, reference(label) if label else None, ogr.wkbPoint, options
        )
        layer.CreateField(ogr.FieldDefn("ime", ogr.OFTString))
        for index, (x, y) in enumerate(np.transpose(points).tolist()):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetField("ime", f"T{index}")
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({x!r} {y!r})"))
            layer.CreateFeature(feature)
    return path


def read_vector(path, table=None):
    """The false northing and semi-major axis of its CRS, its points, and their names."""
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
    layer = dataset.GetLayerByName(table) if table else dataset.GetLayer(0)
    features, label = list(layer), layer.GetSpatialRef()
    points = [f.GetGeometryRef().GetPoint_2D() for f in features if f.GetGeometryRef()]
    return label and round(label.GetSemiMajor()), np.transpose(points), [f["ime"] for f in features]


def assert_moved(path, table=None, within=1e-6):
    axis, points, names = read_vector(path, table)
    assert (axis, names) == (GRS80, ["T0", "T1", "T2"])
    assert np.abs(points - NEW).max() < within


def drawing(path):
    document = ezdxf.new()
    for point in OLD.T.tolist():
        document.modelspace().add_point(point)
    document.saveas(path)
    return path


def read_drawing(path):
    return np.transpose([tuple(e.dxf.location)[:2] for e in ezdxf.readfile(path).modelspace()])


def coordinate_list(path, xy=OLD):
    path.write_text("".join(f"T{i};{x:.3f};{y:.3f}\n" for i, (x, y) in enumerate(xy.T)))
    return path


def read_list(path):
    return np.loadtxt(path, delimiter=";", usecols=(1, 2)).T


def image(path, code=None, size=1.0, placed=True):
    """A GeoTIFF, or another image with a world file, whose top left corner is OLD's first."""
    memory = gdal.GetDriverByName("MEM").Create("", 40, 30)
    memory.GetRasterBand(1).WriteArray(np.random.default_rng(1).integers(1, 255, (30, 40)))
    if placed:
        memory.SetGeoTransform((OLD[0, 0], size, 0, OLD[1, 0], 0, -size))
    if code:
        memory.SetSpatialRef(reference(code))
    driver = {".tif": "GTiff", ".jpg": "JPEG", ".png": "PNG"}[path.suffix]
    options = ["WORLDFILE=YES"] * (placed and driver != "GTiff")
    gdal.GetDriverByName(driver).CreateCopy(str(path), memory, options=options)
    if not code:
        path.with_name(f"{path.name}.aux.xml").unlink(missing_ok=True)
    return path


def corner(path):
    return gdal.Open(str(path)).GetGeoTransform()[::3]
