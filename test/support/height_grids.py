"""Height grids for tests, and PROJ's vgridshift as their oracle.

Take the fixture with `grids = height_grids.grids`. It installs GURS's grids from the shared
data, or synthetic ones where that is absent. They go into the fixture `grids_folder`, which is
in the test profile, except for the tests in test/core.
"""

import checkout
import numpy as np
import oracles
import pyproj
import pytest
from gktm.core.heights import store
from gktm.core.heights.grid import HeightGrid
from osgeo import gdal, osr

SHARED = checkout.ROOT.parent / "shared" / "data" / "heights"
GEOID_FILE, OFFSETS_FILE = "si_gurs_SLO-VRP2016-Koper.tif", "si_gurs_SLO-VTP2024.tif"
LON, LAT = np.meshgrid(np.linspace(13, 17, 321), np.linspace(47, 45, 241))


def read_values(path):
    """The values of a national grid's GeoTIFF, read by GDAL."""
    dataset = gdal.Open(str(path))
    return np.frombuffer(dataset.ReadRaster(), "f4").reshape(241, 321).astype(float)


def write_tiff(path, values, options=(), west=13.0, kind="f4"):
    """Write `values` as a GeoTIFF with the national grids' spacing."""
    rows, columns = values.shape
    code = gdal.GDT_Float32 if kind == "f4" else gdal.GDT_Float64
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), columns, rows, 1, code, list(options))
    dataset.SetGeoTransform((west - 0.5 / 80, 1 / 80, 0, 47 + 0.5 / 120, 0, -1 / 120))
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(4765)
    dataset.SetSpatialRef(crs)
    dataset.WriteRaster(0, 0, columns, rows, values.astype(kind).tobytes())
    dataset.FlushCache()
    return path


class Grids:
    """Two GeoTIFFs in `tiffs`, and their stored forms in `folder`."""

    def __init__(self, scratch, folder):
        self.official, self.folder = SHARED.is_dir(), folder
        self.tiffs = SHARED if self.official else scratch
        if not self.official:
            waves = np.sin(LON * 9) * np.cos(LAT * 13)
            write_tiff(scratch / GEOID_FILE, np.round(46.5 + 2 * waves, 3))
            write_tiff(scratch / OFFSETS_FILE, np.round(-0.14 + 0.08 * waves[::-1], 4))
        self.files = self.install(folder)

    def install(self, folder):
        """Store both grids in `folder`, such as another profile's, and return the files."""
        folder.mkdir(parents=True, exist_ok=True)
        files = []
        for name in (GEOID_FILE, OFFSETS_FILE):
            grid = HeightGrid(read_values(self.tiffs / name))
            files.append(folder / store.stored_name(grid.model))
            files[-1].write_bytes(store.dumps(grid))
        return files

    def warnings(self, log):
        """The log's warnings, less the one that synthetic grids rightly get."""
        return [text for text in log.warnings if self.official or "Height model:" not in text]

    def expected(self, source, target, system, x, y, z):
        """Convert the heights `z`, at (x, y) of the horizontal `system`, by PROJ alone."""
        lon, lat = oracles.convert(system, "d96geo", x, y)
        return self.pipeline(source, target).transform(lon, lat, z)[2]

    def pipeline(self, source, target):
        """PROJ's transformer between two height systems, through SVS2010."""
        to_new = {"ellipsoidal": (GEOID_FILE, -1), "svs2000": (OFFSETS_FILE, 1)}
        steps = [
            f'+step +proj=vgridshift +grids="{self.tiffs / to_new[key][0]}" '
            f"+multiplier={way * to_new[key][1]}"
            for key, way in ((source, 1), (target, -1))
            if key in to_new
        ]
        return pyproj.Transformer.from_pipeline(" ".join(["+proj=pipeline", *steps]))


@pytest.fixture
def grids(grids_folder, tmp_path_factory):
    installed = Grids(tmp_path_factory.mktemp("grids"), grids_folder)
    yield installed
    for path in installed.files:
        path.unlink(missing_ok=True)
