"""Damaged input gives a result or one of our errors. Seeded and bounded."""

import io
import math
import random

import height_grids
import listed
import pytest
from fuzzing import mutations, survivors
from geometries import GEOMETRY_TEMPLATES, random_wkt
from gktm.core import SYSTEMS, Transformer, parse_dms
from gktm.core.geometry.wkb import WkbBatch
from gktm.core.heights.step import HeightStep
from gktm.core.lists.convert import convert_stream
from gktm.core.lists.options import ListOptions
from gktm.core.lists.reading.list_reader import ListReader
from gktm.core.lists.reading.list_table import TableSchema, cell_rows
from gktm.core.lists.reading.text_records import TextStream
from gktm.core.parsing.position import parse_position
from gktm.core.reporting.reporter import Reporter
from osgeo import ogr

grids = height_grids.grids

LISTS = [
    (
        "d48gk",
        'Naslov\nIme;Y [m];X [m];opis\nT1;462000,125;101000,25;"a;\nb"\nT2;462.100,5;101.100,5;č\n',
    ),
    (
        "d48gk",
        "# c\nT1  99120.450  463870.210\nStara vas 107215,300 486110,905 12\n7a 5461930 5108640\n",
    ),
    ("d96tm", 'id,e,n\r\n1,"462000,1","101000,2"\r\n2,462000,101000\r\n'),
    ("wgs84", "A 46°03'05,2\" S 14°30'21\" V 300\nB 46 03 05.2 14 30 21 301\nC 46.1 14.2 302\n"),
]


def test_wkb():
    def parse(blob):
        batch = WkbBatch.of([blob, b""])
        batch.write(*batch.read())
        assert batch.blobs() == [blob, b""]

    for seed, template in enumerate(GEOMETRY_TEMPLATES[:-1]):
        wkt = random_wkt(template.replace("#", " #"), "Z", random.Random(seed))
        blob = bytes(ogr.CreateGeometryFromWkt(wkt).ExportToIsoWkb(ogr.wkbNDR))
        assert 0 < survivors(parse, mutations(blob, 300, seed)) < 300


def test_angles_and_positions():
    def angle(data):
        assert abs(parse_dms(data.decode(errors="replace"))) <= 360

    def position(data):
        found = parse_position(
            data.decode(errors="replace"), SYSTEMS["wgs84" if len(data) % 2 else "d48gk"]
        )
        assert math.isfinite(found.east + found.north)

    assert 0 < survivors(angle, mutations("46°03'05,2\" N".encode(), 4000, 1)) < 4000
    for text in ("46°03'05,2\" S 14°30'21\" V", "462 000,125 101000.25"):
        assert 0 < survivors(position, mutations(text.encode(), 2000, 2)) < 2000


@pytest.mark.parametrize(("source", "text"), LISTS)
def test_lists(source, text):
    def parse(data):
        output = io.BytesIO()
        transformer = Transformer(source, "d96geo")
        tally = convert_stream(io.BytesIO(data), output, transformer, ListOptions(), Reporter())
        # No line is lost, and every failed row is marked.
        assert output.getvalue().count(b"\n") == data.count(b"\n")
        assert output.getvalue().count(b"FAILED:") == 2 * tally.failed
        reader = ListReader(TextStream(io.BytesIO(data)), SYSTEMS[source], ListOptions())
        schema, cells = (
            TableSchema(reader),
            [c for rows in reader for _, c in cell_rows(reader, rows)],
        )
        for row in cells:
            schema.see(row)
        assert len([schema.values(row, schema.columns()) for row in cells]) == tally.read

    assert 0 < survivors(parse, mutations(text.encode(), 800, 3)) < 800


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (
            "wgs84",
            "t;fi;;;la;;;H\n;st;min;sek;st;min;sek\nA;46;3;5,2;14;30;21,6;301\nB;46;0;1;15;0;2;5\n",
        ),
        ("wgs84", '#,lat DDMM,,lon,,k,z\n1,4603.08,N,01430.36,E,"46.0514, 14.5060",301.5\n'),
        ("wgs84", "# t lat lon h\nA N 46° 03.083 E 014° 30.360 5.5\nSv. Ana 46.0514, 14.5060 7\n"),
        (
            "d48gk",
            "Y1;X1;Y2;X2;wkt\n462000;101000;462010;101010;SRID=3912;POINT Z (462000 101000 3)\n",
        ),
        ("d48gk", "t Y X H Y2 X2\nA 462000.1 101000.2 301.5 462000.1 101000.2\nB C 0 0 1\n"),
    ],
)
@pytest.mark.parametrize("target", ["d96tm", "d48geo"])
def test_lists_with_every_option(source, text, target, grids):
    step = HeightStep("svs2000", "svs2010", grids.folder)

    def parse(data):
        result = listed.convert(data, source, target, heights=step, all_pairs=True)[0]
        assert result.count(b"\n") == data.count(b"\n")
        listed.table(data.decode(errors="replace"), source)

    assert 0 < survivors(parse, mutations(text.encode(), 100, 4)) < 100
