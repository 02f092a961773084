"""Tie points other than the national ones, which QGIS's GEOS triangulates."""

import pytest
from fuzzing import mutations, survivors
from gktm.core import ModelError, built_in_model
from gktm.core.tiepoints import parse_model
from gktm.core.triangles import to_json
from gktm.engine.models.triangle_models import triangulate

TIE_POINTS = (
    b"A 400000.5 50000.5 399630 50486\nB 600000.5 50000.5 599630 50486\n"
    b"C 500000.5 190000.5 499630 190486\nD 500000.5 99000.5 499630 99486\n"
)
SQUARE = [(400000, 50000), (600000, 50000), (610000, 190000), (400000, 180000), (500000, 120000)]


def lines(nodes=SQUARE):
    return [f"P{i} {y + 0.125} {x + 0.25} {y - 370} {x + 486}" for i, (y, x) in enumerate(nodes)]


def parse(rows):
    return parse_model(("\n".join(rows) + "\n").encode(), "mine.txt", triangulate)


def test_geos_finds_the_national_triangles():
    model = built_in_model()
    assert set(map(frozenset, triangulate(model.d96).tolist())) == set(
        map(frozenset, model.triangles.tolist())
    )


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


@pytest.mark.parametrize("as_json", [False, True])
def test_damaged_tie_points_give_a_model_or_our_error(as_json):
    def parse(data):
        model = parse_model(data, "fuzz", triangulate)
        assert model.forward(*model.d48[0]) == pytest.approx(model.d96[0], abs=1e-6)

    data = to_json(parse_model(TIE_POINTS, "a", triangulate)).encode() if as_json else TIE_POINTS
    assert 0 < survivors(parse, mutations(data, 1500, 1)) < 1500
