"""gktm beside its peers, in one run. Prints Markdown tables of medians and peak memory."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

TOOLS = Path(__file__).resolve().parent
CHILD = [sys.executable, str(TOOLS / "bench_child.py")]
LAYERS = {
    "10 000 polygons of 500 vertices": (10_000, 500),
    "100 000 parcels of 12 vertices": (100_000, 12),
    "200 000 points": (200_000, 1),
}
PARTS = ("core", "layers", "lists", "load", "scale")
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

    def __init__(self, folder: Path, repeats: int) -> None:
        self.folder, self.repeats = folder, repeats
        (folder / "gktm").symlink_to(TOOLS.parent)
        self.environment = {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(folder),
            "HOME": str(folder),
        }
        self.make("write_layer", "warm.gpkg", 10, 5)

    def make(self, function: str, name: str, *sizes: int) -> str:
        path = self.folder / name
        path.unlink(missing_ok=True)
        code = (
            "import sys, pathlib, bench_data;"
            f"bench_data.{function}(pathlib.Path(sys.argv[1]), *map(int, sys.argv[2:]))"
        )
        subprocess.run(
            [sys.executable, "-c", code, str(path), *map(str, sizes)], cwd=TOOLS, check=True
        )
        return str(path)

    def once(self, command: Sequence[str]) -> Measure:
        """The time that bench_child prints, or else that of the whole process."""
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, cwd=self.folder, env=self.environment, stdout=output, stderr=errors
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            output.seek(0)
            errors.seek(0)
            if status:
                sys.exit(f"{command} failed:\n{errors.read().decode()}")
            return Measure(
                float(output.read()) if command[:2] == CHILD else seconds, usage.ru_maxrss / 1024
            )

    def medians(self, *commands: Sequence[str], repeats: int = 0) -> list[Measure]:
        """The commands take turns, so that a busy machine slows all alike."""
        rounds = [
            [self.once(command) for command in commands] for _ in range(repeats or self.repeats)
        ]
        return [Measure(*map(statistics.median, zip(*runs))) for runs in zip(*rounds)]

    def compare(self, title: str, peer: str, ours: Sequence[str], theirs: Sequence[str]) -> None:
        mine, other = self.medians(ours, theirs)
        row(title, peer, mine, other, f"{other.seconds / mine.seconds:.1f}×")

    def sides(self, kind: str, work: str) -> list[list[str]]:
        return [[*CHILD, kind, work, side] for side in ("gktm", "peer")]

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
            self.compare(f"core, 2 million points, {work}", peer, *self.sides("core", work))

    def layers(self) -> None:
        for title, size in {**LAYERS, "one polygon of 5 million vertices": (1, 5_000_000)}.items():
            path = self.make("write_layer", "layer.gpkg", *size)
            self.compare(title, "native", *self.sides("layer", path))

    def lists(self) -> None:
        path, model = self.make("write_list", "list.txt", 300_000), "gktm/core/data/gurs-3.0.json"
        cct = [
            "cct",
            "-c",
            "2,3,4",
            "-t",
            "0",
            "-d",
            "3",
            "+proj=tinshift",
            f"+file=./{model}",
            path,
        ]
        self.compare("`gktm` command, 300 000 lines", "PROJ's `cct`", self.command(path), cct)

    def load(self) -> None:
        (measure,) = self.medians([*CHILD, "load"])
        row("loading the plugin", "", f"{measure.seconds * 1000:.0f} ms", "", "")

    def scale(self) -> None:
        print()
        header("gktm at ten times the size", "1×", "10×", "time")
        for title, (count, vertices) in {**LAYERS, "300 000 lines": (300_000, 0)}.items():
            commands = [
                self.sides("layer", self.make("write_layer", f"{n}.gpkg", count * n, vertices))[0]
                if vertices
                else self.command(self.make("write_list", f"{n}.txt", count * n))
                for n in (1, 10)
            ]
            small, large = self.medians(*commands, repeats=min(self.repeats, 3))
            row(title, small, large, f"{large.seconds / small.seconds:.1f}×")


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*titles: str) -> None:
    row(*titles)
    row(*["---"] * len(titles))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    subprocess.run([sys.executable, "-c", VERSIONS], check=True)
    names = [
        line for line in Path("/proc/cpuinfo").read_text().splitlines() if "model name" in line
    ]
    print(f"{os.cpu_count()} cores of", names[0].split(":")[1].strip() if names else "?", "\n")
    header("work", "peer", "gktm", "peer's", "faster by")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.repeats)
        for part in arguments.only:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
