"""Lines that are no points stay as they are, bad points fail, and no such file passes silently."""

import re

import checkout
import oracles
import pytest
from gktm.core import ListError, cli
from listed import convert, table

CASES = checkout.ROOT / "test" / "cases" / "lists"
OLD = (462000.125, 101000.25)
NEW = oracles.convert("d48gk", "d96tm", *OLD)


def filled(template, place):
    return template.format(y=f"{place[0]:.3f}", x=f"{place[1]:.3f}")


def with_new_positions(text):
    def converted(match):
        east, north = oracles.convert("d48gk", "d96tm", float(match[1]), float(match[3]))
        return f"{east:.3f}{match[2]}{north:.3f}"

    return re.sub(r"(46\d{4}\.\d+)(\D+)(10\d{4}\.\d+)", converted, text)


@pytest.mark.parametrize("name", ["sections.idx", "boundary.gen"])
def test_only_the_points_of_a_sectioned_file_change(name):
    text = (CASES / name).read_bytes().decode()
    result, tally, _ = convert(text)
    assert (result, tally.read, tally.failed) == (with_new_positions(text), 4, 0)
    assert len(table(text)) == 1 + 4


IDEX = """HEADER
\tVERSION 1.31
\tUNITS
\t\tANGULAR GRADS
\tEND UNITS
END HEADER
DATABASE
\tPOINTS(PointNo, PointID, East, North, Elevation, Code)
\t\t1,\t"1001",\t{y},\t{x},\t297.412,\t"";
\t\t2,\t"1002",\t{y},\t{x},\t297.412,\t"";
\tTHEMINFO(PointNo, PointID, Attribute, Value)
\t\t1,\t"1001",\t"vrsta",\t"klin";
\tEND POINTS
END DATABASE
THEODOLITE
\tSETUP
\t\tSTN_NO\t1
\t\tINST_HT\t1.552000;
\tEND SETUP
\tSLOPE(TgtNo, TgtID, Hz, Vz, SDist, RefHt)
\t\t2,\t"1002",\t0.000000,\t99.123400,\t45.120,\t1.500;
\t\t3,\t"1003",\t123.456700,\t98.765400,\t19.230,\t1.500;
\t\t4,\t"1004",\t14.456700,\t46.765400,\t19.230,\t1.500;
\tEND SLOPE
END THEODOLITE
"""
POINTS = "1 {y} {x} 297.4\n2 {y} {x} 297.4\n"


@pytest.mark.parametrize(
    "template",
    [
        IDEX,
        "0\n{y} {x}\n{y} {x}\nEND\n100002\n{y} {x}\nend\n-99999\n{y} {x}\nEND\nEND\n",
        "1,AUTO\n{y},{x}\n{y},{x}\nEND\n2,AUTO\n{y},{x}\nEND\nEND\n",
        f"EPSG:3912\n{POINTS}CRS: MGI 1901 / Slovene National Grid\nD48/GK\n",
        f"{POINTS}+proj=tmerc +lat_0=0 +lon_0=15 +k=0.9999 +x_0=500000\n",
        f"[TOCKE]\n{POINTS}[MERITVE]\nS1 101 123.4567 98.7654\nS1 102 23.4567 99.7654\n",
        f"MERITVE\nS1 101 123.4567 98.7654\n\nKOORDINATE\n{POINTS}Število točk: 2\n",
        "T;vzhod;sever;H\n1;{y};{x};3\nKoordinatni sistem;D48/GK;;\nPOLIGON;;;\n2;{y};{x};3\n"
        "Stojišče;Vizura;Hz;V\nS1;2;123,4567;98,7654\n",
        "CO,Nikon RAW data format V2.00\nMC,1,,{x},{y},297.4,\nSS,2,1.5,45.12,123.45,98.76,ROB\n"
        "MC,3,,{x},{y},297.4,\nSS,4,1.5,45.12,123.45,98.76,ROB\nMC,5,,{x},{y},297.4,\n",
        "Krim {y} {x}\nLipa {y} {x}\nEND\nDatum: 14. 5. 2019\n",
        POINTS + "OBSERVATIONS\n" + "S1 101 123.4567 98.7654\n" * 15000,
    ],
    ids=lambda template: template[:20],
)
def test_lines_that_are_no_points_stay(template):
    result, tally, log = convert(filled(template, OLD))
    assert result == filled(template, NEW)
    assert (tally.read, tally.warnings) == (template.count("{y}"), 0)
    assert "do not look like points" in log


@pytest.mark.parametrize(
    "bad",
    [
        "3;0;0;5;a",
        "3",
        "T3;;;;",
        "Lipa;;;297.4;",
        "Lipa;ni podatka;ni podatka;297.4;a",
        "Lipa;-;-",
        "3;46z000;1o1000;5;a",
        "Lipa;462000.125",
        "3;stara;pot;462000.125;101000.25;5;a",
    ],
)
@pytest.mark.parametrize("around", ["{good}{bad}{good}", "{good}KONEC\n{bad}{good}END\n"])
def test_a_bad_point_still_fails(bad, around):
    text = around.format(good=filled("1;{y};{x};297.4;a\n" * 2, OLD), bad=f"{bad}\n")
    result, tally, _ = convert(text)
    assert (tally.read, tally.failed, result.count("FAILED:")) == (5, 1, 2)


def test_a_section_of_bad_points_fails():
    result, tally, _ = convert(filled(POINTS, OLD) + "NOVE\n3 0 0 0\n4 462000.125 - 0\n")
    assert result.endswith("NOVE\n3 FAILED:0 FAILED:0 0\n4 FAILED:462000.125 FAILED:- 0\n")
    assert tally.failed == 2


@pytest.mark.parametrize("gap", [" ", " " * 20])
def test_a_position_in_such_a_line_is_said(gap):
    line = f"BASE,RTK,N 101000.250,E{gap}462000.125\n"
    result, _, log = convert(filled(POINTS.replace(" ", ","), OLD) + line)
    assert result.endswith(line)
    assert "hold positions, which were not converted: 3." in log


def test_a_crs_line_is_compared_with_the_source():
    assert "still name the old system: 1." in convert(filled(f"EPSG:3912\n{POINTS}", OLD))[2]
    assert "“EPSG:3794” names another system" in convert(filled(f"EPSG:3794\n{POINTS}", OLD))[2]


@pytest.mark.parametrize("source", ["d48gk", "d96tm", "wgs84"])
@pytest.mark.parametrize(
    "text",
    [
        (CASES / "geocentric.txt").read_text(),
        "100001;4293111,123;0,01;1110612,456;0,01;4569313,789\n",
        "Name,ECEF X,ECEF Y,ECEF Z\nA,4293111.123,1110612.456,4569313.789\n",
    ],
)
def test_geocentric_coordinates_are_named(text, source):
    with pytest.raises(ListError, match="geocentric"):
        convert(text, source, "d96geo")


def test_utm_is_named_as_the_other_reading():
    text = (CASES / "utm.txt").read_text()
    assert re.search("warning: .*equator.*UTM zone 33N", convert(text)[2])
    assert "UTM" not in convert("T1 5461318.748 5099724.372")[2]
    with pytest.raises(ListError, match="UTM zone 33N"):
        convert(text, "d96tm", "d48gk")


def test_a_file_with_fixed_widths_is_refused():
    with pytest.raises(ListError, match="Trimble DC"):
        convert("00NMSC V10-70\n69KI1001   101388.7420     461204.3150\n")
    with pytest.raises(ListError, match="Sokkia SDR"):
        convert((CASES / "fixed_width.sdr").read_bytes())


OBSERVED = "SS,OP1,FP2,AR123.4567,ZE98.7654,SD45.123\n" * 9
FIELD_FILES = {
    "a.sdr": (CASES / "fixed_width.sdr").read_text(),
    "sdr.txt": (CASES / "fixed_width.sdr").read_text(),
    "narrow.SDR": "\x0200NMSDR20\n08TP1001101388.742461204.315297.412   ROB\n\x03\0\0",
    "a.dc": "69KI            100199388.7420000000461204.315000000297.412000000000\n",
    "a.rw5": OBSERVED + "SP,PN1,N 101388.742,E 461204.315,EL297.412\n",
    "a.are": "5=1001\n37=101388.742\n38=461204.315\n39=297.412\n",
    "a.jxl": "<Grid>\n  <North>101388.742</North>\n  <East>461204.315</East>\n</Grid>\n",
    "a.gt6": "_+1001_ x+101388742_ y+461204315_ z+000297412\n",
    "a.gsi": "*110001+0000000000000001 84..10+0000000461204315 85..10+0000000101388742\n",
    "gsi.dat": "110001+00000001 81..00+62000123 82..00+01000123\n",
    "a.idx": filled(IDEX, OLD),
    "xyz.txt": "1;4293111,123;1110612,456;4569313,789\n",
    "a.unknown": "1001101388.742      461204.315\n",
}


def test_no_old_coordinates_pass_silently_through_a_folder(tmp_path, capsys):
    old, new = tmp_path / "old", tmp_path / "new"
    old.mkdir()
    boundary = (CASES / "boundary.gen").read_bytes()
    others = {
        "MEJA.GEN": boundary,
        "wide.gen": boundary.decode().encode("utf-16-le"),
        "exponent.gen": b"1\n0.462000125E+06 0.101000250E+06\nEND\nEND\n",
        "notes.log": (OBSERVED + "base 462000.125 101000.250\n").encode(),
        "times.log": b"1557461204.315 1557101388.742\n461204.31 954321.00\n",
    }
    for name, data in {**{n: text.encode() for n, text in FIELD_FILES.items()}, **others}.items():
        (old / name).write_bytes(data)
    assert cli.main([str(old), "-o", str(new), "--from", "d48gk", "--to", "d96tm"]) == 1
    log = capsys.readouterr().err
    assert [name for name in FIELD_FILES if f"“{name}”: Left out" not in log] == []
    assert (new / "MEJA.GEN").read_bytes().decode() == with_new_positions(boundary.decode())
    assert (new / "wide.gen").read_bytes().decode("utf-16-le") == with_new_positions(
        boundary.decode()
    )
    assert (new / "exponent.gen").read_text() == filled("1\n{y} {x}\nEND\nEND\n", NEW)
    assert (new / "notes.log").read_bytes() == others["notes.log"]
    assert re.search("“notes.log”.*look like coordinates", log)
    assert not re.search("warning.*times.log", log)
    assert (new / "times.log").exists()
