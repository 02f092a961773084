"""Ends that met still meet, and what moves in one piece is within a centimetre or named."""

import random

import ezdxf
import numpy as np
import pytest
from drawings import HERE, assert_near, convert, converted, converted_case, moved, write
from ezdxf.math import OCS, ConstructionEllipse, Matrix44, Vec2, Vec3
from osgeo import ogr

# Where the model distorts most.
ROUGH = Vec3(499600, 138500, 0)
SWEEPS = [(0, 90), (270, 0), (350, 10), (20, 340), (-30, 200), (100, 100.5), (0.5, 359.9)]


def by_gdal(path):
    dataset = ogr.Open(str(path))
    return [feature.GetGeometryRef().Clone() for feature in dataset.GetLayer()]


def ends(curve):
    return np.array([curve.start_point.xyz, curve.end_point.xyz])


def along(curve):
    if curve.dxftype() == "ARC":
        return np.array([point.xyz for point in curve.vertices(curve.angles(200))])
    return np.array([point.xyz for point in curve.vertices(curve.params(200))])


def add_segment(space, centre, radius, angles, ratio, leftwards, **attributes):
    """A hatch between an arc or ellipse and its chord."""
    path = space.add_hatch(dxfattribs=attributes).paths.add_edge_path()
    if ratio == 1:
        edge = path.add_arc(centre, radius, *angles, ccw=leftwards)
    else:
        edge = path.add_ellipse(centre, Vec2.from_deg_angle(25, radius), ratio, *angles, leftwards)
    path.add_line(*(edge.end_point, edge.start_point)[:: 1 if leftwards else -1])


def test_a_plot_with_a_rounded_corner_stays_a_polygon(tmp_path):
    *_, warnings = converted_case("rounded_plot.dxf", tmp_path)
    (plot,) = by_gdal(tmp_path / "from plan" / "plan.dxf")
    assert (plot.GetGeometryName(), warnings) == ("POLYGON", [])
    assert plot.GetArea() == pytest.approx(1648.3, abs=0.1)


@pytest.mark.parametrize("place", ["model space", "mirrored", "map block", "mirrored block"])
@pytest.mark.parametrize(("system", "target"), [("d48gk", "d96tm"), ("d96tm", "d48gk5")])
def test_hatches_of_any_size_stay_polygons(tmp_path, place, system, target):
    document, chance = ezdxf.new(), random.Random(1)
    space, origin, attributes = document.modelspace(), HERE.vec2, {}
    if place == "mirrored":
        origin, attributes = Vec2(-HERE.x, HERE.y), {"extrusion": (0, 0, -1)}
    elif place == "map block":
        space.add_blockref("MAP", (0, 0))
        space = document.blocks.new("MAP")
    elif place == "mirrored block":
        space.add_blockref("MAP", HERE, {"xscale": -2, "yscale": 2, "rotation": 30})
        space, origin = document.blocks.new("MAP"), Vec2()
    for radius in (0.1, 6, 40):
        for angles in SWEEPS[:5]:
            for ratio, leftwards in ((1, True), (1, False), (0.4, True), (0.4, False)):
                centre = origin + Vec2(chance.uniform(0, 3000), chance.uniform(0, 3000))
                add_segment(space, centre, radius, angles, ratio, leftwards, **attributes)
    _, after, _, warnings = converted(document, tmp_path, system=system, target=target)
    assert warnings == []
    hatches = after.blocks["MAP"] if "block" in place else after.modelspace()
    for hatch in hatches:
        curve, line = hatch.paths[0].edges
        expected = (line.end, line.start)[:: 1 if curve.ccw else -1]
        assert_near([*curve.start_point, *curve.end_point], [*expected[0], *expected[1]], 1e-8)

    def polygons(path):
        return sum(shape.ExportToWkt().count("((") for shape in by_gdal(path))

    assert polygons(tmp_path / "from plan" / "plan.dxf") >= polygons(tmp_path / "plan.dxf") > 45


def test_a_full_circle_still_meets_the_other_edges_of_its_path(tmp_path):
    document = ezdxf.new()
    path = document.modelspace().add_hatch().paths.add_edge_path()
    path.add_arc(HERE.vec2, 20)
    path.add_line(HERE.vec2 + Vec2(20, 0), HERE.vec2 + Vec2(30, 0))
    circle, line = converted(document, tmp_path)[1].modelspace()[0].paths[0].edges
    assert_near([*circle.start_point], [*line.start], 1e-8)
    assert (circle.start_angle, circle.end_angle) == (0, 360)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(
    "normal", [(0, 0, 1), (0, 0, -1), (0.01, 0, 1), (0.3, -0.2, 0.9), (1, 2, 0)]
)
def test_loose_arcs_and_ellipses_end_where_their_ends_are_converted_to(tmp_path, normal, form):
    document, plane = ezdxf.new(), OCS(Vec3(normal).normalize())
    space, centre, attributes = (
        document.modelspace(),
        HERE + Vec3(0, 0, 300),
        {"extrusion": plane.uz},
    )
    for angles in SWEEPS:
        space.add_arc(plane.from_wcs(centre), 40, *angles, dxfattribs=attributes)
        space.add_ellipse(centre, plane.to_wcs((30, 9, 0)), 0.3, *np.radians(angles), attributes)
    space.add_arc(HERE - Vec3(0, 4e5), 4e5, 89.999, 90.001)  # its centre is outside the model
    before, after, layer, warnings = converted(document, tmp_path, form)
    for old, new in zip(before.modelspace(), after.modelspace()):
        assert_near(ends(new), moved(ends(old)))
        assert_near(along(new), moved(along(old)), 0.005)
    assert (warnings, layer.tally.failed) == ([], 0)


def test_an_arc_in_a_stretched_map_block_still_meets_its_line(tmp_path):
    document = ezdxf.new("R12")
    block = document.blocks.new("MAP")
    arc = block.add_arc((900, 900), 30, 10, 130)
    block.add_line(arc.start_point, arc.end_point)
    document.modelspace().add_blockref("MAP", HERE, {"xscale": 2, "rotation": 70})
    new_arc, line = converted(document, tmp_path)[1].blocks["MAP"]
    assert_near(ends(new_arc), [line.dxf.start.xyz, line.dxf.end.xyz])
    assert np.abs(ends(new_arc) - ends(arc)).max() > 0.001


def test_a_change_of_notation_leaves_an_arcs_shape(tmp_path):
    document = ezdxf.new()
    document.modelspace().add_arc(HERE + Vec3(0.1, 0.7), 6.3, 10, 77)
    arc = converted(document, tmp_path, target="d48gk5")[1].modelspace()[0].dxf
    assert (arc.radius, arc.start_angle, arc.end_angle) == (6.3, 10, 77)


def test_a_curve_is_named_if_and_only_if_it_is_over_a_centimetre_off(tmp_path):
    document, chance = ezdxf.new(), random.Random(2)
    for _ in range(20):
        size, start = chance.uniform(100, 2500), chance.uniform(0, 360)
        angles = start, (start + chance.uniform(5, 355)) % 360
        document.modelspace().add_arc(ROUGH, size, *angles)
        document.modelspace().add_ellipse(ROUGH, (size, 0, 0), 0.5, *np.radians(angles))
    before, after, _, warnings = converted(document, tmp_path)
    outcomes = []
    for old, new in zip(before.modelspace(), after.modelspace()):
        off = np.linalg.norm(along(new) - moved(along(old)), axis=1).max()
        outcomes.append(f"“{old.dxf.handle}”" in " ".join(warnings))
        assert outcomes[-1] == (off > 0.01) or abs(off - 0.01) < 1e-4
    assert 10 < sum(outcomes) < len(outcomes)


def test_a_long_ellipse_in_a_hatch_is_named(tmp_path):
    before, after, _, (warning,) = converted_case("long_ellipse.dxf", tmp_path)
    edges = (d.modelspace()[0].paths[0].edges[0] for d in (before, after))
    shapes = (ConstructionEllipse(edge.center, edge.major_axis, ratio=0.5) for edge in edges)
    old, new = (np.array([p.xyz for p in s.vertices(np.linspace(0, 7, 99))]) for s in shapes)
    off = np.linalg.norm(new - moved(old), axis=1).max()
    assert warning.startswith("HATCH “2F”")
    assert f"{off:.2f} m off" in warning


def table(size):
    return 0, "ACAD_TABLE", 10, HERE.x, 20, HERE.y, *(141, size / 20) * 4, *(142, size / 2) * 2


def underlay(size, flags=3):
    corners = (11, 0, 21, 0, 11, 10, 21, 5)
    return 0, "PDFUNDERLAY", 10, HERE.x, 20, HERE.y, 41, size / 10, 280, flags, *corners


def drawn_table(size):
    block = (0, "BLOCK", 2, "*T1", 0, "LINE", 10, 0, 20, 0, 11, size, 21, 0, 0, "ENDBLK")
    return *block, 0, "SECTION", 2, "ENTITIES", 0, "ACAD_TABLE", 2, "*T1", 10, HERE.x, 20, HERE.y


def scaled_circle(size):
    inner = (0, "BLOCK", 2, "O", 0, "CIRCLE", 10, 0, 20, 0, 40, 0.5, 0, "ENDBLK")
    outer = (0, "BLOCK", 2, "ZONE", 0, "INSERT", 2, "O", 10, 0, 20, 0, 41, 2, 42, 2, 0, "ENDBLK")
    insert = (0, "INSERT", 2, "ZONE", 10, HERE.x, 20, HERE.y, 41, size, 42, size)
    return *inner, *outer, 0, "SECTION", 2, "ENTITIES", *insert


def title(size):
    return 0, "TEXT", 10, HERE.x, 20, HERE.y, 40, size / 9, 1, "LJUBLJANA"


def note(size):
    text = "{\\fArial|b0|i0|c238|p34;LJUBLJANA}" + "\\PVIC" * 3
    return 0, "MTEXT", 10, HERE.x, 20, HERE.y, 40, size / 9, 1, text


@pytest.mark.parametrize("entity", [table, drawn_table, underlay, scaled_circle, title, note])
def test_a_large_piece_is_named_and_a_small_one_is_not(tmp_path, entity):
    assert convert(write(tmp_path, *entity(100)))[2] == []
    (warning,) = convert(write(tmp_path, *entity(2000)))[2]
    far = moved([HERE.xyz, (HERE + Vec3(2000, 0)).xyz])
    off = np.linalg.norm(far[1] - far[0] - (2000, 0, 0))
    assert 0.01 < off - 0.005 < float(warning.split(" m off")[0].split()[-1]) < 3 * off


@pytest.mark.parametrize("flags", [2, 19])
def test_an_underlay_whose_clip_does_not_tell_its_size_is_named(tmp_path, flags):
    _, layer, (warning,) = convert(write(tmp_path, *underlay(10, flags)))
    assert "PDFUNDERLAY" in warning
    assert "does not tell its size" in warning
    assert layer.tally.failed == 0


def test_other_programs_hatches_stay_polygons(tmp_path, shared):
    count = 0
    for path in sorted((shared / "dxf").glob("*.dxf")):
        try:
            hatches = ezdxf.readfile(path).query("HATCH")
        except ezdxf.DXFError:
            continue
        document = ezdxf.new()
        for hatch in hatches:
            copy = document.modelspace().add_hatch()
            copy.paths, copy.dxf.extrusion = hatch.paths, hatch.dxf.extrusion
            copy.transform(Matrix44.translate(*HERE))
        converted(document, tmp_path)
        shapes = map(by_gdal, (tmp_path / "plan.dxf", tmp_path / "from plan" / "plan.dxf"))
        for old, new in zip(*shapes):
            if old.GetGeometryName() == "POLYGON":
                assert new.GetGeometryName() == "POLYGON", path
                count += 1
    assert count > 15
