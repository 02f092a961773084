"""Time coordinate lists in gktm, release 1.0.0 and PROJ's cs2cs, in CPU seconds.

python tools/bench_lists.py [--scale 0.1]
"""

from __future__ import annotations

import argparse
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import checkout
import numpy as np

RELEASE = "e71bd88"
ROWS = 300_000


def _dms(degrees: float) -> str:
    return f"{int(degrees)}°{int(degrees * 60 % 60):02}'{int(degrees * 36000 % 600) / 10:04}\""


# Title: the source system, the share of ROWS, and a row from its number, y, x, lon and lat.
LISTS: dict[str, tuple[str, float, Callable[..., str]]] = {
    "blanks": ("d48gk", 1, lambda n, y, x, *_: f"{y:.3f} {x:.3f} 301.50 T{n}"),
    "semicolons, decimal commas": (
        "d48gk",
        1,
        lambda n, y, x, *_: f"T{n};{y:.3f};{x:.3f};301.50;mejnik".replace(".", ","),
    ),
    "a register's wide CSV": (
        "d48gk",
        0.3,
        lambda n, y, x, *_: (
            f'{10**17 + n},{10**7 + n},"Cesta {n}, a",{y:.2f},{x:.2f}' + ",12,abc" * 12
        ),
    ),
    "decimal degrees": ("wgs84", 1, lambda n, y, x, lon, lat: f"{n},{lat:.7f},{lon:.7f},301.5"),
    "degrees, minutes, seconds": (
        "wgs84",
        0.05,
        lambda n, y, x, lon, lat: f"T{n} {_dms(lat)} {_dms(lon)}",
    ),
    "bad rows: zeros": ("d48gk", 1, lambda n, *_: f"T{n};0;0;301,50;mejnik"),
    "bad rows: text": ("d48gk", 1, lambda n, *_: f"T{n} abc def 301.50"),
    "bad rows: outside the model": ("d48gk", 1, lambda n, y, x, *_: f"T{n};{y:.3f};{x + 8e5:.3f}"),
}


def write_list(path: Path, title: str, count: int) -> None:
    """Write `count` rows of the list `title`. A list of bad rows begins with one good row."""
    random = np.random.default_rng(1)
    ranges = ((4e5, 6e5), (4e4, 18e4), (13.5, 16.5), (45.5, 46.8))
    columns = (random.uniform(*each, count).tolist() for each in ranges)
    lines = list(map(LISTS[title][2], range(count), *columns))
    if title.startswith("bad"):
        separator = ";" if ";" in lines[0] else " "
        lines[0] = separator.join(["T", "462000.125", "101000.250", *lines[0].split(separator)[3:]])
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def cpu_seconds(command: list[str], folder: Path) -> float:
    """The CPU time of `command`: the better of two runs, or one run if that is slow."""
    times = []
    for _ in range(2):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        done = subprocess.run(
            command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False
        )
        if done.returncode > 1:
            raise SystemExit(f"{command} failed")
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
        if times[0] > 5:
            break
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scale", type=float, default=1)
    scale = parser.parse_args().scale
    with tempfile.TemporaryDirectory() as scratch:
        ours, released = Path(scratch, "ours"), Path(scratch, "released")
        (released / "gktm").mkdir(parents=True)
        ours.mkdir()
        (ours / "gktm").symlink_to(checkout.ROOT)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=checkout.ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=released / "gktm", check=True)
        print("| list | rows | gktm | 1.0.0 | cs2cs | same bytes as 1.0.0 |")
        print("| --- | ---: | ---: | ---: | ---: | --- |")
        for title, (source, share, _) in LISTS.items():
            path, count = Path(scratch, "list.txt"), max(int(ROWS * share * scale), 2)
            write_list(path, title, count)
            command = [sys.executable, "-m", "gktm", str(path), "-o", "out.txt"]
            command += ["--from", source, "--to", "d96tm"]
            new, old = (cpu_seconds(command, folder) for folder in (ours, released))
            same = len({(folder / "out.txt").read_bytes() for folder in (ours, released)}) == 1
            peer = "–"
            if title == "blanks" and shutil.which("cs2cs"):
                # By Helmert, which is less work than the triangles.
                peer = f"{cpu_seconds(['cs2cs', 'EPSG:3912', 'EPSG:3794', str(path)], ours):.2f} s"
            cells = (title, count, f"{new:.2f} s", f"{old:.2f} s", peer, "yes" if same else "no")
            print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
