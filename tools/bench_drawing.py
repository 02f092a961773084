"""A 100 MB drawing, converted by gktm and by ogr2ogr. Both are timed as whole processes."""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from bench import Bench, header, row

OURS = [sys.executable, "-m", "gktm", "--from", "d48gk", "--to", "d96tm", "in.dxf", "-o", "a.dxf"]
THEIRS = ["ogr2ogr", "-s_srs", "EPSG:3912", "-t_srs", "EPSG:3794", "b.dxf", "in.dxf"]
OPENING = (
    *(0, "SECTION", 2, "HEADER", 9, "$ACADVER", 1, "AC1015", 0, "ENDSEC"),
    *(0, "SECTION", 2, "BLOCKS", 0, "BLOCK", 8, 0, 2, "MARK", 70, 0, 10, 0, 20, 0, 30, 0),
    *(0, "LINE", 8, 0, 10, -0.5, 20, 0, 30, 0, 11, 0.5, 21, 0, 31, 0, 0, "ENDBLK", 0, "ENDSEC"),
    *(0, "SECTION", 2, "ENTITIES"),
)
Entities = Callable[[float, float], Iterator[tuple[object, ...]]]


def point(x: float, y: float, code: int = 10) -> tuple[object, ...]:
    return code, f"{x:.6f}", code + 10, f"{y:.6f}"


def polyline(x: float, y: float, count: int) -> tuple[object, ...]:
    corners = (point(x + step, y + step % 7) for step in range(count))
    return "LWPOLYLINE", "AcDbPolyline", 90, count, 70, 0, *(tag for c in corners for tag in c)


def plan(x: float, y: float) -> Iterator[tuple[object, ...]]:
    """The entities at one place of a survey plan, each as its type, subclass and tags."""
    at = (*point(x, y), 30, "298.25")
    yield "POINT", "AcDbPoint", *at
    yield "TEXT", "AcDbText", *at, 40, "1.0", 1, "1234/5", 100, "AcDbText"
    yield "LINE", "AcDbLine", *at, *point(x + 9, y + 4, 11), 31, "298.5"
    yield "INSERT", "AcDbBlockReference", 2, "MARK", *at
    yield polyline(x, y, 12)


def contours(x: float, y: float) -> Iterator[tuple[object, ...]]:
    yield polyline(x, y, 300)


def write(path: Path, entities: Entities, size: float) -> None:
    """Write a drawing of about `size` bytes, with `entities` at random places."""
    chance, handle = random.Random(1), 0x1000

    def text(tags: tuple[object, ...]) -> str:
        return "".join(f"{code:>3}\n{value}\n" for code, value in zip(tags[::2], tags[1::2]))

    with path.open("w", encoding="ascii", newline="\r\n") as stream:
        stream.write(text(OPENING))
        while stream.tell() < size:
            x, y = chance.uniform(455e3, 470e3), chance.uniform(95e3, 110e3)
            for kind, subclass, *tags in entities(x, y):
                handle += 1
                common = 5, f"{handle:X}", 330, "1F", 100, "AcDbEntity", 8, "PARCELE", 100, subclass
                stream.write(text((0, kind, *common, *tags)))
        stream.write(text((0, "ENDSEC", 0, "EOF")))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1, help="multiplies the drawings' size")
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a busy machine")
    options = parser.parse_args()
    header("work", "peer", "gktm", "peer's", "faster by")
    with tempfile.TemporaryDirectory() as name:
        bench, source = Bench(Path(name), options), Path(name) / "in.dxf"
        megabytes = 100 * options.scale
        for title, entities in (("survey plan", plan), ("contours", contours)):
            write(source, entities, megabytes * 1e6)
            mine, other = bench.medians(OURS, THEIRS)
            ratio = f"{other.seconds / mine.seconds:.1f}×"
            row(f"DXF, {megabytes:g} MB, {title}", "ogr2ogr", mine, other, ratio)
        write(source, plan, megabytes * 1e5)
        row(f"DXF, {megabytes / 10:g} MB, survey plan", "", bench.medians(OURS)[0], "", "")


if __name__ == "__main__":
    main()
