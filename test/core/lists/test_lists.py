"""The list reader and writer. Templates hold {y} and {x} where coordinates stand."""

import csv
import io
import re

import numpy as np
import oracles
import pytest
from gktm.core import FileError, ListError, Transformer, convert_file
from gktm.core.lists.convert import convert_stream
from gktm.core.lists.options import ListOptions
from gktm.core.lists.reading import text_records
from gktm.core.reporting.reporter import Reporter
from listed import convert

OLD = (462000.125, 101000.25)
NEW = oracles.convert("d48gk", "d96tm", *OLD)
ROW = "T1 462000.125 101000.250\n"


def fill(template, position):
    """y, x have a decimal point; yc, xc a comma; then come three kinds of thousands marks."""
    values = {}
    for name, value in zip("yx", position):
        grouped = f"{value:,.3f}"
        values[name], values[name + "e"] = f"{value:.3f}", grouped
        values[name + "c"] = values[name].replace(".", ",")
        values[name + "s"] = grouped.replace(",", " ").replace(".", ",")
        values[name + "d"] = values[name + "s"].replace(" ", ".")
    return template.format(**values)


@pytest.mark.parametrize(
    "template",
    [
        "{y} {x}",
        "{x} {y} 301.5\n",
        "0000001,{y},{x},301.50,a\r\n5a2,{y},{x},,\r\n",
        "T1;{yc};{xc}\rT2;{yd};{xd}\rT3;{ys};{xs}\r",
        "T1\t{y}\t{x}\tč š ž\n\t{y}\t{x}\n",
        "T1|{y}|{x}\n",
        "T1, {y}, {x}, 3\n",
        "  T1 \t {y}   {x}  \n\n",
        "T1    {x}   {y}\nT2    {xc}  {yc}\n7a    {y}  {x}\n",
        "12 {ys} {xs} 301,5\n",
        '"T,1","{yc}","{xc}"\n"T""2","{ye}","{xe}"\n',
        'T1;{y};{x};"two\nlines; 5"\nT2;{y};{x};3" pipe\n',
        'T1;{y};{x};"\nT2;{y};{x};"\nT3;{y};{x};"\n',
        "sep=;\nIme;vzhod;sever\nT1;{yc};{xc}\n",
        "Seznam točk 2008\n\n# opomba\n// še ena\n-----\nT1 {y} {x}\n# konec\n\x1a",
        "Seznam točk;;\n;;\nIme;Prva;Druga\nT1;{yc};{xc}\n;;\n",
        "Ime;East;North\n;[m];[m]\nT1;{y};{x}\nIme;East;North\nT2;{y};{x}\n",
        "100001 {y} {x}\n100002 {y} {x}\n",
        "T1 {y} {x} mejnik ob cesti\nStara vas {y} {x}\n{y} {x}\nT2 {y} {x}\nT3 {y} {x}\n",
        "{y} {x}\n{y} {x}\n100001 {y} {x}\n",
        "povrsina;vzhod;z;sever\n120000,5;{yc};3;{xc}\n",
        "vzhod;sever;dolžina\n{yc};{xc};30000\n",
        "T1 {y} {x} a\x0cb\u2028c\n",
    ],
)
def test_only_the_coordinates_change(template):
    result, tally, _ = convert(fill(template, OLD))
    assert result == fill(template, NEW)
    assert (tally.read, tally.warnings) == (template.count("{y"), 0)


@pytest.mark.parametrize(
    ("encoding", "mark"),
    [
        ("utf-8", ""),
        ("utf-8", "\ufeff"),
        ("utf-16-le", "\ufeff"),
        ("utf-16-be", "\ufeff"),
        ("utf-16-le", ""),
        ("cp1250", ""),
        ("iso8859-2", ""),
        ("cp852", ""),
    ],
)
def test_encodings_are_told_and_kept(encoding, mark):
    template = mark + "Točka;vzhod;sever\r\nŽužemberk ščž;{yc};{xc}\r\n"
    result, _, log = convert(fill(template, OLD).encode(encoding))
    assert result == fill(template, NEW).encode(encoding)
    assert f"Encoding: {encoding}." in log


def test_letters_that_happen_to_be_valid_utf8():
    assert "Encoding: cp1250." in convert(("čšž" + ROW).encode("cp1250"))[2]


@pytest.mark.parametrize("size", [1, 2, 3, 7, 64])
def test_chunk_borders_do_not_matter(size):
    class Trickle(io.BytesIO):
        def read(self, _=-1):
            return super().read(size if self.tell() else 16)

    template = 'Ž;{y};{x};"a\r\nb"\r\n' * 5
    output = io.BytesIO()
    stream = Trickle(fill(template, OLD).encode("utf-16"))
    convert_stream(stream, output, Transformer("d48gk", "d96tm"), ListOptions(), Reporter())
    assert output.getvalue() == fill(template, NEW).encode("utf-16")


@pytest.mark.parametrize(
    ("before", "target", "after"),
    [
        ("id;Y;X", "d96tm", "id;E;N"),
        ("id;x;y", "d96tm", "id;e;n"),
        ("id;GKY;GKX", "d96tm", "id;E;N"),
        ("id;Y_GK [m];X_GK [m]", "d96tm", "id;E [m];N [m]"),
        ('"id";"Y";"X"', "wgs84", '"id";"LON";"LAT"'),
        ("id;vzhod;sever", "d96tm", "id;vzhod;sever"),
        ("id;vzhod (m);sever (m)", "wgs84", "id;lon;lat"),
        ("id;sever;vzhod", "d96tm", "id;e;n"),
        ("n;y;x", "d96tm", "n;e;n_2"),
        ("# id;y;x", "d96tm", "# id;e;n"),
        ("id;Y;X", "d48gk5", "id;Y;X"),
        ("Št. točke  Y [m]  X [m]", "d96tm", "Št. točke  E [m]  N [m]"),
        ("Y X", "d96tm", "E N"),
    ],
)
def test_misleading_names_are_changed(before, target, after):
    row = ROW.replace(" ", ";") if ";" in before else ROW
    assert convert(f"{before}\n{row}", target=target)[0].splitlines()[0] == after


@pytest.mark.parametrize(
    ("separator", "bad", "marked"),
    [
        (";", "T9;;", "T9;FAILED:;FAILED:"),
        (";", "T9;0;0;5", "T9;FAILED:0;FAILED:0;5"),
        (";", "T9;462000.1;0,000", "T9;FAILED:462000.1;FAILED:0,000"),
        (";", 'T9;"46z000";101000', 'T9;"FAILED:46z000";FAILED:101000'),
        (";", "T9;nan;inf", "T9;FAILED:nan;FAILED:inf"),
        (";", "T9", "T9;FAILED:;FAILED:"),
        (";", "T9;4620000.1;101000.2", "T9;FAILED:4620000.1;FAILED:101000.2"),
        (" ", "T9 101000.250", "T9 FAILED:101000.250 FAILED:"),
        (" ", "T9 - -", "T9 FAILED:- FAILED:-"),
        (",", "T9,462000.125,101000,250", "T9,FAILED:462000.125,FAILED:101000,250"),
    ],
)
@pytest.mark.parametrize("place", [0, 2])
def test_a_bad_row_is_kept_marked_and_reported(separator, bad, marked, place):
    rows = [ROW.strip().replace(" ", separator)] * 3
    rows.insert(place, bad)
    result, tally, log = convert("\n".join(rows) + "\n")
    assert result.splitlines()[place] == marked
    assert (tally.read, tally.failed) == (4, 1)
    assert f"Line {place + 1}:" in log


def test_seven_digits_are_recognised_row_by_row():
    zone6 = oracles.convert("d48gk", "d48gk6", *OLD)
    text = f"A 5462000.125 5101000.250\nB {zone6[1]:.6f} {zone6[0]:.6f}\nC 462000.125 5101000.250\n"
    result, _, log = convert(text)
    assert result == fill("A {y} {x}\nB {x} {y}\nC {y} {x}\n", NEW)
    assert all(name in log for name in ("zone 5", "zone 6", "equator"))


@pytest.mark.parametrize(
    "row",
    [
        "A;46°03'05,2\" S;14°30'21\" V",
        "A 46°03'05.2\"N 14°30'21\"E",
        "A 46° 03' 05.2\" N 14° 30' 21\" E",
        "14 46 03 05.2 14 30 21.0",
        'A,"46°03\'05.2""","14°30\'21"""',
        "A\t46.05144444444\t14.50583333333",
    ],
)
def test_degrees_in_any_form(row):
    east, north, *_ = oracles.exact("D96", 14 + 30 / 60 + 21 / 3600, 46 + 3 / 60 + 5.2 / 3600)
    numbers = re.findall(r"\d{6}[.,]\d+", convert(row, "wgs84")[0])
    assert [float(n.replace(",", ".")) for n in numbers] == pytest.approx(
        [north[0], east[0]], abs=1e-3
    )


def test_sexagesimal_stays_sexagesimal():
    lon, lat = oracles.convert("d48geo", "wgs84", 14.5, 46.05)
    seconds = [f"{value * 3600 % 60:08.5f}".replace(".", ",") for value in (lat, lon)]
    result = convert("A;46°03'00,0\" S;14°30'00,0\" V", "d48geo", "wgs84")[0]
    assert result == f"A;46°02'{seconds[0]}\" S;14°29'{seconds[1]}\" V"


def test_decimals():
    lon, lat = oracles.convert("d48gk", "wgs84", *OLD)
    assert convert(ROW, target="wgs84")[0] == f"T1 {lon:.9f} {lat:.9f}\n"
    assert convert(ROW, decimals=0)[0] == f"T1 {NEW[0]:.0f} {NEW[1]:.0f}\n"


def test_a_lone_thousands_mark_is_said():
    result, _, log = convert("T1;462.000;101.000\n")
    assert result == fill("T1;{yd};{xd}\n", oracles.convert("d48gk", "d96tm", 462000, 101000))
    assert "read with a thousands mark" in log


@pytest.mark.parametrize(
    ("first", "separator"),
    [("Lipa", " "), ("A abc def", " "), ("A;abc;def", ";"), ("Stara vas;;", ";")],
)
def test_a_first_row_that_may_be_a_title_is_never_passed_over_in_silence(first, separator):
    assert "not as points: 1." in convert(f"{first}\n{ROW.replace(' ', separator)}")[2]


def test_other_doubts_are_said():
    log = convert("id;E_TM;N_TM\nA;462000.1;101000.2\n#B;462000.1;101000.2\n")[2]
    assert "suggests another datum" in log
    assert "still name the old system: 1." in convert("Koordinate v D48/GK\n" + ROW)[2]
    assert "comment lines hold positions, which were not converted: 3" in log


TWO_PAIRS = "id;Y_GK;X_GK;E_TM;N_TM\nA;462000.125;101000.250;461629.1;101486.7\n"


@pytest.mark.parametrize("fields", [("y_gk", "X_GK"), ("2", "3")])
def test_fields_override(fields):
    assert convert(TWO_PAIRS, fields=fields)[0].endswith(fill("A;{y};{x};461629.1;101486.7\n", NEW))


@pytest.mark.parametrize(
    ("header", "fields"), [("id;lat;lon\n", ()), ("id;a;b\n", ("b", "a")), ("", ("3", "2"))]
)
def test_far_from_slovenia_names_decide(header, fields):
    east, north, *_ = oracles.exact("D96", 16.37, 48.2)
    result, tally, _ = convert(f"{header}Dunaj;48.2;16.37\n", "wgs84", fields=fields)
    assert result.endswith(f"Dunaj;{north[0]:.3f};{east[0]:.3f}\n")
    assert tally.warnings == 1


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (
            TWO_PAIRS.replace("Y_GK;X_GK;E_TM;N_TM", "Y1;X1;Y2;X2"),
            {},
            r"2 \(“Y1”\) \+ 3 \(“X1”\), 4 \(“Y2”\) \+ 5 \(“X2”\)",
        ),
        ("462000.1 101000.2 461629.1 101486.7\n", {}, r"1 \+ 2, .*3 \+ 4"),
        (TWO_PAIRS, {"fields": ("X_GK", "Y_GK")}, "look swapped"),
        (TWO_PAIRS, {"fields": ("nope", "X_GK")}, "“nope”.*“Y_GK”"),
        ("T1,462000,125,101000,250\n", {}, "both the separator and the decimal mark"),
        ("A;46;14;3;30;5.2;21\n", {"source": "wgs84"}, "whole degrees"),
        ("A 46.05 14.5\n", {}, "look like degrees"),
        (ROW, {"source": "wgs84"}, "look like metres"),
        ("A 5462000.1 5101000.2\n", {"source": "d96tm", "target": "wgs84"}, "zone 5"),
        ("id;x;y\nA;16.37;48.2\n", {"source": "wgs84"}, "EAST_FIELD"),
        ("id;e;n\nA;9000000;5\n", {}, "No row could be converted. Line 2"),
        ("", {}, "empty"),
        ("ncols 4\nnrows 4\nxllcorner 462000\n", {}, "ASCII grid"),
        (b"PK\3\4\0\0" * 50, {}, "binary file"),
        (ROW.encode("utf-16")[:-1], {}, "cut short"),
        (ROW, {"encoding": "rot13"}, "not a known encoding"),
        pytest.param(ROW + "x" * 3 * text_records.MAX_LINE, {}, "Line 2 is longer", id="long"),
        pytest.param("1;" * 5000, {}, "4096 columns", id="wide"),
    ],
)
def test_doubt_and_bad_files_are_errors(data, options, message):
    with pytest.raises(ListError, match=message):
        convert(data, **options)


def test_municipalities(shared, tmp_path):
    source, output = shared / "municipalities.csv", tmp_path / "out.csv"
    tally = convert_file(source, output, Transformer("d96tm", "d48gk"))
    before, after = (
        list(csv.reader(p.read_text(encoding="utf-8").splitlines())) for p in (source, output)
    )
    assert (tally.read, tally.warnings) == (212, 0)
    assert [row[:-2] for row in after] == [row[:-2] for row in before]
    assert after[0][-2:] == ["Y", "X"]
    old, new = (np.array([row[-2:] for row in rows[1:]], dtype=float).T for rows in (before, after))
    assert oracles.gap("d48gk", new, oracles.convert("d96tm", "d48gk", *old)) < 1e-3


def test_a_late_error_leaves_the_old_output(tmp_path):
    source, output = tmp_path / "in.txt", tmp_path / "out.txt"
    source.write_text(ROW * 30000 + "\0")
    output.write_text("old")
    with pytest.raises(ListError, match="binary"):
        convert_file(source, output, Transformer("d48gk", "d96tm"))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.txt", "out.txt"]
    assert output.read_text() == "old"


def test_the_input_is_never_the_output(tmp_path):
    source, link = tmp_path / "in.txt", tmp_path / "link.txt"
    source.write_text(ROW)
    link.symlink_to(source)
    with pytest.raises(FileError, match="is the input"):
        convert_file(source, link, Transformer("d48gk", "d96tm"))
    assert source.read_text() == ROW
