import csv
import io
import random
from pathlib import Path

import pytest
from gktm.core.project import delimited, document, literals
from gktm.core.project.paths import ProjectPaths
from gktm.core.systems import SYSTEMS


@pytest.mark.parametrize("seed", range(20))
def test_only_the_chosen_cells_change_as_the_csv_module_reads_them(seed, tmp_path):
    pick = random.Random(seed)
    mark, column = pick.choice(",;\t|"), pick.randrange(4)
    rows = [list("abcd")]
    rows += [
        ["".join(pick.choices('ab č",;\t|\n', k=pick.randrange(5))) for _ in "abcd"]
        for _ in range(30)
    ]
    for number, row in enumerate(rows[1:]):
        row[column] = str(number)
    text = io.StringIO(newline="")
    csv.writer(
        text, delimiter=mark, quoting=pick.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])
    ).writerows(rows)
    encoding = pick.choice(["utf-8", "utf-8-sig", "utf-16"])
    (tmp_path / "old").write_bytes(text.getvalue().encode(encoding))
    dialect = delimited.Dialect.of(f"type=csv&delimiter={mark}")
    delimited.rewrite(
        tmp_path / "old",
        tmp_path / "new",
        dialect,
        ["ABCD"[column]],
        lambda _, cells: [[f"{cell}.5"] for (cell,) in cells],
    )
    for row in rows[1:]:
        row[column] += ".5"
    with (tmp_path / "new").open(encoding=encoding, newline="") as stream:
        assert list(csv.reader(stream, delimiter=mark)) == rows


def test_what_qgis_writes_against_the_rules_of_xml_survives(tmp_path):
    body = '<qgis><projectlayers /><a:b c="1&#10;2\x07">č&#13;\x01</a:b></qgis>'
    (tmp_path / "a.qgs").write_text(body, encoding="utf-8")
    document.write(document.read(tmp_path / "a.qgs", tmp_path), tmp_path / "b.qgs")
    assert body in (tmp_path / "b.qgs").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("./a.las", "/p/old/a.las"),
        ("../new/a b.gpx?type=track", "./a b.gpx?type=track"),
        ("/vsizip/./a.zip/b.shp|layername=b", "/vsizip//p/old/a.zip/b.shp|layername=b"),
        ('NETCDF:"../a.nc":t', 'NETCDF:"/p/a.nc":t'),
        ("GPKG:./a.gpkg:tiles", "GPKG:/p/old/a.gpkg:tiles"),
        ("dbname='./a.sqlite' table=\"t\" (g)", "dbname='/p/old/a.sqlite' table=\"t\" (g)"),
        ("type=mbtiles&url=file:./a%20b.mbtiles", "type=mbtiles&url=file:/p/old/a%20b.mbtiles"),
        ("dbname='gis' table=\"t\" sql=p = './x'", "dbname='gis' table=\"t\" sql=p = './x'"),
        ("localized:base/a.tif", "localized:base/a.tif"),
    ],
)
def test_a_source_that_stays_leads_to_the_same_file(old, new):
    assert ProjectPaths(Path("/p/old"), Path("/p/new"), Path("/t")).rebased(old) == new


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("$y < 101000.5", literals.COORDINATES),
        ('"Y" between 5462000 and 5463000', literals.COORDINATES),
        ('"X" > 101000', literals.COORDINATES),
        ("ST_Intersects(geom, BuildMbr(462000,101000,463000,102000))", literals.COORDINATES),
        ("ST_Transform(geom, 3787)", literals.OLD_CRS),
        ("gktm_x($geometry, 'd48gk')", literals.OLD_CRS),
        ("transform($geometry, 'EPSG:3794', 'EPSG:4326')", None),
        ('make_line($geometry, make_point("y_gk", "x_gk"))', literals.IN_FIELDS),
        ("make_point($x + 5, $y)", None),
        ("population > 100000 and id_462000 = 1", None),
        ("color_mix('#462000', '#101000', 0.5)", None),
    ],
)
def test_literals(text, kind):
    root = document.parse("<qgis><rule/></qgis>")
    root[0].set("filter", text)
    assert [found.kind for found in literals.find(root, SYSTEMS["d96tm"])] == [kind] * bool(kind)
