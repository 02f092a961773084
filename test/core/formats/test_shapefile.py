import random
import struct
from functools import partial

import height_grids
import numpy as np
import oracles
import pytest
from folders import snapshot
from geometries import BEYOND_DOMAIN, BEYOND_ZONE, HERE, points
from gktm.core import GktmError, Transformer
from gktm.core.archive.single_file import dataset_files
from gktm.core.conversion import feature_batches
from gktm.core.conversion.converter import Converter
from gktm.core.conversion.route import Route
from gktm.core.crs.declared import DeclaredCrs
from gktm.core.formats.shapefile import SHAPEFILE, shapefile_rewriter
from gktm.core.formats.shapefile import shp as shp_module
from gktm.core.heights.step import HeightStep
from gktm.core.systems import SYSTEMS
from osgeo import gdal, ogr
from vector_files import (
    TO_D96,
    Heard,
    assert_converted,
    code,
    converted,
    damaged,
    numbers,
    read,
    write,
)

grids = height_grids.grids
SHAPES = {
    "POINT": "POINT {}(a)",
    "MULTIPOINT": "MULTIPOINT {}((a),(b),(c))",
    "ARC": "MULTILINESTRING {}((a,b,c),(d,e))",
    "POLYGON": "POLYGON {}((a,b,c,a),(d,f,e,d))",
}
CORNERS = dict(zip("abcdef", [(0, 0), (0, 900), (900, 0), (9, 9), (9, 99), (99, 9)]))
KINDS = [(name, extra) for name in SHAPES for extra in ("", "Z", "M", "ZM")]


def shapes(template, extra, count=30):
    def vertex(letter, x, y):
        dx, dy = CORNERS[letter]
        return " ".join(map(str, (x + dx, y + dy, 300 + dx / 7 + x % 50, dy / 3)[: 2 + len(extra)]))

    places = zip(*(axis.tolist() for axis in oracles.in_slovenia("d48gk", count)))
    places = [(440e3 + x % 40e3, 90e3 + y % 30e3) for x, y in places]
    return [
        "".join(vertex(c, x, y) if c in CORNERS else c for c in template).format(extra)
        for x, y in places
    ]


def make(folder, name="POLYGON", extra="", **options):
    wkts = [None, *shapes(SHAPES.get(name, "TIN {}(((a,b,c,a)),((d,e,f,d)))"), extra), None]
    kind = f"SHPT={name}{extra * (name in SHAPES)}"
    return write(folder / "a.shp", wkts, options=[kind], **options)


def records(path):
    """By the index, without GDAL, which does not show the boxes."""
    data, index = path.read_bytes(), path.with_suffix(".shx").read_bytes()
    assert index[:24] + index[28:100] == data[:24] + data[28:100]
    assert [2 * struct.unpack_from(">I", d, 24)[0] for d in (data, index)] == [
        len(data),
        len(index),
    ]
    found = [
        data[2 * at : 2 * (at + size) + 8] for at, size in struct.iter_unpack(">II", index[100:])
    ]
    assert b"".join(found) == data[100:]
    assert [struct.unpack_from(">II", r) for r in found] == [
        (number, len(r) // 2 - 4) for number, r in enumerate(found, 1)
    ]
    return found


@pytest.fixture(autouse=True)
def small_batches(monkeypatch):
    monkeypatch.setattr(feature_batches, "BATCH_ITEMS", 13)
    monkeypatch.setattr(shp_module, "BATCH_BYTES", 2000)


@pytest.mark.parametrize(("name", "extra"), [*KINDS, ("MULTIPATCH", "Z")])
def test_only_vertices_and_boxes_change(tmp_path, name, extra):
    source = make(tmp_path, name, extra)
    output, (part,) = converted(shapefile_rewriter, source)
    assert (part.tally.read, part.tally.written, part.tally.warnings) == (32, 32, 0)
    (before, *_), (after, extent, _) = read(source), read(output)
    assert_converted(before, after)
    x, y, *_ = numbers(after.values())
    assert extent == (x.min(), x.max(), y.min(), y.max())
    assert code(output) == "3794"
    assert output.read_bytes()[68:100] == source.read_bytes()[68:100]
    assert output.with_suffix(".dbf").read_bytes() == source.with_suffix(".dbf").read_bytes()
    for old, new, geometry in zip(records(source), records(output), after.values()):
        start, end = 12, 28 if geometry else 12
        if geometry and name != "POINT":
            west, east, south, north = geometry.GetEnvelope()
            assert struct.unpack_from("<4d", new, 12) == (west, south, east, north)
            parts, count = struct.unpack_from("<II", old, 44)
            start = 48 if name == "MULTIPOINT" else 52 + 4 * parts * (1 + (name == "MULTIPATCH"))
            end = start + 16 * (parts if name == "MULTIPOINT" else count)
        assert (new[:12], new[44:start], new[end:]) == (old[:12], old[44:start], old[end:])


def test_the_files_beside_it(tmp_path):
    source = make(tmp_path)
    ogr.Open(str(source), 1).ExecuteSQL("CREATE SPATIAL INDEX ON a")
    for ending in (".sbn", ".sbx", ".qpj", ".cpg", ".qml", ".shp.xml", ".txt"):
        source.with_suffix(ending).write_text("UTF-8")
    source.with_suffix(".qmd").write_text("<qgis/>")
    assert set(dataset_files(SHAPEFILE, source)) == set(tmp_path.iterdir()) - {
        source.with_suffix(ending) for ending in (".txt", ".qml", ".shp.xml")
    }
    output, _ = converted(shapefile_rewriter, source)
    names = {file.name[2:] for file in output.parent.iterdir()}
    assert names == {"shp", "shx", "dbf", "prj", "cpg", "qml", "shp.xml", "qmd"}


def test_upper_case_endings(tmp_path):
    before = read(make(tmp_path))[0]
    for file in list(tmp_path.iterdir()):
        file.rename(file.with_name(file.name.upper()))
    output, _ = converted(shapefile_rewriter, tmp_path / "A.SHP")
    assert {"A.SHP", "A.SHX", "A.DBF", "A.PRJ"} < {file.name for file in output.parent.iterdir()}
    assert_converted(before, read(output)[0])


def test_labels(tmp_path):
    source = make(tmp_path, crs=None)
    with pytest.raises(GktmError, match="no CRS"):
        converted(shapefile_rewriter, source)
    for choice in ({"source": "d48gk"}, {"unlabelled": SYSTEMS["d48gk"]}):
        output, _ = converted(shapefile_rewriter, source, TO_D96._replace(**choice))
        assert_converted(read(source)[0], read(output)[0])
    again, (part,) = converted(shapefile_rewriter, output)
    assert part.transformer is None
    assert snapshot(again.parent).items() <= snapshot(output.parent).items()
    assert len(snapshot(again.parent)) == 5
    overruled = TO_D96._replace(crs_overrides={"": DeclaredCrs("mine", SYSTEMS["d96tm"])})
    assert code(converted(shapefile_rewriter, source, overruled)[0]) == "3794"
    with pytest.raises(GktmError, match="swapped"):
        converted(shapefile_rewriter, write(tmp_path / "b.shp", ["POINT(101000 462000)"]))


@pytest.mark.parametrize("fault", ["no index", "padding", "lengths count the header", "no table"])
def test_what_careless_programs_leave(tmp_path, fault):
    source = make(tmp_path)
    expected, index = converted(shapefile_rewriter, source)[0], source.with_suffix(".shx")
    if fault == "lengths count the header":
        words = np.frombuffer(index.read_bytes(), ">u4").copy()
        words[26::2] += 4
        index.write_bytes(words.tobytes())
    else:
        source.with_suffix(".dbf" if fault == "no table" else ".shx").unlink()
        source.write_bytes(source.read_bytes() + bytes(300 * (fault == "padding")))
    assert records(converted(shapefile_rewriter, source)[0]) == records(expected)


def test_a_file_that_was_edited_in_place(tmp_path):
    source = make(tmp_path, "ARC")
    dataset = gdal.OpenEx(str(source), gdal.OF_UPDATE, open_options=["AUTO_REPACK=NO"])
    layer = dataset.GetLayer()
    for fid, count in ((3, 40), (7, 2)):
        feature = layer.GetFeature(fid)
        line = ",".join(f"{462000 + step} 101000" for step in range(count))
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"LINESTRING({line})"))
        layer.SetFeature(feature)
    layer.DeleteFeature(5)
    del feature, layer, dataset
    output, (part,) = converted(shapefile_rewriter, source)
    assert (part.tally.read, part.tally.written, len(records(output))) == (31, 31, 32)
    assert_converted(read(source)[0], read(output)[0])
    for table in (source.with_suffix(".dbf"), output.with_suffix(".dbf")):
        assert table.read_bytes().count(b"*") == 1
        table.write_bytes(table.read_bytes().replace(b"*", b" "))
    assert_converted(read(source)[0], read(output)[0])
    source.with_suffix(".shx").unlink()
    with pytest.raises(GktmError, match=r"damaged|belong together"):
        converted(shapefile_rewriter, source)


@pytest.mark.parametrize("policy", ["warn", "skip", "fail"])
def test_flagged_features(tmp_path, policy):
    source = write(tmp_path / "a.shp", [HERE] * 20 + [BEYOND_ZONE, BEYOND_DOMAIN, HERE])
    output, heard = tmp_path / "b.shp", Heard()
    converter = Converter(Transformer("d48gk", "d96tm"), heard, policy)
    convert = partial(shapefile_rewriter.convert_layer, source, output, converter, heard)
    if policy == "fail":
        with pytest.raises(GktmError, match=r"Feature 20: .* outside"):
            convert(skip=False)
        return
    tally = convert(skip=policy == "skip")
    assert [warning[:10] for warning in heard.warnings] == ["Feature 20", "Feature 21"]
    found, extent, _ = read(output)
    assert len(records(output)) == len(found) == tally.written == 23 - 2 * (policy == "skip")
    assert [n for n, geometry in found.items() if not geometry] == [22] * (policy == "warn")
    assert (list(found)[-1], tally.failed, extent[1] < 5e5) == (23, 1, policy == "skip")


def test_nothing_to_convert(tmp_path):
    with pytest.raises(GktmError, match="No feature could be converted"):
        converted(shapefile_rewriter, write(tmp_path / "a.shp", [BEYOND_DOMAIN, None]))
    output, _ = converted(shapefile_rewriter, write(tmp_path / "b.shp", [], kind=ogr.wkbPolygon))
    assert (records(output), code(output)) == ([], "3794")


def test_fields_that_repeat_the_coordinates(tmp_path):
    x, y = oracles.in_slovenia("d48gk", 9)
    source = write(tmp_path / "a.shp", points(x, y), fields={"GKY": x, "GKX": y, "m2": x / 9})
    converted(shapefile_rewriter, source, reporter=(heard := Heard()))
    assert [warning for warning in heard.warnings if "“GKY”, “GKX” repeat" in warning]


@pytest.mark.parametrize(("name", "extra"), [("POINT", "ZM"), ("ARC", "ZM"), ("MULTIPATCH", "Z")])
def test_heights(tmp_path, grids, name, extra):
    source = make(tmp_path, name, extra, crs="EPSG:3912+5779")

    def maker(old, new, height):
        return Transformer(old, new, heights=HeightStep(height, "svs2010", grids.folder))

    output, _ = converted(
        shapefile_rewriter, source, Route(SYSTEMS["d96tm"], make_transformer=maker)
    )
    (after, _, reference), (x, y, z, m) = read(output), numbers(read(source)[0].values())
    *_, new_z, new_m = numbers(after.values())
    assert np.abs(new_z - grids.expected("svs2000", "svs2010", "d48gk", x, y, z)).max() < 1e-5
    assert new_m.tolist() == m.tolist()
    assert "2010" in reference.GetAttrValue("VERT_DATUM")
    assert struct.unpack_from("<2d", output.read_bytes(), 68) == (new_z.min(), new_z.max())
    if name == "ARC":
        heights = numbers([after[2]])[2]
        assert struct.unpack_from("<2d", records(output)[1], 140) == (heights.min(), heights.max())


@pytest.mark.parametrize("offset", [3 << 30, 5 << 30])
def test_records_beyond_two_gigabytes(tmp_path, offset):
    source = write(tmp_path / "a.shp", [HERE, "POINT(500000 120000)"])
    before, last = read(source)[0], records(source)[1]
    with source.open("r+b") as shp, source.with_suffix(".shx").open("r+b") as shx:
        shp.seek(128)
        shp.write(bytes(28))
        shp.seek(offset)  # the file is sparse
        shp.write(last)
        shx.seek(108)
        shx.write(struct.pack(">I", offset // 2))
    assert_converted(before, read(converted(shapefile_rewriter, source)[0])[0])
    source.unlink()


@pytest.mark.parametrize("ending", [".shp", ".shx", ".dbf"])
def test_a_file_that_is_cut_short_is_named(tmp_path, ending):
    file = make(tmp_path).with_suffix(ending)
    file.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(GktmError, match=rf"a\{ending}.*cut short"):
        converted(shapefile_rewriter, tmp_path / "a.shp")


def test_an_index_that_misses_shapes_loses_none(tmp_path):
    index = make(tmp_path).with_suffix(".shx")
    data = index.read_bytes()[:-16]
    index.write_bytes(data[:24] + struct.pack(">I", len(data) // 2) + data[28:])
    with pytest.raises(GktmError, match=r"a\.shx.*Remove it"):
        converted(shapefile_rewriter, tmp_path / "a.shp")


@pytest.mark.parametrize("name", ["POINT", "MULTIPOINT", "MULTIPATCH"])
def test_damage_gives_a_clear_error_or_a_sound_file(tmp_path, name):
    source, generator, refused = make(tmp_path, name, "Z"), random.Random(name), 0
    whole = {file: file.read_bytes() for file in sorted(tmp_path.iterdir())}
    (output := tmp_path / "out" / "a.shp").parent.mkdir()
    for _ in range(120):
        victim = generator.choice([*whole, source, source])
        for file, data in whole.items():
            file.write_bytes(damaged(data, generator) if file == victim else data)
        if generator.random() < 0.3:
            source.with_suffix(".shx").unlink()
        try:
            shapefile_rewriter.convert(source, output, TO_D96, Heard())
            records(output)
        except GktmError:
            refused += 1
    assert 15 < refused < 110


@pytest.mark.parametrize("had", [False, True])
def test_a_route_may_do_without_new_metadata(tmp_path, had):
    source = write(tmp_path / "a.shp", [HERE])
    if had:
        source.with_suffix(".qmd").write_text("<qgis/>")
    shapefile_rewriter.convert(
        source, tmp_path / "b.shp", TO_D96._replace(adds_metadata=False), Heard()
    )
    assert (tmp_path / "b.qmd").exists() == had
