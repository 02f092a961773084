import json
import random

import numpy as np
import oracles
import pytest
from gktm.core import ModelError, Status, Transformer, built_in_model, load_model, tinshift
from gktm.core.tiepoints import parse_model
from gktm.engine.models.triangle_models import triangulate
from scipy.spatial import ConvexHull

SQUARE = [(400000, 50000), (600000, 50000), (610000, 190000), (400000, 180000), (500000, 120000)]


def lines(nodes=SQUARE):
    return [f"P{i} {y + 0.125} {x + 0.25} {y - 370} {x + 486}" for i, (y, x) in enumerate(nodes)]


def parse(rows):
    return parse_model(("\n".join(rows) + "\n").encode(), "mine.txt", triangulate)


@pytest.fixture(params=["3.0", "4.0"])
def model_file(request):
    return oracles.BUILT_IN if request.param == "3.0" else request.getfixturevalue("v4_file")


def test_against_scipy_and_proj(model_file, tmp_path):
    model, (d48, d96) = load_model(model_file), oracles.tie_points(model_file)
    stored = tmp_path / "model.json"
    stored.write_text(tinshift.dumps(model))
    generator = np.random.default_rng(11)
    x, y = oracles.in_slovenia("d48gk", 20000)
    x, y = (
        np.append(x, generator.uniform(0, 1e6, 20000)),
        np.append(y, generator.uniform(-3e5, 5e5, 20000)),
    )
    for move, nodes, direction in (
        (model.forward, (d48, d96), "FORWARD"),
        (model.inverse, (d96, d48), "INVERSE"),
    ):
        result = np.array(move(x, y))
        by_proj = np.array(oracles.tinshift(stored).transform(x, y, direction=direction))
        for expected in (
            oracles.interpolate(*nodes, x, y),
            np.where(np.isinf(by_proj), np.nan, by_proj),
        ):
            np.testing.assert_allclose(result, expected, rtol=0, atol=1e-6)
        assert 5000 < np.isnan(result[0]).sum() < 15000


def test_nodes_edges_and_hull_are_found(model_file):
    model, (d48, d96) = load_model(model_file), oracles.tie_points(model_file)
    assert oracles.gap("d96tm", model.forward(*d48.T), d96.T) < 1e-6
    assert oracles.gap("d48gk", model.inverse(*d96.T), d48.T) < 1e-6
    a, b = model.d48_mesh.edges.T
    for share in (0.5, 1 / 3, 1e-7):
        old, new = (n[a] + share * (n[b] - n[a]) for n in (model.d48, model.d96))
        assert oracles.gap("d96tm", model.forward(*old.T), new.T) < 1e-6
        assert oracles.gap("d48gk", model.inverse(*new.T), old.T) < 1e-6


def test_just_outside_the_hull_fails():
    d48, _ = oracles.tie_points(oracles.BUILT_IN)
    hull = ConvexHull(d48)
    outside = d48[hull.simplices].mean(axis=1) + 0.001 * hull.equations[:, :2]
    result = Transformer("d48gk", "d96tm").convert(*outside.T)
    assert (result.status == Status.FAILED).all()
    assert np.isnan(result[:2]).all()


@pytest.mark.parametrize("name", ["virtualne_vezne_tocke_v4.0.txt", "GK2TM_VVT4.csv"])
def test_version_4_gives_the_published_values(shared, name):
    model = load_model(shared / name)
    assert "4.0" in model.name
    for old, new in oracles.OFFICIAL:
        assert model.forward(*old) == pytest.approx(new, abs=1e-3)


def test_the_built_in_model_is_near_version_4(v4_file):
    model, (d48, d96) = built_in_model(), oracles.tie_points(v4_file)
    assert (len(model.d48), len(model.triangles), model.version) == (899, 1776, "3.0")
    assert set(map(tuple, model.d96)) == set(map(tuple, d96))
    assert oracles.gap("d96tm", model.forward(*d48[:479].T), d96[:479].T) < 0.5


def test_geos_finds_the_national_triangles():
    model = built_in_model()
    assert set(map(frozenset, triangulate(model.d96).tolist())) == set(
        map(frozenset, model.triangles.tolist())
    )


@pytest.mark.parametrize(
    ("form", "encoding"),
    [
        (" ".join, "utf-16"),
        (lambda r: ";".join(r).replace(".", ","), "utf-8-sig"),
        (",".join, "cp1250"),
        (lambda r: ", ".join(r[1:]), "utf-8"),
        (lambda r: "\t".join([r[0], r[4], r[3], r[2], r[1]]), "utf-8"),
        (lambda r: ",".join(f'"{cell}"' for cell in r), "utf-8"),
    ],
)
def test_version_4_is_recognised_in_any_form(v4_file, form, encoding):
    rows = [line.split() for line in v4_file.read_text().splitlines()[1:]]
    random.Random(1).shuffle(rows)
    text = "Vezne točke\r\n\r\n" + "\r\n".join(map(form, rows))
    assert parse_model(text.encode(encoding), "any.txt").version == "4.0"


def test_one_changed_millimetre_makes_a_custom_model(v4_file):
    rows = v4_file.read_text().splitlines()
    cells = rows[5].split()
    rows[5] = " ".join([cells[0], f"{float(cells[1]) + 0.001:.3f}", *cells[2:]])
    assert parse(rows).name == "custom triangle model “mine.txt” (899 tie points)"


@pytest.mark.parametrize("name", ["virtualne_vezne_tocke_v4.0.txt", "GK2TM_VVT4.csv"])
def test_any_truncation_is_refused(shared, name):
    data = (shared / name).read_bytes().rstrip()
    for size in [*range(20000, 20060), *range(len(data) - 60, len(data))]:
        with pytest.raises(ModelError, match=r"[Ll]ine \d+"):
            parse_model(data[:size], name, triangulate)


def test_a_custom_model_is_triangulated():
    model = parse(lines())
    assert (model.version, len(model.triangles)) == (None, 4)
    assert model.forward(450000, 100000) == pytest.approx((449629.875, 100485.75), abs=1e-9)
    with pytest.raises(ModelError, match="gktm:installmodel"):
        parse_model("\n".join(lines()).encode(), "mine.txt")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (
            [*lines(), lines()[1].replace("P1", "Q")],
            r"“P1” \(line 2\) and “Q” \(line 6\) are duplicates",
        ),
        (
            lines([(400000, 50000), (450000, 60000), (500000, 70000), (550000, 80000)]),
            "“P0”.*“P3”.*collinear",
        ),
        ([*lines()[:2], "P2 610000 190000 609630", *lines()[3:]], "Line 3 is cut short"),
        ([*lines(), "Q 450000 100000 450000 100000"], r"“Q” \(line 6\), D96/TM minus"),
        (
            [*lines(), "A 450000 100000 449630 100486", "B 450010 100000 449620 100486"],
            "“[AB]”.*flips",
        ),
        (lines()[:2], "at least three"),
        (["\0\0\1"], "not a text file"),
        (['{"vertices": [[1, 2'], "cut short or malformed at line 2"),
        (['{"vertices": 3}'], "not a tinshift file"),
    ],
)
def test_bad_tie_points_are_named(rows, message):
    with pytest.raises(ModelError, match=message):
        parse(rows)


def test_tinshift_in_the_other_direction_and_column_order():
    content = json.loads(oracles.BUILT_IN.read_text())
    content["vertices_columns"] = ["target_x", "target_y", "source_x", "source_y"]
    assert parse([json.dumps(content)]).version == "3.0"
    content["triangles"].append(content["triangles"][0])
    with pytest.raises(ModelError, match="overlaps"):
        parse([json.dumps(content)])
    content["triangles"][-1] = [0, 1, 899]
    with pytest.raises(ModelError, match="their triangles"):
        parse([json.dumps(content)])


def test_helmert_matches_proj_both_ways():
    x, y = oracles.in_slovenia("d48gk", 2000)
    assert (
        oracles.gap(
            "d96tm", Transformer("d48gk", "d96tm", "helmert").transform(x, y), oracles.helmert(x, y)
        )
        < 1e-3
    )
    back = Transformer("d96tm", "d48gk", "helmert").transform(x, y)
    assert oracles.gap("d48gk", back, oracles.helmert(x, y, "INVERSE")) < 1e-3
