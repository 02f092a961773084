import numpy as np
import pytest
import study_identify as study
from gktm.core.geometry.wkb import WkbBatch
from gktm.core.identify.shapes import SegmentIndex, Segments
from osgeo import ogr


@pytest.mark.parametrize("kind", study.KINDS, ids=lambda kind: kind.make.__name__)
def test_no_answer_is_wrong_and_related_layers_get_one(kind):
    counts = study.study(kind, range(4))
    assert counts["wrong"] == 0
    if kind.related and kind.make is not study.tiny_sample:
        assert counts["right"] >= 2


@pytest.mark.parametrize(
    "make", [study.regular_grids, study.parallel_lines, study.cluster_on_cluster]
)
def test_the_traps_would_fool_a_ratio(make):
    assert study.study(study.Kind("", make), range(2))["naive"] == 2


def test_a_layer_in_both_grids_is_undecided():
    marks = study.Scene(1).scatter(300, 5000) + complex(5e5, 1e5)
    mixed = np.vstack([study.in_d48(marks[:220]), marks[220:]])
    found = study.verdict(mixed, marks)
    assert found.system == "undecided"
    assert "both grids" in found.reason


def test_a_regular_grid_counts_where_it_covers_the_layer_at_one_place_only():
    nodes = study.Scene(1).lattice(12, 50).reshape(-1, 1) + complex(5e5, 1e5)
    assert study.verdict(study.in_d48(nodes), nodes).system == "d48gk"


def test_distances_and_areas_agree_with_geos():
    scene = study.Scene(3)

    def text(row):
        return "(" + ",".join(f"{p.real + 5e5} {p.imag + 1e5}" for p in row) + ")"

    wkts = [f"LINESTRING{text(road)}" for road in scene.roads(5)]
    wkts += [f"POINT{text(point)}" for point in scene.scatter(50, 5000)]
    for house in scene.houses(scene.scatter(40, 5000), 600):
        hole = (house + house[:4].mean()) / 2
        wkts.append(f"POLYGON({text(house)},{text(hole)})")
    geometries = [ogr.CreateGeometryFromWkt(wkt) for wkt in wkts]
    wkb = WkbBatch.of([bytes(g.ExportToIsoWkb(ogr.wkbNDR)) for g in geometries])
    index = SegmentIndex(Segments.of(wkb, *wkb.read()))
    outlines = [g.Boundary() for g in geometries[55:]]
    points = scene.scatter(100, 7000)[:, 0] + complex(5e5, 1e5)
    areas = index.area_at(points)
    assert 10 < (areas >= 0).sum() < 90
    for point, step, area in zip(points, index.to_nearest(points), areas):
        place = ogr.CreateGeometryFromWkt(f"POINT({point.real} {point.imag})")
        nearest = min(place.Distance(g) for g in geometries[:55] + outlines)
        assert abs(step) == pytest.approx(nearest, abs=1e-6)
        holders = [n for n, g in enumerate(geometries) if g.Contains(place)]
        assert area in (holders or [-1])
