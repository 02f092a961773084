import numpy as np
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
