"""Small lists: forms of angles, decoys, what is left over, and the other cells."""

import csv
import io
import random
import re
import zipfile
from pathlib import Path

import height_grids
import oracles
import pytest
from gktm.core import ListError, Transformer, convert_file
from gktm.core.heights.step import HeightStep
from gktm.core.lists.reading import xlsx
from listed import Heard, convert, table

grids = height_grids.grids

CASES = Path(__file__).parent / "cases"
DMS = (14 + 30 / 60 + 21.6 / 3600, 46 + 3 / 60 + 5.2 / 3600)
DM = (14 + 30.36 / 60, 46 + 3.083 / 60)
GPS = (14.506, 46.0514)
OLD, OTHER = (462000.125, 101000.25), (462050.12, 101020.25)
P, Q = "462000.125 101000.250", "462050.120 101020.250"


def case(name):
    return (CASES / name).read_text(encoding="utf-8")


def new(template, *places, source="d48gk", target="d96tm"):
    """`template` with {e} {n}, {e2} {n2} for the places in the target; {ec} has a comma."""
    values = {}
    for number, place in zip(("", "2"), places):
        for axis, value in zip("en", oracles.convert(source, target, *place)):
            values[axis + number] = f"{value:.3f}"
            values[axis + number + "c"] = f"{value:.3f}".replace(".", ",")
    return template.format(**values)


def warnings(log):
    return [line for line in log.splitlines() if line.startswith("warning")]


@pytest.mark.parametrize(
    ("text", "place", "result"),
    [
        (case("degmin.txt"), DM, "A {n} {e}\n"),
        (case("dms_signs.csv"), DMS, "A;{nc};{ec}\n"),
        (case("dms_columns.csv").rpartition("B")[0], DMS, "ime;n;e\nA;{nc};{ec}\n"),
        (case("packed.csv"), DMS, "ime;n;e\nA;{n};{e}\n"),
        (case("ddmm.csv"), (DM[0], 46 + 3.0833 / 60), "t,n,e\n1,{n},{e}\n"),
        (case("name_comma.txt").rpartition("T2")[0], GPS, "T1 {n}, {e}\n"),
        (case("onecell.csv"), GPS, "ime;koordinate\nA;{n}, {e}\n"),
        ("14 46 03.083 14 30.360 301", DM, "14 {n} {e} 301"),
        ("A 46°03.083'N, 14°30.360'E 25", DM, "A {n}, {e} 25"),
        ("A 46°  3'  5.2\"   14° 30' 21.6\" 25", DMS, "A {n}   {e} 25"),
        ("A 14.9 N 46.0514 E 14.5060", GPS, "A 14.9 {n} {e}"),
        ("A 46 deg 3' 5.20\" N, 14 deg 30' 21.60\" E", DMS, "A {n}, {e}"),
        ("A,N,46,03.083,E,14,30.36,301", DM, "A,N,{n},E,{e},301"),
        ("A\t46°03'\t05.2\"\t14°30'\t21.6\"", DMS, "A\t{n}\t{e}"),
        ('"A","46","3","5,2","14","30","21,6"', DMS, '"A","{nc}","{ec}"'),
        ("A;46,0514;S;14,506;V", GPS, "A;{nc};S;{ec};V"),
        (
            "ime;fi;;;la;;;h\n;st;min;sek;st;min;sek;m\nA;46;3;5,2;14;30;21,6;301",
            DMS,
            "ime;n;e;h\n;m;m;m\nA;{nc};{ec};301",
        ),
        ("t fi_st fi_min la_st la_min h\nA 46 3.083 14 30.36 5", DM, "t n e h\nA {n} {e} 5"),
        ("A 460305.2N 0143021.6E", DMS, "A {n} {e}"),
        ("t;lat (DDMMSS);lon (DDMMSS)\nA;460305.2;143021.6", DMS, "t;n;e\nA;{n};{e}"),
        ("t;lat (DDMMSS);lon (DDMMSS)\nA;46.03052;14.30216", DMS, "t;n;e\nA;{n};{e}"),
        ("t;lat_dms;lon_dms\nA;46.03052;14.30216", DMS, "t;n;e\nA;{n};{e}"),
        ("# oblika: DD.MMSS\nA 46.03052 14.30216", DMS, "# oblika: DD.MMSS\nA {n} {e}"),
        ("# DD.MM.YYYY\nA 46.0514 14.5060", GPS, "# DD.MM.YYYY\nA {n} {e}"),
        ("t;lat DD.MMSS;lon DD.MMSS\nA;45.2500;14.3000", (14.5, 45 + 25 / 60), "t;n;e\nA;{n};{e}"),
        ('id,"lat, lon"\nA,"46.0514, 14.5060"', GPS, 'id,"n, e"\nA,"{n}, {e}"'),
        ("T1 (46.0514, 14.5060) 301", GPS, "T1 ({n}, {e}) 301"),
        ("T1 46.0514; 14.5060", GPS, "T1 {n}; {e}"),
        ("t;koord\nA;14.5060,46.0514,301.5", GPS, "t;koord\nA;{e},{n},301.5"),
        ("t;fi;min;sek;la;min;sek\nA;46.0;3.0;5.2;14.0;30.0;21.6", DMS, "t;n;e\nA;{n};{e}"),
        ("A;46.0;3.0;5.2;14.0;30.0;21.6", DMS, "A;{n};{e}"),
        ("13 14.5060, 46.0514", GPS, "13 {e}, {n}"),
        ("T1 46.0514,14.5060", GPS, "T1 {n},{e}"),
        ("T1 46,0514, 14,5060, 301,5", GPS, "T1 {nc}, {ec}, 301,5"),
        ("A;N 46° 03.083 E 014° 30.360;x", DM, "A;{n} {e};x"),
        ("1;14.5;46.1;46.0514;14.5060", GPS, "1;14.5;46.1;{n};{e}"),
        ("1;14:30:21;46.1;46.0514;14.5060", GPS, "1;14:30:21;46.1;{n};{e}"),
    ],
)
def test_forms_of_a_position(text, place, result):
    converted, tally, log = convert(text, "wgs84")
    assert converted == new(result, place, source="wgs84")
    assert (tally.warnings, warnings(log)) == (0, [])


@pytest.mark.parametrize(
    ("form", "row", "place"),
    [
        ("dd.mmss", "46.03052 14.30216", DMS),
        ("dd.mmss", "46.029999999999998 14.3", (14.5, 46.05)),
        ("dd.mmmm", "46.03083 14.30360", DM),
        ("ddmm.mmm", "4603.083 1430.36", DM),
        ("ddmmss.s", "460305.2 143021.6", DMS),
    ],
)
def test_a_stated_form(form, row, place):
    result = convert(f"t lat lon\nA {row}", "wgs84", angles=form)[0]
    assert result == new("t n e\nA {n} {e}", place, source="wgs84")


def test_decimal_overrules_the_header_and_allows_whole_degrees():
    text = "t;fi [DD.MMSS];la [DD.MMSS]\nA;46.0514;14.506\nB;46;15"
    result = convert(text, "wgs84", angles="decimal")[0]
    assert result == new("t;n;e\nA;{n};{e}\nB;{n2};{e2}", GPS, (15, 46), source="wgs84")
    result, _, log = convert("A;46.0514;14.506\nB;46;15", "wgs84")
    assert result.endswith("B;FAILED:46;FAILED:15")
    assert "whole degrees" in log


def test_angles_keep_their_form_between_geographic_systems():
    lon, lat = oracles.convert("wgs84", "d48geo", *DMS)
    s = [f"{value * 3600 % 60:08.5f}" for value in (lat, lon)]
    m = [f"{value * 60 % 60:010.7f}" for value in (lat, lon)]
    for text, result in [
        ("A;46;3;5.2;14;30;21.6;1", f"A;46;03;{s[0]};14;30;{s[1]};1"),
        ("A,46,3,5.2,14,30,21.6,1", f"A,46,03,{s[0]},14,30,{s[1]},1"),
        ("A,46,3.086666667,14,30.36", f"A,46,{m[0]},14,{m[1]}"),
        ("A,4603.086666667,N,01430.36,E", f"A,46{m[0]},N,014{m[1]},E"),
        ("A 460305.2N 0143021.6E", f"A 4603{s[0]}N 01430{s[1]}E"),
        (case("packed.csv"), "A;46.03{};14.30{}".format(*(each.replace(".", "") for each in s))),
    ]:
        assert convert(text, "wgs84", "d48geo")[0].splitlines()[-1] == result


def test_a_bad_angle_over_several_cells_keeps_the_columns_in_line():
    text = "t;fi_st;fi_min;fi_sek;la_st;la_min;la_sek;h\nA;46;3;5,2;14;30;21,6;1\n"
    result, tally, _ = convert(text + "B;46;73;5;14;30;21;2\nC;46;3;;14;30;21;3", "wgs84")
    assert result.splitlines()[2:] == [
        "B;FAILED:46 73 5;FAILED:14 30 21;2",
        "C;FAILED:46 3;FAILED:14 30 21;3",
    ]
    assert tally.failed == 2


def test_a_bad_angle_with_a_line_break_keeps_its_quotes():
    text = 't;fi;min;sek;la;min;sek\nA;46;3;5,2;14;30;21,6\nB;46;"7\n3";5;14;30;21\n'
    rows = list(csv.reader(io.StringIO(convert(text, "wgs84")[0]), delimiter=";"))
    assert rows[2:] == [["B", "FAILED:46 7\n3 5", "FAILED:14 30 21"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(("doctype", "cells"), [("", {}), ('<!DOCTYPE a [<!ENTITY b "c">]>', None)])
def test_a_workbook_that_could_declare_entities_is_not_parsed(doctype, cells, encoding, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", f"{doctype}<workbook/>".encode(encoding))
    assert xlsx.shown_cells(str(tmp_path / "a.xlsx"), "a") == cells


def test_a_number_that_is_a_name_is_not_taken_for_degrees():
    text = "13 46 03 05 14 30 21\n14 46 14 46 14 46 21\n15 46 03 05 14 30 21\n"
    place = (14 + 46 / 60 + 21 / 3600, 46 + 14 / 60 + 46 / 3600)
    assert convert(text, "wgs84")[0].splitlines()[1] == new("14 {n} {e}", place, source="wgs84")


def test_a_bad_row_does_not_change_the_separator():
    result = convert("A, 46 03 05.2, 14 30 21.6\nB, 46 14 05.5, 0\n", "wgs84")[0]
    assert result == new("A, {n}, {e}\nB, FAILED:46 14 05.5, FAILED:0\n", DMS, source="wgs84")


def test_letters_in_their_own_columns_count():
    result, tally, _ = convert("A,46.0514,N,14.506,E\nB,46.0514,N,14.506,W\n", "wgs84")
    assert (result.splitlines()[1], tally.failed) == ("B,FAILED:46.0514,N,FAILED:14.506,W", 1)


def test_a_longer_list_that_looks_packed_is_said():
    chance = random.Random(1)

    def looks_packed(limit, count, **options):
        def part():
            return f"{chance.randrange(limit):02}{chance.randrange(limit):02}5"

        text = "".join(f"T 46.{part()} 14.{part()}\n" for _ in range(count))
        return "look packed as DD.MMSS" in convert(text, "wgs84", **options)[2]

    assert all(looks_packed(60, count) for count in (5, 10, 500))
    assert not looks_packed(60, 1)
    assert not looks_packed(60, 50, angles="decimal")
    assert not any(looks_packed(100, 6) for _ in range(30))


@pytest.mark.parametrize(
    ("text", "source", "message"),
    [
        (case("nmea.txt"), "wgs84", "NMEA"),
        ("10:11:12 " + case("nmea.txt"), "d48gk", "NMEA"),
        (case("gsi.txt"), "d48gk", "Leica GSI"),
        ("110001+00001001 81..00+62000125 82..00+01000250\n", "d48gk", "Leica GSI"),
        ('<?xml version="1.0"?>\n<kml>\n14.5060,46.0514,0\n</kml>', "wgs84", "XML"),
        (case("cm.csv"), "d48gk", "centimetres"),
        ("A 46200012 10100025", "d48gk", "centimetres"),
        ("A;462000125;101000250", "d48gk", "millimetres"),
        ("A;460514000;145060000", "wgs84", "without their decimal mark"),
        (case("wrong_from.csv"), "wgs84", r"“E”.*“N”.*look like metres"),
        ("id;Y;X;a;b\n1;46.05;14.5;462000;101000", "d48gk", r"“Y”.*look like degrees"),
        ("id;lat;lon\nA;460305.2;143021.6", "wgs84", "state their form with ANGLES"),
        ("t;fi [DD.MMSS];la [DD.MMSS]\nA;46.0714;14.7060", "wgs84", "not an angle in the form"),
        ("id,lat,lon,a,b\n1,,,14.512,46.123", "wgs84", r"“lat”.*empty or zero"),
        ("id;CEN_E;CEN_N;a;b\n1;0;0;462000.5;101000.5", "d96tm", r"“CEN_E”.*empty or zero"),
        ("id;Y_GK;X_GK;E_TM;N_TM\n1;;;462000.5;101000.5", "d48gk", r"“Y_GK”.*empty or zero"),
        ("id;Y;X;a;b\n1;ni;ni;462000.5;101000.5", "d48gk", "text such as “ni”"),
        ("id;lat;lon\nA;46;14", "wgs84", "whole degrees"),
        ("lat_deg;lon_deg;lat_min;lon_min\n46;14;3.083;30.36", "wgs84", "whole degrees"),
        ("A,46,0514,14,5060", "wgs84", "whole degrees"),
        ("A,46,3,5,2,14,30,21,6", "wgs84", "whole degrees"),
        ("A;14.5060;46;03.083", "wgs84", "whole degrees"),
        ("A,46,05,14,50", "wgs84", "do not look like positions"),
        ("1,48.2082,16.3738,14.5,46.1", "wgs84", "do not look like positions"),
        ("1,461629.1,101486.2,46.25,14.55", "wgs84", "do not look like positions"),
        ("2021-03-04;14.5;46.1;1013.2", "wgs84", "do not look like positions"),
        ("1;14:30:21;46.1", "wgs84", "do not look like positions"),
        ("id;T;RV\n1;14.52;46.13", "wgs84", "do not look like positions"),
        ("id;cena;povrsina\n1;462000;101000", "d48gk", "do not look like positions"),
        (f"#1 {P}\n#2 {Q}", "d48gk", "Only comment lines"),
        (f"id;wkt\n1;LINESTRING ({P}, {Q}, {P})", "d48gk", "lines or polygons"),
    ],
)
def test_a_refusal_names_its_cause(text, source, message):
    with pytest.raises(ListError, match=message):
        convert(text, source, "d96geo")


def test_options_are_checked():
    with pytest.raises(ListError, match="must be one of"):
        convert(P, angles="gon")
    with pytest.raises(ListError, match="no form of angles"):
        convert(P, angles="dd.mmss")


def test_named_columns_are_the_coordinates_even_abroad():
    result, tally, _ = convert(case("abroad.csv"), "wgs84")
    places = (16.3738, 48.2082), (14.2858, 48.3069)
    expected = "id,n,e,temp,vlaga\n1,{n},{e},14.5,46.1\n2,{n2},{e2},15.2,45.9\n"
    assert (result, tally.warnings) == (new(expected, *places, source="wgs84"), 2)


@pytest.mark.parametrize(
    ("text", "source", "chosen"),
    [
        (case("n8.csv"), "d96tm", "CEN_E"),
        (case("both.csv"), "d48gk", "Y_GK"),
        (case("both.csv"), "d96tm", "E_TM"),
        ("id;E;N;Y;X\n1;461629.1;101486.7;462000.1;101000.2", "d48gk", "Y"),
        ("id;Y;X;E;N\n1;462000.1;101000.2;461629.1;101486.7", "d96tm", "E"),
        (";D96;;D48;\nid;y;x;Y;X\n1;461629.1;101486.7;462000.1;101000.2", "d48gk", "Y"),
        ("id;sigma_y;sigma_x;a;b\n1;0.01;0.02;462000.1;101000.2", "d48gk", "a"),
        ("id;x;y;GKY;GKX\n1;12.5;30.1;462000.1;101000.2", "d48gk", "GKY"),
        ("id;dolzina;sirina;lon;lat\n1;14.512;46.123;16.3738;48.2082", "wgs84", "lon"),
        ("id;Širina;Dolžina;a;b\n1;48.2082;16.3738;14.5;46.1", "wgs84", "Dolžina"),
        ("id;lat;sats;lon;hdop\n1;46.0;12;15.0;1.5", "wgs84", "lon"),
        ("id;lat;lon;gps_lat;gps_lon\n1;;;46.0514;14.5060", "wgs84", "gps_lon"),
        ("id;E;N;lat;lon\n1;461629.1;101486.7;46.0514;14.5060", "wgs84", "lon"),
    ],
)
def test_names_and_the_datum_settle_ties(text, source, chosen):
    assert f"(“{chosen}”) is east" in convert(text, source, "d96geo")[2]


@pytest.mark.parametrize(
    ("text", "source", "said"),
    [
        ("id;E;N\n1;{};{}", "d48gk", "those of “D96/TM”"),
        ("id;Y;X\n1;{};{}", "d96tm", "those of “D48/GK”"),
        ("id;Y_3912;X_3912\n1;{};{}", "d96tm", "suggests another datum"),
        ("# Koordinate v D96/TM\n1;{};{}", "d48gk", "names another system"),
        ("wkt\nSRID=3794;POINT({} {})", "d48gk", "“SRID=3794” names another system"),
        ("id;x;y\n1;{};{}", "d96tm", None),
        ("id;Y_D96;X_D96\n1;{};{}", "d96tm", None),
        ("id;vzhod;sever\n1;{};{}", "d48gk", None),
    ],
)
def test_names_of_another_datum_are_said(text, source, said):
    found = warnings(convert(text.format(*OLD), source, "d96geo")[2])
    assert any(said in line for line in found) if said else not found


def test_a_decoy_does_not_slide_into_a_row_between_blanks():
    good = "1 46.0514 14.5060 14.5 46.1\n"
    result, tally, _ = convert(good * 3 + "2 0 0 14.5 46.1\n3 14.5 46.1\n", "wgs84")
    assert result.endswith("2 FAILED:0 FAILED:0 14.5 46.1\n3 FAILED:14.5 FAILED:46.1\n")
    row = "100001 450000 0 0"
    assert convert(f"100000 450000 {P}\n{row}", fields=("3", "4"))[0].endswith(
        "450000 FAILED:0 FAILED:0"
    )
    result, tally, _ = convert(f"100001 {P}\n100002 462000.125 0\n")
    assert (result.splitlines()[1], tally.failed) == ("100002 FAILED:462000.125 FAILED:0", 1)


LATE = (
    "id;Y;X;a;b\n" + "1;462000.1;101000.2;;\n" * 20000 + "2;462000.1;101000.2;462050.1;101020.2\n"
)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (case("pipe.csv"), r"4 \(“YK”\) \+ 5 \(“XK”\) were not converted. ALL_PAIRS"),
        (f"id;Y;X;geom\n1;462000.1;101000.2;POINT({P})", r"4 \(“geom”\) were not converted"),
        (f"id;Y;X;geom\n1;462000.1;101000.2;LINESTRING({P}, {Q})", r"not converted.*“geom”"),
        (f"id;Y;X;opis\n1;462000.1;101000.2;prej na {Q}", r"not converted.*“opis”"),
        (case("station.txt"), "title lines hold positions, which were not converted: 1"),
        (f"T Y X\n1 {P}\nStojisce: S2 Y= 461990.0 X= 100990.0\n2 {Q}", "not converted: 3"),
        pytest.param(LATE, r"4 \(“a”\) \+ 5 \(“b”\), from line 20002", id="late"),
        (case("sci.csv"), "rounded coordinates, as in “4,62E\\+05”"),
    ],
)
def test_what_stays_or_is_rounded_is_said(text, said):
    result, tally, log = convert(text)
    assert re.search(said, log)
    assert (tally.failed, "FAILED" in result) == (0, False)


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (
            "id;Y;X;YK;XK\n1;{yc};{xc};{y2c};{x2c}\n2;{yc};{xc};;\n",
            "id;E;N;EK;NK\n1;{ec};{nc};{e2c};{n2c}\n2;{ec};{nc};;\n",
        ),
        ("id;Y1;X1;Y2;X2\n1;{y};{x};{y2};{x2}", "id;E1;N1;E2;N2\n1;{e};{n};{e2};{n2}"),
        ("y_od,y_do,x_od,x_do\n{y},{y2},{x},{x2}", "e_od,e_do,n_od,n_do\n{e},{e2},{n},{n2}"),
        (
            "A {y} {x} {y2} {x2}\nStara vas {y} {x} {y2} {x2}\nB {y} {x}\nC {y} {x} {y2} {x2}",
            "A {e} {n} {e2} {n2}\nStara vas {e} {n} {e2} {n2}\nB {e} {n}\nC {e} {n} {e2} {n2}",
        ),
        (
            "Y,X,wkt\n{y},{x},SRID=3912;POINT({y2} {x2})",
            "E,N,wkt\n{e},{n},SRID=3794;POINT({e2} {n2})",
        ),
        (
            "Y_GK;X_GK;E_TM;N_TM\n{y};{x};461629.1;101486.7",
            "E;N;E_TM;N_TM\n{e};{n};461629.1;101486.7",
        ),
    ],
)
def test_every_pair(text, result):
    text = new(text.replace("{y", "{e").replace("{x", "{n"), OLD, OTHER, target="d48gk")
    converted, tally, _ = convert(text, all_pairs=True)
    assert (converted, tally.warnings) == (new(result, OLD, OTHER), 0)


def test_a_bad_second_pair_fails_its_row():
    text = "Y1;X1;Y2;X2\n462000.125;101000.25;462050.12;101020.25\n462000.125;101000.25;a;5\n"
    result, tally, log = convert(text, all_pairs=True)
    assert result.endswith(new("{e};{n};FAILED:a;FAILED:5\n", OLD))
    assert (tally.read, tally.failed, "Line 3: “a”" in log) == (2, 1, True)


@pytest.mark.parametrize(
    ("text", "rows", "failed"),
    [
        (case("quote.csv"), 4, 0),
        ('1,462000.1,101000.2,"ventil\n2,0,0,jasek\n3,,,cev 3"\n4,462030.1,101030.2,x\n', 4, 2),
        (f'"A {P}\nB {P}\nC {P} 3"\nD {P}\n', 4, 0),
        (f'A {P} "ventil\nB {P}\nC {P} 3"\n', 3, 0),
        ('"A;462000.1;101000.2\nB";462000.1;101000.2\n', 2, 0),
        (f'A;462000.1;101000.2;"LINESTRING ({P},\n{Q})"\n', 1, 0),
        ('A,462000.1,101000.2,"prva\ndruga, tretja, in, se, ena"\n', 1, 0),
    ],
)
def test_a_stray_quote_swallows_no_row(text, rows, failed):
    tally = convert(text)[1]
    assert (tally.read, tally.failed) == (rows, failed)


@pytest.mark.parametrize(
    ("header", "zeros", "source", "row", "fields"),
    [
        ("id;Y;X\n", "1;0;0\n", "d48gk", "2;462000.125;101000.25", ()),
        ("", "100001 0.000 0.000\n", "d48gk", f"2 {P}", ()),
        ("id;a;b\n", "1;;\n", "d48gk", "2;462000.125;101000.25", ("a", "b")),
        ("id,lat,lon,t,v\n", "1,0,0,14.5,46.1\n", "wgs84", "2,46.0514,14.506,14.5,46.1", ()),
    ],
)
def test_the_first_position_may_come_late(header, zeros, source, row, fields, tmp_path):
    paths = tmp_path / "in.txt", tmp_path / "out.txt"
    paths[0].write_text(header + zeros * 50000 + row)
    names = dict(zip(("east_field", "north_field"), fields))
    tally = convert_file(*paths, Transformer(source, "d96tm"), **names)
    assert (tally.read, tally.failed) == (50001, 50000)
    assert tally.first_failure.startswith(f"Line {1 + bool(header)}: A coordinate is")
    expected = new("{e} {n}", GPS if source == "wgs84" else OLD, source=source).split()
    assert all(number in paths[1].read_text().splitlines()[-1] for number in expected)


def test_a_reporter_hears_of_every_bad_row(tmp_path):
    heard, paths = Heard(), (tmp_path / "in.txt", tmp_path / "out.txt")
    paths[0].write_text("A;462000.1;101000.2\nB;0;0\nC;9000000;1\nD;x;5\nE\nF;462000.1;901000.2\n")
    convert_file(*paths, Transformer("d48gk", "d96tm"), reporter=heard)
    causes = ["zero", "domain", "“x” is not", "empty", "outside the datum model"]
    assert len(heard.lines) == 6
    for line, (cause, said) in enumerate(zip(causes, heard.lines[1:]), 2):
        assert re.search(f"Line {line}: .*{cause}", said)


def test_a_wkt_point():
    result, _, log = convert(case("wkt.csv"))
    assert (result, warnings(log)) == (new('WKT,ime\n"POINT ({e} {n})",a\n', OLD), [])
    whole = (462000, 101000)
    assert convert("A;Point Z (462000 101000 5)")[0] == new("A;Point Z ({e} {n} 5)", whole)
    assert convert('A,462000,101000,"3,5"')[0] == new('A,{e},{n},"3,5"', whole)


@pytest.mark.parametrize(
    ("text", "fields", "values"),
    [
        (case("hash_header.tsv"), "# Ime Y X H", ["1", "A", 462000.1, 101000.2, 300.5]),
        (f"# Ime Y X\n1 A {P}", "# Ime Y X", ["1", "A", *OLD]),
        (f"# Y X\n{P} 5", "Y X height", [*OLD, 5]),
        ("#\tY\tX\n462000.125\t101000.25", "Y X", [*OLD]),
        ("#id;Y;X\n1;462000.125;101000.25", "id Y X", ["1", *OLD]),
        (case("station.txt"), "Tocka Y X H", ["2", 462010.1, 101010.2, 300]),
        (
            case("codes.csv").rpartition("2;4")[0],
            "T Y X parcela",
            ["1", 462000.1, 101000.2, "12.10"],
        ),
        (f"T Y X a\n1 {P} 7.3\n2 {P} 12.10", "T Y X a", ["2", *OLD, "12.10"]),
        (f"T Y X a H\n1 {P} 7.35 3.5\n2 {P} 12.10 3.50", "T Y X a H", ["2", *OLD, 12.1, 3.5]),
        (case("names.txt"), "name y x height", ["Krim", 459000.125, 87000.25, 1107]),
        (f"Krim {P}\nSv. Ana {P}", "name y x", ["Sv. Ana", *OLD]),
        (f"1 Krim {P}\n2 Sv. Ana {P}", "name field_2 y x", ["2", "Sv. Ana", *OLD]),
        (f"ime Y X\nSv. Ana {P}\nNova vas {P}", "ime Y X", ["Nova vas", *OLD]),
        (f"T1 mejnik {P}\nT3 klin {P}\nT2 {P}", "name field_2 y x", ["T2", None, *OLD]),
        (f"ime Y X opis\nA {P} ob stari cesti", "ime Y X opis", ["A", *OLD, "ob stari cesti"]),
        (
            "Točka;Koordinate;;Opis\n;Y;X;\n1;462000.125;101000.25;klin",
            "Točka Y X Opis",
            ["1", *OLD, "klin"],
        ),
    ],
)
def test_the_other_cells(text, fields, values):
    found = table(text)
    assert (found[0], found[-1]) == (fields.split(), values)


@pytest.mark.parametrize(
    ("text", "field", "result"),
    [
        ("t;Y;X;H\nA;{y};{x};301,5\nB;{y};{x};\n", "", "t;E;N;H\nA;{e};{n};{hc}\nB;{e};{n};\n"),
        ("kota,Y,X\n301.5,{y},{x}\n-9999,{y},{x}", "", "kota,E,N\n{h},{e},{n}\n-9999,{e},{n}"),
        ("A {y} {x} 301.5\nStara vas {y} {x} 301.5", "4", "A {e} {n} {h}\nStara vas {e} {n} {h}"),
        ('t;Y;X;a;b\nA;{y};{x};5.5;"301.5 m"', "b", 't;E;N;a;b\nA;{e};{n};5.5;"{h} m"'),
        ("wkt\nPOINT Z ({y} {x} 301.5)", "", "wkt\nPOINT Z ({e} {n} {h})"),
        ("Y;X;H_SVS2000\n{y};{x};301.5", "", "E;N;H_SVS2010\n{e};{n};{h}"),
    ],
)
def test_heights(grids, text, field, result):
    height = f"{grids.expected('svs2000', 'svs2010', 'd48gk', *OLD, 301.5):.3f}"
    result = result.replace("{h}", height).replace("{hc}", height.replace(".", ","))
    step = HeightStep("svs2000", "svs2010", grids.folder)
    converted, _, log = convert(text.format(y=OLD[0], x=OLD[1]), heights=step, height_field=field)
    assert (converted, warnings(log)) == (new(result, OLD), [])


def test_heights_alone_leave_the_coordinates_as_written(grids):
    height = grids.expected("ellipsoidal", "svs2010", "wgs84", *DMS, 350)
    step, row = HeightStep("ellipsoidal", "svs2010", grids.folder), "A 46°03'05.2\" 14°30'21.6\" "
    result = convert(row + "350\nB 0 0 350", "wgs84", "wgs84", heights=step, height_field="4")[0]
    assert result == f"{row}{height:.3f}\nB FAILED:0 FAILED:0 FAILED:350"


def test_doubts_about_heights(grids):
    def log(text, **options):
        step = HeightStep("svs2000", "svs2010", grids.folder)
        return convert(text, heights=step, **options)[2]

    assert "Column 4 was taken for the heights" in log(f"A {P} 301.5")
    assert "There are no heights" in log(f"A {P} mejnik")
    assert "Every height (Z) is 0" in log(f"t Y X H\nA {P} 0")
    assert "height is 0: 1." in log(f"t Y X H\nA {P} 0\nB {P} 5")
    assert "not a number, and stays as it is: 3" in log(f"t Y X H\nA {P} 5\nB {P} ~300")
    assert "suggests other heights" in log(f"t Y X h_el\nA {P} 5")
    assert "were not converted: “H_dna”" in log(f"Y X H H_dna\n{P} 5 3", height_field="H")
    assert "no target heights" in convert(f"A {P} 5", height_field="4")[2]
    for text, field, message in [
        (f"Y X H H_dna\n{P} 5 3", "", r"3 \(“H”\), 4 \(“H_dna”\). Choose .*HEIGHT_FIELD"),
        (f"A {P} 12", "", "perhaps 4"),
        (f"A {P} 12", "2", "coordinate's column"),
        (f"A {P} 12", "9", "no column 9"),
    ]:
        with pytest.raises(ListError, match=message):
            log(text, height_field=field)
