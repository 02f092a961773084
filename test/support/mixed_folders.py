"""Random folders of datasets, sidecars and documents, and the check of a report against them."""

import html
import os
import random
import re
import shutil
from typing import NamedTuple

import archives
from archives import NEW, OLD, vector

OLD_WKT = archives.reference(3912).ExportToWkt()
STEMS = ["meje", "Parcele", "list 1.2", "ceste", os.fsdecode("točke".encode("cp1250"))]
FOLDERS = ["", "", "2001", os.fsdecode("načrti".encode("cp1250"))]
EXTENT = "<metadata><westBL>462000.1</westBL><southBL>101000.1</southBL></metadata>"
# What may lie beside any file, by its ending. "{}" stands for that file's own ending.
EXTRAS = {
    **dict.fromkeys((".qpj", ".prj", "{}.prj"), OLD_WKT),
    **dict.fromkeys((".qix", ".sbn", ".sbx", ".ain", ".dbt", ".lyr", ".avl"), "\0\1"),
    **dict.fromkeys(("{}.xml", ".xml"), EXTENT),
    ".qmd": f"<qgis><crs><spatialrefsys><wkt>{OLD_WKT}</wkt></spatialrefsys></crs></qgis>",
    ".qml": '<qgis><Option value="make_point(462000, 101000)"/></qgis>',
    ".cpg": "UTF-8",
    "{}.aux.xml": "<PAMDataset/>",
}


MAKERS = {
    "a.shp": vector,
    "done.shp": lambda path: vector(path, 3794, NEW),
    "unlabelled.shp": lambda path: vector(path, None),
    "swapped.shp": lambda path: vector(path, xy=OLD[::-1]),
    "a.gpkg": vector,
    "done.geojson": lambda path: vector(path, 3794, NEW),
    "a.mif": vector,
    "a.gml": vector,
    "a.dxf": archives.drawing,
    "a.txt": archives.coordinate_list,
    "a.tif": lambda path: archives.image(path, 3912),
    "a.jpg": archives.image,
    "photo.png": lambda path: archives.image(path, placed=False),
    "a.dwg": lambda path: path.write_bytes(b"AC1027\0"),
    "a.las": lambda path: path.write_bytes(b"LASF\0"),
    "a.md": lambda path: path.write_text("Izmera"),
    "a.gdb": lambda path: (path.mkdir(), (path / "a00000001.gdbtable").write_bytes(b"\3")),
}


def make_models(folder):
    """One of each kind of dataset, in a folder of its own, to be copied under other names."""
    for name, make in MAKERS.items():
        (folder / name).mkdir()
        make(folder / name / name)
    return folder


def build(root, models, seed):
    """Fill `root` with datasets that share stems, lack files and mix letter cases."""
    dice = random.Random(seed)
    for kind in dice.choices(sorted(MAKERS), k=12):
        (own_stem, own), stem = os.path.splitext(kind), dice.choice(STEMS)
        folder = root / dice.choice(FOLDERS)
        folder.mkdir(parents=True, exist_ok=True)
        parts = {path.name[len(own_stem) :]: path for path in sorted((models / kind).iterdir())}
        taken = {name.lower() for name in os.listdir(folder)}
        if any((stem + ending).lower() in taken for ending in parts):
            continue
        for ending in dice.sample(sorted(EXTRAS), dice.randrange(5)):
            parts.setdefault(ending.format(own), EXTRAS[ending])
        for ending, content in parts.items():
            spell = dice.choice([str] * 6 + [str.lower, str.upper, str.title])
            path = folder / spell(stem + ending)
            if dice.random() < 0.05 or path.name.lower() in taken:
                continue
            if isinstance(content, str):
                path.write_text(content)
            else:
                (shutil.copytree if content.is_dir() else shutil.copyfile)(content, path)


class Row(NamedTuple):
    table: str
    name: str
    outcome: str
    remarks: list[tuple[str, str]]  # each with its kind: problem, warning or note


def rows(report):
    for table in report.read_text(encoding="utf-8").split("<h2>")[1:]:
        for row in re.findall(r'<tr><td class="name">.*?</tr>', table, re.DOTALL):
            name, _, outcome, *_ = map(html.unescape, re.findall(r"<td[^>]*>(.*?)</td>", row))
            remarks = re.findall(r'<div class="(\w+)">(.*?)</div>', html.unescape(row))
            yield Row(table.partition("<")[0], name.partition(" › ")[0], outcome, remarks)


def files(root):
    """The contents by path, which is spelt as in the report."""
    paths = (path for path in root.rglob("*") if path.is_file())
    return {
        str(path.relative_to(root)).encode(errors="backslashreplace").decode(): path.read_bytes()
        for path in paths
    }


def check(old, new, report, log):
    """Each file is in the output or called missing, never both, and no old CRS passes silently."""
    before, after, missing, warned = files(old), files(new), set(), set()
    for row in rows(report):
        if row.outcome == "Left out":
            missing.add(row.name)
        elif row.table == "Unchanged":
            assert after[row.name] == before[row.name], row
        else:
            assert row.name in after, row
        for kind, text in row.remarks:
            assert "Unexpected" not in text, row
            names = re.findall("“(.*?)”", text)
            paths = [os.path.join(os.path.dirname(row.name), name) for name in names]
            if " is written as " in text:
                assert paths[1] in after, row
                missing.add(paths[0])
            elif re.match("Left out|These files could not follow", text):
                missing.update(paths)
            elif kind == "warning":
                warned.update(path.lower() for path in (*paths, row.name))
    gone = before.keys() - after.keys()
    called_gone = {name for name in missing if not name.lower().endswith(".gdb")}
    assert gone == called_gone, gone ^ called_gone
    assert [name for name in gone if os.path.basename(name) not in log] == []
    # A GeoPackage keeps its old CRS in its list of known ones.
    outdated = {
        n for n, data in after.items() if re.search(rb"^(?!SQLite)(?s:.*)(Bessel|462000)", data)
    }
    silent = {name for name in outdated if name.lower() not in warned}
    assert not silent, silent
