import numpy as np
import pytest
from gktm.core import SYSTEMS, CoordinateError, format_dms, parse_dms
from gktm.core.parsing.position import parse_position
from gktm.core.reporting.messages import quoted

LAT, LON = 46 + 3 / 60 + 5.2 / 3600, 14 + 30 / 60 + 21 / 3600


@pytest.mark.parametrize(
    "text",
    [
        "46°03'05.2\"",
        "46°03'05,2\" N",
        "N 46° 3′ 5.2″",
        "46 03 05.2",
        "46:03:05.2",
        "46d03m05.2s",
        "46º03’05,2”n",
        "46°03'05.2''",
        "46-03-05.2",
    ],
)
def test_angles_as_typed(text):
    assert parse_dms(text) == pytest.approx(LAT, abs=1e-12)


def test_signs_and_letters():
    texts = ("-0°30'", "0°30' W", "0,5 Z", "0 30 J", "0.5 V")
    assert [parse_dms(text) for text in texts] == [-0.5, -0.5, -0.5, -0.5, 0.5]
    assert (parse_dms("46 S", slovene=True), parse_dms("46 S", slovene=False)) == (46, -46)


@pytest.mark.parametrize(
    "text", ["", "46 S", "46°60'", "46°03'60\"", "46.5°30'", "-46 N", "N 46 E", "nan", "400"]
)
def test_bad_angles(text):
    with pytest.raises(CoordinateError):
        parse_dms(text)


def test_formatting_carries_and_round_trips():
    assert format_dms(LAT, 1) == "46°03'05.2\""
    assert format_dms(45.9999999999) == "46°00'00.00000\""
    assert format_dms(-0.5, 0, "EW") == "0°30'00\" W"
    for value in np.random.default_rng(1).uniform(-180, 180, 500):
        assert parse_dms(format_dms(value)) == pytest.approx(value, abs=0.5e-5 / 3600)


@pytest.mark.parametrize(
    "text",
    [
        "46°03'05,2\" S 14°30'21\" V",
        "14°30'21\"E, 46°03'05.2\"N",
        "46°03'05.2\"N14°30'21\"E",
        "N 46 03 05.2 E 14 30 21",
        "46 03 05,2 14 30 21",
        "14 30 21; 46 03 05,2",
        "46,051444444444 14,505833333333",
        "14.505833333333,46.051444444444",
        "46,051444444444, 14,505833333333",
        "lat 46.051444444444  lon 14.505833333333",
        "(φ=46.051444444444, λ=14.505833333333)",
    ],
)
def test_geographic_positions(text):
    assert parse_position(text, SYSTEMS["wgs84"])[:2] == pytest.approx((LON, LAT), abs=1e-11)


@pytest.mark.parametrize(
    "text",
    [
        "462000.125 101000.25",
        "101000,25 462000,125",
        "462000.125,101000.25",
        "462000,125,101000,25",
        "462.000,125; 101.000,25",
        "462 000,125 101 000,25",
        "y 462000.125  x 101000.250",
        "X=101000.25\tY=462000.125",
    ],
)
def test_grid_positions(text):
    assert parse_position(text, SYSTEMS["d48gk"])[:3] == (462000.125, 101000.25, SYSTEMS["d48gk"])


def test_doubt_is_said():
    gps = SYSTEMS["wgs84"]
    with pytest.raises(CoordinateError, match="S is ambiguous"):
        parse_position("46.05 S 14.5", gps)
    with pytest.raises(CoordinateError, match="same axis"):
        parse_position("46.05 N 14.5 N", gps)
    with pytest.raises(CoordinateError, match="two coordinates"):
        parse_position("462000,125", SYSTEMS["d48gk"])
    south = parse_position("46.05 S 14.5 E", gps)
    assert south.north == -46.05
    assert "read as south" in south.notes[0]
    old = parse_position("5101000 5462000", SYSTEMS["d48gk"])
    assert old[:3] == (5462000, 5101000, SYSTEMS["d48gk5"])
    assert "zone 5" in old.notes[0]


def test_quoted_text_has_no_control_characters():
    assert quoted("a\x1b[2J\n{b}") == "“a\\x1b[2J\\n{b}”"


@pytest.mark.parametrize(
    ("text", "height"),
    [
        ("462000.1 101000.2 301.5", 301.5),
        ("T1 462000.1 101000.2 301.5", 301.5),
        ("N5 462000.1 101000.2", None),
        ("100001 462000.1 101000.2 5", 5),
        ("Sv. Ana\t101000,2\t462000,1\t1107\tmejnik", 1107),
        ("T1,462000.1,101000.2,301.5", 301.5),
        ("462 000,1 101 000,2 301,5", 301.5),
        ("y=462000.1 x=101000.2 h=300,5 m", 300.5),
        ("Y_GK 462000.1 X_GK 101000.2 Z 300", 300),
        ("4.620001E+05 1.010002E+05", None),
        ("Point (462000.1 101000.2)", None),
        ("PointZ (462000.1 101000.2 3)", 3),
        ("SRID=3912;POINT M (462000.1 101000.2 3)", None),
    ],
)
def test_a_row_of_metres(text, height):
    old = SYSTEMS["d48gk"]
    assert parse_position(text, old) == (462000.1, 101000.2, old, (), height)


@pytest.mark.parametrize(
    ("text", "height"),
    [
        ("A N 46° 03.086666667 E 014° 30.350 301", 301),
        ("N46°03.086666667'E14°30.35'", None),
        ("14 46 03 05.2 14 30 21 25", 25),
        ("A;46°;03';05,2\";14°;30';21\"", None),
        ("4603.086666667,N,01430.3500,E", None),
        ("460305.2N 0143021E", None),
        ("T1 46.051444444444, 14.505833333333, 30", 30),
        ("14 14.505833333333 46.051444444444", None),
    ],
)
def test_a_row_of_degrees(text, height):
    found = parse_position(text, SYSTEMS["wgs84"])
    assert (found[:2], found.height) == (pytest.approx((LON, LAT), abs=1e-10), height)


@pytest.mark.parametrize("text", ["Point (16.37 48.2)", "lon 16.37 lat 48.2", "Dunaj 48.2 16.37 9"])
def test_far_from_slovenia(text):
    assert parse_position(text, SYSTEMS["wgs84"])[:2] == (16.37, 48.2)


@pytest.mark.parametrize(
    ("system", "text"),
    [
        ("d48gk", "100001 462000 101000"),
        ("d48gk", "100001 462000.1 0"),
        ("d48gk", "462000.1 101000.2 462010.1 101010.2"),
        ("wgs84", "1 48.2082 16.3738 14.5 46.1"),
        ("wgs84", "46 03 14 30 21"),
        ("wgs84", "46.05 N 14.5 N 300"),
    ],
)
def test_an_unclear_row_is_refused(system, text):
    with pytest.raises(CoordinateError):
        parse_position(text, SYSTEMS[system])


@pytest.mark.parametrize(
    ("system", "text", "said"),
    [
        ("d48gk", "e 462000.1  n 101000.2", "those of “D96/TM”"),
        ("d48gk", "101000.2N 462000.1E", "those of “D96/TM”"),
        ("d96tm", "X=101000 Y=462000", "those of “D48/GK”"),
        ("d48gk", "D96/TM: 462000.1 101000.2", "“D96/TM” names another"),
        ("d48gk", "SRID=3794;POINT(462000.1 101000.2)", "“SRID=3794” names another"),
        ("d48geo", "WGS84 46.05 14.5", "“WGS84” names another"),
        ("wgs84", "lat 14.5 lon 46.05", "wrong way round"),
        ("d96tm", "x 462000.1 y 101000.2", None),
        ("d96tm", "e 462000.1 n 101000.2", None),
    ],
)
def test_names_that_contradict_are_said(system, text, said):
    notes = parse_position(text, SYSTEMS[system]).notes
    assert said in notes[0] if said else notes == ()
