"""Take the README's screenshots in the real QGIS desktop, with the built ZIP installed."""

from __future__ import annotations

import argparse
import json
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import package
from scratch_qgis import ScratchQgis


def tour(
    qgis: ScratchQgis, folder: Path, language: str = "en", script: str = "desktop_tour.py"
) -> dict[str, Any]:
    """Run `script` in the desktop, with its files going into `folder`; returns its report."""
    tools = Path(__file__).resolve().parent
    result = qgis.desktop(tools / script, language, GKTM_TOUR=str(folder), PYTHONPATH=str(tools))
    if not (folder / "report.json").exists():
        raise RuntimeError(f"QGIS ended with {result.returncode}:\n{result.stdout}{result.stderr}")
    return json.loads((folder / "report.json").read_text(encoding="utf-8"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, default=package.ROOT / "build" / "screenshots")
    folder = parser.parse_args().folder.absolute()
    for language, published in (("en", ("dialog", "zone")), ("sl", ("dialog",))):
        shutil.rmtree(folder / language, ignore_errors=True)
        (folder / language).mkdir(parents=True)
        with tempfile.TemporaryDirectory() as scratch:
            qgis = ScratchQgis(Path(scratch), package.build_zip(Path(scratch)))
            errors = tour(qgis, folder / language, language)["errors"]
        if errors:
            sys.exit("\n".join(errors))
        for name in published:
            image = f"{name}.png" if language == "en" else f"{name}-{language}.png"
            shutil.copy(folder / language / f"{name}.png", package.ROOT / "docs" / "images" / image)
    print(f"Every window is in {folder}")


if __name__ == "__main__":
    main()
