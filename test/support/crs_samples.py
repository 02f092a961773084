"""CRSs that every reader must judge alike."""

from gktm.core.systems import SYSTEMS

OURS = [(code, system) for system in SYSTEMS.values() for code in system.codes]
GRID = "+proj=tmerc +lon_0=15 +k=0.9999 +x_0=500000 +y_0=-5000000 +ellps=bessel"
# Austria, Croatia, Germany, Japan, Switzerland, America, Australia, UTM, Ferro, Paris, geocentric.
_FOREIGN = [
    *(f"EPSG:{code}" for code in (31255, 31258, 3765, 31469, 4314, 4301, 4149, 4156, 4269, 4283)),
    *(f"EPSG:{code}" for code in (25833, 32633, 3857, 4805, 4807, 4978, 6316, 4230, 4171)),
    "EPSG:6318",  # America again, with an area of use that crosses the antimeridian
    GRID.replace("0.9999", "0.9996"),
    GRID.replace("bessel", "intl"),
    GRID.replace("tmerc", "cass"),
    GRID.replace("=15", "=15.001"),
    GRID + " +units=ft",
    GRID + " +pm=ferro",
    GRID + " +lat_0=1",
]
# Each with the key of its system, or None.
LOOK_ALIKES = {
    **dict.fromkeys(_FOREIGN),
    GRID: "d48gk",
    GRID + " +towgs84=409.545,72.164,486.872,3.085957,5.46911,-11.020289,17.919665": "d48gk",
    GRID.replace("bessel", "WGS84"): "d96tm",
    GRID.replace("+ellps=bessel", "+a=6377397.155 +b=6356078.963"): "d48gk",
    "+proj=longlat +ellps=bessel": "d48geo",
    "+proj=longlat +ellps=GRS80": "d96geo",
    "EPSG:4312": "d48geo",
    "EPSG:4761": "d96geo",
    "EPSG:9000": "d96geo",
}
ARCINFO = (
    "Projection TRANSVERSE\nZunits NO\nUnits METERS\nSpheroid BESSEL\nXshift 0.0\nYshift 0.0\n"
    "Parameters\n0.9999 /* scale\n 15 0 0.0 /* meridian\n 0 0 0.0\n500000.0\n-5000000.0\n"
)
