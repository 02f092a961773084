"""Arcs as straight segments, against circles whose centre and radius are known."""

import numpy as np
import pytest
from gktm.core.geometry.arcs import straighten
from gktm.core.geometry.wkb import WkbBatch
from osgeo import ogr


def straight(wkt, geographic=False):
    blob = bytes(ogr.CreateGeometryFromWkt(wkt).ExportToIsoWkb(ogr.wkbNDR))
    return ogr.CreateGeometryFromWkb(straighten(WkbBatch.of([b"", blob]), geographic).blobs()[1])


def arc(points):
    return "CIRCULARSTRING({})".format(",".join(f"{x!r} {y!r}" for x, y in points))


@pytest.mark.parametrize(("unit", "centre"), [(1, (462000, 101000)), (111_700, (14.5, 46))])
def test_segments_follow_the_circle_alike_in_both_directions(unit, centre):
    random = np.random.default_rng(9)
    for _ in range(100):
        radius, sweep = 10 ** random.uniform(-1.5, 4), random.uniform(-6.2, 6.2)
        angles = random.uniform(0, 7) + sweep * np.array([0, random.uniform(0.1, 0.9), 1])
        points = (centre + radius / unit * np.c_[np.cos(angles), np.sin(angles)]).tolist()
        there, back = (
            np.array(straight(arc(p), unit > 1).GetPoints()) for p in (points, points[::-1])
        )
        assert np.array_equal(there, back[::-1])
        assert all(point in there.tolist() for point in points)
        east, north = ((there - centre) * unit).T
        assert np.hypot(east, north) == pytest.approx(radius, abs=1e-4)
        steps = np.diff(np.unwrap(np.arctan2(north, east)))
        assert (radius * (1 - np.cos(steps / 2))).max() < 0.0051
        assert radius < 1 or steps.sum() == pytest.approx(sweep, abs=1e-3)


def test_a_whole_circle_and_its_neighbours_in_a_container():
    wkt = "MULTISURFACE(CURVEPOLYGON(CIRCULARSTRING(0 0,200 0,0 0)),((500 0,510 0,510 10,500 0)))"
    circle, triangle = list(whole := straight(wkt))
    assert not whole.HasCurveGeometry(True)
    assert (circle.Area(), triangle.Area()) == pytest.approx((np.pi * 1e4, 50), rel=1e-4)


def test_z_and_m_run_evenly_along_the_arc():
    line = straight("CIRCULARSTRING ZM(100 0 0 5,0 100 90 5,-100 0 180 5)")
    x, y, z, m = np.array([line.GetPointZM(i) for i in range(line.GetPointCount())]).T
    assert z == pytest.approx(np.degrees(np.arctan2(y, x)), abs=1e-9)
    assert set(m) == {5}


@pytest.mark.parametrize("middle", [(5, 0), (20, 0), (0, 0), (5, 1e-12)])
def test_three_points_in_a_line_stay_a_line(middle):
    points = np.array(straight(arc([(0, 0), middle, (10, 0)])).GetPoints())
    assert points == pytest.approx(np.array([(0, 0), middle, (10, 0)]))
