"""gktm:convertfolder on many small shapefiles, beside a loop of QGIS's own algorithm."""

from __future__ import annotations

import argparse
import os
import shutil
import statistics
import tempfile
import time
from pathlib import Path

import bench_child
import bench_data
from bench import header, row
from osgeo import gdal

FILES, PARCELS = 1000, 50


def make_archive(folder: Path, count: int) -> None:
    """Ten sheets to a subfolder."""
    model = folder.with_name("model")
    model.mkdir(exist_ok=True)
    if not (model / "sheet.shp").exists():
        bench_data.write_layer(folder.with_name("sheet.gpkg"), PARCELS, 12)
        gdal.VectorTranslate(str(model / "sheet.shp"), str(folder.with_name("sheet.gpkg")))
    for index in range(count):
        place = folder / str(index // 10)
        place.mkdir(parents=True, exist_ok=True)
        for part in model.iterdir():
            shutil.copy(part, place / f"{index}{part.suffix}")


def ours(source: Path, output: Path) -> None:
    import processing

    files = {"INPUT": str(source), "OUTPUT": str(output), "REPORT": f"{output}.html"}
    if processing.run("gktm:convertfolder", {**files, "TARGET": "d96tm"})["PROBLEM_COUNT"]:
        raise RuntimeError("a file was not converted")


def peer(source: Path, output: Path) -> None:
    import processing

    for path in sorted(source.rglob("*.shp")):
        target = output / path.relative_to(source)
        target.parent.mkdir(parents=True, exist_ok=True)
        files = {"INPUT": str(path), "OUTPUT": str(target)}
        processing.run("native:reprojectlayer", {**files, "TARGET_CRS": "EPSG:3794"})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    arguments = parser.parse_args()
    clock = time.process_time if arguments.cpu else time.perf_counter
    count = round(FILES * arguments.scale)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(HOME=scratch, QGIS_CUSTOM_CONFIG_PATH=scratch)
        alive = bench_child.start_qgis(), bench_child.load_plugin()
        source, warm = Path(scratch, "archive"), Path(scratch, "warm")
        make_archive(source, count)
        make_archive(warm, 2)
        times: dict[str, list[float]] = {}
        for turn, folder in enumerate([warm, *[source] * arguments.repeats]):
            for work in (ours, peer):
                os.sync()  # or one side would pay for the other's writing
                start = clock()
                work(folder, Path(scratch, f"{work.__name__}{turn}"))
                times.setdefault(work.__name__, []).append(clock() - start)
        mine, other = (statistics.median(runs[1:]) for runs in times.values())
    header("work", "peer", "gktm", "peer's", "faster by")
    title, loop = f"{count} shapefiles of {PARCELS} parcels", "a loop of `native:reprojectlayer`"
    row(title, loop, f"{mine:.3g} s", f"{other:.3g} s", f"{other / mine:.1f}×")
    os._exit(0 if alive else 1)  # QGIS may crash while Python shuts down


if __name__ == "__main__":
    main()
