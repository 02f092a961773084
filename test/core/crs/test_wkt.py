import random

import pytest
from crs_samples import ARCINFO, LOOK_ALIKES, OURS
from gktm.core.crs.declared import DeclaredCrs
from gktm.core.crs.definitions import esri_wkt_of, wkt_of, write_prj
from gktm.core.crs.wkt import crs_from_wkt, read_prj
from gktm.core.systems import SYSTEMS
from osgeo import ogr, osr

DIALECTS = ("WKT1_GDAL", "WKT1_ESRI", "WKT2_2015", "WKT2_2019")


def reference(text):
    found = osr.SpatialReference()
    assert found.SetFromUserInput(text) == 0
    return found


def spellings(text, dialects=DIALECTS):
    return [
        reference(text).ExportToWkt([f"FORMAT={dialect}", f"MULTILINE={lines}"])
        for dialect, lines in zip(dialects, ("NO", "YES") * 2)
    ]


@pytest.mark.parametrize(("code", "system"), OURS)
def test_every_code_is_read_in_every_dialect(code, system):
    for text in spellings(code):
        assert crs_from_wkt(text)[1:3] == (system, ""), text


@pytest.mark.parametrize(("definition", "key"), LOOK_ALIKES.items())
def test_look_alikes_are_judged_by_their_parameters(definition, key):
    for text in spellings(definition, DIALECTS[2:] if definition == "EPSG:4978" else DIALECTS):
        crs = crs_from_wkt(text)
        assert crs.name
        assert crs.system == SYSTEMS.get(key), text


def test_the_name_and_code_do_not_count():
    text = spellings("EPSG:3794")[0]
    assert crs_from_wkt(text.replace("0.9999", "0.9996")).system is None
    bessel = text.replace("6378137,298.257222101", "6377397.155,299.1528128")
    assert crs_from_wkt(bessel).system == SYSTEMS["d48gk"]


@pytest.mark.parametrize(
    ("code", "key", "height"),
    [
        ("EPSG:3794+8690", "d96tm", "svs2010"),
        ("EPSG:3912+5779", "d48gk", "svs2000"),
        ("EPSG:4258+8690", "d96geo", "svs2010"),
        ("EPSG:4883", "d96geo", "ellipsoidal"),
        ("EPSG:4979", "wgs84", "ellipsoidal"),
    ],
)
def test_heights_are_read(code, key, height):
    for text in spellings(code, DIALECTS if "+" in code else DIALECTS[1:]):
        assert crs_from_wkt(text)[1:3] == (SYSTEMS[key], height), text


@pytest.mark.parametrize("code", [5621, 5715, 6360])  # European heights, depths, feet
def test_foreign_heights_are_carried(code):
    for text in spellings(f"EPSG:3912+{code}"):
        height = crs_from_wkt(text).height
        for write in (wkt_of, esri_wkt_of):
            found = reference(write(SYSTEMS["d96tm"], height))
            assert found.IsSame(reference(f"EPSG:3794+{code}")), text


@pytest.mark.parametrize("height", ["", "svs2000", "svs2010", "ellipsoidal"])
@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_what_we_write_is_identified(system, height, tmp_path):
    code = system.codes[0] + {"svs2000": "+5779", "svs2010": "+8690"}.get(height, "")
    expected = reference(code)
    if height == "ellipsoidal" and system.datum == "D96":
        expected.PromoteTo3D()
    path = tmp_path / "a.shp"
    ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path)).CreateLayer("a")
    write_prj(path, system, height)
    dataset = ogr.Open(str(path))
    loosely = ["CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS"]
    loosely.append("IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES")
    from_prj = dataset.GetLayer().GetSpatialRef().Clone()
    if height and system.geographic:  # GDAL 3.10's shapefile driver drops the heights of degrees
        from_prj = reference(path.with_suffix(".prj").read_text())
    for found in (reference(wkt_of(system, height)), from_prj):
        assert found.GetAxesCount() == 2 + bool(height)
        if height == "ellipsoidal" and system.datum == "D48":
            found.DemoteTo2D()
        if not (height and system.geographic):  # ESRI's axes differ, and a compound minds that
            assert found.IsSame(expected, loosely), found.ExportToWkt(["FORMAT=WKT2"])
    for text in (wkt_of(system, height), esri_wkt_of(system, height)):
        assert crs_from_wkt(text)[1:3] == (system, height)


@pytest.mark.parametrize("codec", ["ascii", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["a.b.prj", "a.b.PRJ"])
def test_a_prj_is_found_beside_any_file(tmp_path, name, codec):
    assert read_prj(tmp_path / "a.b.dxf") == DeclaredCrs()
    (tmp_path / name).write_text(spellings("ESRI:102060")[1] + "\r\n", codec)
    assert read_prj(tmp_path / "a.b.dxf") == DeclaredCrs("D48_Slovenia_TM", SYSTEMS["d48gk"])
    (tmp_path / "a.b.SHP").touch()
    assert read_prj(tmp_path / "a.b.dxf") == DeclaredCrs()
    assert read_prj(tmp_path / "a.b.SHP").system == SYSTEMS["d48gk"]


def test_arcinfo():
    found = osr.SpatialReference()
    found.ImportFromESRI(ARCINFO.splitlines())
    for text in (found.ExportToWkt(), ARCINFO):
        assert crs_from_wkt(text).system == SYSTEMS["d48gk"]
    assert crs_from_wkt(ARCINFO.replace("15 0", "15 30")).system is None


def test_no_crs_and_an_unreadable_one_differ():
    for text in ("", " \n", "undefined", 'LOCAL_CS["Undefined Cartesian SRS",UNIT["metre",1]]'):
        assert crs_from_wkt(text) == DeclaredCrs()
    for text in ("Gauss", 'LOCAL_CS["Gradbišče"]', spellings("EPSG:3912")[1][:-9], "A[" * 5000):
        assert crs_from_wkt(text).name
        assert crs_from_wkt(text).system is None


def test_damaged_text_never_raises_or_turns_into_the_other_datum():
    generator, texts = random.Random(1), spellings("EPSG:3912+5779")
    recognised = 0
    for _ in range(1500):
        text = list(generator.choice(texts))
        for _ in range(generator.randint(1, 4)):
            at = generator.randrange(len(text))
            text[at : at + generator.randint(0, 9)] = generator.choice(["", *'[]",0e-', "nan"])
        system = crs_from_wkt("".join(text)).system
        assert system is None or system.datum == "D48"
        recognised += system is not None
    # Damage to a name or a remark does no harm, and most other damage does.
    assert 100 < recognised < 1400
