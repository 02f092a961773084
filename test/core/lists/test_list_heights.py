"""A list's height is the point's height: by its name, its numbers and its place in the row."""

import random

import checkout
import height_grids
import oracles
import pytest
from gktm.core import ListError
from gktm.core.heights.step import HeightStep
from listed import convert, table

grids = height_grids.grids

CASES = checkout.ROOT / "test" / "cases" / "lists"
INLAND, COAST = (462000.125, 101000.25), (401000.125, 45500.25)


@pytest.fixture
def run(grids):
    step = HeightStep("svs2000", "svs2010", grids.folder)
    return lambda text, **options: convert(text, heights=step, **options)


def filled(template, grids=None, place=INLAND):
    """`template` with the old {y}, {x} and {h}; with `grids`, the new ones."""
    h = grids.expected("svs2000", "svs2010", "d48gk", *place, 297.412) if grids else 297.412
    y, x = oracles.convert("d48gk", "d96tm", *place) if grids else place
    return template.format(y=f"{y:.3f}", x=f"{x:.3f}", h=f"{h:.3f}")


def test_the_ellipsoidal_height_and_not_the_antenna_s(grids):
    step = HeightStep("ellipsoidal", "svs2010", grids.folder)
    result, _, log = convert((CASES / "antenna.csv").read_text(), "wgs84", heights=step)
    height = grids.expected("ellipsoidal", "svs2010", "wgs84", 14.50580034, 46.05140012, 343.871)
    assert result.splitlines()[1].split(",")[3:] == [f"{height:.3f}", "2.000"]
    assert "warning" not in log


def test_leica_s_names(run, grids):
    result, _, log = run((CASES / "ortho.txt").read_text())
    height = grids.expected("svs2000", "svs2010", "d48gk", 461204.315, 101388.742, 297.412)
    assert result.splitlines()[1].split("\t")[3:] == [f"{height:.3f}", "0.0123"]
    assert "warning" not in log


OWN = (
    "Ortho. Hgt.|Orth. Height|ORTHOHEIGHT|Ht|Hgt|Elev.|Elevation (m)|Point Height|MSL|RL|Höhe|Hoehe"
    "|Geländehöhe|Z-Koordinate|Nadm. višina|Višina točke|Višina n.m.v.|Vis.|H_D96|kota_pokrova"
)
ANOTHER_S = (
    "Antenna Height|Ant.Ht|AntHgt|ANTENNA_HEIGHT_M|Target Height|Reflector height|Rod Ht|Inst. Hgt."
    "|Višina antene|vis_prizme|Višina instrumenta|Zielhöhe|Antennenhöhe|Elevation RMS|σH|dH|sd_Z"
    "|Geoid height|Base elevation|Elevation mask"
)
AN_OBJECT_S = "Tree height|Višina droga|h_stavbe|Gebäudehöhe|Baumhoehe"


@pytest.mark.parametrize("own", OWN.split("|"))
def test_the_point_s_height_among_others(run, grids, own):
    for other in f"{ANOTHER_S}|{AN_OBJECT_S}".split("|")[len(own) % 5 :: 5]:
        rows = f"Pt;East;North;{other};{own}\n1;{{y}};{{x}};2.000;{{h}}\n"
        assert run(filled(rows))[0] == filled(rows, grids)


@pytest.mark.parametrize("other", ANOTHER_S.split("|"))
def test_another_s_height_is_never_taken(run, grids, other):
    rows = f"Pt;East;North;{other}\n1;{{y}};{{x}};2.000\n"
    result, _, log = run(filled(rows, place=COAST))
    assert result == filled(rows, grids, COAST)
    assert "There are no heights" in log


@pytest.mark.parametrize(
    ("text", "place", "perhaps"),
    [
        *((f"t;Y;X;{name}\n1;{{y}};{{x}};12.5", COAST, "4") for name in AN_OBJECT_S.split("|")),
        ("t;Y;X;Tower height\n1;{y};{x};120.5", INLAND, "4"),
        ("t;Y;X;vrsta;višina\n1;{y};{x};lipa;12.5", INLAND, "5"),
        ("t;Y;X;Ell.Ht;Ortho.Ht\n1;{y};{x};343.8;{h}", INLAND, "4 .*, 5"),
        ("t;Y;X;Height;Elevation\n1;{y};{x};2.0;3.5", COAST, "4 .*, 5"),
        ("t;Y;X;Height;Elevation\n1;{y};{x};2.0;", COAST, "4 .*, 5"),
        ("t;Y;X;h;a\n1;{y};{x};1.8;{h}", INLAND, "4 .*, 5"),
        ("t;Y;X;Antenna height;a\n1;{y};{x};1.8;{h}", INLAND, "5"),
        ("1 {y} {x} 2.000 {h}", INLAND, "4, 5"),
        ("1 {y} {x} 343.871 {h}", INLAND, "4, 5"),
        ("1 {y} {x} 2.000", INLAND, "4"),
    ],
)
def test_doubt_is_a_question(run, text, place, perhaps):
    with pytest.raises(ListError, match=f"perhaps {perhaps}.*HEIGHT_FIELD"):
        run(filled(text, place=place))


def test_low_heights_are_usual_only_at_the_coast(run):
    assert "lower than the ground" in run(filled("t;Y;X;H\n1;{y};{x};1.8"))[2]
    log = run(filled("t;Y;X;Višina\n1;{y};{x};1.8", place=COAST))[2]
    assert "“Višina”) holds the heights" in log
    assert "lower than the ground" not in log


@pytest.mark.parametrize(
    "rows",
    [
        "1 {y} {x} {h} 2.000 0.012",
        "Pt East North Antenna Height Ortho Height Sats\n1 {y} {x} 2.000 {h} 14",
        "T vzhod sever Višina antene Nadmorska višina\n1 {y} {x} 2.000 {h}",
        "Name,Easting,Northing,Elevation,Ellipsoidal height,Elevation RMS,Antenna height,"
        "Base elevation\n1,{y},{x},{h},,0.011,1.934,301.250",
        "Point Id        East       North   Antenna Height   Ortho. Hgt.  Code\n"
        "1001      {y}  {x}            2.000       {h}   220\n"
        "1002      {y}  {x}                        {h}   220\n"
        "1003      {y}  {x}            2.000                 220\n",
        # The heights are mostly blank, or all are.
        "T        East       North        H  Koda\n"
        "1  {y}  {x}            220\n"
        "2  {y}  {x}            220\n"
        "3  {y}  {x}  {h}   220\n",
        "T        East       North        H  Koda\n1  {y}  {x}            220\n",
        # Set to the left, with a remark of several words.
        "T    East        North       H        Opis\n"
        "1    {y}  {x}  {h}  rob\n"
        "2    {y}  {x}           12 m od hiše\n",
        "T   East        North       Opis           H\n"
        "1   {y}  {x}  transformator  {h}\n"
        "2   {y}  {x}  drog 12        {h}\n"
        "3   {y}  {x}                 {h}\n",
        "  T        H        East       North\n"
        "101  {h}  {y}  {x}\n"
        "102           {y}  {x}\n"
        "103  {h}  {y}  {x}\n",
        "1  {y}  {x}  {h}  220\n2  {y}  {x}           220\n",
        "Sv. Ana   {y}  {x}  {h}  220\nSv. Duh   {y}  {x}           220\n"
        "Nova vas  {y}  {x}  {h}  220\n",
        # Names that stand aside, and a row that is out of line.
        "T        East       North     H        Koda\n"
        "1001   {y}  {x}    {h}  220\n"
        "1002   {y}  {x}             220\n"
        "1003   {y}  {x}    {h}  220\n"
        "a_very_long_name {y}  {x}             220\n",
        # The header is not in line, and the blank comes after the rows that are sampled.
        "T East North H Koda\n" + "1  {y}  {x}  {h}  22.5\n" * 400 + "2  {y}  {x}           22.5\n",
    ],
    ids=lambda rows: rows[:30],
)
def test_only_the_height_changes(run, grids, rows):
    result, tally, _ = run(filled(rows))
    assert (result, tally.failed) == (filled(rows, grids), 0)


def test_a_blank_height_keeps_the_code_in_its_column(run):
    text = (CASES / "blank_height.txt").read_text()
    assert run(text)[0].splitlines()[-1].endswith("           220")
    assert table(text)[-1] == ["1005", 461280, 101320, None, 220]


def test_a_code_that_may_have_slid_stays_with_a_warning(run):
    result, _, log = run(filled("T Y X H K\n1 {y} {x} {h} 220\n2 {y} {x} {h} 220\n3 {y} {x} 220"))
    assert result.endswith(" 220")
    assert "missing or not a number, and stays as it is: 4." in log


def test_names_of_several_words_make_no_blank_column():
    rows = table(filled("1  Sv. Ana  {y}  {x}\n2  Vrh      {y}  {x}\n"))
    assert rows[1:] == [["1", "Sv. Ana", *INLAND], ["2", "Vrh", *INLAND]]


def test_blank_coordinates_fail_in_their_place():
    head = filled("1  {y}  {x}  {h}  220\n") * 2
    result, tally, _ = convert(head + "2                          297.412  220\n")
    assert (result.splitlines()[2].split(), tally.failed) == (
        ["2", "FAILED:", "FAILED:", "297.412", "220"],
        1,
    )


@pytest.mark.parametrize("seed", range(60))
def test_any_blank_cell_of_an_aligned_list_stays_in_its_column(seed):
    chance = random.Random(seed)
    makers = {
        "T": lambda: f"T{chance.randrange(2000)}",
        "Koda": lambda: chance.randrange(1, 900),
        "Y": lambda: round(chance.uniform(4e5, 6e5), 2),
        "X": lambda: round(chance.uniform(9e4, 11e4), 2),
        "H": lambda: round(chance.uniform(900, 1100), 2),
        "Opis": lambda: chance.choice(["rob", "transformator", "drog 12", "ob cesti"]),
    }
    names = chance.choice(["T Y X H Koda Opis", "T Koda Y X H Opis", "T Y X Opis Koda H"]).split()
    rows = [
        [makers[n]() if n in "YX" or not at or chance.random() < 0.7 else None for n in names]
        for at in range(chance.choice([4, 30]))
    ]
    rows[0][names.index("Opis")] = "transformator"
    sides = [chance.choice("<>") for _ in names]

    def line(values):
        texts = (f"{v:.2f}" if isinstance(v, float) else str(v or "") for v in values)
        return "".join(f"{text:{side}13}  " for text, side in zip(texts, sides)).rstrip() + "\n"

    assert table("".join(map(line, [names, *rows]))) == [names, *rows]
