import json
import random

import numpy as np
import oracles
import pytest
from gktm.core import ModelError, Status, Transformer, built_in_model, load_model
from gktm.core.tiepoints import parse_model
from gktm.core.triangles import to_json
from scipy.spatial import ConvexHull


def parse(rows):
    return parse_model(("\n".join(rows) + "\n").encode(), "mine.txt")


@pytest.fixture(params=["3.0", "4.0"])
def model_file(request):
    return oracles.BUILT_IN if request.param == "3.0" else request.getfixturevalue("v4_file")


def test_against_scipy_and_proj(model_file, tmp_path):
    model, (d48, d96) = load_model(model_file), oracles.tie_points(model_file)
    stored = tmp_path / "model.json"
    stored.write_text(to_json(model))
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
            parse_model(data[:size], name)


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
