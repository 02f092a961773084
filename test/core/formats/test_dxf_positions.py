"""What else holds a position, which points count, and drawings in other units or places."""

import ezdxf
import height_grids
import numpy as np
import pytest
from drawings import (
    HERE,
    assert_near,
    convert,
    converted,
    converted_case,
    drawn,
    error,
    moved,
    write,
)
from ezdxf.lldxf.types import dxftag
from ezdxf.math import Vec2, Vec3
from gktm.core.errors import GktmError
from gktm.core.heights.step import HeightStep
from gktm.core.transformer import Transformer

grids = height_grids.grids
THERE = moved(HERE.xyz)[0]
AT_HERE = (10, HERE.x, 20, HERE.y)
IDENTITY = [part for value in (1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0) for part in (40, value)]
OBJECTS = (0, "ENDSEC", 0, "SECTION", 2, "OBJECTS")


@pytest.fixture
def heights(grids):
    """The options that convert heights."""
    step = HeightStep("ellipsoidal", "svs2010", grids.folder)
    return {"make_transformer": lambda a, b, _: Transformer(a, b, heights=step)}


def lifted(grids, points):
    points = np.array(points, dtype=float, ndmin=2)
    return grids.expected("ellipsoidal", "svs2010", "d48gk", *points.T)


def points_in(path, code):
    """The x and y of every point with this group code in a text drawing."""
    lines = path.read_text().splitlines()
    tags = [(int(a), b) for a, b in zip(lines[::2], lines[1::2])]
    return np.array([[v for c, v in tags if c == code + axis] for axis in (0, 10)], float).T


def in_local_map(*tags):
    """These tags in a block of local coordinates, whose origin is at HERE, 3 km from its base."""
    far = (0, "3DFACE", 12, 3000, 22, 0)
    block = (0, "BLOCK", 2, "MAP", 10, 3000, 20, 0, *tags, *far, 0, "ENDBLK")
    return *block, 0, "SECTION", 2, "ENTITIES", 0, "INSERT", 2, "MAP", 10, HERE.x + 3000, 20, HERE.y


def moved_in_local_map(points):
    base = moved((HERE + Vec3(3000, 0)).xyz)[0, :2] - (3000, 0)
    return moved(np.array(points) + HERE.xyz[:2]) - base


def test_a_multiline_attributes_record_moves_with_it(tmp_path):
    _, after, _, warnings = converted_case("multiline_attribute.dxf", tmp_path)
    (attribute,) = after.modelspace()[0].attribs
    (place,) = (t.value for t in attribute.get_extension_dict()["ACAD_MLATT"].tags if t.code == 10)
    assert_near([place, attribute.dxf.insert.xyz], moved([(461000, 101000, 0)] * 2))
    assert warnings == []


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_such_a_record_does_what_its_attribute_does(tmp_path, grids, heights, form):
    document, high = ezdxf.new("R2010"), HERE + Vec3(0, 0, 300)
    document.blocks.new("SIGN")
    local, symbol = document.blocks.new("LOCAL"), document.blocks.new("SYMBOL")
    document.modelspace().add_blockref("LOCAL", (HERE.x, HERE.y))
    document.modelspace().add_blockref("SYMBOL", HERE)
    places = [(document.modelspace(), high), (document.layout(), high)]
    places += [(local, Vec3(2000, 5, 300)), (symbol, Vec3(2, 2))]
    for space, place in places:
        attribute = space.add_blockref("SIGN", place).add_attrib("OPIS_001", "a", place)
        record = attribute.new_extension_dict().add_xrecord("ACAD_MLATT")
        tags = (1, "Embedded Object"), (10, place), (11, (1, 0, 0))
        record.reset(dxftag(*tag) for tag in tags)
    _, after, _, _ = converted(document, tmp_path, form, **heights)
    attributes = [entity for entity in after.entitydb.values() if entity.dxftype() == "ATTRIB"]
    for attribute in attributes:
        _, place, direction = attribute.get_extension_dict()["ACAD_MLATT"].tags
        assert_near(place.value, attribute.dxf.insert.xyz)
        assert direction.value == (1, 0, 0)
    found = sorted(attribute.dxf.insert.z for attribute in attributes)
    expected = lifted(grids, [high.xyz, (high + Vec3(2000, 5)).xyz])
    assert_near(found, sorted([0, 300, *expected]), 1e-3)


def test_the_place_of_a_mirrored_text_at_another_scale_moves(tmp_path):
    text = (0, "TEXT", 360, "A", 10, -HERE.x, 20, HERE.y, 210, 0, 220, 0, 230, -1)
    owners = (0, "DICTIONARY", 5, "B", 330, "A", 0, "DICTIONARY", 5, "C", 330, "B")
    scale = (0, "ACDB_TEXTOBJECTCONTEXTDATA_CLASS", 330, "C", 10, -HERE.x, 20, HERE.y)
    result = convert(write(tmp_path, *text, *OBJECTS, *owners, *scale))[0]
    assert_near(points_in(result, 10), [(-THERE[0], THERE[1])] * 2)


def test_a_dimensions_jog_moves_and_other_programs_points_are_counted(tmp_path):
    point = (1010, HERE.x, 1020, HERE.y)
    dimension = (0, "DIMENSION", 70, 4, *AT_HERE, 15, HERE.x, 25, HERE.y)
    extended = (1001, "ACAD_DSTYLE_DIMJAG_POSITION", *point, 1001, "SURVEY", *point)
    tags = (*dimension, *extended, *OBJECTS, 0, "XRECORD", *AT_HERE, 11, 1, 21, "x")
    result, _, (warning,) = convert(write(tmp_path, *tags))
    assert_near(points_in(result, 1010), [THERE[:2], HERE.xyz[:2]])
    assert_near(points_in(result, 10), [THERE[:2], HERE.xyz[:2]])
    assert "old coordinates: 2. The first is at line 25." in warning


def test_the_lines_of_parking_bays_stay_at_their_corner(tmp_path):
    _, after, _, warnings = converted_case("parking_bays.dxf", tmp_path)
    (line,) = after.modelspace()[0].pattern.lines
    assert_near([*line.base_point], moved((461000, 101000))[0])
    assert (line.offset, warnings) == ((2.5, 0), [])


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("kind", ["add_hatch", "add_mpolygon"])
def test_a_pattern_laid_out_from_the_origin_keeps_its_place_in_the_boundary(tmp_path, kind, side):
    document = ezdxf.new()
    hatch = getattr(document.modelspace(), kind)(dxfattribs={"extrusion": (0, 0, side)})
    corner = Vec2(side * HERE.x, HERE.y)
    hatch.paths.add_polyline_path([corner + Vec2(step) for step in ((0, 0), (9, 0), (9, 5))])
    hatch.set_pattern_fill("BRICK")
    hatch.set_xdata("ACAD", [(1010, (0, 0, 0))])
    before, after, _, warnings = converted(document, tmp_path)
    old, new = before.modelspace()[0], after.modelspace()[0]
    shifts = [
        [*(b.base_point - a.base_point)] for a, b in zip(old.pattern.lines, new.pattern.lines)
    ]
    shifts.append(new.get_xdata("ACAD")[0].value[:2])
    assert_near(shifts, [(THERE - HERE.xyz)[:2] * (side, 1)] * 4, 1e-3)
    assert warnings == []


def test_a_pattern_that_slides_in_a_wide_boundary_is_named(tmp_path):
    document = ezdxf.new()
    hatch = document.modelspace().add_hatch()
    hatch.paths.add_polyline_path([HERE.vec2 + Vec2(step) for step in ((0, 0), (2000, 0), (9, 5))])
    hatch.set_pattern_fill("BRICK")
    assert "Its pattern moved in one piece" in converted(document, tmp_path)[3][0]


def test_a_multipolygon_with_an_offset_moves_vertex_by_vertex(tmp_path):
    document, corners = ezdxf.new(), [(0, 0), (2000, 0), (0.5, 900)]
    polygon = document.modelspace().add_mpolygon(dxfattribs={"offset_vector": HERE.vec2})
    polygon.paths.add_polyline_path(corners)
    new = converted(document, tmp_path)[1].modelspace()[0]
    found = np.array(new.paths[0].vertices)[:, :2] + Vec3(new.dxf.offset_vector).xyz[:2]
    assert_near(found, moved(np.add(corners, HERE.xyz[:2])))


def test_external_references(tmp_path):
    _, after, layer, (stays, moves) = converted_case("references.dxf", tmp_path)
    cadastre, house = after.modelspace()
    assert cadastre.dxf.insert == (0, 0)
    assert_near(house.dxf.insert.xyz, moved((461020, 101020, 0))[0])
    corners = [(461000, 101000), (461100, 101000), (461100, 101100), (461000, 101100)]
    assert_near(points_in(tmp_path / "from plan" / "plan.dxf", 10)[-4:], moved(corners))
    assert ("“32”" in stays, "Convert that file too" in stays) == (True, True)
    assert ("“3A”" in moves, "does not tell its size" in moves) == (True, True)
    assert layer.tally.failed == 1


def test_a_sheet_that_only_shows_another_file_is_converted_with_its_inverted_clip(tmp_path):
    corner = (10, HERE.x * 1000, 20, HERE.y * 1000)
    tags = (
        *(0, "BLOCK", 2, "MAP", 70, 4, 0, "ENDBLK", 0, "SECTION", 2, "ENTITIES"),
        *(0, "INSERT", 360, "a", 2, "MAP", 10, 0, 20, 0, 41, 0.001, 42, 0.001, *OBJECTS),
        *(0, "DICTIONARY", 5, "B", 330, "A", 0, "DICTIONARY", 5, "D", 330, "C"),
        *(0, "SPATIAL_FILTER", 5, "C", 330, "B", *corner, *IDENTITY, *IDENTITY),
        *(0, "XRECORD", 330, "D", 102, "ACAD_INVERTEDCLIP_ROUNDTRIP", *corner),
    )
    result, _, (warning,) = convert(write(tmp_path, *tags))
    assert_near(points_in(result, 10) / 1000, [(0, 0), THERE[:2], THERE[:2]])
    assert "shows another file" in warning


@pytest.mark.parametrize(
    ("kind", "flags", "used"),
    [
        ("TEXT", (), 10),
        ("TEXT", (72, 1), 11),
        ("TEXT", (73, 2), 11),
        ("ATTDEF", (73, 2), 10),
        ("ATTDEF", (74, 2), 11),
    ],
)
def test_a_texts_flags_tell_which_point_it_stands_on(tmp_path, kind, flags, used):
    def text(national, other):
        points = {national: HERE.xyz[:2], 21 - national: other}
        return (
            0,
            kind,
            *flags,
            *(t for c in (10, 11) for t in (c, points[c][0], c + 10, points[c][1])),
        )

    tags = (*text(used, (0, 0)), *text(used, (5, 7)), *text(21 - used, (0, 0)))
    result, layer, _ = convert(write(tmp_path, *tags))
    assert_near(points_in(result, used), [THERE[:2], THERE[:2], (0, 0)])
    assert_near(points_in(result, 21 - used), [(0, 0), (5, 7), HERE.xyz[:2]])
    assert layer.tally.failed == 1


def test_used_points_at_a_blocks_origin_move_and_directions_there_stay(tmp_path):
    tags = (
        *(0, "TEXT", 10, 0, 20, 0, 11, 0, 21, 0),
        *(0, "TEXT", 10, 0.5, 20, 0.5, 72, 2, 11, 0, 21, 0),
        *(0, "DIMENSION", 70, 1, 10, 0, 20, 1, 13, 0, 23, 0, 14, 1, 24, 0, 15, 0, 25, 0),
        *(0, "MULTILEADER", 300, "CONTEXT_DATA{", 296, 1, 15, 0, 25, 0, 16, 2, 26, 2),
        *(302, "LEADER{", 11, 1, 21, 0, 304, "LEADER_LINE{", 10, 0, 20, 0, 305, "}", 303, "}"),
        *(301, "}", 10, 2, 20, 2),
        *(0, "MTEXT", 10, 0, 20, 0, 101, "Embedded Object", 10, 1, 20, 0, 11, 0.5, 21, 0.5),
    )
    result, _, warnings = convert(write(tmp_path, *in_local_map(*tags)))
    zero, half, north = moved_in_local_map([(0, 0), (0.5, 0.5), (0, 1)])
    assert np.hypot(*zero) > 0.01
    assert_near(points_in(result, 10)[1:-1], [zero, half, north, zero, (2, 2), zero, (1, 0)])
    assert_near(points_in(result, 11), [(0, 0), zero, (1, 0), half])
    assert_near(points_in(result, 13), [zero])
    assert_near(points_in(result, 15), [(0, 0), zero])
    assert (points_in(result, 16).tolist(), warnings) == ([[2, 2]], [])


def test_a_dimension_that_measures_from_the_origin_stays_whole(tmp_path):
    dimension = (0, "DIMENSION", 70, 1, *AT_HERE, 13, 0, 23, 0, 14, HERE.x, 24, HERE.y)
    result, layer, _ = convert(write(tmp_path, *dimension, 0, "POINT", *AT_HERE))
    assert (points_in(result, 14).tolist(), layer.tally.failed) == ([[HERE.x, HERE.y]], 1)


@pytest.mark.parametrize("junk", ["1.#INF00", "-1.#IND", "1.#QNAN0", "", "1,5"])
def test_an_unreadable_number_that_places_nothing_stays(tmp_path, junk):
    header = (0, "SECTION", 2, "HEADER", 9, "$EXTMIN", 10, junk, 20, junk, 9, "$INSUNITS", 70, junk)
    view = (0, "VPORT", 12, junk, 22, 0, 0, "LAYOUT", 1, "Model", 48, junk, 14, junk, 24, junk)
    text = (0, "TEXT", *AT_HERE, 11, junk, 21, junk)
    tags = (*header, 9, "$EXTMAX", *AT_HERE, *view, 0, "SECTION", 2, "ENTITIES", *text)
    source = write(tmp_path, *tags)
    result, _, warnings = convert(source)
    lines = zip(*(path.read_text().splitlines() for path in (source, result)))
    assert_near([float(new) for old, new in lines if old != new], [*THERE[:2]] * 2)
    assert warnings == []


def placed_by_geodata(code, place):
    document = ezdxf.new("R2010")
    document.modelspace().add_line(place, place + Vec3(9, 9))
    geodata = document.modelspace().new_geodata({"reference_point": HERE, "coordinate_type": 1})
    geodata.coordinate_system_definition = code
    return document


@pytest.mark.parametrize("place", [Vec3(15, 46), Vec3(5000, 5000), Vec3(40000, 20000)])
@pytest.mark.parametrize(
    ("code", "system"), [("EPSG:3912", "auto"), ("", "d48gk"), ("UTM", "auto")]
)
def test_a_local_drawing_placed_by_geodata_is_told_so(tmp_path, code, system, place):
    with pytest.raises(GktmError, match=r"in local coordinates.*GEODATA"):
        converted(placed_by_geodata(code, place), tmp_path, system=system)


def test_a_drawing_just_abroad_with_geodata_in_degrees_is_not_local(tmp_path):
    abroad = Vec3(462000, 5000)
    document = placed_by_geodata("EPSG:3912", abroad)
    marker = {"design_point": abroad, "reference_point": (14.5, 45.2), "coordinate_type": 3}
    document.modelspace().get_geodata().dxf.update(marker)
    before, after, _, _ = converted(document, tmp_path, system="auto")
    assert error(before.modelspace(), after.modelspace()) < 1e-6


def test_a_local_drawing_placed_in_the_target_is_copied(tmp_path):
    document = placed_by_geodata("EPSG:3794", Vec3(15, 46))
    _, after, layer, (warning,) = converted(document, tmp_path, system="auto")
    assert (layer.transformer, "local coordinates" in warning) == (None, True)
    assert after.modelspace().get_geodata().dxf.reference_point == HERE


def test_a_contour_in_a_block_gets_its_height(tmp_path, grids, heights):
    before, after, _, warnings = converted_case("contour_in_block.dxf", tmp_path, **heights)
    expected = lifted(grids, drawn(before.modelspace()))
    assert_near(drawn(after.modelspace())[:, 2], expected, 0.01)
    assert warnings == []


@pytest.mark.parametrize("scale", [1, 0.001])
def test_heights_in_nested_and_scaled_blocks_are_converted(tmp_path, grids, heights, scale):
    document = ezdxf.new()
    document.blocks.new("INNER").add_line(Vec3(0, 0, 300) / scale, Vec3(50, 0, 310) / scale)
    document.blocks.new("OUTER").add_blockref("INNER", (0, 0))
    document.modelspace().add_blockref("OUTER", HERE).set_scale(scale)
    before, after, _, warnings = converted(document, tmp_path, **heights)
    expected = lifted(grids, drawn(before.modelspace()))
    assert_near(drawn(after.modelspace())[:, 2], expected, 1e-3)
    assert warnings == []


def test_a_block_whose_heights_stay_is_named(tmp_path, heights):
    document = ezdxf.new()
    document.blocks.new("Plastnica").add_line((0, 0, 300), (80, 0, 300))
    document.blocks.new("TREE").add_line((0, 0, 0), (0, 0, 8))
    for place in (HERE, HERE + Vec3(900, 0)):
        document.modelspace().add_blockref("Plastnica", place)
        document.modelspace().add_blockref("TREE", place + Vec3(0, 0, 300))
    _, after, _, (warning,) = converted(document, tmp_path, **heights)
    assert "heights within them stay: “Plastnica”." in warning
    assert after.blocks["Plastnica"][0].dxf.start == (0, 0, 300)


def test_one_elevation_for_a_long_way_is_named(tmp_path, grids, heights):
    document, far = ezdxf.new(), HERE + Vec3(5000, 5000)
    document.modelspace().add_lwpolyline([HERE.vec2, far.vec2], dxfattribs={"elevation": 300})
    document.blocks.new("MAP").add_line(HERE + Vec3(0, 0, 1), far + Vec3(0, 0, 1))
    document.modelspace().add_blockref("MAP", (0, 0, 300))
    warnings = converted(document, tmp_path, **heights)[3]
    off = np.ptp(lifted(grids, [(*HERE.vec2, 300), (*far.vec2, 300)]))
    assert sorted(warning.split()[0] for warning in warnings) == ["INSERT", "LWPOLYLINE"]
    assert f"{off:.2f} m off" in warnings[-1]


def test_a_drawing_in_millimetres_stays_in_millimetres(tmp_path):
    before, after, layer, warnings = converted_case("millimetres.dxf", tmp_path)
    assert_near(drawn(after.modelspace()) / 1000, moved(drawn(before.modelspace()) / 1000))
    assert (after.units, warnings) == (4, [])
    assert 605 < layer.tally.shift[0] < 615


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(("code", "unit"), [(4, 0.001), (5, 0.01), (2, 0.3048), (7, 1000)])
def test_everything_moves_in_the_stated_unit(tmp_path, grids, heights, code, unit, form):
    document, at = ezdxf.new(units=code), (HERE + Vec3(0, 0, 300)) / unit
    space = document.modelspace()
    document.blocks.new("MAP").add_line(at, at + Vec3(2000, 0) / unit)
    document.blocks.new("TREE").add_circle((0, 0), 2 / unit)
    space.add_blockref("MAP", (0, 0))
    space.add_blockref("TREE", at)
    space.add_arc(at, 5 / unit, 10, 80)
    space.dxf.extmin = document.header["$EXTMIN"] = at
    document.viewports.get("*Active")[0].dxf.center = at.vec2
    before, after, _, warnings = converted(document, tmp_path, form, **heights)
    old, new = (drawn(each.modelspace()) * unit for each in (before, after))
    assert_near(new[:, :2], moved(old)[:, :2], 3e-4)
    assert_near(new[:, 2], lifted(grids, old), 1e-3)
    seen = [after.header["$EXTMIN"][:2], Vec3(after.viewports.get("*Active")[0].dxf.center).xyz[:2]]
    assert_near(np.array(seen) * unit, [THERE[:2]] * 2, 1e-4)
    assert warnings == []


@pytest.mark.parametrize("code", [0, 1, 4, 7])
def test_a_drawing_in_metres_may_state_any_unit(tmp_path, code):
    document = ezdxf.new(units=code)
    document.modelspace().add_line(HERE, HERE + Vec3(50, 0))
    document.modelspace().add_point(HERE * 1000)
    before, after, layer, _ = converted(document, tmp_path)
    assert error(before.modelspace()[:1], after.modelspace()[:1]) < 1e-6
    assert layer.tally.failed == 1


def test_millimetres_that_the_header_does_not_state_are_not_guessed(tmp_path):
    with pytest.raises(GktmError, match=r"units of 0.001 m.*\$INSUNITS"):
        convert(write(tmp_path, 0, "POINT", 10, HERE.x * 1000, 20, HERE.y * 1000))


def test_the_window_of_a_named_page_setup_moves(tmp_path):
    result = convert(write(tmp_path, *OBJECTS, 0, "PLOTSETTINGS", 48, HERE.x, 49, HERE.y))[0]
    assert_near(np.array(result.read_text().split()[-7:-4:2], float), THERE[:2])
