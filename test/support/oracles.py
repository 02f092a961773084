"""Expected values, from GeographicLib and PROJ. Nothing here imports gktm."""

import functools
import json
import subprocess

import checkout
import numpy as np
import pyproj
from scipy.interpolate import LinearNDInterpolator

AXES = {"D48": (6377397.155, 6356078.96325), "D96": (6378137.0, 6356752.31414)}
# key: datum, EPSG code, and (meridian, false easting, false northing) for a grid.
SYSTEMS = {
    "d48gk": ("D48", 3912, (15, 500000, -5000000)),
    "d48geo": ("D48", 3906, None),
    "d96tm": ("D96", 3794, (15, 500000, -5000000)),
    "d96geo": ("D96", 4765, None),
    "wgs84": ("D96", 4326, None),
    "d48gk5": ("D48", 8677, (15, 5500000, 0)),
    "d48gk6": ("D48", 8678, (18, 6500000, 0)),
    "d48gk_equator": ("D48", 8686, (15, 500000, 0)),
}
BUILT_IN = checkout.ROOT / "core" / "data" / "gurs-3.0.json"
# Published for version 4.0: D48/GK, D96/TM.
OFFICIAL = [
    ((529115.88, 93981.53), (528745.469, 94466.309)),
    ((400000.0, 150000.0), (399628.860, 150488.592)),
]


def _geographiclib(tool, datum, options, columns):
    a, b = AXES[datum]
    lines = "".join(" ".join(f"{v:.17f}" for v in row) + "\n" for row in np.broadcast(*columns))
    command = [tool, *options, "-e", repr(a), repr((a - b) / a), "-p", "10"]
    result = subprocess.run(command, input=lines, text=True, capture_output=True, check=True)
    return np.array([line.split() for line in result.stdout.splitlines()], dtype=float).T


def exact(datum, lon, lat):
    """Easting, northing, convergence and scale on the national grid, as arrays."""
    options = ["-l", "15", "-k", "0.9999"]
    x, y, gamma, k = _geographiclib("TransverseMercatorProj", datum, options, (lat, lon))
    return x + 500000, y - 5000000, gamma, k


def geodesic(datum, lon1, lat1, lon2, lat2):
    return _geographiclib("GeodSolve", datum, ["-i"], (lat1, lon1, lat2, lon2))[2]


@functools.cache
def _projection(key):
    datum, _, (meridian, x_0, y_0) = SYSTEMS[key]
    a, b = AXES[datum]
    return pyproj.Proj(proj="tmerc", lon_0=meridian, k=0.9999, x_0=x_0, y_0=y_0, a=a, b=b)


def project(key, lon, lat):
    return _projection(key)(lon, lat) if SYSTEMS[key][2] else (lon, lat)


def unproject(key, x, y):
    return _projection(key)(x, y, inverse=True) if SYSTEMS[key][2] else (x, y)


@functools.cache
def tinshift(path=BUILT_IN):
    return pyproj.Transformer.from_pipeline(f'+proj=tinshift +file="{path}"')


def convert(source, target, x, y, model=BUILT_IN):
    """By PROJ alone, through the tinshift file `model`."""
    lon, lat = unproject(source, x, y)
    if SYSTEMS[source][0] != SYSTEMS[target][0]:
        forward = SYSTEMS[source][0] == "D48"
        grids = ("d48gk", "d96tm") if forward else ("d96tm", "d48gk")
        direction = "FORWARD" if forward else "INVERSE"
        moved = tinshift(model).transform(*project(grids[0], lon, lat), direction=direction)
        lon, lat = unproject(grids[1], *moved)
    return project(target, lon, lat)


def helmert(x, y, direction="FORWARD"):
    """D48/GK to D96/TM by EPSG:8689 as PROJ's own database has it."""
    grids = (3912, 3794) if direction == "FORWARD" else (3794, 3912)
    old, new = (pyproj.Proj(f"EPSG:{code}") for code in grids)
    step = pyproj.Transformer.from_pipeline("urn:ogc:def:coordinateOperation:EPSG::8689")
    lat, lon = step.transform(*old(x, y, inverse=True)[::-1], direction=direction)
    return new(lon, lat)


def tie_points(path):
    """D48/GK and D96/TM from the built-in JSON, or from GURS's text file with its wrong header."""
    if path.suffix == ".json":
        values = np.array(json.loads(path.read_text())["vertices"])
    else:
        values = np.loadtxt(path, skiprows=1, usecols=(1, 2, 3, 4))
    return values[:, :2], values[:, 2:]


def interpolate(source, target, x, y):
    """scipy's own triangulation and interpolation of the shift."""
    shift = LinearNDInterpolator(source - 5e5, target - source)(x - 5e5, y - 5e5)
    return x + shift[..., 0], y + shift[..., 1]


def in_slovenia(key, count, seed=1):
    """Seeded points over the zone, in the system `key`."""
    random = np.random.default_rng(seed)
    return project(key, random.uniform(13.4, 16.6, count), random.uniform(45.42, 46.88, count))


def gap(key, first, second):
    """The largest distance between two sets of points, in metres."""
    dx, dy = np.subtract(first[0], second[0]), np.subtract(first[1], second[1])
    if SYSTEMS[key][2] is None:
        dx, dy = dx * 111e3 * np.cos(np.radians(second[1])), dy * 111e3
    return np.hypot(dx, dy).max()
