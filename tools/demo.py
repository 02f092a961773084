"""Install the built plugin in a scratch profile and reproject the example with qgis_process."""

from __future__ import annotations

import json
import shlex
import sys
import tempfile
from pathlib import Path

import package
from scratch_qgis import ScratchQgis


def main() -> None:
    source = package.ROOT / "examples" / "parcels_d48gk.geojson"
    folder = package.ROOT / "build" / "demo"
    folder.mkdir(parents=True, exist_ok=True)
    output, warnings = folder / "parcels_d96tm.geojson", folder / "warnings.gpkg"
    command = ["run", "gktm:reproject", "--", f"INPUT={source}", "TARGET=d96tm"]
    command += [f"OUTPUT={output}", f"WARNINGS={warnings}"]
    print("$ qgis_process", shlex.join(command))
    with tempfile.TemporaryDirectory() as scratch:
        qgis = ScratchQgis(Path(scratch), package.build_zip(package.ROOT / "dist"))
        result = qgis.process(*command)
    print(result.stdout, result.stderr, sep="")
    if result.returncode:
        sys.exit(result.returncode)
    print(f"{'first vertex':24}{'D48/GK y, x':>24}{'D96/TM e, n':>26}")
    layers = [json.loads(path.read_text(encoding="utf-8"))["features"] for path in (source, output)]
    for pair in zip(*layers):
        corners = [feature["geometry"]["coordinates"][0][0] for feature in pair]
        print(f"{pair[0]['properties']['place']:22}", *(f"{x:13.3f}{y:12.3f}" for x, y in corners))


if __name__ == "__main__":
    main()
