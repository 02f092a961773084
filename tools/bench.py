"""gktm beside its peers, in one run. Prints Markdown tables of medians and peak memory."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import NamedTuple

TOOLS = Path(__file__).resolve().parent
CHILD = [sys.executable, str(TOOLS / "bench_child.py")]
# Features, vertices in each, and how many times faster a shapefile and a GeoPackage must go.
LAYERS: dict[str, tuple[int, int, dict[str, float]]] = {
    "points": (200_000, 1, {".shp": 10, ".gpkg": 2.5}),
    "parcels": (100_000, 12, {".shp": 8, ".gpkg": 3}),
    "polygons": (10_000, 500, {".shp": 5, ".gpkg": 4.5}),
}
FORMATS = {".shp": "shapefile", ".gpkg": "GeoPackage", "memory:": "a temporary layer"}
PARTS = ("core", "files", "features", "lists", "load", "scale")
LINES = 300_000
NATIVE = "`native:reprojectlayer`"
VERSIONS = (
    "import platform, numpy, pyproj, osgeo.gdal, qgis.core;"
    "print('QGIS', qgis.core.Qgis.version(), '| GDAL', osgeo.gdal.__version__,"
    "'| PROJ', pyproj.proj_version_str, '| Python', platform.python_version(),"
    "'| numpy', numpy.__version__)"
)


class Measure(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:.0f} MB"


class Bench:
    """Imports nothing large: a child's peak memory starts from its parent's."""

    def __init__(self, folder: Path, options: argparse.Namespace) -> None:
        self.folder, self.options = folder, options
        (folder / "gktm").symlink_to(TOOLS.parent)
        self.environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "HOME": str(folder),
            "GKTM_CLOCK": "process_time" if options.cpu else "perf_counter",
        }
        self.make("write_layer", "warm.gpkg", 10, 5)
        self.make("translate", "warm.shp", "warm.gpkg")

    def make(self, function: str, name: str, *values: object) -> str:
        """A file by a function of bench_data, unless it is there."""
        path = self.folder / name
        code = f"import bench_data as d; d.{function}(d.Path({str(path)!r}), *{values!r})"
        if not path.exists():
            subprocess.run([sys.executable, "-c", code], cwd=TOOLS, check=True)
        return str(path)

    def layer(self, shape: str, ending: str, times: int = 1) -> str:
        count, vertices, _ = LAYERS[shape]
        path = self.make("write_layer", f"{shape}1.gpkg", self.size(count), vertices)
        path = self.make("multiply", f"{shape}{times}.gpkg", path, times)
        return self.make("translate", f"{shape}{times}{ending}", path)

    def size(self, count: int) -> int:
        return max(round(count * self.options.scale), 1)

    def title(self, shape: str) -> str:
        count, vertices, _ = LAYERS[shape]
        title = f"{self.size(count):,} {shape}".replace(",", " ")
        return title + f" of {vertices} vertices" * (vertices > 1)

    def wanted(self, title: str) -> bool:
        return all(word.lower() in title.lower() for word in self.options.rows)

    def timings(self, command: Sequence[str]) -> Generator[Measure, None, None]:
        """One run after another: by bench_child's clock, or else of a whole process."""
        while True:
            with tempfile.TemporaryFile() as errors:
                start = time.perf_counter()
                with subprocess.Popen(
                    command, cwd=self.folder, env=self.environment, bufsize=0,
                    stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors,
                ) as process:  # fmt: skip
                    assert process.stdin
                    assert process.stdout
                    while command[:2] == CHILD and (line := process.stdout.readline()):
                        yield Measure(*map(float, line.split()))
                        if command[2] == "load":  # only a new process loads it
                            break
                        process.stdin.write(b"\n")
                    process.stdin.close()
                    while process.stdout.read(1 << 16):
                        pass
                    _, status, usage = os.wait4(process.pid, 0)
                    process.returncode = status
                if status:
                    errors.seek(0)
                    sys.exit(f"{command} failed:\n{errors.read().decode()}")
            if command[:2] != CHILD:
                cpu, wall = usage.ru_utime + usage.ru_stime, time.perf_counter() - start
                yield Measure(cpu if self.options.cpu else wall, usage.ru_maxrss / 1024)

    def medians(self, *commands: Sequence[str]) -> list[Measure]:
        """The commands take turns, so that a busy machine slows all alike."""
        with ExitStack() as stack:
            sides = [stack.enter_context(closing(self.timings(command))) for command in commands]
            rounds = [list(map(next, sides)) for _ in range(self.options.repeats)]
        return [Measure(*map(statistics.median, zip(*runs))) for runs in zip(*rounds)]

    def compare(
        self, title: str, peer: str, sides: Callable[[], list[list[str]]], goal: float = 0
    ) -> None:
        if self.wanted(title):
            mine, other = self.medians(*sides())
            ratio = other.seconds / mine.seconds
            verdict = f"{goal:g}×{'' if ratio >= goal else ', missed'}" if goal else ""
            row(title, peer, mine, other, f"{ratio:.1f}×", verdict)

    def sides(self, kind: str, *work: str) -> list[list[str]]:
        return [[*CHILD, kind, side, *work] for side in ("gktm", "peer")]

    def reprojecting(self, shape: str, source: str, output: str) -> list[list[str]]:
        return self.sides("layer", self.layer(shape, source), output)

    def command(self, path: str) -> list[str]:
        return [
            sys.executable,
            "-m",
            "gktm",
            "--from",
            "d48gk",
            "--to",
            "d96tm",
            path,
            "-o",
            "out.txt",
        ]

    def core(self) -> None:
        for work in ("forward", "inverse", "triangles"):
            peer = "PROJ `tinshift`" if work == "triangles" else "pyproj"
            self.compare(f"core, 2 million points, {work}", peer, partial(self.sides, "core", work))

    def files(self) -> None:
        """A file goes to its own format."""
        for ending in (".shp", ".gpkg"):
            for shape, (_, _, goals) in LAYERS.items():
                title = f"{FORMATS[ending]}, {self.title(shape)}"
                sides = partial(self.reprojecting, shape, ending, ending)
                self.compare(title, NATIVE, sides, goals[ending])

        def special(name: str, *values: int) -> list[list[str]]:
            return self.sides("layer", self.make("write_layer", name, *values), ".gpkg")

        count, vertices, goals = LAYERS["parcels"]
        sides = partial(special, "flagged.gpkg", self.size(count), vertices, 1000)
        self.compare("GeoPackage, parcels, one in 1000 flagged", NATIVE, sides, goals[".gpkg"])
        vertices = self.size(5_000_000)
        title = f"GeoPackage, one polygon of {vertices / 1e6:g} million vertices"
        self.compare(title, NATIVE, partial(special, "one.gpkg", 1, vertices))

    def features(self) -> None:
        """Feature by feature, through QGIS."""
        for output in (".gpkg", "memory:"):
            for shape in LAYERS:
                title = f"shapefile to {FORMATS[output]}, {self.title(shape)}"
                self.compare(title, NATIVE, partial(self.reprojecting, shape, ".shp", output))

    def lists(self) -> None:
        def sides() -> list[list[str]]:
            path = self.make("write_list", "list1.txt", self.size(LINES))
            cct = "cct -c 2,3,4 -t 0 -d 3 +proj=tinshift +file=./gktm/core/data/gurs-3.0.json"
            return [self.command(path), [*cct.split(), path]]

        self.compare(f"`gktm` command, {self.lines}", "PROJ's `cct`", sides)

    def load(self) -> None:
        if self.wanted(title := "loading the plugin"):
            (measure,) = self.medians([*CHILD, "load"])
            row(title, "", f"{measure.seconds * 1000:.0f} ms", "", "", "")

    def scale(self) -> None:
        def layer(shape: str, ending: str, times: int) -> list[str]:
            return self.sides("layer", self.layer(shape, ending, times), ending)[0]

        def lines(times: int) -> list[str]:
            return self.command(
                self.make("write_list", f"list{times}.txt", self.size(LINES) * times)
            )

        rows: dict[str, Callable[[int], list[str]]] = {
            f"{FORMATS[ending]}, {self.title(shape)}": partial(layer, shape, ending)
            for shape in LAYERS
            for ending in (".shp", ".gpkg")
        }
        print()
        header("gktm at ten times the size", "1×", "10×", "time")
        for title, command in {**rows, self.lines: lines}.items():
            if self.wanted(title):
                small, large = self.medians(command(1), command(10))
                row(title, small, large, f"{large.seconds / small.seconds:.1f}×")

    @property
    def lines(self) -> str:
        return f"{self.size(LINES):,} lines".replace(",", " ")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--rows", nargs="+", default=[], help="words that a row's title must have")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1, help="a factor for the files' sizes")
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    arguments = parser.parse_args()
    subprocess.run([sys.executable, "-c", VERSIONS], check=True)
    names = [
        line for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line
    ]
    print(f"{os.cpu_count()} cores of", names[0].split(":")[1].strip() if names else "?", "\n")
    header("work", "peer", "gktm", "peer's", "faster by", "goal")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments)
        for part in arguments.only:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
