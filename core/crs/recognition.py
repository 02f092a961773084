"""Recognise a CRS by its ellipsoid and projection parameters, never by its name."""

from __future__ import annotations

from ..systems import D48, D96, SCALE, SYSTEMS, System

# Semi-axes as PROJ's definitions round them. GRS80 and WGS 84 differ by 0.1 mm.
_AXES = {D48: (6377397.155, 6356078.963), D96: (6378137.0, 6356752.314)}
_NAMED = {"bessel": D48, "GRS80": D96, "WGS84": D96, "hermannskogel": D48}


def recognise(proj: str) -> System | None:
    """The system that a PROJ string describes, whatever its `towgs84`; None if foreign."""
    terms = dict(term.lstrip("+").partition("=")[::2] for term in proj.split())
    try:
        return _match(terms)
    except (KeyError, ValueError, ZeroDivisionError):
        return None


def _match(terms: dict[str, str]) -> System | None:
    def near(name: str, value: float, tolerance: float, default: float = 0.0) -> bool:
        return abs(float(terms.get(name, default)) - value) <= tolerance

    datum = _datum(terms)
    if terms.get("pm", "0") not in ("0", "greenwich") or terms.get("axis", "enu") != "enu":
        return None
    if datum and terms["proj"] in ("longlat", "latlong"):
        if "WGS84" in (terms.get("datum"), terms.get("ellps")):
            return SYSTEMS["wgs84"]
        return SYSTEMS["d48geo" if datum == D48 else "d96geo"]
    if not (
        terms["proj"] in ("tmerc", "etmerc")
        and terms.get("units", "m") == "m"
        and near("to_meter", 1, 1e-12, default=1)
        and near("lat_0", 0, 1e-9)
        and near("k_0" if "k_0" in terms else "k", SCALE, 1e-10, default=1)
    ):
        return None
    for system in SYSTEMS.values():
        if (
            system.datum == datum
            and system.meridian is not None
            and near("lon_0", system.meridian, 1e-9)
            and near("x_0", system.false_easting, 1e-4)
            and near("y_0", system.false_northing, 1e-4)
        ):
            return system
    return None


def _datum(terms: dict[str, str]) -> str | None:
    if "a" not in terms:
        return _NAMED.get(terms.get("ellps") or terms["datum"])
    a = float(terms["a"])
    if "b" in terms:
        b = float(terms["b"])
    else:
        b = a * (1 - (float(terms["f"]) if "f" in terms else 1 / float(terms["rf"])))
    for datum, (major, minor) in _AXES.items():
        if abs(a - major) < 0.01 and abs(b - minor) < 0.01:
            return datum
    return None
