"""Geometries in D48/GK, as WKT."""

HERE = "POINT(462000 101000)"
BEYOND_ZONE = "POINT(640000 120000)"
NORTH_OF_AREA = "POINT(500000 230000)"
BEYOND_DOMAIN = "POINT(2000000 100000)"

# @ stands for a vertex, # for the dimensions, and $ for the ring's first vertex again.
GEOMETRY_TEMPLATES = [
    "Point# (@)",
    "LineString# (@,@,@)",
    "Polygon# ((@,@,@,$),(@,@,@,@,$))",
    "Polygon# ((@,@,@,$))",
    "Triangle# ((@,@,@,$))",
    "MultiPoint# ((@),(@))",
    "MultiPoint# ((@))",
    "MultiLineString# ((@,@),(@,@,@))",
    "MultiPolygon# (((@,@,@,$)))",
    "MultiPolygon# (((@,@,@,$),(@,@,@,$)),((@,@,@,$)))",
    "CircularString# (@,@,@,@,@)",
    "CompoundCurve# (CircularString# (@,@,@))",
    "CurvePolygon# (CircularString# (@,@,@,@,$),(@,@,@,$))",
    "MultiCurve# (CircularString# (@,@,@),LineString# (@,@))",
    "MultiSurface# (CurvePolygon# (CircularString# (@,@,@,@,$)),Polygon# ((@,@,@,$)))",
    "GeometryCollection# (Point# (@),GeometryCollection# (LineString# (@,@)),Polygon# ((@,@,@,$)))",
    "LineString# (" + ",".join("@" * 400) + ")",
]


def random_wkt(template, dimensions, random):
    """Fill a template with random vertices. `dimensions` is "", "Z", "M" or "ZM"."""
    text, first = "", ""
    for character in template.replace("#", dimensions):
        if character == "@":
            values = [random.uniform(4e5, 6e5), random.uniform(4e4, 1.8e5)]
            values += [random.uniform(-50, 2000) for _ in dimensions]
            vertex = " ".join(map(repr, values))
            first = vertex if text.endswith("(") else first
            text += vertex
        else:
            text += first if character == "$" else character
    return text


def points(x, y):
    return [f"POINT({float(a)!r} {float(b)!r})" for a, b in zip(x, y)]
