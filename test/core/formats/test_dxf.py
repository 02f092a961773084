import random
import re
import shutil

import drawings
import ezdxf
import height_grids
import numpy as np
import pytest
from drawings import HERE, changed_codes, convert, converted, drawn, error, moved, write
from ezdxf.math import OCS, Matrix44, Vec3
from gktm.core import SYSTEMS
from gktm.core.errors import GktmError
from gktm.core.formats.dxf import spans, tag_reader
from gktm.core.heights.step import HeightStep
from gktm.core.storage.sidecars import prj_of
from gktm.core.transformer import Transformer
from osgeo import osr

grids = height_grids.grids
X_AND_Y = {*range(10, 18), *range(20, 28), 110, 120, 1011, 1021}
POINT = (0, "POINT", 8, "0", 10, 462000.0, 20, 101000.0)
RING = [(0, 0), (700, 10), (650, 900), (-30, 800)]


def survey(version="R2018"):
    """Entities of many kinds, kilometres apart."""
    document = ezdxf.new(version, setup=["dimstyles", "styles"])
    space = document.modelspace()
    places = (HERE + Vec3(900 * n, 300 * n, 0) for n in range(100))

    def ring():
        origin = next(places)
        return [origin + corner for corner in RING]

    symbol = document.blocks.new("TREE", base_point=(1, 1))
    symbol.add_circle((1, 1), 1.5)
    space.add_point(next(places) + Vec3(0, 0, 298.25))
    space.add_line(next(places), next(places))
    space.add_circle(next(places), 3)
    space.add_arc(next(places), 4, 10, 200)
    space.add_text("levo", dxfattribs={"insert": next(places), "rotation": 30})
    centred = next(places)
    space.add_text("sredina", dxfattribs={"insert": centred, "align_point": centred, "halign": 1})
    space.add_polyline2d(ring(), close=True)
    space.add_polyline3d([corner + Vec3(0, 0, 300 + n) for n, corner in enumerate(ring())])
    space.add_polyface().append_face(ring())
    space.add_3dface(ring())
    space.add_solid(ring())
    space.add_trace(ring())
    tree = next(places)
    space.add_blockref("TREE", tree, {"rotation": 40}).add_attrib("ID", "7", tree + Vec3(2, 2))
    start = next(places)
    space.add_linear_dim(start + Vec3(0, 3), start, start + Vec3(400, 0)).render()
    if version == "R12":
        return document
    space.add_lwpolyline([corner.vec2 for corner in ring()], dxfattribs={"elevation": 310})
    space.add_ellipse(next(places), (3, 1, 0), 0.5)
    space.add_spline(ring())
    space.add_open_spline(ring())
    space.add_mtext("dve\\Pvrstici", {"insert": next(places), "text_direction": (3, 4, 0)})
    space.add_leader(ring(), override={"dimldrblk": "NONE"})
    space.add_ray(next(places), (1, 0, 0))
    space.add_xline(next(places), (0, 1, 0))
    space.add_mline(ring())
    space.add_image(document.add_image_def("a.png", (10, 10)), next(places), (5, 5))
    with space.add_mesh().edit_data() as mesh:
        mesh.add_face(ring())
    hatch = space.add_hatch(dxfattribs={"elevation": (0, 0, 305)})
    hatch.paths.add_polyline_path([corner.vec2 for corner in ring()])
    hatch.paths.add_edge_path().add_line(next(places).vec2, next(places).vec2)
    hatch.paths.add_edge_path().add_arc(next(places).vec2, 2)
    hatch.paths.add_edge_path().add_ellipse(next(places).vec2, (2, 1), 0.5)
    corners = [corner.vec2 for corner in ring()]
    hatch.paths.add_edge_path().add_spline(control_points=corners, start_tangent=(1, 0))
    hatch.set_seed_points([(0, 0), (HERE.x, HERE.y)])
    return document


@pytest.fixture(scope="module")
def plan(tmp_path_factory):
    """A drawing and its conversion."""
    path = tmp_path_factory.mktemp("plan") / "plan.dxf"
    survey().saveas(path)
    return path, convert(path)[0]


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_every_entity_lands_where_the_model_says(tmp_path, version, form):
    survey(version).saveas(tmp_path / "plan.dxf", fmt=form)
    result, layer, warnings = convert(tmp_path / "plan.dxf")
    before, after = (ezdxf.readfile(path) for path in (tmp_path / "plan.dxf", result))
    for old, new in zip(before.modelspace(), after.modelspace()):
        assert error([old], [new]) < 5e-4, old
    assert (warnings, layer.tally.failed) == ([], 0)
    assert 605 < layer.tally.shift[0] < layer.tally.shift[1] < 615
    assert after.blocks["TREE"][0].dxf.center == (1, 1)


def test_only_positions_change(plan):
    assert {10, 20, 11, 21} <= changed_codes(*plan) <= X_AND_Y | {40, 50, 51}  # an arc is refitted
    before, after = (ezdxf.readfile(path).modelspace() for path in plan)
    for kind, name in (
        ("ELLIPSE", "major_axis"),
        ("MTEXT", "text_direction"),
        ("IMAGE", "u_pixel"),
    ):
        assert after.query(kind)[0].dxf.get(name) == before.query(kind)[0].dxf.get(name)
    (hatch,) = after.query("HATCH")
    assert hatch.paths[3].edges[0].major_axis == (2, 1)
    assert hatch.dxf.elevation == (0, 0, 305)
    np.testing.assert_allclose(hatch.seeds, [(0, 0), moved(HERE.xyz)[0, :2]], rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    "respell",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: data.replace(b"\n", b"\r\r\n"),
        lambda data: data.replace(b"\n 10\n", b"\r\n10           \r\n"),
        lambda data: b"\xef\xbb\xbf" + data.rstrip(),
        lambda data: b"\n999\n\xe8\x9a\x9e\n" + data + b"\x1a\0junk\n" * 3,
    ],
)
def test_line_ends_marks_and_comments_stay(tmp_path, plan, respell):
    (tmp_path / "plan.dxf").write_bytes(respell(plan[0].read_bytes()))
    assert convert(tmp_path / "plan.dxf")[0].read_bytes() == respell(plan[1].read_bytes())


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_the_result_does_not_depend_on_where_batches_end(tmp_path, monkeypatch, form):
    document = survey("R2000")
    document.modelspace().add_polyline3d([HERE + Vec3(n, n, n) for n in range(300)])
    document.saveas(tmp_path / "plan.dxf", fmt=form)
    whole = convert(tmp_path / "plan.dxf")[0].read_bytes()
    monkeypatch.setattr(tag_reader, "BATCH_BYTES", 700)
    assert convert(tmp_path / "plan.dxf")[0].read_bytes() == whole


def test_a_long_drawings_last_reference_and_last_fault_are_found(tmp_path, monkeypatch):
    monkeypatch.setattr(tag_reader, "BATCH_BYTES", 700)
    block = (0, "BLOCK", 2, "MAP", *POINT, 0, "POINT", 10, 1, 20, 1, 0, "ENDBLK")
    tags = (*block, 0, "SECTION", 2, "ENTITIES", *POINT * 400, 0, "INSERT", 2, "MAP", 10, 0, 20, 0)
    result, layer, _ = convert(write(tmp_path, *tags, *POINT * 99))
    assert (b"462000" in result.read_bytes(), layer.tally.failed) == (False, 1)
    with pytest.raises(GktmError, match=f"line {len(tags) + 5} has “x”"):
        convert(write(tmp_path, *tags, "x", 1))


@pytest.mark.parametrize("end", [b"\n", b"\r\n"])
@pytest.mark.parametrize("kind", ["INSERT", "insert"])
def test_the_first_reading_skips_plain_entities_but_nothing_that_matters(
    tmp_path, monkeypatch, end, kind
):
    monkeypatch.setattr(tag_reader, "BATCH_BYTES", 8000)
    # Only the far point in its middle shows the block to be a map.
    near = (0, "POINT", 10, 1, 20, 1) * 1500
    block = (0, "BLOCK", 2, "MAP", *near, *POINT, *near, 0, "ENDBLK", 0, "SECTION", 2, "ENTITIES")
    plain = (0, "POINT", 8, 0, 10, 463000, 20, 102000) * 3000
    tags = (*block, *plain, 0, kind, 2, "MAP", 10, 0, 20, 0, *plain)
    source = write(tmp_path, *tags)
    source.write_bytes(source.read_bytes().replace(b"\n", end))
    whole, skimmed = (list(tag_reader.read_batches(source, skim)) for skim in (False, True))
    assert sum(b.code.size for b in skimmed) < sum(b.code.size for b in whole) / 2
    assert len({b[-1].tags_before + b[-1].code.size for b in (whole, skimmed)}) == 1
    assert not re.search(rb"46[23]000", convert(source)[0].read_bytes())


def test_numbers_in_any_spelling_and_order(tmp_path):
    line = (0, "LINE", 10, " +4.62E5 ", 11, "463000." + "0" * 40, 20, 101000, 21, "102000.")
    lines = convert(write(tmp_path, *line))[0].read_text().split()
    expected = moved([(462000, 101000), (463000, 102000)]).T.ravel()
    np.testing.assert_allclose(np.array(lines[7:14:2], float), expected, rtol=0, atol=1e-6)


def test_numbers_are_read_and_written_as_python_does():
    chance = np.random.default_rng(1)
    values = chance.choice((-1, 1), 4000) * 10 ** chance.uniform(-9, 10, 4000)
    forms = chance.choice(["%r", "%.3f", "%.0f", "%.12f", "%.0f.", "%e", " %.2f", "%.20f"], 4000)
    texts = [str(form) % value for form, value in zip(forms, values.tolist())]
    sizes = np.array([len(text) for text in texts])
    starts, data = np.cumsum(sizes + 1) - sizes - 1, "\n".join(texts).encode()
    found = spans.ByteSpans(data).numbers(starts, sizes)
    np.testing.assert_allclose(found, [float(text) for text in texts], rtol=4e-16, atol=1e-16)
    written = (
        spans.ByteSpans(data)
        .spliced(len(data), starts, starts + sizes, spans.format_decimals(found))
        .tobytes()
    )
    assert all(re.fullmatch(rb"-?(0|[1-9]\d*)\.(0|\d*[1-9])", text) for text in written.split())
    np.testing.assert_allclose(np.array(written.split(), float), found, rtol=4e-16, atol=5.1e-8)


def test_a_multileader_moves_with_its_blocks_matrix_but_not_its_directions(tmp_path):
    def leader(x, y):
        matrix = (1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, 0, 0, 0, 0, 1)
        points = (10, x, 20, y, 11, 1.0, 21, 0.0, 15, x, 25, y, 16, 2.0, 26, 2.0, 110, x, 120, y)
        extended = (1001, "APP", 1010, 462000, 1020, 101000, 1011, x, 1021, y)
        return 0, "MULTILEADER", *points, *(t for value in matrix for t in (47, value)), *extended

    result = convert(write(tmp_path, *leader(462000.5, 101000.5)))[0]
    found, expected = result.read_text().split()[6:-4], leader(*moved((462000.5, 101000.5))[0, :2])
    numbers = [(float(a), b) for a, b in zip(found, expected[2:]) if b != "APP"]
    np.testing.assert_allclose(*zip(*numbers), rtol=0, atol=1e-6)


def test_an_empty_drawing_and_an_entity_out_of_its_section(tmp_path):
    assert convert(write(tmp_path))[0].read_bytes() == drawings.text()
    assert convert(write(tmp_path, 0, "ENDSEC", *POINT))[1].tally.shift[0] > 600


def test_a_change_of_notation_is_exact(tmp_path):
    source = write(tmp_path, 0, "POINT", 10, "462000.125", 20, "101000.0")
    expected = drawings.text(0, "POINT", 10, "5462000.125", 20, "5101000.0")
    assert convert(source, "d48gk5")[0].read_bytes() == expected


@pytest.mark.parametrize("normal", [(0, 0, -1), (0.3, -0.2, 0.9), (1, 2, 0), (1e-17, 0, 1)])
def test_object_coordinate_systems(tmp_path, normal):
    document = ezdxf.new()
    document.blocks.new("MARK").add_line((0, 0), (1, 1))
    space, plane = document.modelspace(), {"extrusion": Vec3(normal).normalize()}
    at = OCS(plane["extrusion"]).from_wcs(HERE + Vec3(0, 0, 300))
    corners = [at + corner for corner in ((0, 0), (3, 0), (3, 2))]
    flat = [corner.vec2 for corner in corners]
    space.add_circle(at, 2, plane)
    space.add_text("a", dxfattribs={"insert": at, **plane})
    space.add_solid(corners, plane)
    space.add_blockref("MARK", at, plane)
    space.add_lwpolyline(flat, dxfattribs={"elevation": at.z, **plane})
    space.add_polyline2d(flat, dxfattribs={"elevation": (0, 0, at.z), **plane})
    space.add_hatch(dxfattribs={"elevation": (0, 0, at.z), **plane}).paths.add_polyline_path(flat)
    space.add_line(HERE, HERE + Vec3(5, 5), plane)
    space.add_ellipse(HERE, OCS(plane["extrusion"]).ux, 0.5, dxfattribs=plane)
    before, after, _, warnings = converted(document, tmp_path)
    for old, new in zip(before.modelspace(), after.modelspace()):
        assert error([old], [new]) < 3e-4, old
    assert warnings == []


@pytest.mark.parametrize(
    ("base", "offset", "insert", "scale", "angle"),
    [
        (Vec3(), HERE, Vec3(), 1, 0),
        (HERE, HERE, HERE, 1, 0),
        (Vec3(), HERE * 1000, Vec3(), 0.001, 0),
        (Vec3(), HERE - Vec3(400000, 0), Vec3(400000, 0), 1, 0),
        (Vec3(), Vec3(), HERE, 1, 25),
    ],
)
def test_a_block_that_holds_a_map_is_converted_point_by_point(
    tmp_path, base, offset, insert, scale, angle
):
    document = ezdxf.new(setup=["dimstyles", "styles"])
    document.blocks.new("TREE").add_circle((0, 0), 1)
    inner, outer = document.blocks.new("Ceste"), document.blocks.new("SITUACIJA", base)
    corners = [offset + Vec3(corner) * 6 / scale for corner in RING]
    inner.add_lwpolyline([corner.vec2 for corner in corners])
    outer.add_blockref("CESTE", (0, 0))
    outer.add_line(*corners[1:3])
    outer.add_blockref("TREE", corners[2])
    outer.add_linear_dim(corners[0], corners[0], corners[1]).render()
    placing = {"xscale": scale, "yscale": scale, "zscale": scale, "rotation": angle}
    document.modelspace().add_blockref("SITUACIJA", insert, placing)
    before, after, _, warnings = converted(document, tmp_path)
    assert error(before.modelspace(), after.modelspace()) < 2e-4
    assert warnings == []
    assert after.blocks["TREE"][0].dxf.center == (0, 0)
    if insert.x == 0:
        assert after.modelspace()[0].dxf.insert == (0, 0)


def test_other_references_to_a_map_block_still_show_it_rightly(tmp_path):
    document = ezdxf.new()
    block = document.blocks.new("MAP")
    block.add_line(HERE, HERE + Vec3(30, 20))
    block.add_point((5, 5), {"layer": "legenda"})
    document.modelspace().add_blockref("MAP", (20000, 9000))
    document.modelspace().add_blockref("MAP", (0, 0))
    document.layout().add_blockref("MAP", -HERE / 100, {"xscale": 0.01, "yscale": 0.01})
    before, after, layer, warnings = converted(document, tmp_path)
    for old, new in zip(before.modelspace(), after.modelspace()):
        np.testing.assert_allclose(drawn([new])[:2], moved(drawn([old])[:2]), rtol=0, atol=2e-3)
    np.testing.assert_allclose(drawn(after.layout())[:2], drawn(before.layout())[:2], atol=1e-4)
    assert layer.tally.failed == 1
    assert "“legenda” in the block “MAP”" in warnings[0]


def test_a_map_is_found_between_a_legend_and_a_stray_point(tmp_path):
    document = ezdxf.new()
    block = document.blocks.new("MAP")
    for place in (HERE, (5e6, 5e6), *((n, n) for n in range(30))):
        block.add_point(place)
    document.modelspace().add_blockref("MAP", (0, 0))
    _, after, layer, _ = converted(document, tmp_path)
    found = after.blocks["MAP"][0].dxf.location.xyz
    np.testing.assert_allclose(found, moved(HERE.xyz)[0], rtol=0, atol=1e-6)
    assert layer.tally.failed == 31


def test_a_round_arc_that_ends_a_centimetre_off_is_named(tmp_path):
    document = ezdxf.new()
    document.modelspace().add_arc((499600, 138500), 195, 10, 350)
    before, after, _, warnings = converted(document, tmp_path)
    assert error(before.modelspace(), after.modelspace()) > 0.01
    assert "in one piece" in warnings[0]


def test_a_clip_follows_its_map_block(tmp_path):
    matrix = [part for value in (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0) for part in (40, value)]
    tags = (
        *(0, "SECTION", 2, "BLOCKS", 0, "BLOCK", 2, "MAP", *POINT, 0, "ENDBLK", 0, "ENDSEC"),
        *(0, "SECTION", 2, "ENTITIES", 0, "INSERT", 360, "A", 2, "MAP", 10, 0, 20, 0, 0, "ENDSEC"),
        *(0, "SECTION", 2, "OBJECTS", 0, "DICTIONARY", 5, "B", 330, "A", 3, "SPATIAL", 360, "C"),
        *(0, "SPATIAL_FILTER", 330, "B", *matrix, *matrix, 10, 461000, 20, 100000, 0, "ENDSEC"),
    )
    (tmp_path / "plan.dxf").write_text("".join(f"{value}\n" for value in tags))
    corner = np.array(convert(tmp_path / "plan.dxf")[0].read_text().split()[-5:-2:2], float)
    np.testing.assert_allclose(corner, moved((461000, 100000))[0, :2], rtol=0, atol=1e-6)


def test_a_flat_arc_moves_by_where_it_is_drawn(tmp_path):
    document = ezdxf.new()
    centre = HERE - Vec3(0, 9000)
    document.modelspace().add_arc(centre, 9000, 89.9, 90.1)
    for leftwards in (True, False):
        edges = document.modelspace().add_hatch().paths.add_edge_path()
        edges.add_arc(centre.vec2, 9000, 89.9, 90.1, ccw=leftwards)
    before, after, _, warnings = converted(document, tmp_path)
    assert error(before.modelspace(), after.modelspace()) < 1e-3
    assert warnings == []


def test_what_is_too_large_to_move_in_one_piece_is_named(tmp_path):
    document = ezdxf.new()
    circle = document.modelspace().add_circle(HERE, 3000)
    before, after, _, (warning,) = converted(document, tmp_path)
    assert circle.dxf.handle in warning
    said = float(warning.split(" m off")[0].split()[-1])
    assert said == pytest.approx(error(before.modelspace(), after.modelspace()), abs=0.02)


def test_what_cannot_move_stays_and_is_named_and_counted(tmp_path):
    document = ezdxf.new("R2000")
    document.encoding = "cp1250"
    space = document.modelspace()
    document.add_xref_def("sosed.dwg", "SOSED")
    space.add_point(HERE)
    stuck = [
        space.add_3dsolid({"layer": "Hiše"}),
        space.add_blockref("SOSED", (0, 0), {"layer": "Hiše"}),
        space.add_polyline3d([HERE, (3, 4, 0)], dxfattribs={"layer": "Hiše"}),
        space.add_text("legenda", dxfattribs={"layer": "Hiše"}),
    ]
    stuck[0].sat = ["400 0 1 0"]
    document.layout().add_point(HERE)
    before, after, layer, warnings = converted(document, tmp_path)
    assert (layer.tally.read, layer.tally.failed, len(warnings)) == (5, 4, 4)
    for entity, warning in zip(stuck, warnings):
        assert f"{entity.dxftype()} “{entity.dxf.handle}” on the layer “Hiše”" in warning
    assert after.modelspace()[2].dxf.insert == (0, 0)
    assert np.array_equal(drawn(after.modelspace()[3:]), drawn(before.modelspace()[3:]))
    assert after.layout().query("POINT")[0].dxf.location == HERE


def test_an_ordinate_dimension_with_old_coordinates_is_a_warning(tmp_path):
    tags = (0, "DIMENSION", 70, 6, 10, 0, 20, 0, 13, 462000, 23, 101000)
    assert "old coordinates: 1" in convert(write(tmp_path, *tags))[2][0]


@pytest.mark.parametrize(("target", "twist"), [(Vec3(), 0), (Vec3(), 30), (HERE - Vec3(9, 9), 30)])
def test_the_drawing_opens_where_it_lies(tmp_path, target, twist):
    document = ezdxf.new()
    document.modelspace().add_point(HERE)
    document.modelspace().dxf.extmin = document.header["$EXTMIN"] = HERE
    centre = (HERE - target).rotate_deg(twist).vec2
    document.viewports.get("*Active")[0].dxf.update({"center": centre, "target": target})
    document.viewports.get("*Active")[0].dxf.view_twist = twist
    view = {"center": centre, "target": target, "direction": (0, 0, 1), "view_twist": twist}
    document.views.new("A", view)
    viewport = document.layout().add_viewport((100, 100), (50, 50), centre, 200)
    viewport.dxf.update({"view_target_point": target, "view_twist_angle": twist})
    _, after, _, warnings = converted(document, tmp_path)

    window = after.layout().query("VIEWPORT")[-1].dxf
    views = [(v.dxf.target, v.dxf.center) for v in (*after.viewports, *after.views)]
    seen = [
        (Vec3(target) + Vec3(centre).rotate_deg(-twist)).xyz
        for target, centre in (*views, (window.view_target_point, window.view_center_point))
    ]
    expected = moved([HERE.xyz] * 4)
    np.testing.assert_allclose([*seen, after.header["$EXTMIN"]], expected, rtol=0, atol=1e-6)
    assert (window.center, after.header["$LIMMIN"], warnings) == ((100, 100), (0, 0), [])


def test_a_viewport_of_r12_follows_the_drawing(tmp_path):
    document = ezdxf.new("R12")
    document.layout().add_viewport((100, 100), (50, 50), HERE.vec2, 200)
    converted(document, tmp_path)
    # ezdxf writes this view, but does not read it.
    view = (tmp_path / "from plan" / "plan.dxf").read_text().split("MVIEW")[-1].split()
    np.testing.assert_allclose(np.array(view[21:24:2], float), moved(HERE.xyz)[0, :2], rtol=1e-12)


@pytest.mark.parametrize("direction", [(1, -1, 1), (0, -1, 0)])
def test_a_view_from_the_side_follows_too(tmp_path, direction):
    document = ezdxf.new()
    document.modelspace().add_point(HERE + Vec3(0, 0, 300))
    right = Vec3(0, 0, 1).cross(direction).normalize()
    screen = np.array([right.xyz, Vec3(direction).normalize().cross(right).xyz])
    centre = tuple(screen @ (*HERE.vec2, 300))
    document.views.new("A", {"center": centre, "target": (0, 0, 0), "direction": direction})
    view = converted(document, tmp_path)[1].views.get("A").dxf
    expected = screen @ moved((*HERE.vec2, 300))[0]
    np.testing.assert_allclose(Vec3(view.center).xyz[:2], expected, rtol=0, atol=0.05)


def test_a_prj_declares_the_crs_and_the_result_is_never_converted_twice(tmp_path):
    source = write(tmp_path, *POINT)
    with pytest.raises(GktmError, match="no CRS"):
        convert(source, system="auto")
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(3912)
    (tmp_path / "plan.PRJ").write_text(reference.ExportToWkt())
    assert prj_of(source) == tmp_path / "plan.PRJ"
    result, layer, _ = convert(source, system="auto")
    assert layer.transformer.source.key == "d48gk"
    reference.ImportFromESRI([result.with_suffix(".prj").read_text()])
    assert reference.FindMatches()[0][0].GetAuthorityCode(None) == "3794"
    again, layer, _ = convert(result, system="auto", unlabelled=SYSTEMS["d48gk"])
    assert (layer.transformer, again.read_bytes()) == (None, result.read_bytes())
    assert again.with_suffix(".prj").is_file()


def test_a_geographic_location_declares_the_crs_and_is_not_left_stale(tmp_path):
    document = ezdxf.new("R2010")
    document.modelspace().add_point(HERE)
    document.modelspace().new_geodata().coordinate_system_definition = (
        '<?xml version="1.0"?>\n<Dictionary><ProjectedCoordinateSystem id="Slov"/>'
        + " " * 170
        + '<Alias id="3912" type="CoordinateSystem"><Namespace>EPSG Code</Namespace></Alias>'
        + "</Dictionary>"
    )
    before, after, _, (warning,) = converted(document, tmp_path, system="auto")
    assert error(before.modelspace(), after.modelspace()) < 1e-6
    assert "GEODATA" in warning
    assert after.modelspace().get_geodata() is None
    assert not after.objects.query("GEODATA")
    audit = after.audit()
    assert audit.errors + audit.fixes == []
    shutil.copy(tmp_path / "from plan" / "plan.prj", tmp_path)
    with pytest.raises(GktmError, match="own geographic location says “EPSG:3912”"):
        convert(tmp_path / "plan.dxf", system="auto")


@pytest.mark.parametrize("target", ["d96tm", "d48gk"])
def test_heights_are_converted_but_zero_is_no_height(tmp_path, grids, target):
    document = ezdxf.new()
    space, high = document.modelspace(), HERE + Vec3(0, 0, 300)
    flat = [HERE.vec2, (HERE + Vec3(1, 1)).vec2]
    document.blocks.new("MARK").add_point((0, 0))
    document.blocks.new("MAP").add_line(high, HERE + Vec3(1, 1))
    space.add_line(high, HERE)
    space.add_polyline3d([high, HERE])
    space.add_lwpolyline(flat)
    space.add_lwpolyline(flat, dxfattribs={"elevation": 300})
    space.add_polyline2d(flat, dxfattribs={"elevation": (0, 0, 300)})
    space.add_hatch(dxfattribs={"elevation": (0, 0, 300)}).paths.add_polyline_path(flat)
    space.add_circle((-HERE.x, HERE.y, -300), 1, {"extrusion": (0, 0, -1)})
    space.add_blockref("MARK", high).add_attrib("KOTA", "300.00", high)
    document.blocks.new("HALL").add_line(HERE, HERE + Vec3(12, 0, 5))
    space.add_blockref("HALL", (0, 0, 300))
    space.add_blockref("MAP", (0, 0))
    step = HeightStep("ellipsoidal", "svs2010", grids.folder)
    before, after, _, warnings = converted(
        document,
        tmp_path,
        target=target,
        make_transformer=lambda a, b, _: Transformer(a, b, heights=step),
    )
    old, new = drawn(before.modelspace()), drawn(after.modelspace())
    expected = np.where(old[:, 2], grids.expected("ellipsoidal", "svs2010", "d48gk", *old.T), 0)
    np.testing.assert_allclose(new[:, 2], expected, rtol=0, atol=1e-3)
    assert warnings == ["These block attributes look like heights, and their texts stay: “KOTA”."]
    assert "SVS2010" in (tmp_path / "from plan" / "plan.prj").read_text()


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"AC1032\0\0\0\0\0", {}, "DWG file. Save it as DXF"),
        (b"", {}, "not a DXF"),
        (b"y,x\n1,2\n", {}, "not a DXF"),
        (drawings.text(*POINT).decode().encode("utf-16"), {}, "UTF-16"),
        (drawings.text(*POINT)[:-16], {}, "cut short"),
        (drawings.text(*POINT, 1, "two\nlines"), {}, "line 15 has “lines” in place of a group"),
        (drawings.text(0, "POINT", 10, "462000,5", 20, 1), {}, "line 8 has “462000,5” in place"),
        (drawings.text(*POINT), {"target": "wgs84"}, "cannot go from"),
        (drawings.text(*POINT), {"target": "d48gk6"}, "cannot go from"),
        (drawings.text(0, "POINT", 10, 6300000, 20, 5150000), {}, "cannot go from.*zone 6"),
        (drawings.text(0, "POINT", 10, 101000, 20, 462000), {}, "swapped"),
        (drawings.text(0, "POINT", 10, 5000, 20, 5000), {}, "No feature could be converted"),
    ],
)
def test_refusals(tmp_path, content, options, message):
    (tmp_path / "plan.dxf").write_bytes(content)
    with pytest.raises(GktmError, match=message):
        convert(tmp_path / "plan.dxf", **options)


def test_other_programs_drawings_moved_into_slovenia(tmp_path, shared):
    compared = set()
    for path in sorted((shared / "dxf").glob("*.dxf")):
        try:
            document = ezdxf.readfile(path)
        except ezdxf.DXFError:
            continue
        space = document.modelspace()
        for entity in list(space):
            try:
                entity.transform(Matrix44.translate(*HERE))
                if not 0 < np.abs(drawn([entity]) - HERE.xyz).max(initial=0) < 5000:
                    raise ValueError
            except Exception:
                space.delete_entity(entity)  # the oracle cannot move or draw it
        before, after, layer, _ = converted(document, tmp_path)
        assert layer.tally.failed == 0, path
        for old, new in zip(before.modelspace(), after.modelspace()):
            # What moves by its anchor is out by at most 80 ppm of its distance from it.
            size = np.linalg.norm(drawn([old]) - HERE.xyz, axis=1).max()
            assert error([old], [new]) < 1e-5 + 80e-6 * 2 * size, (path, old)
            compared.add(old.dxftype())
    assert len(compared) >= 20


def test_a_damaged_drawing_gives_a_result_or_our_own_error(tmp_path, plan):
    small = survey("R12")
    small.saveas(tmp_path / "binary.dxf", fmt="bin")
    lines, chance = plan[0].read_bytes().split(b"\n"), random.Random(1)
    junk = [b"", b"nan", b"1e308", b"-1", b"0", b"101", b"10", b"230", b"BLOCK", b"INSERT", b"\xff"]
    outcomes = set()
    for round_ in range(150):
        if round_ % 3:
            parts = list(lines)
            for _ in range(chance.choice((1, 5, 40))):
                at = chance.randrange(len(parts) - 2)
                if chance.random() < 0.3:
                    del parts[at : at + 2]
                else:
                    parts[at] = chance.choice(junk[1:8] if chance.random() < 0.9 else junk)
            data = b"\n".join(parts)
        else:
            data = bytearray((tmp_path / "binary.dxf").read_bytes())
            for _ in range(chance.choice((1, 9))):
                data[chance.randrange(len(data))] = chance.randrange(256)
        (tmp_path / "plan.dxf").write_bytes(data[: chance.choice((None, None, None, 5000))])
        try:
            outcomes.add(type(convert(tmp_path / "plan.dxf")[1]).__name__)
        except GktmError as refusal:
            outcomes.add(type(refusal).__name__)
    assert {"LayerResult", "FileError"} <= outcomes
