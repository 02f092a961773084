import datetime
import math
import re
import zipfile

import checkout
import height_grids
import numpy as np
import openpyxl
import oracles
import pytest
from helpers import column, load, make_layer, rows_of, run, vertices
from osgeo import gdal, ogr
from qgis.core import QgsProcessingException, QgsProject

LIST = (
    "Mejne točke\r\nŠt.;X;Y;H;opis;FID\r\n"
    "0000001;101000,25;462000,125;301,5;Žužemberk;1\r\n"
    "\r\n"
    "5a2;463000.5;102000.5;302;=1+1;1\r\n"
    "007;;;;brez;2\r\n"
)

CASES = checkout.ROOT / "test" / "core" / "lists" / "cases"

grids = height_grids.grids
pytestmark = pytest.mark.usefixtures("plugin")


def workbook(path, sheets):
    gdal.DontUseExceptions()
    dataset = ogr.GetDriverByName(path.suffix[1:].upper()).CreateDataSource(str(path))
    for name, (header, *rows) in sheets.items():
        sheet = dataset.CreateLayer(name)
        for title, value in zip(header, rows[0]):
            sheet.CreateField(
                ogr.FieldDefn(title, ogr.OFTString if isinstance(value, str) else ogr.OFTReal)
            )
        for row in rows:
            feature = ogr.Feature(sheet.GetLayerDefn())
            for index, value in enumerate(row):
                feature.SetField(index, value)
            sheet.CreateFeature(feature)
    return path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250", "iso8859-2"])
def test_points_with_all_columns(tmp_path, encoding):
    path = tmp_path / "list.csv"
    path.write_bytes(LIST.encode(encoding))
    result = run(
        "pointsfromfile",
        INPUT=path,
        SOURCE="d48gk",
        TARGET="d96tm",
        OUTPUT=tmp_path / "a.gpkg",
        WARNINGS="memory:",
    )
    assert [list(row.values())[1:] for row in rows_of(result["OUTPUT"])] == [
        ["0000001", 101000.25, 462000.125, 301.5, "Žužemberk", 1],
        ["5a2", 102000.5, 463000.5, 302, "=1+1", 1],
        ["007", None, None, None, "brez", 2],
    ]
    assert load(result["OUTPUT"]).fields().names()[1:] == ["Št.", "X", "Y", "H", "opis", "FID"]
    expected = oracles.convert("d48gk", "d96tm", [462000.125, 463000.5], [101000.25, 102000.5])
    assert oracles.gap("d96tm", vertices(result["OUTPUT"]), expected) < 1e-6
    assert [(w["source_fid"], w["reason"]) for w in rows_of(result["WARNINGS"])] == [(6, "failed")]
    assert [result[f"{name}_COUNT"] for name in ("FEATURE", "WARNING", "FAILED")] == [3, 1, 1]
    assert "Column 3 (“Y”) is east, column 2 (“X”) is north" in result["log"].text


def test_late_surprises_in_a_list_without_a_header(tmp_path):
    path = tmp_path / "list.txt"
    path.write_bytes(
        ("1 462000.1 101000.2 300 7\n" * 12000 + "Stara vas 462000.1 101000.2 300.5 č x\n").encode(
            "cp1250"
        )
    )
    output = run("pointsfromfile", INPUT=path, SOURCE="d48gk")["OUTPUT"]
    rows = rows_of(output)
    assert rows[0] == {
        "name": "1",
        "y": 462000.1,
        "x": 101000.2,
        "height": 300,
        "field_5": "7",
        "field_6": None,
    }
    assert list(rows[-1].values()) == ["Stara vas", 462000.1, 101000.2, 300.5, "č", "x"]
    assert (len(rows), output.crs().authid()) == (12001, "EPSG:3912")
    with pytest.raises(QgsProcessingException, match=r"Line 12001.*ENCODING"):
        run("pointsfromfile", INPUT=path, SOURCE="d48gk", ENCODING="utf-8")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_workbooks(tmp_path, suffix):
    table = [("ime", "GKY", "GKX"), ("001", 462000.1234, 101000.25), ("č", 0.0, 0.0)]
    path = workbook(tmp_path / f"a.{suffix}", {"opombe": [("a",), ("b",)], "točke": table})
    result = run("pointsfromfile", INPUT=path, SOURCE="d48gk")
    assert column(result["OUTPUT"], "ime") == ["001", "č"]
    assert vertices(result["OUTPUT"]).T.tolist() == [[462000.1234, 101000.25]]
    assert "Line 3: A coordinate is zero" in result["log"].text
    path = workbook(tmp_path / f"b.{suffix}", {"ena": table, "dve": table})
    with pytest.raises(QgsProcessingException, match="SHEET: “ena”, “dve”"):
        run("pointsfromfile", INPUT=path, SOURCE="d48gk")
    assert run("pointsfromfile", INPUT=path, SOURCE="d48gk", SHEET="dve")["FEATURE_COUNT"] == 2


def test_a_loaded_table_keeps_its_fields():
    rows = [("#1", 101000.25, "462.000,125"), (None, None, None), ('a"\tb\n', 102000, "463000")]
    table = make_layer(
        [None] * 3, "", "None", "field=ime:string&field=x:double&field=y:string", rows
    )
    result = run("pointsfromfile", TABLE=table, SOURCE="d48gk")
    assert rows_of(result["OUTPUT"]) == rows_of(table)
    assert vertices(result["OUTPUT"]).T.tolist() == [[462000.125, 101000.25], [463000, 102000]]
    assert result["FAILED_COUNT"] == 1
    QgsProject.instance().addMapLayer(table)
    for value in (table, table.id()):
        assert rows_of(run("pointsfromfile", INPUT=value, SOURCE="d48gk")["OUTPUT"]) == rows_of(
            table
        )


def test_doubtful_values_stay_text_and_a_doubtful_encoding_is_said(tmp_path):
    path = tmp_path / "list.csv"
    path.write_bytes("Café;4,62E+05;101000,5;1.234;5e2;3.;1,5E-03;-2\n".encode("cp1252"))
    result = run("pointsfromfile", INPUT=path, SOURCE="d48gk")
    assert list(rows_of(result["OUTPUT"])[0].values()) == [
        "Café",
        462000,
        101000.5,
        "1.234",
        "5e2",
        "3.",
        0.0015,
        -2,
    ]
    assert "cp1250 is a guess" in result["log"].warnings[0]


def test_municipalities_lie_in_the_regions(shared):
    result = run(
        "pointsfromfile", INPUT=shared / "municipalities.csv", SOURCE="d96tm", TARGET="wgs84"
    )
    rows = rows_of(result["OUTPUT"])
    assert (len(rows), rows[0]["OB_UIME"], result["WARNING_COUNT"]) == (212, "Ajdovščina", 0)
    centroids = np.array([(row["CEN_E"], row["CEN_N"]) for row in rows]).T
    assert (
        oracles.gap("wgs84", vertices(result["OUTPUT"]), oracles.unproject("d96tm", *centroids))
        < 1e-6
    )
    regions = [f.geometry() for f in load(shared / "statistical-regions.geojson").getFeatures()]
    assert all(
        any(r.contains(f.geometry()) for r in regions) for f in result["OUTPUT"].getFeatures()
    )


def test_convertfile(tmp_path):
    path, output = tmp_path / "list.csv", tmp_path / "out.csv"
    path.write_bytes(LIST.encode("cp1250"))
    result = run(
        "convertfile", INPUT=path, SOURCE="d48gk", TARGET="d48gk5", DECIMALS=3, OUTPUT=output
    )
    expected = (
        LIST.replace("101000,25;462000,125", "5101000,250;5462000,125")
        .replace("463000.5;102000.5", "5463000.500;5102000.500")
        .replace("007;;", "007;FAILED:;FAILED:")
    )
    assert output.read_bytes() == expected.encode("cp1250")
    assert (result["FEATURE_COUNT"], result["FAILED_COUNT"], result["OUTPUT"]) == (
        3,
        1,
        str(output),
    )


@pytest.mark.parametrize("name", ["pointsfromfile", "convertfile"])
def test_the_datum_is_never_guessed(tmp_path, name):
    (tmp_path / "a.txt").write_text(LIST)
    with pytest.raises(QgsProcessingException, match="SOURCE"):
        run(name, INPUT=tmp_path / "a.txt", TARGET="d96tm", OUTPUT=tmp_path / "b.csv")


def points(path, source="d48gk", **more):
    return run("pointsfromfile", INPUT=path, SOURCE=source, **more)


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("hash_header.xlsx", {"#": "1", "Ime": "A", "Y": 462000.1, "X": 101000.2, "H": 300.5}),
        ("date1904.xlsx", {"T": "A", "Y": 462000.1, "X": 101000.2, "datum": "2021/03/04"}),
        ("datetime.xlsx", {"T": "A", "Y": 462000.1, "X": 101000.2, "cas": "2021/03/04 10:11:12"}),
        (
            "merged_header.xlsx",
            {"Točka": "1", "Y": 462000.125, "X": 101000.25, "Višina": 300.5, "Opis": "mejnik"},
        ),
    ],
)
def test_a_workbook_s_other_cells(name, first):
    assert rows_of(points(CASES / name)["OUTPUT"])[0] == first


@pytest.mark.parametrize("from_1904", [False, True])
def test_cells_are_read_as_a_workbook_shows_them(tmp_path, from_1904):
    moment = datetime.datetime(1999, 12, 31, 23, 5, 6)
    cells = [
        (moment.date(), "d\\.m\\.yyyy", "1999/12/31"),
        (moment, "d/m/yy\\ h:mm;@", "1999/12/31 23:05:06"),
        (moment, "m/d/yy h:mm", "1999/12/31 23:05:06"),
        (moment.time(), "h:mm AM/PM", "23:05:06"),
        (7, "0000", "0007"),
        (5, '0 "dni"', 5),
        (5.5, "[Red]0.0", 5.5),
        ("ni datuma", "d.m.yyyy", "ni datuma"),
        # Excel takes a typed 46:03:05.2 for a duration.
        (datetime.timedelta(hours=46, minutes=3, seconds=5.2), "[h]:mm:ss.0", "46:03:05.200"),
        (datetime.timedelta(hours=14, minutes=30, seconds=21.6), "[h]:mm:ss.0", "14:30:21.600"),
    ]
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904 if from_1904 else book.epoch
    sheet = book.create_sheet("točke")
    for column_number, (value, code, _) in enumerate(cells, 1):
        sheet.cell(3, column_number, value).number_format = code
    book.save(tmp_path / "a.xlsx")
    output = points(tmp_path / "a.xlsx", "wgs84")["OUTPUT"]
    assert list(rows_of(output)[0].values()) == [shown for *_, shown in cells]
    assert vertices(output).ravel() == pytest.approx([14.506, 46 + 3 / 60 + 5.2 / 3600], abs=1e-12)


def test_an_ods_with_times_and_a_formula_that_gdal_does_not_know(tmp_path):
    cells = (
        '<t:table-cell o:value-type="float" o:value="462000.1"/>'
        '<t:table-cell o:value-type="float" o:value="101000.2"/>'
        '<t:table-cell o:value-type="time" o:time-value="PT10H11M12S"/>'
        '<t:table-cell t:formula="of:=SQRT(4)" o:value-type="float" o:value="2"/>'
    )
    spaces = "".join(
        f' xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table")
    )
    row = f"<t:table-row>{cells}</t:table-row>"
    body = (
        f'<o:body><o:spreadsheet><t:table t:name="a">{row * 2}</t:table></o:spreadsheet></o:body>'
    )
    content = f"<o:document-content{spaces}>{body}</o:document-content>"
    with zipfile.ZipFile(tmp_path / "a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        content = re.sub(r"\bo:", "office:", re.sub(r"\bt:", "table:", content))
        archive.writestr("content.xml", content)
    values = list(rows_of(points(tmp_path / "a.ods")["OUTPUT"])[0].values())
    assert values == [462000.1, 101000.2, "10:11:12", 2]


@pytest.mark.parametrize(
    ("suffix", "member", "formula"),
    [("ods", "content.xml", b":formula"), ("xlsx", "xl/worksheets/sheet1.xml", b"<f")],
)
def test_a_text_never_becomes_a_formula(tmp_path, suffix, member, formula):
    output = tmp_path / f"a.{suffix}"
    points(CASES / "formula.csv", OUTPUT=output)
    with zipfile.ZipFile(output) as archive:
        assert formula not in archive.read(member)
        everything = b"".join(map(archive.read, archive.namelist()))
    assert all(text in everything for text in (b">=1+1<", b"of:=A1<"))


def test_angles_in_columns_and_a_stated_form(tmp_path):
    place = [14.506, 46 + 3 / 60 + 5.2 / 3600]
    output = points(CASES / "dms_columns.csv", "wgs84")["OUTPUT"]
    assert list(rows_of(output)[0].values()) == ["A", 46, 3, 5.2, 14, 30, 21.6]
    assert vertices(output)[:, 0] == pytest.approx(place, abs=1e-12)
    table = make_layer(
        [None], "", "None", "field=fi:double&field=la:double", [(46.03052, 14.30216)]
    )
    output = run("pointsfromfile", TABLE=table, SOURCE="wgs84", ANGLES="dd.mmss")["OUTPUT"]
    assert vertices(output)[:, 0] == pytest.approx(place, abs=1e-12)


def test_all_pairs(tmp_path):
    output = tmp_path / "out.csv"
    common = {"INPUT": CASES / "pipe.csv", "SOURCE": "d48gk", "TARGET": "d96tm", "OUTPUT": output}
    assert "“YK”" in run("convertfile", **common)["log"].warnings[0]
    assert run("convertfile", ALL_PAIRS=True, **common)["log"].warnings == []
    cells = output.read_text().splitlines()[1].replace(",", ".").split(";")
    expected = oracles.convert("d48gk", "d96tm", 462050.12, 101020.25)
    assert list(map(float, cells[3:])) == pytest.approx(expected, abs=1e-3)


def test_heights(tmp_path, grids):
    path, output = tmp_path / "a.csv", tmp_path / "out.csv"
    path.write_text("t;Y;X;a;b\nA;462000.1;101000.2;1.5;301.5\nB;462000.1;101000.2;1.5;\nC;;;;\n")

    def heights(result):
        features = list(load(result["OUTPUT"]).getFeatures())
        assert features[2].geometry().isEmpty()
        return [feature.geometry().constGet().z() for feature in features[:2]]

    layer = tmp_path / "a.gpkg"
    first, second = heights(points(path, HEIGHT_FIELD="b", OUTPUT=layer))
    assert (first, math.isnan(second)) == (301.5, True)
    chosen = {"HEIGHT_FIELD": "b", "SOURCE_HEIGHT": "svs2000", "TARGET_HEIGHT": "svs2010"}
    expected = grids.expected("svs2000", "svs2010", "d48gk", 462000.1, 101000.2, 301.5)
    result = points(path, TARGET="d96tm", OUTPUT=layer, **chosen)
    assert heights(result)[0] == pytest.approx(expected, abs=1e-5)
    assert "VTP2024" in result["HEIGHT_MODEL"]
    assert "SVS2010" in ogr.Open(str(layer)).GetLayer(0).GetSpatialRef().ExportToWkt()
    assert "“b”) keeps the heights as they were" in result["log"].text
    run("convertfile", INPUT=path, SOURCE="d48gk", TARGET="d48gk", OUTPUT=output, **chosen)
    assert output.read_text().splitlines()[1] == f"A;462000.1;101000.2;1.5;{expected:.3f}"
    with pytest.raises(QgsProcessingException, match="SOURCE_HEIGHT"):
        points(path, HEIGHT_FIELD="b", TARGET_HEIGHT="svs2010")


def test_points_of_sectioned_and_aligned_files(grids):
    cases = checkout.ROOT / "test" / "cases" / "lists"
    for name in ("sections.idx", "boundary.gen"):
        result = points(cases / name)
        assert (result["FEATURE_COUNT"], result["FAILED_COUNT"]) == (4, 0)
    chosen = {"SOURCE_HEIGHT": "svs2000", "TARGET_HEIGHT": "svs2010"}
    features = list(points(cases / "blank_height.txt", **chosen)["OUTPUT"].getFeatures())
    first, *_, last = (feature.geometry().constGet().z() for feature in features)
    expected = grids.expected("svs2000", "svs2010", "d48gk", 461204.32, 101388.74, 297.41)
    assert (first, math.isnan(last)) == (pytest.approx(expected, abs=1e-5), True)
    assert [feature["Koda"] for feature in features] == [220] * 5
